//! Notations from few signs, so that many are ambiguous.

use super::Dice;
use super::draft::Draft;
use crate::calculus::{Calculus, Kind, Pat};
use crate::source::binder_name;
use fastrand::Rng;

const SIGNS: &[&str] =
    &["+", "+", "-", ".", ",", ":", "λ", "if", "in", "[", "]", "(", ")", "<", "<-", "x", "1"];

pub fn add(calculus: &mut Calculus, rng: &mut Rng) {
    let count = rng.pick(&[0, 0, 1, 3, 6, 9]);
    calculus.notations = (0..count).filter_map(|_| notation(Draft::new(calculus, rng))).collect();
}

fn pattern(draft: &mut Draft<'_>, op: usize, scope: &[usize]) -> Option<Pat> {
    draft.operation(op, scope, 0, |draft, kind, scope| match kind {
        Kind::Sort(sort) if draft.rng.chance(12) => {
            let op = draft.rng.choice(draft.calculus.ops_of(sort))?;
            pattern(draft, op, scope)
        }
        _ => Some(Pat::meta(draft.meta(kind, scope))),
    })
}

fn notation(mut draft: Draft<'_>) -> Option<String> {
    let op = draft.rng.usize(..draft.calculus.ops.len());
    let pat = pattern(&mut draft, op, &[])?;
    let (rng, rule) = (draft.rng, draft.rule);
    let binders = (0..rule.binders.len()).map(binder_name);
    let mut holes: Vec<_> =
        binders.chain((0..rule.metas.len()).map(|meta| format!("M{meta}"))).collect();
    if rng.chance(25) {
        rng.shuffle(&mut holes);
    }
    let mut parts = Vec::new();
    for hole in &holes {
        parts.extend(
            rng.chance(if parts.is_empty() { 45 } else { 70 }).then(|| rng.pick(SIGNS).to_owned()),
        );
        parts.push(format!("{{{hole}}}"));
    }
    let is_own_hole = parts.len() == 1
        && rule.metas.iter().any(|meta| meta.kind == Kind::Sort(draft.calculus.ops[op].sort));
    parts.extend(
        (parts.is_empty() || is_own_hole || rng.chance(30)).then(|| rng.pick(SIGNS).to_owned()),
    );
    let format = parts.join(rng.pick(&[" ", " ", ""]));
    let level =
        rng.pick(&["", "", ", left 10", ", right 10", ", none 10", ", left 20", ", right 5"]);
    Some(format!("notation {} = {format:?}{level};", draft.calculus.pattern(&pat)))
}
