//! Panics in the Rust code of a signature.

use crate::harness::*;
use redmon::{Data, cli::CommandLine, prelude::*};
use serde_json::json;

#[derive(Debug, PartialEq)]
struct Payload(u32);

/// Data whose reader has a bug.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Brittle;

impl Data for Brittle {
    fn read(text: &str) -> Option<(Self, &str)> {
        assert!(!text.starts_with('!'), "cannot take that");
        Some((Brittle, text.strip_prefix('#')?))
    }

    fn write(&self) -> String {
        "#".to_owned()
    }
}

fn throw(number: u32) -> bool {
    std::panic::panic_any(Payload(number))
}

reduction_signature! {
    signature sums {
        sort Term { num({u32}), div(Term, Term), fling(Term), brittle({Brittle}) }

        rule divide { div(num(A), num(B)) ~> num({A / B}) }
        rule fling  { where {throw(A)} --- fling(num(A)) ~> num(A) }
        congruence div;
    }

    signature heir extends sums {
        sort Term { ratio(Term, Term) }

        equation cancel { ratio(num(A), num(B)) => num({A / B}) }
    }
}

const FAULTY: &str = "div(num(1), num(0))";
const MESSAGE: &str = "the Rust code of `divide` panicked: attempt to divide by zero";

fn sums(args: &[&str], input: &str) -> Run {
    feed(CommandLine::<sums::Sig>::new(), args, input)
}

#[test]
fn a_panic_names_its_line_and_rule_and_the_other_inputs_are_answered() {
    let terms = format!("div(num(4), num(2))\n\n{FAULTY}\ndiv(num(9), num(3))\n");
    let judgments = terms.replace(")\n", ") ~> _\n");
    for command in ["normalize", "steps", "trace", "graph", "derive"] {
        for strategy in ["first", "innermost"] {
            let input = if command == "derive" { &judgments } else { &terms };
            let run = sums(&[command, "--json", "--strategy", strategy], input);
            let run = run.ends(2, &[&format!("<stdin>:3: {MESSAGE}")]);
            assert_eq!(run.column("input"), json!([1, 3]), "{command}");
        }
    }
}

#[test]
fn a_command_with_one_result_names_the_place_of_a_panic() {
    sums(&["graph", "--format", "svg"], &format!("\n{FAULTY}")).ends(2, &["<stdin>:2: ", MESSAGE]);
    run::<heir::Sig>(&["equal", "ratio(num(1), num(0))", "num(1)"])
        .ends(2, &["<argument 1> and <argument 2>: the Rust code of `cancel` panicked"]);
}

#[test]
fn an_inherited_rule_is_named_too() {
    run::<heir::Sig>(&["normalize", FAULTY]).ends(2, &[MESSAGE]);
}

#[test]
fn a_file_that_makes_a_rule_panic_does_not_verify() {
    let path = file("quotient.json", "");
    sums(&["steps", "--save", &path, "div(num(21), num(7))"], "").done();
    let saved = std::fs::read_to_string(&path).unwrap();
    let run = sums(&["verify", "--json"], &(saved.replace("\"7\"", "\"0\"") + &saved));
    assert_eq!(run.ends(2, &["<stdin>, item 1: ", MESSAGE]).column("input"), json!([2]));
}

#[test]
fn a_panic_saves_nothing() {
    let path = file("before-panic.json", "old");
    sums(&["trace", "--save", &path, "num(1)", FAULTY], "").ends(2, &[MESSAGE, "not written"]);
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "old");
}

#[test]
fn the_repl_reports_a_panic_and_keeps_its_names() {
    let path = file("faulty.lam", FAULTY);
    let script = format!(":let n = num(5)\n:normalize {FAULTY}\n:names");
    let run = sums(&["repl", "--file", &path, FAULTY], &script);
    let places = ["faulty.lam", "<argument>", "<stdin>:2"].map(|it| format!("{it}: {MESSAGE}"));
    assert!(run.ends(0, &places.each_ref().map(String::as_str)).results.ends_with("n = num(5)\n"));
}

#[test]
fn a_panic_while_reading_names_its_line_and_no_rule() {
    let message = "<stdin>:2: Rust code outside the rules panicked: cannot take that";
    sums(&["normalize"], &format!("{FAULTY}\nbrittle(!)")).ends(2, &[MESSAGE, message]);

    let picky = CommandLine::<sums::Sig>::new().reading(|term: &sums::Term| {
        assert!(*term != sums::num(2), "cannot take that");
        term.clone()
    });
    let run = feed(picky, &["normalize"], "num(1)\nnum(2)").ends(2, &[message]);
    assert_eq!(run.results, "num(1)\n-- 0 steps\n");
}

#[test]
fn a_caller_of_the_library_gets_the_very_panic() {
    let term: sums::Term = sums::fling(sums::num(7));
    let normalize = std::panic::AssertUnwindSafe(|| sums::Sig::normalize(&term).is_ok());
    let payload = std::panic::catch_unwind(normalize).unwrap_err();
    assert_eq!(payload.downcast_ref(), Some(&Payload(7)));

    // That panic is not held against a later one.
    sums(&["normalize", "brittle(!)"], "").ends(2, &["outside the rules"]);
    sums(&["normalize", "fling(num(7))"], "").ends(2, &["`fling` panicked: it gave no message"]);
}
