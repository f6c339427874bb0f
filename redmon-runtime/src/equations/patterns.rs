//! What a pattern can match, known before it is tried. Each test may only err towards yes.

use super::laws::{Law, Laws};
use super::operands::Algebra;
use crate::terms::spec::{MetaId, OpId, Pat, Rule};
use crate::terms::{Bindings, Node};

/// Bounds on the operands that a *leaf*, which is a part of a chain in a pattern, can take.
#[derive(Clone, Copy, PartialEq)]
pub struct Extent {
    pub least: usize,
    pub most: usize,
}

impl Extent {
    pub const ONE: Extent = Extent { least: 1, most: 1 };
    pub const ANY: Extent = Extent { least: 0, most: usize::MAX };

    /// That of two leaves together.
    pub fn plus(self, other: Extent) -> Extent {
        Extent {
            least: self.least.saturating_add(other.least),
            most: self.most.saturating_add(other.most),
        }
    }

    pub fn meet(self, other: Extent) -> Extent {
        Extent { least: self.least.max(other.least), most: self.most.min(other.most) }
    }

    pub fn holds(self, count: usize) -> bool {
        (self.least..=self.most).contains(&count)
    }

    pub fn total(extents: impl IntoIterator<Item = Extent>) -> Extent {
        extents.into_iter().fold(Extent { least: 0, most: 0 }, Extent::plus)
    }
}

/// The only values of a metavariable that a caller has use for, seen as chains of one operation.
pub struct Demand {
    pub meta: MetaId,
    pub op: OpId,
    pub extent: Extent,
    /// If there are any, each operand has to match one of these.
    pub operands: Option<Vec<&'static Pat>>,
}

impl Demand {
    pub fn on<'a>(demands: &'a [Demand], algebra: &Algebra, leaf: &Pat) -> Option<&'a Demand> {
        demands.iter().find(|it| it.op == algebra.op.id && leaf.as_meta() == Some(it.meta))
    }
}

impl Algebra {
    /// Whether a leaf of a rule's source only takes operands of a multiset along to its target.
    pub fn carries(&self, rule: &Rule, leaf: &'static Pat) -> bool {
        let (source, target) = (&rule.conclusion.args[0], &rule.conclusion.args[1]);
        leaf.as_meta().is_some_and(|meta| {
            self.commutative
                && (source.mentions(meta), target.mentions(meta)) == (1, 1)
                && self.leaves(target).contains(&leaf)
                && !rule.premises.iter().any(|premise| premise.needs(meta))
        })
    }
}

impl Laws {
    /// The laws of an operation, if it is associative.
    pub fn chain(&self, op: OpId) -> Option<&Algebra> {
        match self.law(op) {
            Law::Algebraic(algebra) if algebra.associative => Some(algebra),
            _ => None,
        }
    }

    /// Whether an operation has no laws but associativity, commutativity and units.
    pub fn is_algebraic(&self, op: OpId) -> bool {
        matches!(self.law(op), Law::Free | Law::Algebraic(_))
    }

    /// The unit that an operation may drop at a position.
    pub fn unit_at(&self, op: OpId, side: usize) -> Option<OpId> {
        let Law::Algebraic(algebra) = self.law(op) else { return None };
        Some(algebra.units[side]?.id)
    }

    /// Whether a leaf is an operation or a variable that stands for exactly one operand.
    pub fn is_rigid(&self, leaf: &Pat) -> bool {
        match leaf {
            Pat::Op(op, ..) => !matches!(self.law(*op), Law::Algebraic(it) if it.has_unit()),
            Pat::Meta(..) | Pat::Plug(..) => false,
            _ => true,
        }
    }

    pub fn extent(&self, algebra: &Algebra, leaf: &Pat, demands: &[Demand]) -> Extent {
        if self.is_rigid(leaf) {
            return Extent::ONE;
        }
        let own = Extent {
            least: usize::from(!algebra.units[0].is_some_and(|unit| self.may_be(leaf, unit.id))),
            most: if self.may_be(leaf, algebra.op.id) { usize::MAX } else { 1 },
        };
        Demand::on(demands, algebra, leaf).map_or(own, |demand| own.meet(demand.extent))
    }

    /// Whether an operand may be among those that a leaf takes.
    pub fn admits(&self, algebra: &Algebra, leaf: &Pat, demands: &[Demand], it: &Node) -> bool {
        match Demand::on(demands, algebra, leaf).and_then(|demand| demand.operands.as_ref()) {
            Some(pats) => pats.iter().any(|pat| self.may_match(pat, it)),
            None => self.may_be(leaf, algebra.op.id) || self.may_match(leaf, it),
        }
    }

    /// Whether a term with this operation at its root, and no other, may equal an instance of the
    /// pattern. A unit lets an operation give way to one of its arguments.
    pub fn may_be(&self, pat: &Pat, op: OpId) -> bool {
        let Pat::Op(head, _, args) = pat else {
            return matches!(pat, Pat::Meta(..) | Pat::Plug(..) | Pat::Call(..));
        };
        *head == op || self.gives_way(*head, args, |kept| self.may_be(kept, op))
    }

    /// Whether all arguments but one may be a unit, and that one passes a test.
    fn gives_way(&self, op: OpId, args: &[Pat], test: impl Fn(&Pat) -> bool) -> bool {
        (0..2).any(|side| {
            self.unit_at(op, side).is_some_and(|unit| self.may_be(&args[side], unit))
                && test(&args[1 - side])
        })
    }

    /// Whether a pattern may match a canonical term with this root, which a variable lacks.
    pub fn may_head(&self, pat: &Pat, root: Option<OpId>) -> bool {
        let Some(head) = pat.head() else { return true };
        match self.law(head) {
            Law::General => root.is_some_and(|op| matches!(self.law(op), Law::General)),
            _ => {
                root == Some(head)
                    || self.gives_way(head, pat.children(), |kept| self.may_head(kept, root))
            }
        }
    }

    /// Whether a pattern may match a canonical term.
    #[inline]
    pub fn may_match(&self, pat: &Pat, node: &Node) -> bool {
        self.may_fit(pat, node, None)
    }

    /// Likewise, where some metavariables have values, which are canonical.
    #[inline]
    pub fn may_fit(&self, pat: &Pat, node: &Node, values: Option<&Bindings>) -> bool {
        match pat {
            Pat::Op(op, ..) if !node.is_op(*op) && !self.has_law(*op) => false,
            // A closed value is the same under any binders.
            Pat::Meta(meta, []) => (values.and_then(|values| values.get(*meta)))
                .is_none_or(|value| value.loose() > 0 || value == node),
            _ => self.may_fit_inside(pat, node, values),
        }
    }

    fn may_fit_inside(&self, pat: &Pat, node: &Node, values: Option<&Bindings>) -> bool {
        match pat {
            Pat::Op(op, _, pats) => match self.law(*op) {
                Law::Free => {
                    pats.iter().zip(node.args()).all(|(p, it)| self.may_fit(p, it, values))
                }
                Law::General => self.may_head(pat, node.operation().map(|op| op.id)),
                _ => {
                    node.is_op(*op)
                        || self.gives_way(*op, pats, |kept| self.may_fit(kept, node, values))
                }
            },
            Pat::Expr(expr) if expr.is_literal() => expr.constant() == *node.datum(),
            _ => true,
        }
    }
}
