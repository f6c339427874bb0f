//! The points that search comes back to.

use super::{Done, Halt, Inference, Job};
use crate::checker::Proof;
use crate::engines::search::Search;
use crate::engines::search::goal::{Goal, Reply};
use crate::engines::search::solver::{Solver, Stack};
use crate::terms::spec::Rule;
use crate::terms::{Args, Bindings, Node};
use crate::unify::Mark;

/// One way to go on with a job.
pub(super) enum Pick {
    Rule(&'static Rule),
    Fact(Args),
    Found(Proof),
    Length(usize),
    Key(Node),
    Match(Box<Bindings>),
    /// A hole starts as this variable of its own, or else as the other side of its pair does.
    Start(Option<Node>),
}

/// The ways that are left.
pub(super) enum Picks {
    These(std::vec::IntoIter<Pick>),
    Derivations(Option<Box<Goal>>),
    /// With the last context that was split off, since its inside may match in several ways.
    Matches(Box<Solver>, Option<Node>),
}

pub(super) struct Choice {
    job: Job,
    picks: Picks,
    todo: Stack<Job>,
    mark: Mark,
    goals: usize,
    waiting: usize,
    progress: u64,
}

impl FromIterator<Pick> for Picks {
    fn from_iter<I: IntoIterator<Item = Pick>>(picks: I) -> Picks {
        Picks::These(Vec::from_iter(picks).into_iter())
    }
}

impl Picks {
    fn next(&mut self, search: &mut Search, job: &Job) -> Done<Option<Pick>> {
        Ok(match self {
            Picks::These(picks) => picks.next(),
            Picks::Derivations(goal) => {
                match goal.take().map(|it| search.run_within(it)).transpose()? {
                    Some(Reply::Proof(proof, rest)) => {
                        *goal = rest;
                        Some(Pick::Found(proof))
                    }
                    _ => None,
                }
            }
            Picks::Matches(solver, last) => loop {
                let Some(bindings) = solver.next_match(search)? else { break None };
                let context = job.context().and_then(|meta| bindings.get(meta)).cloned();
                if context.is_none() || context != *last {
                    *last = context;
                    break Some(Pick::Match(Box::new(bindings)));
                }
            },
        })
    }

    fn are_spent(&self) -> bool {
        match self {
            Picks::These(picks) => picks.len() == 0,
            Picks::Derivations(goal) => goal.is_none(),
            Picks::Matches(solver, _) => solver.is_exhausted(),
        }
    }
}

impl Inference {
    /// Goes the first way, and keeps the others. With none, the job fails for the reason given.
    pub(super) fn choose(
        &mut self,
        search: &mut Search,
        job: &Job,
        mut picks: Picks,
        otherwise: impl FnOnce() -> Halt,
    ) -> Done {
        let pick = picks.next(search, job)?.ok_or_else(otherwise)?;
        if !picks.are_spent() {
            self.choices.push(Choice {
                job: job.clone(),
                picks,
                todo: self.todo.clone(),
                mark: self.unifier.mark(),
                goals: self.goals.len(),
                waiting: self.waiting.mark(),
                progress: self.progress,
            });
        }
        match pick {
            Pick::Rule(rule) => self.use_rule(search, job, rule),
            Pick::Fact(args) => self.use_fact(search, job, &args),
            Pick::Found(proof) => self.use_proof(search, job, proof),
            Pick::Length(length) => self.lengthen(search, job, length),
            Pick::Key(key) => self.use_key(search, job, key),
            Pick::Match(bindings) => self.use_match(search, job, &bindings),
            Pick::Start(variable) => self.start_hole(search, job, variable),
        }
    }

    /// Goes the next way of the last choice. Gives its job, the state before it, and how it went.
    pub(super) fn backtrack(&mut self, search: &mut Search) -> Option<(Job, Mark, Done)> {
        let Choice { job, picks, todo, mark, goals, waiting, progress } = self.choices.pop()?;
        self.unifier.undo(mark);
        self.goals.truncate(goals);
        self.waiting.undo(waiting);
        (self.todo, self.progress) = (todo, progress);
        let outcome = self.choose(search, &job, picks, || Halt::Spent);
        Some((job, mark, outcome))
    }
}
