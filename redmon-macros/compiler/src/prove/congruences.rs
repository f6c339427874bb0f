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

/// A rule that takes a path in one argument of an operation, or in one element of that.
#[derive(Clone, Copy)]
pub struct Congruence {
    pub op: usize,
    pub position: usize,
    pub rule: usize,
    /// The metavariable for the term that steps.
    pub from: usize,
    /// Whether it asks something of the rest of the term.
    pub is_guarded: bool,
}

/// Those that the runtime can apply by itself, the guarded ones last.
pub fn find(translation: &Translation) -> Vec<Congruence> {
    let (target, containment) = (&translation.target, &translation.containment[1]);
    let congruence = |(id, rule): (usize, &Rule)| {
        let (at, step) =
            rule.hypotheses().enumerate().find(|it| target.is_step(it.1.claim.judgment))?;
        let from = step.claim.args[0]
            .as_meta()
            .filter(|_| lifts(rule, at) && step.assumptions.is_empty())?;
        let Pat::Op(op, _, args) = &rule.conclusion.args[0] else { return None };
        let is_test = |premise: &Premise| match premise.once() {
            Premise::Holds(part) => {
                let mut positions = target.judgments[part.claim.judgment].positions.iter();
                std::ptr::eq(part, step) || (part.context.is_empty() && positions.all(|it| it.0))
            }
            Premise::Compare { is_equal, .. } => !is_equal,
            Premise::Key { picks, .. } => !picks,
            Premise::Guess(_) => false,
            Premise::Where(expr) => expr.binds.is_empty(),
            _ => true,
        };
        let is_plain = |pat: &Pat| {
            pat.parts().iter().all(|it| match it {
                Pat::Expr(expr) => expr.reads.is_empty(),
                Pat::Meta(..) => it.as_meta().is_some(),
                other => !matches!(other, Pat::Form(..)),
            })
        };
        let (position, mut seen) = (args.iter().position(|it| it.mentions(from))?, Vec::new());
        let mut is_guarded = rule.premises.len() > 1;
        for (at, (pat, arg)) in args.iter().zip(&target.ops[*op].args).enumerate() {
            let holds =
                |sort: usize| arg.binders.iter().filter(|it| containment[sort][it.sort]).count();
            let mut is_any = |pat: &Pat| {
                let meta =
                    pat.as_meta().map(|it| rule.meta(it)).filter(|it| !seen.contains(&it.root));
                seen.extend(meta.map(|it| it.root));
                meta.is_some_and(|it| it.deps.len() == it.kind.leaf_sort().map_or(0, holds))
            };
            match at == position {
                true => is_any_element(pat, from, &mut is_any).then_some(())?,
                false if is_any(pat) => {}
                false => is_guarded = (is_plain(pat) && !pat.mentions(from)).then_some(true)?,
            }
        }
        let mut variables = step.claim.args[0].children().iter().rev().zip(0..);
        variables
            .all(|(pat, at)| matches!(pat, Pat::Var(index, _) if *index == at))
            .then_some(())?;
        let is_usable = rule.premises.iter().all(is_test) && !(is_guarded && rule.written.manual);
        is_usable.then_some(Congruence { op: *op, position, rule: id, from, is_guarded })
    };
    let mut all = Vec::from_iter(target.rules.iter().enumerate().filter_map(congruence));
    all.sort_by_key(|it| it.is_guarded);
    all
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
