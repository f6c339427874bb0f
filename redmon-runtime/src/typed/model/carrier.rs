//! What terms become in a model.

use crate::terms::{Held, Hints, Node};
use crate::text::Scoped;
use crate::typed::structures;
use crate::{Binder, Data, LimitError, Scope, Signature, Sort, Term, Var, Variable};
use std::{collections::BTreeMap, marker::PhantomData};

/// What the terms of a sort become in a model: a type for each set of variables and each scope.
///
/// A term type such as `lambda::Term` is one, and so is [`Erased`]. For a type of your own,
/// implement this on a marker.
pub trait Carrier: 'static {
    /// The images of terms with free variables in `X`, in scope `S`.
    type At<X: Variable, S: Scope>: Clone + 'static;

    /// What a binder of the sort binds in the model.
    type Binder: Binder;

    /// The image of a variable.
    fn variable<X: Variable, S: Scope>(variable: Var<Self::Binder, X, S>) -> Self::At<X, S>;

    /// Passes on the user's names for the innermost binders of the scope.
    #[doc(hidden)]
    fn with_hints<X: Variable, S: Scope>(body: Self::At<X, S>, _names: Hints) -> Self::At<X, S> {
        body
    }
}

/// A [`Carrier`] whose values can be compared, so that a fold can check the ends of each action.
pub trait Comparable: Carrier {
    /// Whether two images are the same. For terms, that is modulo the equations.
    fn same<X: Variable, S: Scope>(
        a: &Self::At<X, S>,
        b: &Self::At<X, S>,
    ) -> Result<bool, LimitError>;

    /// An image, as an error shows it.
    fn describe<X: Variable, S: Scope>(image: &Self::At<X, S>) -> String;
}

impl<K: Sort> Carrier for Term<K> {
    type At<X: Variable, S: Scope> = Term<K, X, S>;
    type Binder = Self;

    fn variable<X: Variable, S: Scope>(variable: Var<Self, X, S>) -> Term<K, X, S> {
        variable.into()
    }

    fn with_hints<X: Variable, S: Scope>(body: Term<K, X, S>, names: Hints) -> Term<K, X, S> {
        body.with_hints(names)
    }
}

impl<K: Sort> Comparable for Term<K> {
    fn same<X: Variable, S: Scope>(
        a: &Term<K, X, S>,
        b: &Term<K, X, S>,
    ) -> Result<bool, LimitError> {
        K::Sig::theory().equal(a.node(), b.node(), &crate::typed::ambient::limits())
    }

    fn describe<X: Variable, S: Scope>(image: &Term<K, X, S>) -> String {
        Scoped::new(K::Sig::theory().grammar()).term(image.node())
    }
}

/// The image of what a model forgets: the types under type erasure, or a judgment's derivations.
///
/// The macro `erase!` writes the methods that return it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Erased;

impl Binder for Erased {}

impl Carrier for Erased {
    type At<X: Variable, S: Scope> = Erased;
    type Binder = Erased;

    fn variable<X: Variable, S: Scope>(_: Var<Erased, X, S>) -> Erased {
        Erased
    }
}

impl Comparable for Erased {
    fn same<X: Variable, S: Scope>(_: &Erased, _: &Erased) -> Result<bool, LimitError> {
        Ok(true)
    }

    fn describe<X: Variable, S: Scope>(_: &Erased) -> String {
        "_".to_owned()
    }
}

/// Stands for a position of a judgment that holds Rust data of type `T`. A fold leaves it as it is.
#[derive(Debug)]
pub struct Value<T>(PhantomData<T>);

/// What can stand at a position of a judgment: a [`Carrier`], a [`Value`], a [`Sequence`] or a [`Map`].
pub trait Family: 'static {
    /// Its values, with free variables in `X`, in scope `S`.
    type At<X: Variable, S: Scope>;
}

impl<C: Carrier> Family for C {
    type At<X: Variable, S: Scope> = C::At<X, S>;
}

impl<T: Held> Family for Value<T> {
    type At<X: Variable, S: Scope> = T;
}

/// Stands for a position that holds a sequence of what `F` stands for.
#[derive(Debug)]
pub struct Sequence<F>(PhantomData<F>);

impl<F: Family> Family for Sequence<F> {
    type At<X: Variable, S: Scope> = Vec<F::At<X, S>>;
}

/// Stands for a position that holds a map from keys of type `T` to what `F` stands for.
#[derive(Debug)]
pub struct Map<T, F>(PhantomData<(T, F)>);

impl<T: Data + Ord, F: Family> Family for Map<T, F> {
    type At<X: Variable, S: Scope> = BTreeMap<T, F::At<X, S>>;
}

/// A tuple of up to eight [`Family`]s, one for each position of a judgment.
pub trait Carriers: 'static {
    /// The tuple of their values.
    type At<X: Variable, S: Scope>;
}

/// The [`Carriers`] of a signature's own judgment: term types and [`Value`]s.
pub trait Arguments: Carriers {
    #[doc(hidden)]
    fn from_nodes<X: Variable, S: Scope>(nodes: &mut dyn Iterator<Item = &Node>) -> Self::At<X, S>;

    #[doc(hidden)]
    fn into_nodes<X: Variable, S: Scope>(values: Self::At<X, S>) -> Vec<Node>;
}

pub trait Argument: Family {
    fn from_node<X: Variable, S: Scope>(node: &Node) -> Self::At<X, S>;

    fn into_node<X: Variable, S: Scope>(value: Self::At<X, S>) -> Node;
}

impl<K: Sort> Argument for Term<K> {
    fn from_node<X: Variable, S: Scope>(node: &Node) -> Term<K, X, S> {
        Term::from_node(node.clone())
    }

    fn into_node<X: Variable, S: Scope>(term: Term<K, X, S>) -> Node {
        term.node().clone()
    }
}

impl<T: Held> Argument for Value<T> {
    fn from_node<X: Variable, S: Scope>(node: &Node) -> T {
        node.datum().get()
    }

    fn into_node<X: Variable, S: Scope>(value: T) -> Node {
        Node::data(value.hold())
    }
}

impl<F: Argument> Argument for Sequence<F> {
    fn from_node<X: Variable, S: Scope>(node: &Node) -> Self::At<X, S> {
        structures::items(node, F::from_node::<X, S>)
    }

    fn into_node<X: Variable, S: Scope>(items: Self::At<X, S>) -> Node {
        Node::list(items.into_iter().map(F::into_node::<X, S>))
    }
}

impl<T: Data + Ord, F: Argument> Argument for Map<T, F> {
    fn from_node<X: Variable, S: Scope>(node: &Node) -> Self::At<X, S> {
        structures::entries(node, F::from_node::<X, S>)
    }

    fn into_node<X: Variable, S: Scope>(map: Self::At<X, S>) -> Node {
        let entry = |(key, value): (T, _)| (Node::data(key.hold()), F::into_node::<X, S>(value));
        Node::map(&Vec::from_iter(map.into_iter().map(entry)))
    }
}

macro_rules! tuples {
    ($($first:ident $($rest:ident)*)?) => {
        tuples!(@one $($first $($rest)*)?);
        $(tuples!($($rest)*);)?
    };
    (@one $($item:ident)*) => {
        impl<$($item: Family),*> Carriers for ($($item,)*) {
            type At<X: Variable, S: Scope> = ($($item::At<X, S>,)*);
        }

        impl<$($item: Argument),*> Arguments for ($($item,)*) {
            #[allow(non_snake_case, reason = "each value goes by the name of its type")]
            fn into_nodes<X: Variable, S: Scope>(($($item,)*): Self::At<X, S>) -> Vec<Node> {
                vec![$($item::into_node::<X, S>($item)),*]
            }

            #[allow(unused_variables, clippy::unused_unit, reason = "one tuple is empty")]
            fn from_nodes<X: Variable, S: Scope>(nodes: &mut dyn Iterator<Item = &Node>) -> Self::At<X, S> {
                ($($item::from_node::<X, S>(nodes.next().expect("one node per position")),)*)
            }
        }
    };
}

tuples!(A B C D E F G H);
