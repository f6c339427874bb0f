//! Derivations, by trying every rule in order on every member of a class.

use super::{Instance, Reference, Stop, Term};
use crate::calculus::{Claim, Pat, Premise, Rule};
use std::collections::HashSet;

/// A judgment and its inputs.
pub type Goal = (usize, Vec<Term>);

#[derive(Clone, Debug, PartialEq)]
pub struct Answer {
    /// The rules of the derivation, as in `r1(r2, assumption)`.
    pub rules: String,
    pub outputs: Vec<Term>,
}

/// What a goal stands within.
#[derive(Clone, Default)]
struct Context {
    assumed: Vec<(Goal, Vec<Term>)>,
    goals: Vec<Goal>,
}

type Then<'k, T> = &'k mut dyn FnMut(T) -> Result<(), Stop>;

impl<'a> Reference<'a> {
    /// The first answers to a goal. With equations, each list of outputs is given once.
    pub fn answers(&self, goal: &Goal, most: usize) -> Result<Vec<Answer>, Stop> {
        let mut answers = Vec::new();
        let outcome = self.solve(goal, &Context::default(), &mut |answer| {
            answers.push(answer);
            if answers.len() == most { Err(Stop::Enough) } else { Ok(()) }
        });
        outcome.or_else(|stop| if stop == Stop::Enough { Ok(()) } else { Err(stop) })?;
        Ok(answers)
    }

    fn solve(&self, goal: &Goal, context: &Context, then: Then<Answer>) -> Result<(), Stop> {
        let goal = (goal.0, self.keys(goal.1.iter().cloned())?);
        if context.goals.contains(&goal) {
            // Modulo units, a premise that is its own conclusion over again is passed over.
            return if self.calculus.has_units() { Ok(()) } else { Err(Stop::Endless) };
        }
        let mut context = context.clone();
        context.goals.push(goal.clone());
        let mut given = HashSet::new();
        let mut give = |rules: String, outputs: Vec<Term>| match !self.calculus.has_equations()
            || given.insert(outputs.clone())
        {
            true => then(Answer { rules, outputs }),
            false => Ok(()),
        };
        for (_, outputs) in context.assumed.iter().filter(|(assumed, _)| *assumed == goal) {
            give("assumption".to_owned(), outputs.clone())?;
        }
        for rule in self.rules.iter().filter(|rule| rule.conclusion.judgment == goal.0) {
            if !self.calculus.has_equations()
                && !self.may_match(&rule.conclusion.inputs[0], &goal.1[0])
            {
                continue;
            }
            let start = Instance::new(self.calculus, rule);
            for way in self.ways(start, &rule.conclusion.inputs, &goal.1)? {
                self.prove(way, &rule.premises, Vec::new(), &context, &mut |(way, used)| {
                    let outputs = self.build(&way, &rule.conclusion.outputs)?;
                    give(crate::source::applied(&rule.name, used), outputs)
                })?;
            }
        }
        Ok(())
    }

    fn prove(
        &self,
        mut way: Instance<'a>,
        premises: &'a [Premise],
        used: Vec<String>,
        context: &Context,
        then: Then<(Instance<'a>, Vec<String>)>,
    ) -> Result<(), Stop> {
        let Some((premise, rest)) = premises.split_first() else { return then((way, used)) };
        let Premise::Holds { assumptions, claim } = premise else {
            return match way.passes(premise) {
                true => self.prove(way, rest, used, context, then),
                false => Ok(()),
            };
        };
        let goal = |claim: &Claim| Ok((claim.judgment, self.build(&way, &claim.inputs)?));
        let mut within = context.clone();
        for assumption in assumptions {
            within.assumed.push((goal(assumption)?, self.build(&way, &assumption.outputs)?));
        }
        self.solve(&goal(claim)?, &within, &mut |answer| {
            let used = [&used[..], &[answer.rules]].concat();
            let mut ways = self.ways(way.clone(), &claim.outputs, &answer.outputs)?.into_iter();
            ways.try_for_each(|way| self.prove(way, rest, used.clone(), context, then))
        })
    }

    /// The different ways in which patterns match terms, modulo the equations.
    fn ways(
        &self,
        start: Instance<'a>,
        pats: &'a [Pat],
        terms: &[Term],
    ) -> Result<Vec<Instance<'a>>, Stop> {
        let mut ways = vec![start];
        for (pat, term) in pats.iter().zip(terms) {
            let (mut next, mut seen) = (Vec::new(), HashSet::new());
            for member in self.class(term)?.iter().filter(|member| self.may_match(pat, member)) {
                'ways: for mut way in ways.iter().flat_map(|way| way.clone().matches(pat, member)) {
                    for (pat, term) in std::mem::take(&mut way.comparisons) {
                        if self.key(&way.build(pat))? != self.key(&term)? {
                            continue 'ways;
                        }
                    }
                    if seen.insert(self.keys(way.metas.iter().flatten().cloned())?) {
                        next.push(way);
                    }
                }
            }
            ways = next;
        }
        Ok(ways)
    }

    fn build(&self, way: &Instance<'_>, pats: &[Pat]) -> Result<Vec<Term>, Stop> {
        self.keys(pats.iter().map(|pat| way.build(pat)))
    }

    fn keys(&self, terms: impl Iterator<Item = Term>) -> Result<Vec<Term>, Stop> {
        terms.map(|term| self.key(&term)).collect()
    }

    /// Whether a rule goes nowhere when the steps among its premises go nowhere.
    pub(super) fn is_congruence(&self, rule: &Rule) -> bool {
        let is_step = |claim: &Claim| claim.judgment < self.calculus.sorts;
        let steps: Vec<_> = (rule.premises.iter())
            .filter_map(|it| if let Premise::Holds { claim, .. } = it { Some(claim) } else { None })
            .filter(|claim| is_step(claim))
            .collect();
        if steps.is_empty() || !is_step(&rule.conclusion) {
            return false;
        }
        let (source, target) = (&rule.conclusion.inputs[0], &rule.conclusion.outputs[0]);
        let mut way = Instance::new(self.calculus, rule);
        // Each metavariable stands for itself, and shows the variables that it may mention.
        for (id, meta) in rule.metas.iter().enumerate() {
            let vars = meta.sees.iter().map(|binder| Term::Var(way.vars[*binder]));
            way.metas[id] = Some(match meta.kind {
                crate::calculus::Kind::Number => Term::Number(100 + id as u32),
                _ => Term::op(usize::MAX - id, vars),
            });
        }
        for step in steps {
            let (Pat::Meta(from, _), Pat::Meta(to, _)) = (&step.inputs[0], &step.outputs[0]) else {
                return false;
            };
            let stays = way.build(&step.inputs[0]);
            let seen = |end: &Term| end.args().iter().cloned().collect::<HashSet<_>>();
            let only_renames = seen(&stays).len() == stays.args().len()
                && seen(&stays) == seen(&way.build(&step.outputs[0]));
            if !only_renames
                || !source.mentions(*from)
                || target.mentions(*from)
                || source.mentions(*to)
            {
                return false;
            }
            way.metas[*to] = Some(stays);
        }
        matches!(source, Pat::Op(..)) && way.build(source).alpha() == way.build(target).alpha()
    }
}
