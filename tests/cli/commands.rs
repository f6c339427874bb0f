use crate::harness::*;
use serde_json::json;

const TWO_REDEXES: &str = "(λx. x) ((λy. y) z)";

#[test]
fn normalize_prints_a_file_of_terms() {
    let first = lambda(&["normalize", "(λx. λy. x) y", TWO_REDEXES]).done().results;
    assert_eq!(first, "λy1. y\n-- 1 step\nz\n-- 2 steps\n");
    let again = lambda_on(&["normalize", "--json"], &first).done();
    assert_eq!(again.column("term"), json!(["abs(y1. y)", "z"]));
    assert_eq!(again, lambda(&["normalize", "--json", &first]));
}

#[test]
fn steps_marks_each_redex() {
    let expected = "\
(λx. x) ((λy. y) z)
  1. «(λx. x) ((λy. y) z)»
  ~> (λy. y) z    [beta]
  2. (λx. x) («(λy. y) z»)
  ~> (λx. x) z    [beta under app_1]
";
    assert_eq!(lambda(&["steps", TWO_REDEXES]).done().results, expected);
    let steps = json!([
        { "rule": "beta", "target": "app(abs(y. y), z)", "redex_rule": "beta" },
        { "rule": "app_1", "target": "app(abs(x. x), z)", "redex_rule": "beta" },
    ]);
    let run = lambda(&["steps", "--json", TWO_REDEXES, "z"]).done();
    assert_eq!(run.column("steps"), json!([steps, []]));
}

#[test]
fn a_redex_that_equations_bring_together_is_marked_as_one() {
    let results = process(&["steps", "a!b | c!d | a?x. x!x"]).done().results;
    assert!(results.contains("«a!b | a?x. x!x»"), "{results}");
}

#[test]
fn steps_says_why_a_term_is_stuck() {
    assert_eq!(stlc(&["steps", "1 + true"]).done().results, "1 + true\nno step\n");
    let results = stlc(&["steps", "--why", "2 * (1 + true)"]).done().results;
    assert!(results.lines().nth(2).unwrap().contains("`1 + true ~> _`: no rule"), "{results}");
    let json = stlc(&["steps", "--why", "--json", "1 + true"]).done().json();
    assert_eq!(json[0]["why_not"][0]["goal"], "1 + true ~> _");
}

#[test]
fn trace_goes_from_the_input_to_the_normal_form() {
    let expected = "   1 + 2 * 3\n~> 1 + 6    [mul under add_right]\n~> 7    [add]\n\n   4\n";
    assert_eq!(stlc(&["trace", "1 + 2 * 3", "4"]).done().results, expected);
    let run = lambda(&["trace", "--json", "--strategy", "innermost", TWO_REDEXES, "z"]).done();
    let terms = ["app(abs(x. x), app(abs(y. y), z))", "app(abs(x. x), z)", "z"];
    assert_eq!(run.column("terms"), json!([terms, ["z"]]));
}

#[test]
fn graph_has_an_edge_per_witness() {
    let graph = &lambda(&["graph", "--json", TWO_REDEXES]).done().json()[0];
    let edges = graph["edges"].as_array().unwrap().iter();
    let ends: Vec<_> = edges.map(|edge| json!([edge["from"], edge["to"]])).collect();
    assert_eq!(json!(ends), json!([[0, 1], [0, 1], [1, 2]]));
    assert_eq!(graph["nodes"][2], "z");
    assert_eq!((&graph["complete"], &graph["normal_forms"]), (&json!(true), &json!([2])));
}

#[test]
fn graph_sums_up_normal_forms_and_cycles() {
    let expected = "\
2 nodes, 2 edges
1 normal form:
  y    [1 step away]
1 cycle:
  (λx. y) ((λx. x x) (λx. x x))    [1 node]
";
    assert_eq!(lambda(&["graph", &format!("(λx. y) ({OMEGA})")]).done().results, expected);
}

#[test]
fn graph_draws_pictures() {
    for (format, mark) in [("dot", "digraph"), ("svg", "<svg"), ("html", "<script")] {
        let picture = lambda(&["graph", "--format", format, TWO_REDEXES]).done().results;
        assert!(picture.contains(mark) && picture.contains("(λy. y) z"), "{picture}");
    }
}

#[test]
fn equal_works_modulo_the_equations() {
    let yes = process(&["equal", "--json", "a!b | c!d | 0", "c!d | a!b"]).done();
    assert_eq!(yes.json(), [json!({ "equal": true })]);
    assert_eq!(process(&["equal", "a!b", "b!a"]).ends(1, &[]).results, "not equal\n");
    assert_eq!(lambda_on(&["equal"], "λx. x\nλy. y\n").done().results, "equal\n");
}

#[test]
fn derive_shows_the_tree() {
    let expected = "\
λx: int. x + 1 : int → int    [of_abs]
└─ x + 1 : int    [of_add]
   ├─ x : int    [assumption]
   └─ 1 : int    [of_num]
";
    assert_eq!(stlc(&["derive", "of(λx: int. x + 1, _)"]).done().results, expected);
}

#[test]
fn derive_says_why_not() {
    let results = stlc(&["derive", "λx: int. x + true : _"]).ends(1, &[]).results;
    let deepest = results.lines().nth(1).unwrap();
    assert!(deepest.contains("`of_add`") && deepest.contains("true : bool"), "{results}");
    let json = stlc(&["derive", "--json", "1 + true : _"]).ends(1, &[]).json();
    assert_eq!(
        (&json[0]["results"], &json[0]["why_not"][0]["rule"]),
        (&json!([]), &json!("of_add"))
    );
}

#[test]
fn derive_lists_every_derivation_that_has_the_given_outputs() {
    let outputs = |output: &str| {
        let query = format!(r#"leaf(join(text("a"), join(text("b"), text("a"))), {output})"#);
        let run = run::<words::Sig>(&["derive", "--json", &query]);
        let results = run.json()[0]["results"].as_array().unwrap().clone();
        (run.status, results.iter().map(|result| result["outputs"][0].clone()).collect())
    };
    assert_eq!(outputs("_"), (0, json!(["\"a\"", "\"b\"", "\"a\""])));
    assert_eq!(outputs("\"a\""), (0, json!(["\"a\"", "\"a\""])));
    assert_eq!(outputs("\"c\""), (1, json!([])));

    process(&["derive", "a!b | c!d | a?x. x!x ~> b!b | 0 | c!d"]).done();
    stlc(&["derive", "λx: int. x : int → _"]).ends(2, &["`_` stands for a whole output"]);
    let refusal = stlc(&["derive", "1 : bool"]).ends(1, &[]).results;
    assert_eq!(
        refusal,
        "no derivation of `1 : bool`; the rules give other outputs:\n  - 1 : int\n"
    );
}

#[test]
fn derive_reads_a_file_of_judgments() {
    let path = file("judgments", "-- types\n1 +\n2 : _\ntrue 1 : _ -- none\nvalue(3)\n1 + : _\n");
    let run = stlc(&["derive", "--json", "--file", &path]).ends(2, &["judgments:6:5"]);
    let counts = run.json().into_iter().map(|line| line["results"].as_array().unwrap().len());
    assert_eq!(counts.collect::<Vec<_>>(), [1, 0, 1]);
}

#[test]
fn enumerate_lists_and_counts() {
    let listed = lambda(&["enumerate", "--size", "3", "--json"]).done();
    let read = |line: &serde_json::Value| line["term"].as_str().unwrap().parse().unwrap();
    let expected = crate::lambda::read("λa. λb. b\nλa. λb. a").unwrap();
    assert_eq!(
        listed.json().iter().map(read).collect::<Vec<crate::lambda::lambda::Term>>(),
        expected
    );
    assert_eq!(lambda(&["enumerate", "--size", "7"]).done().results.lines().count(), 139);
    assert_eq!(lambda(&["enumerate", "--size", "10", "--count"]).done().results, "7558\n");
    let types = stlc(&["enumerate", "--sort", "Type", "--size", "1"]).done().results;
    assert_eq!(types, "int\nbool\n");

    let huge = lambda(&["enumerate", "--size", "50", "--count"]).done().results;
    let json = lambda(&["enumerate", "--size", "50", "--count", "--json"]).done();
    assert!(huge.trim().parse::<u64>().is_err() && json.json()[0]["count"].is_number());
    assert_eq!(json.results, format!("{{\"count\":{}}}\n", huge.trim()));
    lambda(&["enumerate", "--size", "1_000_000_000_000", "--count"]).ends(3, &["smaller size"]);
}

#[test]
fn rules_are_figures_in_the_users_notation() {
    let results = lambda(&["rules"]).done().results;
    let figure = "      T ~> T2\n  ─────────────── abs_cong\n  λx. T ~> λx. T2\n";
    for part in [figure, "| abs(Term.Term)", "λx. A  or  \\x. A", "left 10"] {
        assert!(results.contains(part), "{part} in {results}");
    }
    assert!(process(&["rules"]).done().results.contains("commutative\n  P | Q = Q | P\n"));
    assert!(stlc(&["rules"]).done().results.contains("of(in Term, out Type)"));
    assert!(!run::<bare::Sig>(&["rules"]).done().results.contains("Rules"));
    let json = lambda(&["rules", "--json"]).done().json();
    assert_eq!(json[0]["rules"][1]["premises"], json!(["T ~> T2"]));
}

#[test]
fn user_text_stays_text_in_json() {
    let literal = format!("{:?}", r#"</script><b>&"\{}%$_"#);
    let run = run::<words::Sig>(&["normalize", "--json", &format!("text({literal})")]).done();
    assert_eq!(run.column("term"), json!([format!("text({literal})")]));
}

#[test]
fn a_pipe_gets_all_of_a_large_result_on_one_line() {
    let depth = 70_000;
    let term = format!("{}f x{}", "f (".repeat(depth), ")".repeat(depth));
    assert_eq!(lambda_on(&["normalize"], &term).done().results, format!("{term}\n-- 0 steps\n"));
    let tree = lambda(&["derive", &format!("(λy. y) ({term}) ~> _")]).done().results;
    assert_eq!(tree, format!("(λy. y) ({term}) ~> {term}    [beta]\n"));
}
