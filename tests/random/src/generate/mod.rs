//! Random calculi, and random terms of them.

mod definitions;
mod draft;
mod equations;
mod languages;
mod notations;
mod reading;
mod rules;
mod structures;
mod terms;

pub use terms::Terms;

use crate::calculus::{Calculus, Judgment, Kind, Op, Pat, Premise};
use draft::Draft;
use fastrand::Rng;

/// Calculi with no plan would nearly all run by search, so each is aimed at one engine.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    FirstOrder,
    /// Steps ask for nothing but conditions and predicates.
    Machine,
    Anything,
    Equations,
    /// Sequences, maps, groups of binders, negation, functions and contexts, with no plan.
    Structures,
    StructuresModulo,
    /// The same as people use them.
    Language,
}

impl Style {
    pub fn is_rich(self) -> bool {
        matches!(self, Style::Structures | Style::StructuresModulo | Style::Language)
    }
}

/// The names of operations. The others would give a congruence the name of a frame's,
/// and `r` is doubled since rules are `r0`, `r1` and so on.
const LETTERS: &str = "abchijklmnopqrstuvw";

pub trait Dice {
    fn chance(&mut self, percent: u8) -> bool;
    fn pick<T: Copy>(&mut self, items: &[T]) -> T;
}

impl Dice for Rng {
    fn chance(&mut self, percent: u8) -> bool {
        self.u8(..100) < percent
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.usize(..items.len())]
    }
}

pub fn calculus(rng: &mut Rng, style: Style) -> Calculus {
    if style == Style::Language {
        return languages::calculus(rng);
    }
    let mut calculus = Calculus { sorts: rng.pick(&[1, 1, 1, 2, 2, 3]), ..Calculus::default() };
    add_operations(&mut calculus, rng, style);
    calculus.judgments = steps(calculus.sorts);
    if !style.is_rich() {
        add_judgments(&mut calculus, rng, style);
    }
    if matches!(style, Style::Equations | Style::StructuresModulo) {
        equations::add(&mut calculus, rng);
    }
    if style.is_rich() {
        definitions::add(&mut calculus, rng);
    }
    rules::add(&mut calculus, rng, style);
    if style.is_rich() && rng.bool() {
        definitions::add_stuck(&mut calculus, rng);
    }
    notations::add(&mut calculus, rng, style);
    calculus
}

/// The `~>` of each sort.
fn steps(sorts: usize) -> Vec<Judgment> {
    let step =
        |own: Vec<Kind>| Judgment { name: "~>".to_owned(), inputs: own.clone(), outputs: own };
    (0..sorts).map(|sort| step(vec![Kind::Sort(sort)])).collect()
}

/// Makes some arguments sequences or maps, and some binders groups.
fn enrich(op: &mut Op, rng: &mut Rng) {
    for (position, (binders, kind)) in op.args.iter_mut().enumerate() {
        op.groups.extend(
            rng.choice(0..binders.len()).filter(|_| rng.chance(65)).map(|it| (position, it)),
        );
        *kind = match rng.u8(..100) {
            0..36 => kind.list(),
            36..54 => kind.map(),
            54..62 => kind.list().list(),
            62..65 => kind.list().map(),
            65..68 => kind.map().list(),
            _ => *kind,
        };
    }
}

fn add_operations(calculus: &mut Calculus, rng: &mut Rng, style: Style) {
    let sorts = calculus.sorts;
    // A third sort may have only variables.
    for sort in 0..sorts.min(rng.usize(2..4)) {
        let own = (Vec::new(), Kind::Sort(sort));
        let mut shapes = vec![Vec::new(); rng.usize(1..3)];
        for _ in 0..if sort == 0 { rng.usize(2..6) } else { rng.usize(..3) } {
            let any = |rng: &mut Rng| if rng.chance(70) { sort } else { rng.usize(..sorts) };
            let argument = |rng: &mut Rng| match rng.u8(..100) {
                0..12 => (Vec::new(), Kind::Number),
                12..45 if style != Style::FirstOrder => {
                    ((0..rng.pick(&[1, 1, 2])).map(|_| any(rng)).collect(), Kind::Sort(any(rng)))
                }
                _ => (Vec::new(), Kind::Sort(any(rng))),
            };
            shapes.push(match rng.u8(..100) {
                0..25 => vec![own.clone(); 2],
                25..40 if style != Style::FirstOrder => vec![(vec![any(rng)], own.1)],
                _ => (0..rng.pick(&[1, 1, 1, 2, 2, 3])).map(|_| argument(rng)).collect(),
            });
        }
        for args in shapes {
            let name = LETTERS[calculus.ops.len()..][..1].replace('r', "rr");
            let mut op = Op { name, sort, args, ..Op::default() };
            if style.is_rich() && rng.chance(if style == Style::Structures { 75 } else { 45 }) {
                enrich(&mut op, rng);
            }
            calculus.ops.push(op);
        }
    }
}

fn add_judgments(calculus: &mut Calculus, rng: &mut Rng, style: Style) {
    let sorts = calculus.sorts;
    let kind = |rng: &mut Rng| match rng.u8(..10) {
        0 => Kind::Number,
        1..4 => Kind::Sort(rng.usize(..sorts)),
        _ => Kind::Sort(0),
    };
    for _ in 0..if style == Style::FirstOrder { 0 } else { rng.pick(&[0, 1, 1, 2, 2]) } {
        let mut inputs = vec![Kind::Sort(if rng.chance(80) { 0 } else { rng.usize(..sorts) })];
        let mut outputs = Vec::new();
        if style != Style::Machine {
            inputs.extend(rng.chance(25).then(|| kind(rng)));
            outputs.extend((0..rng.pick(&[0, 1, 1, 2])).map(|_| kind(rng)));
        }
        let name = format!("j{}", calculus.judgments.len());
        calculus.judgments.push(Judgment { name, inputs, outputs });
    }
}

/// The operations that [`with_repetition`] adds.
pub struct Repetition {
    pub repeat: usize,
    pub keep: usize,
}

/// Adds a sort whose `repeat(N, T)` normalises `T` anew `N` times, and keeps every result.
pub fn with_repetition(calculus: &Calculus, rng: &mut Rng) -> (Calculus, Repetition) {
    let (mut calculus, run) = (calculus.clone(), calculus.sorts);
    let (repeat, keep) = (calculus.ops.len(), calculus.ops.len() + 1);
    // The new `~>` comes before the declared judgments.
    calculus.sorts += 1;
    calculus.judgments.insert(run, steps(run + 1).remove(run));
    for rule in &mut calculus.rules {
        let premises = rule.premises.iter_mut().flat_map(|premise| match premise {
            Premise::Holds { assumptions, claim } => {
                assumptions.iter_mut().chain([claim]).collect()
            }
            _ => Vec::new(),
        });
        for claim in premises.chain([&mut rule.conclusion]) {
            claim.judgment += usize::from(claim.judgment >= run);
        }
    }
    let shapes = [("repeat", [Kind::Number, Kind::Sort(0)]), ("keep", [0, run].map(Kind::Sort))];
    for (name, kinds) in shapes {
        let args = kinds.map(|kind| (Vec::new(), kind)).into();
        calculus.ops.push(Op { name: name.to_owned(), sort: run, args, ..Op::default() });
    }
    let mut draft = Draft::new(&calculus, rng);
    let [n, t, less] =
        [Kind::Number, Kind::Sort(0), Kind::Number].map(|kind| draft.meta(kind, &[]));
    draft.rule.name = "again".to_owned();
    draft.rule.premises.push(Premise::Precedes(n, less));
    let repeated = |count| Pat::op(repeat, [count, t].map(Pat::meta));
    let again =
        draft.finish(run, vec![repeated(n)], vec![Pat::op(keep, [Pat::meta(t), repeated(less)])]);
    let entering =
        [0, 1].map(|at| rules::declared_congruence(Draft::new(&calculus, rng), keep, at));
    calculus.rules.extend(entering.into_iter().flatten().chain([again]));
    (calculus, Repetition { repeat, keep })
}
