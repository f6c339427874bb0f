//! Binary operations that are associative or commutative, or have a unit.

use super::Equations;
use crate::base::{Budget, LimitError};
use crate::terms::spec::{Op, Pat};
use crate::terms::{Args, Hints, Node};
use smallvec::{SmallVec, smallvec};

/// The laws of one binary operation.
#[derive(Clone)]
pub struct Algebra {
    pub op: &'static Op,
    pub associative: bool,
    pub commutative: bool,
    /// The constant that may be dropped on the left, and on the right.
    pub units: [Option<&'static Op>; 2],
    /// Chains nest as the operation's notation does, so that they print without brackets.
    pub leans_left: bool,
}

impl Algebra {
    pub fn has_unit(&self) -> bool {
        self.units.iter().any(Option::is_some)
    }

    pub fn heads(&self, node: &Node) -> bool {
        node.operation().is_some_and(|op| op.id == self.op.id)
    }

    pub fn is_unit(&self, side: usize, node: &Node) -> bool {
        self.units[side].zip(node.operation()).is_some_and(|(unit, op)| unit.id == op.id)
    }

    pub fn unit(&self, side: usize) -> Option<Node> {
        self.units[side].map(|unit| Node::op(unit, Args::new(), Hints::default()))
    }

    pub fn pair(&self, left: Node, right: Node) -> Node {
        Node::op(self.op, [left, right].into(), Hints::default())
    }

    /// The operands of a chain from left to right, without units.
    pub fn operands<'a>(&self, chain: &'a Node) -> impl Iterator<Item = &'a Node> {
        let (mut first, mut later) = (Some(chain), SmallVec::<[&Node; 32]>::new());
        std::iter::from_fn(move || {
            let mut node = first.take().or_else(|| later.pop())?;
            while self.heads(node) {
                later.push(&node.args()[1]);
                node = &node.args()[0];
            }
            Some(node)
        })
        .filter(|node| !self.is_unit(0, node))
    }

    /// The parts of a chain in a pattern, from left to right, without units.
    pub fn leaves(&self, pat: &'static Pat) -> SmallVec<[&'static Pat; 4]> {
        let (mut leaves, mut todo): (SmallVec<_>, SmallVec<[_; 4]>) = (smallvec![], smallvec![pat]);
        while let Some(pat) = todo.pop() {
            match pat {
                Pat::Op(op, _, args) if *op == self.op.id => todo.extend(args.iter().rev()),
                Pat::Op(op, ..) if self.units[0].is_some_and(|unit| unit.id == *op) => {}
                _ => leaves.push(pat),
            }
        }
        leaves
    }

    /// The chain of some operands. That of none is the unit, if there is one.
    pub fn chain(&self, operands: impl DoubleEndedIterator<Item = Node>) -> Option<Node> {
        let chain = match self.leans_left {
            true => operands.reduce(|left, right| self.pair(left, right)),
            false => operands.rev().reduce(|right, left| self.pair(left, right)),
        };
        chain.or_else(|| self.unit(0))
    }

    /// The ways to see a canonical term as a use of an operation that is not associative.
    pub(super) fn arrangements(&self, node: &Node) -> Vec<Node> {
        let mut nodes = vec![node.clone()];
        if let (true, [left, right]) = (self.commutative && self.heads(node), node.args()) {
            nodes.extend((left != right).then(|| self.pair(right.clone(), left.clone())));
        }
        nodes.extend(self.unit(1).map(|unit| self.pair(node.clone(), unit)));
        nodes.extend(self.unit(0).map(|unit| self.pair(unit, node.clone())));
        nodes.dedup();
        nodes
    }

    /// Whether a term is the chain of these very operands.
    fn is_chain_of(&self, mut node: &Node, mut operands: &[Node]) -> bool {
        while operands.len() > 1 && self.heads(node) {
            let outer = match self.leans_left {
                true => operands.split_off_last(),
                false => operands.split_off_first(),
            };
            if !outer.is_some_and(|it| it.is(&node.args()[usize::from(self.leans_left)])) {
                return false;
            }
            node = &node.args()[usize::from(!self.leans_left)];
        }
        matches!(operands, [last] if last.is(node))
    }

    pub(super) fn arrange(
        &self,
        equations: &mut Equations,
        node: &Node,
        budget: &mut Budget,
    ) -> Result<Node, LimitError> {
        if !self.associative {
            let node = equations.arrange_arguments(node, budget)?;
            let [left, right] = node.args() else { unreachable!("the operation is binary") };
            return Ok(match () {
                () if self.is_unit(0, left) => right.clone(),
                () if self.is_unit(1, right) => left.clone(),
                () if self.commutative && left.order(right).is_gt() => {
                    self.pair(right.clone(), left.clone())
                }
                () => node,
            });
        }
        // Sharing can hide more operands than could ever be listed.
        budget.check_size(node.size())?;
        let mut operands = Vec::new();
        for operand in self.operands(node) {
            let before = operands.len();
            operands.extend(self.operands(&equations.arrange(operand, budget)?).cloned());
            budget.spend((operands.len() - before) as u64)?;
        }
        if self.commutative {
            operands.sort_by(Node::order);
        }
        equations.held += operands.len();
        if self.is_chain_of(node, &operands) {
            return Ok(node.clone());
        }
        Ok(self.chain(operands.into_iter()).expect("only units are dropped"))
    }
}
