//! The binders that a goal stands under, and what is assumed about them.

use crate::base::deep;
use crate::checker::subject;
use crate::engines::Theory;
use crate::terms::spec::{Hypothesis, JudgmentId, Spec};
use crate::terms::{Args, Bindings, Built, Host, Syntactic};
use crate::text::{Binding, Scoped};
use std::sync::Arc;

/// A persistent list of binders, innermost first, with lookup in logarithmic time.
#[derive(Clone, Default)]
pub(super) struct Context(Option<Arc<Frame>>);

struct Frame {
    parent: Context,
    /// A farther ancestor, placed as in a skew-binary number.
    jump: Context,
    depth: u32,
    name: Binding,
    /// In order of their members.
    facts: Vec<Fact>,
}

/// An assumption, whose terms stand under `depth` binders.
struct Fact {
    judgment: JudgmentId,
    /// Which variable of a group it is about.
    member: Option<u32>,
    args: Args,
    depth: u32,
}

impl Context {
    pub fn depth(&self) -> u32 {
        self.0.as_ref().map_or(0, |frame| frame.depth)
    }

    fn jump(&self) -> &Context {
        self.0.as_ref().map_or(self, |frame| &frame.jump)
    }

    pub fn is(&self, other: &Context) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }

    /// The context of a premise: its binders, each with what is assumed about it.
    pub fn extend(
        &self,
        spec: &Spec,
        bindings: &Bindings,
        part: &Hypothesis,
        host: &mut dyn Host,
    ) -> Built<Context> {
        let assumed = bindings.assumed(part.assumptions, part.depth(), host)?;
        Ok(self.assuming(spec, bindings, part, assumed))
    }

    /// Likewise, with the assumptions built.
    pub fn assuming(
        &self,
        spec: &Spec,
        bindings: &Bindings,
        part: &Hypothesis,
        assumed: Vec<(JudgmentId, Args)>,
    ) -> Context {
        let (mut context, depth) = (self.clone(), self.depth() + part.depth());
        let mut facts: Vec<_> = (assumed.into_iter())
            .filter_map(|(judgment, args)| {
                let (index, member) = subject(spec, judgment, &args)?;
                Some((index, Fact { judgment, member, args, depth }))
            })
            .collect();
        facts.sort_by_key(|(_, fact)| fact.member);
        for (binder, index) in part.context.iter().zip((0..part.depth()).rev()) {
            let own = facts.extract_if(.., |(about, _)| *about == index).map(|(_, fact)| fact);
            context = context.push(Binding::of(bindings, *binder), own.collect());
        }
        context
    }

    fn push(&self, name: Binding, facts: Vec<Fact>) -> Context {
        let (near, far) = (self.jump(), self.jump().jump());
        let even = self.depth() - near.depth() == near.depth() - far.depth();
        let jump = if even { far.clone() } else { self.clone() };
        let frame = Frame { parent: self.clone(), jump, depth: self.depth() + 1, name, facts };
        Context(Some(Arc::new(frame)))
    }

    fn frame(&self, index: u32) -> Option<&Frame> {
        let wanted = self.depth().checked_sub(index)?;
        let mut frame = self.0.as_deref()?;
        while frame.depth > wanted {
            let next = if frame.jump.depth() >= wanted { &frame.jump } else { &frame.parent };
            frame = next.0.as_deref()?;
        }
        Some(frame)
    }

    /// What a judgment is assumed to say about a variable, in the scope of this context.
    pub fn facts(
        &self,
        judgment: JudgmentId,
        (index, member): (u32, Option<u32>),
    ) -> impl Iterator<Item = Args> {
        let all = self.frame(index).map_or(&[][..], |frame| &frame.facts);
        let later = all[all.partition_point(|fact| fact.member < member)..].iter();
        let facts = later.take_while(move |fact| fact.member == member);
        (facts.filter(move |fact| fact.judgment == judgment)).map(|fact| self.moved(fact))
    }

    /// What it is assumed to say about any variable, innermost first.
    pub fn all_facts(&self, judgment: JudgmentId) -> impl Iterator<Item = Args> {
        let frames = std::iter::successors(self.0.as_deref(), |frame| frame.parent.0.as_deref());
        let facts = frames.flat_map(|frame| &frame.facts);
        facts.filter(move |fact| fact.judgment == judgment).map(|fact| self.moved(fact))
    }

    fn moved(&self, fact: &Fact) -> Args {
        fact.args.iter().map(|arg| arg.shift(self.depth() - fact.depth)).collect()
    }

    /// A printer that knows the names of these binders.
    pub fn scoped(&self, theory: &'static Theory) -> Scoped<'static> {
        let mut scoped = Scoped::new(theory.grammar());
        Context::default().move_printer(&mut scoped, self);
        scoped
    }

    /// Takes a printer from this context to another, by way of what the two share.
    pub fn move_printer(&self, scoped: &mut Scoped<'_>, target: &Context) {
        let (mut from, mut to, mut entered) = (self, target, Vec::new());
        while !from.is(to) {
            match (&from.0, &to.0) {
                (_, Some(frame)) if frame.depth > from.depth() => {
                    entered.push(&frame.name);
                    to = &frame.parent;
                }
                (left, _) => {
                    scoped.pop();
                    from = left.as_ref().map_or(from, |frame| &frame.parent);
                }
            }
        }
        entered.into_iter().rev().for_each(|name| scoped.enter(name));
    }
}

impl Drop for Frame {
    fn drop(&mut self) {
        let ancestors = (self.jump.0.take(), self.parent.0.take());
        deep(|| drop(ancestors));
    }
}
