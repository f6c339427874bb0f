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

fn quote(kind: Type) -> [Term; 4] {
    [
        term!(typed: abs(int, x. y)),
        term!(typed: tabs(a. a)),
        term!(typed: abs(x. x)),
        term!(typed: abs(int, x. {kind})),
    ]
}

fn main() {}
