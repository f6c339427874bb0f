//! `enumerate`: the closed terms of a size, or their number.

use crate::cli::{error::Result, session::Session};
use crate::enumerate::{count_of, nodes_of};
use serde::Serialize;

#[derive(Serialize)]
struct Json {
    term: String,
}

pub fn run(session: &mut Session<'_>, size: u64, only_count: bool) -> Result {
    let (theory, sort, json) = (session.theory, session.language.sort, session.options.json);
    if only_count {
        // A count may pass any number that `serde_json` holds.
        let count = count_of(theory, sort, size)?;
        let line = if json { format!(r#"{{"count":{count}}}"#) } else { count.to_string() };
        return session.console.print(&line);
    }
    nodes_of(theory, sort, size)?.try_for_each(|term| match json {
        true => {
            let term = session.plain(&term);
            session.print_json(Json { term })
        }
        false => session.print_term("", &term),
    })
}
