//! The traits that `reduction_signature!` implements for the types it generates.

use crate::engines::Theory;
use crate::terms::spec::{JudgmentId, SortId};
use crate::text::{self, Shown};
use crate::typed::model::{Arguments, FoldEvidence, Foldable, Morphism};
use crate::{
    Class, Graph, Includable, LimitError, Normal, ParseError, Path, Runner, Scope, Steps, Term,
    Trace, Variable, Witness,
};

/// A calculus: the generated type `Sig`. Its methods use the default strategy and limits.
pub trait Signature: Sized + 'static {
    /// The signature that generated the term types. It is an ancestor, if this one adds no syntax.
    #[doc(hidden)]
    type Owner: Signature;

    /// `OneSort` or `ManySorts`.
    #[doc(hidden)]
    type Sorts;

    #[doc(hidden)]
    fn theory() -> &'static Theory;

    /// The name that the signature was declared with.
    fn name() -> &'static str {
        Self::theory().spec.name
    }

    /// A runner whose strategy and limits can be set.
    fn runner() -> Runner<Self> {
        Runner::default()
    }

    /// Takes the first step until there is none. See [`Runner::normalize`].
    fn normalize<K: Sort, X: Variable, S: Scope>(
        term: &Term<K, X, S>,
    ) -> Result<Normal<Term<K, X, S>>, LimitError>
    where
        Self: HasSort<K>,
    {
        Self::runner().normalize(term)
    }

    /// Every step of a term, lazily. See [`Runner::steps`].
    fn steps<K: Sort, X: Variable, S: Scope>(term: &Term<K, X, S>) -> Steps<Self::Step, X, S>
    where
        Self: HasSort<K>,
    {
        Self::runner().steps(term)
    }

    /// The steps to the normal form, lazily. See [`Runner::trace`].
    fn trace<K: Sort, X: Variable, S: Scope>(term: &Term<K, X, S>) -> Trace<Self::Step, X, S>
    where
        Self: HasSort<K>,
    {
        Self::runner().trace(term)
    }

    /// The path to the normal form. See [`Runner::path`].
    fn path<K: Sort, X: Variable, S: Scope>(
        term: &Term<K, X, S>,
    ) -> Result<Path<Self::Step, X, S>, LimitError>
    where
        Self: HasSort<K>,
    {
        Self::runner().path(term)
    }

    /// A shortest path between two terms. See [`Runner::find_path`].
    fn find_path<K: Sort, X: Variable, S: Scope>(
        from: &Term<K, X, S>,
        to: &Term<K, X, S>,
    ) -> Result<Option<Path<Self::Step, X, S>>, LimitError>
    where
        Self: HasSort<K>,
    {
        Self::runner().find_path(from, to)
    }

    /// The reduction graph of a term. See [`Runner::graph`].
    fn graph<K: Sort, X: Variable, S: Scope>(
        term: &Term<K, X, S>,
    ) -> Result<Graph<Self::Step, X, S>, LimitError>
    where
        Self: HasSort<K>,
    {
        Self::runner().graph(term)
    }

    /// Whether two terms are equal modulo α and the equations. See [`Runner::equal`].
    fn equal<K: Sort, X: Variable, S: Scope>(
        left: &Term<K, X, S>,
        right: &Term<K, X, S>,
    ) -> Result<bool, LimitError>
    where
        Self: HasSort<K>,
    {
        Self::runner().equal(left, right)
    }

    /// The class of a term modulo α and the equations. See [`Runner::class`].
    fn class<K: Sort, X: Variable, S: Scope>(
        term: &Term<K, X, S>,
    ) -> Result<Class<K, X, S>, LimitError>
    where
        Self: HasSort<K>,
    {
        Self::runner().class(term)
    }

    /// Reads a term in this signature's notation.
    ///
    /// It differs from `str::parse` only for an extension that adds notation to its parent's terms.
    fn parse<K: Sort>(text: &str) -> Result<Term<K>, ParseError>
    where
        Self: HasSort<K>,
    {
        text::parse(Self::theory().grammar(), K::ID, text).map(Term::from_node)
    }

    /// Reads the terms of a file, one at a time. It ends after the first error.
    ///
    /// `--` starts a comment, and a new term starts at an unindented line when the one before is
    /// complete.
    fn parse_all<K: Sort>(text: &str) -> impl Iterator<Item = Result<Term<K>, ParseError>>
    where
        Self: HasSort<K>,
    {
        text::Reader::new(Self::theory().grammar(), K::ID, text)
            .map(|term| term.map(Term::from_node))
    }

    /// Shows a term in this signature's notation.
    ///
    /// It differs from `Display` only for an extension that adds notation to its parent's terms.
    fn display<K: Sort, X: Variable, S: Scope>(term: &Term<K, X, S>) -> impl std::fmt::Display
    where
        Self: HasSort<K>,
    {
        Shown::new(Self::theory().grammar(), term.node())
    }

    /// A term, a witness or a path of a parent, as one of this signature.
    ///
    /// Witnesses and paths are included only where no rule of the parent was replaced.
    fn include<T: Includable<Self>>(item: &T) -> T::Included {
        item.include()
    }

    /// The image in a model of a term, a witness or a path: the paper's recursion principle.
    ///
    /// A term needs only the generated `Algebra` trait, and its fold cannot fail. A witness or a
    /// path needs `Model`, and the result of each rule's action is checked to have the right ends.
    fn fold<M, T: Foldable<Self, M>>(model: &M, item: &T) -> T::Folded {
        item.fold(model)
    }

    /// As [`Signature::fold`] on a witness or a path, but trusts the ends that the actions give.
    fn fold_unchecked<M, T: FoldEvidence<Self, M>>(model: &M, item: &T) -> T::Folded {
        item.fold_unchecked(model)
    }

    /// The checked fold of a model, as a value that composes with others.
    fn morphism<M>(model: M) -> Morphism<Self, M> {
        Morphism::new(model)
    }
}

/// Says that terms of sort `K` belong to a signature.
#[diagnostic::on_unimplemented(
    message = "this is not a term of the signature `{Self}`",
    label = "a term of sort `{K}`",
    note = "a parent's term becomes one of its extension through `Sig::include`"
)]
pub trait HasSort<K: Sort>: Signature {
    /// The `~>` of that sort in this signature.
    type Step: Reduction<Sig = Self, Sort = K>;
}

/// A number as a type, by which generated code names sorts and judgments.
#[derive(Debug)]
pub struct Index<const N: usize>;

/// A sort: one of the marker types in a generated module's `sorts`.
pub trait Sort: Sized + 'static {
    /// The signature that generated it.
    type Sig: Signature;

    /// The enum to match on, with a variant per operation.
    type View<X: Variable, S: Scope>;

    #[doc(hidden)]
    const ID: SortId;

    #[doc(hidden)]
    type Index: 'static;

    #[doc(hidden)]
    fn view<X: Variable, S: Scope>(term: &Term<Self, X, S>) -> Self::View<X, S>;
}

/// A judgment: one of the marker types in a generated module's `judgments`.
pub trait Judgment: Sized + 'static {
    /// The signature whose rules define it.
    type Sig: Signature;

    /// What stands at its positions, as a tuple.
    type Arguments: Arguments;

    /// What stands at its `out` positions, as a tuple.
    type Outputs: Arguments;

    /// The enum to match on, with a variant per rule.
    type View<X: Variable, S: Scope>;

    #[doc(hidden)]
    const ID: JudgmentId;

    #[doc(hidden)]
    type Index: 'static;

    #[doc(hidden)]
    fn view<X: Variable, S: Scope>(witness: &Witness<Self, X, S>) -> Self::View<X, S>;
}

/// The `~>` of a sort.
pub trait Reduction: Judgment {
    /// The sort of its sources and targets.
    type Sort: Sort;
}

/// A judgment whose derivations never rest on an assumption.
#[diagnostic::on_unimplemented(
    message = "a derivation of `{Self}` may rest on an assumption about this variable",
    note = "use `try_instantiate`, which refuses to substitute for such a variable"
)]
pub trait Unconditional: Judgment {}
