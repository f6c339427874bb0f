//! Binders of several names. To the types, a group of them is one binder.

use super::scope::{GROUP, SameScope, check_leaving};
use crate::terms::spec::SortId;
use crate::terms::{Free, Names, Node, Syntactic};
use crate::{Binder, Scope, Sort, Term, TermType, Variable};
use rustc_hash::FxHashMap;
use std::{any::TypeId, marker::PhantomData};

/// What `[Term].` binds: any number of the variables that `B` stands for.
///
/// A body in scope `S::Under<Many<Term>>` comes with its [`Names`]. Closing it over fewer names than it
/// mentions panics, as an index out of bounds does, so no variable dangles.
#[derive(Debug)]
pub struct Many<B>(PhantomData<B>);

impl<B: Binder> Binder for Many<B> {
    fn key() -> Option<(TypeId, SortId)> {
        B::key().map(|(owner, sort)| (owner, sort | GROUP))
    }
}

impl<K: Sort, X: Variable, S: Scope> Term<K, X, S> {
    /// The variable at a position, counted from 0, of a new group of binders around scope `S`.
    pub fn member(position: u32) -> Term<K, X, S::Under<Many<Term<K>>>> {
        Term::from_node(Node::variable(0, K::ID, Some(position)))
    }

    /// Puts terms for the variables of the innermost group, unless it mentions more than there are.
    #[track_caller]
    pub fn instantiate_all<V, Outer>(
        &self,
        terms: &[Term<V, X, Outer>],
    ) -> Option<Term<K, X, Outer>>
    where
        V: Sort<Sig = K::Sig>,
        Outer: Scope<Under<Many<Term<V>>>: SameScope<S>>,
    {
        check_leaving::<K::Sig, S, Outer>(&self.raw, [Some(V::ID | GROUP)].into_iter());
        let list = Node::list(terms.iter().map(|term| term.raw.clone()));
        self.raw
            .fits_group(0, terms.len())
            .then(|| Term::from_node(self.raw.instantiate(&[list], 0)))
    }

    /// Turns free variables of the term type `B` into those of a new innermost group, in order.
    #[expect(clippy::type_complexity, reason = "the scope is what a reader looks for")]
    pub fn abstract_over_all<B>(
        &self,
        variables: impl IntoIterator<Item: Into<X>>,
    ) -> (Names, Term<K, X, S::Under<Many<B>>>)
    where
        B: TermType<Sort: Sort<Sig = K::Sig>>,
    {
        let (variables, sort): (Vec<_>, _) =
            (variables.into_iter().map(|it| Free::new(it.into())).collect(), B::Sort::ID);
        let members: FxHashMap<_, _> =
            variables.iter().map(|it| Node::free(it.clone(), sort)).zip(0..).collect();
        let body =
            self.raw.abstract_with(|leaf| Some(Node::variable(0, sort, Some(*members.get(leaf)?))));
        (variables.iter().map(|it| it.name().into_owned()).collect(), Term::from_node(body))
    }
}
