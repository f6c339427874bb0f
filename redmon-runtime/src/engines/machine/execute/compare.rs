//! Conditions on whole terms.

use super::Processor;
use crate::engines::machine::quote::quote;
use crate::engines::machine::value::{Kind, Value};
use crate::terms::spec::SortId;
use crate::terms::{Node, Shape};
use smallvec::{SmallVec, smallvec};

enum Difference {
    None,
    Sure,
    /// It may be due to a variable.
    Open,
}

impl<'t> Processor<'t, '_> {
    /// Fails unless two terms are equal, or unless they differ for sure.
    pub(super) fn compare(&mut self, a: Value<'t>, b: Value<'t>, wants_same: bool) -> Option<()> {
        let passed = match self.difference(a, b)? {
            Difference::Open if self.wary > 0 || !wants_same => return self.give_up(),
            Difference::None => wants_same,
            Difference::Sure | Difference::Open => !wants_same,
        };
        self.looked_deep |= !passed;
        passed.then_some(())
    }

    fn difference(&mut self, a: Value<'t>, b: Value<'t>) -> Option<Difference> {
        let is_closed = |it: Value<'_>| it.kind() == Kind::Closure && it.code.is_closed();
        let mut todo: SmallVec<[_; 8]> = smallvec![(a, b)];
        while let Some((a, b)) = todo.pop() {
            self.exert(1);
            self.halt.is_none().then_some(())?;
            let head = self.program.head(a);
            let is_same = match head.op {
                _ if a.unmarked().is(b.unmarked()) => true,
                _ if a.head() != b.head() => false,
                _ if is_closed(a) && is_closed(b) && a.code.hash != b.code.hash => {
                    return Some(Difference::Sure);
                }
                None => self.is_same_leaf(a, b),
                // Terms compare their shared parts once, and binders by their places.
                Some(_)
                    if head.binders > 0 || (is_closed(a) && is_closed(b) && a.code.size > 12) =>
                {
                    let terms = [self.term(a, 0)?, self.term(b, 0)?];
                    match terms[0] == terms[1] {
                        false if !terms.iter().all(|it| it.0.is_closed()) => {
                            return Some(Difference::Open);
                        }
                        is_same => is_same,
                    }
                }
                Some(_) => {
                    todo.extend(
                        (0..head.arity as u16)
                            .rev()
                            .map(|at| (self.heap.argument(a, at), self.heap.argument(b, at))),
                    );
                    true
                }
            };
            if !is_same {
                return Some(if is_variable(a) || is_variable(b) {
                    Difference::Open
                } else {
                    Difference::Sure
                });
            }
        }
        Some(Difference::None)
    }

    fn is_same_leaf(&self, a: Value<'t>, b: Value<'t>) -> bool {
        match (a.kind(), b.kind()) {
            _ if !is_variable(a) => self.heap.datum(a) == self.heap.datum(b),
            (Kind::Atom, Kind::Atom) => (a.at(), a.code.member()) == (b.at(), b.code.member()),
            (Kind::Atom, _) | (_, Kind::Atom) => false,
            _ => {
                matches!((a.code.shape(), b.code.shape()), (Shape::Free(x, _), Shape::Free(y, _)) if x == y)
            }
        }
    }

    /// Whether an atom occurs in a value. Only what is younger can mention it.
    pub(super) fn mentions(&mut self, value: Value<'t>, atom: u32) -> Option<bool> {
        let mut todo: SmallVec<[_; 8]> = smallvec![value];
        while let Some(value) = todo.pop() {
            self.exert(1);
            self.halt.is_none().then_some(())?;
            match (value.kind(), self.program.head(value).op) {
                (Kind::Atom, _) if value.at() == atom => return Some(true),
                (_, Some(op)) if value.at() >= atom => {
                    todo.extend(
                        (0..op.args.len() as u16).map(|at| self.heap.open(op, value, at).0),
                    );
                }
                _ => {}
            }
        }
        Some(false)
    }

    /// A value as a term, for a condition or the oracle to look at.
    pub(super) fn term(&mut self, value: Value<'t>, sort: SortId) -> Option<Node> {
        self.obey(Ok(()))?;
        let top = self.heap.slots.len();
        let term = quote(self.program, &mut self.heap, (value, sort), false, self.budget);
        // The atoms that quoting made are garbage already.
        self.heap.slots.truncate(top);
        self.heap.jumps.truncate(top);
        let (term, made) = self.obey(term)?;
        self.spend(made * 4);
        Some(term)
    }
}

fn is_variable(value: Value<'_>) -> bool {
    match value.kind() {
        Kind::Atom => true,
        Kind::Closure => matches!(value.code.shape(), Shape::Free(..)),
        Kind::Built | Kind::Datum => false,
    }
}
