//! The shapes that the rules look for. Random terms seldom have a deep one, so they are planted.

use redmon_runtime::untyped::spec::{Pat, Rule, SortId, Spec};

/// Some operations of one sort that a rule or a clause matches together, as in `hd(cons(V, W))`.
#[derive(Clone, Copy)]
pub(super) struct Motif {
    pub rule: &'static Rule,
    pub pat: &'static Pat,
    pub sort: SortId,
}

/// The motifs that a derivation is still to get.
#[derive(Clone, Copy, Default)]
pub(super) struct Sowing {
    /// One that it has to have. The others are whichever fit.
    pub first: Option<Motif>,
    pub count: u64,
}

pub(super) fn motifs(spec: &'static Spec) -> Vec<Motif> {
    let mut found = Vec::new();
    for rule in spec.rules.iter().chain(spec.clauses) {
        let inputs = spec.judgment(rule.conclusion.judgment).inputs(rule.conclusion.args);
        // Each pattern stands under none of the rule's binders, and has the sort around it beside it.
        let mut todo = Vec::from_iter(inputs.map(|pat| (pat, None)));
        while let Some((pat, around)) = todo.pop() {
            match *pat {
                Pat::Plug(_, [inside]) => todo.push((inside, None)),
                Pat::Op(id, _, args) if pat.head().is_some() => {
                    let (op, mut operations) = (spec.op(id), 0);
                    pat.walk(&mut |part| operations += u32::from(part.head().is_some()));
                    if operations > 1 && around != Some(op.sort) {
                        found.push(Motif { rule, pat, sort: op.sort });
                    }
                    let outside = args.iter().zip(op.args).filter(|(_, it)| it.binders.is_empty());
                    todo.extend(outside.map(|(arg, _)| (arg, Some(op.sort))));
                }
                _ => {}
            }
        }
    }
    found
}
