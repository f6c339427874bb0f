redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Term.Term) }
        rule r { abs(x. B) ~> B }
    }
}

fn main() {}
