use crate::harness::*;
use redmon::cli::CommandLine;
use serde_json::json;

const CLEAN: &str = "-- first\n(λcafé. café α)\n  𝑓 -- goes on\nlet ά = y;\n    b = ά\nin b b\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn files_as_people_save_them_give_the_result_of_a_clean_one() {
    let clean = lambda_on(&["normalize"], CLEAN).done();
    assert_eq!(clean.results, "𝑓 α\n-- 1 step\ny y\n-- 2 steps\n");
    let texts = [
        CLEAN.to_owned(),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', " \n\n \n"),
        CLEAN.replace(' ', "\t"),
        CLEAN.replace(' ', "\u{a0}"),
        CLEAN.replacen('é', "e\u{301}", 1).replacen('ά', "α\u{301}", 1),
        CLEAN.trim_end().to_owned(),
        format!("{CLEAN}\u{1a}"),
    ];
    for text in texts.iter().flat_map(|text| [text.clone(), format!("\u{feff}{text}")]) {
        let utf32 =
            |bytes: fn(u32) -> [u8; 4]| text.chars().flat_map(|c| bytes(c.into())).collect();
        let encodings: [Vec<u8>; 5] = [
            text.clone().into(),
            utf16(&text, u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
            utf32(u32::to_le_bytes),
            utf32(u32::to_be_bytes),
        ];
        for (number, bytes) in encodings.iter().enumerate() {
            assert_eq!(lambda_on(&["normalize"], bytes), clean, "encoding {number} of {text:?}");
        }
    }
}

#[test]
fn short_utf16_needs_no_mark() {
    for text in ["x", "λα.α", "α\n", "変数 x\n"] {
        let clean = lambda_on(&["normalize"], text).done();
        assert_eq!(lambda_on(&["normalize"], utf16(text, u16::to_le_bytes)), clean);
        assert_eq!(lambda_on(&["normalize"], utf16(text, u16::to_be_bytes)), clean);
    }
}

#[test]
fn results_before_a_bad_term_are_kept() {
    let path = file("bad.lam", "(λx. x) a\r\n\r\nb\r\nlet c = d in\r\n  λ. c\r\ne\r\n");
    let run = lambda(&["normalize", "--json", "--file", &path]);
    let run = run.ends(2, &["bad.lam:5:4: expected a name, found `.`", "5 |   λ. c\n  |    ^"]);
    assert_eq!(run.column("term"), json!(["a", "b"]));
}

#[test]
fn a_bad_byte_is_named_with_its_line_and_earlier_results_are_kept() {
    let cut_short = [utf16("a\nb\nc", u16::to_le_bytes), vec![b'd']].concat();
    let lone_half = [utf16("a\nb\nc", u16::to_be_bytes), vec![0xD8, 0x01]].concat();
    let cases: [(&[u8], &str); 6] = [
        (b"a\nb\nf caf\xe9\nz", "<stdin>:3:6: 0xE9 is not valid UTF-8"),
        (b"a\rb\r\xe9", "<stdin>:3:1: 0xE9"),
        (b"a\nb\nf\n `caf\xe9`", "<stdin>:4:6: 0xE9"),
        (b"a\nb\nf \0 x y z\n", "found the character U+0000"),
        (&cut_short, "<stdin>:3:2: 0x64 is not valid UTF-16"),
        (&lone_half, "<stdin>:3:2: 0xD8 0x01 is not valid UTF-16"),
    ];
    for (bytes, message) in cases {
        let run = lambda_on(&["normalize", "--json"], bytes).ends(2, &[message]);
        assert_eq!(run.column("term"), json!(["a", "b"]));
    }
}

#[test]
fn a_bad_byte_never_gets_into_a_string() {
    let words = CommandLine::<words::Sig>::new;
    feed(words(), &["normalize"], b"text(\"caf\xe9\")").ends(2, &["<stdin>:1:10: 0xE9"]);
    feed(words(), &["derive"], b"leaf(text(\"a\"), \"\xe9\")").ends(2, &["<stdin>:1:18: 0xE9"]);
}

#[test]
fn a_bad_byte_in_a_comment_is_only_noted() {
    let run = lambda_on(&["normalize", "--json"], b"f -- caf\xe9\n  x\n").ends(0, &["<stdin>:1:9"]);
    assert_eq!(run.column("term"), json!(["app(f, x)"]));
}

#[test]
fn an_input_without_terms_is_noted() {
    lambda_on(&["normalize"], "-- nothing\n").ends(0, &["<stdin> has no term"]);
}

#[test]
fn let_stands_for_redexes_and_shows_nowhere_else() {
    let text = "let if = λx. x;\n    b = if if\nin b if";
    let redexes = "(λif. (λb. b if) (if if)) (λx. x)";
    assert_eq!(crate::lambda::read(text).unwrap(), [redexes.parse().unwrap()]);
    assert_eq!(lambda_on(&["trace"], text).done(), lambda(&["trace", redexes]));

    assert!(!lambda(&["rules"]).done().results.contains("let"));
    lambda(&["normalize", "--sort", "Bindings", "x"]).ends(2, &["`lambda` has `Term`\n"]);
    lambda(&["normalize", "λx."]).ends(2, &["expected a term, found"]);
    let run = lambda_on(&["normalize", "--json"], "a\nλin. in let\nb").done();
    assert_eq!(run.column("term"), json!(["a", "abs(in. app(in, let))", "b"]));
}
