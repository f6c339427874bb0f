//! Normal forms and graphs.

use super::{Case, Outcome, Skip};
use crate::generate::with_repetition;
use crate::reference::{Stop, Term};
use crate::subject::Subject;
use redmon_runtime::untyped::{self, Evaluator, Explorer, Node, Shape, Syntactic, Tracer};
use redmon_runtime::{LimitError, Limits};
use std::collections::BTreeSet;

const MOST_STEPS: usize = 20;

pub fn normalize(case: &mut Case<'_>, term: &Term) -> Outcome {
    run(case, term, if case.calculus.has_equations() { 3 } else { MOST_STEPS }).map(drop)
}

/// The same on a program of a language, for many more steps.
pub fn program(case: &mut Case<'_>, term: &Term) -> Outcome {
    let steps = run(case, term, 120)?;
    case.tally.add("programs that end after 30 steps or more", usize::from(steps >= Some(30)));
    Ok(())
}

/// Compares the steps of a term, and gives their number if it has a normal form within so many.
fn run(case: &mut Case<'_>, term: &Term, most_steps: usize) -> Outcome<Option<usize>> {
    let (subject, strategy, node) = (case.subject, case.strategy, case.subject.node(term));
    let limits = case.limits().fuel(most_steps as u64);
    // Modulo equations, which step is first is not defined, so any is right.
    let mut expected = case
        .reference
        .trace(term, if case.calculus.has_equations() { 0 } else { most_steps + 1 })?;
    let (mut tracer, mut traced) =
        (Tracer::new(subject.theory, &node, strategy, &case.limits()), vec![node.clone()]);
    while traced.len() <= most_steps + 1 {
        let last = expected[expected.len() - 1].clone();
        let choices = match case.calculus.has_equations() {
            true => Some(case.expected(&case.reference.steps_of(&last))?),
            false => None,
        };
        let step = case.answered(tracer.next().transpose())?.map(|step| step.target().clone());
        if let Some(choices) = choices {
            let target = step.as_ref().map(|target| case.key(target)).transpose()?;
            let is_listed = choices.iter().any(|choice| choice.outputs.first() == target.as_ref());
            assert!(
                is_listed || (target.is_none() && choices.is_empty()),
                "at {}",
                subject.show(&last)
            );
            expected.extend(target);
        }
        let Some(target) = step else { break };
        traced.push(target);
    }
    let keys = traced.iter().map(|term| case.key(term)).collect::<Outcome<Vec<_>>>()?;
    if let Some(at) = (0..=keys.len()).find(|at| keys.get(*at) != expected.get(*at)) {
        let around = |terms: &[Term]| case.show_all(terms.iter().take(at + 1).skip(at.max(1) - 1));
        panic!("step {at} is {:?}, and not {:?}", around(&keys), around(&expected));
    }

    let (steps, outcome) =
        (traced.len() - 1, untyped::normalize(subject.theory, &node, strategy, &limits));
    if steps > most_steps {
        assert!(outcome.is_err(), "normalize ends too early");
        if !matches!(outcome, Err(LimitError::Fuel { .. })) {
            case.answered(outcome)?;
        }
        return Ok(None);
    }
    let (normal, taken) = case.answered(outcome)?;
    assert_eq!(subject.show(&case.key(&normal)?), subject.show(&expected[steps]), "normalize");
    assert_eq!(
        (subject.plain(&normal), taken),
        (subject.plain(&traced[steps]), steps as u64),
        "names and steps"
    );
    // The same under binders, as in a term whose scope is not the top.
    if let (Some(variable), false) = (node.free_variables().pop(), case.calculus.has_equations())
        && let Shape::Free(free, sort) = variable.shape()
    {
        let (open, _) = case.answered(untyped::normalize(
            subject.theory,
            &node.abstract_over(free, sort),
            strategy,
            &limits,
        ))?;
        assert_eq!(
            subject.plain(&open.instantiate(std::slice::from_ref(&variable), 0)),
            subject.plain(&normal)
        );
    }
    case.tally.add(&format!("steps by {:?}", Evaluator::of(subject.theory, strategy)), steps);
    case.tally.add("steps to a normal form", steps);
    Ok(Some(steps))
}

pub fn graph(case: &mut Case<'_>, term: &Term) -> Outcome {
    let (mut nodes, mut edges, mut distances) =
        (vec![case.reference.key(term)?], Vec::new(), vec![0]);
    for from in 0.. {
        let Some(source) = nodes.get(from) else { break };
        for mut step in case.expected(&case.reference.steps_of(source))? {
            if !nodes.contains(&step.outputs[0]) {
                nodes.push(step.outputs[0].clone());
                distances.push(distances[from] + 1);
            }
            edges.push([nodes[from].clone(), step.outputs.remove(0)]);
        }
        if nodes.len() > 30
            || edges.iter().filter(|[source, _]| *source == nodes[from]).count() >= 40
        {
            return Err(Stop::TooLarge.into());
        }
    }
    let subject = case.subject;
    let explorer =
        || Explorer::new(subject.theory, &subject.node(term), case.strategy, &case.limits());
    let graph = case.answered(explorer().and_then(Explorer::explore))?;
    case.answered(graph.limit.clone().map_or(Ok(()), Err))?;
    let keys = graph.nodes.iter().map(|node| case.key(node)).collect::<Outcome<Vec<_>>>()?;
    let found: Vec<_> =
        graph.edges.iter().map(|edge| case.show_all([&keys[edge.from], &keys[edge.to]])).collect();
    let expected: Vec<_> = edges.iter().map(|edge| case.show_all(edge)).collect();
    match case.calculus.has_equations() {
        true => assert_eq!(BTreeSet::from_iter(found), BTreeSet::from_iter(expected)),
        false => case.assert_listed(found, expected, "edges"),
    }
    assert_eq!(keys.len(), nodes.len(), "{:?}", case.show_all(&keys));
    for edge in &graph.edges {
        assert_eq!(case.key(edge.proof.target())?, keys[edge.to], "the witness of an edge");
    }
    let far = subject.node(&nodes[nodes.len() - 1]);
    let path = case.answered(explorer().and_then(|explorer| explorer.find(&far)))?;
    assert_eq!(path.map(|steps| steps.len()), distances.pop(), "a shortest path");
    case.tally.add("edges", edges.len());
    Ok(())
}

/// Normalises a term over and over in one run, so that the collector meets it at every stage.
pub fn long_run(case: &mut Case<'_>, term: &Term) -> Outcome {
    if case.reference.sort(term) != Some(0) {
        return Err(Skip::Idle);
    }
    let trace = case.reference.trace(term, MOST_STEPS)?;
    let (calculus, repetition) = with_repetition(case.calculus, &mut case.rng);
    let subject = Subject::new(&calculus);
    let evaluator = Evaluator::of(subject.theory, case.strategy);
    // A round makes at least 4 of the machine's slots and 3 words of the functions' heap, so these
    // fill the machine's young space of 2^15 over twice, and the other's 2^20 once.
    let rounds = match evaluator {
        _ if !(3..=MOST_STEPS).contains(&trace.len()) => return Err(Skip::Idle),
        Evaluator::Machine => 20_000,
        Evaluator::Functions if case.rng.u8(..8) == 0 => 350_000,
        _ => return Err(Skip::Idle),
    };
    let start = subject.node(&Term::op(repetition.repeat, [Term::Number(rounds), term.clone()]));
    let limits = Limits::default().max_size(u64::MAX).max_work(u64::MAX);
    let (run, steps) =
        case.answered(untyped::normalize(subject.theory, &start, case.strategy, &limits))?;
    assert_eq!(steps, u64::from(rounds) * trace.len() as u64);
    let expected = subject.node(&trace[trace.len() - 1]);
    let is_kept =
        |node: &&Node| node.operation().is_some_and(|op| usize::from(op.id) == repetition.keep);
    let kept = std::iter::successors(Some(&run), |node| node.args().get(1)).take_while(is_kept);
    assert_eq!(kept.filter(|node| node.args()[0] == expected).count(), rounds as usize);
    case.tally.add(&format!("long runs by {evaluator:?}"), 1);
    Ok(())
}
