//! Compiling one rule to tests and calls. A method gives `None` for a rule that is out of reach.

use super::heap::Header;
use super::program::{Block, Build, Clause, Continuation, Exit, Register, Strictness, Test};
use crate::terms::spec::{Expr, MetaId, Op, Pat, Premise, Rule, Spec};
use std::collections::{BTreeMap, BTreeSet};

/// A term in a register.
#[derive(Clone, Copy)]
struct Known {
    register: Register,
    is_normal: bool,
}

/// A target, with its data worked out.
enum Target {
    Known(Known),
    Op(&'static Op, Vec<Target>),
}

/// A part of a body, before that is cut into blocks.
enum Action {
    Build(Build),
    Leave { exit: Exit, reads: Vec<Register>, result: Register },
}

pub(super) struct Assembler<'a> {
    spec: &'static Spec,
    shapes: &'a [Strictness],
    op: &'static Op,
    registers: Register,
    metas: BTreeMap<MetaId, Known>,
    /// The parts of the source, for the target to reuse.
    matched: Vec<(&'static Pat, Known)>,
    /// Data in the source that has to equal a literal or an expression.
    expected: Vec<(&'static Expr, Register)>,
    tests: Vec<Test>,
    actions: Vec<Action>,
}

impl<'a> Assembler<'a> {
    /// `reserved` registers after the arguments are left for those of the key.
    pub fn new(
        spec: &'static Spec,
        shapes: &'a [Strictness],
        op: &'static Op,
        reserved: usize,
    ) -> Option<Self> {
        let registers = Register::try_from(op.args.len() + reserved).ok()?;
        let (metas, matched, expected, tests, actions) = Default::default();
        Some(Assembler { spec, shapes, op, registers, metas, matched, expected, tests, actions })
    }

    pub fn clause(mut self, rule: &'static Rule, key: Option<Register>) -> Option<Clause> {
        let [Pat::Op(_, _, pats), target] = rule.conclusion.args else { return None };
        for (pat, term) in pats.iter().zip(self.arguments(self.op, 0, true)) {
            let unpacked = (key == Some(term.register)).then_some(pats.len() as Register);
            self.test(rule, pat, term, unpacked)?;
        }
        for (expr, found) in std::mem::take(&mut self.expected) {
            let test = match expr.is_literal() {
                true => Test::IsLiteral(found, expr.constant()),
                false => Test::SameData(found, self.evaluate(expr, 1)?),
            };
            self.tests.push(test);
        }
        for premise in rule.premises {
            let Premise::Where(expr) = premise else { return None };
            let first = self.evaluate(expr, expr.binds.len())?;
            for (meta, register) in expr.binds.iter().zip(first..) {
                self.bind(rule, *meta, Known { register, is_normal: true })?;
            }
        }
        let target = self.target(target)?;
        let result = self.normalize(&target)?;
        Some(Clause { body: blocks(self.actions, result), tests: self.tests.into() })
    }

    pub fn stuck(mut self) -> Option<Block> {
        let term = self.build(self.op, &self.arguments(self.op, 0, true), true)?;
        Some(blocks(self.actions, term))
    }

    pub fn force(mut self) -> Option<Block> {
        let arguments = self.arguments(self.op, 0, false).into_iter().map(Target::Known).collect();
        let result = self.normalize(&Target::Op(self.op, arguments))?;
        Some(blocks(self.actions, result))
    }

    fn allocate(&mut self, count: usize) -> Option<Register> {
        let end = Register::try_from(usize::from(self.registers) + count).ok()?;
        Some(std::mem::replace(&mut self.registers, end))
    }

    /// The arguments of an operation, in the registers from `first` on.
    fn arguments(&self, op: &Op, first: Register, holes_are_normal: bool) -> Vec<Known> {
        let holes = &self.shapes[usize::from(op.id)].holes;
        let known = |position| Known {
            register: first + position as Register,
            is_normal: holes_are_normal && holes.contains(&position),
        };
        (0..op.args.len()).map(known).collect()
    }

    /// `unpacked` is where the arguments of the term are, if its head has been tested already.
    fn test(
        &mut self,
        rule: &Rule,
        pat: &'static Pat,
        term: Known,
        unpacked: Option<Register>,
    ) -> Option<()> {
        match pat {
            Pat::Meta(meta, []) => self.bind(rule, *meta, term)?,
            Pat::Expr(expr) => self.expected.push((expr, term.register)),
            Pat::Op(op, _, pats) => {
                let to = unpacked.or_else(|| self.allocate(pats.len()))?;
                if unpacked.is_none() {
                    self.tests.push(Test::Match { term: term.register, head: op + 1, to });
                }
                self.matched.push((pat, term));
                let arguments = self.arguments(self.spec.op(*op), to, term.is_normal);
                for (pat, argument) in pats.iter().zip(arguments) {
                    self.test(rule, pat, argument, None)?;
                }
            }
            _ => return None,
        }
        Some(())
    }

    fn bind(&mut self, rule: &Rule, meta: MetaId, value: Known) -> Option<()> {
        match self.metas.insert(meta, value) {
            Some(_) if rule.meta(meta).kind.sort().is_some() => return None,
            Some(other) => self.tests.push(Test::SameData(other.register, value.register)),
            None => {}
        }
        Some(())
    }

    fn evaluate(&mut self, expr: &'static Expr, results: usize) -> Option<Register> {
        let reads = expr.reads.iter().map(|meta| Some(self.metas.get(meta)?.register));
        let (reads, to) = (reads.collect::<Option<_>>()?, self.allocate(results)?);
        self.tests.push(Test::Evaluate { expr, reads, to });
        Some(to)
    }

    fn target(&mut self, pat: &'static Pat) -> Option<Target> {
        if let Some((_, known)) = self.matched.iter().find(|(matched, _)| *matched == pat) {
            return Some(Target::Known(*known));
        }
        Some(match pat {
            Pat::Meta(meta, []) => Target::Known(*self.metas.get(meta)?),
            Pat::Expr(expr) => {
                Target::Known(Known { register: self.evaluate(expr, 1)?, is_normal: true })
            }
            Pat::Op(op, _, pats) => {
                let arguments = pats.iter().map(|pat| self.target(pat)).collect::<Option<_>>()?;
                Target::Op(self.spec.op(*op), arguments)
            }
            _ => return None,
        })
    }

    /// The target's normal form.
    fn normalize(&mut self, target: &Target) -> Option<Known> {
        let (op, targets) = match target {
            Target::Known(known) if known.is_normal => return Some(*known),
            Target::Known(term) => return self.leave(Exit::Force(term.register), &[*term]),
            Target::Op(op, targets) => (op, targets),
        };
        let (shape, mut normal) = (&self.shapes[usize::from(op.id)], vec![None; targets.len()]);
        for hole in &shape.holes {
            normal[*hole] = normal[*hole].or_else(|| self.normalize(&targets[*hole]));
            normal[*hole]?;
        }
        let arguments =
            normal.iter().zip(targets).map(|(known, part)| known.or_else(|| self.delay(part)));
        let arguments = arguments.collect::<Option<Vec<_>>>()?;
        if !shape.contracts {
            return self.build(op, &arguments, true);
        }
        let moves = self.moves(&arguments)?;
        self.leave(Exit::Call { function: op.id, moves }, &arguments)
    }

    /// The target as it stands, for a place that no congruence enters.
    fn delay(&mut self, target: &Target) -> Option<Known> {
        match target {
            Target::Known(known) => Some(*known),
            Target::Op(op, targets) => {
                let arguments: Vec<_> =
                    targets.iter().map(|part| self.delay(part)).collect::<Option<_>>()?;
                let shape = &self.shapes[usize::from(op.id)];
                self.build(op, &arguments, shape.is_normal(|hole| arguments[hole].is_normal))
            }
        }
    }

    fn build(&mut self, op: &Op, arguments: &[Known], is_normal: bool) -> Option<Known> {
        let (header, to) = (Header::of(op, is_normal), self.allocate(1)?);
        let arguments = arguments.iter().map(|argument| argument.register).collect();
        self.actions.push(Action::Build(Build { header, arguments, to }));
        Some(Known { register: to, is_normal })
    }

    fn leave(&mut self, exit: Exit, reads: &[Known]) -> Option<Known> {
        let (reads, result) = (reads.iter().map(|read| read.register).collect(), self.allocate(1)?);
        self.actions.push(Action::Leave { exit, reads, result });
        Some(Known { register: result, is_normal: true })
    }

    /// Puts arguments in the first registers. One that would be overwritten is set aside first.
    fn moves(&mut self, arguments: &[Known]) -> Option<Box<[(Register, Register)]>> {
        let mut moves = Vec::new();
        for (Known { register: mut from, .. }, to) in arguments.iter().copied().zip(0..) {
            if from < to && arguments[usize::from(from)].register != from {
                let aside = self.allocate(1)?;
                moves.insert(0, (from, aside));
                from = aside;
            }
            moves.extend((from != to).then_some((from, to)));
        }
        Some(moves.into())
    }
}

/// Cuts a body at its calls, from the end, so that each saves only what is read after it.
fn blocks(actions: Vec<Action>, Known { register, .. }: Known) -> Block {
    let mut block = Block { builds: Vec::new(), then: None, exit: Exit::Return(register) };
    let mut live = BTreeSet::from([register]);
    for action in actions.into_iter().rev() {
        match action {
            Action::Build(build) => {
                live.remove(&build.to);
                live.extend(&build.arguments);
                block.builds.insert(0, build);
            }
            Action::Leave { exit, reads, result } => {
                live.remove(&result);
                let saved = live.iter().copied().collect();
                let then = (result != register).then_some(Continuation { saved, result, block });
                block = Block { builds: Vec::new(), then: then.map(Box::new), exit };
                live.extend(reads);
            }
        }
    }
    block
}
