//! Commands, flags, exit statuses, JSON keys and the REPL.

use crate::calculi::{algebra, lambda, sugar, typed};
use crate::models::Desugar;
use redmon::{cli::CommandLine, prelude::*};
use serde_json::{Value, json};
use std::{fs, path::Path, process::ExitCode};

const DIAMOND: &str = "(λx. x x) ((λy. y) z)";
const OMEGA: &str = "(λx. x x) (λx. x x)";

/// The exit status and the results.
fn feed<G: Signature>(program: CommandLine<G>, args: &[&str], input: &str) -> (u8, String) {
    let mut results = Vec::new();
    let code = program.args(args).run_with(input.as_bytes(), &mut results, std::io::sink());
    let status = (0..=255).find(|status| ExitCode::from(*status) == code).unwrap();
    (status, String::from_utf8(results).unwrap())
}

fn run<G: Signature>(args: &[&str]) -> (u8, String) {
    feed(CommandLine::<G>::new(), args, "")
}

/// Whether a value has all that is wanted. An object may have more keys.
fn has(found: &Value, wanted: &Value) -> bool {
    match (found, wanted) {
        (_, Value::String(text)) if text == "ANY" => true,
        (Value::Object(found), Value::Object(wanted)) => wanted
            .iter()
            .all(|(key, wanted)| found.get(key).is_some_and(|found| has(found, wanted))),
        (Value::Array(found), Value::Array(wanted)) => {
            found.len() == wanted.len() && found.iter().zip(wanted).all(|(a, b)| has(a, b))
        }
        _ => found == wanted,
    }
}

/// Runs with `--json`, requires the status and the lines, and gives those.
#[track_caller]
fn answers<G: Signature>(args: &[&str], status: u8, wanted: Value) -> Value {
    let (code, text) = run::<G>(&[&["--json"], args].concat());
    let lines = text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()).collect();
    assert!(code == status && has(&lines, &wanted), "{args:?} gave {code} and {lines:#}");
    lines
}

fn file(name: &str, text: &str) -> String {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("release");
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join(name), text).unwrap();
    folder.join(name).display().to_string()
}

#[test]
fn terms_are_run() {
    let check = answers::<lambda::Sig>;
    check(
        &["normalize", DIAMOND, "y"],
        0,
        json!([{"input": 1, "term": "app(z, z)", "steps": 3}, {"input": 2, "term": "y", "steps": 0}]),
    );
    check(&["normalize", "--strategy", "innermost", "--full", DIAMOND], 0, json!([{"steps": 2}]));
    check(&["--strategy", "first", "normalize", "--", DIAMOND], 0, json!([{"steps": 3}]));
    let step = json!({"rule": "app_1", "redex_rule": "beta", "target": "app(f, y)"});
    check(&["steps", "f ((λx. x) y)"], 0, json!([{"steps": [step], "complete": true}]));
    check(
        &["trace", "(λx. x) y"],
        0,
        json!([{"terms": ["app(abs(x. x), y)", "y"], "complete": true}]),
    );
    let edge = json!({"from": 0, "to": 1, "rule": "beta", "redex_rule": "beta"});
    check(
        &["graph", "(λx. x) y"],
        0,
        json!([{"nodes": ["ANY", "y"], "edges": [edge], "normal_forms": [1], "cycles": [], "complete": true}]),
    );
    check(&["graph", OMEGA], 0, json!([{"cycles": [[0]], "normal_forms": []}]));
    check(&["enumerate", "--size", "2"], 0, json!([{"term": "abs(x. x)"}]));
    check(&["enumerate", "--size", "10", "--count"], 0, json!([{"count": 7558}]));
    check(&["normalize", "("], 2, json!([]));
    answers::<algebra::Sig>(&["equal", "add(a, b)", "add(b, a)"], 0, json!([{"equal": true}]));
    answers::<algebra::Sig>(&["equal", "a", "b"], 1, json!([{"equal": false}]));
    answers::<typed::Sig>(
        &["normalize", "--sort", "Type", "int -> a"],
        0,
        json!([{"term": "arrow(int, a)"}]),
    );
}

#[test]
fn judgments_are_derived_or_explained() {
    let check = answers::<typed::Sig>;
    let typing = json!([{"results": [{"outputs": ["int"], "rule": "of_add"}], "complete": true}]);
    for query in ["of(1 + 2, _)", "1 + 2 : _", "1 + 2 : int"] {
        check(&["derive", query], 0, typing.clone());
    }
    check(&["derive", "-1 + 3 ~> _"], 0, json!([{"results": [{"outputs": ["num(2)"]}]}]));
    check(&["derive", "1 : a"], 1, json!([{"results": [], "instead": [{"outputs": ["int"]}]}]));
    let cause =
        json!({"depth": "ANY", "goal": "ANY", "rule": "ANY", "premise": "ANY", "reason": "ANY"});
    let underived = check(&["derive", "1 2 : _"], 1, json!([{"results": []}]));
    let stuck = check(&["steps", "--why", "1 2"], 0, json!([{"steps": []}]));
    assert!(has(&underived[0]["why_not"][0], &cause) && has(&stuck[0]["why_not"][0], &cause));
}

#[test]
fn rules_are_listed() {
    let rule = |name, premises| json!({"name": name, "premises": premises, "conclusion": "ANY", "manual": false});
    let congruence = |name| rule(name, json!(["ANY"]));
    let rules =
        [rule("beta", json!([])), congruence("abs_0"), congruence("app_0"), congruence("app_1")];
    let sorts = json!([{"name": "Term", "operations": ["ANY", "ANY"]}]);
    answers::<lambda::Sig>(
        &["rules"],
        0,
        json!([{"signature": "lambda", "sorts": sorts, "judgments": [], "equations": [], "rules": rules}]),
    );
}

#[test]
fn each_limit_has_its_flag_and_status_3() {
    let (growing, sum) = ("(λx. x x x) (λx. x x x)", ["1"; 40].join(" + ") + " : _");
    assert_eq!(run::<lambda::Sig>(&["normalize", "--fuel", "1_000", OMEGA]).0, 3);
    assert_eq!(run::<lambda::Sig>(&["normalize", "--max-size", "99", growing]).0, 3);
    answers::<lambda::Sig>(
        &["graph", "--max-nodes", "3", growing],
        3,
        json!([{"complete": false}]),
    );
    assert_eq!(run::<typed::Sig>(&["derive", "--max-depth", "5", &sum]).0, 3);
    assert_eq!(run::<typed::Sig>(&["derive", "--max-work=5", &sum]).0, 3);
    assert_eq!(run::<typed::Sig>(&["derive", &sum]).0, 0);
}

#[test]
fn formats_are_chosen() {
    for (args, part) in [
        (&["graph", "--format", "dot", "1 + 2"][..], "digraph"),
        (&["graph", "--format", "svg", "1 + 2"], "<svg"),
        (&["graph", "--format", "html", "1 + 2"], "<html"),
        (&["steps", "--format", "latex", "1 + 2"], r"\redmoninfer{add}"),
        (&["derive", "--format", "latex", "1 + 2 ~> _"], r"\redmoninfer{add}"),
        (&["rules", "--format", "latex", "--standalone"], r"\documentclass"),
        (&["rules", "--format", "text"], "of_tapp"),
        (&["--help"], "normalize"),
    ] {
        let (status, text) = run::<typed::Sig>(args);
        assert!(status == 0 && text.contains(part), "{args:?} gave {status} and {text}");
    }
}

#[test]
fn normal_forms_are_a_file_of_terms_again() {
    let source = "-- two terms\n(λx. x)\n  a\nλy. (λx. x) y\n";
    let path = file("two.lam", source);
    let sources: [&[&str]; 3] =
        [&["normalize"], &["normalize", "--file", "-"], &["--file", &path, "normalize"]];
    for args in sources {
        let (status, text) = feed(CommandLine::<lambda::Sig>::new(), args, source);
        let terms: Vec<lambda::Term> = lambda::Sig::parse_all(&text).map(Result::unwrap).collect();
        assert_eq!((status, terms), (0, vec![crate::read("a"), crate::read("λy. y")]));
    }
}

#[test]
fn what_is_saved_verifies_and_a_forgery_does_not() {
    for (command, input, kind) in [
        ("steps", "1 + 2", "witness"),
        ("derive", "1 + 2 ~> _", "witness"),
        ("trace", "1 + 2", "path"),
    ] {
        let path = file(&format!("{command}.json"), "");
        assert_eq!(run::<typed::Sig>(&[command, "--save", &path, input]).0, 0);
        answers::<typed::Sig>(
            &["verify", &path],
            0,
            json!([{"valid": true, "kind": kind, "claim": "ANY"}]),
        );
        let forged =
            file("forged.json", &fs::read_to_string(&path).unwrap().replace(r#""3""#, r#""4""#));
        answers::<typed::Sig>(
            &["verify", &forged],
            1,
            json!([{"valid": false, "rule": "add", "reason": "ANY"}]),
        );
    }
}

#[test]
fn input_may_be_in_another_signature() {
    let program = CommandLine::<lambda::Sig>::new()
        .reading(|term: &sugar::Term| sugar::Sig::fold(&Desugar, term));
    let (status, text) = feed(program, &["normalize", "--json", "let x = a in x x"], "");
    assert!(
        status == 0 && has(&serde_json::from_str(&text).unwrap(), &json!({"term": "app(a, a)"}))
    );
    // These two take the arguments and streams of the process.
    let _: (fn() -> ExitCode, fn(_) -> ExitCode) =
        (redmon::cli::run::<lambda::Sig>, CommandLine::<lambda::Sig>::run);
}

#[test]
fn the_repl_has_its_commands() {
    let repl = |args: &[&str], script: &str| {
        let (status, text) =
            feed(CommandLine::<typed::Sig>::new(), &[&["repl"], args].concat(), script);
        assert_eq!(status, 0, "{script}");
        text
    };
    let library = file("library.lam", ":let big = 700\n20 + 3\n");
    let load = format!(":load {library}\n:normalize big + library_1");
    // No script holds the text that it has to bring out.
    for (script, part) in [
        ("100 + 23", "123"),
        ("(100 + 20) + (400 + 3)\n2\n:let here\n:normalize here + 1", "524"),
        ("100 + 20 + 3\n:step", "123"),
        ("100 + 20 + 3\n:step 1", "123"),
        ("100 + 20 + 3\n(5)\n:undo\n:normalize", "123"),
        ("100 + 20 + 3\n(5)\n:u\n:n", "123"),
        (":steps 100 + 23", "123"),
        (":trace 100 + 20 + 3", "120"),
        (":graph 100 + 20 + 3", "123"),
        (":why 1 2", "beta"),
        ("1 + 2 : _", "of_add"),
        (":derive value(1)", "value_num"),
        (":let n = 100 + 23\n:normalize n\n:let m\n:names", "123"),
        (&load, "723"),
        (":sort", "Term"),
        (":sort Type\n:normalize arrow(a, b)", "a -> b"),
        (":full\n:rules", "of_tapp"),
        (":help", ":undo"),
    ] {
        let text = repl(&[], script);
        assert!(text.contains(part), "{script} gave {text}");
    }
    assert!(repl(&[], ":let named = 1\n:names").contains("named"));
    assert_ne!(repl(&[], "x\n:equal x"), repl(&[], "x\n:equal y"));
    assert!(!repl(&[], ":quit\n100 + 23").contains("123"));
    assert!(repl(&["100 + 20 + 3"], ":normalize").contains("123"));
    assert!(repl(&["--file", &library], ":normalize big + 1").contains("701"));
}
