//! The loop behind every check: generate, test, count and shrink.

use super::{Counterexample, Failure, Report, Undecided};
use crate::testing::case::{Case, Domain, Miss, Source, Subject, parts};
use crate::testing::generate::{Random, Sampler};
use crate::testing::shrink::Shrinker;
use crate::{FoldError, LimitError, RuleError};
use redmon_runtime::untyped::spec::{JudgmentId, Rule};
use redmon_runtime::untyped::{Proof, Search};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{collections::HashSet, error::Error, ptr, rc::Rc};

/// Why a case did not pass.
pub(super) enum Fault {
    /// It does not meet a precondition.
    Excluded,
    /// The property says nothing about it, for this reason.
    Inapplicable(&'static str),
    Limit(LimitError),
    Wrong(String),
}

impl From<LimitError> for Fault {
    fn from(limit: LimitError) -> Fault {
        Fault::Limit(limit)
    }
}

impl Fault {
    pub fn from_error(error: &(dyn Error + 'static)) -> Fault {
        let rule_error = match error.downcast_ref() {
            Some(FoldError::Limit(limit)) => return Fault::Limit(limit.clone()),
            Some(FoldError::Action { cause, .. } | FoldError::BrokenPath(cause)) => Some(cause),
            _ => error.downcast_ref(),
        };
        let mut causes = std::iter::successors(Some(error), |error| (*error).source());
        match (rule_error, causes.find_map(|cause| cause.downcast_ref())) {
            (Some(RuleError::Limit(limit)), _) | (_, Some(limit)) => Fault::Limit(limit.clone()),
            _ => Fault::Wrong(error.to_string()),
        }
    }
}

/// The test of one case.
pub(super) struct Trial<'a> {
    pub source: &'a Source,
    used: Vec<Proof>,
    /// A case that follows from this one, and is worth testing next.
    pub next: Option<Proof>,
}

impl Trial<'_> {
    /// The next derivation of a search. Its rules count as fired.
    pub fn derive(&mut self, search: &mut Search) -> Result<Option<Proof>, LimitError> {
        let proof = search.next().transpose()?;
        self.used.extend(proof.clone());
        Ok(proof)
    }
}

type Test<'a> = Box<dyn Fn(&mut Trial<'_>, &Case) -> Result<(), Fault> + 'a>;
type Precondition<'a> = Box<dyn Fn(&Case) -> bool + 'a>;

/// A check with its types erased.
pub(super) struct Plan<'a> {
    pub name: &'static str,
    /// They take turns.
    pub sources: Vec<Source>,
    pub seed: u64,
    pub cases: u64,
    pub preconditions: Vec<Precondition<'a>>,
    /// The rules that ought to fire.
    pub watched: Vec<&'static Rule>,
    /// Why the check cannot run.
    unsuitable: Option<String>,
    test: Test<'a>,
}

/// The rules that have fired. Equations are numbered apart from rules, so addresses are the keys.
type Fired = HashSet<*const Rule>;

impl<'a> Plan<'a> {
    /// How many cases that follow from a generated one are tested after it.
    const SUCCESSORS: usize = 8;

    pub fn new(
        name: &'static str,
        sources: Vec<Source>,
        test: impl Fn(&mut Trial<'_>, &Case) -> Result<(), Fault> + 'a,
    ) -> Self {
        let (preconditions, watched, unsuitable) = Default::default();
        let test = Box::new(test);
        Plan { name, sources, seed: 0, cases: 1000, preconditions, watched, unsuitable, test }
    }

    pub fn unsuitable(name: &'static str, cause: String) -> Self {
        Plan { unsuitable: Some(cause), ..Plan::new(name, Vec::new(), |_, _| Ok(())) }
    }

    /// Watches the rules of these judgments, and of those that their premises need.
    pub fn watch(&mut self, judgments: impl IntoIterator<Item = JudgmentId>) {
        let Source { theory, domain, .. } = &self.sources[0];
        let with_manual = matches!(domain, Domain::Witnesses(_));
        let usable = || theory.spec.rules.iter().filter(|rule| with_manual || !rule.manual);
        let (mut todo, mut reached) = (Vec::from_iter(judgments), HashSet::new());
        while let Some(judgment) = todo.pop() {
            if reached.insert(judgment) {
                let rules = usable().filter(|rule| rule.conclusion.judgment == judgment);
                todo.extend(rules.flat_map(Rule::hypotheses).map(|h| h.claim.judgment));
            }
        }
        self.watched.extend(usable().filter(|rule| reached.contains(&rule.conclusion.judgment)));
    }

    pub fn run(&self) -> Result<Report, Failure> {
        if let Some(cause) = self.unsuitable.clone() {
            return Err(Failure::Unsuitable { check: self.name, cause });
        }
        let (mut tally, mut random) = (Tally::new(self), Random::new(self.seed));
        // Each source has its misses in a row beside it.
        let mut samplers: Vec<_> =
            self.sources.iter().map(|source| (Rc::new(Sampler::new(source.clone())), 0)).collect();
        for turn in 0..self.cases {
            let Some(turn) = turn.checked_rem(samplers.len() as u64) else { break };
            let (sampler, misses) = &mut samplers[turn as usize];
            match sampler.draw(&mut random) {
                Ok(case) => {
                    *misses = 0;
                    if let Some((case, reason)) = self.follow(&sampler.source, case, &mut tally) {
                        let shrinker = Shrinker::new(sampler.clone(), case, random.word());
                        let counterexample = self.shrink(&sampler.source, shrinker, reason);
                        let report = Box::new(tally.report(self));
                        return Err(Failure::Refuted { counterexample, report });
                    }
                }
                Err(Miss::Limit(case, size, limit)) => {
                    tally.report.cases += 1;
                    tally.undecided(size, limit, || case);
                }
                Err(Miss::NotFound) => *misses += 1,
            }
            samplers.retain(|(_, misses)| *misses < Sampler::PATIENCE);
        }
        let report = tally.report(self);
        let cause = match tally.inapplicable {
            _ if report.applied > 0 => return Ok(report),
            _ if report.undecided > 0 => "every case that it applies to reached a limit".to_owned(),
            Some(reason) => reason.to_owned(),
            None if report.cases > 0 => "the precondition never held".to_owned(),
            None if self.cases > 0 => self.sources[0].why_empty(),
            None => "no case was asked for".to_owned(),
        };
        Err(Failure::Vacuous { cause, report: Box::new(report) })
    }

    /// Tests a generated case and its successors. Gives the one that fails, and why.
    fn follow(&self, source: &Source, mut case: Case, tally: &mut Tally) -> Option<(Case, String)> {
        tally.report.cases += 1;
        for generation in 0..=Self::SUCCESSORS {
            let (trial, outcome) = self.test(source, &case);
            let failure = match outcome {
                Ok(()) => None,
                Err(Fault::Wrong(reason)) => Some(reason),
                Err(Fault::Limit(limit)) => {
                    tally.report.applied -= u64::from(generation > 0);
                    tally.undecided(source.nodes(&case), limit, || source.show(&case));
                    break;
                }
                Err(Fault::Inapplicable(reason)) => {
                    tally.inapplicable = Some(reason);
                    break;
                }
                Err(Fault::Excluded) => break,
            };
            tally.report.applied += u64::from(generation == 0);
            let rules = trial.used.iter().flat_map(parts).filter_map(Proof::rule);
            tally.fired.extend(rules.map(ptr::from_ref));
            if let Some(reason) = failure {
                return Some((case, reason));
            }
            case = case.with(Subject::Proof(trial.next?));
        }
        None
    }

    fn test<'s>(&self, source: &'s Source, case: &Case) -> (Trial<'s>, Result<(), Fault>) {
        let mut trial = Trial { source, used: Vec::new(), next: None };
        if let Subject::Proof(proof) = &case.subject {
            trial.used.push(proof.clone());
        }
        if !self.preconditions.iter().all(|holds| holds(case)) {
            return (trial, Err(Fault::Excluded));
        }
        let outcome = catch_unwind(AssertUnwindSafe(|| (self.test)(&mut trial, case)));
        let outcome = outcome.unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
            Err(Fault::Wrong(format!("it panics: {text}")))
        });
        (trial, outcome)
    }

    fn shrink(
        &self,
        source: &Source,
        mut shrinker: Shrinker,
        mut reason: String,
    ) -> Counterexample {
        while let Some(case) = shrinker.propose() {
            if let (_, Err(Fault::Wrong(why))) = self.test(source, &case) {
                shrinker.accept(case);
                reason = why;
            }
        }
        let case = &shrinker.best;
        Counterexample { case: source.show(case), size: source.nodes(case), reason }
    }
}

/// What a run has seen so far.
struct Tally {
    report: Report,
    fired: Fired,
    /// Why the property said nothing about some case.
    inapplicable: Option<&'static str>,
}

impl Tally {
    fn new(plan: &Plan<'_>) -> Tally {
        let report = Report {
            check: plan.name,
            seed: plan.seed,
            cases: 0,
            applied: 0,
            undecided: 0,
            smallest_undecided: None,
            never_fired: Vec::new(),
        };
        Tally { report, fired: Fired::new(), inapplicable: None }
    }

    fn undecided(&mut self, size: u64, limit: LimitError, show: impl FnOnce() -> String) {
        self.report.undecided += 1;
        if self.report.smallest_undecided.as_ref().is_none_or(|known| size < known.size) {
            self.report.smallest_undecided = Some(Undecided { case: show(), size, limit });
        }
    }

    fn report(&self, plan: &Plan<'_>) -> Report {
        let idle = plan.watched.iter().filter(|rule| !self.fired.contains(&ptr::from_ref(**rule)));
        Report { never_fired: idle.map(|rule| rule.name).collect(), ..self.report.clone() }
    }
}
