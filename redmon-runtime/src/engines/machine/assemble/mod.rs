//! Compiling one rule to instructions: [`matching`] its inputs, deciding its [`premises`], and
//! [`building`] its outputs, with [`repeats`] for each `...`.

mod building;
mod matching;
mod premises;
mod repeats;

use super::Slowness;
use super::code::{Block, Body, Code, Instruction, Operand, Question, Register, Shortcut};
use super::compile::holes::{Hole, Level};
use super::compile::linker::Linker;
use super::compile::moves::{Local, Move};
use super::compile::parts::{inputs, metas, needs};
use super::program::BOX;
use crate::terms::spec::{MetaId, Pat, Premise, Repeat, Rule, SortId, Spec};
use crate::terms::structure::head;

/// What the machine can run, or why it cannot.
pub(super) type Fit<T = ()> = Result<T, Slowness>;

/// The register of a bound variable's atom, and its sort.
type Atom = (Register, SortId);

/// Where the value of a metavariable is.
#[derive(Clone)]
enum Place {
    /// A value, with the register of the atom for each binder that it depends on.
    Value(Operand, Vec<Register>),
    Body(Body),
    /// A sequence that a split has only counted. It is put together if it is needed.
    Prefix(repeats::Prefix),
    /// A map without the entry that this pattern has matched. Likewise.
    Rest {
        map: Operand,
        entry: &'static Pat,
        key: Operand,
    },
    /// The first register of a decomposition.
    Context(Register),
}

/// What is known at some point of a code. A block that may not run leaves it as it was.
#[derive(Clone, Default)]
struct Known {
    places: Vec<Option<Place>>,
    names: Vec<Option<(Register, u16, u16)>>,
    /// The parts of the inputs that stand under no binder and no `...`, for the outputs to reuse.
    matched: Vec<(&'static Pat, Operand)>,
    bodies: Vec<(&'static Pat, Body)>,
}

/// What waits until the rest of a match is done.
#[derive(Default)]
struct Later {
    /// Entries of maps, whose keys the rest may tell.
    entries: Vec<(&'static Pat, Operand, Vec<Atom>)>,
    absences: Vec<Instruction>,
    /// Tests on whole subterms.
    tests: Vec<(&'static Pat, Operand, Vec<Atom>)>,
}

pub(super) struct Assembler<'a, 'l> {
    linker: &'a mut Linker<'l>,
    spec: &'static Spec,
    rule: &'static Rule,
    instructions: Vec<Instruction>,
    registers: Register,
    known: Known,
    later: Later,
    /// The argument of the term in register 0 that is in register 1.
    key: Option<u16>,
    /// The registers whose heads the tables have tested.
    tested: Vec<Register>,
    /// A sequence that an inner level of a site sees to.
    skipped: Option<&'static Pat>,
    /// The premises that were decided while matching.
    decided: Vec<usize>,
    /// How many `...` stand around the current place.
    repeats: usize,
    is_test: bool,
    reuses_root: bool,
    may_give_up: bool,
}

pub(super) struct Assembled {
    pub code: Code,
    /// Whether the result needs the term in register 0 as a whole.
    pub reuses_root: bool,
    pub may_give_up: bool,
}

impl<'a, 'l> Assembler<'a, 'l> {
    pub fn new(linker: &'a mut Linker<'l>, rule: &'static Rule) -> Self {
        let places = vec![None; rule.metas.len() + rule.locals.len()];
        Assembler {
            spec: linker.order.spec,
            linker,
            rule,
            instructions: Vec::new(),
            registers: 2,
            known: Known { places, names: vec![None; rule.binders.len()], ..Known::default() },
            later: Later::default(),
            key: None,
            tested: Vec::new(),
            skipped: None,
            decided: Vec::new(),
            repeats: 0,
            is_test: false,
            reuses_root: false,
            may_give_up: false,
        }
    }

    /// A move that replaces the term in register 0.
    pub fn step(mut self, step: &Move, key: Option<u16>) -> Fit<Assembled> {
        let [source, target] = self.rule.conclusion.args else {
            unreachable!("a step has two ends")
        };
        self.at_head(key);
        let result = match step {
            Move::Inlined(local) => self.inlined(local)?,
            Move::Boxed(_) => {
                self.match_pattern(source, self.argument(0, 0), &mut Vec::new())?;
                self.conclude()?;
                let inside = self.build(target, &mut Vec::new())?;
                self.emit(|to| Instruction::Build {
                    head: head(BOX.id),
                    arguments: [(inside, None)].into(),
                    to,
                })
            }
            _ => {
                self.match_pattern(source, Operand::whole(0), &mut Vec::new())?;
                self.conclude()?;
                self.build(target, &mut Vec::new())?
            }
        };
        Ok(self.finish_step(step, result))
    }

    fn inlined(&mut self, local: &Local) -> Fit<Operand> {
        let (rule, scope) = (self.rule, &mut Vec::new());
        self.reuses_root |= local.source.head().is_none();
        self.match_pattern(local.source, Operand::whole(0), scope)?;
        let Some((op, hole)) = local.root.filter(|_| local.reads_root) else {
            self.conclude()?;
            return self.build(local.target, scope);
        };
        // Only a term that passes its own tests counts as stuck on the configuration.
        for (at, premise) in rule.premises.iter().enumerate() {
            let is_local =
                |meta| !needs(rule, premise, meta) || metas(local.source).contains(&meta);
            if let Premise::Holds(part) = premise.once()
                && self.linker.is_predicate[usize::from(part.claim.judgment)]
                && part.claim.args[0].as_meta().is_some()
                && (0..rule.metas.len() as MetaId).all(is_local)
            {
                self.premise(premise)?;
                self.decided.push(at);
            }
        }
        let root = self.emit(|to| Instruction::Root { to }).register;
        let [source, target] = [0, 1].map(|side| rule.conclusion.args[side].children());
        let others = (0..source.len()).filter(|at| *at != hole);
        others.clone().try_for_each(|at| {
            self.match_pattern(&source[at], Operand { register: root, argument: at as u16 }, scope)
        })?;
        self.conclude()?;
        let own = |at: usize| Operand { register: root, argument: at as u16 };
        let built = (0..target.len())
            .map(|at| self.build(if at == hole { local.target } else { &target[at] }, scope));
        let mut arguments = built.collect::<Fit<Vec<_>>>()?;
        let result = std::mem::replace(&mut arguments[hole], own(hole));
        if others.clone().any(|at| arguments[at] != own(at)) {
            let arguments = arguments.into_iter().map(|it| (it, None)).collect();
            let changed = self.emit(|to| Instruction::Build { head: head(op), arguments, to });
            self.instructions.push(Instruction::SetRoot(changed));
        }
        Ok(result)
    }

    /// What tests the operations of a move's pattern, and then gives up.
    pub fn outline_of_step(mut self, step: &Move, key: Option<u16>) -> Assembled {
        self.at_head(key);
        match step {
            Move::Inlined(local) => self.outline(local.source, Operand::whole(0)),
            Move::Boxed(rule) => self.outline(&rule.conclusion.args[0], self.argument(0, 0)),
            _ => self.outline(&self.rule.conclusion.args[0], Operand::whole(0)),
        }
        self.give_up();
        self.finish_step(step, Operand::whole(0))
    }

    fn finish_step(self, step: &Move, result: Operand) -> Assembled {
        let (rule, key, is_boxed) = (self.rule, self.key, matches!(step, Move::Boxed(_)));
        let mut assembled = self.finish(result, Vec::new());
        if assembled.may_give_up && !matches!(step, Move::Inlined(_)) {
            assembled.code.question = Some(Question { rule: vec![rule].leak(), key, is_boxed });
        }
        assembled
    }

    /// What a congruence or a frame asks of all but its hole, and but a `skipped` sequence.
    pub fn guard(
        mut self,
        hole: &Hole,
        skipped: Option<&'static Pat>,
        key: Option<u16>,
    ) -> Fit<Code> {
        self.at_head(key);
        self.skipped = skipped;
        self.decided.extend(hole.step);
        for level in &hole.levels {
            if let Level::Among { repeat, .. } = level {
                self.decided.extend(repeat.guards.iter().map(|it| usize::from(*it)));
            }
        }
        self.match_pattern(&self.rule.conclusion.args[0], Operand::whole(0), &mut Vec::new())?;
        self.conclude()?;
        Ok(self.finish(Operand::whole(0), Vec::new()).code)
    }

    pub fn outline_of_guard(mut self) -> Code {
        self.outline(&self.rule.conclusion.args[0], Operand::whole(0));
        self.give_up();
        self.finish(Operand::whole(0), Vec::new()).code
    }

    /// What a site asks of one element of a sequence, with the guards of its `...` if it has one.
    pub fn element(
        mut self,
        pat: &'static Pat,
        skipped: Option<&'static Pat>,
        repeat: Option<&Repeat>,
    ) -> Fit<Code> {
        self.skipped = skipped;
        self.match_pattern(pat, Operand::whole(0), &mut Vec::new())?;
        self.settle()?;
        repeat.into_iter().try_for_each(|repeat| self.guards(repeat))?;
        Ok(self.finish(Operand::whole(0), Vec::new()).code)
    }

    /// A rule of a predicate, on a term whose head is right.
    pub fn test(mut self) -> Fit<Assembled> {
        (self.is_test, self.tested) = (true, vec![0]);
        self.match_pattern(&self.rule.conclusion.args[0], Operand::whole(0), &mut Vec::new())?;
        self.conclude()?;
        Ok(self.finish(Operand::whole(0), Vec::new()))
    }

    /// A rule or a clause of a procedure, whose decision tree has tested the heads of the `keys`.
    pub fn clause(mut self, keys: &[Register]) -> Fit<Code> {
        let conclusion = &self.rule.conclusion;
        (self.registers, self.tested) = (conclusion.args.len() as Register, keys.into());
        for (pat, register) in inputs(self.spec, self.rule).zip(0..) {
            self.match_pattern(pat, Operand::whole(register), &mut Vec::new())?;
        }
        self.conclude()?;
        let outputs = self.spec.judgment(conclusion.judgment).outputs(conclusion.args);
        let outputs = outputs.map(|pat| self.build(pat, &mut Vec::new())).collect::<Fit<_>>()?;
        Ok(self.finish(Operand::whole(0), outputs).code)
    }

    pub fn outline_of_clause(mut self) -> Code {
        self.registers = self.rule.conclusion.args.len() as Register;
        inputs(self.spec, self.rule)
            .zip(0..)
            .for_each(|(pat, at)| self.outline(pat, Operand::whole(at)));
        self.give_up();
        self.finish(Operand::whole(0), Vec::new()).code
    }

    /// For a code that the tables of a head lead to.
    fn at_head(&mut self, key: Option<u16>) {
        (self.key, self.tested) = (key, vec![0, 1]);
    }

    fn argument(&self, parent: Register, argument: u16) -> Operand {
        if parent == 0 && self.key == Some(argument) {
            Operand::whole(1)
        } else {
            Operand { register: parent, argument }
        }
    }

    fn allocate(&mut self, count: usize) -> Register {
        self.registers += count as Register;
        self.registers - count as Register
    }

    /// Adds an instruction that sets one new register.
    fn emit(&mut self, instruction: impl FnOnce(Register) -> Instruction) -> Operand {
        let to = self.allocate(1);
        self.instructions.push(instruction(to));
        Operand::whole(to)
    }

    fn give_up(&mut self) {
        self.may_give_up = true;
        self.instructions.push(Instruction::GiveUp);
    }

    /// Assembles a block of its own, of which nothing is known afterwards.
    fn block<T>(&mut self, assemble: impl FnOnce(&mut Self) -> Fit<T>) -> Fit<(Block, T)> {
        let (known, later) = (self.known.clone(), std::mem::take(&mut self.later));
        let outer = std::mem::take(&mut self.instructions);
        let result = assemble(self)?;
        (self.known, self.later) = (known, later);
        Ok((std::mem::replace(&mut self.instructions, outer).into(), result))
    }

    fn finish(self, result: Operand, outputs: Vec<Operand>) -> Assembled {
        self.linker.registers = self.linker.registers.max(self.registers.into());
        let code = Code {
            shortcut: shortcut(&self.instructions, result),
            instructions: self.instructions.into(),
            result,
            outputs: outputs.into(),
            tail: None,
            descents: Default::default(),
            question: None,
            is_overlapped: false,
        };
        Assembled { code, reuses_root: self.reuses_root, may_give_up: self.may_give_up }
    }
}

fn shortcut(instructions: &[Instruction], result: Operand) -> Option<Shortcut> {
    // With no instruction before them, these can only name the first two registers.
    let (test, rest) = match instructions {
        [Instruction::Holds { value, predicate }, rest @ ..] => (Some((*value, *predicate)), rest),
        rest => (None, rest),
    };
    let substitution = match rest {
        [] if result == Operand::whole(0) => None,
        [Instruction::Instantiate { parent, argument, values, to }]
            if values.len() == 1 && result == Operand::whole(*to) =>
        {
            Some((Operand { register: *parent, argument: *argument }, values[0]))
        }
        _ => return None,
    };
    Some(Shortcut { test, substitution })
}
