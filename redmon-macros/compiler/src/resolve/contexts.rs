//! Evaluation contexts: their frames, and what may stand in their holes.

use super::{Context, Form, Frame, Pat, Signature, whole, within};
use crate::diagnostics::{Diagnostics, Result, suggest};
use crate::family::{Family, Layer};
use crate::syntax::{self, Item, Relation, Term};

pub fn add(signature: &mut Signature, family: &Family, errors: &mut Diagnostics) {
    let mut declared = Vec::new();
    for (layer, item) in family.items() {
        let Item::Context(context) = item else { continue };
        match within(layer, errors, |errors| declare(signature, layer, context, errors)) {
            Ok(id) => declared.push((layer, context, id)),
            Err(_) => signature.broken.push(context.name.text.clone()),
        }
    }
    for run in declared.chunk_by(|a, b| a.0.id == b.0.id) {
        let (layer, containment) = (run[0].0, signature.containment(run[0].0));
        for (_, context, id) in run {
            for written in &context.frames {
                let Ok(frame) = within(layer, errors, |errors| {
                    frame(signature, &containment, layer, (*id, written), errors)
                }) else {
                    continue;
                };
                for heir in reach(*id, |own| {
                    (0..signature.contexts.len())
                        .filter(|it| signature.contexts[*it].parents.contains(&own))
                        .collect()
                }) {
                    let inner = if frame.inner == *id { heir } else { frame.inner };
                    signature.contexts[heir].frames.push(Frame { inner, ..frame.clone() });
                }
            }
        }
    }
}

/// All that some steps lead to, the start included.
pub fn reach(start: usize, next: impl Fn(usize) -> Vec<usize>) -> Vec<usize> {
    let (mut found, mut done) = (vec![start], 0);
    while let Some(own) = found.get(done) {
        for other in next(*own) {
            found.extend((!found.contains(&other)).then_some(other));
        }
        done += 1;
    }
    found
}

/// An extension declares a context again to give it more frames.
fn declare(
    signature: &mut Signature,
    layer: &Layer,
    context: &syntax::Context,
    errors: &mut Diagnostics,
) -> Result<usize> {
    let (name, sort) = (&context.name, signature.sort(&context.sort, errors)?);
    let hole = context.hole.as_ref().map_or(Ok(sort), |hole| signature.sort(hole, errors))?;
    if !name.is_capital() {
        return errors.fail(
            name.span,
            format!(
                "a context is a metavariable, so it starts with a capital; write `{}`",
                name.text.to_uppercase()
            ),
        );
    }
    let find =
        |name: &syntax::Name| signature.contexts.iter().position(|known| known.name == *name);
    let parent = |parent: &syntax::Name| match find(parent) {
        Some(id) if (signature.contexts[id].sort, signature.contexts[id].hole) == (sort, hole) => {
            Ok(id)
        }
        Some(_) => errors.fail(
            parent.span,
            format!(
                "`{parent}` has another sort or hole than `{name}`; put it inside a frame instead"
            ),
        ),
        None => {
            let mend = suggest(
                &parent.text,
                signature.contexts.iter().map(|it| &it.name.text),
                "declare it first",
            );
            Err(signature.unknown(
                parent,
                format!("there is no context `{parent}` before this{mend}"),
                errors,
            ))
        }
    };
    let parents = context.parents.iter().map(parent).collect::<Result<Vec<_>>>()?;
    let Some(id) = find(name) else {
        signature.contexts.push(Context {
            docs: context.docs.clone(),
            name: name.clone(),
            layers: vec![layer.id],
            sort,
            hole,
            parents,
            frames: Vec::new(),
        });
        return Ok(signature.contexts.len() - 1);
    };
    let known = &mut signature.contexts[id];
    if known.layers.contains(&layer.id)
        || (known.sort, known.hole) != (sort, hole)
        || parents.iter().any(|it| !known.parents.contains(it))
    {
        return errors.fail(name.span, format!("the context `{name}` is already declared; rename this one. An extension adds frames by declaring it just as its parent does"));
    }
    known.layers.push(layer.id);
    Ok(id)
}

fn frame(
    signature: &Signature,
    containment: &[Vec<bool>],
    layer: &Layer,
    (id, written): (usize, &syntax::Rule),
    errors: &mut Diagnostics,
) -> Result<Frame> {
    let (context, pattern) = (&signature.contexts[id], &written.conclusion.args[0]);
    let holes = |term: &Term| -> Vec<_> {
        let bare = term
            .parts()
            .into_iter()
            .filter_map(|part| if let Term::Name(name) = part { Some(name) } else { None });
        bare.filter_map(|name| Some((name.clone(), signature.find_context(name, layer)?))).collect()
    };
    let (name, inner) = match &holes(pattern)[..] {
        [] => {
            return errors.fail(
                pattern.span(),
                format!("this frame has no hole; put `{}` where evaluation goes on", context.name),
            );
        }
        [_, (second, _), ..] => {
            return errors.fail(
                second.span,
                "this frame has two holes; write a frame for each, with `_` in the other place",
            );
        }
        [only] => only.clone(),
    };
    if !matches!(pattern, Term::Apply(op, _) if signature.find_function(op).is_none()) {
        return errors.fail(pattern.span(), format!("a frame starts with an operation; to take the frames of another context, write `context {}: ... extends {name}`", context.name));
    }
    if signature.contexts[inner].hole != context.hole {
        return errors.fail(name.span, format!("`{name}` has a hole of another sort than `{}`; declare both with the same, as in `context S: Statement[Term]`", context.name));
    }
    let rule = whole::check(
        signature,
        containment,
        layer,
        written,
        Some((&name, signature.contexts[inner].sort)),
        errors,
    )?;
    let is_plug = |part: &&Pat| matches!(part, Pat::Form(Form::Plug(_), _));
    let is_tested = rule.premises.iter().any(|premise| {
        matches!(premise.once(), super::Premise::Occurs { meta: 0, .. })
            || premise.patterns().iter().any(|pat| pat.mentions(0))
    });
    let problem = match rule.conclusion.args[0].parts() {
        _ if rule.metas[0].repeats > 0 => {
            "a hole under `...` would be many holes; write it between two repetitions, as in `[V..., E, _...]`"
        }
        _ if is_tested => "the premises of a frame cannot look into its hole; test the other parts",
        parts if parts.iter().any(|part| is_plug(part) && part.mentions(0)) => {
            "the hole of a frame cannot stand in another context; use `extends`"
        }
        parts if parts.iter().any(|part| matches!(part, Pat::Form(Form::Call(_), _))) => {
            "a frame is a pattern, which calls nothing; move the call to a premise"
        }
        _ => return Ok(Frame { rule, hole: 0, inner }),
    };
    errors.fail(name.span, problem)
}

/// Checks each use of a context, now that all frames and equations are known.
pub fn check_uses(signature: &Signature, family: &Family, errors: &mut Diagnostics) {
    let frames = |context: usize| {
        let inner = reach(context, |own| {
            signature.contexts[own].frames.iter().map(|frame| frame.inner).collect()
        });
        inner.into_iter().flat_map(|own| &signature.contexts[own].frames)
    };
    let containment = signature.containment(family.own());
    for (rule, meta) in signature
        .figures()
        .flat_map(|rule| rule.metas.iter().chain(&rule.locals).map(move |meta| (rule, meta)))
    {
        let captures = |context: &&usize| {
            let mut crossed =
                frames(**context).flat_map(|it| it.rule.binds(&it.rule.metas[it.hole].deps));
            meta.kind
                .leaf_sort()
                .is_some_and(|sort| crossed.any(|binds| containment[sort][binds.sort]))
        };
        let lawful = meta
            .context
            .into_iter()
            .flat_map(frames)
            .find_map(|frame| with_equation(signature, &frame.rule.conclusion.args[0]));
        let (context, problem) = match (meta.within.iter().find(captures), lawful) {
            (Some(context), _) => (
                *context,
                format!(
                    "crosses a binder, which `{}` might mention in its hole",
                    meta.name.shown()
                ),
            ),
            (_, Some(op)) => (
                meta.context.unwrap_or_default(),
                format!(
                    "has a frame with `{}`, and contexts are not matched modulo equations",
                    signature.ops[op].name
                ),
            ),
            _ => continue,
        };
        let name = &signature.contexts[context].name;
        let message = format!(
            "the context `{name}` {problem}; state this rule without the context, and add `congruence {name};`"
        );
        within(family.layer(rule.layer), errors, |errors| errors.report(meta.name.span, message));
    }
}

/// An operation of a pattern that equations may rearrange.
fn with_equation(signature: &Signature, pat: &Pat) -> Option<usize> {
    let op = |part: &Pat| if let Pat::Op(op, ..) = part { Some(*op) } else { None };
    let sides =
        signature.equations.iter().filter(|it| it.written.conclusion.relation == Relation::Equal);
    let roots: Vec<_> = sides.flat_map(|it| &it.conclusion.args).filter_map(op).collect();
    pat.parts().into_iter().filter_map(op).find(|op| roots.contains(op))
}
