//! Reading and printing sequences, maps and groups of binders, and the files of a signature.

use crate::support::*;
use forms::{Sig, Term, sorts};
use redmon::{Label, prelude::*};

reduction_signature! {
    signature forms {
        sort Term {
            num({u32}), app(Term, Term), seq(Term, Term), times(Term, Term), sum([Term]), tuple([Term]),
            grid([[Term]]), record([{Label} => Term]), fields([Field]), tags([{Label}]), call(Term, [Term]),
            fun([Term].Term), let([Term], [Term].Term), letrec([Term].[Term], [Term].Term),
            case([Term].Term, [Term].Term), typed(Term, Type), loop(Term.Term), bare([{u8} => [Term]]),
        }
        sort Field { field({Label}, Term) }
        sort Type { class({Label}), arrow([Type], Type) }

        notation num(N)                            = "{N}";
        notation seq(T, U)                         = "{T}; {U}", right 1;
        notation case([x...]. P, [x...]. T)        = "{P} -> {T}", right 2;
        notation sum([T...])                       = "$({T}) + +", none 3;
        notation times(T, U)                       = "{T} * {U}", left 4;
        notation app(T, U)                         = "{T} {U}", left 5;
        notation tuple([T...])                     = "<$({T}), *>";
        notation grid([[T...]...])                 = "⟦$($({T}), +); *⟧";
        notation record([(L => T)...])             = "{{$({L} = {T}), *}}";
        notation fields([F...])                    = "struct $({F}), * end";
        notation field(L, T)                       = "{L}: {T}";
        notation tags([L...])                      = "tags $({L}) * end";
        notation call(T, [U...])                   = "{T}!($({U}), *)";
        notation fun([x...]. T)                    = "λ$({x}) +. {T}";
        notation let([T...], [x...]. U)            = "let $({x} = {T}) and + in {U}";
        notation letrec([x...]. [T...], [x...]. U) = "letrec $({x} = {T}) and + in {U}";
        notation typed(T, A)                       = "⟨{T} as {A}⟩";
        notation loop(break. T)                    = "do {=break}{T} done";
        notation class(C)                          = "{C}";
        notation arrow([A...], B)                  = "fn($({A}), *) {B}";
    }

    signature script {
        comment "#", "(*" "*)";
        file notation_only, one_term;
        sort Term { app(Term, Term), minus(Term, Term), block([Item], Term), abs(Term.Term) }
        sort Item { say(Term) }
        notation app(T, U)        = "{T} {U}", left 2;
        notation minus(T, U)      = "{T} -- {U}", left 1;
        notation abs(x. T)        = "\\{x}. {T}";
        notation block([I...], T) = "begin $({I};)* then {T} end";
        notation say(T)           = "say {T}";
    }

    signature lines {
        comment "%";
        sort Term { all([Term]), a }
        notation all([T...]) = "all $({T}) *";
    }
}

/// Each text prints as it is written, and is the term in plain syntax beside it.
#[track_caller]
fn assert_reads(pairs: &[(&str, &str)]) {
    for (text, plain) in pairs {
        let term = parse::<sorts::Term>(text);
        assert_eq!((format!("{term}"), format!("{term:#}")), (text.to_string(), plain.to_string()));
    }
}

#[test]
fn a_repetition_has_any_number_of_rounds() {
    assert_reads(&[
        ("<>", "tuple([])"),
        ("<a, b; c, <d>>", "tuple([a, seq(b, c), tuple([d])])"),
        ("f!()!(a, b)", "call(call(f, []), [a, b])"),
        ("λx y. y x", "fun([x, y]. app(y, x))"),
        ("fun([]. a)", "fun([]. a)"),
        ("{a = 1, b = {}}", "record([a => num(1), b => record([])])"),
        ("bare([1 => [a; b, <>], 2 => []])", "bare([1 => [seq(a, b), tuple([])], 2 => []])"),
    ]);
}

#[test]
fn each_separator_of_nested_repetitions_ends_a_term() {
    assert_reads(&[
        ("⟦a, b; c⟧", "grid([[a, b], [c]])"),
        ("⟦(a; b), c⟧", "grid([[seq(a, b), c]])"),
        ("⟦⟧", "grid([])"),
        ("grid([[]])", "grid([[]])"),
    ]);
}

#[test]
fn a_form_that_is_only_a_repetition_is_an_operator() {
    assert_reads(&[
        ("a + b * c + f d", "sum([a, times(b, c), app(f, d)])"),
        ("a * b", "times(a, b)"),
        ("a * (b + c)", "times(a, sum([b, c]))"),
        ("a * b + c; d", "seq(sum([times(a, b), c]), d)"),
        ("(a + b) + (c + d)", "sum([sum([a, b]), sum([c, d])])"),
        ("sum([a])", "sum([a])"),
    ]);
}

#[test]
fn labels_leave_their_words_to_variables() {
    assert_reads(&[
        ("struct x: x, y: λx. y end", "fields([field(x, x), field(y, fun([x]. y))])"),
        ("⟨x as fn(x, B) C⟩", "typed(x, arrow([class(x), class(B)], class(C)))"),
        ("tags a b end c", "app(tags([a, b]), c)"),
    ]);
    assert_eq!(parse::<sorts::Type>("a"), forms::class("a".into()));
    assert_eq!(parse::<sorts::Type>("`a`"), forms::Type::var("a"));
    for name in ["a", "end", "a b"] {
        let variable = <forms::Type>::var(name);
        assert_eq!(parse::<sorts::Type>(&variable.to_string()), variable);
    }
}

#[test]
fn a_group_is_written_once_or_not_at_all() {
    assert_reads(&[
        ("let x = y and y = x in x", "let([y, x], [x, y]. x)"),
        ("letrec f = g and g = f in h", "letrec([f, g]. [g, f], [f, g]. h)"),
        ("<y, x, y> -> x z", "case([y, x]. tuple([y, x, y]), [y, x]. app(x, z))"),
        ("<λx. x y, x> -> x", "case([y, x]. tuple([fun([x]. app(x, y)), x]), [y, x]. x)"),
        ("(x -> x y) -> x", "case([y]. case([x]. x, [x]. app(x, y)), [y]. x)"),
        ("do break done -> break", "case([]. loop(break. break), []. break)"),
        ("λx. x -> x", "fun([x]. case([x]. x, [x]. x))"),
    ]);
    // Only variables of the group's sort count, and they count in the order of the text.
    assert_reads(&[("⟨x as `a`⟩ -> x", "case([x]. typed(x, `a`), [x]. x)")]);
    assert_has(&format!("{:#}", parse::<sorts::Term>("{b = y, a = x} -> 1")), "case([y, x]. ");
}

#[test]
fn a_fixed_binder_captures_its_name_and_nothing_else() {
    let term = parse::<sorts::Term>("do x break done");
    assert_eq!(term, parse::<sorts::Term>("loop(k. app(x, k))"));
    let captured = term.substitute("x", &Term::var("break"));
    assert_eq!(parse::<sorts::Term>(&captured.to_string()), parse("loop(k. app(break, k))"));
}

#[test]
fn a_mistake_has_its_place_and_cause() {
    for (text, column, cause) in [
        ("<a, >", 5, "expected a term"),
        ("<a b", 5, "`,` or `>`"),
        ("λ. a", 2, "expected a name"),
        ("let x = a and in b", 15, "expected a name"),
        ("let x = a, y = b in c", 10, "`and` or `in`"),
        ("⟦a;; b⟧", 4, "expected a term"),
        ("{a = 1, b = 2, a = 3}", 16, "the key `a` twice"),
        ("bare([1 => [], 1 => []])", 16, "the key `1` twice"),
        ("bare([1 -> []])", 9, "expected `=>`, found `->`"),
        ("letrec([x. [x], [x]. x)", 10, "`]`"),
    ] {
        let error = text.parse::<Term>().unwrap_err();
        assert_has(&error.to_string(), cause);
        assert_eq!(error.column(), column, "{error}");
    }
}

fn script(text: &str) -> Result<String, String> {
    let terms: Result<Vec<script::Term>, _> = script::Sig::parse_all(text).collect();
    let plain = |terms: Vec<_>| terms.iter().map(|term| format!("{term:#};")).collect();
    terms.map(plain).map_err(|error| error.to_string())
}

#[test]
fn a_file_may_be_one_term_in_notation_alone() {
    assert_eq!(script("f # g\r\nx (* y\n*) -- z").unwrap(), "minus(app(f, x), z);");
    assert_eq!(script("\\app. app(minus)").unwrap(), "abs(app1. app(app1, `minus`));");
    assert_eq!(script("begin say a; say b; then c end").unwrap(), "block([say(a), say(b)], c);");
    assert_eq!(script("(* *) # nothing").unwrap(), "");
    assert_has(&script("app(f, x)").unwrap_err(), "column 6: expected `)`");
    assert_has(&script("f\n  (* x").unwrap_err(), "line 2, column 3: this comment has no closing");
    assert_has(&script("begin a; then c end").unwrap_err(), "column 7: expected");
}

#[test]
fn an_unindented_line_ends_a_repetition() {
    let terms = lines::Sig::parse_all::<lines::sorts::Term>("all a % b\n  a\nall\na");
    let terms: Vec<_> = terms.map(|term| format!("{:#}", term.unwrap())).collect();
    assert_eq!(terms, ["all([a, a])", "all([])", "a"]);
}

/// Writes random terms in plain syntax, with few names so that they clash.
struct Writer(u64);

impl Writer {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }

    /// Fills in a shape. `T` is a term, `N` a name, and `*` repeats the letter after it.
    fn fill(&mut self, shape: &str, depth: usize) -> String {
        const SHAPES: [&str; 20] = [
            "N",
            "num(7)",
            "app(T, T)",
            "seq(T, T)",
            "times(T, T)",
            "sum([*T])",
            "tuple([*T])",
            "grid([*R])",
            "record([a => T, end => T])",
            "fields([*F])",
            "tags([*N])",
            "call(T, [*T])",
            "fun([*N]. T)",
            "let([*T], [*N]. T)",
            "letrec([N]. [T], [N]. T)",
            "case([*N]. T, [*N]. T)",
            "case([x, y]. app(x, y), [N, N]. T)",
            "typed(T, arrow([class(N)], class(N)))",
            "loop(N. T)",
            "bare([0 => R])",
        ];
        let (mut text, mut letters) = (String::new(), shape.chars());
        while let Some(letter) = letters.next() {
            text += &match letter {
                'T' => {
                    let shape = SHAPES[self.below(if depth == 0 { 2 } else { SHAPES.len() })];
                    self.fill(shape, depth.saturating_sub(1))
                }
                'N' => ["x", "y", "break", "`end`"][self.below(4)].to_owned(),
                'R' => self.fill("[*T]", depth),
                'F' => self.fill("field(N, T)", depth),
                '*' => {
                    let item = String::from_iter(letters.next());
                    let items: Vec<_> =
                        (0..self.below(4)).map(|_| self.fill(&item, depth)).collect();
                    items.join(", ")
                }
                _ => letter.to_string(),
            };
        }
        text
    }
}

#[test]
fn what_prints_reads_back() {
    let mut writer = Writer(1);
    for round in 0..1000 {
        let term = parse::<sorts::Term>(&writer.fill("T", 1 + round % 4));
        assert_eq!(Sig::parse_all(&term.to_string()).collect::<Vec<_>>(), [Ok(term)]);
    }
}

#[test]
fn a_hundred_thousand_elements_read_and_print() {
    let all = |item: fn(usize) -> String, separator| {
        (100_000..200_000).map(item).collect::<Vec<_>>().join(separator)
    };
    let names = |separator| all(|n| format!("x{n}"), separator);
    for text in [
        format!("⟦{}⟧", all(|n| n.to_string(), "; ")),
        format!("{{{}}}", all(|n| format!("k{n} = {n}"), ", ")),
        format!("letrec {} in a", all(|n| format!("x{n} = x100000"), " and ")),
        format!("<{}> -> {}", names(", "), names(" + ")),
    ] {
        assert!(text.parse::<Term>().unwrap().to_string() == text, "{text:.100}");
    }
}

#[test]
fn a_bare_word_is_a_bound_variable_or_else_a_label() {
    reduction_signature! {
        signature scheme {
            sort Term { var({Label}), lam(Term.Term), app(Term, Term), list([Term]), method(Term.Term), init({Label}) }
            notation var(X)          = "{X}";
            notation lam(x. T)       = "(lambda ({x}) {T})" | "λ{x}. {T}";
            notation app(T, U)       = "({T} {U})";
            notation list([T...])    = "(list $({T})*)";
            notation method(this. T) = "{=this}method {T}";
            notation init(F)         = "init this.{F}";
        }
    }
    for (text, plain) in [
        ("((lambda (x) (x y)) x)", "app(lam(x. app(x, var(y))), var(x))"),
        ("(lambda (x) (`y` var(x)))", "lam(x. app(`y`, var(x)))"),
        ("λx. (x y)", "lam(x. app(x, var(y)))"),
        ("(list)", "list([])"),
        ("(list (list a) (a) (list))", "list([list([var(a)]), var(a), list([])])"),
        ("(var(list) a)", "app(var(list), var(a))"),
        ("method (this init this.a)", "method(this. app(this, init(a)))"),
    ] {
        let term: scheme::Term = text.parse().unwrap();
        assert_eq!(format!("{term:#}"), plain);
        assert_eq!(
            [plain, &term.to_string()].map(|it| it.parse().ok()),
            [0, 1].map(|_| Some(term.clone()))
        );
    }
    let term: scheme::Term = "(lambda (x) (list (x y) (list)))".parse().unwrap();
    assert_eq!(term.to_string(), "(lambda (x) (list (x y) (list)))");
}
