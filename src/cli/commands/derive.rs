//! `derive`: the derivations of a judgment, or why it has none.

use super::{evidence::Evidence, tree, why_not};
use crate::cli::{error::Result, session::Session};
use crate::{Explanation, LimitError};
use redmon_runtime::untyped::text::{Printer, Query, Scoped, Symbol, Token};
use redmon_runtime::untyped::{Args, Proof, Search};
use serde::Serialize;

/// The most derivations with other outputs that a refusal lists.
const MOST_OTHERS: usize = 5;

#[derive(Default, Serialize)]
struct Json<'a> {
    results: Vec<JsonResult>,
    complete: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    why_not: Option<Vec<why_not::JsonCause<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    instead: Option<Vec<JsonResult>>,
}

#[derive(Serialize)]
struct JsonResult {
    outputs: Vec<String>,
    rule: &'static str,
}

pub fn run(session: &mut Session<'_>, query: &Query, evidence: &mut Evidence) -> Result {
    let mut found = Found::default();
    if !evidence.is_latex() {
        session.separate()?;
    }
    let outcome = search(session, query, evidence, &mut found);
    if found.count > 0 && session.options.json {
        let (results, complete) = (found.results, outcome.is_ok());
        session.print_json(Json { results, complete, ..Json::default() })?;
    }
    if found.count > 0 || outcome.is_err() {
        return outcome;
    }
    session.answer_no();
    let explanation = match found.others.is_empty() {
        true => session.search().explain(query.judgment, inputs(session, query))?,
        false => None,
    };
    refuse(session, query, explanation, &found.others, evidence)
}

#[derive(Default)]
struct Found {
    count: usize,
    results: Vec<JsonResult>,
    /// The first derivations whose outputs are not those given.
    others: Vec<Proof>,
}

fn inputs(session: &Session<'_>, query: &Query) -> Args {
    session.theory.spec.judgment(query.judgment).inputs(&query.args).flatten().cloned().collect()
}

fn search(
    session: &mut Session<'_>,
    query: &Query,
    evidence: &mut Evidence,
    found: &mut Found,
) -> Result {
    session.admit(query.args.iter().flatten())?;
    let mut search = session.search();
    search.start(query.judgment, inputs(session, query));
    while let Some(proof) = search.next().transpose()? {
        if !has_given_outputs(session, &mut search, query, &proof)? {
            let is_new = |others: &[Proof]| others.iter().all(|other| other.args() != proof.args());
            if found.others.len() <= MOST_OTHERS && is_new(&found.others) {
                found.others.push(proof);
            }
            continue;
        }
        session.admit(proof.args())?;
        found.count += 1;
        if session.options.json {
            found.results.push(describe(session, &proof));
        } else if evidence.is_latex() {
            evidence.typeset(session, &proof)?;
        } else {
            if found.count > 1 {
                session.console.print("")?;
            }
            tree::print(session, &proof)?;
        }
        evidence.save_witness(session, &proof)?;
    }
    Ok(())
}

fn has_given_outputs(
    session: &Session<'_>,
    search: &mut Search,
    query: &Query,
    proof: &Proof,
) -> std::result::Result<bool, LimitError> {
    let judgment = session.theory.spec.judgment(query.judgment);
    for (given, found) in judgment.outputs(&query.args).zip(judgment.outputs(proof.args())) {
        if let Some(given) = given
            && !search.equal(given, found)?
        {
            return Ok(false);
        }
    }
    Ok(true)
}

fn describe(session: &mut Session<'_>, proof: &Proof) -> JsonResult {
    let judgment = session.theory.spec.judgment(proof.judgment());
    let places = judgment.outputs(proof.args()).zip(judgment.outputs(judgment.positions));
    let outputs = places.map(|(output, position)| {
        let mut text = String::new();
        Printer::new(session.theory.grammar(), &mut text)
            .plain(true)
            .argument(output, position.kind);
        session.count(output.size());
        text
    });
    let outputs = outputs.collect();
    // Even a result without outputs takes room.
    session.count(16);
    JsonResult { outputs, rule: proof.rule_name() }
}

fn refuse(
    session: &mut Session<'_>,
    query: &Query,
    explanation: Option<Explanation>,
    others: &[Proof],
    evidence: &mut Evidence,
) -> Result {
    if session.options.json {
        let mut object = Json { complete: true, ..Json::default() };
        match &explanation {
            Some(explanation) => object.why_not = Some(why_not::json(explanation)),
            None => {
                let others = &others[..others.len().min(MOST_OTHERS)];
                session.admit(others.iter().flat_map(Proof::args))?;
                object.instead = Some(others.iter().map(|it| describe(session, it)).collect());
            }
        }
        return session.print_json(object);
    }
    let scope = Scoped::new(session.theory.grammar());
    let unknown = || Symbol::node(Token::Meta, "_");
    let asked: Args = query.args.iter().map(|arg| arg.clone().unwrap_or_else(unknown)).collect();
    let claim = scope.claim(query.judgment, &asked);
    let (lead, points) = match explanation {
        Some(explanation) => ("deepest cause first", why_not::causes(&explanation)),
        None => {
            let point = |(number, other): (usize, &Proof)| match number {
                MOST_OTHERS => "and more".to_owned(),
                _ => scope.claim(other.judgment(), other.args()),
            };
            ("the rules give other outputs", others.iter().enumerate().map(point).collect())
        }
    };
    evidence.explain(session, &format!("no derivation of `{claim}`; {lead}:"), &points)
}
