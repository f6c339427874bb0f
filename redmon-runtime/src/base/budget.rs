//! Counting a run against its limits.

use super::{LimitError, Limits, Progress};

/// The limits of one run, and how much of them it has used.
#[derive(Clone, Debug)]
pub struct Budget {
    pub limits: Limits,
    pub used: Progress,
    next_report: u64,
}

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
    pub fn take_steps(&mut self, most: u64) -> Result<u64, LimitError> {
        let steps =
            (self.limits.fuel - self.used.steps).min(most).min(Budget::STEPS_BETWEEN_REPORTS);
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
        self.limits.check_size(size)
    }

    /// Tells the watcher how far the run has come.
    pub fn report(&self) -> Result<(), LimitError> {
        match &self.limits.watcher {
            Some(watcher) if watcher(self.used).is_break() => Err(LimitError::Interrupted),
            _ => Ok(()),
        }
    }
}
