//! Taking a rule of the source for granted: its metavariables as holes, and its premises as given.

use super::code::Side;
use super::derivation::{Claim, Given};
use super::facts::About;
use super::signs::Sign;
use super::state::{Context, Found, Gap, Prover, Values};
use crate::resolve::translation::Translation;
use crate::resolve::{self, Binds, Form, Hypothesis, Kind, Pat, Premise, Repeat, Rule};
use crate::syntax::Relation;
use redmon_runtime::Name;
use redmon_runtime::untyped::Node;

/// The name of a binder that is called as one around an input is, and otherwise as it is in the rule.
pub fn name_at(shown: &str, input: usize, position: usize) -> Name {
    format!("{shown}#{input}#{position}").into()
}

impl<'a> Prover<'a> {
    /// A hole that stands under some binders of the source.
    pub fn hole(&mut self, number: usize, kind: Kind, binders: &[Binds]) -> Found<Node> {
        let (signs, mapping) = (self.world.signs, &self.world.translation.mapping);
        let variable = |(binds, index): (&Binds, usize)| match mapping.sorts[binds.sort]
            .map(|it| Node::bound(index as u32, it as u16))
        {
            Some(group) if binds.is_group => signs.make(Sign::Member, [&group, &signs.blank()]),
            variable => variable.unwrap_or(signs.blank()),
        };
        let args = binders.iter().zip((0..binders.len()).rev()).map(variable).collect();
        let versions = [args, Vec::new()].map(|args| signs.numbered(Sign::Hole, number, args));
        let image = mapping.kind(kind);
        self.opaque(
            image.unwrap_or_else(|| self.with_target_keys(kind)),
            versions.each_ref(),
            image.is_none(),
        )
    }

    /// Any arguments of an operation of the source.
    pub fn holes(&mut self, op: usize) -> Found<Vec<Node>> {
        let args = self.world.translation.source.ops[op].args.iter().enumerate();
        args.map(|(at, arg)| self.hole(at, arg.kind, &arg.binders)).collect()
    }

    fn with_target_keys(&self, kind: Kind) -> Kind {
        match kind {
            Kind::List(inner) => self.with_target_keys(*inner).list(),
            Kind::Map(keys, inner) => {
                self.with_target_keys(*inner).map(self.world.translation.mapping.data[keys])
            }
            leaf => leaf,
        }
    }

    /// Gives the values, and the images of the conclusion. `first` is a value for the first
    /// metavariable, which is the hole of a frame.
    pub fn assume(
        &mut self,
        rule: &'a Rule,
        first: Option<Node>,
    ) -> Found<(Values<'a>, Vec<Node>)> {
        let contexts = rule
            .metas
            .iter()
            .enumerate()
            .filter_map(|(id, it)| Some((id, Context::Source(it.context?))));
        self.contexts.extend(contexts);
        self.rule = Some(rule);
        // What one pass learns changes how the next writes lengths and maps.
        loop {
            let known = self.facts.len();
            self.is_assuming = true;
            let outcome = self.pass(rule, first.clone());
            self.is_assuming = false;
            match outcome {
                Err(Gap::Lengths(a, b)) if self.lengths.iter().all(|it| it.0 != a && it.0 != b) => {
                    self.lengths.push((a, b));
                    self.facts.clear();
                }
                Ok(_) if self.facts.len() > known => {}
                outcome => return outcome,
            }
        }
    }

    fn pass(&mut self, rule: &'a Rule, first: Option<Node>) -> Found<(Values<'a>, Vec<Node>)> {
        let mut values = Values::new(rule, Side::Source);
        for (id, meta) in rule.metas.iter().enumerate().rev() {
            values.of[id] = Some(self.hole(id, meta.kind, &rule.binds(&meta.deps))?);
            for (position, dep) in meta.deps.iter().enumerate() {
                values.names[*dep] = Some(name_at(rule.binders[*dep].name.shown(), id, position));
            }
        }
        first.into_iter().for_each(|value| values.of[0] = Some(value));
        rule.premises
            .iter()
            .try_for_each(|premise| unless_unknown(self.define(&mut values, premise)))?;
        self.givens.clear();
        let mut proved = 0;
        for premise in &rule.premises {
            unless_unknown(self.take(&mut values.clone(), premise, proved))?;
            proved += usize::from(matches!(premise.once(), Premise::Holds(_)));
        }
        let args = self.build_all(&values, &rule.conclusion.args, 0)?;
        Ok((values, args))
    }

    /// `T = pair(A, B)` tells what `T` is.
    fn define(&mut self, values: &mut Values<'a>, premise: &'a Premise) -> Found<()> {
        let Premise::Compare { is_equal: true, context, kind, sides, built } = premise else {
            return Ok(());
        };
        let has_call =
            sides.iter().flat_map(Pat::parts).any(|it| matches!(it, Pat::Form(Form::Call(_), _)));
        if has_call || !context.is_empty() || self.world.translation.mapping.kind(*kind).is_none() {
            return Ok(());
        }
        // A sequence that a `...` goes through stays as it is, so that its rounds are those of the witness.
        let is_bare = |meta: &usize| {
            values.rule.metas[*meta].deps.is_empty() && values.rule.metas[*meta].repeats == 0
        };
        let bare = |side: usize| Some((side, sides[side].as_meta().filter(is_bare)?));
        if let Some((side, meta)) = bare(1 - built).or(bare(*built)) {
            values.of[meta] = Some(self.build(values, &sides[1 - side], 0)?);
        }
        Ok(())
    }

    /// `proved` counts the premises before it that are witnesses.
    fn take(&mut self, values: &mut Values<'a>, premise: &'a Premise, proved: usize) -> Found<()> {
        let (world, mapping) = (self.world, &self.world.translation.mapping);
        let depth = |context: &[usize]| context.len() as u32;
        match premise {
            Premise::Each(repeat, inner) => {
                self.repeat(values, repeat, |this, own| {
                    unless_unknown(this.take(own, inner, proved))
                })?;
            }
            Premise::Holds(part) => self.give(values, part, proved)?,
            Premise::Not(part) => {
                let judgment = world.lemmas.kept[part.claim.judgment].ok_or(Gap::Mismatch)?;
                // The checker need not build the patterns of a negation's outputs.
                self.is_assuming = false;
                let terms = self.negated(values, part);
                self.is_assuming = true;
                self.note(About::Not(judgment), terms?, depth(&part.context));
            }
            Premise::Compare { kind, .. } if mapping.kind(*kind).is_none() => {}
            Premise::Compare { is_equal: true, context, sides, built, .. }
                if let Pat::Form(Form::Call(function), args) = &sides[*built] =>
            {
                let function = self.function(Side::Source, *function)?;
                let terms =
                    self.build_all(values, args.iter().chain([&sides[1 - built]]), depth(context))?;
                self.note(About::Call(function), terms, depth(context));
            }
            Premise::Compare { is_equal, context, kind, sides, .. } => {
                let terms = self.build_all(values, sides, depth(context))?;
                if *is_equal || world.lemmas.is_unchanged(*kind) {
                    self.note(
                        if *is_equal { About::Equal } else { About::Apart },
                        terms,
                        depth(context),
                    );
                }
            }
            Premise::Where(expr) => {
                let mut terms = self.reads(values, expr)?;
                terms.extend(expr.binds.iter().filter_map(|it| values.of[it.0].clone()));
                self.note(About::Code(world.pieces.number(Side::Source, expr)), terms, 0);
            }
            Premise::Key { key, map, is_in, .. } => {
                let (key, items) = (values.get(*key)?, world.signs.items(&values.get(*map)?));
                match &items[..] {
                    [only] if *is_in => self.note(About::Among, vec![key, self.keys(only)], 0),
                    _ => items
                        .iter()
                        .filter(|_| !is_in)
                        .try_for_each(|item| self.require_apart(&key, item))?,
                }
            }
            Premise::Occurs { binder, meta, occurs: true } if *meta < values.rule.metas.len() => {
                let (Translation { source, target, .. }, rule) = (world.translation, values.rule);
                // The end of a path is its image only modulo equations, and a `=>` may drop a variable.
                let rewrites = target
                    .equations
                    .iter()
                    .any(|it| it.written.conclusion.relation == Relation::Rewrites);
                let is_kept = world.lemmas.keeps_variables[rule.binders[*binder].sort]
                    && !(rewrites && source.end_of(rule, *meta).is_some());
                let position = rule.metas[*meta].deps.iter().position(|it| it == binder);
                position
                    .filter(|_| is_kept)
                    .into_iter()
                    .for_each(|at| self.note(About::Mentions(*meta, at), Vec::new(), 0));
            }
            Premise::Occurs { .. } | Premise::Guess(_) => {}
        }
        Ok(())
    }

    fn give(&mut self, values: &Values<'a>, part: &'a Hypothesis, premise: usize) -> Found<()> {
        let (mapping, depth) = (&self.world.translation.mapping, part.context.len() as u32);
        let Some(claim) = self.claims(values, &part.claim, &[], depth)?.pop() else {
            return Ok(());
        };
        let (assumptions, open) = (self.assumptions(values, part)?, self.open.len());
        let binders = Vec::from_iter(
            values.rule.binds(&part.context).iter().map(|it| mapping.sorts[it.sort].is_none()),
        );
        let is_frame = matches!(values.rule.written.conclusion.relation, Relation::Frame(_));
        let is_searched =
            self.world.lemmas.is_searched(self.world.translation, part.claim.judgment, is_frame);
        let own = |claim: Claim| Claim { open: claim.open[open..].to_vec(), ..claim };
        self.givens.push(Given {
            premise,
            claim,
            binders,
            assumptions: assumptions.into_iter().map(own).collect(),
            is_searched,
        });
        Ok(())
    }

    /// What a premise assumes, other than of judgments that are erased.
    pub fn assumptions(&mut self, values: &Values<'a>, part: &'a Hypothesis) -> Found<Vec<Claim>> {
        let all = part
            .assumptions
            .iter()
            .map(|it| self.claims(values, it, &it.repeats, part.context.len() as u32));
        Ok(all.collect::<Found<Vec<_>>>()?.concat())
    }

    /// A claim, once for each item of some repetitions.
    fn claims(
        &mut self,
        values: &Values<'a>,
        claim: &'a resolve::Claim,
        repeats: &[Repeat],
        depth: u32,
    ) -> Found<Vec<Claim>> {
        if let Some((outer, inner)) = repeats.split_first() {
            let rounds = self.repeat(&mut values.clone(), outer, |this, own| {
                this.claims(own, claim, inner, depth)
            })?;
            return Ok(rounds.into_iter().flat_map(|round| round.item).collect());
        }
        let images = &self.world.translation.mapping.judgments;
        let judgment =
            if values.side == Side::Source { images[claim.judgment] } else { Some(claim.judgment) };
        let Some(judgment) = judgment else { return Ok(Vec::new()) };
        Ok(vec![Claim {
            judgment,
            args: self.build_all(values, &claim.args, depth)?,
            open: self.open.clone(),
        }])
    }

    /// The terms of a negation, with its own metavariables numbered.
    pub fn negated(&mut self, values: &Values<'a>, part: &'a Hypothesis) -> Found<Vec<Node>> {
        let (signs, mut values, count) =
            (self.world.signs, values.clone(), values.rule.metas.len());
        for (number, _) in
            values.rule.locals.iter().enumerate().filter(|(at, it)| it.root == count + at)
        {
            values.of[count + number] = Some(signs.make(Sign::Length, [&signs.number(number)]));
        }
        let mut terms = self.build_all(&values, &part.claim.args, part.context.len() as u32)?;
        terms.insert(0, signs.blank());
        // A variable that something is assumed about is the negation's own, and no term can replace it.
        if !part.assumptions.is_empty() {
            let assumed = self.assumptions(&values, part)?;
            if assumed.len() != part.assumptions.len()
                || assumed.iter().any(|it| it.open != self.open)
            {
                return Err(Gap::Mismatch);
            }
            let assumed =
                assumed.into_iter().map(|it| signs.numbered(Sign::Call, it.judgment, it.args));
            let all = Node::list(Vec::from_iter(terms.into_iter().chain(assumed)));
            let bound = part
                .context
                .iter()
                .fold(all, |body, _| signs.make(Sign::Each, [&signs.blank(), &body]));
            terms = vec![bound];
        }
        Ok(terms)
    }
}

/// A premise whose image cannot be built only goes unused.
fn unless_unknown(outcome: Found<()>) -> Found<()> {
    match outcome {
        Err(Gap::Unknown(_) | Gap::Mismatch) => Ok(()),
        other => other,
    }
}
