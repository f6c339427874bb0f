use redmon::prelude::*;

redmon::reduction_signature! {
    pub signature lambda {
        sort Term { app(Term, Term), abs(Term.Term) }
        rule beta { app(abs(x. T), U) ~> T{x := U} }
        congruence abs;
    }
}

use lambda::Term;

struct Same;

impl lambda::Algebra for Same {
    type Term = Term;
    reuse!(lambda: operations except abs);

    fn abs<X: Variable, S: Scope>(&self, body: Term<X, S::Under<Term>>) -> Term<X, S> {
        body
    }
}

fn main() {}
