//! The `=>` equations, where they only apply modulo the `=` ones.
//!
//! Invariant: the term is arranged and its arguments are normal. So a redex can only be at its root,
//! or at a part that some other arrangement of the root has and this one lacks: a part of a chain,
//! or an argument that a general equation builds.

use super::exchange::Chain;
use super::laws::Law;
use super::{Equations, Matcher};
use crate::base::{Budget, LimitError};
use crate::terms::{Bindings, Node};
use rustc_hash::FxHashMap;

/// The terms whose reducts are being normalised. Meeting one of them again is a loop.
#[derive(Default)]
pub(super) struct Pending {
    /// Each with its depth among them, and the equation that was used on it.
    terms: FxHashMap<Node, (usize, &'static str)>,
    /// The depths of those that were met again, and are taken for normal until that is settled.
    assumed: Vec<usize>,
}

impl Pending {
    /// Whether what is found now rests on no assumption, and so may be remembered.
    pub fn is_settled(&self) -> bool {
        self.assumed.is_empty()
    }
}

/// What came of one use of an equation.
enum Outcome {
    Normal(Node),
    /// It gave the term back, as matching units that were never there can.
    Idle,
    /// It gave a larger term that holds this one.
    Loops(&'static str),
}

impl Equations {
    /// The normal form of an arranged term whose arguments are normal.
    pub(super) fn rewrite(&mut self, node: Node, budget: &mut Budget) -> Result<Node, LimitError> {
        if !self.rewrites {
            return Ok(node);
        }
        if let Some(&(depth, equation)) = self.pending.terms.get(&node) {
            if depth + 1 < self.pending.terms.len() {
                return Err(LimitError::EndlessRewriting { equation });
            }
            self.pending.assumed.push(depth);
            return Ok(node);
        }
        let mut best = Outcome::Idle;
        let mut is_done = |outcome: Outcome| {
            if !matches!(outcome, Outcome::Idle) {
                best = outcome;
            }
            matches!(best, Outcome::Normal(_))
        };
        if !self.rewrite_at(&node, (&node, 0), &mut is_done, budget)? {
            self.rewrite_hidden(&node, &mut is_done, budget)?;
        }
        match best {
            Outcome::Normal(form) => Ok(form),
            Outcome::Idle => Ok(node),
            Outcome::Loops(equation) => Err(LimitError::EndlessRewriting { equation }),
        }
    }

    /// Tries the parts that only other arrangements have, but for those that the matcher finds.
    fn rewrite_hidden(
        &mut self,
        node: &Node,
        is_done: &mut dyn FnMut(Outcome) -> bool,
        budget: &mut Budget,
    ) -> Result<(), LimitError> {
        let (laws, Some(op)) = (self.laws, node.operation()) else { return Ok(()) };
        match *laws.law(op.id) {
            Law::General => {
                for reduct in &self.class(node, budget)?.reducts {
                    if is_done(self.follow(node, laws.blame(node), reduct, budget)?) {
                        break;
                    }
                }
            }
            Law::Exchange { body } => {
                let chain = Chain::new(op, body, node);
                for (whole, outer) in chain.inner_parts(laws.links_seen(op, body)) {
                    budget.spend(1 + whole.size() / 8)?;
                    if self.rewrite_at(node, (&whole, outer), is_done, budget)? {
                        break;
                    }
                }
            }
            Law::Free | Law::Algebraic(_) => {}
        }
        Ok(())
    }

    /// Tries each equation on an arrangement of `node`, below some links of a chain of binders.
    fn rewrite_at(
        &mut self,
        node: &Node,
        (whole, links): (&Node, usize),
        is_done: &mut dyn FnMut(Outcome) -> bool,
        budget: &mut Budget,
    ) -> Result<bool, LimitError> {
        let laws = self.laws;
        let body = |link: &Node| link.children().position(|(_, binders)| binders > 0).unwrap_or(0);
        let (mut part, mut around) = (whole, Vec::new());
        for _ in 0..links {
            around.push(part);
            part = &part.args()[body(part)];
        }
        for rule in laws.oriented_modulo(part) {
            let (bindings, sides) = (Bindings::new(laws.spec, rule), rule.conclusion.args);
            let mut matcher = Matcher::within(laws, bindings, &sides[0], part);
            while let Some((mut bindings, mut rests)) =
                matcher.next_passing(self.symmetric(), budget)?
            {
                rests.bind(&mut bindings, budget)?;
                let reduct = matcher.put_back(bindings.build(&sides[1], 0));
                let reduct =
                    around.iter().rfold(reduct, |inner, link| link.with_arg(body(link), inner));
                if is_done(self.follow(node, rule.name, &reduct, budget)?) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Normalises what an equation has made of a term.
    fn follow(
        &mut self,
        node: &Node,
        equation: &'static str,
        reduct: &Node,
        budget: &mut Budget,
    ) -> Result<Outcome, LimitError> {
        budget.spend(Equations::ARRANGEMENT)?;
        budget.check_size(reduct.size())?;
        let depth = self.pending.terms.len();
        self.pending.terms.insert(node.clone(), (depth, equation));
        let form = self.normal(reduct, budget);
        self.pending.terms.remove(node);
        let came_back = self.pending.assumed.last() == Some(&depth);
        while self.pending.assumed.pop_if(|assumed| *assumed == depth).is_some() {}
        Ok(match form? {
            form if form == *node => Outcome::Idle,
            _ if came_back => Outcome::Loops(equation),
            form => Outcome::Normal(form),
        })
    }

    /// A unit is a part of every term of its sort. If it rewrites, none of them is normal.
    pub(super) fn check_units(&mut self, budget: &mut Budget) -> Result<(), LimitError> {
        let laws = self.laws;
        for unit in laws.units() {
            if self.normal(unit, budget)? != *unit {
                let rule = laws.oriented_modulo(unit).next();
                return Err(LimitError::EndlessRewriting {
                    equation: rule.map_or("", |it| it.name),
                });
            }
        }
        Ok(())
    }
}
