//! Normalising many terms with new names keeps nothing behind.

use crate::translate::calculi::lambda;
use redmon::prelude::*;

const ALONE: &str = "REDMON_TEST_ALONE";

fn resident_kilobytes() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find(|line| line.starts_with("VmRSS:")).unwrap();
    line.split_whitespace().nth(1).unwrap().parse().unwrap()
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "reads /proc")]
fn new_names_cost_no_more_work_or_memory() {
    // Other tests would be counted too, so this one runs again in a process of its own.
    if std::env::var_os(ALONE).is_none() {
        let mut alone = std::process::Command::new(std::env::current_exe().unwrap());
        let name = "memory::new_names_cost_no_more_work_or_memory";
        let output = alone.args(["--exact", name]).env(ALONE, "1").output().unwrap();
        let output = String::from_utf8_lossy(&output.stdout);
        return assert!(output.contains(" 1 passed"), "{output}");
    }
    let runner = lambda::Sig::runner().limits(Limits::default().max_work(100));
    let mut early = 0;
    for round in 0..100_000 {
        let argument = lambda::Term::var(format!("y{round}"));
        let identity = lambda::abs(<lambda::Term>::fresh().named(format!("x{round}")));
        let term: lambda::Term = lambda::app(identity, argument.clone());
        let normal = runner.normalize(&term).unwrap();
        assert_eq!((normal.term, normal.steps), (argument, 1));
        if round == 1000 {
            early = resident_kilobytes();
        }
    }
    // Keeping one name a round would take over 3,000.
    assert!(resident_kilobytes() < early + 1000);
}
