//! Maps, in the shape that [`structure`](crate::terms::structure) gives them.

use super::Processor;
use crate::base::deep;
use crate::engines::machine::code::MapAction;
use crate::engines::machine::heap::Heap;
use crate::engines::machine::value::Value;
use crate::terms::spec::Keys;
use crate::terms::structure::{BRANCH, head, priority_of};
use std::cmp::Ordering;

impl<'t> Processor<'t, '_> {
    pub(super) fn on_map(
        &mut self,
        map: Value<'t>,
        action: &MapAction,
        base: usize,
    ) -> Option<Value<'t>> {
        match *action {
            MapAction::Get(keys, key) | MapAction::Lacks(keys, key) => {
                let key = self.load(base, key);
                let found = self.heap.get(keys, map, key);
                if matches!(action, MapAction::Get(..)) {
                    found
                } else {
                    found.is_none().then_some(key)
                }
            }
            MapAction::Insert(keys, key, value) => {
                let entry = (self.load(base, key), self.load(base, value));
                Some(self.heap.insert(keys, map, entry))
            }
            MapAction::Remove(keys, key) => {
                let key = self.load(base, key);
                Some(self.heap.remove(keys, map, key))
            }
            MapAction::NewKey(test) => {
                let (mut rest, mut last) = (map, None);
                while is_branch(rest) {
                    (last, rest) = (Some(self.heap.argument(rest, 1)), self.heap.argument(rest, 3));
                }
                let key = test.next?(last.map(|key| self.heap.datum(key)))?;
                Some(self.heap.push_datum(key))
            }
        }
    }
}

fn is_branch(map: Value<'_>) -> bool {
    map.head() == head(BRANCH)
}

impl<'t> Heap<'t> {
    fn branch(&mut self, map: Value<'t>) -> Option<[Value<'t>; 4]> {
        is_branch(map).then(|| [0, 1, 2, 3].map(|at| self.argument(map, at)))
    }

    fn order(&self, keys: &Keys, a: Value<'t>, b: Value<'t>) -> Ordering {
        (keys.order)(self.datum(a), self.datum(b))
    }

    fn priority(&self, key: Value<'t>) -> u64 {
        priority_of(self.datum(key))
    }

    fn with(&mut self, mut parts: [Value<'t>; 4], at: usize, part: Value<'t>) -> Value<'t> {
        parts[at] = part;
        self.build(BRANCH, parts)
    }

    fn get(&mut self, keys: &Keys, mut map: Value<'t>, key: Value<'t>) -> Option<Value<'t>> {
        while is_branch(map) {
            let own = self.argument(map, 1);
            map = match self.order(keys, key, own) {
                Ordering::Less => self.argument(map, 0),
                Ordering::Equal => return Some(self.argument(map, 2)),
                Ordering::Greater => self.argument(map, 3),
            };
        }
        None
    }

    fn insert(
        &mut self,
        keys: &Keys,
        mut map: Value<'t>,
        (key, value): (Value<'t>, Value<'t>),
    ) -> Value<'t> {
        let mut path = smallvec::SmallVec::<[(Value<'t>, usize); 32]>::new();
        while is_branch(map) {
            let own = self.argument(map, 1);
            let side = match self.order(keys, key, own) {
                Ordering::Less => 0,
                Ordering::Equal => break,
                Ordering::Greater => 3,
            };
            path.push((map, side));
            map = self.argument(map, side as u16);
        }
        let mut own = match self.branch(map) {
            Some([below, key, _, above]) => [below, key, value, above],
            None => [map, key, value, map],
        };
        // A new key rises above all of a lower priority.
        while let Some(&(parent, side)) = path.last().filter(|_| !is_branch(map)) {
            let parts = self.branch(parent).expect("it was one");
            if (self.priority(key), 3 - side) <= (self.priority(parts[1]), side) {
                break;
            }
            own[3 - side] = self.with(parts, side, own[3 - side]);
            path.pop();
        }
        let start = self.build(BRANCH, own);
        path.into_iter().rfold(start, |child, (parent, side)| {
            let parts = self.branch(parent).expect("it was one");
            self.with(parts, side, child)
        })
    }

    fn remove(&mut self, keys: &Keys, map: Value<'t>, key: Value<'t>) -> Value<'t> {
        let Some(parts) = self.branch(map) else { return map };
        let side = match self.order(keys, key, parts[1]) {
            Ordering::Less => 0,
            Ordering::Equal => return self.merge(parts[0], parts[3]),
            Ordering::Greater => 3,
        };
        let child = deep(|| self.remove(keys, parts[side], key));
        self.with(parts, side, child)
    }

    fn merge(&mut self, low: Value<'t>, high: Value<'t>) -> Value<'t> {
        let (parts, side, child) = match (self.branch(low), self.branch(high)) {
            (None, _) => return high,
            (_, None) => return low,
            (Some(a), Some(b)) if self.priority(a[1]) >= self.priority(b[1]) => {
                (a, 3, deep(|| self.merge(a[3], high)))
            }
            (_, Some(b)) => (b, 0, deep(|| self.merge(low, b[0]))),
        };
        self.with(parts, side, child)
    }
}
