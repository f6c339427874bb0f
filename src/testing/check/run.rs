//! The loop behind every check: generate, test, count and shrink.

use super::tally::{Tally, Watched};
use super::{Counterexample, Failure, Report};
use crate::testing::case::{Case, Miss, Source, Subject, catch, parts};
use crate::testing::generate::{Mix, Random, Sampler};
use crate::testing::shrink::Shrinker;
use crate::testing::sights::Sights;
use crate::{FoldError, LimitError, Limits, RuleError};
use redmon_runtime::untyped::spec::{JudgmentId, Kind};
use redmon_runtime::untyped::{Proof, Question, Search, overhear};
use std::{error::Error, ptr, rc::Rc};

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
    /// What a user's code has asked.
    questions: Vec<Question>,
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

    /// Adds what it has shown. Of a case that follows from another, only the steps are news.
    fn look(&self, case: &Case, is_first: bool, sights: &mut Sights) {
        let (theory, limits) = (self.source.theory, &Source::limits_of_a_case());
        if let Subject::Term(term) = &case.subject {
            sights.term(term);
        }
        for (at, proof) in self.used.iter().enumerate() {
            if is_first && theory.spec.is_step(proof.judgment()) {
                sights.results.push((Kind::Sort(proof.judgment()), proof.target().clone()));
            }
            match (is_first && at == 0) || theory.spec.is_step(proof.judgment()) {
                true => sights.proof(theory, proof, limits),
                false => sights.pass_over(proof),
            }
        }
        self.questions.iter().for_each(|question| sights.question(question, theory, limits));
    }
}

type Test<'a> = Box<dyn Fn(&mut Trial<'_>, &Case) -> Result<(), Fault> + 'a>;
type Precondition<'a> = Box<dyn Fn(&Case) -> Result<bool, Box<dyn Error>> + 'a>;

/// A check with its types erased.
pub(super) struct Plan<'a> {
    pub name: &'static str,
    /// They take turns.
    pub sources: Vec<Source>,
    pub seed: u64,
    pub cases: u64,
    pub preconditions: Vec<Precondition<'a>>,
    /// The limits that the user has set.
    pub limits: Option<Limits>,
    pub watched: Watched,
    /// Why the check cannot run.
    unsuitable: Option<String>,
    test: Test<'a>,
}

impl<'a> Plan<'a> {
    /// How many cases that follow from a generated one are tested after it.
    const SUCCESSORS: usize = 8;
    /// After each so many cases, the sizes grow if some rule has not fired.
    const ROUND: u64 = 100;

    pub fn new(
        name: &'static str,
        sources: Vec<Source>,
        test: impl Fn(&mut Trial<'_>, &Case) -> Result<(), Fault> + 'a,
    ) -> Self {
        let (preconditions, limits, watched, unsuitable) = Default::default();
        let test = Box::new(test);
        Plan {
            name,
            sources,
            seed: 0,
            cases: 1000,
            preconditions,
            limits,
            watched,
            unsuitable,
            test,
        }
    }

    pub fn unsuitable(name: &'static str, cause: String) -> Self {
        Plan { unsuitable: Some(cause), ..Plan::new(name, Vec::new(), |_, _| Ok(())) }
    }

    /// Watches the rules of these judgments, and of those that their premises need.
    pub fn watch(&mut self, judgments: impl IntoIterator<Item = JudgmentId>) {
        self.watched.add(self.sources[0].theory.spec, judgments);
    }

    pub fn run(&self) -> Result<Report, Failure> {
        if let Some(cause) = self.unsuitable.clone() {
            return Err(Failure::Unsuitable { check: self.name, cause });
        }
        let mut tally = Tally::new(self.name, self.seed, self.watched.clone());
        let counterexample = self.search(&mut tally);
        let report = Box::new(tally.report(self.sources[0].theory.spec));
        if let Some(counterexample) = counterexample {
            return Err(Failure::Refuted { counterexample, report });
        }
        let cause = match tally.inapplicable {
            _ if report.applied > 0 => return Ok(*report),
            _ if report.undecided > 0 => "every case that it applies to reached a limit".to_owned(),
            Some(reason) => reason.to_owned(),
            None if report.cases > 0 => "the precondition never held".to_owned(),
            None if self.cases > 0 => self.sources[0].why_empty(),
            None => "no case was asked for".to_owned(),
        };
        Err(Failure::Vacuous { cause, report })
    }

    /// Tests as many cases as were asked for, unless one fails or no more are found.
    fn search(&self, tally: &mut Tally) -> Option<Counterexample> {
        let random = &mut Random::new(self.seed);
        // Each source has its misses beside it. A case that is found makes up for a few.
        let start = |source: &Source| (Mix::new(Rc::new(Sampler::new(source.clone()))), 0u64);
        let mut mixes = Vec::from_iter(self.sources.iter().map(start));
        for turn in 0.. {
            let Some(at) = (tally.report.cases < self.cases).then(|| turn % mixes.len()) else {
                break;
            };
            let (mix, misses) = &mut mixes[at];
            let drawn = mix.draw(random);
            let is_miss = matches!(drawn, Err(Miss::NotFound));
            *misses = if is_miss { *misses + 1 } else { misses.saturating_sub(4) };
            tally.report.cases += u64::from(!is_miss);
            match drawn {
                Ok(case) if let Some((case, reason)) = self.follow(mix, &case, tally) => {
                    let shrinker = Shrinker::new(mix.sampler.clone(), case, random.word());
                    return Some(self.shrink(&mix.sampler.source, shrinker, reason));
                }
                Err(Miss::Panic(case, size, message)) => {
                    return Some(Counterexample {
                        case,
                        size,
                        reason: format!("it panics: {message}"),
                    });
                }
                Err(Miss::Limit(case, size, limit)) => tally.undecided(size, limit, || case),
                Ok(_) | Err(Miss::NotFound) => {}
            }
            if *misses >= Sampler::PATIENCE {
                let wanted = mixes.remove(at).0.sampler.source.wanted();
                if mixes.is_empty() {
                    let why = format!(
                        "{} cases were asked for, but nearly every try to find a {wanted} failed",
                        self.cases
                    );
                    tally.report.shortfall = (tally.report.cases > 0).then_some(why);
                    break;
                }
            }
            if !is_miss && tally.report.cases.is_multiple_of(Self::ROUND) && tally.wants_more() {
                mixes.iter_mut().for_each(|(mix, _)| mix.grow());
            }
        }
        None
    }

    /// Tests a generated case and its successors. Gives the one that fails, and why.
    fn follow(&self, mix: &mut Mix, first: &Case, tally: &mut Tally) -> Option<(Case, String)> {
        let (source, mut case, mut sights) =
            (&mix.sampler.source, first.clone(), Sights::default());
        let (mut worth, mut failure) = (1.0, None);
        for generation in 0..=Self::SUCCESSORS {
            let (trial, outcome) = self.test(source, &case);
            match outcome {
                Err(Fault::Limit(limit)) => {
                    tally.undecided(source.nodes(&case), limit, || source.show(&case));
                    worth = 0.0;
                    break;
                }
                Err(Fault::Excluded | Fault::Inapplicable(_)) if generation > 0 => break,
                Err(Fault::Excluded) => worth = 0.0,
                Err(Fault::Inapplicable(reason)) => {
                    (tally.inapplicable, worth) = (Some(reason), 0.25)
                }
                Err(Fault::Wrong(reason)) => failure = Some((case.clone(), reason)),
                Ok(()) => {}
            }
            // A panic here is one that the test has met, or one beyond where the test went.
            _ = (worth > 0.0).then(|| catch(|| trial.look(&case, generation == 0, &mut sights)));
            if worth == 1.0 {
                tally.fired(trial.used.iter().flat_map(parts).filter_map(Proof::rule));
                tally.fired(sights.rules.drain(..));
                let own = trial.questions.iter().filter(|it| ptr::eq(it.theory, source.theory));
                tally.watched.add(source.theory.spec, own.map(|it| it.judgment));
            }
            match trial.next.filter(|_| failure.is_none()) {
                Some(next) => case = case.with(Subject::Proof(next)),
                None => break,
            }
        }
        if worth == 1.0 {
            tally.applied(first.digest(), source.nodes(first));
        }
        mix.learn(first, sights, worth);
        failure
    }

    fn test<'s>(&self, source: &'s Source, case: &Case) -> (Trial<'s>, Result<(), Fault>) {
        let mut trial = Trial { source, used: Vec::new(), questions: Vec::new(), next: None };
        if let Subject::Proof(proof) = &case.subject {
            trial.used.push(proof.clone());
        }
        let test = || {
            for holds in &self.preconditions {
                holds(case)
                    .map_err(|error| Fault::from_error(&*error))?
                    .then_some(())
                    .ok_or(Fault::Excluded)?;
            }
            (self.test)(&mut trial, case)
        };
        let (outcome, questions) = overhear(self.limits.as_ref(), || catch(test));
        let panics = |message| Err(Fault::Wrong(format!("it panics: {message}")));
        (Trial { questions, ..trial }, outcome.unwrap_or_else(panics))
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
