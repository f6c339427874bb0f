//! What can go wrong, apart from reading text.

use thiserror::Error;

/// A run stopped before it had an answer. This never means that the answer is "no".
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum LimitError {
    /// The run would take more steps than [`Limits::fuel`](crate::Limits::fuel) allows.
    #[error(
        "no normal form within the limit of {limit} steps{}",
        match repeats {
            true => ", nor within any other `--fuel`: the run has come back to an earlier term",
            false => "; raise it with `--fuel` or `Limits::fuel`",
        }
    )]
    #[non_exhaustive]
    Fuel {
        /// The limit in force.
        limit: u64,
        /// Whether the run was seen to go round in a circle. Not every such run is.
        repeats: bool,
    },
    /// A term or a derivation outgrew [`Limits::max_size`](crate::Limits::max_size).
    #[error(
        "a term or derivation outgrew the size limit of {limit} nodes; raise it with `--max-size` or `Limits::max_size`"
    )]
    #[non_exhaustive]
    Size {
        /// The limit in force.
        limit: u64,
    },
    /// Premises nested deeper than [`Limits::max_depth`](crate::Limits::max_depth).
    #[error(
        "premises nested past the depth limit of {limit}, through {}; if that is no loop, raise the limit with `--max-depth` or `Limits::max_depth`",
        list(rules)
    )]
    #[non_exhaustive]
    Depth {
        /// The limit in force.
        limit: u64,
        /// The rules that were being applied at the deepest levels.
        rules: Vec<&'static str>,
    },
    /// A goal came up again while proving it, so search would pass any limit.
    #[error(
        "search loops and would pass any limit: through {}, `{goal}` needs itself; reorder or change these rules, or mark one `#[manual]`",
        list(rules)
    )]
    #[non_exhaustive]
    Loop {
        /// The goal that needs itself.
        goal: String,
        /// The rules in the loop.
        rules: Vec<&'static str>,
    },
    /// Search used up [`Limits::max_work`](crate::Limits::max_work).
    #[error(
        "search reached the work limit of {limit}; raise it with `--max-work` or `Limits::max_work`"
    )]
    #[non_exhaustive]
    Work {
        /// The limit in force.
        limit: u64,
    },
    /// A search for a path met more terms than [`Limits::max_nodes`](crate::Limits::max_nodes).
    #[error(
        "the search reached the limit of {limit} terms; raise it with `--max-nodes` or `Limits::max_nodes`"
    )]
    #[non_exhaustive]
    Nodes {
        /// The limit in force.
        limit: u64,
    },
    /// An equation makes the term equal to ever larger ones, so its class cannot be listed.
    #[error(
        "equation `{equation}` leaves this term with ever larger forms to list, which passes any limit; write it with `=>`, towards the simpler side"
    )]
    #[non_exhaustive]
    EndlessClass {
        /// The equation's name.
        equation: &'static str,
    },
    /// Modulo the `=` equations, a `=>` one rewrites a term to one that has it as a part again.
    #[error(
        "equation `{equation}` rewrites this term for ever, which passes any limit; modulo the `=` equations, its left side matches its own result again, as it can by taking a unit for a part"
    )]
    #[non_exhaustive]
    EndlessRewriting {
        /// The equation's name.
        equation: &'static str,
    },
    /// The function given to [`Limits::watch`](crate::Limits::watch) asked to stop.
    #[error("interrupted")]
    Interrupted,
}

fn list(rules: &[&str]) -> String {
    let noun = if rules.len() == 1 { "rule" } else { "rules" };
    format!("{noun} `{}`", rules.join("`, `"))
}

/// A witness or a path was refused, because it would not follow from its parts.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum RuleError {
    /// A premise does not conclude what the rule needs of it.
    #[error(
        "rule `{rule}` does not apply: premise {premise} should have `{expected}` where it has `{found}`"
    )]
    #[non_exhaustive]
    Mismatch {
        /// The rule's name.
        rule: &'static str,
        /// Which of the premises that are witnesses, counted from 1.
        premise: usize,
        /// The term that the rule needs.
        expected: String,
        /// The term that the premise has.
        found: String,
    },
    /// A side condition is false.
    #[error("rule `{rule}` does not apply: {condition} does not hold")]
    #[non_exhaustive]
    Condition {
        /// The rule's name.
        rule: &'static str,
        /// The condition, with the values that it was tested on.
        condition: String,
    },
    /// A premise assumes something about a bound variable that the rule does not grant.
    #[error(
        "rule `{rule}` does not apply: a premise assumes `{assumption}`, which the rule does not grant"
    )]
    #[non_exhaustive]
    Undischarged {
        /// The rule's name.
        rule: &'static str,
        /// What the premise assumes.
        assumption: String,
    },
    /// An assumption would be about something other than a bound variable.
    #[error("`{assumption}` cannot be assumed: an assumption is about a bound variable")]
    #[non_exhaustive]
    NotAboutVariable {
        /// What would be assumed.
        assumption: String,
    },
    /// One path does not end where the next starts.
    #[error("the steps do not compose: one ends at `{end}` and the next starts at `{start}`")]
    #[non_exhaustive]
    Gap {
        /// Where the first part ends.
        end: String,
        /// Where the second part starts.
        start: String,
    },
    /// A model has no action for these arguments, for the reason it gives.
    #[error("{0}")]
    Refused(String),
    /// Two terms could not be compared modulo the equations.
    #[error(transparent)]
    Limit(#[from] LimitError),
}

/// A model failed to carry a witness along.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum FoldError {
    /// The action of a rule returned something with the wrong ends.
    #[error("the action of rule `{rule}` has the wrong ends\n  expected: {}\n     found: {}", expected.join(separator), found.join(separator))]
    #[non_exhaustive]
    WrongEnds {
        /// The rule's name.
        rule: &'static str,
        /// The images of the terms in the conclusion. For a step: its source and its target.
        expected: Vec<String>,
        /// What the action's result has in their places.
        found: Vec<String>,
        #[doc(hidden)]
        separator: &'static str,
    },
    /// The action of a rule returned an error.
    #[error("the action of rule `{rule}` failed: {cause}")]
    #[non_exhaustive]
    Action {
        /// The rule's name.
        rule: &'static str,
        /// What the action returned.
        cause: RuleError,
    },
    /// The images of two steps that meet do not meet. The model breaks an equation.
    #[error("the images of a path's steps do not form a path: {0}")]
    BrokenPath(RuleError),
    /// Two ends could not be compared modulo the equations.
    #[error(transparent)]
    Limit(#[from] LimitError),
}
