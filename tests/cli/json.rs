//! The order of keys in JSON.

use crate::harness::*;

#[test]
fn every_line_has_its_keys_in_the_released_order() {
    let lines: &[(&[&str], &str)] = &[
        (&["normalize", "(λx. x) y"], r#"{"term":"y","steps":1,"input":1}"#),
        (
            &["steps", "(λx. x) y"],
            r#"{"steps":[{"rule":"beta","target":"y","redex_rule":"beta"}],"complete":true,"input":1}"#,
        ),
        (
            &["steps", "--why", "x y"],
            r#"{"steps":[],"complete":true,"why_not":[{"depth":0,"goal":"x y ~> _","rule":null,"premise":null,"reason":"no rule applies; `beta` concludes `(λx. T) U ~> T{x := U}`"}],"input":1}"#,
        ),
        (
            &["trace", "(λx. x) y"],
            r#"{"terms":["app(abs(x. x), y)","y"],"complete":true,"input":1}"#,
        ),
        (
            &["graph", "(λx. x) y"],
            r#"{"nodes":["app(abs(x. x), y)","y"],"edges":[{"from":0,"to":1,"rule":"beta","redex_rule":"beta"}],"complete":true,"normal_forms":[1],"cycles":[],"input":1}"#,
        ),
        (&["equal", "x", "x"], r#"{"equal":true}"#),
        (
            &["derive", "(λx. x) y ~> _"],
            r#"{"results":[{"outputs":["y"],"rule":"beta"}],"complete":true,"input":1}"#,
        ),
        (
            &["derive", "(λx. x) y ~> z"],
            r#"{"results":[],"complete":true,"instead":[{"outputs":["y"],"rule":"beta"}],"input":1}"#,
        ),
        (
            &["derive", "x ~> _"],
            r#"{"results":[],"complete":true,"why_not":[{"depth":0,"goal":"x ~> _","rule":null,"premise":null,"reason":"no rule applies"}],"input":1}"#,
        ),
        (&["enumerate", "--size", "2"], r#"{"term":"abs(x. x)"}"#),
        (
            &["rules"],
            r#"{"signature":"lambda","sorts":[{"name":"Term","operations":["app(Term, Term)","abs(Term.Term)"]}],"judgments":[],"equations":[],"rules":[{"name":"beta","premises":[],"conclusion":"(λx. T) U ~> T{x := U}","manual":false},{"name":"abs_cong","premises":["T ~> T2"],"conclusion":"λx. T ~> λx. T2","manual":false},{"name":"app_0","premises":["T ~> T2"],"conclusion":"T U ~> T2 U","manual":false},{"name":"app_1","premises":["U ~> U2"],"conclusion":"T U ~> T U2","manual":false}]}"#,
        ),
    ];
    for (args, line) in lines {
        assert_eq!(lambda(&[&["--json"], *args].concat()).results, format!("{line}\n"));
    }

    let path = file("ordered.json", "");
    lambda(&["steps", "--save", &path, "(λx. x) y"]).done();
    let saved = std::fs::read_to_string(&path).unwrap();
    let run = lambda_on(&["verify", "--json"], saved.clone() + &saved.replace("beta", "gamma"));
    let lines = [
        r#"{"valid":true,"kind":"witness","claim":"app(abs(x. x), y) ~> y","input":1}"#,
        r#"{"valid":false,"rule":null,"reason":"derivations[0]: signature `lambda` has no rule `gamma`","input":2}"#,
    ];
    assert_eq!(run.results.lines().collect::<Vec<_>>(), lines);
}

#[test]
fn a_users_own_json_keeps_its_sorted_keys() {
    assert_eq!(serde_json::json!({ "b": 1, "a": 2 }).to_string(), r#"{"a":2,"b":1}"#);
}
