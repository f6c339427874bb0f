//! Signatures that extend others.

use crate::stlc::stlc;
use crate::support::parse;
use crate::translate::calculi::{explicit, fixpoint, lambda, top_beta, weak_head};
use redmon::prelude::*;

reduction_signature! {
    signature pairs extends lambda {
        sort Kind { star }
        sort Term { pair(Term, Term), fst(Term), tagged({String}, Kind) }
        rule fst { fst(pair(T, U)) ~> T }
        congruence fst;
    }

    /// Both parents come from `lambda`, which counts once.
    signature joined extends fixpoint, pairs {}

    /// Its terms are those of its second parent, whose own order of operations must be kept.
    signature rejoined extends pairs, joined {
        notation pair(T, U) = "⟨{T}, {U}⟩";
    }

    signature lazy extends crate::stlc::stlc {
        #[replace]
        rule beta { app(abs(A, x. T), U) ~> T{x := U} }
    }
}

#[test]
fn two_parents_join() {
    let term: joined::Term = parse("fst(pair(μx. a, tagged(\"t\", star)))");
    assert_eq!(joined::Sig::normalize(&term).unwrap().term, parse("a"));
    assert_eq!(joined::Sig::steps(&parse::<joined::sorts::Term>("(λx. x) a")).count(), 1);
}

#[test]
fn an_extension_with_no_new_syntax_shares_its_terms() {
    let term: joined::Term = rejoined::Sig::parse("fst(⟨μx. a, b⟩)").unwrap();
    assert_eq!(
        (term.to_string(), rejoined::Sig::display(&term).to_string()),
        ("fst(pair(μx. a, b))".into(), "fst(⟨μx. a, b⟩)".into())
    );
    assert_eq!(rejoined::Sig::normalize(&term), joined::Sig::normalize(&term));
    assert!(matches!(term.view(), rejoined::TermView::Fst(_)));
}

#[test]
fn a_parents_terms_witnesses_and_paths_are_included() {
    let term: pairs::Term = parse("λa. fst((λx. pair(x, tagged(\"t\", k))) a)");
    let path = pairs::Sig::path(&term).unwrap();
    let included: joined::Term = joined::Sig::include(&term);
    assert_eq!(included.to_string(), term.to_string());
    assert_eq!(joined::Sig::include(&path), joined::Sig::path(&included).unwrap());

    let step = top_beta::Sig::steps(&parse("(λx. x) a")).next().unwrap().unwrap();
    assert_eq!(
        weak_head::Sig::include(&step),
        weak_head::Sig::steps(&step.source()).next().unwrap().unwrap()
    );
}

#[test]
fn a_replacement_keeps_the_place_of_the_rule() {
    let rules: Vec<_> = explicit::Sig::steps(&parse("(λx. x) ((λy. y) z)"))
        .map(|step| step.unwrap().rule())
        .collect();
    assert_eq!(rules, ["beta", "app_1"]);
}

#[test]
fn a_parents_rust_code_runs_in_the_extension() {
    let term: stlc::Term = parse("(λx: int. x * x) (1 + 2)");
    let (strict, lazy) =
        (stlc::Sig::normalize(&term).unwrap(), lazy::Sig::normalize(&term).unwrap());
    assert_eq!(
        (strict.term, strict.steps, lazy.term, lazy.steps),
        (stlc::num(9), 3, stlc::num(9), 4)
    );
}
