//! Sequences and maps on their way between Rust's collections and nodes.
//!
//! On the way in, each is a `Term` of no sort, which keeps its variables and its scope in its type.

use super::ambient;
use super::build::data;
use crate::engines::search::Search;
use crate::terms::Args;
use crate::terms::spec::JudgmentId;
use crate::terms::{Datum, Held, Hints, Names, Node};
use crate::{LimitError, Signature, Strategy, Term};
use num_bigint::BigInt;
use std::{borrow::Borrow, collections::BTreeMap};

pub type Packed<X, S> = Term<(), X, S>;

pub fn datum<T: Held, X, S>(value: T) -> Packed<X, S> {
    Term::from_node(data(value))
}

pub fn names<X, S>(names: impl Into<Names>) -> Packed<X, S> {
    datum(names.into())
}

pub fn sequence<I, K, X, S>(
    items: impl IntoIterator<Item = I>,
    pack: impl FnMut(I) -> Term<K, X, S>,
) -> Packed<X, S> {
    let items: Vec<_> = items.into_iter().map(pack).collect();
    let names = items.first().map_or_else(Hints::default, |first| first.names.clone());
    Term::wrap(Node::list(items.into_iter().map(|item| item.raw)), names)
}

pub fn map<T: Held + Ord, I, K, X, S>(
    entries: impl IntoIterator<Item = (T, I)>,
    pack: impl Fn(I) -> Term<K, X, S>,
) -> Packed<X, S> {
    Term::from_node(map_of::<T, _, _>(entries, |value| pack(value).raw))
}

pub fn unpacked<K, X, S>(term: impl Borrow<Term<K, X, S>>) -> Node {
    term.borrow().raw.clone()
}

pub fn borrowed<T: Held>(value: impl Borrow<T>) -> Node {
    data(value.borrow().clone())
}

pub fn list_of<I>(items: impl IntoIterator<Item = I>, node: impl FnMut(I) -> Node) -> Node {
    Node::list(items.into_iter().map(node).collect::<Vec<_>>())
}

/// As in Rust's maps, the last entry for a key counts.
pub fn map_of<T: Held + Ord, B: Borrow<T>, I>(
    entries: impl IntoIterator<Item = (B, I)>,
    mut node: impl FnMut(I) -> Node,
) -> Node {
    let sorted: BTreeMap<T, _> =
        entries.into_iter().map(|(key, value)| (key.borrow().clone(), node(value))).collect();
    Node::map(&sorted.into_iter().map(|(key, value)| (data(key), value)).collect::<Vec<_>>())
}

pub fn concat(sequences: &[Node]) -> Node {
    list_of(sequences.iter().flat_map(Node::items), Node::clone)
}

/// As in a rule, the first entry for a key counts.
pub fn union<T: Held + Ord>(maps: &[Node]) -> Node {
    let entries = maps.iter().rev().flat_map(Node::entries);
    map_of::<T, _, _>(entries.map(|(key, value)| (key.datum().get::<T>(), value)), Node::clone)
}

pub fn items<T>(sequence: &Node, read: impl FnMut(&Node) -> T) -> Vec<T> {
    sequence.items().map(read).collect()
}

pub fn entries<K: Held + Ord, T>(map: &Node, mut read: impl FnMut(&Node) -> T) -> BTreeMap<K, T> {
    map.entries().map(|(key, value)| (key.datum().get(), read(value))).collect()
}

/// The sequence that Rust code in a rule is given.
pub fn held(datum: &Datum) -> &Node {
    datum.downcast().expect("it is a sequence")
}

/// What Rust code in a rule sees of a sequence of terms.
#[derive(Clone, Copy, Debug)]
pub struct Length(usize);

impl Length {
    pub fn of(sequence: &Node) -> Length {
        Length(sequence.len())
    }

    pub fn len(self) -> usize {
        self.0
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }
}

/// A type of key of which `L notin H` can pick a new one.
#[diagnostic::on_unimplemented(
    message = "`notin` can pick a new key only if keys are integers, not `{Self}`",
    note = "determine the key before this premise"
)]
pub trait Countable: Held {
    /// Zero, or one above the greatest if there is room.
    fn next(greatest: Option<&Datum>) -> Option<Datum>;
}

macro_rules! countable {
    ($($integer:ty),*) => {$(
        impl Countable for $integer {
            fn next(greatest: Option<&Datum>) -> Option<Datum> {
                greatest.map_or(Some(0), |key| key.get::<Self>().checked_add(1)).map(Datum::new)
            }
        }
    )*};
}

countable!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

impl Countable for BigInt {
    fn next(greatest: Option<&Datum>) -> Option<Datum> {
        Some(Datum::new(greatest.map_or(BigInt::ZERO, |key| key.get::<BigInt>() + 1)))
    }
}

/// The result of a function, within the limits that are around.
pub fn call<G: Signature, T>(
    function: JudgmentId,
    args: impl IntoIterator<Item = Node>,
    read: impl FnOnce(Node) -> T,
) -> Result<Option<T>, LimitError> {
    let args: Args = args.into_iter().collect();
    ambient::note(G::theory(), function, &args, false);
    let mut search = Search::new(G::theory(), Strategy::First, &ambient::limits());
    Ok(search.evaluate(function, args)?.ok().map(read))
}
