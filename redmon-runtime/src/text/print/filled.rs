//! A form that fits a term, and the parts of the term that fill it.

use super::plain::{At, Element, elements};
use super::{Style, Symbol, Token};
use crate::terms::spec::{Kind, Pat};
use crate::terms::{Name, Node, Shape, structure};
use crate::text::form::{Form, Item, Part, Slot};
use smallvec::{SmallVec, smallvec};
use std::ops::Range;

/// The binders around a place within the form, as positions in [`Filled::binders`].
pub(super) type Around = SmallVec<[u32; 2]>;

#[derive(Clone, Default)]
pub(super) enum Filling<'n> {
    #[default]
    Empty,
    Term(At<'n>, Around),
    /// The last of these binders, and which of its names.
    Name(Around, usize),
    /// For each round of a repetition: what fills it, and whether `...` follows.
    Rounds(Vec<(Filling<'n>, bool)>),
    /// A whole round that is left out.
    Cut,
}

pub(super) struct Binder<'n> {
    pub hint: Option<Name>,
    pub group: Option<&'n Node>,
    /// The positions of all that it binds in.
    pub body: Range<u64>,
}

type Fillings<'n> = SmallVec<[Filling<'n>; 3]>;

pub(super) struct Filled<'a, 'n> {
    pub form: &'a Form,
    pub style: Style,
    pub slots: Fillings<'n>,
    pub binders: SmallVec<[Binder<'n>; 1]>,
}

impl<'n> Filling<'n> {
    pub fn rounds(&self) -> &[(Filling<'n>, bool)] {
        if let Filling::Rounds(rounds) = self { rounds } else { &[] }
    }

    pub fn node(&self) -> Option<&'n Node> {
        if let Filling::Term((node, _), _) = self { Some(node) } else { None }
    }

    /// Whether its first rounds are all there, and its last may stand for several.
    fn ends_early(&self) -> bool {
        let is_cut = |(it, _): &(Filling<'_>, bool)| {
            matches!(it, Filling::Cut) || it.node().is_some_and(Symbol::is_cut)
        };
        match self.rounds() {
            [] => false,
            [only] => is_cut(only),
            [first, .., last] => !is_cut(first) && is_cut(last),
        }
    }
}

impl<'a, 'n> Filled<'a, 'n> {
    pub fn new(form: &'a Form, style: Style, at: At<'n>) -> Option<Self> {
        let mut filled = Filled { form, style, slots: SmallVec::new(), binders: SmallVec::new() };
        let mut slots = smallvec![Filling::Empty; form.slots];
        filled.fill(&form.notation.args[0], at, &mut Around::new(), &mut slots)?;
        let fits =
            form.repeats.is_empty() || filled.repeats_fit(&form.parts, &Vec::from_iter(&slots));
        fits.then(|| Filled { slots, ..filled })
    }

    /// Whether all that it writes is a metavariable, or Rust code.
    pub fn is_a_metavariable(&self) -> bool {
        let [only] = &self.form.parts[..] else { return false };
        let symbol = only.item.slot().and_then(|slot| Symbol::of(self.slots[slot].node()?));
        symbol.is_some_and(|it| matches!(it.kind, Token::Meta | Token::Code))
    }

    /// What fills the slots in each round of a repetition.
    pub fn rounds<'s>(
        &self,
        repeat: usize,
        slots: &[&'s Filling<'n>],
    ) -> impl Iterator<Item = (Vec<&'s Filling<'n>>, bool)> {
        let own = &self.form.repeats[repeat].slots;
        (0..self.count(repeat, slots)).map(move |number| {
            let (mut round, mut has_dots) = (slots.to_vec(), false);
            for (slot, (filling, dots)) in
                own.iter().map(|slot| (slot, &slots[*slot].rounds()[number]))
            {
                (round[*slot], has_dots) = (filling, has_dots | dots);
            }
            (round, has_dots)
        })
    }

    fn count(&self, repeat: usize, slots: &[&Filling<'n>]) -> usize {
        let own = self.form.repeats[repeat].slots.iter();
        own.map(|slot| slots[*slot].rounds().len()).min().unwrap_or(0)
    }

    /// Whether a round of a repetition is left out.
    pub fn is_cut(&self, repeat: usize, round: &[&Filling<'n>]) -> bool {
        self.form.repeats[repeat].slots.iter().any(|slot| matches!(round[*slot], Filling::Cut))
    }

    /// Whether all that each repetition writes is equally long, and long enough.
    fn repeats_fit(&self, parts: &[Part], slots: &[&Filling<'n>]) -> bool {
        parts.iter().all(|part| {
            let Item::Repeat(id) = part.item else { return true };
            let (repetition, count) = (&self.form.repeats[id], self.count(id, slots));
            let own = || repetition.slots.iter().map(|slot| slots[*slot]);
            let is_shortest = |it: &Filling<'_>| it.rounds().len() == count;
            count >= repetition.least
                && (own().all(is_shortest) || own().any(|it| is_shortest(it) && it.ends_early()))
                && self.rounds(id, slots).all(|(round, _)| {
                    self.is_cut(id, &round) || self.repeats_fit(&repetition.parts, &round)
                })
        })
    }

    fn fill(
        &mut self,
        pat: &'static Pat,
        at @ (node, position): At<'n>,
        around: &mut Around,
        slots: &mut Fillings<'n>,
    ) -> Option<()> {
        let fits = match (pat, node.shape()) {
            (Pat::Meta(meta, _), _) => {
                slots[usize::from(*meta)] = Filling::Term(at, around.clone());
                true
            }
            (Pat::Op(id, binders, pats), Shape::Op(op, args))
                if op.id == *id && !structure::is_structure(*id) =>
            {
                let (mut start, mut binders) = (position + 1, binders.iter().enumerate());
                for (at, (pat, child)) in pats.iter().zip(args).enumerate() {
                    let (end, outer) = (start.saturating_add(child.size()), around.len());
                    for (group, (number, binder)) in op.groups(at).zip(binders.by_ref()) {
                        let slot = group.and_then(|at| pats[at].as_meta());
                        let slot = slot.map_or(
                            self.form.notation.holes.len() + usize::from(*binder),
                            Slot::from,
                        );
                        let fixed =
                            self.form.fixed.iter().find(|it| it.0 == slot).map(|it| it.1.into());
                        let hint = fixed.or_else(|| node.hints().get(number).cloned());
                        let binder =
                            Binder { hint, group: group.map(|at| &args[at]), body: start..end };
                        self.bind(binder, around, &mut slots[slot])?;
                    }
                    if !matches!(op.args[at].kind, Kind::Names) {
                        self.fill(pat, (child, start), around, slots)?;
                    }
                    around.truncate(outer);
                    start = end;
                }
                true
            }
            (Pat::Expr(literal), Shape::Data(datum)) => literal.constant() == *datum,
            (Pat::Expr(literal), _) => Symbol::of(node).is_some_and(|it| it.text == literal.text),
            (Pat::Var(index, _), _) => node.index() == Some(*index),
            (Pat::Entries { parts: [pairs, _], .. }, _) => {
                return self.fill_list(pairs, &elements(at)?, around, slots);
            }
            _ => {
                pat.head().is_none() && self.fill_list(pat, &elements(at)?, around, slots).is_some()
            }
        };
        fits.then_some(())
    }

    /// Enters a binder. One that the pattern has twice is written once, with the first names.
    fn bind(
        &mut self,
        binder: Binder<'n>,
        around: &mut Around,
        slot: &mut Filling<'n>,
    ) -> Option<()> {
        let is_same = |known: &Binder<'_>| known.group == binder.group;
        if !matches!(slot, Filling::Empty) {
            let known = match slot.rounds().first().map_or(&*slot, |(first, _)| first) {
                Filling::Name(own, _) => *own.last()? as usize,
                _ => self.binders.iter().rposition(is_same)?,
            };
            around.push(known as u32);
            self.binders[known].body.end = binder.body.end;
            return is_same(&self.binders[known]).then_some(());
        }
        around.push(self.binders.len() as u32);
        let name = |number| (Filling::Name(around.clone(), number), false);
        *slot = match binder.group.map(|group| (group, group.names())) {
            None => name(0).0,
            Some((_, Some(names))) => Filling::Rounds((0..names.len()).map(name).collect()),
            Some((list, None)) if let Some(names) = elements((list, 0)) => {
                let round = |it: Element<'n>| (Filling::Term(it.value, Around::new()), it.has_dots);
                Filling::Rounds(names.into_iter().map(round).collect())
            }
            Some((symbol, None)) => {
                Filling::Rounds(vec![(Filling::Term((symbol, 0), Around::new()), true)])
            }
        };
        self.binders.push(binder);
        Some(())
    }

    fn fill_list(
        &mut self,
        pat: &'static Pat,
        elements: &[Element<'n>],
        around: &mut Around,
        slots: &mut Fillings<'n>,
    ) -> Option<()> {
        match (pat, elements) {
            (Pat::Op(_, _, []), []) => Some(()),
            (Pat::Op(_, _, [first, rest]), [element, others @ ..]) if !element.has_dots => {
                self.fill_element(first, element, around, slots)?;
                self.fill_list(rest, others, around, slots)
            }
            (Pat::Each(_, [each, _]), _) => {
                let own = self.form.slots_of(each);
                let mut lists = vec![Vec::new(); own.len()];
                for element in elements {
                    let mut round: Fillings<'n> = smallvec![Filling::Empty; self.form.slots];
                    match is_cut_inside(each, element) {
                        true => round.fill(Filling::Cut),
                        false => self.fill_element(each, element, around, &mut round)?,
                    }
                    for (list, slot) in lists.iter_mut().zip(&own) {
                        list.push((round[*slot].clone(), element.has_dots));
                    }
                }
                own.iter().zip(lists).for_each(|(slot, list)| slots[*slot] = Filling::Rounds(list));
                Some(())
            }
            _ => None,
        }
    }

    fn fill_element(
        &mut self,
        pat: &'static Pat,
        element: &Element<'n>,
        around: &mut Around,
        slots: &mut Fillings<'n>,
    ) -> Option<()> {
        let Pat::Op(structure::PAIR, _, [key, value]) = pat else {
            return self.fill(pat, element.value, around, slots);
        };
        self.fill(key, element.key?, around, slots)?;
        self.fill(value, element.value, around, slots)
    }
}

/// Whether a pattern looks into what is left out of an element.
fn is_cut_inside(pat: &Pat, element: &Element<'_>) -> bool {
    let value = match (pat, element.key) {
        (Pat::Op(structure::PAIR, _, [_, value]), Some(_)) => value,
        _ => pat,
    };
    Symbol::is_cut(element.value.0) && !matches!(value, Pat::Meta(..))
}
