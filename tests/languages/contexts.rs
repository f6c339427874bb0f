//! Evaluation contexts.

use crate::support::*;
use control::{ConfStepView, Sig, sorts};
use redmon::prelude::*;

reduction_signature! {
    signature control {
        type Store = [{u32} => Term];
        sort Term {
            unit, app(Term, Term), abs(Term.Term), tuple([Term]), loc({u32}), ref(Term), get(Term),
            raise(Term), try(Term, Term.Term), callcc(Term), abort(Term),
        }
        sort Conf { conf(Store, Term) }
        notation app(T, U) = "{T} {U}", left 10;
        notation abs(x. T) = "λ{x}. {T}";

        judgment value(in Term);
        rule value_unit  { value(unit) }
        rule value_abs   { value(abs(x. T)) }
        rule value_loc   { value(loc(L)) }
        rule value_tuple { value(V)... --- value(tuple([V...])) }

        context E: Term {
            app(E, _);
            value(V) --- app(V, E);
            value(V)... --- tuple([V..., E, _...]);
            ref(E); get(E); raise(E);
        }
        context M: Term extends E { try(M, x. _); }

        rule beta   { value(V) --- app(abs(x. T), V) ~> T{x := V} }
        rule raise  { value(V) --- try(E[raise(V)], x. T) ~> T{x := V} }
        rule done   { value(V) --- try(V, x. T) ~> V }
        rule pure   { T ~> U --- conf(H, M[T]) ~> conf(H, M[U]) }
        rule new    { value(V), L notin H --- conf(H, M[ref(V)]) ~> conf([L => V, ..H], M[loc(L)]) }
        rule get    { conf([L => V, ..H], M[get(loc(L))]) ~> conf([L => V, ..H], M[V]) }
        rule callcc { conf(H, M[callcc(V)]) ~> conf(H, M[app(V, abs(x. abort(M[x])))]) }
        rule abort  { conf(H, M[abort(T)]) ~> conf(H, T) }
    }

    signature need {
        sort Term { app(Term, Term), abs(Term.Term), let(Term, Term.Term), a, b }
        notation app(T, U) = "{T} {U}", left 10;
        notation abs(x. T) = "λ{x}. {T}";
        notation let(T, x. U) = "let {x} = {T} in {U}";

        judgment value(in Term);
        rule value_abs { value(abs(x. T)) }
        rule value_b   { value(b) }

        context E: Term { app(E, _); let(_, x. E); let(E, x. E2[x]); }
        rule a     { a ~> b }
        rule beta  { app(abs(x. T), U) ~> let(U, x. T) }
        rule deref { value(V) --- let(V, x. E[x]) ~> let(V, x. E[V]) }
        congruence E;
    }

    signature statements {
        sort Term { a, b, add(Term, Term) }
        sort Statement { print(Term), seq(Statement, Statement), skip }
        context E: Term { add(E, _); add(_, E); }
        context S: Statement[Term] { print(E); seq(S, _); }
        rule step { S[a] ~> S[b] }
    }

    signature branching extends statements {
        sort Statement { if(Term, Statement) }
        context S: Statement[Term] { if(E, _); }
    }
}

#[test]
fn a_term_splits_at_the_bare_hole_first_and_then_by_frames() {
    assert_eq!(
        steps::<statements::Sig, statements::sorts::Statement>(
            "seq(print(add(a, add(b, a))), print(a))"
        ),
        [
            "step: seq(print(add(b, add(b, a))), print(a))",
            "step: seq(print(add(a, add(b, b))), print(a))"
        ]
    );
    assert_eq!(
        normal::<branching::Sig, branching::sorts::Statement>("seq(if(a, print(a)), skip)"),
        "seq(if(b, print(a)), skip)"
    );
}

#[test]
fn a_store_handlers_and_continuations_run() {
    let normal = |text| normal::<Sig, sorts::Conf>(&format!("conf([], {text})"));
    assert_eq!(
        normal("tuple([ref(unit), get(ref(λx. x))])"),
        "conf([0 => unit, 1 => λx. x], tuple([loc(0), λx. x]))"
    );
    assert_eq!(
        normal("try(try(tuple([unit, raise(unit)]), e. raise(tuple([e]))), e. e)"),
        "conf([], tuple([unit]))"
    );
    assert_eq!(
        normal("tuple([callcc(λk. tuple([k unit, y])), unit])"),
        "conf([], tuple([unit, unit]))"
    );
}

#[test]
fn a_context_is_a_derivative_that_the_checker_checks() {
    let step = Sig::steps(&parse::<sorts::Conf>("conf([], tuple([unit, abort(y), z]))"))
        .next()
        .unwrap()
        .unwrap();
    let ConfStepView::Abort { h, m, t } = step.view() else { panic!() };
    assert_eq!(m.instantiate(&t).to_string(), "tuple([unit, y, z])");
    assert_eq!(control::rules::abort(h.clone(), m, t.clone()).unwrap(), step);
    for wrong in ["tuple([z, hole])", "λx. hole", "app(hole, hole)", "unit"] {
        let context = parse::<sorts::Term>(wrong).abstract_over::<control::Term>("hole");
        let refusal = control::rules::abort(h.clone(), context, t.clone()).unwrap_err();
        assert_has(&refusal.to_string(), "context");
    }
}

#[test]
fn a_frame_may_cross_a_binder() {
    let steps = steps::<need::Sig, need::sorts::Term>;
    assert_eq!(steps("let x = a in let y = x in y z"), ["e_2: let x = b in let y = x in y z"]);
    assert!(steps("let x = a in z x").is_empty());
    assert_eq!(
        normal::<need::Sig, need::sorts::Term>("(λx. (λy. y) x) a"),
        "let x = b in let y = b in b"
    );
}

#[test]
fn a_deep_context_takes_linear_work() {
    const DEPTH: u64 = 100_000;
    let nest = |inner: control::Term| {
        (0..DEPTH).fold(inner, |inner, _| control::app(inner, control::unit()))
    };
    let start = control::conf([], nest(control::r#ref(control::unit())));
    let step = Sig::runner()
        .limits(Limits::default().max_work(30 * DEPTH))
        .steps(&start)
        .next()
        .unwrap()
        .unwrap();
    assert_eq!(step.target(), control::conf([(0, control::unit())], nest(control::loc(0))));
    reload(&step);
}
