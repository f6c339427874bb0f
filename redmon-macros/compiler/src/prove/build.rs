//! The schematic term of a pattern. For one of the source, that is its image.
//!
//! Each instance of what is built here is what the checker builds from the instances of the values.

use super::code::Side;
use super::facts::About;
use super::signs::{Sign, index_of};
use super::state::{Found, Gap, Prover, Values};
use crate::resolve::translation::Helper;
use crate::resolve::{Expr, Form, Kind, Pat, Read};
use redmon_runtime::untyped::{Node, Syntactic, deep};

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
        let read = |read: &Read| {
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
}
