//! The `letters` and `latex` items.

use super::rust::mentions;
use super::{Expr, Kind, Letter, Notation, Pat, Premise, Rule, Signature};
use super::{markup, notations, within};
use crate::diagnostics::{Diagnostics, Result, suggest};
use crate::family::{Family, Layer};
use crate::syntax::{self, Item, Name, Subject, Term, source_text};
use proc_macro2::{Span, TokenStream, TokenTree};

pub fn add(signature: &mut Signature, family: &Family, errors: &mut Diagnostics) {
    // A rule with a mistake is left out, and its code with it.
    let has_all_rules = errors.count() == 0;
    for (layer, item) in family.items() {
        _ = within(layer, errors, |errors| match item {
            Item::Letters(kind, letters) => add_letters(signature, layer, kind, letters, errors),
            Item::Latex(written) => match &written.subject {
                Subject::Code(code, span) => {
                    let must_match = has_all_rules && layer.via.is_none();
                    add_code(signature, (code, *span), written, must_match, errors)
                }
                Subject::Step(ends) => add_step(signature, layer, ends, written, errors),
                Subject::Pattern(term) => add_pattern(signature, layer, term, written, errors),
            },
            _ => Ok(()),
        });
    }
}

fn add_letters(
    signature: &mut Signature,
    layer: &Layer,
    kind: &syntax::Kind,
    letters: &[syntax::Letter],
    errors: &mut Diagnostics,
) -> Result<()> {
    let kind = signature.kind(kind, errors)?;
    let inner =
        |kind: &Kind| if let Kind::List(it) | Kind::Map(_, it) = kind { Some(**it) } else { None };
    if std::iter::successors(Some(kind), inner)
        .any(|it| matches!(it, Kind::Map(keys, _) if !signature.keys.contains(&keys)))
    {
        return errors.fail(
            letters[0].name.span,
            format!(
                "nothing in this signature holds `{}`; spell it as the operations do",
                signature.spell(kind)
            ),
        );
    }
    for syntax::Letter { name, latex } in letters {
        let latex = latex.as_ref().map(|it| markup::split(it, &[], errors)).transpose()?;
        let letter = Letter {
            name: name.clone(),
            kind,
            layer: layer.id,
            latex: latex.map(|it| it.concat()),
        };
        // An extension may spell a letter anew.
        let is_respelled =
            |old: &Letter| old.name == *name && old.kind == kind && old.layer != layer.id;
        let old = signature.latex.letters.iter().position(is_respelled);
        if let Some(problem) = fault(signature, &letter, old) {
            errors.report(name.span, problem);
        } else if let Some(old) = old {
            signature.latex.letters[old] = letter;
        } else {
            signature.latex.letters.push(letter);
        }
    }
    Ok(())
}

/// Why a letter would not tell a reader what it ranges over. It takes the place of the `old` one.
fn fault(signature: &Signature, letter: &Letter, old: Option<usize>) -> Option<String> {
    let (name, looks) = (&letter.name, letter.looks());
    let stem = name.text.trim_end_matches(|it: char| it.is_ascii_digit() || it == '_');
    let others = signature.latex.letters.iter().enumerate().filter(|(at, _)| Some(*at) != old);
    let clashes = |other: &&Letter| {
        other.looks() == looks || (other.name == *name && other.kind == letter.kind)
    };
    Some(if stem != name.text {
        format!(
            "a letter ends in no number or `_`, since rules add those; write `{}`",
            if stem.is_empty() { "T" } else { stem }
        )
    } else if !name.is_capital() && !matches!(letter.kind, Kind::Sort(_)) {
        format!(
            "a small letter is for bound variables, and `{}` has none; write `{} as \"{name}\"`",
            signature.spell(letter.kind),
            name.text.to_uppercase()
        )
    } else if signature.contexts.iter().any(|it| it.name == *name) && letter.latex.is_none() {
        format!("`{name}` is a context already; choose another letter")
    } else {
        let other = others.map(|(_, other)| other).find(clashes)?;
        let owner = signature.spell(other.kind);
        format!(
            "`{}` is a letter of `{owner}` already; choose another, or tell them apart with `as \"...\"`",
            if other.looks() == looks { looks } else { &name.text }
        )
    })
}

fn add_pattern(
    signature: &mut Signature,
    layer: &Layer,
    pattern: &Term,
    written: &syntax::Latex,
    errors: &mut Diagnostics,
) -> Result<()> {
    if let Term::Name(name) = pattern
        && let Some(context) = signature.contexts.iter().position(|it| it.name == *name)
    {
        refuse_level(written, errors)?;
        let text = markup::split(&written.text, &[], errors)?.concat();
        signature.latex.contexts.push((context, text));
        return Ok(());
    }
    let subject = notations::subject(signature, pattern, true, errors)?;
    let mut notation = notations::for_latex(signature, layer, subject, written, errors)?;
    let is_same = |other: &&Notation| {
        other.judgment.is_none()
            && notation.judgment.is_none()
            && other.args[0].equals(&notation.args[0], &|meta| meta)
    };
    let earlier = signature.notations.iter().chain(&signature.latex.notations).rfind(is_same);
    notation.level = notation.level.clone().or(earlier.and_then(|it| it.level.clone()));
    signature.latex.notations.push(notation);
    Ok(())
}

/// `T ~> U` is spelled for the steps of all sorts at once.
fn add_step(
    signature: &mut Signature,
    layer: &Layer,
    ends: &[Term; 2],
    written: &syntax::Latex,
    errors: &mut Diagnostics,
) -> Result<()> {
    if let Some(end) = ends.iter().find(|it| !matches!(it, Term::Name(name) if name.is_capital())) {
        return errors
            .fail(end.span(), "a step is spelled with a metavariable at each end, as in `T ~> U`");
    }
    for sort in 0..signature.sorts.len() {
        let terms = ends.iter().map(|end| (end, Some(Kind::Sort(sort)))).collect();
        let notation =
            notations::for_latex(signature, layer, (Some(sort), terms), written, errors)?;
        signature.latex.notations.push(notation);
    }
    Ok(())
}

fn refuse_level(written: &syntax::Latex, errors: &mut Diagnostics) -> Result<()> {
    match &written.level {
        Some((side, _)) => {
            errors.fail(side.span, "this is set as it stands, so it has no level; remove this")
        }
        None => Ok(()),
    }
}

/// Spells all the code that is like this, but for the names of the metavariables in the holes.
fn add_code(
    signature: &mut Signature,
    (code, span): (&TokenStream, Span),
    written: &syntax::Latex,
    must_match: bool,
    errors: &mut Diagnostics,
) -> Result<()> {
    refuse_level(written, errors)?;
    let mut names = mentions(code);
    names.sort_by(|a, b| a.text.cmp(&b.text));
    let parts = markup::split(&written.text, &names, errors)?;
    let (code, mut found, mut all) = (source_text(code), Vec::new(), Vec::new());
    for rule in signature.figures().chain(&signature.equations) {
        for expr in expressions(rule) {
            found
                .extend(respell(&code, &parts, &expr.text, rule).map(|it| (expr.text.clone(), it)));
            all.push(&expr.text);
        }
    }
    if found.is_empty() && must_match {
        let mend = suggest(&code, all, "write it as a rule does, or remove this item");
        return errors.fail(span, format!("no rule has this code{mend}"));
    }
    for (text, parts) in found {
        signature.latex.code.retain(|(known, _)| *known != text);
        signature.latex.code.push((text, parts));
    }
    Ok(())
}

fn expressions(rule: &Rule) -> impl Iterator<Item = &Expr> {
    let conditions = rule.premises.iter().filter_map(|premise| match premise.once() {
        Premise::Where(expr) => Some(expr),
        _ => None,
    });
    let values =
        rule.parts().filter_map(|it| if let Pat::Expr(expr) = it { Some(expr) } else { None });
    conditions.chain(values)
}

/// The `parts` of the spelling of some `code`, with the names that a rule's `text` has in its holes.
fn respell(code: &str, parts: &[String], text: &str, rule: &Rule) -> Option<Vec<String>> {
    let (wanted, given) = (words(code.parse().ok()?), words(text.parse().ok()?));
    let is_hole = |word: &String| parts.iter().skip(1).step_by(2).any(|hole| hole == word);
    let is_meta = |word: &str| rule.metas.iter().any(|meta| meta.name.text == word);
    let filling = |hole: &String| wanted.iter().position(|it| it == hole).map(|at| &given[at]);
    let fits = |(own, word): (&String, &String)| match is_hole(own) {
        true => filling(own) == Some(word) && (own == word || is_meta(word)),
        false => own == word,
    };
    let part = |(at, part): (usize, &String)| {
        filling(part).filter(|_| at % 2 == 1).unwrap_or(part).clone()
    };
    (wanted.len() == given.len() && wanted.iter().zip(&given).all(fits))
        .then(|| parts.iter().enumerate().map(part).collect())
}

/// The tokens of some code, however it is spaced.
fn words(code: TokenStream) -> Vec<String> {
    let flat = |token| match token {
        TokenTree::Group(group) => {
            [vec![format!("{:?}(", group.delimiter())], words(group.stream()), vec![")".into()]]
                .concat()
        }
        TokenTree::Ident(ident) => vec![Name::new(&ident).text],
        other => vec![other.to_string()],
    };
    code.into_iter().flat_map(flat).collect()
}
