redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Term.Term) }
        rule first { app(T, U) -> T }
        rule second { app(T, U) => U }
    }
}

fn main() {}
