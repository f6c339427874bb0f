//! What the methods of a declared translation are made of.
//!
//! The macro has checked sorts and scopes, and the methods' signatures state them.

use crate::script::{Holes, Input, Run};
use crate::terms::{Datum, Held, Node};
use crate::{Path, RuleError, Term, Witness};
use std::cmp::Ordering;

/// The untyped parts of a method's parameters, which leave the names of their binders with the holes.
impl Holes {
    pub fn of_term<K, X, S>(&mut self, at: usize, term: Term<K, X, S>) -> Node {
        self.name(at, term.names);
        term.raw
    }

    pub fn of_witness<J, X, S>(&mut self, at: usize, witness: Witness<J, X, S>) -> Input {
        self.name(at, witness.names);
        Input::Run(witness.raw.into())
    }

    pub fn of_path<J, X, S>(&mut self, at: usize, path: Path<J, X, S>) -> Input {
        self.name(at, path.names);
        let proofs = std::sync::Arc::unwrap_or_clone(path.raw.steps);
        Input::Run(Run { start: Some(path.raw.start), proofs })
    }

    pub fn into_term<K, X, S>(mut self, clause: u32) -> Term<K, X, S> {
        Term::from_node(self.image(clause))
    }

    pub fn into_witness<J, X, S>(mut self, action: u32) -> Result<Witness<J, X, S>, RuleError> {
        Ok(Witness::from_proof(self.act(action)?.proofs.swap_remove(0)))
    }

    pub fn into_path<J, X, S>(mut self, action: u32) -> Result<Path<J, X, S>, RuleError> {
        let run = self.act(action)?;
        Ok(Path::from_parts(run.source().clone(), run.proofs))
    }
}

/// The images of a premise with `...`.
pub fn rounds<T>(items: Vec<T>, input: impl FnMut(T) -> Input) -> Input {
    Input::Rounds(items.into_iter().map(input).collect())
}

/// The order of a map's keys.
pub fn order<T: Held + Ord>(a: &Datum, b: &Datum) -> Ordering {
    a.get::<T>().cmp(&b.get())
}

/// Whether two paths of modules are the same, at compile time.
pub const fn is_same_module(a: &str, b: &str) -> bool {
    let (mut a, mut b) = (a.as_bytes(), b.as_bytes());
    while let ([x, left @ ..], [y, right @ ..]) = (a, b)
        && *x == *y
    {
        (a, b) = (left, right);
    }
    a.is_empty() && b.is_empty()
}
