//! `not`, `!=`, `=` and functions.

use crate::support::*;
use redmon::{LimitError, prelude::*};
use sub::{Sig, Type, functions, sorts};

reduction_signature! {
    signature sub {
        sort Term { unit, app(Term, Term), abs(Term.Term), check(Term), differ(Term, Term), size(Term), num({u64}), closed(Term) }
        sort Type { top, bot, int, nat, arrow(Type, Type), alias(Type) }

        judgment value(in Term);
        rule value_unit { value(unit) }
        rule value_abs  { value(abs(x. T)) }

        judgment identity(in Term);
        rule identity { identity(abs(x. x)) }

        rule stuck  { not value(T) --- check(T) ~> unit }
        rule differ { T != U --- differ(T, U) ~> unit }
        rule size   { size(T) ~> num(count(T)) }
        rule closed { not identity(T) --- closed(T) ~> unit }

        function count(Term) -> {u64} {
            N = count(T), M = count(U) --- count(app(T, U)) = {N + M};
            count(_) = 1;
        }

        judgment sub(in Type, in Type);
        rule sub_same { sub(A, A) }
        rule sub_nat  { sub(nat, int) }

        function join(Type, Type) -> Type {
            join(arrow(A, B), arrow(C, D)) = arrow(meet(A, C), join(B, D));
            sub(A, B) --- join(A, B) = B;
            sub(B, A) --- join(A, B) = A;
            join(_, _) = top;
        }
        function meet(Type, Type) -> Type {
            sub(A, B) --- meet(A, B) = A;
            meet(_, _) = bot;
        }
        function expose(Type) -> Type {
            expose(alias(A)) = expose(A);
            expose(A) = A;
        }
        function ten() -> {u64} { ten() = 10; }
        function forever(Type) -> Type { forever(A) = forever(A); }
        function reverse([Type]) -> [Type] {
            reverse([]) = [];
            [B...] = reverse([C...]) --- reverse([A, C...]) = [B..., A];
        }

        judgment result(in Type, out Type);
        rule result { arrow(A, B) = expose(F) --- result(F, B) }
    }

    signature more extends sub {
        rule value_app { value(app(unit, T)) }
        function join(Type, Type) -> Type { join(bot, A) = A; }
        #[remove] rule differ;
    }

    signature other extends sub {
        rule unit { app(unit, T) ~> T }
    }
}

#[test]
fn a_negation_holds_only_if_no_substitution_could_refute_it() {
    assert!(holds::<Sig>("check(app(x, y)) ~> _"));
    assert!(!holds::<Sig>("check(unit) ~> _"));
    assert_has(&why_not::<Sig>("check(x) ~> _"), "left open by the variable `x`");
    assert!(holds::<Sig>("closed(abs(x. y)) ~> _"), "no term for `y` is the bound variable");
    assert_eq!(steps::<Sig, sorts::Term>("check(app(x, y))"), ["stuck: unit"]);
    assert!(sub::rules::stuck::<Name, redmon::Top>(sub::Term::var("x")).is_err());
}

#[test]
fn terms_differ_only_for_sure() {
    for (pair, differs) in [
        ("unit, abs(x. x)", true),
        ("app(x, unit), app(y, abs(z. z))", true),
        ("abs(x. x), abs(x. y)", true),
        ("x, unit", false),
        ("abs(x. x), abs(y. y)", false),
    ] {
        assert_eq!(holds::<Sig>(&format!("differ({pair}) ~> _")), differs, "{pair}");
    }
}

#[test]
fn a_function_takes_its_first_clause_that_applies() {
    assert_eq!(answers::<Sig>("join(arrow(nat, nat), arrow(top, int)) = _"), ["arrow(bot, int)"]);
    assert_eq!(answers::<Sig>("ten() = _"), ["10"]);
    assert_eq!(answers::<Sig>("reverse([int, a, top]) = _"), ["[top, a, int]"]);
    assert_eq!(answers::<Sig>("result(alias(alias(arrow(int, a))), _)"), ["a"]);
    assert!(!holds::<Sig>("result(alias(int), _)"));
    assert_eq!(normal::<Sig, sorts::Term>("size(app(unit, app(unit, abs(x. x))))"), "num(3)");
    let (int, nat): (Type, Type) = (sub::int(), sub::nat());
    assert_eq!(functions::join(&nat, &int), Ok(Some(int.clone())));
    assert_eq!(functions::reverse([&nat, &int]), Ok(Some(vec![int, nat])));
}

#[test]
fn a_function_passes_over_no_clause_that_a_variable_leaves_open() {
    assert_has(&why_not::<Sig>("join(a, int) = _"), "variable `a`");
    assert_has(&why_not::<Sig>("size(app(unit, x)) ~> _"), "variable `x`");
    assert_eq!(functions::expose(&<Type>::var("a")), Ok(None));
}

#[test]
fn a_function_that_never_ends_meets_a_limit() {
    let outcome = functions::forever(&sub::int::<Name, redmon::Top>());
    assert!(
        matches!(outcome, Err(LimitError::Depth { .. } | LimitError::Loop { .. })),
        "{outcome:?}"
    );
}

#[test]
fn a_function_recurses_deeply() {
    let deep = (0..100_000).fold(sub::int::<Name, redmon::Top>(), |inner, _| sub::alias(inner));
    assert_eq!(functions::expose(&deep), Ok(Some(sub::int())));
}

#[test]
fn an_extension_adds_clauses_first_and_removes_rules() {
    assert_eq!(answers::<Sig>("join(bot, int) = _"), ["top"]);
    assert_eq!(answers::<more::Sig>("join(bot, int) = _"), ["int"]);
    assert_eq!(
        answers::<more::Sig>("join(arrow(int, bot), arrow(int, nat)) = _"),
        ["arrow(int, nat)"]
    );
    assert!(!holds::<more::Sig>("check(app(unit, unit)) ~> _"));
    assert!(!holds::<more::Sig>("differ(unit, abs(x. x)) ~> _"));
}

#[test]
fn an_extension_that_leaves_negations_alone_includes_witnesses() {
    let step = Sig::steps(&parse::<sorts::Term>("check(app(x, y))")).next().unwrap().unwrap();
    reload(&other::Sig::include(&step));
}
