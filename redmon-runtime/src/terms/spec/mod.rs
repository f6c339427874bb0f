//! The tables that `reduction_signature!` emits: a checked signature as constant data.
//!
//! Rules stand here as they were written, so that the checker and the printer see no encoding.

mod latex;
mod notation;
mod patterns;
mod rules;

pub use latex::{Latex, Letter};
pub use notation::{Assoc, Files, Notation, Piece};
pub use patterns::{Expr, Pat, Repeat, are_distinct_variables, are_whole_scope};
pub use rules::{Binder, Claim, Hypothesis, KeyTest, Meta, Premise, Role, Rule, Sides};

use super::{DataType, Datum, Held, structure};
use std::cmp::Ordering;
use std::sync::{Mutex, PoisonError};

/// A position in [`Spec::sorts`].
pub type SortId = u16;
/// A position in [`Spec::ops`], or the number of an operation that sequences and maps are made of.
pub type OpId = u16;
/// A position in [`Spec::judgments`], and past those in [`Spec::functions`]. Judgment `i` is the
/// `~>` of sort `i`, for each sort.
pub type JudgmentId = u16;
/// A position in [`Rule::metas`], and past those in [`Rule::locals`].
pub type MetaId = u16;
/// A position in [`Rule::binders`].
pub type BinderId = u16;
/// A position in [`Spec::contexts`].
pub type ContextId = u16;

/// A whole signature, with the items of its ancestors first.
#[derive(Clone, Copy, Debug)]
pub struct Spec {
    pub name: &'static str,
    pub sorts: &'static [&'static str],
    pub ops: &'static [Op],
    pub judgments: &'static [Judgment],
    /// Each has its result as its last position.
    pub functions: &'static [Judgment],
    pub contexts: &'static [Context],
    pub rules: &'static [Rule],
    /// Those of all functions, in the order in which they are tried.
    pub clauses: &'static [Rule],
    pub equations: &'static [Equation],
    pub notations: &'static [Notation],
    pub files: Files,
    pub latex: Latex,
}

/// What a position holds.
#[derive(Clone, Copy, Debug)]
pub enum Kind {
    Sort(SortId),
    Data(&'static DataType),
    List(&'static Kind),
    Map(&'static Keys, &'static Kind),
    /// The [`Names`](super::Names) of a group of binders of the next argument that is no such thing.
    Names,
    /// A part of a sequence or a map, whose own kind tells more.
    Part,
}

/// A type of data that has an order.
#[derive(Debug)]
pub struct Keys {
    pub data: &'static DataType,
    pub order: fn(&Datum, &Datum) -> Ordering,
}

/// An operation.
#[derive(Debug)]
pub struct Op {
    pub id: OpId,
    pub name: &'static str,
    pub sort: SortId,
    pub args: &'static [Arg],
}

/// An argument of an operation, under binders listed outermost first.
#[derive(Debug)]
pub struct Arg {
    pub binders: &'static [SortId],
    /// Which of those are *groups*: one index for any number of variables, its *members*. Each has
    /// an argument of kind [`Kind::Names`], and these come right before this one.
    pub groups: &'static [u16],
    pub kind: Kind,
}

/// A relation defined by rules.
#[derive(Debug)]
pub struct Judgment {
    pub name: &'static str,
    pub positions: &'static [Position],
}

/// A place in a judgment, which search either is given or finds.
#[derive(Debug)]
pub struct Position {
    pub input: bool,
    pub kind: Kind,
}

/// A kind of evaluation context: terms of one sort with a hole of another.
#[derive(Clone, Copy, Debug)]
pub struct Context {
    pub name: &'static str,
    pub sort: SortId,
    pub hole: SortId,
    pub frames: &'static [Frame],
}

/// A pattern, the one argument of the rule's conclusion, with a context in place of a metavariable.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub rule: Rule,
    pub hole: MetaId,
    pub inner: ContextId,
}

/// An equation: a rule whose conclusion holds the two sides.
#[derive(Debug)]
pub struct Equation {
    /// Written with `=>`.
    pub oriented: bool,
    pub rule: Rule,
}

impl Spec {
    /// The judgment of each assumption that a premise makes.
    pub fn assumed(&self) -> impl Iterator<Item = JudgmentId> {
        let frames = self.contexts.iter().flat_map(|it| it.frames).map(|it| &it.rule);
        let rules = self.rules.iter().chain(self.clauses).chain(frames);
        let claims = rules.flat_map(|it| it.premises).flat_map(|premise| match premise.once() {
            Premise::Holds(part) | Premise::Not(part) => part.assumptions,
            _ => &[],
        });
        claims.map(|claim| claim.judgment)
    }

    /// Whether the judgment is the `~>` of a sort.
    pub fn is_step(&self, judgment: JudgmentId) -> bool {
        usize::from(judgment) < self.sorts.len()
    }

    pub fn is_function(&self, judgment: JudgmentId) -> bool {
        usize::from(judgment) >= self.judgments.len()
    }

    #[inline]
    pub fn op(&self, id: OpId) -> &'static Op {
        self.ops.get(usize::from(id)).unwrap_or_else(|| structure::op(id))
    }

    #[inline]
    pub fn judgment(&self, id: JudgmentId) -> &'static Judgment {
        let id = usize::from(id);
        self.judgments.get(id).unwrap_or_else(|| &self.functions[id - self.judgments.len()])
    }

    pub fn context(&self, id: ContextId) -> &'static Context {
        &self.contexts[usize::from(id)]
    }

    pub fn sort_name(&self, id: SortId) -> &'static str {
        self.sorts[usize::from(id)]
    }

    /// Whether a term can hold a sequence, a map or a group of binders.
    pub fn has_structures(&self) -> bool {
        self.ops.iter().flat_map(|op| op.args).any(|arg| arg.kind.is_structure())
    }
}

impl Kind {
    pub fn sort(self) -> Option<SortId> {
        if let Kind::Sort(sort) = self { Some(sort) } else { None }
    }

    pub fn is_structure(self) -> bool {
        !matches!(self, Kind::Sort(_) | Kind::Data(_))
    }

    /// The kind of a sequence's elements or of a map's values.
    pub fn element(self) -> Kind {
        if let Kind::List(kind) | Kind::Map(_, kind) = self { *kind } else { Kind::Part }
    }

    /// The kind of an argument of something of this kind. The pairs of a map, and a sequence of them,
    /// go by the kind of that map.
    pub fn inside(self, op: &Op, at: usize) -> Kind {
        use structure::{BRANCH, CELL, PAIR};
        match (op.id, at, self) {
            (PAIR, 0, Kind::Map(keys, _)) | (BRANCH, 1, Kind::Map(keys, _)) => {
                Kind::Data(keys.data)
            }
            (CELL, 0, Kind::List(_)) | (PAIR, 1, _) | (BRANCH, 2, _) => self.element(),
            (CELL | BRANCH, ..) => self,
            _ => op.args[at].kind,
        }
    }

    /// The kind of a sequence of terms, which a signature need not have among its tables.
    pub fn terms(sort: SortId) -> Kind {
        static KINDS: Mutex<Vec<&'static Kind>> = Mutex::new(Vec::new());
        let mut kinds = KINDS.lock().unwrap_or_else(PoisonError::into_inner);
        for next in kinds.len()..=usize::from(sort) {
            kinds.push(Box::leak(Box::new(Kind::Sort(next as SortId))));
        }
        Kind::List(kinds[usize::from(sort)])
    }

    /// What stands inside all its sequences and maps.
    pub fn leaf(self) -> Kind {
        if let Kind::List(kind) | Kind::Map(_, kind) = self { kind.leaf() } else { self }
    }
}

impl Keys {
    pub const fn of<T: Held + Ord>(data: &'static DataType) -> Keys {
        Keys { data, order: |a, b| a.get::<T>().cmp(&b.get()) }
    }
}

impl Op {
    /// How many binders the arguments before `position` have.
    pub fn binders_before(&self, position: usize) -> usize {
        self.args[..position].iter().map(|arg| arg.binders.len()).sum()
    }

    /// For each binder of an argument: where its names are among the arguments, if it is a group.
    pub fn groups(
        &self,
        position: usize,
    ) -> impl DoubleEndedIterator<Item = Option<usize>> + use<> {
        let Arg { binders, groups, .. } = self.args[position];
        let place = move |binder| groups.iter().position(|group| usize::from(*group) == binder);
        (0..binders.len()).map(move |binder| Some(position - groups.len() + place(binder)?))
    }
}

impl Arg {
    pub fn depth(&self) -> u32 {
        self.binders.len() as u32
    }
}

impl Judgment {
    /// The items of `args` that stand at input positions.
    pub fn inputs<'a, T>(
        &'a self,
        args: &'a [T],
    ) -> impl DoubleEndedIterator<Item = &'a T> + Clone {
        self.select(args, true)
    }

    /// The items of `args` that stand at output positions.
    pub fn outputs<'a, T>(
        &'a self,
        args: &'a [T],
    ) -> impl DoubleEndedIterator<Item = &'a T> + Clone {
        self.select(args, false)
    }

    fn select<'a, T>(
        &'a self,
        args: &'a [T],
        input: bool,
    ) -> impl DoubleEndedIterator<Item = &'a T> + Clone {
        let places = self.positions.iter().zip(args);
        places.filter_map(move |(position, arg)| (position.input == input).then_some(arg))
    }
}
