//! Binary operations that are associative or commutative, or have a unit.

use super::Equations;
use crate::base::{Budget, LimitError};
use crate::terms::spec::{Op, Pat};
use crate::terms::{Args, Hints, Node};

/// The laws of one binary operation.
#[derive(Clone)]
pub(super) struct Algebra {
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

    fn is_unit(&self, side: usize, node: &Node) -> bool {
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
        let mut todo = vec![chain];
        std::iter::from_fn(move || {
            loop {
                match todo.pop()? {
                    node if self.heads(node) => todo.extend(node.args().iter().rev()),
                    node => return Some(node),
                }
            }
        })
        .filter(|node| !self.is_unit(0, node))
    }

    /// The parts of a chain in a pattern, from left to right, without units.
    pub fn leaves(&self, pat: &'static Pat) -> Vec<&'static Pat> {
        match pat {
            Pat::Op(op, _, args) if *op == self.op.id => {
                args.iter().flat_map(|arg| self.leaves(arg)).collect()
            }
            Pat::Op(op, ..) if self.units[0].is_some_and(|unit| unit.id == *op) => Vec::new(),
            _ => vec![pat],
        }
    }

    /// The chain of some operands. That of none is the unit, if there is one.
    pub fn chain(&self, operands: Vec<Node>) -> Option<Node> {
        let chain = match self.leans_left {
            true => operands.into_iter().reduce(|left, right| self.pair(left, right)),
            false => operands.into_iter().rev().reduce(|right, left| self.pair(left, right)),
        };
        chain.or_else(|| self.unit(0))
    }

    pub fn arrange(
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
        Ok(self.chain(operands).expect("only units are dropped"))
    }
}

/// The distinct ways to take `count` of some sorted operands, as what is taken and what is left.
pub(super) fn selections(
    operands: Vec<Node>,
    count: usize,
) -> impl Iterator<Item = (Vec<Node>, Vec<Node>)> {
    let mut chosen: Option<Vec<usize>> = (count <= operands.len()).then(|| (0..count).collect());
    std::iter::from_fn(move || {
        let current = chosen.take()?;
        // The last choice that can move on to a different operand does, and the later ones follow it.
        chosen = (0..count).rev().find_map(|place| {
            let room = operands.len() - (count - place);
            let next = (current[place] + 1..=room)
                .find(|next| operands[*next] != operands[current[place]])?;
            Some(current[..place].iter().copied().chain(next..next + count - place).collect())
        });
        let (mut taken, mut left) = (Vec::new(), Vec::new());
        for (position, operand) in operands.iter().enumerate() {
            let side =
                if current.get(taken.len()) == Some(&position) { &mut taken } else { &mut left };
            side.push(operand.clone());
        }
        Some((taken, left))
    })
}
