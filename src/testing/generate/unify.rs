//! Filling holes so that two drafts become the same.
//!
//! A hole applied to distinct variables has one most general solution. Under a substitution, as in
//! `B{a := A}`, it has several, and one is drawn at random. Two such holes wait until one is filled.

use super::draft::Draft;
use super::{Random, Syntax};
use crate::testing::shape::{self, kind_at, slots};
use redmon_runtime::untyped::spec::Kind;
use redmon_runtime::untyped::structure::CELL;
use redmon_runtime::untyped::{Node, deep};
use std::rc::Rc;

/// A binder in scope. A group has the draft of its names.
pub(super) type Slot = shape::Slot<Draft>;

struct Hole {
    kind: Kind,
    /// The binders that its value may mention.
    scope: Rc<[Slot]>,
    value: Option<Draft>,
    /// Whether the value of some hole may mention it.
    is_mentioned: bool,
}

pub(super) struct Unifier<'a> {
    pub syntax: &'a Syntax,
    pub random: &'a mut Random,
    holes: Vec<Hole>,
    filled: Vec<usize>,
    waiting: Vec<(Draft, Draft)>,
    /// Pairs that must not become the same.
    apart: Vec<(Draft, Draft)>,
    /// Everything fails once this is used up.
    fuel: u64,
}

/// A state to come back to.
pub(super) struct Mark {
    holes: usize,
    filled: usize,
    apart: usize,
    waiting: Vec<(Draft, Draft)>,
}

impl<'a> Unifier<'a> {
    pub fn new(syntax: &'a Syntax, random: &'a mut Random, fuel: u64) -> Self {
        let (holes, filled, waiting, apart) = Default::default();
        Unifier { syntax, random, holes, filled, waiting, apart, fuel }
    }

    pub fn spend(&mut self) -> Option<()> {
        self.fuel = self.fuel.checked_sub(1)?;
        Some(())
    }

    pub fn mark(&self) -> Mark {
        let (holes, filled, apart) = (self.holes.len(), self.filled.len(), self.apart.len());
        Mark { holes, filled, apart, waiting: self.waiting.clone() }
    }

    pub fn undo(&mut self, mark: Mark) {
        self.filled.drain(mark.filled..).for_each(|hole| self.holes[hole].value = None);
        self.holes.truncate(mark.holes);
        self.apart.truncate(mark.apart);
        self.waiting = mark.waiting;
    }

    fn tentatively(&mut self, attempt: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        let mark = self.mark();
        attempt(self).or_else(|| {
            self.undo(mark);
            None
        })
    }

    /// A new hole that may mention any binder of the scope.
    pub fn hole(&mut self, kind: Kind, scope: &[Slot]) -> Draft {
        self.hole_over(kind, scope, |_| true)
    }

    fn hole_over(&mut self, kind: Kind, scope: &[Slot], keep: impl Fn(usize) -> bool) -> Draft {
        let kept =
            (0..scope.len()).filter(|at| keep(*at) && self.syntax.can_hold(kind, scope[*at].sort));
        let args = kept.clone().map(|at| variable(scope, at)).collect();
        let scope = kept.map(|at| scope[at].clone()).collect();
        self.holes.push(Hole { kind, scope, value: None, is_mentioned: false });
        Draft::Hole(self.holes.len() - 1, args)
    }

    fn fill(&mut self, hole: usize, value: Draft) {
        self.mention(&value);
        self.holes[hole].value = Some(value);
        self.filled.push(hole);
    }

    fn mention(&mut self, draft: &Draft) {
        if let Draft::Hole(hole, _) = draft {
            self.holes[*hole].is_mentioned = true;
        }
        draft.parts().iter().for_each(|part| deep(|| self.mention(part)));
    }

    /// The draft with no filled hole at its root, and no member of a sequence that is known.
    pub fn head(&self, draft: &Draft) -> Draft {
        let mut draft = draft.clone();
        loop {
            draft = match &draft {
                Draft::Hole(hole, args) if let Some(value) = &self.holes[*hole].value => {
                    value.instantiate(args)
                }
                Draft::Member(list, number)
                    if let Some(item) = self.items(list).0.into_iter().nth(*number) =>
                {
                    item
                }
                _ => return draft,
            };
        }
    }

    /// The first elements of a sequence, and whether it is known to have no more.
    pub fn items(&self, list: &Draft) -> (Vec<Draft>, bool) {
        let (mut items, mut rest) = (Vec::new(), self.head(list));
        while let Draft::Op(op, _, args) = &rest
            && op.id == CELL
        {
            items.push(args[0].clone());
            rest = self.head(&args[1]);
        }
        (items, matches!(rest, Draft::Op(..)))
    }

    /// The length of a sequence or the width of a group, if that is known.
    pub fn length(&self, draft: &Draft) -> Option<usize> {
        match (self.head(draft), self.items(draft)) {
            (Draft::Leaf(names), _) => Some(names.names()?.len()),
            (_, (items, is_whole)) => is_whole.then_some(items.len()),
        }
    }

    /// The width of a group, if that is known. A sequence of groups has none.
    fn width(&self, names: &Draft) -> Option<usize> {
        matches!(self.head(names), Draft::Leaf(_)).then(|| self.length(names))?
    }

    /// Makes each pair the same. After a failure, the caller must [`Unifier::undo`].
    pub fn unify_all(&mut self, left: &[Draft], right: &[Draft]) -> Option<()> {
        left.iter().zip(right).try_for_each(|(left, right)| self.unify(left, right))?;
        let is_filled = |holes: &[Hole], draft: &Draft| match draft {
            Draft::Hole(hole, _) => holes[*hole].value.is_some(),
            _ => true,
        };
        while let Some(ready) = (self.waiting.iter())
            .position(|(left, right)| is_filled(&self.holes, left) || is_filled(&self.holes, right))
        {
            let (left, right) = self.waiting.swap_remove(ready);
            self.unify(&left, &right)?;
        }
        self.apart.iter().all(|(left, right)| !self.are_same(left, right)).then_some(())
    }

    /// From now on, whatever makes these the same fails.
    pub fn keep_apart(&mut self, left: Draft, right: Draft) -> Option<()> {
        (!self.are_same(&left, &right)).then(|| self.apart.push((left, right)))
    }

    /// Whether they are the same already.
    pub fn are_same(&self, left: &Draft, right: &Draft) -> bool {
        let (left, right) = (self.head(left), self.head(right));
        let mut parts = left.parts().iter().zip(right.parts());
        have_one_root(&left, &right) && deep(|| parts.all(|(x, y)| self.are_same(x, y)))
    }

    fn unify(&mut self, left: &Draft, right: &Draft) -> Option<()> {
        self.spend()?;
        if let (Draft::Hole(f, xs), Draft::Hole(g, ys)) = (left, right)
            && f == g
            && xs.iter().zip(&**ys).all(|(x, y)| x.index().is_some() && x.index() == y.index())
        {
            return Some(());
        }
        match (self.head(left), self.head(right)) {
            (Draft::Hole(f, xs), Draft::Hole(g, ys)) => self.unify_holes((f, &xs), (g, &ys)),
            (Draft::Hole(hole, args), rigid) | (rigid, Draft::Hole(hole, args)) => {
                deep(|| self.unify_hole(hole, &args, &rigid))
            }
            (left, right) if have_one_root(&left, &right) => deep(|| {
                left.parts().iter().zip(right.parts()).try_for_each(|(x, y)| self.unify(x, y))
            }),
            _ => None,
        }
    }

    /// The arguments of a hole, if they are distinct variables.
    fn as_variables(&self, args: &[Draft]) -> Option<Vec<Draft>> {
        let heads: Vec<_> = args.iter().map(|arg| self.head(arg)).collect();
        let mut indices = heads.iter().map(Draft::index).collect::<Option<Vec<_>>>()?;
        indices.sort_unstable();
        indices.windows(2).all(|pair| pair[0] != pair[1]).then_some(heads)
    }

    /// Fills the hole with the other side itself, where that is the one solution.
    fn copy(&mut self, hole: usize, args: &[Draft], other: &Draft) -> Option<()> {
        let value = other.abstract_over(&self.as_variables(args)?)?;
        self.check_absent(hole, other)?;
        self.fill(hole, value);
        Some(())
    }

    fn check_absent(&mut self, hole: usize, draft: &Draft) -> Option<()> {
        self.spend()?;
        // What no value mentions is not behind a filled hole, so a large table costs nothing here.
        match if self.holes[hole].is_mentioned { self.head(draft) } else { draft.clone() } {
            Draft::Hole(other, _) if other == hole => None,
            draft => deep(|| {
                let mut parts = draft.parts().iter().filter(|arg| arg.index().is_none());
                parts.try_for_each(|arg| self.check_absent(hole, arg))
            }),
        }
    }

    /// The variables of a hole that could be its value, where that has to become `rigid`.
    fn projections(&self, hole: usize, args: &[Draft], rigid: &Draft) -> Vec<Draft> {
        let Hole { kind, scope, .. } = &self.holes[hole];
        let mut found = Vec::new();
        for (at, slot) in scope.iter().enumerate().filter(|it| Some(it.1.sort) == kind.sort()) {
            let own = variable(scope, at);
            match (&slot.group, rigid) {
                (None, _) => found.push(own),
                (Some(_), Draft::Member(_, number)) if args[at].index().is_some() => {
                    found.push(own.member(*number))
                }
                (Some(names), _) => found
                    .extend((0..self.width(names).unwrap_or(0)).map(|it| own.clone().member(it))),
            }
        }
        found
    }

    fn unify_hole(&mut self, hole: usize, args: &Rc<[Draft]>, rigid: &Draft) -> Option<()> {
        if self.copy(hole, args, rigid).is_some() {
            return Some(());
        }
        self.check_absent(hole, rigid)?;
        // The hole is one of its own variables, or else starts as the other side does.
        let mut variables = self.projections(hole, args, rigid);
        self.random.shuffle(&mut variables);
        for variable in variables {
            let project = |this: &mut Self| {
                this.fill(hole, variable.clone());
                this.unify(&variable.instantiate(args), rigid)
            };
            if (matches!(rigid, Draft::Var(..) | Draft::Member(..)) || self.random.one_in(2))
                && self.tentatively(project).is_some()
            {
                return Some(());
            }
        }
        let (kind, scope) = (self.holes[hole].kind, self.holes[hole].scope.clone());
        let start = match rigid {
            Draft::Op(op, hints, _) => {
                let mut inner: Vec<Draft> = Vec::new();
                for at in 0..op.args.len() {
                    let binders = slots(op, at, |names| inner[names].clone());
                    let scope: Vec<_> = scope.iter().cloned().chain(binders).collect();
                    inner.push(self.hole(kind_at(op, at, kind), &scope));
                }
                Draft::Op(op, hints.clone(), inner.into())
            }
            Draft::Leaf(_) => rigid.clone(),
            _ => return None,
        };
        self.fill(hole, start);
        self.unify(&Draft::Hole(hole, args.clone()), rigid)
    }

    fn unify_holes(
        &mut self,
        (f, xs): (usize, &[Draft]),
        (g, ys): (usize, &[Draft]),
    ) -> Option<()> {
        // An argument may be a filled hole that mentions more variables than its value does.
        let plain =
            |hole, args: &[Draft]| Draft::Hole(hole, args.iter().map(|a| self.head(a)).collect());
        let (left, right) = (plain(f, xs), plain(g, ys));
        if self.copy(f, xs, &right).or_else(|| self.copy(g, ys, &left)).is_some() {
            return Some(());
        }
        let (Some(xs), Some(ys)) = (self.as_variables(xs), self.as_variables(ys)) else {
            self.waiting.push((left, right));
            return Some(());
        };
        // Only the variables that both sides can mention are kept.
        let shared = |at: usize| match f == g {
            true => xs[at].index() == ys[at].index(),
            false => ys.iter().any(|y| y.index() == xs[at].index()),
        };
        let (kind, scope) = (self.holes[f].kind, self.holes[f].scope.clone());
        let narrower = self.hole_over(kind, &scope, shared);
        self.fill(f, narrower);
        if f == g { Some(()) } else { deep(|| self.unify(&left, &right)) }
    }

    /// Fills an empty hole with a random term of at most `size` nodes.
    pub fn guess(&mut self, hole: usize, size: u64) -> Option<()> {
        let (kind, mut scope) = (self.holes[hole].kind, Vec::new());
        for Slot { sort, group } in &*self.holes[hole].scope.clone() {
            if let Some(Draft::Hole(names, _)) = group.as_ref().map(|names| self.head(names)) {
                self.guess(names, 0)?;
            }
            let group = group.as_ref().map(|names| self.width(names).unwrap_or(0));
            scope.push(shape::Slot { sort: *sort, group });
        }
        let term = self.syntax.random(self.random, kind, &scope, size)?;
        self.fill(hole, Draft::of(&term));
        self.unify_all(&[], &[])
    }

    /// Fills the empty holes of a draft with the least that they can hold.
    pub fn guess_within(&mut self, draft: &Draft) -> Option<()> {
        match self.head(draft) {
            Draft::Hole(hole, _) => self.guess(hole, 0),
            draft => deep(|| draft.parts().iter().try_for_each(|part| self.guess_within(part))),
        }
    }

    /// Fills all empty holes, with about `spare` nodes between them.
    pub fn guess_all(&mut self, spare: u64) -> Option<()> {
        let empty = self.holes.iter().filter(|hole| hole.value.is_none()).count() as u64;
        let most = spare.div_ceil(empty.max(1)).max(spare.min(3));
        let mut hole = 0;
        while hole < self.holes.len() {
            if self.holes[hole].value.is_none() {
                let size = 1 + self.random.below(most);
                // Data that has to differ from other data gets more chances.
                let tries = if self.apart.is_empty() { 1 } else { 6 };
                (0..tries).find_map(|_| self.tentatively(|this| this.guess(hole, size)))?;
            }
            hole += 1;
        }
        Some(())
    }

    /// The term, once the draft has no empty hole.
    pub fn finish(&mut self, draft: &Draft) -> Option<Node> {
        self.spend()?;
        match self.head(draft) {
            Draft::Var(index, sort) => Some(Node::bound(index, sort)),
            Draft::Member(group, number) => match self.head(&group) {
                Draft::Var(index, sort) => Some(Node::variable(index, sort, Some(number as u32))),
                _ => None,
            },
            Draft::Leaf(node) => Some(node),
            Draft::Op(op, hints, args) => {
                let args = deep(|| args.iter().map(|arg| self.finish(arg)).collect::<Option<_>>());
                Some(Node::op(op, args?, hints)).filter(Node::has_its_members)
            }
            Draft::Hole(..) => None,
        }
    }
}

/// The variable of a scope's binder, counted from the outermost.
fn variable(scope: &[Slot], at: usize) -> Draft {
    Draft::Var((scope.len() - 1 - at) as u32, scope[at].sort)
}

fn have_one_root(left: &Draft, right: &Draft) -> bool {
    match (left, right) {
        (Draft::Op(f, ..), Draft::Op(g, ..)) => f.id == g.id,
        (Draft::Hole(f, _), Draft::Hole(g, _)) | (Draft::Member(_, f), Draft::Member(_, g)) => {
            f == g
        }
        (Draft::Var(i, _), Draft::Var(j, _)) => i == j,
        (Draft::Leaf(a), Draft::Leaf(b)) => a == b,
        _ => false,
    }
}
