//! The schematic term of a pattern. For one of the source, that is its image.
//!
//! Each instance of what is built here is what the checker builds from the instances of the values.

use super::code::Side;
use super::facts::About;
use super::signs::{Sign, index_of};
use super::state::{Found, Gap, Prover, Round, Values};
use crate::resolve::translation::{Clause, Helper, Image};
use crate::resolve::{Arg, Expr, Form, Kind, Pat, Repeat, Rule};
use redmon_runtime::untyped::{Datum, Hints, Node, Replacement, Syntactic, deep, structure};
use redmon_runtime::{Name, Names};

impl<'a> Prover<'a> {
    /// The term of a pattern under `depth` of the rule's binders.
    pub fn build(&mut self, values: &Values<'a>, pat: &'a Pat, depth: u32) -> Found<Node> {
        self.spend(2)?;
        match pat {
            Pat::Var(index, sort) => Ok(self.variable(values, *index, *sort, None)),
            Pat::Meta(meta, args) | Pat::Form(Form::Plug(meta), args) => {
                self.metavariable(values, *meta, args, depth)
            }
            Pat::Op(op, binders, args) => {
                deep(|| self.operation(values, (*op, binders), args, depth))
            }
            Pat::Expr(expr) => {
                let (pieces, signs) = (&self.world.pieces, self.world.signs);
                let number = pieces.number(values.side, expr);
                Ok(match pieces.all[number].is_literal {
                    true => signs.number(number),
                    false => signs.numbered(Sign::Code, number, self.reads(values, expr)?),
                })
            }
            Pat::Form(form, parts) => self.form(values, form, parts, depth),
        }
    }

    pub fn build_all(
        &mut self,
        values: &Values<'a>,
        pats: impl IntoIterator<Item = &'a Pat>,
        depth: u32,
    ) -> Found<Vec<Node>> {
        pats.into_iter().map(|pat| self.build(values, pat, depth)).collect()
    }

    fn variable(
        &self,
        values: &Values<'_>,
        index: usize,
        sort: usize,
        member: Option<u32>,
    ) -> Node {
        let sort = if values.side == Side::Source {
            self.world.translation.mapping.sorts[sort]
        } else {
            Some(sort)
        };
        sort.map_or(self.world.signs.blank(), |sort| {
            Node::variable(index as u32, sort as u16, member)
        })
    }

    /// What a piece of Rust sees.
    pub fn reads(&self, values: &Values<'_>, expr: &Expr) -> Found<Vec<Node>> {
        let signs = self.world.signs;
        let read = |read: &crate::resolve::Read| {
            let value = values.get(read.meta)?;
            let shape = || {
                Node::list(Vec::from_iter(
                    value.items().map(|it| signs.each_of(it, |_| signs.blank())),
                ))
            };
            Ok(if read.is_measured { signs.make(Sign::Length, [&shape()]) } else { value.clone() })
        };
        expr.reads.iter().map(read).collect()
    }

    fn metavariable(
        &mut self,
        values: &Values<'a>,
        meta: usize,
        pats: &'a [Pat],
        depth: u32,
    ) -> Found<Node> {
        let (value, mut args) = (values.get(meta)?, Vec::new());
        for (dep, pat) in values.rule.meta(meta).deps.iter().zip(pats) {
            let sort = values.rule.binders[*dep].sort;
            args.push(
                match values.side == Side::Source
                    && self.world.translation.mapping.sorts[sort].is_none()
                {
                    true => self.world.signs.blank(),
                    false => self.build(values, pat, depth)?,
                },
            );
        }
        let is_own =
            |(arg, index): (&Node, u32)| arg.index() == Some(index) && arg.member().is_none();
        if value.loose() == 0
            || (args.len() == depth as usize && args.iter().rev().zip(0..).all(is_own))
        {
            return Ok(value);
        }
        self.substitute(&value, &args, depth)
    }

    /// Puts terms for the innermost binders, and adds `depth` new ones.
    pub fn substitute(&mut self, body: &Node, args: &[Node], depth: u32) -> Found<Node> {
        let fits = |(arg, index): (&Node, u32)| {
            let is_there = |member| arg.index().is_some() || (member as usize) < arg.len();
            body.occurrences(index).all(|leaf| leaf.member().is_none_or(is_there))
        };
        if args.iter().any(|it| it.sort().is_none()) && !args.iter().rev().zip(0..).all(fits) {
            return Err(Gap::Mismatch);
        }
        let node = self.made(body.instantiate(args, depth))?;
        match args.iter().any(|it| it.split().is_some()) {
            true => self.made(self.world.signs.settle(&node)),
            false => Ok(node),
        }
    }

    fn operation(
        &mut self,
        values: &Values<'a>,
        (op, binders): (usize, &[usize]),
        pats: &'a [Pat],
        depth: u32,
    ) -> Found<Node> {
        let (translation, signs) = (self.world.translation, self.world.signs);
        let names = Vec::from_iter(binders.iter().map(|it| Some(values.name(*it))));
        if values.side == Side::Source
            && let Some(declared) = translation.source.ops.get(op)
        {
            let mut args = vec![signs.blank(); pats.len()];
            for (at, _) in translation.mapping.arguments(&declared.args) {
                args[at] =
                    self.build(values, &pats[at], depth + declared.args[at].binders.len() as u32)?;
            }
            return self.image(op, &args, &names);
        }
        let mut args = Vec::new();
        for (pat, arg) in pats.iter().zip(signs.op(op).args) {
            args.push(self.build(values, pat, depth + arg.depth())?);
        }
        match op.checked_sub(translation.target_ops()).and_then(|at| translation.helpers.get(at)) {
            Some(Helper::Let(clause)) => self.apply(clause, &[], &[], &[]),
            Some(Helper::Listed(op, widths)) => Ok(self.listed(*op, widths, args, names)),
            None => {
                Ok(Node::op(signs.op(op), args.into_iter().collect(), names.into_iter().collect()))
            }
        }
    }

    /// The image of an operation of the source, from those of its arguments.
    pub fn image(&mut self, op: usize, args: &[Node], names: &[Option<Name>]) -> Found<Node> {
        let translation = self.world.translation;
        let declared = &translation.source.ops[op].args;
        match &translation.images[op] {
            Image::Erased => Ok(self.world.signs.blank()),
            Image::Clause(clause) => self.apply(clause, declared, args, names),
            Image::Namesake(op) => {
                let (args, names) = self.unerased(declared, args, names);
                Ok(Node::op(self.world.signs.op(*op), args.into_iter().collect(), names))
            }
        }
    }

    /// The right side of a clause, for some arguments of the source.
    pub fn apply(
        &mut self,
        clause: &'a Clause,
        declared: &[Arg],
        args: &[Node],
        names: &[Option<Name>],
    ) -> Found<Node> {
        let ((args, names), sides) =
            (self.unerased(declared, args, names), &clause.rule.conclusion.args);
        let mut values = Values::new(&clause.rule, Side::Translation);
        if let Pat::Op(_, binders, _) = &sides[0] {
            values.take_names(binders, &names);
        }
        let depths = self
            .world
            .translation
            .mapping
            .arguments(declared)
            .into_iter()
            .map(|it| it.1.binders.len() as u32);
        let left = Vec::from_iter(sides[0].children().iter().zip(depths));
        for ((pat, depth), arg) in left.iter().zip(&args) {
            values = self.matches(values, pat, arg, *depth)?.pop().ok_or(Gap::Mismatch)?;
        }
        // A clause says nothing about its arguments.
        let was_assuming = std::mem::replace(&mut self.is_assuming, false);
        // Building a pattern for all entries of a map checks that they are known to be in order.
        let mut ordered = left.iter().filter(|(pat, _)| sees_order(&clause.rule, pat));
        let outcome =
            ordered.try_for_each(|(pat, depth)| self.build(&values, pat, *depth).map(drop));
        let image = outcome.and_then(|()| deep(|| self.build(&values, &sides[1], 0)));
        self.is_assuming = was_assuming;
        self.made(image?)
    }

    /// Leaves out the arguments and the binders that are erased.
    fn unerased(
        &self,
        declared: &[Arg],
        args: &[Node],
        names: &[Option<Name>],
    ) -> (Vec<Node>, Hints) {
        let (mapping, mut kept, mut hints) =
            (&self.world.translation.mapping, Vec::new(), Vec::new());
        for (at, _) in mapping.arguments(declared) {
            let stays = Vec::from_iter(
                declared[at].binders.iter().map(|it| mapping.sorts[it.sort].is_some()),
            );
            let own = names.iter().skip(declared[..at].iter().map(|it| it.binders.len()).sum());
            hints.extend(own.zip(&stays).filter(|it| *it.1).map(|it| it.0.clone()));
            let gone = |index: u32| {
                stays.iter().rev().take(index as usize).filter(|it| !**it).count() as u32
            };
            kept.push(match stays.contains(&false) {
                true => args[at].replace_loose(|index, _| Replacement::Index(index - gone(index))),
                false => args[at].clone(),
            });
        }
        (kept, hints.into_iter().collect())
    }

    /// Makes groups of the binders that a clause has listed.
    fn listed(
        &self,
        op: usize,
        widths: &[Option<usize>],
        args: Vec<Node>,
        names: Vec<Option<Name>>,
    ) -> Node {
        let (mut args, mut names, mut widths) =
            (args.into_iter(), names.into_iter(), widths.iter());
        let (mut all, mut hints) = (Vec::new(), Vec::new());
        for arg in self.world.translation.target.ops[op].written() {
            // By listed binder, outermost first: its new index, and its number in its group.
            let mut places = Vec::new();
            for ((binds, index), width) in
                arg.binders.iter().zip((0..arg.binders.len() as u32).rev()).zip(&mut widths)
            {
                let own = Vec::from_iter(names.by_ref().take(width.unwrap_or(1)));
                hints.push(own.first().cloned().flatten());
                places.extend(
                    (0..own.len() as u32)
                        .map(|at| Node::variable(index, binds.sort as u16, width.map(|_| at))),
                );
                match width {
                    Some(_) => all
                        .push(Node::data(Datum::new(own.into_iter().flatten().collect::<Names>()))),
                    None => all.extend(binds.is_group.then(|| args.next()).flatten()),
                }
            }
            all.extend(args.next().map(|body| body.instantiate(&places, arg.binders.len() as u32)));
        }
        Node::op(self.world.signs.op(op), all.into_iter().collect(), hints.into_iter().collect())
    }

    fn form(
        &mut self,
        values: &Values<'a>,
        form: &'a Form,
        parts: &'a [Pat],
        depth: u32,
    ) -> Found<Node> {
        let signs = self.world.signs;
        let data = |keys: usize| {
            if values.side == Side::Source {
                self.world.translation.mapping.data[keys]
            } else {
                keys
            }
        };
        match *form {
            Form::Member { index, sort, number } => Ok(match values.get(number)? {
                at if index_of(&at).is_some() => {
                    signs.make(Sign::Member, [&self.variable(values, index, sort, None), &at])
                }
                at => self.variable(values, index, sort, Some(at.datum().get())),
            }),
            Form::Spread(names) => {
                let terms = self.build(values, &parts[0], depth)?;
                self.same_shape(
                    &self.shape(&values.get(names)?, Kind::Names),
                    &self.shape(&terms, Kind::Sort(0)),
                )?;
                Ok(terms)
            }
            Form::Each(ref repeat) => {
                let rounds = self.repeat(&mut values.clone(), repeat, |this, own| {
                    this.build(own, &parts[0], depth)
                })?;
                let rest = self.build(values, &parts[1], depth)?;
                Ok(rounds
                    .into_iter()
                    .rfold(rest, |rest, round| Node::cell(self.close(round), rest)))
            }
            Form::Entry { keys, is_matched } => {
                let (keys, parts) = (data(keys), self.build_all(values, parts, depth)?);
                let rest = signs.items(&parts[2]);
                if is_matched {
                    rest.iter().try_for_each(|item| self.require_apart(&parts[0], item))?;
                }
                Ok(self.map(
                    keys,
                    [Node::pair(parts[0].clone(), parts[1].clone())].into_iter().chain(rest),
                ))
            }
            Form::Entries { keys, is_matched } => {
                let (keys, parts) = (data(keys), self.build_all(values, parts, depth)?);
                if is_matched {
                    self.require_ascending(&signs.items(&parts[0]))?;
                }
                Ok(self.map(keys, parts.iter().flat_map(|it| signs.items(it))))
            }
            Form::Call(function) => {
                let function = self.function(values.side, function)?;
                let args = self.build_all(values, parts, depth)?;
                self.call(function, args, depth)
            }
            Form::Plug(_) => unreachable!("it is built as a metavariable is"),
        }
    }

    /// The target's number for a function.
    pub fn function(&self, side: Side, function: usize) -> Found<usize> {
        let name = || &self.world.translation.source.judgment(function).name;
        match side {
            Side::Source => self.world.lemmas.kept[function].ok_or_else(|| {
                Gap::Unknown(format!("`{}` is not known to give the image of its result on the images of its arguments", name()))
            }),
            _ => Ok(function),
        }
    }

    fn call(&mut self, function: usize, mut args: Vec<Node>, depth: u32) -> Found<Node> {
        if let Some(mut known) = self.recall(About::Call(function), &args)? {
            return known.pop().ok_or(Gap::Mismatch);
        }
        if let Some(result) = self.evaluate(function, &args)? {
            return Ok(result);
        }
        let declared = self.world.translation.target.judgment(function);
        let (call, kind) = (
            self.world.signs.numbered(Sign::Call, function, args.clone()),
            declared.positions[args.len()].1,
        );
        if !self.is_assuming || (kind.is_structure() && call.loose() > 0) {
            return Err(Gap::Unknown(format!(
                "the result of a call of `{}` is not known",
                declared.name
            )));
        }
        args.push(self.opaque(kind, [&call, &call], false)?);
        self.note(About::Call(function), args.clone(), depth);
        args.pop().ok_or(Gap::Mismatch)
    }

    /// The length of each item of a sequence, or of the names of a group.
    fn shape(&self, whole: &Node, kind: Kind) -> Vec<Option<Node>> {
        match whole.names() {
            Some(names) => vec![None; names.len()],
            None if kind == Kind::Names => vec![Some(self.length(whole))],
            None => whole.items().map(|item| self.world.signs.length_of(item).cloned()).collect(),
        }
    }

    /// The source's rule applies only where two lengths are equal, so it can be taken to say so. That
    /// holds for no more indices than are under way here.
    fn same_shape(&self, a: &[Option<Node>], b: &[Option<Node>]) -> Found<()> {
        let is_general = |length: &Node| length.free_variables().len() == self.open.len();
        match (a, b) {
            _ if a == b => Ok(()),
            ([Some(a)], [Some(b)]) if self.is_assuming && is_general(b) => {
                Err(Gap::Lengths(b.clone(), a.clone()))
            }
            ([Some(a)], [Some(b)]) if self.is_assuming && is_general(a) => {
                Err(Gap::Lengths(a.clone(), b.clone()))
            }
            _ => Err(Gap::Unknown(
                "two sequences that repeat together are not known to be equally long".to_owned(),
            )),
        }
    }

    /// Goes through the known sequences of a `...`, and binds those whose elements the rounds find.
    pub fn repeat<T>(
        &mut self,
        values: &mut Values<'a>,
        repeat: &Repeat,
        mut visit: impl FnMut(&mut Self, &mut Values<'a>) -> Found<T>,
    ) -> Found<Vec<Round<T>>> {
        let (known, unknown): (Vec<_>, Vec<_>) =
            repeat.over.iter().partition(|it| values.of[it.0].is_some());
        let (mut shape, mut lists) = (None::<Vec<_>>, Vec::new());
        for (list, _) in &known {
            let (whole, kind) = (values.get(*list)?, values.rule.meta(*list).kind);
            let own = self.shape(&whole, kind);
            self.same_shape(shape.get_or_insert(own.clone()), &own)?;
            lists.push((kind != Kind::Names).then(|| self.world.signs.items(&whole)));
        }
        let (mut rounds, mut gathered) = (Vec::new(), vec![Some(Vec::new()); unknown.len()]);
        for (at, length) in shape.ok_or(Gap::Mismatch)?.iter().enumerate() {
            let round = self.round(length.as_ref(), |this, index| {
                for ((_, local), items) in known.iter().zip(&lists) {
                    values.of[*local] = Some(match items {
                        Some(items) => this.world.signs.element(&items[at], index),
                        None if length.is_some() => index.clone(),
                        None => Node::data(Datum::new(at as u32)),
                    });
                }
                visit(this, values)
            })?;
            for ((_, local), all) in unknown.iter().zip(&mut gathered) {
                let item = values.of[*local]
                    .take()
                    .map(|item| self.close(Round { over: round.over.clone(), item }));
                *all = all.take().zip(item).map(|(all, item)| [all, vec![item]].concat());
            }
            rounds.push(round);
        }
        known.iter().for_each(|(_, local)| values.of[*local] = None);
        unknown
            .iter()
            .zip(gathered)
            .for_each(|((list, _), all)| values.of[*list] = all.map(Node::list));
        Ok(rounds)
    }

    /// Any value of a kind, given as it is and with no terms for its binders.
    pub fn opaque(
        &mut self,
        kind: Kind,
        [whole, bare]: [&Node; 2],
        is_erased: bool,
    ) -> Found<Node> {
        let signs = self.world.signs;
        let (Kind::List(inner) | Kind::Map(_, inner)) = kind else {
            return Ok(if is_erased { signs.blank() } else { whole.clone() });
        };
        let round = self.round(Some(&self.length(bare)), |this, index| {
            let parts = [whole, bare].map(|it| signs.make(Sign::At, [it, index]));
            let value = this.opaque(*inner, parts.each_ref(), is_erased)?;
            Ok(if let Kind::Map(..) = kind {
                Node::pair(signs.make(Sign::Key, [bare, index]), value)
            } else {
                value
            })
        })?;
        let item = self.close(round);
        Ok(if let Kind::Map(keys, _) = kind { self.map(keys, [item]) } else { Node::list([item]) })
    }

    /// The map of some pairs, of which the first for a key counts. Those that are known to differ are
    /// put in order, so that equal maps are most often equal nodes.
    fn map(&self, keys: usize, items: impl IntoIterator<Item = Node>) -> Node {
        let (signs, mut all) = (self.world.signs, Vec::<Node>::new());
        let key = |item: &Node| item.is_op(structure::PAIR).then(|| item.args()[0].clone());
        for item in items {
            let mut at = all.len();
            if let Some(own) = key(&item) {
                if all.iter().any(|it| key(it).as_ref() == Some(&own)) {
                    continue;
                }
                let passes = |other: &&Node| {
                    key(other).is_none_or(|it| own.order(&it).is_lt()) && self.is_apart(&own, other)
                };
                at -= all.iter().rev().take_while(passes).count();
            }
            all.insert(at, item);
        }
        if all.is_empty() { Node::empty() } else { signs.numbered(Sign::Map, keys, all) }
    }
}

/// Whether a clause does more with the entries of a map in this argument than give each key a new value.
fn sees_order(clause: &Rule, argument: &Pat) -> bool {
    let root = |meta: usize| clause.meta(meta).root;
    let rounds = |pat: &'_ Pat| match (pat, pat.children()) {
        (Pat::Form(Form::Entries { .. }, _), [Pat::Form(Form::Each(repeat), pairs), _]) => Some((
            root(pairs[0].children().first()?.as_meta()?),
            Vec::from_iter(repeat.over.iter().map(|it| root(it.0))),
        )),
        _ => None,
    };
    let right = clause.conclusion.args[1].parts();
    argument.parts().into_iter().filter_map(rounds).any(|(key, lists)| {
        let uses = right.iter().filter(|pat| match pat {
            Pat::Form(Form::Each(repeat), _) => {
                repeat.over.iter().any(|it| lists.contains(&root(it.0)))
            }
            Pat::Meta(meta, _) => lists.contains(&root(*meta)) && clause.meta(*meta).repeats > 0,
            Pat::Expr(expr) => expr
                .reads
                .iter()
                .any(|it| lists.contains(&root(it.meta)) && clause.meta(it.meta).repeats > 0),
            _ => false,
        });
        uses.count() > right.iter().filter(|pat| rounds(pat).is_some_and(|it| it.0 == key)).count()
    })
}
