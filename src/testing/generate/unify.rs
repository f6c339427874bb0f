//! Filling holes so that two drafts become the same.
//!
//! A hole applied to distinct variables has one most general solution. Under a substitution, as in
//! `B{a := A}`, it has several, and one is drawn at random. Two such holes wait until one is filled.

use super::draft::Draft;
use super::{Random, Syntax};
use redmon_runtime::untyped::spec::{Kind, SortId};
use redmon_runtime::untyped::{Node, deep};
use std::rc::Rc;

struct Hole {
    kind: Kind,
    /// The binders that its value may mention.
    scope: Rc<[SortId]>,
    value: Option<Draft>,
}

pub(super) struct Unifier<'a> {
    pub syntax: &'a Syntax,
    pub random: &'a mut Random,
    holes: Vec<Hole>,
    filled: Vec<usize>,
    waiting: Vec<(Draft, Draft)>,
    /// Everything fails once this is used up.
    fuel: u64,
}

/// A state to come back to.
pub(super) struct Mark {
    holes: usize,
    filled: usize,
    waiting: Vec<(Draft, Draft)>,
}

impl<'a> Unifier<'a> {
    pub fn new(syntax: &'a Syntax, random: &'a mut Random, fuel: u64) -> Self {
        Unifier { syntax, random, holes: Vec::new(), filled: Vec::new(), waiting: Vec::new(), fuel }
    }

    pub fn spend(&mut self) -> Option<()> {
        self.fuel = self.fuel.checked_sub(1)?;
        Some(())
    }

    pub fn mark(&self) -> Mark {
        Mark { holes: self.holes.len(), filled: self.filled.len(), waiting: self.waiting.clone() }
    }

    pub fn undo(&mut self, mark: Mark) {
        self.filled.drain(mark.filled..).for_each(|hole| self.holes[hole].value = None);
        self.holes.truncate(mark.holes);
        self.waiting = mark.waiting;
    }

    /// A new hole that may mention any binder of the scope.
    pub fn hole(&mut self, kind: Kind, scope: &[SortId]) -> Draft {
        self.hole_over(kind, scope, |_| true)
    }

    fn hole_over(&mut self, kind: Kind, scope: &[SortId], keep: impl Fn(usize) -> bool) -> Draft {
        let kept =
            (0..scope.len()).filter(|at| keep(*at) && self.syntax.can_hold(kind, scope[*at]));
        let args = kept.clone().map(|at| variable(scope, at)).collect();
        self.holes.push(Hole { kind, scope: kept.map(|at| scope[at]).collect(), value: None });
        Draft::Hole(self.holes.len() - 1, args)
    }

    fn fill(&mut self, hole: usize, value: Draft) {
        self.holes[hole].value = Some(value);
        self.filled.push(hole);
    }

    /// The draft with no filled hole at its root.
    pub fn head(&self, draft: &Draft) -> Draft {
        let mut draft = draft.clone();
        while let Draft::Hole(hole, args) = &draft
            && let Some(value) = &self.holes[*hole].value
        {
            draft = value.instantiate(args);
        }
        draft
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
        Some(())
    }

    fn unify(&mut self, left: &Draft, right: &Draft) -> Option<()> {
        self.spend()?;
        match (self.head(left), self.head(right)) {
            (Draft::Hole(f, xs), Draft::Hole(g, ys)) => self.unify_holes((f, &xs), (g, &ys)),
            (Draft::Hole(hole, args), rigid) | (rigid, Draft::Hole(hole, args)) => {
                deep(|| self.unify_hole(hole, &args, &rigid))
            }
            (Draft::Op(f, _, xs), Draft::Op(g, _, ys)) if f.id == g.id => {
                deep(|| xs.iter().zip(&*ys).try_for_each(|(x, y)| self.unify(x, y)))
            }
            (Draft::Var(i, _), Draft::Var(j, _)) => (i == j).then_some(()),
            (Draft::Leaf(a), Draft::Leaf(b)) => (a == b).then_some(()),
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
        match self.head(draft) {
            Draft::Hole(other, _) if other == hole => None,
            Draft::Hole(_, args) | Draft::Op(_, _, args) => deep(|| {
                let mut parts = args.iter().filter(|arg| arg.index().is_none());
                parts.try_for_each(|arg| self.check_absent(hole, arg))
            }),
            Draft::Var(..) | Draft::Leaf(_) => Some(()),
        }
    }

    fn unify_hole(&mut self, hole: usize, args: &Rc<[Draft]>, rigid: &Draft) -> Option<()> {
        if self.copy(hole, args, rigid).is_some() {
            return Some(());
        }
        self.check_absent(hole, rigid)?;
        // The hole is one of its own variables, or else starts as the other side does.
        let (sort, scope) = (self.holes[hole].kind.sort(), self.holes[hole].scope.clone());
        let mut places: Vec<_> = (0..scope.len()).filter(|at| Some(scope[*at]) == sort).collect();
        self.random.shuffle(&mut places);
        for at in places {
            if rigid.index().is_some() || self.random.one_in(2) {
                let mark = self.mark();
                self.fill(hole, variable(&scope, at));
                match self.unify(&args[at], rigid) {
                    Some(()) => return Some(()),
                    None => self.undo(mark),
                }
            }
        }
        let start = match rigid {
            Draft::Op(op, hints, _) => {
                let inner =
                    op.args.iter().map(|a| self.hole(a.kind, &[&scope, a.binders].concat()));
                Draft::Op(op, hints.clone(), inner.collect())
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
        let Hole { kind, scope, .. } = &self.holes[hole];
        let term = self.syntax.random(self.random, *kind, &mut scope.to_vec(), size)?;
        self.fill(hole, Draft::of(&term));
        self.unify_all(&[], &[])
    }

    /// Fills all empty holes, with about `spare` nodes between them.
    pub fn guess_all(&mut self, spare: u64) -> Option<()> {
        let empty = self.holes.iter().filter(|hole| hole.value.is_none()).count() as u64;
        let most = spare.div_ceil(empty.max(1)).max(spare.min(3));
        let mut hole = 0;
        while hole < self.holes.len() {
            if self.holes[hole].value.is_none() {
                let size = 1 + self.random.below(most);
                self.guess(hole, size)?;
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
            Draft::Leaf(node) => Some(node),
            Draft::Op(op, hints, args) => {
                let args = deep(|| args.iter().map(|arg| self.finish(arg)).collect::<Option<_>>());
                Some(Node::op(op, args?, hints))
            }
            Draft::Hole(..) => None,
        }
    }
}

/// The variable of a scope's binder, counted from the outermost.
fn variable(scope: &[SortId], at: usize) -> Draft {
    Draft::Var((scope.len() - 1 - at) as u32, scope[at])
}
