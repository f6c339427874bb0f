//! Rules of `~>` and of declared judgments.

use super::draft::Draft;
use super::{Dice, Style, definitions};
use crate::calculus::{Binder, Calculus, Claim, Form, Kind, Pat, Premise, Role, Rule, Sort};
use fastrand::Rng;

pub fn add(calculus: &mut Calculus, rng: &mut Rng, style: Style) {
    let mut rules = Vec::new();
    let mut add = |count: usize, rng: &mut Rng, draft: &dyn Fn(Draft<'_>) -> Option<Rule>| {
        let repeats = if style == Style::FirstOrder { 1 } else { 12 };
        let drafts = (0..30).filter_map(|_| {
            let start = if style.is_rich() { Draft::rich } else { Draft::new };
            draft(Draft { repeats, ..start(calculus, rng) })
        });
        rules.extend(drafts.take(count));
    };
    // Rules that move binders seldom meet in one term, unless there are few others.
    let moves_binders = style == Style::Machine && rng.chance(40);
    add(rng.usize(1..6) / if moves_binders { 4 } else { 1 }, rng, &|draft| {
        contraction(draft, style)
    });
    if moves_binders {
        add(1, rng, &|Draft { calculus, rng, .. }| {
            (0..30).find_map(|_| floating(Draft::new(calculus, rng)))
        });
        add(1, rng, &|Draft { calculus, rng, .. }| {
            (0..9).filter_map(|_| contraction(Draft::new(calculus, rng), style)).find(substitutes)
        });
    }
    if style != Style::FirstOrder && !calculus.has_units() {
        add(rng.usize(..3), rng, &|draft| congruence(draft, style));
    }
    if style.is_rich() {
        add(rng.usize(2..5), rng, &|draft| contraction(draft, style));
        add(rng.usize(..3), rng, &definitions::in_context);
    }
    for judgment in (calculus.sorts..calculus.judgments.len()).filter(|_| !style.is_rich()) {
        add(rng.usize(2..7), rng, &|draft| inference(draft, judgment, style));
    }
    if matches!(style, Style::Anything | Style::Equations) && !calculus.has_units() {
        add(rng.usize(..3), rng, &|draft| inference(draft, 0, style));
    }
    rules.iter_mut().enumerate().for_each(|(number, rule)| rule.name = format!("r{number}"));
    let how_many = if moves_binders { 100 } else { rng.pick(&[50, 85, 100]) };
    for (id, op) in calculus.ops.iter().enumerate() {
        for position in (0..op.args.len()).filter(|at| op.args[*at].1.leaf() != Kind::Number) {
            let rule = declared_congruence(Draft::new(calculus, rng), id, position);
            rules.extend(rule.filter(|_| rng.chance(how_many)));
        }
    }
    match rng.u8(..4) {
        0 => {}
        1 => rules.sort_by_key(|rule| rule.sugar.is_none()),
        2 => rng.shuffle(&mut rules),
        _ => rules.reverse(),
    }
    for context in 0..calculus.contexts.len() {
        let at = rng.pick(&[0, rules.len()]);
        if rng.chance(40) {
            rules.splice(at..at, definitions::lifted(calculus, rng, context));
        }
    }
    calculus.rules.extend(rules);
}

/// Whether a rule puts one metavariable in another, as β does.
fn substitutes(rule: &Rule) -> bool {
    let is_meta = |(_, pat): &(Binder, Pat)| matches!(pat, Pat::Meta(..));
    let parts = rule.conclusion.outputs[0].parts();
    parts.iter().any(|part| matches!(part, Pat::Meta(_, pairs) if pairs.iter().any(is_meta)))
}

/// A rule that copies a metavariable out of a binder, and keeps the binder as it stood.
fn floating(mut draft: Draft<'_>) -> Option<Rule> {
    let (op, depth) = (draft.rng.usize(..draft.calculus.ops.len()), draft.rng.u32(1..3));
    draft.repeats = 0;
    let (sort, source) = (draft.calculus.ops[op].sort, draft.pattern_at(op, depth, &[])?);
    let seeing = |draft: &Draft<'_>| {
        Vec::from_iter(
            (0..draft.rule.metas.len()).filter(|m| !draft.rule.metas[*m].sees.is_empty()),
        )
    };
    let candidates = seeing(&draft);
    let floated = draft.rng.choice(candidates)?;
    draft.rule.premises.retain(|premise| !matches!(premise, Premise::In(..)));
    draft.rule.metas[floated].sees.clone().into_iter().for_each(|x| draft.exclude(x, floated));
    let bound = *seeing(&draft).first()?;
    draft.matched.retain(|part| *part != source && part.mentions(bound) && part.mentions(floated));
    let kept = draft.matched.first()?.clone();
    let is_fit = |target: &Pat| {
        let (parts, beside) = (target.parts(), Pat::meta(floated));
        let place = |wanted: &Pat| parts.iter().position(|part| *part == wanted);
        place(&beside).is_some() && place(&beside) < place(&kept) && place(&source).is_none()
    };
    let before = draft.rule.clone();
    let mut attempt = |_| {
        draft.rule = before.clone();
        draft.term(Kind::Sort(sort), 2, &[])
    };
    let target = (0..40).filter_map(&mut attempt).find(is_fit)?;
    Some(draft.finish(sort, vec![source], vec![target]))
}

pub fn declared_congruence(mut draft: Draft<'_>, op: usize, position: usize) -> Option<Rule> {
    let (mut at, mut hole) = (0.., 0);
    let source = draft.operation(op, &[], 0, |draft, kind, scope| {
        Some(match at.next() == Some(position) {
            true => among(draft, kind, scope, &mut hole),
            false => Pat::meta(draft.meta(kind, scope)),
        })
    })?;
    let declared = &draft.calculus.ops[op];
    draft.rule.name = format!("{}_{position}", declared.name);
    draft.rule.sugar = Some(format!("{}[{position}]", declared.name));
    enter(draft, declared.sort, source, hole, Vec::new(), false)
}

/// A pattern with `hole` for any one term within all its sequences and maps.
fn among(draft: &mut Draft<'_>, kind: Kind, scope: &[Binder], hole: &mut usize) -> Pat {
    let others = |draft: &mut Draft<'_>, kind| draft.in_round(|it| it.wildcard(kind, scope)).each();
    match kind {
        Kind::List(inner) => Pat::list([
            others(draft, *inner),
            among(draft, *inner, scope, hole),
            others(draft, *inner),
        ]),
        Kind::Map(inner) => {
            let entry = vec![draft.wildcard(Kind::Number, &[]), among(draft, *inner, scope, hole)];
            let rest = Pat::Form(Form::Rest, vec![draft.wildcard(kind, scope)]);
            Pat::Form(Form::Map, vec![Pat::Form(Form::Entry, entry), rest])
        }
        _ => {
            *hole = draft.meta(kind, scope);
            Pat::meta(*hole)
        }
    }
}

/// A rule with no step among its premises.
pub fn contraction(mut draft: Draft<'_>, style: Style) -> Option<Rule> {
    let (op, depth) = (draft.rng.usize(..draft.calculus.ops.len()), draft.rng.u32(..3));
    let sort = draft.calculus.ops[op].sort;
    let is_constant = draft.calculus.ops[op].args.is_empty();
    (!is_constant || draft.rng.chance(40)).then_some(())?;
    let source = draft.pattern_at(op, depth, &[])?;
    // A rule that gives its source again mostly loops.
    let has_root = draft.rng.chance(20);
    draft.matched.pop_if(|_| !has_root);
    draft.condition();
    if draft.rng.chance(if draft.is_rich { 55 } else { 35 }) {
        test(&mut draft, style);
    }
    let depth = draft.rng.u32(..4);
    let target = draft.term(Kind::Sort(sort), depth, &[]).filter(|target| *target != source)?;
    Some(draft.finish(sort, vec![source], vec![target]))
}

/// A congruence that asks for more, enters more deeply, or only looks like one.
fn congruence(mut draft: Draft<'_>, style: Style) -> Option<Rule> {
    let op = draft.rng.usize(..draft.calculus.ops.len());
    let depth = u32::from(draft.rng.chance(30));
    let source = draft.pattern_at(op, depth, &[])?;
    let hole = draft.rng.choice(0..draft.rule.metas.len())?;
    (draft.rule.metas[hole].role == Role::Named).then_some(())?;
    if draft.rng.chance(50) {
        test(&mut draft, style);
    }
    draft.condition();
    let sees = draft.rule.metas[hole].sees.clone();
    let mut renaming = Vec::new();
    if let [x, y, ..] = sees[..]
        && draft.rule.binders[x] == draft.rule.binders[y]
        && draft.rule.group(x).or(draft.rule.group(y)).is_none()
    {
        renaming = match draft.rng.u8(..4) {
            0 => vec![(x, Pat::Var(y))],
            1 | 2 => vec![(x, Pat::Var(y)), (y, Pat::Var(x))],
            _ => Vec::new(),
        };
    }
    let is_undone = renaming.len() == 2 && draft.rng.chance(30);
    let is_direct =
        matches!(&source, Pat::Op(_, args) if args.iter().any(|arg| arg.1 == Pat::meta(hole)));
    (is_direct || style != Style::Machine).then_some(())?;
    let sort = draft.calculus.ops[op].sort;
    enter(draft, sort, source, hole, renaming, is_undone)
}

/// Adds a step of `hole` with a renaming, and concludes the source with its target in that place.
pub fn enter(
    mut draft: Draft<'_>,
    judgment: Sort,
    source: Pat,
    hole: usize,
    renaming: Vec<(Binder, Pat)>,
    is_undone: bool,
) -> Option<Rule> {
    let kind @ Kind::Sort(sort) = draft.rule.metas[hole].kind else { return None };
    let from = Pat::Meta(hole, renaming.clone());
    let mut context = draft.free_binders(&from);
    context.dedup();
    let to = draft.meta(kind, &context);
    let (claim, depth) =
        (Claim::new(sort, vec![from], vec![Pat::meta(to)]), draft.rule.metas[hole].depth);
    draft.rule.metas[to].depth = depth;
    draft.rule.premises.push(Premise::holds(claim).under(depth));
    let target =
        source.replace(hole, &Pat::Meta(to, if is_undone { renaming } else { Vec::new() }));
    Some(draft.finish(judgment, vec![source], vec![target]))
}

/// A rule with any premises.
fn inference(mut draft: Draft<'_>, judgment: usize, style: Style) -> Option<Rule> {
    let declared = &draft.calculus.judgments[judgment];
    let Kind::Sort(sort) = declared.inputs[0] else { return None };
    let is_bare = draft.rng.chance(10);
    let first = match draft.rng.choice(draft.calculus.ops_of(sort)) {
        Some(op) if !is_bare => {
            let depth = u32::from(draft.rng.chance(25));
            draft.pattern_at(op, depth, &[])?
        }
        _ => Pat::meta(draft.meta(Kind::Sort(sort), &[])),
    };
    let others = declared.inputs[1..].iter().map(|kind| draft.pattern(*kind, 1, &[]));
    let inputs = std::iter::once(Some(first)).chain(others).collect::<Option<Vec<_>>>()?;
    for _ in 0..draft.rng.usize(..3) {
        let least = if style == Style::Machine || draft.calculus.has_units() {
            draft.calculus.sorts
        } else {
            0
        };
        let other = draft.rng.choice(least..draft.calculus.judgments.len())?;
        let asked = draft.rng.pick(&[judgment, other]);
        // A premise on the conclusion's own input is refused, and with units any part may be that.
        let may_circle =
            !matches!(inputs[0], Pat::Op(op, _) if draft.calculus.ops[op].units == [None; 2]);
        if !may_circle || (draft.calculus.sorts..judgment).contains(&asked) {
            premise(&mut draft, asked, style);
        }
    }
    draft.condition();
    let is_circular = |premise: &Premise| matches!(premise, Premise::Holds { claim, .. } if claim.judgment == judgment && !matches!(claim.inputs[0], Pat::Meta(..)));
    (!draft.rule.premises.iter().any(is_circular)).then_some(())?;
    let outputs = declared.outputs.iter().map(|kind| draft.term(*kind, 2, &[]));
    let outputs = outputs.collect::<Option<_>>()?;
    Some(draft.finish(judgment, inputs, outputs))
}

/// Adds a premise of a declared judgment, if one can be made.
fn test(draft: &mut Draft<'_>, style: Style) {
    if draft.is_rich {
        return definitions::premise(draft);
    }
    if let Some(judgment) = draft.rng.choice(draft.calculus.sorts..draft.calculus.judgments.len()) {
        premise(draft, judgment, style);
    }
}

fn premise(draft: &mut Draft<'_>, judgment: usize, style: Style) {
    let (rule, matched) = (draft.rule.clone(), draft.matched.clone());
    if try_premise(draft, judgment, style).is_none() {
        draft.rule = rule;
    }
    draft.matched = matched;
}

fn try_premise(draft: &mut Draft<'_>, judgment: usize, style: Style) -> Option<()> {
    let declared = &draft.calculus.judgments[judgment];
    let subject = draft.rng.choice(draft.metas_of(declared.inputs[0]))?;
    let scope = draft.rule.metas[subject].sees.clone();
    let first = match draft.rng.u8(..10) {
        0 if style != Style::Machine => draft.term(declared.inputs[0], 1, &scope)?,
        1..5 => draft.mention(subject, 0, &scope).filter(|pat| {
            style != Style::Machine
                || pat.parts()[1..].iter().all(|part| matches!(part, Pat::Var(_)))
        })?,
        _ => Pat::meta(subject),
    };
    // A condition on an output has to follow the premise.
    let place = draft.rule.premises.len();
    let premise = claim_about(draft, judgment, first, &scope, style)?;
    draft.rule.premises.insert(place, premise);
    Some(())
}

/// A premise with this first input, which stands under `scope`.
pub fn claim_about(
    draft: &mut Draft<'_>,
    judgment: usize,
    first: Pat,
    scope: &[Binder],
    style: Style,
) -> Option<Premise> {
    let declared = &draft.calculus.judgments[judgment];
    let others = declared.inputs[1..].iter().map(|kind| draft.term(*kind, 1, scope));
    let inputs = std::iter::once(Some(first)).chain(others).collect::<Option<Vec<_>>>()?;
    let mut assumptions = Vec::new();
    while style != Style::Machine
        && !scope.is_empty()
        && draft.rng.chance(if draft.is_rich { 55 } else { 40 })
    {
        let binder = draft.rng.pick(scope);
        let any = draft.rng.usize(..draft.calculus.judgments.len());
        let assumed = draft.rng.pick(&[judgment, any]);
        if draft.calculus.judgments[assumed].inputs[0] == Kind::Sort(draft.rule.binders[binder]) {
            assumptions.push(match draft.rule.group(binder) {
                Some(_) => draft.in_round(|draft| assumption(draft, assumed, binder, scope)),
                None => assumption(draft, assumed, binder, scope),
            }?);
        }
    }
    let given: Vec<_> = assumptions.iter().map(Claim::pattern).chain(inputs.clone()).collect();
    let (context, depth) = (draft.context_of(&given), u32::from(draft.rng.chance(30)));
    let outputs = declared.outputs.iter().map(|kind| draft.pattern(*kind, depth, &context));
    let claim = Claim::new(judgment, inputs, outputs.collect::<Option<_>>()?);
    Some(Premise::Holds { assumptions, claim })
}

fn assumption(
    draft: &mut Draft<'_>,
    judgment: usize,
    binder: Binder,
    scope: &[Binder],
) -> Option<Claim> {
    let declared = &draft.calculus.judgments[judgment];
    let variable = draft.can_name(binder, true).then_some(Pat::Var(binder));
    let rest = declared.inputs[1..].iter().chain(&declared.outputs);
    let rest = rest.map(|kind| draft.term(*kind, 1, scope));
    let mut inputs = std::iter::once(variable).chain(rest).collect::<Option<Vec<_>>>()?;
    let outputs = inputs.split_off(declared.inputs.len());
    Some(Claim { judgment, inputs, outputs, is_repeated: draft.rule.group(binder).is_some() })
}
