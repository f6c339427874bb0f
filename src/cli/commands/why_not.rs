//! Why a claim has no derivation, or a term no step.

use crate::__private::{Args, Node};
use crate::Explanation;
use crate::cli::{error::Result, session::Session};
use serde_json::{Value, json};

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

pub fn json(explanation: &Explanation) -> Value {
    let causes = explanation.causes.iter().map(|cause| {
        json!({
            "depth": cause.depth,
            "goal": cause.goal,
            "rule": cause.rule,
            "premise": cause.premise,
            "reason": cause.reason,
        })
    });
    causes.collect()
}
