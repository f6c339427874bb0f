//! The parts of a notation.

use super::{Parsed, Parser, Want};
use crate::text::form::{ATOM, Form, Item, Part, Repetition, Stop};
use crate::text::resolve::{Ast, AstId};
use smallvec::{SmallVec, smallvec};

/// How far a form has been read.
#[derive(Clone)]
struct Reading<'a> {
    form: &'a Form,
    want: Want,
    slots: SmallVec<[AstId; 4]>,
    end: usize,
    level: u32,
}

impl<'a> Parser<'a> {
    /// Reads a form, or all but its first part if that is `first`.
    #[inline(never)]
    pub(super) fn form(
        &mut self,
        form: &'a Form,
        want: Want,
        first: Option<AstId>,
        at: usize,
    ) -> Option<Parsed> {
        if self.forest.asts.len() >= self.most_trees {
            return None;
        }
        let mut reading =
            Reading { form, want, slots: smallvec![0; form.slots], end: at, level: form.level };
        if let Some((first, slot)) = first.zip(form.parts[0].item.slot()) {
            reading.slots[slot] = first;
        }
        self.parts(&mut reading, &form.parts[usize::from(first.is_some())..])?;
        let Reading { slots, end, level, .. } = reading;
        Some(Parsed { ast: self.forest.add(Ast::Form(form, slots)), end, level })
    }

    #[inline(always)]
    fn parts(&mut self, reading: &mut Reading<'a>, parts: &[Part]) -> Option<()> {
        let Reading { form, want, .. } = *reading;
        for part in parts {
            let (ast, end) = match part.item {
                Item::Literal(literal) => (0, self.literal(literal, reading.end)?),
                Item::Repeat(id) => (0, self.repetition(reading, &form.repeats[id])?),
                Item::Binder(_) => self.binder(reading.end)?,
                Item::Data(_, data) => self.data(data, reading.end)?,
                Item::Structure(_, kind) => self.argument(kind, Stop::End, reading.end)?,
                Item::Hole { sort, min, stop, .. } => {
                    let min = if form.is_invisible() { want.min } else { min };
                    let hole = self
                        .term(Want { sort, min, stop: stop.unwrap_or(want.stop) }, reading.end)?;
                    if stop.is_none() && (form.level != ATOM || form.is_invisible()) {
                        reading.level = reading.level.min(hole.level);
                    }
                    (hole.ast, hole.end)
                }
            };
            part.item.slot().into_iter().for_each(|slot| reading.slots[slot] = ast);
            reading.end = end;
        }
        Some(())
    }

    /// Reads as many rounds as there are, and says where they end.
    #[inline(never)]
    fn repetition(&mut self, reading: &mut Reading<'a>, repetition: &Repetition) -> Option<usize> {
        let (mut lists, mut rounds) = (vec![Vec::new(); repetition.slots.len()], 0);
        loop {
            // In a file, a term that could end here does so before an unindented line.
            let is_last = reading.form.right().is_some() && reading.want.stop == Stop::End;
            if rounds >= repetition.least
                && is_last
                && repetition.separator.is_empty()
                && self.starts_line(self.skip(reading.end))
            {
                break;
            }
            let mut round = reading.clone();
            let separator = if rounds == 0 { &[][..] } else { &repetition.separator };
            let is_read = [separator, &repetition.parts]
                .iter()
                .all(|it| self.parts(&mut round, it).is_some());
            // A label reads any word, but not the one that closes its repetition.
            let mut closers = repetition.until.iter().flat_map(|stop| stop.literals());
            let is_closer = |it| self.peek(it, self.skip(reading.end)) == Some(round.end);
            if !is_read || round.end == reading.end || closers.any(is_closer) {
                break;
            }
            lists
                .iter_mut()
                .zip(&repetition.slots)
                .for_each(|(list, slot)| list.push(round.slots[*slot]));
            (*reading, rounds) = (round, rounds + 1);
        }
        for (list, slot) in lists.into_iter().zip(&repetition.slots) {
            reading.slots[*slot] = self.forest.add(Ast::List(list));
        }
        (rounds >= repetition.least).then_some(reading.end)
    }
}
