use crate::harness::*;
use serde_json::json;

const GROWING: &str = "(λx. x x x) (λx. x x x)";

#[test]
fn a_limit_ends_only_its_own_term() {
    let input = format!("a\n\n{OMEGA}\n(λx. x) b\n");
    let run = lambda_on(&["normalize", "--json", "--fuel", "100"], &input);
    let run = run.ends(3, &["<stdin>:3: no normal form", "--fuel"]);
    assert_eq!((run.column("term"), run.column("input")), (json!(["a", "b"]), json!([1, 3])));
    lambda_on(&["normalize", "--fuel", "100"], input + ")").ends(2, &["--fuel", "<stdin>:5:1"]);
}

#[test]
fn each_limit_names_its_flag() {
    lambda(&["normalize", "--max-size", "1000", GROWING]).ends(3, &["1000", "--max-size"]);
    lambda(&["steps", "--max-size", "12", "(λx. x x x) (a b c)"]).ends(3, &["12", "--max-size"]);
    stlc(&["derive", "--max-depth", "2", "1 + 2 + 3 + 4 : _"]).ends(3, &["--max-depth"]);
    stlc(&["derive", "--max-work", "2", "1 + 2 + 3 + 4 : _"]).ends(3, &["--max-work"]);
    lambda(&["graph", "--max-nodes", "5", GROWING]).ends(3, &["--max-nodes"]);
}

#[test]
fn a_limit_is_never_a_no() {
    let query = r#"circular(join(text("a"), text("b")))"#;
    assert_eq!(run::<words::Sig>(&["derive", "--json", query]).ends(3, &["`turn`"]).results, "");
}

#[test]
fn a_normal_form_of_two_to_the_sixty_nodes_is_refused() {
    let term = format!("let d = λx. p x x in {}a{}", "d (".repeat(60), ")".repeat(60));
    for command in ["normalize", "trace"] {
        let args = [command, "--strategy", "innermost", "--max-size", "5000", &term];
        lambda(&args).ends(3, &["--max-size"]);
    }
}

#[test]
fn an_endless_trace_keeps_what_it_has() {
    let run = lambda(&["trace", "--json", "--fuel", "3", OMEGA]).ends(3, &["3 steps", "--fuel"]);
    assert_eq!(run.json()[0]["terms"].as_array().unwrap().len(), 4);
    assert_eq!(run.column("complete"), json!([false]));
    let run =
        lambda(&["trace", &format!("(λy. y) ({OMEGA})")]).ends(3, &["earlier term", "--fuel"]);
    assert_eq!(run.results.lines().count(), 3);
}

#[test]
fn a_derivation_that_would_take_hours_to_print_is_refused() {
    let sum = vec!["1"; 4000].join(" + ") + " : _";
    stlc(&["derive", &sum]).ends(3, &["together", "--max-size"]);
    stlc(&["derive", "--json", &sum]).done();
}

#[test]
fn a_tree_of_ors_normalizes_quickly_and_its_graph_is_cut_short() {
    let tree = (0..7).fold("true".to_owned(), |tree, _| format!("or({tree}, {tree})"));
    let normal = &run::<logic::Sig>(&["normalize", "--json", &tree]).done().json()[0];
    assert!(normal["term"] == "true" && normal["steps"].as_u64().unwrap() <= 127, "{normal}");

    // Finding all 128 steps would pass this limit.
    let first = run::<logic::Sig>(&["trace", "--json", "--fuel", "0", "--max-work", "20", &tree]);
    first.ends(3, &["--fuel"]);
    run::<logic::Sig>(&["steps", "--max-work", "20", &tree]).ends(3, &["--max-work"]);

    let graph = run::<logic::Sig>(&["graph", "--json", "--max-nodes", "300", &tree]);
    let graph = &graph.ends(3, &["cut short", "300", "--max-nodes"]).json()[0];
    assert_eq!(
        (graph["nodes"].as_array().unwrap().len(), &graph["complete"]),
        (300, &json!(false))
    );
    let summary = run::<logic::Sig>(&["graph", "--max-nodes", "300", &tree]).results;
    assert!(summary.starts_with("300 nodes") && summary.contains("cut short"), "{summary}");
}
