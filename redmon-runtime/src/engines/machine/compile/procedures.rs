//! Functions and judgments, as a decision tree over the codes of their rules.

use super::linker::Linker;
use super::{keep, parts};
use crate::engines::machine::assemble::Assembler;
use crate::engines::machine::code::{Code, Instruction, Operand};
use crate::engines::machine::program::{Choice, Procedure};
use crate::terms::spec::{JudgmentId, Pat, Rule, Spec};
use crate::terms::structure::head;
use std::cmp::Reverse;

/// A tree tests no more inputs than this, since each multiplies its size.
const MOST_KEYS: usize = 3;

#[derive(Clone, Copy)]
struct Case {
    rule: &'static Rule,
    code: &'static Code,
    /// What stands in for the code where the rule needs an operation and meets a variable. It fails,
    /// and tells a function or a negation that the failure is not sure.
    outline: &'static Code,
}

pub(super) fn compile(linker: &mut Linker<'_>, id: JudgmentId) -> Procedure {
    let (spec, rules) = (linker.order.spec, linker.order.rules(id));
    let count = spec.judgment(id).positions.iter().filter(|it| it.input).count() as u16;
    let tests = |at: &u16| rules.iter().filter_map(|rule| needed(spec, rule, *at)).count();
    let mut keys: Vec<_> = (0..count).filter(|at| tests(at) > 0).collect();
    keys.sort_by_key(|at| Reverse(tests(at)));
    keys.truncate(MOST_KEYS);

    let mut cases = Vec::new();
    for (at, rule) in rules.iter().copied().enumerate() {
        let outline = keep(Assembler::new(linker, rule).outline_of_clause());
        let has_rival = rules[at + 1..].iter().any(|later| linker.overlap(rule, later));
        let code = match Assembler::new(linker, rule).clause(&keys) {
            // If the last call fails, a later clause has its turn.
            Ok(code) if spec.is_function(id) && !has_rival => keep(with_tail(spec, code)),
            Ok(code) if spec.is_function(id) || code.outputs.is_empty() => keep(code),
            Ok(code) => keep(Code { is_overlapped: has_rival, ..code }),
            Err(why) => {
                linker.note(rule, why);
                outline
            }
        };
        cases.push(Case { rule, code, outline });
    }
    Procedure {
        choice: tree(linker, &keys, &cases),
        is_function: spec.is_function(id),
        is_assumed: spec.assumed().any(|it| it == id),
    }
}

/// The head that a rule needs an input to have.
fn needed(spec: &'static Spec, rule: &Rule, at: u16) -> Option<u16> {
    match parts::inputs(spec, rule).nth(at.into())? {
        Pat::Op(op, ..) => Some(head(*op)),
        _ => None,
    }
}

fn tree(linker: &Linker<'_>, keys: &[u16], cases: &[Case]) -> Choice {
    let Some((&key, keys)) = keys.split_first() else {
        return Choice::Try(cases.iter().map(|case| case.code).collect::<Vec<_>>().leak());
    };
    let needs = |case: &Case| needed(linker.order.spec, case.rule, key);
    let given = |head: Option<u16>| {
        let fits = cases.iter().filter(|case| needs(case).is_none() || needs(case) == head);
        tree(linker, keys, &fits.copied().collect::<Vec<_>>())
    };
    let (others, mut heads) = (given(None), cases.iter().filter_map(needs).collect::<Vec<_>>());
    if heads.is_empty() {
        return others;
    }
    heads.sort_unstable();
    heads.dedup();
    let mut table = vec![others; linker.head_count()];
    heads.into_iter().for_each(|head| table[usize::from(head)] = given(Some(head)));
    let on_variable =
        |case: &Case| Case { code: needs(case).map_or(case.code, |_| case.outline), ..*case };
    table[0] = tree(linker, keys, &cases.iter().map(on_variable).collect::<Vec<_>>());
    Choice::Switch(key, table.leak())
}

/// Makes a jump of a clause's last call, if that gives its result.
fn with_tail(spec: &Spec, mut code: Code) -> Code {
    let mut instructions = code.instructions.into_vec();
    // After these, a failure goes back to a choice.
    let chooses = instructions.iter().any(|it| match it {
        Instruction::Call { procedure, .. } => !spec.is_function(*procedure),
        Instruction::Each(_) | Instruction::Split { .. } | Instruction::Decompose { .. } => true,
        _ => false,
    });
    let is_result = |last: &mut Instruction| matches!(last, Instruction::Call { to, .. } if *code.outputs == [Operand::whole(*to)]);
    if !chooses
        && let Some(Instruction::Call { procedure, inputs, .. }) = instructions.pop_if(is_result)
    {
        code.tail = Some((procedure, inputs));
    }
    Code { instructions: instructions.into(), ..code }
}
