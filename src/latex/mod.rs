//! The grammar, the rules and derivations as LaTeX, in the signature's own notation.
//!
//! [`grammar`], [`rules`], [`derivation`] and [`actions`] give fragments for a document that loads
//! `amsmath`, `amssymb` and `graphicx`. [`document`] makes a whole one for `pdflatex`.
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
mod characters;
mod derivation;
mod formula;
mod grammar;
mod rules;

use crate::{Actions, Judgment, Scope, Signature, Variable, Witness};
#[cfg(feature = "cli")]
use redmon_runtime::untyped::{
    Node,
    spec::JudgmentId,
    text::{Scoped, elide},
};
use redmon_runtime::untyped::{Proof, Theory};

/// The commands that fragments use. One that the document has defined already is left alone.
const COMMANDS: &str = include_str!("commands.tex");

/// The productions of each sort and each context.
pub fn grammar<G: Signature>() -> String {
    fragment(&grammar::grammar(G::theory()))
}

/// The equations, the clauses of each function, and the rules of each judgment as inference figures.
pub fn rules<G: Signature>() -> String {
    fragment(&rules::rules(G::theory()))
}

/// A derivation as a tree of inference figures. One that is too large for a page is split into
/// numbered parts.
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

/// The grammar, the equations and the rules, as one fragment.
#[cfg(feature = "cli")]
pub(crate) fn signature_of(theory: &'static Theory) -> String {
    fragment(&(grammar::grammar(theory) + &rules::rules(theory)))
}

pub(crate) fn derivation_of(theory: &'static Theory, proof: &Proof) -> String {
    fragment(&derivation::derivation(theory, proof))
}

/// A call of a function, with its result as the last of `args`.
#[cfg(feature = "cli")]
pub(crate) fn call_of(theory: &Theory, function: JudgmentId, args: &[Node]) -> String {
    let most = Scoped::new(theory.grammar()).nodes;
    let args: Vec<_> = args.iter().map(|arg| elide(arg, most)).collect();
    let call = formula::Formula::printed(theory, |mut out| out.claim(function, &args));
    fragment(&formula::figures([call]))
}

fn fragment(body: &str) -> String {
    format!("{COMMANDS}{body}")
}
