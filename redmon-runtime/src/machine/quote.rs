//! From a value back to a term.

use super::heap::{ATOM, CLOSURE, DATUM, Heap, Value};
use super::program::Program;
use crate::LimitError;
use crate::kernel::spec::{Op, SortId};
use crate::kernel::{Args, Free, Hints, Inner, Node, Shape};
use crate::run::Budget;
use rustc_hash::FxHashMap;

/// The term of a value. The atom of a binder that the machine is inside becomes a free variable,
/// which [`atom_variable`] gives.
pub(super) fn quote<'t>(
    program: &Program,
    heap: &mut Heap<'t>,
    value: Value<'t>,
    sort: SortId,
    budget: &Budget,
) -> Result<Node, LimitError> {
    let depth = heap.outside;
    let mut quoter =
        Quoter { heap, depth, levels: FxHashMap::default(), near: Default::default(), size: 0 };
    let mut parents: Vec<Parent<'t>> = Vec::new();
    let (mut done, mut names) = (Vec::<Node>::new(), Vec::<Value<'t>>::new());
    let mut next = (value, sort);
    loop {
        let (value, sort) = next;
        let mut node = match program.heads[usize::from(value.head)].op {
            Some(op) if value.kind() != CLOSURE || value.code.loose > 0 => {
                quoter.size += 1;
                budget.check_size(quoter.size)?;
                parents.push(Parent { value, op, position: 0 });
                next = quoter.enter(op, value, 0, &mut names);
                continue;
            }
            _ => quoter.leaf(value, sort),
        };
        loop {
            let Some(Parent { value, op, position }) = parents.last_mut() else {
                return budget.check_size(node.size()).map(|()| node);
            };
            quoter.depth -= op.args[usize::from(*position)].depth();
            *position += 1;
            if usize::from(*position) < op.args.len() {
                done.push(node);
                next = quoter.enter(op, *value, *position, &mut names);
                break;
            }
            let args = match op.args.len() {
                1 => Args::from_elem(node, 1),
                count => done.drain(done.len() + 1 - count..).chain([node]).collect(),
            };
            node = Node::op(op, args, take_hints(&mut names, op.binders_before(op.args.len())));
            parents.pop();
        }
    }
}

/// The free variable that stands for an atom whose binder is outside the quoted value.
pub(super) fn atom_variable(atom: u32, sort: SortId) -> Node {
    #[derive(Clone, Debug, PartialEq, Eq, Hash)]
    struct Atom(u32);
    Node::free(Free::new(Atom(atom)), sort)
}

/// A term whose arguments are being quoted.
struct Parent<'t> {
    value: Value<'t>,
    op: &'static Op,
    position: u16,
}

struct Quoter<'h, 't> {
    heap: &'h mut Heap<'t>,
    depth: u32,
    levels: FxHashMap<u32, u32>,
    /// The nodes of near variables, to share them.
    near: [Option<Node>; 8],
    size: u64,
}

impl<'t> Quoter<'_, 't> {
    #[inline]
    fn enter(
        &mut self,
        op: &Op,
        parent: Value<'t>,
        position: u16,
        names: &mut Vec<Value<'t>>,
    ) -> (Value<'t>, SortId) {
        let arg = &op.args[usize::from(position)];
        let (body, last) = self.heap.open(op, parent, position);
        for atom in (last + 1 - arg.depth())..last + 1 {
            self.levels.insert(atom, self.depth);
            self.depth += 1;
            names.push(self.heap.slot(atom).value);
        }
        (body, arg.kind.sort().unwrap_or_default())
    }

    #[inline]
    fn leaf(&mut self, value: Value<'t>, sort: SortId) -> Node {
        let node = match value.kind() {
            ATOM => self.variable(value.at, sort),
            DATUM => Node::data(self.heap.datum(value).clone()),
            _ => copy(value.code),
        };
        self.size = self.size.saturating_add(node.size());
        node
    }

    fn variable(&mut self, atom: u32, sort: SortId) -> Node {
        let level = if atom <= self.heap.outside {
            Some(atom - 1)
        } else {
            self.levels.get(&atom).copied()
        };
        let Some(index) = level.map(|level| self.depth - 1 - level) else {
            return atom_variable(atom, sort);
        };
        match self.near.get_mut(index as usize) {
            Some(Some(known)) if known.sort() == Some(sort) => known.clone(),
            Some(slot) => slot.insert(Node::bound(index, sort)).clone(),
            None => Node::bound(index, sort),
        }
    }
}

/// Closed code as a term. Only its root is made anew.
fn copy(code: &Inner) -> Node {
    match code.shape() {
        Shape::Op(op, args) => Node::op(op, args.into(), code.hints().clone()),
        Shape::Free(variable, sort) => Node::free(variable.clone(), sort),
        Shape::Data(datum) => Node::data(datum.clone()),
        Shape::Bound(index, sort) => Node::bound(index, sort),
    }
}

#[inline]
fn take_hints(atoms: &mut Vec<Value<'_>>, count: usize) -> Hints {
    let start = atoms.len() - count;
    let hints = match &atoms[start..] {
        [] => return Hints::default(),
        [atom] => atom.code.hints().slice(atom.number().into(), 1),
        atoms => {
            atoms.iter().map(|atom| atom.code.hints().get(atom.number().into()).cloned()).collect()
        }
    };
    atoms.truncate(start);
    hints
}
