redmon::reduction_signature! {
    pub signature lambda {
        sort Term { app(Term, Term), abs(Term.Term) }
        rule beta { app(abs(x. T), U) ~> T{x := U} }
        congruence abs;
    }

    pub signature a extends lambda {
        sort Term { unit }
        rule r { unit ~> unit }
    }

    pub signature b extends lambda {
        sort Term { unit }
        rule r { unit ~> unit }
    }

    pub signature both extends a, b {
    }
}

fn main() {}
