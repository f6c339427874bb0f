//! What a rule's patterns can match in a chain of operands, known before any is tried.

use super::laws::{Law, Laws};
use super::operands::Algebra;
use crate::kernel::Node;
use crate::kernel::spec::{Pat, Premise, Rule};

/// Whether a part of a chain in a pattern stands for exactly one operand.
pub(super) fn is_rigid(laws: &Laws, pat: &Pat) -> bool {
    match pat {
        Pat::Op(op, ..) => !matches!(laws.law(*op), Law::Algebraic(algebra) if algebra.has_unit()),
        Pat::Var(..) | Pat::Expr(_) => true,
        Pat::Meta(..) => false,
    }
}

/// The laws of the operation at the root of a pattern, if it is associative.
pub(super) fn chain_algebra(laws: &'static Laws, pat: &Pat) -> Option<&'static Algebra> {
    match laws.law(pat.head()?) {
        Law::Algebraic(algebra) if algebra.associative => Some(algebra),
        _ => None,
    }
}

/// Which argument of a binary operation a congruence rule enters, if it asks nothing else.
pub(super) fn focus(rule: &Rule) -> Option<usize> {
    let ([Premise::Holds(step)], Pat::Op(_, _, [left, right])) =
        (rule.premises, &rule.conclusion.args[0])
    else {
        return None;
    };
    let plain = rule.congruence && left.as_meta().zip(right.as_meta()).is_some_and(|(a, b)| a != b);
    plain.then(|| usize::from(step.claim.args[0] == *right))
}

/// The most operands that a step by this rule has to see together.
pub(super) fn operands_needed(
    laws: &Laws,
    algebra: &Algebra,
    rule: &'static Rule,
    operands: &[Node],
) -> usize {
    let [source, target] = rule.conclusion.args else { return usize::MAX };
    if source.head() != Some(algebra.op.id) {
        return if is_rigid(laws, source) { 1 } else { usize::MAX };
    }
    let leaves = algebra.leaves(source);
    let is_missing = |leaf: &&Pat| {
        is_rigid(laws, leaf) && !operands.iter().any(|operand| laws.may_match(leaf, operand))
    };
    if focus(rule).is_some() || leaves.iter().any(is_missing) {
        return 1;
    }
    // A metavariable that is only carried along need take no more than one operand.
    let is_carried = |leaf: &'static Pat| {
        leaf.as_meta().is_some_and(|meta| {
            let in_premises = rule
                .hypotheses()
                .flat_map(|h| h.assumptions.iter().chain([&h.claim]))
                .flat_map(|claim| claim.args);
            (source.mentions(meta), target.mentions(meta)) == (1, 1)
                && algebra.leaves(target).contains(&leaf)
                && in_premises.into_iter().all(|pat| pat.mentions(meta) == 0)
        })
    };
    match leaves.iter().all(|leaf| is_rigid(laws, leaf) || is_carried(leaf)) {
        true => leaves.len(),
        false => usize::MAX,
    }
}
