//! What is saved loads again as it was.

use crate::process::{RACE, process};
use crate::stlc::{FACTORIAL, stlc};
use crate::support::{assert_has, parse};
use crate::system_f::system_f;
use crate::translate::calculi::{explicit, fixpoint, lambda, unary};
use redmon::saved::Saved;
use redmon::{Top, prelude::*};
use serde_json::json;

reduction_signature! {
    pub signature tower {
        sort Term {
            z, s(Term), pair(Term, Term), abs(Term.Term), tabs(Type.Term), ann(Term, Type),
            text({String}), num({i64}), spin(Term), crème_brûlée,
        }
        sort Type { base }

        rule grow  { z ~> s(z) }
        rule spin  { spin(T) ~> spin(T) }
        rule halve { where {N % 2 == 0 && N > 0} --- num(N) ~> num({N / 2}) }
        congruence s, abs, pair[0];

        judgment fine(in Term);
        rule fine_z    { fine(z) }
        rule fine_pair { fine(T), fine(U) --- fine(pair(T, U)) }
    }
}

/// Saves and loads as JSON and in a format that does not describe itself.
macro_rules! assert_reloads {
    ($item:expr) => {{
        let item = $item;
        let (text, bytes) =
            (serde_json::to_string(&item).unwrap(), postcard::to_allocvec(&item).unwrap());
        let copies =
            [serde_json::from_str(&text).unwrap(), postcard::from_bytes(&bytes).unwrap(), item];
        assert!(copies[0] == copies[2] && copies[1] == copies[2]);
        // The names of binders and the arrangement of terms are no part of equality.
        assert!(serde_json::to_string(&copies[0]).unwrap() == text);
        text
    }};
}

#[test]
fn a_term_is_flat_rows_with_names() {
    let term: lambda::Term = "(λx. x) y y".parse().unwrap();
    let expected = json!({
        "version": 1,
        "signature": "terms",
        "variables": ["y"],
        "terms": [
            {"bound": {"sort": "Term", "index": 0}},
            {"operation": {"name": "abs", "binders": ["x"], "arguments": [0]}},
            {"free": {"sort": "Term", "variable": 0}},
            {"operation": {"name": "app", "binders": [], "arguments": [1, 2]}},
            {"operation": {"name": "app", "binders": [], "arguments": [3, 2]}},
        ],
        "derivations": [],
        "root": {"term": 4},
    });
    assert_eq!(serde_json::to_value(&term).unwrap(), expected);
}

#[test]
fn binders_keep_their_names() {
    let term: lambda::Term = "λouter. (λa. a) (λb. b outer)".parse().unwrap();
    let step = lambda::Sig::steps(&term).next().unwrap().unwrap();
    let loaded: lambda::TermStep = serde_json::from_str(&assert_reloads!(step.clone())).unwrap();
    assert_eq!(loaded.to_string(), step.to_string());
    assert_eq!(loaded.source().to_string(), "λouter. (λa. a) (λb. b outer)");
}

#[test]
fn text_has_no_null_for_a_binder_without_a_name() {
    let step: lambda::TermStep = lambda::rules::beta(<lambda::Term>::fresh(), parse("x")).unwrap();
    let text = assert_reloads!(step.clone());
    assert!(!text.contains("null"), "{text}");
    assert_eq!(
        serde_json::from_str::<lambda::TermStep>(&text).unwrap().to_string(),
        step.to_string()
    );
}

#[test]
fn free_variables_can_have_any_type() {
    let term: lambda::Term = "λx. f x g".parse().unwrap();
    let text = assert_reloads!(term.map(|name| (name.as_str().len(), name == "f")));
    assert_has(&text, r#""variables":[[1,true],[1,false]]"#);
}

#[test]
fn hostile_text_stays_text() {
    const HOSTILE: &str = r#"</script><b>&"\{}%$_"#;
    let term: tower::Term = tower::pair(tower::text(HOSTILE.to_owned()), tower::Term::var(HOSTILE));
    let file = serde_json::to_value(&term).unwrap();
    assert_eq!(file["variables"], json!([HOSTILE]));
    assert_eq!(file["terms"][0], json!({"data": format!("{HOSTILE:?}")}));
    assert_reloads!(term);
    assert_reloads!(tower::text::<Name, Top>("e\u{301} \0 \n \u{FFFF}".to_owned()));
}

#[test]
fn derivations_with_assumptions_data_and_conditions_reload() {
    let program: stlc::Term = format!("{FACTORIAL} 3").parse().unwrap();
    assert_reloads!(stlc::judgments::of(&program).first().unwrap().unwrap());
    assert_reloads!(stlc::judgments::eval(&program).first().unwrap().unwrap());
    assert_reloads!(stlc::Sig::path(&program).unwrap());
    assert_reloads!(tower::Sig::path(&tower::num::<Name, Top>(8)).unwrap());
    assert_reloads!(stlc::TermPath::identity(program));

    let polymorphic: system_f::Term = "Λb. λy: b. (Λa. λx: a. Λc. x) [b] y".parse().unwrap();
    assert_reloads!(system_f::judgments::of(&polymorphic).first().unwrap().unwrap());
    assert_reloads!(system_f::Sig::path(&polymorphic).unwrap());
}

#[test]
fn steps_modulo_equations_reload() {
    let race: process::Process = format!("0 | {RACE} | line?y. (y!y | 0)").parse().unwrap();
    let graph = process::Sig::graph(&race).unwrap();
    assert!(graph.edges().len() > 4);
    graph.edges().for_each(|edge| drop(assert_reloads!(edge.witness())));
    assert_reloads!(process::Sig::path(&race).unwrap());

    let term: explicit::Term = "(λx. λy. y x) a b".parse().unwrap();
    let graph = explicit::Sig::graph(&term).unwrap();
    graph.edges().for_each(|edge| drop(assert_reloads!(edge.witness())));
    assert_reloads!(explicit::Sig::path(&term).unwrap());
}

#[test]
fn a_manual_rule_reloads() {
    let step =
        unary::Sig::steps(&"(λx. x) y".parse::<lambda::Term>().unwrap()).next().unwrap().unwrap();
    let twice = "z (λw. z)".parse::<lambda::Term>().unwrap().abstract_over::<lambda::Term>("z");
    assert_reloads!(unary::rules::subst_cong(twice, step).unwrap());
}

#[test]
fn an_extension_loads_what_its_parent_saved() {
    let path = lambda::Sig::path(&parse("k ((λx. x) a) ((λx. x) b)")).unwrap();
    let loaded: fixpoint::TermPath = serde_json::from_str(&assert_reloads!(path.clone())).unwrap();
    assert_eq!(loaded, fixpoint::Sig::include(&path));
}

#[test]
fn sharing_is_kept() {
    // Each level stands under binders of both sorts, so its leaves have 2^40 different scopes.
    let leaf = tower::ann(tower::Term::var("x"), tower::Type::var("a"));
    let term: tower::Term = (0..40)
        .fold(leaf, |half, _| tower::pair(tower::abs(half.weaken()), tower::tabs(half.weaken())));
    let term: tower::Term = tower::abs(term.abstract_over::<tower::Term>("x"));
    let term: tower::Term = tower::tabs(term.abstract_over::<tower::Type>("a"));
    assert!(term.size() > 1 << 40 && term.is_closed());
    assert!(assert_reloads!(term).len() < 10_000);
    let leaf: tower::FineProof = tower::rules::fine_z().unwrap();
    let proof = (0..40).fold(leaf, |half, _| tower::rules::fine_pair(half.clone(), half).unwrap());
    assert!(assert_reloads!(proof).len() < 10_000);
}

fn assert_deep_items_reload(depth: usize) {
    let nest = |open: &str, close: &str| -> tower::Term {
        format!("{}z{}", open.repeat(depth), close.repeat(depth)).parse().unwrap()
    };
    for (open, close) in [("s(", ")"), ("pair(", ", z)"), ("abs(x. ", ")")] {
        let step = tower::Sig::steps(&nest(open, close)).next().unwrap().unwrap();
        assert_eq!(step.size(), depth as u64 + 1);
        let saved: Saved = postcard::from_bytes(&postcard::to_allocvec(&step).unwrap()).unwrap();
        assert!(tower::TermStep::try_from(saved).unwrap() == step);
    }
    // Binders of two sorts by turns, all of them used.
    let binders: String = (0..depth / 2).map(|n| format!("abs(x{n}. tabs(a{n}. ")).collect();
    let uses: String = (0..depth / 2).map(|n| format!("pair(ann(x{n}, a{n}), ")).collect();
    let term: tower::Term =
        format!("{binders}{uses}z{}", ")".repeat(depth / 2 * 3)).parse().unwrap();
    assert!(
        serde_json::from_str::<tower::Term>(&serde_json::to_string(&term).unwrap()).unwrap()
            == term
    );
}

#[test]
fn deep_terms_and_witnesses_reload() {
    assert_deep_items_reload(10_000);
}

#[test]
#[ignore = "takes minutes and up to 6 GB"]
fn a_million_levels_reload() {
    assert_deep_items_reload(1_000_000);
}
