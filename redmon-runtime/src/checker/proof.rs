//! Derivations as shared, immutable trees.

use super::assumptions::Note;
use crate::base::deep;
use crate::terms::spec::{BinderId, Hypothesis, JudgmentId, Rule};
use crate::terms::{Args, Bindings, Hints, Node, Rewriter, Summary, Syntactic, all_same, mix};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::{
    hash::{Hash, Hasher},
    sync::Arc,
};

/// A derivation. Two are equal when they use the same rules on α-equivalent terms.
#[derive(Clone)]
pub struct Proof(Arc<Derivation>);

/// The last step of a derivation, which may yet be wrong.
#[derive(Clone, Default)]
pub struct Inference {
    pub judgment: JudgmentId,
    /// An assumption has no rule.
    pub rule: Option<&'static Rule>,
    pub metas: SmallVec<[Node; 3]>,
    pub hints: Hints,
    pub premises: SmallVec<[Proof; 2]>,
    /// Those of the premises' repetitions, outermost first.
    pub lengths: Box<[u32]>,
    pub args: Args,
}

struct Derivation {
    last: Inference,
    fired: Option<&'static Rule>,
    summary: Summary,
    /// At least one more than the index of any outside variable that an assumption is about.
    assumed: u32,
    note: Option<Note>,
    hash: u64,
    size: u64,
}

impl Inference {
    /// By the rule of `bindings`, with the conclusion `args`.
    #[inline]
    pub fn by_rule(bindings: &Bindings, premises: SmallVec<[Proof; 2]>, args: Args) -> Self {
        let rule = bindings.rule;
        let hints = bindings.hints((0..rule.binders.len()).map(|binder| binder as BinderId));
        let (judgment, metas) = (rule.conclusion.judgment, bindings.values().collect());
        Inference {
            judgment,
            rule: Some(rule),
            metas,
            hints,
            premises,
            lengths: Box::default(),
            args,
        }
    }

    /// The derivations of a hypothesis, and the lengths of its repetitions.
    pub fn premises_of(&self, hypothesis: usize) -> (&[Proof], &[u32]) {
        let (mut lengths, mut parts) =
            (&self.lengths[..], self.rule.into_iter().flat_map(Rule::hypotheses));
        let start: usize = parts.by_ref().take(hypothesis).map(|it| it.count(&mut lengths)).sum();
        let count = parts.next().map_or(0, |part| part.count(&mut { lengths }));
        (&self.premises[start..start + count], lengths)
    }

    /// The first step that a congruence rule carries into a larger term.
    #[inline]
    fn congruent_premise(&self) -> Option<&Proof> {
        let at = self.rule?.role.premise()?;
        if self.lengths.is_empty() { self.premises.get(at) } else { self.premises_of(at).0.first() }
    }

    /// A leaf that an enclosing rule has to discharge.
    pub fn assumption(judgment: JudgmentId, args: Args) -> Self {
        Inference { judgment, args, ..Inference::default() }
    }
}

impl Proof {
    /// A stand-in for the empty path at a term, which assumes nothing.
    pub(super) fn standing_still(term: &Node) -> Proof {
        let args = [term.clone(), term.clone()].into();
        let mut proof = Proof::new(Inference::assumption(term.sort().unwrap_or_default(), args));
        Arc::get_mut(&mut proof.0).expect("a new derivation is not shared").assumed = 0;
        proof
    }

    pub(super) fn new(last: Inference) -> Proof {
        let Inference { judgment, rule, ref metas, ref premises, ref args, .. } = last;
        let mut summary = Summary::default();
        let (mut hash, mut size, mut assumed) = (u64::from(judgment), 1u64, 0);
        args.iter().for_each(|arg| summary.add(arg.summary(), 0));
        if let Some(rule) = rule {
            hash = mix(hash, rule.id.into());
            for (meta, value) in rule.metas.iter().zip(metas) {
                summary.add(value.summary(), meta.deps.len() as u32);
                hash = mix(hash, value.0.hash.into());
            }
            for (hypothesis, premise) in rule.parts(&last.lengths).zip(premises) {
                summary.add(premise.0.summary, hypothesis.depth());
                assumed = assumed.max(premise.0.assumed.saturating_sub(hypothesis.depth()));
                hash = mix(hash, premise.0.hash);
                size = size.saturating_add(premise.0.size);
            }
        } else {
            assumed = summary.loose;
            hash = args.iter().fold(hash, |hash, arg| mix(hash, arg.0.hash.into()));
        }
        let fired = last.congruent_premise().map_or(rule, Proof::fired);
        let note = (assumed > 0 && size >= Note::LEAST_SIZE).then(Note::new);
        Proof(Arc::new(Derivation { last, fired, summary, assumed, note, hash, size }))
    }

    pub fn last(&self) -> &Inference {
        &self.0.last
    }

    pub fn judgment(&self) -> JudgmentId {
        self.0.last.judgment
    }

    /// The last rule. An assumption has none.
    pub fn rule(&self) -> Option<&'static Rule> {
        self.0.last.rule
    }

    pub fn rule_name(&self) -> &'static str {
        self.0.last.rule.map_or("assumption", |rule| rule.name)
    }

    /// The values of the rule's metavariables, each under its `deps`.
    pub fn metas(&self) -> &[Node] {
        &self.0.last.metas
    }

    /// The names of some of the rule's binders.
    pub fn hints(&self, binders: &[BinderId]) -> Hints {
        match binders {
            [binder] => self.0.last.hints.slice(usize::from(*binder), 1),
            _ => binders.iter().map(|b| self.0.last.hints.get(usize::from(*b)).cloned()).collect(),
        }
    }

    /// The names of all the rule's binders.
    pub fn all_hints(&self) -> &Hints {
        &self.0.last.hints
    }

    pub fn premises(&self) -> &[Proof] {
        &self.0.last.premises
    }

    /// Each premise, with the part of the rule that it proves.
    pub fn children(&self) -> impl Iterator<Item = (&Proof, &'static Hypothesis)> {
        self.0
            .last
            .premises
            .iter()
            .zip(self.rule().into_iter().flat_map(|rule| rule.parts(&self.0.last.lengths)))
    }

    /// The conclusion, one term per position of the judgment.
    pub fn args(&self) -> &[Node] {
        &self.0.last.args
    }

    /// The source of a step.
    pub fn source(&self) -> &Node {
        &self.0.last.args[0]
    }

    /// The target of a step.
    pub fn target(&self) -> &Node {
        &self.0.last.args[1]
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
        self.0.last.congruent_premise()
    }

    /// Whether an assumption may be about a variable outside the `depth` innermost.
    pub fn may_assume_beyond(&self, depth: u32) -> bool {
        self.0.assumed > depth
    }

    pub(super) fn note(&self) -> Option<&Note> {
        self.0.note.as_ref()
    }

    /// Rewrites derivations, and keeps what they share shared.
    pub fn rewrite_all(proofs: &[Proof], rewriter: &mut Rewriter<'_>) -> Vec<Proof> {
        let known = &mut FxHashMap::default();
        proofs.iter().map(|proof| proof.rewrite_at(rewriter, 0, known)).collect()
    }

    fn rewrite_at(
        &self,
        rewriter: &mut Rewriter<'_>,
        depth: u32,
        known: &mut FxHashMap<(usize, u32), Proof>,
    ) -> Proof {
        if !rewriter.touches(self.0.summary, depth) {
            return self.clone();
        }
        if let Some(known) = known.get(&(self.address(), depth)) {
            return known.clone();
        }
        let result = deep(|| {
            let premises = (self.children())
                .map(|(premise, part)| premise.rewrite_at(rewriter, depth + part.depth(), known))
                .collect();
            let metas = (self.rule().iter().flat_map(|rule| rule.metas).zip(self.metas()))
                .map(|(meta, value)| rewriter.term(value, depth + meta.deps.len() as u32))
                .collect();
            let args = self.args().iter().map(|arg| rewriter.term(arg, depth)).collect();
            Proof::new(Inference { metas, premises, args, ..self.last().clone() })
        });
        if self.is_shared() {
            known.insert((self.address(), depth), result.clone());
        }
        result
    }
}

impl Syntactic for Proof {
    fn summary(&self) -> Summary {
        self.0.summary
    }

    fn rewrite(&self, rewriter: &mut Rewriter<'_>) -> Self {
        self.rewrite_at(rewriter, 0, &mut FxHashMap::default())
    }
}

impl Drop for Derivation {
    /// Frees deep derivations in a loop.
    fn drop(&mut self) {
        if self.size > 32 {
            let mut todo: SmallVec<[Proof; 4]> = self.last.premises.drain(..).collect();
            while let Some(proof) = todo.pop() {
                if let Some(mut derivation) = Arc::into_inner(proof.0) {
                    todo.extend(derivation.last.premises.drain(..));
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
            let key = |p: &Proof| (p.0.hash, p.0.last.judgment, p.0.last.rule.map(|rule| rule.id));
            if key(a) != key(b) {
                return false;
            }
            match a.0.last.rule {
                Some(_) => terms.extend(a.metas().iter().zip(b.metas())),
                None => terms.extend(a.args().iter().zip(b.args())),
            }
            todo.extend(a.premises().iter().zip(b.premises()));
        }
        // The levels of a derivation share their subterms, so they are compared in one walk.
        all_same(terms.into())
    }
}

impl Eq for Proof {}

impl Hash for Proof {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}
