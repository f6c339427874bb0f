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
    pub signature other {
        sort Term { app(Term, Term), abs(Term.Term) }
    }
}

fn run(term: &Term) {
    other::Sig::normalize(term).unwrap();
}

fn main() {}
