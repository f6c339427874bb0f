use redmon::prelude::*;

redmon::reduction_signature! {
    pub signature lambda {
        sort Term { app(Term, Term), abs(Term.Term) }
        rule beta { app(abs(x. T), U) ~> T{x := U} }
        congruence abs;
    }
}

use lambda::Term;

fn eta<S: Scope>(term: Term<Name, S>) -> Term<Name, S> {
    lambda::abs(lambda::app(Term::<Name, S>::fresh(), term))
}

fn main() {}
