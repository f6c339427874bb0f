//! Well-scoped terms from the operations alone: random ones, and the smallest ones.

use super::{Random, data::Supply};
use crate::testing::shape::{Slot, names, scope_of};
use redmon_runtime::untyped::spec::{Arg, Keys, Kind, Op, SortId, Spec};
use redmon_runtime::untyped::{Args, Hints, Node, deep};
use rustc_hash::FxHashMap;
use std::{cell::RefCell, rc::Rc};

/// For each sort, whether some variable of it is at hand.
type Available = Vec<bool>;

/// What terms are made of.
pub(in crate::testing) struct Syntax {
    pub spec: &'static Spec,
    pub free: Vec<Node>,
    pub supply: Supply,
    least: RefCell<FxHashMap<Available, Rc<[Option<u64>]>>>,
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
        for sort in sorts.filter(|_| open) {
            free.extend(names.by_ref().take(Self::FREE_PER_SORT).map(|x| Node::named(&x, sort)));
        }
        Syntax { spec, free, supply: Supply::new(spec), least: RefCell::default() }
    }

    /// The bound variables of a sort, innermost first, and then the free ones.
    pub fn variables(&self, sort: SortId, scope: &[Slot]) -> Vec<Node> {
        let bound = (0..).zip(scope.iter().rev()).filter(|(_, slot)| slot.sort == sort);
        let bound = bound.flat_map(|(index, Slot { group, .. })| {
            let members = 0..group.unwrap_or(1) as u32;
            members.map(move |member| Node::variable(index, sort, group.and(Some(member))))
        });
        let free = self.free.iter().filter(|variable| variable.sort() == Some(sort));
        bound.chain(free.cloned()).collect()
    }

    pub fn operations(&self, sort: SortId) -> impl Iterator<Item = &'static Op> + use<> {
        self.spec.ops.iter().filter(move |op| op.sort == sort)
    }

    fn available(&self, scope: &[Slot]) -> Available {
        let mut available = vec![false; self.spec.sorts.len()];
        let bound = scope.iter().filter(|slot| slot.group != Some(0)).map(|slot| slot.sort);
        let sorts = bound.chain(self.free.iter().filter_map(Node::sort));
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
            Kind::Data(data) => self.supply.has_any(data).then_some(0),
            Kind::Sort(sort) if arg.binders.iter().all(|b| available[usize::from(*b)]) => {
                least[usize::from(sort)]
            }
            Kind::Sort(sort) => {
                let mut inside = available.clone();
                arg.binders.iter().for_each(|binder| inside[usize::from(*binder)] = true);
                self.least(&inside)[usize::from(sort)]
            }
            Kind::Names => Some(0),
            Kind::List(_) | Kind::Map(..) | Kind::Part => Some(1),
        }
    }

    /// A random value of at most `size` nodes, or a smallest one if all are larger.
    pub fn random(
        &self,
        random: &mut Random,
        kind: Kind,
        scope: &[Slot],
        size: u64,
    ) -> Option<Node> {
        match kind {
            Kind::Sort(sort) => self.random_term(random, sort, scope, size),
            Kind::Data(data) => self.supply.draw(random, data),
            Kind::Names => Some(names(random.up_to(random.mood.longest))),
            _ => {
                let length = random.up_to(random.mood.longest + size.isqrt() as usize / 2);
                self.random_collection(random, kind, scope, size, length)
            }
        }
    }

    /// Up to `count` keys, in order.
    pub fn random_keys(&self, random: &mut Random, keys: &Keys, count: usize) -> Vec<Node> {
        let mut chosen = Vec::new();
        for _ in 0..4 * count {
            let key = (chosen.len() < count).then(|| self.supply.draw(random, keys.data));
            chosen.extend(key.flatten().filter(|key| !chosen.contains(key)));
        }
        chosen.sort_by(|a, b| keys.compare(a, b));
        chosen
    }

    /// A sequence or a map, with as many of `length` elements as there is room for.
    fn random_collection(
        &self,
        random: &mut Random,
        kind: Kind,
        scope: &[Slot],
        size: u64,
        length: usize,
    ) -> Option<Node> {
        let (available, element) = (self.available(scope), kind.element());
        let place = Arg { binders: &[], groups: &[], kind: element };
        let Some(least) = self.least_at(&place, &available, &self.least(&available)) else {
            return Some(Node::empty());
        };
        let keys = if let Kind::Map(keys, _) = kind { Some(keys) } else { None };
        let (room, each) =
            (size.saturating_sub(1), least.saturating_add(1 + u64::from(keys.is_some())));
        let length = (room / each).min(length as u64);
        let extras = random.split(room - length * each, length as usize).into_iter();
        let items = extras.map(|extra| self.random(random, element, scope, least + extra));
        let items = items.collect::<Option<Vec<_>>>()?;
        let Some(keys) = keys else { return Some(Node::list(items)) };
        let keys = self.random_keys(random, keys, items.len());
        Some(Node::map(&Vec::from_iter(keys.into_iter().zip(items))))
    }

    fn random_term(
        &self,
        random: &mut Random,
        sort: SortId,
        scope: &[Slot],
        size: u64,
    ) -> Option<Node> {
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
        let takes_room = |arg: &&Arg| !matches!(arg.kind, Kind::Data(_) | Kind::Names);
        let mut extras = random.split(size - needed, op.args.iter().filter(takes_room).count());
        // The sequences and groups of one operation often have to be equally long.
        let mut common = None;
        let mut args = Args::new();
        for (at, arg) in op.args.iter().enumerate() {
            let extra = Some(arg).filter(takes_room).and_then(|_| extras.pop()).unwrap_or(0);
            let share = self.least_at(arg, &available, &least)? + extra;
            let inside = scope_of(op, at, &args, scope);
            let length = (arg.kind.is_structure() && !random.one_in(3))
                .then(|| *common.get_or_insert_with(|| random.up_to(random.mood.longest)));
            args.push(deep(|| match (arg.kind, length) {
                (Kind::Names, _) => {
                    let width = length.unwrap_or_else(|| random.up_to(random.mood.longest));
                    Some(names(width.max(self.needs_a_name(op, at, &available).into())))
                }
                (_, Some(length)) => {
                    self.random_collection(random, arg.kind, &inside, share, length)
                }
                (_, None) => self.random(random, arg.kind, &inside, share),
            })?);
        }
        Some(Node::op(op, args, Hints::default()))
    }

    /// Whether the smallest body of the group whose names are at a position rests on a variable.
    fn needs_a_name(&self, op: &Op, at: usize, available: &Available) -> bool {
        let least = |arg| self.least_at(arg, available, &self.least(available));
        let body = op.args[at..].iter().find(|arg| !matches!(arg.kind, Kind::Names));
        let Some(body) = body else { return false };
        let bare = Arg { binders: &[], groups: &[], kind: body.kind };
        least(body) != self.least_at(&bare, available, &self.least(available))
    }

    /// Some terms of exactly `size` nodes, for a size of a few: the first ones of each operation.
    pub fn small(&self, kind: Kind, scope: &[Slot], size: u64) -> Vec<Node> {
        match (kind, size.checked_sub(1)) {
            (Kind::Data(data), None) => {
                (data.samples)().into_iter().take(2).map(Node::data).collect()
            }
            (Kind::Names, None) => vec![names(0), names(1)],
            (Kind::List(_) | Kind::Map(..), Some(0)) => vec![Node::empty()],
            (Kind::List(element), Some(1..)) => {
                let only = self.small(*element, scope, size - 2).into_iter();
                only.map(|item| Node::list([item])).collect()
            }
            (Kind::Sort(sort), Some(inside)) => {
                let mut terms = if inside == 0 { self.variables(sort, scope) } else { Vec::new() };
                for op in self.operations(sort) {
                    let choices =
                        self.small_arguments(op, op.args.len(), scope, inside).into_iter();
                    terms.extend(choices.map(|args| Node::op(op, args, Hints::default())));
                }
                terms
            }
            _ => Vec::new(),
        }
    }

    /// Choices for the first `count` arguments.
    fn small_arguments(&self, op: &Op, count: usize, scope: &[Slot], size: u64) -> Vec<Args> {
        let Some(last) = count.checked_sub(1) else {
            return Vec::from_iter((size == 0).then(Args::new));
        };
        let mut choices = Vec::new();
        for share in 0..=size {
            for start in self.small_arguments(op, last, scope, size - share) {
                let ends =
                    self.small(op.args[last].kind, &scope_of(op, last, &start, scope), share);
                choices.extend(ends.iter().map(|end| start.iter().chain([end]).cloned().collect()));
            }
        }
        choices.truncate(Self::VARIANTS);
        choices
    }
}
