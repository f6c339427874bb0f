//! Building a program: [`moves`] says where each rule is tried, and [`sites`] what has to be looked at
//! again after a step, by what [`reach`] and [`shapes`] tell.

mod descents;
pub(super) mod holes;
pub(super) mod linker;
pub(super) mod moves;
pub(super) mod parts;
mod procedures;
mod reach;
mod shapes;
mod sites;

use super::program::{Head, Program};
use crate::engines::Order;
use crate::equations::Laws;
use crate::terms::spec::{JudgmentId, Pat, Role, Rule, SortId};
use crate::terms::{Hints, Node};
use linker::Linker;
use moves::{Move, Moves, operations};
use reach::Containment;

impl Program {
    /// The program for terms of a sort. It ignores equations, and so serves only terms that hold no
    /// operation that has any. There is none if equations matter even then.
    pub(crate) fn for_steps(order: &Order, laws: &Laws, sort: SortId) -> Option<Program> {
        let containment = Containment::new(order.spec);
        let moves = || Moves::new(order, &containment, sort);
        (are_apart(order, laws) && !order.has_guessing_steps())
            .then(|| Program::new(Linker::new(order, Some(laws), &containment), &moves()))
    }

    /// The program for calling functions, on the same terms.
    pub(crate) fn for_functions(order: &Order, laws: &Laws) -> Option<Program> {
        let (spec, containment) = (order.spec, Containment::new(order.spec));
        let mut linker = Linker::new(order, Some(laws), &containment);
        (0..spec.functions.len())
            .for_each(|at| linker.want((spec.judgments.len() + at) as JudgmentId));
        are_apart(order, laws).then(|| Program::new(linker, &Moves::none(spec)))
    }

    /// The program that applies `=>` equations anywhere, outermost first, if there are any.
    pub(crate) fn for_rewriting(order: &Order) -> Option<Program> {
        let (spec, mut moves) = (order.spec, Moves::none(order.spec));
        let equations = spec.equations.iter().filter(|it| it.oriented).map(|it| &it.rule);
        equations.clone().next().filter(|_| !spec.has_structures())?;
        for rule in equations {
            moves.at(rule.conclusion.args[0].head()?).push(Move::Contract(rule));
        }
        for op in spec.ops {
            let terms = op.args.iter().zip(0..).filter(|(arg, _)| arg.kind.sort().is_some());
            moves
                .at(op.id)
                .extend(terms.map(|(_, argument)| Move::Within { argument, is_root: false }));
        }
        Some(Program::new(Linker::new(order, None, &Containment::new(spec)), &moves))
    }

    fn new(mut linker: Linker<'_>, moves: &Moves) -> Program {
        let (order, by_head) = (linker.order, &moves.by_head[1..]);
        let assemble = |(op, own): (_, &Vec<_>)| sites::assemble(&mut linker, op, own);
        let assembled: Vec<_> = operations(order.spec).zip(by_head).map(assemble).collect();
        linker.finish();
        let mut shapes = moves.shapes(order);
        let heads = assembled.iter().map(|it| it.head(&mut linker, moves, &mut shapes));
        let program = Program {
            heads: [Head { inert: true, ..Head::default() }].into_iter().chain(heads).collect(),
            passed: sites::passed(&linker),
            predicates: linker.verdicts,
            procedures: linker.procedures,
            contexts: linker.contexts,
            registers: linker.registers,
            blank: Node::holding(Hints::default()),
            is_boxed: moves.is_boxed,
            slow: linker.slow,
        };
        descents::add(&program);
        program
    }
}

/// Whether equations matter only where their own operations stand. A unit lets a pattern with such an
/// operation match a term without it.
pub(crate) fn are_apart(order: &Order, laws: &Laws) -> bool {
    let spec = order.spec;
    let gives_way = |pat: &Pat| {
        pat.head()
            .is_some_and(|own| spec.ops.iter().any(|op| op.id != own && laws.may_be(pat, op.id)))
    };
    let is_congruence = |rule: &&Rule| matches!(rule.role, Role::Plain { .. });
    let frames = spec.contexts.iter().flat_map(|it| it.frames).map(|it| &it.rule);
    let oriented = spec.equations.iter().filter(|it| it.oriented).map(|it| &it.rule);
    let rules = spec.rules.iter().chain(spec.clauses).chain(frames).chain(oriented);
    // A bare side with no unit beside it makes every class of its sort endless.
    let is_endless =
        |sides: &[Pat]| sides.iter().any(|it| it.head().is_none()) && !sides.iter().any(gives_way);
    if spec.equations.iter().any(|it| !it.oriented && is_endless(it.rule.conclusion.args)) {
        return false;
    }
    !laws.has_units()
        || rules.filter(|it| !it.manual && !is_congruence(it)).all(|rule| {
            let mut patterns =
                parts::inputs(spec, rule).chain(rule.premises.iter().flat_map(parts::patterns));
            let mut units = laws
                .units()
                .iter()
                .filter_map(Node::operation)
                .filter(|it| it.sort == rule.conclusion.judgment);
            !patterns.any(|it| parts::any(it, &gives_way))
                && !units.any(|it| laws.may_be(&rule.conclusion.args[0], it.id))
        })
}

fn keep<T>(part: T) -> &'static T {
    Box::leak(Box::new(part))
}
