//! The targets of a term's steps modulo equations.
//!
//! Invariant: every numbered term is canonical, and a chain has all its operands as its arguments.
//! So a step in a chain costs one merge and one lookup, and only a new term is built.

use super::{Id, Targets};
use crate::base::deep;
use crate::engines::chains::Parts;
use crate::engines::search::Search;
use crate::equations::{Algebra, Matcher, Rests};
use crate::terms::spec::{Op, Pat, Role, Rule, are_whole_scope};
use crate::terms::{Bindings, Hints, Node};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::ops::Range;

type Operands = SmallVec<[Id; 32]>;

/// A target, and the number of the rule that fired.
type Step = (Id, u32);

#[derive(Default)]
pub(super) struct Modulo {
    /// Beside [`Targets::targets`].
    fired: Vec<u32>,
    /// The steps of some operands by one rule, whose number comes last in the key.
    parts: FxHashMap<SmallVec<[Id; 4]>, Range<u32>>,
}

impl Targets {
    /// As search does, this lists only the first of the steps that fire one rule and reach one class.
    #[inline(never)]
    pub(super) fn find_modulo(
        &mut self,
        id: Id,
        search: &mut Search,
        depth: u64,
    ) -> Option<Range<u32>> {
        let (laws, order) = (self.theory.laws(), self.theory.order(search.strategy()));
        let (node, mut found) = (self.node(id).clone(), Vec::with_capacity(16));
        let rules = order.candidates(node.sort()?, std::slice::from_ref(&node));
        search.equations.trim();
        for rule in rules.chunks(1) {
            let op = node.operation().filter(|op| !laws.may_rewrite(op));
            if let Some(parts) = op.and_then(|_| order.chains.parts(laws, rule[0], &node)) {
                deep(|| self.enter(id, parts, search, depth, &mut found))?;
            } else if let Some(hole) = op.and_then(|op| self.lifted_argument(rule[0], op)) {
                let steps = deep(|| self.find(self.arguments(id)[hole], search, depth + 1))?;
                let (label, mut arguments) =
                    (self.entries[id as usize].label, self.arguments(id).to_vec());
                for (target, fired) in self.steps(steps).collect::<Vec<_>>() {
                    arguments[hole] = target;
                    found.push((self.operation(label, &arguments, &node), fired));
                }
            } else {
                self.by_rule(&node, rule, search, &mut found)?;
            }
        }
        if laws.rearranges(&node) {
            self.drop_repeats(&mut found, 0);
        }
        self.entries[id as usize].targets = Some(self.keep(&found, search)?);
        self.entries[id as usize].targets.clone()
    }

    fn arguments(&self, id: Id) -> &[Id] {
        &self.entries[id as usize].arguments
    }

    fn steps(&self, range: Range<u32>) -> impl Iterator<Item = Step> {
        range.map(|step| (self.targets[step as usize], self.modulo.fired[step as usize]))
    }

    fn keep(&mut self, found: &[Step], search: &mut Search) -> Option<Range<u32>> {
        search.budget.spend(1 + found.len() as u64).ok()?;
        let start = u32::try_from(self.targets.len()).ok()?;
        self.targets.extend(found.iter().map(|(target, _)| target));
        self.modulo.fired.extend(found.iter().map(|(_, fired)| fired));
        (found.len() <= Targets::MOST_STEPS).then(|| start..start + found.len() as u32)
    }

    fn drop_repeats(&self, found: &mut Vec<Step>, from: usize) {
        if found.len() > from + 1 {
            let mut seen = FxHashSet::with_capacity_and_hasher(found.len(), Default::default());
            let is_repeat = |(target, fired): &mut Step| !seen.insert((self.node(*target), *fired));
            found.extract_if(from.., is_repeat).for_each(drop);
        }
    }

    /// The argument whose steps are those of a rule, with nothing to rearrange or rename.
    fn lifted_argument(&self, rule: &Rule, op: &Op) -> Option<usize> {
        let Role::Plain { hole } = rule.role else { return None };
        let (hole, source) = (usize::from(hole), &rule.conclusion.args[0]);
        if source.head() != Some(op.id) || self.theory.laws().has_law(op.id) {
            return None;
        }
        let mut ends =
            rule.hypotheses().flat_map(|it| it.claim.args).chain([&source.children()[hole]]);
        ends.all(|end| are_whole_scope(end.children(), op.args[hole].depth())).then_some(hole)
    }

    /// The steps in the parts of a chain.
    fn enter(
        &mut self,
        id: Id,
        mut parts: Parts,
        search: &mut Search,
        depth: u64,
        found: &mut Vec<Step>,
    ) -> Option<()> {
        let chains = &self.theory.order(search.strategy()).chains;
        let (algebra, all) = (parts.whole.algebra, Operands::from_slice(self.arguments(id)));
        while let Some(part) = parts.next(chains, &mut search.equations, &mut search.budget).ok()? {
            let steps = match (part.by, &part.places[..]) {
                (None, [place]) => self.find(all[*place], search, depth + 1)?,
                (None, _) => {
                    let unit = self.chain(algebra, &[], search)?;
                    self.find(unit, search, depth + 1)?
                }
                (Some(rule), places) => {
                    let key = places.iter().map(|place| all[*place]).chain([rule[0].id]).collect();
                    self.steps_of_part(algebra, key, rule, search)?
                }
            };
            for step in steps.map(|step| step as usize) {
                let new = self.operands(algebra, self.targets[step]);
                let (mut operands, mut from) = (Operands::new(), 0);
                for place in part.places.iter().copied().chain([all.len()]) {
                    operands
                        .extend_from_slice(&all[std::mem::replace(&mut from, place + 1)..place]);
                }
                match algebra.commutative {
                    true => self.merge(&mut operands, &new, true),
                    false => operands.insert_from_slice(part.places[0], &new),
                }
                found.push((self.chain(algebra, &operands, search)?, self.modulo.fired[step]));
                (found.len() <= Targets::MOST_STEPS).then_some(())?;
            }
        }
        Some(())
    }

    fn steps_of_part(
        &mut self,
        algebra: &Algebra,
        key: SmallVec<[Id; 4]>,
        rule: &'static [&'static Rule],
        search: &mut Search,
    ) -> Option<Range<u32>> {
        search.budget.spend(1).ok()?;
        if let Some(known) = self.modulo.parts.get(&key) {
            return Some(known.clone());
        }
        let (part, mut found) = (self.chain(algebra, &key[..key.len() - 1], search)?, Vec::new());
        self.by_rule(&self.node(part).clone(), rule, search, &mut found)?;
        let steps = self.keep(&found, search)?;
        self.modulo.parts.insert(key, steps.clone());
        Some(steps)
    }

    /// The steps of a term whose last rule is this one.
    fn by_rule(
        &mut self,
        node: &Node,
        rule: &'static [&'static Rule],
        search: &mut Search,
        found: &mut Vec<Step>,
    ) -> Option<()> {
        let (laws, start) = (self.theory.laws(), found.len());
        let [source, target] = rule[0].conclusion.args else { return None };
        if !laws.may_match(source, node) {
            return Some(());
        }
        if !rule[0].is_plain || rule[0].hypotheses().next().is_some() {
            search.start_by(rule, node);
            while let Some(step) = search.next().transpose().ok()? {
                search.budget.check_size(step.target().size()).ok()?;
                found.push((self.intern(step.target()), step.fired()?.id));
                (found.len() <= Targets::MOST_STEPS).then_some(())?;
            }
            return Some(());
        }
        let mut matcher = Matcher::of_canonical(Bindings::new(laws.spec, rule[0]), source, node);
        while let Some((mut bindings, mut rests)) =
            matcher.next_passing(&mut search.equations, &mut search.budget).ok()?
        {
            found.push((self.build(target, &mut bindings, &mut rests, search)?, rule[0].id));
            (found.len() <= Targets::MOST_STEPS).then_some(())?;
        }
        self.drop_repeats(found, start);
        Some(())
    }

    /// The canonical term of a pattern that stands under no binder.
    fn build(
        &mut self,
        pat: &'static Pat,
        bindings: &mut Bindings,
        rests: &mut Rests,
        search: &mut Search,
    ) -> Option<Id> {
        let laws = self.theory.laws();
        match pat {
            Pat::Meta(meta, []) => {
                if let Some(value) = bindings.get(*meta).filter(|value| value.loose() == 0) {
                    return Some(self.intern(value));
                }
            }
            Pat::Op(op, [], _) if laws.may_rewrite(laws.spec.op(*op)) => {}
            Pat::Op(op, ..) if let Some(algebra) = laws.chain(*op) => {
                let mut operands = Operands::new();
                for leaf in algebra.leaves(pat) {
                    let rest = leaf.as_meta().and_then(|meta| rests.get(meta));
                    let is_as_it_was = |node: &Node| node.loose() == 0;
                    let more = match rest.filter(|it| it.algebra.op.id == *op) {
                        Some(rest) if rest.operands().all(is_as_it_was) => {
                            rest.operands().map(|operand| self.intern(operand)).collect()
                        }
                        _ => {
                            let id = self.build(leaf, bindings, rests, search)?;
                            self.operands(algebra, id)
                        }
                    };
                    match algebra.commutative {
                        false => operands.extend_from_slice(&more),
                        true if more.len() <= operands.len() => {
                            self.merge(&mut operands, &more, false)
                        }
                        true => {
                            let earlier = std::mem::replace(&mut operands, more);
                            self.merge(&mut operands, &earlier, true);
                        }
                    }
                }
                return self.chain(algebra, &operands, search);
            }
            Pat::Op(_, [], pats) if let Some(op) = pat.head().filter(|op| !laws.has_law(*op)) => {
                let mut arguments = SmallVec::<[Id; 4]>::new();
                for pat in *pats {
                    arguments.push(self.build(pat, bindings, rests, search)?);
                }
                let make = |this: &Targets| {
                    let args = arguments.iter().map(|it| this.node(*it).clone());
                    Node::op(laws.spec.op(op), args.collect(), Hints::default())
                };
                let id = self.number(op.into(), &arguments, make);
                return search.budget.check_size(self.node(id).size()).ok().map(|()| id);
            }
            _ => {}
        }
        rests.bind(bindings, &mut search.budget).ok()?;
        let node = search.equations.canonical(&bindings.build(pat, 0), &mut search.budget).ok()?;
        search.budget.check_size(node.size()).ok()?;
        Some(self.intern(&node))
    }

    fn operands(&self, algebra: &Algebra, id: Id) -> Operands {
        match self.node(id) {
            node if algebra.heads(node) => Operands::from_slice(self.arguments(id)),
            node if algebra.is_unit(0, node) => Operands::new(),
            _ => Operands::from_slice(&[id]),
        }
    }

    /// Adds sorted operands to others. Equal ones go in front of those, or else behind.
    fn merge(&self, operands: &mut Operands, more: &[Id], in_front: bool) {
        let mut from = 0;
        for new in more {
            from += operands[from..].partition_point(|old| {
                let order = self.node(*old).order(self.node(*new));
                order.is_lt() || (order.is_eq() && !in_front)
            });
            operands.insert(from, *new);
            from += 1;
        }
    }

    #[inline(never)]
    pub(super) fn chain_of(&mut self, algebra: &Algebra, operands: &[Id]) -> Id {
        self.number(algebra.op.id.into(), operands, |this| {
            let operands = operands.iter().map(|it| this.node(*it).clone());
            algebra.chain(operands).expect("there are several")
        })
    }

    /// The canonical term of any number of operands, within the limits.
    fn chain(&mut self, algebra: &Algebra, operands: &[Id], search: &mut Search) -> Option<Id> {
        let known = self.entries.len();
        let id = match operands {
            [] => self.intern(&algebra.unit(0)?),
            [only] => *only,
            _ => self.chain_of(algebra, operands),
        };
        let work = if self.entries.len() > known { operands.len() } else { operands.len() / 8 };
        search.budget.spend(work as u64).ok()?;
        search.budget.check_size(self.node(id).size()).ok().map(|()| id)
    }
}
