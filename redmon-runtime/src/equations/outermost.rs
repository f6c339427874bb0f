//! The `=>` equations as the term stands: always at the leftmost of the outermost redexes.

use super::Laws;
use crate::base::{Budget, LimitError};
use crate::terms::spec::{Pat, Premise, Rule};
use crate::terms::{Bindings, Node};
use rustc_hash::FxHashMap;

/// A way to use the `=>` equations until none applies. Each use is a step of the budget.
pub trait Outermost: Sync {
    fn normalize(&self, term: &Node, budget: &mut Budget) -> Result<Node, LimitError>;
}

impl Laws {
    /// The match of the first `=>` equation that applies at the root.
    pub(super) fn redex(&self, node: &Node) -> Option<Bindings> {
        self.oriented(node.operation()?).iter().find_map(|rule| {
            let mut way = Bindings::new(self.spec, rule);
            (way.matches(&rule.conclusion.args[0], node, 0) && way.check_all()).then_some(way)
        })
    }
}

impl Outermost for Laws {
    /// Invariant: no frame is a redex, and all that lies left of the focus is normal.
    fn normalize(&self, term: &Node, budget: &mut Budget) -> Result<Node, LimitError> {
        // A term, the argument that was entered, and the deepest level that it or one above sees.
        let mut frames: Vec<(Node, usize, usize)> = Vec::new();
        let (mut focus, mut next, mut normal) = (term.clone(), 0, FxHashMap::default());
        loop {
            if let Some(way) = (next == 0).then(|| self.redex(&focus)).flatten() {
                budget.step()?;
                focus = way.build(&way.rule.conclusion.args[1], 0);
                let level = frames.len();
                budget.check_size(focus.size().saturating_add(level as u64))?;
                while let Some((parent, at, _)) = frames.pop_if(|frame| frame.2 >= level) {
                    focus = parent.with_arg(at, focus);
                }
                budget.spend(((level - frames.len()) / 4) as u64)?;
                if normal.len() > 1 << 20 {
                    normal.clear();
                }
                continue;
            }
            let is_open = |at: &usize| !normal.contains_key(&focus.args()[*at].address());
            if let Some((at, op)) = (next..focus.args().len()).find(is_open).zip(focus.operation())
            {
                let own =
                    self.oriented(op).iter().map(|rule| frames.len().saturating_add(sight(rule)));
                let sees = own.chain(frames.last().map(|frame| frame.2)).max().unwrap_or(0);
                frames.push((focus.clone(), at, sees));
                (focus, next) = (focus.args()[at].clone(), 0);
                continue;
            }
            normal.insert(focus.address(), focus.clone());
            let Some((parent, at, _)) = frames.pop() else { return Ok(focus) };
            (focus, next) = (parent.with_arg(at, focus), at + 1);
        }
    }
}

/// How far below its root a change can make an equation apply.
fn sight(rule: &'static Rule) -> usize {
    fn height(pat: &Pat) -> usize {
        if let Pat::Op(_, _, args) = pat {
            1 + args.iter().map(height).max().unwrap_or(0)
        } else {
            0
        }
    }
    let left = &rule.conclusion.args[0];
    let is_linear = (0..rule.metas.len() as u16).all(|meta| left.mentions(meta) <= 1);
    let asks = rule.premises.iter().any(|premise| !matches!(premise, Premise::Where(_)));
    if is_linear && !asks { height(left) } else { usize::MAX }
}
