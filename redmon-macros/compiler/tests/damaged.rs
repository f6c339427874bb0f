//! Damaged signatures: none makes the compiler panic, and all that it emits is Rust.
//!
//! `PROPTEST_CASES` sets how many are tried, and `PROPTEST_RNG_SEED` which.

use proc_macro2::{Group, TokenStream, TokenTree};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use quote::quote;
use redmon_compiler::{compile, erase_methods, quote_term, reuse_methods};

const PARENT: &str = r#"
    /// Docs.
    pub signature base {
        sort Term { app(Term, Term), abs(Type, Term.Term), num({i64}), bool({bool}), two(Term.Type.Term), unit }
        sort Type { int, all(Type.Type) }
        judgment of(in Term, out Type);
        judgment size(in Term, out {u8});
        notation app(T, U) = "{T} {U}" | "{T}@{U}", left 10;
        notation abs(A, x. T) = "λ{x}: {A}. {T}";
        notation bool(true) = "⊤";
        notation of(T, A) = "{T} : {A}";
        rule beta { of(U, A) --- app(abs(A, x. T), U) ~> T{x := U} }
        rule typed { (of(x, A), size(x, 1) |- of(T, B)) --- of(abs(A, x. T), B) }
        rule add { where Some(K) = {N.checked_add(M)}, where {K > 0} --- app(num(N), num(M)) ~> num({K}) }
        rule eta { x notin T, T: Term --- abs(_, x. app(T, x)) ~> T }
        #[manual] rule under { T ~> T2, x in U, x: Term, U: Term --- U{x := T} ~> U{x := T2} }
        equation swap { two(x. a. app(T, U)) = two(x. a. app(U, T)) }
        equation zero { num(-0) => unit }
        congruence app, abs[1];
    }
"#;

const CHILD: &str = r#"
    signature child extends base {
        sort Term { fix(Term.Term), text({String}) }
        #[replace] rule beta { app(fix(x. T), text("a")) ~> T{x := fix(x. T)} }
        congruence fix;
    }
"#;

const STRUCTURES: &str = r#"
    pub signature lists {
        type Store = [{u32} => Term];
        sort Term { unit, loc({u32}), tuple([Term]), grid([[{i64}]]), object([{Label} => Term]), heap(Store),
            fun([Type], [Term].Term), call(Term, [Term]), letrec([Term].[Term], [Term].Term), self(Term.Term) }
        sort Type { one, arrow([Type], Type) }
        judgment of(in Term, out Type);
        notation tuple([T...]) = "<$({T}), *>";
        notation object([(L => T)...]) = "{{$({L}: {T});+}}";
        notation letrec([x...]. [T...], [x...]. U) = "rec $({x} = {T}) and + in {U}";
        notation self(x. T) = "{=x}self {T}";
        rule call { of(V, A)... --- call(fun([A...], [x...]. T), [V...]) ~> T{x... := V...} }
        rule unfold { letrec([x...]. [T...], [x...]. U) ~> U{x... := letrec([x...]. [T...], [x...]. T)...} }
        rule sums { where {N.len() > 0} --- grid([[N, M...]...]) ~> grid([[{M.iter().sum()}...], [N...]]) }
        rule new { L notin H, K in H2 --- call(heap(H), [heap(H2), loc(K), V, ..Rest]) ~> heap([L => V, ..H]) }
        rule all { (T ~> U)... --- object([(L => T)...]) ~> object([(L => U)...]) }
        rule of_fun { (of(x, A)... |- of(T, B)) --- of(fun([A...], [x...]. T), arrow([A...], B)) }
        congruence tuple, object, letrec;
    }
"#;

const DEFINITIONS: &str = r#"
    pub signature control {
        sort Term { unit, app(Term, Term), abs(Term.Term), let(Term, Term.Term), tuple([Term]), reset(Term) }
        sort Statement { print(Term), seq(Statement, Statement) }
        judgment value(in Term);
        comment "//", "/*" "*/";
        file notation_only, one_term;
        function size(Term) -> {u64} { N = size(T) --- size(reset(T)) = {N + 1}; size(_) = 1; }
        function parts(Term) -> [Term] { value(T)... --- parts(tuple([T...])) = [T...]; parts(T) = [T, ..none()]; }
        function none() -> [Term] { none() = []; }
        context E: Term { app(E, _); value(V)... --- tuple([V..., E, _...]); }
        context M: Term extends E { reset(M); let(_, x. M); let(M, x. M2[x]); }
        context S: Statement[Term] { print(E); seq(S, _); }
        rule value { value(abs(x. T)) }
        rule stuck { not value(T), T != unit, [U, _...] = parts(T) --- reset(T) ~> U }
        rule shift { reset(E[app(V, unit)]) ~> app(V, abs(x. reset(E[x]))) }
        rule need { let(V, x. M[x]) ~> let(V, x. M[V]) }
        rule run { T ~> U --- S[T] ~> S[U] }
        congruence M;
    }
"#;

const REDEFINITIONS: &str = r#"
    signature more extends control {
        sort Term { box(Term) }
        function size(Term) -> {u64} { size(box(T)) = size(T); }
        context E: Term { not value(T) --- app(T, box(E)); }
        #[remove] rule stuck;
        #[replace] rule need { let(V, x. E[x]) ~> V }
    }
"#;

const PRINT: &str = r##"
    signature print extends control {
        letters Term = T as "t", V, x;
        letters [Term] = Ts as r"\vec t";
        letters {u64} = N as "n";
        latex app(T, U) = r"#T \cdot #U", left 5;
        latex abs(x. T) = r"\lambda #x. #T";
        latex tuple([T...]) = r"\{ $(#T), * \}";
        latex value(T) = "#T^v";
        latex size(T) = "|#T|";
        latex E = r"\mathcal{E}";
        latex T ~> U = r"#T \to #U";
        latex {N + 1} = "#N'";
    }
"##;

const STRAYS: &str = r#"_ Self self r#type 𝔸 İ ǅ ß __ _1 "" "{" "{T}{T}" 'c' 70000 - . , ; : = ~ > | # () {} [] {{}} where in true X y not notin [T...] [..H] [x...] ! E2"#;

fn flatten(tokens: TokenStream, all: &mut Vec<TokenTree>) {
    for token in tokens {
        if let TokenTree::Group(group) = &token {
            flatten(group.stream(), all);
        }
        all.push(token);
    }
}

/// Deletes, replaces or adds to the token numbered `at`, in the order of `flatten`.
fn damage(tokens: TokenStream, at: &mut isize, how: u8, other: &TokenTree) -> TokenStream {
    let mut result = TokenStream::new();
    for mut token in tokens {
        if let TokenTree::Group(group) = &token {
            token = Group::new(group.delimiter(), damage(group.stream(), at, how, other)).into();
        }
        *at -= 1;
        result.extend(match (*at, how) {
            (-1, 0) => vec![],
            (-1, 1) => vec![other.clone(), token],
            (-1, _) => vec![other.clone()],
            _ => vec![token],
        });
    }
    result
}

fn damaged(text: &str) -> impl Strategy<Value = String> {
    let text = text.to_owned();
    prop::collection::vec(any::<(prop::sample::Index, u8, prop::sample::Index)>(), 1..4).prop_map(
        move |edits| {
            let (mut tokens, mut own, mut strays) =
                (text.parse::<TokenStream>().unwrap(), Vec::new(), Vec::new());
            flatten(tokens.clone(), &mut own);
            flatten(STRAYS.parse().unwrap(), &mut strays);
            for (at, how, other) in edits {
                // A name for a name gets past the reader, and so tries the checks.
                let at = at.index(own.len());
                let alike: Vec<_> = own
                    .iter()
                    .chain(&strays)
                    .filter(|token| {
                        how < 64
                            || std::mem::discriminant(*token) == std::mem::discriminant(&own[at])
                    })
                    .collect();
                tokens = damage(
                    tokens,
                    &mut (at as isize),
                    if how < 64 { how % 3 } else { 2 },
                    alike[other.index(alike.len())],
                );
            }
            tokens.to_string()
        },
    )
}

/// What a signature's module hands to its extensions.
fn description(signature: &str) -> TokenTree {
    let (output, mut all) = (compile(format!("[redmon] {signature}").parse().unwrap()), Vec::new());
    flatten(output.clone(), &mut all);
    let is_description = |token: &TokenTree| token.to_string().starts_with("\"[");
    all.into_iter().rfind(is_description).unwrap_or_else(|| panic!("{output}"))
}

fn for_all(text: &str, check: impl Fn(TokenStream)) {
    let mut config = Config { failure_persistence: None, ..Config::default() };
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    let outcome = TestRunner::new(config).run(&damaged(text), |text| {
        check(text.parse().unwrap());
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

/// The user's own Rust is passed on as it is, so only what holds none has to parse.
fn check_module(output: TokenStream) {
    let mut tokens: Vec<_> = output.into_iter().collect();
    if let Some(end) = tokens.iter().position(|token| token.to_string() == "mod") {
        tokens.truncate(end + 3);
        syn::parse2::<syn::ItemMod>(tokens.split_off(end).into_iter().collect()).unwrap();
    }
}

#[test]
fn signatures() {
    for_all(PARENT, |tokens| check_module(compile(quote!([redmon] #tokens))));
}

#[test]
fn sequences_maps_and_groups() {
    for_all(STRUCTURES, |tokens| check_module(compile(quote!([redmon] #tokens))));
}

#[test]
fn functions_and_contexts() {
    for_all(DEFINITIONS, |tokens| check_module(compile(quote!([redmon] #tokens))));
}

#[test]
fn extensions() {
    for (parent, child) in [(PARENT, CHILD), (DEFINITIONS, REDEFINITIONS), (DEFINITIONS, PRINT)] {
        let parent = description(parent);
        for_all(child, |tokens| check_module(compile(quote!(#parent [redmon] #tokens))));
    }
}

const CORE: &str = "signature core {
    sort Term { unit, num({u8}), app(Term, Term), fun([Term].Term), call(Term, [Term]), abs(Term.Term), record([{u8} => Term]) }
    judgment value(in Term);
    rule value { value(abs(x. T)) }
    rule beta { app(abs(x. T), U) ~> T{x := U} }
    rule call { call(fun([x...]. T), [U...]) ~> T{x... := U...} }
    congruence app, call, record;
}";

const SUGAR: &str = "signature sugar {
    sort Term { unit, code({char}), let(Type, Term, Term.Term), many([Term], [Term].Term), same(Value), row([{u8} => Term]) }
    sort Value { abs(Term.Term) }
    sort Type { all(Type.Type) }
    judgment value(in Term);
    judgment of(in Term, out Type);
    rule of { of(unit, all(a. a)) }
    rule let { let(A, U, x. T) ~> T{x := U} }
    rule many { many([U...], [x...]. T) ~> T{x... := U...} }
    rule same { value(same(V)) }
    congruence let[1], many[0], row;
}";

const TRANSLATION: &str = "pub translation Desugar: sugar -> core {
    sort Value => Term;
    erase Type, of;
    let id = abs(y. y);
    code(C) => num({C as u8});
    let(A, U, x. T) => app(id, call(fun([x]. T), [U]));
    many([U...], [x...]. T) => call(fun([x...]. T), [U...]);
    same(V) => V;
    row([(L => T)...]) => record([0 => unit, ..[(L => app(id, T))...]]);
    rule let via call(fun([z]. T{x := z}), [U]);
    rule same by self::same;
    rule row_0 by row;
}";

#[test]
fn translations() {
    let (source, target) = (description(SUGAR), description(CORE));
    let expand =
        |tokens: TokenStream| compile(quote!(#target #source [redmon] #tokens)).to_string();
    let output = expand(TRANSLATION.parse().unwrap());
    assert!(output.contains("ACTIONS") && !output.contains("compile_error"), "{output}");
    for_all(TRANSLATION, |tokens| drop(expand(tokens)));
}

#[test]
fn quotations_of_structures() {
    let parent = description(STRUCTURES);
    let text = "call(fun([one], [x, y]. tuple([x, {ts}..., object([a => y])])), [heap([0 => unit, ..{m}]), grid([[1], {r}])])";
    for_all(text, |tokens| drop(quote_term(quote!(#parent [redmon] [lists] #tokens))));
}

#[test]
fn quotations_and_reuse() {
    let parent = description(PARENT);
    let inputs = [
        (
            r#"abs(all(a. a), x. app({body}(x, int), two(y. b. app(num(-1), "z"))))"#,
            quote_term as fn(TokenStream) -> TokenStream,
        ),
        ("paths except beta, under", reuse_methods),
        ("Type, of, TermStep", erase_methods),
    ];
    for (text, expand) in inputs {
        for_all(text, |tokens| drop(expand(quote!(#parent [redmon] [base] #tokens))));
    }
}

#[test]
fn the_undamaged_samples_are_accepted() {
    let parent = description(PARENT);
    let output = compile(format!("{parent} [redmon] {CHILD}").parse().unwrap()).to_string();
    assert!(output.contains("pub fn fix") && !output.contains("compile_error"));
    let extension = |text| format!("{} [redmon] {text}", description(DEFINITIONS));
    for text in [format!("[redmon] {STRUCTURES}"), extension(REDEFINITIONS), extension(PRINT)] {
        let output = compile(text.parse().unwrap()).to_string();
        assert!(!output.contains("compile_error"), "{output}");
    }
}

#[test]
fn a_deep_pattern_is_refused() {
    let deep = format!(
        "[redmon] signature a {{ sort T {{ s(T) }} rule r {{ {}X{} ~> X }} }}",
        "s(".repeat(300),
        ")".repeat(300)
    );
    assert!(compile(deep.parse().unwrap()).to_string().contains("terms nest at most 100 deep"));
}

#[test]
fn a_word_that_might_be_a_label_may_name_a_broken_operation() {
    let text = "[redmon] signature a { sort T { f({Label}), g(Unknown) } rule r { f(l) ~> g } }";
    let output = compile(text.parse().unwrap()).to_string();
    assert_eq!(output.matches("compile_error").count(), 1, "{output}");
}
