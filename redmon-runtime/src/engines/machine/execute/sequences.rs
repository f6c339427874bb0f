//! Going through sequences.

use super::Processor;
use crate::engines::machine::code::{Block, Each, Instruction, Lane, Operand, Register, Revealed};
use crate::engines::machine::heap::Slot;
use crate::engines::machine::program::BOX;
use crate::engines::machine::value::{Kind, Value};
use crate::terms::structure::{CELL, head};
use crate::terms::{Datum, Names, Node};
use smallvec::SmallVec;
use std::sync::Arc;

impl<'t> Processor<'t, '_> {
    /// A variable of a group is found by walking its sequence, so a wider group is left to search.
    const WIDEST_GROUP: usize = 256;

    /// Says whether a round may have other outputs too.
    #[inline(never)]
    pub(super) fn each(&mut self, each: &'static Each, base: usize) -> Option<bool> {
        let start = |(lane, _): &(Lane, _)| match *lane {
            Lane::Value(list) => (self.load(base, list), 0),
            Lane::Body(body) => {
                self.heap.body(self.get(base, body.parent), body.argument, body.binders)
            }
        };
        let mut lists: SmallVec<[_; 2]> = each.lanes.iter().map(start).collect();
        let count = each.count.map(|count| self.get(base, count).at() as usize);
        if let [(first, _), others @ ..] = &lists[..]
            && !others.iter().all(|(list, _)| self.heap.length(*list) == self.heap.length(*first))
        {
            self.exert(self.heap.length(*first) as u64);
            return None;
        }
        let (mut gathered, had_more) =
            (SmallVec::<[Value<'t>; 8]>::new(), std::mem::take(&mut self.has_more));
        let done = self.pinned(|this| {
            'rounds: for _ in 0..count.unwrap_or(usize::MAX) {
                for ((list, atom), (lane, to)) in lists.iter_mut().zip(&each.lanes) {
                    let Some((mut element, rest)) = this.heap.split_body(*list) else {
                        break 'rounds;
                    };
                    if let Lane::Body(body) = lane {
                        let at = this.heap.push(Slot { value: element, next: 0, atom: *atom });
                        element = Value::new(
                            Kind::Built,
                            this.get(base, body.parent).code,
                            at,
                            head(BOX.id),
                        );
                    }
                    this.set(base, *to, element);
                    *list = rest;
                }
                this.exert(1);
                this.halt.is_none().then_some(())?;
                this.block(&each.round, base)?;
                each.gathers
                    .iter()
                    .for_each(|(element, ..)| gathered.push(this.load(base, *element)));
            }
            Some(())
        });
        let has_more = std::mem::replace(&mut self.has_more, had_more) && !each.gathers.is_empty();
        done?;
        for (lane, (_, rest, to)) in each.gathers.iter().enumerate() {
            let (elements, rest) =
                (gathered.iter().skip(lane).step_by(each.gathers.len()), self.load(base, *rest));
            let list =
                elements.rfold(rest, |rest, element| self.heap.build(CELL, [*element, rest]));
            self.set(base, *to, list);
        }
        Some(has_more)
    }

    #[inline(never)]
    pub(super) fn split(
        &mut self,
        (list, element, to): (Operand, &'static Block, Register),
        then: &'static [Instruction],
        base: usize,
    ) -> Option<()> {
        let mut rest = self.load(base, list);
        self.pinned(|this| {
            for count in 0.. {
                this.exert(1);
                this.halt.is_none().then_some(())?;
                this.set(base, to + 1, rest);
                this.set(base, to + 2, Value::counting(this.heap.blank, count));
                if this.block(then, base).is_some() {
                    break;
                }
                let (first, others) = this.heap.split(rest)?;
                this.set(base, to, first);
                this.block(element, base)?;
                rest = others;
            }
            this.has_more = true;
            Some(())
        })
    }

    pub(super) fn fits(&mut self, names: Value<'t>, list: Value<'t>) -> Option<()> {
        let width = self.heap.datum(names).downcast().map(Names::len)?;
        if width > Processor::WIDEST_GROUP {
            return self.give_up();
        }
        let length = self.heap.length(list);
        self.exert(length as u64 / 4);
        (length == width).then_some(())
    }

    pub(super) fn reveal(&mut self, value: Value<'t>, what: Revealed) -> Option<Value<'t>> {
        let node = match what {
            Revealed::Count => Node::measuring(value.at() as usize),
            Revealed::Length => {
                let length = self.heap.length(value);
                self.exert(if value.kind() == Kind::Built { length as u64 / 4 } else { 0 });
                Node::measuring(length)
            }
            Revealed::Elements => {
                self.exert(2 * self.heap.length(value) as u64);
                self.term(value, 0)?
            }
        };
        Some(self.heap.push_datum(Datum::Shared(Arc::new(node))))
    }
}
