//! Putting a motif in the place of a term that is still unknown.

use super::{Deriver, Sketch};
use crate::testing::generate::motifs::{Motif, Sowing};
use redmon_runtime::untyped::Node;
use redmon_runtime::untyped::spec::{JudgmentId, Kind};
use redmon_runtime::untyped::unify::as_hole;

impl Deriver<'_> {
    /// The draft of a motif, with a hole for each of its metavariables.
    pub fn draft(&mut self, Motif { rule, pat, sort }: Motif) -> Option<Node> {
        let instance = self.unifier.instance(rule, &self.scope, &[]);
        let draft = self.build(&instance, pat, Kind::Sort(sort))?;
        self.settle()?;
        // A term that is stuck is often nearly a redex.
        Some(if self.random.one_in(2) { self.loosened(&draft) } else { draft })
    }

    /// The draft with a hole for one of its inner terms.
    fn loosened(&mut self, draft: &Node) -> Node {
        let Some(op) = draft.operation() else { return draft.clone() };
        let is_term = |(at, arg): &(usize, &Node)| {
            op.args[*at].binders.is_empty()
                && arg.operation().is_some()
                && as_hole(arg).is_none()
                && op.args[*at].kind.sort().is_some()
        };
        let terms = Vec::from_iter(draft.args().iter().enumerate().filter(is_term));
        let Some(&(at, arg)) = self.random.pick(&terms) else { return draft.clone() };
        let inner = if self.random.one_in(2) { self.loosened(arg) } else { arg.clone() };
        draft.with_arg(
            at,
            if inner == *arg { self.unifier.hole(op.args[at].kind, &self.scope) } else { inner },
        )
    }

    /// Now and then, a derivation of a goal that has a motif for one of its inputs.
    pub(super) fn plant(
        &mut self,
        judgment: JudgmentId,
        args: &[Node],
        size: i64,
    ) -> Option<Sketch> {
        let (sowing, setbacks) = (self.sowing, self.setbacks_left);
        (sowing.count > 0 && !self.random.one_in(3)).then_some(())?;
        let sketch = (0..Self::TRIES).find_map(|_| {
            let motif = sowing.first.or_else(|| self.random.pick(&self.sampler.motifs).copied())?;
            let is_place = |arg: &&Node| {
                as_hole(&self.unifier.head(arg))
                    .is_some_and(|it| self.unifier.kind(it).sort() == Some(motif.sort))
            };
            let place = self.spec.judgment(judgment).inputs(args).find(is_place)?;
            self.setbacks_left = setbacks;
            self.tentatively(|this| {
                this.sowing = Sowing { first: None, count: sowing.count - 1 };
                let draft = this.draft(motif)?;
                this.unify(&draft, place)?;
                this.prove(judgment, args, size)
            })
        });
        self.setbacks_left = setbacks;
        sketch
    }
}
