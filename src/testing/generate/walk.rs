//! Building up a state by the model's own operations, as a tree grows by insertion.

use super::change::{Changer, has_all_members};
use super::corpus::Entry;
use crate::testing::case::total;
use crate::testing::shape::{Site, are_alike, plug, sites};
use redmon_runtime::untyped::{Args, Node};

impl Changer<'_> {
    /// About how many tries a walk lasts.
    const WALK: u64 = 12;

    /// The next inputs of a walk. The state gives way to a larger result of the last case, and
    /// something beside it changes.
    pub fn walk(&mut self) -> Option<Args> {
        let has_room =
            |it: &&Entry| 5 * total(&it.inputs) < 4 * self.sampler.source.greatest_state();
        let last = self
            .corpus
            .walk
            .as_deref()
            .filter(|it| has_room(it) && !self.random.one_in(Self::WALK));
        let entry = last.or_else(|| self.corpus.pick(self.random))?;
        let (kind, result) = *self.random.pick(&entry.larger())?;
        let parts = self.parts(&entry.inputs).into_iter().enumerate();
        let parts =
            Vec::from_iter(parts.flat_map(|(at, all)| all.into_iter().map(move |it| (at, it))));
        let (home, state) = parts
            .iter()
            .filter(|it| are_alike(it.1.kind, *kind))
            .max_by_key(|it| it.1.term.size())?;
        let mut beside =
            Vec::from_iter(parts.iter().filter(|(at, it)| at != home || it.is_beside(state)));
        let depth = beside.iter().map(|(_, it)| it.path.len()).min()?;
        beside.retain(|(_, it)| it.path.len() == depth);
        let (at, site) = *self.random.pick(&beside)?;
        let mut inputs = entry.inputs.clone();
        inputs[*home] = plug(&inputs[*home], &state.path, result.clone());
        let holders = sites((result, *kind), &[]).filter(|it| !are_alike(it.kind, site.kind));
        let held = Vec::from_iter(holders.flat_map(|it| it.term.args().to_vec()));
        inputs[*at] = plug(&inputs[*at], &site.path, self.operand(site, &inputs, &held)?);
        inputs.iter().all(has_all_members).then_some(inputs)
    }

    /// A value from a wide range, and mostly none of those that the state holds already.
    fn operand(&mut self, site: &Site, inputs: &[Node], held: &[Node]) -> Option<Node> {
        self.random.mood = self.random.mood.wide();
        let mut value = None;
        for _ in 0..4 {
            let size = 1 + self.random.below(24);
            value = match self.random.one_in(4) {
                true => self.replacement(site, inputs),
                false => self.sampler.syntax.random(self.random, site.kind, &site.scope, size),
            };
            if value.as_ref().is_some_and(|it| !held.contains(it)) {
                break;
            }
        }
        value
    }
}
