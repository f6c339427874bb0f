//! Long chains of operands, on which listing their parts would never end. These have no rival.

use crate::measure;
use redmon::prelude::*;
use redmon::{Sort, Term};

reduction_signature! {
    signature words {
        sort Term { nil, a, b, n({u32}), p(Term, Term), seq(Term, Term), pick(Term) }
        equation associative { p(p(X, Y), Z) = p(X, p(Y, Z)) }
    }

    signature bags extends words { equation commutative { p(X, Y) = p(Y, X) } }

    signature atoms extends bags {
        equation skip { seq(nil, X) = X }
        rule step { a ~> b }
        congruence p, seq;
    }

    signature sets extends bags { equation twice { p(X, X) => X } }

    signature picking extends bags {
        judgment zero(in Term);
        rule zero  { zero(n(0)) }
        rule last  { zero(E) --- pick(p(S, E)) ~> S }
        rule first { zero(E) --- pick(p(E, S)) ~> S }
    }

    signature letters extends words {
        rule join { p(n(1), n(2)) ~> n(3) }
        congruence p;
    }
}

fn chain<K: Sort>(around: &str, numbers: impl Iterator<Item = u32>) -> Term<K> {
    let text = numbers.map(|it| format!("n({it})")).reduce(|all, one| format!("p({all}, {one})"));
    format!("{around}({})", text.unwrap()).parse().unwrap()
}

pub fn run() {
    let steps = |steps: &u64| format!("{steps} steps");
    let atoms: atoms::Term = chain("", 0..200);
    measure("chain-atoms", || atoms::Sig::normalize(&atoms).unwrap().steps, steps);

    let (left, right): (sets::Term, _) =
        (chain("", 0..200), chain("", (0..300).map(|it| it * 7 % 200)));
    measure("chain-sets", || sets::Sig::equal(&left, &right).unwrap(), bool::to_string);

    for (name, least) in [("chain-zero", 0), ("chain-no-zero", 1)] {
        let bag: picking::Term = chain("pick", least..least + 200);
        measure(name, || picking::Sig::steps(&bag).map(Result::unwrap).count() as u64, steps);
    }

    let word: letters::Term = chain("", (0..2000).map(|at| [2, 1, 4][at % 3]));
    measure("chain-letters", || letters::Sig::normalize(&word).unwrap().steps, steps);
}
