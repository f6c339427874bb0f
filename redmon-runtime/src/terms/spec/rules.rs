//! The tables of rules.

use super::{BinderId, ContextId, Expr, JudgmentId, Keys, Kind, MetaId, Pat, Repeat, SortId};
use crate::terms::Datum;

/// An inference rule, a function's clause or a context's frame.
#[derive(Clone, Copy, Debug)]
pub struct Rule {
    pub id: u32,
    pub name: &'static str,
    /// Search never uses it.
    pub manual: bool,
    pub role: Role,
    /// Whether all its patterns are plain, and its premises are judgments, `in`, `notin` and `where`.
    pub is_plain: bool,
    pub metas: &'static [Meta],
    /// What has a value only for a while: within a negation, or in one round of a `...`.
    pub locals: &'static [Meta],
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
    /// A plain step whose premises are conditions and tests.
    Contraction,
    /// A plain congruence that enters one argument of an operation, and asks nothing else.
    Plain { hole: u16 },
    /// Likewise, but with patterns, conditions and tests on the other arguments.
    Guarded { hole: u16, premise: u16 },
    /// Any other congruence.
    Congruence { premise: u16 },
    /// Any other rule.
    Inference,
}

/// A metavariable. Its value stands under `deps`, outermost first.
#[derive(Debug)]
pub struct Meta {
    pub name: &'static str,
    /// That of its whole value, which is a sequence for each `...` that it needs.
    pub kind: Kind,
    pub repeats: u8,
    pub deps: &'static [BinderId],
    /// The kind of context that it has to be, with the last of `deps` for the hole.
    pub context: Option<ContextId>,
}

/// A bound variable that a rule names.
#[derive(Debug)]
pub struct Binder {
    pub name: &'static str,
    pub sort: SortId,
    /// The metavariable for its names, if it is a group.
    pub group: Option<MetaId>,
}

/// A judgment applied to patterns.
#[derive(Clone, Copy, Debug)]
pub struct Claim {
    pub judgment: JudgmentId,
    pub args: &'static [Pat],
    /// The `...`s of an assumption, outermost first.
    pub repeats: &'static [Repeat],
}

/// What stands above a rule's line. All but the first are side conditions, unless they repeat it.
#[derive(Debug)]
pub enum Premise {
    Holds(Hypothesis),
    /// `x in T`.
    Occurs(BinderId, MetaId),
    /// `x notin T`. Matching enforces it, since `x` is not among the `deps` of `T`.
    Absent(BinderId, MetaId),
    Where(&'static Expr),
    Not(Hypothesis),
    Equal(Sides),
    Differ(Sides),
    Key(KeyTest),
    Each(&'static Repeat, &'static Premise),
    /// `guess A`. It holds of any value, and only tells search to go on without one.
    Guess(MetaId),
}

/// A claim among the premises.
#[derive(Debug)]
pub struct Hypothesis {
    /// The binders it stands under, outermost first.
    pub context: &'static [BinderId],
    pub assumptions: &'static [Claim],
    pub claim: Claim,
    /// How many `...`s it stands under.
    pub repeats: u8,
}

/// The sides of `=` or `!=`.
#[derive(Debug)]
pub struct Sides {
    pub context: &'static [BinderId],
    pub kind: Kind,
    pub sides: &'static [Pat; 2],
    /// Which is built first. Of `=`, the other is matched against that.
    pub built: usize,
}

/// `L in H`, or `L notin H`.
#[derive(Debug)]
pub struct KeyTest {
    pub key: MetaId,
    pub map: MetaId,
    pub keys: &'static Keys,
    pub is_in: bool,
    /// Where `notin` picks the key.
    pub next: Option<NextKey>,
}

/// Gives the key after the greatest of a map, if the type has one.
type NextKey = fn(Option<&Datum>) -> Option<Datum>;

impl Rule {
    /// The premises that derivations prove, in order.
    pub fn hypotheses(&self) -> impl Iterator<Item = &'static Hypothesis> + Clone + use<> {
        self.premises.iter().filter_map(Premise::hypothesis)
    }

    /// The hypothesis of each premise of a derivation whose repetitions have these lengths.
    pub fn parts<'a>(
        &self,
        mut lengths: &'a [u32],
    ) -> impl Iterator<Item = &'static Hypothesis> + use<'a> {
        self.hypotheses().flat_map(move |part| std::iter::repeat_n(part, part.count(&mut lengths)))
    }

    #[inline]
    pub fn meta(&self, id: MetaId) -> &'static Meta {
        let id = usize::from(id);
        self.metas.get(id).unwrap_or_else(|| &self.locals[id - self.metas.len()])
    }

    pub fn guesses(&self, meta: MetaId) -> bool {
        self.premises.iter().any(|it| matches!(it, Premise::Guess(own) if *own == meta))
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

impl Premise {
    /// What stands under all its `...`s.
    #[inline]
    pub fn once(&self) -> &Premise {
        let mut premise = self;
        while let Premise::Each(_, inner) = premise {
            premise = inner;
        }
        premise
    }

    /// What derivations prove of it.
    #[inline]
    pub fn hypothesis(&self) -> Option<&Hypothesis> {
        if let Premise::Holds(hypothesis) = self.once() { Some(hypothesis) } else { None }
    }

    /// The binders that its terms stand under.
    pub fn context(&self) -> &'static [BinderId] {
        match self.once() {
            Premise::Holds(part) | Premise::Not(part) => part.context,
            Premise::Equal(sides) | Premise::Differ(sides) => sides.context,
            _ => &[],
        }
    }

    /// Whether it looks at a metavariable, other than to measure it.
    pub fn needs(&self, meta: MetaId) -> bool {
        let any = |pats: &[Pat]| pats.iter().any(|pat| pat.mentions(meta) > 0);
        match self {
            Premise::Holds(part) | Premise::Not(part) => {
                part.assumptions.iter().chain([&part.claim]).any(|claim| {
                    any(claim.args) || claim.repeats.iter().any(|repeat| repeat.goes_through(meta))
                })
            }
            Premise::Occurs(_, own) | Premise::Key(KeyTest { map: own, .. }) => *own == meta,
            Premise::Absent(..) | Premise::Guess(_) => false,
            Premise::Where(expr) => expr.reads.contains(&meta) && !expr.measures.contains(&meta),
            Premise::Equal(sides) | Premise::Differ(sides) => any(sides.sides),
            Premise::Each(repeat, inner) => repeat.goes_through(meta) || inner.needs(meta),
        }
    }
}

impl Hypothesis {
    pub fn depth(&self) -> u32 {
        self.context.len() as u32
    }

    /// How many derivations prove it. Takes the lengths of its repetitions, outermost first, from the
    /// front of `lengths`.
    #[inline]
    pub fn count(&self, lengths: &mut &[u32]) -> usize {
        fn count(levels: u8, lengths: &mut &[u32]) -> usize {
            let length = lengths.split_off_first().map_or(0, |length| *length as usize);
            if levels == 1 { length } else { (0..length).map(|_| count(levels - 1, lengths)).sum() }
        }
        if self.repeats == 0 { 1 } else { count(self.repeats, lengths) }
    }
}
