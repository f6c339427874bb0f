//! The commands that a program adds with `CommandLine::command`.

use crate::cli::error::{Error, Result};
use crate::cli::{input::Language, session::Session};
use crate::{LimitError, Limits, Name, Strategy};
use redmon_runtime::untyped::{Node, spec::SortId};
use serde::Serialize;
use std::path::PathBuf;

/// Why a command of your own has no result for a term.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// The answer is no, for this reason. The exit status is 1.
    #[error("{0}")]
    No(String),
    /// The term has this variable free. The message shows where, and the exit status is 2.
    #[error("`{0}` is not bound")]
    Unbound(Name),
    /// A limit was reached. The exit status is 3.
    #[error(transparent)]
    Limit(#[from] LimitError),
}

type Answer = dyn Fn(Node, Strategy, Limits) -> std::result::Result<String, Refusal>;

pub struct Own {
    pub name: &'static str,
    pub about: &'static str,
    pub sort: SortId,
    pub answer: Box<Answer>,
}

#[derive(Serialize)]
struct Json {
    result: String,
}

impl Own {
    pub fn run(&self, session: &mut Session<'_>, mut paths: Vec<PathBuf>) -> Result {
        paths.extend(session.options.file.clone().or_else(|| paths.is_empty().then(|| "-".into())));
        let (language, dialect) =
            Language { sort: self.sort, ..session.language.clone() }.written();
        for path in paths {
            let source = session.open(&path)?;
            let mut terms = language.read::<Node>(&source).enumerate().peekable();
            if terms.peek().is_none() {
                return Err(Error::Count { what: self.name, wanted: "a term", found: 0 });
            }
            for (number, term) in terms {
                let (place, term) = term?;
                // The line on which a whole file starts would pass for that of the fault.
                let is_whole = language.theory.spec.files.one_term;
                let place = if is_whole { source.origin.clone() } else { place };
                session.attempt(&place, |session| {
                    let term = dialect.iter().fold(term, |term, it| (it.translate)(term));
                    let refusal = match (self.answer)(
                        term,
                        session.options.strategy(),
                        session.limits.clone(),
                    ) {
                        Ok(result) if session.options.json => {
                            return session.print_json(Json { result });
                        }
                        Ok(result) => return session.console.print(&result),
                        Err(Refusal::Limit(limit)) => return Err(limit.into()),
                        Err(refusal) => refusal,
                    };
                    let shown = match &refusal {
                        Refusal::Unbound(name) => language.unbound(&source, number, name.as_str()),
                        _ => None,
                    };
                    match shown {
                        Some(error) => session.fail(None, &error),
                        None => session.fail(Some(&place), &Error::Refused(refusal.to_string())),
                    }
                    Ok(())
                })?;
            }
        }
        Ok(())
    }
}
