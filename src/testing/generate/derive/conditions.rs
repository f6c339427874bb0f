//! Rust code in rules. It cannot run backwards, so it waits until the end and is met by trying.

use super::{Deriver, Draft, patterns::Instance};
use redmon_runtime::untyped::spec::Expr;
use redmon_runtime::untyped::{Datum, Node, Shape};
use std::sync::Arc;

/// Rust code that has to hold and to give `results`, once the data that it `reads` is chosen.
#[derive(Clone)]
pub(super) struct Condition {
    expr: &'static Expr,
    reads: Vec<Draft>,
    results: Vec<Draft>,
}

impl Deriver<'_> {
    pub(super) fn require(
        &mut self,
        instance: &Instance,
        expr: &'static Expr,
        results: Vec<Draft>,
    ) {
        self.conditions.push(Condition { expr, reads: instance.values(expr.reads), results });
    }

    /// Whether some code is to give this data.
    pub(super) fn is_computed(&self, data: &Draft) -> bool {
        let mut results = self.conditions.iter().flat_map(|condition| &condition.results);
        results.any(|result| self.unifier.are_same(result, data))
    }

    pub(super) fn meet_conditions(&mut self) -> Option<()> {
        self.conditions.clone().iter().try_for_each(|condition| {
            (0..Self::GUESSES).find_map(|_| self.tentatively(|this| this.meet(condition)))
        })
    }

    fn meet(&mut self, Condition { expr, reads, results }: &Condition) -> Option<()> {
        let mut data = Vec::new();
        for (meta, read) in expr.reads.iter().zip(reads) {
            let node = match self.unifier.length(read).filter(|_| expr.measures.contains(meta)) {
                // Code that only counts the elements leaves them open.
                Some(length) => Node::list(vec![Node::empty(); length]),
                None => {
                    self.unifier.guess_within(read)?;
                    self.unifier.finish(read)?
                }
            };
            data.push(match node.shape() {
                Shape::Data(datum) => datum.clone(),
                _ => Datum::Shared(Arc::new(node)),
            });
        }
        let mut found = Vec::new();
        (expr.run)(&Vec::from_iter(&data), &mut found).then_some(())?;
        let found: Vec<_> = found.into_iter().map(|it| Draft::Leaf(Node::data(it))).collect();
        self.unifier.unify_all(results, &found)
    }
}
