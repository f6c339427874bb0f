//! Laying out text that is already a string, such as an explanation that quotes terms.
//!
//! Its brackets and backticks are all the structure that is left of those terms.

use redmon_runtime::untyped::text::{Anchor, Gap, Hint, Sink, Token, When, is_closer, is_opener};

/// What the next piece of text stands in.
#[derive(Clone, Copy, PartialEq)]
enum Within {
    Backticks,
    /// Brackets with spaces inside.
    Block,
    /// Brackets right after a name.
    Arguments,
    Brackets,
}

/// Writes a text that may break at any space outside a string. Further lines keep its indentation.
pub fn write(sink: &mut dyn Sink, text: &str) {
    let (indent, text) = text.split_at(text.len() - text.trim_start_matches(' ').len());
    if indent.is_empty() {
        return write_pieces(sink, text);
    }
    sink.token(Token::Punctuation, indent);
    sink.hint(Hint::Open(Anchor::Here));
    write_pieces(sink, text);
    sink.hint(Hint::Close);
}

fn write_pieces(sink: &mut dyn Sink, mut text: &str) {
    let (mut open, mut previous, mut is_spaced) = (Vec::new(), "", true);
    while let Some(piece) = first_piece(text) {
        text = &text[piece.len()..];
        if piece == " " {
            let gap = gap(open.last().copied(), previous, first_piece(text).unwrap_or_default());
            gap.into_iter().for_each(|gap| sink.hint(Hint::Gap(gap)));
            sink.space();
            is_spaced = true;
            continue;
        }
        let closed = open
            .pop_if(|it| if *it == Within::Backticks { piece == "`" } else { is_closer(piece) });
        closed.into_iter().for_each(|within| within.end(sink));
        sink.token(Token::Punctuation, piece);
        if closed.is_none() && (piece == "`" || is_opener(piece)) {
            let within = match piece {
                "`" => Within::Backticks,
                _ if text.starts_with(' ') => Within::Block,
                _ if !is_spaced && previous.ends_with(char::is_alphanumeric) => Within::Arguments,
                _ => Within::Brackets,
            };
            within.begin(sink);
            open.push(within);
        }
        (previous, is_spaced) = (piece, false);
    }
    open.into_iter().for_each(|within| within.end(sink));
}

impl Within {
    fn begin(self, sink: &mut dyn Sink) {
        if self == Within::Arguments {
            sink.hint(Hint::Open(Anchor::Line));
            sink.hint(Hint::Gap(Gap { when: When::Needed, rank: 0, levels: 1 }));
        }
        sink.hint(Hint::Open(if self == Within::Block { Anchor::Line } else { Anchor::Here }));
    }

    fn end(self, sink: &mut dyn Sink) {
        (0..=u8::from(self == Within::Arguments)).for_each(|_| sink.hint(Hint::Close));
    }
}

/// Words fill their lines. In a term, an item or a body moves to the next line as a whole, and two
/// names, as in a binder, stay together if they can.
fn gap(within: Option<Within>, previous: &str, next: &str) -> Option<Gap> {
    let ends_item = previous.ends_with([',', ';', '}']);
    let is_name = |text: &str| text.contains(char::is_alphanumeric);
    let (when, rank, levels) = match within {
        None => (When::Needed, u8::from(next != "|"), 1),
        Some(Within::Block) if is_closer(next) => (When::Always, 0, 0),
        Some(Within::Block) if ends_item || is_opener(previous) => (When::Always, 0, 1),
        _ if ends_item || next == "~>" => (When::Needed, 0, 0),
        _ if previous.ends_with('.') => (When::Needed, 1, 1),
        _ if next == "{" || (is_name(previous) && is_name(next)) => return None,
        _ => (When::Needed, 2, 1),
    };
    Some(Gap { when, rank, levels })
}

/// A space, a bracket, a string or a word.
fn first_piece(text: &str) -> Option<&str> {
    let is_single = |it: &str| matches!(it, " " | "`") || is_opener(it) || is_closer(it);
    let mut letters = text.char_indices().map(|(at, it)| (at, &text[at..at + it.len_utf8()]));
    let end = match letters.next()?.1 {
        first if is_single(first) => Some(first.len()),
        "\"" => {
            let mut is_escaped = false;
            let ends = |(_, it): &(usize, &str)| {
                let was_escaped = is_escaped;
                is_escaped = !was_escaped && *it == "\\";
                !was_escaped && *it == "\""
            };
            letters.find(ends).map(|(at, _)| at + 1)
        }
        _ => letters.find(|(_, it)| is_single(it) || *it == "\"").map(|(at, _)| at),
    };
    Some(&text[..end.unwrap_or(text.len())])
}
