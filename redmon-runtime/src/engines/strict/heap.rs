//! Terms as runs of words, with a copying collector.

use crate::terms::spec::Op;
use crate::terms::{Datum, Node};

/// Where a term starts: a header, and then its arguments or the number of its leaf.
pub(super) type Cell = u32;

/// From the lowest bits up: the head, the arity, and the flags.
#[derive(Clone, Copy)]
pub(super) struct Header(u32);

impl Header {
    const ARITY: u32 = 16;
    /// The term may have steps.
    const PENDING: u32 = 1 << 24;
    const VISITED: u32 = 1 << 25;
    /// The other bits say where the collector has put the term.
    const MOVED: u32 = 1 << 31;

    pub fn of(op: &Op, is_normal: bool) -> Header {
        let flags = if is_normal { 0 } else { Header::PENDING };
        Header((u32::from(op.id) + 1) | (op.args.len() as u32) << Header::ARITY | flags)
    }

    pub fn head(self) -> u16 {
        self.0 as u16
    }

    pub fn arity(self) -> usize {
        usize::from((self.0 >> Header::ARITY) as u8)
    }

    pub fn is_normal(self) -> bool {
        self.0 & Header::PENDING == 0
    }
}

#[derive(Clone)]
pub(super) enum Leaf {
    Variable(Node),
    Datum(Datum),
}

#[derive(Default)]
pub(super) struct Heap {
    words: Vec<u32>,
    leaves: Vec<Leaf>,
}

impl Heap {
    /// The most words that may be alive, so that a cell's place fits in a header.
    pub const MOST_WORDS: usize = 1 << 29;

    pub fn words(&self) -> usize {
        self.words.len()
    }

    #[inline(always)]
    pub fn header(&self, cell: Cell) -> Header {
        Header(self.words[cell as usize])
    }

    #[inline(always)]
    pub fn argument(&self, cell: Cell, position: usize) -> Cell {
        self.words[cell as usize + 1 + position]
    }

    #[inline(always)]
    pub fn arguments(&self, cell: Cell) -> &[Cell] {
        &self.words[cell as usize + 1..][..self.header(cell).arity()]
    }

    pub fn leaf(&self, cell: Cell) -> &Leaf {
        &self.leaves[self.argument(cell, 0) as usize]
    }

    pub fn datum(&self, cell: Cell) -> &Datum {
        match self.leaf(cell) {
            Leaf::Datum(datum) => datum,
            Leaf::Variable(_) => unreachable!("a data position holds data"),
        }
    }

    #[inline(always)]
    pub fn push(&mut self, header: Header, arguments: impl IntoIterator<Item = Cell>) -> Cell {
        let cell = self.words.len() as Cell;
        self.words.extend(std::iter::once(header.0).chain(arguments));
        cell
    }

    pub fn push_leaf(&mut self, leaf: Leaf) -> Cell {
        self.leaves.push(leaf);
        self.push(Header(0), [self.leaves.len() as u32 - 1])
    }

    /// Marks a cell, and says whether it was marked before.
    pub fn visit(&mut self, cell: Cell) -> bool {
        let word = &mut self.words[cell as usize];
        std::mem::replace(word, *word | Header::VISITED) & Header::VISITED != 0
    }

    /// Keeps only what the roots reach, and gives the number of operations in that.
    pub fn collect<'r>(&mut self, roots: impl Iterator<Item = &'r mut Cell>) -> u64 {
        let room = Heap { words: Vec::with_capacity(self.words.len()), leaves: Vec::new() };
        let mut old = std::mem::replace(self, room);
        roots.for_each(|root| *root = self.rescue(&mut old, *root));
        let (mut next, mut operations) = (0, 0);
        while let Some(header) = self.words.get(next).copied().map(Header) {
            for at in next + 1..next + 1 + header.arity() {
                self.words[at] = self.rescue(&mut old, self.words[at]);
            }
            next += if header.head() == 0 { 2 } else { 1 + header.arity() };
            operations += u64::from(header.head() > 0);
        }
        operations
    }

    /// Copies a cell from the old heap, once.
    #[inline(always)]
    fn rescue(&mut self, old: &mut Heap, cell: Cell) -> Cell {
        let header = old.header(cell);
        let copy = match header.head() {
            _ if header.0 & Header::MOVED != 0 => return header.0 & !Header::MOVED,
            0 => self.push_leaf(old.leaf(cell).clone()),
            _ => self.push(header, old.arguments(cell).iter().copied()),
        };
        old.words[cell as usize] = copy | Header::MOVED;
        copy
    }
}
