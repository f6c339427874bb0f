//! Substitution, written once for terms, witnesses and paths.

use crate::terms::spec::SortId;
use crate::terms::{Free, Node, Replacement, Syntactic};
use crate::text::Shown;
use crate::{Name, Scope, Signature, Sort, Term, Top, Variable};
use rustc_hash::FxHashMap;
use std::{fmt, marker::PhantomData};

/// Marks a signature with one sort.
#[derive(Debug)]
pub enum OneSort {}

/// Marks a signature with several sorts.
#[derive(Debug)]
pub enum ManySorts {}

/// Says that the variables which `bind` leaves alone can go from type `X` to type `Y`.
#[diagnostic::on_unimplemented(
    message = "`bind` cannot change the type of variables in a signature with several sorts",
    note = "it keeps the variables of the other sorts; change their type first, with `map`"
)]
pub trait OtherSorts<X, Y> {}

impl<X, Y> OtherSorts<X, Y> for OneSort {}

impl<X> OtherSorts<X, X> for ManySorts {}

/// Terms for finitely many free variables, of any sorts of the signature `G`.
///
/// `G` is the signature that generated the term types.
pub struct Substitution<G, X = Name, S = Top> {
    entries: Vec<(X, SortId, Node)>,
    positions: FxHashMap<(X, SortId), usize>,
    marker: PhantomData<fn(G, S)>,
}

impl<G: Signature, X: Variable, S: Scope> Substitution<G, X, S> {
    /// The substitution that changes nothing.
    pub fn new() -> Self {
        Substitution { entries: Vec::new(), positions: FxHashMap::default(), marker: PhantomData }
    }

    /// Also puts `term` for the variable of its sort with this name.
    #[must_use]
    pub fn with<K: Sort<Sig = G>>(mut self, variable: impl Into<X>, term: Term<K, X, S>) -> Self {
        self.insert_node(variable.into(), K::ID, term.node().clone());
        self
    }

    /// The term put for a variable of sort `K`.
    pub fn get<K: Sort<Sig = G>>(&self, variable: &X) -> Option<Term<K, X, S>> {
        self.node(variable, K::ID).cloned().map(Term::from_node)
    }

    /// The number of variables that it has a term for.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether it has a term for no variable.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    #[doc(hidden)]
    pub fn insert_node(&mut self, variable: X, sort: SortId, node: Node) {
        let position =
            *self.positions.entry((variable.clone(), sort)).or_insert(self.entries.len());
        match self.entries.get_mut(position) {
            Some(entry) => entry.2 = node,
            None => self.entries.push((variable, sort, node)),
        }
    }

    #[doc(hidden)]
    pub fn entries(&self) -> &[(X, SortId, Node)] {
        &self.entries
    }

    fn node(&self, variable: &X, sort: SortId) -> Option<&Node> {
        Some(&self.entries[*self.positions.get(&(variable.clone(), sort))?].2)
    }

    pub(super) fn apply<T: Syntactic>(&self, raw: &T) -> T {
        raw.replace_free(|variable, sort| match self.node(variable.get(), sort) {
            Some(node) => Replacement::Term(node.clone()),
            None => Replacement::Keep,
        })
    }
}

impl<G: Signature, X: Variable, S: Scope> Default for Substitution<G, X, S> {
    fn default() -> Self {
        Substitution::new()
    }
}

derive_unbounded!(Substitution<G, X: Clone, S> { entries, positions });

impl<G: Signature, X: Variable, S: Scope> fmt::Display for Substitution<G, X, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show = |(variable, _, node): &(X, SortId, Node)| {
            format!(
                "{} := {}",
                Free::new(variable.clone()).name(),
                Shown::new(G::theory().grammar(), node)
            )
        };
        write!(f, "{{{}}}", self.entries.iter().map(show).collect::<Vec<_>>().join(", "))
    }
}

impl<G: Signature, X: Variable, S: Scope> fmt::Debug for Substitution<G, X, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Asks `image` once for each distinct variable, so that its occurrences share one answer.
pub(super) fn replace_each<T: Syntactic, X: Variable>(
    raw: &T,
    mut image: impl FnMut(&X, SortId) -> Option<Node>,
) -> T {
    let mut known: FxHashMap<(X, SortId), Option<Node>> = FxHashMap::default();
    raw.replace_free(|variable, sort| {
        let variable: &X = variable.get();
        let node = known.entry((variable.clone(), sort)).or_insert_with(|| image(variable, sort));
        node.clone().map_or(Replacement::Keep, Replacement::Term)
    })
}

/// The methods that terms, witnesses and paths share. `$owner` generated the term types.
///
/// The type has a kernel value `raw`, the `names` of the innermost binders of its scope, and a
/// constructor `wrap`. Its module imports `check_leaving` and `replace_each`.
macro_rules! scoped_methods {
    ($this:ident<$marker:ident>, $owner:ty) => {
        /// Substitutes for all free variables of one sort, avoiding capture: the monad's bind.
        /// `image` is called once for each distinct variable.
        ///
        /// Laws: `t.bind(var) == t`, `var(x).bind(f) == f(x)`, and
        /// `t.bind(f).bind(g) == t.bind(|x| f(x).bind(g))`.
        pub fn bind<V: $crate::Sort<Sig = $owner>, Y: $crate::Variable>(
            &self,
            mut image: impl FnMut(&X) -> $crate::Term<V, Y, S>,
        ) -> $this<$marker, Y, S>
        where
            <$owner as $crate::Signature>::Sorts: $crate::typed::OtherSorts<X, Y>,
        {
            let image = |x: &X, sort| (sort == V::ID).then(|| image(x).node().clone());
            $this::wrap(replace_each(&self.raw, image), self.names.clone())
        }

        /// Renames the free variables of every sort. `rename` is called once for each.
        pub fn map<Y: $crate::Variable>(
            &self,
            mut rename: impl FnMut(&X) -> Y,
        ) -> $this<$marker, Y, S> {
            use $crate::terms::{Free, Node};
            let image = |x: &X, sort| Some(Node::free(Free::new(rename(x)), sort));
            $this::wrap(replace_each(&self.raw, image), self.names.clone())
        }

        /// Puts a term for the free variable of its sort with this name, avoiding capture.
        #[must_use]
        pub fn substitute<V: $crate::Sort<Sig = $owner>>(
            &self,
            variable: impl Into<X>,
            term: &$crate::Term<V, X, S>,
        ) -> Self {
            self.substitute_all(&$crate::Substitution::new().with(variable, term.clone()))
        }

        /// Substitutes for several free variables at once.
        #[must_use]
        pub fn substitute_all(&self, substitution: &$crate::Substitution<$owner, X, S>) -> Self {
            Self::wrap(substitution.apply(&self.raw), self.names.clone())
        }

        /// The same, under one more binder that it does not mention: the paper's ι.
        pub fn weaken<B: $crate::Binder>(&self) -> $this<$marker, X, S::Under<B>> {
            $this::wrap(self.raw.shift(1), Default::default())
        }

        /// Undoes [`weaken`](Self::weaken), unless the innermost binder's variable occurs.
        #[track_caller]
        pub fn strengthen<B: $crate::Binder, Outer: $crate::Scope<Under<B> = S>>(
            &self,
        ) -> Option<$this<$marker, X, Outer>> {
            let raw = self.raw.rename(|index| index.checked_sub(1))?;
            check_leaving::<$owner, S, Outer>(&raw, std::iter::empty());
            Some($this::wrap(raw, Default::default()))
        }

        /// Leaves the binder of a sort that a model erases. No variable can point at it.
        #[track_caller]
        pub fn erase_binder<Outer: $crate::Scope<Under<$crate::Erased> = S>>(
            &self,
        ) -> $this<$marker, X, Outer> {
            check_leaving::<$owner, S, Outer>(&self.raw, [None].into_iter());
            let raw = self.raw.rename(|index| index.checked_sub(1)).expect("checked");
            $this::wrap(raw, Default::default())
        }

        /// As [`erase_binder`](Self::erase_binder), for a binder of several names.
        #[track_caller]
        pub fn erase_binders<Outer: $crate::Scope<Under<$crate::Many<$crate::Erased>> = S>>(
            &self,
        ) -> $this<$marker, X, Outer> {
            check_leaving::<$owner, S, Outer>(&self.raw, [None].into_iter());
            let raw = self.raw.rename(|index| index.checked_sub(1)).expect("checked");
            $this::wrap(raw, Default::default())
        }

        /// Exchanges the two innermost binders.
        #[track_caller]
        pub fn swap<A, B, Outer>(
            &self,
        ) -> $this<$marker, X, <Outer::Under<B> as $crate::Scope>::Under<A>>
        where
            A: $crate::Binder,
            B: $crate::Binder,
            Outer: $crate::Scope<Under<A>: $crate::Scope<Under<B> = S>>,
        {
            let swap = |index, _| {
                $crate::terms::Replacement::Index(if index < 2 { 1 - index } else { index })
            };
            $this::wrap(self.raw.replace_loose(swap), Default::default())
        }

        /// Turns a free variable of the term type `B` into that of a new innermost binder.
        ///
        /// Law: instantiating the result with that variable gives the original back.
        pub fn abstract_over<B>(&self, variable: impl Into<X>) -> $this<$marker, X, S::Under<B>>
        where
            B: $crate::typed::term::TermType<Sort: $crate::Sort<Sig = $owner>>,
        {
            let variable = $crate::terms::Free::new(variable.into());
            let raw = self.raw.abstract_over(&variable, <B::Sort as $crate::Sort>::ID);
            $this::wrap(raw, Default::default()).named(&*variable.name())
        }

        /// Suggests a name for the innermost binder of the scope, for the constructor that closes
        /// it. Names only affect printing.
        #[must_use]
        pub fn named(&self, name: impl Into<$crate::Name>) -> Self {
            Self::wrap(self.raw.clone(), [Some(name.into())].into_iter().collect())
        }

        #[doc(hidden)]
        pub fn with_hints(self, names: $crate::terms::Hints) -> Self {
            Self::wrap(self.raw, names)
        }

        #[track_caller]
        fn instantiate_raw<V: $crate::Sort<Sig = $owner>, Outer: $crate::Scope>(
            &self,
            term: &$crate::Term<V, X, Outer>,
        ) -> $this<$marker, X, Outer> {
            check_leaving::<$owner, S, Outer>(&self.raw, [Some(V::ID)].into_iter());
            let raw = self.raw.instantiate(std::slice::from_ref(term.node()), 0);
            $this::wrap(raw, Default::default())
        }
    };
}

/// `Clone`, `Eq` and `Hash` by the kernel value, and `embed`, whatever the type parameters are.
macro_rules! handle_traits {
    ($this:ident, $raw:ty) => {
        impl<M, X, S> $this<M, X, S> {
            pub(crate) fn wrap(raw: $raw, names: $crate::terms::Hints) -> Self {
                $this { raw, names, marker: std::marker::PhantomData }
            }
        }

        impl<M, X> $this<M, X, $crate::Top> {
            /// The same in any scope, since it mentions no binder outside itself.
            pub fn embed<S: $crate::Scope>(&self) -> $this<M, X, S> {
                $this::wrap(self.raw.clone(), Default::default())
            }
        }

        derive_unbounded!($this<M, X, S> { raw, names } by raw);
    };
}

pub(super) use {handle_traits, scoped_methods};
