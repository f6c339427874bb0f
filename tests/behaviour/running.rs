//! Steps, strategies, limits and graphs.

use crate::support::parse;
use crate::translate::calculi::{lambda, parallel, terms as syntax};
use lambda::Term;
use redmon::prelude::*;
use redmon::{LimitError, Strategy};
use std::ops::ControlFlow;

const OMEGA: &str = "(λx. x x) (λy. y y)";

fn limited(limits: Limits) -> redmon::Runner<lambda::Sig> {
    lambda::Sig::runner().limits(limits)
}

#[test]
fn eta_respects_its_side_condition() {
    reduction_signature! { signature eta extends syntax { rule eta { x notin T --- abs(x. app(T, x)) ~> T } } }
    assert_eq!(eta::Sig::normalize(&parse("λx. f x")).unwrap().term, parse("f"));
    assert_eq!(eta::Sig::steps(&parse("λx. x x")).count(), 0);
}

#[test]
fn two_witnesses_with_one_target() {
    let steps: Vec<_> =
        lambda::Sig::steps(&parse("(λx. x) ((λy. y) z)")).map(Result::unwrap).collect();
    assert_eq!(steps.iter().map(|step| step.rule()).collect::<Vec<_>>(), ["beta", "app_1"]);
    assert_eq!(steps[0].target(), steps[1].target());
    assert_ne!(steps[0], steps[1]);
}

#[test]
fn a_loop_is_one_node_and_reaches_the_limit() {
    let graph = lambda::Sig::graph(&parse(OMEGA)).unwrap();
    assert_eq!((graph.nodes().len(), graph.edges().len(), graph.cycles()), (1, 1, vec![vec![0]]));
    assert_eq!((graph.is_complete(), graph.normal_forms().count()), (true, 0));
    let error = limited(Limits::default().fuel(1000)).normalize(&parse(OMEGA)).unwrap_err();
    assert_eq!(
        error.to_string(),
        "no normal form within the limit of 1000 steps; raise it with `--fuel` or `Limits::fuel`"
    );
    // Outside the machine's reach, the return to a term is noticed long before the fuel is gone.
    assert!(matches!(
        parallel::Sig::normalize(&parse(OMEGA)),
        Err(LimitError::Fuel { repeats: true, .. })
    ));
    assert_eq!(lambda::Sig::trace(&parse(OMEGA)).take(5).filter(Result::is_ok).count(), 5);
}

#[test]
fn a_repeated_metavariable_matches_up_to_alpha() {
    reduction_signature! { signature same extends syntax { sort Term { eq(Term, Term), true } rule eq { eq(M, M) ~> true } } }
    assert_eq!(same::Sig::normalize(&parse("eq(λx. x, λy. y)")).unwrap().term, same::r#true());
    assert_eq!(same::Sig::normalize(&parse("eq(λx. λy. x, λx. λy. y)")).unwrap().steps, 0);
}

#[test]
fn steps_are_lazy_and_a_graph_stops_at_its_cap() {
    reduction_signature! {
        signature logic {
            sort Term { true, or(Term, Term) }
            rule left  { or(true, E) ~> true }
            rule right { or(E, true) ~> true }
            congruence or;
        }
    }
    let tree = (0..7).fold(logic::r#true(), |tree: logic::Term, _| logic::or(tree.clone(), tree));
    assert!(logic::Sig::normalize(&tree).unwrap().steps <= 127);
    let mut frugal = logic::Sig::steps(&tree).limits(Limits::default().max_work(8));
    assert!(frugal.next().unwrap().is_ok());
    assert!(matches!(frugal.last(), Some(Err(LimitError::Work { limit: 8, .. }))));
    let graph = logic::Sig::runner().limits(Limits::default().max_nodes(100)).graph(&tree).unwrap();
    assert_eq!(
        (graph.nodes().len(), graph.is_complete(), graph.normal_forms().count()),
        (100, false, 0)
    );
    assert!(graph.limit().unwrap().to_string().contains("--max-nodes"));
}

#[test]
fn order_is_the_strategy() {
    let term: Term = parse("(λx. x x) ((λy. y) z)");
    let innermost = lambda::Sig::runner().strategy(Strategy::Innermost);
    assert_eq!(
        (lambda::Sig::normalize(&term).unwrap().steps, innermost.normalize(&term).unwrap().steps),
        (3, 2)
    );
    assert_eq!(
        innermost.steps(&term).map(|step| step.unwrap().rule()).collect::<Vec<_>>(),
        ["app_1", "beta"]
    );
}

#[test]
fn fuel_is_exact() {
    let term: Term = parse("(λx. x x) ((λy. y) z)");
    for fuel in 0..5 {
        let runner = limited(Limits::default().fuel(fuel));
        assert_eq!(
            runner.normalize(&term).ok().map(|normal| normal.steps),
            (fuel >= 3).then_some(3)
        );
        assert_eq!(runner.path(&term).ok().map(|path| path.len()), (fuel >= 3).then_some(3));
    }
}

#[test]
fn growth_reaches_the_size_limit() {
    let runner = limited(Limits::default().max_size(50_000));
    let doubling = (0..60).fold("z".to_owned(), |term, _| format!("(λx. p x x) ({term})"));
    let shared = (0..60).fold("p x x".to_owned(), |term, _| format!("(λx. {term}) (p x x)"));
    for text in ["(λx. x x x) (λx. x x x)", &doubling, &shared] {
        for strategy in [Strategy::First, Strategy::Innermost] {
            let error = runner.clone().strategy(strategy).normalize(&parse(text)).unwrap_err();
            assert!(
                error.to_string().contains("size limit of 50000 nodes; raise it with `--max-size`"),
                "{error}"
            );
        }
    }
}

#[test]
fn a_watcher_can_stop_a_run() {
    let limits = Limits::default().watch(|progress| {
        if progress.steps > 1000 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    assert_eq!(limited(limits.clone()).normalize(&parse(OMEGA)), Err(LimitError::Interrupted));
    assert_eq!(limited(limits).trace(&parse(OMEGA)).last(), Some(Err(LimitError::Interrupted)));
}

#[test]
fn a_graph_knows_its_normal_forms_cycles_and_paths() {
    let start: Term = parse(&format!("(λx. z) ({OMEGA}) ((λy. y) w)"));
    let graph = lambda::Sig::graph(&start).unwrap();
    let normal: Vec<_> = graph.normal_forms().collect();
    assert_eq!((graph.nodes().len(), graph.cycles().len()), (4, 2));
    assert_eq!(
        normal.iter().map(|node| graph.node(*node).unwrap()).collect::<Vec<_>>(),
        [parse("z w")]
    );
    assert_eq!(graph.path_to(normal[0]).unwrap().len(), 2);
    assert!(graph.edges().all(|edge| Some(edge.witness().target()) == graph.node(edge.to)));
}

#[test]
fn the_search_for_a_path_tells_none_from_unknown() {
    let find = |from, to| {
        limited(Limits::default().max_nodes(20))
            .find_path(&parse(from), &parse(to))
            .map(|path| path.map(|path| path.len()))
    };
    assert_eq!(find("(λx. x x) ((λy. y) z)", "z z"), Ok(Some(2)));
    assert_eq!(find("z", "z"), Ok(Some(0)));
    assert_eq!(find(OMEGA, "z"), Ok(None));
    assert!(matches!(
        find("(λx. x x x) (λx. x x x)", "z"),
        Err(LimitError::Nodes { limit: 20, .. })
    ));
}
