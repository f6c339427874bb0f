//! The jobs that wait for holes.

use super::{Done, Inference, Job, Work};
use crate::base::LimitError;
use crate::engines::search::Search;
use crate::unify::{HoleId, Mark};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

#[derive(Default)]
pub(super) struct Waiting {
    /// All that have waited, oldest first.
    jobs: Vec<Job>,
    /// Those that still do, each with whether it has no way on but to wait.
    live: BTreeSet<(bool, usize)>,
    watchers: FxHashMap<HoleId, Vec<(bool, usize)>>,
    changes: Vec<Change>,
}

enum Change {
    Added(bool),
    Watched(HoleId),
    Taken((bool, usize)),
}

/// What becomes of a job that is still waiting when nothing else is left to do.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Otherwise {
    /// It goes on all the same, and tries each way.
    Chooses,
    Errs,
}

impl Waiting {
    pub fn mark(&self) -> usize {
        self.changes.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for change in self.changes.drain(mark..).rev() {
            match change {
                Change::Added(errs) => {
                    self.jobs.pop();
                    self.live.remove(&(errs, self.jobs.len()));
                }
                Change::Watched(hole) => _ = self.watchers.get_mut(&hole).and_then(Vec::pop),
                Change::Taken(key) => _ = self.live.insert(key),
            }
        }
    }

    fn take(&mut self, key: (bool, usize)) -> Option<Job> {
        self.live.remove(&key).then(|| {
            self.changes.push(Change::Taken(key));
            self.jobs[key.1].clone()
        })
    }
}

impl Inference {
    /// Has a job done again once one of some holes is filled.
    pub(super) fn wait(
        &mut self,
        job: &Job,
        holes: impl IntoIterator<Item = HoleId>,
        otherwise: Otherwise,
    ) -> Done {
        let waiting = &mut self.waiting;
        let key = (otherwise == Otherwise::Errs, waiting.jobs.len());
        waiting.jobs.push(job.clone());
        waiting.live.insert(key);
        waiting.changes.push(Change::Added(key.0));
        for hole in holes {
            self.unifier.spend()?;
            waiting.watchers.entry(hole).or_default().push(key);
            waiting.changes.push(Change::Watched(hole));
        }
        Ok(())
    }

    /// Takes up, oldest first, the jobs that wait for a hole which has been filled since a mark.
    pub(super) fn wake(&mut self, mark: Mark) {
        if self.waiting.live.is_empty() {
            return;
        }
        let watchers = |hole| self.waiting.watchers.get(hole).into_iter().flatten().copied();
        let mut keys: Vec<_> = self.unifier.filled_since(mark).iter().flat_map(watchers).collect();
        keys.sort_unstable_by_key(|(_, age)| *age);
        for key in keys.into_iter().rev() {
            self.waiting.take(key).into_iter().for_each(|job| self.push(job));
        }
    }

    /// The oldest job that can go on by choosing. It is an error if only others are left.
    pub(super) fn force(&mut self, search: &mut Search) -> Result<Option<Job>, LimitError> {
        match self.waiting.live.first().copied() {
            Some((true, _)) => {
                // A part that nothing has taken apart waits too, but the cause is in another job.
                let jobs = self.waiting.live.iter().map(|(_, at)| &self.waiting.jobs[*at]);
                let first = jobs.min_by_key(|job| !matches!(job.work, Work::Premise(..)));
                Err(self.undetermined(search, &first.expect("there is one").clone()))
            }
            first => Ok(first.and_then(|key| self.waiting.take(key))),
        }
    }
}
