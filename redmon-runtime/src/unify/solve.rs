//! Filling holes so that two drafts become the same.
//!
//! A hole applied to distinct variables has one most general solution. Under a substitution, as in
//! `B{a := A}`, it may have several, and the pair is postponed.

use super::draft::{self, are_innermost, arguments};
use super::occurs::surely_occurs;
use super::{Clash, HoleId, Resolved, Scope, Unified, Unifier, as_hole, is_flexible};
use crate::base::deep;
use crate::terms::spec::Kind;
use crate::terms::{Args, Node, Shape, Syntactic};
use rustc_hash::FxHashMap;

/// The pairs that one unification has met, by their addresses, which holding them keeps taken.
#[derive(Default)]
struct Met {
    count: usize,
    pairs: FxHashMap<[usize; 2], [Node; 2]>,
}

impl Met {
    /// Most unifications end before so many pairs, and keep no table.
    const FEW: usize = 32;

    fn is_new(&mut self, pair: [&Node; 2]) -> bool {
        self.count += 1;
        self.count < Met::FEW
            || self.pairs.insert(pair.map(Node::address), pair.map(Node::clone)).is_none()
    }
}

impl Unifier {
    pub fn unify(&mut self, left: &Node, right: &Node) -> Unified {
        self.pair(left, right, 0, &mut Met::default())
    }

    fn pair(&mut self, left: &Node, right: &Node, depth: u32, met: &mut Met) -> Unified {
        if left.is(right) {
            return Ok(());
        }
        self.spend()?;
        let (left, right) = (self.head(left), self.head(right));
        if left == right {
            return Ok(());
        }
        let has_law = |it: &Node| self.may_change(it);
        match (as_hole(&left), as_hole(&right), left.shape(), right.shape()) {
            (Some(f), Some(g), ..) => self.two_holes([(f, left), (g, right)], depth, met),
            (Some(hole), ..) => self.one_hole(hole, [left, right], depth, met),
            (_, Some(hole), ..) => self.one_hole(hole, [right, left], depth, met),
            _ if [&left, &right].into_iter().any(|it| is_flexible(it) || has_law(it)) => {
                self.postpone([left, right], depth)
            }
            (.., Shape::Op(f, _), Shape::Op(g, others)) if f.id == g.id => {
                if !met.is_new([&left, &right]) {
                    return Ok(());
                }
                let mut pairs = left.children().zip(others);
                match deep(|| {
                    pairs.try_for_each(|((a, under), b)| self.pair(a, b, depth + under, met))
                }) {
                    Err(Clash::Differ([part, _], _)) if part.sort().is_none() => {
                        Err(Clash::Differ([left.clone(), right.clone()], depth))
                    }
                    outcome => outcome,
                }
            }
            _ => Err(Clash::Differ([left, right], depth)),
        }
    }

    /// Whether an equation may apply at the root of a draft.
    pub(crate) fn may_change(&self, draft: &Node) -> bool {
        self.laws.is_some_and(|laws| !is_flexible(draft) && laws.may_change(draft))
    }

    fn postpone(&mut self, sides: [Node; 2], depth: u32) -> Unified {
        self.postponed.push((sides, depth));
        Ok(())
    }

    /// The arguments of a hole, if they are distinct variables.
    fn variables(&self, hole: &Node) -> Option<Vec<Node>> {
        let heads: Vec<_> = arguments(hole).map(|arg| self.head(arg)).collect();
        let index = |it: &Node| it.index().filter(|_| it.member().is_none());
        let mut indices = heads.iter().map(index).collect::<Option<Vec<_>>>()?;
        indices.sort_unstable();
        indices.windows(2).all(|pair| pair[0] != pair[1]).then_some(heads)
    }

    /// Fills a hole with the other side itself, unless that mentions another variable than these.
    fn copy(&mut self, hole: HoleId, variables: &[Node], other: &Node, rank: i64) -> bool {
        let position = |index| variables.iter().rev().position(|it| it.index() == Some(index));
        let value = match other.loose() as usize <= variables.len() && are_innermost(variables) {
            true => Some(other.clone()),
            false => other.rename(|index| position(index).map(|at| at as u32)),
        };
        value.map(|value| self.set(hole, value, rank)).is_some()
    }

    fn one_hole(
        &mut self,
        hole: HoleId,
        [own, mut other]: [Node; 2],
        depth: u32,
        met: &mut Met,
    ) -> Unified {
        let (mut rank, written) = (self.rank_below(hole, &other)?, other.clone());
        if rank.is_none() {
            other = self.resolve(&other, &mut Resolved::default())?;
            rank = self.rank_below(hole, &other)?;
        }
        let (Some(variables), Some(rank)) = (self.variables(&own), rank) else {
            // Modulo equations, a term can be equal to a part of itself.
            let is_exact = self.variables(&own).is_some() && !self.has_equations(&other);
            return match is_exact && surely_occurs(hole, &other) {
                true => Err(Clash::Cycle([own, written], depth)),
                false => self.postpone([own, other], depth),
            };
        };
        if self.copy(hole, &variables, &other, rank) {
            return Ok(());
        }
        // The variable that is too many may stand only in holes, which then have to do without it.
        match other.operation() {
            None => Err(Clash::Escape([own, other], depth)),
            Some(_) if is_flexible(&other) || self.may_change(&other) => {
                self.postpone([own, other], depth)
            }
            Some(_) => {
                self.imitate(hole, &other)?;
                deep(|| self.pair(&own, &other, depth, met))
            }
        }
    }

    fn has_equations(&self, resolved: &Node) -> bool {
        let (mut todo, mut seen) = (vec![resolved], rustc_hash::FxHashSet::default());
        while let Some(part) = todo.pop().filter(|_| self.laws.is_some()) {
            if self.may_change(part) {
                return true;
            }
            todo.extend(part.args().iter().filter(|arg| seen.insert(arg.address())));
        }
        false
    }

    fn two_holes(&mut self, mut sides: [(HoleId, Node); 2], depth: u32, met: &mut Met) -> Unified {
        // The end of the shorter chain is filled, and of equals the newer.
        sides.sort_by_key(|(hole, _)| (self.holes[*hole].height, std::cmp::Reverse(*hole)));
        // An argument may be a filled hole that mentions more variables than its value does.
        for (_, side) in sides.iter_mut().filter(|(_, side)| side.operation().is_some()) {
            *side = self.resolve(side, &mut Resolved::default())?;
        }
        let [(f, left), (g, right)] = sides;
        let (xs, ys) = (self.variables(&left), self.variables(&right));
        for (hole, variables, (end, other)) in [(f, &xs, (g, &right)), (g, &ys, (f, &left))] {
            if let Some(variables) = variables.as_ref().filter(|_| f != g)
                && let Some(rank) = self.rank_below(hole, other)?
                && self.copy(hole, variables, other, rank)
            {
                let height = self.holes[hole].height.saturating_add(1);
                self.holes[end].height = self.holes[end].height.max(height);
                return Ok(());
            }
        }
        let (Some(xs), Some(ys)) = (xs, ys) else {
            return if left == right { Ok(()) } else { self.postpone([left, right], depth) };
        };
        // Only the variables that both sides can mention are kept.
        let is_shared = |index: u32| {
            let at = xs.len() - 1 - index as usize;
            if f == g { xs[at] == ys[at] } else { ys.contains(&xs[at]) }
        };
        let narrower = self.hole_over(self.kind(f), &self.scope(f).clone(), is_shared);
        self.fill(f, narrower)?;
        deep(|| self.pair(&left, &right, depth, met))
    }

    /// The values that a hole of a postponed pair could start with: a variable of its own scope.
    /// Its only other chance is to [imitate](Unifier::imitate) the other side.
    pub fn projections(&self, hole: &Node) -> Vec<Node> {
        let Some(id) = as_hole(hole) else { return Vec::new() };
        let (mut found, wanted) = (Vec::new(), self.kind(id).sort());
        for (index, slot) in self.scope(id).all().into_iter().filter(|it| Some(it.1.sort) == wanted)
        {
            let width = slot.group.as_ref().map(|names| self.width(names).unwrap_or(0) as u32);
            let members = (0..width.unwrap_or(1)).map(|member| width.and(Some(member)));
            found.extend(members.map(|member| Node::variable(index, slot.sort, member)));
        }
        found
    }

    /// Fills a hole with the root of a draft that is no hole, and with new holes below that.
    pub fn imitate(&mut self, hole: HoleId, other: &Node) -> Unified {
        let (kind, scope) = (self.kind(hole), self.scope(hole).clone());
        if other.index().is_some() {
            return Err(Clash::Escape([draft::hole(hole, kind, []), other.clone()], 0));
        }
        let start = self.outline(other, kind, &scope);
        self.fill(hole, start)
    }

    /// The shape of a map depends on all its keys, so only its values are left open.
    fn outline(&mut self, draft: &Node, kind: Kind, scope: &Scope) -> Node {
        let mut args = Args::new();
        for (at, arg) in draft.args().iter().enumerate() {
            let op = draft.operation().expect("it has arguments");
            let own = match kind.inside(op, at) {
                _ if draft.branch().is_some() && at != 2 => deep(|| self.outline(arg, kind, scope)),
                Kind::Names => arg.clone(),
                kind => self.hole(kind, &scope.inside(op, at, &args)),
            };
            args.push(own);
        }
        draft.with_args(args)
    }
}
