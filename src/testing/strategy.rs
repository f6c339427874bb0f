//! The generators, as `proptest` strategies.

use super::case::{Case, Domain, Miss, Source};
use super::generate::{Lessons, Mix, Random, Sampler};
use super::shrink::Shrinker;
use crate::{
    Carriers, Judgment, Limits, Name, Signature, Sort, Substitution, Term, TermType, Top, Witness,
};
use proptest::prelude::Rng;
use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use redmon_runtime::untyped::Shape;
use std::sync::{Arc, Mutex, PoisonError};
use std::{collections::BTreeMap, fmt, ptr, rc::Rc};

/// The witness type of a judgment, with its default parameters, such as `stlc::OfProof`.
pub trait WitnessType {
    /// Its judgment.
    type Judgment: Judgment;
}

impl<J: Judgment> WitnessType for Witness<J> {
    type Judgment = J;
}

/// A tuple with a term or a value for each position of a judgment: `(Term, Type)` for `OfProof`.
pub type ArgumentsOf<W> =
    <<<W as WitnessType>::Judgment as Judgment>::Arguments as Carriers>::At<Name, Top>;

/// Random values of type `T` that shrink: a `proptest` strategy.
#[must_use = "a generator does nothing until a test draws from it"]
pub struct Generator<T> {
    pub(super) source: Source,
    pub(super) typed: fn(&Case) -> T,
}

/// Well-scoped terms of a sort, as in `terms::<lambda::Term>()`.
pub fn terms<T: TermType>() -> Generator<Term<T::Sort>> {
    let source = Source::new(<T::Sort as Sort>::Sig::theory(), Domain::Terms(T::Sort::ID));
    Generator { source, typed: |case| Term::from_node(case.term().clone()) }
}

/// Terms of which a judgment holds: `satisfying::<stlc::OfProof>()` gives programs with their types.
///
/// They come from the rules, from random terms and from each other. Search confirms each, also while
/// shrinking.
pub fn satisfying<W: WitnessType>() -> Generator<ArgumentsOf<W>> {
    let source = source_of::<W>(Domain::Claims(W::Judgment::ID));
    let typed = |case: &Case| Witness::<W::Judgment>::from_proof(case.proof().clone()).arguments();
    Generator { source, typed }
}

/// Derivations of a judgment, as in `witnesses::<lambda::TermStep>()`. They use `#[manual]` rules too.
pub fn witnesses<W: WitnessType>() -> Generator<Witness<W::Judgment>> {
    let source = source_of::<W>(Domain::Witnesses(W::Judgment::ID));
    Generator { source, typed: |case| Witness::from_proof(case.proof().clone()) }
}

/// Substitutions of open terms for the free variables that [`Generator::open`] uses, of all sorts.
pub fn substitutions<G: Signature>() -> Generator<Substitution<G::Owner>> {
    let source = Source::new(G::theory(), Domain::Substitutions);
    let typed = |case: &Case| {
        let mut substitution = Substitution::new();
        for (variable, term) in &case.substitution {
            if let Shape::Free(name, sort) = variable.shape() {
                substitution.insert_node(name.get::<Name>().clone(), sort, term.clone());
            }
        }
        substitution
    };
    Generator { source: Source { open: true, substitutes: true, ..source }, typed }
}

fn source_of<W: WitnessType>(domain: Domain) -> Source {
    Source::new(<W::Judgment as Judgment>::Sig::theory(), domain)
}

impl<T> Generator<T> {
    /// Sets the size to aim at, 30 by default. Each value aims at a random size up to it.
    ///
    /// One of [`terms`] has at most that many nodes, unless all terms have more. Values built from
    /// rules come only near it. A [check](super::check) goes beyond the default, but not beyond this.
    pub fn size(mut self, size: u64) -> Self {
        self.source = self.source.sized(size);
        self
    }

    /// Allows three free variables of each sort: `a`, `b` and `c` for the first, and so on.
    pub fn open(mut self) -> Self {
        self.source.open = true;
        self
    }

    /// Sets the limits of each search that confirms a value.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.source.limits = limits;
        self
    }
}

impl<T> Clone for Generator<T> {
    fn clone(&self) -> Self {
        Generator { source: self.source.clone(), typed: self.typed }
    }
}

impl<T> fmt::Debug for Generator<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Source { size, open, .. } = &self.source;
        f.debug_struct("Generator").field("size", size).field("open", open).finish_non_exhaustive()
    }
}

impl<T: fmt::Debug> Strategy for Generator<T> {
    type Tree = Shrinking<T>;
    type Value = T;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let mut random = Random::new(runner.rng().next_u64());
        let sampler = Rc::new(Sampler::new(self.source.clone().sized(self.source.size)));
        let (lessons, mut cause) = (lessons(&sampler), self.source.why_empty());
        for _ in 0..2 * Sampler::PATIENCE {
            let drawn = match &lessons {
                Some(lessons) => lessons.draw(&sampler, &mut random),
                None => sampler.draw(&mut random),
            };
            match drawn {
                Ok(case) => {
                    let shrinker = Shrinker::new(sampler, case, random.word());
                    return Ok(Shrinking { shrinker, proposal: None, typed: self.typed });
                }
                Err(Miss::Limit(claim, _, limit)) => cause = format!("on `{claim}`, {limit}"),
                Err(Miss::Panic(claim, _, message)) => {
                    return Err(format!("on `{claim}`, a rule panics: {message}").into());
                }
                Err(Miss::NotFound) => {}
            }
        }
        Err(format!("nothing could be generated: {cause}").into())
    }
}

/// What a fixed rehearsal teaches about some claims. `proptest` replays each value from its seed alone,
/// so no value may learn from those before it.
fn lessons(sampler: &Rc<Sampler>) -> Option<Arc<Lessons>> {
    const CASES: u64 = 150;
    type Key = (usize, u16, u64, bool, String);
    static KNOWN: Mutex<BTreeMap<Key, Arc<Lessons>>> = Mutex::new(BTreeMap::new());
    let Source { theory, domain: Domain::Claims(id), size, open, ref limits, .. } = sampler.source
    else {
        return None;
    };
    let key = (ptr::from_ref(theory).addr(), id, size, open, format!("{limits:?}"));
    let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    let earlier = known().get(&key).cloned();
    earlier.or_else(|| {
        let new = Arc::new(Mix::rehearse(sampler.clone(), CASES));
        Some(known().entry(key).or_insert(new).clone())
    })
}

/// A value of a [`Generator`] on its way to a smaller one: a `proptest` value tree.
pub struct Shrinking<T> {
    shrinker: Shrinker,
    /// The case under test, while that is not the best one known to fail.
    proposal: Option<Case>,
    typed: fn(&Case) -> T,
}

impl<T: fmt::Debug> ValueTree for Shrinking<T> {
    type Value = T;

    fn current(&self) -> T {
        (self.typed)(self.proposal.as_ref().unwrap_or(&self.shrinker.best))
    }

    fn simplify(&mut self) -> bool {
        if let Some(failing) = self.proposal.take() {
            self.shrinker.accept(failing);
        }
        self.proposal = self.shrinker.propose();
        self.proposal.is_some()
    }

    fn complicate(&mut self) -> bool {
        // Going back to the best case is a change too. It lets the rest of a tuple shrink.
        let changes = self.proposal.is_some();
        if changes {
            self.proposal = self.shrinker.propose();
        }
        changes
    }
}

impl<T> fmt::Debug for Shrinking<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shrinking").finish_non_exhaustive()
    }
}
