//! The commands on sequences, groups of binders, maps, functions and contexts.

use crate::harness::*;
use crate::machine::{machine, program};
use redmon::cli::CommandLine;
use serde_json::json;

redmon::reduction_signature! {
    signature soup {
        sort Term { a, b, c, par(Term, Term), box([Term]), call(Term) }
        equation commutative { par(T, U) = par(U, T) }
        context E: Term { box([_..., E, _...]); }
        rule step  { a ~> b }
        rule left  { T ~> U --- par(c, box([b, T, V...])) ~> par(c, box([b, U, V...])) }
        rule inner { par(b, call(E[c])) ~> par(b, call(E[b])) }
    }
}

fn machine(args: &[&str]) -> Run {
    run::<machine::Sig>(args)
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no `{part}` in:\n{text}"));
}

#[test]
fn the_redex_is_marked_and_its_rule_named() {
    for (marked, rule) in [
        ("conf([0 => unit], try(<unit, ref(«tick»), tick>, x. x))", "[tick under pure]"),
        ("conf([0 => unit, 1 => <>], <unit, «get(loc(0))»>)", "[get]"),
        ("conf([], try(<«ref(unit)»>, e. e))", "[new]"),
        ("conf([], <«try(<raise(unit)>, e. e)»>)", "[raise under pure]"),
        ("conf([], {a: bytes([1, 2]), b: {z: «tick»}, c: unit})", "[tick under pure]"),
        ("conf([], letrec f = g and g = «tick» in f)", "[tick under pure]"),
        ("conf([], «both([[], [tick, tick]])»)", "[tick under pure]"),
    ] {
        let run = machine(&["steps", &marked.replace(['«', '»'], "")]).done();
        assert_has(&run.results, &[&format!("1. {marked}\n"), rule]);
    }
    let run = machine(&["steps", "--json", "conf([], <tick>)"]).done();
    let step = json!({"rule": "pure", "target": "conf([], tuple([unit]))", "redex_rule": "tick"});
    assert_eq!(run.column("steps"), json!([[step]]));
}

#[test]
fn modulo_equations_the_source_is_arranged_as_the_rule_sees_it() {
    let steps = |term| run::<soup::Sig>(&["steps", term]).done().results;
    assert_has(&steps("par(box([b, a, c]), c)"), &["par(c, box([b, «a», c]))"]);
    assert_has(&steps("par(call(box([a, c])), b)"), &["par(b, call(box([a, «c»])))"]);
}

#[test]
fn a_picture_finds_the_redex_far_into_a_sequence() {
    let term = format!("conf([], <{}tick, bytes([1])>)", "unit, ".repeat(500));
    let page = machine(&["graph", "--format", "html", &term]).done().results;
    let page = page.replace("\\u003c", "<");
    assert_has(&page, &[r#""conf([], <…, unit, unit, ","tick",", bytes([1])>)""#]);
}

#[test]
fn derive_calls_a_function() {
    let derive = |call| machine(&["derive", call]);
    assert_eq!(derive("join(one, top) = _").done().results, "join(one, top) = top\n");
    assert_eq!(derive("ten() = 10").done().results, "ten() = 10\n");
    assert_has(&derive("ten() = 3").ends(1, &[]).results, &["another result", "ten() = 10"]);
    assert_has(&derive("parts(one) = _").ends(1, &[]).results, &["no clause applies"]);
    assert_has(&derive("join(a, one) = _").ends(1, &[]).results, &["the variable `a`"]);
    derive("jion(one, top) = _").ends(2, &["did you mean `join`?"]);

    let run = machine(&["derive", "--json", "parts(product([one, a])) = _", "ten() = 3"]);
    let run = run.ends(1, &[]);
    assert_eq!(run.column("results"), json!([[{"outputs": ["[one, a]"], "rule": "parts"}], []]));
    assert_eq!(run.json()[1]["instead"], json!([{"outputs": ["10"], "rule": "ten"}]));
    let latex = machine(&["derive", "--format", "latex", "ten() = _"]).done().results;
    assert_has(&latex, &[r"\textsf{ten}\;{=}\;10"]);
    let repl = feed(CommandLine::<machine::Sig>::new(), &["repl"], "join(one, one) = _\n").done();
    assert_eq!(repl.results, "join(one, one) = one\n");
}

#[test]
fn a_repeated_premise_has_a_line_for_each_round() {
    let tree = machine(&["derive", "of(fun([one, top], [a, b]. <b, a>), _)"]).done().results;
    let premises = "└─ of(<b, a>, product([top, one]))    [of_tuple]\n   \
                    ├─ of(b, top)    [assumption]\n   \
                    └─ of(a, one)    [assumption]\n";
    assert!(tree.ends_with(premises), "{tree}");
}

#[test]
fn rules_read_as_they_were_written() {
    let text = machine(&["rules"]).done().results;
    assert_has(
        &text,
        &[
            "conf([{u32} => Term], Term)",
            "letrec([Term].[Term], [Term].Term)",
            "M ::= □ | ref(M) | get(M) | raise(M) | <V..., M, _...> (if value(V)...) | try(M, x. _)",
            "letrec([x...]. [A...], [x...]. B)   letrec $(x = A) and + in B",
            "  join(Type, Type) -> Type\n",
            "    join(A, B) = A (if A = B)\n    join(_, _) = top\n",
            "not value(T)    T != tick",
            "conf(H, M[ref(V)]) ~> conf([L => V, ..H], M[loc(L)])",
        ],
    );
    let json = machine(&["rules", "--json"]).done().json().remove(0);
    assert_eq!(
        json["contexts"][1]["frames"][3],
        json!({"premises": ["value(V)..."], "conclusion": "<V..., M, _...>"})
    );
    assert_eq!(
        json["functions"][2],
        json!({"name": "ten", "declaration": "ten() -> {u8}", "clauses": [{"premises": [], "conclusion": "ten() = 10"}]})
    );
    let latex = machine(&["rules", "--format", "latex"]).done().results;
    assert_has(
        &latex,
        &[r"\square", r"{\neq}\;\textsf{tick}", r"{<}T_{1}{,}\;{\ldots}{,}\;T_{n}{>}"],
    );
    for output in [text, json.to_string(), latex] {
        assert!(["#", "cell", "branch", "names"].iter().all(|it| !output.contains(it)), "{output}");
    }
}

#[test]
fn what_is_saved_verifies() {
    let path = file("machine.json", "");
    let term = "conf([], get(call(fun([one], [a]. ref(a)), [tick])))";
    machine(&["trace", "--save", &path, term]).done();
    assert_eq!(
        machine(&["verify", &path]).done().results,
        format!("valid path of 4 steps: {term} ~>* conf([0 => unit], unit)\n")
    );
    machine(&["steps", "--sort", "Term", "--save", &path, "check(get(unit))"]).done();
    let saved = std::fs::read_to_string(&path).unwrap();
    let forged = file("forged.json", saved.replace("\"get\"", "\"loc\""));
    machine(&["verify", &forged]).ends(1, &[]);
    machine(&["derive", "--save", &path, "ten() = _"]).ends(0, &["nothing to save"]);
}

#[test]
fn a_signature_says_how_its_files_are_read() {
    let program =
        |args: &[&str], input: &str| feed(CommandLine::<program::Sig>::new(), args, input);
    let text = "/* A variable. */ app (1) // An argument.\n:: 5 --\n2\n";
    let normal = program(&["normalize"], text).done().results;
    assert_eq!(normal, "`app` 1 :: 3\n// 1 step\n");
    assert_eq!(program(&["normalize"], &normal).done().results, "`app` 1 :: 3\n// 0 steps\n");
    program(&["normalize"], "1 /* 2").ends(2, &["<stdin>:1:3", "*/"]);
    assert_has(&program(&["--help"], "").done().results, &["`/*` or `//`", "one term"]);

    let path = file("list.program", text);
    let script = format!(":load {path} // It.\n1 // A step.\n3 -- 1\n1 -- 1\n");
    let answers = program(&["repl"], &script).done().results;
    assert_has(&answers, &["and 1 term", "\n`app` 1 :: 3\n", "«1 -- 1»"]);
}

#[test]
fn a_rule_that_is_slow_to_run_is_marked_with_the_reason() {
    redmon::reduction_signature! {
        signature slow {
            sort Term { a, b, abs(Term.Term), check(Term), both(Term, Term), join(Term, Term) }
            equation swap { both(T, U) = both(U, T) }
            judgment fine(in Term);
            rule fine_abs { (fine(x) |- fine(T)) --- fine(abs(x. T)) }
            rule quick    { a ~> b }
            rule check    { fine(T) --- check(T) ~> T }
            rule join     { join(T, U) ~> both(T, U) }
        }
    }
    let listed = run::<slow::Sig>(&["rules", "--json"]).done();
    let listed: serde_json::Value = serde_json::from_str(&listed.results).unwrap();
    let rules = listed["rules"].as_array().unwrap().iter().filter(|it| it["slow"].is_string());
    assert_eq!(Vec::from_iter(rules.map(|it| it["name"].as_str().unwrap())), ["fine_abs", "join"]);
    let text = run::<slow::Sig>(&["rules"]).done().results;
    assert_has(&text, &["slow: it makes an assumption, so search runs it"]);
    assert!(!run::<crate::stlc::stlc::Sig>(&["rules"]).done().results.contains("slow"));
    let listed: serde_json::Value =
        serde_json::from_str(&machine(&["rules", "--json"]).done().results).unwrap();
    let get = listed["rules"].as_array().unwrap().iter().find(|it| it["name"] == "get").unwrap();
    assert_eq!(get["slow"], json!(null));
}
