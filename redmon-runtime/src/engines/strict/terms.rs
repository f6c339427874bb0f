//! From a term to cells and back. Shared parts stay shared both ways.

use super::heap::{Cell, Header, Heap, Leaf};
use super::program::Program;
use crate::terms::spec::Spec;
use crate::terms::{Args, Hints, Node, Shape};
use rustc_hash::FxHashMap;

/// Nothing, if the term holds an operation that is no function.
pub(super) fn load(program: &Program, heap: &mut Heap, term: &Node) -> Option<Cell> {
    let (mut todo, mut done) = (vec![(term, false)], Vec::<Cell>::new());
    let mut shared = FxHashMap::default();
    while let Some((node, has_arguments)) = todo.pop() {
        let is_shared = node.is_worth_remembering();
        let cell = match node.shape() {
            Shape::Op(op, args) if has_arguments => {
                let start = done.len() - args.len();
                let is_normal = |hole| heap.header(done[start + hole]).is_normal();
                let is_normal = program.shapes[usize::from(op.id)].is_normal(is_normal);
                let cell = heap.push(Header::of(op, is_normal), done.drain(start..));
                shared.extend(is_shared.then_some((node.address(), cell)));
                cell
            }
            _ if is_shared && let Some(cell) = shared.get(&node.address()) => *cell,
            Shape::Op(op, args) => {
                program.fits[usize::from(op.id)].then_some(())?;
                todo.push((node, true));
                todo.extend(args.iter().rev().map(|arg| (arg, false)));
                continue;
            }
            Shape::Data(datum) => heap.push_leaf(Leaf::Datum(datum.clone())),
            Shape::Bound(..) | Shape::Free(..) => heap.push_leaf(Leaf::Variable(node.clone())),
        };
        done.push(cell);
    }
    done.pop()
}

/// A term whose arguments are being quoted.
struct Parent {
    cell: Cell,
    position: u8,
    /// Only a cell that is met again is worth a place in the table.
    is_shared: bool,
}

pub(super) fn quote(spec: &Spec, heap: &mut Heap, mut cell: Cell) -> Node {
    let (mut parents, mut done) = (Vec::<Parent>::new(), Vec::new());
    let mut shared = FxHashMap::<Cell, Node>::default();
    loop {
        let (header, is_shared) = (heap.header(cell), heap.visit(cell));
        let mut node = match header.head() {
            _ if is_shared && let Some(node) = shared.get(&cell) => node.clone(),
            0 => match heap.leaf(cell) {
                Leaf::Variable(variable) => variable.clone(),
                Leaf::Datum(datum) => Node::data(datum.clone()),
            },
            head if header.arity() == 0 => {
                Node::op(spec.op(head - 1), Args::new(), Hints::default())
            }
            _ => {
                parents.push(Parent { cell, position: 0, is_shared });
                cell = heap.argument(cell, 0);
                continue;
            }
        };
        loop {
            let Some(parent) = parents.last_mut() else { return node };
            let header = heap.header(parent.cell);
            parent.position += 1;
            if usize::from(parent.position) < header.arity() {
                done.push(node);
                cell = heap.argument(parent.cell, parent.position.into());
                break;
            }
            node = Node::op_after(spec.op(header.head() - 1), &mut done, node, Hints::default());
            if parent.is_shared {
                shared.insert(parent.cell, node.clone());
            }
            parents.pop();
        }
    }
}
