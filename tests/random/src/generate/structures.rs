//! The parts of a rule that are sequences, maps, calls and contexts.

use super::Dice;
use super::draft::Draft;
use crate::calculus::{Binder, Form, Kind, Pat, Role};

/// The items between brackets: `o` is one, `*` is repeated, and `r` is the rest.
const LISTS: &[&str] =
    &["*", "*", "*", "*o*", "*o*", "o*", "*o", "", "o", "oo", "**", "or", "*o*o*"];
const MAPS: &[&str] = &["or", "or", "or", "oor", "*", "*", "o*", "*o*", "", "o"];
const BUILT_MAPS: &[&str] = &["or", "or", "oor", "*", "*", "o*", "*r", "", "oo"];

impl Draft<'_> {
    /// Drafts something under one more `...`.
    pub fn in_round<T>(&mut self, draft: impl FnOnce(&mut Self) -> T) -> T {
        self.rounds.push(self.rule.metas.len());
        let drafted = draft(self);
        self.rounds.pop();
        drafted
    }

    /// Whether something that needs so many `...` can stand here.
    pub fn can_repeat(&self, meta: usize, count: usize) -> bool {
        let is_being_matched = self.rounds.first().is_some_and(|start| meta >= *start);
        if is_being_matched { count == self.rounds.len() } else { count <= self.rounds.len() }
    }

    /// A sequence or a map, with `part` for its items, keys and values.
    pub fn structure(
        &mut self,
        kind: Kind,
        is_built: bool,
        mut part: impl FnMut(&mut Self, Kind) -> Option<Pat>,
    ) -> Option<Pat> {
        let (form, inner, shapes) = match kind {
            Kind::List(inner) => (Form::List, *inner, LISTS),
            Kind::Map(inner) => (Form::Map, *inner, if is_built { BUILT_MAPS } else { MAPS }),
            _ => return None,
        };
        let mut item = |draft: &mut Self| match form {
            Form::Map => {
                Some(Pat::Form(Form::Entry, vec![part(draft, Kind::Number)?, part(draft, inner)?]))
            }
            _ => part(draft, inner),
        };
        let (shape, mut items) = (self.rng.pick(shapes), Vec::new());
        for letter in shape.chars().filter(|letter| *letter != 'r') {
            let is_repeated = letter == '*' && self.rounds.len() < 2;
            let item = if is_repeated { self.in_round(&mut item) } else { item(self) }?;
            let is_repeated = is_repeated && !self.rule.repeated(&item).is_empty();
            items.push(if is_repeated { item.each() } else { item });
        }
        if shape.ends_with('r') {
            self.is_in_rest = true;
            let rest = part(self, kind)?;
            items.extend(
                matches!(rest, Pat::Meta(..) | Pat::Form(Form::Call(_), _))
                    .then(|| Pat::Form(Form::Rest, vec![rest])),
            );
        }
        Some(Pat::Form(form, items))
    }

    /// A call with this result, if there is a function for that.
    pub fn call(&mut self, kind: Kind, scope: &[Binder]) -> Option<Pat> {
        let functions = &self.calculus.functions;
        let fitting = (0..self.callable).filter(|id| functions[*id].0.outputs == [kind]);
        let id = self.rng.choice(Vec::from_iter(fitting))?;
        let args = functions[id].0.inputs.iter().map(|kind| self.term(*kind, 0, scope));
        let args: Vec<_> = args.collect::<Option<_>>()?;
        // Most other calls never end, if the function is the one being defined.
        let is_on_a_part = args
            .first()
            .is_some_and(|first| first.parts().iter().any(|it| matches!(it, Pat::Meta(..))));
        (is_on_a_part || !self.is_clause || id + 1 < functions.len())
            .then_some(Pat::Form(Form::Call(id), args))
    }

    /// The length of a sequence, if one is known.
    pub fn length(&mut self) -> Option<Pat> {
        let is_sequence = |id: &usize| {
            let meta = &self.rule.metas[*id];
            meta.role == Role::Named && meta.depth == 1 && self.rounds.is_empty()
        };
        let sequences = Vec::from_iter((0..self.rule.metas.len()).filter(is_sequence));
        self.rng.choice(sequences).map(Pat::Length)
    }

    /// The metavariables for contexts of a kind, each with its context.
    fn contexts_of(&self, kind: Kind) -> Vec<(usize, usize)> {
        let context = |(id, meta): (usize, &crate::calculus::Meta)| match meta.role {
            Role::Context(context) if meta.kind == kind => Some((id, context)),
            _ => None,
        };
        self.rule.metas.iter().enumerate().filter_map(context).collect()
    }

    /// A known context around a term, if there is one.
    pub fn plugged(&mut self, kind: Kind, depth: u32, scope: &[Binder]) -> Option<Pat> {
        let (meta, context) = self.rng.choice(self.contexts_of(kind))?;
        let inside = self.term(Kind::Sort(self.calculus.contexts[context].hole), depth, scope)?;
        Some(Pat::Form(Form::Plug, vec![self.mention(meta, 0, scope)?, inside]))
    }

    /// The contexts that can split a term of this kind here.
    pub fn splitting(&self, kind: Kind) -> Vec<usize> {
        let contexts = &self.calculus.contexts;
        let fits = |id: &usize| Kind::Sort(contexts[*id].sort) == kind && self.rounds.is_empty();
        (0..contexts.len()).filter(fits).collect()
    }

    /// The pattern `E[P]`.
    pub fn split(&mut self, context: usize, scope: &[Binder]) -> Option<Pat> {
        let declared = &self.calculus.contexts[context];
        let (kind, hole) = (Kind::Sort(declared.sort), declared.hole);
        let is_known = |(meta, own): &(usize, usize)| {
            *own == context && self.rule.metas[*meta].sees.iter().all(|x| scope.contains(x))
        };
        let known =
            self.contexts_of(kind).into_iter().find(is_known).filter(|_| self.rng.chance(25));
        let meta = known.map_or_else(|| self.meta(kind, scope), |(meta, _)| meta);
        self.rule.metas[meta].role = Role::Context(context);
        // A later frame may cross a binder too.
        let inside = match self.is_frame || self.crosses_binders(context) {
            true => {
                let mut constants = self.calculus.ops_of(hole);
                constants.retain(|op| self.calculus.ops[*op].args.is_empty());
                let constant = self.rng.choice(constants).map(|op| Pat::op(op, []));
                self.variable(hole, scope).or(constant)?
            }
            false => self.pattern(Kind::Sort(hole), 1, scope)?,
        };
        Some(Pat::Form(Form::Plug, vec![Pat::meta(meta), inside]))
    }

    fn crosses_binders(&self, context: usize) -> bool {
        self.calculus.frames(context).into_iter().any(|(frame, hole, inner)| {
            !frame.metas[hole].sees.is_empty() || (inner != context && self.crosses_binders(inner))
        })
    }
}
