//! Asking a signature about terms that are given as text.

use redmon::{HasSort, Judgment, Limits, Signature, Sort, Strategy, Term, Witness};
use redmon_runtime::untyped::text::{Scoped, parse_query};
use redmon_runtime::untyped::{Args, Search, spec::JudgmentId};

#[track_caller]
pub fn parse<K: Sort>(text: &str) -> Term<K> {
    let term: Term<K> = text.parse().unwrap_or_else(|error| panic!("{error}"));
    for shown in [format!("{term}"), format!("{term:#}")] {
        assert_eq!(shown.parse::<Term<K>>().as_ref(), Ok(&term), "{shown}");
    }
    term
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no `{part}` in:\n{text:.4000}");
}

/// Saves a witness, and loads it through the checker.
#[track_caller]
pub fn reload<J: Judgment>(witness: &Witness<J>) {
    let json = serde_json::to_string(witness).unwrap();
    let loaded: Witness<J> =
        serde_json::from_str(&json).unwrap_or_else(|error| panic!("{error}\n{json}"));
    assert_eq!(&loaded, witness);
}

fn question<G: Signature>(text: &str) -> (Search, JudgmentId, Args) {
    let query = parse_query(G::theory().grammar(), text).unwrap_or_else(|error| panic!("{error}"));
    let inputs =
        G::theory().spec.judgment(query.judgment).inputs(&query.args).flatten().cloned().collect();
    (Search::new(G::theory(), Strategy::First, &Limits::default()), query.judgment, inputs)
}

/// The outputs of each derivation of a query such as `of(unit, _)`, or the result of a call.
#[track_caller]
pub fn answers<G: Signature>(text: &str) -> Vec<String> {
    let (mut search, id, inputs) = question::<G>(text);
    let (spec, scoped) = (G::theory().spec, Scoped::new(G::theory().grammar()));
    let kinds = spec.judgment(id).positions;
    if spec.is_function(id) {
        return search
            .evaluate(id, inputs)
            .unwrap()
            .iter()
            .map(|it| scoped.argument(it, kinds.last().unwrap().kind))
            .collect();
    }
    search.start(id, inputs);
    let outputs = |args: &[_]| {
        let places = kinds.iter().zip(args).filter(|(position, _)| !position.input);
        places.map(|(position, it)| scoped.argument(it, position.kind)).collect::<Vec<_>>()
    };
    search.map(|proof| outputs(proof.unwrap().args()).join(", ")).collect()
}

pub fn holds<G: Signature>(text: &str) -> bool {
    !answers::<G>(text).is_empty()
}

#[track_caller]
pub fn why_not<G: Signature>(text: &str) -> String {
    let (mut search, id, inputs) = question::<G>(text);
    match G::theory().spec.is_function(id) {
        true => search.evaluate(id, inputs).unwrap().unwrap_err().to_string(),
        false => search.explain(id, inputs).unwrap().expect("it has no derivation").to_string(),
    }
}

/// Each step of a term, as its rule and its target. Each is saved and loaded.
#[track_caller]
pub fn steps<G: HasSort<K>, K: Sort>(text: &str) -> Vec<String> {
    let steps = G::steps(&parse::<K>(text)).map(Result::unwrap).inspect(reload);
    steps.map(|step| format!("{}: {}", step.rule(), step.target())).collect()
}

/// The normal form, on which the evaluator and search agree.
#[track_caller]
pub fn normal<G: HasSort<K>, K: Sort>(text: &str) -> String {
    let term = parse::<K>(text);
    let (normal, path) = (G::normalize(&term).unwrap(), G::path(&term).unwrap());
    path.steps().for_each(|step| reload(&step));
    assert_eq!((&normal.term, normal.steps), (&path.target(), path.len() as u64));
    normal.term.to_string()
}
