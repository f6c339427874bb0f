//! Deciding whether a signature's operations are functions, and building their tables.

use super::assemble::Assembler;
use super::program::{Clause, Function, Program, Register, Strictness};
use crate::engines::Order;
use crate::terms::spec::{JudgmentId, Op, Role, Rule, Spec};

impl Program {
    /// The program for a signature's `~>`, if it has no binders, and each operation has congruences
    /// that ask nothing and after them rules with no premises but conditions.
    pub(crate) fn compile(order: &Order) -> Option<Program> {
        let spec = order.spec;
        if !spec.equations.is_empty()
            || spec.has_structures()
            || spec.ops.iter().any(|op| op.binders_before(op.args.len()) > 0)
        {
            return None;
        }
        let mut shapes = vec![Strictness::default(); spec.ops.len()];
        let mut contractions = vec![Vec::new(); spec.ops.len()];
        let sorts = 0..spec.sorts.len() as JudgmentId;
        for rule in sorts.flat_map(|sort| order.rules(sort)) {
            let op = usize::from(rule.conclusion.args[0].head()?);
            match rule.role {
                Role::Plain { hole } if !shapes[op].contracts => shapes[op].holes.push(hole.into()),
                Role::Contraction => {
                    shapes[op].contracts = true;
                    contractions[op].push(*rule);
                }
                _ => return None,
            }
        }
        let function = |(op, moves): (_, &Vec<_>)| function(spec, &shapes, op, moves);
        let functions = spec.ops.iter().zip(&contractions).map(function).collect::<Option<_>>()?;
        Some(Program { shapes, functions })
    }
}

fn function(
    spec: &'static Spec,
    shapes: &[Strictness],
    op: &'static Op,
    moves: &[&'static Rule],
) -> Option<Function> {
    let arity = Register::try_from(op.args.len()).ok()?;
    let needs =
        |rule: &Rule, at: Register| rule.conclusion.args[0].children()[usize::from(at)].head();
    let tests = |at: &Register| moves.iter().filter_map(|rule| needs(rule, *at)).count();
    let key = (0..arity).rev().max_by_key(tests).filter(|at| tests(at) > 0);
    // Whatever the key turns out to be, its arguments have registers.
    let widest = spec.ops.iter().map(|op| op.args.len()).max().unwrap_or(0);
    let assembler = || Assembler::new(spec, shapes, op, widest);

    let mut clauses = Vec::<&'static Clause>::new();
    for step in moves {
        clauses.push(Box::leak(Box::new(assembler()?.clause(step, key)?)));
    }
    let case = |head: usize| {
        let fits = |(rule, _): &(&&Rule, _)| {
            key.and_then(|at| needs(rule, at)).is_none_or(|op| usize::from(op) + 1 == head)
        };
        moves.iter().zip(&clauses).filter(fits).map(|(_, clause)| *clause).collect()
    };
    Some(Function {
        arity,
        key: key.unwrap_or(0),
        cases: (0..if key.is_some() { spec.ops.len() + 1 } else { 1 }).map(case).collect(),
        stuck: assembler()?.stuck()?,
        force: assembler()?.force()?,
    })
}
