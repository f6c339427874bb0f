//! The premises that only test the elements of a `...` in the conclusion's inputs.
//!
//! Search asks those as it matches, so `value(V)... --- tuple([V..., T, U...])` stops at the first
//! element that is no value, and does not try each split in turn.

use super::{Form, Pat, Premise, Rule, Signature};

pub fn find(signature: &Signature, rule: &mut Rule) {
    for at in 0..rule.premises.len() {
        let Premise::Each(own, test) = &rule.premises[at] else { continue };
        let lists: Vec<_> = own.over.iter().map(|(list, _)| *list).collect();
        let is_element = |meta| meta >= rule.metas.len() && lists.contains(&rule.meta(meta).root);
        if !mentioned(test).into_iter().all(|meta| is_element(meta) || is_negated(rule, test, meta))
        {
            continue;
        }
        let positions = &signature.judgment(rule.conclusion.judgment).positions;
        let mut inputs =
            rule.conclusion.args.iter_mut().zip(positions).filter(|(_, (input, _))| *input);
        if inputs.any(|(pat, _)| attach(pat, &lists, at))
            && let Premise::Each(own, _) = &mut rule.premises[at]
        {
            own.guards.push(at);
        }
    }
}

/// Whether a metavariable is a negation's own.
fn is_negated(rule: &Rule, test: &Premise, meta: usize) -> bool {
    matches!(test.once(), Premise::Not(_)) && rule.meta(meta).name.text.starts_with("_#")
}

fn mentioned(premise: &Premise) -> Vec<usize> {
    let own = match premise.once() {
        Premise::Where(expr) => expr
            .reads
            .iter()
            .map(|read| read.meta)
            .chain(expr.binds.iter().map(|it| it.0))
            .collect(),
        Premise::Occurs { meta, .. } => vec![*meta],
        Premise::Key { key, map, .. } => vec![*key, *map],
        _ => Vec::new(),
    };
    let in_part = |part: &Pat| match part {
        Pat::Meta(meta, _)
        | Pat::Form(Form::Plug(meta) | Form::Spread(meta) | Form::Member { number: meta, .. }, _) =>
        {
            vec![*meta]
        }
        Pat::Form(Form::Each(repeat), _) => repeat.over.iter().map(|(list, _)| *list).collect(),
        Pat::Expr(expr) => expr.reads.iter().map(|read| read.meta).collect(),
        _ => Vec::new(),
    };
    premise.patterns().into_iter().flat_map(Pat::parts).flat_map(in_part).chain(own).collect()
}

/// Adds the guard to the first outermost `...` that is matched, and goes through all its sequences.
fn attach(pat: &mut Pat, lists: &[usize], guard: usize) -> bool {
    match pat {
        Pat::Form(Form::Each(repeat), _)
            if lists.iter().all(|list| repeat.element(*list).is_some()) =>
        {
            repeat.guards.push(guard);
            true
        }
        Pat::Form(Form::Each(_), parts) => attach(&mut parts[1], lists, guard),
        Pat::Meta(..) | Pat::Form(Form::Call(_), _) => false,
        _ => pat.children_mut().iter_mut().any(|child| attach(child, lists, guard)),
    }
}
