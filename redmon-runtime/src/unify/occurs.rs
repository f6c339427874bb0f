//! The occurs check, without walking the same large draft for every hole.
//!
//! Each open hole has a rank. That of a filled hole or a large node is at least that of every open
//! hole within it. So a part of lower rank than a hole cannot hold that hole, and is passed over. A
//! walk takes the holes that it does meet below all others.

use super::{HoleId, Unified, Unifier, as_hole, draft};
use crate::base::deep;
use crate::terms::Node;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Ranks {
    holes: Vec<i64>,
    /// By address.
    nodes: FxHashMap<usize, i64>,
    lowest: i64,
    earlier: Vec<Earlier>,
}

enum Earlier {
    Hole(HoleId, i64),
    /// Holding the node keeps its address taken.
    Node(Node, Option<i64>),
}

impl Ranks {
    pub fn add_hole(&mut self) {
        self.holes.push(self.holes.len() as i64);
    }

    pub fn set(&mut self, hole: HoleId, rank: i64) {
        self.earlier.push(Earlier::Hole(hole, std::mem::replace(&mut self.holes[hole], rank)));
    }

    pub fn mark(&self) -> usize {
        self.earlier.len()
    }

    pub fn undo(&mut self, mark: usize, holes: usize) {
        for earlier in self.earlier.drain(mark..).rev() {
            match earlier {
                Earlier::Hole(hole, rank) => self.holes[hole] = rank,
                Earlier::Node(node, Some(rank)) => _ = self.nodes.insert(node.address(), rank),
                Earlier::Node(node, None) => _ = self.nodes.remove(&node.address()),
            }
        }
        self.holes.truncate(holes);
    }
}

impl Unifier {
    /// A node of no more than this size is quicker to walk than to look up.
    const SMALL: u64 = 6;

    /// Takes a draft below an open hole and gives its rank, unless that hole may occur in it.
    pub(super) fn rank_below(&mut self, hole: HoleId, draft: &Node) -> Unified<Option<i64>> {
        if !draft.summary().has_free {
            return Ok(Some(i64::MIN));
        }
        self.spend()?;
        let (ceiling, mut rank) = (self.ranks.holes[hole], i64::MIN);
        let is_large = draft.size() > Unifier::SMALL;
        if let Some(known) = is_large.then(|| self.ranks.nodes.get(&draft.address())).flatten()
            && *known < ceiling
        {
            return Ok(Some(*known));
        }
        let mut parts = draft.args();
        if let Some(own) = as_hole(draft) {
            let Some(lower) = self.lower(hole, own)? else { return Ok(None) };
            (rank, parts) = (lower, parts.get(1..).unwrap_or_default());
        }
        for part in parts {
            let Some(lower) = deep(|| self.rank_below(hole, part))? else { return Ok(None) };
            rank = rank.max(lower);
        }
        if is_large {
            let earlier = self.ranks.nodes.insert(draft.address(), rank);
            self.ranks.earlier.push(Earlier::Node(draft.clone(), earlier));
        }
        Ok(Some(rank))
    }

    fn lower(&mut self, hole: HoleId, other: HoleId) -> Unified<Option<i64>> {
        if self.ranks.holes[other] < self.ranks.holes[hole] {
            return Ok(Some(self.ranks.holes[other]));
        }
        let rank = match self.holes[other].value.clone() {
            Some(value) => deep(|| self.rank_below(hole, &value))?,
            None if other == hole => None,
            None => {
                self.ranks.lowest -= 1;
                Some(self.ranks.lowest)
            }
        };
        rank.into_iter().for_each(|rank| self.ranks.set(other, rank));
        Ok(rank)
    }
}

/// Whether a hole stands in a resolved draft other than in the argument of a hole, which may drop it.
pub(super) fn surely_occurs(hole: HoleId, resolved: &Node) -> bool {
    let (mut todo, mut seen) = (vec![resolved], rustc_hash::FxHashSet::default());
    while let Some(part) = todo.pop() {
        if as_hole(part) == Some(hole) {
            return true;
        }
        if part.summary().has_free && !draft::is_flexible(part) && seen.insert(part.address()) {
            todo.extend(part.args());
        }
    }
    false
}
