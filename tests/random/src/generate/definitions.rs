//! Judgments, functions and contexts that use the whole language.
//!
//! Each is added with its rules, and sees only those before it and itself. So none depends on its own
//! failure.

use super::draft::Draft;
use super::rules::{claim_about, enter};
use super::{Dice, Style};
use crate::calculus::{Calculus, Claim, Context, Form, Judgment, Kind, Pat, Premise, Role, Rule};
use crate::source::CONTEXTS;
use fastrand::Rng;

pub fn add(calculus: &mut Calculus, rng: &mut Rng) {
    add_judgment(calculus, rng, true);
    for _ in 0..rng.usize(1..6) {
        match rng.u8(..3) {
            0 => add_judgment(calculus, rng, false),
            1 => add_function(calculus, rng),
            _ => add_context(calculus, rng),
        }
    }
}

fn any_kind(calculus: &Calculus, rng: &mut Rng) -> Kind {
    let args = calculus.ops.iter().flat_map(|op| &op.args).map(|(_, kind)| *kind);
    rng.choice(Vec::from_iter(args)).filter(|_| rng.chance(45)).unwrap_or(Kind::Sort(0))
}

/// Some that can be drafted.
fn drafts(
    calculus: &Calculus,
    rng: &mut Rng,
    count: usize,
    draft: impl Fn(Draft<'_>) -> Option<Rule>,
) -> Vec<Rule> {
    (0..30).filter_map(|_| draft(Draft::rich(calculus, rng))).take(count).collect()
}

fn named(mut rules: Vec<Rule>, prefix: &str) -> Vec<Rule> {
    rules.iter_mut().enumerate().for_each(|(at, rule)| rule.name = format!("{prefix}_{at}"));
    rules
}

fn add_judgment(calculus: &mut Calculus, rng: &mut Rng, is_predicate: bool) {
    let (id, kind) = (calculus.judgments.len(), |rng: &mut Rng| any_kind(calculus, rng));
    let (mut inputs, mut outputs) = (vec![Kind::Sort(0)], Vec::new());
    if !is_predicate {
        inputs[0] = Some(kind(rng)).filter(|it| *it != Kind::Number).unwrap_or(inputs[0]);
        inputs.extend(rng.chance(25).then(|| kind(rng)));
        outputs.extend((0..rng.pick(&[0, 1, 1, 2])).map(|_| kind(rng)));
    }
    let (name, count) = (format!("j{id}"), rng.usize(3..7));
    calculus.judgments.push(Judgment { name: name.clone(), inputs, outputs });
    let rules = drafts(calculus, rng, count, |draft| case(draft, id, false));
    calculus.rules.extend(named(rules, &name));
}

/// A judgment that holds of the terms with no step.
pub fn add_stuck(calculus: &mut Calculus, rng: &mut Rng) {
    let (id, kind) = (calculus.judgments.len(), Kind::Sort(0));
    calculus.judgments.push(Judgment {
        name: "stuck".to_owned(),
        inputs: vec![kind],
        outputs: Vec::new(),
    });
    let mut draft = Draft::rich(calculus, rng);
    let (term, target) = (Pat::meta(draft.meta(kind, &[])), draft.wildcard(kind, &[]));
    draft.rule.name = "stuck_0".to_owned();
    draft.rule.premises.push(Premise::Not(Claim::new(0, vec![term.clone()], vec![target])));
    let rule = draft.finish(id, vec![term], Vec::new());
    calculus.rules.push(rule);
}

fn add_function(calculus: &mut Calculus, rng: &mut Rng) {
    let (id, count) = (calculus.functions.len(), rng.usize(1..5));
    let inputs =
        (0..rng.pick(&[0, 1, 1, 1, 1, 1, 2, 2])).map(|_| any_kind(calculus, rng)).collect();
    let (name, outputs) = (format!("f{id}"), vec![any_kind(calculus, rng)]);
    calculus.functions.push((Judgment { name: name.clone(), inputs, outputs }, Vec::new()));
    let mut clauses = drafts(calculus, rng, count, |draft| case(draft, id, true));
    if rng.chance(70) || clauses.is_empty() {
        clauses.extend(drafts(calculus, rng, 1, |mut draft| {
            let declared = &calculus.functions[id].0;
            let inputs =
                declared.inputs.iter().map(|kind| Pat::meta(draft.meta(*kind, &[]))).collect();
            draft.callable = id;
            let result = draft.term(declared.outputs[0], 1, &[])?;
            Some(draft.finish(id, inputs, vec![result]))
        }));
    }
    calculus.functions[id].1 = named(clauses, &name);
    calculus.functions.pop_if(|(_, clauses)| clauses.is_empty());
}

/// A rule of the last judgment, or a clause of the last function.
fn case(mut draft: Draft<'_>, id: usize, is_clause: bool) -> Option<Rule> {
    let calculus = draft.calculus;
    let declared = if is_clause { &calculus.functions[id].0 } else { &calculus.judgments[id] };
    let (callable, mut inputs) = (std::mem::take(&mut draft.callable), Vec::new());
    for (position, kind) in declared.inputs.iter().enumerate() {
        let depth = u32::from(draft.rng.chance(30));
        inputs.push(match *kind {
            Kind::Sort(sort) if position == 0 && draft.rng.chance(90) => {
                let op = draft.rng.choice(calculus.ops_of(sort))?;
                draft.pattern_at(op, depth, &[])?
            }
            _ => draft.pattern(*kind, 1, &[])?,
        });
    }
    (draft.callable, draft.is_clause) = (callable, is_clause);
    draft.own = (!is_clause).then_some(id);
    for _ in 0..draft.rng.pick(&[0, 0, 1, 1, 2]) {
        premise(&mut draft);
    }
    // A premise on the conclusion's own input is refused.
    let is_part = |pat: &Pat| {
        matches!(pat, Pat::Meta(..))
            && matches!(inputs[0], Pat::Op(op, _) if calculus.ops[op].units == [None; 2])
    };
    let is_circular = |premise: &Premise| match premise.once() {
        Premise::Holds { claim, .. } => {
            Some(claim.judgment) == draft.own && !is_part(&claim.inputs[0])
        }
        _ => false,
    };
    (!draft.rule.premises.iter().any(is_circular)).then_some(())?;
    let outputs = declared.outputs.iter().map(|kind| draft.term(*kind, 2, &[]));
    let outputs = outputs.collect::<Option<_>>()?;
    Some(draft.finish(id, inputs, outputs))
}

fn add_context(calculus: &mut Calculus, rng: &mut Rng) {
    let (id, count) = (calculus.contexts.len(), rng.usize(1..5));
    let (sort, mut hole, mut parent) = (rng.pick(&[0, 0, calculus.sorts - 1]), 0, None);
    if let Some(other) = rng.choice(0..id).filter(|_| rng.bool()) {
        hole = calculus.contexts[other].hole;
        parent = (calculus.contexts[other].sort == sort).then_some(other);
    }
    calculus.contexts.push(Context { sort, hole, parent, frames: Vec::new() });
    if id < CONTEXTS.len() {
        let frames = drafts(calculus, rng, count, |draft| frame(draft, id));
        calculus.contexts[id].frames = named(frames, CONTEXTS[id]);
    }
    calculus.contexts.pop_if(|context| context.frames.is_empty());
}

pub fn frame(mut draft: Draft<'_>, id: usize) -> Option<Rule> {
    let (calculus, depth) = (draft.calculus, u32::from(draft.rng.chance(30)));
    let op = draft.rng.choice(calculus.ops_of(calculus.contexts[id].sort))?;
    let callable = std::mem::take(&mut draft.callable);
    draft.is_frame = true;
    let pat = draft.pattern_at(op, depth, &[])?;
    let (hole, rule) = (draft.rng.choice(0..draft.rule.metas.len())?, &mut draft.rule);
    let fits = |inner: &usize| {
        let [inner, own] = [*inner, id].map(|it| &calculus.contexts[it]);
        Kind::Sort(inner.sort) == rule.metas[hole].kind && inner.hole == own.hole
    };
    let any = draft.rng.usize(..=id);
    let inner = [draft.rng.pick(&[id, id, id, any]), any].into_iter().find(fits)?;
    // Contexts are not matched modulo equations.
    let sides = calculus
        .equations
        .iter()
        .flat_map(|it| it.conclusion.inputs.iter().chain(&it.conclusion.outputs));
    let is_lawful = |part: &&Pat| {
        sides.clone().any(|side| matches!((side, part), (Pat::Op(f, _), Pat::Op(g, _)) if f == g))
    };
    let is_fit = (rule.metas[hole].role == Role::Named && rule.metas[hole].depth == 0)
        && rule.pattern().count(hole) + pat.count(hole) == 1
        && !pat.parts().iter().any(is_lawful);
    is_fit.then_some(())?;
    rule.metas[hole].role = Role::Hole(inner);
    draft.matched.clear();
    draft.callable = callable;
    if draft.rng.chance(50) {
        premise(&mut draft);
    }
    Some(draft.finish(0, vec![pat], Vec::new()))
}

/// The rules that `congruence E` declares.
pub fn lifted(calculus: &Calculus, rng: &mut Rng, id: usize) -> Vec<Rule> {
    let lift = |(number, (frame, hole, _)): (usize, (&Rule, usize, usize))| {
        let name = format!("{}_{number}", CONTEXTS[id].to_lowercase());
        let rule = Rule { name, sugar: Some(CONTEXTS[id].to_owned()), ..frame.clone() };
        let (draft, source) =
            (Draft { rule, ..Draft::new(calculus, rng) }, frame.conclusion.inputs[0].clone());
        enter(draft, calculus.contexts[id].sort, source, hole, Vec::new(), false)
    };
    calculus.frames(id).into_iter().enumerate().filter_map(lift).collect()
}

/// A step with a context at the root of its source.
pub fn in_context(mut draft: Draft<'_>) -> Option<Rule> {
    let id = draft.rng.choice(0..draft.calculus.contexts.len())?;
    let (sort, source) = (draft.calculus.contexts[id].sort, draft.split(id, &[])?);
    matches!(source.children()[1], Pat::Op(..)).then_some(())?;
    if draft.rng.chance(35) {
        premise(&mut draft);
    }
    let target = draft.term(Kind::Sort(sort), 2, &[]).filter(|target| *target != source)?;
    Some(draft.finish(sort, vec![source], vec![target]))
}

/// Adds a premise about some metavariable, under as many `...` as that needs, if one can be made.
pub fn premise(draft: &mut Draft<'_>) {
    fn under(draft: &mut Draft<'_>, subject: usize, depth: usize) -> Option<Premise> {
        if depth == 0 {
            return about(draft, subject);
        }
        let (known, count) = (draft.rule.metas.len(), draft.rounds.len() + 1);
        let inner = draft.in_round(|draft| under(draft, subject, depth - 1))?;
        let repeated = draft.rule.repeated(&inner.pattern());
        (repeated.iter().any(|(meta, own)| *meta < known && *own >= count)).then(|| inner.under(1))
    }
    for _ in 0..4 {
        let (rule, matched) = (draft.rule.clone(), draft.matched.clone());
        let named =
            Vec::from_iter((0..rule.metas.len()).filter(|it| rule.metas[*it].role == Role::Named));
        let Some(subject) = draft.rng.choice(named) else { return };
        let depth = if draft.rng.chance(85) { rule.metas[subject].depth } else { 0 };
        let drafted = under(draft, subject, depth);
        draft.matched = matched;
        match drafted {
            // A condition on an output has to follow the premise.
            Some(premise) => return draft.rule.premises.insert(rule.premises.len(), premise),
            None => draft.rule = rule,
        }
    }
}

fn about(draft: &mut Draft<'_>, subject: usize) -> Option<Premise> {
    let (calculus, meta) = (draft.calculus, draft.rule.metas[subject].clone());
    let is_element = meta.depth == draft.rounds.len();
    let own = match is_element {
        true => Pat::meta(subject),
        false => (0..meta.depth).fold(Pat::meta(subject), |inner, _| Pat::list([inner.each()])),
    };
    let kind = (draft.rounds.len()..meta.depth).fold(meta.kind, |kind, _| kind.list());
    let takes_it = |id: &usize| calculus.judgments[*id].inputs[0] == kind;
    let judgments = Vec::from_iter((calculus.sorts..calculus.judgments.len()).filter(takes_it));
    let judgment = draft.rng.choice(judgments);
    match draft.rng.u8(..100) {
        0..60 if is_element && matches!(kind, Kind::Map(_)) => {
            let known = draft.rng.choice(draft.metas_of(Kind::Number));
            let known = known.filter(|_| !draft.rounds.is_empty() || draft.rng.bool());
            (known.is_some() || draft.rounds.is_empty()).then_some(())?;
            let key = known.unwrap_or_else(|| draft.meta(Kind::Number, &[]));
            Some(Premise::Key { key, map: subject, is_in: draft.rng.bool() })
        }
        0..45 => claim_about(draft, judgment?, own, &meta.sees, Style::Anything),
        45..70 => {
            let judgment = judgment.filter(|it| Some(*it) != draft.own)?;
            let declared = &calculus.judgments[judgment];
            let others = declared.inputs[1..].iter().map(|kind| draft.term(*kind, 1, &meta.sees));
            let inputs: Vec<_> = [Some(own)].into_iter().chain(others).collect::<Option<_>>()?;
            let scope = draft.context_of(&inputs);
            let output = |kind: &Kind| match draft.rng.choice(draft.metas_of(*kind)) {
                Some(known) if draft.rng.chance(40) => draft.mention(known, 0, &scope),
                _ => Some(draft.wildcard(*kind, &scope)),
            };
            let outputs = declared.outputs.iter().map(output).collect::<Option<_>>()?;
            Some(Premise::Not(Claim::new(judgment, inputs, outputs)))
        }
        70..82 if is_element => Some(Premise::Differ(own, draft.term(kind, 1, &meta.sees)?)),
        _ => {
            let taking = |id: &usize| calculus.functions[*id].0.inputs == [kind];
            let function = draft.rng.choice(Vec::from_iter((0..draft.callable).filter(taking)));
            let (term, kind) = match function {
                Some(id) => {
                    (Pat::Form(Form::Call(id), vec![own]), calculus.functions[id].0.outputs[0])
                }
                None if is_element => (own, kind),
                None => return None,
            };
            let scope = draft.context_of(std::slice::from_ref(&term));
            Some(Premise::Equal(draft.pattern(kind, 1, &scope)?, term))
        }
    }
}
