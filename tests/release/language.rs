//! Each form of the signature language keeps its meaning.

use crate::calculi::*;
use crate::read;
use redmon::prelude::*;

#[track_caller]
fn targets(text: &str) -> Vec<sundry::Term> {
    sundry::Sig::steps(&read::<sundry::sorts::Term>(text))
        .map(|step| step.unwrap().target())
        .collect()
}

#[test]
fn rules_match_test_and_compute() {
    for (source, target) in [
        ("eq(two(x. y. x), two(a. b. a))", "flag(true)"),
        ("split(cons(y, nil), x. y. eq(y, x))", "eq(nil, y)"),
        ("two(x. y. x)", "two(x. y. y)"),
        ("count(6)", "count(3)"),
        ("label(@4)", "count(5)"),
        (r"letter('\n')", r#"text("\u{a}\n")"#),
        (r#"cons(text("a"), wide(-1, 2, 9))"#, "letter('z')"),
        ("hide(n. send(m))", "send(m)"),
        ("opaque(x. x)", "nil"),
    ] {
        assert_eq!(targets(source), [read(target)]);
    }
    for stuck in ["eq(a, b)", "two(x. y. eq(x, y))", "count(3)", "label(@255)", "hide(n. send(n))"]
    {
        assert_eq!(targets(stuck), []);
    }
}

#[test]
fn judgments_find_their_outputs() {
    let length = sundry::judgments::length(&read("a :: b :: nil")).first().unwrap().unwrap();
    assert_eq!(length.outputs(), (2,));
    assert_eq!(sundry::judgments::truth().holds(), Ok(true));
    let typing = typed::judgments::of(&read("Λa. λx: a. Λb. x")).first().unwrap().unwrap();
    assert_eq!(typing.outputs(), (read("all(a. a -> all(b. a))"),));
    assert_eq!(typed::judgments::of(&read("1 2")).holds(), Ok(false));
}

#[test]
fn equations_of_each_kind_are_decided() {
    let equal =
        |left, right| algebra::Sig::equal::<algebra::sorts::Term, _, _>(&read(left), &read(right));
    assert_eq!(equal("add(add(a, zero), add(x, b))", "add(b, add(x, a))"), Ok(true));
    assert_eq!(equal("new(x. new(y. add(x, neg(y))))", "new(y. new(x. add(x, neg(y))))"), Ok(true));
    assert_eq!(equal("neg(neg(new(x. a)))", "a"), Ok(true));
    assert_eq!(equal("lift(drop(a))", "drop(lift(a))"), Ok(true));
    assert_eq!(equal("add(a, a)", "a"), Ok(false));
    let term: algebra::Term = read("add(add(b, x), a)");
    assert_eq!(algebra::Sig::normalize(&term).unwrap().term, read("x"));
    let class = algebra::Sig::class(&term).unwrap();
    assert_eq!(algebra::Sig::class(&read("add(x, add(a, b))")).as_ref(), Ok(&class));
    assert_eq!(algebra::Sig::equal(class.term(), &term), Ok(true));
}

#[test]
fn extensions_add_and_replace() {
    let term: lambda::Term = read("(λx. x) y");
    assert_eq!(by_value::Sig::steps(&term).count(), 0);
    let included: both::Term = both::Sig::include(&term);
    assert_eq!(included, read("(λx. x) y"));
    let path: sugar::TermPath = sugar::Sig::include(&lambda::Sig::path(&term).unwrap());
    assert_eq!(path.target(), read("y"));
    let term: both::Term = read("let f = g in λx. f x");
    assert_eq!(both::Sig::normalize(&term).unwrap().term, read("g"));
}

#[test]
fn a_manual_rule_has_witnesses_but_is_not_searched() {
    let term: eta::Term = read("(λx. x) ((λx. x) y)");
    let steps: Vec<_> = eta::Sig::trace(&term).map(Result::unwrap).collect();
    let long = eta::rules::trans(steps[0].clone(), steps[1].clone()).unwrap();
    assert_eq!((long.source(), long.target()), (term.clone(), read("y")));
    assert_eq!(eta::Sig::steps(&term).count(), 2);
}

#[test]
fn notation_reads_as_its_pattern_and_back() {
    for (written, plain) in [
        ("a :: b :: [c]", "cons(a, cons(b, cons(c, nil)))"),
        ("(a :: b) :: c == {none}", "eq(cons(cons(a, b), c), set(count(0)))"),
        ("$(a), *", "twice(a)"),
        ("$(a...)+", "twice(twice(a))"),
        ("thunk(unit)", "ret(thunk(ret(unit)))"),
        ("[`nil`] == é'", "eq(cons(`nil`, nil), e\u{301}')"),
    ] {
        let term: sundry::Term = read(written);
        assert_eq!(term, read(plain));
        assert_eq!(term, read(&term.to_string()));
        assert_eq!(term, read(&format!("{term:#}")));
    }
    assert!("a == b == c".parse::<sundry::Term>().is_err());
    assert_eq!(read::<lambda::sorts::Term>("\\f. f a b"), read("abs(g. app(app(g, a), b))"));
}
