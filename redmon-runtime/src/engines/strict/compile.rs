//! Deciding which of a signature's operations are functions, and building their tables.

use super::assemble::Assembler;
use super::program::{Clause, Function, Program, Register, Strictness};
use crate::engines::Order;
use crate::equations::Laws;
use crate::terms::spec::{JudgmentId, Op, Pat, Role, Rule, Spec};

impl Program {
    /// The program for a signature's `~>`, if some operation with a rule is a function.
    ///
    /// A *function* has no binders, structures or equations. It has congruences that ask nothing, and
    /// after them rules with no premises but conditions, whose targets hold only functions.
    pub(crate) fn compile(order: &Order, laws: &Laws) -> Option<Program> {
        let spec = order.spec;
        let is_simple = |op: &Op| {
            !laws.has_equations(op.id)
                && op.args.iter().all(|arg| arg.binders.is_empty() && !arg.kind.is_structure())
        };
        let mut fits: Vec<_> = spec.ops.iter().map(is_simple).collect();
        let mut shapes = vec![Strictness::default(); spec.ops.len()];
        let mut contractions = vec![Vec::new(); spec.ops.len()];
        let sorts = 0..spec.sorts.len() as JudgmentId;
        for rule in sorts.flat_map(|sort| order.rules(sort)) {
            let op = usize::from(rule.conclusion.args[0].head()?);
            match rule.role {
                Role::Plain { hole } if !shapes[op].contracts => shapes[op].holes.push(hole.into()),
                Role::Contraction
                    if rule.conclusion.args.iter().all(|it| holds_only(it, &fits)) =>
                {
                    shapes[op].contracts = true;
                    contractions[op].push(*rule);
                }
                _ => fits[op] = false,
            }
        }
        let mut functions = Vec::new();
        for ((op, moves), fits) in spec.ops.iter().zip(&contractions).zip(&mut fits) {
            functions.push(fits.then(|| function(spec, &shapes, op, moves)).flatten());
            *fits &= functions.last().is_some_and(Option::is_some);
        }
        let leaves = |op: usize, fits: &[bool]| {
            fits[op] && contractions[op].iter().any(|it| !holds_only(&it.conclusion.args[1], fits))
        };
        while let Some(op) = (0..fits.len()).find(|op| leaves(*op, &fits)) {
            fits[op] = false;
        }
        let is_of_use = fits.iter().all(|it| *it)
            || shapes.iter().zip(&fits).any(|(shape, fits)| shape.contracts && *fits);
        let functions = functions.into_iter().map(Option::unwrap_or_default).collect();
        is_of_use.then_some(Program { fits, shapes, functions })
    }
}

fn holds_only(pat: &Pat, ops: &[bool]) -> bool {
    let fits = match pat {
        Pat::Op(op, ..) => ops.get(usize::from(*op)) == Some(&true),
        _ => true,
    };
    fits && pat.children().iter().all(|child| holds_only(child, ops))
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
