redmon::reduction_signature! {
    pub signature calculus {
        sort Term { f(Term.{i64}) }
    }
}

fn main() {}
