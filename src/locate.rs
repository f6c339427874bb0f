//! Where in its source a step takes place.

use redmon_runtime::untyped::spec::{MetaId, Pat};
use redmon_runtime::untyped::{Bindings, Node, Proof, Theory};

/// The source of a step, and the position in preorder of the subterm that it rewrites.
///
/// With equations, the source is arranged as the derivation sees it, so that the redex is one
/// subterm.
pub fn locate_redex(theory: &Theory, step: &Proof) -> (Node, u64) {
    let (mut levels, mut inner, mut position) = (Vec::new(), step, 0);
    while let (Some(rule), Some(premise)) = (inner.rule(), inner.congruent_premise()) {
        let Some(part) = rule.role.premise().and_then(|at| rule.hypotheses().nth(at)) else {
            break;
        };
        let Pat::Meta(hole, args) = part.claim.args[0] else { break };
        let Ok(offset) = offset(&rule.conclusion.args[0], hole, inner.metas()) else { break };
        levels.push((inner, rule, (hole, args, part.depth())));
        (inner, position) = (premise, position + offset);
    }
    if theory.spec.equations.is_empty() {
        return (step.source().clone(), position);
    }
    let source = levels.into_iter().rev().fold(
        inner.source().clone(),
        |part, (proof, rule, (hole, args, depth))| {
            let mut bindings = Bindings::new(theory.spec, rule);
            (0..).zip(proof.metas()).for_each(|(meta, value)| bindings.set(meta, value.clone()));
            bindings.name(&(0..rule.binders.len() as u16).collect::<Vec<_>>(), proof.all_hints());
            bindings.solve(hole, args, &part, depth);
            bindings.build(&rule.conclusion.args[0], 0)
        },
    );
    (source, position)
}

/// The position of a metavariable in a pattern's term, or else the size of that term.
fn offset(pat: &Pat, hole: MetaId, metas: &[Node]) -> Result<u64, u64> {
    match pat {
        Pat::Meta(meta, _) if *meta == hole => Ok(0),
        Pat::Meta(meta, _) => Err(metas[usize::from(*meta)].size()),
        Pat::Var(..) => Err(1),
        Pat::Expr(_) => Err(0),
        Pat::Op(_, _, args) => {
            let mut passed = 1u64;
            for arg in *args {
                match offset(arg, hole, metas) {
                    Ok(inside) => return Ok(passed.saturating_add(inside)),
                    Err(size) => passed = passed.saturating_add(size),
                }
            }
            Err(passed)
        }
        _ => todo!(),
    }
}
