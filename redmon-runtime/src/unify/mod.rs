//! Terms with holes, and unification. Search guesses with it, and so does generation.
//!
//! A *draft* is a node in which holes may stand. A hole has a scope of its own, and is applied to a
//! draft for each variable of that, so substitution goes through a draft as through any term.

mod collections;
mod draft;
mod instance;
mod occurs;
mod resolve;
mod scope;
mod solve;

pub use draft::{HoleId, as_hole, instantiate, is_flexible};
pub use instance::{Instance, Task};
pub use resolve::{Resolved, thaw};
pub use scope::{Holdings, Scope, Slot};

use crate::equations::Laws;
use crate::terms::Node;
use crate::terms::spec::{Kind, Spec};
use occurs::Ranks;

/// Why two drafts cannot be the same.
pub enum Clash {
    /// These parts differ, under so many more binders: the innermost terms that do, or the wholes.
    Differ([Node; 2], u32),
    /// The hole would have to contain itself, as the other part does.
    Cycle([Node; 2], u32),
    /// The hole would have to be a variable that is not in its scope.
    Escape([Node; 2], u32),
    /// A group of binders lacks a member that is mentioned.
    Width,
    /// The fuel is used up.
    Exhausted,
}

/// After a clash, the unifier has to be taken back to a [`Mark`].
pub type Unified<T = ()> = Result<T, Clash>;

struct Hole {
    kind: Kind,
    /// The binders that its value may mention.
    scope: Scope,
    value: Option<Node>,
    /// About the longest chain of holes that ends in it.
    height: u8,
}

/// The holes, and what they have been filled with.
pub struct Unifier {
    spec: &'static Spec,
    /// Without them, unification is that of syntax.
    laws: Option<&'static Laws>,
    holdings: &'static Holdings,
    holes: Vec<Hole>,
    filled: Vec<HoleId>,
    ranks: Ranks,
    /// The pairs that have no one best solution as yet, each under so many more binders than the
    /// drafts that they are parts of. They are the caller's to take, and to unify again.
    pub postponed: Vec<([Node; 2], u32)>,
    pub fuel: u64,
}

/// A state to come back to.
#[derive(Clone, Copy)]
pub struct Mark {
    holes: usize,
    filled: usize,
    ranks: usize,
}

impl Unifier {
    pub fn new(spec: &'static Spec, holdings: &'static Holdings) -> Unifier {
        let (holes, filled, ranks, postponed) = Default::default();
        Unifier { spec, laws: None, holdings, holes, filled, ranks, postponed, fuel: 0 }
    }

    /// Postpones every pair to which an equation may apply.
    pub(crate) fn modulo(self, laws: &'static Laws) -> Unifier {
        Unifier { laws: Some(laws).filter(|_| !self.spec.equations.is_empty()), ..self }
    }

    pub fn spend(&mut self) -> Unified {
        self.fuel = self.fuel.checked_sub(1).ok_or(Clash::Exhausted)?;
        Ok(())
    }

    pub fn mark(&self) -> Mark {
        Mark { holes: self.holes.len(), filled: self.filled.len(), ranks: self.ranks.mark() }
    }

    pub fn undo(&mut self, mark: Mark) {
        self.filled.drain(mark.filled..).for_each(|hole| self.holes[hole].value = None);
        self.holes.truncate(mark.holes);
        self.ranks.undo(mark.ranks, mark.holes);
        self.postponed.clear();
    }

    /// The holes that have been filled since a mark, in order.
    pub fn filled_since(&self, mark: Mark) -> &[HoleId] {
        &self.filled[mark.filled..]
    }

    /// A new hole that may mention any binder of the scope.
    pub fn hole(&mut self, kind: Kind, scope: &Scope) -> Node {
        self.hole_over(kind, scope, |_| true)
    }

    /// Likewise for those binders whose indices are kept.
    fn hole_over(&mut self, kind: Kind, scope: &Scope, keep: impl Fn(u32) -> bool) -> Node {
        let mut kept = scope.slots(self.holdings.of(kind));
        kept.retain(|(index, _)| keep(*index));
        self.fuel = self.fuel.saturating_sub(1 + kept.len() as u64 / 4);
        let own = match kept.len() as u32 == scope.depth() {
            true => scope.clone(),
            false => kept.iter().fold(Scope::default(), |own, (_, slot)| own.with((*slot).clone())),
        };
        self.holes.push(Hole { kind, scope: own, value: None, height: 0 });
        self.ranks.add_hole();
        let args = kept.iter().map(|(index, slot)| Node::bound(*index, slot.sort));
        draft::hole(self.holes.len() - 1, kind, args)
    }

    /// How many holes there are. They are numbered in the order in which they were made.
    pub fn count(&self) -> usize {
        self.holes.len()
    }

    pub fn is_open(&self, hole: HoleId) -> bool {
        self.holes[hole].value.is_none()
    }

    pub fn kind(&self, hole: HoleId) -> Kind {
        self.holes[hole].kind
    }

    pub fn scope(&self, hole: HoleId) -> &Scope {
        &self.holes[hole].scope
    }

    /// Fills an open hole with a draft in that hole's own scope.
    pub fn fill(&mut self, hole: HoleId, value: Node) -> Unified {
        let rank = self.rank_below(hole, &value)?;
        let cycle = || Clash::Cycle([draft::hole(hole, self.kind(hole), []), value.clone()], 0);
        let rank = rank.ok_or_else(cycle)?;
        self.set(hole, value, rank);
        Ok(())
    }

    fn set(&mut self, hole: HoleId, value: Node, rank: i64) {
        self.ranks.set(hole, rank);
        self.holes[hole].value = Some(value);
        self.filled.push(hole);
    }

    /// The draft with no filled hole at its root, and no member of a sequence that is known.
    pub fn head(&self, draft: &Node) -> Node {
        let mut draft = draft.clone();
        loop {
            draft = match as_hole(&draft) {
                Some(hole) if let Some(value) = &self.holes[hole].value => {
                    draft::applied(value, &draft)
                }
                None if let Some((list, number)) = draft::as_member(&draft)
                    && let Some(item) = self.member(list, number) =>
                {
                    item
                }
                _ => return draft,
            };
        }
    }

    /// Whether its root is no hole.
    pub fn is_known(&self, draft: &Node) -> bool {
        !is_flexible(&self.head(draft))
    }
}
