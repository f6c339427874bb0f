//! A scene as a web page. It holds the graph as data, of which its scripts draw what is asked for.

mod lines;
mod spellings;

use super::excerpt::{self, shorten};
use super::layout::{LABEL_COLUMN, LABEL_LINE, TERM_COLUMN, TERM_LINE};
use super::outline::{Outline, Outliner};
use super::scene::Scene;
use super::svg::escape;
use crate::locate::{elide_around, locate_redex};
use lines::Lines;
use redmon_runtime::untyped::text::{Layout, Scoped};
use redmon_runtime::untyped::{Explorer, Node, Proof, Theory};
use serde_json::{Value, json};

/// The columns of a term in the panel, unless others are asked for.
pub const COLUMNS: usize = 64;

/// About how many inferences a page holds in all, and how many nodes in each of these: the terms,
/// the sources of the steps, and one side of the inferences. A small graph needs far fewer.
const INFERENCES: u64 = 100_000;
const NODES: u64 = 1_500_000;
/// The most nodes of one term.
const NODES_OF_TERM: u64 = 1000;

/// Each uses only those before it.
const SCRIPTS: [&str; 8] = [
    include_str!("graph.js"),
    include_str!("shown.js"),
    include_str!("arrange.js"),
    include_str!("draw.js"),
    include_str!("view.js"),
    include_str!("find.js"),
    include_str!("panel.js"),
    include_str!("main.js"),
];

pub fn page(theory: &'static Theory, graph: &Explorer, scene: &Scene, columns: usize) -> String {
    let mut lines = Lines::default();
    let boxes = scene.terms.iter().map(|it| json!([it.columns(), lines.add(&it.lines.join("\n"))]));
    let boxes = Value::from_iter(boxes);
    // The steps are text already, which takes a fraction of the memory of values.
    let data = format!(
        r#"{{"metrics":{},"spellings":{},"explored":{},"boxes":{boxes},"terms":{},"steps":[{}],"lines":{}}}"#,
        json!([TERM_COLUMN, TERM_LINE, LABEL_COLUMN, LABEL_LINE]),
        json!(spellings::of(theory.spec)),
        graph.explored,
        terms(theory, graph, columns, &mut lines),
        steps(theory, graph, columns, &mut lines).join(",\n"),
        lines.finish(),
    );
    format!(
        include_str!("page.html"),
        signature = escape(scene.signature),
        notice = escape(scene.cut_short.as_deref().unwrap_or_default()),
        // Without `<`, nothing in the data can end its element.
        data = data.replace('<', r"\u003c"),
        style = [include_str!("../graph.css"), include_str!("page.css")].join("\n"),
        script = SCRIPTS.join("\n"),
    )
}

/// Of a large term, it keeps what is around the first redex, since that is where the terms differ.
fn terms(theory: &Theory, graph: &Explorer, columns: usize, lines: &mut Lines) -> Value {
    let nodes = (NODES / graph.nodes.len() as u64).clamp(100, NODES_OF_TERM);
    let scope = Scoped::new(theory.grammar());
    let text = |(node, term): (usize, &Node)| {
        let step = graph.edges_from(node).first().filter(|_| term.size() > nodes);
        let (term, position) = step.map_or((term.clone(), 0), |it| locate_redex(theory, &it.proof));
        let mut layout = Layout::new(Some(columns));
        scope.printer(&mut layout).term(&elide_around(&term, position, nodes).0);
        lines.add(&shorten(layout.finish("")))
    };
    graph.nodes.iter().enumerate().map(text).collect()
}

/// Each step is its ends, its source split around the redex, its derivation and its rule.
fn steps(
    theory: &'static Theory,
    graph: &Explorer,
    columns: usize,
    lines: &mut Lines,
) -> Vec<String> {
    let mut scope = Scoped::new(theory.grammar());
    // No step brings in a free variable.
    scope.reserve(&graph.nodes[0]);
    let inferences = (INFERENCES / graph.edges.len().max(1) as u64).clamp(2, 200);
    let shown: u64 = graph.edges.iter().map(|edge| edge.proof.size().min(inferences)).sum();
    let share = |terms: u64, most| (NODES / terms.max(1)).clamp(16, most);
    let in_source = share(graph.edges.len() as u64, NODES_OF_TERM);
    let in_claim = share(shown, scope.nodes);
    let write = |scope: &Scoped<'_>, proof: &Proof| {
        let mut layout = Layout::new(Some(columns));
        scope.print_claim(&mut layout, proof.judgment(), proof.args());
        layout.finish("")
    };
    let steps = graph.edges.iter().map(|edge| {
        scope.nodes = in_source;
        let (source, position) = locate_redex(theory, &edge.proof);
        let redex = excerpt::split(&mut scope, &source, position, columns);
        let redex = redex.map(|text| lines.add(&shorten(text)));
        scope.nodes = in_claim;
        let outline =
            Outliner { scope: &mut scope, inferences, write: &write }.outline(&edge.proof);
        let derivation = derivation(outline, lines);
        json!([edge.from, edge.to, redex, derivation, edge.proof.fired_name()]).to_string()
    });
    steps.collect()
}

fn derivation(outline: Outline<String>, lines: &mut Lines) -> Value {
    let premises = outline.premises.into_iter().map(|it| derivation(it, lines)).collect();
    let conclusion = lines.add(&shorten(outline.conclusion));
    Value::Array(vec![conclusion, outline.rule.into(), outline.omitted.into(), premises])
}
