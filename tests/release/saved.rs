//! Version 1 of the saved format. The release wrote the fixtures, which are never written again.

use crate::calculi::{Label, algebra, eta, lambda, sundry, typed};
use crate::read;
use redmon::saved::{LoadError, LoadErrorKind, Saved};
use redmon::{Sort, Term, prelude::*};
use serde_json::Value;

reduction_signature! {
    signature stlc {
        sort Term { abs(Type, Term.Term), app(Term, Term), num({i64}), add(Term, Term), pair(Term, Term) }
        sort Type { int, arrow(Type, Type) }

        judgment value(in Term);
        rule value_num { value(num(N)) }

        rule beta { value(V) --- app(abs(A, x. T), V) ~> T{x := V} }
        rule add { add(num(N), num(M)) ~> num({N.wrapping_add(M)}) }
        congruence pair[0];

        judgment of(in Term, out Type);
        rule of_abs { (of(x, A) |- of(T, B)) --- of(abs(A, x. T), arrow(A, B)) }
        rule of_num { of(num(N), int) }
        rule of_add { of(T, int), of(U, int) --- of(add(T, U), int) }
    }
}

/// Both files of a name load as the item, and saving what was loaded gives them again.
macro_rules! fixture {
    ($name:literal, $item:expr) => {{
        let text = include_str!(concat!("fixtures/", $name, "-v1.json"));
        let bytes = include_bytes!(concat!("fixtures/", $name, "-v1.postcard"));
        let [item, from_text, from_bytes] =
            [$item, serde_json::from_str(text).unwrap(), postcard::from_bytes(bytes).unwrap()];
        assert!(from_text == item && from_bytes == item);
        assert_eq!(postcard::to_allocvec(&from_text).unwrap(), bytes);
        assert_eq!(postcard::to_allocvec(&from_bytes).unwrap(), bytes);
        let saved = serde_json::to_value(&from_text).unwrap();
        assert_eq!(named(saved), named(serde_json::from_str(text).unwrap()));
    }};
}

/// Only a binder can be `null`, and it then prints as `x`. A text format may write either.
fn named(value: Value) -> Value {
    match value {
        Value::Null => "x".into(),
        Value::Array(items) => items.into_iter().map(named).collect(),
        Value::Object(fields) => {
            fields.into_iter().map(|(key, field)| (key, named(field))).collect()
        }
        other => other,
    }
}

fn step<G: redmon::HasSort<K>, K: Sort>(term: Term<K>) -> redmon::Witness<G::Step> {
    G::steps(&term).first().unwrap().unwrap()
}

#[test]
fn terms_load_and_save() {
    let data: [sundry::Term; 6] = [
        sundry::wide(i128::MIN, u128::MAX, 7),
        sundry::flag(false),
        sundry::letter('\''),
        sundry::text("\"\\\n\r\t\0`'漢 e\u{301} \u{1f600}".to_owned()),
        sundry::label(Label(9)),
        sundry::count(0),
    ];
    fixture!("data", data.into_iter().fold(sundry::nil(), sundry::cons));
    fixture!(
        "binders",
        read::<sundry::sorts::Term>(
            "two(a. é. hide(n. cons(send(n), cons(a, cons(send(`a b`), `a b`)))))"
        )
    );
    fixture!("variable", <typed::Type>::var("a"));
    fixture!(
        "numbered",
        read::<lambda::sorts::Term>("λx. f x long")
            .map(|name| (name.as_str().len() as u32, name == "f"))
    );
    fixture!(
        "shared",
        (0..40).fold(<lambda::Term>::var("x"), |half, _| lambda::app(half.clone(), half))
    );
}

#[test]
fn witnesses_load_and_save() {
    let typing = stlc::judgments::of(&read("abs(int, n. add(n, num(1)))"));
    fixture!("typing", typing.first().unwrap().unwrap());
    fixture!(
        "polymorphic",
        typed::judgments::of(&read("(Λa. λy: a. Λb. y) [c]")).first().unwrap().unwrap()
    );
    fixture!(
        "unnamed",
        lambda::rules::beta(<lambda::Term>::fresh(), lambda::Term::var("y")).unwrap()
    );
    fixture!("assumed-step", step::<sundry::Sig, sundry::sorts::Term>(read("opaque(z. z)")));
    fixture!("conditions", step::<sundry::Sig, sundry::sorts::Term>(read("two(a. b. a)")));
    fixture!("computed", step::<sundry::Sig, sundry::sorts::Term>(read("label(@4)")));
    fixture!("no-positions", sundry::judgments::truth().first().unwrap().unwrap());
    let first = step::<eta::Sig, lambda::sorts::Term>(read("λz. (λy. y) f z"));
    let second = step::<eta::Sig, _>(first.target());
    fixture!("manual", eta::rules::trans(first, second).unwrap());
}

#[test]
fn paths_load_and_save() {
    let term: stlc::Term = read("pair(app(abs(int, n. add(n, num(1))), num(2)), y)");
    fixture!("path", stlc::Sig::path(&term).unwrap());
    fixture!("empty-path", lambda::TermPath::identity(read("λy. y")));
}

/// Which arrangement a search would pick is left open, so this one is not made again.
#[test]
fn a_path_modulo_equations_loads_and_saves() {
    let path: algebra::TermPath =
        serde_json::from_str(include_str!("fixtures/modulo-v1.json")).unwrap();
    assert_eq!((path.source(), path.len()), (read("add(add(b, y), add(neg(neg(a)), zero))"), 1));
    assert_eq!(algebra::Sig::equal(&path.target(), &read("y")), Ok(true));
    fixture!("modulo", path);
}

#[test]
fn a_forgery_is_refused_with_a_typed_error() {
    let load = |text: &str| -> Result<stlc::TermPath, LoadError> {
        serde_json::from_str::<Saved>(text).unwrap().limits(Limits::default()).try_into()
    };
    let text = include_str!("fixtures/path-v1.json");
    assert_eq!(load(text).unwrap().len(), 2);
    let error = load(&text.replace(r#""3""#, r#""4""#)).unwrap_err();
    assert!(
        error.rule() == Some("add") && matches!(error.kind(), LoadErrorKind::Conclusion { .. })
    );
    let error = load(&text.replace("pair_0", "pair_9")).unwrap_err();
    assert!(matches!(error.kind(), LoadErrorKind::Unknown { .. }));
}
