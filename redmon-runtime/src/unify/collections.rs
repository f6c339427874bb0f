//! Drafts of sequences and maps.
//!
//! A sequence may end in a hole. A map is either a hole, or has all its keys and only its values open.

use super::{HoleId, Unifier, as_hole};
use crate::terms::Node;
use crate::terms::structure::EMPTY;

impl Unifier {
    /// The first elements of a sequence, and its rest unless it is known to have no more.
    pub fn items(&self, list: &Node) -> (Vec<Node>, Option<Node>) {
        let (mut items, mut rest) = (Vec::new(), self.head(list));
        while let Some([first, others]) = rest.split() {
            items.push(first.clone());
            rest = self.head(others);
        }
        (items, Some(rest).filter(|rest| !rest.is_op(EMPTY)))
    }

    /// The length of a sequence or the width of a group, or else the hole that keeps it unknown.
    pub fn length(&self, draft: &Node) -> Result<usize, Option<HoleId>> {
        match self.items(draft) {
            (items, None) => Ok(items.len()),
            (_, Some(rest)) => rest.names().map(|names| names.len()).ok_or(as_hole(&rest)),
        }
    }

    /// The width of a group, if that is known. A sequence of groups has none.
    pub fn width(&self, names: &Node) -> Option<usize> {
        Some(self.head(names).names()?.len())
    }

    /// One variable of a group, or one element of the sequence that has replaced it.
    pub(super) fn member(&self, list: &Node, number: usize) -> Option<Node> {
        let group = self.head(list);
        match group.index().zip(group.sort()) {
            Some((index, sort)) => Some(Node::variable(index, sort, Some(number as u32))),
            None => self.items(&group).0.into_iter().nth(number),
        }
    }

    /// A map whose keys are known, or data.
    pub fn known(&self, draft: &Node) -> Result<Node, HoleId> {
        let head = self.head(draft);
        as_hole(&head).map_or(Ok(head), Err)
    }
}
