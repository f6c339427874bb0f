//! Leaving one rule to the oracle: the term goes out, and the target comes back in.

use super::{Halt, Processor};
use crate::engines::machine::code::Question;
use crate::engines::machine::heap::Slot;
use crate::engines::machine::oracle::Reply;
use crate::engines::machine::program::BOX;
use crate::engines::machine::quote::Outer;
use crate::engines::machine::value::Value;
use crate::terms::{Node, Replacement, Shape, Syntactic};
use rustc_hash::FxHashMap;

impl<'t> Processor<'t, '_> {
    #[cold]
    pub(super) fn ask(
        &mut self,
        question: &Question,
        mut term: Value<'t>,
        key: Value<'t>,
    ) -> Option<Value<'t>> {
        (self.halt, self.looked_deep) = (None, true);
        if let Some((position, op)) = question.key.zip(self.program.head(term).op) {
            term = self.heap.plug(op, term, position, key, 0);
        }
        let inside = if question.is_boxed { self.heap.argument(term, 0) } else { term };
        let before = self.budget.used.work;
        let source = self.term(inside, question.rule[0].conclusion.judgment)?;
        let reply = self.oracle.step(question.rule, &source, self.budget);
        let target = match self.obey(reply)? {
            Reply::Target(target) => self.take_in(target),
            Reply::NoStep => return None,
            Reply::TakeOver => return self.give_up(),
        };
        self.room = self.room.saturating_sub(1 + self.budget.used.work - before);
        self.halt = (self.room == 0).then_some(Halt::Pause);
        Some(if question.is_boxed { self.heap.build(BOX.id, [target]) } else { target })
    }

    /// A term as a value, with its atoms back in an environment.
    fn take_in(&mut self, mut term: Node) -> Value<'t> {
        let (mut env, mut indices) = (self.heap.outside, FxHashMap::default());
        for variable in term.free_variables().iter().rev() {
            if let Shape::Free(variable, _) = variable.shape()
                && let Some(Outer(atom, _)) = variable.downcast()
                && !indices.contains_key(atom)
            {
                indices.insert(*atom, indices.len() as u32);
                env =
                    self.heap.push(Slot { value: self.heap.slot(*atom).value, next: env, atom: 0 });
            }
        }
        if let count @ 1.. = indices.len() as u32 {
            term = term.shift(count).replace_free(|variable, sort| match variable.downcast() {
                Some(Outer(atom, member)) => {
                    Replacement::Term(Node::variable(count - 1 - indices[atom], sort, *member))
                }
                None => Replacement::Keep,
            });
        }
        let code;
        (code, self.kept) = self.kept.add(term);
        self.heap.close(code, env)
    }
}
