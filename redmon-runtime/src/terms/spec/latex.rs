//! The tables of what a signature says about its looks in print. Only LaTeX reads them.

use super::{ContextId, Kind, Notation};

/// The `letters` and `latex` items, those of ancestors first.
#[derive(Clone, Copy, Debug)]
pub struct Latex {
    pub letters: &'static [Letter],
    /// Each has one spelling, whose text is LaTeX. One for a function has no hole for the result.
    pub notations: &'static [Notation],
    pub contexts: &'static [(ContextId, &'static str)],
    /// By [`Expr::text`](super::Expr::text): pieces of LaTeX, and between each two of them the name
    /// of a metavariable.
    pub code: &'static [(&'static str, &'static [&'static str])],
}

/// A name for the metavariables of a kind, or for the bound variables of a sort.
#[derive(Debug)]
pub struct Letter {
    pub name: &'static str,
    pub kind: Kind,
    pub is_variable: bool,
    pub latex: Option<&'static str>,
}
