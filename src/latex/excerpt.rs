//! A figure that holds some parts of a signature.

use super::selection::{PickError, Selection};
use crate::Signature;
use std::{fmt, marker::PhantomData};

/// The parts of the signature `G` that go into one figure. `Display` writes them as a fragment.
///
/// They keep the order of the signature. With nothing picked, it is the grammar and all the rest.
///
/// ```
/// use redmon::latex::Excerpt;
///
/// redmon::reduction_signature! {
///     signature typed {
///         sort Term { abs(Type, Term.Term), app(Term, Term) }
///         sort Type { base, arrow(Type, Type) }
///         rule beta { app(abs(A, x. T), U) ~> T{x := U} }
///
///         judgment of(in Term, out Type);
///         rule of_abs { (of(x, A) |- of(T, B)) --- of(abs(A, x. T), arrow(A, B)) }
///     }
/// }
///
/// let typing = Excerpt::<typed::Sig>::new().judgment("of")?.assumptions().to_string();
/// assert!(typing.contains(r"\Gamma") && !typing.contains("{beta}"));
/// assert!(Excerpt::<typed::Sig>::new().rule("eta").is_err());
/// # Ok::<(), redmon::latex::PickError>(())
/// ```
#[must_use = "it sets nothing until it is displayed"]
pub struct Excerpt<G> {
    selection: Selection,
    assumptions: bool,
    marker: PhantomData<fn(G)>,
}

impl<G: Signature> Excerpt<G> {
    /// An excerpt in which nothing is picked yet.
    pub fn new() -> Self {
        Excerpt { selection: Selection::default(), assumptions: false, marker: PhantomData }
    }

    /// Picks the letters, the productions and the contexts.
    pub fn grammar(mut self) -> Self {
        self.selection.grammar = true;
        self
    }

    /// Picks the rule or the equation of this name. A `*` at its end stands for any ending.
    pub fn rule(mut self, name: &str) -> Result<Self, PickError> {
        self.selection.pick_rule(G::theory().spec, name).map(|()| self)
    }

    /// Picks the rules of a judgment or the clauses of a function, under its form.
    ///
    /// The name of a sort picks its steps, and `~>` those of all sorts.
    pub fn judgment(mut self, name: &str) -> Result<Self, PickError> {
        self.selection.pick_judgment(G::theory().spec, name).map(|()| self)
    }

    /// Shows assumptions as a context `Γ`, with the rule that looks one up.
    pub fn assumptions(self) -> Self {
        Excerpt { assumptions: true, ..self }
    }
}

impl<G: Signature> Default for Excerpt<G> {
    fn default() -> Self {
        Excerpt::new()
    }
}

impl<G> Clone for Excerpt<G> {
    fn clone(&self) -> Self {
        Excerpt { selection: self.selection.clone(), ..*self }
    }
}

impl<G> fmt::Debug for Excerpt<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Excerpt")
            .field("selection", &self.selection)
            .field("assumptions", &self.assumptions)
            .finish()
    }
}

impl<G: Signature> fmt::Display for Excerpt<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&super::excerpt_of(G::theory(), &self.selection, self.assumptions))
    }
}
