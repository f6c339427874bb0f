//! The order in which generation takes the premises of a rule.
//!
//! Search types an argument and then asks whether that type fits. Generation would seldom be so lucky,
//! so it first finds a type that fits, and then a term of that type.

use redmon_runtime::untyped::spec::{JudgmentId, Kind, Pat, Premise, Rule, Spec};

pub(super) struct Agenda {
    /// Every premise, once.
    pub turns: Vec<Turn>,
    /// Whether it is a clause that calls a function.
    pub calls: bool,
    /// Whether its premises are separate matters, as the classes and the main expression of a
    /// program are: it is no step, and none of them leads back to its judgment.
    pub is_summary: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Turn {
    /// Its position among the premises.
    pub at: usize,
    /// Whether it is a judgment that makes part of the term, and so takes a share of the size. Any
    /// other is an *inquiry*, such as a lookup: it is kept short, and tried in all ways.
    pub grows: bool,
}

/// What a premise asks, and about which metavariables. A name also stands for the elements.
#[derive(Default)]
struct Outline {
    weight: usize,
    inputs: Vec<(&'static str, Kind)>,
    outputs: Vec<(&'static str, Kind)>,
}

impl Agenda {
    pub fn new(spec: &Spec, rule: &'static Rule, weights: &[usize]) -> Agenda {
        let all: Vec<_> =
            rule.premises.iter().map(|it| Outline::new(spec, rule, it, weights)).collect();
        let is_inquiry = |at: usize| {
            let heavier = || all.iter().filter(|other| other.weight > all[at].weight);
            let is_shared =
                |name| heavier().any(|other| other.inputs.iter().any(|it| it.0 == name));
            let mut terms = all[at].inputs.iter().filter(|(_, kind)| kind.leaf().sort().is_some());
            all[..at].iter().any(|earlier| all[at].filters(earlier))
                || (heavier().next().is_some() && terms.all(|(name, _)| is_shared(*name)))
        };
        let turn = |at: usize| Turn {
            at,
            grows: rule.premises[at].hypothesis().is_some() && !is_inquiry(at),
        };
        let mut turns: Vec<_> = (0..all.len()).map(turn).collect();
        turns.sort_by_key(|it| {
            it.grows && all[it.at + 1..].iter().any(|later| later.filters(&all[it.at]))
        });
        let own = rule.conclusion.judgment;
        let calls = spec.is_function(own) && asked(rule).into_iter().any(|id| spec.is_function(id));
        let is_summary =
            !spec.is_step(own) && all.iter().all(|it| it.weight < weights[usize::from(own)]);
        Agenda { turns, calls, is_summary }
    }
}

impl Outline {
    fn new(spec: &Spec, rule: &Rule, premise: &'static Premise, weights: &[usize]) -> Outline {
        let metas = |pats: &mut dyn Iterator<Item = &'static Pat>| {
            let mut found = Vec::new();
            for pat in pats {
                pat.walk(&mut |part| {
                    if let Pat::Meta(meta, _) | Pat::Plug(meta, _) = part {
                        found.push((rule.meta(*meta).name, rule.meta(*meta).kind));
                    }
                });
            }
            found
        };
        let weights = asked_by(premise).into_iter().map(|id| weights[usize::from(id)]);
        let weight = weights.max().unwrap_or(0);
        match premise.once() {
            Premise::Holds(part) => {
                let (judgment, args) = (spec.judgment(part.claim.judgment), part.claim.args);
                let inputs = metas(&mut judgment.inputs(args));
                Outline { weight, inputs, outputs: metas(&mut judgment.outputs(args)) }
            }
            Premise::Equal(it) => {
                Outline { weight, inputs: metas(&mut it.sides.iter()), outputs: Vec::new() }
            }
            _ => Outline::default(),
        }
    }

    /// Whether this is a lighter question about what the other gives.
    fn filters(&self, other: &Outline) -> bool {
        let is_given = |name| other.outputs.iter().any(|it| it.0 == name);
        self.weight < other.weight && self.inputs.iter().any(|(name, _)| is_given(*name))
    }
}

/// The judgments that a rule needs to hold, and the functions that it calls.
pub(in crate::testing) fn asked(rule: &'static Rule) -> Vec<JudgmentId> {
    let mut found: Vec<_> = rule.premises.iter().flat_map(asked_by).collect();
    found.extend(called(rule.conclusion.args));
    found
}

fn asked_by(premise: &'static Premise) -> Vec<JudgmentId> {
    match premise.once() {
        Premise::Holds(part) => [called(part.claim.args), vec![part.claim.judgment]].concat(),
        Premise::Equal(it) | Premise::Differ(it) => called(it.sides),
        _ => Vec::new(),
    }
}

fn called(pats: &'static [Pat]) -> Vec<JudgmentId> {
    let mut found = Vec::new();
    for pat in pats {
        pat.walk(&mut |part| {
            if let Pat::Call(function, _) = part {
                found.push(*function);
            }
        });
    }
    found
}
