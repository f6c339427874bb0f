//! What a picture of a graph says, whatever its format.

use super::excerpt;
use crate::locate::locate_redex;
use redmon_runtime::untyped::text::{Layout, Scoped, Sink, Token};
use redmon_runtime::untyped::{Explorer, Node, Proof, Theory};
use std::cell::LazyCell;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// The most columns in the box of a term, unless others are asked for.
pub const COLUMNS: usize = 44;
/// The most lines in it, and the most nodes that it is tried with.
const LINES: usize = 8;
const MOST_NODES: usize = 1000;

pub struct Scene {
    pub signature: &'static str,
    /// The first is the start.
    pub terms: Vec<TermBox>,
    pub steps: Vec<Arrow>,
    /// Why the graph is not whole.
    pub cut_short: Option<String>,
}

pub struct TermBox {
    pub lines: Vec<String>,
    pub status: Status,
}

impl TermBox {
    pub fn columns(&self) -> usize {
        self.lines.iter().map(|line| line.width()).max().unwrap_or(0)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Reducible,
    Normal,
    /// A limit was reached before all its steps were found.
    Unexplored,
}

pub struct Arrow {
    pub from: usize,
    pub to: usize,
    pub rule: &'static str,
}

impl Scene {
    pub fn new(theory: &'static Theory, graph: &Explorer, columns: usize) -> Scene {
        let mut scope = Scoped::new(theory.grammar());
        scope.reserve(&graph.nodes[0]);
        let terms = graph.nodes.iter().enumerate().map(|(node, term)| TermBox {
            lines: {
                let step = graph.edges_from(node).first().map(|edge| &*edge.proof);
                label(theory, &mut scope, (term, step), columns)
            },
            status: match graph.edges_from(node) {
                _ if node >= graph.explored => Status::Unexplored,
                [] => Status::Normal,
                _ => Status::Reducible,
            },
        });
        let steps = graph.edges.iter().map(|edge| Arrow {
            from: edge.from,
            to: edge.to,
            rule: edge.proof.fired_name(),
        });
        let cut_short = graph.limit.as_ref().map(|limit| {
            format!("This graph was cut short: {limit}. Dashed terms may have more steps.")
        });
        let (terms, steps) = (terms.collect(), steps.collect());
        Scene { signature: theory.spec.name, terms, steps, cut_short }
    }
}

/// A term in a few short lines. Of a large one, they show what is around the redex of its step.
fn label(
    theory: &Theory,
    scope: &mut Scoped<'_>,
    (term, step): (&Node, Option<&Proof>),
    columns: usize,
) -> Vec<String> {
    let located = LazyCell::new(|| step.map_or((term.clone(), 0), |it| locate_redex(theory, it)));
    scope.nodes = term.size().min((columns * LINES / 2).clamp(1, MOST_NODES) as u64);
    loop {
        let (term, position) =
            if term.size() <= scope.nodes { (term, 0) } else { (&located.0, located.1) };
        let text = excerpt::split(scope, term, position, columns).concat();
        let mut lines: Vec<_> = text.lines().flat_map(|line| cut(line, columns)).collect();
        if lines.len() <= LINES {
            return lines;
        }
        // What is left is long names or long data, of which the start says more than `…` would.
        if scope.nodes <= 8 {
            lines.truncate(LINES);
            lines[LINES - 1].push('…');
            return lines;
        }
        scope.nodes = scope.nodes * 3 / 4;
    }
}

/// A line in pieces that fit. Only a long name or long data makes more than one.
fn cut(line: &str, columns: usize) -> Vec<String> {
    let (mut pieces, mut piece, mut used) = (Vec::new(), String::new(), 0);
    for letter in line.chars() {
        let width = letter.width().unwrap_or(0);
        if used > 0 && used + width > columns {
            pieces.push(std::mem::take(&mut piece));
            used = 0;
        }
        piece.push(letter);
        used += width;
    }
    pieces.push(piece);
    pieces
}

/// Fills lines with the words of a note.
pub fn wrap(note: &str, columns: usize) -> Vec<String> {
    let mut layout = Layout::new(Some(columns));
    for word in note.split(' ') {
        layout.token(Token::Punctuation, word);
        layout.space();
    }
    layout.finish("").lines().map(|line| line.trim().to_owned()).collect()
}
