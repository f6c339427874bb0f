//! From a term to tokens, with the brackets that reading them back needs.
//!
//! The methods marked `inline(never)` would otherwise add their locals to every level of a term.

mod forms;
mod sink;
mod styles;

pub use sink::{Sink, Symbol, Token};

use super::grammar::{
    ARROW, CLOSE, COMMA, Grammar, Item, Literal, OPEN, Stop, continues_name, needs_boundary,
};
use super::names::Names;
use crate::base::deep;
use crate::terms::spec::{JudgmentId, Kind, Op};
use crate::terms::{DataType, Free, Name, Node, Shape};
use styles::Style;

/// Writes terms and claims to a [`Sink`].
pub struct Printer<'a> {
    grammar: &'a Grammar,
    sink: &'a mut dyn Sink,
    plain: bool,
    /// That of the judgment, and then by operation. None at all means the usual ones.
    styles: Vec<Style>,
    outside: &'a [Name],
    /// The token before, unless a space followed it.
    last: Option<(Token, String)>,
    spare: String,
}

/// Where a term stands.
#[derive(Clone, Copy)]
struct Place {
    min: u32,
    stop: Stop,
    /// The level of the operator that follows.
    next: Option<u32>,
    /// Whether a term stands right before it.
    juxtaposed: bool,
    /// The style of the notation in which it fills a hole.
    within: Style,
}

impl Place {
    fn before(stop: Stop) -> Place {
        Place { min: 0, stop, next: None, juxtaposed: false, within: Style::Plain }
    }
}

impl<'a> Printer<'a> {
    pub fn new(grammar: &'a Grammar, sink: &'a mut dyn Sink) -> Self {
        Printer {
            grammar,
            sink,
            plain: false,
            styles: Vec::new(),
            outside: &[],
            last: None,
            spare: String::new(),
        }
    }

    /// Chooses plain syntax, or notation.
    pub fn plain(self, plain: bool) -> Self {
        Printer { plain, ..self }
    }

    /// Names the binders around the terms, outermost first.
    pub fn under(self, outside: &'a [Name]) -> Self {
        Printer { outside, ..self }
    }

    pub fn term(&mut self, term: &Node) {
        self.settle(None, std::slice::from_ref(term));
        self.write(None, std::slice::from_ref(term));
    }

    /// A term, or data of the given type.
    pub fn argument(&mut self, node: &Node, kind: Kind) {
        match kind {
            Kind::Sort(_) => self.term(node),
            Kind::Data(data) => self.data(node, data),
        }
    }

    /// A judgment with something at each position.
    pub fn claim(&mut self, id: JudgmentId, args: &[Node]) {
        self.settle(Some(id), args);
        self.write(Some(id), args);
    }

    /// A claim, or without a judgment a single term, in the styles that were settled.
    fn write(&mut self, judgment: Option<JudgmentId>, args: &[Node]) {
        let Some(id) = judgment else { return self.root(&args[0], Place::before(Stop::End)) };
        let (judgment, within) = (self.grammar.spec.judgment(id), self.style(None));
        let form =
            self.grammar.judgments[usize::from(id)].first().filter(|_| within != Style::Plain);
        if let Some(form) = form.map(|form| &self.grammar.forms[*form]) {
            for part in &form.parts {
                self.space_if(part.spaced);
                match part.item {
                    Item::Literal(literal) => self.literal(Token::Literal, literal),
                    Item::Hole { meta, stop, .. } => {
                        let place = Place { within, ..Place::before(stop.unwrap_or(Stop::End)) };
                        self.position(&args[usize::from(meta)], place)
                    }
                    Item::Data(meta, data) => self.data(&args[usize::from(meta)], data),
                    Item::Binder(_) => {}
                }
            }
        } else if self.grammar.spec.is_step(id) {
            self.position(&args[0], Place::before(Stop::Literal(ARROW)));
            self.spaced(Token::Punctuation, "~>");
            self.position(&args[1], Place::before(Stop::End));
        } else {
            self.token(Token::Operation, judgment.name);
            for (position, arg) in args.iter().enumerate() {
                let stop = self.separate(position, args.len());
                match judgment.positions[position].kind {
                    Kind::Sort(_) => self.position(arg, Place::before(stop)),
                    Kind::Data(data) => self.data(arg, data),
                }
            }
            self.close(args.len());
        }
    }

    /// A token with a space on each side.
    pub fn spaced(&mut self, kind: Token, text: &str) {
        self.space_if(true);
        self.token(kind, text);
        self.space_if(true);
    }

    /// A token, after a space if it would otherwise run together with the one before.
    #[inline(never)]
    pub fn token(&mut self, kind: Token, text: &str) {
        if let Some((last_kind, last)) = self.last.take() {
            if self.would_merge(last_kind, &last, text) {
                self.sink.space();
            }
            self.spare = last;
        }
        self.sink.token(kind, text);
        text.clone_into(&mut self.spare);
        self.last = Some((kind, std::mem::take(&mut self.spare)));
    }

    #[inline(never)]
    pub fn space_if(&mut self, spaced: bool) {
        if spaced {
            self.spare = self.last.take().map(|(_, text)| text).unwrap_or_default();
            self.sink.space();
        }
    }

    fn would_merge(&self, kind: Token, last: &str, next: &str) -> bool {
        let Some(first) = next.chars().next() else { return false };
        if last.ends_with(continues_name) {
            return continues_name(first) && (kind != Token::Literal || needs_boundary(last));
        }
        let extends = |literal: &String| {
            literal.strip_prefix(last).is_some_and(|rest| rest.starts_with(first))
        };
        (last.ends_with('-') && first == '-')
            || (kind == Token::Literal && self.grammar.literals.iter().any(extends))
    }

    fn literal(&mut self, kind: Token, literal: Literal) {
        self.token(kind, self.grammar.literal(literal));
    }

    /// Writes what comes before an argument in plain syntax, and says what will come after it.
    fn separate(&mut self, position: usize, count: usize) -> Stop {
        self.literal(Token::Punctuation, if position == 0 { OPEN } else { COMMA });
        self.space_if(position > 0);
        Stop::Literal(if position + 1 == count { CLOSE } else { COMMA })
    }

    fn close(&mut self, count: usize) {
        if count > 0 {
            self.literal(Token::Punctuation, CLOSE);
        }
    }

    /// A term in a claim, where a bare `_` is no variable but something to find.
    fn position(&mut self, term: &Node, place: Place) {
        match term.shape() {
            Shape::Free(x, _) if x.downcast::<Symbol>().is_none() && x.name() == "_" => {
                self.token(Token::Variable, "`_`")
            }
            _ => self.root(term, place),
        }
    }

    fn root(&mut self, term: &Node, place: Place) {
        let mut names = Names::new(self.grammar, self.outside, term);
        self.subterm(&mut names, term, 0, place);
    }

    #[inline(never)]
    fn data(&mut self, node: &Node, data: &DataType) {
        match node.shape() {
            Shape::Data(datum) => self.token(Token::Data, &(data.write)(datum)),
            _ => self.root(node, Place::before(Stop::End)),
        }
    }

    fn subterm(&mut self, names: &mut Names<'_>, node: &Node, position: u64, place: Place) {
        let filled = self.fitting(node, position);
        let bracketed = filled.as_ref().is_some_and(|filled| self.needs_brackets(filled, place));
        if bracketed {
            // `fst(x) y` would read as plain syntax.
            self.space_if(
                self.last
                    .as_ref()
                    .is_some_and(|(_, last)| self.grammar.ops.contains_key(last.as_str())),
            );
            self.literal(Token::Punctuation, OPEN);
        }
        self.sink.enter(position..position.saturating_add(node.size()));
        match (filled, node.shape()) {
            (Some(filled), _) => {
                let place = if bracketed { Place::before(Stop::Literal(CLOSE)) } else { place };
                deep(|| self.form(names, &filled, place));
            }
            (_, Shape::Op(op, _)) => deep(|| self.operation(names, op, node, position)),
            (_, Shape::Bound(index, _)) => self.token(Token::Variable, names.get(index).as_str()),
            (_, Shape::Free(variable, _)) => self.free(variable),
            (_, Shape::Data(_)) => unreachable!("data is printed with its type"),
        }
        self.sink.leave();
        if bracketed {
            self.literal(Token::Punctuation, CLOSE);
        }
    }

    #[inline(never)]
    fn free(&mut self, variable: &Free) {
        let Some(symbol) = variable.downcast::<Symbol>() else {
            return self.token(Token::Variable, &self.grammar.spell(&variable.name()));
        };
        self.token(symbol.kind, &symbol.text);
        for (number, (name, term)) in symbol.substitution.iter().enumerate() {
            self.token(Token::Punctuation, if number == 0 { "{" } else { "," });
            self.space_if(number > 0);
            self.token(Token::Variable, name);
            self.spaced(Token::Punctuation, ":=");
            self.root(term, Place::before(Stop::Literal(COMMA)));
        }
        if !symbol.substitution.is_empty() {
            self.token(Token::Punctuation, "}");
        }
    }

    #[inline(never)]
    fn operation(&mut self, names: &mut Names<'_>, op: &Op, node: &Node, position: u64) {
        self.token(Token::Operation, op.name);
        let (mut start, mut binder) = (position + 1, 0);
        for (number, (arg, child)) in op.args.iter().zip(node.args()).enumerate() {
            let stop = self.separate(number, op.args.len());
            let end = start.saturating_add(child.size());
            for _ in arg.binders {
                let name = names.enter(node.hints().get(binder), start..end);
                self.token(Token::Variable, name.as_str());
                self.token(Token::Punctuation, ".");
                self.space_if(true);
                binder += 1;
            }
            match arg.kind {
                Kind::Sort(_) => self.subterm(names, child, start, Place::before(stop)),
                Kind::Data(data) => self.data(child, data),
            }
            arg.binders.iter().for_each(|_| names.leave());
            start = end;
        }
        self.close(op.args.len());
    }
}
