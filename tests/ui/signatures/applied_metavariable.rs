redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Term.Term) }
        rule beta { app(abs(x. T), U) ~> T(U) }
    }
}

fn main() {}
