//! Growing an evaluation context, a frame at a time.

use super::{Deriver, Draft, tasks::Task};
use redmon_runtime::untyped::spec::{ContextId, Frame, Kind, MetaId, SortId};
use redmon_runtime::untyped::{Node, deep};
use std::rc::Rc;

impl Deriver<'_> {
    /// `E[T]`. The context is chosen here, unless it is known.
    pub(super) fn plug(&mut self, task: &Task, meta: MetaId) -> Option<()> {
        let Task { instance, whole, parts, .. } = task;
        if self.is_known(instance.value(meta)) {
            return self.unify(&self.applied(instance, meta, parts), whole);
        }
        let (id, (inside, args)) = (instance.rule.meta(meta).context?, parts.split_last()?);
        let frames = self.unifier.random.below(3 + instance.size.clamp(0, 2) as u64) as i64;
        let marked = self.context(id, whole, inside, frames)?;
        // The value of `E` stands under one more binder, for its hole.
        let sort = self.spec.context(id).hole;
        let body = self.bind_mark(&marked.shift(1), sort, 0)?;
        let args: Vec<_> =
            args.iter().map(|arg| arg.shift(1)).chain([Draft::Var(0, sort)]).collect();
        let scope = self.scope.iter().cloned().chain([super::Slot { sort, group: None }]).collect();
        self.within(scope, |this| this.unify(&this.applied(instance, meta, &args), &body))
    }

    /// A context of about so many frames that makes `whole` of `inside`, with a mark in its hole.
    fn context(
        &mut self,
        id: ContextId,
        whole: &Draft,
        inside: &Draft,
        frames: i64,
    ) -> Option<Draft> {
        self.unifier.spend().filter(|()| frames > -Self::OVERDRAFT)?;
        let context = self.spec.context(id);
        let mut ways: Vec<_> = context.frames.iter().map(Some).collect();
        self.unifier.random.shuffle(&mut ways);
        if context.sort == context.hole {
            ways.insert(if frames > 0 { ways.len() } else { 0 }, None);
        }
        ways.into_iter().find_map(|way| {
            self.tentatively(|this| match way {
                Some(frame) => {
                    deep(|| this.frame(frame, Kind::Sort(context.sort), (whole, inside), frames))
                }
                None => this.unify(whole, inside).map(|()| Draft::Leaf(mark(context.hole))),
            })
        })
    }

    fn frame(
        &mut self,
        frame: &'static Frame,
        kind: Kind,
        (whole, inside): (&Draft, &Draft),
        frames: i64,
    ) -> Option<Draft> {
        let (mut instance, pat) =
            (self.instance(&frame.rule, frames.min(2)), &frame.rule.conclusion.args[0]);
        let around = self.build(&instance, pat, kind);
        self.unify(&around, whole)?;
        self.settle()?;
        self.premises(&instance)?;
        let crossed = frame.rule.meta(frame.hole).deps;
        let (part, inside) = (instance.value(frame.hole), inside.shift(crossed.len() as u32));
        let inner = self.within(instance.under(crossed), |this| {
            this.context(frame.inner, part, &inside, frames - 1)
        })?;
        Rc::make_mut(&mut instance).set(frame.hole, inner);
        let marked = self.build(&instance, pat, kind);
        self.settle().map(|()| marked)
    }

    /// Puts the variable with this index for the mark.
    fn bind_mark(&mut self, draft: &Draft, sort: SortId, index: u32) -> Option<Draft> {
        self.unifier.spend()?;
        Some(match self.unifier.head(draft) {
            Draft::Leaf(leaf) if leaf == mark(sort) => Draft::Var(index, sort),
            Draft::Op(op, hints, args) => {
                let places = args.iter().zip(op.args);
                let args =
                    places.map(|(arg, place)| self.bind_mark(arg, sort, index + place.depth()));
                Draft::Op(op, hints, deep(|| args.collect::<Option<_>>())?)
            }
            other => other,
        })
    }
}

/// A free variable that no generated term has.
fn mark(sort: SortId) -> Node {
    Node::named("□", sort)
}
