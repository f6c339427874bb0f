//! A program that extends the signature of another crate.

use calculi::prelude::*;
use parent::bank;

reduction_signature! {
    signature twice extends parent::bank {
        sort Term { twice(Term) }
        rule twice { twice(T) ~> pay(pay(T)) }
    }

    signature generous extends bank {
        #[replace]
        rule pay { pay(purse(C)) ~> purse(C) }
    }
}

fn main() {
    let purse: bank::Term = "pay(purse($5))".parse().unwrap();
    let term = twice::twice(twice::Sig::include(&purse));
    assert_eq!(twice::Sig::normalize(&term).unwrap().term.to_string(), "purse($2)");
    let term: bank::Term = term!(parent::bank: pay({purse}));
    assert_eq!(generous::Sig::normalize(&term).unwrap().term.to_string(), "purse($5)");
}
