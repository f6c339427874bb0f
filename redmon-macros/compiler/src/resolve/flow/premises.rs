//! The flow through premises, and the binders that each stands under.

use super::{Flow, Use};
use crate::resolve::infer::is_meta;
use crate::resolve::{Claim, Hypothesis, Kind, Premise, Source};
use crate::syntax::{self, Name, Term};
use proc_macro2::Span;

impl Flow<'_> {
    pub(super) fn premise(&mut self, premise: &syntax::Premise) -> Option<Premise> {
        // Matching enforces an absence for all elements at once.
        if let syntax::Premise::Occurs { variable, meta, occurs: false } = premise.once()
            && !is_meta(variable)
        {
            return Some(Premise::Occurs {
                binder: self.binder(variable),
                meta: self.meta(meta),
                occurs: false,
            });
        }
        (!matches!(premise.once(), syntax::Premise::Has(..))).then(|| self.under(premise, 0))
    }

    /// A premise that stands under so many `...`.
    fn under(&mut self, premise: &syntax::Premise, repeats: usize) -> Premise {
        match premise {
            syntax::Premise::Has(..) => unreachable!("it only tells a kind"),
            syntax::Premise::Guess(_) => unreachable!("it is read with the whole rule"),
            syntax::Premise::Holds(part) => Premise::Holds(self.hypothesis(part, repeats)),
            syntax::Premise::Not(part) => Premise::Not(self.negation(part, repeats)),
            syntax::Premise::Compare { sides, is_equal, .. } => self.comparison(sides, *is_equal),
            syntax::Premise::Each(inner, dots) => {
                let (repeat, inner) =
                    self.repeated(*dots, false, |this| this.under(inner, repeats + 1));
                Premise::Each(repeat, Box::new(inner))
            }
            syntax::Premise::Occurs { variable, meta, occurs } if is_meta(variable) => {
                self.key(variable, meta, *occurs)
            }
            syntax::Premise::Occurs { variable, meta: name, occurs } => {
                let (binder, meta) = (self.binder(variable), self.meta(name));
                self.require(meta, name, None);
                if !self.facts[meta].deps.iter().flatten().any(|dep| *dep == binder) {
                    self.blame(meta, variable.span, format!("`{name}` cannot mention `{variable}`, so this never holds; match `{name}` under that binder"));
                }
                Premise::Occurs { binder, meta: self.part(meta, name).0, occurs: *occurs }
            }
            syntax::Premise::Where { pattern: None, code } => Premise::Where(self.expression(
                format!("{{{code}}}"),
                code,
                Source::Condition(code.clone()),
            )),
            syntax::Premise::Where { pattern: Some(pattern), code } => {
                Premise::Where(self.binding(pattern, code))
            }
        }
    }

    fn key(&mut self, key_name: &Name, map_name: &Name, is_in: bool) -> Premise {
        let (key, map) = (self.meta(key_name), self.meta(map_name));
        let Kind::Map(keys, _) = self.sorts.metas[map].1 else {
            unreachable!("kinds are checked first")
        };
        self.require(map, map_name, None);
        let (picks, whole) =
            (self.determine(key) && !self.manual, self.element(map, map_name, false));
        if picks && !is_in && whole == map && !self.facts[key].rounds.is_empty() {
            self.blame(key, key_name.span, "each repetition would pick the same new key; pick them one at a time, in a function or a judgment that extends the map".to_owned());
        }
        Premise::Key { key: self.element(key, key_name, false), map: whole, keys, is_in, picks }
    }

    fn comparison(&mut self, sides: &[Term; 2], is_equal: bool) -> Premise {
        let (kind, mut context) =
            (self.sorts.kind(self.signature, sides), self.binders_around(sides.iter()));
        let built = usize::from(self.is_determined(&sides[1]) || !self.is_determined(&sides[0]));
        let mut pats = vec![self.pattern(&sides[built], kind, Use::Build(None), &mut context)];
        let usage = if is_equal { Use::Match } else { Use::Build(None) };
        pats.insert(1 - built, self.pattern(&sides[1 - built], kind, usage, &mut context));
        Premise::Compare { is_equal, context, kind, sides: pats, built }
    }

    /// A negation determines nothing. What stands only in it is its own.
    fn negation(&mut self, part: &syntax::Hypothesis, repeats: usize) -> Hypothesis {
        let own = self.facts.len() - self.sorts.negated;
        let metas =
            part.claims().flat_map(|claim| &claim.args).flat_map(|term| self.metas_of(term));
        let new: Vec<_> = metas.filter(|meta| !self.facts[*meta].is_known).collect();
        for meta in
            new.iter().filter(|meta| **meta < own && !self.manual).copied().collect::<Vec<_>>()
        {
            let name = self.sorts.metas[meta].0.shown();
            self.blame(meta, part.claim.span, format!("a negation determines nothing, so `{name}` needs a value before it; move this premise down, or write `_`"));
        }
        self.rounds.outside = repeats;
        let hypothesis = self.hypothesis(part, repeats);
        self.rounds.outside = 0;
        new.into_iter()
            .filter(|meta| *meta >= own)
            .for_each(|meta| self.facts[meta].is_known = false);
        hypothesis
    }

    fn hypothesis(&mut self, part: &syntax::Hypothesis, repeats: usize) -> Hypothesis {
        let (claim, mut context) =
            (&part.claim, self.binders_around(part.claims().flat_map(|claim| &claim.args)));
        let assumptions = part
            .assumptions
            .iter()
            .map(|(claim, dots)| self.assumption(claim, dots, &mut context))
            .collect();
        let judgment = self.sorts.judgment(self.signature, claim);
        let name =
            if let syntax::Relation::Named(name) = &claim.relation { Some(name) } else { None };
        let places =
            || self.signature.judgments[judgment].positions.iter().zip(&claim.args).zip(1..);
        let inputs: Vec<_> = places()
            .map(|(((input, kind), term), position)| {
                input.then(|| {
                    self.pattern(term, *kind, Use::Build(name.zip(Some(position))), &mut context)
                })
            })
            .collect();
        let args = places().zip(inputs).map(|((((_, kind), term), _), input)| {
            input.unwrap_or_else(|| self.pattern(term, *kind, Use::Match, &mut context))
        });
        let claim = Claim { judgment, args: args.collect(), repeats: Vec::new() };
        Hypothesis { context, assumptions, claim, repeats }
    }

    fn assumption(
        &mut self,
        assumption: &syntax::Claim,
        dots: &[Span],
        context: &mut Vec<usize>,
    ) -> Claim {
        if let Some((outer, dots)) = dots.split_last() {
            let (repeat, mut claim) =
                self.repeated(*outer, false, |this| this.assumption(assumption, dots, context));
            claim.repeats.insert(0, repeat);
            return claim;
        }
        let judgment = self.sorts.judgment(self.signature, assumption);
        let places = self.signature.judgments[judgment].positions.iter().zip(&assumption.args);
        let mut inputs = places.clone().filter(|((input, _), _)| *input).map(|(_, term)| term);
        if !inputs
            .clone()
            .any(|term| matches!(term, Term::Name(name) if self.sorts.binder(name).is_some()))
        {
            let message = "an assumption is about a bound variable; put one at an `in` position, as in `(of(x, A) |- ...)`";
            self.errors.report(inputs.next().map_or(assumption.span, Term::span), message);
        }
        let args =
            places.map(|((_, kind), term)| self.pattern(term, *kind, Use::Build(None), context));
        Claim { judgment, args: args.collect(), repeats: Vec::new() }
    }

    /// The rule's binders that some terms need around them.
    fn binders_around<'t>(&self, terms: impl Iterator<Item = &'t Term>) -> Vec<usize> {
        let mut found = Vec::new();
        terms.for_each(|term| self.free_binders(term, &mut Vec::new(), &mut found));
        found.sort_unstable();
        found.dedup();
        found
    }

    fn free_binders(&self, term: &Term, bound: &mut Vec<usize>, found: &mut Vec<usize>) {
        if let Some((name, pairs)) = term.head() {
            let meta = self.sorts.meta(name);
            let hole = meta.and_then(|meta| self.context(meta)).map(|(_, hole)| hole);
            let deps =
                meta.and_then(|meta| self.facts[meta].deps.as_ref()).into_iter().flatten().copied();
            let kept = deps.filter(|dep| {
                Some(*dep) != hole && pairs.iter().all(|(own, _)| self.binder(own.name()) != *dep)
            });
            found.extend(
                kept.chain(self.sorts.binder(name)).filter(|binder| !bound.contains(binder)),
            );
        }
        for (binders, term) in term.children() {
            bound.extend(binders.iter().map(|binder| self.binder(binder.name())));
            self.free_binders(term, bound, found);
            bound.truncate(bound.len() - binders.len());
        }
    }
}
