//! From a term to tokens, with the brackets that reading them back needs.

use super::grammar::{
    ARROW, ATOM, CLOSE, COMMA, Form, Grammar, Item, Literal, OPEN, Stop, continues_name,
    needs_boundary,
};
use super::names::Names;
use crate::Name;
use crate::kernel::spec::{JudgmentId, Kind, Op, Pat};
use crate::kernel::{DataType, Free, Node, Shape, Theory, deep};
use crate::typed::data::quote;
use smallvec::{SmallVec, smallvec};
use std::ops::Range;

/// What a piece of printed text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Token {
    Variable,
    /// The name of an operation or a judgment, in plain syntax.
    Operation,
    /// A word or a symbol of a notation.
    Literal,
    /// A bracket, comma or dot of plain syntax, a grouping bracket, `~>`, or `…`.
    Punctuation,
    Data,
    /// A metavariable of a rule.
    Meta,
    /// Rust code in a rule.
    Code,
}

/// Receives printed text, so that one printer serves strings, wrapped lines and LaTeX.
pub trait Sink {
    fn token(&mut self, kind: Token, text: &str);

    /// A space, at which a line may be broken.
    fn space(&mut self);

    /// A term begins, inside any brackets it needs. The positions of its nodes, in preorder from
    /// the root of the term being printed, are `positions`.
    fn enter(&mut self, _positions: Range<u64>) {}

    /// The latest term that began ends.
    fn leave(&mut self) {}
}

impl Sink for String {
    fn token(&mut self, _: Token, text: &str) {
        self.push_str(text);
    }

    fn space(&mut self) {
        self.push(' ');
    }
}

/// A leaf that prints as it stands: a part of a rule, or the mark of something left out.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Symbol {
    pub kind: Token,
    pub text: String,
    /// What follows it as `{x := U, ...}`.
    pub substitution: Vec<(&'static str, Node)>,
}

impl Symbol {
    pub fn node(kind: Token, text: impl Into<String>) -> Node {
        Symbol { kind, text: text.into(), substitution: Vec::new() }.into_node()
    }

    pub fn into_node(self) -> Node {
        Node::free(Free::new(self), 0)
    }
}

/// Writes terms and claims to a [`Sink`].
pub struct Printer<'a> {
    grammar: &'a Grammar,
    sink: &'a mut dyn Sink,
    plain: bool,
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
}

impl Place {
    fn before(stop: Stop) -> Place {
        Place { min: 0, stop, next: None, juxtaposed: false }
    }
}

/// A binder of a form: its hint, and the positions of its body.
type BinderAt<'n> = (Option<&'n Name>, Range<u64>);

/// A hole of a form: its term, its position, and the binders around it within the form.
type HoleAt<'n> = (&'n Node, u64, SmallVec<[u16; 2]>);

/// A form that fits a term, and the parts of the term that fill it.
struct Filled<'a, 'n> {
    form: &'a Form,
    holes: SmallVec<[Option<HoleAt<'n>>; 3]>,
    /// Each binder, and those around it within the form, itself last.
    binders: SmallVec<[(BinderAt<'n>, SmallVec<[u16; 2]>); 1]>,
}

impl<'a> Printer<'a> {
    pub fn new(theory: &'a Theory, sink: &'a mut dyn Sink) -> Self {
        Printer {
            grammar: theory.grammar(),
            sink,
            plain: false,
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
        self.root(term, Stop::End);
    }

    /// A term, or data of the given type.
    pub fn argument(&mut self, node: &Node, kind: Kind) {
        self.position(node, kind, Stop::End);
    }

    /// A judgment with something at each position.
    pub fn claim(&mut self, id: JudgmentId, args: &[Node]) {
        let judgment = self.grammar.spec.judgment(id);
        let kind = |position: usize| judgment.positions[position].kind;
        let form = self.grammar.judgments[usize::from(id)].first().filter(|_| !self.plain);
        if let Some(form) = form.map(|form| &self.grammar.forms[*form]) {
            for part in &form.parts {
                self.space_if(part.spaced);
                match part.item {
                    Item::Literal(literal) => self.literal(Token::Literal, literal),
                    Item::Hole { meta, stop, .. } => {
                        self.root(&args[usize::from(meta)], stop.unwrap_or(Stop::End))
                    }
                    Item::Data(meta, _) => {
                        self.argument(&args[usize::from(meta)], kind(meta.into()))
                    }
                    Item::Binder(_) => {}
                }
            }
        } else if self.grammar.spec.is_step(id) {
            self.root(&args[0], Stop::Literal(ARROW));
            self.spaced(Token::Punctuation, "~>");
            self.term(&args[1]);
        } else {
            self.token(Token::Operation, judgment.name);
            for (position, arg) in args.iter().enumerate() {
                let stop = self.separate(position, args.len());
                self.position(arg, kind(position), stop);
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

    fn position(&mut self, node: &Node, kind: Kind, stop: Stop) {
        match kind {
            Kind::Sort(_) => self.root(node, stop),
            Kind::Data(data) => self.data(node, data),
        }
    }

    fn root(&mut self, term: &Node, stop: Stop) {
        let mut names = Names::new(self.grammar, self.outside, term);
        self.subterm(&mut names, term, 0, Place::before(stop));
    }

    fn data(&mut self, node: &Node, data: &DataType) {
        match node.shape() {
            Shape::Data(datum) => self.token(Token::Data, &(data.write)(datum)),
            _ => self.term(node),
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

    fn free(&mut self, variable: &Free) {
        let Some(symbol) = variable.downcast::<Symbol>() else {
            let name = variable.name();
            return match self.grammar.is_usable(&name) {
                true => self.token(Token::Variable, &name),
                false => self.token(Token::Variable, &quote(&name, '`')),
            };
        };
        self.token(symbol.kind, &symbol.text);
        for (number, (name, term)) in symbol.substitution.iter().enumerate() {
            self.token(Token::Punctuation, if number == 0 { "{" } else { "," });
            self.space_if(number > 0);
            self.token(Token::Variable, name);
            self.spaced(Token::Punctuation, ":=");
            self.root(term, Stop::Literal(COMMA));
        }
        if !symbol.substitution.is_empty() {
            self.token(Token::Punctuation, "}");
        }
    }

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

    fn form(&mut self, names: &mut Names<'_>, filled: &Filled<'_, '_>, place: Place) {
        let form = filled.form;
        let enter = |names: &mut Names<'_>, binders: &[u16]| {
            let binders = binders.iter().map(|binder| &filled.binders[usize::from(*binder)].0);
            binders.fold(None, |_, (hint, body)| Some(names.enter(*hint, body.clone())))
        };
        for (number, part) in form.parts.iter().enumerate() {
            self.space_if(part.spaced && number > 0);
            match part.item {
                Item::Literal(literal) => self.literal(Token::Literal, literal),
                Item::Data(meta, data) => self.data(filled.hole(meta).0, data),
                Item::Binder(binder) => {
                    let around = &filled.binders[usize::from(binder)].1;
                    let name =
                        enter(names, around).expect("a binder is the last of those around it");
                    around.iter().for_each(|_| names.leave());
                    self.token(Token::Variable, name.as_str());
                }
                Item::Hole { meta, sort, min, stop } => {
                    let (child, position, around) = filled.hole(meta);
                    let first = number == 0;
                    let own = form.notation.args[0]
                        .head()
                        .is_some_and(|op| self.grammar.spec.op(op).sort == sort);
                    let inner = Place {
                        min,
                        stop: stop.filter(|_| !(first && own)).unwrap_or(place.stop),
                        next: first.then_some(form.level),
                        juxtaposed: !first && form.parts[number - 1].literal().is_none(),
                    };
                    // `-` and `3` are not the number `-3`.
                    let signed = number == 1
                        && form.parts[0].literal().is_some_and(|l| self.grammar.literal(l) == "-");
                    self.space_if(
                        signed
                            && !part.spaced
                            && self.first_text(child).starts_with(|c: char| c.is_ascii_digit()),
                    );
                    enter(names, around);
                    self.subterm(
                        names,
                        child,
                        *position,
                        if form.is_invisible() { place } else { inner },
                    );
                    around.iter().for_each(|_| names.leave());
                }
            }
        }
    }

    fn needs_brackets(&self, filled: &Filled<'_, '_>, place: Place) -> bool {
        let form = filled.form;
        if form.is_invisible() {
            return false;
        }
        let swallows_next = form.level != ATOM
            && form.right().zip(place.next).is_some_and(|(min, next)| next >= min);
        let takes_stop = matches!(place.stop, Stop::Literal(stop)
            if form.operator() == Some(stop) || form.longer.contains(&stop));
        form.level < place.min
            || swallows_next
            || takes_stop
            || (place.juxtaposed && self.starts_like_operator(filled, place.stop))
    }

    /// Whether a term, put right after another, would be read as going on with that one.
    fn starts_like_operator(&self, filled: &Filled<'_, '_>, stop: Stop) -> bool {
        let start = self.first_text_of(filled);
        let operators = self
            .grammar
            .continuations
            .iter()
            .flatten()
            .filter_map(|id| self.grammar.forms[*id].operator());
        let stop = if let Stop::Literal(stop) = stop { Some(stop) } else { None };
        let mut literals = operators
            .chain(stop)
            .filter(|literal| *literal != OPEN)
            .map(|l| self.grammar.literal(l));
        literals.any(|literal| {
            start
                .strip_prefix(literal)
                .is_some_and(|rest| !needs_boundary(literal) || rest.is_empty())
        })
    }

    fn first_text(&self, node: &Node) -> String {
        self.fitting(node, 0).map(|filled| self.first_text_of(&filled)).unwrap_or_default()
    }

    /// The literal or the data that a form starts with, if no name or bracket comes before it.
    fn first_text_of(&self, filled: &Filled<'_, '_>) -> String {
        match filled.form.parts[0].item {
            Item::Literal(literal) => self.grammar.literal(literal).to_owned(),
            Item::Data(meta, data) => match filled.hole(meta).0.shape() {
                Shape::Data(datum) => (data.write)(datum),
                _ => String::new(),
            },
            Item::Hole { meta, min, .. } => match self.fitting(filled.hole(meta).0, 0) {
                Some(inner) if inner.form.level >= min || filled.form.is_invisible() => {
                    deep(|| self.first_text_of(&inner))
                }
                _ => String::new(),
            },
            Item::Binder(_) => String::new(),
        }
    }

    /// The most specific notation that fits.
    fn fitting<'n>(&self, node: &'n Node, position: u64) -> Option<Filled<'a, 'n>> {
        let op = node.operation().filter(|_| !self.plain)?;
        self.grammar.printed[usize::from(op.id)].iter().find_map(|id| {
            let form = &self.grammar.forms[*id];
            let holes = smallvec![None; form.notation.holes.len()];
            let mut filled = Filled { form, holes, binders: smallvec![Default::default(); form.binders] };
            let fits = filled.fill(&form.notation.args[0], node, position, &mut SmallVec::new());
            // With no text of its own around it, a free variable would read back in the outer sort.
            let hides = || matches!(filled.hole(0).0.shape(), Shape::Free(x, _) if x.downcast::<Symbol>().is_none());
            (fits && !(form.is_invisible() && hides())).then_some(filled)
        })
    }
}

impl<'n> Filled<'_, 'n> {
    fn hole(&self, meta: u16) -> &HoleAt<'n> {
        self.holes[usize::from(meta)].as_ref().expect("a pattern has each of its holes")
    }

    fn fill(
        &mut self,
        pat: &Pat,
        node: &'n Node,
        position: u64,
        around: &mut SmallVec<[u16; 2]>,
    ) -> bool {
        match (pat, node.shape()) {
            (Pat::Meta(meta, _), _) => {
                self.holes[usize::from(*meta)] = Some((node, position, around.clone()))
            }
            (Pat::Op(id, binders, pats), Shape::Op(op, _)) if op.id == *id => {
                let (mut start, mut binders) = (position + 1, binders.iter().enumerate());
                for (pat, (child, under)) in pats.iter().zip(node.children()) {
                    let (end, outer) = (start.saturating_add(child.size()), around.len());
                    for (number, binder) in binders.by_ref().take(under as usize) {
                        around.push(*binder);
                        self.binders[usize::from(*binder)] =
                            ((node.hints().get(number), start..end), around.clone());
                    }
                    if !self.fill(pat, child, start, around) {
                        return false;
                    }
                    around.truncate(outer);
                    start = end;
                }
            }
            (Pat::Expr(literal), Shape::Data(datum)) => return literal.constant() == *datum,
            (Pat::Expr(literal), Shape::Free(x, _)) => {
                return x.downcast::<Symbol>().is_some_and(|s| s.text == literal.text);
            }
            (Pat::Var(index, _), _) => return node.index() == Some(*index),
            _ => return false,
        }
        true
    }
}
