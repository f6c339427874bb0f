//! How time and memory grow when the work grows tenfold.
//!
//! Each measurement is a process of its own, so that its peak memory can be read (on Linux).

#[allow(dead_code)]
#[path = "../../examples/ml.rs"]
mod ml_example;
#[allow(dead_code)]
#[path = "../../examples/stlc.rs"]
mod stlc_example;
#[allow(dead_code)]
#[path = "../../examples/translate/main.rs"]
mod translate;

mod structures;

use ml_example::ml;
use redmon::prelude::*;
use std::hint::black_box;
use std::process::Command;
use std::time::Instant;
use stlc_example::stlc;
use translate::calculi::{fixpoint, lambda};

type Job = Box<dyn FnOnce() + Send>;

/// A name, the smaller amount of work, and what prepares a job of some amount.
type Case = (&'static str, usize, fn(usize) -> Job);

/// Keeps the input and the result alive until the clock has stopped.
fn job<I: Send + 'static, T>(input: I, work: impl FnOnce(&I) -> T + Send + 'static) -> Job {
    Box::new(move || std::mem::forget((black_box(work(&input)), input)))
}

fn parse<K: redmon::Sort>(text: String) -> redmon::Term<K> {
    text.parse().unwrap()
}

/// A redex in each of `count` nested arguments.
fn nested(count: usize) -> String {
    format!("{}z{}", "(λx. s x) (".repeat(count), ")".repeat(count))
}

/// Nested binders, and below them all a redex whose argument uses every one.
fn far(count: usize) -> String {
    let binders: String = (0..count).map(|n| format!("λx{n}. ")).collect();
    binders + "(λy. λz. y) (" + &(0..count).map(|n| format!("x{n} ")).collect::<String>() + ")"
}

/// A term that takes `count` steps, each at its root.
fn chain(count: usize) -> String {
    format!("{}z{}", "(λx. x) (".repeat(count), ")".repeat(count))
}

/// Nested `let`s that each use the outermost one.
fn far_lets(count: usize) -> stlc::Term {
    parse(format!("let far = 1 in {}x", "let x = far + 1 in ".repeat(count)))
}

fn recursion(body: &str, count: usize) -> stlc::Term {
    parse(format!("fix (λf: int → int. λn: int. if n < 1 then 0 else {body}) {count}"))
}

fn inference(text: String) -> Job {
    job(parse(text), |term: &ml::Term| ml::judgments::of(term).first().unwrap().unwrap())
}

fn limits() -> Limits {
    Limits::default().fuel(u64::MAX).max_nodes(u64::MAX)
}

const CASES: &[Case] = &[
    ("parse, nested", 30_000, |n| job(nested(n), |text| text.parse::<lambda::Term>().unwrap())),
    ("parse, far variables", 10_000, |n| job(far(n), |text| text.parse::<lambda::Term>().unwrap())),
    ("print, nested", 30_000, |n| job(parse(nested(n)), |term: &lambda::Term| term.to_string())),
    ("print, far variables", 10_000, |n| {
        job(parse(far(n)), |term: &lambda::Term| term.to_string())
    }),
    ("normalize, nested", 30_000, |n| {
        job(parse(nested(n)), |term| lambda::Sig::normalize(term).unwrap())
    }),
    ("normalize, far variables", 10_000, |n| {
        job(parse(far(n)), |term| lambda::Sig::normalize(term).unwrap())
    }),
    ("fold, nested", 30_000, |n| job(parse(nested(n)), fold)),
    ("fold, far variables", 10_000, |n| job(parse(far(n)), fold)),
    ("path, many steps", 30_000, |n| job(parse(chain(n)), |term| lambda::Sig::path(term).unwrap())),
    ("path, far variables", 10_000, |n| {
        job(parse(far(n)), |term| lambda::Sig::path(term).unwrap())
    }),
    ("graph, many nodes", 10_000, |n| {
        job(recursion("f (n - 1)", n / 5), |term| {
            stlc::Sig::runner().limits(limits()).graph(term).unwrap()
        })
    }),
    ("graph, far variables", 10_000, |n| {
        job(parse(far(n)), |term| lambda::Sig::graph(term).unwrap())
    }),
    ("typing, far variables", 10_000, |n| {
        job(far_lets(n), |term| stlc::judgments::of(term).first().unwrap().unwrap())
    }),
    ("inference, arguments", 1_000, |n| inference(format!("λs. λz. {}", nested(n)))),
    ("inference, functions", 1_000, |n| inference("(λx. x) ".repeat(n))),
    ("by value, far variables", 10_000, |n| {
        job(far_lets(n), |term| stlc::Sig::normalize(term).unwrap())
    }),
    ("by value, loop", 100_000, |n| {
        job(recursion("f (n - 1)", n), |term| stlc::Sig::normalize(term).unwrap())
    }),
    ("by value, recursion", 10_000, |n| {
        job(recursion("1 + f (n - 1)", n), |term| stlc::Sig::normalize(term).unwrap())
    }),
    ("by value, growing value", 10_000, |n| {
        job(recursion("(λv: int. (n, v)) (f (n - 1))", n), |term| {
            stlc::Sig::normalize(term).unwrap()
        })
    }),
    ("sequence, steps", 10_000, structures::steps_in_sequence),
    ("sequence, typing", 10_000, structures::typing_of_sequence),
    ("sequence, function", 10_000, structures::function_on_sequence),
    ("group, substitution", 10_000, structures::wide_call),
    ("map, new keys", 10_000, structures::growing_store),
    ("context, depth", 10_000, structures::deep_context),
    ("context, one witness", 10_000, structures::step_in_deep_context),
    ("multiset, no redex", 10_000, structures::quiet_multiset),
    ("endless loop, steps", 10_000_000, |n| {
        let runner = lambda::Sig::runner().limits(limits().fuel(n as u64));
        let term = parse("(λw. w w (λa. a)) (λw. λold. w w (λb. w))".into());
        job(term, move |term| runner.normalize(term).unwrap_err())
    }),
    ("new names each run", 100_000, |n| {
        job(n, |n| {
            (0..*n).for_each(|n| {
                drop(lambda::Sig::normalize(&parse(format!("(λx{n}. x{n}) y{n}"))).unwrap())
            })
        })
    }),
];

fn fold(term: &fixpoint::Term) -> lambda::Term {
    fixpoint::Sig::fold(&translate::translations::FixToBeta, term)
}

/// The peak of resident memory in KiB, or 0 where the system does not say.
fn peak_memory() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    line.and_then(|line| line.split_whitespace().next()?.parse().ok()).unwrap_or(0.0)
}

/// The milliseconds and peak KiB of one run of a case.
fn run(case: usize, amount: usize) -> [f64; 2] {
    let output = Command::new(std::env::current_exe().unwrap())
        .args(["--run", &case.to_string(), &amount.to_string()])
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let text = String::from_utf8(output.stdout).unwrap();
    let (time, memory) = text.trim().split_once(' ').unwrap();
    [time, memory].map(|figure| figure.parse().unwrap())
}

/// The medians of both figures, for the amount and for ten times it. The runs take turns.
fn measure(case: usize, amount: usize) -> [[f64; 2]; 2] {
    let runs: Vec<_> = (0..7).map(|_| [run(case, amount), run(case, amount * 10)]).collect();
    [0, 1].map(|size| {
        [0, 1].map(|figure| {
            let mut figures: Vec<_> = runs.iter().map(|run| run[size][figure]).collect();
            figures.sort_by(f64::total_cmp);
            figures[figures.len() / 2]
        })
    })
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, case, amount] = arguments.as_slice()
        && flag == "--run"
    {
        let job = CASES[case.parse::<usize>().unwrap()].2(amount.parse().unwrap());
        // Restarts the peak, so that parsing the input does not count towards it.
        std::fs::write("/proc/self/clear_refs", "5").unwrap_or_default();
        let start = Instant::now();
        // On this thread, a small job would reuse the stack and heap pages of the parser for free.
        std::thread::spawn(job).join().unwrap();
        return println!("{} {}", start.elapsed().as_secs_f64() * 1e3, peak_memory());
    }
    let wanted = |name: &str| {
        arguments.iter().all(|filter| filter.starts_with('-') || name.contains(filter))
    };
    println!("{:26}{:>11}{:>10}{:>7}{:>9}{:>7}", "work", "amount", "ms", "ratio", "MiB", "ratio");
    for (case, (name, amount, _)) in CASES.iter().enumerate().filter(|(_, case)| wanted(case.0)) {
        let [[short, small], [long, large]] = measure(case, *amount);
        println!(
            "{name:26}{:11}{long:10.1}{:7.1}{:9.1}{:7.1}",
            amount * 10,
            long / short,
            large / 1024.0,
            large / small
        );
    }
}
