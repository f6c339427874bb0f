//! Making sure that printed text reads back, whatever the notations are.
//!
//! Invariant: in the styles settled so far, the text reads back. It holds when every style is
//! plain, because the parser tries plain syntax before any notation. A style then changes only
//! after the parser has read the text back in it. How many readings that takes depends on the
//! signature alone, and each is cut short when it passes linear work.

use super::{Printer, Symbol};
use crate::terms::spec::{JudgmentId, Op};
use crate::terms::{Name, Node, Shape};
use crate::text::grammar::Purpose;
use crate::text::parse::read_back;
use std::ops::Range;

/// How all the uses of one operation, or the judgment, are written in one text.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    /// In notation, with the brackets that levels call for.
    Usual,
    /// Also in brackets wherever it stands in a notation.
    Enclosed,
    /// Also with brackets around its compound operands.
    Enclosing,
    Plain,
}

/// Reading takes many times the memory of the text, so a larger term prints in plain syntax.
const MOST_NODES: u64 = 10_000_000;

impl Printer<'_> {
    /// The style of an operation, or without one that of the judgment.
    pub(super) fn style(&self, op: Option<&Op>) -> Style {
        let position = op.map_or(0, |op| usize::from(op.id) + 1);
        match self.plain {
            true => Style::Plain,
            false => self.styles.get(position).copied().unwrap_or(Style::Usual),
        }
    }

    /// Chooses the styles for a claim, or without a judgment for a single term.
    pub(super) fn settle(&mut self, judgment: Option<JudgmentId>, args: &[Node]) {
        self.styles.clear();
        let is_sure =
            self.grammar.forms.is_empty() || (judgment.is_none() && self.grammar.is_distinct);
        if self.plain
            || is_sure
            || self.grammar.purpose == Purpose::Print
            || args.iter().any(|a| self.is_sketch(a))
        {
            return;
        }
        let is_small = args.iter().all(|arg| arg.size() <= MOST_NODES);
        if !(is_small && self.reads_back(judgment, args)) {
            self.styles = vec![Style::Plain; self.grammar.spec.ops.len() + 1];
            if is_small {
                self.relax(0..self.styles.len(), judgment, args);
            }
        }
    }

    /// Whether a term has a part that no text reads as, such as `…`, a metavariable or `#0`.
    fn is_sketch(&self, term: &Node) -> bool {
        let is_symbol = |leaf: &Node| matches!(leaf.shape(), Shape::Free(x, _) if x.downcast::<Symbol>().is_some());
        term.loose() as usize > self.outside.len() || term.free_variables().iter().any(is_symbol)
    }

    /// Gives notation back to as many as it can of some plain styles, which cannot all be usual.
    fn relax(&mut self, range: Range<usize>, judgment: Option<JudgmentId>, args: &[Node]) {
        let attempt = |this: &mut Self, range: &Range<usize>, style| {
            this.styles[range.clone()].fill(style);
            let is_good = this.reads_back(judgment, args);
            this.styles[range.clone()].fill(if is_good { style } else { Style::Plain });
            is_good
        };
        if range.len() == 1 {
            let _ =
                attempt(self, &range, Style::Enclosed) || attempt(self, &range, Style::Enclosing);
            return;
        }
        let middle = range.start.midpoint(range.end);
        for half in [range.start..middle, middle..range.end] {
            if !attempt(self, &half, Style::Usual) {
                self.relax(half, judgment, args);
            }
        }
    }

    fn reads_back(&self, judgment: Option<JudgmentId>, args: &[Node]) -> bool {
        let (mut text, styles) = (String::new(), self.styles.clone());
        let (last, spare) = Default::default();
        Printer { sink: &mut text, gives_hints: false, styles, last, spare, ..*self }
            .write(judgment, args);
        let sort = args.first().and_then(Node::sort).unwrap_or_default();
        // Only a comment reads differently in a file.
        let files = &self.grammar.spec.files;
        let has_comment =
            !files.notation_only && files.comments.iter().any(|it| text.contains(it.0));
        [false, true].into_iter().filter(|in_file| !in_file || has_comment).all(|in_file| {
            read_back(self.grammar, judgment, sort, &text, in_file).is_some_and(|read| {
                args.iter().zip(&read).all(|(arg, read)| arg == read || self.is_read_as(arg, read))
            })
        })
    }

    /// Equality, where variables of any type, and those bound outside, count as their names.
    fn is_read_as(&self, term: &Node, read: &Node) -> bool {
        let mut todo = vec![(term, read, 0)];
        while let Some((term, read, depth)) = todo.pop() {
            let is_same = match (term.shape(), read.shape()) {
                (Shape::Op(f, _), Shape::Op(g, args)) => {
                    let pairs = term.children().zip(args);
                    todo.extend(pairs.map(|((term, under), read)| (term, read, depth + under)));
                    f.id == g.id
                }
                // Only its binder could tell the parser that a variable is injected.
                (Shape::Op(op, [inner]), Shape::Free(..)) => {
                    todo.push((inner, read, depth));
                    matches!(inner.shape(), Shape::Bound(_, sort)
                        if self.grammar.injection(sort, op.sort).is_some())
                }
                (Shape::Bound(index, _), Shape::Free(y, _)) if index >= depth => {
                    let mut outside = self.outside.iter().rev();
                    let names = outside.nth((index - depth) as usize);
                    names
                        .and_then(|it| it.get(term.member().unwrap_or(0) as usize))
                        .is_some_and(|x| *x == *y.name())
                }
                (Shape::Free(x, s), Shape::Free(y, t)) => {
                    s == t && y.downcast() == Some(&Name::from(&*x.name()))
                }
                _ => term == read,
            };
            if !is_same {
                return false;
            }
        }
        true
    }
}
