//! From a value back to a term.

use super::heap::Heap;
use super::program::Program;
use super::spare;
use super::value::{Kind, Value};
use crate::base::{Budget, LimitError};
use crate::terms::spec::{Op, SortId};
use crate::terms::{Free, Hints, Inner, Node, Shape};
use rustc_hash::FxHashMap;
use std::cell::Cell;

thread_local! {
    static PARENTS: Cell<Vec<Parent<'static>>> = const { Cell::new(Vec::new()) };
    static DONE: Cell<Vec<Node>> = const { Cell::new(Vec::new()) };
    static NAMES: Cell<Vec<Value<'static>>> = const { Cell::new(Vec::new()) };
    /// The nodes of near variables, by sort and index.
    static NEAR: Cell<Vec<Node>> = const { Cell::new(Vec::new()) };
}

/// The term of a value, and how many of its operations are new. The atom of a binder that the machine is inside becomes a free variable,
/// which holds an [`Outer`].
///
/// With `share`, closed parts that a large value shares are shared in the term, at the price of a
/// bit for every slot of the heap.
pub(super) fn quote<'t>(
    program: &Program,
    heap: &mut Heap<'t>,
    (mut value, mut sort): (Value<'t>, SortId),
    share: bool,
    budget: &Budget,
) -> Result<(Node, u64), LimitError> {
    let (levels, shared, visited) = Default::default();
    let (names, near, mut made) = (spare::take(&NAMES), spare::take(&NEAR), 0);
    let mut quoter =
        Quoter { depth: heap.outside, heap, levels, near, names, visited, shared, size: 0 };
    let (mut parents, mut done) = (spare::take(&PARENTS), spare::take(&DONE));
    loop {
        if quoter.size > Quoter::SMALL {
            budget.check_size(quoter.size)?;
            if share && quoter.visited.is_empty() {
                quoter.visited = vec![0; quoter.heap.slots.len().div_ceil(64)];
            }
        }
        let head = program.head(value);
        let mut node = match (head.op, quoter.visit(value)) {
            (_, Visit::Known(node)) => node,
            (Some(op), visit) if value.kind() != Kind::Closure || value.code.loose > 0 => {
                (quoter.size, made) = (quoter.size + 1, made + 1);
                let (binders, is_shared) = (head.binders, matches!(visit, Visit::Again));
                let parent = Parent { value, op, sort, binders, position: 0, is_shared };
                (value, sort) = quoter.enter(&parent);
                parents.push(parent);
                continue;
            }
            _ => quoter.leaf(value, sort),
        };
        loop {
            let Some(parent) = parents.last_mut() else {
                spare::give_back(&PARENTS, parents);
                spare::give_back(&DONE, done);
                spare::give_back(&NAMES, quoter.names);
                NEAR.try_with(|near| near.set(quoter.near)).unwrap_or_default();
                return budget.check_size(node.size()).map(|()| (node, made));
            };
            quoter.depth -= parent.op.args[usize::from(parent.position)].depth();
            parent.position += 1;
            if usize::from(parent.position) < parent.op.args.len() {
                done.push(node);
                (value, sort) = quoter.enter(parent);
                break;
            }
            node = Node::op_after(parent.op, &mut done, node, quoter.take_hints(parent.binders));
            if parent.is_shared && node.loose() == 0 {
                quoter.shared.insert(parent.value.at(), node.clone());
            }
            parents.pop();
        }
    }
}

/// An atom whose binder is outside the quoted value, and which variable of its group this is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Outer(pub u32, pub Option<u32>);

/// A term whose arguments are being quoted.
struct Parent<'t> {
    value: Value<'t>,
    op: &'static Op,
    /// For a sequence or a map, that of the terms in it.
    sort: SortId,
    binders: u16,
    position: u16,
    is_shared: bool,
}

enum Visit {
    First,
    /// It has been quoted before. Only now is it worth a place in the table.
    Again,
    Known(Node),
}

struct Quoter<'h, 't> {
    heap: &'h mut Heap<'t>,
    depth: u32,
    levels: Levels,
    near: Vec<Node>,
    /// The atoms whose operations are still being quoted, for their names.
    names: Vec<Value<'t>>,
    visited: Vec<u64>,
    shared: FxHashMap<u32, Node>,
    size: u64,
}

/// The atom of each binder around the place being quoted. The first few need no table.
#[derive(Default)]
struct Levels {
    outer: [u32; 16],
    inner: FxHashMap<u32, u32>,
}

impl<'t> Quoter<'_, 't> {
    /// Up to this size, a term is built without a look at limits or sharing.
    const SMALL: u64 = 256;
    /// The indices below this share their nodes.
    const NEAR: u32 = 64;

    #[inline(always)]
    fn visit(&mut self, value: Value<'t>) -> Visit {
        let (at, bit) = (value.at(), 1 << (value.at() % 64));
        match self.visited.get_mut(at as usize / 64).filter(|_| value.kind() == Kind::Built) {
            Some(word) if *word & bit != 0 => match self.shared.get(&at) {
                Some(node) => {
                    self.size = self.size.saturating_add(node.size());
                    Visit::Known(node.clone())
                }
                None => Visit::Again,
            },
            word => {
                word.into_iter().for_each(|word| *word |= bit);
                Visit::First
            }
        }
    }

    #[inline(always)]
    fn enter(
        &mut self,
        &Parent { value, op, sort, position, .. }: &Parent<'t>,
    ) -> (Value<'t>, SortId) {
        let arg = &op.args[usize::from(position)];
        let sort = arg.kind.sort().or_else(|| arg.kind.leaf().sort()).unwrap_or(sort);
        if arg.binders.is_empty() {
            return (self.heap.argument(value, position), sort);
        }
        let (body, last) = self.heap.open(op, value, position);
        for atom in (last + 1 - arg.depth())..last + 1 {
            match self.levels.outer.get_mut((self.depth - self.heap.outside) as usize) {
                Some(slot) => *slot = atom,
                None => drop(self.levels.inner.insert(atom, self.depth)),
            }
            self.depth += 1;
            self.names.push(self.heap.slot(atom).value);
        }
        (body, sort)
    }

    #[inline]
    fn leaf(&mut self, value: Value<'t>, sort: SortId) -> Node {
        let node = match value.kind() {
            Kind::Atom => self.variable(value.at(), sort, value.code.member()),
            Kind::Datum => Node::data(self.heap.datum(value).clone()),
            _ => copy(value.code),
        };
        self.size = self.size.saturating_add(node.size());
        node
    }

    fn level(&self, atom: u32) -> Option<u32> {
        let outside = self.heap.outside;
        let mut outer = self.levels.outer.iter().take((self.depth - outside) as usize);
        match outer.position(|known| *known == atom) {
            _ if atom <= outside => Some(atom - 1),
            Some(position) => Some(outside + position as u32),
            None => self.levels.inner.get(&atom).copied(),
        }
    }

    fn variable(&mut self, atom: u32, sort: SortId, member: Option<u32>) -> Node {
        let Some(level) = self.level(atom) else {
            return Node::free(Free::new(Outer(atom, member)), sort);
        };
        let index = self.depth - 1 - level;
        if member.is_some() || index >= Quoter::NEAR {
            return Node::variable(index, sort, member);
        }
        let place = usize::from(sort) * Quoter::NEAR as usize + index as usize;
        while self.near.len() <= place {
            let next = self.near.len() as u32;
            self.near.push(Node::bound(next % Quoter::NEAR, (next / Quoter::NEAR) as SortId));
        }
        self.near[place].clone()
    }

    #[inline(always)]
    fn take_hints(&mut self, count: u16) -> Hints {
        if count == 0 {
            return Hints::default();
        }
        let name = |atom: &Value<'_>| atom.code.hints().get(atom.number().into()).cloned();
        let start = self.names.len() - usize::from(count);
        let hints = match &self.names[start..] {
            [atom] => atom.code.hints().slice(atom.number().into(), 1),
            atoms => atoms.iter().map(name).collect(),
        };
        self.names.truncate(start);
        hints
    }
}

/// Closed code as a term. Only its root is made anew.
fn copy(code: &Inner) -> Node {
    match code.shape() {
        Shape::Op(op, args) => Node::op(op, args.into(), code.hints().clone()),
        Shape::Free(variable, sort) => Node::free(variable.clone(), sort),
        Shape::Data(datum) => Node::data(datum.clone()),
        Shape::Bound(index, sort) => Node::variable(index, sort, code.member()),
    }
}
