use redmon::prelude::*;

redmon::reduction_signature! {
    pub signature lambda {
        sort Term { app(Term, Term), abs(Term.Term) }
        rule beta { app(abs(x. T), U) ~> T{x := U} }
        congruence abs;
    }
}

use lambda::Term;

fn close<S: Scope>(body: Term<Name, S::Under<Term>>) -> Term<Name, S> {
    term!(lambda: abs(x. {body}))
}

fn main() {}
