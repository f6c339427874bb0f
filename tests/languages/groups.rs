//! Binders of several names.

use crate::support::*;
use many::{Sig, Term, TermView, sorts};
use redmon::{Many, Names, Top, prelude::*};

reduction_signature! {
    signature many {
        sort Term {
            unit, pair(Term, Term), fun([Term].Term), call(Term, [Term]), letrec([Term].[Term], [Term].Term),
            typed([Type], [Term].Term), let([Term], [Term].Term), eta(Term),
        }
        sort Type { one, times(Type, Type), arrow([Type], Type) }
        notation let([T...], [x...]. U) = "let $({x} = {T}) and + in {U}";
        notation letrec([x...]. [T...], [x...]. U) = "letrec $({x} = {T}) and + in {U}";

        judgment value(in Term);
        rule value_unit { value(unit) }
        rule value_fun  { value(fun([x...]. T)) }

        rule call   { value(V)... --- call(fun([x...]. T), [V...]) ~> T{x... := V...} }
        rule unfold { letrec([x...]. [T...], [x...]. U) ~> U{x... := letrec([x...]. [T...], [x...]. T)...} }
        rule let    { let([T...], [x...]. U) ~> call(fun([x...]. U), [T...]) }
        rule eta    { eta(fun([x...]. T)) ~> fun([x...]. call(T, [x...])) }
        congruence fun, pair;

        judgment of(in Term, out Type);
        rule of_unit { of(unit, one) }
        rule of_pair { of(T, A), of(U, B) --- of(pair(T, U), times(A, B)) }
        rule of_fun  { (of(x, A)... |- of(T, B)) --- of(typed([A...], [x...]. T), arrow([A...], B)) }
    }

    signature cases {
        sort Term { unit, pair(Term, Term), case([Term].Term, [Term].Term) }
        notation pair(T, U) = "({T}, {U})";
        notation case([x...]. P, [x...]. T) = "{P} -> {T}", right 1;
    }
}

#[test]
fn a_group_is_replaced_all_at_once() {
    assert_eq!(
        normal::<Sig, sorts::Term>("call(fun([x, y]. pair(y, x)), [unit, fun([]. y)])"),
        "pair(fun([]. y), unit)"
    );
    assert_eq!(
        normal::<Sig, sorts::Term>("call(fun([x]. fun([y, z]. pair(x, y))), [fun([]. y)])"),
        "fun([y1, z]. pair(fun([]. y), y1))"
    );
    assert_eq!(
        steps::<Sig, sorts::Term>("letrec f = g and g = unit in f"),
        ["unfold: letrec f = g and g = unit in g"]
    );
    assert_eq!(
        normal::<Sig, sorts::Term>("let a = unit and b = fun([]. a) in pair(b, a)"),
        "pair(fun([]. a), unit)"
    );
    assert_eq!(
        steps::<Sig, sorts::Term>("eta(fun([a, b]. b))"),
        ["eta: fun([a, b]. call(b, [a, b]))"]
    );
}

#[test]
fn the_wrong_number_makes_a_rule_not_apply() {
    for stuck in [
        "call(fun([x, y]. x), [unit])",
        "letrec([f]. [f], [f, g]. g)",
        "letrec([f]. [f, f], [f]. f)",
    ] {
        assert!(steps::<Sig, sorts::Term>(stuck).is_empty(), "{stuck}");
    }
    assert!(!holds::<Sig>("of(typed([one], [x, y]. x), _)"));
}

#[test]
fn each_variable_of_a_group_has_its_assumption() {
    let text = "typed([one, arrow([], one)], [x, y]. typed([one], [z]. pair(y, z)))";
    assert_eq!(
        answers::<Sig>(&format!("of({text}, _)")),
        ["arrow([one, arrow([], one)], arrow([one], times(arrow([], one), one)))"]
    );
    reload(&many::judgments::of(&parse::<sorts::Term>(text)).first().unwrap().unwrap());
}

#[test]
fn names_do_not_count_and_their_number_does() {
    let read = parse::<sorts::Term>;
    assert_eq!(read("fun([x, y]. y)"), read("fun([a, b]. b)"));
    assert_ne!(read("fun([x, y]. y)"), read("fun([a, b]. a)"));
    assert_ne!(read("fun([x, y]. x)"), read("fun([x]. x)"));
}

#[test]
fn rust_sees_one_derivative() {
    let term: Term = term!(many: fun([x, y]. pair(y, "z")));
    let TermView::Fun(names, body) = term.view() else { panic!() };
    let (unit, free): (Term, Term) = (many::unit(), Term::var("w"));
    assert_eq!(body.instantiate_all(&[unit.clone(), free]).unwrap().to_string(), "pair(w, z)");
    assert_eq!(body.instantiate_all(&[unit]), None);
    assert_eq!(many::fun::<Name, Top>(names, body), term);

    let (names, body) = parse::<sorts::Term>("pair(y, z)").abstract_over_all::<Term>(["x", "y"]);
    assert_eq!(many::fun::<Name, Top>(names, body), term);
}

#[test]
#[should_panic(expected = "scope error")]
fn a_variable_that_would_dangle_is_refused() {
    let third: Term<Name, <Top as Scope>::Under<Many<Term>>> = <Term>::member(2);
    _ = many::fun::<Name, Top>(Names::from(2), third);
}

#[test]
fn binders_that_are_not_written_are_the_names_of_the_first_hole() {
    let term = parse::<cases::sorts::Term>("(x, (unit, y)) -> (y, z)");
    assert_eq!(format!("{term:#}"), "case([x, y]. pair(x, pair(unit, y)), [x, y]. pair(y, z))");
    assert_eq!(
        term.substitute("z", &cases::Term::var("x")).to_string(),
        "(x1, (unit, y)) -> (y, x)"
    );
}

#[test]
fn the_terms_of_a_graph_keep_the_names_of_each_group() {
    let term = parse::<sorts::Term>("pair(fun([a]. a), let b = unit in fun([c]. pair(b, c)))");
    let graph = Sig::graph(&term).unwrap();
    assert_eq!(graph.node(2).unwrap().to_string(), "pair(fun([a]. a), fun([c]. pair(unit, c)))");
}

#[test]
fn a_group_that_is_cut_short_stays_in_its_notation() {
    let text = "let a = unit and b = unit and c = unit and d = unit and e = unit in a";
    assert_eq!(
        format!("{:.9}", parse::<sorts::Term>(text)),
        "let a = unit and b = unit and c = unit and d = … in a"
    );
}
