//! Running the instructions of one rule.

mod ask;
mod compare;
mod frames;
mod maps;
mod predicates;
mod procedures;
mod sequences;

use super::code::{BinderName, Body, Code, Instruction, Operand, Register, Shortcut};
use super::collect::Generation;
use super::heap::{Heap, Slot};
use super::oracle::{Kept, Oracle};
use super::program::{Program, Site};
use super::replace::Replacer;
use super::value::{Kind, Value};
use crate::base::{Budget, LimitError};
use crate::terms::spec::Expr;
use crate::terms::{Datum, Inner};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Why the machine has to stop. From then on every code fails.
pub(super) enum Halt {
    Limit(LimitError),
    /// A code has given up, so search has to decide.
    Unsure,
    /// What the machine holds is stale or too much, so it starts again from its term.
    Pause,
}

/// The state that instructions act on.
pub(super) struct Processor<'t, 'b> {
    pub program: &'t Program,
    pub heap: Heap<'t>,
    pub budget: &'b mut Budget,
    /// A code that runs within another has its registers after that one's.
    pub registers: Vec<Value<'t>>,
    /// Whether a condition on a whole subterm has failed since this was cleared.
    pub looked_deep: bool,
    /// Whether a code has looked at the configuration since this was cleared.
    pub looked_out: bool,
    /// The configuration around the current term. Its argument at the hole is out of date.
    pub root: Value<'t>,
    pub halt: Option<Halt>,
    /// The levels of the sites that are being tried, outermost first.
    pub trail: Vec<(Value<'t>, &'static Site)>,
    pub tables: Tables<'t>,
    oracle: &'b mut dyn Oracle,
    kept: &'t Kept,
    /// The work that the oracle may do before its replies are freed.
    room: u64,
    /// The operations so far, and how many of those are paid for.
    effort: u64,
    paid: u64,
    /// The work that the current step has taken.
    spent: u64,
    /// How many functions and negations stand around the current code. Within one, a failure has to be
    /// sure, so one that is due to a variable gives up.
    wary: u32,
    /// The depth that search would be at, and the calls that are on the stack here.
    depth: u64,
    nesting: u32,
    /// What a call may collect: all that was made since it began, and its first register. No caller
    /// above it then holds a value that moves.
    floor: Option<(Generation, usize)>,
    next_collection: usize,
    /// Whether a choice was left open on the way to the last result.
    has_more: bool,
    results: Vec<Datum>,
}

/// What is remembered by slot, and so only until the next collection.
#[derive(Default)]
pub(super) struct Tables<'t> {
    /// Costly verdicts on terms that have no marks, by code, slot and predicate.
    verdicts: FxHashMap<(usize, u32, u16), bool>,
    /// The bodies that predicates have entered, by code, slot and binders. Entering one again with
    /// the same atoms is what lets a verdict below it be found again.
    entered: FxHashMap<(usize, u32, u16), (Value<'t>, u32)>,
}

impl<'t, 'b> Processor<'t, 'b> {
    /// How many of the machine's small operations count as one unit of work.
    const OPERATIONS_PER_WORK: u64 = 16;

    /// The operations that one rule may take as part of its step.
    const FREE_EFFORT: u64 = 256;

    pub fn new(
        program: &'t Program,
        heap: Heap<'t>,
        budget: &'b mut Budget,
        (oracle, kept): (&'b mut dyn Oracle, &'t Kept),
        size: u64,
    ) -> Self {
        Processor {
            program,
            root: Value::constant(heap.blank),
            heap,
            budget,
            registers: Vec::new(),
            looked_deep: false,
            looked_out: false,
            halt: None,
            trail: Vec::new(),
            tables: Tables::default(),
            oracle,
            kept,
            room: size.saturating_add(1 << 16),
            effort: 0,
            paid: 0,
            spent: 0,
            wary: 0,
            depth: 0,
            nesting: 0,
            floor: None,
            next_collection: 0,
            has_more: false,
            results: Vec::new(),
        }
    }

    #[inline(always)]
    fn get(&self, base: usize, register: Register) -> Value<'t> {
        self.registers[base + usize::from(register)]
    }

    #[inline(always)]
    fn set(&mut self, base: usize, register: Register, value: Value<'t>) {
        self.registers[base + usize::from(register)] = value;
    }

    #[inline(always)]
    fn load(&mut self, base: usize, operand: Operand) -> Value<'t> {
        self.select(self.get(base, operand.register), operand)
    }

    /// An operand, given the value of its register.
    #[inline(always)]
    fn select(&mut self, value: Value<'t>, operand: Operand) -> Value<'t> {
        match operand.argument {
            Operand::WHOLE => value,
            position => self.heap.argument(value, position),
        }
    }

    /// Makes sure of the registers of a code that starts at `base`.
    #[inline(always)]
    fn reserve(&mut self, base: usize) {
        if self.registers.len() < base + self.program.registers {
            self.registers.resize(base + self.program.registers, self.root);
        }
    }

    /// Runs the code of a rule of `~>`, and gives its result unless it fails.
    #[inline(always)]
    pub fn attempt(
        &mut self,
        code: &'static Code,
        term: Value<'t>,
        key: Value<'t>,
    ) -> Option<Value<'t>> {
        let Some(Shortcut { test, substitution }) = code.shortcut else {
            return self.attempt_in_full(code, term, key);
        };
        let parent = |operand: Operand| if operand.register == 0 { term } else { key };
        if let Some((value, predicate)) = test {
            let value = self.select(parent(value), value);
            self.require(value, predicate, None)?;
        }
        let Some((body, value)) = substitution else { return Some(term) };
        let (body, 0) = self.heap.body(parent(body), body.argument, 1) else {
            return self.attempt_in_full(code, term, key);
        };
        let value = self.select(parent(value), value);
        let env = self.heap.push(Slot { value, next: body.at(), atom: 0 });
        Some(self.heap.close(body.code, env))
    }

    #[inline(never)]
    fn attempt_in_full(
        &mut self,
        code: &'static Code,
        term: Value<'t>,
        key: Value<'t>,
    ) -> Option<Value<'t>> {
        (self.paid, self.spent) = (self.effort, 0);
        self.reserve(0);
        self.set(0, 1, key);
        self.set(0, 0, term);
        match (self.inlined_block(&code.instructions, 0), &code.question) {
            (Some(()), _) => Some(self.load(0, code.result)),
            (None, Some(question)) if matches!(self.halt, Some(Halt::Unsure)) => {
                self.ask(question, term, key)
            }
            (None, _) => None,
        }
    }

    /// Whether a code with no result holds of a term. Its registers start at `base`.
    #[inline(always)]
    fn passes(&mut self, code: &'static Code, term: Value<'t>, base: usize) -> bool {
        self.reserve(base);
        self.set(base, 0, term);
        self.block(&code.instructions, base).is_some()
    }

    /// Runs instructions whose registers start at `base`. Gives nothing if one fails.
    #[inline(never)]
    fn block(&mut self, instructions: &'static [Instruction], base: usize) -> Option<()> {
        self.inlined_block(instructions, base)
    }

    #[inline(always)]
    fn inlined_block(&mut self, instructions: &'static [Instruction], base: usize) -> Option<()> {
        let mut rest = instructions.iter();
        while let Some(instruction) = rest.next() {
            match instruction {
                Instruction::Match { value, head, to } => {
                    let value = self.load(base, *value);
                    if value.head() != *head {
                        return self.fail_on(value);
                    }
                    self.set(base, *to, value);
                }
                Instruction::Holds { value, predicate } => {
                    let value = self.load(base, *value);
                    self.require(value, *predicate, Some(base))?;
                }
                Instruction::IsLiteral(value, literal) => {
                    let value = self.load(base, *value);
                    (self.heap.datum(value) == literal).then_some(())?;
                }
                Instruction::Constant { term, to } => self.set(base, *to, Value::constant(&term.0)),
                Instruction::Build { head, arguments, to } => {
                    let (at, mut settled, mut all) = (self.heap.top(), 0, true);
                    for (value, atom) in arguments {
                        let value = self.load(base, *value);
                        all &= value.is_settled() & atom.is_none();
                        settled += u16::from(all);
                        let atom = atom.map_or(0, |atom| self.get(base, atom).at());
                        self.heap.slots.push(Slot { value, next: 0, atom });
                    }
                    let term = Value::new(Kind::Built, self.heap.blank, at, *head);
                    self.set(base, *to, term.numbered(settled));
                }
                Instruction::Instantiate { parent, argument, values, to } => {
                    let (parent, count) = (self.get(base, *parent), values.len() as u16);
                    let result = match self.heap.body(parent, *argument, count) {
                        (body, 0) => {
                            let mut env = body.at();
                            for value in values {
                                let value = self.load(base, *value);
                                env = self.heap.push(Slot { value, next: env, atom: 0 });
                            }
                            self.heap.close(body.code, env)
                        }
                        (body, last) => self.instantiate_opened(body, last, values, base),
                    };
                    self.set(base, *to, result);
                }
                Instruction::Evaluate { expr, reads, to } => {
                    self.evaluate(expr, reads, *to, base)?
                }
                Instruction::Call { procedure, inputs, to, frame } => {
                    if self.call(*procedure, inputs, (*to, *frame), base)? {
                        return self.commit(rest.as_slice(), base);
                    }
                }
                Instruction::Each(each) => {
                    if self.each(each, base)? {
                        return self.commit(rest.as_slice(), base);
                    }
                }
                Instruction::Split { list, element, to } => {
                    return self.split((*list, element, *to), rest.as_slice(), base);
                }
                Instruction::Decompose { .. } => {
                    return self.decompose(instruction, rest.as_slice(), base);
                }
                other => self.run_rare(other, base)?,
            }
        }
        Some(())
    }

    /// Goes on with the first of several outputs. A failure may have needed another.
    #[inline(never)]
    fn commit(&mut self, rest: &'static [Instruction], base: usize) -> Option<()> {
        let done = self.block(rest, base).or_else(|| self.give_up());
        self.has_more = true;
        done
    }

    #[inline(never)]
    fn run_rare(&mut self, instruction: &'static Instruction, base: usize) -> Option<()> {
        let (to, result) = match instruction {
            Instruction::IsAtom { value, atom } => {
                let value = self.load(base, *value);
                return (value.kind() == Kind::Atom && value.at() == self.get(base, *atom).at())
                    .then_some(());
            }
            Instruction::SameData(a, b) => {
                let (a, b) = (self.load(base, *a), self.load(base, *b));
                return (self.heap.datum(a) == self.heap.datum(b)).then_some(());
            }
            Instruction::Same(a, b) | Instruction::Differ(a, b) => {
                let (a, b) = (self.load(base, *a), self.load(base, *b));
                return self.compare(a, b, matches!(instruction, Instruction::Same(..)));
            }
            Instruction::Mentions { value, atom, expected } => {
                let (value, atom) = (self.load(base, *value), self.get(base, *atom).at());
                let passed = self.mentions(value, atom)? == *expected;
                self.looked_deep |= !passed;
                return passed.then_some(());
            }
            Instruction::Open { body, is_in_test, to } => {
                let (value, last) = self.open(*body, *is_in_test, base);
                for (atom, register) in (last + 1 - u32::from(body.binders)..=last).zip(to + 1..) {
                    self.set(base, register, self.heap.slot(atom).value);
                }
                (to, value)
            }
            Instruction::Borrow { body, to } => {
                let (value, atom) =
                    self.heap.body(self.get(base, body.parent), body.argument, body.binders);
                self.set(base, to + 1, Value::counting(self.heap.blank, atom));
                (to, value)
            }
            Instruction::Bind { names, to } => {
                let mut previous = 0;
                for (name, register) in names.iter().zip(*to..) {
                    let (names, number) = self.name(name, base);
                    let atom = self.heap.push_atom(names, number, 0, previous);
                    self.set(base, register, atom);
                    previous = atom.at();
                }
                return Some(());
            }
            Instruction::Replace { value, atoms, to } => {
                let value = self.load(base, *value);
                let atoms = atoms
                    .iter()
                    .map(|(atom, new)| (self.get(base, *atom).at(), self.load(base, *new)))
                    .collect();
                (to, self.replace(value, atoms))
            }
            Instruction::Reveal { value, what, to } => {
                let value = self.load(base, *value);
                (to, self.reveal(value, *what)?)
            }
            Instruction::Fits { names, list } => {
                let (names, list) = (self.load(base, *names), self.load(base, *list));
                return self.fits(names, list);
            }
            Instruction::Not(block) => return self.deny(block, base),
            Instruction::Fill { context, value, to } => {
                let value = self.load(base, *value);
                (
                    to,
                    self.fill(
                        self.get(base, context + 1).at()..self.get(base, context + 2).at(),
                        value,
                    ),
                )
            }
            Instruction::Map { map, action, to } => {
                let map = self.load(base, *map);
                (to, self.on_map(map, action, base)?)
            }
            Instruction::Root { to } => {
                self.looked_out = true;
                (to, self.root)
            }
            Instruction::SetRoot(root) => {
                self.halt.is_none().then_some(())?;
                self.root = self.load(base, *root);
                return Some(());
            }
            Instruction::GiveUp => return self.give_up(),
            _ => unreachable!("the others are run inline"),
        };
        self.set(base, *to, result);
        Some(())
    }

    fn open(
        &mut self,
        Body { parent, argument, binders, before }: Body,
        is_in_test: bool,
        base: usize,
    ) -> (Value<'t>, u32) {
        let parent = self.get(base, parent);
        let ((body, 0), true) = (self.heap.body(parent, argument, binders), is_in_test) else {
            return self.heap.open_with(parent, argument, binders, || before);
        };
        self.exert(Processor::OPERATIONS_PER_WORK);
        let key = (std::ptr::from_ref(body.code).addr(), body.at(), binders);
        *self
            .tables
            .entered
            .entry(key)
            .or_insert_with(|| self.heap.open_with(parent, argument, binders, || before))
    }

    fn name(&mut self, name: &'t BinderName, base: usize) -> (&'t Inner, u16) {
        let (parent, position, number) = match name {
            BinderName::Own(holder) => return (&holder.0, 0),
            BinderName::Matched(parent, position, number) => {
                (self.get(base, *parent), *position, *number)
            }
        };
        let op = self.program.head(parent).op.expect("only an operation has arguments");
        let binders = op.args[usize::from(position)].binders.len() as u16;
        match self.heap.body(parent, position, binders).1 {
            0 => (parent.code, op.binders_before(position.into()) as u16 + number),
            last => {
                let atom = self.heap.slot(last + 1 - u32::from(binders - number)).value;
                (atom.code, atom.number())
            }
        }
    }

    #[inline(never)]
    fn instantiate_opened(
        &mut self,
        body: Value<'t>,
        last: u32,
        values: &[Operand],
        base: usize,
    ) -> Value<'t> {
        let atoms = (last + 1 - values.len() as u32..).zip(values);
        let atoms = atoms.map(|(atom, value)| (atom, self.load(base, *value))).collect();
        self.replace(body, atoms)
    }

    fn replace(&mut self, value: Value<'t>, atoms: SmallVec<[(u32, Value<'t>); 2]>) -> Value<'t> {
        if let [only] = atoms[..]
            && let Some(result) = self.heap.replace_nearby(self.program, value, only, &mut 48)
        {
            return result;
        }
        let (result, work) =
            Replacer::replace(self.program, &mut self.heap, value, atoms.into_iter().collect());
        self.spend(work);
        result
    }

    #[inline(always)]
    fn evaluate(
        &mut self,
        expr: &Expr,
        reads: &[Operand],
        to: Register,
        base: usize,
    ) -> Option<()> {
        // Once halted, earlier rules fail unseen, and Rust code may count on those.
        self.halt.is_none().then_some(())?;
        self.results.clear();
        let holds = match *reads {
            [a] => {
                let a = self.load(base, a);
                (expr.run)(&[self.heap.datum(a)], &mut self.results)
            }
            [a, b] => {
                let (a, b) = (self.load(base, a), self.load(base, b));
                (expr.run)(&[self.heap.datum(a), self.heap.datum(b)], &mut self.results)
            }
            _ => {
                let values: SmallVec<[_; 4]> =
                    reads.iter().map(|read| self.load(base, *read)).collect();
                let data: SmallVec<[_; 4]> =
                    values.iter().map(|value| self.heap.datum(*value)).collect();
                (expr.run)(&data, &mut self.results)
            }
        };
        while let Some(datum) = self.results.pop().filter(|_| holds) {
            let value = self.heap.push_datum(datum);
            self.set(base, to + self.results.len() as Register, value);
        }
        holds.then_some(())
    }

    /// Fails because a term has the wrong head.
    #[inline(always)]
    fn fail_on<T>(&mut self, term: Value<'t>) -> Option<T> {
        if term.head() == 0 && self.wary > 0 { self.give_up() } else { None }
    }

    #[cold]
    fn give_up<T>(&mut self) -> Option<T> {
        self.halt.get_or_insert(Halt::Unsure);
        None
    }

    /// Counts operations of a rule, and spends work on those that its step does not cover.
    #[inline(always)]
    fn exert(&mut self, operations: u64) {
        self.effort += operations;
        if self.effort - self.paid > Processor::FREE_EFFORT {
            self.pay();
        }
    }

    #[cold]
    fn pay(&mut self) {
        let operations = self.effort - std::mem::replace(&mut self.paid, self.effort);
        self.spend(operations);
        self.spent += operations / Processor::OPERATIONS_PER_WORK;
        // Search remembers calls, and may need far less than the half that is left.
        if self.depth > 0 && self.spent > self.budget.work_left() {
            self.give_up::<()>();
        }
    }

    /// Counts work that a step does beyond the usual few operations.
    pub fn spend(&mut self, operations: u64) {
        let outcome = self.budget.spend(operations / Processor::OPERATIONS_PER_WORK);
        self.obey(outcome);
    }

    /// Gives nothing once the machine has halted. The first limit is kept.
    pub fn obey<T>(&mut self, outcome: Result<T, LimitError>) -> Option<T> {
        match outcome {
            Ok(result) => self.halt.is_none().then_some(result),
            Err(_) if matches!(self.halt, Some(Halt::Limit(_))) => None,
            Err(limit) => {
                self.halt = Some(Halt::Limit(limit));
                None
            }
        }
    }

    /// Forgets all that speaks of slots, and says whether there was any.
    pub fn forget(&mut self) -> bool {
        let had_tables = !self.heap.jumps.is_empty() || !self.tables.verdicts.is_empty();
        (self.heap.jumps, self.tables) = Default::default();
        had_tables
    }
}
