//! Terms with holes.

use redmon_runtime::untyped::spec::{Op, OpId, SortId, Spec};
use redmon_runtime::untyped::{Hints, Node, Shape, deep};
use std::rc::Rc;

/// A term whose unknown parts are holes. Variables are de Bruijn indices.
#[derive(Clone)]
pub(super) enum Draft {
    /// A bound variable, or a whole group as an argument of a hole.
    Var(u32, SortId),
    /// One variable of a group, or one element of the sequence that has replaced it.
    Member(Rc<Draft>, usize),
    /// Data or a free variable.
    Leaf(Node),
    Op(&'static Op, Hints, Rc<[Draft]>),
    /// A hole, with what stands for each variable of its own scope, outermost first.
    Hole(usize, Rc<[Draft]>),
}

impl Draft {
    pub fn of(node: &Node) -> Draft {
        match node.shape() {
            Shape::Bound(index, sort) if let Some(member) = node.member() => {
                Draft::Var(index, sort).member(member as usize)
            }
            Shape::Bound(index, sort) => Draft::Var(index, sort),
            Shape::Op(op, args) => {
                deep(|| Draft::Op(op, node.hints().clone(), args.iter().map(Draft::of).collect()))
            }
            Shape::Free(..) | Shape::Data(_) => Draft::Leaf(node.clone()),
        }
    }

    pub fn member(self, number: usize) -> Draft {
        Draft::Member(Rc::new(self), number)
    }

    /// A part of a sequence or a map.
    pub fn structure(spec: &Spec, op: OpId, args: impl Into<Rc<[Draft]>>) -> Draft {
        Draft::Op(spec.op(op), Hints::default(), args.into())
    }

    /// The drafts right inside it. The value of a hole is not one.
    pub fn parts(&self) -> &[Draft] {
        match self {
            Draft::Op(_, _, args) | Draft::Hole(_, args) => args,
            Draft::Member(group, _) => std::slice::from_ref(group),
            Draft::Var(..) | Draft::Leaf(_) => &[],
        }
    }

    pub fn index(&self) -> Option<u32> {
        match self {
            Draft::Var(index, _) => Some(*index),
            _ => None,
        }
    }

    /// Moves under `count` new binders.
    pub fn shift(&self, count: u32) -> Draft {
        match count {
            0 => self.clone(),
            _ => self.replace_all(|index, sort| Draft::Var(index + count, sort)),
        }
    }

    /// Puts `values`, outermost first, for all the variables of its scope.
    pub fn instantiate(&self, values: &[Draft]) -> Draft {
        match values {
            [] => self.clone(),
            _ => self.replace_all(|index, _| values[values.len() - 1 - index as usize].clone()),
        }
    }

    /// Undoes [`Draft::instantiate`] with distinct variables, unless it mentions another.
    pub fn abstract_over(&self, variables: &[Draft]) -> Option<Draft> {
        let position = |index| variables.iter().rev().position(|x| x.index() == Some(index));
        self.replace(&|index, sort| Some(Draft::Var(position(index)? as u32, sort)), 0)
    }

    pub fn replace_all(&self, image: impl Fn(u32, SortId) -> Draft) -> Draft {
        self.replace(&|index, sort| Some(image(index, sort)), 0).expect("no variable is refused")
    }

    fn replace(&self, image: &dyn Fn(u32, SortId) -> Option<Draft>, depth: u32) -> Option<Draft> {
        Some(match self {
            Draft::Var(index, sort) if *index >= depth => image(index - depth, *sort)?.shift(depth),
            Draft::Op(op, hints, args) if !args.is_empty() => {
                let under = args.iter().zip(op.args);
                let args = under.map(|(arg, place)| arg.replace(image, depth + place.depth()));
                Draft::Op(op, hints.clone(), deep(|| args.collect::<Option<_>>())?)
            }
            Draft::Hole(hole, args) if !args.is_empty() => {
                let args = args.iter().map(|arg| arg.replace(image, depth));
                Draft::Hole(*hole, deep(|| args.collect::<Option<_>>())?)
            }
            Draft::Member(group, number) => group.replace(image, depth)?.member(*number),
            _ => self.clone(),
        })
    }
}
