//! The laws of substitution, on terms, witnesses and paths.

use crate::support::{for_all, parse, terms};
use crate::system_f::system_f;
use crate::translate::calculi::lambda;
use lambda::{Term, TermView};
use proptest::prelude::*;
use redmon::Substitution;
use redmon::prelude::*;

fn any_term() -> impl Strategy<Value = Term> {
    terms(20)
}

/// A function from variables to terms.
fn image((x, y): &(Term, Term)) -> impl Fn(&Name) -> Term {
    move |name| match name.as_str() {
        "x" => x.clone(),
        "y" => y.clone(),
        _ => Term::var(name),
    }
}

#[test]
fn terms_form_a_monad() {
    let pair = || (any_term(), any_term());
    for_all(200, (any_term(), pair(), pair()), |(term, f, g)| {
        let (f, g) = (image(&f), image(&g));
        assert_eq!(term.bind(|name| Term::var(name)), term);
        assert_eq!(<Term>::var("x").bind(&f), f(&"x".into()));
        assert_eq!(term.bind(&f).bind(&g), term.bind(|name| f(name).bind(&g)));
    });
}

#[test]
fn witnesses_and_paths_form_modules() {
    let pair = || (any_term(), any_term());
    for_all(200, (any_term(), pair(), pair()), |(term, f, g)| {
        let (f, g) = (image(&f), image(&g));
        for step in lambda::Sig::steps(&term).map(Result::unwrap) {
            let moved = step.bind(&f);
            assert_eq!(step.bind(|name| Term::var(name)), step);
            assert_eq!(moved.bind(&g), step.bind(|name| f(name).bind(&g)));
            assert_eq!(
                (moved.source(), moved.target()),
                (step.source().bind(&f), step.target().bind(&f))
            );
            assert!(lambda::Sig::steps(&moved.source()).any(|found| found.unwrap() == moved));
            assert_eq!(
                step.abstract_over::<Term>("x").instantiate(&f(&"x".into())),
                step.substitute("x", &f(&"x".into()))
            );
        }
        if let Ok(path) = lambda::Sig::runner().limits(Limits::default().fuel(10)).path(&term) {
            assert!(path.bind(&f).terms().eq(path.terms().map(|term| term.bind(&f))));
        }
    });
}

#[test]
fn the_binder_operations_obey_their_laws() {
    for_all(200, (any_term(), any_term()), |(term, other)| {
        assert_eq!(term.weaken::<Term>().instantiate(&other), term);
        assert_eq!(term.weaken::<Term>().strengthen(), Some(term.clone()));
        assert_eq!(<Term>::fresh().instantiate(&other), other);
        let body = term.abstract_over::<Term>("x");
        assert_eq!(body.instantiate(&<Term>::var("x")), term);
        assert_eq!(
            body.strengthen::<Term, redmon::Top>().is_none(),
            term.free_variables().contains(&"x".into())
        );
        let swapped = term.abstract_over::<Term>("y").abstract_over::<Term>("x");
        assert_eq!(body.abstract_over::<Term>("y").swap::<Term, Term, redmon::Top>(), swapped);
    });
}

/// Terms with names, and substitution as a textbook has it.
#[derive(Clone, Debug)]
enum Named {
    Var(String),
    App(Box<Named>, Box<Named>),
    Abs(String, Box<Named>),
}

impl Named {
    fn is_free(&self, x: &str) -> bool {
        match self {
            Named::Var(y) => x == y,
            Named::App(f, a) => f.is_free(x) || a.is_free(x),
            Named::Abs(y, body) => x != y && body.is_free(x),
        }
    }

    fn substitute(&self, x: &str, value: &Named) -> Named {
        match self {
            Named::Var(y) if x == y => value.clone(),
            Named::App(f, a) => {
                Named::App(f.substitute(x, value).into(), a.substitute(x, value).into())
            }
            Named::Abs(y, body) if x != y => {
                let mut candidates = (0..).map(|n| format!("v{n}"));
                let z =
                    candidates.find(|z| z != x && !value.is_free(z) && !body.is_free(z)).unwrap();
                Named::Abs(
                    z.clone(),
                    body.substitute(y, &Named::Var(z)).substitute(x, value).into(),
                )
            }
            _ => self.clone(),
        }
    }

    fn text(&self) -> String {
        match self {
            Named::Var(x) => x.clone(),
            Named::App(f, a) => format!("app({}, {})", f.text(), a.text()),
            Named::Abs(x, body) => format!("abs({x}. {})", body.text()),
        }
    }
}

#[test]
fn substitution_agrees_with_the_textbook() {
    let name = || prop::sample::select(vec!["x", "y", "z"]).prop_map(String::from);
    let named = || {
        name().prop_map(Named::Var).prop_recursive(6, 30, 2, move |inner| {
            prop_oneof![
                (inner.clone(), inner.clone()).prop_map(|(f, a)| Named::App(f.into(), a.into())),
                (name(), inner).prop_map(|(x, body)| Named::Abs(x, body.into())),
            ]
        })
    };
    for_all(500, (named(), name(), named()), |(term, x, value)| {
        let expected: Term = parse(&term.substitute(&x, &value).text());
        let (term, value): (Term, Term) = (parse(&term.text()), parse(&value.text()));
        assert_eq!(term.substitute(x.as_str(), &value), expected);
        assert_eq!(term.abstract_over::<Term>(x).instantiate(&value), expected);
    });
}

#[test]
fn substitution_avoids_capture() {
    let normal = |text| lambda::Sig::normalize(&parse::<lambda::sorts::Term>(text)).unwrap().term;
    assert_eq!(normal("(λx. λy. x) y"), parse("λz. y"));
    assert_eq!(normal("(λx. λy. x) y").to_string(), "λy1. y");
    assert_eq!(normal("λa. (λx. λy. x) a").to_string(), "λa. λy. a");
    let (term, value): (Term, Term) = (parse("(x (λx. λy. x))"), parse("y y"));
    assert_eq!(term.substitute("x", &value).to_string(), "y y (λx. λy. x)");
}

#[test]
fn two_binders_in_one_argument() {
    reduction_signature! { signature two extends lambda { sort Term { f(Term.Term.Term) } } }
    let term = parse::<two::sorts::Term>("f(x. y. x z)").substitute("z", &<two::Term>::var("y"));
    assert_eq!(term, parse("f(a. b. a y)"));
    assert_eq!(term.to_string(), "f(x. y1. x y)");
}

#[test]
fn a_type_variable_is_not_captured() {
    let (term, value): (system_f::Term, system_f::Term) =
        (parse("Λa. λy: a. f"), parse("λz: a. z"));
    assert_eq!(term.substitute("f", &value).to_string(), "Λa1. λy: a1. λz: a. z");
}

#[test]
fn one_name_at_two_sorts_is_two_variables() {
    let term: system_f::Term = parse("a [a]");
    let (value, kind): (system_f::Term, system_f::Type) = (parse("b [a]"), parse("a → a"));
    assert_eq!(term.bind(|_| kind.clone()).to_string(), "a [a → a]");
    let both = Substitution::new().with("a", value).with("a", kind);
    assert_eq!(term.substitute_all(&both).to_string(), "b [a] [a → a]");
}

#[test]
fn variables_may_have_any_type() {
    let term: Term = parse("λx. b x a b");
    assert_eq!(term.free_variables(), ["b", "a"]);
    let numbered = term.map(|name| Some(name.as_str().len() + usize::from(*name == "a")));
    assert_eq!(numbered.free_variables(), [Some(1), Some(2)]);
    assert_eq!((numbered.size(), numbered.is_closed()), (8, false));
}

#[test]
fn views_and_constructors_are_inverse_and_keep_names() {
    fn rebuild<S: Scope>(term: &Term<Name, S>) -> Term<Name, S> {
        match term.view() {
            TermView::Var(variable) => variable.into(),
            TermView::App(fun, arg) => lambda::app(rebuild(&fun), rebuild(&arg)),
            TermView::Abs(body) => lambda::abs(rebuild(&body).named(body.binder_name().unwrap())),
        }
    }
    for_all(200, any_term(), |term| assert_eq!(rebuild(&term).to_string(), term.to_string()));
}

#[test]
fn quotations_weaken_their_splices() {
    fn twice<S: Scope>(body: &Term<Name, S::Under<Term>>, seed: &Term<Name, S>) -> Term<Name, S> {
        term!(lambda: abs(k. abs(z. app(k, {body}({body}(app(z, {seed})))))))
    }
    let TermView::Abs(outer) = parse::<lambda::sorts::Term>("λa. λb. b a").view() else {
        panic!()
    };
    let TermView::Abs(body) = outer.view() else { panic!() };
    let result: Term = lambda::abs(twice(&body, &<Term>::fresh()));
    assert_eq!(result, parse("λa. λk. λz. k (z a a a)"));
    let typed: system_f::Term = term!(system_f: tabs(a. abs(arrow(a, "b"), x. app(x, "y"))));
    assert_eq!(typed.to_string(), "Λa. λx: a → b. x y");
}
