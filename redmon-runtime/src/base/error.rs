//! Why a run stopped early.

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
    /// Search has guessed a term, and nothing determines it as far as a rule needs.
    #[error("rule `{rule}` is left waiting: {what}")]
    #[non_exhaustive]
    Undetermined {
        /// The rule's name.
        rule: &'static str,
        /// What it waits for.
        what: String,
    },
    /// The function given to [`Limits::watch`](crate::Limits::watch) asked to stop.
    #[error("interrupted")]
    Interrupted,
}

fn list(rules: &[&str]) -> String {
    let noun = if rules.len() == 1 { "rule" } else { "rules" };
    format!("{noun} `{}`", rules.join("`, `"))
}
