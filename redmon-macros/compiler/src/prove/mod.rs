//! Finding the action of each rule of a translation, or saying why there is none.
//!
//! A rule holds for all terms if it holds for its metavariables as opaque ones. So `assume` builds its
//! images as *schematic* terms, the runtime's search proposes derivations for a sample of those, and
//! `derive` checks that a proposal holds for every instance. Nothing else has to be right for the answer
//! to be: `build`, `conditions`, `contexts` and `lemmas` are what that check rests on.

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
mod kept;
mod lemmas;
mod lower;
mod matching;
mod oracle;
mod paths;
mod report;
mod script;
mod show;
mod signs;
mod state;

pub use script::Cells;

use crate::diagnostics::{Diagnostics, Reported, Result};
use crate::memory::keep;
use crate::resolve::Rule;
use crate::resolve::translation::{Help, Image, Translation};
use action::Failure;
use code::Pieces;
use derivation::{Derived, How};
use lemmas::Lemmas;
use lower::{Negations, lower};
use redmon_runtime::untyped::{Line, Node, Theory};
use script::Writer;
use show::Show;
use signs::{Sign, Signs};
use state::{Gap, Prover, World};

/// The work that one rule may take. It is counted, so that each build gives the same answer.
const WORK: u64 = 3_000_000;
/// That for a lemma, and for each rule once failures have taken long.
const LITTLE_WORK: u64 = WORK / 50;

/// A translation with all its actions. Each number is that of a cell, and what is erased has none.
pub struct Proved<'a> {
    pub pieces: Pieces<'a>,
    pub cells: Cells,
    /// By operation, by rule, and by judgment for its assumptions. A rule given `by` a function has none.
    pub clauses: Vec<Option<u32>>,
    pub actions: Vec<Option<u32>>,
    pub assumptions: Vec<Option<u32>>,
    /// What each rule and then each equation becomes, for people to read.
    pub shown: Vec<(&'a Rule, Option<String>, String)>,
}

type Failures<'a> = Vec<(&'a Rule, Box<Failure>)>;

pub fn prove<'a>(translation: &'a Translation, errors: &mut Diagnostics) -> Result<Proved<'a>> {
    let (pieces, source) = (Pieces::new(translation), &translation.source);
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
    let (mut failures, mut equations) = (Failures::new(), Vec::new());
    let mut actions = actions(&world, false, &mut failures);
    // A rule such as `T ~> T2, U ~> U2 --- app(T, U) ~> app(T2, U2)` takes no paths. It is enough for it
    // that every step becomes exactly one.
    let is_free = |(rule, help): (&Rule, &Help)| {
        !source.is_step(rule.conclusion.judgment) || matches!(help, Help::None)
    };
    if !failures.is_empty() && source.rules.iter().zip(&translation.help).all(is_free) {
        let mut others = Failures::new();
        let single = self::actions(&world, true, &mut others);
        if others.is_empty() {
            (actions, failures) = (single, others);
        }
    }
    for rule in source
        .equations
        .iter()
        .filter(|it| translation.mapping.sorts[it.conclusion.judgment].is_some())
    {
        match Prover::new(&world, WORK).equation(rule) {
            Ok(sides) => equations.push((rule, sides)),
            Err(failure) => failures.push((rule, failure)),
        }
    }
    if !failures.is_empty() {
        report::report(&world, &failures, errors);
        return Err(Reported);
    }
    let (mut cells, mut shown) = (Cells::default(), Vec::new());
    let packed = |lines: Vec<Line>| lines.iter().map(Line::packed).collect::<String>();
    let is_kept = |op: &usize| !matches!(translation.images[*op], Image::Erased);
    let clauses = (0..images.len())
        .map(|op| is_kept(&op).then(|| Writer::new(&world, &mut cells, None).term(&images[op])))
        .collect();
    let assumptions = (0..source.judgments.len())
        .map(|id| {
            assumption(&world, id).map(|it| Writer::new(&world, &mut cells, None).derivation(&it))
        })
        .collect();
    let write = |(id, action): (usize, &Option<Derived>)| {
        let rule = &source.rules[id];
        match (action, &translation.help[id]) {
            (Some(action), _) => {
                shown.push((rule, None, packed(Show::new(&world, rule).action(action))))
            }
            (_, Help::By(path)) => {
                shown.push((rule, Some(path.to_string().replace(' ', "")), String::new()))
            }
            _ => shown.push((rule, None, Line::new(0, "erased").packed())),
        }
        action.as_ref().map(|action| Writer::new(&world, &mut cells, Some(rule)).derivation(action))
    };
    let actions = actions.iter().enumerate().map(write).collect();
    let equations = Vec::from_iter(
        equations
            .iter()
            .map(|(rule, sides)| (*rule, packed(Show::new(&world, rule).equation(sides)))),
    );
    shown.extend(equations.into_iter().map(|(rule, lines)| (rule, None, lines)));
    Ok(Proved { pieces: world.pieces, cells, clauses, actions, assumptions, shown })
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

/// By rule, unless there are failures. With `keeps_steps`, it stops at the first.
fn actions<'a: 'w, 'w>(
    world: &'w World<'a>,
    keeps_steps: bool,
    failures: &mut Failures<'w>,
) -> Vec<Option<Derived>> {
    let Translation { source, mapping, help, .. } = world.translation;
    let (mut actions, mut wasted) = (Vec::new(), 0);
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
    actions
}

/// The image of any assumption of a judgment, if the source makes some.
fn assumption(world: &World<'_>, id: usize) -> Option<Derived> {
    let Translation { source, mapping, .. } = world.translation;
    let judgment = mapping.judgments[id].filter(|_| source.is_assumed(id))?;
    let args = (0..source.judgments[id].positions.len())
        .map(|at| world.signs.numbered(Sign::Hole, at, Vec::new()));
    Some(Derived { judgment, args: args.collect(), how: How::Assumed, is_path: false })
}
