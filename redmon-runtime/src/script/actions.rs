//! The actions of a declared translation, for people to read.

use crate::text::{Sink, Token};
use std::fmt;

/// What each rule and equation of a declared translation becomes: its constant `ACTIONS`.
///
/// `Display` writes it as text, and `redmon::latex::actions` as LaTeX.
#[derive(Clone, Copy, Debug)]
pub struct Actions(#[doc(hidden)] pub &'static [Action]);

/// What one rule or equation becomes. `Display` writes its name, and its path or its derivation.
#[derive(Clone, Copy, Debug)]
pub struct Action {
    rule: &'static str,
    by: Option<&'static str>,
    lines: &'static str,
}

/// A term of a path, or a claim of a derivation.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Line {
    pub indent: usize,
    /// Each token after the character for its kind, so that a whole action is one literal.
    tokens: String,
    /// The rule that gives it.
    pub reason: String,
}

impl Actions {
    /// The actions, in the order of the source's rules and then its equations.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &'static Action> + use<> {
        self.0.iter()
    }

    /// The action of the rule with this name.
    pub fn get(&self, rule: &str) -> Option<&'static Action> {
        self.iter().find(|action| action.rule == rule)
    }
}

impl Action {
    #[doc(hidden)]
    pub const fn new(rule: &'static str, by: Option<&'static str>, lines: &'static str) -> Action {
        Action { rule, by, lines }
    }

    /// The name of the rule or the equation.
    pub fn rule(&self) -> &'static str {
        self.rule
    }

    /// Whether the macro has proved it. One that is given `by` a function is only checked as a fold runs.
    pub fn is_proved(&self) -> bool {
        self.by.is_none()
    }

    #[doc(hidden)]
    pub fn heading(&self) -> String {
        let by = self.by.map(|function| format!(": not proved, by {function}"));
        format!("{}{}", self.rule, by.unwrap_or_default())
    }

    #[doc(hidden)]
    pub fn lines(&self) -> impl Iterator<Item = Line> {
        self.lines.split_terminator('\n').filter_map(|line| {
            let (tokens, reason) = line.trim_start_matches('\t').split_once('\t')?;
            let indent = line.len() - line.trim_start_matches('\t').len();
            Some(Line { indent, tokens: tokens.to_owned(), reason: reason.to_owned() })
        })
    }
}

impl Line {
    /// By the character that stands for each. The next one is a space.
    const KINDS: [Token; 7] = {
        use Token::{Code, Data, Literal, Meta, Operation, Punctuation, Variable};
        [Variable, Operation, Literal, Punctuation, Data, Meta, Code]
    };
    const SPACE: char = Line::KINDS.len() as u8 as char;

    pub fn new(indent: usize, reason: &str) -> Line {
        Line { indent, tokens: String::new(), reason: reason.to_owned() }
    }

    /// As [`Action::new`] takes it.
    pub fn packed(&self) -> String {
        format!("{}{}\t{}\n", "\t".repeat(self.indent), self.tokens, self.reason)
    }

    pub fn print(&self, sink: &mut dyn Sink) {
        let is_mark = |letter| letter <= Line::SPACE;
        for (mark, text) in self.tokens.matches(is_mark).zip(self.tokens.split(is_mark).skip(1)) {
            match Line::KINDS.get(usize::from(mark.as_bytes()[0])) {
                Some(kind) => sink.token(*kind, text),
                None => sink.space(),
            }
        }
    }
}

impl Sink for Line {
    fn token(&mut self, kind: Token, text: &str) {
        self.tokens
            .extend(Line::KINDS.iter().position(|it| *it == kind).map(|at| at as u8 as char));
        self.tokens.extend(text.chars().map(|it| if it.is_control() { ' ' } else { it }));
    }

    fn space(&mut self) {
        self.tokens.push(Line::SPACE);
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = "   ".repeat(self.indent);
        self.print(&mut text);
        match self.reason.as_str() {
            "" => f.write_str(&text),
            reason if text.is_empty() => f.write_str(reason),
            reason => write!(f, "{text}    [{reason}]"),
        }
    }
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.heading())?;
        self.lines().try_for_each(|line| write!(f, "\n  {line}"))
    }
}

impl fmt::Display for Actions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Vec::from_iter(self.iter().map(Action::to_string)).join("\n\n"))
    }
}
