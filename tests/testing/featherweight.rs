//! The soundness of Featherweight Java, and faults that break it.

use crate::java::semantics::{java, no_inheritance, no_stupid_casts, wide_results};
use crate::{passes, refutation};
use redmon::prelude::*;
use redmon::testing::{check, satisfying};
use std::{cell::RefCell, collections::HashSet};

const SEEDS: u64 = 3;

#[test]
fn the_example_is_typed_and_runs() {
    let program: java::Program = crate::java::SWAP.parse().unwrap();
    assert_eq!(program.to_string().parse().as_ref(), Ok(&program));
    assert!(java::judgments::ok(&program).holds().unwrap());
    let end = java::Sig::normalize(&program).unwrap().term.to_string();
    assert!(end.ends_with("static Pear main() { return new Pear(); }"), "{end}");
}

#[test]
fn progress_holds_with_every_rule_used() {
    let report = passes(check::progress::<java::OkProof, java::EndedProof>().cases(500).run());
    assert!(report.applied > 470, "{report}");
}

#[test]
fn preservation_holds_with_every_rule_used() {
    let report = passes(check::preservation::<java::OkProof>().cases(500).run());
    assert!(report.applied > 100 && report.undecided < 10, "{report}");
}

#[test]
fn typed_programs_are_varied_and_call_methods() {
    let programs = RefCell::new(HashSet::new());
    let gather = check::property(satisfying::<java::OkProof>(), |(program,)| {
        programs.borrow_mut().insert(program.clone());
        Ok(true)
    });
    gather.cases(300).run().unwrap();
    let programs = programs.take();
    let invokes = |program: &&java::Program| {
        java::Sig::trace(program).take(8).any(|step| step.unwrap().rule() == "invoke")
    };
    let calling = programs.iter().filter(invokes).count();
    let large = programs.iter().filter(|program| program.size() >= 40).count();
    programs.iter().take(25).for_each(|it| println!("{it}"));
    println!("{} distinct, {large} large, {calling} calling", programs.len());
    assert!(programs.len() > 200 && large > 60 && calling > 30);
}

#[test]
fn a_method_that_is_not_inherited_breaks_progress() {
    use no_inheritance::{EndedProof, OkProof};
    for seed in 0..SEEDS {
        let found = refutation(check::progress::<OkProof, EndedProof>().seed(seed).run());
        assert!(found.size <= 24, "{found:?}");
    }
}

#[test]
fn without_stupid_casts_preservation_fails() {
    for seed in 0..SEEDS {
        let found = refutation(check::preservation::<no_stupid_casts::OkProof>().seed(seed).run());
        assert!(found.size <= 27, "{found:?}");
    }
}

#[test]
fn a_body_of_a_wider_type_breaks_preservation() {
    for seed in 0..SEEDS {
        let found = refutation(check::preservation::<wide_results::OkProof>().seed(seed).run());
        assert!(found.size <= 24, "{found:?}");
    }
}
