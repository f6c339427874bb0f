//! `steps`: every step of a term.

use super::{evidence::Evidence, why_not};
use crate::cli::{error::Result, session::Session};
use crate::locate::locate_redex;
use redmon_runtime::untyped::{Node, Proof};
use serde::Serialize;

#[derive(Serialize)]
struct Json<'a> {
    steps: Vec<JsonStep>,
    complete: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    why_not: Option<Vec<why_not::JsonCause<'a>>>,
}

#[derive(Serialize)]
struct JsonStep {
    rule: &'static str,
    target: String,
    redex_rule: &'static str,
}

pub fn run(session: &mut Session<'_>, term: &Node, why: bool, evidence: &mut Evidence) -> Result {
    session.admit([term])?;
    let is_text = !session.options.json && !evidence.is_latex();
    if is_text {
        session.separate()?;
        session.print_term("", term)?;
    }
    let (mut search, mut listed, mut count) = (session.search(), Vec::new(), 0);
    search.start_steps(term);
    let outcome: Result = search.try_for_each(|step| {
        let step = step?;
        session.admit([step.target()])?;
        count += 1;
        match is_text {
            true => print(session, count, &step)?,
            false if session.options.json => listed.push(describe(session, &step)),
            false => evidence.typeset(session, &step)?,
        }
        evidence.save_witness(session, &step)
    });
    let is_stuck = count == 0 && outcome.is_ok();
    let explanation = if is_stuck && why { why_not::stuck(session, term)? } else { None };
    if session.options.json && (count > 0 || is_stuck) {
        let why_not = explanation.as_ref().map(why_not::json);
        session.print_json(Json { steps: listed, complete: outcome.is_ok(), why_not })?;
    } else if is_stuck {
        let causes = explanation.as_ref().map(why_not::causes).unwrap_or_default();
        let heading = if why { "no step; deepest cause first:" } else { "no step" };
        evidence.explain(session, heading, &causes)?;
    }
    outcome
}

/// Prints a step under its number: the source with the redex marked, and the target.
pub fn print(session: &mut Session<'_>, number: usize, step: &Proof) -> Result {
    let (source, redex) = locate_redex(session.theory, step);
    let label = format!("{number:>3}. ");
    let line = session.line(&label, &source, Some(redex));
    session.print(line)?;
    let line = session.line(&format!("{:>1$}", "~> ", label.len()), step.target(), None);
    session.print(line.rule(step))
}

fn describe(session: &mut Session<'_>, step: &Proof) -> JsonStep {
    JsonStep {
        rule: step.rule_name(),
        target: session.plain(step.target()),
        redex_rule: step.fired_name(),
    }
}
