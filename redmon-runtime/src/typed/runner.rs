//! The typed face of running and searching.

use super::{Graph, ambient};
use crate::engines::search::Search;
use crate::run::{Explorer, Tracer, normalize};
use crate::terms::{Args, Node};
use crate::{
    Arguments, Carriers, Class, Explanation, HasSort, Judgment, LimitError, Limits, Name, Path,
    Reduction, Scope, Signature, Sort, Strategy, Term, Top, Variable, Witness,
};
use std::{any::TypeId, fmt, iter::FusedIterator, marker::PhantomData};

/// Runs the terms of a signature with a chosen strategy and limits.
///
/// [`Signature::runner`] makes one. Each method has a twin on [`Signature`] that uses the defaults.
pub struct Runner<G> {
    strategy: Strategy,
    limits: Limits,
    marker: PhantomData<fn(G)>,
}

/// A normal form, and how many steps led to it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Normal<T> {
    /// The term that has no step.
    pub term: T,
    /// The number of steps taken.
    pub steps: u64,
}

impl<G: Signature> Runner<G> {
    /// Sets which step of a term comes first.
    #[must_use]
    pub fn strategy(self, strategy: Strategy) -> Self {
        Runner { strategy, ..self }
    }

    /// Sets the limits of each run.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Runner { limits, ..self }
    }

    fn start<K: Sort, X: Variable, S: Scope>(term: &Term<K, X, S>) -> &Node {
        ambient::note(G::theory(), K::ID, std::slice::from_ref(term.node()), true);
        term.node()
    }

    /// Takes the first step until there is none.
    pub fn normalize<K: Sort, X: Variable, S: Scope>(
        &self,
        term: &Term<K, X, S>,
    ) -> Result<Normal<Term<K, X, S>>, LimitError>
    where
        G: HasSort<K>,
    {
        let (node, steps) =
            normalize(G::theory(), Self::start(term), self.strategy, &self.limits.over::<X>())?;
        Ok(Normal { term: Term::from_node(node), steps })
    }

    /// Every step of a term, by rule in the order of the strategy, premises depth first.
    pub fn steps<K: Sort, X: Variable, S: Scope>(
        &self,
        term: &Term<K, X, S>,
    ) -> Steps<G::Step, X, S>
    where
        G: HasSort<K>,
    {
        let steps = Derivations::new(Args::from_elem(term.node().clone(), 1));
        Derivations { strategy: self.strategy, ..steps }.limits(self.limits.clone())
    }

    /// The steps that [`Runner::normalize`] takes, one witness at a time.
    pub fn trace<K: Sort, X: Variable, S: Scope>(
        &self,
        term: &Term<K, X, S>,
    ) -> Trace<G::Step, X, S>
    where
        G: HasSort<K>,
    {
        let tracer =
            Tracer::new(G::theory(), Self::start(term), self.strategy, &self.limits.over::<X>());
        Trace { tracer, marker: PhantomData }
    }

    /// The whole [`Runner::trace`], as a path from the term to its normal form.
    pub fn path<K: Sort, X: Variable, S: Scope>(
        &self,
        term: &Term<K, X, S>,
    ) -> Result<Path<G::Step, X, S>, LimitError>
    where
        G: HasSort<K>,
    {
        // The steps are all kept, so together they are held to the size limit. A run that
        // `normalize` refuses is refused first, before it fills memory.
        if G::theory().program(self.strategy, K::ID).is_some_and(|it| it.slow.is_empty()) {
            self.limits.check_size(self.normalize(term)?.steps)?;
        }
        let (mut steps, mut size) = (Vec::new(), 0);
        for step in self.trace(term).tracer {
            let step = step?;
            size += step.size();
            self.limits.check_size(size)?;
            steps.push(step);
        }
        Ok(Path::from_parts(term.node().clone(), steps))
    }

    /// A shortest path between two terms. `None` means that there surely is none.
    pub fn find_path<K: Sort, X: Variable, S: Scope>(
        &self,
        from: &Term<K, X, S>,
        to: &Term<K, X, S>,
    ) -> Result<Option<Path<G::Step, X, S>>, LimitError>
    where
        G: HasSort<K>,
    {
        let explorer =
            Explorer::new(G::theory(), Self::start(from), self.strategy, &self.limits.over::<X>())?;
        Ok(explorer.find(to.node())?.map(|steps| Path::from_parts(from.node().clone(), steps)))
    }

    /// The reduction graph of a term. A limit cuts it short, and [`Graph::limit`] then says which.
    pub fn graph<K: Sort, X: Variable, S: Scope>(
        &self,
        term: &Term<K, X, S>,
    ) -> Result<Graph<G::Step, X, S>, LimitError>
    where
        G: HasSort<K>,
    {
        let explorer =
            Explorer::new(G::theory(), Self::start(term), self.strategy, &self.limits.over::<X>())?;
        explorer.explore().map(Graph::new)
    }

    /// Whether two terms are equal modulo α and the equations.
    pub fn equal<K: Sort, X: Variable, S: Scope>(
        &self,
        left: &Term<K, X, S>,
        right: &Term<K, X, S>,
    ) -> Result<bool, LimitError>
    where
        G: HasSort<K>,
    {
        G::theory().equal(left.node(), right.node(), &self.limits)
    }

    /// The class of a term modulo α and the equations.
    pub fn class<K: Sort, X: Variable, S: Scope>(
        &self,
        term: &Term<K, X, S>,
    ) -> Result<Class<K, X, S>, LimitError>
    where
        G: HasSort<K>,
    {
        // The owner of the terms picks the canonical one, so that extensions agree on it.
        let canonical = G::Owner::theory().canonical(term.node(), &self.limits)?;
        Ok(Class { term: Term::from_node(canonical), marker: PhantomData })
    }
}

impl<G> Default for Runner<G> {
    fn default() -> Self {
        Runner { strategy: Strategy::default(), limits: ambient::limits(), marker: PhantomData }
    }
}

derive_unbounded!(Runner<G> { strategy, limits });

impl<G> fmt::Debug for Runner<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Runner")
            .field("strategy", &self.strategy)
            .field("limits", &self.limits)
            .finish()
    }
}

/// The derivations of a judgment with given inputs, found one at a time in rule order.
///
/// It ends after the first error.
#[must_use = "nothing is searched until this is iterated"]
pub struct Derivations<J, X = Name, S = Top> {
    inputs: Args,
    outputs: Vec<Option<Node>>,
    strategy: Strategy,
    limits: Limits,
    search: Option<Box<Search>>,
    marker: PhantomData<fn(J, X, S)>,
}

/// The steps of a term: the derivations of its `~>`.
pub type Steps<J, X = Name, S = Top> = Derivations<J, X, S>;

impl<J: Judgment, X: Variable, S: Scope> Derivations<J, X, S> {
    #[doc(hidden)]
    pub fn new(inputs: Args) -> Self {
        let ((outputs, strategy), limits) = (Default::default(), ambient::limits());
        Derivations { inputs, outputs, strategy, limits, search: None, marker: PhantomData }
    }

    /// Starts over with other limits.
    pub fn limits(self, limits: Limits) -> Self {
        Derivations { limits, search: None, ..self }
    }

    /// Starts over, on only the derivations with these outputs, given as a tuple. They take part in
    /// what search guesses, so `λx. x` has a derivation with the output `int → int`.
    pub fn with_outputs(self, outputs: <J::Outputs as Carriers>::At<X, S>) -> Self {
        let outputs = J::Outputs::into_nodes::<X, S>(outputs).into_iter().map(Some).collect();
        Derivations { outputs, search: None, ..self }
    }

    /// The first derivation, if there is one.
    pub fn first(mut self) -> Result<Option<Witness<J, X, S>>, LimitError> {
        self.next().transpose()
    }

    /// Whether there is a derivation.
    pub fn holds(self) -> Result<bool, LimitError> {
        Ok(self.first()?.is_some())
    }

    /// Why there is no derivation, or `None` if there is one.
    pub fn why_not(self) -> Result<Option<Explanation>, LimitError> {
        Search::new(J::Sig::theory(), self.strategy, &self.limits.over::<X>()).explain_with(
            J::ID,
            self.inputs,
            &self.outputs,
        )
    }
}

impl<J: Judgment, X: Variable, S: Scope> Iterator for Derivations<J, X, S> {
    type Item = Result<Witness<J, X, S>, LimitError>;

    fn next(&mut self) -> Option<Self::Item> {
        let search = self.search.get_or_insert_with(|| {
            let mut search = Search::new(J::Sig::theory(), self.strategy, &self.limits.over::<X>());
            ambient::note(J::Sig::theory(), J::ID, &self.inputs, false);
            search.start(J::ID, self.inputs.clone());
            search.require(self.outputs.iter().cloned());
            Box::new(search)
        });
        Some(search.next()?.map(Witness::from_proof))
    }
}

impl<J: Judgment, X: Variable, S: Scope> FusedIterator for Derivations<J, X, S> {}

impl<J, X, S> fmt::Debug for Derivations<J, X, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Derivations").field("inputs", &self.inputs).finish_non_exhaustive()
    }
}

/// The steps from a term to its normal form, each found when it is asked for.
///
/// It ends after the first error.
#[must_use = "no step is taken until this is iterated"]
pub struct Trace<J, X = Name, S = Top> {
    tracer: Tracer,
    marker: PhantomData<fn(J, X, S)>,
}

impl<J: Reduction, X: Variable, S: Scope> Iterator for Trace<J, X, S> {
    type Item = Result<Witness<J, X, S>, LimitError>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.tracer.next()?.map(Witness::from_proof))
    }
}

impl<J: Reduction, X: Variable, S: Scope> FusedIterator for Trace<J, X, S> {}

impl<J, X, S> fmt::Debug for Trace<J, X, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trace").finish_non_exhaustive()
    }
}

impl Limits {
    /// For a run on terms whose free variables have this type.
    fn over<X: Variable>(&self) -> Limits {
        Limits { has_names: TypeId::of::<X>() == TypeId::of::<Name>(), ..self.clone() }
    }
}
