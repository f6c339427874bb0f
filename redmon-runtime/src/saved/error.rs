//! Why a saved file is refused.

use crate::base::LimitError;
use crate::terms::spec::{JudgmentId, SortId, Spec};
use crate::text::RuleError;
use std::fmt;
use thiserror::Error;

/// A saved term, witness or path failed a check. The message starts with the row at fault.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("{place}: {kind}")]
pub struct LoadError {
    place: Place,
    kind: Box<LoadErrorKind>,
}

impl LoadError {
    /// What is wrong.
    pub fn kind(&self) -> &LoadErrorKind {
        &self.kind
    }

    /// The name of the rule whose application is at fault, if one is.
    pub fn rule(&self) -> Option<&'static str> {
        match self.place {
            Place::Derivation(_, rule) => rule,
            _ => None,
        }
    }
}

/// What is wrong with a saved file.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum LoadErrorKind {
    /// The signature has no sort, operation, judgment or rule of this name.
    #[error("signature `{signature}` has no {what} `{}`{}", name.escape_debug(), origin(signature, saved_from))]
    #[non_exhaustive]
    Unknown {
        /// What the name should stand for.
        what: &'static str,
        /// The name.
        name: String,
        /// The signature that loads the file.
        signature: &'static str,
        /// The signature that the file says it comes from.
        saved_from: String,
    },
    /// A row refers to one that does not come before it.
    #[error("there is no `{table}[{row}]` before this point")]
    #[non_exhaustive]
    NoSuchRow {
        /// The table that is referred to.
        table: &'static str,
        /// The position in it.
        row: usize,
    },
    /// A list has the wrong length.
    #[error("`{list}` should have length {expected}, not {found}")]
    #[non_exhaustive]
    Length {
        /// The list's key.
        list: &'static str,
        /// The length that the signature gives it.
        expected: usize,
        /// Its length in the file.
        found: usize,
    },
    /// A metavariable of a rule has no value.
    #[error("the metavariable `{name}` has no value")]
    #[non_exhaustive]
    MissingMetavariable {
        /// Its name in the rule.
        name: &'static str,
    },
    /// Something has the wrong sort, type of data or judgment, or is not the kind of thing asked for.
    #[error("expected {expected}, found {found}")]
    #[non_exhaustive]
    Mismatch {
        /// What the place needs.
        expected: String,
        /// What it has.
        found: String,
    },
    /// A bound variable has no binder.
    #[error("a bound variable has no binder")]
    Dangling,
    /// A bound variable has another sort than its binder, or than another use of it.
    #[error("one bound variable has both the sorts `{first}` and `{second}`")]
    #[non_exhaustive]
    VariableSort {
        /// One sort.
        first: &'static str,
        /// The other.
        second: &'static str,
    },
    /// A map has a key twice, or its keys out of order.
    #[error("the keys of a map do not ascend")]
    KeyOrder,
    /// A rule gives another conclusion than the file states.
    #[error("the rule concludes `{derived}`, not `{stated}`")]
    #[non_exhaustive]
    Conclusion {
        /// What follows by the rule.
        derived: String,
        /// What the file says.
        stated: String,
    },
    /// A rule does not apply, or two steps do not meet.
    #[error(transparent)]
    Rule(RuleError),
    /// Checking stopped at a limit, so the file may yet be right.
    #[error(transparent)]
    Limit(#[from] LimitError),
}

impl From<RuleError> for LoadErrorKind {
    fn from(error: RuleError) -> Self {
        match error {
            RuleError::Limit(limit) => LoadErrorKind::Limit(limit),
            error => LoadErrorKind::Rule(error),
        }
    }
}

impl LoadErrorKind {
    pub(super) fn at(self, place: Place) -> LoadError {
        LoadError { place, kind: Box::new(self) }
    }
}

fn origin(signature: &str, saved_from: &str) -> String {
    match signature == saved_from {
        true => String::new(),
        false => format!("; the file was saved from `{}`", saved_from.escape_debug()),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Term(usize),
    Derivation(usize, Option<&'static str>),
    Step(usize),
    Root,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Place::Term(row) => write!(f, "terms[{row}]"),
            Place::Derivation(row, None) => write!(f, "derivations[{row}]"),
            Place::Derivation(row, Some(rule)) => write!(f, "derivations[{row}], by rule `{rule}`"),
            Place::Step(step) => write!(f, "root.path.steps[{step}]"),
            Place::Root => f.write_str("root"),
        }
    }
}

pub(super) fn a_term(spec: &Spec, sort: SortId) -> String {
    format!("a term of sort `{}`", spec.sort_name(sort))
}

pub(super) fn a_witness(spec: &Spec, judgment: JudgmentId) -> String {
    match spec.is_step(judgment) {
        true => format!("a step of sort `{}`", spec.sort_name(judgment)),
        false => format!("a derivation of `{}`", spec.judgment(judgment).name),
    }
}
