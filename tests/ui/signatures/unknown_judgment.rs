redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Term.Term) }
        judgment value(in Term);
        rule beta { valeu(U) --- app(abs(x. T), U) ~> T{x := U} }
    }
}

fn main() {}
