//! Search for the judgments that guess: depth first as the rest, but by unification.
//!
//! What is left to do is a stack of [`Job`]s. One that needs to know more waits for the holes that
//! keep it from going on. None of this is trusted: each derivation goes through the checker.

mod answer;
mod choices;
mod conditions;
mod explain;
mod goals;
mod parts;
mod waiting;

use super::Search;
use super::context::Context;
use super::doubt::{Opened, outer_variable};
use super::solver::Stack;
use crate::base::LimitError;
use crate::checker::Proof;
use crate::terms::spec::{Hypothesis, JudgmentId, Kind, MetaId, Pat, Premise, Rule};
use crate::terms::{Args, Bindings, Node, Stuck};
use crate::unify::{Clash, Instance, Scope, Task, Unifier};
use choices::Choice;
use explain::Record;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use std::sync::Arc;
use waiting::Waiting;

pub(super) struct Inference {
    unifier: Unifier,
    /// The first is the question, and a premise comes after the goal that asks it.
    goals: Vec<Goal>,
    todo: Stack<Job>,
    waiting: Waiting,
    choices: Vec<Choice>,
    opened: Opened,
    /// The rules that the question is confined to.
    only: Option<&'static [&'static Rule]>,
    has_begun: bool,
    /// How many jobs have led here.
    progress: u64,
    /// Only kept when an explanation is wanted.
    record: Option<Box<Record>>,
    /// Modulo equations, the answers so far: by the rule that fired, and the conclusion.
    given: FxHashSet<(Option<u32>, Args)>,
}

type GoalId = usize;

/// A claim about drafts.
struct Goal {
    judgment: JudgmentId,
    args: Args,
    scope: Scope,
    context: Context,
    /// Whether something that the context assumes may have a hole.
    has_open_facts: bool,
    /// The goal that asks it, the position of its premise, and the rounds of that.
    place: Option<(GoalId, usize, SmallVec<[u32; 2]>)>,
    level: u64,
    /// The arguments as they were when it was taken up, with canonical inputs where those are known.
    asked: Args,
    way: Way,
}

/// How a goal is being proved.
enum Way {
    Unknown,
    Assumption,
    Rule(Arc<Instance>),
    /// By the search that does not guess.
    Found(Proof),
}

#[derive(Clone)]
struct Job {
    goal: GoalId,
    /// The position of the premise that it is for. Past those, it is for the conclusion.
    at: usize,
    work: Work,
}

#[derive(Clone)]
enum Work {
    Prove,
    Premise(Arc<Instance>, &'static Premise),
    /// A premise that derivations prove, or the claim of a negation.
    Claim(Arc<Instance>, &'static Hypothesis),
    Part(Arc<Task>),
    /// A pair that was postponed.
    Unify([Node; 2], Site),
}

/// The kind of some drafts, and how many of their rule's binders they stand under.
type Site = (Kind, u32);

/// Why a job has come to nothing.
enum Halt {
    NoRule,
    /// Within these two drafts.
    Clash(Clash, Option<[Node; 2]>, Site),
    /// This key is not in this map.
    Lacks([Node; 2]),
    /// A side condition is false.
    Condition,
    /// The search that does not guess finds nothing for these inputs.
    Underivable(Args),
    Stuck(Box<Stuck>),
    /// The last choice has no more to give, or the last answer is not the last.
    Spent,
    Limit(LimitError),
}

type Done<T = ()> = Result<T, Box<Halt>>;

impl From<LimitError> for Box<Halt> {
    fn from(limit: LimitError) -> Self {
        Box::new(Halt::Limit(limit))
    }
}

impl From<Clash> for Box<Halt> {
    fn from(clash: Clash) -> Self {
        Box::new(Halt::Clash(clash, None, (Kind::Part, 0)))
    }
}

impl Job {
    fn with(&self, work: Work) -> Job {
        Job { work, ..*self }
    }
}

impl Inference {
    fn starting(search: &Search, judgment: JudgmentId, scope: Scope, opened: Opened) -> Inference {
        let (args, context, asked, todo, waiting, choices, given) = Default::default();
        let (place, way) = (None, Way::Unknown);
        let goal = Goal {
            judgment,
            args,
            scope,
            context,
            has_open_facts: false,
            place,
            level: 0,
            asked,
            way,
        };
        Inference {
            unifier: search.theory.unifier().modulo(search.laws),
            goals: vec![goal],
            todo,
            waiting,
            choices,
            opened,
            only: None,
            has_begun: false,
            progress: 0,
            record: None,
            given,
        }
    }

    /// For the derivations of a claim with these inputs, and with those outputs that are given.
    pub fn new(
        search: &Search,
        (judgment, inputs): (JudgmentId, &[Node]),
        outputs: &[Option<Node>],
        only: Option<&'static [&'static Rule]>,
        opened: Opened,
    ) -> Box<Inference> {
        let scope = Scope::around(inputs.iter().chain(outputs.iter().flatten()).map(|it| (it, 0)));
        let mut this = Box::new(Inference::starting(search, judgment, scope.clone(), opened));
        let (mut inputs, mut outputs) = (inputs.iter().cloned(), outputs.iter().cloned());
        for position in search.theory.spec.judgment(judgment).positions {
            let given = if position.input { inputs.next() } else { outputs.next().flatten() };
            let arg = given.unwrap_or_else(|| this.unifier.hole(position.kind, &scope));
            this.goals[0].args.push(arg);
        }
        this.only = only;
        this.push(Job { goal: 0, at: 0, work: Work::Prove });
        this
    }

    /// Whether some premises of a rule hold in any way, where `bindings` has what is known. They
    /// come last first. With `is_negated`, a negation stands for its claim.
    pub fn holds(
        search: &mut Search,
        bindings: &Bindings,
        premises: impl IntoIterator<Item = &'static Premise>,
        (opened, is_negated): (Opened, bool),
    ) -> Result<bool, LimitError> {
        let rule = bindings.rule;
        let metas = 0..(rule.metas.len() + rule.locals.len()) as MetaId;
        let value = |meta| Some((bindings.get(meta)?, rule.meta(meta).deps.len() as u32));
        let scope = Scope::around(metas.clone().filter_map(value));
        let mut this = Inference::starting(search, rule.conclusion.judgment, scope.clone(), opened);
        let mut instance = Instance { bindings: bindings.clone(), scope, rounds: Vec::new() };
        this.unifier.open(&mut instance, metas);
        let instance = Arc::new(instance);
        this.goals[0].way = Way::Rule(instance.clone());
        for premise in premises {
            let work = match premise {
                Premise::Not(part) if is_negated => Work::Claim(instance.clone(), part),
                _ => Work::Premise(instance.clone(), premise),
            };
            let at = rule.premises.iter().position(|it| std::ptr::eq(it.once(), premise.once()));
            this.push(Job { goal: 0, at: at.unwrap_or_default(), work });
        }
        this.solve(search)
    }

    fn push(&mut self, job: Job) {
        self.todo = self.todo.with(job);
    }

    /// Has some tasks done next, in order. An entry of a map comes last, since another part may tell
    /// its key.
    fn push_tasks(&mut self, job: &Job, mut tasks: Vec<Task>) {
        tasks.sort_by_key(|task| matches!(task.pat, Pat::Entry { is_matched: true, .. }));
        tasks.into_iter().rev().for_each(|task| self.push(job.with(Work::Part(Arc::new(task)))));
    }

    /// Goes on until nothing is left to do, or until there is no choice left.
    fn solve(&mut self, search: &mut Search) -> Result<bool, LimitError> {
        let mut has_failed = std::mem::replace(&mut self.has_begun, true);
        loop {
            let (mark, fuel) = (self.unifier.mark(), search.budget.work_left());
            self.unifier.fuel = fuel;
            let (job, mark, outcome) = if has_failed {
                let Some(resumed) = self.backtrack(search) else { return Ok(false) };
                resumed
            } else {
                let Some((job, is_forced)) = self.next_job(search)? else { return Ok(true) };
                self.progress += 1;
                let outcome = self.perform(search, &job, is_forced);
                (job, mark, outcome)
            };
            search.budget.spend(1 + fuel - self.unifier.fuel)?;
            has_failed = outcome.is_err();
            match outcome.map_err(|halt| *halt) {
                Ok(()) => self.wake(mark),
                Err(Halt::Limit(limit)) => return Err(limit),
                Err(Halt::Clash(Clash::Exhausted, ..)) => {
                    unreachable!("the fuel is the work that is left")
                }
                Err(halt) => {
                    if self.fail(search, job, halt) {
                        return Ok(false);
                    }
                }
            }
        }
    }

    fn next_job(&mut self, search: &mut Search) -> Result<Option<(Job, bool)>, LimitError> {
        match self.todo.pop() {
            Some(job) => Ok(Some((job, false))),
            None => Ok(self.force(search)?.map(|job| (job, true))),
        }
    }

    /// A job that `is_forced` has waited until nothing else was left, and has to choose.
    fn perform(&mut self, search: &mut Search, job: &Job, is_forced: bool) -> Done {
        match &job.work {
            Work::Prove => self.prove(search, job, is_forced),
            Work::Claim(instance, part) => self.ask(search, job, instance, part),
            Work::Premise(instance, premise) => {
                self.premise(search, job, instance, premise, is_forced)
            }
            Work::Part(task) => self.part(search, job, task, is_forced),
            Work::Unify(sides, _) if is_forced => self.choose_start(search, job, sides),
            Work::Unify(sides, site) => self.unify(search, job, sides.each_ref(), *site),
        }
    }

    /// Takes note of a failure, and says whether it is the one to explain.
    fn fail(&mut self, search: &mut Search, job: Job, halt: Halt) -> bool {
        if let Halt::Clash(Clash::Differ(sides, depth), _, (_, under)) = &halt {
            let variables = sides.iter().filter(|side| side.operation().is_none());
            self.doubt(search, job.goal, variables, under + depth);
        }
        let progress = self.progress;
        self.record.as_mut().is_some_and(|record| record.is_awaited(job, halt, progress))
    }

    /// Notes that a failure may be due to a variable of some terms, under so many of a rule's binders.
    fn doubt<'a>(
        &self,
        search: &mut Search,
        goal: GoalId,
        terms: impl IntoIterator<Item = &'a Node>,
        under: u32,
    ) {
        let opened = self.opened_at(goal).under(under);
        search.doubt = search.doubt.take().or_else(|| outer_variable(terms, opened));
    }

    fn opened_at(&self, goal: GoalId) -> Opened {
        self.opened.under(self.goals[goal].scope.depth() - self.goals[0].scope.depth())
    }

    /// A goal, and those that it is a premise of.
    fn ancestors(&self, goal: GoalId) -> impl Iterator<Item = &Goal> {
        let parent = |goal: &&Goal| goal.place.as_ref().map(|(parent, ..)| &self.goals[*parent]);
        std::iter::successors(Some(&self.goals[goal]), parent)
    }
}

impl Goal {
    fn instance(&self) -> Option<&Arc<Instance>> {
        if let Way::Rule(instance) = &self.way { Some(instance) } else { None }
    }
}
