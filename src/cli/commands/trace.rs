//! `trace`: each term on the way to the normal form.

use super::evidence::Evidence;
use crate::cli::error::{Error, Result};
use crate::cli::{arguments::Options, session::Session};
use crate::locate::locate_redex;
use redmon_runtime::untyped::{Node, Proof, Tracer};
use serde::Serialize;

#[derive(Serialize)]
struct Json {
    terms: Vec<String>,
    complete: bool,
}

pub fn run(session: &mut Session<'_>, term: &Node, evidence: &mut Evidence) -> Result {
    session.admit([term])?;
    session.separate()?;
    let (json, fuel) = (session.options.json, session.options.fuel);
    let limits = session.limits.clone().fuel(fuel.unwrap_or(Options::TRACE_FUEL));
    let tracer = Tracer::new(session.theory, term, session.options.strategy(), &limits);
    let mut terms = Vec::from_iter(json.then(|| session.plain(term)));
    let (mut last, mut path, mut checkpoint) = (None::<Proof>, Vec::new(), term.clone());
    let outcome: Result = tracer.zip(1u64..).try_for_each(|(step, count)| {
        let step = step?;
        session.admit([step.target()])?;
        match json {
            true => terms.push(session.plain(step.target())),
            false => print(session, last.as_ref(), step.source(), Some(&step))?,
        }
        path.extend(evidence.is_saved().then(|| step.clone()));
        let target = last.insert(step).target();
        // Comparing with the term at the last power of two finds every cycle. Whoever sets the
        // fuel wants to see that many steps.
        if fuel.is_none() && *target == checkpoint {
            return Err(Error::Cycle);
        }
        if count.is_power_of_two() {
            checkpoint = target.clone();
        }
        Ok(())
    });
    match json {
        true => session.print_json(Json { terms, complete: outcome.is_ok() })?,
        false => print(session, last.as_ref(), last.as_ref().map_or(term, Proof::target), None)?,
    }
    evidence.save_path(session, term, path)?;
    outcome
}

/// Prints a term with the step that led to it. A terminal also marks the redex of the next.
fn print(
    session: &mut Session<'_>,
    before: Option<&Proof>,
    term: &Node,
    next: Option<&Proof>,
) -> Result {
    let next = next.filter(|_| session.console.screen.is_some());
    let marked = next.map(|step| locate_redex(session.theory, step));
    let (term, redex) = marked.as_ref().map_or((term, None), |(term, at)| (term, Some(*at)));
    let line = match before {
        Some(step) => session.line("~> ", term, redex).rule(step),
        None => session.line("   ", term, redex),
    };
    session.print(line)
}
