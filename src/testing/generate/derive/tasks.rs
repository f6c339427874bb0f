//! The parts of patterns that unification cannot solve: `...`, maps, calls and contexts.
//!
//! Each stands as a hole until the plain parts around it are unified. Then those that what is known
//! decides go first. The tasks of one claim backtrack together, so a lookup finds the entry that fits.

use super::Deriver;
use redmon_runtime::untyped::spec::{JudgmentId, Kind, Pat};
use redmon_runtime::untyped::unify::{Instance, Task};
use redmon_runtime::untyped::{Args, Node, Search, deep};
use std::sync::Arc;

impl Deriver<'_> {
    /// How often a task whose outcome is random is tried.
    pub(super) const TRIES: usize = 3;

    /// The draft of a pattern in the current scope.
    pub(super) fn build(
        &mut self,
        instance: &Arc<Instance>,
        pat: &'static Pat,
        kind: Kind,
    ) -> Option<Node> {
        let mut tasks = Vec::new();
        let draft =
            self.unifier.build(instance, pat, (kind, &self.scope), false, &mut tasks).ok()?;
        self.add_tasks(tasks);
        Some(draft)
    }

    fn add_tasks(&mut self, tasks: Vec<Task>) {
        for task in tasks {
            match task.pat {
                Pat::Expr(expr) => {
                    self.require(&task.instance, expr, Args::from_elem(task.whole, 1))
                }
                _ => self.tasks.push(task),
            }
        }
    }

    /// Does the tasks of the patterns that were last built.
    pub(super) fn settle(&mut self) -> Option<()> {
        let tasks = std::mem::take(&mut self.tasks);
        self.settle_before(tasks, Vec::new()).map(drop)
    }

    /// Does all of `now` and those of `later` that are decided, and gives back the others.
    pub(super) fn settle_before(
        &mut self,
        mut now: Vec<Task>,
        mut later: Vec<Task>,
    ) -> Option<Vec<Task>> {
        let decided =
            |tasks: &[Task]| (0..tasks.len()).find(|at| self.is_decided(&tasks[*at], *at == 0));
        let (task, is_due) = match decided(&now).or((!now.is_empty()).then_some(0)) {
            Some(at) => (now.remove(at), true),
            None if let Some(at) = decided(&later) => (later.remove(at), false),
            None => return Some(later),
        };
        self.choices(&task).into_iter().find_map(|choice| {
            self.unifier.spend().ok()?;
            self.tentatively(|this| {
                this.within(task.scope.clone(), |this| this.perform(&task, choice))?;
                let (mut now, mut later) = (now.clone(), later.clone());
                if is_due { &mut now } else { &mut later }.splice(..0, this.tasks.drain(..));
                deep(|| this.settle_before(now, later))
            })
        })
    }

    /// Whether it needs no blind choice. The tasks of a call's arguments come before it.
    fn is_decided(&self, task: &Task, is_first: bool) -> bool {
        let has_length = |draft| self.unifier.length(draft).is_ok();
        match *task.pat {
            Pat::Each(repeat, _) => {
                has_length(&task.whole) || self.unifier.repeats(&task.instance, repeat).is_ok()
            }
            Pat::Spread(names, _) => {
                has_length(&task.whole) || has_length(task.instance.value(names))
            }
            Pat::Entry { .. } | Pat::Entries { .. } => self.unifier.is_known(&task.whole),
            Pat::Plug(meta, _) => self.unifier.is_known(task.instance.value(meta)),
            _ => is_first && self.unifier.is_known(&task.whole),
        }
    }

    /// The lengths or positions to try, in order, or just as many numbers as there are tries.
    fn choices(&mut self, task: &Task) -> Vec<usize> {
        let (instance, whole) = (&task.instance, self.unifier.length(&task.whole).ok());
        let mut choices: Vec<_> = match *task.pat {
            Pat::Each(repeat, [_, rest]) => {
                match (self.unifier.repeats(instance, repeat).ok(), whole) {
                    (Some(length), _) => vec![length],
                    (None, Some(whole)) => {
                        match (whole.checked_sub(rest.length().0), rest.length().1) {
                            (Some(most), false) => (0..=most).collect(),
                            (length, _) => Vec::from_iter(length),
                        }
                    }
                    (None, None) => return self.lengths(),
                }
            }
            Pat::Spread(names, _) => {
                match whole.or(self.unifier.length(instance.value(names)).ok()) {
                    Some(length) => vec![length],
                    None => return self.lengths(),
                }
            }
            Pat::Entry { keys, .. } if let Some(entries) = self.entries(&task.whole) => {
                self.places_of(keys, &task.parts[0], &entries)
            }
            Pat::Entries { .. } if self.unifier.is_known(&task.whole) => vec![0],
            Pat::Plug(meta, _) if self.unifier.is_known(instance.value(meta)) => vec![0],
            // Tries within tries would multiply.
            Pat::Call(..) if self.is_inquiring => vec![0],
            _ => (0..Self::TRIES).collect(),
        };
        self.random.shuffle(&mut choices);
        choices
    }

    fn perform(&mut self, task: &Task, choice: usize) -> Option<()> {
        match *task.pat {
            Pat::Each(..) | Pat::Spread(..) => {
                let mut tasks = Vec::new();
                self.unifier.lengthen(task, choice, &mut tasks).ok()?;
                self.add_tasks(tasks);
                self.unify_all([])
            }
            Pat::Entry { keys, is_matched, .. } => self.entry(task, keys, is_matched, choice),
            Pat::Entries { keys, is_matched, .. } => self.all_entries(task, keys, is_matched),
            Pat::Call(function, _) => self.call(task, function),
            Pat::Plug(meta, _) => self.plug(task, meta),
            _ => unreachable!("a plain pattern leaves no task"),
        }
    }

    /// Runs a function if its arguments are known, and otherwise derives a result from its clauses.
    fn call(&mut self, task: &Task, function: JudgmentId) -> Option<()> {
        let Task { instance, whole, parts, .. } = task;
        if let Some(args) = self.known_terms(parts.iter()) {
            let evaluate = |search: &mut Search| search.result(function, args);
            let result = self.sampler.searching(function, Args::new(), evaluate).ok()??;
            return self.unify(&result, whole);
        }
        let args: Args = parts.iter().chain([whole]).cloned().collect();
        self.inquire(instance.rule(), function, &args).map(drop)
    }
}
