redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Term.Term) }
        rul beta { app(abs(x. T), U) ~> T{x := U} }
    }
}

fn main() {}
