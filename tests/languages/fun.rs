//! The example `fun`, through its command line.

#[path = "../../examples/fun/main.rs"]
#[allow(dead_code)]
mod example;

use crate::support::assert_has;
use example::{desugar, syntax::program};
use redmon::prelude::*;
use std::{fs, path::Path, process::ExitCode};

/// The exit status, the results and the messages.
fn call(arguments: &[&str], input: &[u8]) -> (u8, String, String) {
    let (mut results, mut messages) = (Vec::new(), Vec::new());
    let code = example::command_line().args(arguments).run_with(input, &mut results, &mut messages);
    let status = (0..4).find(|status| ExitCode::from(*status) == code).unwrap();
    (status, String::from_utf8(results).unwrap(), String::from_utf8(messages).unwrap())
}

#[track_caller]
fn assert_results(programs: &[(&str, &str)]) {
    for (program, result) in programs {
        let expected = (0, format!("{result}\n"), String::new());
        assert_eq!(call(&["run"], program.as_bytes()), expected, "{program}");
    }
}

#[track_caller]
fn assert_failures(status: u8, programs: &[(&str, &str)]) {
    for (program, message) in programs {
        let (found, results, messages) = call(&["run"], program.as_bytes());
        assert_eq!((found, results.as_str()), (status, ""), "{program}\n{messages}");
        assert_has(&messages, message);
    }
}

#[test]
fn each_level_binds_tighter_than_the_one_before() {
    assert_results(&[
        ("(fun x -> 1; x) 2", "2"),
        ("let x = 1 in (let x = 2 in x; x)", "1"),
        ("if true then 1; 2 else 3", "2"),
        ("if true then 1 else 2; 3", "3"),
        ("let x = 1; 2 and y = fun z -> z in y x", "2"),
        ("try 1; throw 2 catch(x) x; 7", "7"),
        ("let r = ref 0 in (if true then 1 else r := 2; @r)", "0"),
        ("let r = ref 0 and s = ref 0 in (r := s := false || true; [@r, @s])", "[true, true]"),
        ("true || false && false", "true"),
        ("!false && false", "false"),
        ("!1 == 2", "true"),
        ("[1 + 1 < 3, 2 <= 1, 2 > 2, 2 >= 2, 1 != 1]", "[true, false, false, true, false]"),
        (r#""a" ^ "b" == "ab""#, "true"),
        ("[10 - 3 - 2, 2 + 3 * 4, 100 / 5 / 2, 7 % 4 * 2]", "[5, 14, 10, 6]"),
        ("let f x y = x - y in f 5 2 * 2", "6"),
        ("let r = ref (fun x -> x + 1) and n = ref (ref 4) in @r @@n", "5"),
        ("1 + if false then 1 else 2 * 3", "7"),
        ("let f = 1 in fun x -> x", "fun"),
    ]);
}

#[test]
fn a_minus_after_a_term_subtracts() {
    assert_results(&[
        (
            "let x = 5 in [x -1, x-1, x - -1, x--1, -x + 1, - -x, 2 * -x]",
            "[4, 4, 6, 6, -4, 5, -10]",
        ),
        ("let f x = x in [f (-1), -f 2, 3 -f 1]", "[-1, -2, 2]"),
        ("[-7 / 2, -7 % 2, 7 / -2]", "[-3, -1, -3]"),
        ("(fun -1 -> 0 | n -> n) (0 - 1)", "0"),
        (
            "-99999999999999999999 * 99999999999999999999",
            "-9999999999999999999800000000000000000001",
        ),
    ]);
}

#[test]
fn the_first_case_whose_first_pattern_matches_is_taken() {
    assert_results(&[
        ("(fun 0 x -> x | n x -> n * x) 2 3", "6"),
        ("(fun x -> fun 0 -> 1 | y -> x + y) 2 3", "5"),
        ("(fun x x -> x) 1 2", "2"),
        (r#"(fun "a" -> 1 | true -> 2 | false -> 3 | x -> 4) false"#, "3"),
        ("(fun [] -> 0 | [x] -> 1 | [x, y | t] -> [y, x | t]) [1, 2, 3]", "[2, 1, 3]"),
        ("(fun A(x) -> 1 | A -> 2 | B(x, y) -> 3 | A (x, (y)) -> x - y) A (9, 2)", "7"),
        ("(fun P([a | b], Q(c, [d])) -> [d, c, b, a]) P([1, 2], Q(3, [4]))", "[4, 3, [2], 1]"),
        ("(fun 1 -> 1 | [x] -> 2 | f -> f 3) (fun x -> x)", "3"),
        ("(fun true -> false || true | false -> false) true", "true"),
        ("[fun x -> x | []]", "[fun]"),
    ]);
    assert_failures(1, &[("(fun 0 0 -> 1 | x y -> 2) 0 1", "no case matches")]);
}

#[test]
fn definitions_have_their_scopes() {
    let parity = "letrec even = fun 0 -> true | n -> odd (n - 1)
                  and odd n = n != 0 && even (n - 1) in [even 10, odd 10]";
    assert_results(&[
        ("let x = 1 and y = 2 in let x = y and y = x in [x, y]", "[2, 1]"),
        ("let f x = 1 in let f x = f x + 1 in f 0", "2"),
        ("let x = 1 in let f y = x in let x = 2 in f x", "1"),
        ("let f P(a, b) [c] Nil = a + b + c in f P(1, 2) [3] Nil", "6"),
        ("letrec f f = f in f 1", "1"),
        (parity, "[true, false]"),
        (include_str!("../../examples/fun/queens.fun"), "Some([4, 2, 5, 3, 1])"),
    ]);
}

#[test]
fn a_datatype_means_its_body() {
    assert_results(&[
        ("datatype t = A | B(int, t) B(1, A)", "B(1, A)"),
        ("datatype t = A (1 + 2)", "3"),
        ("datatype t = A\n(let x = 1 in x)", "1"),
        ("datatype t = A | B [A]", "[A]"),
        (
            "datatype 'a list = N | C('a, 'a list)\ndatatype ('a, 'b) p = P(('b, int) p list) 1; 2",
            "2",
        ),
        ("let t = 1 in (datatype t = A(t) t)", "1"),
    ]);
}

#[test]
fn effects_go_from_left_to_right() {
    let counter = "let r = ref 0 in let next x = r := @r + 1 in";
    assert_results(&[
        (&format!("{counter} P([next 0, next 0 | [next 0]], next 0 - next 0)"), "P([1, 2, 3], -1)"),
        (
            &format!(
                "{counter} let a = next 0 and b = next 0 in (next 0; fun x -> [a, b, x]) (next 0)"
            ),
            "[1, 2, 4]",
        ),
        ("[false && 1 / 0, true || 1 / 0]", "[false, true]"),
        (
            "let r = ref 1 in let s = r in (s := 2; [@r, r == s, r == ref 2, r])",
            "[2, true, false, ref]",
        ),
        (
            "[P([1], A) == P([1], A), [1] == [1, 2], A != B, 1 == true]",
            "[true, false, true, false]",
        ),
    ]);
}

#[test]
fn throws_and_continuations_jump() {
    let again = "let k = ref 0 and n = ref 0 in
                 let x = callcc (fun c -> k := c; 0) in (n := @n + 1; if x < 3 then @k (x + 1) else [x, @n])";
    assert_results(&[
        ("try 1 catch(x) 2", "1"),
        ("1 + (try 10 * throw 2 catch(x) x + 3)", "6"),
        ("try try throw 1 catch(x) throw (x + 1) catch(y) y * 10", "20"),
        ("try let f x = throw x in try f 1 catch(x) 2 catch(y) y", "1"),
        ("let r = ref 0 in try r := 1; throw 0 catch(x) @r", "1"),
        ("let throw x = 5 in [throw 1, try throw 1 catch(throw) throw]", "[5, 1]"),
        ("callcc (fun k -> k)", "fun"),
        (again, "[3, 4]"),
    ]);
}

#[test]
fn any_other_name_is_the_programs() {
    assert_results(&[
        ("let app f x = f x and map = 1 and list = 2 in app(fun nil -> nil + list) (map)", "3"),
        ("let null = 1 and data x = x and not = 2 and mod = 3 in data(null + not + mod)", "6"),
        (
            "let iffy = 1 and inner = 2 and funny = 3 and true1 = 4 and let_ = 5 in iffy + inner + funny + true1 + let_",
            "15",
        ),
        ("let head = tail in let tail = head [1, 2] in [tail, (fun ref -> ref) 3]", "[[2], 3]"),
        (
            "let push = cons 1 in [push [], null? [], null?([1]), head, push]",
            "[[1], true, false, fun, fun]",
        ),
        (r#""a\"\\\n" ^ "// é" // the end"#, r#""a\"\\\n// é""#),
        ("if true then 1 else unbound", "1"),
    ]);
}

#[test]
fn a_stuck_program_says_where_and_why() {
    assert_failures(
        1,
        &[
            ("[1, 2 + 6 / (1 - 1), head []]", "<stdin>: stuck at `6 / 0`: division by zero"),
            ("1 % 0", "division by zero"),
            ("P(tail [])", "`tail []`: the list is empty"),
            ("null? 1", "no list"),
            ("cons 1 2", "the tail is no list"),
            ("let x = 1 2 in x", "`1 2`: only a function"),
            ("callcc 1", "only a function"),
            ("if 0 then 1 else 2", "no boolean"),
            ("1 && true", "booleans"),
            ("1 || true", "booleans"),
            ("!1", "a boolean"),
            ("-true", "an integer"),
            ("1 < A", "`1 < A`: this operator takes integers"),
            ("1 ^ 2", "strings"),
            ("@1", "reference"),
            ("1 := 2", "reference"),
            ("letrec x = 1 in x", "only functions"),
            ("(fun P(x, x) -> x | y -> y) P(1, 1)", "one name twice"),
        ],
    );
}

#[test]
fn a_mistake_in_the_text_has_its_place() {
    assert_failures(
        2,
        &[
            ("let f y = y in\n  f (1 + y)", "<stdin>:2:10: `y` is not bound"),
            ("try 1 catch(x) 2; throw 3", "1:19: `throw` is not bound"),
            ("let x = 1 in\nx +", "2:4: expected a term"),
            ("fun x y", "1:8: expected"),
            ("fun -> 1", "found `->`"),
            ("let f x in 1", "1:9: expected"),
            ("let X = 1 in 2", "1:5: expected a name"),
            ("datatype t = a 1", "1:14: expected"),
            ("if true then 1", "expected `else`"),
            ("// nothing", "has 0"),
        ],
    );
}

#[test]
fn run_has_the_usual_options() {
    let (status, _, messages) = call(&["run", "--fuel", "50"], b"letrec f x = f x in f 0");
    assert_eq!(status, 3);
    assert_has(&messages, "--fuel");
    assert_eq!(call(&["--json", "run", "-"], b"[1]").1, "{\"result\":\"[1]\",\"input\":1}\n");
    assert_eq!(call(&["run"], b"\xff\xfe1\0\r\0\n\0+\x002\0").1, "3\n");
    assert_has(&call(&["run", "no such file"], b"").2, "cannot read no such file");
    assert_has(&call(&["--help"], b"").1, "Run a program");
}

#[test]
fn the_usual_commands_read_programs_and_their_own_results() {
    let (_, trace, _) =
        call(&["trace", "let r = ref 1 in try (fun [x] -> throw x) [@r] catch(e) e + 1"], b"");
    assert!(trace.lines().count() > 5, "{trace}");
    for line in trace.lines().filter(|line| line.contains("conf")) {
        let conf = line.trim_start_matches("~>").split("    [").next().unwrap();
        assert_has(&call(&["normalize", conf], b"").1, "conf([0 => 1], 2)");
    }
    assert_has(&call(&["steps"], b"head [1]").1, "conf([], 1)");
    assert_has(&call(&["rules"], b"").1, "callcc");
    assert_eq!(call(&["graph", "(1 + 2) * (3 + 4)"], b"").0, 0);
}

#[test]
fn a_program_that_is_laid_out_reads_back() {
    let queens = include_bytes!("../../examples/fun/queens.fun");
    let steps = |input: &[u8]| call(&["steps", "--json"], input).1;
    for width in ["1", "25", "80"] {
        let (_, listed, _) = call(&["steps", "--width", width], queens);
        let (term, _) = listed.split_once("\n  1.").unwrap();
        assert!(term.lines().count() > 20, "{term}");
        assert_eq!(steps(term.as_bytes()), steps(queens), "{term}");
    }
}

#[test]
fn long_and_deep_programs_are_read() {
    const COUNT: usize = 10_000;
    let nest = |open: &str, close: &str| format!("{}0{}", open.repeat(COUNT), close.repeat(COUNT));
    for text in [
        nest("let f [x | y] = x in ", ""),
        nest("fun 0 -> 1 | x -> ", ""),
        nest("[1, ", " | []]"),
        nest("A(", ")"),
        nest("A (f ", "; 1)"),
        nest("try ", " catch(x) x"),
        format!("fun {} -> 0", nest("[", "]")),
        format!("[{}]", nest("1, ", "")),
    ] {
        let program: program::Term = program::Sig::parse_all(&text).next().unwrap().unwrap();
        assert!(desugar::start(&program).size() > COUNT as u64);
    }
}

#[test]
#[ignore = "reads ../shared/data/fun"]
fn the_programs_of_the_k_tutorial_have_their_results() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data/fun");
    let results = fs::read_to_string(folder.join("results.tsv")).unwrap();
    assert_eq!(results.lines().count(), 32);
    for (file, result) in results.lines().map(|line| line.split_once('\t').unwrap()) {
        let outcome = call(&["run", folder.join(file).to_str().unwrap()], b"");
        assert_eq!(outcome, (0, format!("{result}\n"), String::new()), "{file}");
    }
}
