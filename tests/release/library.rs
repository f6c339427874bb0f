//! Terms, witnesses, paths and runs, through the generated names.

use crate::calculi::{lambda, sundry, typed};
use crate::read;
use lambda::{Sig, Term, TermPath, TermStep, TermStepView, TermView, paths, rules};
use redmon::{
    Deep, Derivations, Edge, Graph, LimitError, Normal, One, ParseError, ParseErrorKind, Progress,
    Runner, Strategy, Substitution, Top, Two, prelude::*,
};
use std::{collections::HashSet, ops::ControlFlow};

const DIAMOND: &str = "(λx. x x) ((λy. y) z)";
const OMEGA: &str = "(λx. x x) (λx. x x)";

fn depth<S: Scope>(term: &Term<Name, S>) -> usize {
    match term.view() {
        TermView::Var(_) => 0,
        TermView::App(fun, arg) => depth(&fun).max(depth(&arg)),
        TermView::Abs(body) => 1 + depth(&body),
    }
}

#[test]
fn terms_are_built_and_taken_apart() {
    let open: Term = read("f x");
    let term: Term = term!(lambda: abs(x. app({open}, app(x, "y"))));
    assert_eq!(term, read("λz. f x (z y)"));
    assert_eq!((term.size(), depth(&term), term.is_closed()), (8, 1, false));
    assert_eq!(term.free_variables(), ["f", "x", "y"].map(Name::from));
    assert_eq!(<Term>::var("a").as_var(), Some(Var::Free(Name::from("a"))));
    assert_eq!(HashSet::<Term>::from([read("λa. a"), read("λb. b")]).len(), 1);

    let TermView::Abs(body) = term.view() else { panic!("it is an abstraction") };
    assert_eq!(body.binder_name().map(Name::as_str), Some("x"));
    assert_eq!(body.named("w").binder_name().unwrap(), "w");
    assert_eq!(body.instantiate(&open), read("f x (f x y)"));
    let spliced: Term = term!(lambda: abs(a. abs(b. {body}(a))));
    assert_eq!(spliced, read("λa. λb. f x (a y)"));
    let quoted: sundry::Term = term!(sundry: cons(count(3), text({"a".to_owned()})));
    assert_eq!(quoted, sundry::cons(sundry::count(3), sundry::text("a".to_owned())));
}

#[test]
fn substitution_avoids_capture() {
    let (term, y): (Term, Term) = (read("λy. x y"), Term::var("y"));
    assert_eq!(term.substitute("x", &y), read("λa. y a"));
    let substitution = Substitution::new().with("x", y.clone());
    assert_eq!((substitution.len(), substitution.is_empty()), (1, false));
    assert_eq!(substitution.get(&Name::from("x")), Some(y.clone()));
    assert_eq!(term.substitute_all(&substitution), read("λa. y a"));
    assert_eq!(term.bind(|_| y.clone()), read("λa. y a"));
    let numbered: Term<usize> = term.map(|name| name.as_str().len());
    assert_eq!(numbered.free_variables(), [1]);
}

#[test]
fn scopes_are_entered_and_left() {
    let term: Term = read("a b");
    let one: Term<Name, One<Term>> = term.abstract_over::<Term>("a");
    let two: Term<Name, Two<Term, Term>> = one.abstract_over::<Term>("b");
    let _: Term<Name, Deep> = two.weaken::<Term>();
    assert_eq!(lambda::abs(lambda::abs(two.swap::<Term, Term, Top>())), read("λb. λa. a b"));
    assert_eq!(one.strengthen::<Term, Top>(), None);
    assert_eq!(term.embed::<One<Term>>().strengthen::<Term, Top>(), Some(term));
    let Some(Var::Bound(bound)) = <Term>::fresh().as_var() else { panic!("it is bound") };
    assert_eq!(bound.index(), 0);
}

#[test]
fn witnesses_are_built_checked_and_viewed() {
    let a: Term = Term::var("a");
    let inner: TermStep = rules::beta(<Term>::fresh(), a.clone()).unwrap();
    let step = rules::app_0(inner.clone(), a.clone()).unwrap();
    assert_eq!((step.rule(), step.redex_rule(), step.size()), ("app_0", "beta", 2));
    assert_eq!(step.arguments(), (read("(λx. x) a a"), read("a a")));
    assert_eq!(
        step.substitute("a", &read::<lambda::sorts::Term>("b c")).target(),
        read("b c (b c)")
    );
    assert_eq!(step.abstract_over::<Term>("a").instantiate(&a), step);
    let TermStepView::App0 { premise, .. } = step.view() else { panic!("it is a congruence") };
    let TermStepView::Beta { t, u } = premise.view() else { panic!("it is beta") };
    assert_eq!((t, u), (<Term>::fresh(), a.clone()));

    let path = TermPath::identity(step.source()).then(step.clone()).unwrap();
    assert_eq!((path.len(), path.is_empty(), &path), (1, false, &step.clone().into()));
    assert_eq!(path.terms().collect::<Vec<_>>(), [path.source(), path.target()]);
    assert!(path.steps().eq(&path));
    assert_eq!(paths::app_1(a, path.clone()).unwrap().target(), read("a (a a)"));
    assert!(matches!(path.then(inner), Err(RuleError::Gap { .. })));
    assert!(matches!(
        sundry::rules::halve::<Name, Top>(3),
        Err(RuleError::Condition { rule: "halve", .. })
    ));
}

#[test]
fn assumptions_are_made_and_discharged() {
    let number: typed::OfProof = typed::rules::of_num(1).unwrap();
    let refusal = typed::rules::of_app(number.clone(), number);
    assert!(matches!(refusal, Err(RuleError::Mismatch { rule: "of_app", .. })));

    let found = typed::judgments::of(&read("λx: int. x")).first().unwrap().unwrap();
    let typed::OfProofView::OfAbs { premise, .. } = found.view() else { panic!("it is of_abs") };
    assert_eq!(
        typed::rules::assume_of(<typed::Term>::fresh(), typed::int()).as_ref(),
        Ok(&premise)
    );
    assert!(matches!(premise.view(), typed::OfProofView::Assumption));
    assert!(premise.try_instantiate(&read::<typed::sorts::Term>("1")).is_err());
}

#[test]
fn terms_run_under_both_strategies() {
    let term: Term = read(DIAMOND);
    let Normal { term: normal, steps, .. } = Sig::normalize(&term).unwrap();
    assert_eq!((&normal, steps, Sig::name()), (&read("z z"), 3, "lambda"));
    let rules: Vec<_> = Sig::steps(&term).map(|step| step.unwrap().rule()).collect();
    assert_eq!(rules, ["beta", "app_1"]);
    assert_eq!((Sig::trace(&term).count(), Sig::path(&term).unwrap().len()), (3, 3));
    assert_eq!(Sig::find_path(&term, &normal).unwrap().unwrap().len(), 2);
    assert_eq!(Sig::find_path(&normal, &term), Ok(None));
    let innermost: Runner<Sig> = Sig::runner().strategy(Strategy::Innermost);
    assert_eq!(innermost.normalize(&term).unwrap().steps, 2);
    assert_eq!(innermost.strategy(Strategy::First).path(&term), Sig::path(&term));
}

#[test]
fn a_graph_has_every_term_and_step() {
    let graph: Graph<lambda::judgments::TermStep> = Sig::graph(&read(DIAMOND)).unwrap();
    assert_eq!((graph.nodes().len(), graph.edges().len(), graph.is_complete()), (6, 7, true));
    let normal = graph.normal_forms().next().unwrap();
    assert_eq!(graph.node(normal), Some(read("z z")));
    assert_eq!(graph.path_to(normal).unwrap().target(), read("z z"));
    let edge: Edge<_> = graph.edges_from(0).next().unwrap();
    assert_eq!((edge.from, Some(edge.witness().target())), (0, graph.node(edge.to)));
    assert_eq!(Sig::graph::<lambda::sorts::Term, _, _>(&read(OMEGA)).unwrap().cycles(), [[0]]);
}

#[test]
fn limits_stop_runs() {
    let within = |limits| Sig::runner().limits(limits);
    let (omega, growing): (Term, Term) = (read(OMEGA), read("(λx. x x x) (λx. x x x)"));
    let fuel = within(Limits::default().fuel(9)).normalize(&omega);
    assert!(matches!(fuel, Err(LimitError::Fuel { limit: 9, .. })));
    let size = within(Limits::default().max_size(99)).path(&growing);
    assert!(matches!(size, Err(LimitError::Size { limit: 99, .. })));
    let graph = within(Limits::default().max_nodes(3)).graph(&growing).unwrap();
    assert!(matches!(graph.limit(), Some(LimitError::Nodes { limit: 3, .. })));
    let watched = Limits::default().watch(|Progress { .. }| ControlFlow::Break(()));
    assert!(matches!(within(watched).normalize(&omega), Err(LimitError::Interrupted)));

    let sum = || -> Derivations<typed::judgments::OfProof> {
        typed::judgments::of(&read(&["1"; 40].join(" + ")))
    };
    let depth = sum().limits(Limits::default().max_depth(5)).holds();
    assert!(matches!(depth, Err(LimitError::Depth { limit: 5, .. })));
    let work = sum().limits(Limits::default().max_work(5)).holds();
    assert!(matches!(work, Err(LimitError::Work { limit: 5, .. })));
    let roomy = Limits::default()
        .fuel(Limits::DEFAULT_FUEL)
        .max_size(Limits::DEFAULT_MAX_SIZE)
        .max_depth(Limits::DEFAULT_MAX_DEPTH)
        .max_work(Limits::DEFAULT_MAX_WORK)
        .max_nodes(Limits::DEFAULT_MAX_NODES);
    assert_eq!(sum().limits(roomy).holds(), Ok(true));
}

#[test]
fn a_failure_is_explained() {
    let explanation = typed::judgments::of(&read("1 + (λx: int. x)")).why_not().unwrap().unwrap();
    assert!(explanation.causes.iter().any(|cause| cause.rule == Some("of_add")));
    assert_eq!(explanation.omitted, 0);
    assert!(typed::judgments::of(&read("1")).why_not().unwrap().is_none());
}

#[test]
fn text_is_read_or_refused_at_its_place() {
    let terms: Result<Vec<Term>, ParseError> = Sig::parse_all("-- two\nf\n  x\ny").collect();
    assert_eq!(terms, Ok(vec![Sig::parse("f x").unwrap(), read("y")]));
    let term: Term = read(DIAMOND);
    assert_eq!(read(&Sig::display(&term).to_string()), term);
    let error = "f\n x )".parse::<Term>().unwrap_err();
    let (line, span) = error.excerpt();
    assert_eq!((error.line(), error.column(), &line[span]), (2, 4, ")"));
    assert!(matches!(error.kind(), ParseErrorKind::Unexpected { .. }));
    let error = "Λa. a".parse::<typed::Term>().unwrap_err();
    assert!(matches!(
        error.kind(),
        ParseErrorKind::WrongSort { bound: "Type", expected: "Term", .. }
    ));
}
