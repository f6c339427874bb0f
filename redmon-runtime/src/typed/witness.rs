//! Derivations as values that prove themselves.

use super::scope::{SameScope, check_leaving};
use super::substitution::{handle_traits, replace_each, scoped_methods};
use crate::checker::Proof;
use crate::terms::{Hints, Syntactic};
use crate::text::Tree;
use crate::typed::model::{Arguments, Carriers};
use crate::{
    Judgment, Name, Reduction, RuleError, Scope, Signature, Sort, Term, Top, Unconditional,
    Variable,
};
use std::{fmt, marker::PhantomData};

/// A derivation of the judgment `J`, about terms with free variables in `X` under the binders `S`.
///
/// A generated module names it once per judgment: `lambda::TermStep` for the `~>` of `Term`, and
/// `OfProof` for a judgment `of`. It has a checked constructor per rule in `rules`, so one that does
/// not follow from its premises cannot be built. It clones in constant time. Two are `==` when they
/// use the same rules on α-equivalent terms.
///
/// Substitution commutes with its ends. `Display` writes the tree, conclusion first.
pub struct Witness<J, X = Name, S = Top> {
    pub(super) raw: Proof,
    pub(super) names: Hints,
    marker: PhantomData<fn(J, X, S)>,
}

handle_traits!(Witness, Proof);

/// The signature that generated the term types of a judgment.
pub(super) type Owner<J> = <<J as Judgment>::Sig as Signature>::Owner;

impl<J, X, S> Witness<J, X, S> {
    /// Trusts that the derivation has this judgment, these variables and this scope.
    #[doc(hidden)]
    pub fn from_proof(proof: Proof) -> Self {
        Witness::wrap(proof, Hints::default())
    }

    #[doc(hidden)]
    pub fn proof(&self) -> &Proof {
        &self.raw
    }
}

impl<J: Judgment, X: Variable, S: Scope> Witness<J, X, S> {
    /// The last rule with its metavariables and premises, to `match` on.
    pub fn view(&self) -> J::View<X, S> {
        J::view(self)
    }

    /// The name of the last rule, or `"assumption"`.
    pub fn rule(&self) -> &'static str {
        self.raw.rule_name()
    }

    /// What it concludes: a tuple with a term or a value for each position of the judgment.
    pub fn arguments(&self) -> <J::Arguments as Carriers>::At<X, S> {
        J::Arguments::from_nodes(&mut self.raw.args().iter())
    }

    /// What it concludes at the `out` positions, as a tuple.
    pub fn outputs(&self) -> <J::Outputs as Carriers>::At<X, S> {
        let judgment = J::Sig::theory().spec.judgment(J::ID);
        J::Outputs::from_nodes(&mut judgment.outputs(self.raw.args()))
    }

    /// The number of rule applications, or `u64::MAX` if there are more. Constant time.
    pub fn size(&self) -> u64 {
        self.raw.size()
    }

    /// Puts a term for the variable of the innermost binder.
    #[track_caller]
    pub fn instantiate<V, Outer>(&self, term: &Term<V, X, Outer>) -> Witness<J, X, Outer>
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
    ) -> Result<Witness<J, X, Outer>, RuleError>
    where
        V: Sort<Sig = Owner<J>>,
        Outer: Scope<Under<Term<V>>: SameScope<S>>,
    {
        J::Sig::theory().check(|checker| checker.unassumed(&self.raw))?;
        Ok(self.instantiate_raw(term))
    }

    scoped_methods!(Witness<J>, Owner<J>);
}

impl<J: Reduction, X: Variable, S: Scope> Witness<J, X, S> {
    /// The term that the step starts from.
    pub fn source(&self) -> Term<J::Sort, X, S> {
        Term::from_node(self.raw.source().clone())
    }

    /// The term that the step leads to.
    pub fn target(&self) -> Term<J::Sort, X, S> {
        Term::from_node(self.raw.target().clone())
    }

    /// The name of the rule that fired, below all congruence rules.
    pub fn redex_rule(&self) -> &'static str {
        self.raw.fired_name()
    }
}

impl<J: Judgment, X, S> fmt::Display for Witness<J, X, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Tree::new(J::Sig::theory().grammar(), &self.raw).fmt(f)
    }
}

impl<J: Judgment, X, S> fmt::Debug for Witness<J, X, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}
