//! The format of a script: numbered cells that share their parts.
//!
//! It is text, which costs a user's build next to nothing however long the paths are.

use crate::engines::Theory;
use crate::terms::spec::BinderId;
use crate::terms::{Datum, Name};
use std::{cmp::Ordering, fmt::Write, sync::OnceLock};

macro_rules! tags {
    ($($(#[$docs:meta])* $tag:ident,)*) => {
        /// What a cell is. The words after it are numbers, and in *italics* other cells.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Tag { $($(#[$docs])* $tag,)* }

        const TAGS: &[Tag] = &[$(Tag::$tag),*];
    };
}

tags! {
    /// Nothing: what is erased, a binder with no name, or a value that the checker finds.
    Blank,
    /// Any words.
    Tuple,
    /// A position among the script's names.
    Name,
    /// An input, and the position of a binder around it.
    NameOf,
    /// The *names* of a group.
    Names,
    /// An index, a sort, and a number if it is a member of a group.
    Variable,
    /// The *variable* of a group, and a slot.
    Member,
    /// An operation, a *tuple* of names, and the *arguments*.
    Op,
    /// The *items* of a sequence, or of a premise with `...`.
    List,
    /// A slot, a *sequence*, and an *item* that repeats for each of its positions.
    Each,
    /// A position among the script's orders, and a *list* of pairs.
    Map,
    /// An input.
    Input,
    /// An input that is a path, and 0 for its source or 1 for its target.
    End,
    /// A *value*, and the *terms* for its binders.
    Hole,
    /// A *sequence* or a map, and a slot.
    At,
    /// A *map*, and a slot.
    Key,
    /// A function, and its *arguments*.
    Call,
    /// A position among the script's code, and the *values* that it reads.
    Code,
    /// A rule, a *tuple* of names, a *tuple* of values, and the *premises*.
    Rule,
    /// A *path* in the place of a premise that is a step.
    Lifted,
    /// An input, a *tuple* of slots, a *tuple* of terms, and *derivations* of what it assumes.
    Given,
    /// A judgment, and its *arguments*.
    Assumed,
    /// A *tuple* with an operation, a position and a rule for each congruence, a *term* under one
    /// binder, and the *path* that each copy of the variable takes.
    Inside,
    /// A *term*, and the *paths* that go on from it.
    Path,
}

/// Takes what it reads, and pushes its result.
type Code = fn(&[&Datum], &mut Vec<Datum>) -> bool;

/// The clauses and the actions of one translation.
pub struct Script {
    pub(super) target: fn() -> &'static Theory,
    text: &'static str,
    names: &'static [&'static str],
    pub(super) code: &'static [Code],
    pub(super) orders: &'static [fn(&Datum, &Datum) -> Ordering],
    read: OnceLock<Read>,
}

struct Read {
    cells: Vec<(Tag, Vec<u32>)>,
    names: Vec<Name>,
    /// As many as any rule has.
    binders: Vec<BinderId>,
}

impl Script {
    pub const fn new(
        target: fn() -> &'static Theory,
        text: &'static str,
        names: &'static [&'static str],
        code: &'static [Code],
        orders: &'static [fn(&Datum, &Datum) -> Ordering],
    ) -> Script {
        Script { target, text, names, code, orders, read: OnceLock::new() }
    }

    /// Adds a cell to the text of a script.
    pub fn write(text: &mut String, tag: Tag, words: &[u32]) {
        _ = write!(text, "{}", tag as usize);
        words.iter().for_each(|word| _ = write!(text, " {word}"));
        text.push(';');
    }

    fn read(&self) -> &Read {
        self.read.get_or_init(|| {
            let cell = |text: &str| {
                let mut words = text.split(' ').map(|it| it.parse().expect("the macro wrote it"));
                (TAGS[words.next().unwrap_or(0) as usize], words.collect())
            };
            let most = (self.target)().spec.rules.iter().map(|rule| rule.binders.len()).max();
            Read {
                cells: self.text.split_terminator(';').map(cell).collect(),
                names: self.names.iter().copied().map(Name::from).collect(),
                binders: (0..most.unwrap_or(0) as BinderId).collect(),
            }
        })
    }

    pub(super) fn cell(&self, id: u32) -> (Tag, &[u32]) {
        let (tag, words) = &self.read().cells[id as usize];
        (*tag, words)
    }

    pub(super) fn name(&self, id: u32) -> &Name {
        &self.read().names[id as usize]
    }

    /// All binders of a rule that has so many.
    pub(super) fn binders(&self, count: usize) -> &[BinderId] {
        &self.read().binders[..count]
    }
}
