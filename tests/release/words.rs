//! Words that a later release may want as keywords stay free for users, wherever a name can stand.

use crate::read;
use redmon::prelude::*;

/// Each word comes with three spare names for rules.
macro_rules! signatures {
    ($($word:ident $a:ident $b:ident $c:ident;)*) => {
        const WORDS: &[&str] = &[$(stringify!($word)),*];

        reduction_signature! {
            signature applied {
                sort Term { $($word(Term),)* done, probe(Term), old(Term), this, that }
                $(notation $word(probe(T)) = "?{T}";)*
                $(rule $word { $word(done) ~> done })*
                $(rule $a { $word(T) ~> U --- probe($word(T)) ~> old(U) })*
                $(equation $b { $word(old(T)) => $word(T) })*
                $(equation $c { $word(this) = $word(that) })*
                congruence $($word),*;
            }

            signature constant {
                sort Term { $($word,)* done, probe(Term), old(Term) }
                $(rule $a { $word ~> done })*
                $(rule $b { $word ~> U --- probe($word) ~> old(U) })*
            }

            signature rewritten {
                sort Term { $($word,)* done }
                $(equation $word { $word => done })*
            }

            signature judged {
                sort Term { $($word,)* done, probe(Term, Term), under(Term, Term.Term) }
                $(judgment $word(in Term);)*
                $(rule $word { $word(done) })*
                $(rule $a { $word(T), $word(done) --- probe($word, T) ~> done })*
                $(rule $b { ($word(x) |- $word(T)) --- under($word, x. T) ~> done })*
            }

            signature asserted {
                sort Term { probe({String}), done }
                $(judgment $word;)*
                $(rule $word { $word })*
                $(rule $a { $word, where {S == stringify!($word)}, $word --- probe(S) ~> done })*
            }

            signature bound {
                sort Term { call({String}, Term.Term), done }
                $(rule $a {
                    $word: Term, $word in T, where {S == stringify!($word)}
                    ---
                    call(S, $word. T) ~> T{$word := done}
                })*
                $(rule $b { $word notin T, where {S == stringify!($word)} --- call(S, $word. T) ~> T })*
            }
        }
    };
}

signatures! {
    not a1 b1 c1; function a2 b2 c2; context a3 b3 c3; guess a4 b4 c4; type a5 b5 c5;
    comment a6 b6 c6; translation a7 b7 c7; remove a8 b8 c8; hole a9 b9 c9;
    otherwise a10 b10 c10; let a11 b11 c11; erase a12 b12 c12; via a13 b13 c13; by a14 b14 c14;
    functions a15 b15 c15; extends a16 b16 c16;
}

reduction_signature! {
    /// The words as names of signatures, and names that later releases may generate.
    signature context {
        sort Context { hole, plug(Context, Function), contexts(Label), len(BigInt), e(E) }
        sort Function { function(Function.Function), call(Function), remove(Map), insert(Sequence) }
        sort Label { label }
        sort BigInt { big }
        sort E { frame }
        sort Map { empty }
        sort Sequence { functions }
        sort Hole {}
        sort Translation {}

        judgment not(in Context, out Function);
        notation not(E, F) = "not {E} / {F}";
        notation plug(E, F) = "{E}[{F}]";

        rule e_0 { E ~> E2 --- plug(E, F) ~> plug(E2, F) }
        rule remove { e(E) ~> hole }
        rule otherwise { not(plug(E, Guess), Guess) }
    }

    signature translation extends context {
        rule guess { not(Not, call(Type)) --- Not ~> hole }
    }

    pub(crate) signature function extends translation {}
}

#[test]
fn words_name_operations() {
    for word in WORDS {
        let steps = |text: &str| -> Vec<_> {
            let term: applied::Term = read(&text.replace('W', word));
            applied::Sig::steps(&term).map(|step| step.unwrap().rule().to_owned()).collect()
        };
        assert_eq!(steps("W(done)"), [*word]);
        assert_eq!(steps("W(W(done))"), [format!("{word}_0")]);
        assert_eq!(steps("probe(W(done))").len(), 1);
        assert_eq!(steps("probe(W(x))").len(), 0);
        let sides = ["old(this)", "that"].map(|inner| read(&format!("{word}({inner})")));
        assert_eq!(
            applied::Sig::equal::<applied::sorts::Term, _, _>(&sides[0], &sides[1]),
            Ok(true)
        );
    }
    let term: applied::Term = term!(applied: not(function(context(guess(type(comment(done)))))));
    let inner = applied::guess(applied::r#type(applied::comment(applied::done())));
    assert_eq!(term, applied::not(applied::function(applied::context(inner))));
    assert!(matches!(term.view(), applied::TermView::Not(_)));
    assert_eq!(applied::not(applied::probe(applied::done())), read("?done"));
    let step: applied::TermStep = applied::rules::translation().unwrap();
    assert_eq!(applied::rules::remove_0(step).unwrap().target(), read("remove(done)"));
}

#[test]
fn words_name_constants() {
    for word in WORDS {
        let term: constant::Term = read(&format!("probe({word})"));
        assert_eq!(constant::Sig::normalize(&term).unwrap().term, read("old(done)"));
        assert_eq!(rewritten::Sig::equal(&read(word), &rewritten::done()), Ok(true));
    }
}

#[test]
fn words_name_judgments() {
    for word in WORDS {
        let steps = |text: &str| {
            judged::Sig::steps::<judged::sorts::Term, _, _>(&read(&text.replace('W', word))).count()
        };
        let counts =
            ["probe(W, done)", "probe(W, x)", "under(W, x. x)", "under(W, x. y)"].map(steps);
        assert_eq!(counts, [1, 0, 1, 0]);
        let term: asserted::Term = asserted::probe((*word).to_owned());
        assert_eq!(asserted::Sig::steps(&term).count(), 1);
    }
    let proof: judged::NotProof = judged::judgments::not(&judged::done()).first().unwrap().unwrap();
    assert_eq!(Ok(proof), judged::rules::not());
    assert_eq!(asserted::judgments::r#type().holds(), Ok(true));
}

#[test]
fn words_name_binders_and_variables() {
    for word in WORDS {
        let normal = |text: &str| {
            let term: bound::Term = read(&text.replace('W', word));
            bound::Sig::normalize(&term).unwrap().term
        };
        assert_eq!(normal(r#"call("W", W. W)"#), bound::done());
        assert_eq!(normal(r#"call("W", x. W)"#), bound::Term::var(*word));
    }
}

#[test]
fn words_name_signatures_sorts_and_metavariables() {
    let term: function::Context = read("e(frame)[call(remove(empty))]");
    let rules: Vec<_> = function::Sig::steps(&term).map(|step| step.unwrap().rule()).collect();
    assert_eq!(rules, ["e_0", "guess"]);
    assert_eq!(context::Sig::steps(&term).count(), 1);
    let (found,) = translation::judgments::not(&term).first().unwrap().unwrap().outputs();
    assert_eq!(found, context::call(context::remove(context::empty())));
}
