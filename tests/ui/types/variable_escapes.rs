use redmon::prelude::*;

redmon::reduction_signature! {
    pub signature lambda {
        sort Term { app(Term, Term), abs(Term.Term) }
        rule beta { app(abs(x. T), U) ~> T{x := U} }
        congruence abs;
    }
}

use lambda::Term;

fn escape<S: Scope>(body: Term<Name, S::Under<Term>>) -> Term<Name, S> {
    body
}

fn main() {}
