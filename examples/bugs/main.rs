//! The bug benchmark: how soon the checks find each fault that is planted in five models.
//!
//! `cargo run --release --example bugs` prints the table in `docs/testing.md`. An argument picks one model.

mod constants;
mod inference;
mod lists;
mod models;
mod references;
#[cfg(test)]
mod tests;
mod trees;

use models::{Checks, MODELS};
use std::{error::Error, time::Instant};

const SEEDS: u64 = 20;

fn main() -> Result<(), Box<dyn Error>> {
    let picked = std::env::args().nth(1);
    let is_picked = |name| picked.as_ref().is_none_or(|picked| picked == name);
    if !MODELS.iter().any(|model| is_picked(model.name)) {
        return Err(format!("the models are {}", MODELS.map(|it| it.name).join(", ")).into());
    }
    println!("| Model | Fault | Seeds | Median | Slowest | Smallest counterexample |");
    println!("|---|---|--:|--:|--:|---|");
    for model in MODELS.iter().filter(|model| is_picked(model.name)) {
        println!("| `{}` | none | {} |", model.name, row(model.sound)?);
        for (fault, checks) in model.faults {
            println!("| | {fault} | {} |", row(checks)?);
        }
    }
    Ok(())
}

/// How many seeds give a counterexample, the times, and the smallest one. A time is that of the first
/// check that fails, or else that of all.
fn row(checks: Checks) -> Result<String, Box<dyn Error>> {
    let (mut times, mut found) = (Vec::new(), Vec::new());
    for seed in 0..SEEDS {
        let start = Instant::now();
        let failing = checks.iter().find_map(|check| Some((Instant::now(), check(seed).err()?)));
        times.push(failing.as_ref().map_or(start, |it| it.0).elapsed().as_secs_f64() * 1000.0);
        if let Some((_, failure)) = failing {
            let Some(case) = failure.counterexample() else { return Err(failure.into()) };
            found.push((case.size, format!("`{}`", case.case)));
        }
    }
    times.sort_by(f64::total_cmp);
    let (middle, last) = (times.len() / 2, times.len() - 1);
    let (median, slowest) = (times[middle - 1].midpoint(times[middle]), times[last]);
    let case = found.iter().min().map_or("", |(_, case)| case);
    Ok(format!("{} | {median:.0} ms | {slowest:.0} ms | {case}", found.len()))
}
