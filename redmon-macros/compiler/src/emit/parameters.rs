//! The parts of a rule's witness, and which of them its constructor and its action take.

use super::types::ident;
use crate::resolve::{Binds, Hypothesis, Kind, Rule, Signature};
use proc_macro2::Ident;

#[derive(Clone)]
pub struct Parameter {
    pub name: Ident,
    pub part: Part,
    /// The binders that it stands under.
    pub binders: Vec<Binds>,
}

#[derive(Clone, Copy)]
pub enum Part {
    /// A metavariable, by its number, or an argument, by its position.
    Value(usize, Kind),
    /// A premise, by its number, with its judgment and the number of `...` after it.
    Premise { at: usize, judgment: usize, repeats: usize },
}

/// `arg` for a single one, and otherwise `arg_0`, `arg_1` and on.
fn numbered(stem: &str, position: usize, count: usize) -> String {
    if count == 1 { stem.to_owned() } else { format!("{stem}_{position}") }
}

pub fn of_operation(signature: &Signature, op: usize) -> Vec<Parameter> {
    let args = &signature.ops[op].args;
    let parameter = |(position, arg): (usize, &crate::resolve::Arg)| Parameter {
        name: ident(&numbered("arg", position, args.len())),
        part: Part::Value(position, arg.kind),
        binders: arg.binders.clone(),
    };
    args.iter().enumerate().map(parameter).collect()
}

/// One for each position of a judgment.
pub fn of_judgment(signature: &Signature, judgment: usize) -> Vec<Parameter> {
    let positions = &signature.judgment(judgment).positions;
    let parameter = |(position, (_, kind)): (usize, &(bool, Kind))| Parameter {
        name: ident(&numbered("arg", position, positions.len())),
        part: Part::Value(position, *kind),
        binders: Vec::new(),
    };
    positions.iter().enumerate().map(parameter).collect()
}

/// Every metavariable, named in small letters, and then every premise.
pub fn of_witness(rule: &Rule) -> Vec<Parameter> {
    let count = rule.hypotheses().count();
    let mut names: Vec<String> =
        (0..count).map(|position| numbered("premise", position, count)).collect();
    let mut parameters = Vec::new();
    for (id, meta) in rule.metas.iter().enumerate() {
        let mut name = meta.name.shown().to_lowercase();
        if syn::parse_str::<Ident>(&format!("r#{name}_")).is_err() || name == "_" {
            name = format!("any_{id}");
        }
        while names.iter().any(|taken| ident(taken) == ident(&name)) {
            name.push('_');
        }
        parameters.push(Parameter {
            name: ident(&name),
            part: Part::Value(id, meta.kind),
            binders: rule.binds(&meta.deps),
        });
        names.push(name);
    }
    let premise = |(position, premise): (usize, &Hypothesis)| Parameter {
        name: ident(&names[position]),
        part: Part::Premise {
            at: position,
            judgment: premise.claim.judgment,
            repeats: premise.repeats,
        },
        binders: rule.binds(&premise.context),
    };
    parameters.extend(rule.hypotheses().enumerate().map(premise));
    parameters
}

/// The metavariables that no premise determines, and the premises.
pub fn of_constructor(rule: &Rule) -> Vec<Parameter> {
    let mut parameters =
        in_reading_order(rule, |meta| rule.proved().position(|(it, _)| it.determines(meta)));
    parameters.retain(
        |parameter| !matches!(parameter.part, Part::Value(meta, _) if rule.metas[meta].computed),
    );
    parameters
}

/// The metavariables other than the ends of a step, and the premises. The image of a step has its
/// ends, but that of another premise may be anything.
pub fn of_action(signature: &Signature, rule: &Rule) -> Vec<Parameter> {
    in_reading_order(rule, |meta| signature.end_of(rule, meta).map(|(premise, _)| premise))
}

/// The metavariables in order, with each premise in the place of the first one that it is the `giver` of.
fn in_reading_order(rule: &Rule, giver: impl Fn(usize) -> Option<usize>) -> Vec<Parameter> {
    let mut metas = of_witness(rule);
    let (premises, mut passed) = (metas.split_off(rule.metas.len()), 0);
    let mut parameters = Vec::new();
    for (meta, parameter) in metas.into_iter().enumerate() {
        match giver(meta) {
            None => parameters.push(parameter),
            Some(premise) if premise >= passed => {
                parameters.extend_from_slice(&premises[passed..=premise]);
                passed = premise + 1;
            }
            Some(_) => {}
        }
    }
    parameters.extend_from_slice(&premises[passed..]);
    parameters
}
