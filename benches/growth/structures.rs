//! Work on sequences, groups of binders, maps, functions, contexts and multisets.

use super::{Job, job, parse};
use redmon::prelude::*;

reduction_signature! {
    signature small {
        sort Conf { conf([{u32} => Term], Term) }
        sort Term { unit, tick, tuple([Term]), let([Term], [Term].Term), ref(Term), loc({u32}), reverse(Term) }
        sort Type { one, product([Type]) }

        judgment value(in Term);
        rule value_unit  { value(unit) }
        rule value_loc   { value(loc(L)) }
        rule value_tuple { value(V)... --- value(tuple([V...])) }

        judgment of(in Term, out Type);
        rule of_unit  { of(unit, one) }
        rule of_tuple { of(T, A)... --- of(tuple([T...]), product([A...])) }

        function onto([Term], [Term]) -> [Term] {
            onto([], Done) = Done;
            onto([T, ..Rest], Done) = onto(Rest, [T, ..Done]);
        }

        context E: Term { value(V)... --- tuple([V..., E, _...]); ref(E); }

        rule tick    { tick ~> unit }
        rule let     { let([V...], [x...]. T) ~> T{x... := V...} }
        rule reverse { reverse(tuple(All)) ~> tuple(onto(All, [])) }
        rule pure    { T ~> U --- conf(H, E[T]) ~> conf(H, E[U]) }
        rule new     { value(V), L notin H --- conf(H, E[ref(V)]) ~> conf([L => V, ..H], E[loc(L)]) }
    }

    signature soup {
        sort Soup { a, b, n({u32}), par(Soup, Soup) }
        equation associative { par(par(P, Q), R) = par(P, par(Q, R)) }
        equation commutative { par(P, Q) = par(Q, P) }
        rule meet { par(a, n(N)) ~> b }
        congruence par;
    }
}

fn list(count: usize, element: impl Fn(usize) -> String) -> String {
    format!("[{}]", Vec::from_iter((0..count).map(element)).join(", "))
}

fn tuple(count: usize, element: &str) -> String {
    format!("tuple({})", list(count, |_| element.into()))
}

fn conf(term: String) -> small::Conf {
    parse(format!("conf([], {term})"))
}

fn run(term: String) -> Job {
    job(conf(term), |conf| small::Sig::normalize(conf).unwrap())
}

fn nest(count: usize) -> String {
    format!("{}tick{}", "ref(".repeat(count), ")".repeat(count))
}

pub fn steps_in_sequence(count: usize) -> Job {
    run(tuple(count, "tick"))
}

pub fn typing_of_sequence(count: usize) -> Job {
    let term: small::Term = parse(tuple(count, "unit"));
    job(term, |term| small::judgments::of(term).first().unwrap().unwrap())
}

pub fn function_on_sequence(count: usize) -> Job {
    run(format!("reverse({})", tuple(count, "unit")))
}

pub fn wide_call(count: usize) -> Job {
    let names = list(count, |at| format!("x{at}"));
    run(format!("let({}, {names}. tuple({names}))", list(count, |_| "unit".into())))
}

pub fn growing_store(count: usize) -> Job {
    run(tuple(count, "ref(unit)"))
}

pub fn deep_context(count: usize) -> Job {
    run(nest(count))
}

pub fn step_in_deep_context(count: usize) -> Job {
    job(conf(nest(count)), |conf| small::Sig::steps(conf).next().unwrap().unwrap())
}

pub fn quiet_multiset(count: usize) -> Job {
    let numbers = (0..count as u32).map(|at| soup::n(at.wrapping_mul(2_654_435_761)));
    let term: soup::Soup = numbers.reduce(soup::par).unwrap();
    job(term, |term| soup::Sig::normalize(term).unwrap())
}
