//! The drafts of a rule's patterns, in one use of it.

use super::{Clash, HoleId, Scope, Slot, Unified, Unifier, instantiate};
use crate::terms::spec::{
    BinderId, Expr, Kind, MetaId, Pat, Repeat, Rule, are_distinct_variables, are_whole_scope,
};
use crate::terms::{Args, Bindings, Datum, Names, Node};
use std::sync::Arc;

/// One use of a rule, or one round of a `...` in it.
#[derive(Clone)]
pub struct Instance {
    /// Each value is under `scope` and then its own `deps`. A local has one only in its round.
    pub bindings: Bindings,
    /// That of the conclusion.
    pub scope: Scope,
    /// The `...`s that this is a round of, each with the number of the round.
    pub rounds: Vec<(&'static Repeat, usize)>,
}

/// A pattern that unification cannot solve, and that has to come out as `whole`.
#[derive(Clone)]
pub struct Task {
    pub instance: Arc<Instance>,
    pub pat: &'static Pat,
    pub kind: Kind,
    pub scope: Scope,
    pub whole: Node,
    /// The drafts of its children. Of a `...`, only the rest has one. An operation that is matched
    /// modulo equations has its own draft.
    pub parts: Args,
    /// Whether it stands where a term is matched.
    pub is_matched: bool,
}

impl Task {
    /// How many of its rule's binders it stands under.
    pub fn depth(&self) -> u32 {
        self.scope.depth() - self.instance.scope.depth()
    }
}

impl Instance {
    pub fn rule(&self) -> &'static Rule {
        self.bindings.rule
    }

    pub fn value(&self, meta: MetaId) -> &Node {
        self.bindings.get(meta).expect("a local stands under its `...`")
    }

    /// The scope under some of the rule's binders.
    pub fn under(&self, binders: &[BinderId]) -> Scope {
        binders.iter().map(|binder| self.rule().binder(*binder)).fold(
            self.scope.clone(),
            |scope, it| {
                scope.with(Slot {
                    sort: it.sort,
                    group: it.group.and_then(|names| self.names(names)),
                })
            },
        )
    }

    /// The names of a group in this round. Outside its `...`, those of all rounds.
    fn names(&self, mut meta: MetaId) -> Option<Node> {
        for (list, element) in self.rounds.iter().flat_map(|(repeat, _)| repeat.over) {
            if *list == meta && !matches!(self.rule().meta(meta).kind, Kind::Names) {
                meta = *element;
            }
        }
        self.bindings.get(meta).cloned()
    }

    /// The value of a metavariable in a scope, with `args` for its `deps`.
    pub fn applied(&self, meta: MetaId, args: &[Node], scope: &Scope) -> Node {
        instantiate(self.value(meta), args, scope.depth() - self.scope.depth())
    }
}

impl Unifier {
    /// A use of a rule whose conclusion is to be about these drafts. A metavariable takes the part
    /// that stands in its place where it can, so that a term is not copied into a hole.
    pub fn instance(&mut self, rule: &'static Rule, scope: &Scope, args: &[Node]) -> Arc<Instance> {
        let mut bindings = Bindings::new(self.spec, rule);
        rule.conclusion
            .args
            .iter()
            .zip(args)
            .for_each(|(pat, arg)| self.take(&mut bindings, pat, arg, 0));
        let mut instance = Instance { bindings, scope: scope.clone(), rounds: Vec::new() };
        self.open(&mut instance, 0..rule.metas.len() as MetaId);
        Arc::new(instance)
    }

    fn take(&self, bindings: &mut Bindings, pat: &Pat, draft: &Node, depth: u32) {
        match pat {
            Pat::Op(op, binders, pats) => {
                let head = self.head(draft);
                if head.is_op(*op) && !self.may_change(&head) {
                    bindings.take_names(binders, head.hints(), true);
                    for (pat, (child, under)) in pats.iter().zip(head.children()) {
                        self.take(bindings, pat, child, depth + under);
                    }
                }
            }
            Pat::Meta(meta, args)
                if bindings.get(*meta).is_none() && are_distinct_variables(args) =>
            {
                bindings.solve(*meta, args, draft, depth);
            }
            _ => {}
        }
    }

    /// Gives new holes to those of some metavariables that have no value. Names come first, since
    /// scopes hold them.
    pub fn open(&mut self, instance: &mut Instance, metas: impl Iterator<Item = MetaId> + Clone) {
        let rule = instance.rule();
        let is_names = |meta: &MetaId| matches!(rule.meta(*meta).kind.leaf(), Kind::Names);
        for id in metas.clone().filter(is_names).chain(metas) {
            if instance.bindings.get(id).is_none() {
                let hole = self.hole(rule.meta(id).kind, &instance.under(rule.meta(id).deps));
                instance.bindings.set(id, hole);
            }
        }
    }

    /// How often a `...` repeats if one of its sequences tells, and otherwise what they wait for.
    pub fn repeats(&self, instance: &Instance, repeat: &Repeat) -> Result<usize, Vec<HoleId>> {
        let mut open = Vec::new();
        for (list, _) in repeat.over {
            match self.length(instance.value(*list)) {
                Ok(length) => return Ok(length),
                Err(hole) => open.extend(hole),
            }
        }
        Err(open)
    }

    /// Makes all sequences of a `...` this long, and gives its rounds.
    pub fn rounds(
        &mut self,
        instance: &Instance,
        repeat: &'static Repeat,
        length: usize,
    ) -> Unified<Vec<Arc<Instance>>> {
        self.rounds_taking(instance, repeat, length, |_, _, _| {})
    }

    /// Likewise, where `take` may give the elements of each round their values.
    fn rounds_taking(
        &mut self,
        instance: &Instance,
        repeat: &'static Repeat,
        length: usize,
        take: impl Fn(&Unifier, &mut Bindings, usize),
    ) -> Unified<Vec<Arc<Instance>>> {
        let is_group = |list: MetaId| matches!(instance.rule().meta(list).kind, Kind::Names);
        let known: Vec<_> =
            repeat.over.iter().map(|it| self.items(instance.value(it.0)).0).collect();
        let mut rounds = Vec::new();
        for number in 0..length {
            self.spend()?;
            let mut round = instance.clone();
            round.rounds.push((repeat, number));
            for ((list, element), items) in repeat.over.iter().zip(&known) {
                let member = is_group(*list).then(|| Node::data(Datum::Word(number as u64)));
                round.bindings.take(*element);
                let value = member.or_else(|| items.get(number).cloned());
                value.into_iter().for_each(|value| round.bindings.set(*element, value));
            }
            take(self, &mut round.bindings, number);
            self.open(&mut round, repeat.over.iter().map(|it| it.1));
            rounds.push(Arc::new(round));
        }
        for (list, element) in repeat.over {
            let whole = match is_group(*list) {
                true => Node::data(Datum::new(Names::from(length))),
                false => Node::list(rounds.iter().map(|it| it.value(*element).clone())),
            };
            self.unify(&whole, instance.value(*list))?;
        }
        Ok(rounds)
    }

    /// Does the task of a `...` with so many rounds, or of the terms for a group with so many names.
    pub fn lengthen(&mut self, task: &Task, length: usize, tasks: &mut Vec<Task>) -> Unified {
        let Task { instance, kind, scope, whole, .. } = task;
        let element = if let Kind::List(element) = kind { **element } else { *kind };
        let (items, _) = self.items(whole);
        let (items, rest) = match *task.pat {
            Pat::Each(repeat, [each, _]) => {
                let depth = task.depth();
                let rounds =
                    self.rounds_taking(instance, repeat, length, |this, round, number| {
                        items
                            .get(number)
                            .into_iter()
                            .for_each(|it| this.take(round, each, it, depth))
                    })?;
                let build =
                    |round| self.build(round, each, (element, scope), task.is_matched, tasks);
                (rounds.iter().map(build).collect::<Unified<Vec<_>>>()?, task.parts[0].clone())
            }
            Pat::Spread(names, _) => {
                self.unify(&Node::data(Datum::new(Names::from(length))), instance.value(names))?;
                let item = |at| items.get(at).cloned().unwrap_or_else(|| self.hole(element, scope));
                ((0..length).map(item).collect(), Node::empty())
            }
            _ => unreachable!("no other task has a length"),
        };
        self.unify(&items.into_iter().rfold(rest, |rest, item| Node::cell(item, rest)), whole)
    }

    /// The draft of a pattern of some kind, in a scope. What is no plain term becomes a hole and a task.
    pub fn build(
        &mut self,
        instance: &Arc<Instance>,
        pat: &'static Pat,
        (kind, scope): (Kind, &Scope),
        is_matched: bool,
        tasks: &mut Vec<Task>,
    ) -> Unified<Node> {
        let mut build = |this: &mut Self, pat, kind, is_matched| {
            this.build(instance, pat, (kind, scope), is_matched, tasks)
        };
        let (mut whole, depth) = (None, scope.depth() - instance.scope.depth());
        let parts: Args = match *pat {
            Pat::Var(index, sort) => return Ok(Node::bound(index, sort)),
            Pat::Member(index, sort, number) => {
                return Ok(Node::variable(index, sort, Some(instance.value(number).datum().get())));
            }
            Pat::Meta(meta, pats) if are_whole_scope(pats, depth) => {
                return Ok(instance.value(meta).clone());
            }
            Pat::Meta(meta, pats) | Pat::Plug(meta, pats) => {
                let (rule, mut args) = (instance.rule(), Args::new());
                for (pat, binder) in
                    pats.iter().zip(rule.meta(meta).deps.iter().map(|it| rule.binder(*it)))
                {
                    let kind = if binder.group.is_some() {
                        Kind::terms(binder.sort)
                    } else {
                        Kind::Sort(binder.sort)
                    };
                    args.push(build(self, pat, kind, false)?);
                }
                if let Pat::Meta(..) = pat {
                    let value = instance.applied(meta, &args, scope);
                    let copied = if value.is(instance.value(meta)) { 0 } else { value.size() };
                    self.fuel =
                        self.fuel.saturating_sub(copied.min(instance.value(meta).size()) / 16);
                    return Ok(value);
                }
                args
            }
            Pat::Op(op, ..) if is_matched && self.laws.is_some_and(|laws| laws.has_law(op)) => {
                [build(self, pat, kind, false)?].into_iter().collect()
            }
            Pat::Op(..) => return self.operation(instance, pat, (kind, scope), is_matched, tasks),
            Pat::Expr(expr) if expr.is_literal() => return Ok(Node::data(expr.constant())),
            Pat::Expr(_) => Args::new(),
            Pat::Spread(_, terms) => {
                whole = Some(build(self, terms, kind, false)?);
                Args::new()
            }
            Pat::Each(_, [_, rest]) => [build(self, rest, kind, is_matched)?].into_iter().collect(),
            Pat::Entries { parts, .. } => {
                parts.iter().map(|it| build(self, it, kind, is_matched)).collect::<Unified<_>>()?
            }
            Pat::Entry { keys, parts, .. } => {
                let places = parts.iter().zip([Kind::Data(keys.data), kind.element(), kind]);
                places
                    .map(|(pat, kind)| build(self, pat, kind, is_matched))
                    .collect::<Unified<_>>()?
            }
            Pat::Call(function, pats) => {
                let places = pats.iter().zip(self.spec.judgment(function).positions);
                places.map(|(pat, it)| build(self, pat, it.kind, false)).collect::<Unified<_>>()?
            }
        };
        let whole = whole.unwrap_or_else(|| self.hole(kind, scope));
        let (instance, scope) = (instance.clone(), scope.clone());
        tasks.push(Task { instance, pat, kind, scope, whole: whole.clone(), parts, is_matched });
        Ok(whole)
    }

    fn operation(
        &mut self,
        instance: &Arc<Instance>,
        pat: &'static Pat,
        (kind, scope): (Kind, &Scope),
        is_matched: bool,
        tasks: &mut Vec<Task>,
    ) -> Unified<Node> {
        let Pat::Op(op, binders, pats) = *pat else { unreachable!("it is an operation") };
        let (op, mut args) = (self.spec.op(op), Args::new());
        for (at, pat) in pats.iter().enumerate() {
            let place = (kind.inside(op, at), &scope.inside(op, at, &args));
            args.push(self.build(instance, pat, place, is_matched, tasks)?);
            // Under `...`, a term can come under the group of another round.
            for (names, index) in
                op.groups(at).rev().zip(0..).filter(|_| !instance.rounds.is_empty())
            {
                let width = names.and_then(|names| self.width(&args[names])).unwrap_or(usize::MAX);
                if args[at]
                    .occurrences(index)
                    .filter_map(Node::member)
                    .any(|it| it as usize >= width)
                {
                    return Err(Clash::Width);
                }
            }
        }
        Ok(Node::op(op, args, instance.bindings.hints(binders.iter().copied())))
    }

    /// The results of Rust code, if it holds. While data that it reads is unknown, the holes in that.
    pub fn run(
        &mut self,
        instance: &Instance,
        expr: &Expr,
    ) -> Unified<Result<Option<Vec<Node>>, Vec<HoleId>>> {
        let (mut data, mut open) = (Vec::new(), Vec::new());
        for meta in expr.reads {
            let read = match expr.measures.contains(meta) {
                // Code that only counts the elements leaves them open.
                true => self.measured(instance.value(*meta))?,
                false => self.term(instance.value(*meta))?,
            };
            match read {
                Ok(node) => data.push(node.as_datum()),
                Err(holes) => open.extend(holes),
            }
        }
        if !open.is_empty() {
            return Ok(Err(open));
        }
        let mut results = Vec::new();
        let holds = (expr.run)(&Vec::from_iter(&data), &mut results);
        Ok(Ok(holds.then(|| results.into_iter().map(Node::data).collect())))
    }

    fn measured(&mut self, list: &Node) -> Unified<Result<Node, Vec<HoleId>>> {
        match self.items(list) {
            (items, None) => Ok(Ok(Node::list(items))),
            _ => self.term(list),
        }
    }
}
