//! `derive`: the derivations of a judgment or the result of a call, or why there is none.

use super::{evidence::Evidence, tree, why_not};
use crate::cli::error::{Error, Result};
use crate::cli::session::Session;
use crate::{Explanation, LimitError, latex};
use redmon_runtime::untyped::spec::JudgmentId;
use redmon_runtime::untyped::text::{Printer, Query, Scoped, Symbol, Token};
use redmon_runtime::untyped::{Args, Node, Proof, Search, Shape};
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
    // In an input, `_` can only be the name of a variable.
    if outputs(session, query).iter().flatten().any(has_blank)
        && !inputs(session, query).iter().any(has_blank)
    {
        return Err(Error::PartLeftOpen);
    }
    if !evidence.is_latex() {
        session.separate()?;
    }
    if session.theory.spec.is_function(query.judgment) {
        return call(session, query, evidence);
    }
    let outcome = search(session, query, evidence, &mut found);
    if found.count > 0 && session.options.json {
        let (results, complete) = (found.results, outcome.is_ok());
        session.print_json(Json { results, complete, ..Json::default() })?;
    }
    if found.count > 0 || outcome.is_err() {
        return outcome;
    }
    let explanation = match found.others.is_empty() {
        true => {
            let (inputs, outputs) = (inputs(session, query), outputs(session, query));
            session.search().explain_with(query.judgment, inputs, &outputs)?
        }
        false => None,
    };
    refuse(session, query, explanation, &found.others, evidence)
}

#[derive(Default)]
struct Found {
    count: usize,
    results: Vec<JsonResult>,
    /// The first answers whose outputs are not those given.
    others: Vec<Answer>,
}

/// What stands at each position of a claim that holds, and the rule or the function that says so.
struct Answer {
    args: Args,
    rule: &'static str,
}

impl Answer {
    fn of(proof: &Proof) -> Answer {
        Answer { args: proof.args().into(), rule: proof.rule_name() }
    }
}

/// A call is a side condition, so it has a result and no derivation.
fn call(session: &mut Session<'_>, query: &Query, evidence: &mut Evidence) -> Result {
    session.admit(query.args.iter().flatten())?;
    let (function, mut args, mut search) =
        (query.judgment, inputs(session, query), session.search());
    match search.evaluate(function, args.clone())? {
        Ok(result) => args.push(result),
        Err(explanation) => return refuse(session, query, Some(explanation), &[], evidence),
    }
    let answer = Answer { args, rule: session.theory.spec.judgment(function).name };
    if !has_given_outputs(session, &mut search, query, &answer.args)? {
        return refuse(session, query, None, &[answer], evidence);
    }
    session.admit(&answer.args)?;
    if session.options.json {
        let results = vec![describe(session, function, &answer)];
        return session.print_json(Json { results, complete: true, ..Json::default() });
    }
    if evidence.is_latex() {
        evidence.add_latex(&latex::call_of(session.theory, function, &answer.args));
        return Ok(());
    }
    let mut scope = Scoped::new(session.theory.grammar());
    scope.nodes = session.nodes_shown(answer.args.iter().map(Node::size).max().unwrap_or(0));
    session.print(session.console.line().claim(&scope, function, &answer.args))
}

fn has_blank(term: &Node) -> bool {
    term.free_variables()
        .iter()
        .any(|it| matches!(it.shape(), Shape::Free(own, _) if own.name() == "_"))
}

fn inputs(session: &Session<'_>, query: &Query) -> Args {
    session.theory.spec.judgment(query.judgment).inputs(&query.args).flatten().cloned().collect()
}

fn outputs(session: &Session<'_>, query: &Query) -> Vec<Option<Node>> {
    session.theory.spec.judgment(query.judgment).outputs(&query.args).cloned().collect()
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
    // Where nothing is guessed, other outputs are let through, to be shown if there are only those.
    if search.guesses(query.judgment) {
        search.require(outputs(session, query));
    }
    while let Some(proof) = search.next().transpose()? {
        if !has_given_outputs(session, &mut search, query, proof.args())? {
            let is_new =
                |others: &[Answer]| others.iter().all(|other| *other.args != *proof.args());
            if found.others.len() <= MOST_OTHERS && is_new(&found.others) {
                found.others.push(Answer::of(&proof));
            }
            continue;
        }
        session.admit(proof.args())?;
        found.count += 1;
        if session.options.json {
            found.results.push(describe(session, query.judgment, &Answer::of(&proof)));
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
    args: &[Node],
) -> std::result::Result<bool, LimitError> {
    let judgment = session.theory.spec.judgment(query.judgment);
    for (given, found) in judgment.outputs(&query.args).zip(judgment.outputs(args)) {
        if let Some(given) = given
            && !search.equal(given, found)?
        {
            return Ok(false);
        }
    }
    Ok(true)
}

fn describe(session: &mut Session<'_>, judgment: JudgmentId, answer: &Answer) -> JsonResult {
    let judgment = session.theory.spec.judgment(judgment);
    let places = judgment.outputs(&answer.args).zip(judgment.outputs(judgment.positions));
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
    JsonResult { outputs, rule: answer.rule }
}

fn refuse(
    session: &mut Session<'_>,
    query: &Query,
    explanation: Option<Explanation>,
    others: &[Answer],
    evidence: &mut Evidence,
) -> Result {
    session.answer_no();
    if session.options.json {
        let mut object = Json { complete: true, ..Json::default() };
        match &explanation {
            Some(explanation) => object.why_not = Some(why_not::json(explanation)),
            None => {
                let others = &others[..others.len().min(MOST_OTHERS)];
                session.admit(others.iter().flat_map(|other| &other.args))?;
                let described = others.iter().map(|it| describe(session, query.judgment, it));
                object.instead = Some(described.collect());
            }
        }
        return session.print_json(object);
    }
    let scope = Scoped::new(session.theory.grammar());
    let unknown = || Symbol::node(Token::Meta, "_");
    let asked: Args = query.args.iter().map(|arg| arg.clone().unwrap_or_else(unknown)).collect();
    let claim = scope.claim(query.judgment, &asked);
    let (missing, instead) = match session.theory.spec.is_function(query.judgment) {
        true => ("no clause gives", "the function has another result"),
        false => ("no derivation of", "the rules give other outputs"),
    };
    let (lead, points) = match explanation {
        Some(explanation) => ("deepest cause first", why_not::causes(&explanation)),
        None => {
            let point = |(number, other): (usize, &Answer)| match number {
                MOST_OTHERS => "and more".to_owned(),
                _ => scope.claim(query.judgment, &other.args),
            };
            (instead, others.iter().enumerate().map(point).collect())
        }
    };
    evidence.explain(session, &format!("{missing} `{claim}`; {lead}:"), &points)
}
