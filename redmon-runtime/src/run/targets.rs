//! The targets of all steps of a term, without their witnesses.
//!
//! The terms of a graph share most of their parts. So each distinct subterm is kept once, under a
//! number, with the targets of its steps. A congruence rule then costs one lookup for each step.

use crate::Name;
use crate::kernel::pattern::may_match;
use crate::kernel::spec::Rule;
use crate::kernel::{Args, Node, Theory, deep};
use crate::search::Search;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::ops::Range;

/// The number of a term. Terms that differ in the names of binders have different ones.
pub(super) type Id = u32;

/// The label of an operation with its binders' names, and then the numbers of its arguments.
type Key = SmallVec<[u32; 4]>;

/// An operation, and the names of its binders.
type Label = (u16, SmallVec<[Option<Name>; 1]>);

struct Entry {
    node: Node,
    key: Key,
    /// Where its targets are, once they are known.
    targets: Option<Range<u32>>,
}

pub(super) struct Targets {
    theory: &'static Theory,
    /// By rule: the argument that it enters, if it is a congruence with no other premise.
    holes: Vec<Option<u16>>,
    entries: Vec<Entry>,
    targets: Vec<Id>,
    operations: FxHashMap<Key, Id>,
    leaves: FxHashMap<Node, Id>,
    labels: FxHashMap<Label, u32>,
    /// The entries by the addresses of their nodes.
    addresses: FxHashMap<usize, Id>,
}

impl Targets {
    /// A term with more steps may have endlessly many, which only a lazy search can serve.
    const MOST_STEPS: usize = 1 << 12;

    /// With equations, a term's steps are not made of those of its arguments.
    pub fn new(theory: &'static Theory) -> Option<Targets> {
        let holes =
            theory.spec.equations.is_empty().then(|| crate::machine::plain_holes(theory.spec))?;
        let (entries, targets, operations, leaves, labels, addresses) = Default::default();
        Some(Targets { theory, holes, entries, targets, operations, leaves, labels, addresses })
    }

    fn node(&self, id: Id) -> &Node {
        &self.entries[id as usize].node
    }

    /// The number of a term.
    pub fn intern(&mut self, node: &Node) -> Id {
        self.intern_shared(node, &mut FxHashMap::default())
    }

    fn intern_shared(&mut self, node: &Node, shared: &mut FxHashMap<usize, Id>) -> Id {
        let Some(op) = node.operation() else {
            return *self.leaves.entry(node.clone()).or_insert_with(|| {
                self.entries.push(Entry { node: node.clone(), key: Key::new(), targets: None });
                self.entries.len() as Id - 1
            });
        };
        if let Some(id) = self.addresses.get(&node.address()).or(shared.get(&node.address())) {
            return *id;
        }
        let (hints, first) = (node.hints(), self.theory.spec.ops.len());
        let label = match hints.count() {
            0 => op.id.into(),
            count => {
                let (names, next) = (
                    (0..count).map(|at| hints.get(at).cloned()).collect(),
                    first + self.labels.len(),
                );
                *self.labels.entry((op.id, names)).or_insert(next as u32)
            }
        };
        let mut key = Key::from_elem(label, 1);
        deep(|| node.args().iter().for_each(|arg| key.push(self.intern_shared(arg, shared))));
        let id = self.operation(key, |_| node.clone());
        if node.is_worth_remembering() && !self.node(id).is(node) {
            shared.insert(node.address(), id);
        }
        id
    }

    /// The number of the term with this key. `like` gives a term with the same label.
    fn operation(&mut self, key: Key, like: impl FnOnce(&Self) -> Node) -> Id {
        if let Some(id) = self.operations.get(&key) {
            return *id;
        }
        let mut args = Args::new();
        key[1..].iter().for_each(|arg| args.push(self.node(*arg).clone()));
        let (node, id) = (like(self).with_args(args), self.entries.len() as Id);
        self.addresses.insert(node.address(), id);
        self.operations.insert(key.clone(), id);
        self.entries.push(Entry { node, key, targets: None });
        id
    }

    /// The targets of a term's steps, in order. Nothing, if they are many or a limit is reached.
    pub fn of(&mut self, id: Id, search: &mut Search) -> Option<Vec<Node>> {
        let range = self.find(id, search, 0)?;
        Some(range.map(|step| self.node(self.targets[step as usize]).clone()).collect())
    }

    fn find(&mut self, id: Id, search: &mut Search, depth: u64) -> Option<Range<u32>> {
        if let Some(known) = &self.entries[id as usize].targets {
            return Some(known.clone());
        }
        let node = self.node(id).clone();
        (depth <= search.budget.limits.max_depth).then_some(())?;
        let mut found = SmallVec::<[Id; 16]>::new();
        let rules =
            self.theory.candidates(node.sort()?, std::slice::from_ref(&node), search.strategy());
        for (position, rule) in rules.iter().enumerate() {
            match self.holes[rule.id as usize] {
                Some(hole) => {
                    deep(|| self.lift(id, usize::from(hole) + 1, search, depth, &mut found))?
                }
                None => self.search(&node, &rules[position..=position], search, &mut found)?,
            }
        }
        search
            .budget
            .spend(1 + found.len() as u64)
            .ok()
            .filter(|()| found.len() <= Targets::MOST_STEPS)?;
        let start = u32::try_from(self.targets.len()).ok()?;
        self.targets.extend_from_slice(&found);
        self.entries[id as usize].targets = Some(start..start + found.len() as u32);
        self.entries[id as usize].targets.clone()
    }

    /// The steps in the argument at `place` in a term's key.
    fn lift(
        &mut self,
        id: Id,
        place: usize,
        search: &mut Search,
        depth: u64,
        found: &mut SmallVec<[Id; 16]>,
    ) -> Option<()> {
        let key = Key::from_slice(&self.entries[id as usize].key);
        for step in self.find(key[place], search, depth + 1)? {
            let mut key = Key::from_slice(&key);
            key[place] = self.targets[step as usize];
            found.push(self.operation(key, |this| this.node(id).clone()));
        }
        Some(())
    }

    fn search(
        &mut self,
        node: &Node,
        rule: &'static [&'static Rule],
        search: &mut Search,
        found: &mut SmallVec<[Id; 16]>,
    ) -> Option<()> {
        if may_match(&rule[0].conclusion.args[0], node) {
            search.start_by(rule, node);
            while let Some(step) = search.next().transpose().ok()? {
                search
                    .budget
                    .check_size(step.target().size())
                    .ok()
                    .filter(|()| found.len() <= Targets::MOST_STEPS)?;
                found.push(self.intern(step.target()));
            }
        }
        Some(())
    }
}
