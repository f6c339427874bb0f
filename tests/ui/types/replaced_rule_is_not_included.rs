use redmon::prelude::*;

redmon::reduction_signature! {
    pub signature lambda {
        sort Term { app(Term, Term), abs(Term.Term) }
        rule beta { app(abs(x. T), U) ~> T{x := U} }
        congruence abs;
    }
}

use lambda::Term;

redmon::reduction_signature! {
    pub signature child extends lambda {
        #[replace]
        rule beta { app(T, U) ~> U }
    }
}

fn include(step: &lambda::TermStep) {
    child::Sig::include(step);
}

fn main() {}
