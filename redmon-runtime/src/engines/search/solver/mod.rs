//! Trying one rule whose patterns can match in several ways, or whose premises repeat.
//!
//! A [`Way`] is the values so far, and a stack of what is left to do. Where there is a choice, the way
//! takes the first, and a copy that takes the others waits among the branches. So answers come in
//! order, and a premise that needs a goal can suspend it all.

mod contexts;
mod matching;
mod premises;
mod values;

use super::Search;
use super::context::Context;
use super::doubt::{Opened, outer_variable};
use super::explain::{Attempt, Obstacle};
use super::goal::{Goal, Reply};
use crate::base::{LimitError, deep};
use crate::checker::Proof;
use crate::equations::Matcher;
use crate::terms::spec::{ContextId, Frame, Hypothesis, JudgmentId, KeyTest, Pat, Premise, Rule};
use crate::terms::{Args, Bindings, Built, Host, Node, Rounds, Stuck};
use contexts::Split;
use smallvec::SmallVec;
use values::Values;

pub(super) use values::Stack;

/// Where a rule is tried.
#[derive(Clone, Default)]
pub(super) struct Setting {
    pub context: Context,
    pub opened: Opened,
    /// Whether a derivation is wanted, and not only that there is one.
    pub proves: bool,
}

pub(super) struct Solver {
    pub rule: &'static Rule,
    setting: Setting,
    branches: SmallVec<[Branch; 1]>,
    /// Those of the ways that got farthest, if an explanation is wanted.
    pub attempts: Vec<Attempt>,
}

#[derive(Clone)]
pub(super) struct Way {
    values: Values,
    /// Last first.
    todo: Vec<Task>,
    /// Each with the position of its premise.
    proofs: Stack<(usize, Proof)>,
    /// The position of the current premise.
    at: usize,
    /// A variable that the current match would need to be something else. The rest of that match is
    /// still tried, since it may fail for a sure reason.
    doubt: Option<Node>,
    pub outputs: Args,
}

/// A `u32` is the number of the rule's binders that a term stands under.
#[derive(Clone)]
enum Task {
    Match(&'static Pat, Node, u32),
    /// The end of a match.
    Settle,
    /// Ends a repetition, or takes one more element of what is left. With `true`, takes one.
    Repeat(&'static Pat, Box<Rounds>, Node, u32, bool),
    /// The end of one round of a pattern.
    Gather(&'static Pat, Box<Rounds>, Node, u32),
    /// An entry whose key was unknown, and the key that it has last tried.
    Entry(&'static Pat, Node, u32, Option<Node>),
    Split(Box<Split>),
    /// The premise at a position.
    Premise(usize),
    /// A part of the current premise.
    Prove(&'static Premise),
    /// The end of one round of a premise.
    Round(&'static Premise, Box<Rounds>),
    /// `L in H`, and the key that it has last tried.
    Key(&'static KeyTest, Node),
    /// All premises of a frame, once.
    Test,
    Conclude,
}

enum Branch {
    Way(Way),
    /// A premise, and its goal while that has more to give and is not on the stack.
    Asked(Way, &'static Hypothesis, Option<Box<Goal>>),
    Modulo(Way, Box<Matcher>),
    Frame(Way, Box<Split>, &'static Frame, Box<Solver>),
}

pub(super) enum Step {
    Ask(Box<Goal>),
    Done(Way),
    Exhausted,
}

/// What came of a task.
enum Then {
    Go,
    Fail,
    Ask(&'static Hypothesis, Box<Goal>),
}

impl From<bool> for Then {
    fn from(holds: bool) -> Then {
        if holds { Then::Go } else { Then::Fail }
    }
}

impl Way {
    fn new(values: Values, todo: Vec<Task>) -> Way {
        Way { values, todo, proofs: Stack::default(), at: 0, doubt: None, outputs: Args::new() }
    }

    fn then(&self, task: Task) -> Way {
        let mut way = self.clone();
        way.todo.push(task);
        way
    }

    /// The values, and the derivations in the order of the premises.
    pub fn into_parts(self) -> (Bindings, SmallVec<[Proof; 2]>) {
        let mut proofs: Vec<_> = self.proofs.iter().collect();
        proofs.reverse();
        proofs.sort_by_key(|(at, _)| *at);
        (self.values.bindings, proofs.into_iter().map(|(_, proof)| proof.clone()).collect())
    }
}

impl Solver {
    fn starting(way: Way, setting: Setting) -> Solver {
        let rule = way.values.bindings.rule;
        Solver { rule, setting, branches: [Branch::Way(way)].into(), attempts: Vec::new() }
    }

    /// Tries a rule or a clause on these inputs.
    pub fn new(search: &Search, rule: &'static Rule, inputs: &[Node], setting: Setting) -> Solver {
        let (spec, mut todo) = (search.theory.spec, Vec::with_capacity(8 + rule.premises.len()));
        // The derivations of a guard are only found for a way that gets through the other premises.
        let is_guard = |at: &usize| has_passed(search, &rule.premises[*at]);
        let is_proved = |at: &usize| setting.proves && rule.premises[*at].hypothesis().is_some();
        let premises = (0..rule.premises.len()).rev();
        todo.push(Task::Conclude);
        todo.extend(premises.clone().filter(is_guard).filter(is_proved).map(Task::Premise));
        todo.extend(premises.filter(|at| !is_guard(at)).map(Task::Premise));
        todo.push(Task::Settle);
        let pats = spec.judgment(rule.conclusion.judgment).inputs(rule.conclusion.args);
        todo.extend(
            pats.rev().zip(inputs.iter().rev()).map(|(pat, it)| Task::Match(pat, it.clone(), 0)),
        );
        Solver::starting(Way::new(Values::new(Bindings::new(spec, rule)), todo), setting)
    }

    /// Decides one side condition.
    pub fn of_condition(bindings: Bindings, premise: &'static Premise) -> Solver {
        Solver::starting(
            Way::new(Values::new(bindings), vec![Task::Prove(premise)]),
            Setting::default(),
        )
    }

    /// Finds the ways in which a term matches a pattern, under so many of the rule's binders.
    pub fn of_match(bindings: Bindings, (pat, term, depth): (&'static Pat, Node, u32)) -> Solver {
        let todo = vec![Task::Settle, Task::Match(pat, term, depth)];
        Solver::starting(Way::new(Values::new(bindings), todo), Setting::default())
    }

    /// Has it note the failures that may be due to a variable.
    pub fn watching(mut self, opened: Opened) -> Solver {
        self.setting.opened = opened;
        self
    }

    /// The values of the next way through.
    pub fn next_match(&mut self, search: &mut Search) -> Result<Option<Bindings>, LimitError> {
        while let Some(mut way) = self.next(search)? {
            match way.values.finish(|_| true, &mut search.budget).map_err(|why| *why) {
                Ok(()) => return Ok(Some(way.values.bindings)),
                Err(Stuck::Limit(limit)) => return Err(limit),
                Err(_) => {}
            }
        }
        Ok(None)
    }

    /// Looks for frames that lead to the variable of the innermost binder.
    pub fn of_context(search: &Search, bindings: Bindings, id: ContextId, term: &Node) -> Solver {
        let split = Task::Split(Box::new(Split::new(search, None, id, term.clone())));
        Solver::starting(Way::new(Values::new(bindings), vec![split]), Setting::default())
    }

    pub fn is_exhausted(&self) -> bool {
        self.branches.is_empty()
    }

    /// The next way through, with the goals that it needs run above those on the stack.
    pub fn next(&mut self, search: &mut Search) -> Result<Option<Way>, LimitError> {
        let mut reply = None;
        loop {
            match self.advance(search, reply.take())? {
                Step::Ask(goal) => reply = Some(search.run_within(goal)?),
                Step::Done(way) => return Ok(Some(way)),
                Step::Exhausted => return Ok(None),
            }
        }
    }

    /// Runs until a way is through, none is left, or a premise's goal has to run.
    pub fn advance(
        &mut self,
        search: &mut Search,
        reply: Option<Reply>,
    ) -> Result<Step, LimitError> {
        reply.into_iter().for_each(|reply| self.receive(search, reply));
        while let Some(branch) = self.branches.pop() {
            let mut way = match branch {
                Branch::Way(way) => way,
                Branch::Asked(way, part, goal) => {
                    let Some(goal) = goal else { continue };
                    search.budget.spend(1)?;
                    self.branches.push(Branch::Asked(way, part, None));
                    return Ok(Step::Ask(goal));
                }
                other => {
                    self.reopen(search, other)?;
                    continue;
                }
            };
            loop {
                let Some(task) = way.todo.pop() else { return Ok(Step::Done(way)) };
                match self.perform(search, &mut way, task).map_err(|why| *why) {
                    Ok(Then::Go) => {}
                    Ok(Then::Fail) => break,
                    Ok(Then::Ask(part, goal)) => {
                        self.branches.push(Branch::Asked(way, part, None));
                        return Ok(Step::Ask(goal));
                    }
                    Err(Stuck::Limit(limit)) => return Err(limit),
                    Err(why) => break self.note(search, &way, || Obstacle::Stuck(Box::new(why))),
                }
            }
        }
        Ok(Step::Exhausted)
    }

    /// Adds the next way of a branch that has several.
    #[inline(never)]
    fn reopen(&mut self, search: &mut Search, branch: Branch) -> Result<(), LimitError> {
        match branch {
            Branch::Modulo(start, mut matcher) => {
                if let Some(bindings) = matcher.next(&mut search.equations, &mut search.budget)? {
                    let (mut way, left) = (start.clone(), matcher.left.iter().flatten().rev());
                    way.values.bindings = bindings;
                    way.todo.extend(
                        left.map(|(pat, node, depth)| Task::Match(pat, node.clone(), *depth)),
                    );
                    self.branches.extend([Branch::Modulo(start, matcher), Branch::Way(way)]);
                }
            }
            Branch::Frame(mut way, split, frame, mut solver) => {
                if let Some(matched) = deep(|| solver.next(search))? {
                    let inner = Task::Split(Box::new(split.within(frame, matched.values)));
                    if !solver.is_exhausted() {
                        self.branches.push(Branch::Frame(way.clone(), split, frame, solver));
                    }
                    way.todo.push(inner);
                    self.branches.push(Branch::Way(way));
                }
            }
            Branch::Way(_) | Branch::Asked(..) => unreachable!("these go on as they are"),
        }
        Ok(())
    }

    fn perform(&mut self, search: &mut Search, way: &mut Way, task: Task) -> Built<Then> {
        if let Task::Conclude = task {
            return self.conclude(search, way);
        }
        self.perform_part(search, way, task)
    }

    /// Kept apart, so that its locals are not on the stack while a function calls itself.
    #[inline(never)]
    fn perform_part(&mut self, search: &mut Search, way: &mut Way, task: Task) -> Built<Then> {
        Ok(match task {
            Task::Match(pat, node, depth) => self.matches(search, way, pat, node, depth)?.into(),
            Task::Settle => {
                way.doubt.take().map(|doubt| search.doubt.get_or_insert(doubt)).is_none().into()
            }
            Task::Repeat(pat, rounds, left, depth, goes_on) => {
                self.repeat(search, way, (pat, rounds, left, depth), goes_on)?.into()
            }
            Task::Gather(pat, rounds, left, depth) => {
                self.gather(search, way, (pat, rounds, left, depth))?.into()
            }
            Task::Entry(pat, map, depth, tried) => {
                self.entry(search, way, (pat, map, depth), tried)?.into()
            }
            Task::Split(split) => self.split(search, way, *split)?.into(),
            Task::Premise(at) => {
                way.at = at;
                self.prove(search, way, &self.rule.premises[at])?
            }
            Task::Prove(premise) => self.prove(search, way, premise)?,
            Task::Round(premise, mut rounds) => {
                Solver::leave(search, way, &mut rounds)?;
                Solver::next_round(search, way, premise, rounds)?
            }
            Task::Key(test, tried) => self.key_after(search, way, test, Some(&tried))?.into(),
            Task::Test => {
                let tests = self.rule.premises.iter().rev().filter(|it| !has_passed(search, it));
                self.passes(search, &way.values, tests.collect())?.into()
            }
            Task::Conclude => unreachable!("it is done at once"),
        })
    }

    fn conclude(&mut self, search: &mut Search, way: &mut Way) -> Built<Then> {
        let conclusion = &self.rule.conclusion;
        let outputs = search.theory.spec.judgment(conclusion.judgment).outputs(conclusion.args);
        let is_needed =
            |meta| self.setting.proves || outputs.clone().any(|it| it.mentions(meta) > 0);
        way.at = self.rule.premises.len();
        way.values.finish(is_needed, &mut search.budget)?;
        for pat in outputs {
            way.outputs.push(self.build(search, &way.values.bindings, pat, 0)?);
        }
        Ok(Then::Go)
    }

    /// The canonical term of a pattern.
    fn build(&self, search: &mut Search, bindings: &Bindings, pat: &Pat, depth: u32) -> Built {
        let term = bindings.evaluate(pat, depth, &mut Caller(search, self.setting.opened))?;
        Ok(search.equations.canonical(&term, &mut search.budget)?)
    }

    /// Records why a way stopped, unless another got farther.
    fn note(&mut self, search: &mut Search, way: &Way, obstacle: impl FnOnce() -> Obstacle) {
        const MOST: usize = 200;
        let farthest = self.attempts.last().map_or(0, |attempt| attempt.premise);
        if search.failures.is_none() || way.at < farthest {
            return;
        }
        // A match that went through is no obstacle, and its way has come farther now.
        self.attempts
            .retain(|it| it.premise == way.at && !matches!(it.obstacle, Obstacle::Finds(_)));
        let mut values = way.values.clone();
        let is_shown = |meta| self.rule.premises.get(way.at).is_none_or(|it| it.needs(meta));
        if values.finish(is_shown, &mut search.budget).is_ok() {
            self.attempts.drain(..self.attempts.len() / MOST);
            self.attempts.push(Attempt {
                bindings: values.bindings,
                premise: way.at,
                obstacle: obstacle(),
            });
        }
    }
}

/// Whether a premise is a guard, which is asked as its sequence is matched. An explanation asks it later.
fn has_passed(search: &Search, premise: &Premise) -> bool {
    matches!(premise, Premise::Each(repeat, _) if !repeat.guards.is_empty())
        && search.failures.is_none()
}

/// A search as what builds patterns.
struct Caller<'a>(&'a mut Search, Opened);

impl Host for Caller<'_> {
    fn spend(&mut self, work: u64) -> Result<(), LimitError> {
        self.0.budget.spend(work)
    }

    fn call(&mut self, function: JudgmentId, args: Args, depth: u32) -> Built {
        let Caller(search, opened) = self;
        let (result, open) = search.call(function, &args)?;
        if open.is_some() {
            search.doubt =
                search.doubt.take().or_else(|| outer_variable(&args, opened.under(depth)));
        }
        result.ok_or_else(|| Box::new(Stuck::Call { function, args, depth, open }))
    }
}
