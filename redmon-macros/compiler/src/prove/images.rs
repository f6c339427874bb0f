//! Applying the clauses of a translation to schematic terms.

use super::code::Side;
use super::state::{Found, Gap, Prover, Values};
use crate::resolve::translation::{Clause, Image};
use crate::resolve::{Arg, Form, Pat, Rule};
use redmon_runtime::untyped::{Datum, Hints, Node, Replacement, Syntactic, deep};
use redmon_runtime::{Name, Names};

impl<'a> Prover<'a> {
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
    pub fn listed(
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
