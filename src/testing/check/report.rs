//! What a check found.

use crate::LimitError;
use std::fmt;

/// How much a check really tested.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// What was checked, such as `progress`.
    pub check: &'static str,
    /// The seed that replays the check.
    pub seed: u64,
    /// The cases that were generated.
    pub cases: u64,
    /// The cases that the property applied to, and was decided on.
    pub applied: u64,
    /// How many of those differ.
    pub distinct: u64,
    /// The sizes of the distinct ones.
    pub sizes: Sizes,
    /// Why fewer cases were generated than asked for, if no counterexample is the reason.
    pub shortfall: Option<String>,
    /// The cases that reached a limit. They neither pass nor fail.
    pub undecided: u64,
    /// The smallest of those.
    pub smallest_undecided: Option<Undecided>,
    /// The rules and equations within the check's reach that no applied case used, `#[manual]` ones too.
    pub never_fired: Vec<&'static str>,
    /// Likewise the clauses of functions, each as its function and its number there, counted from 1.
    pub unused_clauses: Vec<(&'static str, usize)>,
}

/// The nodes in the terms of some cases, or in the inputs of their judgment. With no case, all are 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sizes {
    /// That of the smallest.
    pub least: u64,
    /// Half of the cases are no larger.
    pub median: u64,
    /// That of the largest.
    pub greatest: u64,
}

/// A case that reached a limit.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Undecided {
    /// The case, in the signature's notation.
    pub case: String,
    /// The nodes in its term, or in the inputs of its judgment.
    pub size: u64,
    /// The limit.
    pub limit: LimitError,
}

/// The smallest failing case that was found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// The case, in the signature's notation.
    pub case: String,
    /// The nodes in its term, or in the inputs of its judgment, and in its substitution.
    pub size: u64,
    /// What is wrong with it.
    pub reason: String,
}

/// Why a check did not pass. `Debug` writes the same as `Display`, so `unwrap` reads well.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// The property is false.
    #[error(
        "{} fails on\n{}\n{}\n{report}",
        report.check, indent(&counterexample.case), counterexample.reason
    )]
    #[non_exhaustive]
    Refuted {
        /// Where it is false.
        counterexample: Counterexample,
        /// What was tested up to the first failing case.
        report: Box<Report>,
    },
    /// No case applied, so nothing was tested.
    #[error("no case applied, so {} was not tested: {cause}\n{report}", report.check)]
    #[non_exhaustive]
    Vacuous {
        /// Why not.
        cause: String,
        /// What was tried.
        report: Box<Report>,
    },
    /// The sorts or judgments that were named do not suit the check.
    #[error("{check} cannot be checked: {cause}")]
    #[non_exhaustive]
    Unsuitable {
        /// What was to be checked.
        check: &'static str,
        /// What is missing.
        cause: String,
    },
}

impl Failure {
    /// The counterexample, if the property is false.
    pub fn counterexample(&self) -> Option<&Counterexample> {
        match self {
            Failure::Refuted { counterexample, .. } => Some(counterexample),
            _ => None,
        }
    }

    /// What was tested, if the check got as far as generating cases.
    pub fn report(&self) -> Option<&Report> {
        match self {
            Failure::Refuted { report, .. } | Failure::Vacuous { report, .. } => Some(report),
            Failure::Unsuitable { .. } => None,
        }
    }
}

impl fmt::Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Report { check, seed, cases, applied, distinct, undecided, sizes, .. } = self;
        write!(f, "{check}, seed {seed}: {applied} of {cases} cases applied")?;
        if distinct * Report::REPEATS < *applied {
            write!(f, ", but nearly all are the same: only {distinct} distinct")?;
        }
        if *distinct > 0 {
            let Sizes { least, median, greatest } = sizes;
            write!(
                f,
                "\n{distinct} distinct, of {least} to {greatest} nodes, with a median of {median}"
            )?;
        }
        if let Some(why) = &self.shortfall {
            write!(f, "\n{why}")?;
        }
        if let Some(Undecided { case, limit, .. }) = &self.smallest_undecided {
            write!(f, "\n{undecided} undecided within the limits; the smallest is")?;
            write!(f, "\n{}\nwhere {limit}", indent(case))?;
        }
        if !self.never_fired.is_empty() {
            write!(f, "\nnever fired: {}", self.never_fired.join(", "))?;
        }
        for (at, clauses) in self.unused_clauses.chunk_by(|a, b| a.0 == b.0).enumerate() {
            let numbers = Vec::from_iter(clauses.iter().map(|(_, number)| number.to_string()));
            let before = if at == 0 { "\nclauses never used: " } else { "; " };
            write!(f, "{before}{} of {}", numbers.join(", "), clauses[0].0)?;
        }
        Ok(())
    }
}

impl Report {
    /// Cases are nearly all the same if each comes more often than this.
    const REPEATS: u64 = 5;
}

pub(super) fn indent(text: &str) -> String {
    format!("    {}", text.trim_end().replace('\n', "\n    "))
}
