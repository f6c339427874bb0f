//! Writing schematic terms and derivations as the cells that the runtime fills.

use super::derivation::{Derived, How, Part};
use super::signs::{View, index, index_of};
use super::state::{Round, World};
use crate::resolve::{Pat, Rule};
use redmon_runtime::Name;
use redmon_runtime::generated::Script;
use redmon_runtime::untyped::{Node, Shape, Tag, deep, structure};
use std::{cmp::Reverse, collections::HashMap};

/// What [`Script::new`] takes.
#[derive(Default)]
pub struct Cells {
    pub text: String,
    pub names: Vec<String>,
    /// The numbers of pieces of Rust, and of the target's types that are keys.
    pub code: Vec<usize>,
    pub orders: Vec<usize>,
    known: HashMap<(Tag, Vec<u32>), u32>,
}

/// Writes the cells of one clause or action.
pub struct Writer<'a> {
    world: &'a World<'a>,
    cells: &'a mut Cells,
    rule: Option<&'a Rule>,
    /// By address. Each entry holds its node, which keeps that address taken.
    written: HashMap<usize, (Node, u32)>,
    /// The slot for the next repetition within a term. Those of premises are lower.
    slot: usize,
}

fn position<T: PartialEq>(all: &mut Vec<T>, item: T) -> u32 {
    let at = all.iter().position(|it| *it == item).unwrap_or(all.len());
    all.extend((at == all.len()).then_some(item));
    at as u32
}

impl<'a> Writer<'a> {
    pub fn new(world: &'a World<'a>, cells: &'a mut Cells, rule: Option<&'a Rule>) -> Self {
        Writer { world, cells, rule, written: HashMap::new(), slot: 1 << 20 }
    }

    fn cell(&mut self, tag: Tag, words: impl IntoIterator<Item = u32>) -> u32 {
        let (Cells { text, known, .. }, words) = (&mut *self.cells, Vec::from_iter(words));
        let next = known.len() as u32;
        *known.entry((tag, words)).or_insert_with_key(|(_, words)| {
            Script::write(text, tag, words);
            next
        })
    }

    /// A cell with some words, and then some terms.
    fn with_terms<'n>(
        &mut self,
        tag: Tag,
        first: &[u32],
        terms: impl IntoIterator<Item = &'n Node>,
    ) -> u32 {
        let words =
            Vec::from_iter(first.iter().copied().chain(terms.into_iter().map(|it| self.term(it))));
        self.cell(tag, words)
    }

    /// The input that has a metavariable: its own, or the premise that it is an end of, with the end.
    fn input(&self, meta: usize) -> (u32, Option<u32>) {
        let end = self.rule.and_then(|rule| {
            Some((rule.metas.len(), self.world.translation.source.end_of(rule, meta)?))
        });
        end.map_or((meta as u32, None), |(metas, (premise, side))| {
            ((metas + premise) as u32, Some(side as u32))
        })
    }

    /// The terms for the binders of a metavariable, in the order in which its input has those. In
    /// `T{x := y, y := x} ~> U`, the source of the step has them the other way round.
    fn in_order<'n>(&self, meta: usize, args: &'n Node) -> Vec<&'n Node> {
        let end = self.rule.and_then(|rule| {
            let (premise, side) = self.world.translation.source.end_of(rule, meta)?;
            Some(rule.hypotheses().nth(premise)?.claim.args[side].children())
        });
        let mut args = Vec::from_iter(args.items().enumerate());
        args.sort_by_key(|(at, _)| match end.and_then(|it| it.get(*at)) {
            Some(Pat::Var(index, _)) => Some(Reverse(*index)),
            _ => None,
        });
        args.into_iter().map(|(_, arg)| arg).collect()
    }

    fn name(&mut self, name: Option<&Name>) -> u32 {
        let Some(name) = name else { return self.cell(Tag::Blank, []) };
        match Vec::from_iter(name.as_str().split('#').skip(1).filter_map(|it| it.parse().ok()))[..]
        {
            [meta, at] => self.cell(Tag::NameOf, [self.input(meta).0, at as u32]),
            _ => {
                let at = position(&mut self.cells.names, name.to_string());
                self.cell(Tag::Name, [at])
            }
        }
    }

    fn names<'n>(&mut self, tag: Tag, names: impl IntoIterator<Item = Option<&'n Name>>) -> u32 {
        let names = Vec::from_iter(names.into_iter().map(|it| self.name(it)));
        self.cell(tag, names)
    }

    pub fn term(&mut self, node: &Node) -> u32 {
        if let Some((_, known)) = self.written.get(&node.address()) {
            return *known;
        }
        let id = deep(|| self.new_term(node));
        self.written.insert(node.address(), (node.clone(), id));
        id
    }

    fn new_term(&mut self, node: &Node) -> u32 {
        let (signs, slot) =
            (self.world.signs, |index: &Node| index_of(index).expect("it is an index") as u32);
        let (tag, words) = match signs.view(node) {
            View::Plain => return self.plain(node),
            View::Blank => (Tag::Blank, Vec::new()),
            View::Length(whole) | View::Group(whole) => return self.term(whole),
            View::Hole(meta, args) => {
                let (input, end) = self.input(meta);
                let value =
                    self.cell(end.map_or(Tag::Input, |_| Tag::End), [input].into_iter().chain(end));
                return self.with_terms(Tag::Hole, &[value], self.in_order(meta, args));
            }
            View::Each(length, _) => {
                let (own, length) = (self.slot, self.term(length));
                self.slot += 1;
                let item = self.term(&signs.element(node, &index(own)));
                self.slot = own;
                (Tag::Each, vec![own as u32, length, item])
            }
            View::At(whole, index) => (Tag::At, vec![self.term(whole), slot(index)]),
            View::Key(map, index) => (Tag::Key, vec![self.term(map), slot(index)]),
            View::Member(group, index) => (Tag::Member, vec![self.term(group), slot(index)]),
            View::Map(keys, pairs) => {
                (Tag::Map, vec![position(&mut self.cells.orders, keys), self.term(pairs)])
            }
            View::Call(function, args) => {
                return self.with_terms(Tag::Call, &[function as u32], args.items());
            }
            View::Literal(number) => (Tag::Code, vec![position(&mut self.cells.code, number)]),
            View::Code(number, reads) => {
                let code = position(&mut self.cells.code, number);
                return self.with_terms(Tag::Code, &[code], reads.items());
            }
        };
        self.cell(tag, words)
    }

    fn plain(&mut self, node: &Node) -> u32 {
        match node.shape() {
            Shape::Bound(index, sort) => {
                self.cell(Tag::Variable, [index, sort.into()].into_iter().chain(node.member()))
            }
            Shape::Op(op, _) if [structure::EMPTY, structure::CELL].contains(&op.id) => {
                self.with_terms(Tag::List, &[], node.items())
            }
            Shape::Op(op, args) => {
                let names = self
                    .names(Tag::Tuple, (0..node.hints().count()).map(|at| node.hints().get(at)));
                self.with_terms(Tag::Op, &[op.id.into(), names], args)
            }
            _ => self.names(
                Tag::Names,
                node.names().expect("all other data is a sign").as_slice().iter().map(Some),
            ),
        }
    }

    pub fn derivation(&mut self, derived: &Derived) -> u32 {
        deep(|| match &derived.how {
            How::Rule { rule, values, names, premises } => {
                let own = &self.world.translation.target.rules[*rule];
                let lifted =
                    premises.iter().position(|it| matches!(it, Part::One(it) if it.is_path));
                let ends = Vec::from_iter(
                    lifted
                        .and_then(|at| own.hypotheses().nth(at))
                        .into_iter()
                        .flat_map(|it| &it.claim.args),
                );
                let blank = self.world.signs.blank();
                let values = values.iter().enumerate().map(|(id, it)| {
                    if ends.iter().any(|end| end.mentions(id)) { &blank } else { it }
                });
                let mut words = vec![
                    *rule as u32,
                    self.names(Tag::Tuple, names.iter().map(Some)),
                    self.with_terms(Tag::Tuple, &[], values),
                ];
                for (at, part) in premises.iter().enumerate() {
                    let part = self.part(part, &|this, items| vec![this.cell(Tag::List, items)])[0];
                    words.push(if lifted == Some(at) {
                        self.cell(Tag::Lifted, [part])
                    } else {
                        part
                    });
                }
                self.cell(Tag::Rule, words)
            }
            How::Given { premise, open, args, assumed } => {
                let input = self.rule.map_or(0, |rule| rule.metas.len()) + premise;
                let mut words = vec![
                    input as u32,
                    self.cell(Tag::Tuple, open.iter().map(|it| *it as u32)),
                    self.with_terms(Tag::Tuple, &[], args),
                ];
                // An assumption that stays one needs no derivation.
                for part in assumed
                    .iter()
                    .filter(|it| it.all().iter().any(|it| !matches!(it.how, How::Assumed)))
                {
                    words.extend(self.part(part, &|_, items| items));
                }
                self.cell(Tag::Given, words)
            }
            How::Assumed => {
                self.with_terms(Tag::Assumed, &[derived.judgment as u32], &derived.args)
            }
            How::Inside(body, path) => {
                let congruences = self.cell(
                    Tag::Tuple,
                    self.world
                        .lemmas
                        .congruences
                        .iter()
                        .flat_map(|it| [it.op, it.position, it.rule].map(|it| it as u32)),
                );
                let words = [congruences, self.term(body), self.derivation(path)];
                self.cell(Tag::Inside, words)
            }
            How::Path(steps) => {
                let start = self.term(&derived.args[0]);
                let words = Vec::from_iter(
                    [start].into_iter().chain(steps.iter().map(|it| self.derivation(it))),
                );
                self.cell(Tag::Path, words)
            }
        })
    }

    /// `join` makes what stands for the items of one repetition.
    fn part(&mut self, part: &Part, join: &dyn Fn(&mut Self, Vec<u32>) -> Vec<u32>) -> Vec<u32> {
        let rounds = match part {
            Part::One(derived) => return vec![self.derivation(derived)],
            Part::Rounds(rounds) => rounds,
        };
        let mut items = Vec::new();
        for Round { over, item } in rounds {
            for item in self.part(item, join) {
                let each =
                    over.as_ref().map(|(slot, length)| [*slot as u32, self.term(length), item]);
                items.push(each.map_or(item, |words| self.cell(Tag::Each, words)));
            }
        }
        join(self, items)
    }
}
