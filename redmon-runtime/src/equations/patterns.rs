//! What a rule's patterns can match in a chain of operands, known before any is tried.

use super::laws::{Law, Laws};
use super::operands::Algebra;
use crate::terms::Node;
use crate::terms::spec::{OpId, Pat, Role, Rule};
use std::ops::RangeInclusive;

/// Whether a part of a chain in a pattern stands for exactly one operand.
pub(super) fn is_rigid(laws: &Laws, pat: &Pat) -> bool {
    match pat {
        Pat::Op(op, ..) => !matches!(laws.law(*op), Law::Algebraic(algebra) if algebra.has_unit()),
        Pat::Meta(..) | Pat::Plug(..) => false,
        _ => true,
    }
}

/// The laws of an operation, if it is associative.
pub(super) fn chain_algebra(laws: &'static Laws, op: OpId) -> Option<&'static Algebra> {
    match laws.law(op) {
        Law::Algebraic(algebra) if algebra.associative => Some(algebra),
        _ => None,
    }
}

/// The sizes of the parts of a chain that a plain congruence has to enter, for these rules to take
/// all their steps. The part of no operands is the unit.
pub(super) fn operands_needed(
    laws: &Laws,
    algebra: &Algebra,
    rules: &[&'static Rule],
    operands: &[Node],
) -> RangeInclusive<usize> {
    let may_step_unit = |rule: &&Rule| {
        let mut units = laws.units().iter().filter_map(Node::operation);
        !matches!(rule.role, Role::Plain { .. })
            && units.any(|unit| laws.may_be(&rule.conclusion.args[0], unit.id))
    };
    let most = rules.iter().map(|rule| most_needed(laws, algebra, rule, operands));
    usize::from(!rules.iter().any(may_step_unit))..=most.fold(1, usize::max)
}

/// The most operands that a step by this rule has to see together.
fn most_needed(laws: &Laws, algebra: &Algebra, rule: &'static Rule, operands: &[Node]) -> usize {
    let [source, target] = rule.conclusion.args else { return operands.len() };
    if source.head() != Some(algebra.op.id) {
        return if is_rigid(laws, source) { 1 } else { operands.len() };
    }
    let leaves = algebra.leaves(source);
    let is_missing = |leaf: &&Pat| {
        is_rigid(laws, leaf) && !operands.iter().any(|operand| laws.may_match(leaf, operand))
    };
    if matches!(rule.role, Role::Plain { .. }) || leaves.iter().any(is_missing) {
        return 1;
    }
    // A metavariable that is only carried along need take no more than one operand.
    let is_carried = |leaf: &'static Pat| {
        leaf.as_meta().is_some_and(|meta| {
            (source.mentions(meta), target.mentions(meta)) == (1, 1)
                && algebra.leaves(target).contains(&leaf)
                && !rule.premises.iter().any(|premise| premise.needs(meta))
        })
    };
    match leaves.iter().all(|leaf| is_rigid(laws, leaf) || is_carried(leaf)) {
        true => leaves.len(),
        false => operands.len(),
    }
}
