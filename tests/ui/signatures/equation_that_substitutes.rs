redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Term.Term) }
        equation beta { app(abs(x. T), U) = T{x := U} }
    }
}

fn main() {}
