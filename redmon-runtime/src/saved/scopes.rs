//! What each row needs of the binders around it: a sort for each index that points outside.
//!
//! A shared row stands under different binders in different places, so this is found from the
//! leaves up. Each map is a sparse Braun tree: index 0 is at the root, with the odd indices on one
//! side and the even ones on the other. Leaving a binder then takes logarithmic time, and since the
//! shape depends on the indices alone, equal subtrees are stored and merged once.

use super::LoadErrorKind;
use crate::base::Budget;
use crate::terms::spec::{SortId, Spec};
use rustc_hash::FxHashMap;

/// What a binder gives, or a variable needs of one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Need {
    pub sort: SortId,
    /// How many members, if it is a group.
    pub width: Option<u32>,
}

/// A map from indices to what they need, as a position in [`Scopes`].
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Needs(usize);

impl Needs {
    pub const NOTHING: Needs = Needs(0);
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Tree {
    first: Option<Need>,
    odd: Needs,
    even: Needs,
}

pub struct Scopes {
    spec: &'static Spec,
    trees: Vec<Tree>,
    positions: FxHashMap<Tree, Needs>,
    unions: FxHashMap<(Needs, Needs), Needs>,
    tails: FxHashMap<Needs, Needs>,
}

impl Scopes {
    /// The work charged for a union that is kept, which bounds memory too.
    const UNION: u64 = 4;

    pub fn new(spec: &'static Spec) -> Self {
        Scopes {
            spec,
            trees: vec![Tree::default()],
            positions: FxHashMap::from_iter([(Tree::default(), Needs::NOTHING)]),
            unions: FxHashMap::default(),
            tails: FxHashMap::from_iter([(Needs::NOTHING, Needs::NOTHING)]),
        }
    }

    pub fn variable(&mut self, index: u32, need: Need) -> Needs {
        let tree = match index {
            0 => Tree { first: Some(need), ..Tree::default() },
            _ if index % 2 == 1 => Tree { odd: self.variable(index / 2, need), ..Tree::default() },
            _ => Tree { even: self.variable(index / 2 - 1, need), ..Tree::default() },
        };
        self.intern(tree)
    }

    /// Adds to `whole` the needs of a part that stands under `binders`, outermost first.
    pub fn add(
        &mut self,
        whole: &mut Needs,
        mut part: Needs,
        binders: impl DoubleEndedIterator<Item = Need>,
        budget: &mut Budget,
    ) -> Result<(), LoadErrorKind> {
        for binder in binders.rev() {
            if self.agree(Some(binder), self.trees[part.0].first)? != Some(binder) {
                return Err(LoadErrorKind::Dangling);
            }
            part = self.tail(part);
        }
        *whole = self.union(*whole, part, budget)?;
        Ok(())
    }

    /// The map without index 0, and with the others one less.
    fn tail(&mut self, needs: Needs) -> Needs {
        if let Some(tail) = self.tails.get(&needs) {
            return *tail;
        }
        let Tree { odd, even, .. } = self.trees[needs.0];
        let tree = Tree { first: self.trees[odd.0].first, odd: even, even: self.tail(odd) };
        let tail = self.intern(tree);
        self.tails.insert(needs, tail);
        tail
    }

    fn union(&mut self, a: Needs, b: Needs, budget: &mut Budget) -> Result<Needs, LoadErrorKind> {
        if a == b || b == Needs::NOTHING {
            return Ok(a);
        }
        if a == Needs::NOTHING {
            return Ok(b);
        }
        if let Some(union) = self.unions.get(&(a, b)) {
            return Ok(*union);
        }
        budget.spend(Scopes::UNION)?;
        let (left, right) = (self.trees[a.0], self.trees[b.0]);
        let tree = Tree {
            first: self.agree(left.first, right.first)?,
            odd: self.union(left.odd, right.odd, budget)?,
            even: self.union(left.even, right.even, budget)?,
        };
        let union = self.intern(tree);
        self.unions.insert((a, b), union);
        Ok(union)
    }

    /// What serves both.
    fn agree(&self, a: Option<Need>, b: Option<Need>) -> Result<Option<Need>, LoadErrorKind> {
        match (a, b) {
            (Some(a), Some(b)) if a.sort != b.sort => Err(LoadErrorKind::VariableSort {
                first: self.spec.sort_name(a.sort),
                second: self.spec.sort_name(b.sort),
            }),
            (Some(a), Some(b)) if a.width.is_some() != b.width.is_some() => {
                Err(LoadErrorKind::Dangling)
            }
            _ => Ok(a.into_iter().chain(b).max_by_key(|need| need.width)),
        }
    }

    fn intern(&mut self, tree: Tree) -> Needs {
        *self.positions.entry(tree).or_insert_with(|| {
            self.trees.push(tree);
            Needs(self.trees.len() - 1)
        })
    }
}
