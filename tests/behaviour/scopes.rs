//! Past the fixed point of the scope types, what the compiler cannot refuse is refused at run time.

use crate::support::parse;
use crate::system_f::system_f::{self, Term, TermView, Type, abs, rules, tabs, tapp};
use redmon::prelude::*;
use redmon::{Deep, Top, Two};

type Outer = Two<Term, Term>;

fn kind<S: Scope>() -> Type<Name, S> {
    Type::var("t")
}

/// A variable that points four binders out, in a type that says only "three or more".
fn far() -> Term<Name, Deep> {
    Term::<Name, Deep>::fresh().weaken::<Term>().weaken::<Term>().weaken::<Term>()
}

#[test]
fn honest_deep_code_works() {
    let three: Term<Name, Outer> = abs(kind(), abs::<_, Deep>(kind(), far()));
    let closed: Term = abs(kind(), abs(kind(), three));
    assert_eq!(closed, parse("λa: t. λb: t. λc: t. λd: t. a"));
}

#[test]
#[should_panic(expected = "scope error: a variable points past the 3 binders")]
fn a_constructor_refuses_a_dangling_variable() {
    let _: Term<Name, Outer> = abs(kind(), far());
}

#[test]
#[should_panic(
    expected = "scope error: a variable of sort Term points at a binder of another sort"
)]
fn a_constructor_refuses_a_binder_of_the_wrong_sort() {
    let _: Term<Name, Deep> = tabs(Term::<Name, Deep>::fresh());
}

#[test]
#[should_panic(expected = "of sort Term points at a binder of another sort")]
fn the_outer_binders_are_checked_too() {
    let second = Term::<Name, Deep>::fresh().weaken::<Term>();
    let _: Term<Name, Two<Term, Type>> = abs(kind(), second);
}

#[test]
#[should_panic(expected = "of sort Type points at a binder of another sort")]
fn instantiation_refuses_the_wrong_sort() {
    let body: Term<Name, Deep> = tapp(Term::var("f"), Type::<Name, Deep>::fresh());
    body.instantiate(&Term::<Name, Deep>::var("y"));
}

#[test]
#[should_panic(expected = "scope error: a variable points past the 2 binders")]
fn strengthening_refuses_a_dangling_variable() {
    far().strengthen::<Term, Outer>();
}

#[test]
#[should_panic(expected = "scope error")]
fn erasing_refuses_a_binder_that_is_used() {
    Term::<Name, Deep>::fresh().erase_binder::<Deep>();
}

#[test]
#[should_panic(expected = "scope error: a variable points past the 3 binders")]
fn a_rule_refuses_a_premise_with_a_dangling_variable() {
    let step = rules::beta::<_, Deep>(kind(), Term::var("y"), far()).unwrap();
    let _ = rules::abs_1::<_, Outer>(kind(), step);
}

#[test]
#[should_panic(expected = "scope error")]
fn a_quotation_refuses_a_body_of_the_wrong_sort() {
    let body = Term::<Name, Deep>::fresh();
    let _: Term<Name, Deep> = term!(system_f: tabs(a. {body}(a)));
}

#[test]
fn a_variable_of_an_outer_scope_prints_as_its_index() {
    let TermView::Abs(_, body) = parse::<system_f::sorts::Term>("λx: t. λy: t. x y").view()
    else {
        panic!()
    };
    assert_eq!(body.to_string(), "λy: t. #0 y");
}

#[test]
fn handles_cross_threads() {
    fn is_shareable<T: Send + Sync + Clone>() {}
    is_shareable::<Term<u8, Top>>();
    is_shareable::<system_f::OfProof>();
    is_shareable::<system_f::TermPath>();
    is_shareable::<redmon::RuleError>();
    fn is_sendable<T: Send + Sync>(_: T) {}
    is_sendable(system_f::Sig::steps(&<Term>::var("x")));
}
