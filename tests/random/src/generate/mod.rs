//! Random calculi, and random terms of them.

mod draft;
mod equations;
mod notations;
mod rules;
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
}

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
    let mut calculus = Calculus { sorts: rng.pick(&[1, 1, 1, 2, 2, 3]), ..Calculus::default() };
    add_operations(&mut calculus, rng, style);
    add_judgments(&mut calculus, rng, style);
    if style == Style::Equations {
        equations::add(&mut calculus, rng);
    }
    rules::add(&mut calculus, rng, style);
    notations::add(&mut calculus, rng);
    calculus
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
            let name = char::from(b'a' + calculus.ops.len() as u8).to_string();
            calculus.ops.push(Op { name, sort, args, units: [None; 2] });
        }
    }
}

fn add_judgments(calculus: &mut Calculus, rng: &mut Rng, style: Style) {
    let sorts = calculus.sorts;
    let step = |sort| Judgment { inputs: vec![Kind::Sort(sort)], outputs: vec![Kind::Sort(sort)] };
    calculus.judgments = (0..sorts).map(step).collect();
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
        calculus.judgments.push(Judgment { inputs, outputs });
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
    let own = vec![Kind::Sort(run)];
    calculus.judgments.insert(run, Judgment { inputs: own.clone(), outputs: own });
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
        calculus.ops.push(Op { name: name.to_owned(), sort: run, args, units: [None; 2] });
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
