//! Notations and their patterns.

use super::flow::Flow;
use super::formats::{Format, Place};
use super::infer::{Inference, is_meta};
use super::rust::mentions;
use super::{Kind, Notation, Signature, within};
use crate::diagnostics::{Diagnostics, Reported, Result};
use crate::family::{Family, Layer};
use crate::syntax::{self, Binder, Item, Name, Term};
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
    let subject = subject(signature, &written.pattern, false, errors)?;
    let notation =
        spelled(signature, containment, layer, subject, (&written.formats, false), errors)?;
    let formats: Vec<_> = written.formats.iter().map(|(format, _)| format.as_str()).collect();
    let level = written
        .level
        .as_ref()
        .map(|(side, level)| format!("    ({side} {level})"))
        .unwrap_or_default();
    Ok(Notation {
        docs: written.docs.clone(),
        text: format!("{}  =  {}{level}", written.pattern, formats.join("  |  ")),
        level: written.level.clone(),
        ..notation
    })
}

pub fn for_latex(
    signature: &Signature,
    layer: &Layer,
    subject: Subject<'_>,
    written: &syntax::Latex,
    errors: &mut Diagnostics,
) -> Result<Notation> {
    let formats = (std::slice::from_ref(&written.text), true);
    let notation =
        spelled(signature, &signature.containment(layer), layer, subject, formats, errors)?;
    Ok(Notation { level: written.level.clone(), ..notation })
}

/// A notation with no docs and no level.
fn spelled(
    signature: &Signature,
    containment: &[Vec<bool>],
    layer: &Layer,
    (judgment, terms): Subject<'_>,
    (formats, is_latex): (&[(String, Span)], bool),
    errors: &mut Diagnostics,
) -> Result<Notation> {
    let (count, mut places) = (errors.count(), Vec::new());
    terms.iter().try_for_each(|(term, _)| gather(signature, term, 0, &mut places, errors))?;
    let sorts = Inference::new(signature, layer).patterns(&terms, errors)?;
    let args = Flow::new(signature, containment, &sorts, false, errors).notation(&terms);
    let own = if judgment.is_none() { sort_of(signature, &args[0]) } else { None };
    let spelling = |(text, span): &(String, Span)| {
        let format =
            Format { signature, sorts: &sorts, places: &places, text, span: *span, is_latex };
        if is_latex { format.latex(errors) } else { format.pieces(own, errors) }
    };
    let spellings: Vec<_> = formats.iter().map(spelling).collect();
    let names =
        sorts.metas.iter().map(|(name, _)| name).chain(sorts.binders.iter().map(|it| &it.name));
    let notation = Notation {
        docs: Default::default(),
        text: String::new(),
        names: names.cloned().collect(),
        judgment,
        args,
        holes: sorts.metas.iter().map(|(_, kind)| *kind).collect(),
        spellings: spellings.into_iter().collect::<Result<_>>()?,
        level: None,
    };
    if errors.count() > count { Err(Reported) } else { Ok(notation) }
}

fn sort_of(signature: &Signature, pat: &super::Pat) -> Option<Kind> {
    if let super::Pat::Op(op, ..) = pat { Some(Kind::Sort(signature.ops[*op].sort)) } else { None }
}

/// The judgment that a notation is for, if it is not for a pattern. And its terms, each with the kind
/// that it must have, if that is known.
type Subject<'a> = (Option<usize>, Vec<(&'a Term, Option<Kind>)>);

/// Only LaTeX spells calls.
pub fn subject<'a>(
    signature: &Signature,
    pattern: &'a Term,
    is_latex: bool,
    errors: &mut Diagnostics,
) -> Result<Subject<'a>> {
    let (name, args) = match pattern {
        Term::Name(name) if !is_meta(name) => (name, &[][..]),
        Term::Apply(name, args) => (name, &args[..]),
        _ if is_latex => {
            let subjects =
                "an operation, a judgment, a call, a context, `T ~> U` or Rust code in braces";
            return errors.fail(pattern.span(), format!("`latex` spells {subjects}; for a metavariable, write `letters Term = T as \"t\";`"));
        }
        _ => {
            return errors.fail(
                pattern.span(),
                "a notation is for an operation or a judgment; start its pattern with one",
            );
        }
    };
    let fits_op =
        signature.find_op(name).is_some_and(|op| signature.ops[op].args.len() == args.len());
    let function = signature.find_function(name).filter(|_| is_latex);
    let Some(judgment) = signature.find_judgment(name).filter(|_| !fits_op).or(function) else {
        return signature.op(name, errors).map(|_| (None, vec![(pattern, None)]));
    };
    let positions = &signature.judgment(judgment).positions;
    let positions = &positions[..positions.len() - usize::from(function.is_some())];
    let is_hole = |(binders, term): &(Vec<Binder>, Term)| {
        binders.is_empty() && matches!(term, Term::Name(name) if is_meta(name))
    };
    if args.len() != positions.len() || !args.iter().all(is_hole) {
        let usage = signature.judgment_declaration(judgment);
        return errors.fail(
            name.span,
            match function {
                Some(_) => format!(
                    "a call is spelled with one metavariable for each argument of `{usage}`"
                ),
                None => format!(
                    "the notation of a judgment has one metavariable at each position of `{usage}`"
                ),
            },
        );
    }
    Ok((
        Some(judgment),
        args.iter().zip(positions).map(|((_, term), (_, kind))| (term, Some(*kind))).collect(),
    ))
}

/// Gathers the names of a pattern. Each part of the text fills one place, so only a binder may
/// stand in two.
fn gather(
    signature: &Signature,
    term: &Term,
    depth: usize,
    places: &mut Vec<Place>,
    errors: &mut Diagnostics,
) -> Result<()> {
    let computes = matches!(term, Term::Code(code, _) if mentions(&code.tokens).iter().any(|name| places.iter().any(|it| it.name == *name)));
    let mut add = |name: &Name, depth: usize, errors: &mut Diagnostics| match places
        .iter()
        .find(|place| place.name == *name)
    {
        Some(known) if !is_meta(name) && known.depth == depth => Ok(()),
        Some(_) => errors.fail(
            name.span,
            format!("`{name}` stands twice in this pattern; give each place its own name"),
        ),
        None if name.text.contains('#') => {
            errors.fail(name.span, "a format has to name this place; write a metavariable for `_`")
        }
        None => {
            places.push(Place { name: name.clone(), depth });
            Ok(())
        }
    };
    let problem = match term {
        Term::Name(name) if is_meta(name) => return add(name, depth, errors),
        Term::Substitute(..) => "has no substitution; remove it",
        Term::Plug(..) => "has no context; write a metavariable",
        Term::Apply(name, _) if signature.find_function(name).is_some() => {
            "calls nothing; write a metavariable"
        }
        _ if computes => "computes nothing; write a metavariable or a literal",
        Term::List(items, _) if !is_writable(items) => {
            "splits a sequence or a map in one way; put its one `...` last, and take all of a map as `[(L => T)...]`"
        }
        _ => {
            let children = term.children();
            let mut binders = children.iter().flat_map(|(binders, _)| *binders);
            binders.try_for_each(|binder| {
                add(binder.name(), depth + usize::from(binder.is_group()), errors)
            })?;
            let depth = depth + usize::from(matches!(term, Term::Each(..)));
            return children
                .iter()
                .try_for_each(|(_, term)| gather(signature, term, depth, places, errors));
        }
    };
    errors.fail(term.span(), format!("a notation is for a pattern, which {problem}"))
}

fn is_writable(items: &[Term]) -> bool {
    let singles = if let [singles @ .., Term::Each(..)] = items { singles } else { items };
    !singles.iter().any(|item| matches!(item, Term::Each(..) | Term::Entry(_) | Term::Rest(_)))
}
