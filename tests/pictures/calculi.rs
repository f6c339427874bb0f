//! The signatures and terms that the tests share.

#![allow(dead_code)]

#[path = "../../examples/translate/calculi.rs"]
mod paper;
#[path = "../../examples/process.rs"]
mod process_example;
#[path = "../../examples/stlc.rs"]
mod stlc_example;
#[path = "../../examples/system_f.rs"]
mod system_f_example;

pub use paper::{beta_eta, explicit, figure, lambda};
pub use process_example::{RACE, process};
pub use stlc_example::{FACTORIAL, stlc};
pub use system_f_example::{Erasure, system_f};

use redmon::prelude::*;

reduction_signature! {
    pub signature awkward {
        sort Term {
            text({String}), wrap(Term), pair(Term, Term), spin(Term), num({i64}), snow(Term),
            both(Term.Term.Term), crème_brûlée, boxed(Term), denote(Term),
        }
        sort Nothing {}

        notation wrap(T)   = "</script><b>&\"\\{{}}%$_ {T}", right 5;
        notation snow(T)   = "☃⟦{T}⟧²^~#`";
        notation denote(T) = "⟦{T}⟧";
        notation text(S)   = "{S}";
        notation num(0)    = "zéro";
        notation boxed(pair(T, U)) = "⟨{T} | {U}⟩";

        rule unwrap     { wrap(T) ~> T }
        rule spin       { spin(T) ~> spin(T) }
        rule spin_again { spin(T) ~> spin(T) }
        rule halve      { where {N % 2 == 0 && N > 0} --- num(N) ~> num({N / 2}) }
        rule échange    { both(x. y. T) ~> both(y. x. T) }
        rule project    { pair(crème_brûlée, T) ~> T }
        congruence pair, boxed;
    }

    /// The first rule makes a chain, and the second leads from all of it to one term.
    pub signature counter {
        sort Term { num({u32}), done, pair(Term, Term) }
        rule down { where {N > 0} --- num(N) ~> num({N - 1}) }
        rule stop { num(N) ~> done }
    }

    pub signature bare { sort Only {} }

    pub signature tower {
        sort Term { z, s(Term), pair(Term, Term) }

        rule grow { z ~> s(z) }
        congruence s;

        judgment fine(in Term);
        rule fine_z    { fine(z) }
        rule fine_pair { fine(T), fine(U) --- fine(pair(T, U)) }
    }
}

/// `count` redexes side by side, whose graph is a cube of as many dimensions.
pub fn cube(count: usize) -> lambda::Term {
    let redexes: String = ('a'..).take(count).map(|name| format!(" ((λx. x) {name})")).collect();
    format!("k{redexes}").parse().unwrap()
}

/// The hostile text as a notation, as data and as the name of a variable.
pub fn hostile() -> awkward::Term {
    let data = awkward::text(crate::HOSTILE.to_owned());
    awkward::pair(awkward::wrap(data), awkward::Term::var(crate::HOSTILE))
}

/// A derivation of 2^(height + 1) - 1 inferences, of which `height + 1` are distinct.
pub fn shared_derivation(height: usize) -> tower::FineProof {
    (0..height).fold(tower::rules::fine_z().unwrap(), |half, _| {
        tower::rules::fine_pair(half.clone(), half).unwrap()
    })
}
