//! One line of a result, which may be laid out over several and shown in colour.

use super::prose;
use super::screen::{REDEX, RULE};
use crate::locate::elide_around;
use clap::builder::styling::Style;
use redmon_runtime::untyped::spec::JudgmentId;
use redmon_runtime::untyped::text::{Gap, Hint, Layout, Printer, Scoped, Sink, Token, When};
use redmon_runtime::untyped::{Node, Proof, Theory};
use std::ops::Range;
use unicode_width::UnicodeWidthStr;

#[derive(Default)]
pub struct Line {
    layout: Layout,
    has_colour: bool,
    /// What each further line starts with.
    margin: String,
    /// For each term that has begun, whether it is the redex.
    open: Vec<bool>,
    redex: Option<Range<u64>>,
}

impl Line {
    pub fn new(width: Option<usize>, has_colour: bool) -> Line {
        Line { layout: Layout::new(width), has_colour, ..Line::default() }
    }

    /// Starts with `first`, and any further line with `further`.
    pub fn margins(mut self, first: &str, further: &str) -> Line {
        self.token(Token::Punctuation, first);
        Line { margin: further.to_owned(), ..self }
    }

    /// Starts with a label, to the right of which the rest stays.
    pub fn after(self, label: &str) -> Line {
        self.margins(label, &" ".repeat(label.width()))
    }

    pub fn styled(mut self, style: Style, text: &str) -> Line {
        self.escape(style);
        prose::write(&mut self.layout, text);
        self.escape(style.render_reset());
        self
    }

    /// Adds text that may break at its spaces.
    pub fn words(mut self, text: &str) -> Line {
        prose::write(&mut self.layout, text);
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

    pub fn claim(mut self, scope: &Scoped<'_>, judgment: JudgmentId, args: &[Node]) -> Line {
        scope.print_claim(&mut self.layout, judgment, args);
        self
    }

    /// Adds a remark in brackets. It gets a line of its own after a term of several.
    pub fn remark(mut self, style: Style, text: &str) -> Line {
        self.hint(Hint::Gap(Gap { when: When::Needed, rank: 0, levels: 1 }));
        (0..4).for_each(|_| self.space());
        self.styled(style, &format!("[{text}]"))
    }

    /// Adds the rule that rewrites the redex, and the derivation's last rule if that is another.
    pub fn rule(self, step: &Proof) -> Line {
        match step.congruent_premise() {
            Some(_) => self.remark(RULE, &[step.fired_name(), step.rule_name()].join(" under ")),
            None => self.remark(RULE, step.rule_name()),
        }
    }

    pub fn finish(self) -> String {
        self.layout.finish(&self.margin)
    }

    fn escape(&mut self, code: impl std::fmt::Display) {
        if self.has_colour {
            self.layout.hidden(&code.to_string());
        }
    }

    fn mark(&mut self, code: impl std::fmt::Display, bracket: &str) {
        if self.has_colour { self.escape(code) } else { self.token(Token::Punctuation, bracket) }
    }
}

impl Sink for Line {
    fn token(&mut self, kind: Token, text: &str) {
        self.layout.token(kind, text);
    }

    fn space(&mut self) {
        self.layout.space();
    }

    fn enter(&mut self, positions: Range<u64>) {
        let is_redex = self.redex.take_if(|redex| *redex == positions).is_some();
        self.open.push(is_redex);
        if is_redex {
            self.mark(REDEX, "«");
        }
    }

    fn leave(&mut self) {
        if self.open.pop() == Some(true) {
            self.mark(REDEX.render_reset(), "»");
        }
    }

    fn takes_hints(&self) -> bool {
        self.layout.takes_hints()
    }

    fn hint(&mut self, hint: Hint) {
        self.layout.hint(hint);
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
