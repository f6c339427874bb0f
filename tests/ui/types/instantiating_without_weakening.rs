use redmon::prelude::*;

redmon::reduction_signature! {
    pub signature lambda { sort Term { app(Term, Term), abs(Term.Term) } }
}

use lambda::Term;

type Body<S> = Term<Name, <S as Scope>::Under<Term>>;

fn inner<S: Scope>(body: Body<S::Under<Term>>, value: Term<Name, S>) {
    body.instantiate(&value);
}

fn main() {}
