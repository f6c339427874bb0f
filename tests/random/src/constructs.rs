//! What a rule, a clause or a frame uses, by the names that the tally has for it.

use crate::calculus::{Form, Pat, Premise, Role, Rule};
use std::collections::BTreeSet;

pub const MATCHED_CALLS: &str = "calls in patterns";
pub const EARLY_REPETITIONS: &str = "repeated premises before others";

pub fn of(rule: &Rule) -> BTreeSet<&'static str> {
    let (whole, source) = (rule.pattern(), Pat::list(rule.conclusion.inputs.clone()));
    let roles = rule.metas.iter().filter_map(|meta| match meta.role {
        Role::Group(_) => Some("groups"),
        Role::Hole(_) if rule.sugar.is_some() => Some("congruences of frames"),
        Role::Hole(_) if !meta.sees.is_empty() => Some("frames that cross a binder"),
        Role::Hole(_) if !rule.premises.is_empty() => Some("guarded frames"),
        Role::Hole(_) => Some("plain frames"),
        _ if meta.depth > 1 => Some("nested `...`"),
        _ => None,
    });
    let premises = rule.premises.iter().filter_map(|premise| match premise.once() {
        Premise::Holds { assumptions, .. } if assumptions.iter().any(|it| it.is_repeated) => {
            Some("repeated assumptions")
        }
        Premise::Not(_) => Some("`not`"),
        Premise::Equal(..) => Some("`=`"),
        Premise::Differ(..) => Some("`!=`"),
        Premise::Key { is_in: true, .. } => Some("keys `in`"),
        Premise::Key { .. } => Some("keys `notin`"),
        _ => None,
    });
    let is_each = |pat: &&&Pat| matches!(pat, Pat::Form(Form::Each, _));
    let matched = source.parts().into_iter().filter_map(|part| match part {
        Pat::Form(Form::List, items)
            if Vec::from_iter(items).iter().filter(is_each).count() > 1 =>
        {
            Some("several `...`")
        }
        Pat::Form(Form::Map, items) => Some(match items.last()? {
            Pat::Form(Form::Each, _) => "all entries",
            _ => "single entries",
        }),
        Pat::Meta(meta, _) if rule.metas[*meta].depth > 0 && source.count(*meta) > 1 => {
            Some("non-linear `...`")
        }
        _ => None,
    });
    let has_context =
        |pat: &Pat| pat.parts().iter().any(|it| matches!(it, Pat::Form(Form::Plug, _)));
    let anywhere = whole.parts().into_iter().filter_map(|part| match part {
        Pat::Form(Form::Call(_), _) => Some("calls"),
        Pat::Form(Form::Plug, _) => Some("contexts"),
        Pat::Op(_, args) if args.iter().any(|(xs, it)| !xs.is_empty() && has_context(it)) => {
            Some("contexts under a binder")
        }
        Pat::Meta(_, pairs) if pairs.iter().any(|(x, _)| rule.group(*x).is_some()) => {
            Some("substitutions for a group")
        }
        _ => None,
    });
    let contexts = rule.metas.iter().filter(|meta| matches!(meta.role, Role::Context(_))).count();
    let repeats = rule.premises.iter().any(|premise| matches!(premise, Premise::Each(_)));
    let outputs = rule.premises.iter().flat_map(|premise| match premise.once() {
        Premise::Holds { claim, .. } | Premise::Not(claim) => &claim.outputs[..],
        Premise::Equal(pat, _) => std::slice::from_ref(pat),
        _ => &[],
    });
    let calls = outputs
        .chain([&source])
        .flat_map(Pat::parts)
        .any(|it| matches!(it, Pat::Form(Form::Call(_), _)));
    let is_early = rule.premises.iter().rev().skip(1).any(|it| matches!(it, Premise::Each(_)));
    let others = [
        calls.then_some(MATCHED_CALLS),
        is_early.then_some(EARLY_REPETITIONS),
        (contexts > 1).then_some("two contexts"),
        repeats.then_some("repeated premises"),
    ];
    roles
        .chain(premises)
        .chain(matched)
        .chain(anywhere)
        .chain(others.into_iter().flatten())
        .collect()
}
