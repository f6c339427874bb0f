//! Functions with conditions on Peano numbers, and a big-step semantics with its witness.

use crate::measure;
use crate::stlc_example::stlc;
use conditional::{List, Nat, functions};
use redmon::prelude::*;

reduction_signature! {
    /// The equations of `functions.maude`.
    signature conditional {
        sort Nat { z, s(Nat) }
        sort List { nil, cons(Nat, List) }
        sort Bool { yes, no }

        function le(Nat, Nat) -> Bool {
            le(z, Y) = yes;
            le(s(X), z) = no;
            le(s(X), s(Y)) = le(X, Y);
        }
        function minus(Nat, Nat) -> Nat {
            minus(X, z) = X;
            minus(z, Y) = z;
            minus(s(X), s(Y)) = minus(X, Y);
        }
        function tak(Nat, Nat, Nat) -> Nat {
            le(X, Y) = yes --- tak(X, Y, Z) = Z;
            tak(X, Y, Z) = tak(tak(minus(X, s(z)), Y, Z), tak(minus(Y, s(z)), Z, X), tak(minus(Z, s(z)), X, Y));
        }

        function insert(Nat, List) -> List {
            insert(X, nil) = cons(X, nil);
            le(X, Y) = yes --- insert(X, cons(Y, L)) = cons(X, cons(Y, L));
            insert(X, cons(Y, L)) = cons(Y, insert(X, L));
        }
        function sort(List) -> List {
            sort(nil) = nil;
            sort(cons(X, L)) = insert(X, sort(L));
        }

        function rem(Nat, Nat) -> Nat {
            le(Y, X) = yes --- rem(X, Y) = rem(minus(X, Y), Y);
            rem(X, Y) = X;
        }
        function strike(Nat, List) -> List {
            strike(X, nil) = nil;
            rem(Y, X) = z --- strike(X, cons(Y, L)) = strike(X, L);
            strike(X, cons(Y, L)) = cons(Y, strike(X, L));
        }
        function sieve(List) -> List {
            sieve(nil) = nil;
            sieve(cons(X, L)) = cons(X, sieve(strike(X, L)));
        }
    }
}

fn nat(number: usize) -> Nat {
    (0..number).fold(conditional::z(), |inner, _| conditional::s(inner))
}

fn list(numbers: impl DoubleEndedIterator<Item = usize>) -> List {
    numbers.rfold(conditional::nil(), |rest, number| conditional::cons(nat(number), rest))
}

pub fn run() {
    let [x, y, z] = [21, 14, 7].map(nat);
    measure(
        "takeuchi",
        || functions::tak(&x, &y, &z).unwrap().unwrap(),
        |it| format!("size {}", it.size()),
    );
    let (scattered, from_two) = (list((0..300).map(|at| at * 113 % 301)), list(2..=500));
    measure(
        "sort",
        || functions::sort(&scattered).unwrap().unwrap(),
        |it| format!("size {}", it.size()),
    );
    measure(
        "primes",
        || functions::sieve(&from_two).unwrap().unwrap(),
        |it| format!("size {}", it.size()),
    );

    let program: stlc::Term =
        "fix (λf: int → int. λn: int. if n < 2 then n else f (n - 1) + f (n - 2)) 20"
            .parse()
            .unwrap();
    let evaluate = || stlc::judgments::eval(&program).first().unwrap().unwrap();
    measure("big-step", evaluate, |it| format!("{}, by {} rules", it.outputs().0, it.size()));
}
