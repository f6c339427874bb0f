//! One goal of a search, as a state machine that can be suspended.

mod conclusion;
mod shortcuts;

use super::Search;
use super::context::Context;
use super::doubt::{Difference, Opened, difference, outer_variable};
use super::entering::Entering;
use super::explain::{Attempt, Failure, Obstacle};
use super::solver::{Setting, Solver, Step, Way};
use super::table::{Outcome, Table};
use crate::base::{LimitError, deep};
use crate::checker::{Inference, Proof, unchecked};
use crate::engines::Theory;
use crate::equations::{Matcher, Rests};
use crate::terms::spec::{Hypothesis, JudgmentId, Pat, Premise, Role, Rule};
use crate::terms::{Args, Bindings, Node, Stuck, may_match};
use conclusion::{check_growth, conclude, prove};
use rustc_hash::FxHashSet;
use shortcuts::{AtOnce, is_bare};
use smallvec::SmallVec;

pub(super) struct Goal {
    judgment: JudgmentId,
    inputs: Args,
    context: Context,
    opened: Opened,
    /// Answers that need no search, last first: assumptions, or what the table had.
    ready: SmallVec<[Proof; 1]>,
    /// The rules not tried yet.
    rules: &'static [&'static Rule],
    /// The first rule, if it tries only some.
    confined: Option<u32>,
    /// The points to come back to, within the current rule.
    choices: SmallVec<[Choice; 1]>,
    /// The only derivations of some premises, which the rules that are left may share.
    settled: SmallVec<[Proof; 1]>,
    /// Whether a premise has been asked for another derivation.
    has_backtracked: bool,
    answers: u64,
    /// The work done before the goal began, or nothing if its outcome is not to be stored.
    began: Option<u64>,
    outcome: Outcome,
    extras: Option<Box<Extras>>,
}

/// What only explanations, equations and negations need.
#[derive(Default)]
struct Extras {
    attempts: Vec<Attempt>,
    /// Whether something was in doubt before the goal began.
    was_in_doubt: bool,
    /// Rearranging a term finds one step many times. These tell which were given already: by the
    /// last rule unless the root rearranges, the rule that fired, and the conclusion.
    given: FxHashSet<([Option<u32>; 2], Args)>,
}

/// A rule, proved up to some premise.
#[derive(Clone)]
struct Partial {
    bindings: Bindings,
    /// Those that are not among the bindings yet.
    rests: Option<Box<Rests>>,
    proofs: SmallVec<[Proof; 2]>,
    next: usize,
}

impl Attempt {
    /// How many matches of a rule an explanation tries, whatever its premises demand.
    const MOST_HOPELESS: usize = 256;
}

impl Partial {
    #[inline]
    fn bind_rests(&mut self, search: &mut Search) -> Result<(), LimitError> {
        self.rests.take().map_or(Ok(()), |mut it| it.bind(&mut self.bindings, &mut search.budget))
    }
}

enum Choice {
    /// A premise, and its goal while that has more to give and is not on the stack.
    Premise(Partial, Option<Box<Goal>>),
    /// More ways to match modulo the equations. The partial proof's own bindings are replaced.
    Matches(Partial, Box<Matcher>),
    Entering(Box<Entering>),
    /// A rule that is not plain, or any rule where a failure may be in doubt.
    Solver(Box<Solver>),
}

/// What a goal does next.
pub(super) enum Move {
    Ask(Box<Goal>),
    Answer(Proof),
    Exhausted,
}

/// What a premise's goal tells the goal that asked.
pub(super) enum Reply {
    /// A derivation, and the goal if it may have more.
    Proof(Proof, Option<Box<Goal>>),
    /// No more. If there were none at all, where the explanation is.
    None(Option<usize>),
}

impl Goal {
    pub fn new(
        search: &mut Search,
        judgment: JudgmentId,
        mut inputs: Args,
        context: Context,
        opened: Opened,
    ) -> Result<Box<Goal>, LimitError> {
        search.budget.spend(1)?;
        if search.is_modulo() {
            for input in &mut inputs {
                *input = search.equations.canonical(input, &mut search.budget)?;
            }
        }
        let mut goal = Box::new(Goal {
            judgment,
            // An explanation also tells of congruences that could only enter a unit.
            rules: match search.failures.is_some() && search.is_modulo() {
                true => search.order.rules(judgment),
                false => search.order.candidates(judgment, &inputs),
            },
            confined: None,
            opened: opened.of(&inputs),
            inputs,
            context,
            ready: SmallVec::new(),
            choices: SmallVec::new(),
            settled: SmallVec::new(),
            has_backtracked: false,
            answers: 0,
            began: None,
            outcome: Outcome::default(),
            extras: None,
        });
        if !goal.opened.is_closed() {
            goal.watch_variables(search)?;
        } else if !goal.ignores_context() {
            goal.take_assumptions(search)?;
        } else if let Some(known) = search.table.get(search.theory.spec, judgment, &goal.inputs) {
            goal.ready = known.proofs.into_iter().rev().collect();
            goal.outcome.failure = known.failure;
            goal.rules = &[];
        } else if !goal.has_unit(search) {
            // What is found of a unit depends on the goals around it.
            goal.began = Some(search.budget.used.work);
        }
        Ok(goal)
    }

    /// Tries only these rules. The outcome is then not that of the goal, and is not stored.
    pub fn confine(&mut self, rules: &'static [&'static Rule]) {
        (self.rules, self.began, self.confined) = (rules, None, rules.first().map(|it| it.id));
        self.ready.clear();
    }

    /// An assumption is about a variable among the inputs, so closed inputs can use none.
    fn ignores_context(&self) -> bool {
        self.context.depth() == 0 || self.inputs.iter().all(|input| input.loose() == 0)
    }

    /// Starts a goal whose failures may be due to a variable. Any rule might then have matched.
    fn watch_variables(&mut self, search: &mut Search) -> Result<(), LimitError> {
        self.rules = search.order.rules(self.judgment);
        self.extras.get_or_insert_default().was_in_doubt = search.doubt.is_some();
        if search.theory.is_assumed(self.judgment) {
            let variables = self.inputs.iter().filter(|input| input.operation().is_none());
            search.doubt = search.doubt.take().or_else(|| outer_variable(variables, self.opened));
        }
        self.take_assumptions(search)
    }

    fn take_assumptions(&mut self, search: &mut Search) -> Result<(), LimitError> {
        let variables = self.inputs.iter().filter_map(|it| Some((it.index()?, it.member())));
        let Some(variable) = variables.min() else { return Ok(()) };
        let judgment = search.theory.spec.judgment(self.judgment);
        for mut args in self.context.facts(self.judgment, variable) {
            for arg in &mut args {
                *arg = search.equations.canonical(arg, &mut search.budget)?;
            }
            let mut pairs = judgment.inputs(&args).zip(&self.inputs);
            let is_same = pairs.all(|(a, b)| match difference(search.laws, a, b, self.opened) {
                Difference::Open(variable) => {
                    search.doubt.get_or_insert(variable);
                    false
                }
                other => matches!(other, Difference::None),
            });
            drop(pairs);
            if is_same {
                self.ready.insert(
                    0,
                    unchecked(search.theory, Inference::assumption(self.judgment, args)),
                );
            }
        }
        Ok(())
    }

    /// Whether this goal will do just what its ancestor has done so far, and so never end.
    pub fn repeats(&self, ancestor: &Goal) -> bool {
        ancestor.answers == 0
            && self.answers == 0
            && self.judgment == ancestor.judgment
            && self.confined == ancestor.confined
            && self.inputs == ancestor.inputs
            && (self.ignores_context() || self.context.is(&ancestor.context))
    }

    pub fn current_rule(&self) -> Option<&'static Rule> {
        Some(match self.choices.last()? {
            Choice::Premise(partial, _) | Choice::Matches(partial, _) => partial.bindings.rule,
            Choice::Entering(entering) => entering.rule,
            Choice::Solver(solver) => solver.rule,
        })
    }

    pub fn describe(&self, theory: &'static Theory) -> String {
        self.context.scoped(theory).question(self.judgment, &self.inputs)
    }

    /// Runs until the goal has an answer, has no more, or needs a premise's goal to run.
    pub fn advance(
        &mut self,
        search: &mut Search,
        mut reply: Option<Reply>,
    ) -> Result<Move, LimitError> {
        let mut partial =
            match reply.take_if(|_| matches!(self.choices.last(), Some(Choice::Premise(..)))) {
                Some(reply) => self.receive(search, reply)?,
                None => None,
            };
        loop {
            if let Some(partial) = partial.take()
                && let Some(next) = self.proceed(search, partial)?
            {
                return Ok(next);
            }
            match self.choices.last_mut() {
                Some(Choice::Premise(_, goal)) => match goal.take() {
                    Some(goal) => {
                        self.has_backtracked = true;
                        // Making the goal paid for going back to it once.
                        search.budget.spend(u64::from(goal.answers > 1))?;
                        return Ok(Move::Ask(goal));
                    }
                    None => drop(self.choices.pop()),
                },
                Some(Choice::Matches(start, matcher)) => {
                    match matcher.next_flat(&mut search.equations, &mut search.budget)? {
                        Some((bindings, mut rests)) => {
                            start.rests.iter().for_each(|earlier| rests.extend(earlier));
                            let (proofs, next) = (start.proofs.clone(), start.next);
                            let rests = (!rests.is_empty()).then(|| Box::new(rests));
                            partial = Some(Partial { bindings, rests, proofs, next });
                        }
                        None => drop(self.choices.pop()),
                    }
                }
                Some(Choice::Entering(entering)) => match entering.advance(search, reply.take())? {
                    Move::Answer(proof) if !self.is_new(search, &proof) => {}
                    Move::Exhausted => drop(self.choices.pop()),
                    next => return Ok(next),
                },
                Some(Choice::Solver(solver)) => match solver.advance(search, reply.take())? {
                    Step::Ask(goal) => return Ok(Move::Ask(goal)),
                    Step::Done(way) => {
                        let proof = self.conclude_way(search, way)?;
                        if self.is_new(search, &proof) {
                            return Ok(Move::Answer(proof));
                        }
                    }
                    Step::Exhausted => {
                        if !solver.attempts.is_empty() {
                            self.extras
                                .get_or_insert_default()
                                .attempts
                                .append(&mut solver.attempts);
                        }
                        self.choices.pop();
                    }
                },
                None => {
                    if let Some(proof) = self.ready.pop() {
                        return Ok(Move::Answer(proof));
                    }
                    self.skip_hopeless_rules(search);
                    let Some(rule) = self.rules.split_off_first() else {
                        return Ok(Move::Exhausted);
                    };
                    partial = self.begin(search, rule);
                }
            }
        }
    }

    fn skip_hopeless_rules(&mut self, search: &Search) {
        let judgment = search.theory.spec.judgment(self.judgment);
        while let ([rule, rest @ ..], true) = (self.rules, self.opened.is_closed()) {
            let mut pairs = judgment.inputs(rule.conclusion.args).zip(&self.inputs);
            let hopeful = match search.is_modulo() {
                true => pairs.all(|(pat, input)| search.laws.may_match(pat, input)),
                false => pairs.all(|(pat, input)| may_match(pat, input)),
            };
            if hopeful
                && (self.settled.is_empty() || self.answers == 0 || !self.refutes(search, rule))
            {
                return;
            }
            self.rules = rest;
        }
    }

    /// Matches the conclusion of a rule against the inputs.
    fn begin(&mut self, search: &Search, rule: &'static Rule) -> Option<Partial> {
        if !(rule.is_plain && self.opened.is_closed()) {
            let setting =
                Setting { context: self.context.clone(), opened: self.opened, proves: true };
            self.choices.push(Choice::Solver(Box::new(Solver::new(
                search,
                rule,
                &self.inputs,
                setting,
            ))));
            return None;
        }
        let bindings = Bindings::new(search.theory.spec, rule);
        let mut partial = Partial { bindings, rests: None, proofs: SmallVec::new(), next: 0 };
        let pats = search.theory.spec.judgment(self.judgment).inputs(rule.conclusion.args);
        let mut pairs = pats.zip(&self.inputs);
        if !search.is_modulo() {
            return pairs
                .all(|(pat, input)| partial.bindings.matches(pat, input, 0))
                .then_some(partial);
        }
        let problems = pairs.map(|(pat, input)| (pat, input.clone(), 0)).collect();
        self.begin_modulo(search, partial, problems);
        None
    }

    #[inline(never)]
    fn begin_modulo(
        &mut self,
        search: &Search,
        start: Partial,
        problems: Vec<(&'static Pat, Node, u32)>,
    ) {
        let (rule, chains) = (start.bindings.rule, &search.order.chains);
        let matcher = |problems| Matcher::new(start.bindings.clone(), problems);
        let matches = |matcher| Choice::Matches(start.clone(), Box::new(matcher));
        // An explanation needs some of the tries that are known to fail, so those come first.
        let explains = search.failures.is_some();
        if let Some(parts) = self.inputs.first().and_then(|it| chains.parts(search.laws, rule, it))
        {
            let entering = Entering::new(rule, &self.inputs[0], &self.context, parts);
            let first = explains.then(|| entering.first_try(start.bindings.clone()));
            self.choices.push(Choice::Entering(Box::new(entering)));
            self.choices.extend(first.map(matches));
        } else if !(explains && Entering::is_vacuous(search, rule, &self.inputs)) {
            let demands = chains.demands(rule);
            let first = (explains && !demands.is_empty()).then(|| matcher(problems.clone()));
            self.choices.push(matches(matcher(problems).demanding(demands)));
            self.choices.extend(first.map(|it| matches(it.at_most(Attempt::MOST_HOPELESS))));
        }
    }

    /// Takes what the goal of the last premise found, and matches its outputs.
    fn receive(
        &mut self,
        search: &mut Search,
        reply: Reply,
    ) -> Result<Option<Partial>, LimitError> {
        let Some(Choice::Premise(mut partial, _)) = self.choices.pop() else {
            unreachable!("only a premise asks for a reply")
        };
        let (proof, rest) = match reply {
            Reply::Proof(proof, rest) => (proof, rest),
            Reply::None(failure) => {
                if let Some(failure) = failure {
                    self.note(search, &partial, || Obstacle::Underivable(failure));
                }
                return Ok(None);
            }
        };
        let Premise::Holds(hypothesis) = &partial.bindings.rule.premises[partial.next] else {
            unreachable!("only a judgment has a goal")
        };
        if rest.is_some() {
            self.choices.push(Choice::Premise(partial.clone(), rest));
        } else if !(self.has_backtracked || self.rules.is_empty()) && is_bare(search, hypothesis) {
            self.settled.push(proof.clone());
        }
        Ok(self.accept(search, &mut partial, hypothesis, proof).then_some(partial))
    }

    /// Matches the outputs of a premise's derivation, and says whether the rule goes on from there.
    #[inline(always)]
    fn accept(
        &mut self,
        search: &mut Search,
        partial: &mut Partial,
        hypothesis: &Hypothesis,
        proof: Proof,
    ) -> bool {
        let judgment = search.theory.spec.judgment(hypothesis.claim.judgment);
        let mut pairs = judgment.outputs(hypothesis.claim.args).zip(judgment.outputs(proof.args()));
        // Noted first: if the outputs do match, whatever fails later replaces it.
        self.note(search, partial, || Obstacle::Finds(proof.args().into()));
        let depth = hypothesis.depth();
        let problems: Option<Vec<(&Pat, _, _)>> = (search.is_modulo())
            .then(|| pairs.clone().map(|(pat, found)| (pat, found.clone(), depth)).collect());
        let matched = problems.is_none()
            && pairs.all(|(pat, found)| partial.bindings.matches(pat, found, depth));
        drop(pairs);
        partial.proofs.push(proof);
        partial.next += 1;
        if let Some(problems) = problems {
            let matcher = Box::new(Matcher::new(partial.bindings.clone(), problems));
            self.choices.push(Choice::Matches(partial.clone(), matcher));
        }
        matched
    }

    /// Goes on through the premises. Gives nothing if the rule fails here.
    fn proceed(
        &mut self,
        search: &mut Search,
        mut partial: Partial,
    ) -> Result<Option<Move>, LimitError> {
        while let Some(premise) = partial.bindings.rule.premises.get(partial.next) {
            if partial
                .rests
                .as_ref()
                .is_some_and(|rests| search.failures.is_some() || rests.are_needed_by(premise))
            {
                partial.bind_rests(search)?;
            }
            if let Premise::Holds(hypothesis) = premise {
                let judgment = search.theory.spec.judgment(hypothesis.claim.judgment);
                let mut inputs = Args::new();
                for pat in judgment.inputs(hypothesis.claim.args) {
                    inputs.push(partial.bindings.build(pat, hypothesis.depth()));
                }
                check_growth(search, &self.inputs, &inputs)?;
                match self.answer_at_once(search, hypothesis, &inputs)? {
                    AtOnce::Fails => return Ok(None),
                    AtOnce::Holds(proof) => {
                        match self.accept(search, &mut partial, hypothesis, proof) {
                            true => continue,
                            false => return Ok(None),
                        }
                    }
                    AtOnce::NeedsGoal => {}
                }
                let goal = self.premise_goal(search, &partial.bindings, hypothesis, inputs)?;
                if search.is_modulo() && self.comes_back_through_units(search, &goal) {
                    return Ok(None);
                }
                self.choices.push(Choice::Premise(partial, None));
                return Ok(Some(Move::Ask(goal)));
            }
            if !partial.bindings.check(premise) {
                self.note(search, &partial, || Obstacle::Condition);
                return Ok(None);
            }
            partial.next += 1;
        }
        partial.bind_rests(search)?;
        let proof = conclude(search, &self.inputs, &partial.bindings, partial.proofs)?;
        Ok(self.is_new(search, &proof).then_some(Move::Answer(proof)))
    }

    /// A unit makes every term a part of itself, and two units are parts of each other. A premise
    /// that comes back to a goal in those ways proves nothing new.
    fn comes_back_through_units(&self, search: &Search, premise: &Goal) -> bool {
        let is_same =
            |goal: &Goal| goal.judgment == premise.judgment && goal.inputs == premise.inputs;
        let ancestors = search.stack.iter().rev().map(|goal| &**goal);
        let mut on_units =
            std::iter::once(self).chain(ancestors).take_while(|goal| goal.has_unit(search));
        search.laws.has_units() && (is_same(self) || on_units.any(is_same))
    }

    fn has_unit(&self, search: &Search) -> bool {
        search.is_modulo() && self.inputs.iter().any(|input| search.laws.units().contains(input))
    }

    fn premise_goal(
        &self,
        search: &mut Search,
        bindings: &Bindings,
        hypothesis: &Hypothesis,
        inputs: Args,
    ) -> Result<Box<Goal>, LimitError> {
        let context = match search.keeps_contexts() {
            true if hypothesis.context.is_empty() => self.context.clone(),
            true => self
                .context
                .extend(search.theory.spec, bindings, hypothesis, &mut ())
                .expect("it is plain"),
            false => Context::default(),
        };
        Goal::new(search, hypothesis.claim.judgment, inputs, context, Opened::default())
    }

    #[inline(never)]
    fn conclude_way(&mut self, search: &mut Search, mut way: Way) -> Result<Proof, LimitError> {
        if matches!(self.choices.last(), Some(Choice::Solver(solver)) if solver.is_exhausted()) {
            self.choices.pop();
        }
        let (mut inputs, mut outputs) =
            (self.inputs.iter().cloned(), std::mem::take(&mut way.outputs).into_iter());
        let positions = search.theory.spec.judgment(self.judgment).positions.iter();
        let args = positions
            .filter_map(|it| if it.input { inputs.next() } else { outputs.next() })
            .collect();
        let (bindings, proofs) = way.into_parts();
        let lengths = bindings.lengths(&mut search.budget).map_err(|why| match *why {
            Stuck::Limit(limit) => limit,
            _ => unreachable!("its premises have been proved"),
        })?;
        prove(
            search,
            &self.inputs,
            Inference { lengths, ..Inference::by_rule(&bindings, proofs, args) },
        )
    }

    /// Whether the answer is more than an earlier one found in another arrangement of the inputs.
    fn is_new(&mut self, search: &Search, proof: &Proof) -> bool {
        if !search.is_modulo() {
            return true;
        }
        let laws = search.laws;
        let last = proof.rule().filter(|_| !self.inputs.iter().any(|input| laws.rearranges(input)));
        // Such a rule matches in one way, and its premise gives nothing twice.
        if last.is_some_and(|rule| matches!(rule.role, Role::Plain { .. })) {
            return true;
        }
        let key = ([last, proof.fired()].map(|rule| Some(rule?.id)), proof.args().into());
        self.extras.get_or_insert_default().given.insert(key)
            || !self.inputs.iter().any(|input| laws.rearranges_within(input))
    }

    /// Records why the current rule stopped, unless it once got further.
    fn note(&mut self, search: &Search, partial: &Partial, obstacle: impl FnOnce() -> Obstacle) {
        if search.failures.is_none() {
            return;
        }
        let attempts = &mut self.extras.get_or_insert_default().attempts;
        if let Some(last) = attempts.last()
            && last.bindings.rule.id == partial.bindings.rule.id
        {
            if last.premise >= partial.next {
                return;
            }
            attempts.pop();
        }
        let (bindings, premise) = (partial.bindings.clone(), partial.next);
        attempts.push(Attempt { bindings, premise, obstacle: obstacle() });
    }

    /// Hands over an answer, or the news that there are no more.
    pub fn reply(mut self: Box<Self>, search: &mut Search, proof: Option<Proof>) -> Reply {
        if let Some(proof) = &proof {
            self.answers += 1;
            // A claim with no outputs that holds will hold after any substitution, whatever was in doubt.
            if !self.opened.is_closed() && proof.args().len() == self.inputs.len() {
                search.doubt.take_if(|_| self.extras.as_ref().is_some_and(|it| !it.was_in_doubt));
                return Reply::Proof(proof.clone(), None);
            }
            // Without equations a goal with several answers is rarely asked twice.
            if self.answers > 1 && !search.is_modulo() {
                self.began = None;
            }
            self.outcome.proofs.extend(self.began.map(|_| proof.clone()));
            self.skip_hopeless_rules(search);
            if !(self.ready.is_empty() && self.rules.is_empty() && self.choices.is_empty()) {
                return Reply::Proof(proof.clone(), Some(self));
            }
        }
        let failure = self.finish(search);
        proof.map_or(Reply::None(failure), |proof| Reply::Proof(proof, None))
    }

    fn finish(&mut self, search: &mut Search) -> Option<usize> {
        if let (0, None, Some(failures)) =
            (self.answers, self.outcome.failure, &mut search.failures)
        {
            self.outcome.failure = Some(failures.len());
            failures.push(Failure {
                judgment: self.judgment,
                inputs: self.inputs.clone(),
                context: self.context.clone(),
                attempts: self.extras.take().map(|extras| extras.attempts).unwrap_or_default(),
                remark: None,
            });
        }
        let failure = self.outcome.failure;
        let costly =
            self.began.is_some_and(|began| search.budget.used.work - began >= Table::WORTHWHILE);
        let one_step = self.answers > 0 && search.theory.spec.is_step(self.judgment);
        if costly && (search.is_modulo() || !one_step) {
            let (inputs, outcome) =
                (std::mem::take(&mut self.inputs), std::mem::take(&mut self.outcome));
            search.table.insert(search.theory.spec, self.judgment, inputs, outcome);
        }
        failure
    }
}

impl Drop for Goal {
    fn drop(&mut self) {
        if !self.choices.is_empty() {
            let choices = std::mem::take(&mut self.choices);
            deep(|| drop(choices));
        }
    }
}
