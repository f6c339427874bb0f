//! A scene in the DOT language.

use super::scene::{Scene, Status, wrap};
use std::fmt;

pub struct Dot<'a>(pub &'a Scene);

impl fmt::Display for Dot<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Dot(scene) = self;
        writeln!(f, "digraph {} {{", quote(scene.signature))?;
        if let Some(note) = &scene.cut_short {
            writeln!(f, "  label={};", quote(&wrap(note, 70).join("\n")))?;
        }
        writeln!(f, "  node [shape=box, style=rounded, fontname=monospace, fontsize=12];")?;
        writeln!(f, "  edge [fontname=monospace, fontsize=10];")?;
        for (node, term) in scene.terms.iter().enumerate() {
            let start = if node == 0 { r##", penwidth=2, color="#0969da""## } else { "" };
            let status = match term.status {
                Status::Reducible => "",
                Status::Normal => ", peripheries=2",
                Status::Unexplored => r#", style="rounded,dashed""#,
            };
            writeln!(f, "  {node} [label={}{start}{status}];", label(&term.lines))?;
        }
        for step in &scene.steps {
            // Graphviz leaves no room between a label and its arrow.
            let label = quote(&format!(" {} ", step.rule));
            writeln!(f, "  {} -> {} [label={label}];", step.from, step.to)?;
        }
        writeln!(f, "}}")
    }
}

/// Several lines each end in `\l`, which sets them flush left and so keeps their indentation.
fn label(lines: &[String]) -> String {
    match lines {
        [line] => quote(line),
        _ => format!("\"{}\"", lines.iter().map(|line| escape(line) + r"\l").collect::<String>()),
    }
}

fn quote(text: &str) -> String {
    format!("\"{}\"", escape(text))
}

/// Graphviz reads both backslash escapes and HTML entities in a label.
fn escape(text: &str) -> String {
    text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;").replace('\n', r"\n")
}
