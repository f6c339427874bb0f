//! Filling the holes of terms.

use super::{Run, Script, Tag};
use crate::base::{Budget, Limits, deep};
use crate::checker::Decider;
use crate::terms::spec::{Arg, JudgmentId, OpId, SortId};
use crate::terms::{Args, Built, Datum, Hints, Name, Names, Node, Shape, Stuck, Syntactic};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::sync::Arc;

/// The image of an argument, a metavariable or a premise.
#[derive(Clone, Default)]
pub enum Input {
    #[default]
    Erased,
    Value(Node),
    Run(Run),
    /// The rounds of a premise with `...`.
    Rounds(Vec<Input>),
}

/// One use of a script.
pub struct Holes {
    pub(super) script: &'static Script,
    /// The arguments, or the metavariables and then the premises, with the names of their binders.
    pub(super) inputs: SmallVec<[(Input, Hints); 4]>,
    /// The repetitions that are under way, each with its slot and its round.
    rounds: Vec<(u32, usize)>,
    /// Each sequence or map that has been gone through, by its address, with its keys and values.
    opened: FxHashMap<usize, (Node, Vec<(Node, Node)>)>,
}

impl Holes {
    pub fn new(script: &'static Script) -> Holes {
        let (inputs, rounds, opened) = Default::default();
        Holes { script, inputs, rounds, opened }
    }

    fn input(&mut self, at: usize) -> &mut (Input, Hints) {
        self.inputs.resize(self.inputs.len().max(at + 1), Default::default());
        &mut self.inputs[at]
    }

    pub fn set(&mut self, at: usize, input: Input) {
        self.input(at).0 = input;
    }

    /// Takes the names of the binders around an input.
    pub fn name(&mut self, at: usize, names: Hints) {
        self.input(at).1 = names;
    }

    /// The image of an operation.
    pub fn image(&mut self, clause: u32) -> Node {
        self.term(clause, 0).expect("a clause calls no function")
    }

    pub(super) fn hints(&self, tuple: u32) -> Hints {
        self.script.cell(tuple).1.iter().map(|name| self.hint(*name)).collect()
    }

    fn hint(&self, id: u32) -> Option<Name> {
        match self.script.cell(id) {
            (Tag::Name, &[name]) => Some(self.script.name(name).clone()),
            (Tag::NameOf, &[input, at]) => {
                self.inputs.get(input as usize)?.1.get(at as usize).cloned()
            }
            _ => None,
        }
    }

    pub(super) fn round(&self, slot: u32) -> usize {
        self.rounds.iter().rfind(|(own, _)| *own == slot).expect("its repetition is under way").1
    }

    /// Visits the items of a list, and one that repeats once for each round.
    pub(super) fn each<E: From<Box<Stuck>>>(
        &mut self,
        items: &[u32],
        depth: u32,
        visit: &mut dyn FnMut(&mut Self, u32) -> Result<(), E>,
    ) -> Result<(), E> {
        for item in items {
            let (Tag::Each, &[slot, over, each]) = self.script.cell(*item) else {
                visit(self, *item)?;
                continue;
            };
            let (over, _) = self.value(over, depth)?;
            for round in 0..over.names().map(Names::len).unwrap_or_else(|| self.open(&over).len()) {
                self.rounds.push((slot, round));
                self.each(&[each], depth, visit)?;
                self.rounds.pop();
            }
        }
        Ok(())
    }

    fn open(&mut self, whole: &Node) -> &[(Node, Node)] {
        let parts = || {
            let items = whole.items().map(|item| (item, item));
            items.chain(whole.entries()).map(|(key, value)| (key.clone(), value.clone())).collect()
        };
        &self.opened.entry(whole.address()).or_insert_with(|| (whole.clone(), parts())).1
    }

    /// A part of an input as it stands there, with the terms that are yet to be put for its binders.
    /// So an element of a sequence costs nothing for the others.
    fn value(&mut self, id: u32, depth: u32) -> Built<(Node, Option<&'static [u32]>)> {
        let input = |at: u32| self.inputs.get(at as usize).map(|(input, _)| input);
        Ok(match self.script.cell(id) {
            (Tag::Input, &[at]) if let Some(Input::Value(node)) = input(at) => (node.clone(), None),
            (Tag::End, &[at, side]) if let Some(Input::Run(run)) = input(at) => {
                ([run.source(), run.target()][side as usize].clone(), None)
            }
            (Tag::Hole, [value, args @ ..]) => (self.value(*value, depth)?.0, Some(args)),
            (tag @ (Tag::At | Tag::Key), &[whole, slot]) => {
                let ((whole, args), round) = (self.value(whole, depth)?, self.round(slot));
                let (key, value) = self.open(&whole).get(round).cloned().ok_or(Stuck::Lengths)?;
                (if tag == Tag::Key { key } else { value }, args)
            }
            (Tag::Input | Tag::End, _) => (Node::empty(), None),
            _ => (self.term(id, depth)?, None),
        })
    }

    pub(super) fn terms(&mut self, ids: &[u32], depth: u32) -> Built<Args> {
        ids.iter().map(|id| self.term(*id, depth)).collect()
    }

    /// A term that stands under `depth` binders of the script.
    pub(super) fn term(&mut self, id: u32, depth: u32) -> Built {
        let (script, target) = (self.script, (self.script.target)());
        Ok(match script.cell(id) {
            (Tag::Blank, _) => Node::empty(),
            (Tag::Op, [op, names, parts @ ..]) => {
                let op = target.spec.op(*op as OpId);
                let part = |(id, arg): (&u32, &Arg)| deep(|| self.term(*id, depth + arg.depth()));
                let args = parts.iter().zip(op.args).map(part).collect::<Built<_>>()?;
                Node::op(op, args, self.hints(*names))
            }
            (Tag::Variable, [index, sort, member @ ..]) => {
                Node::variable(*index, *sort as SortId, member.first().copied())
            }
            (Tag::Member, &[group, slot]) if let (_, &[index, sort]) = script.cell(group) => {
                Node::variable(index, sort as SortId, Some(self.round(slot) as u32))
            }
            (Tag::Names, names) => Node::data(Datum::new(
                names.iter().map(|name| self.hint(*name).unwrap_or("x".into())).collect::<Names>(),
            )),
            (Tag::List, items) => {
                let mut all = Vec::new();
                self.each(items, depth, &mut |this, id| {
                    this.term(id, depth).map(|it| all.push(it))
                })?;
                Node::list(all)
            }
            (Tag::Map, &[order, pairs]) => {
                let (order, pairs) = (script.orders[order as usize], self.term(pairs, depth)?);
                let entry = |pair: &Node| (pair.args()[0].clone(), pair.args()[1].clone());
                let mut entries: Vec<_> = pairs.items().map(entry).collect();
                entries.sort_by(|a, b| order(a.0.datum(), b.0.datum()));
                entries.dedup_by(|later, first| later.0 == first.0);
                Node::map(&entries)
            }
            (Tag::Call, [function, args @ ..]) => {
                let (args, budget) =
                    (self.terms(args, depth)?, &mut Budget::new(&Limits::default()));
                target.call(*function as JudgmentId, args, budget)?
            }
            (Tag::Code, [code, reads @ ..]) => {
                let datum = |node: Node| match node.shape() {
                    Shape::Data(datum) => datum.clone(),
                    _ => Datum::Shared(Arc::new(node)),
                };
                let reads: Vec<_> = self.terms(reads, depth)?.into_iter().map(datum).collect();
                let mut results = Vec::new();
                script.code[*code as usize](&Vec::from_iter(&reads), &mut results);
                Node::data(results.pop().expect("an expression has one result"))
            }
            (Tag::Hole | Tag::At | Tag::Key, _) => match self.value(id, depth)? {
                (value, Some(args)) if value.loose() > 0 => {
                    put(&value, &self.terms(args, depth)?, depth)
                }
                (value, _) => value,
            },
            (tag, _) => unreachable!("the macro puts no {tag:?} for a term"),
        })
    }
}

/// Puts terms for the binders around something. Most often they are those very binders.
pub(super) fn put<T: Syntactic>(body: &T, args: &[Node], depth: u32) -> T {
    let is_own = |(arg, index): (&Node, u32)| arg.index() == Some(index) && arg.member().is_none();
    match args.len() == depth as usize && args.iter().rev().zip(0..).all(is_own) {
        true => body.clone(),
        false => body.instantiate(args, depth),
    }
}
