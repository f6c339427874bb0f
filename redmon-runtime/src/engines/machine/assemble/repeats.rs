//! Patterns and premises under `...`.

use super::{Assembler, Atom, Fit, Place};
use crate::engines::machine::Slowness;
use crate::engines::machine::code::{Body, Each, Instruction, Lane, Operand, Register};
use crate::engines::machine::compile::parts::any;
use crate::terms::Node;
use crate::terms::spec::{Kind, Pat, Premise, Repeat};
use crate::terms::structure::EMPTY;

/// The elements that a split has passed over.
#[derive(Clone)]
pub(super) struct Prefix {
    pat: &'static Pat,
    list: Operand,
    pub count: Register,
    scope: Vec<Atom>,
}

impl Assembler<'_, '_> {
    pub(super) fn match_each(
        &mut self,
        pat: &'static Pat,
        list: Operand,
        scope: &mut Vec<Atom>,
    ) -> Fit {
        let Pat::Each(repeat, [each, rest]) = pat else { unreachable!("it has `...`") };
        // A round takes its first match, so it must have no other.
        let chooses =
            |it: &Pat| matches!(it, Pat::Each(_, [_, rest]) if !matches!(rest, Pat::Op(EMPTY, ..)));
        if any(each, &chooses) {
            return Err(Slowness::Splits);
        }
        if let Pat::Op(EMPTY, ..) = rest {
            return self.match_rounds(repeat, each, (list, None), scope);
        }
        if repeat.over.iter().any(|(list, _)| self.place(*list).is_ok()) {
            return Err(Slowness::Splits);
        }
        let to = self.allocate(3);
        let (element, ()) = self.block(|this| {
            this.match_element(each, to, scope)?;
            this.guards(repeat)
        })?;
        self.decided.extend(repeat.guards.iter().map(|it| usize::from(*it)));
        self.instructions.push(Instruction::Split { list, element, to });
        let prefix = Prefix { pat, list, count: to + 2, scope: scope.clone() };
        for (list, _) in repeat.over {
            self.known.places[usize::from(*list)] = Some(Place::Prefix(prefix.clone()));
        }
        self.match_pattern(rest, Operand::whole(to + 1), scope)
    }

    fn match_element(
        &mut self,
        each: &'static Pat,
        element: Register,
        scope: &mut Vec<Atom>,
    ) -> Fit {
        self.repeats += 1;
        self.match_pattern(each, Operand::whole(element), scope)?;
        self.repeats -= 1;
        self.settle()
    }

    /// Decides the guards of a `...` for the element that was matched.
    pub(super) fn guards(&mut self, repeat: &Repeat) -> Fit {
        for guard in repeat.guards {
            let Premise::Each(own, test) = &self.rule.premises[usize::from(*guard)] else {
                continue;
            };
            for (list, local) in own.over {
                let same = repeat.over.iter().find(|(other, _)| other == list);
                let place = self.place(same.expect("a guard tests what was matched").1)?;
                self.known.places[usize::from(*local)] = Some(place);
            }
            self.premise(test)?;
        }
        Ok(())
    }

    pub(super) fn gather_prefix(&mut self, Prefix { pat, list, count, scope }: &Prefix) -> Fit {
        let Pat::Each(repeat, [each, _]) = pat else { unreachable!("it has `...`") };
        repeat.over.iter().for_each(|(list, _)| self.known.places[usize::from(*list)] = None);
        self.match_rounds(repeat, each, (*list, Some(*count)), &mut scope.clone())
    }

    fn match_rounds(
        &mut self,
        repeat: &Repeat,
        each: &'static Pat,
        (list, count): (Operand, Option<Register>),
        scope: &mut Vec<Atom>,
    ) -> Fit {
        let element = self.allocate(1);
        let lane = Some((Lane::Value(list), element));
        self.rounds(repeat, lane, count, |this| {
            this.match_element(each, element, scope).map(|()| None)
        })
    }

    pub(super) fn repeat_premise(&mut self, repeat: &Repeat, premise: &'static Premise) -> Fit {
        self.rounds(repeat, None, None, |this| {
            this.repeats += 1;
            this.premise(premise)?;
            this.repeats -= 1;
            Ok(None)
        })
    }

    pub(super) fn build_each(&mut self, pat: &'static Pat, scope: &mut Vec<Atom>) -> Fit<Operand> {
        let Pat::Each(repeat, [each, rest]) = pat else { unreachable!("it has `...`") };
        repeat.over.iter().try_for_each(|(list, _)| self.place(*list).map(drop))?;
        let (rest, to) = (self.build(rest, scope)?, self.allocate(1));
        self.rounds(repeat, None, None, |this| Ok(Some((this.build(each, scope)?, rest, to))))?;
        Ok(Operand::whole(to))
    }

    /// Runs a round for each element of the sequences that are known, and gathers the others.
    fn rounds(
        &mut self,
        repeat: &Repeat,
        own: Option<(Lane, Register)>,
        count: Option<Register>,
        round: impl FnOnce(&mut Self) -> Fit<Option<(Operand, Operand, Register)>>,
    ) -> Fit {
        let (known, new): (Vec<_>, Vec<_>) =
            repeat.over.iter().partition(|(list, _)| self.place(*list).is_ok());
        let (mut lanes, mut elements) = (Vec::from_iter(own), Vec::new());
        for &(list, local) in &known {
            let to = self.allocate(1);
            let (lane, place) = match self.place(list)? {
                _ if matches!(self.rule.meta(list).kind, Kind::Names) => {
                    return Err(Slowness::Groups);
                }
                Place::Body(body) => {
                    (Lane::Body(body), Place::Body(Body { parent: to, argument: 0, ..body }))
                }
                _ => self.opened(list).map(|(value, atoms)| {
                    (Lane::Value(value), Place::Value(Operand::whole(to), atoms))
                })?,
            };
            lanes.push((lane, to));
            elements.push((local, place));
        }
        let end = if new.is_empty() {
            Operand::whole(0)
        } else {
            self.emit(|to| Instruction::Constant { term: Node::empty(), to })
        };
        let (first, outer) = (self.allocate(new.len()), self.registers);
        let (round, (built, found)) = self.block(|this| {
            elements
                .into_iter()
                .for_each(|(local, place)| this.known.places[usize::from(local)] = Some(place));
            new.iter()
                .for_each(|&(_, local): &(u16, u16)| this.known.places[usize::from(local)] = None);
            let built = round(this)?;
            Ok((built, new.iter().map(|(_, local)| this.opened(*local)).collect::<Fit<Vec<_>>>()?))
        })?;
        let mut gathers = Vec::from_iter(built);
        for (((list, _), (element, atoms)), to) in new.iter().zip(found).zip(first..) {
            // A sequence has one atom for a binder, and each round has made its own.
            atoms.iter().all(|atom| *atom < outer).then_some(()).ok_or(Slowness::Groups)?;
            gathers.push((element, end, to));
            self.known.places[usize::from(*list)] = Some(Place::Value(Operand::whole(to), atoms));
        }
        (!lanes.is_empty()).then_some(()).ok_or(Slowness::Entries)?;
        // What a round computes may depend on a choice of its own.
        self.may_give_up |=
            !gathers.is_empty() && round.iter().any(|it| matches!(it, Instruction::Split { .. }));
        let each = Each { lanes: lanes.into(), count, round, gathers: gathers.into() };
        self.instructions.push(Instruction::Each(Box::new(each)));
        Ok(())
    }
}
