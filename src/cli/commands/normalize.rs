//! `normalize`: the normal form, and the number of steps to it.

use crate::cli::{error::Result, output::COMMENT, session::Session, spelling::counted};
use redmon_runtime::untyped::{Node, normalize};
use serde::Serialize;

#[derive(Serialize)]
struct Json {
    term: String,
    steps: u64,
}

/// Prints the normal form, and gives it.
pub fn run(session: &mut Session<'_>, term: &Node) -> Result<Node> {
    let strategy = session.options.strategy();
    let (normal, steps) = normalize(session.theory, term, strategy, &session.limits)?;
    session.admit([&normal])?;
    if session.options.json {
        let term = session.plain(&normal);
        session.print_json(Json { term, steps })?;
    } else {
        session.print_term("", &normal)?;
        // As a comment, so that the results are a file of terms again.
        let steps = counted(steps, "step");
        let line = match session.theory.spec.files.comments.iter().min_by_key(|it| it.1.is_some()) {
            Some((start, Some(end))) => {
                session.console.line().styled(COMMENT, &format!("{start} {steps} {end}"))
            }
            Some((start, None)) => session
                .console
                .line()
                .margins("", start)
                .styled(COMMENT, &format!("{start} {steps}")),
            None => return Ok(normal),
        };
        session.print(line)?;
    }
    Ok(normal)
}
