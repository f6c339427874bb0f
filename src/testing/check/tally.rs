//! What a run has seen so far.

use super::{Report, Sizes, Undecided};
use crate::LimitError;
use crate::testing::generate::asked;
use redmon_runtime::untyped::spec::{JudgmentId, Rule, Spec};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ptr;

/// The rules and clauses that ought to be used.
#[derive(Clone, Default)]
pub(super) struct Watched {
    pub rules: Vec<&'static Rule>,
    clauses: Vec<&'static Rule>,
    reached: FxHashSet<JudgmentId>,
}

impl Watched {
    /// Adds those of some judgments or functions, and of those that they need.
    pub fn add(&mut self, spec: &'static Spec, judgments: impl IntoIterator<Item = JudgmentId>) {
        let mut todo = Vec::from_iter(judgments);
        while let Some(judgment) = todo.pop() {
            if !self.reached.insert(judgment) {
                continue;
            }
            let (is_function, all) =
                (spec.is_function(judgment), spec.rules.iter().chain(spec.clauses));
            for rule in all.filter(|rule| rule.conclusion.judgment == judgment) {
                // No derivation shows the rules that decide a side condition, or a premise of a clause.
                todo.extend(
                    asked(rule).into_iter().filter(|id| !is_function || spec.is_function(*id)),
                );
                if is_function { &mut self.clauses } else { &mut self.rules }.push(rule);
            }
        }
    }
}

pub(super) struct Tally {
    pub report: Report,
    pub watched: Watched,
    /// Equations and clauses are numbered apart from rules, so addresses are the keys.
    fired: FxHashSet<*const Rule>,
    /// Those of the applied cases, by their hashes.
    sizes: FxHashMap<u64, u64>,
    /// Why the property said nothing about some case.
    pub inapplicable: Option<&'static str>,
}

impl Tally {
    pub fn new(check: &'static str, seed: u64, watched: Watched) -> Tally {
        let report = Report {
            check,
            seed,
            cases: 0,
            applied: 0,
            distinct: 0,
            sizes: Sizes::default(),
            shortfall: None,
            undecided: 0,
            smallest_undecided: None,
            never_fired: Vec::new(),
            unused_clauses: Vec::new(),
        };
        let (fired, sizes) = Default::default();
        Tally { report, watched, fired, sizes, inapplicable: None }
    }

    pub fn applied(&mut self, digest: u64, size: u64) {
        self.report.applied += 1;
        self.sizes.insert(digest, size);
    }

    pub fn fired(&mut self, rules: impl IntoIterator<Item = &'static Rule>) {
        self.fired.extend(rules.into_iter().map(ptr::from_ref));
    }

    pub fn undecided(&mut self, size: u64, limit: LimitError, show: impl FnOnce() -> String) {
        self.report.undecided += 1;
        if self.report.smallest_undecided.as_ref().is_none_or(|known| size < known.size) {
            self.report.smallest_undecided = Some(Undecided { case: show(), size, limit });
        }
    }

    fn is_idle(&self, rule: &Rule) -> bool {
        !self.fired.contains(&ptr::from_ref(rule))
    }

    /// Whether a larger case might use some rule or clause for the first time.
    pub fn wants_more(&self) -> bool {
        let Watched { rules, clauses, .. } = &self.watched;
        rules.iter().chain(clauses).any(|rule| !rule.manual && self.is_idle(rule))
    }

    pub fn report(&self, spec: &'static Spec) -> Report {
        let mut sizes = Vec::from_iter(self.sizes.values().copied());
        sizes.sort_unstable();
        let size = |at: usize| sizes.get(at).copied().unwrap_or(0);
        let last = sizes.len().saturating_sub(1);
        let mut idle =
            Vec::from_iter(self.watched.rules.iter().copied().filter(|it| self.is_idle(it)));
        idle.sort_by_key(|rule| {
            spec.rules.iter().position(|it| ptr::eq(it, *rule)).unwrap_or(usize::MAX)
        });
        let mut unused_clauses = Vec::new();
        for clauses in
            self.watched.clauses.chunk_by(|a, b| a.conclusion.judgment == b.conclusion.judgment)
        {
            let name = spec.judgment(clauses[0].conclusion.judgment).name;
            unused_clauses
                .extend((1..).zip(clauses).filter(|it| self.is_idle(it.1)).map(|it| (name, it.0)));
        }
        unused_clauses.sort_unstable();
        Report {
            distinct: sizes.len() as u64,
            sizes: Sizes { least: size(0), median: size(last / 2), greatest: size(last) },
            never_fired: idle.into_iter().map(|rule| rule.name).collect(),
            unused_clauses,
            ..self.report.clone()
        }
    }
}
