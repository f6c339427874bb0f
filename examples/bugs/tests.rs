use crate::models::{Checks, MODELS};
use redmon::testing::check::Counterexample;

/// A release build has time for all the seeds of the benchmark.
const SEEDS: u64 = if cfg!(debug_assertions) { 1 } else { crate::SEEDS };

fn counterexample(checks: Checks, seed: u64) -> Option<Counterexample> {
    checks.iter().find_map(|check| check(seed).err())?.counterexample().cloned()
}

#[test]
fn the_sound_models_pass_on_varied_cases() {
    for check in MODELS.iter().flat_map(|model| model.sound) {
        let report = check(0).unwrap();
        assert!(report.distinct > 300 && report.undecided < 20, "{report}");
        assert!(report.sizes.median >= 5 && report.sizes.greatest > 20, "{report}");
    }
}

#[test]
fn each_fault_is_found() {
    let faults = MODELS.iter().flat_map(|model| model.faults);
    for (fault, checks) in faults.filter(|(fault, _)| !fault.starts_with("no value restriction")) {
        assert!((0..SEEDS).all(|seed| counterexample(checks, seed).is_some()), "{fault}");
    }
}

#[test]
fn the_faults_of_lists_shrink_to_their_least_size() {
    for ((fault, checks), least) in MODELS[0].faults.iter().zip([3, 5, 3, 9, 7, 7, 7]) {
        for seed in 0..SEEDS {
            assert_eq!(counterexample(checks, seed).map(|it| it.size), Some(least), "{fault}");
        }
    }
}
