//! Long chains of operands. Each answer comes within a work limit that listing parts would pass.

use crate::support::{assert_has, parse};
use redmon::prelude::*;
use redmon::{HasSort, LimitError, Runner, Sort, Term};

reduction_signature! {
    signature words {
        sort Term { nil, a, b, n({u32}), f(Term), g(Term), p(Term, Term), seq(Term, Term) }
        judgment zero(in Term);
        judgment small(in Term);
        judgment zeros(in Term);
        judgment divides(in Term, in Term);
        equation associative { p(p(X, Y), Z) = p(X, p(Y, Z)) }
        rule zero       { zero(n(0)) }
        rule small_zero { zero(X) --- small(X) }
        rule small_f    { small(f(X)) }
        rule zeros_one  { zero(X) --- zeros(X) }
        rule zeros_more { zero(X), zeros(Y) --- zeros(p(X, Y)) }
        rule divides    { where {M % N == 0} --- divides(n(N), n(M)) }
    }
    signature bags extends words { equation commutative { p(X, Y) = p(Y, X) } }
    signature bags_with_unit extends bags { equation unit { p(X, nil) = X } }
    signature words_with_unit extends words {
        equation left  { p(nil, X) = X }
        equation right { p(X, nil) = X }
    }
}

/// Runs the same checks on some rules, with and without a unit.
macro_rules! cases {
    ($($name:ident: $plain:ident $unit:ident { $($items:tt)* } $check:expr;)*) => {$(
        mod $name {
            use super::*;
            reduction_signature! {
                signature without extends $plain { $($items)* }
                signature with extends $unit { $($items)* }
            }

            #[test]
            fn without_unit() {
                Subject::<without::Sig, _>::check($check);
            }

            #[test]
            fn with_unit() {
                Subject::<with::Sig, _>::check($check);
            }
        }
    )*};
}

struct Subject<G, K>(std::marker::PhantomData<(G, K)>);

impl<G: HasSort<K>, K: Sort> Subject<G, K> {
    fn check(check: impl Fn(Self)) {
        check(Subject(std::marker::PhantomData));
    }

    fn within(&self, work: u64) -> Runner<G> {
        G::runner().limits(Limits::default().max_work(work))
    }

    #[track_caller]
    fn normalizes(&self, work: u64, from: &str, steps: u64, to: &str) {
        for strategy in [redmon::Strategy::First, redmon::Strategy::Innermost] {
            let normal = self.within(work).strategy(strategy).normalize(&parse::<K>(from)).unwrap();
            assert_eq!((normal.steps, G::equal(&normal.term, &parse(to))), (steps, Ok(true)));
        }
    }

    #[track_caller]
    fn steps(&self, work: u64, from: &str, to: &[&str]) {
        let steps = self.within(work).steps(&parse::<K>(from));
        let found: Vec<_> = steps.map(|step| G::class(&step.unwrap().target()).unwrap()).collect();
        assert_eq!(found, Vec::from_iter(to.iter().map(|it| G::class(&parse(it)).unwrap())));
    }

    fn equal(&self, work: u64, left: &str, right: &str) -> bool {
        self.within(work).equal(&parse::<K>(left), &parse(right)).unwrap()
    }
}

fn chain(operands: impl IntoIterator<Item = String>) -> String {
    operands.into_iter().reduce(|all, one| format!("p({all}, {one})")).unwrap()
}

fn numbers(numbers: impl IntoIterator<Item = u32>) -> String {
    chain(numbers.into_iter().map(|number| format!("n({number})")))
}

fn picks_zero<G: HasSort<K>, K: Sort>(it: Subject<G, K>) {
    it.steps(3000, &format!("g({})", numbers(1..=200)), &[]);
    it.steps(3000, &format!("g({})", numbers(0..=200)), &[&numbers(1..=200)]);
    let many = |zeros| numbers((1..=100).chain(std::iter::repeat_n(0, zeros)));
    it.steps(3000, &format!("g({})", many(100)), &[&many(99)]);
}

fn sieves<G: HasSort<K>, K: Sort>(it: Subject<G, K>) {
    let primes = (2..=201).filter(|n| (2..*n).all(|factor| n % factor != 0));
    it.normalizes(600_000, &numbers(2..=201), 154, &numbers(primes));
}

fn drops_copies<G: HasSort<K>, K: Sort>(it: Subject<G, K>) {
    it.normalizes(10_000, &numbers(0..200), 0, &numbers(0..200));
    it.normalizes(60_000, &numbers((0..200).chain(190..200)), 10, &numbers(0..200));
}

fn are_sets<G: HasSort<K>, K: Sort>(it: Subject<G, K>) {
    let set = numbers(0..200);
    assert!(it.equal(50_000, &set, &numbers((0..200).map(|n| n * 7 % 200))));
    assert!(!it.equal(50_000, &set, &numbers(1..=200)));
    assert!(it.equal(600_000, &set, &numbers((0..200).chain(0..200))));
    assert!(it.equal(600_000, &numbers(0..5), &numbers((0..200).map(|n| n % 5))));
}

fn has_a_table<G: HasSort<K>, K: Sort>(it: Subject<G, K>) {
    let seats = chain((0..7).map(|seat| format!("p(f(n({seat})), g(n({seat})))")));
    let graph = it.within(40_000).graph(&parse::<K>(&format!("p(a, {seats})"))).unwrap();
    assert_eq!((graph.nodes().len(), graph.edges().len(), graph.limit()), (128, 448, None));
    graph.edges().for_each(|edge| assert_eq!(Some(edge.witness().target()), graph.node(edge.to)));
}

cases! {
    beside_another_unit: bags bags_with_unit {
        equation skip { seq(nil, X) = X }
        rule ab { a ~> b }
        congruence p, seq;
    } |it| {
        let atoms = numbers(0..200);
        it.normalizes(2000, &atoms, 0, &atoms);
        it.normalizes(9000, &format!("p(seq(a, a), {atoms})"), 2, &format!("p(seq(b, b), {atoms})"));
    };

    idempotent: bags bags_with_unit { equation twice { p(X, X) => X } } are_sets;
    idempotent_with_rest: bags bags_with_unit {
        equation more  { p(R, p(X, X)) => p(X, R) }
        equation twice { p(X, X) => X }
    } |it| assert!(it.equal(80_000, &numbers(0..200), &numbers((0..200).rev())));
    nilpotent: bags bags_with_unit { equation twice { p(X, X) => nil } equation none { p(a, p(X, f(X))) => a } } |it| {
        assert!(!it.equal(80_000, &numbers(0..200), &numbers((0..200).chain([7]))));
    };

    rest_first: bags bags_with_unit { rule pick { zero(E) --- g(p(S, E)) ~> S } } picks_zero;
    rest_last: bags bags_with_unit { rule pick { zero(E) --- g(p(E, S)) ~> S } congruence g, p; } picks_zero;
    several_rules: bags bags_with_unit { rule pick { small(E) --- g(p(S, E)) ~> S } } picks_zero;
    recursive_premise: bags bags_with_unit { rule pick { zeros(E) --- g(p(S, E)) ~> S } } |it| {
        it.steps(3000, &format!("g({})", numbers(1..=200)), &[]);
        let text = format!("g(p(n(0), {}))", numbers(0..=200));
        it.steps(4000, &text, &[&numbers(1..=200), &numbers(0..=200)]);
    };
    premise_under_congruence: bags bags_with_unit { congruence p; rule drop { zero(E) --- p(S, E) ~> S } } |it| {
        it.normalizes(8000, &numbers(0..=200), 1, &numbers(1..=200));
    };
    known_later: bags bags_with_unit { rule minus { seq(p(S, E), E) ~> S } } |it| {
        it.steps(5000, &format!("seq({}, {})", numbers(0..200), numbers(50..200)), &[&numbers(0..50)]);
        it.steps(5000, &format!("seq({}, {})", numbers(0..200), numbers(50..201)), &[]);
    };
    halves: bags bags_with_unit { rule halve { g(p(X, X)) ~> X } } |it| {
        it.steps(3000, &format!("g({})", numbers((0..100).chain(0..100))), &[&numbers(0..100)]);
        it.steps(3000, &format!("g({})", numbers((0..100).chain(1..101))), &[]);
    };
    copies: bags bags_with_unit { rule once { p(n(N), n(N)) ~> n(N) } congruence p; } drops_copies;

    sieve_of_pairs: bags bags_with_unit {
        rule sieve { where {M % N == 0} --- p(n(N), n(M)) ~> n(N) }
        congruence p;
    } sieves;
    sieve_with_rest: bags bags_with_unit {
        rule sieve { where {M % N == 0} --- p(R, p(n(N), n(M))) ~> p(n(N), R) }
        congruence p;
    } sieves;
    sieve_by_judgment: bags bags_with_unit { rule sieve { divides(X, Y) --- p(X, p(Y, R)) ~> p(X, R) } } sieves;

    table_of_pairs: bags bags_with_unit { rule meet { p(f(I), g(I)) ~> I } congruence p; } has_a_table;
    table_with_rest: bags bags_with_unit { rule meet { p(f(I), p(g(I), R)) ~> p(I, R) } } has_a_table;

    long_word: words words_with_unit { rule join { p(n(1), n(2)) ~> n(3) } congruence p; } |it| {
        let word = numbers((0..2000).map(|at| [2, 1, 4][at % 3]));
        it.normalizes(10_000, &word, 0, &word);
        it.normalizes(50_000, &format!("p({word}, n(2))"), 1, &numbers((0..1999).map(|at| [2, 1, 4][at % 3]).chain([3])));
    };
    word_with_gaps: words words_with_unit { rule join { p(a, p(X, b)) ~> X } congruence p; } |it| {
        let word = format!("p(b, p({}, a))", numbers(0..2000));
        it.normalizes(20_000, &word, 0, &word);
    };
    sorting: words words_with_unit { rule swap { where {N < M} --- p(n(M), n(N)) ~> p(n(N), n(M)) } congruence p; } |it| {
        it.normalizes(300_000, &numbers((0..25).rev()), 300, &numbers(0..25));
    };
}

#[test]
fn a_repeated_metavariable_needs_copies() {
    reduction_signature! { signature sets extends bags { rule once { p(X, X) ~> X } congruence p; } }
    Subject::<sets::Sig, _>::check(|it| {
        it.normalizes(3000, &numbers(0..200), 0, &numbers(0..200));
        it.normalizes(60_000, &numbers((0..200).chain(190..200)), 10, &numbers(0..200));
    });
}

#[test]
fn a_failure_among_many_operands_is_explained() {
    reduction_signature! {
        signature picking extends bags { rule pick { zero(E) --- g(p(S, E)) ~> S } congruence g, p; }
    }
    let runner = picking::Sig::runner().limits(Limits::default().max_work(300_000));
    let term: picking::Term = parse(&format!("g({})", numbers(1..=200)));
    assert_has(&runner.steps(&term).why_not().unwrap().unwrap().to_string(), "pick");
}

#[test]
fn steps_that_are_truly_many_reach_the_limit() {
    reduction_signature! { signature splitting extends bags { rule any { g(p(S, E)) ~> S } } }
    let runner = splitting::Sig::runner().limits(Limits::default().max_work(50_000));
    let term: Term<_> = parse::<bags::sorts::Term>(&format!("g({})", numbers(0..60)));
    assert!(matches!(runner.steps(&term).last(), Some(Err(LimitError::Work { .. }))));
    assert!(matches!(runner.graph(&term).unwrap().limit(), Some(LimitError::Work { .. })));
}
