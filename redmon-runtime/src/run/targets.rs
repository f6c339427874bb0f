//! The targets of all steps of a term, without their witnesses.
//!
//! The terms of a graph share most of their parts. So each distinct subterm is kept once, under a
//! number, with the targets of its steps. A congruence rule then costs one lookup for each step.

mod modulo;

use crate::base::deep;
use crate::engines::Theory;
use crate::engines::search::Search;
use crate::terms::spec::{Role, Rule};
use crate::terms::{Args, Name, Node, may_match};
use modulo::Modulo;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::{collections::hash_map, ops::Range};

/// The number of a term. Terms that differ in the names of binders have different ones.
pub(super) type Id = u32;

/// The number of a label, and those of two arguments. More arguments are numbered as a list.
type Key = (u32, Id, Id);

/// An operation, and the names of its binders.
type Label = (u16, SmallVec<[Option<Name>; 1]>);

struct Entry {
    node: Node,
    label: u32,
    arguments: SmallVec<[Id; 4]>,
    /// Where its targets are, once they are known.
    targets: Option<Range<u32>>,
}

pub(super) struct Targets {
    theory: &'static Theory,
    entries: Vec<Entry>,
    targets: Vec<Id>,
    operations: FxHashMap<Key, Id>,
    lists: FxHashMap<Box<[Id]>, Id>,
    /// With the names of a group of binders, which `==` does not tell apart.
    leaves: FxHashMap<(Node, Vec<Name>), Id>,
    labels: FxHashMap<Label, u32>,
    /// The entries by the addresses of their nodes.
    addresses: FxHashMap<usize, Id>,
    modulo: Modulo,
}

impl Targets {
    /// A term with more steps may have endlessly many, which only a lazy search can serve.
    const MOST_STEPS: usize = 1 << 12;

    pub fn new(theory: &'static Theory) -> Targets {
        let (entries, targets, operations, lists, leaves, labels, addresses, modulo) =
            Default::default();
        Targets { theory, entries, targets, operations, lists, leaves, labels, addresses, modulo }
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
            let names = node.names().map(|names| names.as_slice().to_vec()).unwrap_or_default();
            return *self.leaves.entry((node.clone(), names)).or_insert_with(|| {
                let (node, arguments) = (node.clone(), SmallVec::new());
                self.entries.push(Entry { node, label: 0, arguments, targets: None });
                self.entries.len() as Id - 1
            });
        };
        if let Some(id) = self.addresses.get(&node.address()).or(shared.get(&node.address())) {
            return *id;
        }
        let (hints, first) = (node.hints(), usize::from(u16::MAX) + 1);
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
        let mut arguments = SmallVec::<[Id; 4]>::new();
        let chain = self.theory.laws().chain(op.id);
        let add = |arg| arguments.push(self.intern_shared(arg, shared));
        deep(|| match chain {
            Some(algebra) => algebra.operands(node).for_each(add),
            None => node.args().iter().for_each(add),
        });
        let id = match chain {
            Some(algebra) => self.chain_of(algebra, &arguments),
            None => self.operation(label, &arguments, node),
        };
        if node.is_worth_remembering() && !self.node(id).is(node) {
            shared.insert(node.address(), id);
        }
        id
    }

    /// The number of the term with these arguments, and the label of the term `like`.
    #[inline(always)]
    fn operation(&mut self, label: u32, arguments: &[Id], like: &Node) -> Id {
        self.number(label, arguments, |this| {
            let mut args = Args::new();
            arguments.iter().for_each(|argument| args.push(this.node(*argument).clone()));
            like.with_args(args)
        })
    }

    /// The number of a term, which is only made if it is new.
    #[inline(always)]
    fn number(&mut self, label: u32, arguments: &[Id], make: impl FnOnce(&Self) -> Node) -> Id {
        let key = match *arguments {
            [] => (label, 0, 0),
            [only] => (label, only, 0),
            [first, second] => (label, first, second),
            _ if let Some(list) = self.lists.get(arguments) => (label, *list, Id::MAX),
            _ => {
                let next = self.lists.len() as Id;
                (label, *self.lists.entry(arguments.into()).or_insert(next), Id::MAX)
            }
        };
        let id = match self.operations.entry(key) {
            hash_map::Entry::Occupied(known) => return *known.get(),
            hash_map::Entry::Vacant(place) => *place.insert(self.entries.len() as Id),
        };
        let (node, arguments) = (make(self), SmallVec::from_slice(arguments));
        self.addresses.insert(node.address(), id);
        self.entries.push(Entry { node, label, arguments, targets: None });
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
        (depth <= search.budget.limits.max_depth).then_some(())?;
        if !self.theory.spec.equations.is_empty() {
            return self.find_modulo(id, search, depth);
        }
        let node = self.node(id).clone();
        let mut found = SmallVec::<[Id; 16]>::new();
        let rules = self
            .theory
            .order(search.strategy())
            .candidates(node.sort()?, std::slice::from_ref(&node));
        for (position, rule) in rules.iter().enumerate() {
            match rule.role {
                Role::Plain { hole } => {
                    deep(|| self.lift(id, hole.into(), search, depth, &mut found))?
                }
                _ => self.search(&node, &rules[position..=position], search, &mut found)?,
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

    /// The steps in one argument of a term.
    fn lift(
        &mut self,
        id: Id,
        hole: usize,
        search: &mut Search,
        depth: u64,
        found: &mut SmallVec<[Id; 16]>,
    ) -> Option<()> {
        let steps = self.find(self.entries[id as usize].arguments[hole], search, depth + 1)?;
        if steps.is_empty() {
            return Some(());
        }
        let Entry { node, label, arguments, .. } = &self.entries[id as usize];
        let (like, label, mut arguments) = (node.clone(), *label, arguments.clone());
        for step in steps {
            arguments[hole] = self.targets[step as usize];
            found.push(self.operation(label, &arguments, &like));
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
