//! What one more rule, an equation or a store costs, beside the same work without it.

use crate::race::Race;
use crate::stlc_example::stlc;
use redmon::{HasSort, Sort, Term, prelude::*};
use std::hint::black_box;

reduction_signature! {
    /// With a rule whose premise takes a search.
    signature forced extends stlc {
        sort Term { force(Term) }
        judgment same(in Term, out Term);
        rule same  { of(T, A) --- same(T, T) }
        rule force { same(T, U) --- force(T) ~> U }
    }

    signature peano {
        sort Nat { z, s(Nat), plus(Nat, Nat), times(Nat, Nat), fact(Nat) }
        rule plus_z  { plus(z, Y) ~> Y }
        rule plus_s  { plus(s(X), Y) ~> s(plus(X, Y)) }
        rule times_z { times(z, Y) ~> z }
        rule times_s { times(s(X), Y) ~> plus(Y, times(X, Y)) }
        rule fact_z  { fact(z) ~> s(z) }
        rule fact_s  { fact(s(X)) ~> times(s(X), fact(X)) }
        congruence s, plus, times, fact;
    }

    signature commuting extends peano {
        sort Nat { either(Nat, Nat) }
        equation swap { either(T, U) = either(U, T) }
        congruence either;
    }

    signature terms {
        sort Term {
            abs(Term.Term), app(Term, Term), fix(Term.Term), num({i64}), add(Term, Term), sub(Term, Term),
            below(Term, Term, Term, Term), ref(Term), get(Term), set(Term, Term), loc({u32}),
        }
        notation abs(x. T)         = "λ{x}. {T}";
        notation fix(f. T)         = "rec {f}. {T}";
        notation below(A, B, T, U) = "if {A} < {B} then {T} else {U}";
        notation add(T, U)         = "{T} + {U}", left 6;
        notation sub(T, U)         = "{T} - {U}", left 6;
        notation app(T, U)         = "{T} {U}", left 10;
        notation num(N)            = "{N}";

        judgment value(in Term);
        rule value_abs { value(abs(x. T)) }
        rule value_num { value(num(N)) }
        rule value_loc { value(loc(L)) }

        context E: Term {
            app(E, _); value(V) --- app(V, E);
            add(E, _); value(V) --- add(V, E);
            sub(E, _); value(V) --- sub(V, E);
            set(E, _); value(V) --- set(V, E);
            below(E, _, _, _); value(V) --- below(V, E, _, _);
            ref(E); get(E);
        }

        rule beta   { value(V) --- app(abs(x. T), V) ~> T{x := V} }
        rule unfold { fix(f. T) ~> T{f := fix(f. T)} }
        rule add    { add(num(N), num(M)) ~> num({N + M}) }
        rule sub    { sub(num(N), num(M)) ~> num({N - M}) }
        rule yes    { where {N < M} --- below(num(N), num(M), T, U) ~> T }
        rule no     { below(num(N), num(M), T, U) ~> U }
    }

    signature congruent extends terms {
        congruence E;
    }

    signature stateful extends terms {
        sort Conf { conf([{u32} => Term], Term) }
        rule pure { T ~> U --- conf(H, E[T]) ~> conf(H, E[U]) }
        rule new  { value(V), L notin H --- conf(H, E[ref(V)]) ~> conf([L => V, ..H], E[loc(L)]) }
        rule get  { conf([L => V, ..H], E[get(loc(L))]) ~> conf([L => V, ..H], E[V]) }
        rule set  { value(V), L in H --- conf(H, E[set(loc(L), V)]) ~> conf([L => V, ..H], E[V]) }
    }
}

const FIBONACCI: &str =
    "fix (λf: int → int. λn: int. if n < 2 then n else f (n - 1) + f (n - 2)) 20";
const SUM: &str = "fix (λf: int → int. λn: int. if n < 1 then 0 else n + f (n - 1))";
const FACTORIAL: &str = "fact(s(s(s(s(s(s(s(z))))))))";

/// A job that normalizes a term, with its result and its number of steps.
fn job<G: HasSort<K>, K: Sort>(term: Term<K>) -> (impl Fn(), String, u64) {
    let normal = G::normalize(&term).unwrap();
    (move || drop(black_box(G::normalize(&term))), format!("{:#}", normal.term), normal.steps)
}

fn beside_stlc(race: &mut Race, work: &str, text: &str) {
    let (own, result, steps) = job::<forced::Sig, forced::sorts::Term>(text.parse().unwrap());
    let (plain, expected, expected_steps) =
        job::<stlc::Sig, stlc::sorts::Term>(text.parse().unwrap());
    assert_eq!((result, steps), (expected, expected_steps));
    race.run(work, &own, ("without", &plain));
}

pub fn run(race: &mut Race) {
    beside_stlc(race, "idle-rule", FIBONACCI);
    beside_stlc(race, "idle-rule-1000", &format!("{SUM} 1000"));
    beside_stlc(race, "idle-rule-10000", &format!("{SUM} 10000"));
    let (plain, _, expected) = job::<peano::Sig, peano::sorts::Nat>(FACTORIAL.parse().unwrap());
    for (work, text) in
        [("idle-equation", FACTORIAL), ("used-equation", &format!("either(z, {FACTORIAL})"))]
    {
        let (own, _, steps) = job::<commuting::Sig, commuting::sorts::Nat>(text.parse().unwrap());
        assert_eq!(steps, expected);
        race.run(work, &own, ("without", &plain));
    }

    // In each `{}`, the store has a read or a write, and the other an addition.
    let fibonacci = "(rec f. λn. if n < 2 then n else f (n - 1) + f (n - 2)) 20";
    let deep = "(rec f. λn. if n < 1 then 0 else {} + f (n - 1)) 100000";
    let count = "(rec f. λn. if n < 1 then 0 else f (n - 1 - {})) 20000";
    let with_store = |text: &str, cells: u32| {
        let store = (0..cells).map(|key| (key, stateful::num(0)));
        job::<stateful::Sig, _>(stateful::conf(store, text.parse().unwrap()))
    };
    for (work, text, own, other) in [
        ("contexts", fibonacci, "", ""),
        ("contexts-deep", deep, "get(loc(5))", "(0 + 0)"),
        ("contexts-store", count, "set(loc(5), get(loc(7)))", "(0 + 0 + 0)"),
    ] {
        let (own, result, steps) = with_store(&text.replace("{}", own), 100);
        let (plain, expected, expected_steps) = job::<congruent::Sig, congruent::sorts::Term>(
            text.replace("{}", other).parse().unwrap(),
        );
        assert!(result.ends_with(&format!(", {expected})")) && steps == expected_steps);
        race.run(work, &own, ("congruences", &plain));
    }
    for cells in [100, 1000, 10_000] {
        let accesses: Vec<_> =
            (0..8).map(|at| format!("set(loc({}), get(loc({})))", at * 11, at * 7)).collect();
        let text = count.replace("{}", &accesses.join(" - "));
        let ((larger, _, steps), (smaller, _, same)) =
            (with_store(&text, 10 * cells), with_store(&text, cells));
        assert_eq!(steps, same);
        race.run(&format!("store-{}", 10 * cells), &larger, ("a tenth of it", &smaller));
    }
}
