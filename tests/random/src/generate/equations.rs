//! Equations of every kind.

use super::Dice;
use super::draft::Draft;
use crate::calculus::{Calculus, Kind, Pat, Premise, Rule};
use fastrand::Rng;

pub fn add(calculus: &mut Calculus, rng: &mut Rng) {
    for op in 0..calculus.ops.len() {
        if calculus.ops[op].is_plain() && rng.chance(60) {
            algebraic(calculus, rng, op);
            let exchange = exchange(Draft::new(calculus, rng), op);
            calculus.equations.extend(exchange);
        }
    }
    let general = rng.pick(&[0, 0, 1, 1, 2]);
    let drafts = (0..200).filter_map(|_| symmetric(Draft::new(calculus, rng)));
    calculus.equations.extend(drafts.take(general).collect::<Vec<_>>());
    let oriented = rng.pick(&[0, 0, 1, 1, 2, 3]);
    let drafts = (0..60).filter_map(|_| rewrite(Draft::new(calculus, rng)));
    calculus.rewrites = drafts.take(oriented).collect();
    for equation in &mut calculus.equations {
        let is_plain = equation.binders.is_empty() && equation.premises.is_empty();
        if is_plain && rng.bool() {
            std::mem::swap(&mut equation.conclusion.inputs, &mut equation.conclusion.outputs);
        }
    }
    rng.shuffle(&mut calculus.equations);
    let all = calculus.equations.iter_mut().chain(&mut calculus.rewrites);
    all.enumerate().for_each(|(number, equation)| equation.name = format!("e{number}"));
}

/// Any of associativity, commutativity and a unit.
fn algebraic(calculus: &mut Calculus, rng: &mut Rng, op: usize) {
    let sort = calculus.ops[op].sort;
    let [(xs, kind), (ys, other)] = &calculus.ops[op].args[..] else { return };
    if !xs.is_empty() || !ys.is_empty() || kind != other {
        return;
    }
    let (kind, is_closed) = (*kind, *kind == Kind::Sort(sort));
    let (associative, commutative) = (is_closed && rng.chance(60), rng.chance(70));
    let mut constants = calculus.ops_of(sort);
    constants.retain(|constant| calculus.ops[*constant].args.is_empty());
    let unit = rng.choice(constants).filter(|_| is_closed && rng.chance(45));
    let declared = match rng.u8(..3) {
        side @ (0 | 1) if commutative || !associative => [side == 0, side == 1],
        _ => [true; 2],
    };
    calculus.ops[op].units = declared.map(|declared| unit.filter(|_| declared || commutative));

    let pair = |left: &Pat, right: &Pat| Pat::op(op, [left.clone(), right.clone()]);
    let [x, y, z] = &[0, 1, 2].map(Pat::meta);
    let unit = unit.map(|unit| Pat::op(unit, []));
    let laws = [
        associative.then(|| (3, pair(&pair(x, y), z), pair(x, &pair(y, z)))),
        commutative.then(|| (2, pair(x, y), pair(y, x))),
        unit.as_ref().filter(|_| declared[0]).map(|unit| (1, pair(unit, x), x.clone())),
        unit.as_ref().filter(|_| declared[1]).map(|unit| (1, pair(x, unit), x.clone())),
    ];
    for (metas, left, right) in laws.into_iter().flatten() {
        let mut draft = Draft::new(calculus, rng);
        (0..metas).for_each(|_| _ = draft.meta(kind, &[]));
        calculus.equations.push(draft.finish(sort, vec![left], vec![right]));
    }
}

/// `op(x. op(y. T, U), V) = op(y. op(x. T, V), U)`, if the operation has that shape.
fn exchange(mut draft: Draft<'_>, op: usize) -> Option<Rule> {
    let declared = &draft.calculus.ops[op];
    let body = declared.args.iter().position(|(binders, _)| !binders.is_empty())?;
    let binders: Vec<_> = declared.args.iter().flat_map(|(binders, _)| binders).collect();
    let ([bound], true) = (&binders[..], declared.args[body].1 == Kind::Sort(declared.sort)) else {
        return None;
    };
    draft.rule.binders = vec![**bound; 2];
    let inside = Pat::meta(draft.meta(Kind::Sort(declared.sort), &[0, 1]));
    let [outer, inner] = [0, 1].map(|link| {
        let argument = |(position, (_, kind)): (usize, &(_, Kind))| {
            if position == body {
                return (vec![link], inside.clone());
            }
            let meta = draft.meta(*kind, &[0][..link]);
            if !draft.rule.metas[meta].sees.is_empty() {
                draft.exclude(0, meta);
            }
            (Vec::new(), Pat::meta(meta))
        };
        declared.args.iter().enumerate().map(argument).collect::<Vec<_>>()
    });
    let nest = |outer: &Vec<(Vec<usize>, Pat)>, inner: &Vec<_>| {
        let mut args = outer.clone();
        args[body].1 = Pat::Op(op, inner.clone());
        vec![Pat::Op(op, args)]
    };
    Some(draft.finish(declared.sort, nest(&outer, &inner), nest(&inner, &outer)))
}

/// Two sides, the second made of what the first matches.
fn sides(draft: &mut Draft<'_>) -> Option<(usize, Pat, Pat)> {
    let op = draft.rng.usize(..draft.calculus.ops.len());
    let (sort, depths) = (draft.calculus.ops[op].sort, [draft.rng.u32(..3), draft.rng.u32(..4)]);
    let left = draft.pattern_at(op, depths[0], &[])?;
    draft.matched.pop();
    draft.condition();
    let right = draft.term(Kind::Sort(sort), depths[1], &[])?;
    (left != right).then_some((sort, left, right))
}

/// An `=` with no direct method. Sides of nearly one size keep most classes finite.
fn symmetric(mut draft: Draft<'_>) -> Option<Rule> {
    let (sort, left, right) = sides(&mut draft)?;
    let computes = |part: &Pat| {
        matches!(part, Pat::Next(_)) || matches!(part, Pat::Meta(_, pairs) if !pairs.is_empty())
    };
    // Beside one of these, the laws of a unit have no direct method, and make classes endless.
    let ops = &draft.calculus.ops;
    let is_free = |op: usize| {
        ops[op].units == [None; 2] && ops.iter().all(|it| !it.units.contains(&Some(op)))
    };
    let is_pattern = |side: &Pat| {
        matches!(side, Pat::Op(op, _) if is_free(*op)) && !side.parts().into_iter().any(computes)
    };
    let is_fit = is_pattern(&left)
        && is_pattern(&right)
        && left.parts().len().abs_diff(right.parts().len()) <= 1
        && (0..draft.rule.metas.len()).all(|meta| right.mentions(meta))
        && !draft.rule.premises.iter().any(|premise| matches!(premise, Premise::Precedes(..)));
    is_fit.then(|| draft.finish(sort, vec![left], vec![right]))
}

/// A `=>`, which mostly shrinks.
fn rewrite(mut draft: Draft<'_>) -> Option<Rule> {
    let (sort, left, right) = sides(&mut draft)?;
    let is_fit = right.parts().len() < left.parts().len() || draft.rng.chance(15);
    is_fit.then(|| draft.finish(sort, vec![left], vec![right]))
}
