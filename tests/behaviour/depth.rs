//! Very deep terms on a small stack, and terms that share 2^40 nodes.
//!
//! The quick tests are 30,000 deep, which no recursion survives on 2 MiB. The ignored ones go to
//! 1,000,000.

use crate::models::{Applications, InPaths};
use crate::stlc::stlc;
use crate::support::{on_small_stack, parse};
use crate::translate::calculi::{explicit, fixpoint, lambda};
use lambda::{Term, TermPath};
use redmon::LimitError;
use redmon::prelude::*;
use redmon_runtime::untyped::text::lay_out;
use std::hash::{BuildHasher, RandomState};

const QUICK: usize = 30_000;
const FULL: usize = 1_000_000;

fn arguments(depth: usize, core: &str) -> String {
    format!("{}s ({core}){}", "s (".repeat(depth - 1), ")".repeat(depth - 1))
}

fn heads(depth: usize, core: &str) -> String {
    format!("{core}{}", " s".repeat(depth))
}

fn binders(depth: usize, core: &str) -> String {
    format!("λfar. {}{} s", "λx. ".repeat(depth), core.replace('z', "far"))
}

fn survives(shape: fn(usize, &str) -> String, depth: usize) {
    on_small_stack(move || {
        let (text, expected) = (shape(depth, "(λy. y) z z"), parse(&shape(depth, "z z")));
        let (term, again): (Term, Term) = (parse(&text), parse(&text));
        // `assert!` rather than `assert_eq!`, which would print all of it.
        assert!(term == again && term != expected && term.to_string() == text);
        assert!(parse(&format!("{term:#}")) == term && format!("{term:?}").len() < 100_000);
        let hasher = RandomState::new();
        assert_eq!(hasher.hash_one(&term), hasher.hash_one(&again));

        let body = term.abstract_over::<Term>("s");
        assert!(body.instantiate(&<Term>::var("t")) == term.substitute("s", &<Term>::var("t")));
        assert!(
            body.weaken::<Term>()
                .swap::<Term, Term, redmon::Top>()
                .strengthen::<Term, redmon::One<Term>>()
                .is_none()
        );
        assert!(term.map(|name| name.to_string()).free_variables().contains(&"s".to_owned()));
        assert!(lambda::Sig::normalize(&term).unwrap().term == expected);
        assert!(
            lambda::Sig::runner()
                .strategy(redmon::Strategy::Innermost)
                .normalize(&term)
                .unwrap()
                .term
                == expected
        );
        assert!(
            lambda::Sig::fold(&InPaths, &term) == term
                && lambda::Sig::fold(&Applications, &term) > 1
        );
        assert_eq!(
            explicit::Sig::class(&explicit::Sig::include(&term)).unwrap().term().size(),
            term.size()
        );

        let steps: Vec<_> = lambda::Sig::steps(&term).map(Result::unwrap).collect();
        let [step] = steps.as_slice() else { panic!("there is one step") };
        let path = lambda::Sig::path(&again).unwrap();
        assert!(
            step.size() > depth as u64
                && step.target() == expected
                && path == TermPath::from(step.clone())
        );
        assert_eq!(hasher.hash_one(step), hasher.hash_one(path.steps().next().unwrap()));
        assert!(step.to_string().ends_with("more") && path.to_string().ends_with("[beta]"));
        assert!(
            step.substitute("s", &<Term>::var("t")).target()
                == expected.substitute("s", &<Term>::var("t"))
        );
        assert!(path.abstract_over::<Term>("s").instantiate(&<Term>::var("s")) == path);
        assert!(lambda::Sig::fold(&InPaths, step).unwrap() == path);
        assert_eq!(fixpoint::Sig::include(step).size(), step.size());
        assert_eq!(lambda::Sig::graph(&term).unwrap().edges().len(), 1);
        assert!(lambda::Sig::steps(&expected).why_not().unwrap().is_some());
    });
}

fn types(depth: usize) {
    on_small_stack(move || {
        let text = format!("let far = 1 in {}x", "let x = far + 1 in ".repeat(depth));
        let program: stlc::Term = parse(&text);
        // Four goals for each binder, however far its variables point.
        let limits = Limits::default().max_work(4 * depth as u64 + 3);
        let typings: Vec<_> = stlc::judgments::of(&program)
            .limits(limits)
            .map(|typing| typing.unwrap().outputs().0)
            .collect();
        assert_eq!(typings, [stlc::int()]);
        assert_eq!(stlc::Sig::normalize(&program).unwrap().term, stlc::num(2));
        let explanation =
            stlc::judgments::of(&parse(&(text + " + true"))).why_not().unwrap().unwrap();
        assert_eq!(explanation.causes[0].goal, format!("x{} + true : _", depth - 1));
    });
}

fn is_laid_out(depth: usize) {
    on_small_stack(move || {
        for shape in [arguments, heads, binders] {
            let term: Term = parse(&shape(depth, "z z"));
            let text = lay_out(lambda::Sig::theory().grammar(), term.node(), 80);
            assert!(text.lines().all(|line| line.chars().count() <= 80) && text.len() < 20 * depth);
            assert!(lambda::Sig::parse_all(&text).eq([Ok::<Term, _>(term)]));
        }
    });
}

macro_rules! at_both_depths {
    ($($quick:ident, $full:ident: $check:expr;)*) => {$(
        #[test]
        fn $quick() {
            $check(QUICK);
        }

        #[test]
        #[ignore = "takes minutes in a debug build"]
        fn $full() {
            $check(FULL);
        }
    )*};
}

at_both_depths! {
    deep_arguments, a_million_arguments: |depth| survives(arguments, depth);
    deep_heads, a_million_heads: |depth| survives(heads, depth);
    deep_binders, a_million_binders: |depth| survives(binders, depth);
    deep_layout, a_million_laid_out: is_laid_out;
    deep_typing, a_million_assumptions: types;
}

fn shared(leaf: &str) -> Term {
    (0..40).fold(parse(leaf), |half: Term, _| lambda::app(half.clone(), half))
}

#[test]
fn sharing_is_kept() {
    let body: Term = parse("λy. x");
    let term = body.substitute("x", &shared("c"));
    assert_eq!(term.size(), 1 << 41);
    assert!(
        term == term.clone()
            && term == body.substitute("x", &shared("c"))
            && term != body.substitute("x", &shared("d"))
    );
    let hasher = RandomState::new();
    assert_eq!(hasher.hash_one(shared("c")), hasher.hash_one(shared("c")));

    let open = shared("λy. c y").abstract_over::<Term>("c");
    assert!(
        open.instantiate(&<Term>::var("d")) == shared("λy. d y")
            && open.weaken::<Term>().strengthen() == Some(open.clone())
    );
    assert_eq!(term.map(|_| 0).free_variables(), [0]);
    assert_eq!(lambda::Sig::fold(&Applications, &term), (1 << 40) - 1);
    assert!(lambda::Sig::fold(&InPaths, &term) == term && term.to_string().contains('…'));
    assert_eq!(
        explicit::Sig::equal(
            &explicit::Sig::include(&shared("c")),
            &explicit::Sig::include(&shared("d"))
        ),
        Ok(false)
    );
    assert_eq!(lambda::Sig::steps(&term).count(), 0);
    assert!(matches!(lambda::Sig::normalize(&term), Err(LimitError::Size { .. })));

    let step = lambda::rules::beta(open, Term::var("d")).unwrap();
    assert!(
        step.substitute("d", &shared("c")).target().size() == u64::MAX
            && step.to_string().len() < 10_000
    );
    assert_eq!(lambda::Sig::fold(&InPaths, &step).unwrap(), step.into());
}
