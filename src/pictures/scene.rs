//! What a picture of a graph says, whatever its format.

use redmon_runtime::untyped::text::{Printer, Sink, Token, elide};
use redmon_runtime::untyped::{Explorer, Node, Theory};
use unicode_width::UnicodeWidthStr;

/// The most columns and lines in the label of a term.
const COLUMNS: usize = 44;
const LINES: usize = 4;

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
    pub fn new(theory: &'static Theory, graph: &Explorer) -> Scene {
        let terms = graph.nodes.iter().enumerate().map(|(node, term)| TermBox {
            lines: label(theory, term),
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

/// A term in a few short lines, with as much of it as fits.
fn label(theory: &Theory, term: &Node) -> Vec<String> {
    let mut nodes = term.size().min((COLUMNS * LINES) as u64 / 2);
    loop {
        let mut words = Words(vec![String::new()]);
        Printer::new(theory.grammar(), &mut words).term(&elide(term, nodes));
        let wrapped = |columns| wrap(words.0.iter().map(String::as_str), columns);
        let mut lines = wrapped(COLUMNS);
        if lines.len() <= LINES {
            // Lines of an even length make a narrower box.
            let even = lines.iter().map(|line| line.width()).sum::<usize>() / lines.len();
            let least = words.0.iter().map(|word| word.width()).fold(even.max(1), usize::max);
            let narrower = (least..COLUMNS).map(wrapped).find(|other| other.len() == lines.len());
            return narrower.unwrap_or(lines);
        }
        // What is left is long names or long data, of which the start says more than `…` would.
        if nodes <= 8 {
            lines.truncate(LINES);
            lines[LINES - 1].push('…');
            return lines;
        }
        nodes = nodes * 2 / 3;
    }
}

/// Fills lines with words. Only a word that is longer than a line is broken.
pub fn wrap<'a>(words: impl Iterator<Item = &'a str>, columns: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for mut word in words {
        match lines.last_mut() {
            Some(line) if line.width() + 1 + word.width() <= columns => line.extend([" ", word]),
            _ => {
                while let Some((end, _)) = word.char_indices().nth(columns) {
                    lines.push(word[..end].to_owned());
                    word = &word[end..];
                }
                lines.push(word.to_owned());
            }
        }
    }
    lines
}

/// Printed text, split where a line may be broken.
struct Words(Vec<String>);

impl Sink for Words {
    fn token(&mut self, _: Token, text: &str) {
        if let Some(word) = self.0.last_mut() {
            word.extend(text.chars().take(COLUMNS * LINES + 1).map(visible));
        }
    }

    fn space(&mut self) {
        self.0.push(String::new());
    }
}

/// Data and notations can hold characters that have no glyph, and that XML forbids.
fn visible(letter: char) -> char {
    match letter.is_control() || matches!(letter, '\u{FFFE}' | '\u{FFFF}') {
        true => char::REPLACEMENT_CHARACTER,
        false => letter,
    }
}
