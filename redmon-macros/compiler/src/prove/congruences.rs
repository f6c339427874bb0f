//! Which rules of the target take a whole path, and where one can always go.

use crate::resolve::translation::Translation;
use crate::resolve::{CELL, Form, Pat, Premise, Role, Rule};

/// Whether a rule holds for any step as this premise, and puts both its ends in the same place.
pub fn lifts(rule: &Rule, premise: usize) -> bool {
    let Some((Premise::Holds(part), _)) = rule.proved().nth(premise) else { return false };
    let (Some(from), Some(to), [source, target]) = (
        part.claim.args[0].as_meta(),
        part.claim.args.get(1).and_then(Pat::as_meta),
        &rule.rooted()[..],
    ) else {
        return false;
    };
    let rename = |meta| if meta == from { to } else { meta };
    let is_end = |pat: &Pat| pat.mentions(from) || pat.mentions(to);
    let looks = |other: &Premise| match other.once() {
        Premise::Holds(own) if std::ptr::eq(own, part) => {
            part.assumptions.iter().flat_map(|it| &it.args).any(is_end)
        }
        Premise::Occurs { meta, occurs, .. } => *occurs && [from, to].contains(meta),
        _ => other.patterns().into_iter().any(is_end),
    };
    from != to
        && !matches!(rule.role, Role::Contraction | Role::Inference)
        && [from, to].iter().all(|end| rule.meta(*end).deps == part.context)
        && part.claim.args[0].equals(&part.claim.args[1], &rename)
        && !source.mentions(to)
        && source.equals(target, &rename)
        && !rule.premises.iter().any(looks)
        && !source.parts().iter().any(|it| matches!(it, Pat::Form(Form::Call(_), _)) && is_end(it))
}

/// Each operation and position that has a rule which takes any step there, with that rule.
pub fn unguarded(translation: &Translation) -> Vec<[usize; 3]> {
    let (target, containment) = (&translation.target, &translation.containment[1]);
    let place = |(id, rule): (usize, &Rule)| {
        let ([Premise::Holds(part)], Pat::Op(op, _, args)) =
            (&rule.premises[..], rule.conclusion.args.first()?)
        else {
            return None;
        };
        let from = part
            .claim
            .args
            .first()?
            .as_meta()
            .filter(|_| lifts(rule, 0) && part.assumptions.is_empty())?;
        let (hole, mut seen) = (args.iter().position(|it| it.mentions(from))?, Vec::new());
        let fits = args.iter().zip(&target.ops[*op].args).enumerate().all(|(at, (pat, arg))| {
            let holds =
                |sort: usize| arg.binders.iter().filter(|it| containment[sort][it.sort]).count();
            let mut is_any = |pat: &Pat| {
                let Some(meta) =
                    pat.as_meta().map(|it| rule.meta(it)).filter(|it| !seen.contains(&it.root))
                else {
                    return false;
                };
                seen.push(meta.root);
                meta.deps.len() == meta.kind.leaf_sort().map_or(0, holds)
            };
            if at == hole { is_any_element(pat, from, &mut is_any) } else { is_any(pat) }
        });
        fits.then_some([*op, hole, id])
    };
    target.rules.iter().enumerate().filter_map(place).collect()
}

/// Whether a pattern has a metavariable as any one term within its sequences and maps.
fn is_any_element(pat: &Pat, from: usize, is_any: &mut dyn FnMut(&Pat) -> bool) -> bool {
    let [before, inner, after] = match (pat, pat.children()) {
        (Pat::Form(Form::Each(_), _), [before, Pat::Op(CELL, _, rest)]) => {
            [before, &rest[0], &rest[1]]
        }
        (Pat::Form(Form::Entry { .. }, _), [key, inner, rest]) => [key, inner, rest],
        _ => return pat.as_meta() == Some(from) && is_any(pat),
    };
    is_any(before) && is_any(after) && is_any_element(inner, from, is_any)
}
