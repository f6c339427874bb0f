//! Notations: their patterns and their formats.

use super::flow::{Flow, Use};
use super::infer::{Inference, Sorts, is_meta};
use super::{Kind, Notation, Piece, Signature, within};
use crate::diagnostics::{Diagnostics, Reported, Result, suggest};
use crate::family::{Family, Layer};
use crate::syntax::{self, Item, Name, Term};
use proc_macro2::Span;

pub fn add(signature: &mut Signature, family: &Family, errors: &mut Diagnostics) {
    for layer in &family.layers {
        let containment = signature.containment(layer);
        for item in &layer.items {
            if let Item::Notation(written) = item {
                let notation = within(layer, errors, |errors| {
                    check(signature, &containment, layer, written, errors)
                });
                signature.notations.extend(notation);
            }
        }
    }
}

fn check(
    signature: &Signature,
    containment: &[Vec<bool>],
    layer: &Layer,
    written: &syntax::Notation,
    errors: &mut Diagnostics,
) -> Result<Notation> {
    let count = errors.count();
    let (judgment, terms) = subject(signature, &written.pattern, errors)?;
    check_linear(&written.pattern, &mut Vec::new(), errors)?;
    let sorts = Inference::new(signature, layer).patterns(&terms, errors)?;
    let mut flow = Flow::new(signature, containment, &sorts, false, errors);
    let args = terms.iter().map(|(term, kind)| {
        flow.pattern(term, kind.unwrap_or(Kind::Sort(0)), Use::Match, &mut Vec::new())
    });
    let args: Vec<_> = args.collect();
    let own = if judgment.is_none() { sort_of(signature, &args[0]) } else { None };
    let spellings: Vec<_> = written
        .formats
        .iter()
        .map(|(format, span)| spelling(format, *span, &sorts, own, errors))
        .collect();
    let formats: Vec<_> = written.formats.iter().map(|(format, _)| format.as_str()).collect();
    let level = written
        .level
        .as_ref()
        .map(|(side, level)| format!("    ({side} {level})"))
        .unwrap_or_default();
    let notation = Notation {
        docs: written.docs.clone(),
        text: format!("{}  =  {}{level}", written.pattern, formats.join("  |  ")),
        judgment,
        args,
        holes: sorts.metas.iter().map(|(_, kind)| *kind).collect(),
        spellings: spellings.into_iter().collect::<Result<_>>()?,
        level: written.level.clone(),
    };
    if errors.count() > count { Err(Reported) } else { Ok(notation) }
}

fn sort_of(signature: &Signature, pat: &super::Pat) -> Option<Kind> {
    if let super::Pat::Op(op, ..) = pat { Some(Kind::Sort(signature.ops[*op].sort)) } else { None }
}

/// The terms of a notation, each with the kind that it must have, if that is known.
type Terms<'a> = Vec<(&'a Term, Option<Kind>)>;

/// The judgment that a notation is for, if it is not for a pattern.
fn subject<'a>(
    signature: &Signature,
    pattern: &'a Term,
    errors: &mut Diagnostics,
) -> Result<(Option<usize>, Terms<'a>)> {
    let (name, args) = match pattern {
        Term::Name(name) if !is_meta(name) => (name, &[][..]),
        Term::Apply(name, args) => (name, &args[..]),
        _ => {
            return errors.fail(
                pattern.span(),
                "a notation is for an operation or a judgment; start its pattern with one",
            );
        }
    };
    let fits_op =
        signature.find_op(name).is_some_and(|op| signature.ops[op].args.len() == args.len());
    let Some(judgment) = signature.find_judgment(name).filter(|_| !fits_op) else {
        return signature.op(name, errors).map(|_| (None, vec![(pattern, None)]));
    };
    let positions = &signature.judgments[judgment].positions;
    let is_hole = |(binders, term): &(Vec<Name>, Term)| {
        binders.is_empty() && matches!(term, Term::Name(name) if is_meta(name))
    };
    if args.len() != positions.len() || !args.iter().all(is_hole) {
        let usage = signature.judgment_declaration(judgment);
        return errors.fail(
            name.span,
            format!(
                "the notation of a judgment has one metavariable at each position of `{usage}`"
            ),
        );
    }
    Ok((
        Some(judgment),
        args.iter().zip(positions).map(|((_, term), (_, kind))| (term, Some(*kind))).collect(),
    ))
}

/// Each part of the text fills one place, so no name may stand for two.
fn check_linear<'a>(
    term: &'a Term,
    seen: &mut Vec<&'a Name>,
    errors: &mut Diagnostics,
) -> Result<()> {
    let once = |name: &'a Name, seen: &mut Vec<&'a Name>, errors: &mut Diagnostics| match seen
        .contains(&name)
    {
        true => errors.fail(
            name.span,
            format!("`{name}` stands twice in this pattern; give each place its own name"),
        ),
        false if name.text.contains('#') => {
            errors.fail(name.span, "a format has to name this place; write a metavariable for `_`")
        }
        false => {
            seen.push(name);
            Ok(())
        }
    };
    match term {
        Term::Name(name) if is_meta(name) => once(name, seen, errors),
        Term::Substitute(name, _) => errors.fail(name.span, "a notation is for a pattern, which has no substitution; remove it"),
        Term::Code(code, _) if super::rust::mentions(&code.tokens).iter().any(|name| seen.contains(&name)) => {
            errors.fail(code.span, "a notation is for a pattern, which computes nothing; write a metavariable or a literal")
        }
        Term::Apply(_, args) => {
            args.iter().flat_map(|(binders, _)| binders).try_for_each(|binder| once(binder, seen, errors))?;
            args.iter().try_for_each(|(_, term)| check_linear(term, seen, errors))
        }
        _ => Ok(()),
    }
}

fn spelling(
    format: &str,
    span: Span,
    sorts: &Sorts,
    own: Option<Kind>,
    errors: &mut Diagnostics,
) -> Result<Vec<Piece>> {
    let names: Vec<_> = sorts
        .metas
        .iter()
        .map(|(name, _)| name)
        .chain(sorts.binders.iter().map(|(name, _)| name))
        .collect();
    if format
        .split(|letter: char| letter.is_whitespace() || "{}".contains(letter))
        .any(|word| word == "--")
    {
        return errors.fail(
            span,
            "`--` starts a comment in a file of terms; use another sign, such as `---` or `−−`",
        );
    }
    let (mut pieces, mut used) = (Vec::new(), Vec::new());
    let (mut text, mut rest) = (String::new(), format.trim());
    while let Some(letter) = rest.chars().next() {
        if rest.starts_with("{{") || rest.starts_with("}}") || !matches!(letter, '{' | '}') {
            text.push(letter);
            rest = &rest[if matches!(letter, '{' | '}') { 2 } else { letter.len_utf8() }..];
            continue;
        }
        let Some((hole, after)) = rest.strip_prefix('{').and_then(|rest| rest.split_once('}'))
        else {
            return errors.fail(span, format!("this format has an unmatched `{letter}`; write `{letter}{letter}` for the brace itself"));
        };
        let name = Name { text: hole.trim().to_owned(), span };
        let Some(piece) =
            sorts.meta(&name).map(Piece::Hole).or(sorts.binder(&name).map(Piece::Binder))
        else {
            let unused = names
                .iter()
                .filter(|name| !format.contains(&format!("{{{name}}}")))
                .map(|name| &name.text);
            let mend = match unused.clone().next() {
                Some(first) => suggest(&name.text, unused, &format!("did you mean `{first}`?")),
                None => "; write `{{` and `}}` for the braces themselves".to_owned(),
            };
            return errors.fail(span, format!("the pattern has no `{name}`{mend}"));
        };
        if used.contains(&name) {
            return errors.fail(span, format!("this format has `{{{name}}}` twice; remove one"));
        }
        pieces.extend((!text.is_empty()).then(|| Piece::Text(std::mem::take(&mut text))));
        pieces.push(piece);
        used.push(name);
        rest = after;
    }
    pieces.extend((!text.is_empty()).then_some(Piece::Text(text)));
    match (names.iter().find(|name| !used.contains(name)), pieces.as_slice()) {
        (Some(name), _) => errors.fail(
            span,
            format!(
                "this format leaves out `{name}`, so it could not be read back; add `{{{name}}}`"
            ),
        ),
        (_, []) => errors.fail(span, "this format is empty; give it some text"),
        (_, [Piece::Hole(meta)]) if Some(sorts.metas[*meta].1) == own => {
            errors.fail(span, "this format reads just like its own hole; add some text")
        }
        _ => Ok(pieces),
    }
}
