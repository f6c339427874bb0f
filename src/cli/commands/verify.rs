//! `verify`: checking saved witnesses and paths against the rules.

use crate::cli::error::{Error, Result};
use crate::cli::{session::Session, spelling::counted};
use crate::saved::{Item, LoadErrorKind, Saved};
use redmon_runtime::untyped::text::{Gap, Hint, Scoped, Sink, Token, When, elide};
use redmon_runtime::untyped::{Node, Proof};
use serde::Serialize;
use serde_json::Deserializer;
use std::path::PathBuf;

#[derive(Serialize)]
struct JsonValid {
    valid: bool,
    kind: &'static str,
    claim: Option<String>,
}

#[derive(Serialize)]
struct JsonRefused<'a> {
    valid: bool,
    rule: Option<&'a str>,
    reason: String,
}

pub fn run(session: &mut Session<'_>, mut paths: Vec<PathBuf>) -> Result {
    // A closed pipe must not turn what was never checked into status 0.
    session.console.outlives_reader = true;
    paths.extend(session.options.file.take().or_else(|| paths.is_empty().then(|| "-".into())));
    for path in paths {
        let source = session.open(&path)?;
        if source.text.trim().is_empty() {
            return Err(Error::NothingSaved(source.origin));
        }
        let mut items = Deserializer::from_str(&source.text).into_iter::<Saved>();
        let mut number = 0;
        while let Some(saved) = items.next() {
            let is_garbled = || source.text[..items.byte_offset()].contains('\u{fffd}');
            if let Some(fault) = source.fault_from(1).filter(|_| saved.is_err() || is_garbled()) {
                return Err(fault);
            }
            let origin = source.origin.clone();
            let saved = saved.map_err(|cause| Error::NotSaved { origin, cause })?;
            number += 1;
            let place = format!("{}, item {number}", source.origin);
            session.attempt(&place, |session| check(session, saved, &place))?;
        }
    }
    Ok(())
}

fn check(session: &mut Session<'_>, saved: Saved, place: &str) -> Result {
    let refusal = match saved.limits(session.limits.clone()).load(session.theory) {
        Ok(item) => return accept(session, &item),
        Err(refusal) => refusal,
    };
    if let LoadErrorKind::Limit(limit) = refusal.kind() {
        return Err(limit.clone().into());
    }
    session.answer_no();
    let reason = refusal.to_string();
    match session.options.json {
        true => session.print_json(JsonRefused { valid: false, rule: refusal.rule(), reason }),
        false => session.print_words("refused: ", &format!("{place}: {reason}")),
    }
}

/// Says what the item proves, unless its terms share so much that they cannot be written.
fn accept(session: &mut Session<'_>, item: &Item) -> Result {
    let (kind, terms) = match item {
        Item::Term(term) => ("term", vec![term]),
        Item::Witness(proof) => ("witness", proof.args().iter().collect()),
        Item::Path(start, steps) => {
            ("path", vec![start, steps.last().map_or(start, Proof::target)])
        }
    };
    let mut scope = Scoped::new(session.theory.grammar());
    scope.plain = session.options.json;
    let largest = terms.iter().copied().map(Node::size).max().unwrap_or(0);
    scope.nodes = session.nodes_shown(largest);
    let is_printed = session.admit(terms.iter().copied()).is_ok();
    let write = |sink: &mut dyn Sink| match item {
        Item::Witness(proof) => scope.print_claim(sink, proof.judgment(), proof.args()),
        _ => {
            for (number, term) in terms.iter().enumerate() {
                if number > 0 {
                    sink.hint(Hint::Gap(Gap { when: When::Needed, rank: 0, levels: 0 }));
                    scope.printer(sink).spaced(Token::Punctuation, "~>*");
                }
                scope.printer(sink).term(&elide(term, scope.nodes));
            }
        }
    };
    if session.options.json {
        let mut claim = is_printed.then(String::new);
        claim.iter_mut().for_each(|claim| write(claim));
        return session.print_json(JsonValid { valid: true, kind, claim });
    }
    let length = match item {
        Item::Path(_, steps) => format!(" of {}", counted(steps.len(), "step")),
        _ => String::new(),
    };
    let line = session.console.line().words(&format!("valid {kind}{length}"));
    if !is_printed {
        return session.print(line.words(", too large to print"));
    }
    let mut line = line.words(": ");
    write(&mut line);
    session.print(line)
}
