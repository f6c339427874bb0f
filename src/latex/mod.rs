//! The grammar, the rules and derivations as LaTeX, in the signature's own notation.
//!
//! [`grammar`], [`rules`], [`derivation`] and [`actions`] give fragments for a document that loads
//! `amsmath`, `amssymb` and `graphicx`. [`document`] makes a whole one for `pdflatex`. An [`Excerpt`]
//! holds only some rules, and can show their assumptions as `Γ ⊢`.
//!
//! ```
//! use redmon::{latex, prelude::*};
//!
//! reduction_signature! {
//!     signature lambda {
//!         sort Term { app(Term, Term), abs(Term.Term) }
//!         notation app(T, U) = "{T} {U}", left 10;
//!         notation abs(x. T) = "λ{x}. {T}";
//!         rule beta { app(abs(x. T), U) ~> T{x := U} }
//!     }
//! }
//!
//! let rules = latex::rules::<lambda::Sig>();
//! assert!(rules.contains(r"(\lambda x.\;T)\;U"));
//! assert!(latex::document(&rules).starts_with(r"\documentclass"));
//! ```

mod actions;
mod alphabet;
mod characters;
mod claims;
mod code;
mod derivation;
mod excerpt;
mod forms;
mod formula;
mod functions;
mod grammar;
mod lengths;
mod names;
mod rules;
mod schema;
mod selection;
mod style;

pub use excerpt::Excerpt;
pub use selection::PickError;
pub(crate) use selection::Selection;

use crate::{Actions, Judgment, Scope, Signature, Variable, Witness};
#[cfg(feature = "cli")]
use redmon_runtime::untyped::{Node, spec::JudgmentId};
use redmon_runtime::untyped::{Proof, Theory};
use style::Style;

/// The commands that fragments use. One that the document has defined already is left alone.
const COMMANDS: &str = include_str!("commands.tex");

/// What each letter ranges over, and a line of grammar for each sort and each context.
pub fn grammar<G: Signature>() -> String {
    fragment(&grammar::grammar(Style::of(G::theory().spec)))
}

/// The equations, the clauses of each function, and the rules of each judgment as inference figures.
pub fn rules<G: Signature>() -> String {
    fragment(&rules::rules(Style::of(G::theory().spec), &Selection::default(), false))
}

/// A derivation as a tree of inference figures. One that is too large for the line or the page is
/// split into parts, which are numbered on through the document.
pub fn derivation<J: Judgment, X: Variable, S: Scope>(witness: &Witness<J, X, S>) -> String {
    derivation_of(J::Sig::theory(), witness.proof())
}

/// The path or the derivation that each rule of a declared translation becomes, from its `ACTIONS`.
pub fn actions(actions: &Actions) -> String {
    fragment(&actions::actions(actions))
}

/// A whole document around one fragment, or around several that were put one after another.
pub fn document(fragment: &str) -> String {
    let body = fragment.replace(COMMANDS, "");
    format!(
        "\\documentclass{{article}}\n\
         \\usepackage[margin=2cm]{{geometry}}\n\
         \\usepackage{{amsmath,amssymb,graphicx}}\n\
         \\pagestyle{{empty}}\n\
         {COMMANDS}\\begin{{document}}\n\
         \\leavevmode\n{body}\n\\end{{document}}\n"
    )
}

pub(crate) fn excerpt_of(theory: &Theory, selection: &Selection, assumptions: bool) -> String {
    let style = Style::of(theory.spec);
    let grammar = if selection.has_grammar() { grammar::grammar(style) } else { String::new() };
    fragment(&(grammar + &rules::rules(style, selection, assumptions)))
}

pub(crate) fn derivation_of(theory: &'static Theory, proof: &Proof) -> String {
    fragment(&derivation::derivation(theory, proof))
}

/// A call of a function, with its result as the last of `args`.
#[cfg(feature = "cli")]
pub(crate) fn call_of(theory: &Theory, function: JudgmentId, args: &[Node]) -> String {
    fragment(&derivation::call(Style::of(theory.spec), function, args))
}

/// Fragments that were put one after another, as one.
#[cfg(feature = "cli")]
pub(crate) fn joined(fragments: &str) -> String {
    fragment(&fragments.replace(COMMANDS, ""))
}

fn fragment(body: &str) -> String {
    format!("{COMMANDS}{body}")
}
