//! Running the instructions of one rule.

use super::heap::{Heap, Slot};
use super::program::{
    BinderName, Code, Instruction, Operand, Program, Register, Shortcut, Verdict,
};
use super::quote::{atom_variable, quote};
use super::replace::Replacer;
use super::value::{Kind, MARKED_PREDICATES, Value};
use crate::base::{Budget, LimitError, deep};
use crate::terms::spec::{Expr, Op};
use crate::terms::{Datum, Node, Shape};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The state that instructions act on.
pub(super) struct Processor<'t, 'b> {
    pub program: &'t Program,
    pub heap: Heap<'t>,
    pub budget: &'b mut Budget,
    /// A predicate that is tested within a code has its registers after that code's.
    pub registers: Vec<Value<'t>>,
    /// Whether a condition on a whole subterm has failed since this was cleared.
    pub looked_deep: bool,
    /// A limit reached within a code. The code fails, and the main loop then reports it.
    pub limit: Option<LimitError>,
    /// Costly verdicts on terms that have no marks, by code, slot and predicate.
    pub verdicts: FxHashMap<(usize, u32, u16), bool>,
    /// The bodies that predicates have entered, by code, slot and binders. Entering one again with
    /// the same atoms is what lets a verdict below it be found again.
    pub entered: FxHashMap<(usize, u32, u16), (Value<'t>, u32)>,
    /// The operations that the outermost test has taken so far.
    effort: u64,
    results: Vec<Datum>,
}

impl<'t, 'b> Processor<'t, 'b> {
    /// How many of the machine's small operations count as one unit of work.
    pub const OPERATIONS_PER_WORK: u64 = 16;

    /// The operations that one test may take as part of its step.
    const FREE_EFFORT: u64 = 256;

    pub fn new(program: &'t Program, heap: Heap<'t>, budget: &'b mut Budget) -> Self {
        let (registers, verdicts, entered, results) = Default::default();
        Processor {
            program,
            heap,
            budget,
            registers,
            looked_deep: false,
            limit: None,
            verdicts,
            entered,
            effort: 0,
            results,
        }
    }

    #[inline(always)]
    pub fn op(&self, value: Value<'t>) -> &'static Op {
        self.program.head(value).op.expect("only an operation has arguments")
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

    /// Runs the code of a rule of `~>`, and gives its result unless it fails.
    #[inline(always)]
    pub fn attempt(
        &mut self,
        code: &'static Code,
        term: Value<'t>,
        key: Value<'t>,
    ) -> Option<Value<'t>> {
        let Some(Shortcut { test, substitution }) = code.shortcut else {
            return self.run(code, 0, term, key);
        };
        let parent = |operand: Operand| if operand.register == 0 { term } else { key };
        if let Some((value, predicate)) = test {
            let value = self.select(parent(value), value);
            self.require(value, predicate, 0)?;
        }
        let Some((body, value)) = substitution else { return Some(term) };
        let (body, 0) = self.heap.body(parent(body), body.argument, 1) else {
            return self.run(code, 0, term, key);
        };
        let value = self.select(parent(value), value);
        let env = self.heap.push(Slot { value, next: body.at(), atom: 0 });
        Some(self.heap.close(body.code, env))
    }

    /// Runs a code whose registers start at `base`, and gives its result unless it fails.
    #[inline(never)]
    fn run(
        &mut self,
        code: &'static Code,
        base: usize,
        term: Value<'t>,
        key: Value<'t>,
    ) -> Option<Value<'t>> {
        if self.registers.len() < base + self.program.registers {
            self.registers.resize(base + self.program.registers, term);
        }
        self.set(base, 1, key);
        self.set(base, 0, term);
        for instruction in &code.instructions {
            match instruction {
                Instruction::Match { value, head, to } => {
                    let value = self.load(base, *value);
                    if value.head() != *head {
                        return None;
                    }
                    self.set(base, *to, value);
                }
                Instruction::Holds { value, predicate } => {
                    let value = self.load(base, *value);
                    self.require(value, *predicate, base)?;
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
                        let atom = atom.map_or(0, |atom| self.get(base, atom).at());
                        self.heap.slots.push(Slot { value, next: 0, atom });
                        all &= value.is_settled();
                        settled += u16::from(all);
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
                other => self.run_rare(other, base)?,
            }
        }
        Some(self.load(base, code.result))
    }

    #[inline(never)]
    fn run_rare(&mut self, instruction: &'t Instruction, base: usize) -> Option<()> {
        let passed = match instruction {
            Instruction::IsAtom { value, atom } => {
                let value = self.load(base, *value);
                value.kind() == Kind::Atom && value.at() == self.get(base, *atom).at()
            }
            Instruction::SameData(a, b) => {
                let (a, b) = (self.load(base, *a), self.load(base, *b));
                self.heap.datum(a) == self.heap.datum(b)
            }
            Instruction::SameTerm(a, b, sort) => {
                let (a, b) = (self.load(base, *a), self.load(base, *b));
                let same = a.head() == b.head() && self.term(a, *sort)? == self.term(b, *sort)?;
                self.looked_deep |= !same;
                same
            }
            Instruction::Mentions { value, sort, atom, expected } => {
                let (value, atom) = (self.load(base, *value), self.get(base, *atom).at());
                let passed =
                    (value.at() >= atom && mentions(&self.term(value, *sort)?, atom)) == *expected;
                self.looked_deep |= !passed;
                passed
            }
            Instruction::Open { parent, argument, to } => {
                let parent = self.get(base, *parent);
                let op = self.op(parent);
                let (body, last) = match base {
                    0 => self.heap.open(op, parent, *argument),
                    _ => self.open_in_test(op, parent, *argument),
                };
                self.set(base, *to, body);
                for (atom, register) in
                    (last + 1 - op.args[usize::from(*argument)].depth()..=last).zip(to + 1..)
                {
                    self.set(base, register, self.heap.slot(atom).value);
                }
                true
            }
            Instruction::Bind { names, to } => {
                let mut previous = 0;
                for (name, register) in names.iter().zip(*to..) {
                    let (names, number) = self.name(name, base);
                    let atom = self.heap.push_atom(names, number, 0, previous);
                    self.set(base, register, atom);
                    previous = atom.at();
                }
                true
            }
            Instruction::Replace { value, atoms, to } => {
                let value = self.load(base, *value);
                let atoms = atoms
                    .iter()
                    .map(|(atom, new)| (self.get(base, *atom).at(), self.load(base, *new)))
                    .collect();
                let result = self.replace(value, atoms);
                self.set(base, *to, result);
                true
            }
            _ => unreachable!("the others are run inline"),
        };
        passed.then_some(())
    }

    fn open_in_test(&mut self, op: &Op, parent: Value<'t>, argument: u16) -> (Value<'t>, u32) {
        let binders = op.args[usize::from(argument)].binders.len() as u16;
        let (body, 0) = self.heap.body(parent, argument, binders) else {
            return self.heap.open(op, parent, argument);
        };
        self.exert(Processor::OPERATIONS_PER_WORK);
        let key = (std::ptr::from_ref(body.code).addr(), body.at(), binders);
        *self.entered.entry(key).or_insert_with(|| self.heap.open(op, parent, argument))
    }

    /// Counts operations of a test, and spends work on those that its step does not cover.
    #[inline]
    fn exert(&mut self, operations: u64) {
        let partial = self.effort % Processor::OPERATIONS_PER_WORK;
        self.effort += operations;
        if self.effort > Processor::FREE_EFFORT {
            self.spend(partial + operations);
        }
    }

    fn name(&mut self, name: &'t BinderName, base: usize) -> (&'t crate::terms::Inner, u16) {
        let (parent, position, number) = match name {
            BinderName::Own(holder) => return (&holder.0, 0),
            BinderName::Matched(parent, position, number) => {
                (self.get(base, *parent), *position, *number)
            }
        };
        let op = self.op(parent);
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

    fn replace(&mut self, value: Value<'t>, atoms: FxHashMap<u32, Value<'t>>) -> Value<'t> {
        let (result, work) = Replacer::replace(self.program, &mut self.heap, value, atoms);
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
        // Past a limit, earlier rules fail unseen, and Rust code may count on those.
        self.limit.is_none().then_some(())?;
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

    /// A value as a term, for a condition to look at.
    fn term(&mut self, value: Value<'t>, sort: u16) -> Option<Node> {
        self.obey(Ok(()))?;
        let top = self.heap.slots.len();
        let term = quote(self.program, &mut self.heap, (value, sort), false, self.budget);
        // The atoms that quoting made are garbage already.
        self.heap.slots.truncate(top);
        self.heap.jumps.truncate(top);
        let term = self.obey(term)?;
        let is_shared = value.kind() == Kind::Closure && value.code.loose == 0;
        self.spend(if is_shared { 0 } else { term.size() * 4 });
        Some(term)
    }

    /// Counts work that a step does beyond the usual few operations.
    pub fn spend(&mut self, operations: u64) {
        let outcome = self.budget.spend(operations / Processor::OPERATIONS_PER_WORK);
        self.obey(outcome);
    }

    /// Gives nothing once any limit has been reached, and keeps the first.
    pub fn obey<T>(&mut self, outcome: Result<T, LimitError>) -> Option<T> {
        match outcome {
            Ok(result) => self.limit.is_none().then_some(result),
            Err(limit) => {
                self.limit.get_or_insert(limit);
                None
            }
        }
    }

    /// Fails unless the predicate holds.
    #[inline(always)]
    fn require(&mut self, value: Value<'t>, predicate: u16, base: usize) -> Option<()> {
        let holds = self.holds(value, predicate, base);
        self.looked_deep |= !holds;
        holds.then_some(())
    }

    /// Tests a predicate, from within a code whose registers start at `base`.
    #[inline(always)]
    fn holds(&mut self, value: Value<'t>, predicate: u16, base: usize) -> bool {
        match &self.program.predicates[usize::from(predicate)][usize::from(value.head())] {
            Verdict::Always => true,
            Verdict::Never => false,
            _ if value.is_marked() && predicate < MARKED_PREDICATES => {
                value.number() >> predicate & 1 == 1
            }
            Verdict::Depends(codes) => {
                self.decide(value, predicate, codes, base + self.program.registers)
            }
        }
    }

    /// The value, which has no step, marked so and with the predicates that hold of it.
    #[inline(always)]
    pub fn mark_normal(&mut self, value: Value<'t>, marked: &[u16]) -> Value<'t> {
        let mut number = 0;
        for predicate in marked {
            number |= u16::from(self.holds(value, *predicate, 0)) << predicate;
        }
        value.marked().numbered(number)
    }

    #[inline(never)]
    fn decide(
        &mut self,
        value: Value<'t>,
        predicate: u16,
        codes: &[&'static Code],
        base: usize,
    ) -> bool {
        let code =
            if value.kind() == Kind::Closure { std::ptr::from_ref(value.code).addr() } else { 0 };
        let key = (code, value.at(), predicate);
        if let Some(known) = self.verdicts.get(&key) {
            return *known;
        }
        if base == self.program.registers {
            self.effort = 0;
        }
        self.exert(1);
        if self.limit.is_some() {
            return false;
        }
        let before = self.effort;
        let verdict =
            deep(|| codes.iter().any(|code| self.run(code, base, value, value).is_some()));
        if self.effort - before > 8 {
            self.verdicts.insert(key, verdict);
        }
        verdict
    }
}

fn mentions(term: &Node, atom: u32) -> bool {
    let is_atom = |node: &Node| matches!(node.shape(), Shape::Free(_, sort) if *node == atom_variable(atom, sort));
    term.free_variables().iter().any(is_atom)
}
