//! Generators, enumeration and the one-line checks, used as a user would.
#![cfg(all(feature = "cli", feature = "testing"))]

#[path = "../../examples/java/main.rs"]
#[allow(dead_code)]
mod java;
#[path = "../../examples/process.rs"]
#[allow(dead_code)]
mod process;
#[path = "../../examples/stlc.rs"]
#[allow(dead_code)]
mod stlc;
#[path = "../../examples/system_f.rs"]
#[allow(dead_code)]
mod system_f;
#[path = "../../examples/translate/main.rs"]
#[allow(dead_code)]
mod translate;

mod checks;
mod constructs;
mod declared;
mod enumeration;
mod featherweight;
mod generators;
mod honesty;
mod memory;
mod translations;

use redmon::testing::check::{Counterexample, Failure, Report};

/// The counterexample of a check that has to fail.
#[track_caller]
fn refutation(outcome: Result<Report, Failure>) -> Counterexample {
    let failure = outcome.expect_err("the property is false");
    println!("{failure}\n");
    failure.counterexample().unwrap_or_else(|| panic!("{failure}")).clone()
}

/// Asserts that a check passes, and that it has tried every rule.
#[track_caller]
fn passes(outcome: Result<Report, Failure>) -> Report {
    let report = outcome.unwrap();
    println!("{report}\n");
    assert!(report.never_fired.is_empty(), "{report}");
    report
}
