//! Time and memory stay in proportion to the limits, whether or not a run would end.
//!
//! Allocations stand in for time, since they are the same on every machine.

use super::{Case, Outcome};
use crate::reference::Term;
use redmon_runtime::Limits;
use redmon_runtime::untyped::{self, Explorer, Search, Tracer};

const WORK: u64 = 4000;
const SIZE: u64 = 60;

pub fn hold(case: &mut Case<'_>, term: &Term) -> Outcome {
    let (theory, strategy, node) = (case.subject.theory, case.strategy, case.subject.node(term));
    let limits = Limits::default().fuel(WORK).max_work(WORK).max_size(SIZE);
    let sort = case.reference.sort(term).unwrap();
    let other = case.any(crate::calculus::Kind::Sort(sort), 5);
    let other = case.subject.node(&other);
    let derive = || {
        let on_term =
            |id: &usize| case.calculus.judgments[*id].inputs == [crate::calculus::Kind::Sort(sort)];
        (0..case.calculus.judgments.len()).filter(on_term).any(|judgment| {
            let mut search = Search::new(theory, strategy, &limits);
            search.start(judgment as u16, [node.clone()].into_iter().collect());
            search.any(|answer| answer.is_err())
        })
    };
    let runs: [(&str, &dyn Fn() -> bool); 5] = [
        ("normalize", &|| untyped::normalize(theory, &node, strategy, &limits).is_err()),
        ("trace", &|| Tracer::new(theory, &node, strategy, &limits).any(|step| step.is_err())),
        ("derive", &derive),
        ("graph", &|| {
            let graph = Explorer::new(theory, &node, strategy, &limits).and_then(Explorer::explore);
            !graph.is_ok_and(|graph| graph.limit.is_none())
        }),
        ("equal", &|| theory.equal(&node, &other, &limits).is_err()),
    ];
    let mut reached = 0;
    for (name, run) in runs {
        let used = allocation_counter::measure(|| reached += usize::from(run()));
        // One unit of work may copy a term, and keep it.
        assert!(used.count_total <= 4 * WORK * SIZE, "{name} allocates {} times", used.count_total);
        assert!(used.bytes_max <= 128 * WORK * SIZE, "{name} holds {} bytes", used.bytes_max);
    }
    case.tally.add("runs that reached a limit", reached);
    Ok(())
}
