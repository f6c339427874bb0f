//! Printed terms as math. TeX breaks it into lines, at the places that are marked here.

use super::characters::{self, is_latin, math, text, typewriter};
use redmon_runtime::untyped::Node;
use redmon_runtime::untyped::text::{Grammar, Sink, Symbol, Token};
use std::ops::Range;

/// The most width of one name or one piece of data.
const WIDEST_TOKEN: usize = 200;

/// A formula of this width fits any line, so its source is spared the marks.
const NARROW: usize = 40;

/// The most width between two places at which a line may be broken.
const STRETCH: usize = 20;

/// These stand for places to break a line, until the width is known. The best comes first, and
/// each level of a term has the next. A space that lies deeper needs no mark.
const BREAKS: [char; 4] = ['\u{1}', '\u{2}', '\u{3}', '\u{4}'];
/// Likewise for the worst place, where there is no space.
const SPLIT: char = '\u{8}';

/// Math-mode source, with about its width in letters.
#[derive(Clone, Default)]
pub struct Formula {
    pub source: String,
    pub width: usize,
}

/// LaTeX in a form that passes through the printer as it stands.
pub fn verbatim(latex: &str) -> String {
    format!("{0}{latex}{0}", Grammar::VERBATIM)
}

/// LaTeX as a leaf of a term.
pub fn leaf(latex: &str) -> Node {
    Symbol::node(Token::Meta, verbatim(latex))
}

/// Premises over a bar with a rule's name, and a conclusion under it.
pub fn inference(rule: &str, premises: &[String], conclusion: &str) -> String {
    format!(r"\redmoninfer{{{}}}{{{}}}{{{conclusion}}}", text(rule), premises.join("\\qquad\n  "))
}

/// Figures that flow over centred lines.
pub fn figures(figures: impl IntoIterator<Item = String>) -> String {
    group("figures", figures.into_iter().map(|math| format!(r"\redmonfigure{{{math}}}")))
}

/// Lines of math in two columns, of which the second may go on over several lines.
pub fn rows(rows: impl IntoIterator<Item = [String; 2]>) -> String {
    group("rows", rows.into_iter().map(|[left, right]| format!(r"\redmonrow{{{left}}}{{{right}}}")))
}

fn group(command: &str, items: impl Iterator<Item = String>) -> String {
    let items: String = items.map(|item| item + "%\n").collect();
    if items.is_empty() { items } else { format!("\\redmon{command}{{%\n{items}}}\n") }
}

pub fn heading(math: &str) -> String {
    format!("\\redmonheading{{{math}}}\n")
}

/// Turns tokens into a formula.
#[derive(Default)]
pub struct Writer<'a> {
    /// The LaTeX for the variables `_0`, `_1` and so on.
    binders: &'a [String],
    formula: Formula,
    /// How many terms have begun and not ended.
    depth: usize,
    /// The width at the last place where a line may be broken.
    mark: usize,
    /// Whether the last token is the user's LaTeX, which may be waiting for an argument.
    is_held: bool,
}

impl<'a> Writer<'a> {
    pub fn new(binders: &'a [String]) -> Self {
        Writer { binders, ..Writer::default() }
    }

    pub fn finish(self) -> Formula {
        let Formula { source, width } = self.formula;
        let mut marked = String::new();
        for letter in source.chars() {
            if !is_mark(letter) {
                marked.push(letter);
            } else if width > NARROW {
                marked += &format!(r"\redmonbreak{}", u32::from(letter));
            }
        }
        Formula { source: marked, width }
    }

    fn allow_break(&mut self) {
        self.formula.source.extend(BREAKS.get(self.depth));
    }

    fn push(&mut self, source: &str, width: usize) {
        let is_due =
            self.formula.width > self.mark && self.formula.width + width > self.mark + STRETCH;
        if is_due && !self.is_held && !is_script(source) {
            self.formula.source.push(SPLIT);
            self.mark = self.formula.width;
        }
        append(&mut self.formula.source, source);
        self.formula.width += width;
        self.is_held = false;
    }

    fn latex(&mut self, kind: Token, latex: &str) {
        let is_sign = kind == Token::Literal;
        if is_sign && self.depth == 0 && !self.formula.source.is_empty() && !is_script(latex) {
            self.allow_break();
        }
        self.push(latex, 1 + latex.len() / 4);
        self.is_held = is_sign && !latex.trim_end().ends_with([',', ';', '(', '[']);
        // After a comma, or a space such as `\,`.
        if is_sign && latex.trim_end().ends_with([',', ';']) {
            self.allow_break();
        }
    }
}

impl Sink for Writer<'_> {
    fn token(&mut self, kind: Token, token: &str) {
        let binder =
            token.strip_prefix('_').and_then(|id| self.binders.get(id.parse::<usize>().ok()?));
        if let Some(latex) = binder.filter(|_| kind == Token::Variable) {
            return self.latex(kind, latex);
        }
        if token.starts_with(Grammar::VERBATIM) && matches!(kind, Token::Literal | Token::Meta) {
            return self.latex(kind, token.trim_matches(Grammar::VERBATIM));
        }
        let (set, mut rest, mut shown) = (setter(kind, token), token, 0);
        while !rest.is_empty() && shown < WIDEST_TOKEN {
            let (piece, width) = characters::prefix(rest, STRETCH);
            self.push(&set(piece), width);
            (rest, shown) = (&rest[piece.len()..], shown + width);
        }
        if !rest.is_empty() {
            self.push(&math('…'), 2);
        }
    }

    fn space(&mut self) {
        if !self.formula.source.is_empty() && !self.formula.source.ends_with(r"\;") {
            self.allow_break();
            self.formula.source.push_str(r"\;");
            self.formula.width += 1;
            self.mark = self.formula.width;
        }
    }

    fn enter(&mut self, _: Range<u64>) {
        self.depth += 1;
    }

    fn leave(&mut self) {
        self.depth -= 1;
    }
}

fn is_mark(letter: char) -> bool {
    letter == SPLIT || BREAKS.contains(&letter)
}

fn is_script(latex: &str) -> bool {
    latex.trim_start().starts_with(['^', '_', '\''])
}

/// Adds to math, without letting a letter run on into the name of a command, or a script follow another.
pub fn append(source: &mut String, next: &str) {
    let before = source.trim_end_matches(is_mark);
    let stem = before.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    if stem.len() < before.len()
        && stem.ends_with('\\')
        && next.starts_with(|c: char| c.is_ascii_alphabetic())
    {
        source.insert(before.len(), ' ');
    } else if is_script(next) && has_script_last(before.trim_end()) {
        source.push_str("{}");
    }
    source.push_str(next);
}

/// Whether math ends in a prime, or in a group, a command or a character after `_` or `^`.
fn has_script_last(source: &str) -> bool {
    let (mut depth, word) = (0, source.trim_end_matches(|it: char| it.is_ascii_alphabetic()));
    let is_start = |letter| {
        depth += i32::from(letter == '}') - i32::from(letter == '{');
        depth <= 0
    };
    let last = if word.ends_with('\\') { word } else { source };
    let start = last.rfind(is_start).unwrap_or(0);
    source.ends_with('\'') || source[..start].trim_end().ends_with(['_', '^'])
}

/// What sets a token, or each piece of a long one.
fn setter(kind: Token, token: &str) -> fn(&str) -> String {
    let is_word = token.trim_start_matches('-').chars().all(|it| it.is_alphanumeric() || it == '_');
    match kind {
        Token::Variable | Token::Meta if !token.starts_with('`') => variable,
        Token::Punctuation if token == "=>" => |_| math('↦'),
        Token::Literal | Token::Punctuation => sign,
        Token::Operation => |word| symbols(word, r"\textsf"),
        Token::Data if is_word => |word| symbols(word, r"\textsf"),
        _ => typewriter,
    }
}

/// A word or a sign of a notation. ASCII that can only mean one symbol becomes that.
fn sign(token: &str) -> String {
    math(match token {
        "~>" => '⇝',
        "->" => '→',
        "<-" => '←',
        "<->" => '↔',
        "-->" => '⟶',
        "=>" => '⇒',
        "==>" => '⟹',
        "|->" => '↦',
        "|-" => '⊢',
        "..." => '…',
        _ => return symbols(token, r"\textsf"),
    })
}

/// A name in italics, with the number at its end as a subscript.
pub fn variable(name: &str) -> String {
    let unprimed = name.trim_end_matches(['\'', '′']);
    let stem = unprimed.trim_end_matches(|letter| digit(letter).is_some());
    let mut source = match stem.len() {
        0 => "{}".to_owned(),
        1 => stem.chars().map(math).collect(),
        _ => symbols(stem, r"\textit"),
    };
    if stem.len() < unprimed.len() {
        let number: String = unprimed[stem.len()..].chars().filter_map(digit).collect();
        source += &format!("_{{{number}}}");
    }
    source + &symbols(&name[unprimed.len()..], "")
}

/// A digit or a subscript digit, in ASCII.
fn digit(letter: char) -> Option<char> {
    let lowered = ('₀'..='₉').position(|subscript| subscript == letter);
    char::from_digit(letter.to_digit(10).or(lowered.map(|value| value as u32))?, 10)
}

/// Words in the given font, and any other character as a symbol.
fn symbols(mut token: &str, font: &str) -> String {
    let mut source = String::new();
    while let Some(first) = token.chars().next() {
        let in_word = |letter: char| is_latin(letter) || letter.is_ascii_digit() || letter == '_';
        let (part, rest) = match is_latin(first) {
            true => token.split_at(token.find(|letter| !in_word(letter)).unwrap_or(token.len())),
            false => token.split_at(first.len_utf8()),
        };
        let part = if is_latin(first) { format!("{font}{{{}}}", text(part)) } else { math(first) };
        append(&mut source, &part);
        token = rest;
    }
    source
}
