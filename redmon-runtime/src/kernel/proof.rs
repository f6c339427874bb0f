//! Derivations as shared, immutable trees.

use super::assumptions::Note;
use super::spec::{BinderId, Hypothesis, JudgmentId, Rule};
use super::{Args, Bindings, Hints, Node, Rewriter, Summary, Syntactic, deep, mix};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use std::{
    hash::{Hash, Hasher},
    sync::Arc,
};

/// A derivation. Two are equal when they use the same rules on α-equivalent terms.
#[derive(Clone)]
pub struct Proof(Arc<Derivation>);

struct Derivation {
    judgment: JudgmentId,
    /// An assumption has no rule.
    rule: Option<&'static Rule>,
    fired: Option<&'static Rule>,
    metas: SmallVec<[Node; 3]>,
    hints: Hints,
    premises: SmallVec<[Proof; 2]>,
    args: Args,
    summary: Summary,
    /// At least one more than the index of any outside variable that an assumption is about.
    assumed: u32,
    note: Option<Note>,
    hash: u64,
    size: u64,
}

impl Proof {
    /// Trusts that the conclusion `args` follows from the premises by the rule of `bindings`.
    pub(crate) fn by_rule(
        bindings: &Bindings,
        premises: SmallVec<[Proof; 2]>,
        args: Args,
    ) -> Proof {
        let rule = bindings.rule;
        let hints = bindings.hints((0..rule.binders.len()).map(|binder| binder as BinderId));
        let metas = bindings.values().collect();
        Proof::new(rule.conclusion.judgment, Some(rule), metas, hints, premises, args)
    }

    /// A leaf that an enclosing rule has to discharge.
    pub(crate) fn assumption(judgment: JudgmentId, args: Args) -> Proof {
        Proof::new(judgment, None, SmallVec::new(), Hints::default(), SmallVec::new(), args)
    }

    /// A stand-in for the empty path at a term, which assumes nothing.
    pub(super) fn standing_still(term: &Node) -> Proof {
        let args = [term.clone(), term.clone()].into();
        let mut proof = Proof::assumption(term.sort().unwrap_or_default(), args);
        Arc::get_mut(&mut proof.0).expect("a new derivation is not shared").assumed = 0;
        proof
    }

    pub(crate) fn new(
        judgment: JudgmentId,
        rule: Option<&'static Rule>,
        metas: SmallVec<[Node; 3]>,
        hints: Hints,
        premises: SmallVec<[Proof; 2]>,
        args: Args,
    ) -> Proof {
        let mut summary = Summary::default();
        let (mut hash, mut size, mut assumed) = (u64::from(judgment), 1u64, 0);
        args.iter().for_each(|arg| summary.add(arg.summary(), 0));
        if let Some(rule) = rule {
            hash = mix(hash, rule.id.into());
            for (meta, value) in rule.metas.iter().zip(&metas) {
                summary.add(value.summary(), meta.deps.len() as u32);
                hash = mix(hash, value.0.hash.into());
            }
            for (hypothesis, premise) in rule.hypotheses().zip(&premises) {
                summary.add(premise.0.summary, hypothesis.depth());
                assumed = assumed.max(premise.0.assumed.saturating_sub(hypothesis.depth()));
                hash = mix(hash, premise.0.hash);
                size = size.saturating_add(premise.0.size);
            }
        } else {
            assumed = summary.loose;
            hash = args.iter().fold(hash, |hash, arg| mix(hash, arg.0.hash.into()));
        }
        let derivation = Derivation {
            judgment,
            rule,
            fired: rule
                .and_then(|rule| rule.role.premise())
                .map_or(rule, |at| premises[at].fired()),
            metas,
            hints,
            premises,
            args,
            summary,
            assumed,
            note: (assumed > 0 && size >= Note::LEAST_SIZE).then(Note::new),
            hash,
            size,
        };
        Proof(Arc::new(derivation))
    }

    /// The same derivation, concluding terms that are equal modulo the equations.
    pub(crate) fn concluding(&self, args: Args) -> Proof {
        let Derivation { judgment, rule, metas, hints, premises, .. } = &*self.0;
        Proof::new(*judgment, *rule, metas.clone(), hints.clone(), premises.clone(), args)
    }

    pub fn judgment(&self) -> JudgmentId {
        self.0.judgment
    }

    /// The last rule. An assumption has none.
    pub fn rule(&self) -> Option<&'static Rule> {
        self.0.rule
    }

    pub fn rule_name(&self) -> &'static str {
        self.0.rule.map_or("assumption", |rule| rule.name)
    }

    /// The values of the rule's metavariables, each under its `deps`.
    pub fn metas(&self) -> &[Node] {
        &self.0.metas
    }

    /// The names of some of the rule's binders.
    pub fn hints(&self, binders: &[BinderId]) -> Hints {
        match binders {
            [binder] => self.0.hints.slice(usize::from(*binder), 1),
            _ => binders.iter().map(|b| self.0.hints.get(usize::from(*b)).cloned()).collect(),
        }
    }

    /// The names of all the rule's binders.
    pub fn all_hints(&self) -> &Hints {
        &self.0.hints
    }

    pub fn premises(&self) -> &[Proof] {
        &self.0.premises
    }

    /// Each premise, with the part of the rule that it proves.
    pub fn children(&self) -> impl Iterator<Item = (&Proof, &'static Hypothesis)> {
        self.0.premises.iter().zip(self.0.rule.into_iter().flat_map(Rule::hypotheses))
    }

    /// The conclusion, one term per position of the judgment.
    pub fn args(&self) -> &[Node] {
        &self.0.args
    }

    /// The source of a step.
    pub fn source(&self) -> &Node {
        &self.0.args[0]
    }

    /// The target of a step.
    pub fn target(&self) -> &Node {
        &self.0.args[1]
    }

    /// The number of rule applications, or `u64::MAX` if there are more.
    pub fn size(&self) -> u64 {
        self.0.size
    }

    /// A key for tables, valid while the derivation lives.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// Whether a walk may come here twice.
    pub fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    /// The rule below all congruence rules. An assumption has none.
    pub fn fired(&self) -> Option<&'static Rule> {
        self.0.fired
    }

    pub fn fired_name(&self) -> &'static str {
        self.0.fired.map_or("assumption", |rule| rule.name)
    }

    /// The first step that this congruence rule carries into a larger term.
    pub fn congruent_premise(&self) -> Option<&Proof> {
        self.0.premises.get(self.0.rule?.role.premise()?)
    }

    /// Whether an assumption may be about a variable outside the `depth` innermost.
    pub(super) fn may_assume_beyond(&self, depth: u32) -> bool {
        self.0.assumed > depth
    }

    pub(super) fn note(&self) -> Option<&Note> {
        self.0.note.as_ref()
    }

    /// The assumptions that may be open, each with the number of binders crossed to reach it.
    pub fn assumptions(&self) -> Vec<(&Proof, u32)> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut todo = Vec::new();
        todo.extend((self.0.assumed > 0).then_some((self, 0)));
        while let Some((proof, depth)) = todo.pop() {
            if proof.0.assumed <= depth || !seen.insert((proof.address(), depth)) {
                continue;
            }
            match proof.0.rule {
                None => found.push((proof, depth)),
                Some(_) => todo.extend(proof.children().map(|(p, h)| (p, depth + h.depth()))),
            }
        }
        found
    }

    /// Rewrites a derivation that stands under `depth` binders.
    pub fn rewrite_at(&self, rewriter: &mut Rewriter<'_>, depth: u32) -> Proof {
        if !rewriter.touches(self.0.summary, depth) {
            return self.clone();
        }
        let key = (self.address(), depth);
        if let Some(known) = rewriter.proofs.get(&key) {
            return known.clone();
        }
        let result = deep(|| {
            let premises = (self.children())
                .map(|(premise, hypothesis)| {
                    premise.rewrite_at(rewriter, depth + hypothesis.depth())
                })
                .collect();
            let metas = (self.0.rule.iter().flat_map(|rule| rule.metas).zip(&self.0.metas))
                .map(|(meta, value)| rewriter.term(value, depth + meta.deps.len() as u32))
                .collect();
            let args = self.0.args.iter().map(|arg| rewriter.term(arg, depth)).collect();
            Proof::new(self.0.judgment, self.0.rule, metas, self.0.hints.clone(), premises, args)
        });
        if self.is_shared() {
            rewriter.proofs.insert(key, result.clone());
        }
        result
    }
}

impl Syntactic for Proof {
    fn summary(&self) -> Summary {
        self.0.summary
    }

    fn rewrite(&self, rewriter: &mut Rewriter<'_>) -> Self {
        self.rewrite_at(rewriter, 0)
    }
}

impl Drop for Derivation {
    /// Frees deep derivations in a loop.
    fn drop(&mut self) {
        if self.size > 32 {
            let mut todo: SmallVec<[Proof; 4]> = self.premises.drain(..).collect();
            while let Some(proof) = todo.pop() {
                if let Some(mut derivation) = Arc::into_inner(proof.0) {
                    todo.extend(derivation.premises.drain(..));
                }
            }
        }
    }
}

impl PartialEq for Proof {
    fn eq(&self, other: &Proof) -> bool {
        let (mut todo, mut seen) = (vec![(self, other)], FxHashSet::default());
        let mut terms = Vec::new();
        while let Some((a, b)) = todo.pop() {
            let shared = a.is_shared() || b.is_shared();
            if a.address() == b.address() || (shared && !seen.insert((a.address(), b.address()))) {
                continue;
            }
            let key = |p: &Proof| (p.0.hash, p.0.judgment, p.0.rule.map(|rule| rule.id));
            if key(a) != key(b) {
                return false;
            }
            match a.0.rule {
                Some(_) => terms.extend(a.metas().iter().zip(b.metas())),
                None => terms.extend(a.args().iter().zip(b.args())),
            }
            todo.extend(a.premises().iter().zip(b.premises()));
        }
        // The levels of a derivation share their subterms, so they are compared in one walk.
        super::compare::all_same(terms.into())
    }
}

impl Eq for Proof {}

impl Hash for Proof {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}
