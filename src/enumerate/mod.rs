//! Listing and counting the closed terms of a size.
//!
//! Every operation and variable counts 1. Rust data counts 0, and ranges over
//! [`Data::samples`](crate::Data::samples). Terms are told apart up to α, not up to the equations.
//!
//! As in [`Term::size`], a sequence counts 1 and 1 more for each element, and a map counts 1 and 2 more
//! for each entry, beside what they hold. Each name that a group binds also counts 1 here, which keeps
//! the terms of a size finite.
//!
//! ```
//! # redmon::reduction_signature! { signature lambda { sort Term { app(Term, Term), abs(Term.Term) } } }
//! use redmon::enumerate;
//!
//! assert_eq!(enumerate::count::<lambda::Term>(10)?, 7558u32.into());
//!
//! let terms: Vec<_> = enumerate::terms::<lambda::Term>(3)?.map(|term| term.to_string()).collect();
//! assert_eq!(terms, ["abs(x. abs(x. x))", "abs(x. abs(x1. x))"]);
//! # Ok::<(), enumerate::CountError>(())
//! ```

mod census;
mod list;

pub use num_bigint::BigUint;

use crate::{Signature, Sort, Term, TermType};
use census::Census;
pub(crate) use list::Nodes;
use redmon_runtime::untyped::{Theory, spec::SortId};
use std::{fmt, iter::FusedIterator, marker::PhantomData};

/// The terms of a size could not be counted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CountError {
    /// Counting would pass a fixed limit on work and memory.
    #[error(
        "counting the terms of sort `{sort}` with {size} nodes would pass the work limit; choose a smaller size"
    )]
    #[non_exhaustive]
    TooLarge {
        /// The sort's name.
        sort: &'static str,
        /// The size that was asked for.
        size: u64,
    },
}

/// The number of closed terms with exactly `size` nodes, found without listing them.
pub fn count<T: TermType>(size: u64) -> Result<BigUint, CountError> {
    count_of(<T::Sort as Sort>::Sig::theory(), T::Sort::ID, size)
}

/// The closed terms with exactly `size` nodes, each built when it is asked for.
///
/// Variables come first, innermost first, and then operations in declaration order. The terms of
/// one operation are ordered by the size of the first argument, then by that argument, and so on.
pub fn terms<T: TermType>(size: u64) -> Result<Terms<T::Sort>, CountError> {
    let nodes = nodes_of(<T::Sort as Sort>::Sig::theory(), T::Sort::ID, size)?;
    Ok(Terms { nodes, marker: PhantomData })
}

pub(crate) fn count_of(
    theory: &'static Theory,
    sort: SortId,
    size: u64,
) -> Result<BigUint, CountError> {
    Census::take(theory.spec, sort, size).map(|(_, total)| total)
}

pub(crate) fn nodes_of(
    theory: &'static Theory,
    sort: SortId,
    size: u64,
) -> Result<Nodes, CountError> {
    let (census, total) = Census::take(theory.spec, sort, size)?;
    Ok(Nodes::new(census, sort, size, total))
}

/// The iterator of [`terms`]. `nth` and `skip` jump ahead without building the terms between.
#[must_use = "no term is built until this is iterated"]
pub struct Terms<K> {
    nodes: Nodes,
    marker: PhantomData<fn(K)>,
}

impl<K: Sort> Iterator for Terms<K> {
    type Item = Term<K>;

    fn next(&mut self) -> Option<Term<K>> {
        self.nodes.next().map(Term::from_node)
    }

    fn nth(&mut self, skipped: usize) -> Option<Term<K>> {
        self.nodes.nth(skipped).map(Term::from_node)
    }
}

impl<K: Sort> FusedIterator for Terms<K> {}

impl<K> fmt::Debug for Terms<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Terms").finish_non_exhaustive()
    }
}
