//! redmon against a reference, on random signatures.
//!
//! `generate` makes a `calculus`, whose `source` goes through the macro's front end to become
//! the `subject`. The `checks` compare that with the `reference`.
//!
//! `REDMON_SEEDS=1000..9000` chooses the signatures of each style.
#![cfg(test)]

mod calculus;
mod checks;
mod constructs;
mod generate;
mod guesses;
mod multisets;
mod reference;
mod source;
mod subject;
mod tally;
mod translations;
mod trial;

use generate::Style;
use std::ops::Range;
use tally::Tally;

/// Making a failure small takes long, and more of them say little more.
const MOST_FAILURES: usize = 8;

/// The usual seeds, unless `REDMON_SEEDS` names others.
fn seeds(usual: Range<u64>) -> Range<u64> {
    std::env::var("REDMON_SEEDS").map_or(usual, |range| {
        let (start, end) = range.split_once("..").expect("REDMON_SEEDS is a range");
        start.parse().unwrap()..end.parse().unwrap()
    })
}

/// Tries a style's signatures. Each of `least` is a count that a hundred of them have to reach.
fn try_style(style: Style, seeds: Range<u64>, least: &[(&str, usize)]) {
    let seeds = self::seeds(seeds);
    let (mut tally, mut failures) = (Tally::default(), Vec::new());
    // The reference recurses.
    std::thread::scope(|scope| {
        let work = || {
            for seed in seeds.clone() {
                let failure = trial::run(style, seed, &mut tally).err();
                failures.extend(failure.map(|why| format!("FAILED at seed {seed}: {why}")));
                if failures.len() == MOST_FAILURES {
                    break;
                }
            }
        };
        std::thread::Builder::new().stack_size(1 << 30).spawn_scoped(scope, work).unwrap();
    });
    println!("{style:?}, seeds {seeds:?}\n{tally}");
    assert!(failures.is_empty(), "{} signatures:\n\n{}", failures.len(), failures.join("\n\n"));
    for (what, least) in least {
        assert!(tally.get(what) >= least * (seeds.clone().count() / 50) / 2, "too few {what}");
    }
    for check in checks::ALL {
        let count = |verdict| tally.get(&format!("{}: {verdict}", check.name));
        assert!(
            count("redmon gave up") <= 3 + count("passed") / 25,
            "`{}` often gave up",
            check.name
        );
    }
}

#[test]
fn first_order_rules() {
    let least = [("steps by Functions", 1000), ("edges", 400), ("saved witnesses", 400)];
    try_style(Style::FirstOrder, 0..100, &least);
}

#[test]
fn rules_with_binders_and_predicates() {
    let least = [("steps by Machine", 600), ("long runs by Machine", 3), ("print: passed", 800)];
    try_style(Style::Machine, 0..150, &least);
}

#[test]
fn rules_with_any_premises() {
    let least = [
        ("steps to a normal form", 600),
        ("derivations", 1500),
        ("derivations with assumptions", 3),
        ("substitution: passed", 30),
        ("runs that reached a limit", 30),
    ];
    try_style(Style::Anything, 0..150, &least);
}

#[test]
fn rules_modulo_equations() {
    let least = [("equal pairs", 300), ("unequal pairs", 500), ("derivations", 400), ("edges", 50)];
    try_style(Style::Equations, 0..150, &least);
}

#[test]
fn structures_with_no_plan() {
    let least = [
        ("derivations", 2500),
        ("explanations", 500),
        ("results", 150),
        ("substitutions in derivations", 150),
        ("substitutions in calls", 30),
        ("several `...`", 400),
        ("nested `...`", 100),
        ("non-linear `...`", 40),
        ("repeated premises", 150),
        ("repeated assumptions", 3),
        ("groups", 250),
        ("substitutions for a group", 5),
        ("single entries", 150),
        ("all entries", 60),
        ("keys `in`", 10),
        ("keys `notin`", 3),
        ("`not`", 80),
        ("`!=`", 80),
        ("`=`", 150),
        ("calls", 150),
        ("clauses passed over", 250),
        ("calls left open", 15),
        ("negations left open", 15),
        ("differences left open", 15),
        ("contexts", 150),
        ("two contexts", 3),
        ("guarded frames", 30),
        ("frames that cross a binder", 30),
        ("congruences of frames", 40),
    ];
    // The reference is very slow on the splits of seed 6.
    try_style(Style::Structures, 10..110, &least);
}

#[test]
fn structures_modulo_equations() {
    let least = [("derivations", 300), ("several `...`", 30), ("`=`", 10), ("equal pairs", 100)];
    try_style(Style::StructuresModulo, 0..100, &least);
}

#[test]
fn languages_with_a_store_and_control() {
    let least = [
        ("programs that end after 30 steps or more", 120),
        ("guarded frames", 500),
        ("contexts under a binder", 80),
        ("two contexts", 10),
        ("steps to a normal form", 15_000),
        ("congruences of frames", 200),
        ("keys `notin`", 40),
        ("`not`", 400),
        ("calls", 50),
        ("groups", 80),
    ];
    try_style(Style::Language, 0..60, &least);
}
