//! Reading the values of metavariables off a schematic term.
//!
//! It only proposes. Whoever relies on the values builds the pattern from them, and compares.

use super::signs::View;
use super::state::{Found, Prover, Round, Values};
use crate::resolve::{Form, Pat, Repeat};
use redmon_runtime::untyped::{Hints, Node, Replacement, Syntactic, deep, structure};

impl Values<'_> {
    pub fn take_names(&mut self, binders: &[usize], names: &Hints) {
        for (at, binder) in binders.iter().enumerate() {
            self.names[*binder] = self.names[*binder].take().or_else(|| names.get(at).cloned());
        }
    }
}

impl<'a> Prover<'a> {
    /// Each way to match a term that stands under `depth` of the rule's binders.
    pub fn matches(
        &mut self,
        mut values: Values<'a>,
        pat: &'a Pat,
        node: &Node,
        depth: u32,
    ) -> Found<Vec<Values<'a>>> {
        self.spend(2)?;
        let signs = self.world.signs;
        match pat {
            Pat::Meta(meta, args) if values.of[*meta].is_none() && pat.as_meta().is_some() => {
                values.of[*meta] = solution(args, node, depth, 0);
                Ok(Vec::from_iter(values.of[*meta].is_some().then_some(values)))
            }
            Pat::Op(op, ..) if !node.is_op(*op as u16) => Ok(Vec::new()),
            Pat::Op(..)
                if node.split().is_some_and(|[first, _]| signs.length_of(first).is_some()) =>
            {
                Ok(Vec::new())
            }
            Pat::Op(_, binders, pats) => {
                values.take_names(binders, node.hints());
                let parts = pats
                    .iter()
                    .zip(node.children())
                    .map(|(pat, (it, under))| (pat, it.clone(), depth + under));
                deep(|| self.matches_all(vec![values], parts))
            }
            Pat::Form(Form::Each(repeat), parts) => self.split(values, repeat, parts, node, depth),
            Pat::Form(Form::Entries { .. }, parts) => {
                self.matches(values, &parts[0], &Node::list(signs.items(node)), depth)
            }
            Pat::Form(Form::Entry { .. }, parts) => {
                let (items, mut all) = (signs.items(node), Vec::new());
                for (at, pair) in
                    items.iter().enumerate().filter(|(_, it)| it.is_op(structure::PAIR))
                {
                    let rest = Node::list([&items[..at], &items[at + 1..]].concat());
                    let rest = if rest.split().is_some() { node.with_arg(1, rest) } else { rest };
                    let found = parts.iter().zip(pair.args().iter().cloned().chain([rest]));
                    all.extend(self.matches_all(
                        vec![values.clone()],
                        found.map(|(pat, it)| (pat, it, depth)),
                    )?);
                }
                Ok(all)
            }
            Pat::Form(Form::Plug(meta), args) if let [args @ .., inside] = &args[..] => {
                let (mut all, hole) = (Vec::new(), values.rule.meta(*meta).deps[args.len()]);
                self.spend(4 * node.size())?;
                for (route, part) in self.parts(node, 0, &mut Vec::new()) {
                    for mut own in self.matches(values.clone(), inside, &part, depth)? {
                        let context = self.made(punch(
                            &node.shift(1),
                            &route,
                            0,
                            own.rule.binders[hole].sort,
                        ))?;
                        own.of[*meta] =
                            own.of[*meta].take().or_else(|| solution(args, &context, depth, 1));
                        all.extend(own.of[*meta].is_some().then_some(own));
                    }
                }
                Ok(all)
            }
            _ => Ok(vec![values]),
        }
    }

    pub fn matches_all(
        &mut self,
        mut ways: Vec<Values<'a>>,
        parts: impl IntoIterator<Item = (&'a Pat, Node, u32)>,
    ) -> Found<Vec<Values<'a>>> {
        for (pat, node, depth) in parts {
            for way in std::mem::take(&mut ways) {
                ways.extend(self.matches(way, pat, &node, depth)?);
            }
        }
        Ok(ways)
    }

    /// Gives a `...` each number of items in turn.
    fn split(
        &mut self,
        mut values: Values<'a>,
        repeat: &Repeat,
        parts: &'a [Pat],
        mut left: &Node,
        depth: u32,
    ) -> Found<Vec<Values<'a>>> {
        let unknown = Vec::from_iter(repeat.over.iter().filter(|it| values.of[it.0].is_none()));
        let (signs, mut all, mut rounds) =
            (self.world.signs, Vec::new(), Vec::<Round<Values<'_>>>::new());
        loop {
            let mut own = values.clone();
            for (list, local) in &unknown {
                let item =
                    |it: &Round<Values<'_>>| {
                        Some(self.close(Round {
                            over: it.over.clone(),
                            item: it.item.of[*local].clone()?,
                        }))
                    };
                own.of[*list] = rounds.iter().map(item).collect::<Option<Vec<_>>>().map(Node::list);
            }
            all.extend(self.matches(own, &parts[1], left, depth)?);
            let Some([item, rest]) = left.split() else { return Ok(all) };
            let Round { over, item: ways } = self.round(signs.length_of(item), |this, index| {
                this.matches(values.clone(), &parts[0], &signs.element(item, index), depth)
            })?;
            let Some(way) = ways.into_iter().next() else { return Ok(all) };
            values.names.clone_from(&way.names);
            rounds.push(Round { over, item: way });
            left = rest;
        }
    }

    /// Each part that mentions none of the binders above it, with the positions that lead there.
    fn parts(&self, node: &Node, crossed: u32, route: &mut Vec<usize>) -> Vec<(Vec<usize>, Node)> {
        let view = self.world.signs.view(node);
        let own = node.rename(|index| index.checked_sub(crossed)).filter(|it| it.sort().is_some());
        let mut all = Vec::from_iter(own.map(|it| (route.clone(), it)));
        let skipped = match view {
            View::Plain => 0,
            View::Hole(..) | View::Map(..) => 1,
            View::Each(..) => return Vec::new(),
            _ => return all,
        };
        for (at, (child, under)) in node.children().enumerate().skip(skipped) {
            route.push(at);
            all.extend(deep(|| self.parts(child, crossed + under, route)));
            route.pop();
        }
        all
    }
}

/// Puts the variable of the innermost outer binder at the end of a route.
fn punch(node: &Node, route: &[usize], crossed: u32, sort: usize) -> Node {
    let Some((at, rest)) = route.split_first() else { return Node::bound(crossed, sort as u16) };
    let under = node.children().nth(*at).map_or(0, |(_, under)| under);
    node.with_arg(*at, deep(|| punch(&node.args()[*at], rest, crossed + under, sort)))
}

/// The value of a metavariable with these variables, for a term that has `own` binders more.
fn solution(args: &[Pat], node: &Node, depth: u32, own: u32) -> Option<Node> {
    let place = |index| {
        args.iter().rev().position(|arg| matches!(arg, Pat::Var(it, _) if *it as u32 == index))
    };
    if args.len() == depth as usize && (0..depth).all(|index| place(index) == Some(index as usize))
    {
        return Some(node.clone());
    }
    let mut escapes = false;
    let value = node.replace_loose(|index, _| match index.checked_sub(own) {
        None => Replacement::Keep,
        Some(outer) if outer >= depth => Replacement::Index(index - depth + args.len() as u32),
        Some(outer) => {
            escapes |= place(outer).is_none();
            place(outer).map_or(Replacement::Keep, |at| Replacement::Index(at as u32 + own))
        }
    });
    (!escapes).then_some(value)
}
