//! Reading and printing.

use crate::process::process;
use crate::stlc::stlc;
use crate::support::{for_all, parse, terms};
use crate::system_f::system_f;
use crate::translate::calculi::{explicit, lambda};
use proptest::prelude::*;
use redmon::prelude::*;
use redmon::{Data, ParseErrorKind, Sort, Term};

reduction_signature! {
    /// Notations that get in each other's way.
    signature awkward {
        sort Term {
            num({i8}), text({String}), letter({char}), nil, neg(Term), not(Term), fact(Term), bars(Term),
            app(Term, Term), sub(Term, Term), cons(Term, Term), or(Term, Term), eq(Term, Term), pow(Term, Term),
            seq(Term, Term), when(Term, Term), if(Term, Term, Term), let(Term, Term.Term), fst(Term),
            both(Term, Term), index(Term, Term), fun(Term.Term.Term), cast(Term, Type), ret(Value),
        }
        sort Type { unit, to(Type, Type) }
        sort Value { thunk(Term), lam(Value.Term) }

        notation num(N)         = "{N}";
        notation num(7)         = "seven";
        notation text(S)        = "{S}";
        notation neg(T)         = "-{T}", right 6;
        notation not(T)         = "not {T}", right 2;
        notation fact(T)        = "{T}!", left 8;
        notation bars(T)        = "|{T}|";
        notation app(T, U)      = "{T} {U}", left 10;
        notation sub(T, U)      = "{T}-{U}", left 6;
        notation cons(T, U)     = "{T} :: {U}", right 6;
        notation cons(T, nil)   = "<{T}>";
        notation or(T, U)       = "{T} | {U}", left 3;
        notation eq(T, U)       = "{T} > {U}", none 4;
        notation pow(T, U)      = "{T} || {U}", right 9;
        notation seq(T, U)      = "{T}; {U}";
        notation when(T, U)     = "if {T} then {U}";
        notation if(T, U, V)    = "if {T} then {U} else {V}";
        notation let(T, x. U)   = "let {x} = {T}; {U}";
        notation fst(T)         = "fst{T}";
        notation both(T, U)     = "both {T} {U}", left 10;
        notation index(T, U)    = "{T}{{{U}}}";
        notation fun(x. y. T)   = "fun {x} {y} => {T}";
        notation cast(T, A)     = "{T} as {A}", left 5;
        notation to(A, B)       = "{A} -> {B}";
        notation ret(V)         = "{V}";
        notation lam(x. T)      = "λ{x}. {T}";
    }
}

fn reads_back<K: Sort>() {
    for_all(500, terms::<K>(25), |term| {
        for text in [term.to_string(), format!("{term:#}")] {
            assert_eq!(text.parse().as_ref(), Ok(&term), "{text} is {term:#}");
        }
    });
}

#[test]
fn what_prints_reads_back() {
    reads_back::<lambda::sorts::Term>();
    reads_back::<explicit::sorts::Term>();
    reads_back::<stlc::sorts::Term>();
    reads_back::<system_f::sorts::Term>();
    reads_back::<process::sorts::Process>();
}

#[test]
fn awkward_notations_read_back() {
    reads_back::<awkward::sorts::Term>();
}

fn keeps<K: Sort>(texts: &[&str]) {
    texts.iter().for_each(|text| assert_eq!(parse::<K>(text).to_string(), *text));
}

#[test]
fn brackets_are_kept_and_none_added() {
    keeps::<lambda::sorts::Term>(&["(λz. z z) (λx. x)", "a (b c) d", "λx. λx. x"]);
    keeps::<stlc::sorts::Term>(&[
        "(1 + 2) * 3",
        "1 - (2 - 3)",
        "1 - 2 - 3",
        "f (-1) - -1",
        "(1 < 2) < 3",
    ]);
    assert_eq!(parse::<stlc::sorts::Term>("((1) + ((2*3)))-1").to_string(), "1 + 2 * 3 - 1");
}

#[test]
fn an_open_form_reaches_right() {
    assert_eq!(
        parse::<lambda::sorts::Term>("λa. λb. a a λc. λd. d"),
        parse("λa. λb. ((a a) (λc. λd. d))")
    );
}

#[test]
fn thirty_binders_with_one_name_are_told_apart() {
    let names: Vec<_> = (0..30).map(|n| format!("v{n}")).collect();
    let body: lambda::Term = parse(&names.join(" "));
    let close = |body: lambda::Term, name: &String| {
        lambda::abs(body.abstract_over::<lambda::Term>(name.as_str()).named("x"))
    };
    let term = names.iter().rev().fold(body, close);
    assert!(term.to_string().starts_with("λx. λx1. λx2. "));
    assert_eq!(parse(&term.to_string()), term);
}

#[test]
fn names_that_the_signature_has_taken_are_quoted_or_replaced() {
    for name in ["nil", "then", "λx", "two words", "", "1"] {
        let variable = <awkward::Term>::var(name);
        let term: awkward::Term = awkward::r#let(
            variable.clone(),
            awkward::cons(
                variable.abstract_over::<awkward::Term>(name),
                awkward::fst(awkward::nil()),
            ),
        );
        assert_eq!(parse(&term.to_string()), term, "{term}");
    }
    let term: awkward::Term = term!(awkward: let("nil", nil. app(nil, nil)));
    assert_eq!(term.to_string(), "let nil1 = `nil`; nil1 nil1");
}

#[test]
fn notation_and_plain_syntax_mix() {
    assert_eq!(
        format!("{:#}", parse::<stlc::sorts::Term>("if(true, fst(p) x, \\y:int->bool.num(-3))")),
        "if(bool(true), app(fst(p), x), abs(arrow(int, boolean), y. num(-3)))"
    );
    assert_eq!(
        format!("{:#}", parse::<awkward::sorts::Term>("λv. v w <seven>")),
        "ret(lam(v. app(app(ret(v), w), cons(num(7), nil))))"
    );
}

#[test]
fn data_reads_back() {
    fn check<T: Data>(value: T) {
        assert_eq!(T::read(&format!("{}, x", value.write())), Some((value, ", x")));
    }
    check(i128::MIN);
    check(u128::MAX);
    check(i8::MIN);
    check(usize::MAX);
    check(true);
    check('\'');
    for_all(300, (any::<String>(), any::<char>()), |(text, letter)| {
        let term: awkward::Term =
            awkward::app(awkward::text(text + "e\u{301}\u{212b}\n\"--"), awkward::letter(letter));
        assert_eq!(parse(&term.to_string()), term);
    });
    assert!("num(128)".parse::<awkward::Term>().is_err());
}

fn error<K: Sort>(text: &str) -> String {
    text.parse::<Term<K>>().unwrap_err().to_string()
}

#[test]
fn an_error_shows_the_place_and_what_was_expected() {
    assert_eq!(
        error::<lambda::sorts::Term>("λx. x\r\n  (λy y)"),
        "line 2, column 7: expected `.`, found `y`\n    (λy y)\n        ^"
    );
    let first_line = |text| error::<stlc::sorts::Term>(text).lines().next().unwrap().to_owned();
    assert_eq!(
        first_line("1 +  "),
        "line 1, column 4: expected a term of sort Term, found the end of the text"
    );
    assert_eq!(
        first_line("(1"),
        "line 1, column 3: expected `)` or `,`, found the end of the text"
    );
    assert_eq!(
        first_line("1 < 2 < 3"),
        "line 1, column 7: expected the end of the term, found `<`"
    );
    assert_eq!(
        first_line("1 + int"),
        "line 1, column 5: expected a term of sort Term, found `int`, an operation of sort Type"
    );
    assert_eq!(
        first_line("ad(1, 2) +"),
        "line 1, column 11: expected a term of sort Term, found the end of the text"
    );
    assert_eq!(first_line("add(1)"), "line 1, column 6: expected `,`, found `)`");
    assert!(error::<lambda::sorts::Term>("ap(f, x)").contains("`ap` is not an operation"));
    assert!(
        error::<lambda::sorts::Term>("app x")
            .contains("`app` is an operation, written `app(Term, Term)`")
    );
    let wrong = "Λa. a".parse::<system_f::Term>().unwrap_err();
    assert!(matches!(
        wrong.kind(),
        ParseErrorKind::WrongSort { bound: "Type", expected: "Term", .. }
    ));
    assert_eq!((wrong.line(), wrong.column()), (1, 5));
}

#[test]
fn a_file_splits_at_unindented_lines() {
    let text = "\u{feff}-- two terms\rf x -- comment\r\n\ty\n\n(g\nz)\u{a0}\nλx.\nx\n)";
    let read: Vec<_> = lambda::Sig::parse_all(text)
        .map(|term| term.map(|term: lambda::Term| term.to_string()).map_err(|error| error.line()))
        .collect();
    assert_eq!(read, [Ok("f x y".into()), Ok("g z".into()), Ok("λx. x".into()), Err(9)]);
}

#[test]
fn both_normal_forms_of_a_name_are_one() {
    assert_eq!(parse::<lambda::sorts::Term>("λe\u{301}. é αλφα'"), parse("λx. x αλφα'"));
    assert_eq!(Name::from("e\u{301}"), "é");
}

#[test]
fn a_precision_elides() {
    assert_eq!(format!("{:.6}", parse::<lambda::sorts::Term>("f (g (h (i (j x))))")), "f (g …)");
}

/// No text makes the parser panic, and what it accepts prints and reads back.
#[test]
fn scrambled_text_is_read_or_refused() {
    let tokens = [
        "(", ")", ",", ".", "λ", "x", "-", "--", "1", "|", "`", "\"", "\\", "'", "{", "}", "<",
        ">", "if", "then", "let", "=", ";", " ", "\n", "\r", "fst", "app", "nil", "as", "unit",
        "é", "\u{301}", "\0", "_",
    ];
    for_all(3000, prop::collection::vec(prop::sample::select(tokens.to_vec()), 0..10), |tokens| {
        for outcome in awkward::Sig::parse_all::<awkward::sorts::Term>(&tokens.concat()) {
            match outcome {
                Ok(term) => assert_eq!(parse(&term.to_string()), term),
                Err(error) => assert!(error.to_string().contains('^')),
            }
        }
    });
}

#[test]
fn a_number_out_of_range_is_named_whole() {
    let error = "1 + 9223372036854775808".parse::<crate::stlc::stlc::Term>().unwrap_err();
    assert!(
        error.to_string().contains("`9223372036854775808`, which is out of range for i64"),
        "{error}"
    );
}

#[test]
fn a_short_form_cannot_reach_past_a_terminator_that_is_an_operator_too() {
    let term: awkward::Term = parse("if(x, let(when(x, y), z. z), w)");
    assert_eq!(term.to_string(), "if x then let z = (if x then y); z else w");
    assert_eq!(parse(&term.to_string()), term);
}

/// The cause of an error, and the text that it marks.
fn fault(text: &str) -> (ParseErrorKind, String) {
    let error = text.parse::<awkward::Term>().unwrap_err();
    let (line, span) = error.excerpt();
    (error.kind().clone(), line[span].to_owned())
}

#[test]
fn a_bad_escape_is_named_and_marked() {
    for (text, bad) in [
        (r#""\q""#, r"\q"),
        (r#"f "é\u00e9x""#, r"\u00e9"),
        (r#"text("\u{d800}")"#, r"\u{d800}"),
        (r#""\u{41""#, r"\u{41"),
        (r#""\x80""#, r"\x80"),
        (r#""\x4""#, r"\x4"),
        (r#""\x+4""#, r"\x+4"),
        (r#""\é""#, r"\é"),
        ("\"a\\\n\"", r"\"),
        (r"letter('\q')", r"\q"),
        (r"fun `a\ b` y => y", r"\ "),
    ] {
        let (kind, marked) = fault(text);
        assert!(
            matches!(&kind, ParseErrorKind::BadEscape { escape, .. } if escape == bad),
            "{text}: {kind}"
        );
        assert_eq!(marked, bad);
    }
}

#[test]
fn a_missing_quote_is_named() {
    for (text, open) in
        [("\"abc", "\"abc"), ("f \"a\nb\"", "\"a"), ("letter('a)", "'a)"), ("x `y", "`y")]
    {
        let (kind, marked) = fault(text);
        assert!(
            matches!(kind, ParseErrorKind::Unclosed { mark, .. } if open.starts_with(mark)),
            "{text}: {kind}"
        );
        assert_eq!(marked, open);
    }
    assert_eq!(fault("letter('ab')"), (ParseErrorKind::NotOneCharacter, "'ab'".to_owned()));
    assert_eq!(fault("letter('')"), (ParseErrorKind::NotOneCharacter, "''".to_owned()));
    // Closing it would not help where there are no strings.
    assert!(error::<lambda::sorts::Term>("\"abc").contains("expected a term"));
}

#[test]
fn every_escape_reads() {
    let text = r#""\x41\x7f\u{e9}\n\r\t\0\\\"\'\`""#;
    assert_eq!(String::read(text), Some(("A\x7fé\n\r\t\0\\\"'`".to_owned(), "")));
    assert_eq!((char::read(r"'\x41'"), char::read("'''")), (Some(('A', "")), Some(('\'', ""))));
    assert_eq!(parse::<lambda::sorts::Term>(r"`\x41`"), parse("A"));
}

#[test]
fn the_caret_counts_columns_on_the_screen() {
    let caret = |text| error::<lambda::sorts::Term>(text).lines().last().unwrap()[2..].to_owned();
    assert_eq!(caret("(λ漢字漢字. 漢字漢字 ! y)"), " ".repeat(21) + "^");
    assert_eq!(caret("q\u{301}\t\u{85}!"), "   ^");
    assert_eq!(caret("λx 漢字"), "   ^^^^");
}

#[test]
fn a_made_up_name_keeps_the_kind_of_its_digits() {
    let normal = |text| {
        lambda::Sig::normalize(&parse::<lambda::sorts::Term>(text)).unwrap().term.to_string()
    };
    assert_eq!(normal("(λy. λx₁. y) x₁"), "λx₂. x₁");
    assert_eq!(normal("(λy. λx1. y) x1"), "λx2. x1");
    let term: lambda::Term = parse("λx₁. λx₁. (λy. y) x₁");
    let tree = lambda::Sig::steps(&term).first().unwrap().unwrap().to_string();
    assert!(tree.ends_with("(λy. y) x₂ ~> x₂    [beta]"), "{tree}");
}

macro_rules! scaling {
    ($sum:expr, $call:expr, $negative:literal, $range:expr, $type:ty) => {
        reduction_signature! {
            signature scaled {
                sort Term { num({$type}), all({i64}, {i64}, {i64}, {i64}, {i64}) }
                rule scale {
                    where {$range.contains(&N)}
                    ---
                    num(N) ~> all({N * $sum}, {$sum}, {N.max($sum) - $call}, {($negative.max(N) * $sum).abs()}, {N as $type})
                }
            }

            signature rescaled extends scaled {
                rule again { num(N) ~> num({N - $sum}) }
            }
        }
    };
}

scaling!(1 + 2, i64::pow(2, 1), -1i64, 0..9, i64);

#[test]
fn rust_code_from_a_macro_prints_with_the_brackets_that_it_runs_with() {
    fn rules<G: Signature>() -> serde_json::Value {
        let (program, mut text) = (redmon::cli::CommandLine::<G>::new(), Vec::new());
        program.args(["rules", "--json"]).run_with(std::io::empty(), &mut text, std::io::sink());
        let text = String::from_utf8(text).unwrap().replace(' ', "");
        serde_json::from_str::<serde_json::Value>(&text).unwrap()["rules"].take()
    }
    let (parent, child) = (rules::<scaled::Sig>(), rules::<rescaled::Sig>());
    assert_eq!(child[1]["conclusion"], "num(N)~>num({N-(1+2)})");
    for rule in [&parent[0], &child[0]] {
        assert_eq!(rule["premises"][0], "where{(0..9).contains(&N)}");
        assert_eq!(
            rule["conclusion"],
            "num(N)~>all({N*(1+2)},{1+2},{N.max(1+2)-i64::pow(2,1)},{((-1i64).max(N)*(1+2)).abs()},{Nasi64})"
        );
    }
    let term: scaled::Term = scaled::num(5);
    assert_eq!(rescaled::Sig::normalize(&term).unwrap().term, scaled::all(15, 3, 3, 15, 5));
}
