//! Terms as shared, immutable trees with de Bruijn indices.

use super::spec::{Op, SortId};
use super::structure::{CELL, head, is_structure};
use super::{Datum, Free, Hints, Name, Names};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use std::{fmt, sync::Arc};

/// The arguments of an operation or a judgment.
pub type Args = SmallVec<[Node; 2]>;

/// A term, or a piece of Rust data inside one. `==` and `Hash` are α-equivalence.
#[derive(Clone)]
pub struct Node(pub(crate) Arc<Inner>);

/// One flat record for every shape, so that the machine reads it without branching.
pub(crate) struct Inner {
    pub size: u64,
    pub hash: u32,
    /// Bit `i` is set if index `i` may occur. The top bit stands for all higher ones too.
    pub mask: u32,
    pub loose: u32,
    /// The operation's [`head`], or zero for a leaf.
    pub head: u16,
    sorts: u8,
    has_free: bool,
    pub op: Option<&'static Op>,
    pub args: Args,
    extra: Extra,
}

enum Extra {
    Hints(Hints),
    /// With its number in its group, if its binder is one.
    Bound(SortId, Option<u32>),
    /// That of a sequence.
    Length(usize),
    Leaf(Box<Leaf>),
}

enum Leaf {
    Free(Free, SortId),
    Data(Datum),
}

/// What a node is.
#[derive(Clone, Copy)]
pub enum Shape<'a> {
    Bound(u32, SortId),
    Free(&'a Free, SortId),
    Data(&'a Datum),
    Op(&'static Op, &'a [Node]),
}

/// Which variables a term or a derivation may hold, so that walks skip the parts with none.
#[derive(Clone, Copy, Debug, Default)]
pub struct Summary {
    /// One more than the highest index that points outside.
    pub loose: u32,
    /// A superset of the sorts of those indices. The top bit stands for all later sorts, and for
    /// members of groups.
    pub sorts: u8,
    pub has_free: bool,
}

impl Summary {
    /// Adds a part that stands under `depth` binders.
    #[inline]
    pub fn add(&mut self, part: Summary, depth: u32) {
        self.has_free |= part.has_free;
        if part.loose > depth {
            self.loose = self.loose.max(part.loose - depth);
            self.sorts |= part.sorts;
        }
    }

    /// Whether every index that points outside surely has this sort.
    pub fn only_has(self, sort: SortId) -> bool {
        self.sorts == 0 || (sort < 7 && self.sorts == 1 << sort)
    }
}

/// Folds a word into a hash.
#[inline]
pub(crate) fn mix(hash: u64, word: u64) -> u64 {
    let product = (hash.rotate_left(23) ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    product ^ (product >> 29)
}

impl Node {
    pub fn bound(index: u32, sort: SortId) -> Node {
        Node::variable(index, sort, None)
    }

    /// A bound variable, which may be a member of a group.
    pub fn variable(index: u32, sort: SortId, member: Option<u32>) -> Node {
        let seed = member.map_or(1, |member| mix(4, member.into()));
        let mut leaf = Inner::leaf(mix(seed, index.into()), Extra::Bound(sort, member));
        leaf.loose = index + 1;
        leaf.mask = 1 << index.min(31);
        leaf.sorts = 1 << if member.is_some() { 7 } else { sort.min(7) };
        Node(Arc::new(leaf))
    }

    pub fn free(variable: Free, sort: SortId) -> Node {
        let hash = mix(2, variable.digest());
        let mut leaf = Inner::leaf(hash, Extra::Leaf(Box::new(Leaf::Free(variable, sort))));
        leaf.has_free = true;
        Node(Arc::new(leaf))
    }

    /// A free variable of the default type.
    pub fn named(name: &str, sort: SortId) -> Node {
        Node::free(Free::new(Name::from(name)), sort)
    }

    pub fn data(datum: Datum) -> Node {
        let hash = mix(3, datum.digest());
        let mut leaf = Inner::leaf(hash, Extra::Leaf(Box::new(Leaf::Data(datum))));
        leaf.size = 0;
        Node(Arc::new(leaf))
    }

    /// No term, but a holder of hints, for the machine to point at.
    pub(crate) fn holding(hints: Hints) -> Node {
        Node(Arc::new(Inner::leaf(0, Extra::Hints(hints))))
    }

    /// No term, but all that Rust code sees of a sequence that it only measures.
    pub(crate) fn measuring(length: usize) -> Node {
        Node(Arc::new(Inner::leaf(0, Extra::Length(length))))
    }

    /// An operation applied to arguments, with the hints of all its binders in order.
    pub fn op(op: &'static Op, args: Args, hints: Hints) -> Node {
        Node::inlined_op(op, args, hints)
    }

    #[inline(always)]
    fn inlined_op(op: &'static Op, args: Args, hints: Hints) -> Node {
        debug_assert_eq!(op.args.len(), args.len());
        let (mut size, mut hash, mut mask) = (1u64, u64::from(op.id) + 4, 0);
        let mut summary = Summary::default();
        for (arg, node) in op.args.iter().zip(&args) {
            size = size.saturating_add(node.0.size);
            hash = mix(hash, node.0.hash.into());
            mask |= node.0.mask_outside(arg.depth());
            summary.add(node.summary(), arg.depth());
        }
        Node(Arc::new(Inner {
            size,
            hash: (mix(hash, size) >> 32) as u32,
            mask,
            loose: summary.loose,
            head: head(op.id),
            sorts: summary.sorts,
            has_free: summary.has_free,
            op: Some(op),
            extra: if op.id == CELL {
                Extra::Length(args[1].len() + 1)
            } else {
                Extra::Hints(hints)
            },
            args,
        }))
    }

    /// An operation whose arguments are the latest on a stack, and then `last`.
    #[inline(always)]
    pub(crate) fn op_after(
        op: &'static Op,
        stack: &mut Vec<Node>,
        last: Node,
        hints: Hints,
    ) -> Node {
        match op.args.len() {
            1 => {
                let mut args = Args::new();
                args.push(last);
                Node::inlined_op(op, args, hints)
            }
            2 if let Some(first) = stack.pop() => Node::inlined_op(op, [first, last].into(), hints),
            arity => {
                Node::op(op, stack.drain(stack.len() + 1 - arity..).chain([last]).collect(), hints)
            }
        }
    }

    /// The same operation and hints with other arguments, or this very node if they are its own.
    pub fn with_args(&self, args: Args) -> Node {
        match self.0.op {
            Some(op) if !args.iter().zip(self.args()).all(|(a, b)| a.is(b)) => {
                Node::op(op, args, self.hints().clone())
            }
            _ => self.clone(),
        }
    }

    /// The same operation and hints with one other argument.
    pub fn with_arg(&self, position: usize, arg: Node) -> Node {
        let mut args: Args = self.args().into();
        args[position] = arg;
        self.with_args(args)
    }

    #[inline]
    pub fn shape(&self) -> Shape<'_> {
        self.0.shape()
    }

    #[inline]
    pub fn operation(&self) -> Option<&'static Op> {
        self.0.op
    }

    /// The arguments of an operation. A leaf has none.
    #[inline]
    pub fn args(&self) -> &[Node] {
        &self.0.args
    }

    /// Each argument, with the number of binders it stands under.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = (&Node, u32)> {
        let args = self.0.op.map_or(&[][..], |op| op.args);
        self.args().iter().zip(args.iter().map(|arg| arg.depth()))
    }

    pub fn hints(&self) -> &Hints {
        self.0.hints()
    }

    /// The Rust data. Sorts guarantee that a data position holds some.
    pub fn datum(&self) -> &Datum {
        self.0.datum()
    }

    /// What Rust code is given: data as it is, and for a sequence a datum that holds its node.
    #[inline]
    pub(crate) fn as_datum(&self) -> Datum {
        if let Shape::Data(datum) = self.shape() {
            datum.clone()
        } else {
            Datum::Shared(Arc::new(self.clone()))
        }
    }

    /// The index, if this is a bound variable.
    pub fn index(&self) -> Option<u32> {
        matches!(self.0.extra, Extra::Bound(..)).then(|| self.0.loose - 1)
    }

    /// The number of a bound variable within its group.
    pub fn member(&self) -> Option<u32> {
        self.0.member()
    }

    /// The number of elements of a sequence.
    #[expect(clippy::len_without_is_empty, reason = "few nodes are sequences")]
    pub fn len(&self) -> usize {
        self.0.length()
    }

    pub fn names(&self) -> Option<&Names> {
        if let Shape::Data(datum) = self.shape() { datum.downcast() } else { None }
    }

    /// The sort. Rust data, sequences and maps have none.
    pub fn sort(&self) -> Option<SortId> {
        match self.shape() {
            Shape::Bound(_, sort) | Shape::Free(_, sort) => Some(sort),
            Shape::Op(op, _) => (!is_structure(op.id)).then_some(op.sort),
            Shape::Data(_) => None,
        }
    }

    /// The number of operations and variables, or `u64::MAX` if there are more.
    #[inline]
    pub fn size(&self) -> u64 {
        self.0.size
    }

    #[inline]
    pub fn summary(&self) -> Summary {
        Summary { loose: self.0.loose, sorts: self.0.sorts, has_free: self.0.has_free }
    }

    /// One more than the highest index that points outside the term.
    #[inline]
    pub fn loose(&self) -> u32 {
        self.0.loose
    }

    /// Whether both are the very same node.
    #[inline]
    pub fn is(&self, other: &Node) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// A key for tables, valid while the node lives.
    #[inline]
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// Whether a walk may come here twice and would then repeat enough work to need a table.
    #[inline]
    pub fn is_worth_remembering(&self) -> bool {
        self.0.size > 12 && Arc::strong_count(&self.0) > 1
    }

    /// Whether the index occurs.
    pub fn mentions(&self, index: u32) -> bool {
        let mut seen = FxHashSet::default();
        let mut todo: SmallVec<[_; 8]> = SmallVec::from_elem((self, index), 1);
        while let Some((node, index)) = todo.pop() {
            if node.0.loose == index + 1 {
                return true;
            }
            let possible = node.0.may_mention(index);
            if possible && (!node.is_worth_remembering() || seen.insert((node.address(), index))) {
                todo.extend(node.children().map(|(child, depth)| (child, index + depth)));
            }
        }
        false
    }

    /// The leaves with this index. Those in a shared part may come only once.
    pub fn occurrences(&self, index: u32) -> impl Iterator<Item = &Node> {
        let (mut todo, mut seen) = (vec![(self, index)], FxHashSet::default());
        std::iter::from_fn(move || {
            while let Some((node, index)) = todo.pop() {
                if node.index() == Some(index) {
                    return Some(node);
                }
                if node.0.may_mention(index)
                    && (!node.is_worth_remembering() || seen.insert((node.address(), index)))
                {
                    todo.extend(node.children().map(|(child, depth)| (child, index + depth)));
                }
            }
            None
        })
    }

    /// Whether each variable with this index is one of the first `width` members of a group.
    pub fn fits_group(&self, index: u32, width: usize) -> bool {
        self.occurrences(index).all(|leaf| leaf.member().is_some_and(|it| (it as usize) < width))
    }

    /// Whether each group of binders at the root has all the members that its argument mentions.
    pub fn has_its_members(&self) -> bool {
        let Shape::Op(op, args) = self.shape() else { return true };
        (0..args.len()).all(|position| {
            op.groups(position).rev().zip(0..).all(|(group, index)| {
                let names = group.and_then(|at| args[at].names());
                names.is_none_or(|names| args[position].fits_group(index, names.len()))
            })
        })
    }

    /// Each free variable once, in order of first occurrence.
    pub fn free_variables(&self) -> Vec<Node> {
        let (mut found, mut known) = (Vec::new(), FxHashSet::default());
        let (mut todo, mut seen) = (vec![self], FxHashSet::default());
        while let Some(node) = todo.pop() {
            if let Shape::Free(..) = node.shape() {
                found.extend(known.insert(node).then(|| node.clone()));
            } else if node.0.has_free
                && (!node.is_worth_remembering() || seen.insert(node.address()))
            {
                todo.extend(node.args().iter().rev());
            }
        }
        found
    }
}

impl Inner {
    fn leaf(hash: u64, extra: Extra) -> Inner {
        Inner {
            size: 1,
            hash: (hash >> 32) as u32,
            mask: 0,
            loose: 0,
            head: 0,
            sorts: 0,
            has_free: false,
            op: None,
            args: Args::new(),
            extra,
        }
    }

    #[inline]
    pub fn shape(&self) -> Shape<'_> {
        match (self.op, &self.extra) {
            (Some(op), _) => Shape::Op(op, &self.args),
            (None, Extra::Bound(sort, _)) => Shape::Bound(self.loose - 1, *sort),
            (None, Extra::Leaf(leaf)) => match &**leaf {
                Leaf::Free(variable, sort) => Shape::Free(variable, *sort),
                Leaf::Data(datum) => Shape::Data(datum),
            },
            (None, _) => unreachable!("only operations have hints or a length"),
        }
    }

    #[inline]
    pub fn hints(&self) -> &Hints {
        match &self.extra {
            Extra::Hints(hints) => hints,
            _ => Hints::none(),
        }
    }

    #[inline]
    pub fn datum(&self) -> &Datum {
        match self.shape() {
            Shape::Data(datum) => datum,
            _ => unreachable!("a data position holds data"),
        }
    }

    #[inline(always)]
    pub fn member(&self) -> Option<u32> {
        // The first test is on a word that a caller has read already.
        if self.sorts >> 7 == 1
            && let Extra::Bound(_, member) = self.extra
        {
            member
        } else {
            None
        }
    }

    pub fn length(&self) -> usize {
        if let Extra::Length(length) = self.extra { length } else { 0 }
    }

    pub fn is_closed(&self) -> bool {
        self.loose == 0 && !self.has_free
    }

    pub fn may_mention(&self, index: u32) -> bool {
        self.loose > index && self.mask >> index.min(31) & 1 == 1
    }

    /// The mask as seen from outside `depth` binders.
    #[inline]
    pub fn mask_outside(&self, depth: u32) -> u32 {
        let shifted = (self.mask.cast_signed() >> depth.min(31)).cast_unsigned();
        match self.loose.saturating_sub(depth) {
            loose @ 0..32 => shifted & ((1 << loose) - 1),
            _ => shifted,
        }
    }
}

impl Drop for Inner {
    /// Frees deep terms in a loop. Small ones recurse, which is faster.
    #[inline]
    fn drop(&mut self) {
        if self.size > 64 {
            drop_all(&mut self.args);
        }
    }
}

#[inline(never)]
fn drop_all(todo: &mut Args) {
    while let Some(node) = todo.pop() {
        if node.0.size > 64
            && let Some(mut inner) = Arc::into_inner(node.0)
        {
            inner.size = 0;
            while let Some(arg) = inner.args.pop() {
                todo.push(arg);
            }
        }
    }
}

impl fmt::Debug for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.shape() {
            Shape::Bound(index, _) => write!(f, "#{index}"),
            Shape::Free(variable, _) => f.write_str(&variable.name()),
            Shape::Data(datum) => datum.fmt(f),
            Shape::Op(op, args) if self.size() < 100 => write!(f, "{}{args:?}", op.name),
            Shape::Op(op, _) => write!(f, "{}[..]", op.name),
        }
    }
}
