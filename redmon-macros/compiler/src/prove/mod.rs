//! Finding the action of each rule of a translation, or saying why there is none.
//!
//! A rule holds for all terms if it holds for its metavariables as opaque ones. So `assume` builds its
//! images as *schematic* terms, the runtime's search proposes derivations for a sample of those, and
//! `derive` checks that a proposal holds for every instance. So nothing rests on `oracle`, `paths` or
//! `matching`, which only propose.

mod action;
mod assume;
mod build;
pub mod code;
mod conditions;
mod congruences;
mod contexts;
mod derivation;
mod derive;
mod facts;
mod givens;
mod images;
mod kept;
mod lemmas;
mod lower;
mod matching;
mod oracle;
mod paths;
mod proved;
mod report;
mod script;
mod show;
mod signs;
mod state;
mod structures;

pub use proved::Proved;

use crate::diagnostics::{Diagnostics, Reported, Result};
use crate::memory::keep;
use crate::resolve::Rule;
use crate::resolve::translation::{Help, Image, Translation};
use action::Failure;
use code::Pieces;
use derivation::Derived;
use lemmas::Lemmas;
use lower::{Negations, lower};
use redmon_runtime::untyped::{Node, Theory};
use show::Show;
use signs::Signs;
use state::{Gap, Prover, World};

/// The work that one rule may take. It is counted, so that each build gives the same answer.
const WORK: u64 = 3_000_000;
/// That for a lemma, and for each rule once failures have taken long.
const LITTLE_WORK: u64 = WORK / 50;

type Failures<'a> = Vec<(&'a Rule, Box<Failure>)>;

pub fn prove<'a>(translation: &'a Translation, errors: &mut Diagnostics) -> Result<Proved<'a>> {
    let pieces = Pieces::new(translation);
    let [exact, lenient] =
        [Negations::Decided, Negations::Assumed].map(|it| lower(translation, &pieces, it));
    let signs = Signs { ops: exact.ops, first: translation.target.ops.len() };
    let mut world = World {
        translation,
        pieces,
        signs,
        exact: keep(Theory::new(exact)),
        lenient,
        lemmas: Lemmas::default(),
    };
    let images = images(&world, errors)?;
    world.lemmas = Lemmas::new(&world, &images);
    while let Some(fewer) = lemmas::narrow(&world, LITTLE_WORK) {
        world.lemmas = fewer;
    }
    let (actions, mut failures) = actions(&world);
    let mut equations = Vec::new();
    let is_kept = |it: &&Rule| translation.mapping.sorts[it.conclusion.judgment].is_some();
    for rule in translation.source.equations.iter().filter(is_kept) {
        match Prover::new(&world, WORK).equation(rule) {
            Ok(sides) => equations.push((rule.name(), Show::new(&world, rule).equation(&sides))),
            Err(failure) => failures.push((rule, failure)),
        }
    }
    if !failures.is_empty() {
        report::report(&world, &failures, errors);
        return Err(Reported);
    }
    Ok(Proved::new(world, &images, &actions, equations))
}

/// The image of each operation on any arguments.
fn images(world: &World<'_>, errors: &mut Diagnostics) -> Result<Vec<Node>> {
    let image = |(op, image): (usize, &Image)| {
        let (mut prover, declared) = (Prover::new(world, WORK), &world.translation.source.ops[op]);
        let binders = declared
            .args
            .iter()
            .enumerate()
            .flat_map(|(at, arg)| (0..arg.binders.len()).map(move |own| (at, own)));
        let names = Vec::from_iter(binders.map(|(at, own)| Some(assume::name_at("x", at, own))));
        prover.holes(op).and_then(|holes| prover.image(op, &holes, &names)).map_err(|gap| {
            let span = if let Image::Clause(clause) = image { clause.span } else { world.translation.name.span };
            errors.report(span, match gap {
                Gap::Bound => format!("the image of `{}` has more than {} nodes; make it smaller", declared.name, Prover::MOST_NODES),
                _ => format!("this clause gives no term for some `{}`, since sequences that it repeats together or substitutes may differ in length", declared.name),
            })
        })
    };
    Vec::from_iter(world.translation.images.iter().enumerate().map(image)).into_iter().collect()
}

/// By rule, unless there are failures.
fn actions<'a>(world: &'a World<'a>) -> (Vec<Option<Derived>>, Failures<'a>) {
    let Translation { source, help, .. } = world.translation;
    let has_help = |(rule, help): (&Rule, &Help)| {
        source.is_step(rule.conclusion.judgment) && !matches!(help, Help::None)
    };
    let with_paths = attempt(world, false);
    if with_paths.1.is_empty() || source.rules.iter().zip(help).any(has_help) {
        return with_paths;
    }
    // A rule such as `T ~> T2, U ~> U2 --- app(T, U) ~> app(T2, U2)` takes no paths. It is enough for it
    // that every step becomes exactly one.
    Some(attempt(world, true)).filter(|it| it.1.is_empty()).unwrap_or(with_paths)
}

/// With `keeps_steps`, it stops at the first failure.
fn attempt<'a>(world: &'a World<'a>, keeps_steps: bool) -> (Vec<Option<Derived>>, Failures<'a>) {
    let Translation { source, mapping, help, .. } = world.translation;
    let (mut actions, mut failures, mut wasted) = (Vec::new(), Vec::new(), 0);
    for (rule, help) in source.rules.iter().zip(help) {
        let work = if keeps_steps || wasted > WORK / 2 { LITTLE_WORK } else { WORK };
        let mut prover = Prover { keeps_steps, ..Prover::new(world, work) };
        let judgment =
            mapping.judgments[rule.conclusion.judgment].filter(|_| !matches!(help, Help::By(_)));
        match judgment.map(|judgment| prover.action(rule, judgment, help)).transpose() {
            Ok(action) => actions.push(action),
            // With less work, coming to the bound says nothing about this rule.
            Err(failure) if wasted > WORK / 2 && matches!(failure.doubt, Some(Gap::Bound)) => {}
            Err(failure) => {
                wasted += work - prover.work_left;
                failures.push((rule, failure));
            }
        }
        if keeps_steps && !failures.is_empty() {
            break;
        }
    }
    (actions, failures)
}
