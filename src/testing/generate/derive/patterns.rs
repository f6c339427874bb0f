//! The drafts of a rule's patterns, in one use of it.

use super::tasks::Task;
use super::{Deriver, Draft, Slot};
use crate::Name;
use crate::testing::shape::{kind_at, names, sequence_of, slots};
use redmon_runtime::untyped::spec::{Binder, BinderId, Claim, Kind, MetaId, Pat, Repeat, Rule};
use redmon_runtime::untyped::{Datum, Node};
use std::rc::Rc;

/// One use of a rule, or one round of a `...` in it.
#[derive(Clone)]
pub(super) struct Instance {
    pub rule: &'static Rule,
    /// About how many rules its derivation may have.
    pub size: i64,
    /// That of the conclusion.
    scope: Rc<[Slot]>,
    /// Each is under that scope and then its own `deps`. A local has one only in its round.
    values: Vec<Option<Draft>>,
    /// The `...`s that this is a round of.
    repeats: Vec<&'static Repeat>,
}

impl Instance {
    pub fn value(&self, meta: MetaId) -> &Draft {
        self.values[usize::from(meta)].as_ref().expect("a local stands under its `...`")
    }

    pub fn values(&self, metas: &[MetaId]) -> Vec<Draft> {
        metas.iter().map(|meta| self.value(*meta).clone()).collect()
    }

    pub fn metas(&self) -> Vec<Draft> {
        self.values[..self.rule.metas.len()].iter().flatten().cloned().collect()
    }

    pub fn set(&mut self, meta: MetaId, value: Draft) {
        self.values[usize::from(meta)] = Some(value);
    }

    /// The scope under some of the rule's binders.
    pub fn under(&self, binders: &[BinderId]) -> Vec<Slot> {
        let slot = |binder: &BinderId| {
            let binder = self.rule.binder(*binder);
            Slot { sort: binder.sort, group: binder.group.map(|names| self.names(names)) }
        };
        self.scope.iter().cloned().chain(binders.iter().map(slot)).collect()
    }

    /// The names of a group in this round. Outside its `...`, those of all rounds.
    fn names(&self, mut meta: MetaId) -> Draft {
        for (list, element) in self.repeats.iter().flat_map(|repeat| repeat.over) {
            if *list == meta && !matches!(self.rule.meta(meta).kind, Kind::Names) {
                meta = *element;
            }
        }
        self.value(meta).clone()
    }
}

impl Deriver<'_> {
    /// A use of a rule in the current scope, of which nothing is known yet.
    pub(super) fn instance(&mut self, rule: &'static Rule, size: i64) -> Rc<Instance> {
        let (scope, values) =
            (self.scope[..].into(), vec![None; rule.metas.len() + rule.locals.len()]);
        let mut instance = Instance { rule, size, scope, values, repeats: Vec::new() };
        self.open(&mut instance, 0..rule.metas.len() as MetaId);
        Rc::new(instance)
    }

    /// The same with holes for the locals that have no value, as a negation needs for its own.
    pub(super) fn with_locals(&mut self, instance: &Instance) -> Rc<Instance> {
        let unset = (0..).zip(&instance.values).filter(|it| it.1.is_none()).map(|it| it.0);
        let mut inner = instance.clone();
        self.open(&mut inner, unset);
        Rc::new(inner)
    }

    /// Gives new holes to some metavariables. Names come first, since scopes hold them.
    fn open(&mut self, instance: &mut Instance, metas: impl Iterator<Item = MetaId>) {
        let (rule, mut metas) = (instance.rule, Vec::from_iter(metas));
        metas.sort_by_key(|meta| !matches!(rule.meta(*meta).kind.leaf(), Kind::Names));
        for id in metas {
            let meta = rule.meta(id);
            let hole = match meta.kind.leaf() {
                Kind::Sort(_) => self.unifier.hole(meta.kind, &instance.under(meta.deps)),
                _ => self.unifier.hole(meta.kind, &[]),
            };
            instance.set(id, hole);
        }
    }

    /// How often a `...` repeats, if one of its sequences tells.
    pub(super) fn known_length(&self, instance: &Instance, repeat: &Repeat) -> Option<usize> {
        repeat.over.iter().find_map(|(list, _)| self.unifier.length(instance.value(*list)))
    }

    /// Makes all sequences of a `...` this long, and gives its rounds.
    pub(super) fn rounds(
        &mut self,
        instance: &Instance,
        repeat: &'static Repeat,
        length: usize,
    ) -> Option<Vec<Rc<Instance>>> {
        let is_group = |list: MetaId| matches!(instance.rule.meta(list).kind, Kind::Names);
        let mut rounds = Vec::new();
        for number in 0..length {
            let mut round = instance.clone();
            round.repeats.push(repeat);
            self.open(&mut round, repeat.over.iter().filter(|it| !is_group(it.0)).map(|it| it.1));
            for (_, member) in repeat.over.iter().filter(|it| is_group(it.0)) {
                round.set(*member, Draft::Leaf(Node::data(Datum::Word(number as u64))));
            }
            rounds.push(Rc::new(round));
        }
        for (list, element) in repeat.over {
            let whole = match is_group(*list) {
                true => Draft::Leaf(names(length)),
                false => self.list(rounds.iter().map(|it| it.value(*element).clone()), None),
            };
            self.unify(&whole, instance.value(*list))?;
        }
        Some(rounds)
    }

    pub(super) fn claim(&mut self, instance: &Rc<Instance>, claim: &Claim) -> Vec<Draft> {
        let places = claim.args.iter().zip(self.spec.judgment(claim.judgment).positions);
        places.map(|(pat, position)| self.build(instance, pat, position.kind)).collect()
    }

    /// The draft of a pattern in the current scope. What is no plain term becomes a hole and a task.
    pub(super) fn build(
        &mut self,
        instance: &Rc<Instance>,
        pat: &'static Pat,
        kind: Kind,
    ) -> Draft {
        let parts = match *pat {
            Pat::Var(index, sort) => return Draft::Var(index, sort),
            Pat::Member(index, sort, number) => {
                let Draft::Leaf(number) = instance.value(number) else {
                    unreachable!("a round has a number")
                };
                return Draft::Var(index, sort).member(number.datum().get::<u32>() as usize);
            }
            Pat::Meta(meta, pats) => {
                let args = self.arguments(instance, meta, pats);
                return self.applied(instance, meta, &args);
            }
            Pat::Op(op, binders, pats) => {
                let (op, outside) = (self.spec.op(op), self.scope.len());
                let mut args: Vec<Draft> = Vec::new();
                for (at, pat) in pats.iter().enumerate() {
                    self.scope.extend(slots(op, at, |names| args[names].clone()));
                    args.push(self.build(instance, pat, kind_at(op, at, kind)));
                    self.scope.truncate(outside);
                }
                let hints =
                    binders.iter().map(|it| Some(Name::from(instance.rule.binder(*it).name)));
                return Draft::Op(op, hints.collect(), args.into());
            }
            Pat::Expr(expr) if expr.is_literal() => {
                return Draft::Leaf(Node::data(expr.constant()));
            }
            Pat::Expr(expr) => {
                let result = self.unifier.hole(kind, &[]);
                self.require(instance, expr, vec![result.clone()]);
                return result;
            }
            Pat::Spread(_, terms) => {
                let terms = self.build(instance, terms, kind);
                self.tasks.push(Task::new(instance, pat, kind, &self.scope, &terms, Vec::new()));
                return terms;
            }
            Pat::Plug(meta, pats) => self.arguments(instance, meta, pats),
            Pat::Each(_, [_, rest]) => vec![self.build(instance, rest, kind)],
            Pat::Entries { parts, .. } => {
                parts.iter().map(|it| self.build(instance, it, kind)).collect()
            }
            Pat::Entry { keys, parts, .. } => {
                let places = parts.iter().zip([Kind::Data(keys.data), kind.element(), kind]);
                places.map(|(pat, kind)| self.build(instance, pat, kind)).collect()
            }
            Pat::Call(function, pats) => {
                let places = pats.iter().zip(self.spec.judgment(function).positions);
                places.map(|(pat, position)| self.build(instance, pat, position.kind)).collect()
            }
        };
        let whole = self.unifier.hole(kind, &self.scope);
        self.tasks.push(Task::new(instance, pat, kind, &self.scope, &whole, parts));
        whole
    }

    /// What stands for each binder that a metavariable depends on.
    fn arguments(
        &mut self,
        instance: &Rc<Instance>,
        meta: MetaId,
        pats: &'static [Pat],
    ) -> Vec<Draft> {
        let binders = instance.rule.meta(meta).deps.iter().map(|dep| instance.rule.binder(*dep));
        let argument = |(pat, binder): (_, &'static Binder)| {
            let kind = match binder.group {
                Some(_) => sequence_of(binder.sort),
                None => Kind::Sort(binder.sort),
            };
            self.build(instance, pat, kind)
        };
        pats.iter().zip(binders).map(argument).collect()
    }

    /// The value of a metavariable in the current scope, with `args` for its `deps`.
    pub(super) fn applied(&self, instance: &Instance, meta: MetaId, args: &[Draft]) -> Draft {
        let (own, depth) = (args.len() as u32, (self.scope.len() - instance.scope.len()) as u32);
        instance.value(meta).replace_all(|index, sort| match index.checked_sub(own) {
            Some(outer) => Draft::Var(outer + depth, sort),
            None => args[(own - 1 - index) as usize].clone(),
        })
    }
}
