//! A scene as a web page: its SVG, and the data that `page.js` shows on a click.

use super::outline::{Outline, Outliner};
use super::scene::Scene;
use super::svg::{Svg, escape};
use redmon_runtime::untyped::text::Scoped;
use redmon_runtime::untyped::{Explorer, Proof, Theory};
use serde_json::{Value, json};

/// About how many inferences a page holds in all, and how many nodes in the terms of those.
/// A step of a small graph gets far more than it is likely to need.
const INFERENCES: u64 = 200_000;
const NODES: u64 = 5_000_000;

/// The most characters of a term. Only long data can reach it.
const CHARACTERS: usize = 4000;

pub fn page(theory: &'static Theory, graph: &Explorer, scene: &Scene) -> String {
    format!(
        include_str!("page.html"),
        signature = escape(scene.signature),
        notice = escape(scene.cut_short.as_deref().unwrap_or_default()),
        picture = Svg::new(scene),
        // Without `<`, nothing in the data can end its element.
        data = data(theory, graph).replace('<', r"\u003c"),
        style = include_str!("page.css"),
        script = include_str!("page.js"),
    )
}

fn data(theory: &'static Theory, graph: &Explorer) -> String {
    let mut scope = Scoped::new(theory.grammar());
    // No step brings in a free variable.
    scope.reserve(&graph.nodes[0]);
    let terms: Value = graph.nodes.iter().map(|term| shorten(scope.term(term))).collect();

    let inferences = (INFERENCES / graph.edges.len().max(1) as u64).clamp(2, 200);
    let shown: u64 = graph.edges.iter().map(|edge| edge.proof.size().min(inferences)).sum();
    let share = |terms: u64| (NODES / terms.max(1)).clamp(16, scope.nodes);
    let (in_redex, in_claim) = (share(graph.edges.len() as u64), share(shown));
    let write = |scope: &Scoped<'_>, proof: &Proof| scope.claim(proof.judgment(), proof.args());
    let steps = graph.edges.iter().map(|edge| {
        scope.nodes = in_redex;
        let redex = super::redex::split(theory, &mut scope, &edge.proof).map(shorten);
        scope.nodes = in_claim;
        let outline =
            Outliner { scope: &mut scope, inferences, write: &write }.outline(&edge.proof);
        json!([edge.from, edge.to, redex, derivation(outline)]).to_string()
    });
    format!(r#"{{"terms":{terms},"steps":[{}]}}"#, steps.collect::<Vec<_>>().join(",\n"))
}

fn derivation(outline: Outline<String>) -> Value {
    let premises = outline.premises.into_iter().map(derivation).collect();
    let conclusion = shorten(outline.conclusion).into();
    Value::Array(vec![conclusion, outline.rule.into(), outline.omitted.into(), premises])
}

fn shorten(mut text: String) -> String {
    if let Some((end, _)) = text.char_indices().nth(CHARACTERS) {
        text.replace_range(end.., "…");
    }
    text
}
