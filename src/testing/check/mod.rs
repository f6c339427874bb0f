//! Properties of a semantics or a translation, each checked in one line.
//!
//! Each function gives a [`Check`]. Set its options, and [`run`](Check::run) it.

mod closure;
mod image;
mod laws;
mod report;
mod run;
mod semantics;
mod tally;

pub use closure::closed_under_substitution;
pub use image::{Image, Images};
pub use laws::{Translates, lawful};
pub use report::{Counterexample, Failure, Report, Sizes, Undecided};
pub use semantics::{Results, determinism, local_confluence, preservation, progress};

use super::Generator;
use super::case::Case;
use crate::Limits;
use run::{Fault, Plan, Trial};
use std::{error::Error, fmt};

/// A property and how to test it, on cases of type `T`.
#[must_use = "nothing is checked until `run` is called"]
pub struct Check<'a, T> {
    plan: Plan<'a>,
    typed: fn(&Case) -> T,
}

/// Checks a property of your own. It fails on `Ok(false)`, on a panic, and on an error other than a
/// [`LimitError`](crate::LimitError).
pub fn property<'a, T: 'a>(
    generator: Generator<T>,
    holds: impl Fn(&T) -> Result<bool, Box<dyn Error>> + 'a,
) -> Check<'a, T> {
    let Generator { source, typed } = generator;
    let test = move |_: &mut Trial<'_>, case: &Case| match holds(&typed(case)) {
        Ok(true) => Ok(()),
        Ok(false) => Err(Fault::Wrong("the property is false".to_owned())),
        Err(error) => Err(Fault::from_error(&*error)),
    };
    let judgment = source.domain.judgment();
    let mut plan = Plan::new("the property", vec![source], test);
    plan.watch(judgment);
    Check { plan, typed }
}

/// What a precondition gives: `bool`, or `Result<bool, Box<dyn Error>>`.
pub trait Verdict {
    /// Whether it holds, or why that could not be told.
    fn into_result(self) -> Result<bool, Box<dyn Error>>;
}

impl Verdict for bool {
    fn into_result(self) -> Result<bool, Box<dyn Error>> {
        Ok(self)
    }
}

impl Verdict for Result<bool, Box<dyn Error>> {
    fn into_result(self) -> Self {
        self
    }
}

impl<'a, T: 'a> Check<'a, T> {
    /// Sets the seed, 0 by default. The same seed and options give the same result.
    pub fn seed(mut self, seed: u64) -> Self {
        self.plan.seed = seed;
        self
    }

    /// Sets how many cases are generated, 1,000 by default.
    pub fn cases(mut self, cases: u64) -> Self {
        self.plan.cases = cases;
        self
    }

    /// Sets the size that cases aim at, which then does not grow. See [`Generator::size`].
    pub fn size(mut self, size: u64) -> Self {
        self.plan.sources.iter_mut().for_each(|source| *source = source.clone().sized(size));
        self
    }

    /// Sets the limits of each search on a case. By default these are 2,000 nodes in a term,
    /// 20,000 units of work, and 200 terms on each side of a join.
    ///
    /// Limits that are set here also take the place of the defaults in what a property or a precondition
    /// calls on its own thread, such as `Sig::normalize`.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.plan.sources.iter_mut().for_each(|source| source.limits = limits.clone());
        self.plan.limits = Some(limits);
        self
    }

    /// Adds a precondition. A case that does not meet it is not tested, and does not count as applied.
    ///
    /// It gives a `bool`, or else a `Result` as a [`property`] does, whose errors count in the same way.
    pub fn given<V: Verdict>(mut self, condition: impl Fn(&T) -> V + 'a) -> Self {
        let typed = self.typed;
        self.plan.preconditions.push(Box::new(move |case| condition(&typed(case)).into_result()));
        self
    }

    /// Tests the cases, and shrinks the first that fails.
    pub fn run(&self) -> Result<Report, Failure> {
        self.plan.run()
    }
}

impl<T> fmt::Debug for Check<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Plan { name, seed, cases, .. } = &self.plan;
        let mut check = f.debug_struct("Check");
        check.field("name", name).field("seed", seed).field("cases", cases).finish_non_exhaustive()
    }
}
