//! Rust code in rules. It cannot run backwards, so it waits until the end and is met by trying.

use super::Deriver;
use redmon_runtime::untyped::Args;
use redmon_runtime::untyped::spec::{Expr, Kind};
use redmon_runtime::untyped::unify::{HoleId, Instance};
use std::sync::Arc;

/// Rust code that has to hold and to give `results`, once the data that it reads is chosen.
#[derive(Clone)]
pub(super) struct Condition {
    instance: Arc<Instance>,
    expr: &'static Expr,
    results: Args,
}

impl Deriver<'_> {
    pub(super) fn require(&mut self, instance: &Arc<Instance>, expr: &'static Expr, results: Args) {
        self.conditions.push(Condition { instance: instance.clone(), expr, results });
    }

    /// The data that some code is to give.
    pub(super) fn computed(&self) -> Args {
        self.conditions.iter().flat_map(|condition| &condition.results).cloned().collect()
    }

    pub(super) fn meet_conditions(&mut self) -> Option<()> {
        self.conditions.clone().iter().try_for_each(|condition| {
            (0..Self::GUESSES)
                .find_map(|failed| self.tentatively(|this| this.meet(condition, failed > 0)))
        })
    }

    fn meet(&mut self, condition: &Condition, is_picky: bool) -> Option<()> {
        loop {
            match self.unifier.run(&condition.instance, condition.expr).ok()? {
                Ok(found) => return self.unify_all(condition.results.iter().zip(&found?)),
                Err(open) => open.into_iter().try_for_each(|hole| {
                    let hinted =
                        (is_picky && self.random.one_in(2)).then(|| self.hinted(condition, hole));
                    hinted.flatten().or_else(|| self.guess(hole, 0))
                })?,
            }
        }
    }

    /// Fills a hole with a literal of the code, with data that the code meets, or with a neighbour.
    fn hinted(&mut self, Condition { instance, expr, .. }: &Condition, hole: HoleId) -> Option<()> {
        let Kind::Data(data) = self.unifier.kind(hole) else { return None };
        let is_alike = |kind| matches!(kind, Kind::Data(own) if own.name == data.name);
        let reads = expr.reads.iter().filter(|meta| is_alike(instance.rule().meta(**meta).kind));
        let met = reads.filter_map(|meta| self.unifier.known(instance.value(*meta)).ok());
        let hints = Vec::from_iter(met.chain(self.syntax.supply.literals_of(expr, data)));
        let hint = self.random.pick(&hints)?;
        let value = self.syntax.supply.near(self.random, data, hint);
        self.unifier.is_open(hole).then(|| self.unifier.fill(hole, value).ok())??;
        self.unify_all([])
    }
}
