//! What can be wrong with an entry.

use crate::cli::{error, spelling::counted};
use thiserror::Error;

/// An entry that cannot be followed.
#[derive(Debug, Error)]
pub enum Mistake {
    #[error("there is no command `:{name}`; {help}")]
    UnknownCommand { name: String, help: String },
    #[error("this command is written `{0}`")]
    Usage(&'static str),
    #[error("there is no current term; enter one first")]
    NoTerm,
    #[error("there is no step {number}: the current term has {}", counted(*steps, "step"))]
    NoSuchStep { number: usize, steps: usize },
    #[error("there is nothing to undo")]
    NothingToUndo,
    #[error("`{0}` cannot name a term: it has to read as a variable")]
    BadName(String),
    #[error("{0}: a loaded file may hold terms, `:let` and `:sort`, and no other command")]
    NotInFile(String),
    #[error(
        "the line has a byte that is not valid UTF-8, and is dropped; set the terminal to UTF-8"
    )]
    NotText,
    #[error("cannot catch Ctrl-C: {0}")]
    Interrupts(std::io::Error),
    #[error("cannot use the terminal: {0}")]
    Terminal(#[from] rustyline::error::ReadlineError),
}

impl From<Mistake> for error::Error {
    fn from(mistake: Mistake) -> Self {
        error::Error::Repl(Box::new(mistake))
    }
}
