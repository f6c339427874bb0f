//! Printing in plain syntax: operations, sequences, maps and leaves.

use super::{Anchor, Hint, Place, Printer, Segment, Symbol, Token, When};
use crate::terms::spec::{Kind, Op, SortId};
use crate::terms::structure::{self, PAIR};
use crate::terms::{Free, Name, Node, Shape};
use crate::text::form::{POSTFIX, Stop};
use crate::text::grammar::{CLOSE, CLOSE_LIST, COMMA, Literal, Purpose};
use crate::text::names::Naming;
use std::ops::Range;

/// A node, and its position in the term being printed.
pub(super) type At<'n> = (&'n Node, u64);

/// An element of a sequence, or an entry of a map.
#[derive(Clone, Copy)]
pub(super) struct Element<'n> {
    pub key: Option<At<'n>>,
    pub value: At<'n>,
    /// Whether it is a pattern with `...`.
    pub has_dots: bool,
}

/// The elements of a sequence or a map. A symbol stands for any number of them.
pub(super) fn elements((whole, position): At<'_>) -> Option<Vec<Element<'_>>> {
    let is_structure = whole.operation().is_some_and(|op| structure::is_structure(op.id));
    (is_structure || Symbol::is_cut(whole)).then_some(())?;
    let (mut found, mut todo) = (Vec::new(), vec![(None, (whole, position), false)]);
    while let Some((key, (node, position), is_element)) = todo.pop() {
        let after = |before: &Node, from: u64| from.saturating_add(before.size());
        match (node.split(), node.branch()) {
            _ if is_element => found.push(element(key, (node, position))),
            (Some([first, rest]), _) => {
                todo.extend([
                    (None, (rest, after(first, position + 1)), false),
                    (None, (first, position + 1), true),
                ]);
            }
            (_, Some([below, key, value, above])) => {
                let place = after(key, after(below, position + 1));
                let entry = (Some((key, place)), (value, place), true);
                todo.extend([
                    (None, (above, after(value, place)), false),
                    entry,
                    (None, (below, position + 1), false),
                ]);
            }
            _ => found.extend(node.operation().is_none().then(|| element(None, (node, position)))),
        }
    }
    Some(found)
}

fn element<'n>(key: Option<At<'n>>, (node, position): At<'n>) -> Element<'n> {
    let repeated = Symbol::of(node).and_then(|symbol| symbol.repeated.as_ref());
    let (node, has_dots) = (repeated.unwrap_or(node), repeated.is_some());
    match node.args() {
        [key, value] if node.is_op(PAIR) => Element {
            key: Some((key, position + 1)),
            value: (value, position + 1 + key.size()),
            has_dots,
        },
        _ => Element { key, value: (node, position), has_dots },
    }
}

impl Printer<'_> {
    /// Anything of a kind. In a rule, where all data is symbols, the kind need not be known.
    #[inline(always)]
    pub(super) fn part(
        &mut self,
        names: &mut Naming<'_>,
        (node, position): At<'_>,
        kind: Kind,
        place: Place,
    ) {
        match node.sort() {
            Some(_) => self.subterm(names, node, position, place),
            None => self.other(names, (node, position), kind),
        }
    }

    #[inline(never)]
    fn other(&mut self, names: &mut Naming<'_>, at: At<'_>, kind: Kind) {
        if let (Shape::Data(datum), Kind::Data(data)) = (at.0.shape(), kind) {
            return self.token(Token::Data, &(data.write)(datum));
        }
        self.token(Token::Punctuation, "[");
        self.hint(Hint::Open(Anchor::Here));
        for (number, element) in elements(at).into_iter().flatten().enumerate() {
            if number > 0 {
                self.literal(Token::Punctuation, COMMA);
                self.gap(When::Listed, 0, 0);
                self.space_if(true);
            }
            self.element(names, element, kind);
        }
        self.hint(Hint::Close);
        self.token(Token::Punctuation, "]");
    }

    fn element(
        &mut self,
        names: &mut Naming<'_>,
        Element { key, value, has_dots }: Element<'_>,
        kind: Kind,
    ) {
        if has_dots && self.grammar.purpose == Purpose::Print {
            return self.token(Token::Punctuation, "…");
        }
        let is_enclosed = has_dots && key.is_some();
        let mut place =
            Place::before(Stop::either(COMMA, if has_dots { CLOSE } else { self.closing() }));
        place.min = if has_dots && !is_enclosed { POSTFIX } else { 0 };
        is_enclosed.then(|| self.token(Token::Punctuation, "("));
        if let Some(key) = key {
            let kind =
                if let Kind::Map(keys, _) = kind { Kind::Data(keys.data) } else { Kind::Part };
            self.part(names, key, kind, place);
            self.spaced(Token::Punctuation, "=>");
            self.gap(When::Needed, 1, 1);
        }
        self.part(names, value, kind.element(), place);
        is_enclosed.then(|| self.token(Token::Punctuation, ")"));
        has_dots.then(|| self.token(Token::Punctuation, "..."));
    }

    /// Rules can have sequences where terms have none.
    fn closing(&self) -> Literal {
        if self.grammar.literals.get(CLOSE_LIST as usize).is_some_and(|it| it == "]") {
            CLOSE_LIST
        } else {
            CLOSE
        }
    }

    #[inline(never)]
    pub(super) fn free(&mut self, variable: &Free, sort: SortId) {
        let Some(symbol) = variable.downcast::<Symbol>() else {
            return self.token(Token::Variable, &self.grammar.spell_free(&variable.name(), sort));
        };
        if let Some(repeated) = &symbol.repeated {
            self.root(repeated, Kind::Part, Place { min: POSTFIX, ..Place::before(Stop::End) });
        }
        self.token(symbol.kind, &symbol.text);
        for segment in &symbol.after {
            match segment {
                Segment::Text(kind, text) => self.token(*kind, text),
                Segment::Space => self.space_if(true),
                Segment::Term(term) => self.root(term, Kind::Part, Place::before(Stop::at(COMMA))),
            }
        }
    }

    #[inline(never)]
    pub(super) fn operation(
        &mut self,
        names: &mut Naming<'_>,
        op: &Op,
        node: &Node,
        position: u64,
    ) {
        self.token(Token::Operation, op.name);
        let (mut start, mut binder) = (position + 1, 0);
        for (number, (arg, child)) in op.args.iter().zip(node.args()).enumerate() {
            let end = start.saturating_add(child.size());
            if !matches!(arg.kind, Kind::Names) {
                let stop = self.separate(number == arg.groups.len(), number + 1 == op.args.len());
                for group in op.groups(number) {
                    self.binder(
                        names,
                        node.hints().get(binder),
                        group.map(|at| &node.args()[at]),
                        start..end,
                    );
                    self.gap(When::Needed, 1, 1);
                    binder += 1;
                }
                self.part(names, (child, start), arg.kind, Place::before(stop));
                arg.binders.iter().for_each(|_| names.leave());
            }
            start = end;
        }
        self.close(op.args.len());
    }

    /// Enters a binder, and writes `x. ` or `[x, y]. `.
    #[inline(never)]
    fn binder(
        &mut self,
        names: &mut Naming<'_>,
        hint: Option<&Name>,
        group: Option<&Node>,
        body: Range<u64>,
    ) {
        let spelled = names.enter(hint, group, body);
        // In print, the names of a rule's group are a sequence.
        if let Some(list) = group.filter(|it| it.split().is_some()) {
            self.other(names, (list, 0), Kind::Part);
            self.token(Token::Punctuation, ".");
            return self.space_if(true);
        }
        group.inspect(|_| self.token(Token::Punctuation, "["));
        match group.and_then(Symbol::of) {
            Some(symbol) => [(symbol.kind, &*symbol.text), (Token::Punctuation, "...")]
                .into_iter()
                .for_each(|it| self.token(it.0, it.1)),
            None => {
                for (number, name) in spelled.iter().enumerate() {
                    if number > 0 {
                        self.literal(Token::Punctuation, COMMA);
                        self.space_if(true);
                    }
                    self.token(Token::Variable, name.as_str());
                }
            }
        }
        group.inspect(|_| self.token(Token::Punctuation, "]"));
        self.token(Token::Punctuation, ".");
        self.space_if(true);
    }
}
