//! Why a claim has no derivation, or a term no step.

use crate::Explanation;
use crate::cli::{error::Result, session::Session};
use redmon_runtime::untyped::{Args, Node};
use serde::Serialize;

#[derive(Serialize)]
pub struct JsonCause<'a> {
    depth: usize,
    goal: &'a str,
    rule: Option<&'a str>,
    premise: Option<&'a str>,
    reason: &'a str,
}

/// Why a term has no step, if it has none.
pub fn stuck(session: &Session<'_>, term: &Node) -> Result<Option<Explanation>> {
    let sort = term.sort().unwrap_or_default();
    Ok(session.search().explain(sort, Args::from_elem(term.clone(), 1))?)
}

pub fn causes(explanation: &Explanation) -> Vec<String> {
    let omitted = explanation.omitted;
    let rest = (omitted > 0).then(|| format!("and {omitted} more, nearer the root"));
    explanation.causes.iter().map(ToString::to_string).chain(rest).collect()
}

pub fn json(explanation: &Explanation) -> Vec<JsonCause<'_>> {
    let causes = explanation.causes.iter().map(|cause| JsonCause {
        depth: cause.depth,
        goal: &cause.goal,
        rule: cause.rule,
        premise: cause.premise.as_deref(),
        reason: &cause.reason,
    });
    causes.collect()
}
