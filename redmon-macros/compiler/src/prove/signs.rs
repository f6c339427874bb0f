//! *Schematic* terms: those of the target, with signs for what a rule leaves open.
//!
//! A schematic term stands for all its instances. So that a step of the one is a step of all, no rule
//! looks into a sign, and a sequence of unknown length is an item of its own that no single pattern takes.

use redmon_runtime::generated::build;
use redmon_runtime::untyped::spec::{Arg, Kind, Op};
use redmon_runtime::untyped::{Free, Hints, Node, Shape, Syntactic, deep, structure};

/// The operations that schematic terms have after those of the target. Numbers come after these.
#[derive(Clone, Copy, PartialEq)]
pub enum Sign {
    Blank,
    Hole,
    Each,
    Length,
    At,
    Key,
    Member,
    Map,
    Call,
    Code,
}

/// Each sign, with the number of binders over each of its arguments.
pub const SIGNS: [(Sign, &[usize]); 10] = [
    (Sign::Blank, &[]),
    (Sign::Hole, &[0, 0]),
    (Sign::Each, &[0, 1]),
    (Sign::Length, &[0]),
    (Sign::At, &[0, 0]),
    (Sign::Key, &[0, 0]),
    (Sign::Member, &[0, 0]),
    (Sign::Map, &[0, 0]),
    (Sign::Call, &[0, 0]),
    (Sign::Code, &[0, 0]),
];

/// What a schematic node is.
#[derive(Clone, Copy)]
pub enum View<'a> {
    /// A variable, the names of a group, a part of a sequence, or an operation of the target.
    Plain,
    /// What is erased.
    Blank,
    /// A metavariable of the source, and the sequence of the terms for its binders.
    Hole(usize, &'a Node),
    /// An item for so many: a length, and a term under a binder for its *index*.
    Each(&'a Node, &'a Node),
    /// That of a sequence, a map or a group.
    Length(&'a Node),
    /// The element or the value at an index.
    At(&'a Node, &'a Node),
    Key(&'a Node, &'a Node),
    /// The variable of a group at an index.
    Member(&'a Node, &'a Node),
    /// All variables of a group.
    Group(&'a Node),
    /// A type of keys, and a sequence of pairs, of which the first for a key counts.
    Map(usize, &'a Node),
    Call(usize, &'a Node),
    /// A piece of Rust, and what it reads.
    Code(usize, &'a Node),
    /// A literal whose value is known. They differ, and are numbered in Rust's order.
    Literal(usize),
}

#[derive(Clone, Copy)]
pub struct Signs {
    pub ops: &'static [Op],
    /// The number of the first sign.
    pub first: usize,
}

impl Signs {
    pub fn id(self, sign: Sign) -> usize {
        self.first + sign as usize
    }

    pub fn number_id(self, number: usize) -> usize {
        self.first + SIGNS.len() + number
    }

    pub fn op(self, id: usize) -> &'static Op {
        self.ops.get(id).unwrap_or_else(|| structure::op(id as u16))
    }

    fn apply(self, id: usize, args: impl IntoIterator<Item = Node>) -> Node {
        Node::op(self.op(id), args.into_iter().collect(), Hints::default())
    }

    pub fn make<const N: usize>(self, sign: Sign, args: [&Node; N]) -> Node {
        self.apply(self.id(sign), args.map(Node::clone))
    }

    pub fn blank(self) -> Node {
        self.make(Sign::Blank, [])
    }

    pub fn number(self, number: usize) -> Node {
        self.apply(self.number_id(number), [])
    }

    /// A hole, a map, a call or code.
    pub fn numbered(self, sign: Sign, number: usize, items: Vec<Node>) -> Node {
        self.make(sign, [&self.number(number), &Node::list(items)])
    }

    pub fn view(self, node: &Node) -> View<'_> {
        let id = |node: &Node| {
            node.operation().map(|op| usize::from(op.id)).filter(|id| *id < self.ops.len())
        };
        let number = |node: &Node| id(node).unwrap_or_default() - self.number_id(0);
        let Some(own) = id(node).and_then(|id| id.checked_sub(self.first)) else {
            return View::Plain;
        };
        match (SIGNS.get(own).map(|it| it.0), node.args()) {
            (None, _) => View::Literal(number(node)),
            (Some(Sign::Hole), [meta, args]) => View::Hole(number(meta), args),
            (Some(Sign::Each), [length, item]) => View::Each(length, item),
            (Some(Sign::Length), [whole]) => View::Length(whole),
            (Some(Sign::At), [whole, index]) => View::At(whole, index),
            (Some(Sign::Key), [map, index]) => View::Key(map, index),
            (Some(Sign::Member), [group, index]) if index.operation().is_some() => {
                View::Group(group)
            }
            (Some(Sign::Member), [group, index]) => View::Member(group, index),
            (Some(Sign::Map), [keys, pairs]) => View::Map(number(keys), pairs),
            (Some(Sign::Call), [function, args]) => View::Call(number(function), args),
            (Some(Sign::Code), [code, reads]) => View::Code(number(code), reads),
            _ => View::Blank,
        }
    }

    /// The length of an item, unless it is a single one.
    pub fn length_of(self, item: &Node) -> Option<&Node> {
        if let View::Each(length, _) = self.view(item) { Some(length) } else { None }
    }

    /// The items of a sequence, or the pairs of a map.
    pub fn items(self, whole: &Node) -> Vec<Node> {
        let list = if let View::Map(_, pairs) = self.view(whole) { pairs } else { whole };
        list.items().cloned().collect()
    }

    /// The element of an item at an index. A single item is its own.
    pub fn element(self, item: &Node, index: &Node) -> Node {
        match self.view(item) {
            View::Each(_, element) => element.instantiate(std::slice::from_ref(index), 0),
            _ => item.clone(),
        }
    }

    /// The same items, with what `change` makes of each element.
    pub fn each_of(self, item: &Node, change: impl Fn(&Node) -> Node) -> Node {
        match self.view(item) {
            View::Each(_, element) => item.with_arg(1, change(element)),
            _ => change(item),
        }
    }

    /// Whether some part of a node passes a test.
    pub fn has(self, node: &Node, test: &dyn Fn(View<'_>) -> bool) -> bool {
        test(self.view(node)) || node.args().iter().any(|arg| deep(|| self.has(arg, test)))
    }

    /// Picks out the members, after a sequence has been put for the variable of a group.
    pub fn settle(self, node: &Node) -> Node {
        let node =
            node.with_args(node.args().iter().map(|arg| deep(|| self.settle(arg))).collect());
        match self.view(&node) {
            View::Group(terms) if terms.split().is_some() => terms.clone(),
            View::Member(terms, index) if let Some([item, _]) = terms.split() => {
                self.element(item, index)
            }
            _ => node,
        }
    }

    /// The instance that search works on, in which each sequence of unknown length has one element.
    pub fn sample(self, node: &Node) -> Node {
        let first = |group: &Node| {
            Node::variable(group.index().unwrap_or(0), group.sort().unwrap_or(0), Some(0))
        };
        match self.view(node) {
            _ if index_of(node).is_some() => self.blank(),
            View::Length(_) => self.blank(),
            View::Each(..) => self.sample(&self.element(node, &index(0))),
            View::Member(group, _) => first(group),
            View::Group(group) => Node::list([first(group)]),
            View::Map(_, pairs) => {
                let entry = |pair: &Node| (pair.args()[0].clone(), pair.args()[1].clone());
                let mut entries: Vec<_> = self.sample(pairs).items().map(entry).collect();
                entries.sort_by(|a, b| a.0.order(&b.0));
                entries.dedup_by(|later, first| later.0 == first.0);
                Node::map(&entries)
            }
            _ => {
                let places = node.operation().map_or(&[][..], |op| op.args).iter().zip(node.args());
                let part = |(place, arg): (&Arg, &Node)| match place.kind {
                    Kind::Names if arg.names().is_none() => build::names(&["x"]),
                    _ => deep(|| self.sample(arg)),
                };
                node.with_args(places.map(part).collect())
            }
        }
    }
}

/// The index of a repetition that is under way.
pub fn index(number: usize) -> Node {
    Node::free(Free::new(number), 0)
}

pub fn index_of(node: &Node) -> Option<usize> {
    if let Shape::Free(variable, _) = node.shape() { variable.downcast().copied() } else { None }
}
