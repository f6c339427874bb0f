//! Printed terms as math, with an estimate of the room they take.

use super::characters::{is_latin, math, text, typewriter};
use redmon_runtime::untyped::Theory;
use redmon_runtime::untyped::text::{Printer, Sink, Token};

/// About how many characters of math fit on a line, and in a figure that is scaled down a little.
const LINE: usize = 100;
pub const FIGURE: usize = 130;

/// The most characters shown of one name or one piece of data. TeX has no room for much more.
const LONGEST_TOKEN: usize = 200;

/// Math-mode source, with its width in characters and its height in lines.
#[derive(Clone, Default)]
pub struct Formula {
    pub source: String,
    pub width: usize,
    pub height: usize,
}

/// What the lines of a formula hold.
#[derive(Clone, Copy)]
pub enum Stack {
    Words,
    Premises,
}

impl Formula {
    pub fn line(source: impl Into<String>, width: usize) -> Formula {
        Formula { source: source.into(), width, height: 1 }
    }

    /// What `print` writes, broken into lines if it is long.
    pub fn printed(theory: &Theory, print: impl for<'a> FnOnce(Printer<'a>)) -> Formula {
        let mut words = Words::default();
        print(Printer::new(theory.grammar(), &mut words));
        words.finish()
    }

    /// Parts side by side, on as many lines as they need.
    fn filled(parts: Vec<Formula>, stack: Stack) -> Formula {
        let (space, gap, most) = match stack {
            Stack::Words => (r"\;", 1, LINE),
            Stack::Premises => ("\\qquad\n  ", 4, FIGURE + 4),
        };
        // Lines of about the same length leave no word alone on the last.
        let total: usize = parts.iter().map(|part| part.width + gap).sum();
        let room = most.min(total / total.div_ceil(most).max(1) + most / 8);
        let mut lines: Vec<Formula> = Vec::new();
        for part in parts {
            match lines.last_mut() {
                Some(line) if line.width + gap + part.width <= room => {
                    line.source.extend([space, &part.source]);
                    line.width += gap + part.width;
                    line.height = line.height.max(part.height);
                }
                _ => lines.push(part),
            }
        }
        Formula::stacked(lines, stack)
    }

    /// Lines one above another.
    pub fn stacked(mut lines: Vec<Formula>, stack: Stack) -> Formula {
        if lines.len() <= 1 {
            return lines.pop().unwrap_or_default();
        }
        let align = match stack {
            Stack::Words => "[t]{@{}l@{}}",
            Stack::Premises => "[b]{@{}c@{}}",
        };
        let rows: Vec<_> = lines.iter().map(|line| line.source.as_str()).collect();
        Formula {
            source: format!("\\begin{{array}}{align}{}\\end{{array}}", rows.join("\\\\\n")),
            width: lines.iter().map(|line| line.width).max().unwrap_or(0),
            height: lines.iter().map(|line| line.height).sum(),
        }
    }

    /// Premises over a bar with a rule's name, and a conclusion under it.
    pub fn inference(rule: &str, premises: Vec<Formula>, conclusion: Formula) -> Formula {
        let above = Formula::filled(premises, Stack::Premises);
        let (name, premises) = (text(rule), &above.source);
        Formula {
            source: format!(r"\redmoninfer{{{name}}}{{{premises}}}{{{}}}", conclusion.source),
            width: above.width.max(conclusion.width) + rule.chars().count(),
            height: above.height + conclusion.height,
        }
    }
}

/// Figures that flow over centred lines.
pub fn figures(figures: impl IntoIterator<Item = Formula>) -> String {
    let figure = |formula: Formula| format!("\\redmonfigure{{{}}}%\n", formula.source);
    let figures: String = figures.into_iter().map(figure).collect();
    format!("\\redmonfigures{{%\n{figures}}}\n")
}

/// Figures one below another, at the left margin.
pub fn lines(lines: impl IntoIterator<Item = Formula>) -> String {
    let line = |line: Formula| {
        format!("\\par\\smallskip\\noindent\\redmonfigure{{{}}}\\par\n", line.source)
    };
    lines.into_iter().map(line).collect()
}

/// Collects tokens into the stretches between which a line may be broken.
#[derive(Default)]
pub struct Words {
    done: Vec<Formula>,
    source: String,
    width: usize,
}

impl Words {
    pub fn finish(mut self) -> Formula {
        self.space();
        Formula::filled(self.done, Stack::Words)
    }
}

impl Sink for Words {
    fn token(&mut self, kind: Token, token: &str) {
        let end = token.char_indices().nth(LONGEST_TOKEN).map_or(token.len(), |(end, _)| end);
        let (token, rest) = token.split_at(end);
        let width = token.chars().count();
        // Deep nesting prints with no space at all.
        if self.width + width > LINE && self.width > 0 {
            self.space();
        }
        append(&mut self.source, &source(kind, token));
        if !rest.is_empty() {
            append(&mut self.source, &math('…'));
        }
        self.width += width;
    }

    fn space(&mut self) {
        if self.width > 0 {
            let Words { source, width, .. } = self;
            self.done.push(Formula::line(std::mem::take(source), std::mem::take(width)));
        }
    }
}

/// Adds to math, without letting a letter run on into the name of a command.
fn append(source: &mut String, next: &str) {
    let in_command = source.trim_end_matches(|c: char| c.is_ascii_alphabetic()).ends_with('\\');
    let letters_meet = source.ends_with(|c: char| c.is_ascii_alphabetic())
        && next.starts_with(|c: char| c.is_ascii_alphabetic());
    if in_command && letters_meet {
        source.push(' ');
    }
    source.push_str(next);
}

fn source(kind: Token, token: &str) -> String {
    let is_number = token.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit());
    match (kind, token) {
        (Token::Punctuation, "~>") => math('⇝'),
        (Token::Punctuation, "|-") => math('⊢'),
        (Token::Punctuation, "=>") => math('⇒'),
        (Token::Punctuation, "!=") => math('≠'),
        (Token::Punctuation, "...") => math('…'),
        (Token::Punctuation, "in") => math('∈'),
        (Token::Punctuation, "notin") => math('∉'),
        (Token::Variable | Token::Meta, _) if !token.starts_with('`') => variable(token),
        (Token::Operation | Token::Literal | Token::Punctuation, _) => symbols(token, r"\textsf"),
        (Token::Data, _) if is_number => symbols(token, r"\textsf"),
        _ => typewriter(token),
    }
}

/// A name in italics, with the number at its end as a subscript.
fn variable(name: &str) -> String {
    let unprimed = name.trim_end_matches(['\'', '′']);
    let stem = unprimed.trim_end_matches(|letter| digit(letter).is_some());
    let mut source = match stem.len() {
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
