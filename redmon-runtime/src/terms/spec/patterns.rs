//! The tables of terms with metavariables.

use super::{BinderId, JudgmentId, Keys, MetaId, OpId, SortId};
use crate::terms::{Datum, structure};

/// A term with metavariables.
///
/// A sequence is a chain of cells and [`Pat::Each`]s. It ends in the empty one, or in a metavariable
/// for a last `T...`. A map is a chain of entries that ends likewise.
#[derive(Debug)]
pub enum Pat {
    /// A variable bound in the rule, as a de Bruijn index. It may be a whole group.
    Var(u32, SortId),
    /// A metavariable, with what stands for each of its `deps`.
    Meta(MetaId, &'static [Pat]),
    /// An operation, with the binders of all its arguments in order.
    Op(OpId, &'static [BinderId], &'static [Pat]),
    /// A literal or a Rust expression.
    Expr(&'static Expr),
    /// The member of a group whose number is in this local.
    Member(u32, SortId, MetaId),
    /// A sequence that replaces the group with these names.
    Spread(MetaId, &'static Pat),
    /// A pattern with `...`, and the rest of the sequence.
    Each(&'static Repeat, &'static [Pat; 2]),
    /// A key, its value, and the rest of the map. If it `is_matched`, the rest lacks that key.
    Entry {
        keys: &'static Keys,
        is_matched: bool,
        parts: &'static [Pat; 3],
    },
    /// A sequence of pairs, and the rest of the map. If it `is_matched`, their keys ascend.
    Entries {
        keys: &'static Keys,
        is_matched: bool,
        parts: &'static [Pat; 2],
    },
    Call(JudgmentId, &'static [Pat]),
    /// `E[T]`. As [`Pat::Meta`], with the hole as the last of the `deps`.
    Plug(MetaId, &'static [Pat]),
}

/// One `...`.
#[derive(Debug)]
pub struct Repeat {
    /// Each sequence that it goes through, with the local for one element. For the names of a group,
    /// that is a member's number.
    pub over: &'static [(MetaId, MetaId)],
    /// The premises that only test its elements, so that search may ask them as it goes. The
    /// `...` of such a premise lists that premise itself.
    pub guards: &'static [u16],
}

/// Rust code from a rule.
#[derive(Debug)]
pub struct Expr {
    pub text: &'static str,
    pub reads: &'static [MetaId],
    /// Those of `reads` that are sequences of which it sees only the length.
    pub measures: &'static [MetaId],
    /// What a `where` pattern binds.
    pub binds: &'static [MetaId],
    /// Takes the values of `reads`, pushes its result or those of `binds`, and says if it holds.
    pub run: fn(&[&Datum], &mut Vec<Datum>) -> bool,
}

impl Pat {
    /// The operation at the root, if it is one of the signature's.
    pub fn head(&self) -> Option<OpId> {
        match self {
            Pat::Op(op, ..) if !structure::is_structure(*op) => Some(*op),
            _ => None,
        }
    }

    /// The metavariable at the root, if nothing is substituted in it.
    pub fn as_meta(&self) -> Option<MetaId> {
        match self {
            Pat::Meta(meta, args) if are_distinct_variables(args) => Some(*meta),
            _ => None,
        }
    }

    pub fn children(&self) -> &'static [Pat] {
        match *self {
            Pat::Var(..) | Pat::Expr(_) | Pat::Member(..) => &[],
            Pat::Meta(_, pats) | Pat::Op(_, _, pats) | Pat::Call(_, pats) | Pat::Plug(_, pats) => {
                pats
            }
            Pat::Spread(_, pat) => std::slice::from_ref(pat),
            Pat::Each(_, parts) | Pat::Entries { parts, .. } => parts,
            Pat::Entry { parts, .. } => parts,
        }
    }

    /// Whether it matches in at most one way, up to α, and can always be built.
    pub fn is_plain(&self) -> bool {
        matches!(self, Pat::Var(..) | Pat::Meta(..) | Pat::Op(..) | Pat::Expr(_))
            && self.children().iter().all(Pat::is_plain)
    }

    /// Calls `visit` on this pattern and all below it, parents first.
    pub fn walk(&'static self, visit: &mut impl FnMut(&'static Pat)) {
        visit(self);
        self.children().iter().for_each(|child| child.walk(visit));
    }

    /// How many times the metavariable is mentioned, expressions and repetitions included.
    pub fn mentions(&self, meta: MetaId) -> usize {
        let own = match self {
            Pat::Meta(id, _) | Pat::Plug(id, _) | Pat::Spread(id, _) => *id == meta,
            Pat::Expr(expr) => expr.reads.contains(&meta),
            Pat::Each(repeat, _) => repeat.goes_through(meta),
            _ => false,
        };
        usize::from(own) + self.children().iter().map(|child| child.mentions(meta)).sum::<usize>()
    }

    /// The fewest elements of a sequence that this matches, and whether it matches no longer one.
    pub fn length(&self) -> (usize, bool) {
        match self {
            Pat::Op(_, _, [_, rest]) => (rest.length().0 + 1, rest.is_of_one_length()),
            Pat::Each(_, [_, rest]) => (rest.length().0, false),
            _ => (0, self.is_of_one_length()),
        }
    }

    fn is_of_one_length(&self) -> bool {
        matches!(self, Pat::Op(_, _, pats) if pats.last().is_none_or(Pat::is_of_one_length))
    }
}

impl Repeat {
    pub fn goes_through(&self, meta: MetaId) -> bool {
        self.over.iter().any(|(list, _)| *list == meta)
    }
}

impl PartialEq for Pat {
    /// Equality of plain patterns, up to the names of binders. Any other equals only itself.
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Pat::Var(a, _), Pat::Var(b, _)) => a == b,
            (Pat::Meta(a, xs), Pat::Meta(b, ys)) | (Pat::Op(a, _, xs), Pat::Op(b, _, ys)) => {
                a == b && xs == ys
            }
            (Pat::Expr(a), Pat::Expr(b)) => a.text == b.text,
            _ => std::ptr::eq(self, other),
        }
    }
}

/// Whether the arguments of a metavariable are such that matching determines it.
pub fn are_distinct_variables(args: &[Pat]) -> bool {
    let distinct =
        |(i, arg): (usize, &Pat)| matches!(arg, Pat::Var(..)) && !args[..i].contains(arg);
    args.iter().enumerate().all(distinct)
}

/// Whether the arguments of a metavariable are exactly the `depth` binders around it, in order.
pub fn are_whole_scope(args: &[Pat], depth: u32) -> bool {
    args.len() == depth as usize
        && (args.iter().rev().zip(0..)).all(|(arg, i)| matches!(arg, Pat::Var(j, _) if *j == i))
}

impl Expr {
    /// Whether its value can be worked out ahead. Other code runs when its rule fires, and no earlier.
    pub fn is_literal(&self) -> bool {
        !self.text.starts_with('{')
    }

    /// The value of a literal, or of an expression that reads no metavariable.
    pub fn constant(&self) -> Datum {
        let mut results = Vec::new();
        (self.run)(&[], &mut results);
        results.pop().expect("an expression has one result")
    }
}
