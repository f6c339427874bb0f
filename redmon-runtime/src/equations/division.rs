//! Dividing the operands of a chain among the leaves of a pattern.
//!
//! Matches are ordered by what the first leaf takes, then the second, and so on. Without
//! commutativity, leaves go from left to right. With it, rigid ones go first and known ones next.
//! Invariant: a way is only passed over if counting shows that the other leaves cannot complete it.

use super::matcher::{Problem, Progress, State, Ways};
use super::selections::Selections;
use super::{Algebra, Equations, Extent, Laws, Part};
use crate::base::{Budget, LimitError};
use crate::terms::spec::{Pat, are_whole_scope};
use crate::terms::{Bindings, Node};
use smallvec::SmallVec;
use std::ops::{Range, RangeInclusive};

/// `None` takes what the others leave over.
type Leaf = Option<&'static Pat>;
pub(super) type Leaves = SmallVec<[Leaf; 4]>;

/// The leaves of a chain in a pattern, against operands of a chain in a term.
#[derive(Clone)]
pub(super) struct Operands {
    pub leaves: Leaves,
    pub part: Part,
    pub depth: u32,
}

/// The ways that are left for one leaf to take its operands.
pub(super) struct Division {
    leaf: Leaf,
    /// The other leaves, and all the operands.
    others: Operands,
    choice: Choice,
}

enum Choice {
    /// One operand of a multiset, at this place or a later one.
    One(usize),
    /// Some of each run of equal operands, for a leaf that occurs so many times.
    Some(Selections, Vec<Range<usize>>, usize),
    /// The first so many operands of a word, and last of all none if that may be.
    Prefix(RangeInclusive<usize>, bool),
}

/// What one occurrence of a leaf can take of a multiset.
struct Room {
    times: usize,
    extent: Extent,
    /// By run of equal operands.
    most: Vec<usize>,
}

impl Operands {
    pub fn new(algebra: &'static Algebra, pat: &'static Pat, node: &Node, depth: u32) -> Operands {
        let leaves = algebra.leaves(pat).into_iter().map(Some).collect();
        Operands { leaves, part: Part::whole(algebra, node), depth }
    }

    fn extent(&self, leaf: Leaf, state: &State, laws: &Laws) -> Extent {
        leaf.map_or(Extent::ANY, |pat| laws.extent(self.part.algebra, pat, state.demands))
    }

    /// Whether a leaf may take some operands and not others.
    fn is_choosy(&self, leaf: Leaf, state: &State) -> bool {
        leaf.is_some_and(|pat| match pat {
            Pat::Meta(meta, args) => {
                !are_whole_scope(args, self.depth)
                    || state.demands.iter().any(|it| it.meta == *meta)
            }
            _ => true,
        })
    }

    fn admits(&self, leaf: Leaf, operand: &Node, state: &State, laws: &Laws) -> bool {
        leaf.is_none_or(|pat| match pat {
            _ if laws.is_rigid(pat) => state.may_fit(laws, pat, operand),
            _ if !laws.admits(self.part.algebra, pat, state.demands, operand) => false,
            Pat::Meta(_, args) if pat.as_meta().is_some() && !state.knows(pat) => {
                Bindings::solution(args, operand, self.depth, 0).is_some()
            }
            _ => true,
        })
    }

    /// Lets one leaf take its operands.
    pub fn divide(
        mut self,
        state: &mut State,
        equations: &mut Equations,
        budget: &mut Budget,
    ) -> Result<Progress, LimitError> {
        let (laws, count) = (equations.laws, self.part.count());
        let commutes = self.part.algebra.commutative;
        let all = Extent::total(self.leaves.iter().map(|leaf| self.extent(*leaf, state, laws)));
        if !all.holds(count) || self.leaves.is_empty() {
            return Ok(Progress::only_if(all.holds(count)));
        }
        let first = |test: &dyn Fn(&Pat) -> bool| {
            self.leaves.iter().position(|leaf| commutes && leaf.is_some_and(test))
        };
        let next = first(&|pat| laws.is_rigid(pat)).or_else(|| first(&|pat| state.knows(pat)));
        let leaf = self.leaves.remove(next.unwrap_or(0));
        let choice = match leaf {
            _ if self.leaves.is_empty() => {
                let is_choosy = self.is_choosy(leaf, state);
                budget.spend(if is_choosy { count as u64 / 8 } else { 0 })?;
                let fits = !is_choosy
                    || self.part.operands().all(|operand| self.admits(leaf, operand, state, laws));
                return Ok(Progress::only_if(fits && state.give(leaf, self.part, self.depth)));
            }
            Some(pat) if laws.is_rigid(pat) && commutes => {
                budget.spend(count as u64 / 8)?;
                Some(Choice::One(0))
            }
            Some(pat) if !laws.is_rigid(pat) && state.knows(pat) => {
                let value = equations.canonical(&state.bindings.build(pat, self.depth), budget)?;
                budget.spend(count as u64 / 8)?;
                return Ok(Progress::only_if(self.remove(pat, &value, state).is_some()));
            }
            _ if commutes => self.selections(leaf, state, equations, budget)?,
            _ => Some(self.prefixes(leaf, state, laws, budget)?),
        };
        let division = |choice| Box::new(Division { leaf, others: self, choice });
        Ok(choice.map_or(Progress::Failed, |it| Progress::Branches(Ways::Division(division(it)))))
    }

    /// Lets a leaf take the operands of its value, if they are there.
    fn remove(&self, pat: &'static Pat, value: &Node, state: &mut State) -> Option<()> {
        let (part, mut taken) = (&self.part, Vec::new());
        let mut places = part.places();
        for operand in part.algebra.operands(value) {
            let is_it = |place: &usize| part.all()[*place] == *operand;
            taken.push(match part.algebra.commutative {
                true => places.find(is_it)?,
                false => places.next().filter(is_it)?,
            });
        }
        let left = part.places().filter(|place| taken.binary_search(place).is_err());
        let [left, taken] = [&left.collect(), &taken]
            .map(|places: &Vec<usize>| part.at(places.iter().map(|place| *place..place + 1)));
        self.go_on(left, state);
        // An operation still has to take the names of its binders.
        (!matches!(pat, Pat::Op(..)) || state.give(Some(pat), taken, self.depth)).then_some(())
    }

    fn go_on(&self, part: Part, state: &mut State) {
        let (leaves, depth) = (self.leaves.clone(), self.depth);
        state.todo.push(Problem::Operands(Operands { leaves, part, depth }));
    }

    fn prefixes(
        &self,
        leaf: Leaf,
        state: &State,
        laws: &Laws,
        budget: &mut Budget,
    ) -> Result<Choice, LimitError> {
        let count = self.part.count();
        let others = Extent::total(self.leaves.iter().map(|it| self.extent(*it, state, laws)));
        let left = Extent { least: count.saturating_sub(others.most), most: count - others.least };
        let Extent { least, mut most } = self.extent(leaf, state, laws).meet(left);
        if self.is_choosy(leaf, state) {
            let operands = self.part.operands().take(most);
            most = operands.take_while(|operand| self.admits(leaf, operand, state, laws)).count();
            budget.spend(most as u64 / 8)?;
        }
        let ends_empty = least == 0 && leaf.is_some();
        Ok(Choice::Prefix(least.max(ends_empty.into())..=most, ends_empty))
    }

    /// Whether the next leaf of a word may go on, once `leaf` has taken so many operands.
    fn may_follow(&self, leaf: Leaf, count: usize, state: &State, laws: &Laws) -> bool {
        let (taken, left) = self.part.all()[self.part.range()].split_at(count);
        match self.leaves[0] {
            next if is_repeated(leaf, next) => left.starts_with(taken),
            Some(next) if laws.is_rigid(next) => state.may_fit(laws, next, &left[0]),
            _ => true,
        }
    }

    /// Takes a leaf's other occurrences out of the leaves, and says what each has room for.
    fn room(
        &mut self,
        leaf: Leaf,
        runs: &[Range<usize>],
        state: &State,
        equations: &mut Equations,
        budget: &mut Budget,
    ) -> Result<Room, LimitError> {
        let (laws, before) = (equations.laws, self.leaves.len());
        self.leaves.retain(|other| !is_repeated(leaf, *other));
        let (times, mut extent) = (1 + before - self.leaves.len(), self.extent(leaf, state, laws));
        let operand = |run: &Range<usize>| &self.part.all()[run.start];
        let most = |run: &Range<usize>| match self.admits(leaf, operand(run), state, laws) {
            true => extent.most.min(run.len() / times),
            false => 0,
        };
        let mut most: Vec<_> = runs.iter().map(most).collect();
        budget.spend(self.part.count() as u64 / 8)?;
        if let Some(pat) = leaf.filter(|pat| pat.as_meta().is_some()) {
            for (node, is_all) in self.later_uses(pat, state, equations, budget)? {
                let theirs = Part::whole(self.part.algebra, &node);
                budget.spend((runs.len() + theirs.count()) as u64)?;
                let below = |it: &Node, bound| {
                    theirs.all().partition_point(|other| other.order(it) as i8 <= bound)
                };
                for (most, run) in most.iter_mut().zip(runs) {
                    *most = (below(operand(run), 0) - below(operand(run), -1)).min(*most);
                }
                extent.least = extent.least.max(if is_all { theirs.count() } else { 0 });
            }
        }
        extent.most = extent.most.min(most.iter().sum());
        Ok(Room { times, extent, most })
    }

    /// The terms of later problems of which a metavariable has to be a part, or all.
    fn later_uses(
        &self,
        leaf: &Pat,
        state: &State,
        equations: &mut Equations,
        budget: &mut Budget,
    ) -> Result<Vec<(Node, bool)>, LimitError> {
        let (laws, algebra) = (equations.laws, self.part.algebra);
        let (mut todo, mut uses) = (Vec::new(), Vec::new());
        for problem in &state.todo {
            if let Problem::Class(pat, node, depth) | Problem::Canonical(pat, node, depth) = problem
                && *depth == self.depth
                && leaf.as_meta().is_some_and(|meta| pat.mentions(meta) > 0)
            {
                todo.push((*pat, equations.canonical(node, budget)?));
            }
        }
        while let Some((pat, node)) = todo.pop() {
            if algebra.leaves(pat).contains(&leaf) {
                uses.push((node, pat == leaf));
            } else if pat.head().is_some_and(|op| !laws.has_law(op) && node.is_op(op)) {
                let pairs = pat.children().iter().zip(node.children());
                todo.extend(pairs.filter(|(_, it)| it.1 == 0).map(|(pat, it)| (pat, it.0.clone())));
            }
        }
        Ok(uses)
    }

    /// The selections that leave of each operand only as many as the other leaves can take.
    fn selections(
        &mut self,
        leaf: Leaf,
        state: &State,
        equations: &mut Equations,
        budget: &mut Budget,
    ) -> Result<Option<Choice>, LimitError> {
        let (runs, count) = (self.part.runs(), self.part.count());
        let own = self.room(leaf, &runs, state, equations, budget)?;
        let (mut left, mut others) = (self.clone(), Vec::new());
        while let Some(other) = left.leaves.pop() {
            others.push(left.room(other, &runs, state, equations, budget)?);
        }
        let sum = |of: &dyn Fn(&Room) -> usize| others.iter().map(|it| of(it) * it.times).sum();
        if others.iter().any(|room| room.extent.least > room.extent.most) {
            return Ok(None);
        }
        // The others take a multiple of this of each operand.
        let multiple = others.iter().fold(0, |all, room| gcd(all, room.times)).max(1);
        let stride = multiple / gcd(multiple, own.times);
        let fewest = |count: usize, theirs| count.saturating_sub(theirs).div_ceil(own.times);
        let (mut least, mut room) = (Vec::new(), Vec::new());
        for (at, run) in runs.iter().enumerate() {
            let mut counts = fewest(run.len(), sum(&|room| room.most[at]))..=own.most[at];
            let Some(first) = counts.find(|it| (run.len() - it * own.times) % multiple == 0) else {
                return Ok(None);
            };
            least.push(first);
            room.push((own.most[at] - first) / stride);
        }
        let Some(spare) = count.checked_sub(sum(&|room| room.extent.least)) else {
            return Ok(None);
        };
        let left =
            Extent { least: fewest(count, sum(&|it| it.extent.most)), most: spare / own.times };
        let sizes = own.extent.meet(left);
        let selections = Selections::new(least, room, stride, sizes.least..=sizes.most);
        Ok(selections.map(|selections| Choice::Some(selections, runs, own.times)))
    }
}

impl Division {
    /// The state after the next way.
    pub fn next(
        &mut self,
        state: &State,
        laws: &Laws,
        budget: &mut Budget,
    ) -> Result<Option<State>, LimitError> {
        let Division { leaf, others, choice } = self;
        let (part, all) = (&others.part, others.part.all());
        loop {
            let (taken, left) = match choice {
                Choice::One(from) => {
                    let pat = leaf.expect("it is rigid");
                    let fits = |place: &usize| {
                        *place >= *from
                            && state.may_fit(laws, pat, &all[*place])
                            && (*from == 0 || all[*place] != all[*from - 1])
                    };
                    let Some(place) = part.places().find(fits) else { return Ok(None) };
                    *from = place + 1;
                    let mut state = state.clone();
                    others.go_on(part.without(place), &mut state);
                    state.todo.push(Problem::Canonical(pat, all[place].clone(), others.depth));
                    return Ok(Some(state));
                }
                Choice::Some(selections, runs, times) => {
                    let Some(counts) = selections.next() else { return Ok(None) };
                    budget.spend(runs.len() as u64 / 8)?;
                    let pairs = runs.iter().zip(counts);
                    let taken = pairs.clone().map(|(run, count)| run.start..run.start + count);
                    let left = pairs.map(|(run, count)| run.start + count * *times..run.end);
                    (part.at(taken), part.at(left))
                }
                Choice::Prefix(counts, ends_empty) => {
                    let before = *counts.start();
                    let found = counts.find(|count| others.may_follow(*leaf, *count, state, laws));
                    budget.spend((*counts.start() - before) as u64 / 8)?;
                    let Some(count) = found.or_else(|| std::mem::take(ends_empty).then_some(0))
                    else {
                        return Ok(None);
                    };
                    let Range { start, end } = part.range();
                    (part.at(Some(start..start + count)), part.at(Some(start + count..end)))
                }
            };
            let mut state = state.clone();
            others.go_on(left, &mut state);
            if state.give(*leaf, taken, others.depth) {
                return Ok(Some(state));
            }
        }
    }
}

impl State {
    /// Has a leaf match operands that it admits. Fails if they are none and there is no unit.
    fn give(&mut self, leaf: Leaf, part: Part, depth: u32) -> bool {
        let is_only_use = |meta| self.bindings.get(meta).is_none() && !self.awaits(meta);
        match leaf {
            None => self.leftovers.push(part),
            Some(pat) if part.count() > 1 && pat.as_meta().is_some_and(is_only_use) => {
                self.rests.0.push((pat, part, depth));
            }
            Some(pat) => match part.chain() {
                Some(node) if part.count() > 1 => self.todo.push(Problem::Class(pat, node, depth)),
                Some(node) => self.todo.push(Problem::Canonical(pat, node, depth)),
                None => return false,
            },
        }
        true
    }
}

/// Whether two leaves are one metavariable, and so take the same operands.
fn is_repeated(leaf: Leaf, other: Leaf) -> bool {
    leaf.is_some_and(|pat| pat.as_meta().is_some()) && leaf == other
}

fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}
