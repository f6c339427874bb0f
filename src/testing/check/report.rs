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
    /// The cases that reached a limit. They neither pass nor fail.
    pub undecided: u64,
    /// The smallest of those.
    pub smallest_undecided: Option<Undecided>,
    /// The rules and equations within the check's reach that no applied case used.
    pub never_fired: Vec<&'static str>,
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
        let Report { check, seed, cases, applied, undecided, .. } = self;
        write!(f, "{check}, seed {seed}: {applied} of {cases} cases applied")?;
        if let Some(Undecided { case, limit, .. }) = &self.smallest_undecided {
            write!(f, "\n{undecided} undecided within the limits; the smallest is")?;
            write!(f, "\n{}\nwhere {limit}", indent(case))?;
        }
        match self.never_fired.is_empty() {
            true => Ok(()),
            false => write!(f, "\nnever fired: {}", self.never_fired.join(", ")),
        }
    }
}

pub(super) fn indent(text: &str) -> String {
    format!("    {}", text.trim_end().replace('\n', "\n    "))
}
