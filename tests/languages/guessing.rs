//! `guess`, with each other construct.

use crate::support::*;
use redmon::{Label, LimitError, prelude::*};

reduction_signature! {
    signature rich {
        sort Term {
            abs(Term.Term), app(Term, Term), error, num({i64}), text({String}),
            fun([Term].Term), call(Term, [Term]), tuple([Term]), proj(Term, {usize}), any_tuple,
            record([{Label} => Term]), get(Term, {Label}),
            equal(Term, Term), plus(Term, Term), other(Term, Term), size(Term), vector({u8}), empty, halves(Term),
            tabs(Type.Term), tapp(Term, Type), escape(Type.Term), subsume(Term), ann(Term, Type),
            name({Label}), lambda({Label}, Term),
        }
        sort Type {
            int, string, arrow(Type, Type), arrows([Type], Type), product([Type]), row([{Label} => Type]),
            all(Type.Type), array({u8}),
        }

        judgment of(in Term, out Type);
        rule of_abs    { guess A, (of(x, A) |- of(T, B)) --- of(abs(x. T), arrow(A, B)) }
        rule of_app    { of(T, arrow(A, B)), of(U, A) --- of(app(T, U), B) }
        rule of_error  { guess A --- of(error, A) }
        rule of_num    { of(num(N), int) }
        rule of_text   { of(text(S), string) }
        rule of_ann    { of(T, A) --- of(ann(T, A), A) }
        rule of_fun    { guess A..., (of(x, A)... |- of(T, B)) --- of(fun([x...]. T), arrows([A...], B)) }
        rule of_call   { of(T, arrows([A...], B)), of(U, A)... --- of(call(T, [U...]), B) }
        rule of_tuple  { of(T, A)... --- of(tuple([T...]), product([A...])) }
        rule of_proj   { of(T, product([A..., B, C...])), where {I == A.len()} --- of(proj(T, I), B) }
        rule of_any    { guess A... --- of(any_tuple, product([A...])) }
        rule of_record { of(T, A)... --- of(record([(L => T)...]), row([(L => A)...])) }
        rule of_get    { of(T, row([L => A, ..H])) --- of(get(T, L), A) }
        rule of_equal  { of(T, A), of(U, A), not has_arrow(A) --- of(equal(T, U), int) }
        rule of_plus   { of(T, A), addable(A), of(U, A) --- of(plus(T, U), A) }
        rule of_other  { of(T, A), of(U, B), A != B --- of(other(T, U), int) }
        rule of_size   { of(T, A) --- of(size(T), array(width(A))) }
        rule of_vector { of(vector(N), array(N)) }
        rule of_empty  { guess N --- of(empty, array(N)) }
        rule of_halves { of(T, array(N)), where {N != 0} --- of(halves(T), array({100 / N})) }
        rule of_tabs   { of(T, A) --- of(tabs(a. T), all(a. A)) }
        rule of_tapp   { of(T, all(a. A)) --- of(tapp(T, B), A{a := B}) }
        rule of_escape { a notin A, of(T, A) --- of(escape(a. T), A) }
        #[manual] rule of_subsume { of(T, A) --- of(subsume(T), B) }

        judgment has_arrow(in Type);
        rule is_arrow   { has_arrow(arrow(A, B)) }
        rule in_product { has_arrow(A) --- has_arrow(product([_..., A, _...])) }

        judgment addable(in Type);
        rule add_tuple  { addable(A) --- addable(product([A])) }
        rule add_int    { addable(int) }
        rule add_string { addable(string) }

        function width(Type) -> {u8} {
            width(product([A...])) = {A.len() as u8};
            width(_) = 1;
        }

        /// With names for variables, and an environment that holds guesses.
        judgment typed(in [{Label} => Type], in Term, out Type);
        rule typed_name   { typed(G, name(X), find(G, X)) }
        rule typed_lambda { guess A, typed([X => A, ..G], T, B) --- typed(G, lambda(X, T), arrow(A, B)) }
        rule typed_app    { typed(G, T, arrow(A, B)), typed(G, U, A) --- typed(G, app(T, U), B) }
        function find([{Label} => Type], {Label}) -> Type { find([X => A, ..G], X) = A; }

        judgment no_int(in Term);
        rule no_int { not of(T, int) --- no_int(T) }

        function verdict(Term) -> {bool} {
            of(T, _) --- verdict(T) = true;
            verdict(_) = false;
        }
        function type_of(Term) -> Type { of(T, A) --- type_of(T) = A; }

        judgment inhabited(in Type, out Term);
        rule inhabited { guess T, small(T), of(T, A) --- inhabited(A, T) }
        judgment small(in Term);
        rule small_num  { small(num(0)) }
        rule small_keep { small(abs(x. abs(y. x))) }
        rule small_drop { small(abs(x. abs(y. y))) }
    }

    signature casts {
        sort Term { abs(Term.Term), app(Term, Term), typecase(Term), mark(Term, Type), pair(Term, Term), top(Term), hole }
        sort Type { unit, arrow(Type, Type) }

        judgment of(in Term, out Type);
        rule of_abs { guess A, (of(x, A) |- of(T, B)) --- of(abs(x. T), arrow(A, B)) }
        rule of_app { of(T, arrow(A, B)), of(U, A) --- of(app(T, U), B) }

        context E: Term { pair(E, _); of(V, arrow(unit, unit)) --- pair(V, E); }
        rule typecase { of(T, A) --- typecase(T) ~> mark(T, A) }
        rule fill     { guess A --- top(E[hole]) ~> top(E[mark(abs(x. x), A)]) }
        congruence app;
    }

    signature channels {
        sort Process { stop, par(Process, Process), new(Name.Process), send(Name, Name), receive(Name, Name.Process) }
        sort Name {}
        sort Type { chan(Type), base, join(Type, Type) }

        equation commutes   { par(P, Q) = par(Q, P) }
        equation associates { par(par(P, Q), R) = par(P, par(Q, R)) }
        equation unit       { par(P, stop) = P }
        equation swaps      { join(A, B) = join(B, A) }

        judgment has(in Name, out Type);
        judgment ok(in Process);
        rule ok_stop    { ok(stop) }
        rule ok_par     { ok(P), ok(Q) --- ok(par(P, Q)) }
        rule ok_new     { guess A, (has(x, A) |- ok(P)) --- ok(new(x. P)) }
        rule ok_send    { has(X, chan(A)), has(Y, A) --- ok(send(X, Y)) }
        rule ok_receive { has(X, chan(A)), (has(y, A) |- ok(P)) --- ok(receive(X, y. P)) }

        judgment joined(in Type, out Type);
        rule joined { guess B, B = base --- joined(A, join(B, A)) }
    }

    signature constants {
        sort Term { abs(Term.Term), app(Term, Term), nil }
        sort Type { list(Type), arrow(Type, Type) }
        function constant(Term, Type) -> Type { constant(nil, A) = list(A); }

        judgment of(in Term, out Type);
        rule of_constant { guess A --- of(C, constant(C, A)) }
        rule of_abs      { guess A, (of(x, A) |- of(T, B)) --- of(abs(x. T), arrow(A, B)) }
        rule of_app      { of(T, arrow(A, B)), of(U, A) --- of(app(T, U), B) }
    }

    /// `guess` is a keyword only before a name.
    signature words {
        sort Term { guess, wrap(Term) }
        judgment guess(in Term);
        rule step { guess ~> wrap(guess) }
        rule both { guess ~> U, guess(U) --- wrap(guess) ~> U }
        rule any  { guess(T) }
    }

    signature annotated {
        sort Term { abs(Type, Term.Term), app(Term, Term), let(Term, Term.Term), error(Type) }
        sort Type { unit, arrow(Type, Type) }
        judgment of(in Term, out Type);
        rule lambda { (of(x, A) |- of(T, B)) --- of(abs(A, x. T), arrow(A, B)) }
        rule apply  { of(T, arrow(A, B)), of(U, A) --- of(app(T, U), B) }
        rule bind   { of(U, A), (of(x, A) |- of(T, B)) --- of(let(U, x. T), B) }
        rule raise  { of(error(A), A) }
    }

    signature bare {
        sort Term { abs(Term.Term), app(Term, Term), error }
        sort Type { unit, arrow(Type, Type) }
        judgment of(in Term, out Type);
        rule of_abs   { guess A, (of(x, A) |- of(T, B)) --- of(abs(x. T), arrow(A, B)) }
        rule of_app   { of(T, arrow(A, B)), of(U, A) --- of(app(T, U), B) }
        rule of_error { guess A --- of(error, A) }
    }

    translation Strip: annotated -> bare {
        abs(A, x. T) => abs(x. T);
        let(U, x. T) => app(abs(x. T), U);
        error(A)     => error;
    }
}

/// All types of a term. Each derivation is saved and loaded.
fn types(text: &str) -> Result<Vec<String>, LimitError> {
    let typings = rich::judgments::of(&parse::<rich::sorts::Term>(text));
    typings.map(|it| it.inspect(reload).map(|it| it.outputs().0.to_string())).collect()
}

#[track_caller]
fn assert_types(cases: &[(&str, &[&str])]) {
    for (term, expected) in cases {
        assert_eq!(
            types(term).unwrap_or_else(|error| panic!("{term}: {error}")),
            *expected,
            "{term}"
        );
    }
}

#[track_caller]
fn assert_waits(term: &str, what: &str) {
    let error = types(term).unwrap_err();
    assert!(matches!(error, LimitError::Undetermined { .. }), "{error}");
    assert_has(&error.to_string(), what);
}

#[test]
fn a_sequence_of_guesses_takes_its_length_from_where_it_repeats() {
    assert_types(&[
        ("fun([x, y]. app(x, y))", &["arrows([arrow(a, b), a], b)"]),
        ("abs(f. call(f, [num(1), error]))", &["arrow(arrows([int, a], b), b)"]),
        ("call(fun([x, y]. x), [num(1)])", &[]),
        ("call(fun([x]. x), [tuple([num(1), abs(x. x)])])", &["product([int, arrow(a, a)])"]),
        ("app(abs(p. proj(p, 1)), tuple([num(1), text(\"\")]))", &["string"]),
        ("ann(any_tuple, product([int]))", &["product([int])"]),
    ]);
    assert_waits("any_tuple", "`of_any` is left waiting: nothing determines `A`");
    assert_waits("abs(p. proj(p, 0))", "`of_proj`");
}

#[test]
fn a_map_may_hold_guesses() {
    assert_types(&[
        ("abs(x. record([a => x, b => num(1)]))", &["arrow(a, row([a => a, b => int]))"]),
        ("app(abs(r. get(r, f)), record([f => abs(x. x)]))", &["arrow(a, a)"]),
        ("get(record([f => num(1)]), g)", &[]),
    ]);
    assert_waits("abs(r. get(r, f))", "a map in `of(T, row([L => A, ..H]))`");
    assert_has(
        &why_not::<rich::Sig>("of(get(record([f => num(1)]), g), _)"),
        "`[f => int]` has no key `g`",
    );
    let twice = "lambda(f, lambda(x, app(name(f), app(name(f), name(x)))))";
    assert_eq!(
        answers::<rich::Sig>(&format!("typed([], {twice}, _)")),
        ["arrow(arrow(a, a), arrow(a, a))"]
    );
    assert_has(
        &why_not::<rich::Sig>("typed([], lambda(x, name(y)), _)"),
        "`find([x => a], y)` has no result",
    );
}

#[test]
fn a_side_condition_waits_until_it_is_decided_and_never_says_no_for_lack_of_a_term() {
    assert_types(&[
        ("app(abs(x. equal(x, x)), num(1))", &["int"]),
        ("app(abs(x. equal(x, x)), abs(y. y))", &[]),
        ("app(abs(x. other(x, num(1))), text(\"\"))", &["int"]),
        ("app(abs(x. other(x, num(1))), num(2))", &[]),
        // These are decided though part of the type stays open.
        ("other(abs(x. x), num(1))", &["int"]),
        ("size(tuple([error, error]))", &["array(2)"]),
        ("abs(x. other(x, x))", &[]),
        // The code of the conclusion waits for the condition that guards it.
        ("app(abs(x. halves(x)), vector(0))", &[]),
        ("app(abs(x. halves(x)), vector(50))", &["array(2)"]),
    ]);
    assert_waits("abs(x. equal(x, x))", "`not has_arrow(A)` with A = a depends on a guess");
    assert_waits("other(error, num(1))", "`A != B`");
    assert_waits("size(error)", "the call `width(a)`");
    assert_waits("halves(empty)", "`where {N != 0}`");
    assert_waits("empty", "nothing determines `N`");
}

#[test]
fn a_judgment_on_a_guess_waits_for_the_rest_and_then_tries_each_rule() {
    assert_types(&[
        ("app(abs(x. plus(x, x)), abs(y. y))", &[]),
        ("plus(error, text(\"\"))", &["string"]),
    ]);
    let all = rich::judgments::of(&parse::<rich::sorts::Term>("plus(error, error)")).take(3);
    assert_eq!(
        Vec::from_iter(all.map(|it| it.unwrap().outputs().0.to_string())),
        ["int", "string", "product([int])"]
    );
    assert_eq!(
        answers::<rich::Sig>("inhabited(arrow(int, arrow(string, int)), _)"),
        ["abs(x. abs(y. x))"]
    );
}

#[test]
fn a_guess_may_mention_the_binders_around_it_and_no_others() {
    assert_types(&[
        ("tabs(a. abs(x. ann(x, a)))", &["all(a. arrow(a, a))"]),
        ("tapp(tabs(a. abs(x. abs(y. ann(x, a)))), int)", &["arrow(int, arrow(a, int))"]),
        ("abs(x. tabs(a. ann(x, a)))", &[]),
        ("escape(a. abs(x. x))", &["arrow(a, a)"]),
        ("escape(a. abs(x. ann(x, a)))", &[]),
        // The guess is either the variable or `int`, so the one typing has two derivations.
        ("app(tapp(tabs(a. abs(x. x)), int), num(1))", &["int", "int"]),
    ]);
    assert_has(&why_not::<rich::Sig>("of(abs(x. tabs(t. ann(x, t))), _)"), "outside the binder");
}

#[test]
fn a_negation_and_a_function_may_rest_on_a_guess() {
    let holds = |term: &str| holds::<rich::Sig>(&format!("no_int({term})"));
    let terms = ["abs(x. x)", "app(num(1), y)", "error", "num(1)", "y", "app(abs(x. x), y)"];
    assert_eq!(terms.map(holds), [true, true, false, false, false, false]);
    let verdict = |term: &str| answers::<rich::Sig>(&format!("verdict({term}) = _")).concat();
    assert_eq!(["abs(x. x)", "abs(x. app(x, x))", "y"].map(verdict), ["true", "false", ""]);
    assert_eq!(answers::<rich::Sig>("type_of(app(abs(x. x), num(1))) = _"), ["int"]);
    let open = rich::functions::type_of(&parse::<rich::sorts::Term>("abs(x. x)")).unwrap_err();
    assert_has(&open.to_string(), "a function cannot give a new variable");
}

#[test]
fn a_call_does_not_wait_for_a_guess_that_it_only_copies() {
    assert_eq!(
        answers::<constants::Sig>("of(abs(x. app(x, nil)), _)"),
        ["arrow(arrow(list(a), b), b)"]
    );
    assert!(!holds::<constants::Sig>("of(abs(x. app(x, x)), _)"));
}

#[test]
fn a_step_may_guess_and_its_new_variables_are_new_in_the_whole_term() {
    let normal = normal::<casts::Sig, casts::sorts::Term>;
    assert_eq!(
        normal("app(typecase(abs(x. x)), typecase(abs(x. x)))"),
        "app(mark(abs(x. x), arrow(a, a)), mark(abs(x. x), arrow(b, b)))"
    );
    assert_eq!(normal("top(pair(abs(x. x), hole))"), "top(pair(abs(x. x), mark(abs(x. x), a)))");
    assert_eq!(normal("top(pair(abs(x. abs(y. x)), hole))"), "top(pair(abs(x. abs(y. x)), hole))");
    let graph = casts::Sig::graph(&parse::<casts::sorts::Term>(
        "app(typecase(abs(x. x)), typecase(abs(x. x)))",
    ));
    assert_eq!(graph.unwrap().normal_forms().count(), 2);
}

#[test]
fn guesses_are_unified_modulo_the_equations() {
    let ok = |text: &str| answers::<channels::Sig>(&format!("ok({text})")).len();
    assert_eq!(ok("new(a. new(b. par(send(a, b), par(stop, receive(a, c. send(c, a))))))"), 0);
    assert_eq!(
        ok("new(a. new(b. new(d. par(send(a, b), par(stop, receive(a, c. send(c, d)))))))"),
        1
    );
    for (given, holds) in [
        ("join(chan(base), base)", true),
        ("join(base, chan(base))", true),
        ("join(base, base)", false),
    ] {
        let joined = channels::judgments::joined(&parse::<channels::sorts::Type>("chan(base)"));
        assert_eq!(joined.with_outputs((parse(given),)).holds(), Ok(holds), "{given}");
    }
}

#[test]
fn given_outputs_filter_a_judgment_that_does_not_guess() {
    let typing = |text| {
        annotated::judgments::of(&parse::<annotated::sorts::Term>("error(unit)"))
            .with_outputs((parse(text),))
    };
    assert_eq!(["unit", "arrow(unit, unit)"].map(|it| typing(it).count()), [1, 0]);
    assert_has(
        &typing("a").why_not().unwrap().unwrap().to_string(),
        "other outputs, as in `of(error(unit), unit)`",
    );
}

#[test]
fn an_explanation_mentions_a_manual_rule_that_matches() {
    let explanation = why_not::<rich::Sig>("of(abs(x. subsume(x)), _)");
    assert_has(
        &explanation,
        "at `of(subsume(x), _)`: rule `of_subsume` matches, but it is `#[manual]`",
    );
    assert!(!why_not::<rich::Sig>("of(name(x), _)").contains("manual"));
}

#[test]
fn a_translation_into_rules_that_guess_is_proved() {
    let term = parse::<annotated::sorts::Term>("let(abs(unit, x. x), f. app(f, error(unit)))");
    let typing = annotated::judgments::of(&term).first().unwrap().unwrap();
    let image = annotated::Sig::fold(&Strip, &typing).unwrap();
    assert_has(&image.to_string(), "of(app(abs(f. app(f, error)), abs(x. x)), unit)");
}

#[test]
fn guess_is_still_a_name() {
    assert_eq!(steps::<words::Sig, words::sorts::Term>("wrap(guess)"), ["both: wrap(guess)"]);
}
