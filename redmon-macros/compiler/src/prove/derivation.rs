//! Derivations with holes.

use super::state::Round;
use redmon_runtime::Name;
use redmon_runtime::untyped::Node;

/// A judgment of the target on schematic terms. It holds at the indices that were under way for it.
#[derive(Clone)]
pub struct Claim {
    pub judgment: usize,
    pub args: Vec<Node>,
    pub open: Vec<usize>,
}

/// The image of a premise of the source's rule, for any terms in the place of its binders.
#[derive(Clone)]
pub struct Given {
    /// Which of the premises that are witnesses.
    pub premise: usize,
    pub claim: Claim,
    /// Whether each binder is erased.
    pub binders: Vec<bool>,
    pub assumptions: Vec<Claim>,
    /// Whether search in the target would find it too.
    pub is_searched: bool,
}

#[derive(Clone)]
pub struct Derived {
    pub judgment: usize,
    pub args: Vec<Node>,
    pub how: How,
    /// Whether it is any number of steps.
    pub is_path: bool,
}

#[derive(Clone)]
pub enum How {
    /// A rule of the target. One of its premises may be a path, which is then taken step by step.
    Rule {
        rule: usize,
        values: Vec<Node>,
        names: Vec<Name>,
        premises: Vec<Part>,
    },
    /// A premise, at some indices and with terms for its binders, and derivations of what it assumes.
    Given {
        premise: usize,
        open: Vec<usize>,
        args: Vec<Node>,
        assumed: Vec<Part>,
    },
    Assumed,
    /// A term under one binder, and the path that each copy of the variable takes.
    Inside(Node, Box<Derived>),
    Path(Vec<Derived>),
}

/// What proves a premise.
#[derive(Clone)]
pub enum Part {
    One(Derived),
    Rounds(Vec<Round<Part>>),
}

impl Part {
    /// Its derivations, one for each item.
    pub fn all(&self) -> Vec<&Derived> {
        match self {
            Part::One(derived) => vec![derived],
            Part::Rounds(rounds) => rounds.iter().flat_map(|round| round.item.all()).collect(),
        }
    }
}
