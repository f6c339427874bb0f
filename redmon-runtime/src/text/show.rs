//! Terms, claims and derivations as strings of a bounded length.

use super::names::{numbered, stem};
use super::{Grammar, Printer, Symbol, Token};
use crate::base::deep;
use crate::checker::Proof;
use crate::terms::spec::{JudgmentId, Kind};
use crate::terms::{Args, Name, Node, Shape};
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt;

/// The term with about `nodes` of its nodes, and `…` for the rest.
pub fn elide(term: &Node, nodes: u64) -> Node {
    if term.size() <= nodes.max(1) {
        return term.clone();
    }
    if nodes <= term.args().len() as u64 {
        return Symbol::node(Token::Punctuation, "…");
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

/// Writes terms that stand under named binders, for messages and derivation trees.
pub struct Scoped<'a> {
    grammar: &'a Grammar,
    names: Vec<Name>,
    taken: FxHashSet<Name>,
    /// For each stem, the last number put after it by each binder that has it, innermost last.
    numbers: FxHashMap<Name, Vec<u64>>,
    pub plain: bool,
    /// The most nodes shown of each term.
    pub nodes: u64,
}

impl<'a> Scoped<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let (names, taken, numbers) = Default::default();
        Scoped { grammar, names, taken, numbers, plain: false, nodes: 300 }
    }

    /// Keeps the names of a term's free variables from being given to binders.
    pub fn reserve(&mut self, term: &Node) {
        for variable in term.free_variables() {
            if let Shape::Free(variable, _) = variable.shape() {
                self.taken.insert(Name::from(&*variable.name()));
            }
        }
    }

    /// Enters a binder, under a name that no other has.
    pub fn push(&mut self, hint: Option<&Name>) {
        let usable = |name: &&Name| self.grammar.is_usable(name.as_str());
        let wanted = hint.filter(usable).cloned().unwrap_or_else(|| Name::from("x"));
        let numbers = self.numbers.entry(stem(wanted.as_str()).into()).or_default();
        let (mut name, mut number) = (wanted.clone(), numbers.last().copied().unwrap_or(0));
        while !self.taken.insert(name.clone()) {
            number += 1;
            name = numbered(wanted.as_str(), number).into();
        }
        numbers.push(number);
        self.names.push(name);
    }

    pub fn pop(&mut self) {
        if let Some(name) = self.names.pop() {
            self.taken.remove(&name);
            self.numbers.get_mut(stem(name.as_str())).and_then(Vec::pop);
        }
    }

    /// The names of the binders, outermost first.
    pub fn names(&self) -> &[Name] {
        &self.names
    }

    fn write(&self, print: impl FnOnce(&mut Printer<'_>)) -> String {
        let mut text = String::new();
        print(&mut Printer::new(self.grammar, &mut text).plain(self.plain).under(&self.names));
        text
    }

    pub fn term(&self, term: &Node) -> String {
        self.write(|printer| printer.term(&elide(term, self.nodes)))
    }

    pub fn argument(&self, node: &Node, kind: Kind) -> String {
        self.write(|printer| printer.argument(&elide(node, self.nodes), kind))
    }

    pub fn claim(&self, judgment: JudgmentId, args: &[Node]) -> String {
        let args: Args = args.iter().map(|arg| elide(arg, self.nodes)).collect();
        self.write(|printer| printer.claim(judgment, &args))
    }

    /// A claim with `_` for each output.
    pub fn question(&self, judgment: JudgmentId, inputs: &[Node]) -> String {
        let mut inputs = inputs.iter().cloned();
        let positions = self.grammar.spec.judgment(judgment).positions.iter();
        let args = positions.map(|position| position.input.then(|| inputs.next()).flatten());
        let args: Args =
            args.map(|arg| arg.unwrap_or_else(|| Symbol::node(Token::Meta, "_"))).collect();
        self.claim(judgment, &args)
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
        let mut scope = Scoped::new(self.grammar);
        scope.plain = f.alternate();
        let nodes = self.nodes.or(f.precision().map(|nodes| nodes as u64));
        scope.nodes = nodes.unwrap_or(scope.nodes);
        self.proof.args().iter().for_each(|arg| scope.reserve(arg));
        let mut left = self.lines;
        Tree::write(f, self.proof, &mut scope, &mut String::new(), &mut left)?;
        match self.proof.size().saturating_sub(self.lines) {
            0 => Ok(()),
            more => write!(f, "\n… and {more} more"),
        }
    }
}

impl Tree<'_> {
    fn write(
        f: &mut fmt::Formatter<'_>,
        proof: &Proof,
        scope: &mut Scoped<'_>,
        indent: &mut String,
        lines: &mut u64,
    ) -> fmt::Result {
        write!(f, "{}    [{}]", scope.claim(proof.judgment(), proof.args()), proof.rule_name())?;
        *lines = lines.saturating_sub(1);
        for ((premise, part), number) in proof.children().zip(1..) {
            if *lines == 0 {
                break;
            }
            let (is_last, length) = (number == proof.premises().len(), indent.len());
            write!(f, "\n{indent}{}", if is_last { "└─ " } else { "├─ " })?;
            indent.push_str(if is_last { "   " } else { "│  " });
            let hints = proof.hints(part.context);
            (0..part.context.len()).for_each(|binder| scope.push(hints.get(binder)));
            deep(|| Tree::write(f, premise, scope, indent, lines))?;
            part.context.iter().for_each(|_| scope.pop());
            indent.truncate(length);
        }
        Ok(())
    }
}
