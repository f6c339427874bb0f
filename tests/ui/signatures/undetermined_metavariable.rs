redmon::reduction_signature! {
    pub signature calculus {
        sort Term { f(Term) }
        rule r { f(X) ~> Y }
    }
}

fn main() {}
