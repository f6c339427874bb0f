//! The derivation by a rule whose premises have been proved.

use crate::base::LimitError;
use crate::checker::{Inference, Proof, unchecked};
use crate::engines::search::Search;
use crate::terms::spec::Pat;
use crate::terms::{Args, Bindings, Node};
use smallvec::SmallVec;

/// By a plain rule, for these inputs.
#[inline]
pub(super) fn conclude(
    search: &mut Search,
    inputs: &[Node],
    bindings: &Bindings,
    premises: SmallVec<[Proof; 2]>,
) -> Result<Proof, LimitError> {
    let conclusion = &bindings.rule.conclusion;
    let (mut given, mut args) = (inputs.iter(), Args::new());
    let positions = search.theory.spec.judgment(conclusion.judgment).positions;
    for (position, pat) in positions.iter().zip(conclusion.args) {
        args.push(match position.input.then(|| given.next()).flatten() {
            Some(input) => input.clone(),
            None if search.is_modulo() => {
                search.equations.canonical(&bindings.build(pat, 0), &mut search.budget)?
            }
            None if positions[0].input => output(&inputs[0], bindings, pat),
            None => bindings.build(pat, 0),
        });
    }
    prove(search, inputs, Inference::by_rule(bindings, premises, args))
}

#[inline]
pub(super) fn prove(
    search: &Search,
    inputs: &[Node],
    inference: Inference,
) -> Result<Proof, LimitError> {
    check_growth(search, inputs, &inference.args)?;
    let proof = unchecked(search.theory, inference);
    search.budget.check_size(proof.size())?;
    Ok(proof)
}

/// Holds the terms that a rule makes to the size limit, unless they are no larger than its inputs.
#[inline]
pub(super) fn check_growth(
    search: &Search,
    inputs: &[Node],
    terms: &[Node],
) -> Result<(), LimitError> {
    let largest = |terms: &[Node]| terms.iter().map(Node::size).max().unwrap_or(0);
    let size = largest(terms);
    search
        .budget
        .check_size(size)
        .or_else(|limit| (size <= largest(inputs)).then_some(()).ok_or(limit))
}

/// A congruence leaves the rest of its source as it is, with the names of its binders. An output
/// that only repeats the source is that very node.
fn output(source: &Node, bindings: &Bindings, pat: &Pat) -> Node {
    let rule = bindings.rule;
    let (Pat::Op(op, binders, pats), Pat::Op(own, own_binders, _)) =
        (pat, &rule.conclusion.args[0])
    else {
        return bindings.build(pat, 0);
    };
    let hole = rule.role.hole().map(usize::from);
    if hole.is_none() && (op != own || binders != own_binders || binders.len() > 1) {
        return bindings.build(pat, 0);
    }
    let mut args = Args::new();
    for (at, (arg, depth)) in source.children().enumerate() {
        let is_kept = hole.is_some_and(|hole| hole != at);
        args.push(if is_kept { arg.clone() } else { bindings.build(&pats[at], depth) });
    }
    source.with_args(args)
}
