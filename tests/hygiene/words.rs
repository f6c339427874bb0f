//! Signatures from before sequences, functions and contexts, which use their words as names.

use redmon::prelude::*;

reduction_signature! {
    pub signature words {
        sort Map { not(Map), function(Map.Map), context(Names), type, comment, file(Label), functions, guess, remove }
        sort Names { names(Many), notation_only, one_term, extends }
        sort Label { label({String}), cell(Label, Label), pair, branch, hole }
        sort Many { many(Sequence) }
        sort Sequence { empty, member(Vec) }
        sort Vec { vec(BTreeMap) }
        sort BTreeMap { map(BigInt) }
        sort BigInt { big }

        judgment not(in Map);
        judgment function(in Map, out Map);
        judgment context;
        judgment file(in Label);

        notation not(T) = "!{T}";
        notation file(L) = "$({L})*";

        rule not       { not(not(E)) ~> E }
        rule function  { not(T) ~> U --- function(T, U) }
        rule context   { context }
        rule type      { not(T), context --- not(not(T)) }
        rule comment   { not(comment) }
        rule file      { x notin T, function(T, U), not(U) --- function(x. T) ~> U }
        rule functions { functions ~> type }
        rule hole      { file(cell(hole, _)) }
        congruence not, context;
    }

    pub signature more extends words {
        sort Map { other }
        #[replace] rule functions { functions ~> other }
    }

    /// The same sorts beside the constructs that they are named like.
    pub signature beside {
        sort Map { map([{u8} => Names]), function([Many].Label) }
        sort Names { names([Vec]) }
        sort Many { many([[Sequence]]) }
        sort Label { label }
        sort Sequence { sequence }
        sort Vec { vec(Option) }
        sort Option { none, some(Option) }

        judgment each(in [Vec], out [{u8} => Names]);
        function functions(Option) -> [Vec] { functions(X) = [vec(X)]; }
        context S: Option { some(S); }
        rule each { each([V...], [0 => names([V...])]) }
        rule vec  { names([vec(S[none])]) ~> names(functions(none)) }
    }
}

struct Same;

impl words::Algebra for Same {
    type Map = words::Map;
    type Names = words::Names;
    type Label = words::Label;
    type Many = words::Many;
    type Sequence = words::Sequence;
    type Vec = words::Vec;
    type BTreeMap = words::BTreeMap;
    type BigInt = words::BigInt;
    reuse!(words: operations);
}

#[test]
fn they_keep_their_meaning() {
    let term: words::Map = term!(words: not(not(file(cell(hole, pair)))));
    assert_eq!(words::Sig::fold(&Same, &term), term);
    assert_eq!(words::Sig::normalize(&term).unwrap().term.to_string(), "$(cell(hole, pair))*");
    let comment: words::Map = words::comment();
    assert_eq!(words::judgments::not(&words::not(comment)).holds(), Ok(true));
    let term: more::Map = more::functions();
    assert_eq!(more::Sig::normalize(&term).unwrap().term, more::other());
    let term: beside::Names = "names([vec(some(none))])".parse().unwrap();
    assert!(beside::Sig::steps(&term).first().unwrap().is_some());
}
