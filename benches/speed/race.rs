//! Timing contenders with criterion, and then in turns for their ratios.

use criterion::Criterion;
use std::time::{Duration, Instant};

/// A name, and a job whose time includes dropping its result.
pub type Contender<'a> = (&'static str, &'a dyn Fn());

pub struct Race {
    criterion: Criterion,
    pub lines: Vec<String>,
}

impl Race {
    const ROUNDS: usize = 31;
    const TURN: Duration = Duration::from_millis(20);

    pub fn new() -> Race {
        let criterion = Criterion::default()
            .warm_up_time(Duration::from_millis(500))
            .measurement_time(Duration::from_secs(2))
            .sample_size(10);
        Race { criterion: criterion.configure_from_args(), lines: Vec::new() }
    }

    /// A shared machine's speed drifts within seconds, so only times taken in turns make a ratio.
    pub fn run(&mut self, work: &str, own: &dyn Fn(), (name, rival): Contender<'_>) {
        let mut is_selected = false;
        let mut group = self.criterion.benchmark_group(format!("{work} beside {name}"));
        for (name, job) in [("redmon", own), (name, rival)] {
            group.bench_function(name, |bencher| {
                is_selected = true;
                bencher.iter(job);
            });
        }
        if is_selected {
            let rounds: Vec<_> = (0..Race::ROUNDS).map(|_| [own, rival].map(turn)).collect();
            let [own, other] = [0, 1].map(|job| median(rounds.iter().map(|round| round[job])));
            let (share, times) = (own / other, other / own);
            self.lines.push(format!(
                "{work:15} redmon {own:8.3} ms  {name:16}{other:8.3} ms  {share:5.2} of its time, {times:7.1} times as fast"
            ));
        }
    }
}

/// The milliseconds that a job takes.
fn turn(job: &dyn Fn()) -> f64 {
    let (start, mut runs) = (Instant::now(), 0.0);
    while start.elapsed() < Race::TURN {
        job();
        runs += 1.0;
    }
    start.elapsed().as_secs_f64() * 1e3 / runs
}

fn median(times: impl Iterator<Item = f64>) -> f64 {
    let mut times: Vec<_> = times.collect();
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}
