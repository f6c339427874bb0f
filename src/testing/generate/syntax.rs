//! Well-scoped terms from the operations alone: random ones, and the smallest ones.

use super::Random;
use redmon_runtime::untyped::spec::{Arg, Kind, Op, SortId, Spec};
use redmon_runtime::untyped::{Args, Hints, Node, deep};
use std::{cell::RefCell, collections::HashMap, rc::Rc};

/// For each sort, whether some variable of it is at hand.
type Available = Vec<bool>;

/// What terms are made of. A scope lists the sorts of its binders, outermost first.
pub(in crate::testing) struct Syntax {
    pub spec: &'static Spec,
    pub free: Vec<Node>,
    /// For each sort, the sorts of the variables that its terms can hold.
    holds: Vec<Vec<SortId>>,
    least: RefCell<HashMap<Available, Rc<[Option<u64>]>>>,
}

impl Syntax {
    const FREE_PER_SORT: usize = 3;
    /// How many terms of one operation and size [`Syntax::small`] gives.
    const VARIANTS: usize = 9;

    pub fn new(spec: &'static Spec, open: bool) -> Syntax {
        let sorts = 0..spec.sorts.len() as SortId;
        let mut names = (0..)
            .flat_map(|round| ('a'..='w').map(move |letter| (letter, round)))
            .map(|(letter, round)| format!("{letter}{}", "_".repeat(round)))
            .filter(|name| spec.ops.iter().all(|op| op.name != name));
        let mut free = Vec::new();
        for sort in sorts.clone().filter(|_| open) {
            free.extend(names.by_ref().take(Self::FREE_PER_SORT).map(|x| Node::named(&x, sort)));
        }
        let holds = sorts.map(|sort| {
            let (mut held, mut done) = (vec![sort], 0);
            while let Some(&outer) = held.get(done) {
                let args = spec.ops.iter().filter(|op| op.sort == outer).flat_map(|op| op.args);
                for inner in args.filter_map(|arg| arg.kind.sort()) {
                    held.extend((!held.contains(&inner)).then_some(inner));
                }
                done += 1;
            }
            held
        });
        Syntax { spec, free, holds: holds.collect(), least: RefCell::default() }
    }

    pub fn can_hold(&self, kind: Kind, variable: SortId) -> bool {
        kind.sort().is_some_and(|sort| self.holds[usize::from(sort)].contains(&variable))
    }

    /// The bound variables of a sort, innermost first, and then the free ones.
    pub fn variables(&self, sort: SortId, scope: &[SortId]) -> Vec<Node> {
        let bound = (0..).zip(scope.iter().rev()).filter(|(_, binder)| **binder == sort);
        let free = self.free.iter().filter(|variable| variable.sort() == Some(sort));
        bound.map(|(index, _)| Node::bound(index, sort)).chain(free.cloned()).collect()
    }

    fn operations(&self, sort: SortId) -> impl Iterator<Item = &'static Op> + use<> {
        self.spec.ops.iter().filter(move |op| op.sort == sort)
    }

    fn available(&self, scope: &[SortId]) -> Available {
        let mut available = vec![false; self.spec.sorts.len()];
        let sorts = scope.iter().copied().chain(self.free.iter().filter_map(Node::sort));
        sorts.for_each(|sort| available[usize::from(sort)] = true);
        available
    }

    /// The size of the smallest term of each sort, where there is one.
    fn least(&self, available: &Available) -> Rc<[Option<u64>]> {
        if let Some(known) = self.least.borrow().get(available) {
            return known.clone();
        }
        let mut least: Vec<_> = available.iter().map(|has| has.then_some(1)).collect();
        while let Some((sort, size)) = self.spec.ops.iter().find_map(|op| {
            let (sort, size) = (usize::from(op.sort), self.least_with(op, available, &least)?);
            least[sort].is_none_or(|known| size < known).then_some((sort, size))
        }) {
            least[sort] = Some(size);
        }
        self.least.borrow_mut().entry(available.clone()).or_insert(least.into()).clone()
    }

    fn least_with(&self, op: &Op, available: &Available, least: &[Option<u64>]) -> Option<u64> {
        let add = |sum: u64, arg| Some(sum.saturating_add(self.least_at(arg, available, least)?));
        op.args.iter().try_fold(1, add)
    }

    fn least_at(&self, arg: &Arg, available: &Available, least: &[Option<u64>]) -> Option<u64> {
        match arg.kind {
            Kind::Data(data) => (!(data.samples)().is_empty()).then_some(0),
            Kind::Sort(sort) if arg.binders.iter().all(|b| available[usize::from(*b)]) => {
                least[usize::from(sort)]
            }
            Kind::Sort(sort) => {
                let mut inside = available.clone();
                arg.binders.iter().for_each(|binder| inside[usize::from(*binder)] = true);
                self.least(&inside)[usize::from(sort)]
            }
            _ => todo!(),
        }
    }

    /// A random term of at most `size` nodes, or a smallest one if all are larger.
    pub fn random(
        &self,
        random: &mut Random,
        kind: Kind,
        scope: &mut Vec<SortId>,
        size: u64,
    ) -> Option<Node> {
        let sort = match kind {
            Kind::Data(data) => return random.pick(&(data.samples)()).cloned().map(Node::data),
            Kind::Sort(sort) => sort,
            _ => todo!(),
        };
        let available = self.available(scope);
        let least = self.least(&available);
        let size = size.max(least[usize::from(sort)]?);
        let (branches, leaves): (Vec<_>, Vec<_>) = (self.operations(sort))
            .filter_map(|op| Some((op, self.least_with(op, &available, &least)?)))
            .filter(|(_, needed)| *needed <= size)
            .partition(|(_, needed)| *needed > 1);
        let is_variable = branches.is_empty()
            && available[usize::from(sort)]
            && (leaves.is_empty() || random.one_in(2));
        if is_variable {
            return random.pick(&self.variables(sort, scope)).cloned();
        }
        let (op, needed) = *random.pick(if branches.is_empty() { &leaves } else { &branches })?;
        let terms = op.args.iter().filter(|arg| arg.kind.sort().is_some()).count();
        let mut extras = random.split(size - needed, terms);
        let mut args = Args::new();
        for arg in op.args {
            let extra = arg.kind.sort().and_then(|_| extras.pop()).unwrap_or(0);
            let share = self.least_at(arg, &available, &least)? + extra;
            scope.extend(arg.binders);
            let term = deep(|| self.random(random, arg.kind, scope, share));
            scope.truncate(scope.len() - arg.binders.len());
            args.push(term?);
        }
        Some(Node::op(op, args, Hints::default()))
    }

    /// Some terms of exactly `size` nodes, for a size of a few: the first ones of each operation.
    pub fn small(&self, kind: Kind, scope: &[SortId], size: u64) -> Vec<Node> {
        match (kind, size.checked_sub(1)) {
            (Kind::Data(data), None) => {
                (data.samples)().into_iter().take(2).map(Node::data).collect()
            }
            (Kind::Sort(sort), Some(inside)) => {
                let mut terms = if inside == 0 { self.variables(sort, scope) } else { Vec::new() };
                for op in self.operations(sort) {
                    let choices = self.small_arguments(op.args, scope, inside).into_iter();
                    terms.extend(choices.map(|args| Node::op(op, args, Hints::default())));
                }
                terms
            }
            _ => Vec::new(),
        }
    }

    fn small_arguments(&self, args: &[Arg], scope: &[SortId], size: u64) -> Vec<Args> {
        let Some((last, earlier)) = args.split_last() else {
            return Vec::from_iter((size == 0).then(Args::new));
        };
        let mut choices = Vec::new();
        for share in 0..=size {
            let starts = self.small_arguments(earlier, scope, size - share);
            if starts.is_empty() {
                continue;
            }
            let ends = self.small(last.kind, &[scope, last.binders].concat(), share);
            for start in starts {
                choices.extend(ends.iter().map(|end| start.iter().chain([end]).cloned().collect()));
            }
        }
        choices.truncate(Self::VARIANTS);
        choices
    }
}
