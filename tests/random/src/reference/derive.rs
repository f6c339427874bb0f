//! Derivations, by trying every rule in order on every member of a class.

use super::matching::each;
use super::negation::Likeness;
use super::{Instance, Reference, Stop, Term, or_nothing};
use crate::calculus::{Claim, Pat, Premise, Rule};
use crate::source::applied;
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
pub(super) struct Within {
    assumed: Vec<(Goal, Vec<Term>)>,
    goals: Vec<Goal>,
}

pub(super) type Then<'k, T> = &'k mut dyn FnMut(T) -> Result<(), Stop>;

/// The first results of a search.
pub(super) fn first<T>(
    most: usize,
    search: impl FnOnce(Then<T>) -> Result<(), Stop>,
) -> Result<Vec<T>, Stop> {
    let mut found = Vec::new();
    let outcome = search(&mut |result| {
        found.push(result);
        if found.len() == most { Err(Stop::Enough) } else { Ok(()) }
    });
    outcome.or_else(|stop| if stop == Stop::Enough { Ok(()) } else { Err(stop) })?;
    Ok(found)
}

impl<'a> Reference<'a> {
    /// The first answers to a goal. With equations, each list of outputs is given once.
    pub fn answers(&'a self, goal: &Goal, most: usize) -> Result<Vec<Answer>, Stop> {
        first(most, |then| self.solve(goal, &Within::default(), then))
    }

    fn solve(&'a self, goal: &Goal, within: &Within, then: Then<Answer>) -> Result<(), Stop> {
        let goal = (goal.0, self.keys(&goal.1)?);
        if within.goals.contains(&goal) {
            // Modulo units, a premise that is its own conclusion over again is passed over.
            return if self.calculus.has_units() { Ok(()) } else { Err(Stop::Endless) };
        }
        let mut within = within.clone();
        within.goals.push(goal.clone());
        self.doubt_assumptions(&goal);
        let mut given = HashSet::new();
        let mut give = |answer: Answer| {
            let is_new = !self.calculus.has_equations() || given.insert(answer.outputs.clone());
            if is_new { then(answer) } else { Ok(()) }
        };
        for ((_, inputs), outputs) in within.assumed.iter().filter(|(it, _)| it.0 == goal.0) {
            match self.likeness(&Term::list(inputs.clone()), &Term::list(goal.1.clone())) {
                Likeness::Same => {
                    give(Answer { rules: "assumption".to_owned(), outputs: outputs.clone() })?
                }
                Likeness::Open(var) => self.doubt.set(Some(var)),
                Likeness::Different => {}
            }
        }
        let mut rules = self.rules.iter().filter(|rule| rule.conclusion.judgment == goal.0);
        rules.try_for_each(|rule| self.apply(rule, &goal.1, &within, &mut give))
    }

    /// Tries one rule or clause.
    pub(super) fn apply(
        &'a self,
        rule: &'a Rule,
        inputs: &[Term],
        within: &Within,
        then: Then<Answer>,
    ) -> Result<(), Stop> {
        let pats = &rule.conclusion.inputs;
        if !self.calculus.has_equations()
            && !pats.iter().zip(inputs).all(|(p, t)| self.may_match(p, t))
        {
            return Ok(());
        }
        let ways = self.ways(Instance::new(self, rule), pats, inputs)?;
        self.check_clarity(rule, inputs, &ways)?;
        self.unless_in_doubt(ways, &mut |way| {
            self.prove(way, &rule.premises, within, &mut |way| {
                let Some(outputs) = or_nothing(self.build(&way, &rule.conclusion.outputs))? else {
                    return Ok(());
                };
                self.note(&rule.name);
                then(Answer { rules: applied(&rule.name, way.used), outputs })
            })
        })
    }

    /// Whether the premises of a frame hold in any way.
    pub(super) fn allows(&'a self, way: &Instance<'a>) -> Result<bool, Stop> {
        let proofs =
            first(1, |then| self.prove(way.clone(), &way.rule.premises, &Within::default(), then));
        Ok(!proofs?.is_empty())
    }

    fn prove(
        &'a self,
        way: Instance<'a>,
        premises: &'a [Premise],
        within: &Within,
        then: Then<Instance<'a>>,
    ) -> Result<(), Stop> {
        let Some((premise, rest)) = premises.split_first() else { return then(way) };
        self.premise(way, premise, within, &mut |way| self.prove(way, rest, within, then))
    }

    fn premise(
        &'a self,
        way: Instance<'a>,
        premise: &'a Premise,
        within: &Within,
        then: Then<Instance<'a>>,
    ) -> Result<(), Stop> {
        // Only this premise's own terms can fail to be built: `then` has dealt with its failures.
        let outcome = (|| match premise {
            Premise::Holds { assumptions, claim } => {
                let goal = (claim.judgment, self.build(&way, &claim.inputs)?);
                let mut within = within.clone();
                for it in assumptions {
                    let rounds = if it.is_repeated {
                        way.repetitions(&it.pattern())?
                    } else {
                        vec![way.clone()]
                    };
                    for way in rounds {
                        let goal = (it.judgment, self.build(&way, &it.inputs)?);
                        within.assumed.push((goal, self.build(&way, &it.outputs)?));
                    }
                }
                self.holds(&way, claim, &goal, &within, then)
            }
            Premise::Each(inner) => {
                let sequences = way.sequences(&inner.pattern());
                let length = way.length(&sequences)?;
                self.repeat(way, inner, 0..length, within, &mut |way| {
                    way.with_length(&sequences, length).map_or(Ok(()), &mut *then)
                })
            }
            Premise::Equal(pat, term) => {
                let term = self.build(&way, std::slice::from_ref(term))?;
                self.unless_in_doubt(self.ways(way, std::slice::from_ref(pat), &term)?, then)
            }
            Premise::Not(claim) => self.deny(&way, claim).and_then(|()| then(way)),
            Premise::Differ(a, b) => self.differ(&way, [a, b]).and_then(|()| then(way)),
            _ => way.passes(premise).into_iter().try_for_each(then),
        })();
        or_nothing(outcome).map(drop)
    }

    /// Matches the outputs of each answer.
    pub(super) fn holds(
        &'a self,
        way: &Instance<'a>,
        claim: &'a Claim,
        goal: &Goal,
        within: &Within,
        then: Then<Instance<'a>>,
    ) -> Result<(), Stop> {
        let mut next = |answer: Answer| {
            let mut way = way.clone();
            way.used.push(answer.rules);
            self.unless_in_doubt(self.ways(way, &claim.outputs, &answer.outputs)?, then)
        };
        if claim.outputs.is_empty() && self.is_aside() {
            return self.test(|then| self.solve(goal, within, then))?.map_or(Ok(()), next);
        }
        self.solve(goal, within, &mut next)
    }

    fn repeat(
        &'a self,
        way: Instance<'a>,
        premise: &'a Premise,
        mut rounds: std::ops::Range<usize>,
        within: &Within,
        then: Then<Instance<'a>>,
    ) -> Result<(), Stop> {
        let Some(round) = rounds.next() else { return then(way) };
        self.premise(way.in_round(round), premise, within, &mut |way| {
            self.repeat(way.after_round(), premise, rounds.clone(), within, then)
        })
    }

    /// The different ways in which patterns match terms, modulo the equations.
    pub(super) fn ways(
        &'a self,
        start: Instance<'a>,
        pats: &'a [Pat],
        terms: &[Term],
    ) -> Result<Vec<Instance<'a>>, Stop> {
        self.check_pattern_clarity(pats, &start, terms)?;
        let mut ways = vec![start];
        for (pat, term) in pats.iter().zip(terms) {
            let mut next = Vec::new();
            for member in self.members(pat, term)? {
                next.extend(each(ways.clone(), |way| way.matches(pat, &member))?);
            }
            ways = self.distinct(next)?;
        }
        let ways = each(ways, Instance::settled)?;
        each(ways, |way| Ok(Vec::from_iter(or_nothing(self.compared(way))?)))
    }

    /// Modulo equations, many members of a class give one way.
    fn distinct(&'a self, ways: Vec<Instance<'a>>) -> Result<Vec<Instance<'a>>, Stop> {
        if self.calculus.equations.is_empty() {
            return Ok(ways);
        }
        let mut seen = HashSet::new();
        each(ways, |way| {
            let compared = way.comparisons.iter().map(|(_, _, term)| term);
            let keys = self.keys(way.values.iter().map(|(_, term)| term).chain(compared))?;
            let waiting = way.waiting.iter().flat_map(|(_, entries)| entries).map(Term::alpha);
            let is_new = seen.insert((keys, waiting.collect::<Vec<_>>()));
            Ok(Vec::from_iter(is_new.then_some(way)))
        })
    }

    fn compared(&'a self, mut way: Instance<'a>) -> Result<Instance<'a>, Stop> {
        for (pat, rounds, term) in std::mem::take(&mut way.comparisons) {
            let built = match (Instance { rounds, ..way.clone() }).build(pat) {
                // It needs a part of the variable that is in doubt.
                Err(Stop::Unknown) if way.doubt.is_some() => continue,
                built => built?,
            };
            match self.likeness(&self.key(&built)?, &self.key(&term)?) {
                Likeness::Same => {}
                Likeness::Open(var) => way.doubt = Some(var),
                Likeness::Different => return Err(Stop::Fails),
            }
        }
        Ok(way)
    }

    pub(super) fn build(&'a self, way: &Instance<'a>, pats: &[Pat]) -> Result<Vec<Term>, Stop> {
        self.keys(&way.build_all(pats)?)
    }

    pub(super) fn keys<'t>(
        &self,
        terms: impl IntoIterator<Item = &'t Term>,
    ) -> Result<Vec<Term>, Stop> {
        terms.into_iter().map(|term| self.key(term)).collect()
    }
}
