//! Growing an evaluation context, a frame at a time.

use super::Deriver;
use redmon_runtime::untyped::spec::{ContextId, Frame, Kind, MetaId, SortId};
use redmon_runtime::untyped::unify::{Resolved, Slot, Task};
use redmon_runtime::untyped::{Args, Node, Syntactic, deep};
use std::{slice, sync::Arc};

impl Deriver<'_> {
    /// `E[T]`. The context is chosen here, unless it is known.
    pub(super) fn plug(&mut self, task: &Task, meta: MetaId) -> Option<()> {
        let Task { instance, whole, parts, scope, .. } = task;
        if self.unifier.is_known(instance.value(meta)) {
            return self.unify(&instance.applied(meta, parts, scope), whole);
        }
        let (id, (inside, args)) = (instance.rule().meta(meta).context?, parts.split_last()?);
        let frames = self.random.below(3 + self.size.clamp(0, 2) as u64) as i64;
        let marked = self.context(id, whole, inside, frames)?;
        // The value of `E` stands under one more binder, for its hole.
        let sort = self.spec.context(id).hole;
        let marked = self.unifier.resolve(&marked, &mut Resolved::default()).ok()?;
        let (mark, hole) = (mark(sort), Node::bound(0, sort));
        let body = marked.abstract_with(|leaf| (*leaf == mark).then(|| hole.clone()));
        let args: Args = args.iter().map(|arg| arg.shift(1)).chain([hole]).collect();
        self.unify(&instance.applied(meta, &args, &scope.with(Slot { sort, group: None })), &body)
    }

    /// A context of about so many frames that makes `whole` of `inside`, with a mark in its hole.
    fn context(&mut self, id: ContextId, whole: &Node, inside: &Node, frames: i64) -> Option<Node> {
        self.unifier.spend().ok().filter(|()| frames > -Self::OVERDRAFT)?;
        let context = self.spec.context(id);
        let mut ways: Vec<_> = context.frames.iter().map(Some).collect();
        self.random.shuffle(&mut ways);
        if context.sort == context.hole {
            ways.insert(if frames > 0 { ways.len() } else { 0 }, None);
        }
        ways.into_iter().find_map(|way| {
            self.tentatively(|this| match way {
                Some(frame) => {
                    deep(|| this.frame(frame, Kind::Sort(context.sort), (whole, inside), frames))
                }
                None => this.unify(whole, inside).map(|()| mark(context.hole)),
            })
        })
    }

    fn frame(
        &mut self,
        frame: &'static Frame,
        kind: Kind,
        (whole, inside): (&Node, &Node),
        frames: i64,
    ) -> Option<Node> {
        let (rule, pat) = (&frame.rule, &frame.rule.conclusion.args[0]);
        let mut instance = self.unifier.instance(rule, &self.scope, slice::from_ref(whole));
        self.size = frames.min(2);
        let around = self.build(&instance, pat, kind)?;
        self.unify(&around, whole)?;
        self.settle()?;
        self.premises(&instance)?;
        let crossed = rule.meta(frame.hole).deps;
        let (part, inside) = (instance.value(frame.hole), inside.shift(crossed.len() as u32));
        let inner = self.within(instance.under(crossed), |this| {
            this.context(frame.inner, part, &inside, frames - 1)
        })?;
        Arc::make_mut(&mut instance).bindings.set(frame.hole, inner);
        let marked = self.build(&instance, pat, kind)?;
        self.settle().map(|()| marked)
    }
}

/// A free variable that no generated term has.
fn mark(sort: SortId) -> Node {
    Node::named("□", sort)
}
