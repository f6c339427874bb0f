redmon::reduction_signature! {
    pub signature lambda {
        sort Term { app(Term, Term), abs(Term.Term), num(Nat) }
        rule beta { ap(abz(x. T), U) ~> T{x := U} }
        rule escape { abs(x. T) ~> app(T, T) }
        rule number { num(N) ~> num(N) }
    }

    pub signature child extends lambda {
        congruence app;
    }
}

use lambda::{Term, rules::beta};
use redmon::prelude::*;

struct Same;

impl lambda::Algebra for Same {
    type Term = Term;
    reuse!(lambda: operations);
}

fn main() {
    let term: child::Term = term!(lambda: abs(x. x));
    child::Sig::normalize(&term).unwrap();
    beta(Term::fresh(), term).unwrap();
}
