//! Declared translations: each compiles with the help that it has, and passes the laws.

use crate::passes;
use redmon::testing::check::lawful;
use redmon::{Label, prelude::*};

/// Checks the laws on these term and witness types, and that every rule has had its turn.
macro_rules! laws {
    ($test:ident: $source:ident, $model:ident, $($part:ident)+) => {
        #[test]
        fn $test() {
            let check = lawful::<($($source::$part),+)>($source::Sig::morphism($model));
            passes(check.cases(300).run());
        }
    };
}

reduction_signature! {
    signature lambda {
        sort Term { app(Term, Term), abs(Term.Term) }
        notation app(T, U) = "{T} {U}", left 10;
        notation abs(x. T) = "λ{x}. {T}";
        rule beta { app(abs(x. T), U) ~> T{x := U} }
        congruence abs, app;
    }

    signature church extends lambda {
        sort Term {
            tru, fls, if(Term, Term, Term), pair(Term, Term), fst(Term), snd(Term),
            zero, succ(Term), iter(Term, Term, Term.Term),
        }
        rule if_true   { if(tru, T, U) ~> T }
        rule if_false  { if(fls, T, U) ~> U }
        rule fst       { fst(pair(T, U)) ~> T }
        rule snd       { snd(pair(T, U)) ~> U }
        rule iter_zero { iter(zero, Z, x. S) ~> Z }
        rule iter_succ { iter(succ(N), Z, x. S) ~> S{x := iter(N, Z, x. S)} }
        congruence if, pair, fst, snd, succ, iter;
    }

    translation Church: church -> lambda {
        let first = abs(a. abs(b. a));
        let second = abs(a. abs(b. b));

        tru => first;
        fls => second;
        if(C, T, U) => app(app(C, T), U);
        pair(T, U) => abs(f. app(app(f, T), U));
        fst(P) => app(P, first);
        snd(P) => app(P, second);
        zero => second;
        succ(N) => abs(s. abs(z. app(s, app(app(N, s), z))));
        iter(N, Z, x. S) => app(app(N, abs(x. S)), Z);
    }

    signature by_value {
        sort Term { val(Value), app(Term, Term) }
        sort Value { abs(Value.Term) }
        rule beta { app(val(abs(x. T)), val(V)) ~> T{x := V} }
        congruence val, app, abs;
    }

    signature with_eta extends lambda {
        rule eta { x notin T --- abs(x. app(T, x)) ~> T }
    }

    translation Cps: by_value -> with_eta {
        sort Value => Term;
        val(V) => abs(k. app(k, V));
        app(T, U) => abs(k. app(T, abs(f. app(U, abs(a. app(app(f, a), k))))));
    }

    signature modulo {
        sort Term { app(Term, Term), abs(Term.Term) }
        equation beta { app(abs(x. T), U) => T{x := U} }
        equation eta  { x notin T --- abs(x. app(T, x)) => T }
        congruence app, abs;
    }

    translation CpsModulo: by_value -> modulo {
        sort Value => Term;
        val(V) => abs(k. app(k, V));
        app(T, U) => abs(k. app(T, abs(f. app(U, abs(a. app(app(f, a), k))))));
    }
}

laws!(church_encodings: church, Church, Term TermStep);
laws!(continuations: by_value, Cps, Term Value TermStep ValueStep);

#[test]
fn steps_that_become_equations_become_empty_paths() {
    let term: by_value::Term = "app(val(abs(x. val(x))), val(y))".parse().unwrap();
    let path = by_value::Sig::fold(&CpsModulo, &by_value::Sig::path(&term).unwrap()).unwrap();
    assert!(path.is_empty());
}

#[test]
fn binders_keep_their_names() {
    let term: church::Term = "iter(succ(n), start, acc. λlast. acc)".parse().unwrap();
    let path = church::Sig::fold(&Church, &church::Sig::path(&term).unwrap()).unwrap();
    assert_eq!(path.source().to_string(), "(λs. λz. s (n s z)) (λacc. λlast. acc) start");
    assert_eq!(path.target().to_string(), "λlast. n (λacc. λlast. acc) start");
}

#[test]
fn the_actions_print() {
    let action = Church::ACTIONS.get("fst").unwrap();
    let path = "fst
     (λf. f T U) (λa. λb. a)
  ~> (λa. λb. a) T U    [beta]
  ~> (λb. T) U    [beta]
  ~> T    [beta]";
    assert_eq!(action.to_string(), path);
    assert!(Church::ACTIONS.to_string().contains(path));
    assert!(Church::ACTIONS.iter().all(|action| action.is_proved()));
    let typing = "of_let
  of(app(abs(A, x. U), T), B)    [of_app]
     of(abs(A, x. U), arrow(A, B))    [of_abs]
        of(U, B)    [premise 2]
           of(x, A)    [assumption]
     of(T, A)    [premise 1]";
    assert_eq!(Typed::ACTIONS.get("of_let").unwrap().to_string(), typing);
}

reduction_signature! {
    signature polymorphic {
        sort Term { abs(Type, Term.Term), app(Term, Term), tabs(Type.Term), tapp(Term, Type) }
        sort Type { unit, arrow(Type, Type), all(Type.Type) }
        rule beta      { app(abs(A, x. T), U) ~> T{x := U} }
        rule type_beta { tapp(tabs(a. T), A) ~> T{a := A} }
        congruence abs[1], app, tabs, tapp[0];

        judgment of(in Term, out Type);
        rule of_abs  { (of(x, A) |- of(T, B)) --- of(abs(A, x. T), arrow(A, B)) }
        rule of_app  { of(T, arrow(A, B)), of(U, A) --- of(app(T, U), B) }
        rule of_tabs { of(T, A) --- of(tabs(a. T), all(a. A)) }
        rule of_tapp { of(T, all(a. B)) --- of(tapp(T, A), B{a := A}) }
    }

    signature products extends polymorphic {
        sort Term {
            let(Type, Term, Term.Term), inline(Term, Term.Term),
            pair(Type, Type, Term, Term), fst(Type, Type, Term), snd(Type, Type, Term),
        }
        sort Type { product(Type, Type) }
        rule let    { let(A, T, x. U) ~> U{x := T} }
        rule inline { inline(T, x. U) ~> U{x := T} }
        rule fst    { fst(A, B, pair(C, D, T, U)) ~> T }
        rule snd    { snd(A, B, pair(C, D, T, U)) ~> U }
        congruence let[1, 2], inline, pair[2, 3], fst[2], snd[2];

        rule of_let    { of(T, A), (of(x, A) |- of(U, B)) --- of(let(A, T, x. U), B) }
        rule of_inline { of(T, A), (of(x, A) |- of(U, B)) --- of(inline(T, x. U), B) }
        rule of_pair   { of(T, A), of(U, B) --- of(pair(A, B, T, U), product(A, B)) }
        rule of_fst    { of(P, product(A, B)) --- of(fst(A, B, P), A) }
        rule of_snd    { of(P, product(A, B)) --- of(snd(A, B, P), B) }
    }

    translation Typed: products -> polymorphic {
        product(A, B) => all(c. arrow(arrow(A, arrow(B, c)), c));
        let(A, T, x. U) => app(abs(A, x. U), T);
        // Its typing needs a derivation in the place of each assumption.
        inline(T, x. U) => U{x := T};
        pair(A, B, T, U) => tabs(c. abs(arrow(A, arrow(B, c)), f. app(app(f, T), U)));
        fst(A, B, P) => app(tapp(P, A), abs(A, x. abs(B, y. x)));
        snd(A, B, P) => app(tapp(P, B), abs(A, x. abs(B, y. y)));
    }
}

laws!(typing_is_carried_along: products, Typed, Term Type TermStep OfProof);

reduction_signature! {
    signature machine {
        type Store = [{u32} => Term];
        sort Term {
            unit, num({i64}), add(Term, Term), loc({u32}), ref(Term), get(Term), set(Term, Term), check(Term),
            tuple([Term]), proj(Term, {usize}), first(Term), record([{Label} => Term]), select(Term, {Label}),
            fun([Type], [Term].Term), call(Term, [Term]), letrec([Term].[Term], [Term].Term),
        }
        sort Type { one, int, product([Type]), arrow([Type], Type), shape([{Label} => Type]) }
        sort Conf { conf(Store, Term) }

        judgment value(in Term);
        rule value_unit   { value(unit) }
        rule value_num    { value(num(N)) }
        rule value_loc    { value(loc(L)) }
        rule value_fun    { value(fun([A...], [x...]. T)) }
        rule value_tuple  { value(V)... --- value(tuple([V...])) }
        rule value_record { value(V)... --- value(record([(L => V)...])) }

        function head([Term]) -> Term { head([T, _...]) = T; }
        context E: Term {
            ref(E); get(E); set(E, _); call(E, _); add(E, _); select(E, _); record([_ => E, .._]);
            value(V) --- set(V, E);
            value(V) --- add(V, E);
            value(V)... --- tuple([V..., E, _...]);
            value(F), value(V)... --- call(F, [V..., E, _...]);
        }

        rule add    { where Some(K) = {N.checked_add(M)} --- add(num(N), num(M)) ~> num(K) }
        rule call   { value(V)... --- call(fun([A...], [x...]. T), [V...]) ~> T{x... := V...} }
        rule unfold { letrec([x...]. [T...], [x...]. U) ~> U{x... := letrec([x...]. [T...], [x...]. T)...} }
        rule check  { not value(T) --- check(T) ~> unit }
        rule first  { first(tuple([T...])) ~> head([T...]) }
        rule proj   { where {I == T.len()} --- proj(tuple([T..., V, _...]), I) ~> V }
        rule select { select(record([L => V, ..Rest]), L) ~> V }

        rule pure { T ~> U --- conf(H, E[T]) ~> conf(H, E[U]) }
        rule new  { value(V), L notin H --- conf(H, E[ref(V)]) ~> conf([L => V, ..H], E[loc(L)]) }
        rule get  { conf([L => V, ..H], E[get(loc(L))]) ~> conf([L => V, ..H], E[V]) }
        rule set  { value(V) --- conf([L => U, ..H], E[set(loc(L), V)]) ~> conf([L => V, ..H], E[unit]) }

        judgment of(in Term, out Type);
        rule of_unit   { of(unit, one) }
        rule of_num    { of(num(N), int) }
        rule of_tuple  { of(T, A)... --- of(tuple([T...]), product([A...])) }
        rule of_record { of(T, A)... --- of(record([(L => T)...]), shape([(L => A)...])) }
        rule of_select { of(T, shape([L => A, .._])) --- of(select(T, L), A) }
        rule of_fun    { (of(x, A)... |- of(T, B)) --- of(fun([A...], [x...]. T), arrow([A...], B)) }
        rule of_call   { of(F, arrow([A...], B)), of(T, A)... --- of(call(F, [T...]), B) }
    }

    signature sugar extends machine {
        sort Term { seq(Term, Term), let([Type], [Term], [Term].Term), second(Term, Term), swap_in({u32}, Term) }
        context E: Term { seq(E, _); value(V)... --- let(_, [V..., E, _...], [x...]. _); }

        rule seq    { value(V) --- seq(V, T) ~> T }
        rule let    { value(V)... --- let([A...], [V...], [x...]. T) ~> T{x... := V...} }
        rule second { second(T, U) ~> U }
        rule swap   { value(V), value(U) --- conf([L => U, ..H], E[swap_in(L, V)]) ~> conf([L => V, ..H], E[U]) }

        rule of_seq    { of(T, one), of(U, A) --- of(seq(T, U), A) }
        rule of_let    { of(T, A)..., (of(x, A)... |- of(U, B)) --- of(let([A...], [T...], [x...]. U), B) }
        rule of_second { of(T, A), of(U, B) --- of(second(T, U), B) }
    }

    translation Desugar: sugar -> machine {
        seq(T, U) => call(fun([one], [ignored]. U), [T]);
        let([A...], [T...], [x...]. U) => call(fun([A...], [x...]. U), [T...]);
        second(T, U) => select(record([right => U, left => T]), right);
        swap_in(L, T) => call(fun([one, one], [old, done]. old), [get(loc(L)), set(loc(L), T)]);
    }
}

laws!(contexts_sequences_and_a_store: sugar, Desugar, Term Type Conf TermStep ConfStep ValueProof OfProof);

reduction_signature! {
    signature strict {
        sort Term { unit, app(Term, Term), abs(Term.Term), tuple([Term]), record([{u8} => Term]), top(Term) }
        judgment value(in Term);
        rule value_abs   { value(abs(x. T)) }
        rule value_tuple { value(V)... --- value(tuple([V...])) }
        rule beta { value(V) --- app(abs(x. T), V) ~> T{x := V} }
        context E: Term { app(E, _); value(V) --- app(V, E); value(V)... --- tuple([V..., E, _...]); }
    }

    signature by_contexts extends strict {
        rule run { T ~> U --- top(E[T]) ~> top(E[U]) }
    }

    signature by_congruences extends strict {
        congruence top, E;
    }

    translation Unfolded: by_contexts -> by_congruences {}

    signature anywhere extends strict {
        congruence app, abs, tuple, record, top;
    }

    signature spreading extends anywhere {
        sort Term { map(Term, [Term]), share(Term, Term.Term) }
        rule map { map(F, [T...]) ~> tuple([app(F, T)...]) }
        congruence map, share;
    }

    translation Spread: spreading -> anywhere {
        map(F, [T...]) => tuple([app(F, T)...]);
        share(T, x. U) => U{x := T};
    }

    signature parallel {
        sort Term { app(Term, Term), abs(Term.Term), flip(Term.Term.Term) }
        rule beta { app(abs(x. T), U) ~> T{x := U} }
        rule flip { T{x := y, y := x} ~> U --- flip(x. y. T) ~> flip(x. y. U) }
        rule both { T ~> T2, U ~> U2 --- app(T, U) ~> app(T2, U2) }

        judgment reaches(in Term, out Term);
        rule reaches_one { T ~> U --- reaches(T, U) }
        #[manual]
        rule reaches_far { reaches(T, U), reaches(U, V) --- reaches(T, V) }
    }

    signature parallel_let extends parallel {
        sort Term { let(Term, Term.Term) }
        rule let { let(U, x. T) ~> T{x := U} }
    }

    translation StepForStep: parallel_let -> parallel {
        let(U, x. T) => app(abs(x. T), U);
    }

    signature sums {
        sort Term { num({u8}), add(Term, Term), neg(Term) }
        equation associative { add(add(X, Y), Z) = add(X, add(Y, Z)) }
        equation commutative { add(X, Y) = add(Y, X) }
        rule add { add(num(N), num(M)) ~> num({N.wrapping_add(M)}) }
        rule neg { neg(neg(T)) ~> T }
        congruence add, neg;
    }

    signature more_sums extends sums {
        sort Term { next(Term), twice(Term), same(Term), code({char}) }
        equation next { next(add(X, Y)) = add(next(X), Y) }
        rule next  { next(num(N)) ~> add(num(N), num(1)) }
        rule twice { twice(num(N)) ~> num({N.wrapping_mul(2)}) }
        rule same  { same(T) ~> T }
    }

    translation Helped: more_sums -> sums {
        next(T) => add(num(1), T);
        twice(T) => add(T, T);
        same(T) => neg(neg(neg(neg(T))));
        code(C) => num({C as u8});
        rule same via neg(neg(T));
        rule twice by twice;
    }
}

fn twice<X: Variable, S: Scope>(n: u8) -> Result<sums::TermPath<X, S>, RuleError> {
    sums::TermPath::between(&sums::add(sums::num(n), sums::num(n)), &sums::num(n.wrapping_mul(2)))
}

laws!(contexts_become_guarded_congruences: by_contexts, Unfolded, Term TermStep ValueProof);
laws!(a_path_is_taken_at_each_copy: spreading, Spread, Term TermStep ValueProof);
laws!(a_rule_that_takes_no_path: parallel_let, StepForStep, Term TermStep ReachesProof);
laws!(equations_rust_and_help: more_sums, Helped, Term TermStep);

#[test]
fn an_action_by_a_function_is_marked() {
    let unproved = Helped::ACTIONS.iter().filter(|action| !action.is_proved());
    assert_eq!(Vec::from_iter(unproved.map(|it| it.to_string())), ["twice: not proved, by twice"]);
    assert_eq!(
        more_sums::Sig::fold(&Helped, &more_sums::code::<Name, redmon::Top>('a')),
        sums::num(97)
    );
}

#[test]
fn there_may_be_no_path_between_two_terms() {
    let [from, to] = ["(λx. λy. x) a ((λz. z) b)", "(λx. λy. x) a b"]
        .map(|it| it.parse::<lambda::Term>().unwrap());
    assert_eq!(lambda::TermPath::between(&from, &to).unwrap().len(), 1);
    let error = lambda::TermPath::between(&to, &from).unwrap_err();
    assert_eq!(error.to_string(), format!("`{to}` does not reduce to `{from}`"));
}
