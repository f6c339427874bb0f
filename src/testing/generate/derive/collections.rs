//! Choosing the lengths of sequences and the keys of maps.

use super::Deriver;
use redmon_runtime::untyped::Node;
use redmon_runtime::untyped::spec::{KeyTest, Keys, Kind};
use redmon_runtime::untyped::unify::{Instance, Task};

/// The keys of a map in order, with the drafts of their values.
type Entries = Vec<(Node, Node)>;

impl Deriver<'_> {
    /// The lengths to try for a sequence that nothing decides.
    pub(super) fn lengths(&mut self) -> Vec<usize> {
        let (longest, size) = (self.random.mood.longest, self.size.max(0) as usize);
        // An inquiry has no size of its own, and may be all that says how long a table is.
        let most = if self.random.mood.is_usual() { size.min(longest) } else { longest };
        let mut lengths: Vec<_> = (0..=longest).collect();
        self.random.shuffle(&mut lengths[..=most]);
        if size > longest && lengths[0] == 0 && !self.random.one_in(3) {
            lengths.swap(0, 1);
        }
        lengths
    }

    /// Those of a map whose keys are chosen.
    pub(super) fn entries(&self, map: &Node) -> Option<Entries> {
        let map = self.unifier.known(map).ok()?;
        Some(map.entries().map(|(key, value)| (key.clone(), value.clone())).collect())
    }

    fn key(&self, key: &Node) -> Option<Node> {
        self.unifier.known(key).ok()
    }

    /// The positions of the entries that may have a key.
    pub(super) fn places_of(&self, keys: &Keys, key: &Node, entries: &Entries) -> Vec<usize> {
        let key = self.key(key);
        let fits =
            |at: &usize| key.as_ref().is_none_or(|it| keys.compare(it, &entries[*at].0).is_eq());
        (0..entries.len()).filter(fits).collect()
    }

    /// Makes a key known: by its code if it has any, and otherwise as `sample` or at random.
    fn choose_key(&mut self, key: &Node, sample: Option<&Node>) -> Option<Node> {
        match (self.unifier.known(key), sample) {
            (Ok(_), _) => {}
            _ if self.computed().iter().any(|it| self.are_same(it, key)) => {
                self.meet_conditions()?
            }
            (_, Some(sample)) => self.unify(key, sample)?,
            (Err(hole), None) => self.guess(hole, 0)?,
        }
        self.key(key)
    }

    /// The entries of a map in the current scope. If it is open, `adjust` sees the keys drawn for it.
    fn choose_entries(
        &mut self,
        (map, kind): (&Node, Kind),
        adjust: impl FnOnce(&mut Vec<Node>),
    ) -> Option<Entries> {
        if let Kind::Map(keys, value) = kind
            && !self.unifier.is_known(map)
        {
            let count = self.lengths()[0];
            let mut chosen = self.syntax.random_keys(self.random, keys, count);
            adjust(&mut chosen);
            chosen.sort_by(|a, b| keys.compare(a, b));
            chosen.dedup();
            let entries =
                chosen.into_iter().map(|key| (key, self.unifier.hole(*value, &self.scope)));
            let entries: Entries = entries.collect();
            self.unify(&Node::map(&entries), map)?;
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
            self.unify_all([(key, &own), (value, &found)])?;
            if is_matched || !self.unifier.is_known(rest) {
                return self.unify(rest, &Node::map(&entries));
            }
        }
        let key = self.choose_key(key, None)?;
        self.extend(task, (keys, is_matched), vec![(key, value.clone())], rest)
    }

    /// `[(key => value)..., ..rest]`.
    pub(super) fn all_entries(&mut self, task: &Task, keys: &Keys, is_matched: bool) -> Option<()> {
        let [pairs, rest] = &*task.parts else { unreachable!("entries have two parts") };
        let (items, end) = self.unifier.items(pairs);
        let is_whole = end.is_none();
        let items: Vec<_> =
            items.iter().map(|pair| self.key(pair).unwrap_or_else(Node::empty)).collect();
        let has_keys = is_whole
            && items
                .iter()
                .all(|it| it.args().first().is_some_and(|key| self.unifier.is_known(key)));
        if let Some(entries) = self.entries(&task.whole).filter(|_| !has_keys) {
            let pair = |(key, value)| Node::pair(key, value);
            self.unify(pairs, &Node::list(entries.into_iter().map(pair)))?;
            return if self.unifier.is_known(rest) {
                Some(())
            } else {
                self.unify(rest, &Node::map(&[]))
            };
        }
        let (samples, mut added) =
            (self.syntax.random_keys(self.random, keys, items.len()), Vec::new());
        for (at, pair) in items.iter().enumerate() {
            let [key, value] = pair.args() else { return None };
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
        rest: &Node,
    ) -> Option<()> {
        let others = |chosen: &mut Vec<_>| chosen.retain(|key| added.iter().all(|it| it.0 != *key));
        let mut entries = self.choose_entries((rest, task.kind), others)?;
        for entry in added.into_iter().rev() {
            match entries.binary_search_by(|(key, _)| keys.compare(key, &entry.0)) {
                Ok(_) if is_matched => return None,
                Ok(at) => entries[at] = entry,
                Err(at) => entries.insert(at, entry),
            }
        }
        self.unify(&Node::map(&entries), &task.whole)
    }

    /// `L in H` or `L notin H`.
    pub(super) fn test_key(&mut self, instance: &Instance, test: &KeyTest) -> Option<()> {
        let (key, meta) = (instance.value(test.key), instance.rule().meta(test.map));
        if test.is_in && !self.unifier.is_known(instance.value(test.map)) {
            self.choose_key(key, None)?;
        }
        let known = self.key(key);
        let adjust = |chosen: &mut Vec<Node>| {
            chosen.retain(|other| Some(other) != known.as_ref());
            chosen.extend(known.clone().filter(|_| test.is_in));
        };
        let map = (instance.value(test.map), meta.kind);
        let entries =
            self.within(instance.under(meta.deps), |this| this.choose_entries(map, adjust))?;
        if test.is_in {
            let places = self.places_of(test.keys, key, &entries);
            let place = *self.random.pick(&places)?;
            return self.unify(key, &entries[place].0);
        }
        if let Some(next) = test.next.filter(|_| known.is_none()) {
            let picked = next(entries.last().map(|(last, _)| last.datum()))?;
            return self.unify(key, &Node::data(picked));
        }
        entries.into_iter().try_for_each(|(used, _)| self.keep_apart(key.clone(), used))
    }
}
