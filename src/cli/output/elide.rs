//! Leaving out most of a large term, but not its redex.

use crate::locate::{descend, skip_to};
use redmon_runtime::untyped::text::elide;
use redmon_runtime::untyped::{Args, Node, deep};

/// The term with about `nodes` of its nodes, chosen near the one at `position` in preorder, and
/// the position that one then has. If it lies too deep, a part around it stands for it.
pub fn elide_around(term: &Node, position: u64, nodes: u64) -> (Node, u64) {
    const NODES_BESIDE: u64 = 24;

    if term.size() <= nodes {
        return (term.clone(), position);
    }
    let (term, position) = skip_to(term, position);
    let Some((chosen, mut inside)) = descend(&term, position).filter(|_| nodes > NODES_BESIDE)
    else {
        return (elide(&term, nodes), 0);
    };
    let mut args: Args = term.args().iter().map(|arg| elide(arg, NODES_BESIDE)).collect();
    let before: u64 = args[..chosen].iter().map(Node::size).sum();
    let after: u64 = args[chosen + 1..].iter().map(Node::size).sum();
    let left = nodes.saturating_sub(1 + before + after);
    (args[chosen], inside) = deep(|| elide_around(&term.args()[chosen], inside, left));
    (term.with_args(args), 1 + before + inside)
}
