//! Drafts of sequences and maps.
//!
//! The shape of a map depends on all its keys. So a map is either a hole, or has its keys chosen and
//! only its values open, and two maps unify as other terms do.

use super::{Deriver, Draft, patterns::Instance, tasks::Task};
use crate::testing::generate::Syntax;
use redmon_runtime::untyped::spec::{KeyTest, Keys, Kind};
use redmon_runtime::untyped::structure::{BRANCH, CELL, EMPTY, PAIR};
use redmon_runtime::untyped::{Node, deep};

/// The keys of a map in order, with their values.
type Entries = Vec<(Node, Draft)>;

impl Deriver<'_> {
    /// The lengths to try for a sequence that nothing decides, in a derivation of about `size` rules.
    pub(super) fn lengths(&mut self, size: i64) -> Vec<usize> {
        let most = (size.max(0) as usize).min(Syntax::FEW);
        let mut lengths: Vec<_> = (0..=Syntax::FEW).collect();
        self.unifier.random.shuffle(&mut lengths[..=most]);
        if size > Syntax::FEW as i64 && lengths[0] == 0 && !self.unifier.random.one_in(3) {
            lengths.swap(0, 1);
        }
        lengths
    }

    pub(super) fn list(
        &self,
        items: impl IntoIterator<Item = Draft, IntoIter: DoubleEndedIterator>,
        rest: Option<&Draft>,
    ) -> Draft {
        let rest = rest.cloned().unwrap_or_else(|| Draft::structure(self.spec, EMPTY, []));
        items.into_iter().rfold(rest, |rest, item| Draft::structure(self.spec, CELL, [item, rest]))
    }

    fn map(&self, entries: Entries) -> Draft {
        let keys: Vec<_> = entries.iter().map(|(key, _)| (key.clone(), Node::empty())).collect();
        self.with_values(&Node::map(&keys), &mut entries.into_iter().map(|(_, value)| value))
    }

    fn with_values(&self, map: &Node, values: &mut dyn Iterator<Item = Draft>) -> Draft {
        let Some([below, key, _, above]) = map.branch() else { return Draft::of(map) };
        let below = deep(|| self.with_values(below, values));
        let value = values.next().expect("each key has a value");
        let above = deep(|| self.with_values(above, values));
        Draft::structure(self.spec, BRANCH, [below, Draft::Leaf(key.clone()), value, above])
    }

    /// Those of a map whose keys are chosen.
    pub(super) fn entries(&self, map: &Draft) -> Option<Entries> {
        let Draft::Op(_, _, parts) = self.unifier.head(map) else { return None };
        let [below, key, value, above] = &*parts else { return Some(Vec::new()) };
        let mut entries = deep(|| self.entries(below))?;
        entries.push((self.key(key)?, value.clone()));
        entries.extend(deep(|| self.entries(above))?);
        Some(entries)
    }

    fn key(&self, key: &Draft) -> Option<Node> {
        if let Draft::Leaf(key) = self.unifier.head(key) { Some(key) } else { None }
    }

    /// The positions of the entries that may have a key.
    pub(super) fn places_of(&self, keys: &Keys, key: &Draft, entries: &Entries) -> Vec<usize> {
        let key = self.key(key);
        let fits =
            |at: &usize| key.as_ref().is_none_or(|it| keys.compare(it, &entries[*at].0).is_eq());
        (0..entries.len()).filter(fits).collect()
    }

    /// Makes a key known: by its code if it has any, and otherwise as `sample` or at random.
    fn choose_key(&mut self, key: &Draft, sample: Option<&Node>) -> Option<Node> {
        match sample {
            _ if self.is_known(key) => {}
            _ if self.is_computed(key) => self.meet_conditions()?,
            Some(sample) => self.unify(key, &Draft::Leaf(sample.clone()))?,
            None => self.unifier.guess_within(key)?,
        }
        self.key(key)
    }

    /// The entries of a map in the current scope. If it is open, `adjust` sees the keys drawn for it.
    fn choose_entries(
        &mut self,
        (map, kind): (&Draft, Kind),
        size: i64,
        adjust: impl FnOnce(&mut Vec<Node>),
    ) -> Option<Entries> {
        if let Kind::Map(keys, value) = kind
            && !self.is_known(map)
        {
            let count = self.lengths(size)[0];
            let mut chosen = Syntax::random_keys(self.unifier.random, keys, count);
            adjust(&mut chosen);
            chosen.sort_by(|a, b| keys.compare(a, b));
            chosen.dedup();
            let entries =
                chosen.into_iter().map(|key| (key, self.unifier.hole(*value, &self.scope)));
            let entries = entries.collect();
            self.unify(&self.map(entries), map)?;
        }
        self.entries(map)
    }

    /// `[key => value, ..rest]`. If the whole is known, the entry is the one at `place`.
    pub(super) fn entry(
        &mut self,
        task: &Task,
        keys: &Keys,
        is_matched: bool,
        place: usize,
    ) -> Option<()> {
        let [key, value, rest] = &*task.parts else { unreachable!("an entry has three parts") };
        if let Some(mut entries) = self.entries(&task.whole) {
            let (own, found) = entries.remove(place);
            self.unifier.unify_all(&[key.clone(), value.clone()], &[Draft::Leaf(own), found])?;
            if is_matched || !self.is_known(rest) {
                return self.unify(rest, &self.map(entries));
            }
        }
        let key = self.choose_key(key, None)?;
        self.extend(task, (keys, is_matched), vec![(key, value.clone())], rest)
    }

    /// `[(key => value)..., ..rest]`.
    pub(super) fn all_entries(&mut self, task: &Task, keys: &Keys, is_matched: bool) -> Option<()> {
        let [pairs, rest] = &*task.parts else { unreachable!("entries have two parts") };
        let (items, is_whole) = self.unifier.items(pairs);
        let items: Vec<_> = items.iter().map(|pair| self.unifier.head(pair)).collect();
        let has_keys = is_whole
            && items.iter().all(|it| it.parts().first().is_some_and(|key| self.is_known(key)));
        if let Some(entries) = self.entries(&task.whole).filter(|_| !has_keys) {
            let pair = |(key, value)| Draft::structure(self.spec, PAIR, [Draft::Leaf(key), value]);
            self.unify(pairs, &self.list(entries.into_iter().map(pair), None))?;
            return if self.is_known(rest) {
                Some(())
            } else {
                self.unify(rest, &self.map(Vec::new()))
            };
        }
        let (samples, mut added) =
            (Syntax::random_keys(self.unifier.random, keys, items.len()), Vec::new());
        for (at, pair) in items.iter().enumerate() {
            let [key, value] = pair.parts() else { return None };
            added.push((self.choose_key(key, samples.get(at))?, value.clone()));
        }
        let ascend = added.is_sorted_by(|a, b| keys.compare(&a.0, &b.0).is_lt());
        (is_whole && (ascend || !is_matched)).then_some(())?;
        self.extend(task, (keys, is_matched), added, rest)
    }

    /// Makes the whole of a task `rest` with more entries, whose keys are new if it `is_matched`.
    fn extend(
        &mut self,
        task: &Task,
        (keys, is_matched): (&Keys, bool),
        added: Entries,
        rest: &Draft,
    ) -> Option<()> {
        let others = |chosen: &mut Vec<_>| chosen.retain(|key| added.iter().all(|it| it.0 != *key));
        let mut entries = self.choose_entries((rest, task.kind), task.instance.size, others)?;
        for entry in added.into_iter().rev() {
            match entries.binary_search_by(|(key, _)| keys.compare(key, &entry.0)) {
                Ok(_) if is_matched => return None,
                Ok(at) => entries[at] = entry,
                Err(at) => entries.insert(at, entry),
            }
        }
        self.unify(&self.map(entries), &task.whole)
    }

    /// `L in H` or `L notin H`.
    pub(super) fn test_key(&mut self, instance: &Instance, test: &KeyTest) -> Option<()> {
        let (key, meta) = (instance.value(test.key), instance.rule.meta(test.map));
        if test.is_in && !self.is_known(instance.value(test.map)) {
            self.choose_key(key, None)?;
        }
        let known = self.key(key);
        let adjust = |chosen: &mut Vec<Node>| {
            chosen.retain(|other| Some(other) != known.as_ref());
            chosen.extend(known.clone().filter(|_| test.is_in));
        };
        let map = (instance.value(test.map), meta.kind);
        let entries = self.within(instance.under(meta.deps), |this| {
            this.choose_entries(map, instance.size, adjust)
        })?;
        if test.is_in {
            let places = self.places_of(test.keys, key, &entries);
            let place = *self.unifier.random.pick(&places)?;
            return self.unify(key, &Draft::Leaf(entries[place].0.clone()));
        }
        if let Some(next) = test.next.filter(|_| known.is_none()) {
            let picked = next(entries.last().map(|(last, _)| last.datum()))?;
            return self.unify(key, &Draft::Leaf(Node::data(picked)));
        }
        entries
            .into_iter()
            .try_for_each(|(used, _)| self.unifier.keep_apart(key.clone(), Draft::Leaf(used)))
    }
}
