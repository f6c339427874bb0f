//! Sequences of steps.

use super::scope::{SameScope, check_leaving};
use super::substitution::{handle_traits, replace_each, scoped_methods};
use super::witness::Owner;
use crate::checker::Proof;
use crate::run::{Explorer, Tracer};
use crate::terms::{Hints, Node, Rewriter, Summary, Syntactic};
use crate::text::{Scoped, Shown};
use crate::{
    Name, Reduction, RuleError, Scope, Signature, Sort, Strategy, Term, Top, Unconditional,
    Variable, Witness,
};
use std::{fmt, marker::PhantomData, sync::Arc};

/// Zero or more steps, each starting where the one before ends: the paper's R*.
///
/// A generated module names it once per sort, as `lambda::TermPath`. Its module `paths` has the
/// rules' actions on paths, which lift a whole path through a congruence rule.
pub struct Path<J, X = Name, S = Top> {
    pub(super) raw: Chain,
    pub(super) names: Hints,
    marker: PhantomData<fn(J, X, S)>,
}

handle_traits!(Path, Chain);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Chain {
    pub start: Node,
    pub steps: Arc<Vec<Proof>>,
}

impl Syntactic for Chain {
    fn summary(&self) -> Summary {
        let mut summary = self.start.summary();
        self.steps.iter().for_each(|step| summary.add(step.summary(), 0));
        summary
    }

    fn rewrite(&self, rewriter: &mut Rewriter<'_>) -> Self {
        let steps = Arc::new(Proof::rewrite_all(&self.steps, rewriter));
        Chain { start: self.start.rewrite(rewriter), steps }
    }
}

impl<J, X, S> Path<J, X, S> {
    /// Trusts that the steps compose from `start`, and have this judgment and this scope.
    #[doc(hidden)]
    pub fn from_parts(start: Node, steps: Vec<Proof>) -> Self {
        Path::wrap(Chain { start, steps: Arc::new(steps) }, Hints::default())
    }

    #[doc(hidden)]
    pub fn parts(&self) -> (&Node, &[Proof]) {
        (&self.raw.start, &self.raw.steps)
    }

    /// The number of steps.
    pub fn len(&self) -> usize {
        self.raw.steps.len()
    }

    /// Whether it has no step.
    pub fn is_empty(&self) -> bool {
        self.raw.steps.is_empty()
    }

    fn end(&self) -> &Node {
        self.raw.steps.last().map_or(&self.raw.start, Proof::target)
    }
}

impl<J: Reduction, X: Variable, S: Scope> Path<J, X, S> {
    /// The path with no step, from a term to itself.
    pub fn identity(term: Term<J::Sort, X, S>) -> Self {
        Path::from_parts(term.raw, Vec::new()).with_hints(term.names)
    }

    /// A path from one term to another, for an action that only knows where it has to go.
    ///
    /// It is the start of the run from `from`, if that comes to `to` within 100 steps, and otherwise a
    /// shortest one. The search has the default limits.
    pub fn between(
        from: &Term<J::Sort, X, S>,
        to: &Term<J::Sort, X, S>,
    ) -> Result<Self, RuleError> {
        let (theory, limits, from, to) =
            (J::Sig::theory(), super::ambient::limits(), from.node(), to.node());
        let mut run =
            Tracer::new(theory, from, Strategy::First, &limits).map_while(Result::ok).take(100);
        let mut steps = Vec::new();
        while !theory.equal(steps.last().map_or(from, Proof::target), to, &limits)? {
            let Some(step) = run.next() else {
                let show = |term| Scoped::new(theory.grammar()).term(term);
                let found = Explorer::new(theory, from, Strategy::First, &limits)?.find(to)?;
                steps =
                    found.ok_or_else(|| RuleError::NoPath { from: show(from), to: show(to) })?;
                break;
            };
            steps.push(step);
        }
        Ok(Path::from_parts(from.clone(), steps))
    }

    /// This path followed by a step or a path that starts at its target, modulo the equations.
    pub fn then(mut self, next: impl Into<Self>) -> Result<Self, RuleError> {
        let next: Self = next.into();
        J::Sig::theory().check(|checker| checker.join(self.end(), &next.raw.start))?;
        Arc::make_mut(&mut self.raw.steps).extend_from_slice(&next.raw.steps);
        Ok(self)
    }

    /// The term that it starts from.
    pub fn source(&self) -> Term<J::Sort, X, S> {
        Term::from_node(self.raw.start.clone())
    }

    /// The term that it ends at.
    pub fn target(&self) -> Term<J::Sort, X, S> {
        Term::from_node(self.end().clone())
    }

    /// The steps, in order.
    pub fn steps(&self) -> impl DoubleEndedIterator<Item = Witness<J, X, S>> + ExactSizeIterator {
        self.raw.steps.iter().cloned().map(Witness::from_proof)
    }

    /// The source, and then the target of each step.
    pub fn terms(&self) -> impl DoubleEndedIterator<Item = Term<J::Sort, X, S>> {
        std::iter::once(self.source()).chain(self.steps().map(|step| step.target()))
    }

    /// Puts a term for the variable of the innermost binder.
    #[track_caller]
    pub fn instantiate<V, Outer>(&self, term: &Term<V, X, Outer>) -> Path<J, X, Outer>
    where
        J: Unconditional,
        V: Sort<Sig = Owner<J>>,
        Outer: Scope<Under<Term<V>>: SameScope<S>>,
    {
        self.instantiate_raw(term)
    }

    /// As [`instantiate`](Self::instantiate), unless something is assumed about that variable.
    #[track_caller]
    pub fn try_instantiate<V, Outer>(
        &self,
        term: &Term<V, X, Outer>,
    ) -> Result<Path<J, X, Outer>, RuleError>
    where
        V: Sort<Sig = Owner<J>>,
        Outer: Scope<Under<Term<V>>: SameScope<S>>,
    {
        let mut steps = self.raw.steps.iter();
        J::Sig::theory().check(|checker| steps.try_for_each(|step| checker.unassumed(step)))?;
        Ok(self.instantiate_raw(term))
    }

    scoped_methods!(Path<J>, Owner<J>);
}

impl<J: Reduction, X: Variable, S: Scope> From<Witness<J, X, S>> for Path<J, X, S> {
    fn from(step: Witness<J, X, S>) -> Self {
        Path::from_parts(step.raw.source().clone(), vec![step.raw]).with_hints(step.names)
    }
}

impl<J, X, S> IntoIterator for &Path<J, X, S> {
    type Item = Witness<J, X, S>;
    type IntoIter = std::vec::IntoIter<Witness<J, X, S>>;

    fn into_iter(self) -> Self::IntoIter {
        self.raw.steps.iter().cloned().map(Witness::from_proof).collect::<Vec<_>>().into_iter()
    }
}

impl<J: Reduction, X, S> fmt::Display for Path<J, X, S> {
    /// Writes a term per line, each step with the rule that fired.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let grammar = J::Sig::theory().grammar();
        f.write_str("   ")?;
        Shown::new(grammar, &self.raw.start).fmt(f)?;
        self.raw.steps.iter().try_for_each(|step| {
            f.write_str("\n~> ")?;
            Shown::new(grammar, step.target()).fmt(f)?;
            write!(f, "    [{}]", step.fired_name())
        })
    }
}

impl<J: Reduction, X, S> fmt::Debug for Path<J, X, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self:.1000}")
    }
}
