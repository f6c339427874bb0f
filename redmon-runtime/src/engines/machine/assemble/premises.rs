//! Premises and side conditions.

use super::building::is_constant;
use super::{Assembler, Atom, Fit, Place};
use crate::engines::Strategy;
use crate::engines::machine::Slowness;
use crate::engines::machine::code::{Instruction, MapAction, Operand, Register};
use crate::terms::spec::{Hypothesis, JudgmentId, KeyTest, MetaId, Pat, Premise, Sides};

impl Assembler<'_, '_> {
    /// Ends the match of the inputs, and decides the premises that are left.
    pub(super) fn conclude(&mut self) -> Fit {
        let mut groups = self.rule.binders.iter().filter_map(|binder| binder.group);
        if groups.any(|names| self.rule.meta(names).repeats > 0) {
            return Err(Slowness::Groups);
        }
        self.tested.clear();
        self.settle()?;
        for (at, premise) in self.rule.premises.iter().enumerate() {
            if !self.decided.contains(&at) {
                self.premise(premise)?;
            }
        }
        Ok(())
    }

    pub(super) fn premise(&mut self, premise: &'static Premise) -> Fit {
        match premise {
            Premise::Absent(..) => {}
            Premise::Guess(_) => return Err(Slowness::Guesses),
            Premise::Holds(part) => {
                let (inputs, mut scope) = self.inputs(part)?;
                self.prove(part, inputs, &mut scope)?;
            }
            Premise::Not(part) => {
                let (inputs, mut scope) = self.inputs(part)?;
                let (block, ()) = self.block(|this| this.prove(part, inputs, &mut scope))?;
                self.instructions.push(Instruction::Not(block));
                self.may_give_up = true;
            }
            Premise::Equal(Sides { context, sides, built, .. }) => {
                let mut scope = self.bind(context);
                // Matching a constant is quicker than comparing with it.
                let is_call = matches!(sides[1 - built], Pat::Call(..));
                let built = if is_call && is_constant(&sides[*built]) { 1 - built } else { *built };
                let term = self.build(&sides[built], &mut scope)?;
                self.match_result(&sides[1 - built], term, &mut scope)?;
                self.settle()?;
            }
            Premise::Differ(Sides { context, sides, .. }) => {
                let mut scope = self.bind(context);
                let test = Instruction::Differ(
                    self.build(&sides[0], &mut scope)?,
                    self.build(&sides[1], &mut scope)?,
                );
                self.instructions.push(test);
                self.may_give_up = true;
            }
            Premise::Occurs(binder, meta) => {
                let (value, atoms) = self.opened(*meta)?;
                let place = self.rule.meta(*meta).deps.iter().position(|dep| dep == binder);
                let atom = atoms[place.expect("checked by the macro")];
                self.instructions.push(Instruction::Mentions { value, atom, expected: true });
            }
            Premise::Where(expr) => {
                let (reads, to) = (self.reads(expr)?, self.allocate(expr.binds.len()));
                self.instructions.push(Instruction::Evaluate { expr, reads, to });
                expr.binds
                    .iter()
                    .zip(to..)
                    .for_each(|(meta, at)| self.set_datum(*meta, Operand::whole(at)));
            }
            Premise::Key(test) => self.key(test)?,
            Premise::Each(repeat, inner) => self.repeat_premise(repeat, inner)?,
        }
        Ok(())
    }

    fn set_datum(&mut self, meta: MetaId, value: Operand) {
        match &mut self.known.places[usize::from(meta)] {
            Some(Place::Value(known, _)) => {
                self.instructions.push(Instruction::SameData(*known, value))
            }
            place => *place = Some(Place::Value(value, Vec::new())),
        }
    }

    fn key(&mut self, test: &'static KeyTest) -> Fit {
        let (map, _) = self.opened(test.map)?;
        let action = match self.opened(test.key) {
            Ok((key, _)) if test.is_in => MapAction::Get(test.keys, key),
            Ok((key, _)) => MapAction::Lacks(test.keys, key),
            Err(_) if test.next.is_some() => MapAction::NewKey(test),
            Err(_) => return Err(Slowness::Entries),
        };
        let found = self.emit(|to| Instruction::Map { map, action, to });
        self.known.places[usize::from(test.key)].get_or_insert(Place::Value(found, Vec::new()));
        Ok(())
    }

    /// The inputs of a premise, and the atoms of the binders that it stands under.
    fn inputs(&mut self, part: &Hypothesis) -> Fit<(Vec<Operand>, Vec<Atom>)> {
        let id = part.claim.judgment;
        if !part.assumptions.is_empty() {
            return Err(Slowness::Assumes);
        }
        if self.linker.order.guesses(id) {
            return Err(Slowness::Guesses);
        }
        // Side conditions take steps in the order of the rules, whatever the strategy.
        let is_step = |id| self.spec.is_step(id);
        let is_in_step = is_step(self.rule.conclusion.judgment)
            && self.spec.rules.iter().any(|it| std::ptr::eq(it, self.rule));
        if is_step(id) && !is_in_step && self.linker.order.strategy != Strategy::First {
            return Err(Slowness::Strategy);
        }
        if let [only] = part.claim.args
            && let Some(meta) = only.as_meta().filter(|_| self.linker.is_predicate[usize::from(id)])
        {
            return Ok((vec![self.opened(meta)?.0], Vec::new()));
        }
        let mut scope = self.bind(part.context);
        let inputs =
            self.spec.judgment(id).inputs(part.claim.args).map(|pat| self.build(pat, &mut scope));
        Ok((inputs.collect::<Fit<_>>()?, scope))
    }

    fn prove(&mut self, part: &Hypothesis, inputs: Vec<Operand>, scope: &mut Vec<Atom>) -> Fit {
        let id = part.claim.judgment;
        if let Some(predicate) = self.linker.predicate(id) {
            self.instructions.push(Instruction::Holds { value: inputs[0], predicate });
            return Ok(());
        }
        let to = self.call_on(id, inputs);
        for (pat, register) in self.spec.judgment(id).outputs(part.claim.args).zip(to..) {
            self.match_result(pat, Operand::whole(register), scope)?;
        }
        self.settle()
    }

    /// Matches what a premise has found. Only the inputs of the conclusion are reused.
    fn match_result(&mut self, pat: &'static Pat, value: Operand, scope: &mut Vec<Atom>) -> Fit {
        let (matched, bodies) = (self.known.matched.len(), self.known.bodies.len());
        self.match_pattern(pat, value, scope)?;
        self.known.matched.truncate(matched);
        self.known.bodies.truncate(bodies);
        Ok(())
    }

    /// Calls a function, and gives the register of its result.
    pub(super) fn call(
        &mut self,
        function: JudgmentId,
        args: impl Iterator<Item = &'static Pat>,
        scope: &mut Vec<Atom>,
    ) -> Fit<Register> {
        let inputs = args.map(|pat| self.build(pat, scope)).collect::<Fit<_>>()?;
        Ok(self.call_on(function, inputs))
    }

    fn call_on(&mut self, procedure: JudgmentId, inputs: Vec<Operand>) -> Register {
        let to = self.allocate(self.spec.judgment(procedure).positions.len() - inputs.len());
        self.instructions.push(Instruction::Call {
            procedure,
            inputs: inputs.into(),
            to,
            frame: self.registers,
        });
        self.linker.want(procedure);
        self.may_give_up = true;
        to
    }
}
