//! Scopes: the binders around a term, as types.

use crate::terms::spec::SortId;
use crate::terms::{Replacement, Syntactic};
use crate::{Name, Signature, Sort, Term};
use smallvec::{SmallVec, smallvec};
use std::{any::TypeId, fmt, hash, marker::PhantomData};

/// The binders around a term.
///
/// `Term<X, S::Under<Term>>` is a term under one more binder than `Term<X, S>`: the paper's
/// derivative. In code that is generic in `S` these types all differ, so a variable that escapes,
/// a missing weakening and a binder of the wrong sort do not compile.
///
/// The concrete chain is [`Top`], [`One`], [`Two`], [`Deep`], and there it stays, so that
/// recursion under binders has finitely many instances. From the third binder on, code that names
/// a concrete scope is checked at run time: closing a binder over a variable that dangles or has
/// another sort panics, as an index out of bounds does. Generic code never gets there.
pub trait Scope: sealed::Binders + Clone + fmt::Debug + 'static {
    /// This scope with one more binder, for the variables of the term type `B`.
    type Under<B: Binder>: Scope;
}

/// Holds only of the scope `S` itself. It stands in place of an equation, whose error has no advice.
#[diagnostic::on_unimplemented(
    message = "this needs something in scope `{Self}`, and it is in scope `{S}`",
    label = "a term is put for the innermost binder of the receiver, and stands outside that binder",
    note = "call `.weaken()` on whichever of the two lacks a binder, or check the sort of the binder",
    note = "a `where` clause on `S` is no mend, since no caller could meet it"
)]
pub trait SameScope<S> {}

#[diagnostic::do_not_recommend]
impl<S> SameScope<S> for S {}

/// What a binder binds. A sort's term type, such as `lambda::Term`, stands for its variables.
pub trait Binder: 'static {
    /// The signature that owns the sort, and its number there.
    #[doc(hidden)]
    fn key() -> Option<(TypeId, SortId)> {
        None
    }
}

impl<K: Sort> Binder for Term<K> {
    fn key() -> Option<(TypeId, SortId)> {
        Some((TypeId::of::<K::Sig>(), K::ID))
    }
}

/// The scope with no binders.
#[derive(Clone, Copy, Debug)]
pub enum Top {}

/// The scope with one binder.
pub struct One<A> {
    marker: PhantomData<A>,
}

/// The scope with two binders, the outer one first.
pub struct Two<A, B> {
    marker: PhantomData<(A, B)>,
}

/// Every scope with three binders or more.
#[derive(Clone, Copy, Debug)]
pub enum Deep {}

// Generated enums derive these, which asks them of their scope too.
derive_unbounded!(One<A> {});
derive_unbounded!(Two < A, B > {});

impl<A> fmt::Debug for One<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("One")
    }
}

impl<A, B> fmt::Debug for Two<A, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Two")
    }
}

type Keys = SmallVec<[Option<(TypeId, SortId)>; 2]>;

mod sealed {
    pub trait Binders {
        const IS_DEEP: bool = false;
        /// Innermost first.
        fn keys() -> super::Keys {
            super::Keys::new()
        }
    }
}

impl sealed::Binders for Top {}

impl<A: Binder> sealed::Binders for One<A> {
    fn keys() -> Keys {
        smallvec![A::key()]
    }
}

impl<A: Binder, B: Binder> sealed::Binders for Two<A, B> {
    fn keys() -> Keys {
        smallvec![B::key(), A::key()]
    }
}

impl sealed::Binders for Deep {
    const IS_DEEP: bool = true;
}

impl Scope for Top {
    type Under<B: Binder> = One<B>;
}

impl<A: Binder> Scope for One<A> {
    type Under<B: Binder> = Two<A, B>;
}

impl<A: Binder, B: Binder> Scope for Two<A, B> {
    type Under<C: Binder> = Deep;
}

impl Scope for Deep {
    type Under<B: Binder> = Deep;
}

/// Added to the sort of a binder that is a group, for [`check_leaving`].
pub(crate) const GROUP: SortId = 1 << 15;

/// The sort of a binder, as [`check_leaving`] takes it.
pub(crate) fn tagged(sort: SortId, is_group: bool) -> Option<SortId> {
    Some(if is_group { sort | GROUP } else { sort })
}

/// Checks what the types could not, where something of scope `Inner` leaves `binders` for `Outer`.
#[inline]
#[track_caller]
pub(crate) fn check_leaving<G: Signature, Inner: Scope, Outer: Scope>(
    body: &impl Syntactic,
    binders: impl DoubleEndedIterator<Item = Option<SortId>>,
) {
    if Inner::IS_DEEP && body.summary().loose > 0 {
        let owner = TypeId::of::<G::Owner>();
        let own = |key: Option<(TypeId, SortId)>| key.filter(|key| key.0 == owner).map(|key| key.1);
        let sorts: SmallVec<[_; 4]> =
            binders.rev().chain(Outer::keys().into_iter().map(own)).collect();
        check_variables(body, &sorts, !Outer::IS_DEEP, G::theory().spec.sorts);
    }
}

/// `sorts` are those of the innermost binders, and with `all` there are no other binders.
#[track_caller]
fn check_variables(body: &impl Syntactic, sorts: &[Option<SortId>], all: bool, names: &[&str]) {
    let summary = body.summary();
    assert!(
        !all || summary.loose as usize <= sorts.len(),
        "scope error: a variable points past the {} binders around it",
        sorts.len(),
    );
    if sorts.iter().all(|sort| sort.is_some_and(|sort| summary.only_has(sort))) {
        return;
    }
    let mut wrong = None;
    body.replace_bound(|leaf, index| {
        let sort = leaf.sort().unwrap_or_default();
        if sorts.get(index as usize).is_some_and(|it| *it != tagged(sort, leaf.member().is_some()))
        {
            wrong = Some(names[usize::from(sort)]);
        }
        Replacement::Keep
    });
    if let Some(sort) = wrong {
        panic!("scope error: a variable of sort {sort} points at a binder of another sort");
    }
}

/// A variable in scope `S`, of the kind that `B` binds.
pub enum Var<B, X = Name, S = Top> {
    /// A variable that no binder binds.
    Free(X),
    /// A variable of one of the binders in `S`.
    Bound(Bound<B, S>),
}

/// A variable that a binder of scope `S` binds.
pub struct Bound<B, S> {
    place: (u32, Option<u32>),
    marker: PhantomData<fn(B, S)>,
}

impl<B, S> Bound<B, S> {
    pub(crate) fn new(index: u32, member: Option<u32>) -> Self {
        Bound { place: (index, member), marker: PhantomData }
    }

    /// How many binders, of any sort, lie between the variable and its own: its de Bruijn index.
    pub fn index(self) -> usize {
        self.place.0 as usize
    }

    /// Its position among the names of its binder, if that binds several.
    pub fn member(self) -> Option<u32> {
        self.place.1
    }
}

derive_unbounded!(Bound<B, S> { place } by place);

impl<B, S> Copy for Bound<B, S> {}

impl<B, S> fmt::Debug for Bound<B, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.index())?;
        self.member().map_or(Ok(()), |member| write!(f, ".{member}"))
    }
}

impl<B, X: Clone, S> Clone for Var<B, X, S> {
    fn clone(&self) -> Self {
        match self {
            Var::Free(variable) => Var::Free(variable.clone()),
            Var::Bound(bound) => Var::Bound(*bound),
        }
    }
}

impl<B, X: PartialEq, S> PartialEq for Var<B, X, S> {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Var::Free(a), Var::Free(b)) => a == b,
            (Var::Bound(a), Var::Bound(b)) => a == b,
            _ => false,
        }
    }
}

impl<B, X: Eq, S> Eq for Var<B, X, S> {}

impl<B, X: hash::Hash, S> hash::Hash for Var<B, X, S> {
    fn hash<H: hash::Hasher>(&self, state: &mut H) {
        match self {
            Var::Free(variable) => variable.hash(state),
            Var::Bound(bound) => bound.hash(state),
        }
    }
}

impl<B, X: fmt::Debug, S> fmt::Debug for Var<B, X, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Var::Free(variable) => variable.fmt(f),
            Var::Bound(bound) => bound.fmt(f),
        }
    }
}
