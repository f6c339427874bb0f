//! Terms, claims and derivations as strings of a bounded length.

use super::parse::read_back_alone;
use super::{Grammar, Layout, Printer, Scoped, Symbol};
use crate::base::deep;
use crate::checker::Proof;
use crate::terms::{Args, Node};
use std::fmt;

/// The term with about `nodes` of its nodes, and `…` for the rest.
pub fn elide(term: &Node, nodes: u64) -> Node {
    if term.size() <= nodes.max(1) {
        return term.clone();
    }
    if nodes <= term.args().len() as u64 {
        return Symbol::cut();
    }
    // The smaller arguments choose first, and each takes at most an even share of what is left.
    let mut args: Args = term.args().into();
    let mut order: Vec<usize> = (0..args.len()).collect();
    order.sort_by_key(|position| args[*position].size());
    let mut left = nodes - 1;
    for (done, position) in order.into_iter().enumerate() {
        let share = left / (args.len() - done) as u64;
        args[position] = deep(|| elide(&args[position], share));
        left = left.saturating_sub(args[position].size());
    }
    term.with_args(args)
}

/// A term in lines of `width` columns, which a file reads as that one term.
///
/// An unindented line may start a new term. So the text has such lines only if it has been read back
/// with them.
pub fn lay_out(grammar: &Grammar, term: &Node, width: usize) -> String {
    /// Reading takes many times the memory of the text.
    const MOST_NODES: u64 = 100_000;

    let with_margin = |margin| {
        let mut layout = Layout::new(Some(width));
        Printer::new(grammar, &mut layout).term(term);
        layout.finish(margin)
    };
    let is_safe = |text: &String| {
        text.lines().skip(1).all(|line| line.starts_with(' '))
            || read_back_alone(grammar, term.sort().unwrap_or_default(), text).as_ref()
                == Some(term)
    };
    let flush = (term.size() <= MOST_NODES).then(|| with_margin(""));
    flush.filter(is_safe).unwrap_or_else(|| with_margin("  "))
}

/// Displays a term. `{:#}` chooses plain syntax, and a precision is the most nodes shown.
pub struct Shown<'a> {
    grammar: &'a Grammar,
    term: &'a Node,
}

impl<'a> Shown<'a> {
    /// Sharing lets a small value stand for a term that could never be written out.
    const MOST_NODES: u64 = 100_000_000;

    pub fn new(grammar: &'a Grammar, term: &'a Node) -> Self {
        Shown { grammar, term }
    }
}

impl fmt::Display for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let nodes = match f.precision() {
            Some(nodes) => nodes as u64,
            None if self.term.size() > Shown::MOST_NODES => 1000,
            None => u64::MAX,
        };
        let mut text = String::new();
        Printer::new(self.grammar, &mut text).plain(f.alternate()).term(&elide(self.term, nodes));
        let padding = f.width().map_or(0, |width| width.saturating_sub(text.chars().count()));
        match f.align() {
            Some(fmt::Alignment::Right) => write!(f, "{:padding$}{text}", ""),
            _ => write!(f, "{text}{:padding$}", ""),
        }
    }
}

/// Displays a derivation: each conclusion with its rule, and its premises indented below.
///
/// `{:#}` chooses plain syntax, and a precision is the most nodes shown of each term. Each line
/// repeats much of the one above, so a large derivation is cut short.
pub struct Tree<'a> {
    grammar: &'a Grammar,
    proof: &'a Proof,
    lines: u64,
    nodes: Option<u64>,
}

impl<'a> Tree<'a> {
    pub fn new(grammar: &'a Grammar, proof: &'a Proof) -> Self {
        Tree { grammar, proof, lines: 400, nodes: None }
    }

    /// Sets the most lines shown.
    pub fn lines(self, lines: u64) -> Self {
        Tree { lines, ..self }
    }

    /// Sets the most nodes shown of each term. Unlike a precision, it may pass 65,535.
    pub fn nodes(self, nodes: u64) -> Self {
        Tree { nodes: Some(nodes), ..self }
    }
}

impl fmt::Display for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let nodes = self.nodes.or(f.precision().map(|nodes| nodes as u64));
        let left_out =
            Tree { nodes, ..*self }.visit(f.alternate(), &mut |branches, scope, proof| {
                let start = if branches.is_empty() { "" } else { "\n" };
                let claim = scope.claim(proof.judgment(), proof.args());
                write!(f, "{start}{branches}{claim}    [{}]", proof.rule_name())
            })?;
        match left_out {
            0 => Ok(()),
            more => write!(f, "\n… and {more} more"),
        }
    }
}

/// Takes a line of a tree: its branches, the binders around it and its inference.
type Visitor<'v, E> = dyn FnMut(&str, &Scoped<'_>, &Proof) -> Result<(), E> + 'v;

impl Tree<'_> {
    /// Visits the lines that are shown, and says how many are left out.
    pub fn visit<E>(&self, plain: bool, visitor: &mut Visitor<'_, E>) -> Result<u64, E> {
        let mut scope = Scoped::new(self.grammar);
        (scope.plain, scope.nodes) = (plain, self.nodes.unwrap_or(scope.nodes));
        self.proof.args().iter().for_each(|arg| scope.reserve(arg));
        visitor("", &scope, self.proof)?;
        let mut left = self.lines.saturating_sub(1);
        Tree::premises(visitor, self.proof, &mut scope, &mut String::new(), &mut left)?;
        Ok(self.proof.size().saturating_sub(self.lines))
    }

    fn premises<E>(
        visitor: &mut Visitor<'_, E>,
        proof: &Proof,
        scope: &mut Scoped<'_>,
        indent: &mut String,
        lines: &mut u64,
    ) -> Result<(), E> {
        for ((premise, part), number) in proof.children().zip(1..) {
            let Some(left) = lines.checked_sub(1) else { break };
            *lines = left;
            let (is_last, length) = (number == proof.premises().len(), indent.len());
            scope.enter_premise(proof, part);
            visitor(&format!("{indent}{}", if is_last { "└─ " } else { "├─ " }), scope, premise)?;
            indent.push_str(if is_last { "   " } else { "│  " });
            deep(|| Tree::premises(visitor, premise, scope, indent, lines))?;
            part.context.iter().for_each(|_| scope.pop());
            indent.truncate(length);
        }
        Ok(())
    }
}
