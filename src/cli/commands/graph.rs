//! `graph`: all that a term reduces to.

use crate::cli::error::{Error, Result};
use crate::cli::{arguments::GraphFormat, session::Session, spelling::counted};
use crate::pictures::{Format, render};
use crate::{LimitError, Limits};
use clap::builder::styling::Style;
use redmon_runtime::untyped::{Explorer, Node};
use serde::Serialize;

#[derive(Serialize)]
struct Json {
    nodes: Vec<String>,
    edges: Vec<JsonEdge>,
    complete: bool,
    normal_forms: Vec<usize>,
    cycles: Vec<Vec<usize>>,
}

#[derive(Serialize)]
struct JsonEdge {
    from: usize,
    to: usize,
    rule: &'static str,
    redex_rule: &'static str,
}

pub fn run(session: &mut Session<'_>, term: &Node, format: GraphFormat) -> Result {
    let strategy = session.options.strategy();
    let mut graph = Explorer::new(session.theory, term, strategy, &session.limits)?;
    let outcome = explore(session, &mut graph);
    session.console.activity.check()?;
    match format {
        GraphFormat::Text if session.options.json => {
            let object = describe(session, &graph);
            session.print_json(object)?;
        }
        GraphFormat::Text => summarize(session, &graph)?,
        GraphFormat::Dot => draw(session, &graph, Format::Dot)?,
        GraphFormat::Svg => draw(session, &graph, Format::Svg)?,
        GraphFormat::Html => draw(session, &graph, Format::Html)?,
    }
    outcome.map_err(|limit| Error::CutShort(Box::new(limit)))
}

/// Explores until the graph is whole, a limit is reached, or its terms are too many nodes to write.
fn explore(session: &Session<'_>, graph: &mut Explorer) -> Result {
    let (mut kept, mut volume) = (0, 0u64);
    while graph.limit.is_none() && graph.explored < graph.nodes.len() {
        let expanded = graph.explored;
        graph.limit = graph.expand().err();
        for node in &graph.nodes[kept..] {
            volume = volume.saturating_add(node.size());
            if let Err(Error::Volume { limit }) = session.check_volume(volume) {
                graph.nodes.truncate(kept);
                graph.edges.retain(|edge| edge.to < kept);
                graph.explored = expanded;
                graph.limit = size_error(limit);
                return Err(Error::Volume { limit });
            }
            kept += 1;
        }
    }
    graph.limit.clone().map_or(Ok(()), |limit| Err(limit.into()))
}

fn size_error(limit: u64) -> Option<LimitError> {
    Limits::default().max_size(limit).check_size(u64::MAX).err()
}

fn draw(session: &mut Session<'_>, graph: &Explorer, format: Format) -> Result {
    let picture = render(session.theory, graph, format, session.console.asked_width);
    session.console.print(picture.trim_end())
}

fn describe(session: &mut Session<'_>, graph: &Explorer) -> Json {
    let edges = graph.edges.iter().map(|edge| JsonEdge {
        from: edge.from,
        to: edge.to,
        rule: edge.proof.rule_name(),
        redex_rule: edge.proof.fired_name(),
    });
    Json {
        nodes: graph.nodes.iter().map(|node| session.plain(node)).collect(),
        edges: edges.collect(),
        complete: graph.limit.is_none(),
        normal_forms: graph.normal_forms().collect(),
        cycles: graph.cycles(),
    }
}

fn summarize(session: &mut Session<'_>, graph: &Explorer) -> Result {
    session.separate()?;
    let (nodes, edges) = (counted(graph.nodes.len(), "node"), counted(graph.edges.len(), "edge"));
    let (state, so_far) = if graph.limit.is_some() { (", cut short", " so far") } else { ("", "") };
    session.print_words("", &format!("{nodes}, {edges}{state}"))?;

    let distances = distances(graph);
    let normal_forms: Vec<_> = graph.normal_forms().collect();
    let heading = counted(normal_forms.len(), "normal form") + so_far;
    list(session, &heading, &normal_forms, |session, node| {
        let distance = counted(distances[*node], "step");
        let line = session.line("  ", &graph.nodes[*node], None);
        session.print(line.remark(Style::new(), &format!("{distance} away")))
    })?;

    let cycles = graph.cycles();
    list(session, &(counted(cycles.len(), "cycle") + so_far), &cycles, |session, cycle| {
        let line = session.line("  ", &graph.nodes[cycle[0]], None);
        session.print(line.remark(Style::new(), &counted(cycle.len(), "node")))
    })
}

/// How many steps each node is from the start. Edges come in breadth-first order.
fn distances(graph: &Explorer) -> Vec<usize> {
    let mut distances = vec![usize::MAX; graph.nodes.len()];
    distances[0] = 0;
    for edge in &graph.edges {
        distances[edge.to] = distances[edge.to].min(distances[edge.from] + 1);
    }
    distances
}

fn list<T>(
    session: &mut Session<'_>,
    heading: &str,
    items: &[T],
    print: impl Fn(&mut Session<'_>, &T) -> Result,
) -> Result {
    const ITEMS_ON_SCREEN: u64 = 20;

    session.print_words("", &format!("{heading}{}", if items.is_empty() { "" } else { ":" }))?;
    let (shown, rest) = items.split_at(session.shown(items.len() as u64, ITEMS_ON_SCREEN) as usize);
    shown.iter().try_for_each(|item| print(session, item))?;
    if rest.is_empty() {
        Ok(())
    } else {
        session.print_words("  ", &format!("… and {} more", rest.len()))
    }
}
