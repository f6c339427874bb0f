//! The tables that `reduction_signature!` emits: a checked signature as constant data.

use super::{DataType, Datum};

/// A position in [`Spec::sorts`].
pub type SortId = u16;
/// A position in [`Spec::ops`].
pub type OpId = u16;
/// A position in [`Spec::judgments`]. Judgment `i` is the `~>` of sort `i`, for each sort.
pub type JudgmentId = u16;
/// A position in [`Rule::metas`].
pub type MetaId = u16;
/// A position in [`Rule::binders`].
pub type BinderId = u16;

/// A whole signature, with the items of its ancestors first.
#[derive(Debug)]
pub struct Spec {
    pub name: &'static str,
    pub sorts: &'static [&'static str],
    pub ops: &'static [Op],
    pub judgments: &'static [Judgment],
    pub rules: &'static [Rule],
    pub equations: &'static [Equation],
    pub notations: &'static [Notation],
}

/// What a position holds.
#[derive(Clone, Copy, Debug)]
pub enum Kind {
    Sort(SortId),
    Data(&'static DataType),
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

/// An inference rule.
#[derive(Debug)]
pub struct Rule {
    pub id: u32,
    pub name: &'static str,
    /// Search never uses it.
    pub manual: bool,
    pub role: Role,
    pub metas: &'static [Meta],
    pub binders: &'static [Binder],
    pub premises: &'static [Premise],
    pub conclusion: Claim,
}

/// What a rule does, as the macro has decided for all engines. No witness rests on it.
///
/// A *congruence* is a step whose target is its source, with the sources of its `~>` premises
/// replaced by their targets. A *test* asks a predicate of a metavariable. A *predicate* is a
/// judgment of one term whose own premises are conditions and tests, and do not circle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A step whose premises are conditions and tests.
    Contraction,
    /// A congruence that enters one argument of an operation, and asks nothing else.
    Plain { hole: u16 },
    /// Likewise, but with patterns, conditions and tests on the other arguments.
    Guarded { hole: u16, premise: u16 },
    /// Any other congruence.
    Congruence { premise: u16 },
    /// Any other rule.
    Inference,
}

/// An equation: a rule whose conclusion holds the two sides.
#[derive(Debug)]
pub struct Equation {
    /// Written with `=>`.
    pub oriented: bool,
    pub rule: Rule,
}

/// A metavariable. Its value is a term under `deps`, outermost first.
#[derive(Debug)]
pub struct Meta {
    pub name: &'static str,
    pub kind: Kind,
    pub deps: &'static [BinderId],
}

/// A bound variable that a rule names.
#[derive(Debug)]
pub struct Binder {
    pub name: &'static str,
    pub sort: SortId,
}

/// A judgment applied to patterns.
#[derive(Debug)]
pub struct Claim {
    pub judgment: JudgmentId,
    pub args: &'static [Pat],
}

/// What stands above a rule's line.
#[derive(Debug)]
pub enum Premise {
    Holds(Hypothesis),
    /// `x in T`.
    Occurs(BinderId, MetaId),
    /// `x notin T`. Matching enforces it, since `x` is not among the `deps` of `T`.
    Absent(BinderId, MetaId),
    Where(&'static Expr),
}

/// A premise that a derivation proves.
#[derive(Debug)]
pub struct Hypothesis {
    /// The binders it stands under, outermost first.
    pub context: &'static [BinderId],
    pub assumptions: &'static [Claim],
    pub claim: Claim,
}

/// A term with metavariables.
#[derive(Debug)]
pub enum Pat {
    /// A variable bound in the rule, as a de Bruijn index.
    Var(u32, SortId),
    /// A metavariable, with what stands for each of its `deps`.
    Meta(MetaId, &'static [Pat]),
    /// An operation, with the binders of all its arguments in order.
    Op(OpId, &'static [BinderId], &'static [Pat]),
    /// A literal or a Rust expression.
    Expr(&'static Expr),
}

/// Rust code from a rule.
#[derive(Debug)]
pub struct Expr {
    pub text: &'static str,
    pub reads: &'static [MetaId],
    /// What a `where` pattern binds.
    pub binds: &'static [MetaId],
    /// Takes the values of `reads`, pushes its result or those of `binds`, and says if it holds.
    pub run: fn(&[&Datum], &mut Vec<Datum>) -> bool,
}

/// Concrete syntax for a pattern or a judgment.
#[derive(Debug)]
pub struct Notation {
    /// With a judgment, `args` are its positions. Without, they are the one pattern.
    pub judgment: Option<JudgmentId>,
    pub args: &'static [Pat],
    pub holes: &'static [Kind],
    pub spellings: &'static [&'static [Piece]],
    pub level: Option<(Assoc, u16)>,
}

/// A part of a notation's format.
#[derive(Debug)]
pub enum Piece {
    Text(&'static str),
    Binder(BinderId),
    Hole(MetaId),
}

/// How a chain of operators of one level groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assoc {
    Left,
    Right,
    None,
}

impl Spec {
    /// Whether the judgment is the `~>` of a sort.
    pub fn is_step(&self, judgment: JudgmentId) -> bool {
        usize::from(judgment) < self.sorts.len()
    }

    pub fn op(&self, id: OpId) -> &'static Op {
        &self.ops[usize::from(id)]
    }

    pub fn judgment(&self, id: JudgmentId) -> &'static Judgment {
        &self.judgments[usize::from(id)]
    }

    pub fn sort_name(&self, id: SortId) -> &'static str {
        self.sorts[usize::from(id)]
    }
}

impl Kind {
    pub fn sort(self) -> Option<SortId> {
        match self {
            Kind::Sort(sort) => Some(sort),
            Kind::Data(_) => None,
        }
    }
}

impl Op {
    /// How many binders the arguments before `position` have.
    pub fn binders_before(&self, position: usize) -> usize {
        self.args[..position].iter().map(|arg| arg.binders.len()).sum()
    }
}

impl Arg {
    pub fn depth(&self) -> u32 {
        self.binders.len() as u32
    }
}

impl Judgment {
    /// The items of `args` that stand at input positions.
    pub fn inputs<'a, T>(&'a self, args: &'a [T]) -> impl Iterator<Item = &'a T> + Clone {
        self.select(args, true)
    }

    /// The items of `args` that stand at output positions.
    pub fn outputs<'a, T>(&'a self, args: &'a [T]) -> impl Iterator<Item = &'a T> + Clone {
        self.select(args, false)
    }

    fn select<'a, T>(&'a self, args: &'a [T], input: bool) -> impl Iterator<Item = &'a T> + Clone {
        let places = self.positions.iter().zip(args);
        places.filter_map(move |(position, arg)| (position.input == input).then_some(arg))
    }
}

impl Rule {
    /// The premises that derivations prove, in order.
    pub fn hypotheses(&self) -> impl Iterator<Item = &'static Hypothesis> + Clone + use<> {
        self.premises.iter().filter_map(|premise| match premise {
            Premise::Holds(hypothesis) => Some(hypothesis),
            _ => None,
        })
    }

    pub fn meta(&self, id: MetaId) -> &'static Meta {
        &self.metas[usize::from(id)]
    }

    pub fn binder(&self, id: BinderId) -> &'static Binder {
        &self.binders[usize::from(id)]
    }

    /// The index that a binder has in the value of a metavariable that depends on it.
    pub fn index_in(&self, binder: BinderId, meta: MetaId) -> Option<u32> {
        let index = self.meta(meta).deps.iter().rev().position(|dep| *dep == binder)?;
        Some(index as u32)
    }
}

impl Role {
    /// Of a congruence, the first step that it carries, counted among [`Rule::hypotheses`].
    pub fn premise(self) -> Option<usize> {
        match self {
            Role::Plain { .. } => Some(0),
            Role::Guarded { premise, .. } | Role::Congruence { premise } => Some(premise.into()),
            Role::Contraction | Role::Inference => None,
        }
    }

    pub fn is_congruence(self) -> bool {
        self.premise().is_some()
    }

    /// The argument that it enters, if it takes every step there.
    pub fn hole(self) -> Option<u16> {
        if let Role::Plain { hole } | Role::Guarded { hole, .. } = self { Some(hole) } else { None }
    }
}

impl Hypothesis {
    pub fn depth(&self) -> u32 {
        self.context.len() as u32
    }
}

impl Pat {
    /// The operation at the root.
    pub fn head(&self) -> Option<OpId> {
        match self {
            Pat::Op(op, ..) => Some(*op),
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

    /// Calls `visit` on this pattern and all below it, parents first.
    pub fn walk(&'static self, visit: &mut impl FnMut(&'static Pat)) {
        visit(self);
        if let Pat::Meta(_, args) | Pat::Op(_, _, args) = self {
            args.iter().for_each(|arg| arg.walk(visit));
        }
    }

    /// How many times the metavariable is mentioned, expressions included.
    pub fn mentions(&'static self, meta: MetaId) -> usize {
        let mut count = 0;
        self.walk(&mut |pat| match pat {
            Pat::Meta(id, _) if *id == meta => count += 1,
            Pat::Expr(expr) if expr.reads.contains(&meta) => count += 1,
            _ => {}
        });
        count
    }
}

impl PartialEq for Pat {
    /// Equality up to the names of binders.
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Pat::Var(a, _), Pat::Var(b, _)) => a == b,
            (Pat::Meta(a, xs), Pat::Meta(b, ys)) | (Pat::Op(a, _, xs), Pat::Op(b, _, ys)) => {
                a == b && xs == ys
            }
            (Pat::Expr(a), Pat::Expr(b)) => a.text == b.text,
            _ => false,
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
