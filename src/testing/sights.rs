//! What a case has shown: which rules it used, after which others, and on terms of which shapes.

use super::case::parts;
use crate::{Limits, Strategy};
use redmon_runtime::untyped::spec::{Kind, Pat, Rule};
use redmon_runtime::untyped::{Args, Node, Proof, Question, Search, Shape, Theory};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::{BuildHasher, Hash};

/// A rule or an operation, and one thing about a use of it. Both are hashes.
pub(super) type Feature = (u64, u64);

#[derive(Default)]
pub(super) struct Sights {
    pub features: Vec<Feature>,
    /// The rules and clauses, each at least once.
    pub rules: Vec<&'static Rule>,
    /// What was computed from the case, and may make a next one.
    pub results: Vec<(Kind, Node)>,
    /// About what it all has cost.
    pub work: u64,
    /// The last two rules that made a step.
    fired: [u64; 2],
    /// The last two metavariables of steps that have held a term.
    holders: FxHashMap<u64, (Node, [u64; 2])>,
}

impl Sights {
    /// How many steps of a run are looked at.
    const STEPS: usize = 24;
    /// The work of looking at one use of a rule, and of the search that found it.
    const USE: u64 = 20;

    fn add(&mut self, topic: u64, detail: impl Hash) {
        self.features.push((topic, FxBuildHasher.hash_one((topic, detail))));
    }

    fn add_use<'a>(&mut self, rule: &'static Rule, values: impl Iterator<Item = (&'a Node, bool)>) {
        self.rules.push(rule);
        self.work += Self::USE;
        self.add(topic(rule), ());
        // A fault in the order of some parts shows only if none of them is a leaf.
        let mut branches = 0u64;
        for (at, (value, binds)) in values.enumerate() {
            branches = branches << 1 | u64::from(value.size() > 1);
            let uses = binds.then(|| value.occurrences(0).take(2).count());
            self.add(topic(rule), (1, at as u64, shape(value), uses.map(|it| it as u64)));
        }
        self.add(topic(rule), (10, branches));
    }

    /// Notes how often each rule was used since so many uses, to a power of two.
    fn add_counts(&mut self, since: usize) {
        let mut counts = FxHashMap::<u64, u64>::default();
        for at in since..self.rules.len() {
            let own = topic(self.rules[at]);
            let count = *counts.entry(own).and_modify(|count| *count += 1).or_insert(1);
            if count.is_power_of_two() {
                self.add(own, (2, count));
            }
        }
    }

    pub fn term(&mut self, term: &Node) {
        let mut todo = vec![term];
        while let Some(part) = todo.pop() {
            let own = shape(part);
            part.args().iter().zip(0u64..).for_each(|(arg, at)| self.add(own, (3, at, shape(arg))));
            todo.extend(part.args());
        }
        self.add(shape(term), (4, term.size().ilog2()));
        self.work += term.size();
    }

    /// A derivation, and the clauses that search uses on the way to it.
    pub fn proof(&mut self, theory: &'static Theory, proof: &Proof, limits: &Limits) {
        self.derivation(theory, proof);
        if !theory.spec.clauses.is_empty() {
            let inputs = theory.spec.judgment(proof.judgment()).inputs(proof.args()).cloned();
            let mut search = Search::new(theory, Strategy::First, limits).noting_clauses();
            search.start(proof.judgment(), inputs.collect());
            search.next();
            self.clauses(&mut search);
        }
    }

    /// Only counts its cost.
    pub fn pass_over(&mut self, proof: &Proof) {
        self.work += Self::USE * proof.size();
    }

    fn derivation(&mut self, theory: &'static Theory, proof: &Proof) {
        let since = self.rules.len();
        for part in parts(proof) {
            let Some(rule) = part.rule() else { continue };
            let binds = rule.metas.iter().map(|meta| !meta.deps.is_empty());
            self.add_use(rule, part.metas().iter().zip(binds));
            for (at, premise) in (0u64..).zip(part.premises()) {
                self.add(topic(rule), (5, at.min(3), premise.rule().map(topic)));
            }
        }
        self.add_counts(since);
        if let Some(own) =
            proof.fired().filter(|_| theory.spec.is_step(proof.judgment())).map(topic)
        {
            self.add(own, (6, self.fired[1]));
            self.add(own, (7, self.fired));
            self.fired = [self.fired[1], own];
            if let Some(redex) = parts(proof).find(|it| it.rule().map(topic) == Some(own)) {
                self.add_flow(own, redex.metas());
            }
        }
    }

    /// Notes where the values of a step have come from, as from a write to a read and on to a call.
    fn add_flow(&mut self, own: u64, values: &[Node]) {
        // A term is known by its address, since an equal one may have come another way.
        let key = |part: &Node| {
            if part.sort().is_some() { part.address() as u64 } else { FxBuildHasher.hash_one(part) }
        };
        for (at, value) in (0u64..).zip(values) {
            let holder = FxBuildHasher.hash_one((own, at));
            let before = self.holders.get(&key(value)).map_or([0; 2], |it| it.1);
            self.add(own, (8, at, before[1], shape(value)));
            self.add(own, (9, at, before));
            if before[1] != holder {
                let body =
                    value.args().iter().filter(|_| value.sort().is_some() && value.loose() == 0);
                let parts = body.chain([value]);
                self.holders
                    .extend(parts.map(|part| (key(part), (part.clone(), [before[1], holder]))));
            }
        }
    }

    fn clauses(&mut self, search: &mut Search) {
        let since = self.rules.len();
        for (clause, args) in search.take_clauses() {
            let mut values = Vec::new();
            clause
                .conclusion
                .args
                .iter()
                .zip(&args)
                .for_each(|(pat, arg)| leaves(pat, arg, &mut values));
            self.add_use(clause, values.into_iter().map(|value| (value, false)));
        }
        self.add_counts(since);
    }

    /// Asks again what a property has asked, and looks at how that goes. `home` is where results are of use.
    pub fn question(&mut self, question: &Question, home: &'static Theory, limits: &Limits) {
        let Question { theory, judgment: id, goes_on, .. } = *question;
        let (judgment, mut inputs) = (theory.spec.judgment(id), question.inputs.clone());
        let (mut search, mut outputs) =
            (Search::new(theory, Strategy::First, limits).noting_clauses(), Args::new());
        if theory.spec.is_function(id) {
            outputs.extend(search.result(id, inputs.clone()).ok().flatten());
        }
        for _ in (0..if goes_on { Self::STEPS } else { 1 }).filter(|_| !theory.spec.is_function(id))
        {
            search.start(id, inputs);
            let Some(Ok(proof)) = search.next() else { break };
            self.derivation(theory, &proof);
            outputs = judgment.outputs(proof.args()).cloned().collect();
            inputs = outputs.clone();
        }
        self.clauses(&mut search);
        if std::ptr::eq(theory, home) {
            let given = judgment.inputs(judgment.positions).zip(question.inputs.clone());
            let found = judgment.outputs(judgment.positions).zip(outputs);
            self.results.extend(given.chain(found).map(|(position, term)| (position.kind, term)));
        }
    }
}

pub(super) fn topic(rule: &Rule) -> u64 {
    1 << 63 | u64::from(rule.conclusion.judgment) << 32 | u64::from(rule.id)
}

/// The operation at the root, and about how long a sequence is.
fn shape(term: &Node) -> u64 {
    match term.shape() {
        Shape::Bound(..) => 0,
        Shape::Free(..) => 1,
        Shape::Data(_) => 2,
        Shape::Op(op, _) => {
            let length = term.items().count() + term.entries().take(16).count();
            3 + (u64::from(op.id) << 8) + u64::from((length + 1).ilog2())
        }
    }
}

/// The parts of a term that stand below the operations of a pattern.
fn leaves<'a>(pat: &Pat, term: &'a Node, found: &mut Vec<&'a Node>) {
    match pat {
        Pat::Op(op, _, pats) if term.is_op(*op) => {
            pats.iter().zip(term.args()).for_each(|(pat, arg)| leaves(pat, arg, found))
        }
        _ => found.push(term),
    }
}
