//! `rules`, and the flags that pick some of them.

use crate::harness::*;
use crate::languages::assert_has;
use serde_json::json;

redmon::reduction_signature! {
    signature bare {
        sort Term { num({u8}), count({char}), same(Term) }
        notation num(N)   = "{N}";
        notation count(N) = "{N}";
        judgment value(in Term);
        rule value { value(num(_)) }
        rule count { count(N) ~> same(num(1)) }
    }
}

#[test]
fn a_notation_that_is_just_its_hole_hides_no_operation() {
    assert_has(
        &run::<bare::Sig>(&["rules"]).done().results,
        &["value(num(_))", "count(N) ~> same(1)"],
    );
}

#[test]
fn every_format_holds_just_what_is_picked() {
    let picks = ["rules", "--rule", "beta,value_in*"];
    let json = stlc(&[&picks[..], &["--json"]].concat()).done().json().remove(0);
    let names = json["rules"].as_array().unwrap().iter().map(|rule| rule["name"].clone());
    assert_eq!(json!(Vec::from_iter(names)), json!(["value_inl", "value_inr", "beta"]));
    assert_eq!(json["sorts"], json!([]));

    let latex = stlc(&[&picks[..], &["--format", "latex"]].concat()).done().results;
    assert_eq!(latex.matches(r"\redmoninfer{").count(), 3);

    let text = stlc(&["rules", "--judgment", "of", "--grammar"]).done().results;
    assert_has(&text, &["Term ::=", "of(in Term, out Type)", "of_abs"]);
    assert!(!text.contains("beta"), "{text}");
}

#[test]
fn assumptions_are_a_context_in_latex_only() {
    let latex = stlc(&["rules", "--format", "latex", "--assumptions"]).done().results;
    assert_has(&latex, &[r"\in\Gamma"]);
    stlc(&["rules", "--assumptions"]).ends(2, &["`--assumptions` needs `--format latex`"]);
}

#[test]
fn a_name_that_picks_nothing_is_refused() {
    stlc(&["rules", "--rule", "betta"]).ends(2, &["no rule `betta`", "did you mean `beta`?"]);
    stlc(&["rules", "--rule", "value"]).ends(2, &["write `--judgment value`"]);
    stlc(&["rules", "--judgment", "beta"]).ends(2, &["write `--rule beta`"]);
    stlc(&["rules", "--judgment", "subtyping"]).ends(2, &["the signature has `Term`, `value`"]);
}
