//! Printing in notation: which form fits a term, and when it needs brackets.

use super::{Place, Printer, Style, Symbol, Token};
use crate::base::deep;
use crate::terms::spec::Pat;
use crate::terms::{Name, Node, Shape};
use crate::text::grammar::{ATOM, Form, Item, Literal, OPEN, Stop, needs_boundary};
use crate::text::names::Names;
use smallvec::{SmallVec, smallvec};
use std::ops::Range;

/// A binder of a form: its hint, and the positions of its body.
type BinderAt<'n> = (Option<&'n Name>, Range<u64>);

/// A hole of a form: its term, its position, and the binders around it within the form.
type HoleAt<'n> = (&'n Node, u64, SmallVec<[u16; 2]>);

/// A form that fits a term, and the parts of the term that fill it.
pub(super) struct Filled<'a, 'n> {
    form: &'a Form,
    style: Style,
    holes: SmallVec<[Option<HoleAt<'n>>; 3]>,
    /// Each binder, and those around it within the form, itself last.
    binders: SmallVec<[(BinderAt<'n>, SmallVec<[u16; 2]>); 1]>,
}

impl<'a> Printer<'a> {
    #[inline(never)]
    pub(super) fn form(&mut self, names: &mut Names<'_>, filled: &Filled<'_, '_>, place: Place) {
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
                        within: filled.style,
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

    #[inline(never)]
    pub(super) fn needs_brackets(&self, filled: &Filled<'_, '_>, place: Place) -> bool {
        let form = filled.form;
        if form.is_invisible() {
            return false;
        }
        let swallows_next = form.level != ATOM
            && form.right().zip(place.next).is_some_and(|(min, next)| next >= min);
        let takes_stop = matches!(place.stop, Stop::Literal(stop)
            if form.operator() == Some(stop) || form.longer.contains(&stop)
                || (!form.longer.is_empty() && self.can_go_on_with(stop)));
        (filled.style == Style::Enclosed && place.within != Style::Plain)
            || (place.within == Style::Enclosing && form.parts.len() > 1)
            || form.level < place.min
            || swallows_next
            || takes_stop
            || (place.juxtaposed && self.starts_like_operator(filled, place.stop))
    }

    /// Whether a term may go on past this literal, and so reach an `else` that is another's.
    fn can_go_on_with(&self, literal: Literal) -> bool {
        let first = |form: &Form| form.operator().or(form.parts[0].literal());
        self.grammar
            .forms
            .iter()
            .any(|form| form.notation.judgment.is_none() && first(form) == Some(literal))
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

    #[inline(never)]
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

    /// The most specific notation that fits. It is boxed to keep the frames of deep terms small.
    #[inline(never)]
    pub(super) fn fitting<'n>(&self, node: &'n Node, position: u64) -> Option<Box<Filled<'a, 'n>>> {
        let op = node.operation()?;
        let style = Some(self.style(Some(op))).filter(|style| *style != Style::Plain)?;
        self.grammar.printed[usize::from(op.id)].iter().find_map(|id| {
            let form = &self.grammar.forms[*id];
            let holes = smallvec![None; form.notation.holes.len()];
            let mut filled = Filled { form, style, holes, binders: smallvec![Default::default(); form.binders] };
            let fits = filled.fill(&form.notation.args[0], node, position, &mut SmallVec::new());
            // With no text of its own around it, a free variable would read back in the outer sort.
            let hides = || matches!(filled.hole(0).0.shape(), Shape::Free(x, _) if x.downcast::<Symbol>().is_none());
            (fits && !(form.is_invisible() && hides())).then(|| Box::new(filled))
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
