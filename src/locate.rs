//! Where in its source a step takes place, and what to show around that place.

use redmon_runtime::untyped::spec::{MetaId, Pat, Rule};
use redmon_runtime::untyped::text::{Symbol, elide};
use redmon_runtime::untyped::{Args, Bindings, Node, Proof, Replacement, Syntactic, Theory, deep};
use std::iter::successors;

/// The index of a variable that marks a place. No term has so many binders, so every node above the
/// mark tells that it holds it.
const MARK: u32 = 1 << 30;

/// The source of a step, and the position in preorder of the subterm that it rewrites.
///
/// With equations, the source is arranged as the derivation sees it, so that the redex is one
/// subterm.
pub fn locate_redex(theory: &Theory, step: &Proof) -> (Node, u64) {
    let (mut levels, mut inner, mut position) = (Vec::new(), step, 0u64);
    while let Some(premise) = inner.congruent_premise()
        && let Some(marked) = around(theory, inner, &Node::bound(MARK, 0))
        && let Some(offset) = find_mark(&marked)
    {
        levels.push(inner);
        (inner, position) = (premise, position.saturating_add(offset));
    }
    let hole = hole_of_context(theory, inner);
    position = position.saturating_add(hole.unwrap_or(0));
    if theory.spec.equations.is_empty() {
        return (step.source().clone(), position);
    }
    let redex = hole.and_then(|_| source(&bindings(theory, inner)?));
    let redex = redex.unwrap_or_else(|| inner.source().clone());
    match levels.into_iter().try_rfold(redex, |part, proof| around(theory, proof, &part)) {
        Some(source) => (source, position),
        None => (step.source().clone(), 0),
    }
}

fn bindings(theory: &Theory, proof: &Proof) -> Option<Bindings> {
    let rule = proof.rule()?;
    let mut bindings = Bindings::new(theory.spec, rule);
    (0..).zip(proof.metas()).for_each(|(meta, value)| bindings.set(meta, value.clone()));
    bindings.name(&(0..rule.binders.len() as u16).collect::<Vec<_>>(), proof.all_hints());
    Some(bindings)
}

/// The source as its rule writes it, unless that takes a call.
fn source(bindings: &Bindings) -> Option<Node> {
    bindings.evaluate(&bindings.rule.conclusion.args[0], 0, &mut ()).ok()
}

/// The source of a congruence, with `part` for the source of the first step that it carries.
fn around(theory: &Theory, proof: &Proof, part: &Node) -> Option<Node> {
    let mut bindings = bindings(theory, proof)?;
    let step = bindings.rule.hypotheses().nth(bindings.rule.role.premise()?)?;
    let Pat::Meta(hole, args) = step.claim.args[0] else { return None };
    bindings.solve(hole, args, part, step.depth()).then(|| source(&bindings))?
}

/// The position of the hole of a context that the step leaves as it is.
fn hole_of_context(theory: &Theory, step: &Proof) -> Option<u64> {
    let Rule { conclusion, .. } = step.rule()?;
    let context = kept_context(&conclusion.args[0], &conclusion.args[1])?;
    let mut bindings = bindings(theory, step)?;
    let mark = |_: &Node, index| Replacement::Index(if index == 0 { MARK } else { index });
    bindings.set(context, bindings.get(context)?.replace_bound(mark));
    find_mark(&source(&bindings)?)
}

/// The innermost context that both sides of a rule have in the same place.
fn kept_context(source: &Pat, target: &Pat) -> Option<MetaId> {
    let mut pairs = source.children().iter().zip(target.children());
    let mut inner = || pairs.find_map(|(source, target)| kept_context(source, target));
    match (source, target) {
        (Pat::Plug(context, _), Pat::Plug(other, _)) => {
            (context == other).then(|| inner().unwrap_or(*context))
        }
        (Pat::Op(op, ..), Pat::Op(other, ..)) if op != other => None,
        _ if std::mem::discriminant(source) == std::mem::discriminant(target) => inner(),
        _ => None,
    }
}

fn find_mark(mut term: &Node) -> Option<u64> {
    let has_mark = |node: &Node| node.loose() > MARK / 2;
    let mut position = 0u64;
    while let Some(at) = term.args().iter().position(has_mark) {
        let before = term.args()[..at].iter().map(Node::size);
        position = before.fold(position.saturating_add(1), u64::saturating_add);
        term = &term.args()[at];
    }
    has_mark(term).then_some(position)
}

/// The argument that holds a position below the root, and the position in that.
pub fn descend(term: &Node, position: u64) -> Option<(usize, u64)> {
    let mut inside = position.checked_sub(1)?;
    let holds = |arg: &Node| inside.checked_sub(arg.size()).map(|left| inside = left).is_none();
    Some((term.args().iter().position(holds)?, inside))
}

/// A sequence with `…` for all but a few of the elements before a position, and that position in it.
/// Anything else stays as it is.
pub fn skip_to(list: &Node, position: u64) -> (Node, u64) {
    const SHOWN_BEFORE: usize = 2;

    let rests = successors(Some((list, position)), |(list, position)| {
        let ([_, rest], (1, inside)) = (list.split()?, descend(list, *position)?) else {
            return None;
        };
        Some((rest, inside))
    });
    let skipped = rests.clone().count().saturating_sub(SHOWN_BEFORE + 1);
    match rests.into_iter().nth(skipped).filter(|_| skipped > 1) {
        Some((rest, inside)) => (Node::cell(Symbol::cut(), rest.clone()), inside + 2),
        None => (list.clone(), position),
    }
}

/// The term with about `nodes` of its nodes, chosen near the one at `position` in preorder, and
/// the position that one then has. If it lies too deep, a part around it stands for it.
pub fn elide_around(term: &Node, position: u64, nodes: u64) -> (Node, u64) {
    keep_around(term, position, nodes, (nodes / 16).clamp(1, 24))
}

/// Each argument that is off the way to the position keeps `beside` nodes.
fn keep_around(term: &Node, position: u64, nodes: u64, beside: u64) -> (Node, u64) {
    if term.size() <= nodes {
        return (term.clone(), position);
    }
    let (term, position) = skip_to(term, position);
    let Some((chosen, mut inside)) = descend(&term, position).filter(|_| nodes > beside) else {
        return (elide(&term, nodes), 0);
    };
    let mut args: Args = term.args().iter().map(|arg| elide(arg, beside)).collect();
    let before: u64 = args[..chosen].iter().map(Node::size).sum();
    let after: u64 = args[chosen + 1..].iter().map(Node::size).sum();
    let left = nodes.saturating_sub(1 + before + after);
    (args[chosen], inside) = deep(|| keep_around(&term.args()[chosen], inside, left, beside));
    (term.with_args(args), 1 + before + inside)
}
