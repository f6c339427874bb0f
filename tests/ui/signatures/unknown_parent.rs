redmon::reduction_signature! {
    pub signature lambda {
        sort Term { app(Term, Term), abs(Term.Term) }
        rule beta { app(abs(x. T), U) ~> T{x := U} }
        congruence abs;
    }

    pub signature child extends lamda {
    }
}

fn main() {}
