//! The source of a step, split around its redex.

use super::outline::leave;
use crate::locate::{descend, locate_redex, skip_to};
use redmon_runtime::untyped::text::{Binding, Printer, Scoped, Sink, Token, elide};
use redmon_runtime::untyped::{Args, Node, Proof, Theory};
use std::ops::Range;

/// How many operations around the redex are kept of a large term.
const LEVELS: usize = 8;

/// The text before the redex, the redex, and the text after it.
pub fn split(theory: &Theory, scope: &mut Scoped<'_>, step: &Proof) -> [String; 3] {
    let (source, position) = locate_redex(theory, step);
    let (term, position, is_part) = match source.size() <= scope.nodes {
        true => (source, position, false),
        false => focus(scope, &source, position),
    };
    let mut marker = Marker { position, text: String::new(), open: Vec::new(), redex: None };
    Printer::new(theory.grammar(), &mut marker).under(scope.names()).term(&term);
    leave(scope, 0);
    let Marker { text, redex, .. } = marker;
    let Range { start, end } = redex.unwrap_or(0..text.len());
    let (before, after) = if is_part { ("… (", ") …") } else { ("", "") };
    [
        before.to_owned() + &text[..start],
        text[start..end].to_owned(),
        text[end..].to_owned() + after,
    ]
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
    let (hidden, shown) = way.split_at(terms.take(LEVELS).last().unwrap_or(0));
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
    let (mut part, mut position) = (elide(&inner, scope.nodes / 2), 0);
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
    text: String,
    /// Where each unfinished term starts, if it holds the position.
    open: Vec<Option<usize>>,
    redex: Option<Range<usize>>,
}

impl Sink for Marker {
    fn token(&mut self, kind: Token, text: &str) {
        self.text.token(kind, text);
    }

    fn space(&mut self) {
        self.text.space();
    }

    fn enter(&mut self, positions: Range<u64>) {
        self.open.push(positions.contains(&self.position).then_some(self.text.len()));
    }

    fn leave(&mut self) {
        if let Some(start) = self.open.pop().flatten() {
            self.redex.get_or_insert(start..self.text.len());
        }
    }
}
