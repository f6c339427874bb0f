//! One line of a result, which a terminal may show wrapped and in colour.

use super::elide::elide_around;
use super::screen::{REDEX, RULE, Screen};
use super::wrap::{Gap, breaks};
use clap::builder::styling::Style;
use redmon_runtime::untyped::text::{Printer, Sink, Token};
use redmon_runtime::untyped::{Node, Proof, Theory};
use std::{fmt::Write, ops::Range};
use unicode_width::UnicodeWidthStr;

#[derive(Default)]
pub struct Line {
    screen: Option<Screen>,
    text: String,
    /// What each further line starts with.
    margin: String,
    column: usize,
    gaps: Vec<Gap>,
    /// For each term that has begun: its column, and whether it is the redex.
    open: Vec<(usize, bool)>,
    redex: Option<Range<u64>>,
}

impl Line {
    pub fn new(screen: Option<Screen>) -> Line {
        Line { screen, ..Line::default() }
    }

    /// Starts with `first`, and any further line with `further`.
    pub fn margins(mut self, first: &str, further: &str) -> Line {
        self.push(first);
        Line { margin: further.to_owned(), ..self }
    }

    /// Starts with a label, to the right of which the rest stays.
    pub fn after(self, label: &str) -> Line {
        self.margins(label, &" ".repeat(label.width()))
    }

    pub fn styled(mut self, style: Style, text: &str) -> Line {
        self.escape(style);
        self = self.words(text);
        self.escape(style.render_reset());
        self
    }

    /// Adds text that may break at any space.
    pub fn words(mut self, text: &str) -> Line {
        for (number, word) in text.split(' ').enumerate() {
            if number > 0 {
                self.space();
            }
            word.split_inclusive(')').for_each(|piece| self.token(Token::Punctuation, piece));
        }
        self
    }

    /// Adds about `nodes` nodes of a term, and marks the one at the position `redex`.
    pub fn term(mut self, theory: &Theory, term: &Node, redex: Option<u64>, nodes: u64) -> Line {
        let (term, position) = elide_around(term, redex.unwrap_or(0), nodes);
        self.redex = redex.map(|_| {
            let mut around = Around { position, found: 0..0 };
            Printer::new(theory.grammar(), &mut around).term(&term);
            around.found
        });
        Printer::new(theory.grammar(), &mut self).term(&term);
        self
    }

    /// Adds the rule that rewrites the redex, and the derivation's last rule if that is another.
    pub fn rule(mut self, step: &Proof) -> Line {
        let (inner, last) = (step.fired_name(), step.rule_name());
        self.space();
        self.escape(RULE);
        self.push(&match step.congruent_premise() {
            Some(_) => format!("   [{inner} under {last}]"),
            None => format!("   [{last}]"),
        });
        self.escape(RULE.render_reset());
        self
    }

    pub fn finish(self) -> String {
        let Some(Screen { width, .. }) = self.screen.filter(|s| self.column > s.width) else {
            return self.text;
        };
        let (hang, mut text, mut from) = (self.margin.width(), String::new(), 0);
        for (gap, indent) in breaks(&self.gaps, self.column, width, hang) {
            text.push_str(self.text[from..gap.at].trim_end_matches(' '));
            let _ = write!(text, "\n{}{:2$}", self.margin, "", indent - hang);
            from = gap.at + usize::from(gap.is_space);
        }
        text + &self.text[from..]
    }

    fn push(&mut self, text: &str) {
        self.text.push_str(text);
        if self.screen.is_some() {
            self.column += text.width();
        }
    }

    fn has_colour(&self) -> bool {
        self.screen.is_some_and(|screen| screen.colour)
    }

    fn escape(&mut self, code: impl std::fmt::Display) {
        if self.has_colour() {
            let _ = write!(self.text, "{code}");
        }
    }

    fn gap(&mut self, is_space: bool) {
        if self.screen.is_some() {
            let depth = if is_space { self.open.len() } else { usize::MAX };
            let term = self.open.last().map_or(0, |(column, _)| *column);
            self.gaps.push(Gap { at: self.text.len(), column: self.column, is_space, depth, term });
        }
    }

    fn mark(&mut self, code: impl std::fmt::Display, bracket: &str) {
        if self.has_colour() { self.escape(code) } else { self.push(bracket) }
    }
}

impl Sink for Line {
    fn token(&mut self, kind: Token, text: &str) {
        // A long run of closing brackets has no space to break at.
        if kind == Token::Punctuation && text == ")" && self.text.ends_with(')') {
            self.gap(false);
        }
        self.push(text);
    }

    fn space(&mut self) {
        self.gap(true);
        self.push(" ");
    }

    fn enter(&mut self, positions: Range<u64>) {
        let is_redex = self.redex.take_if(|redex| *redex == positions).is_some();
        self.open.push((self.column, is_redex));
        if is_redex {
            self.mark(REDEX, "«");
        }
    }

    fn leave(&mut self) {
        if let Some((_, true)) = self.open.pop() {
            self.mark(REDEX.render_reset(), "»");
        }
    }
}

/// Finds the least printed term that holds a position. One notation may stand for several nodes.
struct Around {
    position: u64,
    found: Range<u64>,
}

impl Sink for Around {
    fn token(&mut self, _: Token, _: &str) {}

    fn space(&mut self) {}

    fn enter(&mut self, positions: Range<u64>) {
        if positions.contains(&self.position) {
            self.found = positions;
        }
    }
}
