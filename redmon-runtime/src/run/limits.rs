//! How far a run may go.

use crate::LimitError;
use std::{fmt, ops::ControlFlow, sync::Arc};

/// Which step of a term comes first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// Rules are tried in declaration order.
    #[default]
    First,
    /// Congruence rules are tried before the others.
    Innermost,
}

/// How far a run has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The steps taken.
    pub steps: u64,
    /// The work done, in the unit of [`Limits::max_work`].
    pub work: u64,
}

type Watcher = Arc<dyn Fn(Progress) -> ControlFlow<()> + Send + Sync>;

/// The bounds on a run. Passing one gives a [`LimitError`].
#[derive(Clone)]
pub struct Limits {
    pub(crate) fuel: u64,
    pub(crate) max_size: u64,
    pub(crate) max_depth: u64,
    pub(crate) max_work: u64,
    pub(crate) max_nodes: u64,
    watcher: Option<Watcher>,
}

impl Limits {
    /// The default of [`Limits::fuel`].
    pub const DEFAULT_FUEL: u64 = 50_000_000;
    /// The default of [`Limits::max_size`].
    pub const DEFAULT_MAX_SIZE: u64 = 10_000_000;
    /// The default of [`Limits::max_depth`].
    pub const DEFAULT_MAX_DEPTH: u64 = 2_000_000;
    /// The default of [`Limits::max_work`].
    pub const DEFAULT_MAX_WORK: u64 = 20_000_000;
    /// The default of [`Limits::max_nodes`].
    pub const DEFAULT_MAX_NODES: u64 = 10_000;

    /// Sets the most steps that a run takes.
    #[must_use]
    pub fn fuel(self, fuel: u64) -> Self {
        Limits { fuel, ..self }
    }

    /// Sets the most nodes in a term, and the most rule applications in a derivation.
    #[must_use]
    pub fn max_size(self, max_size: u64) -> Self {
        Limits { max_size, ..self }
    }

    /// Sets how deep search nests premises.
    #[must_use]
    pub fn max_depth(self, max_depth: u64) -> Self {
        Limits { max_depth, ..self }
    }

    /// Sets how many goals and rearrangements by equations one run tries in all.
    #[must_use]
    pub fn max_work(self, max_work: u64) -> Self {
        Limits { max_work, ..self }
    }

    /// Sets the most terms in a reduction graph, or in a search for a path.
    #[must_use]
    pub fn max_nodes(self, max_nodes: u64) -> Self {
        Limits { max_nodes, ..self }
    }

    /// Has `watcher` called now and then during a long run. If it breaks, the run stops with
    /// [`LimitError::Interrupted`].
    #[must_use]
    pub fn watch(
        self,
        watcher: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        Limits { watcher: Some(Arc::new(watcher)), ..self }
    }
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            fuel: Limits::DEFAULT_FUEL,
            max_size: Limits::DEFAULT_MAX_SIZE,
            max_depth: Limits::DEFAULT_MAX_DEPTH,
            max_work: Limits::DEFAULT_MAX_WORK,
            max_nodes: Limits::DEFAULT_MAX_NODES,
            watcher: None,
        }
    }
}

impl fmt::Debug for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Limits")
            .field("fuel", &self.fuel)
            .field("max_size", &self.max_size)
            .field("max_depth", &self.max_depth)
            .field("max_work", &self.max_work)
            .field("max_nodes", &self.max_nodes)
            .finish_non_exhaustive()
    }
}

/// The limits of one run, and how much of them it has used.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Budget {
    pub limits: Limits,
    pub used: Progress,
    next_report: u64,
}

#[doc(hidden)]
impl Budget {
    const WORK_BETWEEN_REPORTS: u64 = 1 << 12;
    const STEPS_BETWEEN_REPORTS: u64 = 1 << 14;

    pub fn new(limits: &Limits) -> Budget {
        let next_report = Budget::WORK_BETWEEN_REPORTS;
        Budget { limits: limits.clone(), used: Progress::default(), next_report }
    }

    #[inline]
    pub fn spend(&mut self, work: u64) -> Result<(), LimitError> {
        self.used.work = self.used.work.saturating_add(work);
        if self.used.work > self.limits.max_work {
            return Err(LimitError::Work { limit: self.limits.max_work });
        }
        if self.used.work >= self.next_report {
            self.next_report = self.used.work.saturating_add(Budget::WORK_BETWEEN_REPORTS);
            return self.report();
        }
        Ok(())
    }

    /// A copy that may do only one of `parts` parts of the work that is left.
    pub fn share(&self, parts: u64) -> Budget {
        let mut share = self.clone();
        share.limits.max_work = self.used.work + self.work_left() / parts;
        share
    }

    pub fn work_left(&self) -> u64 {
        self.limits.max_work.saturating_sub(self.used.work)
    }

    /// Counts a step that is about to be taken.
    pub fn step(&mut self) -> Result<(), LimitError> {
        if self.used.steps >= self.limits.fuel {
            return Err(self.out_of_fuel());
        }
        self.used.steps += 1;
        Ok(())
    }

    /// Counts a batch of steps in advance, and says how many. Those not taken are to be given back.
    pub fn take_steps(&mut self) -> Result<u64, LimitError> {
        let steps = (self.limits.fuel - self.used.steps).min(Budget::STEPS_BETWEEN_REPORTS);
        if steps == 0 {
            return Err(self.out_of_fuel());
        }
        if self.used.steps > 0 {
            self.report()?;
        }
        self.used.steps += steps;
        Ok(steps)
    }

    pub fn out_of_fuel(&self) -> LimitError {
        LimitError::Fuel { limit: self.limits.fuel, repeats: false }
    }

    #[inline]
    pub fn check_size(&self, size: u64) -> Result<(), LimitError> {
        match size > self.limits.max_size {
            true => Err(LimitError::Size { limit: self.limits.max_size }),
            false => Ok(()),
        }
    }

    /// Tells the watcher how far the run has come.
    pub fn report(&self) -> Result<(), LimitError> {
        match &self.limits.watcher {
            Some(watcher) if watcher(self.used).is_break() => Err(LimitError::Interrupted),
            _ => Ok(()),
        }
    }
}
