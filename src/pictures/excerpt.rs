//! As much of a term as can be shown, laid out and split around its redex.

use super::outline::leave;
use crate::locate::{descend, skip_to};
use redmon_runtime::untyped::text::{Binding, Hint, Layout, Scoped, Sink, Token, elide};
use redmon_runtime::untyped::{Args, Node};
use std::ops::Range;

/// The most operations around the redex that are kept of a large term, and the nodes that each takes.
const LEVELS: u64 = 8;
const NODES_OF_LEVEL: u64 = 12;

/// The most characters of a term, apart from its spaces. Only long data can reach it.
const CHARACTERS: usize = 6000;

/// The text before the part at a position, that part, and the text after it.
pub fn split(scope: &mut Scoped<'_>, term: &Node, position: u64, columns: usize) -> [String; 3] {
    let (term, position, is_part) = match term.size() <= scope.nodes {
        true => (term.clone(), position, false),
        false => focus(scope, term, position),
    };
    let layout = Layout::new(Some(columns));
    let mut marker = Marker { position, layout, letters: 0, open: Vec::new(), redex: None };
    is_part.then(|| marker.token(Token::Punctuation, "… ("));
    scope.printer(&mut marker).term(&term);
    is_part.then(|| marker.token(Token::Punctuation, ") …"));
    leave(scope, 0);
    // A layout changes only spaces and line breaks, so the other characters keep their numbers.
    let text = marker.layout.finish("");
    let redex = marker.redex.filter(|it| !it.is_empty()).and_then(|Range { start, end }| {
        Some(letters(&text).nth(start)?.start..letters(&text).nth(end - 1)?.end)
    });
    let Range { start, end } = redex.unwrap_or(0..text.len());
    [&text[..start], &text[start..end], &text[end..]].map(str::to_owned)
}

pub fn shorten(mut text: String) -> String {
    let first_left_out = letters(&text).nth(CHARACTERS);
    if let Some(letter) = first_left_out {
        text.replace_range(letter.start.., "…");
    }
    text
}

/// The bytes of each character that is no space or line break.
fn letters(text: &str) -> impl Iterator<Item = Range<usize>> {
    let letters = text.char_indices().filter(|(_, letter)| !matches!(letter, ' ' | '\n'));
    letters.map(|(at, letter)| at..at + letter.len_utf8())
}

/// The surroundings of a position, the position in them, and whether outer ones are left out.
/// The scope enters the binders that are left out.
fn focus(scope: &mut Scoped<'_>, term: &Node, mut position: u64) -> (Node, u64, bool) {
    let (mut way, mut inner) = (Vec::new(), term.clone());
    while let Some((number, inside)) = descend(&inner, position) {
        let arg;
        (arg, position) = skip_to(&inner.args()[number], inside);
        way.push((std::mem::replace(&mut inner, arg), number));
    }
    // What is shown has to be a term, and no part of a sequence or a map.
    let terms = (0..way.len()).rev().filter(|at| way[*at].0.sort().is_some());
    let levels = (scope.nodes / NODES_OF_LEVEL).clamp(1, LEVELS) as usize;
    let (hidden, shown) = way.split_at(terms.take(levels).last().unwrap_or(0));
    for (node, number) in hidden {
        let Some(op) = node.operation() else { continue };
        for (group, binder) in op.groups(*number).zip(op.binders_before(*number)..) {
            let names = group.and_then(|at| node.args()[at].names()).cloned();
            scope.enter(
                &names.map_or_else(
                    || Binding::One(node.hints().get(binder).cloned()),
                    Binding::Group,
                ),
            );
        }
    }
    let share = scope.nodes / 2 / shown.len().max(1) as u64;
    let own = if shown.is_empty() { scope.nodes } else { scope.nodes / 2 };
    let (mut part, mut position) = (elide(&inner, own), 0);
    for (node, number) in shown.iter().rev() {
        let mut args: Args = node.args().iter().map(|arg| elide(arg, share)).collect();
        args[*number] = part;
        position += 1 + args[..*number].iter().map(Node::size).sum::<u64>();
        part = node.with_args(args);
    }
    (part, position, !hidden.is_empty())
}

/// Finds the text of the smallest printed term around a position. A notation can span several
/// operations, so not every position starts a term of its own.
struct Marker {
    position: u64,
    layout: Layout,
    /// How many [`letters`] there are so far.
    letters: usize,
    /// Where each unfinished term starts, if it holds the position.
    open: Vec<Option<usize>>,
    redex: Option<Range<usize>>,
}

impl Sink for Marker {
    fn token(&mut self, kind: Token, text: &str) {
        let text: String = text.chars().map(visible).collect();
        let text = shorten(text);
        self.letters += letters(&text).count();
        self.layout.token(kind, &text);
    }

    fn space(&mut self) {
        self.layout.space();
    }

    fn enter(&mut self, positions: Range<u64>) {
        self.open.push(positions.contains(&self.position).then_some(self.letters));
    }

    fn leave(&mut self) {
        if let Some(start) = self.open.pop().flatten() {
            self.redex.get_or_insert(start..self.letters);
        }
    }

    fn takes_hints(&self) -> bool {
        true
    }

    fn hint(&mut self, hint: Hint) {
        self.layout.hint(hint);
    }
}

/// Data and notations can hold characters that have no glyph, and that XML forbids.
fn visible(letter: char) -> char {
    match letter.is_control() || matches!(letter, '\u{FFFE}' | '\u{FFFF}') {
        true => char::REPLACEMENT_CHARACTER,
        false => letter,
    }
}
