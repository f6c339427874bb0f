//! Reduction graphs as DOT, SVG and HTML.
//!
//! Each picture has a box per term and an arrow per witness, labelled with the rule that fired. It
//! marks the start and the normal forms, and says so if a limit cut the graph short.
//!
//! ```
//! use redmon::prelude::*;
//!
//! reduction_signature! {
//!     signature lambda {
//!         sort Term { app(Term, Term), abs(Term.Term) }
//!         rule beta { app(abs(x. T), U) ~> T{x := U} }
//!         congruence abs, app;
//!     }
//! }
//!
//! let term: lambda::Term = "app(abs(x. x), y)".parse()?;
//! let graph = lambda::Sig::graph(&term)?;
//! assert!(redmon::pictures::dot(&graph).contains(r#"0 -> 1 [label=" beta "];"#));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arrange;
mod dot;
mod excerpt;
mod layers;
mod layout;
pub(crate) mod outline;
mod page;
mod scene;
mod svg;

use crate::{Graph, Reduction, Scope, Signature, Variable};
use redmon_runtime::untyped::{Explorer, Theory};
use scene::Scene;

/// The graph in the DOT language of Graphviz.
pub fn dot<J: Reduction, X: Variable, S: Scope>(graph: &Graph<J, X, S>) -> String {
    render(J::Sig::theory(), graph.explorer(), Format::Dot, None)
}

/// The graph as an SVG image. It needs no outside program, and is at most 1,200 pixels wide.
pub fn svg<J: Reduction, X: Variable, S: Scope>(graph: &Graph<J, X, S>) -> String {
    render(J::Sig::theory(), graph.explorer(), Format::Svg, None)
}

/// The graph as one self-contained web page. A click on a term shows its steps, and one on an arrow
/// that step's redex and derivation.
pub fn html<J: Reduction, X: Variable, S: Scope>(graph: &Graph<J, X, S>) -> String {
    render(J::Sig::theory(), graph.explorer(), Format::Html, None)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Dot,
    Svg,
    Html,
}

/// The whole text of the picture, with a final newline. Its terms are `width` columns wide.
pub(crate) fn render(
    theory: &'static Theory,
    graph: &Explorer,
    format: Format,
    width: Option<usize>,
) -> String {
    let scene = Scene::new(theory, graph, width.unwrap_or(scene::COLUMNS));
    match format {
        Format::Dot => dot::Dot(&scene).to_string(),
        Format::Svg => svg::Svg::new(&scene).to_string(),
        Format::Html => page::page(theory, graph, &scene, width.unwrap_or(page::COLUMNS)),
    }
}
