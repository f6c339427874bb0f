//! Notations from few signs, so that many are ambiguous.

use super::draft::Draft;
use super::{Dice, Style};
use crate::calculus::{Calculus, Kind, Pat, Role};
use crate::source::{Figure, binder_name};
use fastrand::Rng;

const SIGNS: &[&str] =
    &["+", "+", "-", ".", ",", ":", "λ", "if", "in", "[", "]", "(", ")", "<", "<-", "x", "1"];

const SEPARATORS: &[&str] = &[", ", ", ", "; ", " ", " in ", " - ", ""];

pub fn add(calculus: &mut Calculus, rng: &mut Rng, style: Style) {
    let count = rng.pick(if style.is_rich() { &[0, 1, 2, 4, 6] } else { &[0, 0, 1, 3, 6, 9] });
    calculus.notations = (0..count).filter_map(|_| notation(Draft::new(calculus, rng))).collect();
}

fn pattern(draft: &mut Draft<'_>, op: usize, scope: &[usize]) -> Option<Pat> {
    // A binder under `...` would be a sequence of names.
    let binds = draft.calculus.ops[op].args.iter().any(|(binders, _)| !binders.is_empty());
    (!binds || draft.rounds.is_empty()).then_some(())?;
    draft.operation(op, scope, 0, part)
}

fn part(draft: &mut Draft<'_>, kind: Kind, scope: &[usize]) -> Option<Pat> {
    match kind {
        Kind::Sort(sort) if draft.rng.chance(12) => {
            let op = draft.rng.choice(draft.calculus.ops_of(sort))?;
            pattern(draft, op, scope)
        }
        Kind::List(inner) if draft.rng.chance(85) => {
            let first = if draft.rng.chance(15) { Some(part(draft, *inner, scope)?) } else { None };
            let each = draft.in_round(|draft| part(draft, *inner, scope))?;
            (!draft.rule.repeated(&each).is_empty())
                .then(|| Pat::list(first.into_iter().chain([each.each()])))
        }
        _ => Some(Pat::meta(draft.meta(kind, scope))),
    }
}

/// Holes that stand under so many `...`, with the repetitions around them.
fn repeated(rng: &mut Rng, holes: &[(String, usize)]) -> String {
    let inner = Vec::from_iter(holes.iter().map(|(name, _)| format!("{{{name}}}"))).join(" : ");
    (0..holes[0].1).fold(inner, |inner, _| {
        let (open, close) = rng.pick(&[("", ""), ("", ""), ("<", ">"), ("λ ", "")]);
        format!("$({open}{inner}{close}){}{}", rng.pick(SEPARATORS), rng.pick(&["*", "*", "+"]))
    })
}

fn notation(mut draft: Draft<'_>) -> Option<String> {
    let op = draft.rng.usize(..draft.calculus.ops.len());
    let pat = pattern(&mut draft, op, &[])?;
    let (rng, rule) = (draft.rng, draft.rule);
    let singles = (0..rule.binders.len()).filter(|x| rule.group(*x).is_none());
    let metas = rule.metas.iter().enumerate().map(|(id, meta)| match meta.role {
        Role::Group(binder) => (binder_name(binder), meta.depth),
        _ => (format!("M{id}"), meta.depth),
    });
    let mut holes: Vec<_> = singles.map(|x| (binder_name(x), 0)).chain(metas).collect();
    if rng.chance(25) {
        rng.shuffle(&mut holes);
    }
    let mut parts = Vec::new();
    let zips = rng.bool();
    for holes in holes.chunk_by(|a, b| zips && a.1 > 0 && a.1 == b.1) {
        parts.extend(
            rng.chance(if parts.is_empty() { 45 } else { 70 }).then(|| rng.pick(SIGNS).to_owned()),
        );
        parts.push(repeated(rng, holes));
    }
    let is_own_hole = parts.len() == 1
        && rule.metas.iter().any(|meta| meta.kind == Kind::Sort(draft.calculus.ops[op].sort));
    parts.extend(
        (parts.is_empty() || is_own_hole || rng.chance(30)).then(|| rng.pick(SIGNS).to_owned()),
    );
    let format = parts.join(rng.pick(&[" ", " ", ""]));
    let level =
        rng.pick(&["", "", ", left 10", ", right 10", ", none 10", ", left 20", ", right 5"]);
    Some(format!("notation {} = {format:?}{level};", Figure(draft.calculus, &rule).pattern(&pat)))
}
