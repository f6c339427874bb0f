//! `[K => V]`, and the new kinds of data.

use crate::support::*;
use redmon::{BigInt, Label, prelude::*};
use std::collections::BTreeMap;
use store::{Sig, Term, TermView, sorts};

reduction_signature! {
    signature store {
        type Store = [{u32} => Term];
        sort Term {
            unit, tick, loc({u32}), big({BigInt}), real({f64}), object([{Label} => Term]),
            new(Store, Term), get(Store, {u32}), set(Store, {u32}, Term), drop(Store, {u32}), any(Store),
            heap(Store), square(Term), keys(Store),
        }
        sort Type { one, shape([{Label} => Type]) }

        rule tick   { tick ~> unit }
        rule new    { L notin H --- new(H, V) ~> heap([L => V, ..H]) }
        rule get    { get([L => V, ..H], L) ~> V }
        rule set    { L in H --- set(H, L, V) ~> heap([L => V, ..H]) }
        rule drop   { drop([L => V, ..H], L) ~> heap(H) }
        rule any    { any([L => unit, ..H]) ~> loc(L) }
        rule keys   { keys([(L => V)...]) ~> heap([({L + 1} => loc(L))...]) }
        rule square { square(big(N)) ~> big({&N * &N}) }
        rule half   { square(real(0.5)) ~> real(0.25) }
        congruence object;

        judgment of(in Term, out Type);
        rule of_unit   { of(unit, one) }
        rule of_object { of(T, A)... --- of(object([(L => T)...]), shape([(L => A)...])) }
    }
}

#[test]
fn equal_maps_are_equal_terms() {
    assert_eq!(
        parse::<sorts::Term>("heap([2 => a, 0 => b])").to_string(),
        "heap([0 => b, 2 => a])"
    );
    assert_has(&"heap([2 => a, 2 => a])".parse::<Term>().unwrap_err().to_string(), "key");
    let whole: Term = store::heap((0..200).map(|key| (key, store::loc(key))));
    let (mut grown, mut entries): (Term, _) = (store::heap([]), BTreeMap::new());
    for key in 0..201 {
        grown = Sig::normalize(&store::new(entries, store::loc(key))).unwrap().term;
        let TermView::Heap(next) = grown.view() else { panic!() };
        entries = next;
    }
    assert_ne!(grown, whole);
    assert_eq!(Sig::normalize(&store::drop(entries, 200)).unwrap().term, whole);
}

#[test]
fn keys_are_looked_up_tested_and_picked() {
    let normal = normal::<Sig, sorts::Term>;
    assert_eq!(normal("new([], a)"), "heap([0 => a])");
    assert_eq!(normal("new([3 => b], a)"), "heap([3 => b, 4 => a])");
    assert_eq!(normal("get([0 => a, 1 => b], 1)"), "b");
    assert_eq!(normal("set([0 => a, 1 => b], 0, c)"), "heap([0 => c, 1 => b])");
    assert_eq!(normal("keys([0 => a, 5 => b])"), "heap([1 => loc(0), 6 => loc(5)])");
    assert_has(&why_not::<Sig>("set([0 => a], 1, c) ~> _"), "its premise `L in H` fails");
    assert_eq!(
        steps::<Sig, sorts::Term>("any([7 => unit, 1 => tick, 2 => unit])"),
        ["any: loc(2)", "any: loc(7)"]
    );
}

#[test]
fn a_witness_may_have_any_unused_key() {
    let (unit, heap): (Term, _) = (store::unit(), || [(3, store::tick())]);
    let step = store::rules::new(heap(), unit.clone(), 1).unwrap();
    assert_eq!(step.target(), term!(store: heap([1 => unit, 3 => tick])));
    reload(&step);
    assert!(store::rules::new(heap(), unit, 3).is_err());
}

#[test]
fn all_entries_repeat_in_order() {
    assert_eq!(
        answers::<Sig>("of(object([y => object([]), x => unit]), _)"),
        ["shape([x => one, y => shape([])])"]
    );
    assert_eq!(
        steps::<Sig, sorts::Term>("object([y => tick, x => tick])"),
        ["object_0: object([x => unit, y => tick])", "object_0: object([x => tick, y => unit])"]
    );
}

#[test]
fn one_key_of_a_large_map_takes_little_work() {
    let entries = || (0..100_000).map(|key| (key, store::loc::<Name, redmon::Top>(key)));
    let runner = Sig::runner().limits(Limits::default().max_work(100));
    assert_eq!(runner.normalize(&store::get(entries(), 99_999)).unwrap().term, store::loc(99_999));
    let step = runner.steps(&store::set(entries(), 5, store::loc(5))).next().unwrap().unwrap();
    assert_eq!(step.target(), store::heap(entries()));
    reload(&step);
    assert_eq!(step.target().to_string().parse(), Ok(step.target()));
}

#[test]
fn integers_are_unbounded_and_floats_equal_by_their_bits() {
    assert_eq!(
        normal::<Sig, sorts::Term>("square(big(-100000000000000000000))"),
        format!("big(1{})", "0".repeat(40))
    );
    assert_eq!(normal::<Sig, sorts::Term>("square(real(5e-1))"), "real(0.25)");
    let real = store::real::<Name, redmon::Top>;
    assert_ne!(real(0.0), real(-0.0));
    for number in [f64::NAN, -f64::NAN, f64::INFINITY, -0.0, 1e300, f64::MIN_POSITIVE] {
        assert_eq!(real(number).to_string().parse(), Ok(real(number)));
    }
}
