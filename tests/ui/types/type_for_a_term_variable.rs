use redmon::prelude::*;

redmon::reduction_signature! {
    pub signature typed {
        sort Term { abs(Type, Term.Term), tabs(Type.Term), num({u8}) }
        sort Type { int }
        judgment of(in Term, out Type);
        rule of_abs { (of(x, A) |- of(T, B)) --- of(abs(A, x. T), B) }
    }
}

use typed::{Term, Type};

fn wrong(body: Term<Name, redmon::One<Term>>, kind: Type) -> Term {
    body.instantiate(&kind)
}

fn main() {}
