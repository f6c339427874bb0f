//! Well-scoped terms.

use super::scope::{SameScope, check_leaving};
use super::substitution::{handle_traits, replace_each, scoped_methods};
use crate::terms::{Free, Hints, Node, Shape, Syntactic};
use crate::text::{self, Shown};
use crate::{Binder, Bound, Name, ParseError, Scope, Signature, Sort, Top, Var, Variable};
use std::{fmt, marker::PhantomData, str::FromStr};

/// A term of sort `K`, with free variables in `X`, under the binders `S`.
///
/// A generated module names it once per sort, as `lambda::Term<X, S>`, and has a constructor per
/// operation. It is a shared handle that clones in constant time. `==` and `Hash` are
/// α-equivalence.
///
/// `Display` writes notation, and `{:#}` plain syntax. A precision, as in `{:.50}`, elides all but
/// that many nodes; a term of over 100 million nodes is always elided.
pub struct Term<K, X = Name, S = Top> {
    pub(super) raw: Node,
    pub(super) names: Hints,
    marker: PhantomData<fn(K, X, S)>,
}

handle_traits!(Term, Node);

/// The term type of a sort, with its default parameters, such as `lambda::Term`.
pub trait TermType: Binder {
    /// Its sort.
    type Sort: Sort;
}

impl<K: Sort> TermType for Term<K> {
    type Sort = K;
}

impl<K, X, S> Term<K, X, S> {
    /// Trusts that the node has this sort, these variables and this scope.
    #[doc(hidden)]
    pub fn from_node(node: Node) -> Self {
        Term::wrap(node, Hints::default())
    }

    #[doc(hidden)]
    pub fn node(&self) -> &Node {
        &self.raw
    }
}

impl<K: Sort, X: Variable, S: Scope> Term<K, X, S> {
    /// A free variable: the monad's unit.
    pub fn var(variable: impl Into<X>) -> Self {
        Term::from_node(Node::free(Free::new(variable.into()), K::ID))
    }

    /// The variable of a new binder around scope `S`: the paper's ∗.
    pub fn fresh() -> Term<K, X, S::Under<Term<K>>> {
        Term::from_node(Node::bound(0, K::ID))
    }

    /// The outermost operation with its arguments, or the variable, to `match` on.
    pub fn view(&self) -> K::View<X, S> {
        K::view(self)
    }

    /// The variable, if the term is one.
    pub fn as_var(&self) -> Option<Var<Term<K>, X, S>> {
        match self.raw.shape() {
            Shape::Bound(index, _) => Some(Var::Bound(Bound::new(index, self.raw.member()))),
            Shape::Free(variable, _) => Some(Var::Free(variable.get::<X>().clone())),
            _ => None,
        }
    }

    /// The number of operations and variables, or `u64::MAX` if there are more. Constant time.
    pub fn size(&self) -> u64 {
        self.raw.size()
    }

    /// The free variables of all sorts, each once, in order of first occurrence.
    pub fn free_variables(&self) -> Vec<X> {
        let mut seen = rustc_hash::FxHashSet::default();
        let variables =
            self.raw.free_variables().into_iter().filter_map(|node| match node.shape() {
                Shape::Free(variable, _) => Some(variable.get::<X>().clone()),
                _ => None,
            });
        variables.filter(|variable| seen.insert(variable.clone())).collect()
    }

    /// Whether it has no free variable and mentions no binder of its scope. Constant time.
    pub fn is_closed(&self) -> bool {
        !self.raw.summary().has_free && self.raw.loose() == 0
    }

    /// The name that the innermost binder of the scope had, if this is a field of a view.
    pub fn binder_name(&self) -> Option<&Name> {
        self.names.get(self.names.count().checked_sub(1)?)
    }

    /// Puts a term for the variable of the innermost binder: the paper's `t{∗ := u}`.
    ///
    /// Laws: `t.weaken().instantiate(u) == t` and `fresh().instantiate(u) == u`.
    #[track_caller]
    pub fn instantiate<V, Outer>(&self, term: &Term<V, X, Outer>) -> Term<K, X, Outer>
    where
        V: Sort<Sig = K::Sig>,
        Outer: Scope<Under<Term<V>>: SameScope<S>>,
    {
        self.instantiate_raw(term)
    }

    scoped_methods!(Term<K>, K::Sig);
}

impl<K: Sort, X: Variable, S: Scope> From<Var<Term<K>, X, S>> for Term<K, X, S> {
    fn from(variable: Var<Term<K>, X, S>) -> Self {
        match variable {
            Var::Free(variable) => Term::var(variable),
            Var::Bound(bound) => {
                Term::from_node(Node::variable(bound.index() as u32, K::ID, bound.member()))
            }
        }
    }
}

impl<K: Sort> FromStr for Term<K> {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        text::parse(K::Sig::theory().grammar(), K::ID, text).map(Term::from_node)
    }
}

impl<K: Sort, X, S> fmt::Display for Term<K, X, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Shown::new(K::Sig::theory().grammar(), &self.raw).fmt(f)
    }
}

impl<K: Sort, X, S> fmt::Debug for Term<K, X, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self:.10000}")
    }
}
