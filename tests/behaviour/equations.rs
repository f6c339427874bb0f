//! Equality, steps and witnesses modulo equations.

use crate::process::{RACE, process};
use crate::support::{for_all, parse, terms};
use crate::translate::calculi::explicit;
use redmon::prelude::*;
use redmon::{HasSort, LimitError, Sort, Term};
use std::{cell::Cell, collections::HashSet};

// Each signature with equations has a twin that has them as rules, in both directions. The twin's
// graph of a term is the class of that term, found with no knowledge of equations at all.
macro_rules! twins {
    ($modulo:ident $plain:ident { $($syntax:tt)* } { $($name:ident $back:ident: [$($left:tt)*] = [$($right:tt)*] $(if $($x:ident $t:ident),*)?;)* }
        congruence $($op:ident),*; $($rules:tt)*) => {
        reduction_signature! {
            signature $modulo {
                $($syntax)*
                $(equation $name { $($($x notin $t),* ---)? $($left)* = $($right)* })*
                $($rules)*
                congruence $($op),*;
            }
        }
        mod $plain {
            redmon::reduction_signature! {
                pub signature moves {
                    $($syntax)*
                    $(rule $name { $($($x notin $t),* ---)? $($left)* ~> $($right)* })*
                    $(rule $back { $($($x notin $t),* ---)? $($right)* ~> $($left)* })*
                    congruence $($op),*;
                }
                pub signature steps { $($syntax)* $($rules)* congruence $($op),*; }
            }
        }
    };
}

twins! {
    algebra plain_algebra { sort Term { a, b, sum(Term, Term), cat(Term, Term), set(Term, Term) } } {
        sum_a sum_a_back: [sum(sum(X, Y), Z)] = [sum(X, sum(Y, Z))];
        sum_c sum_c_back: [sum(X, Y)] = [sum(Y, X)];
        cat_a cat_a_back: [cat(X, cat(Y, Z))] = [cat(cat(X, Y), Z)];
        set_c set_c_back: [set(X, Y)] = [set(Y, X)];
    }
    congruence sum, cat, set;
    rule cancel { sum(a, b) ~> a }
    rule twice  { sum(X, X) ~> set(X, b) }
    rule absorb { sum(set(b, X), Y) ~> X }
    rule swap   { cat(a, cat(X, b)) ~> cat(b, X) }
}

twins! {
    restriction plain_restriction { sort Term { a, new(Term.Term), par(Term, Term), on(Term, Term) } } {
        par_a par_a_back: [par(par(X, Y), Z)] = [par(X, par(Y, Z))];
        par_c par_c_back: [par(X, Y)] = [par(Y, X)];
        exchange exchange_back: [new(x. new(y. T))] = [new(y. new(x. T))];
    }
    congruence new, par, on;
    rule unused { x notin T --- new(x. T) ~> T }
    rule hidden { new(x. par(x, T)) ~> new(x. T) }
}

twins! {
    lets plain_lets { sort Term { a, let(Term.Term, Term), on(Term, Term) } } {
        exchange exchange_back: [let(y. let(x. T, U), V)] = [let(x. let(y. T, V), U)] if y U, x V;
    }
    congruence let, on;
    rule inline { let(x. T, a) ~> T{x := a} }
    rule var    { let(x. x, U) ~> U }
}

twins! {
    general plain_general { sort Term { a, f(Term), g(Term), par(Term, Term), new(Term.Term) } } {
        commute commute_back: [f(g(X))] = [g(f(X))];
        par_c par_c_back: [par(X, Y)] = [par(Y, X)];
        extrude extrude_back: [par(new(x. P), Q)] = [new(x. par(P, Q))] if x Q;
        exchange exchange_back: [new(x. new(y. T))] = [new(y. new(x. T))];
    }
    congruence f, g, par, new;
    rule drop  { f(a) ~> a }
    rule merge { par(g(X), f(Y)) ~> par(X, Y) }
}

/// Checks equality and steps modulo the equations of `G` against the listed classes.
fn agrees_with_listing<
    G: HasSort<K>,
    K: Sort,
    Moves: HasSort<M>,
    M: Sort,
    Steps: HasSort<P>,
    P: Sort,
>() {
    fn copy<A: Sort, B: Sort>(term: &Term<A>) -> Term<B> {
        parse(&format!("{term:#}"))
    }
    let list = |term: &Term<K>| {
        let graph =
            Moves::runner().limits(Limits::default().max_nodes(150)).graph(&copy(term)).unwrap();
        graph
            .is_complete()
            .then(|| graph.nodes().map(|member| copy(&member)).collect::<Vec<Term<K>>>())
    };
    let (tried, skipped, rearranged) = (Cell::new(0), Cell::new(0), Cell::new(0));
    for_all(60, terms::<K>(11), |term| {
        tried.update(|count| count + 1);
        let Some(members) = list(&term) else { return skipped.update(|count| count + 1) };
        rearranged.update(|count| count + u32::from(members.len() > 1));
        let class = G::class(&term).unwrap();
        assert!(members.contains(class.term()), "{class} is not equal to {term}");
        members
            .iter()
            .for_each(|member| assert_eq!(G::class(member).unwrap(), class, "{member} and {term}"));
        let steps = members.iter().flat_map(|member| Steps::steps(&copy(member)));
        let expected: HashSet<_> =
            steps.map(|step| G::class(&copy(&step.unwrap().target())).unwrap()).collect();
        let found: HashSet<_> =
            G::steps(&term).map(|step| G::class(&step.unwrap().target()).unwrap()).collect();
        assert_eq!(found, expected, "the steps of {term}");
    });
    let [tried, skipped, rearranged] = [tried, skipped, rearranged].map(Cell::into_inner);
    assert!(skipped <= tried / 4, "{skipped} of {tried} classes were too large to list");
    assert!(rearranged >= tried / 10, "only {rearranged} of {tried} classes had several members");
}

macro_rules! against_twins {
    ($($modulo:ident $plain:ident),*) => {$(
        #[test]
        fn $modulo() {
            agrees_with_listing::<$modulo::Sig, _, $plain::moves::Sig, _, $plain::steps::Sig, _>();
        }
    )*};
}

against_twins!(algebra plain_algebra, restriction plain_restriction, lets plain_lets, general plain_general);

/// Compares within a budget that only a polynomial method can keep.
fn equal<G: HasSort<K>, K: Sort>(left: &str, right: &str) -> bool {
    G::runner()
        .limits(Limits::default().max_work(600_000))
        .equal(&parse(left), &parse(right))
        .unwrap()
}

fn nest(op: &str, parts: impl Iterator<Item = String>) -> String {
    parts.reduce(|rest, part| format!("{op}({part}, {rest})")).unwrap()
}

#[test]
fn fifty_operands() {
    let names =
        |stride: usize, count: usize| (0..count).map(move |n| format!("x{}", n * stride % 50));
    assert!(equal::<algebra::Sig, _>(&nest("sum", names(1, 50)), &nest("sum", names(7, 50))));
    assert!(!equal::<algebra::Sig, _>(&nest("sum", names(1, 50)), &nest("sum", names(5, 50))));
}

#[test]
fn separate_pairs_cost_separately() {
    let pairs = |pair: &str| nest("cat", (0..100).map(|n| pair.replace('#', &n.to_string())));
    assert!(equal::<algebra::Sig, _>(&pairs("set(x#, y#)"), &pairs("set(y#, x#)")));
    let pairs = |pair: &str| {
        (0..100).fold("a".to_owned(), |rest, n| {
            format!("par({}, {rest})", pair.replace('#', &n.to_string()))
        })
    };
    assert!(equal::<general::Sig, _>(&pairs("f(g(x#))"), &pairs("g(f(x#))")));
}

#[test]
fn thirty_exchanged_substitutions() {
    let body = (0..30).map(|n| format!("x{n}")).collect::<Vec<_>>().join(" ");
    for (body, value) in [(body.as_str(), "a"), (body.as_str(), "a#"), ("z", "a"), ("z", "a#")] {
        let chain = |stride: usize| {
            (0..30).fold(format!("({body})"), |term, n| {
                format!("{term}[x#/{value}]").replace('#', &(n * stride % 30).to_string())
            })
        };
        assert!(equal::<explicit::Sig, _>(&chain(1), &chain(7)));
    }
    assert!(!equal::<explicit::Sig, _>("(x y)[x/a][y/b]", "(x y)[x/b][y/a]"));
    assert!(!equal::<explicit::Sig, _>("x[x/y][y/b]", "x[y/b][x/y]"));
}

#[test]
fn symmetric_restrictions() {
    let network = |edges: &dyn Fn(usize) -> usize, stride: usize| {
        let body = nest("par", (0..12).map(|n| format!("on(x{n}, x{})", edges(n))));
        (0..12).fold(body, |term, n| format!("new(x{}. {term})", n * stride % 12))
    };
    let (ring, two_rings, pairs) = (|n| (n + 1) % 12, |n| (n + 2) % 12, |n| n ^ 1);
    assert!(equal::<restriction::Sig, _>(&network(&ring, 1), &network(&|n| (n + 5) % 12, 7)));
    assert!(equal::<restriction::Sig, _>(&network(&pairs, 1), &network(&|n| (n + 6) % 12, 5)));
    // No count of neighbours tells these two apart.
    assert!(!equal::<restriction::Sig, _>(&network(&ring, 1), &network(&two_rings, 1)));
}

#[test]
fn a_race_has_two_outcomes() {
    let graph = process::Sig::graph(&parse::<process::sorts::Process>(RACE)).unwrap();
    let outcomes: Vec<_> =
        graph.normal_forms().map(|node| graph.node(node).unwrap().to_string()).collect();
    assert_eq!(
        (outcomes, graph.edges().len()),
        (vec!["line!bob | winner!alice".into(), "line!alice | winner!bob".into()], 2)
    );
}

#[test]
fn many_processes_run_without_listing_their_subsets() {
    let text =
        (0..15).map(|n| format!("c{n}!d | 0 | c{n}?x. x!e{n}")).collect::<Vec<_>>().join(" | ");
    let runner = process::Sig::runner().limits(Limits::default().max_work(2_000_000));
    assert_eq!(runner.normalize(&parse::<process::sorts::Process>(&text)).unwrap().steps, 15);
}

#[test]
fn a_step_starts_at_the_term_as_it_was_given() {
    let term: process::Process = parse("c?x. 0 | (0 | c!d)");
    let step = process::Sig::steps(&term).next().unwrap().unwrap();
    assert_eq!((step.source(), step.target()), (term, parse("0")));
}

#[test]
fn premises_and_paths_meet_modulo_the_equations() {
    reduction_signature! {
        signature chained extends algebra {
            rule refl { cat(T, b) ~> T }
            #[manual] rule trans { T ~> U, U ~> W --- T ~> W }
            #[manual] rule shaped { T ~> sum(U, a) --- T ~> U }
        }
    }
    let step = |text| chained::rules::refl(parse::<algebra::sorts::Term>(text)).unwrap();
    assert!(chained::rules::trans(step("cat(sum(x, y), b)"), step("sum(y, x)")).is_ok());
    assert!(matches!(
        chained::rules::trans(step("cat(sum(x, y), b)"), step("sum(y, y)")),
        Err(RuleError::Mismatch { premise: 2, .. })
    ));
    assert_eq!(chained::rules::shaped(step("sum(a, x)")).unwrap().target(), parse("x"));
    assert_eq!(
        chained::TermPath::from(step("cat(set(x, y), b)")).then(step("set(y, x)")).unwrap().len(),
        2
    );
}

#[test]
fn equations_hold_under_substitution() {
    for_all(
        100,
        (terms::<restriction::sorts::Term>(20), terms::<restriction::sorts::Term>(6)),
        |(term, value)| {
            let other = restriction::Sig::class(&term).unwrap().term().clone();
            assert_eq!(
                restriction::Sig::equal(
                    &term.substitute("x", &value),
                    &other.substitute("x", &value)
                ),
                Ok(true)
            );
        },
    );
}

#[test]
fn oriented_equations_work_modulo_the_others() {
    reduction_signature! {
        signature group {
            sort Term { zero, num({i64}), neg(Term), add(Term, Term) }
            notation add(X, Y) = "{X} + {Y}", left 1;
            notation num(N) = "{N}";
            equation assoc   { add(add(X, Y), Z) = add(X, add(Y, Z)) }
            equation comm    { add(X, Y) = add(Y, X) }
            equation unit    { add(zero, X) = X }
            equation inverse { add(X, neg(X)) => zero }
            equation fold    { add(num(N), num(M)) => num({N + M}) }
        }
    }
    let class = |text| group::Sig::class(&parse(text)).unwrap().to_string();
    assert_eq!(class("1 + x + y + 2 + neg(x) + z + 4"), "y + z + 7");
    assert_eq!(class("a + neg(b + a) + b"), "zero");
}

#[test]
fn an_endless_class_is_a_limit_and_never_a_no() {
    reduction_signature! {
        signature involution { sort Term { neg(Term) } equation twice { neg(neg(X)) = X } }
        signature padding { sort Term { f(Term), g(Term) } equation pad { f(X) = f(g(X)) } }
    }
    let limits = Limits::default().max_work(20_000);
    let equal = |a, b| involution::Sig::runner().limits(limits.clone()).equal(&parse(a), &parse(b));
    assert_eq!(equal("neg(neg(neg(a)))", "neg(a)"), Ok(true));
    assert!(matches!(
        equal("neg(a)", "a"),
        Err(LimitError::EndlessClass { equation: "twice", .. })
    ));
    let equal = |a, b| padding::Sig::runner().limits(limits.clone()).equal(&parse(a), &parse(b));
    assert_eq!((equal("f(g(g(a)))", "f(a)"), equal("f(a)", "g(a)")), (Ok(true), Ok(false)));
    assert!(matches!(equal("f(a)", "f(b)"), Err(LimitError::Work { limit: 20_000, .. })));
}

reduction_signature! {
    signature two_units {
        sort Term { zero, one, n({u8}), add(Term, Term), mul(Term, Term) }
        equation add_unit { add(X, zero) = X }
        equation mul_unit { mul(X, one) = X }
        rule sum { add(n(A), n(B)) ~> n({A.wrapping_add(B)}) }
        congruence add, mul;
    }

    signature semiring extends two_units {
        equation add_assoc { add(add(X, Y), Z) = add(X, add(Y, Z)) }
        equation add_comm  { add(X, Y) = add(Y, X) }
        equation mul_assoc { mul(mul(X, Y), Z) = mul(X, mul(Y, Z)) }
        equation mul_comm  { mul(X, Y) = mul(Y, X) }
    }

    signature processes {
        sort Process { nil, par(Process, Process), send(Channel, Channel), receive(Channel, Channel.Process), new(Channel.Process) }
        sort Channel {}
        notation par(P, Q) = "{P} | {Q}", left 1;
        notation send(A, B) = "{A}<{B}>";
        notation receive(A, x. P) = "{A}({x}). {P}", right 2;
        notation new(x. P) = "(ν{x}) {P}", right 2;
        equation associative { par(par(P, Q), R) = par(P, par(Q, R)) }
        equation commutative { par(P, Q) = par(Q, P) }
        equation unit        { par(P, nil) = P }
        equation exchange    { new(x. new(y. P)) = new(y. new(x. P)) }
        rule communicate { par(send(A, B), receive(A, x. P)) ~> P{x := B} }
        congruence par[0], new;
    }

    signature pi extends processes {
        equation extrude { par(new(x. P), Q) => new(x. par(P, Q)) }
        equation unused  { x notin P --- new(x. P) => P }
    }

    signature undirected_pi extends processes {
        equation extrude { x notin Q --- par(new(x. P), Q) = new(x. par(P, Q)) }
    }
}

#[test]
fn units_of_two_operations_are_parts_of_each_other() {
    let text = "mul(add(n(1), mul(n(2), one)), add(add(n(3), n(4)), zero))";
    let normal = two_units::Sig::normalize(&parse::<two_units::sorts::Term>(text)).unwrap();
    assert_eq!((normal.term, normal.steps), (parse("mul(n(3), n(7))"), 2));
    let normal = semiring::Sig::normalize(&parse::<semiring::sorts::Term>(text)).unwrap();
    assert_eq!((normal.term, normal.steps), (parse("mul(n(3), n(7))"), 2));
    assert_eq!(two_units::Sig::steps(&parse("zero")).count(), 0);
}

#[test]
fn restrictions_extrude_and_change_places() {
    let runner = pi::Sig::runner().limits(Limits::default().max_work(300_000));
    let ring: pi::Process = parse("(νa) (νb) (νc) (νd) (a<b> | b<c> | c<d> | d<a>)");
    let same = parse("(νc) (νa) ((νb) (b<c> | a<b>) | (νd) (c<d> | d<a>))");
    assert_eq!(runner.equal(&ring, &same), Ok(true));
    assert_eq!(
        runner.equal(&ring, &parse("(νa) (νb) (νc) (νd) (a<b> | b<a> | c<d> | d<c>)")),
        Ok(false)
    );

    let clients = "(νc) (a<c> | c(y). r<y>) | a(x). x<b> | ".repeat(3) + "nil";
    let normal = runner.normalize(&parse::<pi::sorts::Process>(&clients)).unwrap();
    assert_eq!((normal.term, normal.steps), (parse("r<b> | r<b> | r<b>"), 6));
}

#[test]
fn the_equation_that_spoils_a_direct_method_is_blamed() {
    assert!(matches!(
        undirected_pi::Sig::normalize(&parse::<undirected_pi::sorts::Process>("a<b>")),
        Err(LimitError::EndlessClass { equation: "extrude", .. })
    ));
}
