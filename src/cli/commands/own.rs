//! Running a command of the program's own.

use crate::cli::error::{Error, Result};
use crate::cli::own::{Own, Refusal};
use crate::cli::{input::Language, session::Session};
use redmon_runtime::untyped::Node;
use serde::Serialize;
use std::path::PathBuf;

#[derive(Serialize)]
struct Json {
    result: String,
}

pub fn run(session: &mut Session<'_>, own: &Own, mut paths: Vec<PathBuf>) -> Result {
    paths.extend(session.options.file.clone().or_else(|| paths.is_empty().then(|| "-".into())));
    let (language, dialect) = Language { sort: own.sort, ..session.language.clone() }.written();
    for path in paths {
        let source = session.open(&path)?;
        let mut terms = language.read::<Node>(&source).enumerate().peekable();
        if terms.peek().is_none() {
            return Err(Error::Count { what: own.name, wanted: "a term", found: 0 });
        }
        for (number, term) in terms {
            let (place, term) = term?;
            // The line on which a whole file starts would pass for that of the fault.
            let is_whole = language.theory.spec.files.one_term;
            let place = if is_whole { source.origin.clone() } else { place };
            session.attempt(&place, |session| {
                let term = dialect.iter().fold(term, |term, it| (it.translate)(term));
                let refusal =
                    match (own.answer)(term, session.options.strategy(), session.limits.clone()) {
                        Ok(result) if session.options.json => {
                            return session.print_json(Json { result });
                        }
                        Ok(result) => {
                            let mut lines = result.split('\n');
                            return lines.try_for_each(|line| session.print_words("", line));
                        }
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
