//! One spelling of a notation, and the levels of its holes.

use super::grammar::Literal;
use crate::terms::DataType;
use crate::terms::spec::{Assoc, Kind, MetaId, Notation, Pat, SortId};

/// The level of a form that is closed on both sides. A declared level `n` is `n + 1` here, and an
/// open form without one has level 0.
pub(super) const ATOM: u32 = u32::MAX;
/// The level of a form like `{T}.1`, and the least that may stand right before another hole.
pub(super) const POSTFIX: u32 = ATOM - 1;

/// A position among a form's metavariables and, after those, its binders.
pub(super) type Slot = usize;

pub(super) struct Form {
    pub notation: &'static Notation,
    pub parts: Vec<Part>,
    pub repeats: Vec<Repetition>,
    pub level: u32,
    /// Whether it starts with a repetition that starts with a term of its own sort.
    pub is_chain: bool,
    pub slots: usize,
    /// The binders that always have one name.
    pub fixed: Vec<(Slot, &'static str)>,
    /// The groups of binders that are not written, each with the hole whose free names they are.
    pub implicit: Vec<(Slot, Slot)>,
    /// The literals with which a longer form goes on where this one ends: the dangling `else`.
    pub longer: Vec<Literal>,
}

/// `$(parts)separator*`.
pub(super) struct Repetition {
    pub parts: Vec<Part>,
    pub separator: Vec<Part>,
    /// Whether a space stands before each round but the first.
    pub spaced: bool,
    /// The fewest rounds.
    pub least: usize,
    /// What follows the last round.
    pub until: Option<Stop>,
    /// All that it fills, those of inner repetitions included.
    pub slots: Vec<Slot>,
}

#[derive(Clone, Copy)]
pub(super) struct Part {
    /// Whether the format has a space before it.
    pub spaced: bool,
    pub item: Item,
}

#[derive(Clone, Copy)]
pub(super) enum Item {
    Literal(Literal),
    /// A binder, or one name of a group.
    Binder(Slot),
    Data(MetaId, &'static DataType),
    /// A sequence or a map, in plain syntax.
    Structure(MetaId, Kind),
    /// A term of at least the level `min`. With no `stop` of its own it has that of its form.
    Hole {
        meta: MetaId,
        sort: SortId,
        min: u32,
        stop: Option<Stop>,
    },
    /// A position in [`Form::repeats`].
    Repeat(usize),
}

/// What has to follow a term.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stop {
    /// Nothing: the text may end here.
    End,
    /// One of these literals, so none is read as an operator. The last repeats to fill the array.
    Any([Literal; 4]),
    Operand,
}

impl Stop {
    pub fn at(literal: Literal) -> Stop {
        Stop::Any([literal; 4])
    }

    pub fn either(first: Literal, second: Literal) -> Stop {
        Stop::Any([first, second, second, second])
    }

    pub fn literals(self) -> impl Iterator<Item = Literal> {
        let (all, count) = match self {
            Stop::Any(all) => (all, 1 + all.iter().take_while(|it| **it != all[3]).count()),
            _ => ([0; 4], 0),
        };
        all.into_iter().take(count)
    }

    /// What follows where either of two things may. `None` is the end of the form.
    fn or(first: Option<Stop>, second: Option<Stop>) -> Option<Stop> {
        match (first, second) {
            (Some(Stop::Operand), _) | (_, Some(Stop::Operand)) => Some(Stop::Operand),
            (Some(first @ Stop::Any(_)), Some(second @ Stop::Any(_))) => {
                let new = second.literals().filter(|it| first.literals().all(|own| own != *it));
                let all: Vec<_> = first.literals().chain(new).collect();
                Some(Stop::Any(std::array::from_fn(|at| all[at.min(all.len() - 1)])))
            }
            _ => None,
        }
    }
}

impl Item {
    /// What reads a metavariable of this kind.
    pub fn of(meta: MetaId, kind: Kind) -> Item {
        match kind {
            Kind::Sort(sort) => Item::Hole { meta, sort, min: 0, stop: None },
            Kind::Data(data) => Item::Data(meta, data),
            Kind::Names => Item::Binder(meta.into()),
            _ => Item::Structure(meta, kind),
        }
    }

    pub fn slot(self) -> Option<Slot> {
        match self {
            Item::Binder(slot) => Some(slot),
            Item::Data(meta, _) | Item::Structure(meta, _) | Item::Hole { meta, .. } => {
                Some(meta.into())
            }
            Item::Literal(_) | Item::Repeat(_) => None,
        }
    }
}

impl Form {
    /// The least level of its first part, if that is a term.
    pub fn left(&self) -> Option<u32> {
        self.parts.first()?.min()
    }

    /// The least level of its last part, if that is a term.
    pub fn right(&self) -> Option<u32> {
        self.last()?.min()
    }

    /// Its first part, within any repetitions.
    pub fn first(&self) -> &Part {
        let mut first = &self.parts[0];
        while let Item::Repeat(id) = first.item {
            first = &self.repeats[id].parts[0];
        }
        first
    }

    /// Its last part, within any repetitions.
    pub fn last(&self) -> Option<&Part> {
        let within = |part: &&Part| {
            if let Item::Repeat(id) = part.item { self.repeats[id].parts.last() } else { None }
        };
        std::iter::successors(self.parts.last(), within).last()
    }

    /// Whether it is just a hole, as `"{V}"` for the injection of one sort in another.
    pub fn is_invisible(&self) -> bool {
        self.parts.len() == 1 && self.left().is_some()
    }

    /// The literal after the term it starts with. Juxtaposition has none.
    pub fn operator(&self) -> Option<Literal> {
        self.left().and(self.first_literal(self.parts.get(1)?))
    }

    /// The literal that a part always starts with.
    pub fn first_literal(&self, part: &Part) -> Option<Literal> {
        match part.item {
            Item::Repeat(id) if self.repeats[id].least > 0 => {
                self.first_literal(&self.repeats[id].parts[0])
            }
            _ => part.literal(),
        }
    }

    /// The slots of a part of its pattern that the format writes.
    pub fn slots_of(&self, pat: &'static Pat) -> Vec<Slot> {
        let mut slots = Vec::new();
        pat.walk(&mut |part| match part {
            Pat::Meta(meta, _) => slots.push(Slot::from(*meta)),
            Pat::Op(_, binders, _) => {
                slots.extend(binders.iter().map(|it| self.notation.holes.len() + usize::from(*it)))
            }
            _ => {}
        });
        let parts = self.parts.iter().chain(self.repeats.iter().flat_map(|it| &it.parts));
        slots.retain(|slot| parts.clone().any(|part| part.item.slot() == Some(*slot)));
        slots
    }

    pub fn assign_levels(&mut self) {
        let (open_left, open_right) =
            (self.left().is_some() || self.is_chain, self.right().is_some());
        let (assoc, level) = match self.notation.level {
            _ if self.is_invisible() || !(open_left || open_right) => (Assoc::None, ATOM),
            Some((assoc, level)) => (assoc, u32::from(level) + 1),
            None if open_right => (Assoc::Right, 0),
            None => (Assoc::Left, POSTFIX),
        };
        self.level = level;
        let edge = |side: Assoc| match self.notation.judgment {
            Some(_) => 0,
            None => level.saturating_add(u32::from(assoc != side)),
        };
        // A term that is repeated at the edge must leave the next round to its form.
        let repeated = match self.notation.level.is_some() || self.is_chain {
            true => level.saturating_add(1),
            false => 0,
        };
        let (left, right) = (edge(Assoc::Left), edge(Assoc::Right));
        let mut parts = std::mem::take(&mut self.parts);
        self.close_holes(&mut parts, None, [right, repeated]);
        if let [Part { item: Item::Hole { min, .. }, .. }, _, ..] = &mut parts[..] {
            *min = left;
        }
        self.parts = parts;
        if self.is_chain {
            self.bind_tighter_first();
        }
    }

    /// Keeps a chain from standing first in itself, whatever follows the term that does.
    fn bind_tighter_first(&mut self) {
        let (mut first, mut innermost) = (self.parts[0].item, 0);
        while let Item::Repeat(id) = first {
            (first, innermost) = (self.repeats[id].parts[0].item, id);
        }
        if let Item::Hole { min, .. } = &mut self.repeats[innermost].parts[0].item {
            *min = self.level.saturating_add(1).max(*min);
        }
    }

    /// Says what follows each hole of some parts, which `after` follows.
    fn close_holes(&mut self, parts: &mut [Part], after: Option<Stop>, [edge, repeated]: [u32; 2]) {
        for position in 0..parts.len() {
            let next = self.start(&parts[position + 1..], after);
            match &mut parts[position].item {
                Item::Hole { min, stop, .. } => {
                    *stop = next;
                    *min =
                        next.map_or(edge, |next| if next == Stop::Operand { POSTFIX } else { 0 });
                }
                &mut Item::Repeat(id) => {
                    let mut inner = self.repeats[id].parts.clone();
                    let again =
                        self.start(&[&self.repeats[id].separator[..], &inner].concat(), next);
                    self.close_holes(&mut inner, Stop::or(again, next), [repeated; 2]);
                    (self.repeats[id].parts, self.repeats[id].until) = (inner, next);
                }
                _ => {}
            }
        }
    }

    /// What some parts start with, which `after` follows.
    fn start(&self, parts: &[Part], after: Option<Stop>) -> Option<Stop> {
        let Some((first, rest)) = parts.split_first() else { return after };
        match first.item {
            Item::Literal(literal) => Some(Stop::at(literal)),
            Item::Repeat(id) => {
                let Repetition { parts, least, .. } = &self.repeats[id];
                let own = self.start(parts, None);
                if *least > 0 { own } else { Stop::or(own, self.start(rest, after)) }
            }
            _ => Some(Stop::Operand),
        }
    }
}

impl Part {
    fn min(&self) -> Option<u32> {
        if let Item::Hole { min, .. } = self.item { Some(min) } else { None }
    }

    pub fn literal(&self) -> Option<Literal> {
        if let Item::Literal(literal) = self.item { Some(literal) } else { None }
    }

    pub fn is_like(&self, other: &Part) -> bool {
        match (self.item, other.item) {
            (Item::Literal(a), Item::Literal(b)) => a == b,
            (Item::Data(_, a), Item::Data(_, b)) => a.name == b.name,
            (a, b) => std::mem::discriminant(&a) == std::mem::discriminant(&b),
        }
    }
}
