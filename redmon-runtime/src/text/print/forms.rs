//! Printing in notation: which form fits a term, and when it needs brackets.

use super::filled::{Around, Filled, Filling};
use super::sink::CUT;
use super::{Anchor, Gap, Hint, Joint, Place, Printer, Row, Style, Symbol, Token};
use crate::base::deep;
use crate::terms::{Node, Shape};
use crate::text::form::{ATOM, Form, Item, Part, Stop};
use crate::text::grammar::{CLOSE, Literal, OPEN, Purpose, needs_boundary};
use crate::text::names::{Naming, Outside};
use smallvec::{SmallVec, smallvec};

/// How far a form has been written.
struct Writing<'f, 'a, 'n> {
    filled: &'f Filled<'a, 'n>,
    place: Place,
    entered: Around,
    /// The names of the form's binders, once they have been entered.
    spelled: SmallVec<[Option<Outside>; 1]>,
    /// The part before, if any.
    previous: Option<Part>,
}

impl Writing<'_, '_, '_> {
    /// Leaves and enters binders, until those `around` are entered.
    fn move_to(&mut self, names: &mut Naming<'_>, around: &[u32]) {
        let shared = self.entered.iter().zip(around).take_while(|(a, b)| a == b).count();
        self.entered.drain(shared..).for_each(|_| names.leave());
        for id in &around[shared..] {
            let binder = &self.filled.binders[*id as usize];
            self.spelled[*id as usize] =
                Some(names.enter(binder.hint.as_ref(), binder.group, binder.body.clone()));
            self.entered.push(*id);
        }
    }
}

impl<'a> Printer<'a> {
    #[inline(never)]
    pub(super) fn form(&mut self, names: &mut Naming<'_>, filled: &Filled<'_, '_>, place: Place) {
        let spelled = smallvec![None; filled.binders.len()];
        let mut writing =
            Writing { filled, place, entered: Around::new(), spelled, previous: None };
        let slots: SmallVec<[_; 4]> = filled.slots.iter().collect();
        let last = filled.form.parts.last().and_then(|part| part.item.slot()).map(|it| slots[it]);
        let has_body = matches!(last, Some(Filling::Term(_, around)) if !around.is_empty());
        self.parts(names, &mut writing, &mut Row::new(filled.form, has_body), &slots);
        writing.move_to(names, &[]);
    }

    fn parts<'n>(
        &mut self,
        names: &mut Naming<'_>,
        writing: &mut Writing<'_, '_, 'n>,
        row: &mut Row<'_>,
        slots: &[&Filling<'n>],
    ) {
        for (number, part) in row.parts.iter().enumerate() {
            if let Item::Repeat(id) = part.item {
                self.repetition(names, writing, (row, number, id), slots);
                continue;
            }
            let joint = self.begin_part(row, number);
            self.space_if(part.spaced && writing.previous.is_some());
            match part.item.slot().map(|slot| (slot, slots[slot])) {
                Some((slot, Filling::Term(at, around))) => {
                    let place = self.place_of(writing, part, joint, at.0);
                    writing.move_to(names, around);
                    self.part(names, *at, writing.filled.form.notation.holes[slot], place);
                }
                Some((_, Filling::Name(around, number))) => {
                    self.name(names, writing, around, *number)
                }
                _ => self
                    .literal(Token::Literal, part.literal().expect("a form that fits is filled")),
            }
            writing.previous = Some(*part);
        }
        self.end_row(row);
    }

    #[inline(never)]
    fn name(
        &mut self,
        names: &mut Naming<'_>,
        writing: &mut Writing<'_, '_, '_>,
        around: &[u32],
        number: usize,
    ) {
        let id = around[around.len() - 1] as usize;
        if writing.spelled[id].is_none() {
            writing.move_to(names, around);
        }
        self.token(
            Token::Variable,
            writing.spelled[id].as_ref().map_or("", |it| it[number].as_str()),
        );
    }

    #[inline(never)]
    fn repetition<'n>(
        &mut self,
        names: &mut Naming<'_>,
        writing: &mut Writing<'_, '_, 'n>,
        (row, at, id): (&mut Row<'_>, usize, usize),
        slots: &[&Filling<'n>],
    ) {
        let (filled, repetition) = (writing.filled, &writing.filled.form.repeats[id]);
        let spaced = row.parts[at].spaced;
        for (number, (round, has_dots)) in filled.rounds(id, slots).enumerate() {
            if number > 0 {
                let (gap, follows) = self.gap_between(row, repetition);
                (!follows).then(|| self.hint(gap));
                self.parts(names, writing, &mut row.inner(&repetition.separator), &round);
                follows.then(|| self.hint(gap));
            } else {
                self.begin_part(row, at);
            }
            let is_spaced =
                if number > 0 { repetition.spaced } else { spaced && writing.previous.is_some() };
            self.space_if(is_spaced && !repetition.parts[0].spaced);
            if filled.is_cut(id, &round) {
                self.space_if(repetition.parts[0].spaced && writing.previous.is_some());
                self.token(Token::Punctuation, CUT);
                writing.previous = repetition.parts.last().copied();
                continue;
            }
            if has_dots && self.grammar.purpose == Purpose::Print {
                self.token(Token::Punctuation, "…");
                continue;
            }
            let is_enclosed = has_dots && repetition.parts.len() > 1;
            is_enclosed.then(|| self.literal(Token::Punctuation, OPEN));
            self.hint(Hint::Open(Anchor::Line));
            self.parts(names, writing, &mut row.inner(&repetition.parts), &round);
            self.hint(Hint::Close);
            is_enclosed.then(|| self.literal(Token::Punctuation, CLOSE));
            has_dots.then(|| self.token(Token::Punctuation, "..."));
        }
    }

    /// Where the term of a part stands. It may need a space first.
    #[inline(never)]
    fn place_of(
        &mut self,
        writing: &Writing<'_, '_, '_>,
        part: &Part,
        joint: Joint,
        child: &Node,
    ) -> Place {
        let Writing { filled, place, previous, .. } = *writing;
        let (form, first) = (filled.form, previous.is_none());
        let (Item::Hole { sort, min, stop, .. }, false) = (part.item, form.is_invisible()) else {
            return place;
        };
        let own =
            form.notation.args[0].head().is_some_and(|op| self.grammar.spec.op(op).sort == sort);
        // `-` and `3` are not the number `-3`.
        let is_sign =
            |part: &Part| part.literal().is_some_and(|it| self.grammar.literal(it) == "-");
        let signed = is_sign(&form.parts[0]) && previous.as_ref().is_some_and(is_sign);
        self.space_if(
            signed
                && !part.spaced
                && self.first_text(child).starts_with(|c: char| c.is_ascii_digit()),
        );
        // Nor has `!!!…` a space to break at.
        if previous.is_some() && child.size() > 2 {
            self.hint(Hint::Gap(Gap::SPARE));
        }
        Place {
            min,
            stop: stop.filter(|_| !(first && own)).unwrap_or(place.stop),
            next: first.then_some(form.level),
            juxtaposed: previous.is_some_and(|it| it.literal().is_none()),
            within: filled.style,
            joint,
        }
    }

    #[inline(never)]
    pub(super) fn needs_brackets(&self, filled: &Filled<'_, '_>, place: Place) -> bool {
        let form = filled.form;
        if form.is_invisible() {
            return false;
        }
        let swallows_next = form.level != ATOM
            && form.right().zip(place.next).is_some_and(|(min, next)| next >= min);
        let takes_stop = place.stop.literals().any(|stop| {
            form.operator() == Some(stop)
                || form.longer.contains(&stop)
                || (!form.longer.is_empty() && self.can_go_on_with(stop))
        });
        (filled.style == Style::Enclosed && place.within != Style::Plain)
            || (place.within == Style::Enclosing && form.parts.len() > 1)
            || form.level < place.min
            || swallows_next
            || takes_stop
            || (place.juxtaposed && self.starts_like_operator(filled, place.stop))
    }

    /// Whether a term may go on past this literal, and so reach an `else` that is another's.
    fn can_go_on_with(&self, literal: Literal) -> bool {
        let first = |form: &Form| form.operator().or(form.parts[0].literal());
        self.grammar
            .forms
            .iter()
            .any(|form| form.notation.judgment.is_none() && first(form) == Some(literal))
    }

    /// Whether a term, put right after another, would be read as going on with that one.
    fn starts_like_operator(&self, filled: &Filled<'_, '_>, stop: Stop) -> bool {
        let start = self.first_text_of(filled);
        let operators = self
            .grammar
            .continuations
            .iter()
            .flatten()
            .filter_map(|id| self.grammar.forms[*id].operator());
        let mut literals = operators
            .chain(stop.literals())
            .filter(|literal| *literal != OPEN)
            .map(|l| self.grammar.literal(l));
        literals.any(|literal| {
            start
                .strip_prefix(literal)
                .is_some_and(|rest| !needs_boundary(literal) || rest.is_empty())
        })
    }

    #[inline(never)]
    fn first_text(&self, node: &Node) -> String {
        self.fitting(node, 0).map(|filled| self.first_text_of(&filled)).unwrap_or_default()
    }

    /// The literal or the data that a form starts with, if no name or bracket comes before it.
    fn first_text_of(&self, filled: &Filled<'_, '_>) -> String {
        let first = &filled.form.parts[0];
        match (first.item, first.item.slot().and_then(|slot| filled.slots[slot].node())) {
            (Item::Data(_, data), Some(node)) if let Shape::Data(datum) = node.shape() => {
                (data.write)(datum)
            }
            (Item::Hole { min, .. }, Some(node)) => match self.fitting(node, 0) {
                Some(inner) if inner.form.level >= min || filled.form.is_invisible() => {
                    deep(|| self.first_text_of(&inner))
                }
                _ => String::new(),
            },
            _ => filled
                .form
                .first_literal(first)
                .map_or("", |it| self.grammar.literal(it))
                .to_owned(),
        }
    }

    /// The most specific notation that fits. It is boxed to keep the frames of deep terms small.
    #[inline(never)]
    pub(super) fn fitting<'n>(&self, node: &'n Node, position: u64) -> Option<Box<Filled<'a, 'n>>> {
        let op = node.operation()?;
        let style = Some(self.style(Some(op))).filter(|style| *style != Style::Plain)?;
        self.grammar.printed.get(usize::from(op.id))?.iter().find_map(|id| {
            let form = &self.grammar.forms[*id];
            let filled = Filled::new(form, style, (node, position))?;
            if self.grammar.purpose == Purpose::Rules && filled.is_a_metavariable() {
                return None;
            }
            // With no text of its own around it, a free variable would read back in the outer sort.
            let is_free =
                |it: &Node| matches!(it.shape(), Shape::Free(..)) && Symbol::of(it).is_none();
            (!(form.is_invisible() && filled.slots[0].node().is_some_and(is_free)))
                .then(|| Box::new(filled))
        })
    }
}
