//! Finding the action of one rule, and checking one equation.

use super::code::Side;
use super::derivation::{Derived, Given, How};
use super::derive::Steps;
use super::facts::About;
use super::lower::is_conditional;
use super::paths::{Seen, difference};
use super::signs::View;
use super::state::{Found, Gap, Prover, Values};
use crate::resolve::translation::Help;
use crate::resolve::{Premise, Rule, reach};
use proc_macro2::Span;
use redmon_runtime::untyped::{Node, deep};

/// Why a rule has no action.
#[derive(Default)]
pub struct Failure {
    /// What was sought, if the images could be built.
    pub claim: Vec<Node>,
    /// The part of a path that is missing, with the term after `via` that it starts or ends at.
    pub leg: Option<(Span, [Node; 2])>,
    /// With none, all that could follow has been seen.
    pub doubt: Option<Gap>,
    /// Why the target's rule of the same name does not do.
    pub note: Option<String>,
    pub seen: Seen,
}

impl<'a> Prover<'a> {
    /// `judgment` is the target's.
    pub fn action(
        &mut self,
        rule: &'a Rule,
        judgment: usize,
        help: &'a Help,
    ) -> Result<Derived, Box<Failure>> {
        let mut failure = Box::<Failure>::default();
        let outcome = self.assume(rule, None).and_then(|(values, claim)| {
            failure.claim.clone_from(&claim);
            if let Help::Via(..) = help {
                return self.legs(judgment, &values, help, &mut failure);
            }
            self.directly(judgment, &claim, Some(&values), &mut failure)
                .or_else(|_| self.seek(judgment, &claim, &mut failure))
        });
        outcome.map_err(|gap| {
            failure.doubt = match gap {
                Gap::Mismatch => {
                    self.doubt.take().or_else(|| self.is_blind(rule, judgment, &failure))
                }
                _ if self.work_left == 0 => Some(Gap::Bound),
                other => Some(other),
            };
            failure
        })
    }

    fn seek(&mut self, judgment: usize, claim: &[Node], failure: &mut Failure) -> Found<Derived> {
        self.doubt = None;
        if self.world.translation.target.is_step(judgment) {
            if let Some(derived) = self.at_each_copy(judgment, claim) {
                return Ok(derived);
            }
            let steps = self.path(judgment, [&claim[0], &claim[1]], &mut failure.seen)?;
            return Ok(Derived {
                judgment,
                args: claim.to_vec(),
                how: How::Path(steps),
                is_path: true,
            });
        }
        let seen = &mut failure.seen;
        let distance =
            |args: &[Node]| args.iter().zip(claim).map(|(a, b)| difference(a, b)).sum::<u64>();
        self.find(judgment, &self.inputs(judgment, claim), None, &mut |this, derived| {
            seen.count += 1;
            if seen.nearest.as_ref().is_none_or(|it| distance(&derived.args) < distance(it)) {
                seen.nearest = Some(derived.args.clone());
            }
            this.all_equal(derived.args.iter().zip(claim))
        })
    }

    /// By a given path at each place where the two sides differ. Search would not know how often that is
    /// in a sequence of unknown length.
    fn at_each_copy(&mut self, judgment: usize, claim: &[Node]) -> Option<Derived> {
        fn around(sides: [&Node; 2], ends: &[Node], sort: u16, crossed: u32) -> Option<Node> {
            match sides {
                [a, b] if a == b => Some(a.clone()),
                [a, b] if [a, b] == [&ends[0], &ends[1]] => Some(Node::bound(crossed, sort)),
                [a, b] => {
                    let parts = a.children().zip(b.args()).map(|((a, under), b)| {
                        deep(|| around([a, b], ends, sort, crossed + under))
                    });
                    a.operation()
                        .filter(|op| b.is_op(op.id))
                        .and_then(|_| Some(a.with_args(parts.collect::<Option<_>>()?)))
                }
            }
        }
        let is_usable = |it: &Given| {
            self.world.translation.target.is_step(it.claim.judgment)
                && it.binders.is_empty()
                && it.claim.open.is_empty()
        };
        let signs = self.world.signs;
        let repeats = |view: View<'_>| matches!(view, View::Each(_, item) if item.loose() > 1);
        let givens = Vec::from_iter(
            self.givens.iter().filter(|it| is_usable(it) && !self.keeps_steps).cloned(),
        );
        givens.into_iter().find_map(|given| {
            let body =
                around([&claim[0], &claim[1]], &given.claim.args, given.claim.judgment as u16, 0)?;
            (body.loose() > 0 && signs.has(&body, &repeats) && self.takes_steps(&body).ok()?)
                .then_some(())?;
            let path = self.by_given(&given, &given.claim.args[..1], None).ok()?;
            Some(Derived {
                judgment,
                args: claim.to_vec(),
                how: How::Inside(body, Box::new(path)),
                is_path: true,
            })
        })
    }

    /// The path through the terms after `via`.
    fn legs(
        &mut self,
        judgment: usize,
        values: &Values<'a>,
        help: &'a Help,
        failure: &mut Failure,
    ) -> Found<Derived> {
        let (Help::Via(metas, stops), claim) = (help, failure.claim.clone()) else {
            return Err(Gap::Mismatch);
        };
        let (args, declared): (Vec<_>, Vec<_>) = metas
            .iter()
            .filter_map(|(id, arg)| Some((values.of[*id].clone()?, arg.clone())))
            .unzip();
        let binders = metas.iter().flat_map(|(id, _)| &values.rule.metas[*id].deps);
        let names = Vec::from_iter(binders.map(|it| Some(values.name(*it))));
        let (mut from, mut steps) = (claim[0].clone(), Vec::new());
        for at in 0..=stops.len() {
            let to = stops
                .get(at)
                .map_or(Ok(claim[1].clone()), |stop| self.apply(stop, &declared, &args, &names))?;
            let leg = [from, to.clone()];
            failure.leg = Some((stops[at.min(stops.len() - 1)].span, leg.clone()));
            match self
                .directly(judgment, &leg, None, failure)
                .or_else(|_| self.seek(judgment, &leg, failure))?
            {
                Derived { how: How::Path(all), .. } => steps.extend(all),
                step => steps.push(step),
            }
            from = to;
        }
        Ok(Derived { judgment, args: claim, how: How::Path(steps), is_path: true })
    }

    /// By the rule of the same name on the same values, which most inherited rules take, or by one
    /// whose inputs do not tell all: a manual rule, or one that guesses.
    fn directly(
        &mut self,
        judgment: usize,
        claim: &[Node],
        own: Option<&Values<'a>>,
        failure: &mut Failure,
    ) -> Found<Derived> {
        let target = &self.world.translation.target;
        let is_namesake = |rule: &Rule| own.is_some_and(|it| it.rule.name() == rule.name());
        let needs_outputs = |rule: &Rule| rule.written.manual || rule.guessed().next().is_some();
        for (id, rule) in
            target.rules_of(judgment).filter(|(_, it)| needs_outputs(it) || is_namesake(it))
        {
            let mut ways = Vec::from_iter(own.and_then(|own| self.carried(own, rule, claim)));
            if needs_outputs(rule) {
                let parts =
                    rule.conclusion.args.iter().zip(claim).map(|(pat, it)| (pat, it.clone(), 0));
                ways.extend(self.matches_all(vec![Values::new(rule, Side::Target)], parts)?);
            }
            for way in ways {
                match self.by_rule(id, way, &self.inputs(judgment, claim), None) {
                    Ok(derived) if self.keeps_steps && derived.is_path => {}
                    Ok(derived) if self.all_equal(derived.args.iter().zip(claim)).is_ok() => {
                        return Ok(derived);
                    }
                    Err(Gap::Unknown(why)) if is_namesake(rule) => failure.note = Some(why),
                    _ => {}
                }
            }
        }
        Err(Gap::Mismatch)
    }

    /// The values of a rule of the source as those of one of the target, if that then has this conclusion.
    fn carried(&mut self, own: &Values<'a>, rule: &'a Rule, claim: &[Node]) -> Option<Values<'a>> {
        let (mapping, mut values) =
            (&self.world.translation.mapping, Values::new(rule, Side::Target));
        let binders = |rule: &Rule, deps: &[usize]| {
            Vec::from_iter(rule.binds(deps).into_iter().map(|it| (it.sort, it.is_group)))
        };
        let ours = own.rule.metas.iter().map(|it| {
            let images = binders(own.rule, &it.deps)
                .into_iter()
                .map(|(sort, is_group)| Some((mapping.sorts[sort]?, is_group)));
            Some((mapping.kind(it.kind)?, images.collect::<Option<Vec<_>>>()?))
        });
        ours.eq(rule.metas.iter().map(|it| Some((it.kind, binders(rule, &it.deps)))))
            .then_some(())?;
        for (id, (ours, theirs)) in own.rule.metas.iter().zip(&rule.metas).enumerate() {
            values.of[id].clone_from(&own.of[id]);
            ours.deps
                .iter()
                .zip(&theirs.deps)
                .for_each(|(a, b)| values.names[*b].clone_from(&own.names[*a]));
        }
        let args = self.build_all(&values, &rule.conclusion.args, 0).ok()?;
        self.all_equal(args.iter().zip(claim)).ok().map(|()| values)
    }

    /// Why a search that has come to its end may still have missed something.
    fn is_blind(&self, rule: &Rule, judgment: usize, failure: &Failure) -> Option<Gap> {
        let (translation, signs, lemmas) =
            (self.world.translation, self.world.signs, &self.world.lemmas);
        let (target, mapping) = (&translation.target, &translation.mapping);
        let premises = |id| {
            target
                .rules_of(id)
                .flat_map(|it| it.1.hypotheses())
                .map(|it| it.claim.judgment)
                .collect()
        };
        let manual = reach(judgment, premises)
            .into_iter()
            .flat_map(|id| target.rules_of(id))
            .find(|it| it.1.written.manual);
        let is_lost = |premise: &Premise| match premise.once() {
            Premise::Holds(part) => mapping.judgments[part.claim.judgment].is_none(),
            Premise::Not(part) => lemmas.kept[part.claim.judgment].is_none(),
            Premise::Compare { is_equal, kind, .. } => !is_equal && !lemmas.is_unchanged(*kind),
            _ => false,
        };
        let is_opaque =
            |kind: usize| !lemmas.entered[kind] && lemmas.fits.iter().all(|it| it.source != kind);
        let mut terms = failure.claim.iter().chain(failure.seen.nearest.iter().flatten());
        let has_code =
            self.facts.iter().any(|it| matches!(it.about, About::Code(_) | About::Call(_)))
                || terms.any(|it| {
                    signs.has(it, &|view| matches!(view, View::Code(..) | View::Call(..)))
                });
        Some(Gap::Unknown(match () {
            () if let Some((_, rule)) = manual => format!("search never uses the target's manual rule `{}`", rule.name()),
            () if let Some(it) = target.equations.iter().find(|it| is_conditional(it)) => format!("search does not use the target's equation `{}`, which has a condition", it.name()),
            () if let Some(it) = rule.metas.iter().find(|it| it.context.is_some_and(is_opaque)) => {
                format!("the image of the context `{}` is not known to be a context of the target, nor to take steps in its hole", it.name)
            }
            () if has_code => "what Rust code or a function gives is known only if the rule has that very code or call".to_owned(),
            () if rule.premises.iter().any(is_lost) && failure.note.is_some() => "a premise of the rule says nothing about the images".to_owned(),
            () => return None,
        }))
    }

    /// The images of the sides of an equation, if they are equal.
    pub fn equation(&mut self, rule: &'a Rule) -> Result<Vec<Node>, Box<Failure>> {
        let mut failure = Box::<Failure>::default();
        let outcome = self.assume(rule, None).and_then(|(_, sides)| {
            failure.claim.clone_from(&sides);
            (self.is_instance(&sides)? || self.equal(&sides[0], &sides[1])?)
                .then_some(sides)
                .ok_or(Gap::Mismatch)
        });
        outcome.map_err(|gap| {
            let unused = self.world.translation.target.equations.iter().find(|it| is_conditional(it));
            let has_code = failure.claim.iter().any(|it| self.world.signs.has(it, &|view| matches!(view, View::Code(..))));
            failure.doubt = match gap {
                Gap::Mismatch if has_code => Some(Gap::Unknown("what Rust code gives is not known".to_owned())),
                Gap::Mismatch => unused.map(|it| Gap::Unknown(format!("the target's equation `{}` has a condition, so it is used only on the whole of both sides", it.name()))),
                other => Some(other),
            };
            failure
        })
    }

    /// Whether two terms are the sides of one equation of the target.
    fn is_instance(&mut self, sides: &[Node]) -> Found<bool> {
        for rule in &self.world.translation.target.equations {
            for (left, right) in [(0, 1), (1, 0)] {
                for mut way in self.matches(
                    Values::new(rule, Side::Target),
                    &rule.conclusion.args[0],
                    &sides[left],
                    0,
                )? {
                    let built = self
                        .premises(&mut way, None, &mut None, Steps::Derived)
                        .and_then(|_| self.build_all(&way, &rule.conclusion.args, 0));
                    if built.is_ok_and(|it| {
                        it[0] == sides[left] && self.equal(&it[1], &sides[right]).unwrap_or(false)
                    }) {
                        return Ok(true);
                    }
                }
            }
        }
        Ok(false)
    }
}
