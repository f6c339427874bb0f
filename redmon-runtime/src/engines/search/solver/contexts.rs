//! Splitting a term into a context and what is in its hole: the bare hole first, then by frames in order.

use super::values::{Frames, Values};
use super::{Branch, Setting, Solver, Task, Way};
use crate::engines::search::Search;
use crate::terms::spec::{ContextId, Frame, MetaId, Pat, are_whole_scope};
use crate::terms::{Bindings, Built, Node, Syntactic, may_match};

/// `E[P]`: the context's metavariable, its arguments, and the binders around it.
type Plug = (MetaId, &'static [Pat], u32);

/// A split that has come some way into the term.
#[derive(Clone)]
pub(super) struct Split {
    /// Without one, the hole has to hold the variable of the innermost binder.
    plug: Option<Plug>,
    frames: Frames,
    context: ContextId,
    term: Node,
    /// The first frame that is left to try, once the bare hole has been tried.
    next: Option<usize>,
}

impl Split {
    pub fn new(search: &Search, plug: Option<Plug>, context: ContextId, term: Node) -> Split {
        let frames = Frames::new(search.theory.spec.context(context).hole);
        Split { plug, frames, context, term, next: None }
    }

    /// The split one frame farther in.
    pub fn within(&self, frame: &'static Frame, mut values: Values) -> Split {
        let term = values.bindings.take(frame.hole).expect("a frame has a hole");
        Split {
            plug: self.plug,
            frames: self.frames.with(frame, values),
            context: frame.inner,
            term,
            next: None,
        }
    }
}

impl Solver {
    #[inline(never)]
    pub(super) fn split(
        &mut self,
        search: &mut Search,
        way: &mut Way,
        split: Split,
    ) -> Built<bool> {
        search.budget.spend(1)?;
        let (spec, context) = (search.theory.spec, search.theory.spec.context(split.context));
        let depth = split.plug.map_or(0, |(_, _, depth)| depth) + split.frames.crossed;
        let opened = self.setting.opened.under(depth);
        // A variable that is not there is in no hole, which keeps nested demands linear.
        let sought = match split.plug {
            Some((_, [.., Pat::Var(index, _)], _)) => Some(*index).filter(|_| opened.is_closed()),
            Some(_) => None,
            None => Some(0),
        };
        if sought.is_some_and(|index| !split.term.0.may_mention(index + split.frames.crossed)) {
            return Ok(false);
        }
        let may_fit =
            |pat: &Pat| !opened.is_closed() || search.is_modulo() || may_match(pat, &split.term);
        let frame_from = |start: usize| {
            (start..context.frames.len())
                .find(|at| may_fit(&context.frames[*at].rule.conclusion.args[0]))
        };
        let is_hole = split.next.is_none()
            && context.sort == context.hole
            && split.plug.is_none_or(|(_, args, _)| args.last().is_some_and(may_fit));
        let own = frame_from(split.next.unwrap_or(0));
        if let next @ Some(_) = if is_hole { own } else { own.and_then(|at| frame_from(at + 1)) } {
            self.branches.push(Branch::Way(
                way.then(Task::Split(Box::new(Split { next, ..split.clone() }))),
            ));
        }
        if is_hole {
            return self.fill(search, way, split);
        }
        if let Some(frame) = own.map(|at| &context.frames[at]) {
            let source = Task::Match(&frame.rule.conclusion.args[0], split.term.clone(), 0);
            let start = Way::new(
                Values::new(Bindings::new(spec, &frame.rule)),
                vec![Task::Test, Task::Settle, source],
            );
            // As the checker will, a frame's premises do without the assumptions around.
            let solver = Solver::starting(start, Setting { opened, ..Setting::default() });
            self.branches.push(Branch::Frame(
                way.clone(),
                Box::new(split),
                frame,
                Box::new(solver),
            ));
        }
        Ok(false)
    }

    /// Takes the term that the split has come to for what is in the hole.
    fn fill(
        &mut self,
        search: &mut Search,
        way: &mut Way,
        Split { plug, frames, term, .. }: Split,
    ) -> Built<bool> {
        let Some((meta, [args @ .., inside], depth)) = plug else {
            return Ok(term.index() == Some(frames.crossed));
        };
        if (0..frames.crossed.min(term.loose())).any(|index| term.mentions(index)) {
            return Ok(false);
        }
        let term = match frames.crossed {
            0 => term,
            crossed => term.rename(|index| index.checked_sub(crossed)).expect("it mentions none"),
        };
        way.todo.push(Task::Match(inside, term, depth));
        way.values.finish(|other| other == meta, &mut search.budget)?;
        let known = way.values.bindings.get(meta).cloned();
        if known.is_none() && are_whole_scope(args, depth) {
            way.values.contexts.push((meta, frames));
            return Ok(true);
        }
        let Some(found) = Bindings::solution(args, &frames.term(&mut search.budget)?, depth, 1)
        else {
            return Ok(false);
        };
        way.values.bindings.set(meta, found.clone());
        Ok(known
            .is_none_or(|known| self.agrees(search, way, &known, &found, args.len() as u32 + 1)))
    }
}
