//! The source of a rule, as slots for the operands of a chain.

use super::{Entered, source};
use crate::equations::{Algebra, Demand, Extent, Laws};
use crate::terms::spec::{Pat, Premise, Rule};
use crate::terms::{Bindings, Node};

pub(super) struct Shape {
    pub rule: &'static Rule,
    /// That of the rule in the order.
    pub place: usize,
    pub slots: Vec<Slot>,
    /// That of all slots together.
    pub extent: Extent,
    /// Whether it carries any number of other operands of a multiset along.
    pub carries_rest: bool,
    /// The first premises, as far as they are conditions that [`bind`] can decide.
    pub conditions: &'static [Premise],
}

pub(super) struct Slot {
    pub pat: &'static Pat,
    pub extent: Extent,
    /// How often its metavariable occurs, in a multiset.
    pub times: usize,
    /// It is only carried along, so whichever operand it takes, the step is the same.
    pub is_filler: bool,
}

impl Shape {
    pub fn new(
        laws: &Laws,
        algebra: &Algebra,
        rule: &'static Rule,
        place: usize,
        demands: &[Demand],
    ) -> Shape {
        let (mut slots, mut carries_rest) = (Vec::<Slot>::new(), false);
        for pat in algebra.leaves(source(rule)) {
            let is_same = |slot: &&mut Slot| pat.as_meta().is_some() && slot.pat == pat;
            if algebra.carries(rule, pat) {
                carries_rest = true;
                let filler = Slot { pat, extent: Extent::ONE, times: 1, is_filler: true };
                slots.extend((!algebra.has_unit()).then_some(filler));
            } else if let Some(slot) =
                slots.iter_mut().find(is_same).filter(|_| algebra.commutative)
            {
                slot.times += 1;
            } else {
                let extent = laws.extent(algebra, pat, demands);
                slots.push(Slot { pat, extent, times: 1, is_filler: false });
            }
        }
        let extent =
            Extent::total(slots.iter().flat_map(|it| std::iter::repeat_n(it.extent, it.times)));
        // Rust code must only see what the rule has matched.
        let is_exact = rule.is_plain && slots.iter().all(|slot| is_syntactic(laws, slot.pat));
        let is_condition = |it: &&Premise| matches!(it, Premise::Where(_) | Premise::Absent(..));
        let count = rule.premises.iter().take_while(|it| is_exact && is_condition(it)).count();
        Shape { rule, place, slots, extent, carries_rest, conditions: &rule.premises[..count] }
    }

    /// Whether the conditions may hold, once the slots of one operand are bound.
    pub fn may_pass(&self, bindings: &mut Bindings) -> bool {
        self.conditions.iter().all(|premise| match premise {
            Premise::Where(expr) if !bindings.can_run(expr) => true,
            _ => bindings.check(premise),
        })
    }

    pub fn entering(&'static self, places: impl IntoIterator<Item = usize>) -> Entered {
        Entered { places: places.into_iter().collect(), by: Some(std::slice::from_ref(&self.rule)) }
    }
}

/// Whether [`Laws::may_match`] and [`bind`] together decide if a pattern matches.
fn is_syntactic(laws: &Laws, pat: &Pat) -> bool {
    match pat {
        Pat::Op(op, [], pats) => !laws.has_law(*op) && pats.iter().all(|it| is_syntactic(laws, it)),
        Pat::Expr(expr) => expr.is_literal(),
        _ => matches!(pat, Pat::Meta(_, [])),
    }
}

/// Binds the metavariables that an operand determines in any match, unless one has another value.
/// The pattern may match the operand, which is canonical.
pub(super) fn bind(laws: &Laws, bindings: &mut Bindings, pat: &Pat, node: &Node) -> bool {
    match pat {
        Pat::Op(op, _, pats) if !laws.has_law(*op) => (pats.iter().zip(node.children()))
            .all(|(pat, (child, under))| under > 0 || bind(laws, bindings, pat, child)),
        Pat::Meta(meta, []) => match bindings.get(*meta) {
            Some(value) => value == node,
            None => {
                bindings.set(*meta, node.clone());
                true
            }
        },
        _ => true,
    }
}
