//! The values of a rule's metavariables, some of which are put together only when they are needed.
//!
//! A sequence or a context can be split in many ways, and most are dropped at once. So each way costs
//! a constant, and only one that is used costs its length.

use crate::base::Budget;
use crate::terms::spec::{Frame, MetaId, SortId};
use crate::terms::{Bindings, Built, Node, Syntactic};
use smallvec::SmallVec;
use std::sync::Arc;

/// A list that shares its tail with its copies, latest first.
pub struct Stack<T>(Option<Arc<(T, Stack<T>)>>);

impl<T> Stack<T> {
    pub fn with(&self, item: T) -> Stack<T> {
        Stack(Some(Arc::new((item, self.clone()))))
    }

    pub fn pop(&mut self) -> Option<T>
    where
        T: Clone,
    {
        let (item, rest) = Arc::unwrap_or_clone(self.0.take()?);
        *self = rest;
        Some(item)
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        std::iter::successors(self.0.as_deref(), |(_, rest)| rest.0.as_deref()).map(|it| &it.0)
    }
}

impl<T> Default for Stack<T> {
    fn default() -> Self {
        Stack(None)
    }
}

impl<T> Clone for Stack<T> {
    fn clone(&self) -> Self {
        Stack(self.0.clone())
    }
}

impl<T> Drop for Stack<T> {
    fn drop(&mut self) {
        while let Some((_, mut rest)) = self.0.take().and_then(Arc::into_inner) {
            self.0 = rest.0.take();
        }
    }
}

/// A context, as the frames that were matched on the way to its hole.
#[derive(Clone)]
pub struct Frames {
    /// Each with the number of binders that those around it cross.
    entered: Stack<(&'static Frame, Values, u32)>,
    pub crossed: u32,
    hole: SortId,
}

impl Frames {
    pub fn new(hole: SortId) -> Frames {
        Frames { entered: Stack::default(), crossed: 0, hole }
    }

    pub fn with(&self, frame: &'static Frame, values: Values) -> Frames {
        let crossed = self.crossed + frame.rule.meta(frame.hole).deps.len() as u32;
        Frames { entered: self.entered.with((frame, values, self.crossed)), crossed, ..*self }
    }

    /// The context as a term under a binder for its hole.
    pub fn term(&self, budget: &mut Budget) -> Built {
        let mut term = Node::bound(self.crossed, self.hole);
        for (frame, values, crossed) in self.entered.iter() {
            budget.spend(1)?;
            let mut values = values.clone();
            values.finish(|_| true, budget)?;
            let bindings = &mut values.bindings;
            for (meta, id) in frame.rule.metas.iter().zip(0..).filter(|it| it.1 != frame.hole) {
                let own = crossed + meta.deps.len() as u32;
                let weaken =
                    |value: Node| value.rename(|index| Some(index + u32::from(index >= own)));
                bindings.take(id).and_then(weaken).into_iter().for_each(|it| bindings.set(id, it));
            }
            bindings.set(frame.hole, term);
            term = bindings.evaluate(&frame.rule.conclusion.args[0], 0, budget)?;
        }
        Ok(term)
    }
}

#[derive(Clone)]
pub struct Values {
    pub bindings: Bindings,
    /// The sequences that stand backwards in `bindings`. Only their lengths may be read.
    pub backwards: SmallVec<[MetaId; 4]>,
    /// The contexts that `bindings` lacks.
    pub contexts: SmallVec<[(MetaId, Frames); 1]>,
}

impl Values {
    pub fn new(bindings: Bindings) -> Values {
        Values { bindings, backwards: SmallVec::new(), contexts: SmallVec::new() }
    }

    /// Puts together the values that are needed.
    #[inline]
    pub fn finish(&mut self, is_needed: impl Fn(MetaId) -> bool, budget: &mut Budget) -> Built<()> {
        while let Some(at) = self.backwards.iter().position(|meta| is_needed(*meta)) {
            let meta = self.backwards.swap_remove(at);
            let backwards = self.bindings.take(meta).expect("it was gathered");
            budget.spend(backwards.len() as u64 / 2)?;
            self.bindings.set(meta, backwards.reversed_onto(Node::empty()));
        }
        while let Some(at) = self.contexts.iter().position(|(meta, _)| is_needed(*meta)) {
            let (meta, frames) = self.contexts.swap_remove(at);
            self.bindings.set(meta, frames.term(budget)?);
        }
        Ok(())
    }
}
