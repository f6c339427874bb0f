//! The bug benchmark.

use crate::lists::{CORRECT, FAULTS};

/// A release build has time for all the seeds of the benchmark.
const SEEDS: u64 = if cfg!(debug_assertions) { 2 } else { 20 };

#[test]
fn the_correct_calculus_passes_with_every_rule_used() {
    for report in CORRECT(0).unwrap() {
        assert!(report.applied > 300 && report.undecided == 0, "{report}");
        assert!(report.never_fired.is_empty(), "{report}");
    }
}

#[test]
fn each_fault_is_found_and_shrunk_to_its_least_size() {
    for ((fault, soundness), least) in FAULTS.into_iter().zip([3, 5, 3, 9, 7, 7, 7]) {
        for seed in 0..SEEDS {
            let failure = soundness(seed).expect_err(fault);
            assert_eq!(failure.counterexample().map(|found| found.size), Some(least), "{failure}");
        }
    }
}
