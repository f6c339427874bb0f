//! What a change puts into a case.

use super::change::Changer;
use crate::testing::shape::{Site, Slot, are_alike, plug, sites};
use redmon_runtime::untyped::spec::Kind;
use redmon_runtime::untyped::{Node, Replacement, Syntactic};
use rustc_hash::FxHashMap;

impl Changer<'_> {
    /// Something to stand in a scope: a small new value, or a part of this case or of another.
    pub(super) fn value(&mut self, kind: Kind, scope: &[Slot], inputs: &[Node]) -> Option<Node> {
        if let Some(usage) = self.random.one_in(2).then(|| self.usage(kind, scope)).flatten() {
            return Some(usage);
        }
        let syntax = &self.sampler.syntax;
        let borrowed = match self.random.below(3) {
            0 => self.borrow(kind, scope, inputs),
            1 => self.corpus.pick(self.random).and_then(|it| self.borrow(kind, scope, &it.inputs)),
            _ => self.random.one_in(4).then(|| self.motif(kind)).flatten(),
        };
        match (borrowed, kind) {
            (Some(datum), Kind::Data(data)) => Some(syntax.supply.near(self.random, data, &datum)),
            (Some(part), _) => Some(part),
            (None, _) => {
                let size = if self.random.one_in(3) { 2 + self.random.below(4) } else { 1 };
                let new = syntax.random(self.random, kind, scope, size)?;
                Some(self.with_known_data(new, kind, inputs))
            }
        }
    }

    /// A new term in which most data is that of the case, since a name means nothing until it is declared.
    pub(super) fn with_known_data(&mut self, mut term: Node, kind: Kind, inputs: &[Node]) -> Node {
        let is_data = |site: &Site| matches!(site.kind, Kind::Data(_));
        let places = Vec::from_iter(
            sites((&term, kind), &[]).skip(1).filter(|it| it.is_loose && is_data(it)),
        );
        let all =
            inputs.iter().zip(self.sampler.kinds.iter().copied()).flat_map(|it| sites(it, &[]));
        let known = Vec::from_iter(all.take_while(|_| !places.is_empty()).filter(is_data));
        for place in places {
            let alike = Vec::from_iter(known.iter().filter(|it| are_alike(it.kind, place.kind)));
            if let Some(datum) = self.random.pick(&alike).filter(|_| !self.random.one_in(4)) {
                term = plug(&term, &place.path, datum.term.clone());
            }
        }
        term
    }

    /// A variable, or a small term with one for an argument. Random terms seldom use a variable twice.
    fn usage(&mut self, kind: Kind, scope: &[Slot]) -> Option<Node> {
        let syntax = &self.sampler.syntax;
        let variable = self.random.pick(&syntax.variables(kind.sort()?, scope))?.clone();
        let size = 1 + self.random.below(4);
        let frame = syntax.random(self.random, kind, scope, size)?;
        let mut leaves = self.loose((&frame, kind), scope);
        leaves.retain(|it| are_alike(it.kind, kind) && it.term.size() == 1);
        let leaf = self.random.pick(&leaves)?;
        Some(plug(&frame, &leaf.path, variable.shift((leaf.scope.len() - scope.len()) as u32)))
    }

    /// A part of some inputs, moved to a scope. Its variables stay at their level where they can.
    fn borrow(&mut self, kind: Kind, scope: &[Slot], inputs: &[Node]) -> Option<Node> {
        let mut alike = self.parts(inputs).concat();
        alike.retain(|site| are_alike(site.kind, kind));
        let (site, syntax) = (self.random.pick(&alike)?, &self.sampler.syntax);
        let (mut images, mut is_lost) = (FxHashMap::default(), false);
        let moved = site.term.replace_bound(|leaf, index| {
            let level = site.scope.len() - 1 - index as usize;
            if scope.get(level) == site.scope.get(level) {
                return Replacement::Index((scope.len() - 1 - level) as u32);
            }
            let image = images.entry((index, leaf.member())).or_insert_with(|| {
                syntax.random(self.random, Kind::Sort(site.scope[level].sort), scope, 1)
            });
            is_lost |= image.is_none();
            image.clone().map_or(Replacement::Keep, Replacement::Term)
        });
        (!is_lost).then_some(moved)
    }

    /// A small term of some kind that a rule looks for.
    pub(super) fn motif(&mut self, kind: Kind) -> Option<Node> {
        let fitting = self.sampler.motifs.iter().filter(|it| Some(it.sort) == kind.sort());
        let motif = self.corpus.rare(self.random, &Vec::from_iter(fitting.copied()))?;
        self.sampler.instance(self.random, motif)
    }
}
