use crate::harness::*;
use serde_json::json;

#[test]
fn options_stand_before_or_after_the_command() {
    let path = file("options.lam", "(λx. y) ((λz. z) z)");
    let options = ["--json", "--strategy", "innermost", "--sort=Term", "--fuel", "1_000"];
    let options = [&options[..], &["--file", &path]].concat();
    let before = lambda(&[&options[..], &["normalize"]].concat()).done();
    assert_eq!(before.column("steps"), json!([2]));
    assert_eq!(before, lambda(&[&["normalize"], &options[..]].concat()));
}

#[test]
fn a_term_may_start_with_a_hyphen() {
    for args in [
        &["normalize", "-3 + 1", "--json"][..],
        &["--json", "normalize", "-2"],
        &["normalize", "--json", "--fuel", "5", "--", "-3 + 1"],
    ] {
        assert_eq!(stlc(args).done().column("term"), json!(["num(-2)"]), "{args:?}");
    }
    stlc(&["equal", "-1", "-1"]).done();
    stlc(&["derive", "-1 : int"]).done();
}

#[test]
fn mistakes_in_the_arguments_are_named() {
    stlc(&["normalize", "--jsno", "1"]).ends(2, &["--jsno", "--json"]);
    stlc(&["normalize", "--fuel", "many", "1"]).ends(2, &["many", "--fuel"]);
    stlc(&["normalise", "1"]).ends(2, &["normalize"]);
    stlc(&["normalize", "--sort", "type", "int"]).ends(2, &["no sort `type`", "mean `Type`"]);
    stlc(&["graph", "--json", "--format", "dot", "1"]).ends(2, &["--json", "--format"]);
    stlc(&["graph", "--format", "svg", "1", "2"]).ends(2, &["one term", "has 2"]);
    stlc(&["rules", "--standalone"]).ends(2, &["--format latex"]);
    stlc(&["equal", "1"]).ends(2, &["two terms", "has 1"]);
    stlc(&["normalize", "--file", "no/such/file"]).ends(2, &["cannot read no/such/file"]);
    stlc(&[]).ends(2, &["Usage"]);
}

#[test]
fn help_is_a_result() {
    let help = stlc(&["--help"]).done().results;
    assert!(help.contains("signature `stlc`") && help.contains("--max-nodes"), "{help}");
}

#[test]
fn the_default_sort_is_the_first_with_a_step_rule() {
    run::<words::Sig>(&["normalize", r#"text("a")"#]).done();
    run::<words::Sig>(&["normalize", r#"label("a")"#]).ends(2, &["sort Text"]);
    run::<words::Sig>(&["normalize", "--sort", "Label", r#"label("a")"#]).done();
    assert_eq!(run::<bare::Sig>(&["normalize", "thing"]).done().results, "thing\n-- 0 steps\n");
}

#[test]
fn a_near_miss_of_an_operation_gets_one_note() {
    let run = stlc(&["normalize", "fts (x, y)", "fts f", "if ture then 1 else 2"]);
    let run = run.ends(0, &["`fts` is a free variable; did you mean `fst`?", "mean `true`?"]);
    assert_eq!(run.messages.lines().count(), 2);
    stlc(&["normalize", "λfts: int. fts x n"]).done();
    lambda(&["normalize", "ap(x, y)"]).ends(2, &["`ap` is not an operation", "mean `app`?"]);
}

#[test]
fn the_version_is_a_result() {
    for flag in ["--version", "-V"] {
        let expected = format!("stlc (redmon {})\n", env!("CARGO_PKG_VERSION"));
        assert_eq!(stlc(&[flag]).done().results, expected);
    }
}
