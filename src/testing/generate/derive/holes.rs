//! Unification that chooses at random where there is no best solution, and filling what stays open.

use super::Deriver;
use crate::testing::shape::Slot;
use redmon_runtime::untyped::spec::Kind;
use redmon_runtime::untyped::unify::{HoleId, Resolved, Unifier, as_hole, is_flexible};
use redmon_runtime::untyped::{Args, Node, deep};

impl Deriver<'_> {
    pub(super) fn unify(&mut self, left: &Node, right: &Node) -> Option<()> {
        self.unify_all([(left, right)])
    }

    /// Makes each pair the same. A hole under a substitution, as in `B{a := A}`, waits until the rest
    /// of the derivation has had its say.
    pub(super) fn unify_all<'n>(
        &mut self,
        pairs: impl IntoIterator<Item = (&'n Node, &'n Node)>,
    ) -> Option<()> {
        pairs.into_iter().try_for_each(|(left, right)| self.unifier.unify(left, right).ok())?;
        let pairs_apart = self.apart.len();
        loop {
            self.waiting.extend(self.unifier.postponed.drain(..).map(|(sides, _)| sides));
            self.unifier.fuel = self.unifier.fuel.checked_sub(self.waiting.len() as u64)?;
            let has_moved = |side: &Node| !self.unifier.head(side).is(side);
            let Some(ready) = self.waiting.iter().position(|sides| sides.iter().any(has_moved))
            else {
                let is_apart = |at: usize| {
                    let [left, right] = self.apart[at].clone();
                    !self.are_same(&left, &right)
                };
                return (0..pairs_apart).all(is_apart).then_some(());
            };
            let [left, right] = self.waiting.remove(ready);
            self.unifier.unify(&left, &right).ok()?;
        }
    }

    /// Decides the waiting pairs that have one known side, from this position on. The hole is one of its
    /// own variables, or else starts as the other side does.
    pub(super) fn choose_starts(&mut self, from: usize) -> Option<()> {
        let can_start = |[left, right]: &[Node; 2]| as_hole(left).is_some() && !is_flexible(right);
        while let Some(at) = (from..self.waiting.len()).find(|at| can_start(&self.waiting[*at])) {
            let [own, other] = self.waiting[at].clone();
            let (hole, mut variables) = (as_hole(&own)?, self.unifier.projections(&own));
            self.random.shuffle(&mut variables);
            let project = |this: &mut Self, variable: Node| {
                (other.index().is_some() || this.random.one_in(2)).then_some(())?;
                this.unifier.fill(hole, variable).ok()?;
                this.unify_all([])
            };
            if variables.into_iter().all(|it| self.tentatively(|this| project(this, it)).is_none())
            {
                self.unifier.imitate(hole, &other).ok()?;
                self.unify_all([])?;
            }
        }
        Some(())
    }

    /// From now on, whatever makes these the same fails.
    pub(super) fn keep_apart(&mut self, left: Node, right: Node) -> Option<()> {
        (!self.are_same(&left, &right)).then(|| self.apart.push([left, right]))
    }

    /// Whether they are the same already, or no fuel is left to tell.
    pub(super) fn are_same(&mut self, left: &Node, right: &Node) -> bool {
        let (left, right) = (self.unifier.head(left), self.unifier.head(right));
        let mut parts = left.args().iter().zip(right.args());
        self.unifier.spend().is_err()
            || left == right
            || (left.operation().is_some_and(|op| right.is_op(op.id))
                && deep(|| parts.all(|(a, b)| self.are_same(a, b))))
    }

    /// Fills a hole with a random term of at most `size` nodes, unless it has been filled.
    pub(super) fn guess(&mut self, hole: HoleId, size: u64) -> Option<()> {
        let (own, mut scope) = (self.unifier.scope(hole).clone(), Vec::new());
        for (_, slot) in own.all() {
            if let Some(Err(names)) = slot.group.as_ref().map(|names| self.unifier.known(names)) {
                self.guess(names, 0)?;
            }
            let group = slot.group.as_ref().map(|names| self.unifier.width(names).unwrap_or(0));
            scope.push(Slot { sort: slot.sort, group });
        }
        if self.unifier.is_open(hole) {
            let term = self.syntax.random(self.random, self.unifier.kind(hole), &scope, size)?;
            self.unifier.fill(hole, term).ok()?;
        }
        self.unify_all([])
    }

    /// Likewise, where data that has to differ from other data gets more chances.
    fn guess_apart(&mut self, hole: HoleId, size: u64) -> Option<()> {
        let tries = if self.apart.is_empty() { 1 } else { 6 };
        (0..tries).find_map(|_| self.tentatively(|this| this.guess(hole, size)))
    }

    /// The open holes of some drafts, from left to right.
    pub(super) fn holes_of(&mut self, drafts: &[Node]) -> Option<Vec<HoleId>> {
        let known = &mut Resolved::default();
        let resolved = drafts.iter().map(|draft| self.unifier.resolve(draft, known).ok());
        Some(Unifier::open_holes(&resolved.collect::<Option<Args>>()?))
    }

    /// Chooses the data of some drafts in the order of the text, but for what code is to compute.
    pub(super) fn guess_data(&mut self, drafts: &[Node]) -> Option<()> {
        let computed = self.holes_of(&self.computed())?;
        for hole in self.holes_of(drafts)? {
            if matches!(self.unifier.kind(hole), Kind::Data(_)) && !computed.contains(&hole) {
                self.guess_apart(hole, 0)?;
            }
        }
        Some(())
    }

    /// Fills all open holes, with about `spare` nodes between them.
    pub(super) fn guess_all(&mut self, spare: u64) -> Option<()> {
        let open = (0..self.unifier.count()).filter(|hole| self.unifier.is_open(*hole)).count();
        let most = spare.div_ceil(open.max(1) as u64).max(spare.min(3));
        let mut hole = 0;
        while hole < self.unifier.count() {
            if self.unifier.is_open(hole) {
                let size = 1 + self.random.below(most);
                self.guess_apart(hole, size)?;
                self.choose_starts(0)?;
            }
            hole += 1;
        }
        Some(())
    }

    /// The terms, if the drafts have no open hole.
    pub fn terms<'n>(&mut self, drafts: impl IntoIterator<Item = &'n Node>) -> Option<Args> {
        drafts.into_iter().map(|draft| self.unifier.term(draft).ok()?.ok()).collect()
    }

    /// Likewise, where the roots are looked at first, which is cheap.
    pub(super) fn known_terms<'n>(
        &mut self,
        drafts: impl Iterator<Item = &'n Node> + Clone,
    ) -> Option<Args> {
        drafts.clone().all(|draft| self.unifier.is_known(draft)).then(|| self.terms(drafts))?
    }
}
