//! How a command can end.

use super::{decode::Fault, panic::Panic};
use crate::{LimitError, ParseError, enumerate::CountError, latex::PickError};
use std::{io, process::ExitCode};
use thiserror::Error;

/// An exit status. Of several, the last in this order counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Done,
    No,
    Limit,
    BadInput,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> ExitCode {
        ExitCode::from(match status {
            Status::Done => 0,
            Status::No => 1,
            Status::BadInput => 2,
            Status::Limit => 3,
        })
    }
}

pub type Result<T = ()> = std::result::Result<T, Error>;

#[derive(Debug, Error)]
pub enum Error {
    #[error("{origin}:{line}:{}: {}", error.column(), error.kind())]
    Parse { origin: String, line: usize, error: ParseError, help: Option<String> },
    #[error("{origin}:{line}:{}: {fault}", fault.column)]
    Encoding { origin: String, line: usize, fault: Fault },
    #[error("cannot read {origin}: {cause}")]
    Read { origin: String, cause: io::Error },
    #[error("cannot write {path}: {cause}")]
    Write { path: String, cause: io::Error },
    #[error("`--save {0}` would replace the input; name another file")]
    SaveOverInput(String),
    #[error("cannot write the results: {0}")]
    Output(io::Error),
    #[error("{origin} is no saved term, witness or path: {cause}")]
    NotSaved { origin: String, cause: serde_json::Error },
    #[error("{0} is empty, so there is nothing to verify")]
    NothingSaved(String),
    #[error("there is no sort `{name}`; {help}")]
    UnknownSort { name: String, help: String },
    #[error("{what} takes {wanted}, but the input has {found}")]
    Count { what: &'static str, wanted: &'static str, found: usize },
    #[error(
        "`_` stands for a whole output, and not for a part of one; write all of the output, or only `_`"
    )]
    PartLeftOpen,
    #[error("`--json` does not go with {0}")]
    NoJson(&'static str),
    /// What a command of the user's own has to say.
    #[error("{0}")]
    Refused(String),
    #[error("`{0}` needs `--format latex`")]
    OnlyLatex(&'static str),
    #[error("there is no {what} `{name}`; {help}")]
    Misspelt { what: &'static str, name: String, help: String },
    #[error(transparent)]
    Pick(PickError),
    /// An entry that cannot be followed. The REPL, which lies above, has the list of them.
    #[error(transparent)]
    Repl(Box<dyn std::error::Error>),
    #[error(transparent)]
    Panic(#[from] Panic),
    #[error("{place}: {panic}")]
    PanicInReading { place: String, panic: Panic },
    #[error(transparent)]
    Limit(#[from] LimitError),
    #[error(transparent)]
    Census(#[from] CountError),
    #[error(
        "the terms of this result together outgrew the size limit of {limit} nodes; raise it with `--max-size`"
    )]
    Volume { limit: u64 },
    #[error(
        "no normal form: the trace has come back to an earlier term, so it would pass any limit; `--fuel N` shows N steps of it"
    )]
    Cycle,
    #[error("the graph is cut short: {0}")]
    CutShort(Box<Error>),
}

impl Error {
    pub fn status(&self) -> Status {
        match self {
            Error::Limit(_)
            | Error::Census(_)
            | Error::Volume { .. }
            | Error::Cycle
            | Error::CutShort(_) => Status::Limit,
            Error::Refused(_) => Status::No,
            // Whoever reads the results has seen enough.
            Error::Output(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Status::Done,
            _ => Status::BadInput,
        }
    }
}
