//! `normalize` against taking the first step again and again, on every shape of rule.

use crate::stlc::stlc;
use crate::support::{for_all, parse, terms};
use crate::system_f::system_f;
use crate::translate::calculi::{fixpoint, lambda, parallel, terms as syntax, weak_head};
use proptest::prelude::*;
use redmon::prelude::*;
use redmon::{HasSort, LimitError, Sort, Strategy, Term};
use redmon_runtime::untyped::Evaluator;
use std::cell::Cell;

reduction_signature! {
    signature with_eta extends syntax {
        rule eta  { x notin T --- abs(x. app(T, x)) ~> T }
        rule beta { app(abs(x. T), U) ~> T{x := U} }
        congruence abs, app;
    }

    signature congruence_between extends syntax {
        congruence app[1];
        rule beta { app(abs(x. T), U) ~> T{x := U} }
        congruence abs;
        rule eta  { x notin T --- abs(x. app(T, x)) ~> T }
        congruence app[0];
    }

    signature repeated extends lambda {
        sort Term { eq(Term, Term), true }
        rule same { eq(M, M) ~> true }
        congruence eq;
    }

    signature second_argument {
        sort Term { z, s(Term), f(Term, Term), g(Term, Term), h(Term) }
        rule deep  { f(X, s(s(Y))) ~> g(Y, X) }
        rule both  { g(s(X), f(Y, z)) ~> f(X, s(Y)) }
        rule zero  { g(z, X) ~> s(X) }
        rule one   { h(s(z)) ~> z }
        rule more  { h(s(X)) ~> s(h(X)) }
        rule drop  { f(z, X) ~> X }
        rule twice { g(X, g(z, Y)) ~> f(X, X) }
        congruence s, f, g, h;
    }

    signature combinators {
        sort Term { s, k, i, app(Term, Term) }
        rule s { app(app(app(s, X), Y), Z) ~> app(app(X, Z), app(Y, Z)) }
        rule k { app(app(k, X), Y) ~> X }
        rule i { app(i, X) ~> X }
        congruence app;
    }

    /// λex without its equation: patterns under binders, and binders in targets.
    pub signature substitutions extends syntax {
        sort Term { esubst(Term.Term, Term) }
        rule beta     { app(abs(x. T), U) ~> esubst(x. T, U) }
        rule gc       { x notin T --- esubst(x. T, U) ~> T }
        rule var      { esubst(x. x, U) ~> U }
        rule push_app { esubst(x. app(T, U), V) ~> app(esubst(x. T, V), esubst(x. U, V)) }
        rule push_abs { esubst(x. abs(y. T), V) ~> abs(y. esubst(x. T, V)) }
        rule compose  { y in U --- esubst(y. esubst(x. T, U), V) ~> esubst(x. esubst(y. T, V), esubst(y. U, V)) }
        congruence abs, app, esubst;
    }

    signature two_binders extends lambda {
        sort Term { pair(Term, Term), split(Term, Term.Term.Term), flip(Term.Term.Term) }
        rule split { split(pair(U, V), x. y. T) ~> T{x := U, y := V} }
        rule flip  { flip(x. y. app(T, U)) ~> abs(y. split(pair(y, y), x. z. pair(U{y := z}, T))) }
        rule twin  { pair(abs(x. T), abs(x. T)) ~> abs(x. abs(y. T{x := app(y, x)})) }
        congruence pair, split, flip;
    }

    /// A part of a binder's body that leaves it, and stays in it too.
    signature shared_binder extends syntax {
        sort Term { a, c(Term), pair(Term, Term), both(Term) }
        congruence app, abs, c, pair, both;
        rule beta { app(abs(x. T), U) ~> T{x := U} }
        rule both { x notin T --- both(abs(x. pair(T, U))) ~> pair(T, abs(x. pair(T, U))) }
    }

    signature swapped {
        sort Term { f(Term), g(Term), pair(Term, Term), two(Term.Term.Term) }
        rule fg   { f(T) ~> g(T) }
        rule swap { T{x := y, y := x} ~> T2 --- two(x. y. T) ~> two(x. y. T2) }
        congruence pair;
    }

    signature renamed_back extends swapped {
        #[replace]
        rule swap { T{x := y, y := x} ~> T2 --- two(x. y. T) ~> two(x. y. T2{x := y, y := x}) }
    }

    /// Values that still have steps, so a step inside one can make the rule around it apply.
    signature strong_values extends syntax {
        sort Term { box(Term), unit }
        judgment value(in Term);
        judgment inner(in Term);
        rule value_abs  { value(abs(x. T)) }
        rule value_unit { value(unit) }
        rule value_box  { inner(V) --- value(box(V)) }
        rule inner      { value(V) --- inner(V) }
        rule beta       { value(V) --- app(abs(x. T), V) ~> T{x := V} }
        rule right      { value(V), T ~> T2 --- app(V, T) ~> app(V, T2) }
        congruence app[0], abs, box;
    }

    signature guarded_by_pattern extends syntax {
        sort Term { num({u8}), add(Term, Term), same(Term, Term) }
        judgment value(in Term);
        judgment small(in Term);
        rule value_abs { value(abs(x. T)) }
        rule value_num { value(num(N)) }
        rule small     { where {N < 2} --- small(num(N)) }
        rule beta      { value(V) --- app(abs(x. T), V) ~> T{x := V} }
        rule add_zero  { add(num(0), T) ~> T }
        rule add       { where Some(K) = {N.checked_add(M)} --- add(num(N), num(M)) ~> num(K) }
        rule same      { same(num(N), num(N)) ~> num({N / 2}) }
        rule argument  { U ~> U2 --- app(abs(x. T), U) ~> app(abs(x. T), U2) }
        rule addend    { small(V), U ~> U2 --- add(V, U) ~> add(V, U2) }
        congruence app[0], add[0], same;
    }
}

/// Compares the two on a term, with both strategies, and gives the most steps taken.
fn compare<G: HasSort<K>, K: Sort>(term: &Term<K>) -> u64 {
    let run = |strategy| {
        let runner =
            G::runner().strategy(strategy).limits(Limits::default().fuel(60).max_size(3000));
        let stepped = runner.trace(term).try_fold((term.clone(), 0), |(_, steps), step| {
            step.map(|step| (step.target(), steps + 1))
        });
        match (stepped, runner.normalize(term)) {
            (Ok((expected, steps)), Ok(normal)) => {
                assert_eq!(
                    (&normal.term, normal.steps),
                    (&expected, steps),
                    "{term} with {strategy:?}"
                );
                assert_eq!(
                    normal.term.to_string(),
                    expected.to_string(),
                    "the names in {term} with {strategy:?}"
                );
                steps
            }
            (Err(LimitError::Fuel { .. }), Err(LimitError::Fuel { .. })) => 0,
            // The machine does not measure every term on the way, so it may get further.
            (
                Err(LimitError::Size { .. }),
                Ok(_) | Err(LimitError::Size { .. } | LimitError::Fuel { .. }),
            ) => 0,
            (stepped, normal) => panic!("{term} with {strategy:?}: {stepped:?} but {normal:?}"),
        }
    };
    run(Strategy::First).max(run(Strategy::Innermost))
}

/// `evaluators` says what has to run the signature, with the strategy `First` and with `Innermost`.
pub fn agrees<G: HasSort<K>, K: Sort>(evaluators: [Evaluator; 2]) {
    let strategies = [Strategy::First, Strategy::Innermost];
    assert_eq!(strategies.map(|strategy| Evaluator::of(G::theory(), strategy)), evaluators);
    let several = Cell::new(0);
    for_all(300, terms::<K>(50), |term| {
        several.set(several.get() + u32::from(compare::<G, K>(&term) > 1))
    });
    for_all(60, terms::<K>(30), |term| graph_agrees::<G, K>(&term));
    assert!(several.get() >= 3, "only {} terms took several steps", several.get());
}

macro_rules! signatures {
    ($($first:ident $innermost:ident: $($name:ident)*;)*) => {$($(
        #[test]
        fn $name() {
            agrees::<$name::Sig, $name::sorts::Term>([Evaluator::$first, Evaluator::$innermost]);
        }
    )*)*};
}

signatures! {
    Machine Machine: lambda weak_head fixpoint with_eta congruence_between repeated substitutions
        two_binders strong_values guarded_by_pattern system_f shared_binder renamed_back parallel swapped;
    Machine Functions: second_argument combinators;
}

#[test]
fn a_closed_term_stays_closed_when_a_binder_shares_an_environment() {
    let term: shared_binder::Term = parse("app(abs(f. both(abs(x. pair(c(f), c(x))))), a)");
    let normal = shared_binder::Sig::normalize(&term).unwrap().term;
    assert_eq!(format!("{normal:#}"), "pair(c(a), abs(x. pair(c(a), c(x))))");
}

#[test]
fn a_premise_that_swaps_variables_is_no_congruence() {
    let [term, normal]: [swapped::Term; 2] = ["two(x. y. f(x))", "two(x. y. g(y))"].map(parse);
    assert_eq!(swapped::Sig::normalize(&term).unwrap().term, normal);
    assert_eq!(swapped::Sig::graph(&term).unwrap().node(1), Some(normal.clone()));
    assert_eq!(swapped::Sig::find_path(&term, &normal).unwrap().unwrap().len(), 1);
}

#[test]
fn a_rule_that_swaps_variables_lifts_only_steps_that_meet() {
    let lift = |text| {
        let path = swapped::Sig::path(&parse::<swapped::sorts::Term>(text)).unwrap();
        let open = path.abstract_over::<swapped::Term>("x").abstract_over::<swapped::Term>("y");
        swapped::paths::swap(open).map(|path: swapped::TermPath| path.len())
    };
    assert_eq!(lift("f(x)"), Ok(1));
    assert!(matches!(lift("pair(f(x), f(x))"), Err(RuleError::Gap { .. })));
}

#[test]
fn normalize_and_trace_name_binders_alike() {
    reduction_signature! {
        signature renaming {
            sort Term { h(Term), k(Term.Term), copy(Term, Term) }
            rule rename { h(k(x. T)) ~> k(y. T{x := y}) }
            rule first  { copy(k(x. T), k(x. U)) ~> k(x. U) }
            rule inside { T ~> T2 --- k(w. T) ~> k(w. T2) }
        }
    }
    let unnamed = renaming::k(renaming::h(renaming::k(<renaming::Term>::fresh().weaken())));
    let cases = [parse("h(k(z. z))"), parse("copy(k(a. a), k(b. b))"), unnamed];
    for (term, expected) in cases.iter().zip(["k(y. y)", "k(a. a)", "k(x. k(y. x))"]) {
        let term: &renaming::Term = term;
        assert_eq!(renaming::Sig::normalize(term).unwrap().term.to_string(), expected);
        assert_eq!(renaming::Sig::path(term).unwrap().target().to_string(), expected);
    }
}

#[test]
fn typed_programs() {
    assert_eq!(Evaluator::of(stlc::Sig::theory(), Strategy::First), Evaluator::Machine);
    let pieces = [
        "fix (λf: int → int. λn: int. if n < 1 then 1 else n * f (n - 1)) 3",
        "fst (1 + 2, snd (true, 3 * 4))",
        "case inl[bool] (1 + 1, 2) of inl p => fst p | inr b => 0",
        "let f = λx: int. x + x in f (f 1)",
        "(λp: int × int. snd p) (1 - 1, (λx: int. x) 2)",
        "true + 1",
    ];
    let piece = || prop::sample::select(pieces.to_vec());
    for_all(40, (piece(), piece(), piece()), |(a, b, c)| {
        compare::<stlc::Sig, stlc::sorts::Term>(&parse(&format!(
            "(if ({a}) < 3 then ({b}) else 0, inr[int] ({c}))"
        )));
    });
    for_all(300, terms::<stlc::sorts::Term>(30), |term| {
        compare::<stlc::Sig, _>(&term);
    });
}

#[test]
fn under_the_binders_of_a_scope() {
    for_all(200, terms::<lambda::sorts::Term>(30), |term| {
        let open = term.abstract_over::<lambda::Term>("x").abstract_over::<lambda::Term>("y");
        let runner = lambda::Sig::runner().limits(Limits::default().fuel(50));
        let expected = runner.normalize(&term).map(|normal| {
            normal.term.abstract_over::<lambda::Term>("x").abstract_over::<lambda::Term>("y")
        });
        assert_eq!(runner.normalize(&open).map(|normal| normal.term), expected);
    });
}

/// Long enough for many collections, with terms, binders and data alive across them.
#[test]
fn collections_keep_what_is_needed() {
    let two = "(λf. λx. f (f x))";
    let power: lambda::Term =
        parse(&format!("λa. (λf. λx. {}x{}) {two} (λy. a y)", "f (".repeat(15), ")".repeat(15)));
    let expected: lambda::Term =
        parse(&format!("λa. λx. {}x{}", "a (".repeat(1 << 15), ")".repeat(1 << 15)));
    assert_eq!(lambda::Sig::normalize(&power).unwrap().term, expected);
    let innermost = lambda::Sig::runner().strategy(Strategy::Innermost);
    assert_eq!(innermost.normalize(&power).unwrap().term, expected);

    let sum =
        "fix (λf: int → int. λn: int. if n < 1 then 0 else fst (n, λu: int. n) + f (n - 1)) 20000";
    assert_eq!(
        stlc::Sig::normalize(&parse::<stlc::sorts::Term>(sum)).unwrap().term,
        stlc::num(200_010_000)
    );
}

#[test]
fn far_variables_are_found() {
    let names: Vec<_> = (0..3000).map(|n| format!("x{n}")).collect();
    let body = names.iter().step_by(7).cloned().collect::<Vec<_>>().join(" ");
    let binders: String = names.iter().map(|name| format!("λ{name}. ")).collect();
    let term: lambda::Term = parse(&format!("{binders}(λy. y {body}) x2"));
    assert_eq!(lambda::Sig::normalize(&term).unwrap().term, parse(&format!("{binders}x2 {body}")));
}

/// A graph finds its targets without witnesses, and has to agree with the search that finds those.
fn graph_agrees<G: HasSort<K>, K: Sort>(term: &Term<K>) {
    let graph = G::runner().limits(Limits::default().max_nodes(12)).graph(term).unwrap();
    let texts = |terms: Vec<Term<K>>| terms.iter().map(Term::to_string).collect::<Vec<_>>();
    let mut first_in = vec![None; graph.nodes().len()];
    for edge in graph.edges() {
        assert_eq!(Some(edge.witness().target()), graph.node(edge.to));
        first_in[edge.to].get_or_insert(edge.witness().target());
    }
    assert_eq!(
        texts(first_in.into_iter().skip(1).flatten().collect()),
        texts(graph.nodes().skip(1).collect())
    );
    for (node, term) in graph.nodes().enumerate().filter(|_| graph.is_complete()) {
        assert_eq!(graph.edges_from(node).len(), G::steps(&term).count());
    }
}
