//! Joining two terms by single uses of equations, where their classes cannot be listed.

use super::Equations;
use crate::base::{Budget, LimitError, deep};
use crate::terms::spec::Spec;
use crate::terms::{Bindings, Node};
use rustc_hash::FxHashMap;
use std::{cmp::Reverse, collections::BinaryHeap};

/// Explores both classes, smallest terms first, until they meet or one is known in full.
pub(super) fn meet(
    spec: &'static Spec,
    left: &Node,
    right: &Node,
    budget: &mut Budget,
) -> Result<bool, LimitError> {
    let mut terms = vec![left.clone(), right.clone()];
    let mut sides = FxHashMap::from_iter([(left.clone(), 0), (right.clone(), 1)]);
    let mut queues = [0, 1].map(|side| BinaryHeap::from([Reverse((terms[side].size(), side))]));
    // With `=>`, a term also equals those that rewrite to it, and no search forwards lists them.
    let symmetric = spec.equations.iter().all(|equation| !equation.oriented);
    for side in [0, 1].into_iter().cycle() {
        let Some(Reverse((_, position))) = queues[side].pop() else {
            if symmetric || queues[1 - side].is_empty() {
                break;
            }
            continue;
        };
        for neighbour in neighbours(spec, &terms[position], budget)? {
            match sides.get(&neighbour) {
                Some(known) if *known != side => return Ok(true),
                Some(_) => {}
                None => {
                    budget.spend(Equations::ARRANGEMENT)?;
                    queues[side].push(Reverse((neighbour.size(), terms.len())));
                    sides.insert(neighbour.clone(), side);
                    terms.push(neighbour);
                }
            }
        }
    }
    // Without normal forms, terms that never meet are not known to differ.
    if symmetric { Ok(false) } else { Err(LimitError::Work { limit: budget.limits.max_work }) }
}

/// What one use of one equation makes of a term.
fn neighbours(
    spec: &'static Spec,
    node: &Node,
    budget: &mut Budget,
) -> Result<Vec<Node>, LimitError> {
    let mut found = Vec::new();
    for equation in
        spec.equations.iter().filter(|e| Some(e.rule.conclusion.judgment) == node.sort())
    {
        let sides = equation.rule.conclusion.args;
        for from in 0..if equation.oriented { 1 } else { 2 } {
            let mut bindings = Bindings::new(spec, &equation.rule);
            if bindings.matches(&sides[from], node, 0) && bindings.check_all() {
                found.push(bindings.build(&sides[1 - from], 0));
            }
        }
    }
    for (position, arg) in node.args().iter().enumerate() {
        for neighbour in deep(|| neighbours(spec, arg, budget))? {
            found.push(node.with_arg(position, neighbour));
        }
    }
    budget.spend(1 + 4 * found.len() as u64)?;
    Ok(found)
}
