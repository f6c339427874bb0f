//! The examples `control` and `need`.

use crate::control::{TWICE, control};
use crate::harness::*;
use crate::need::{SHARING, need};
use redmon::Signature;

/// The normal form. On the way to it, no term has two steps.
#[track_caller]
fn result<G: Signature>(term: &str) -> String {
    let graph = run::<G>(&["graph", "--json", term]).done().json().remove(0);
    let count = |key: &str| graph[key].as_array().unwrap().len();
    assert_eq!((count("edges") + 1, count("normal_forms")), (count("nodes"), 1), "{graph}");
    run::<G>(&["normalize", term]).done().results.lines().next().unwrap().to_owned()
}

#[test]
fn shift_captures_up_to_the_nearest_reset() {
    for (term, expected) in [
        (TWICE, "121"),
        ("1 + <10 + (shift k. 5)>", "6"),
        ("<1 + <10 + (shift k. k 0 + k 0)>>", "21"),
        // A continuation has its own `reset`, so the second `shift` does not drop the 100.
        ("<(shift k. 100 + k 1) + (shift j. 7)>", "107"),
        ("1 + (shift k. 2)", "1 + (shift k. 2)"),
    ] {
        assert_eq!(result::<control::Sig>(term), expected, "{term}");
    }
}

#[test]
fn an_argument_is_evaluated_once_if_it_is_needed() {
    assert_eq!(result::<need::Sig>(SHARING), "let x = 3 in let y = (λw. w w) (λw. w w) in 6");
    let trace = run::<need::Sig>(&["trace", "(λx. x + x + x) (1 + 2)"]).done().results;
    assert_eq!(trace.matches("[add ").count(), 3, "{trace}");
}

#[test]
fn the_bindings_of_an_answer_move_out() {
    for (term, expected) in [
        ("(λx. x) ((λy. y) 1)", "let y = 1 in let x = 1 in 1"),
        ("(λx. x) 1 + (λy. y) 2", "let x = 1 in let y = 2 in 3"),
    ] {
        assert_eq!(result::<need::Sig>(term), expected, "{term}");
    }
}
