//! Helpers for the other modules.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use redmon::{Signature, Sort, Term};
use redmon_runtime::untyped::spec::{Kind, SortId, Spec};
use redmon_runtime::untyped::{Hints, Node};

pub fn parse<K: Sort>(text: &str) -> Term<K> {
    text.parse().unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no `{part}` in:\n{text:.4000}");
}

/// Runs a property on the same cases every time. `PROPTEST_CASES` asks for more.
pub fn for_all<S: Strategy>(cases: u32, strategy: S, property: impl Fn(S::Value)) {
    let config = Config {
        cases: std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&strategy, |value| {
        property(value);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

/// Terms with few distinct names, so that captures and repeated subterms are common.
///
/// This does not go through `redmon::testing`, so a fault there cannot hide one in the core.
pub fn terms<K: Sort>(size: usize) -> impl Strategy<Value = Term<K>> {
    prop::collection::vec(any::<u16>(), 1..size * 3).prop_map(move |choices| {
        let budget = choices.len() / 3 + 1;
        let mut choices = choices.into_iter().map(usize::from);
        let mut choose = |count: usize| choices.next().unwrap_or(0) % count;
        Term::from_node(grow(K::Sig::theory().spec, K::ID, budget, &mut Vec::new(), &mut choose))
    })
}

fn grow(
    spec: &'static Spec,
    sort: SortId,
    size: usize,
    scope: &mut Vec<SortId>,
    choose: &mut impl FnMut(usize) -> usize,
) -> Node {
    const NAMES: [&str; 3] = ["x", "y", "x1"];
    let has_terms = |op: &redmon_runtime::untyped::spec::Op| {
        op.args.iter().any(|arg| arg.kind.sort().is_some())
    };
    let ops: Vec<_> =
        spec.ops.iter().filter(|op| op.sort == sort && has_terms(op) == (size > 1)).collect();
    let bound: Vec<_> =
        (0..scope.len()).filter(|index| scope[scope.len() - 1 - index] == sort).collect();
    if ops.is_empty() || (size <= 1 && choose(if bound.is_empty() { 5 } else { 2 }) == 0) {
        return match choose(4) {
            1.. if !bound.is_empty() => Node::bound(bound[choose(bound.len())] as u32, sort),
            _ => Node::named(NAMES[choose(3)], sort),
        };
    }
    let (op, mut left) = (ops[choose(ops.len())], size - 1);
    let names = op.args.iter().flat_map(|arg| arg.binders).map(|_| Some(NAMES[choose(3)].into()));
    let hints: Hints = names.collect();
    let args = op.args.iter().enumerate().map(|(position, arg)| match arg.kind {
        Kind::Data(data) => {
            let samples = (data.samples)();
            Node::data(samples[choose(samples.len())].clone())
        }
        Kind::Sort(sort) => {
            let share = if position + 1 == op.args.len() { left } else { choose(left + 1) };
            left -= share;
            scope.extend(arg.binders);
            let node = grow(spec, sort, share.max(1), scope, choose);
            scope.truncate(scope.len() - arg.binders.len());
            node
        }
        _ => unreachable!("these signatures have no sequence or map"),
    });
    Node::op(op, args.collect(), hints)
}

/// Runs on a thread with the 2 MiB stack that threads have by default.
pub fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}
