//! The bug benchmark: how soon progress and preservation find each of seven faults.
//!
//! `cargo run --release --example bugs` prints the table in `docs/testing.md`.

mod lists;

use std::{error::Error, time::Instant};

const SEEDS: u64 = 20;

fn main() -> Result<(), Box<dyn Error>> {
    let start = Instant::now();
    let [progress, preservation] = lists::CORRECT(0)?;
    println!("The correct calculus passes in {:.0?}:", start.elapsed());
    println!("{progress}\n{preservation}\n");

    println!("| Fault | Check | Median | Slowest | Nodes | Smallest counterexample |");
    println!("|---|---|--:|--:|--:|---|");
    for (number, (fault, soundness)) in (1..).zip(lists::FAULTS) {
        let (mut times, mut found) = (Vec::new(), Vec::new());
        for seed in 0..SEEDS {
            let start = Instant::now();
            let failure = soundness(seed).err().ok_or(format!("seed {seed} misses: {fault}"))?;
            times.push(start.elapsed().as_secs_f64() * 1000.0);
            let Some((case, report)) = failure.counterexample().zip(failure.report()) else {
                return Err(failure.into());
            };
            found.push((case.size, case.case.clone(), report.check));
        }
        times.sort_by(f64::total_cmp);
        found.sort();
        let (middle, last) = (times.len() / 2, times.len() - 1);
        let (median, slowest) = (times[middle - 1].midpoint(times[middle]), times[last]);
        let ((least, case, check), most) = (&found[0], found[last].0);
        let nodes = if *least == most { most.to_string() } else { format!("{least} to {most}") };
        println!(
            "| {number}. {fault} | {check} | {median:.0} ms | {slowest:.0} ms | {nodes} | `{case}` |"
        );
    }
    Ok(())
}
