//! The main loop.

use super::heap::{Cell, Heap, Leaf};
use super::program::{Block, Build, Continuation, Exit, Function, Program, Register, Test};
use super::terms::{load, quote};
use crate::base::{Budget, LimitError};
use crate::terms::spec::Spec;
use crate::terms::{Datum, Node};
use smallvec::SmallVec;

/// The normal form of a term, if all its operations are functions. Its steps are counted in the budget.
pub(crate) fn normalize(
    spec: &Spec,
    program: &Program,
    term: &Node,
    budget: &mut Budget,
) -> Result<Option<Node>, LimitError> {
    let (mut heap, frames, saved, results) = Default::default();
    let Some(root) = load(program, &mut heap, term) else { return Ok(None) };
    let next_collection = heap.words() + Evaluator::NURSERY;
    let mut evaluator = Evaluator {
        program,
        budget,
        heap,
        registers: Registers([0; 256]),
        frames,
        saved,
        results,
        next_collection,
        steps_to_check: 0,
    };
    let normal = evaluator.run(root);
    evaluator.budget.used.steps -= evaluator.steps_to_check;
    let normal = quote(spec, &mut evaluator.heap, normal?);
    budget.check_size(normal.size()).map(|()| Some(normal))
}

struct Registers([Cell; 256]);

impl Registers {
    #[inline(always)]
    fn get(&self, register: Register) -> Cell {
        self.0[usize::from(register)]
    }

    #[inline(always)]
    fn set(&mut self, register: Register, cell: Cell) {
        self.0[usize::from(register)] = cell;
    }

    #[inline(always)]
    fn fill(&mut self, mut registers: impl Iterator<Item = Register>, cells: &[Cell]) {
        each(cells, |cell| self.set(registers.next().unwrap_or_default(), *cell));
    }
}

/// Most lists here are shorter than the code that a loop needs to get going.
#[inline(always)]
fn each<T>(items: &[T], mut visit: impl FnMut(&T)) {
    match items {
        [] => {}
        [a] => visit(a),
        [a, b] => [a, b].into_iter().for_each(visit),
        _ => items.iter().for_each(visit),
    }
}

struct Evaluator<'p> {
    program: &'p Program,
    budget: &'p mut Budget,
    heap: Heap,
    registers: Registers,
    /// Each stands for at least one operation of the current term.
    frames: Vec<&'p Continuation>,
    saved: Vec<Cell>,
    results: Vec<Datum>,
    next_collection: usize,
    /// Steps that the budget has counted already and that are yet to be taken.
    steps_to_check: u64,
}

impl<'p> Evaluator<'p> {
    /// The fewest words made between collections.
    const NURSERY: usize = 1 << 20;

    /// The normal form of a term.
    fn run(&mut self, root: Cell) -> Result<Cell, LimitError> {
        let Some(mut block) = self.force(root)? else { return Ok(root) };
        loop {
            for Build { header, arguments, to } in &block.builds {
                let get = |register: &Register| self.registers.get(*register);
                let cell = match &**arguments {
                    [a] => self.heap.push(*header, [get(a)]),
                    [a, b] => self.heap.push(*header, [get(a), get(b)]),
                    all => self.heap.push(*header, all.iter().map(get)),
                };
                self.registers.set(*to, cell);
            }
            if let Some(then) = &block.then {
                each(&then.saved, |register| self.saved.push(self.registers.get(*register)));
                self.frames.push(then);
            }
            let normal = match &block.exit {
                Exit::Call { function, moves } => {
                    each(moves, |(from, to)| self.registers.set(*to, self.registers.get(*from)));
                    block = self.call(&self.program.functions[usize::from(*function)])?;
                    continue;
                }
                Exit::Force(term) if let Some(force) = self.force(self.registers.get(*term))? => {
                    block = force;
                    continue;
                }
                Exit::Force(normal) | Exit::Return(normal) => self.registers.get(*normal),
            };
            let Some(then) = self.frames.pop() else { return Ok(normal) };
            let start = self.saved.len() - then.saved.len();
            self.registers.fill(then.saved.iter().copied(), &self.saved[start..]);
            self.saved.truncate(start);
            self.registers.set(then.result, normal);
            block = &then.block;
        }
    }

    /// What normalises a term, unless it is normal.
    fn force(&mut self, term: Cell) -> Result<Option<&'p Block>, LimitError> {
        let header = self.heap.header(term);
        if header.is_normal() {
            return Ok(None);
        }
        let function = &self.program.functions[usize::from(header.head()) - 1];
        self.unpack(term, 0);
        self.make_room(function)?;
        Ok(Some(&function.force))
    }

    /// Takes a step with the first rule that applies, and gives its body.
    #[inline(always)]
    fn call(&mut self, function: &'p Function) -> Result<&'p Block, LimitError> {
        self.make_room(function)?;
        let clauses = match &*function.cases {
            [clauses] => clauses,
            cases => {
                &cases[usize::from(self.unpack(self.registers.get(function.key), function.arity))]
            }
        };
        for clause in clauses {
            if clause.tests.iter().all(|test| self.passes(test)) {
                if self.steps_to_check == 0 {
                    self.check()?;
                }
                self.steps_to_check -= 1;
                return Ok(&clause.body);
            }
        }
        Ok(&function.stuck)
    }

    /// Puts the arguments of a term in the registers from `to` on, and gives its head.
    #[inline(always)]
    fn unpack(&mut self, term: Cell, to: Register) -> u16 {
        let header = self.heap.header(term);
        self.registers.fill((0..).map(|offset| to.wrapping_add(offset)), self.heap.arguments(term));
        header.head()
    }

    #[inline(never)]
    fn passes(&mut self, test: &Test) -> bool {
        let datum = |register: &Register| self.heap.datum(self.registers.get(*register));
        match test {
            Test::Match { term, head, to } => {
                let term = self.registers.get(*term);
                self.heap.header(term).head() == *head && self.unpack(term, *to) == *head
            }
            Test::IsLiteral(found, literal) => datum(found) == literal,
            Test::SameData(a, b) => datum(a) == datum(b),
            Test::Evaluate { expr, reads, to } => {
                let reads: SmallVec<[_; 4]> = reads.iter().map(datum).collect();
                let holds = (expr.run)(&reads, &mut self.results);
                drop(reads);
                for (result, register) in self.results.drain(..).zip(*to..) {
                    self.registers.set(register, self.heap.push_leaf(Leaf::Datum(result)));
                }
                holds
            }
        }
    }

    /// A term may grow in frames alone.
    #[cold]
    fn check(&mut self) -> Result<(), LimitError> {
        self.budget.check_size(self.frames.len() as u64)?;
        self.steps_to_check = self.budget.take_steps(u64::MAX)?;
        Ok(())
    }

    /// On the way into a function, only its arguments and the saved registers are alive.
    #[inline(always)]
    fn make_room(&mut self, function: &Function) -> Result<(), LimitError> {
        if self.heap.words() < self.next_collection { Ok(()) } else { self.collect(function.arity) }
    }

    #[cold]
    fn collect(&mut self, arity: Register) -> Result<(), LimitError> {
        let arguments = &mut self.registers.0[..usize::from(arity)];
        let operations = self.heap.collect(arguments.iter_mut().chain(&mut self.saved));
        let live = self.heap.words();
        if live > Heap::MOST_WORDS {
            return Err(LimitError::Size { limit: operations });
        }
        let room = (2 * (live + self.saved.len())).clamp(Evaluator::NURSERY, 2 * Heap::MOST_WORDS);
        self.next_collection = live + room;
        self.budget.report().and(self.budget.check_size(operations))
    }
}
