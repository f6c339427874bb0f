//! Declared translations between random signatures: each that the macro accepts has to pass `lawful`.
//!
//! One that it refuses is tried with a search for the image of each witness, to count what it misses.

mod folds;
pub mod laws;
mod pairs;

use crate::generate::Style;
use crate::subject::Numbers;
use crate::tally::Tally;
use fastrand::Rng;
use folds::{Identity, Proved, Searching};
use laws::{Side, THEORIES};
use pairs::Pair;
use redmon::Signature;
use redmon::testing::check::Failure;
use redmon_compiler::load::{load, translate};
use redmon_runtime::untyped::Theory;

const CASES: u64 = 60;

/// What became of a pair, or why that is a fault.
fn judge(Pair { source, bare, target, translation }: &Pair) -> Result<String, String> {
    let prove = |source| translate(translation, [source, target], Side::<1>::theory, &Numbers);
    let (Ok(from), Ok(to), Ok(clauses)) =
        (load(source, &Numbers), load(target, &Numbers), prove(bare))
    else {
        return Ok("malformed".to_owned());
    };
    THEORIES.set(Some([from, to].map(|spec| &*Box::leak(Box::new(Theory::new(spec))))));
    let outcome = prove(source);
    let outcomes = match &outcome {
        Ok(proved) => laws::check(&Proved(proved), CASES),
        Err(_) => laws::check(&Searching(&clauses), CASES),
    };
    let refuted = outcomes.iter().find(|it| matches!(it, Err(Failure::Refuted { .. })));
    let Err(refusal) = outcome.map(drop).map_err(|it| it.to_string()) else {
        let Some(failure) = refuted else { return Ok("accepted".to_owned()) };
        // Whoever writes `=>` vouches for confluence, which the generator does not.
        THEORIES.set(Some([Side::<1>::theory(); 2]));
        let is_broken = laws::check(&Identity, 100 * CASES)
            .iter()
            .any(|it| matches!(it, Err(Failure::Refuted { .. })));
        return if is_broken {
            Ok("the target breaks its own equations".to_owned())
        } else {
            Err(format!("{failure:?}"))
        };
    };
    let verdict =
        if refusal.lines().any(|it| it.starts_with("wrong")) { "wrong" } else { "not found" };
    let reports = || outcomes.iter().filter_map(|it| it.as_ref().ok());
    let is_tested =
        |rule: &str| reports().any(|it| it.undecided == 0 && !it.never_fired.contains(&rule));
    let mut blamed =
        refusal.lines().filter(|it| !it.starts_with(' ')).filter_map(|it| it.split('`').nth(1));
    let finding = match refuted {
        Some(_) => "lawful refutes it",
        None if blamed.all(is_tested) => "lawful passes",
        None => "lawful never decides its rules",
    };
    Ok(format!("{verdict}: {finding}"))
}

#[test]
fn what_is_accepted_is_lawful() {
    use Style::{Anything, Equations, FirstOrder, Language, Machine, Structures, StructuresModulo};
    let (seeds, mut tally) = (crate::seeds(0..6), Tally::default());
    for style in [FirstOrder, Machine, Anything, Equations, Structures, StructuresModulo, Language]
    {
        for seed in seeds.clone() {
            let pair = pairs::pair(&mut Rng::with_seed(seed), style);
            let Pair { source, target, translation, .. } = &pair;
            let outcome =
                std::panic::catch_unwind(|| judge(&pair)).unwrap_or(Err("a panic".to_owned()));
            let outcome = outcome.unwrap_or_else(|why| {
                panic!("{style:?}, seed {seed}: {why}\n{source}\n{target}\n{translation}")
            });
            tally.add(&outcome, 1);
        }
    }
    println!("seeds {seeds:?}\n{tally}");
    let count = seeds.count();
    assert!(tally.get("accepted") >= count && tally.get("wrong: lawful refutes it") >= count);
}
