//! Holes as nodes. One with no variables is a free variable that no term has.

use crate::terms::spec::{Arg, Kind, Op};
use crate::terms::structure::EMPTY;
use crate::terms::{Free, Hints, Node, Replacement, Shape, Syntactic};
use std::fmt;

pub type HoleId = usize;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Unknown(HoleId);

impl fmt::Debug for Unknown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("_")
    }
}

/// That of a member. As a free variable, it keeps walks from passing over the member.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Number(usize);

const PART: Arg = Arg { binders: &[], groups: &[], kind: Kind::Part };

/// A hole, and the sequence of what stands for each variable of its scope, outermost first.
static APPLIED: Op = Op { id: EMPTY - 1, name: "hole", sort: 0, args: &[PART; 2] };
/// The sequence that has replaced a group, and the number of an element that it does not show yet.
static MEMBER: Op = Op { id: EMPTY - 2, name: "member", sort: 0, args: &[PART; 2] };

pub(super) fn hole(
    id: HoleId,
    kind: Kind,
    args: impl IntoIterator<Item = Node, IntoIter: DoubleEndedIterator + ExactSizeIterator>,
) -> Node {
    let (leaf, args) =
        (Node::free(Free::new(Unknown(id)), kind.sort().unwrap_or(0)), args.into_iter());
    match args.len() {
        0 => leaf,
        _ => Node::op(&APPLIED, [leaf, Node::list(args)].into(), Hints::default()),
    }
}

/// The hole at the root of a draft, whether it is filled or not.
#[inline]
pub fn as_hole(draft: &Node) -> Option<HoleId> {
    match draft.shape() {
        Shape::Free(variable, _) => variable.downcast().map(|Unknown(id)| *id),
        Shape::Op(op, [leaf, _]) if op.id == APPLIED.id => as_hole(leaf),
        _ => None,
    }
}

/// What a hole is applied to.
pub(super) fn arguments(hole: &Node) -> impl Iterator<Item = &Node> {
    hole.args().get(1).into_iter().flat_map(Node::items)
}

pub(super) fn as_member(draft: &Node) -> Option<(&Node, usize)> {
    let [list, number] = draft.args() else { return None };
    let Shape::Free(number, _) = draft.is_op(MEMBER.id).then(|| number.shape())? else {
        return None;
    };
    number.downcast().map(|Number(number)| (list, *number))
}

fn member(list: Node, number: usize) -> Node {
    let number = Node::free(Free::new(Number(number)), 0);
    Node::op(&MEMBER, [list, number].into(), Hints::default())
}

/// Whether the root of a draft waits for a hole.
pub fn is_flexible(draft: &Node) -> bool {
    draft.is_op(MEMBER.id) || as_hole(draft).is_some()
}

/// Whether some drafts are the innermost variables, in order.
pub(super) fn are_innermost(args: &[Node]) -> bool {
    args.iter()
        .rev()
        .zip(0..)
        .all(|(arg, index)| arg.index() == Some(index) && arg.member().is_none())
}

/// The value of a hole, where that hole stands with these arguments.
pub(super) fn applied(value: &Node, hole: &Node) -> Node {
    if value.loose() == 0 {
        return value.clone();
    }
    let args: Vec<_> = arguments(hole).cloned().collect();
    if are_innermost(&args) { value.clone() } else { instantiate(value, &args, 0) }
}

/// As [`Syntactic::instantiate`], where the sequence for a group may be unknown.
pub fn instantiate(draft: &Node, values: &[Node], depth: u32) -> Node {
    let count = values.len() as u32;
    draft.replace_bound(|leaf, index| {
        let Some(value) = count.checked_sub(index + 1).map(|at| &values[at as usize]) else {
            return Replacement::Index(index - count + depth);
        };
        match (leaf.member().map(|number| number as usize), value.index()) {
            (None, _) => Replacement::Term(value.clone()),
            (Some(_), Some(group)) => Replacement::Index(group),
            (Some(number), None) => Replacement::Term(
                value.items().nth(number).cloned().unwrap_or_else(|| member(value.clone(), number)),
            ),
        }
    })
}
