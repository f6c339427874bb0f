//! Which parts of a chain of operands can have a step, and which values can pass a premise.
//!
//! A plain congruence of an associative operation may enter any part of a chain, and a multiset has
//! exponentially many. All that is here only passes over tries that would fail or repeat a step.

mod demands;
mod shape;
mod subsets;
mod windows;

use crate::base::{Budget, LimitError};
use crate::equations::{Demand, Equations, Laws, Part};
use crate::terms::Node;
use crate::terms::spec::{OpId, Pat, Role, Rule, SortId};
use demands::Demands;
use shape::Shape;
use subsets::Subsets;
use windows::Windows;

/// What a signature's rules, in the order of one strategy, can do with chains.
pub struct Chains {
    demands: Demands,
    /// By sort: whether one of its units may have a step.
    units_step: Vec<bool>,
    /// By operation, if it is associative.
    plans: Vec<Option<Plan>>,
}

struct Plan {
    /// For each argument, the first plain congruence that enters it, and its place in the order.
    congruences: [Option<(&'static Rule, usize)>; 2],
    /// The other rules that may step several operands together, in order.
    shapes: Vec<Shape>,
}

/// The parts of a chain that a plain congruence enters, in the order of their steps.
pub struct Parts {
    pub whole: Part,
    /// The rules that enter the first and the second argument, and whether they come in that order.
    pub congruences: ([Option<&'static Rule>; 2], bool),
    walk: Walk,
}

enum Walk {
    Subsets(Subsets),
    Windows(Windows),
    /// An earlier rule has given all its steps.
    Done,
}

/// A part to enter.
pub struct Entered {
    /// Ascending.
    pub places: smallvec::SmallVec<[usize; 4]>,
    /// The one rule to try on several operands. Any may step a single one, or the unit.
    pub by: Option<&'static [&'static Rule]>,
}

impl Chains {
    /// `steps` gives the rules of a sort's `~>`, in order.
    pub fn new<'a>(laws: &Laws, steps: impl Fn(SortId) -> &'a [&'static Rule]) -> Chains {
        let demands = Demands::new(laws);
        let unit_steps = |sort| {
            let mut units = laws.units().iter().filter_map(Node::operation);
            let steps_it = |rule: &Rule, unit| {
                rule.role.hole().is_none() && demands::may_step_unit(laws, rule, unit)
            };
            units.any(|it| it.sort == sort && steps(sort).iter().any(|rule| steps_it(rule, it.id)))
        };
        let units_step = (0..laws.spec.sorts.len() as SortId).map(unit_steps).collect();
        let mut chains = Chains { demands, units_step, plans: Vec::new() };
        chains.plans =
            laws.spec.ops.iter().map(|op| chains.plan(laws, op.id, steps(op.sort))).collect();
        chains
    }

    fn plan(&self, laws: &Laws, op: OpId, rules: &[&'static Rule]) -> Option<Plan> {
        let algebra = laws.chain(op)?;
        let enters = |rule: &Rule, hole| {
            rule.role == Role::Plain { hole } && source(rule).head() == Some(op)
        };
        let congruences =
            [0, 1].map(|hole| rules.iter().copied().zip(0..).find(|(rule, _)| enters(rule, hole)));
        let first = congruences.iter().flatten().map(|(_, place)| *place).min()?;
        let shapes = rules.iter().zip(0..).filter_map(|(rule, place)| {
            let is_own = enters(rule, 0) || enters(rule, 1);
            (!is_own && laws.may_be(source(rule), op) && !self.is_idle(laws, rule, Some(op)))
                .then(|| Shape::new(laws, algebra, rule, place, self.demands(rule)))
                // On the whole chain, it has taken every step that it would take in a part.
                .filter(|shape| !(shape.carries_rest && place < first))
        });
        Some(Plan { congruences, shapes: shapes.collect() })
    }

    /// What the premises of a rule ask of its metavariables.
    pub fn demands(&self, rule: &Rule) -> &[Demand] {
        self.demands.of(rule)
    }

    /// Whether a rule is a congruence that, in a term with this root, can only enter the term itself
    /// or a unit that has no step.
    pub fn is_idle(&self, laws: &Laws, rule: &Rule, root: Option<OpId>) -> bool {
        let (Some(_), Some(head)) = (rule.role.hole(), source(rule).head()) else { return false };
        root != Some(head)
            && (0..2).any(|side| laws.unit_at(head, side).is_some())
            && !self.units_step[usize::from(rule.conclusion.judgment)]
    }

    /// The parts to enter, if the rule is a plain congruence and the canonical term is its chain.
    pub fn parts(&'static self, laws: &'static Laws, rule: &Rule, node: &Node) -> Option<Parts> {
        let Role::Plain { hole } = rule.role else { return None };
        let op = source(rule).head().filter(|op| node.is_op(*op))?;
        let (plan, algebra) = (self.plans.get(usize::from(op))?.as_ref()?, laws.chain(op)?);
        let enters_unit = algebra.has_unit() && self.units_step[usize::from(algebra.op.sort)];
        let [left, right] = plan.congruences.map(|it| it.map_or(usize::MAX, |(_, place)| place));
        let first_hole = u16::from(right < left);
        let is_first = plan.congruences[usize::from(hole)].is_some_and(|it| it.0.id == rule.id);
        let is_repeat = !is_first || (algebra.commutative && hole != first_hole);
        let whole = if is_repeat { Part::none(algebra) } else { Part::whole(algebra, node) };
        let walk = match algebra.commutative {
            _ if is_repeat => Walk::Done,
            true => Walk::Subsets(Subsets::new(&plan.shapes, enters_unit)),
            // The unit stands between any two letters, and is left to plain search.
            false if enters_unit => return None,
            false => Walk::Windows(Windows::new(plan, hole, node)),
        };
        let congruences = (plan.congruences.map(|it| Some(it?.0)), first_hole == 0);
        Some(Parts { whole, congruences, walk })
    }
}

impl Parts {
    pub fn next(
        &mut self,
        chains: &'static Chains,
        equations: &mut Equations,
        budget: &mut Budget,
    ) -> Result<Option<Entered>, LimitError> {
        match &mut self.walk {
            Walk::Subsets(subsets) => subsets.next(&self.whole, chains, equations.laws, budget),
            Walk::Windows(windows) => windows.next(&self.whole, chains, equations, budget),
            Walk::Done => Ok(None),
        }
    }
}

fn source(rule: &Rule) -> &'static Pat {
    &rule.conclusion.args[0]
}
