//! Where the main loop goes first in the target of a rule, worked out ahead.
//!
//! After `plus(s(X), Y) ~> s(plus(X, Y))` it always enters the `s`. Knowing that saves the chain of
//! dependent loads through which it would find out.

use crate::engines::machine::code::{Code, Descent, Instruction, Operand, Register};
use crate::engines::machine::program::{Action, Program};

pub(super) fn add(program: &Program) {
    for action in program.heads.iter().flat_map(|head| &head.plans).flat_map(|plan| &plan.actions) {
        // The oracle's reply leaves nothing in the registers.
        if let Action::Contract(code @ Code { question: None, .. }) = action {
            code.descents.get_or_init(|| {
                let first = descent(program, code, code.result);
                let next = |last: &Descent| descent(program, code, Operand::whole(last.child));
                std::iter::successors(first, next).collect()
            });
        }
    }
}

type Arguments = [(Operand, Option<Register>)];

/// The head and the arguments of an operand that the code itself builds.
fn built(code: &Code, operand: Operand) -> Option<(u16, &Arguments)> {
    code.instructions.iter().find_map(|instruction| match instruction {
        Instruction::Build { head, arguments, to } if Operand::whole(*to) == operand => {
            Some((*head, &**arguments))
        }
        _ => None,
    })
}

fn descent(program: &Program, code: &Code, term: Operand) -> Option<Descent> {
    let (head, arguments) = built(code, term)?;
    let head = &program.heads[usize::from(head)];
    // The first plan is for a key that is a variable. No other may start with more than it does.
    for (position, action) in head.plans[0].actions.iter().enumerate() {
        let is_same = |plan: &[Action]| match (plan.get(position), action) {
            (Some(Action::Descend(_, a)), Action::Descend(_, b)) => std::ptr::eq(*a, *b),
            _ => false,
        };
        let Action::Descend(hole, site) = *action else { return None };
        let in_order = head.plans[0].actions[..position]
            .iter()
            .all(|earlier| matches!(earlier, Action::Descend(before, _) if *before < hole));
        if site.guard.is_some()
            || site.binders > 0
            || !in_order
            || !head.plans.iter().all(|plan| is_same(&plan.actions))
        {
            return None;
        }
        let child = arguments[usize::from(hole)].0;
        if built(code, child).is_some_and(|(head, _)| !program.heads[usize::from(head)].inert) {
            return Some(Descent { site, hole, child: child.register });
        }
    }
    None
}
