//! Whether a side condition of the target holds for all instances of the values.

use super::code::Side;
use super::facts::About;
use super::signs::View;
use super::state::{Found, Prover, Values};
use crate::resolve::{Kind, Premise};
use redmon_runtime::untyped::{
    Bindings, Free, Node, Replacement, Search, Syntactic, deep, spec, structure,
};

impl<'a> Prover<'a> {
    /// Checks a premise that is no witness, and binds what it determines. `exact` is the same premise
    /// and its rule in the tables, if search may decide it.
    pub fn condition(
        &mut self,
        values: &mut Values<'a>,
        premise: &'a Premise,
        exact: Option<(&'static spec::Rule, &'static spec::Premise)>,
    ) -> Found<bool> {
        let signs = self.world.signs;
        Ok(match premise {
            Premise::Holds(_) | Premise::Each(..) => unreachable!("these are derived"),
            Premise::Guess(meta) => values.of[*meta].is_some(),
            // The value of the metavariable does not stand under that binder.
            Premise::Occurs { occurs: false, .. } => true,
            Premise::Occurs { binder, meta, .. } => {
                let (index, value) = (
                    values.rule.meta(*meta).deps.iter().rev().position(|it| it == binder),
                    values.get(*meta)?,
                );
                index.is_some_and(|index| self.surely_mentions(&value, index as u32))
            }
            Premise::Where(expr) => {
                let about = About::Code(self.world.pieces.number(Side::Target, expr));
                let reads = self.reads(values, expr)?;
                let Some(terms) = self.recall(about, &reads)? else { return Ok(false) };
                let mut binds = expr.binds.iter().zip(&terms[reads.len()..]);
                binds.all(|(bound, term)| values.of[bound.0].get_or_insert(term.clone()) == term)
            }
            Premise::Key { key, map, is_in, .. } => {
                let items = signs.items(&values.get(*map)?);
                let has = |key: &Node, item: &Node| {
                    self.keys(item) == *key || self.knows(About::Among, &[key, &self.keys(item)])
                };
                let fits = |key: &Node| match is_in {
                    true => items.iter().any(|item| has(key, item)),
                    false => items.iter().all(|item| self.is_apart(key, item)),
                };
                let singles =
                    items.iter().filter(|it| it.is_op(structure::PAIR)).map(|it| self.keys(it));
                let others =
                    self.subjects(if *is_in { About::Among } else { About::Apart }).into_iter();
                let keys = others
                    .filter(|it| self.kind_of(it) == Some(values.rule.meta(*key).kind))
                    .chain(singles);
                values.of[*key] = values.of[*key]
                    .clone()
                    .map_or_else(|| { keys }.find(fits), |key| Some(key).filter(fits));
                values.of[*key].is_some()
            }
            Premise::Compare { is_equal: true, context, sides, built, .. } => {
                let depth = context.len() as u32;
                let term = self.build(values, &sides[*built], depth)?;
                if self.meet(values, &[(&sides[1 - built], &term)], depth).is_ok() {
                    return Ok(true);
                }
                let terms = self.build_all(values, sides, depth)?;
                self.recall_either_way(About::Equal, terms)?
            }
            Premise::Compare { context, sides, .. } => {
                let terms = self.build_all(values, sides, context.len() as u32)?;
                self.recall_either_way(About::Apart, terms)?
                    || self.denies(values, premise, exact)?
            }
            Premise::Not(part) => {
                let terms = self.negated(values, part)?;
                self.recall(About::Not(part.claim.judgment), &terms)?.is_some()
                    || self.denies(values, premise, exact)?
            }
        })
    }

    /// That of a hole that is a whole metavariable.
    fn kind_of(&self, node: &Node) -> Option<Kind> {
        let View::Hole(meta, _) = self.world.signs.view(node) else { return None };
        self.world.translation.mapping.kind(self.rule?.metas.get(meta)?.kind)
    }

    fn recall_either_way(&mut self, about: About, mut terms: Vec<Node>) -> Found<bool> {
        let is_known = self.recall(about, &terms)?.is_some();
        terms.reverse();
        Ok(is_known || self.recall(about, &terms)?.is_some())
    }

    fn surely_mentions(&self, node: &Node, index: u32) -> bool {
        match self.world.signs.view(node) {
            View::Plain if node.index() == Some(index) => true,
            View::Plain => node
                .children()
                .any(|(child, under)| deep(|| self.surely_mentions(child, index + under))),
            View::Hole(meta, args) => (args.items().enumerate()).any(|(at, arg)| {
                self.knows(About::Mentions(meta, at), &[]) && self.surely_mentions(arg, index)
            }),
            _ => false,
        }
    }

    /// Has search decide a `not` or a `!=`, with variables in the place of what is opaque.
    fn denies(
        &mut self,
        values: &Values<'a>,
        premise: &Premise,
        exact: Option<(&'static spec::Rule, &'static spec::Premise)>,
    ) -> Found<bool> {
        let Some((rule, own)) = exact.filter(|_| self.world.lemmas.is_decided(self.world, premise))
        else {
            return Ok(false);
        };
        let (mut bindings, mut general) = (Bindings::new(self.world.exact.spec, rule), Vec::new());
        for (id, value) in values.of.iter().enumerate().filter(|(id, _)| own.needs(*id as u16)) {
            let (Some(value), meta) = (value, values.rule.meta(id)) else { continue };
            let value = self.generalise(value, meta.kind, meta.deps.len() as u32, &mut general);
            let Some(value) = value else { return Ok(false) };
            bindings.set(id as u16, value);
        }
        self.ask(&mut self.search(self.world.exact), |search| search.denies(bindings, own))
    }

    /// The result of a function, if search finds one with variables in the place of what is opaque.
    pub fn evaluate(&mut self, function: usize, args: &[Node]) -> Found<Option<Node>> {
        let (mut general, positions) =
            (Vec::new(), &self.world.translation.target.judgment(function).positions);
        let args = args
            .iter()
            .zip(positions)
            .map(|(arg, (_, kind))| self.generalise(arg, *kind, 0, &mut general));
        let Some(args) = args.collect::<Option<_>>().filter(|_| self.world.lemmas.exact[function])
        else {
            return Ok(None);
        };
        let ask = |search: &mut Search| search.result(function as u16, args);
        let result = self.ask(&mut self.search(self.world.exact), ask).unwrap_or(None);
        let restore = |variable: &Free, _| {
            Replacement::Term(general[*variable.get::<u32>() as usize].clone())
        };
        result.map(|it| self.made(it.replace_free(restore))).transpose()
    }

    /// A term of which this one is an instance. A variable cannot stand for a sequence, nor for what
    /// mentions one of the `inner` binders, so it then stands for the term around that.
    fn generalise(
        &self,
        node: &Node,
        kind: Kind,
        inner: u32,
        general: &mut Vec<Node>,
    ) -> Option<Node> {
        let plain = match (self.world.signs.view(node), kind) {
            (View::Plain, Kind::List(element)) => {
                let items =
                    node.items().map(|item| self.generalise(item, *element, inner, general));
                items.collect::<Option<Vec<_>>>().map(Node::list)
            }
            (View::Plain | View::Literal(_), _) => {
                let op = node
                    .operation()
                    .and_then(|op| self.world.translation.target.ops.get(usize::from(op.id)));
                let parts = node.children().zip(op.into_iter().flat_map(|op| &op.args));
                let parts = parts.map(|((it, under), arg)| {
                    deep(|| self.generalise(it, arg.kind, inner + under, general))
                });
                parts.collect::<Option<_>>().map(|args| node.with_args(args))
            }
            (View::Each(..), _) => return None,
            _ => None,
        };
        plain.or_else(|| {
            let term =
                node.rename(|index| index.checked_sub(inner)).filter(|_| !kind.is_structure())?;
            let number = general.iter().position(|it| *it == term).unwrap_or(general.len());
            general.extend((number == general.len()).then_some(term));
            Some(Node::free(Free::new(number as u32), kind.leaf_sort().unwrap_or(0) as u16))
        })
    }
}
