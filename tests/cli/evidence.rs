use crate::harness::*;
use serde_json::json;

#[test]
fn what_is_saved_verifies() {
    let path = file("steps.json", "");
    lambda(&["steps", "--save", &path, "(λx. x) ((λy. y) z)"]).done();
    let claims = "valid witness: (λx. x) ((λy. y) z) ~> (λy. y) z\n\
                  valid witness: (λx. x) ((λy. y) z) ~> (λx. x) z\n";
    assert_eq!(lambda(&["verify", &path]).done().results, claims);

    stlc(&["trace", "--save", &path, "1 + 2 * 3"]).done();
    assert_eq!(stlc(&["verify", &path]).done().results, "valid path of 2 steps: 1 + 2 * 3 ~>* 7\n");

    stlc(&["derive", "--save", &path, "λx: int. x : _"]).done();
    let run = stlc(&["verify", "--json", "--file", &path]).done();
    assert_eq!(run.column("claim"), json!(["of(abs(int, x. x), arrow(int, int))"]));
    let saved = std::fs::read_to_string(&path).unwrap();
    let typing: crate::stlc::stlc::OfProof = serde_json::from_str(&saved).unwrap();
    assert_eq!(typing.rule(), "of_abs");
}

#[test]
fn a_tampered_witness_is_refused_with_the_name_of_its_rule() {
    let path = file("sum.json", "");
    stlc(&["steps", "--save", &path, "20 + 22"]).done();
    let saved = std::fs::read_to_string(&path).unwrap();
    let path = file("tampered.json", saved.replace("\"42\"", "\"43\"") + &saved);
    let run = stlc(&["verify", "--json", &path]).ends(1, &[]);
    assert_eq!(run.column("valid"), json!([false, true]));
    assert_eq!(run.json()[0]["rule"], "add");
    assert!(stlc(&["verify", &path]).results.contains("by rule `add`"));
}

#[test]
fn what_is_no_saved_file_is_bad_input() {
    lambda_on(&["verify"], "λx. x").ends(2, &["<stdin> is no saved", "line 1"]);
    lambda_on(&["verify"], "\n").ends(2, &["nothing to verify"]);
    lambda_on(&["verify"], b"{\"version\xff\": 1}").ends(2, &["<stdin>:1:10", "0xFF"]);
    lambda(&["steps", "--save", "no/such/folder/file", "x"]).ends(2, &["cannot write no/such"]);
}

#[test]
fn latex_is_a_fragment_or_one_document() {
    let commands: [&[&str]; 3] = [&["rules"], &["steps", "1 + 2", "3 * 4"], &["derive", "1 : _"]];
    for command in commands {
        let fragment = stlc(&[command, &["--format", "latex"]].concat()).done().results;
        assert!(fragment.contains("\\redmon") && !fragment.contains("\\documentclass"));
        let document = stlc(&[command, &["--format", "latex", "--standalone"]].concat()).done();
        assert!(document.results.starts_with("\\documentclass"));
        assert_eq!(document.results.matches("\\begin{document}").count(), 1);
    }
    let refused = stlc(&["derive", "--format", "latex", "1 1 : _"]).ends(1, &["no derivation"]);
    assert_eq!(refused.results, "");
}
