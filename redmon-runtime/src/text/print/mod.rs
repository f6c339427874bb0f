//! From a term to tokens, with the brackets that reading them back needs.
//!
//! The methods marked `inline(never)` would otherwise add their locals to every level of a term.

mod filled;
mod forms;
mod gaps;
mod layout;
mod plain;
mod sink;
mod styles;

pub use layout::Layout;
pub use sink::{Anchor, Gap, Hint, Segment, Sink, Symbol, Token, When, is_closer, is_opener};

use super::form::{Item, Stop};
use super::grammar::{ARROW, CLOSE, COMMA, Grammar, Literal, OPEN, continues_name, needs_boundary};
use super::names::{Naming, Outside};
use crate::base::deep;
use crate::terms::spec::{JudgmentId, Kind};
use crate::terms::{Node, Shape};
use gaps::{Joint, Row};
use styles::Style;

/// Writes terms and claims to a [`Sink`].
pub struct Printer<'a> {
    grammar: &'a Grammar,
    sink: &'a mut dyn Sink,
    gives_hints: bool,
    plain: bool,
    /// That of the judgment, and then by operation. None at all means the usual ones.
    styles: Vec<Style>,
    outside: &'a [Outside],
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
    joint: Joint,
}

impl Place {
    fn before(stop: Stop) -> Place {
        let (within, joint) = (Style::Plain, Joint::Apart);
        Place { min: 0, stop, next: None, juxtaposed: false, within, joint }
    }
}

impl<'a> Printer<'a> {
    pub fn new(grammar: &'a Grammar, sink: &'a mut dyn Sink) -> Self {
        Printer {
            grammar,
            gives_hints: sink.takes_hints(),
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
    pub fn under(self, outside: &'a [Outside]) -> Self {
        Printer { outside, ..self }
    }

    pub fn term(&mut self, term: &Node) {
        self.settle(None, std::slice::from_ref(term));
        self.write(None, std::slice::from_ref(term));
    }

    /// A term, or anything else of the given kind.
    pub fn argument(&mut self, node: &Node, kind: Kind) {
        match kind {
            Kind::Sort(_) => self.term(node),
            _ => self.root(node, kind, Place::before(Stop::End)),
        }
    }

    /// A judgment with something at each position.
    pub fn claim(&mut self, id: JudgmentId, args: &[Node]) {
        self.settle(Some(id), args);
        self.hint(Hint::Open(Anchor::Here));
        self.write(Some(id), args);
        self.hint(Hint::Close);
    }

    /// A claim, or without a judgment a single term, in the styles that were settled.
    fn write(&mut self, judgment: Option<JudgmentId>, args: &[Node]) {
        let Some(id) = judgment else {
            return self.root(&args[0], Kind::Part, Place::before(Stop::End));
        };
        let (judgment, within) = (self.grammar.spec.judgment(id), self.style(None));
        let form = self.grammar.judgments.get(usize::from(id)).and_then(|forms| forms.first());
        let position = |this: &mut Self, at: usize, place| {
            this.position(&args[at], judgment.positions[at].kind, place)
        };
        if let Some(form) =
            form.filter(|_| within != Style::Plain).map(|form| &self.grammar.forms[*form])
        {
            let mut row = Row::new(form, false);
            for (at, part) in form.parts.iter().enumerate() {
                self.begin_part(&mut row, at);
                self.space_if(part.spaced);
                let stop = if let Item::Hole { stop, .. } = part.item { stop } else { None };
                let place = Place { within, ..Place::before(stop.unwrap_or(Stop::End)) };
                part.literal()
                    .into_iter()
                    .for_each(|literal| self.literal(Token::Literal, literal));
                part.item.slot().into_iter().for_each(|at| position(self, at, place));
            }
            self.end_row(&mut row);
        } else if self.grammar.spec.is_step(id) {
            position(self, 0, Place::before(Stop::at(ARROW)));
            self.gap(When::Listed, 0, 0);
            self.spaced(Token::Punctuation, "~>");
            position(self, 1, Place::before(Stop::End));
        } else {
            let is_function = self.grammar.spec.is_function(id);
            let count = args.len() - usize::from(is_function);
            self.token(Token::Operation, judgment.name);
            for at in 0..count {
                let stop = self.separate(at == 0, at + 1 == count);
                position(self, at, Place::before(stop));
            }
            if is_function && count == 0 {
                self.separate(true, true);
            }
            self.close(args.len());
            if is_function {
                self.gap(When::Listed, 0, 0);
                self.spaced(Token::Punctuation, "=");
                position(self, count, Place::before(Stop::End));
            }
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
        let joins = |(start, _): &(&str, _)| {
            let mut cuts = start.char_indices().skip(1).map(|(at, _)| start.split_at(at));
            cuts.any(|(before, after)| last.ends_with(before) && after.starts_with(first))
        };
        self.grammar.spec.files.comments.iter().any(joins)
            || (kind == Token::Literal && self.grammar.literals.iter().any(extends))
    }

    fn literal(&mut self, kind: Token, literal: Literal) {
        self.token(kind, self.grammar.literal(literal));
    }

    /// Writes what comes before an argument in plain syntax, and says what will come after it.
    fn separate(&mut self, is_first: bool, is_last: bool) -> Stop {
        self.literal(Token::Punctuation, if is_first { OPEN } else { COMMA });
        if is_first {
            self.begin_brackets()
        } else {
            self.gap(When::Listed, 0, 0)
        }
        self.space_if(!is_first);
        Stop::at(if is_last { CLOSE } else { COMMA })
    }

    fn close(&mut self, count: usize) {
        if count > 0 {
            self.end_brackets();
            self.literal(Token::Punctuation, CLOSE);
        }
    }

    /// A term in a claim, where a bare `_` is no variable but something to find.
    fn position(&mut self, term: &Node, kind: Kind, place: Place) {
        match term.shape() {
            Shape::Free(x, _) if x.downcast::<Symbol>().is_none() && x.name() == "_" => {
                self.token(Token::Variable, "`_`")
            }
            _ => self.root(term, kind, place),
        }
    }

    fn root(&mut self, term: &Node, kind: Kind, place: Place) {
        let mut names = Naming::new(self.grammar, self.outside, term);
        self.part(&mut names, (term, 0), kind, place);
    }

    fn subterm(&mut self, names: &mut Naming<'_>, node: &Node, position: u64, place: Place) {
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
        let anchor = match &filled {
            _ if !self.gives_hints || node.args().is_empty() => None,
            Some(filled) if !bracketed => self.anchor(filled.form, place.joint),
            _ => Some(Anchor::Here),
        };
        if let Some(anchor) = anchor {
            self.hint(Hint::Open(anchor));
        }
        match (filled, node.shape()) {
            (Some(filled), _) => {
                let place = if bracketed { Place::before(Stop::at(CLOSE)) } else { place };
                deep(|| self.form(names, &filled, place));
            }
            (_, Shape::Op(op, _)) => deep(|| self.operation(names, op, node, position)),
            (_, Shape::Bound(index, _)) => {
                self.token(Token::Variable, names.get(index, node.member()).as_str())
            }
            (_, Shape::Free(variable, sort)) => self.free(variable, sort),
            (_, Shape::Data(_)) => unreachable!("data is printed with its type"),
        }
        if anchor.is_some() {
            self.hint(Hint::Close);
        }
        self.sink.leave();
        if bracketed {
            self.literal(Token::Punctuation, CLOSE);
        }
    }
}
