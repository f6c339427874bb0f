//! Terms, in plain syntax and in notation.
//!
//! These methods recurse once for each level of a term. None is inlined into another, which keeps
//! the locals of the branches not taken off the stack.

use super::{Entry, Expected, Parsed, Parser, Want};
use crate::base::deep;
use crate::terms::spec::{Kind, Op, SortId};
use crate::text::form::{ATOM, Form, Item, Stop};
use crate::text::grammar::{
    CLOSE, CLOSE_LIST, COMMA, DOT, Literal, MAPS_TO, OPEN, OPEN_LIST, continues_name,
};
use crate::text::resolve::{Ast, AstId};
use smallvec::SmallVec;

/// A tree, and where its text ends.
type Read = Option<(AstId, usize)>;

impl<'a> Parser<'a> {
    pub(super) fn term(&mut self, want: Want, at: usize) -> Option<Parsed> {
        let at = self.skip(at);
        if self.only_plain {
            return deep(|| self.plain_term(want.sort, at));
        }
        let place = at - self.start;
        if self.heads.len() <= place {
            self.heads.resize(place + 256, 0);
        }
        let mut link = self.heads[place];
        while let Some(entry) = link.checked_sub(1).map(|position| &self.entries[position as usize])
        {
            if entry.want == want {
                return entry.result;
            }
            link = entry.next;
        }
        // Entered as a failure first, which cuts left recursion through other sorts.
        self.entries.push(Entry { want, result: None, next: self.heads[place] });
        let position = self.entries.len();
        self.heads[place] = position as u32;
        let result = deep(|| self.operand(want, at).map(|first| self.extend(want, first)));
        self.entries[position - 1].result = result;
        result
    }

    /// An operation in plain syntax, or a variable as the printer spells it.
    #[inline(never)]
    fn plain_term(&mut self, sort: SortId, at: usize) -> Option<Parsed> {
        if let Some(op) = self.operation_at(at) {
            return self.plain(Some(op).filter(|op| op.sort == sort)?, at);
        }
        let (ast, end) = self.name(at)?;
        let name = self.forest.text_of(ast);
        let is_bound = self.bound.get(name).is_some_and(|binders| *binders > 0);
        (name == "_" || is_bound || self.grammar.spell_free(name, sort) == self.text[at..end])
            .then_some(Parsed { ast, end, level: ATOM })
    }

    /// The longest term at `at` that does not start with a term of the same sort.
    #[inline(never)]
    fn operand(&mut self, want: Want, at: usize) -> Option<Parsed> {
        let grammar = self.grammar;
        let op = self.operation_at(at).filter(|op| op.sort == want.sort);
        let plain = op.and_then(|op| self.plain(op, at));
        // `fst(x) y` is plain syntax, even where `fst {T}` is a notation.
        if plain.is_some() && op.is_some_and(|op| self.text[at + op.name.len()..].starts_with('('))
        {
            return plain;
        }
        if grammar.starts_with_quoted_variable(want.sort, &self.text[at..]) {
            return self
                .variable(want.sort, at)
                .or_else(|| self.fail(at, Expected::Sort(want.sort)));
        }
        let mut best = plain.or_else(|| self.group(want.sort, at));
        let (mut data_end, mut variable) = (at, true);
        let starts = grammar.starts[usize::from(want.sort)].iter().map(|id| &grammar.forms[*id]);
        for form in starts {
            let fits = match form.parts[0].item {
                // `-3` is a number, even where `-{T}` is a notation.
                Item::Literal(literal) => self.peek(literal, at).is_some_and(|end| end >= data_end),
                Item::Data(_, data) => {
                    (data.read)(&self.text[at..]).is_some()
                        && !(form.parts.len() == 1
                            && grammar.is_keyword_label(data, &self.text[at..]))
                }
                _ => {
                    if std::mem::take(&mut variable) {
                        best = longer(best, self.variable(want.sort, at));
                    }
                    (form.left().is_none() && !form.is_chain) || form.level >= want.min
                }
            };
            let found = fits.then(|| self.form(form, want, None, at)).flatten();
            if let (Item::Data(..), 1, Some(found)) = (form.parts[0].item, form.parts.len(), found)
            {
                data_end = data_end.max(found.end);
            }
            best = longer(best, found);
        }
        if variable {
            best = longer(best, self.variable(want.sort, at));
        }
        if best.is_none() && self.farthest == at {
            // Forms that start with another sort or with a name say nothing more than this does.
            self.expected
                .retain(|expected| matches!(expected, Expected::Literal(_) | Expected::End));
        }
        best.or_else(|| self.fail(at, Expected::Sort(want.sort)))
    }

    #[inline(never)]
    fn operation_at(&self, at: usize) -> Option<&'static Op> {
        if self.forest.notation_only {
            return None;
        }
        let longest = self.text[at..].char_indices().take(self.grammar.longest_op + 1);
        let length = longest
            .take_while(|(_, c)| continues_name(*c))
            .last()
            .map(|(i, c)| i + c.len_utf8())?;
        self.grammar.ops.get(&self.text[at..at + length]).copied()
    }

    #[inline(never)]
    fn variable(&mut self, sort: SortId, at: usize) -> Option<Parsed> {
        let op = self.operation_at(at);
        if op.is_some_and(|op| op.sort != sort && op.args.is_empty()) {
            return None;
        }
        if self.forest.notation_only && !self.grammar.is_named[usize::from(sort)] {
            return None;
        }
        let (ast, end) = self.name(at)?;
        if self.grammar.is_label(sort, &self.text[at..end]) {
            return None;
        }
        if self.text[end..].starts_with('(') {
            match op {
                Some(_) => return None,
                None => self.stranger = Some((at, end)),
            }
        }
        Some(Parsed { ast, end, level: ATOM })
    }

    fn group(&mut self, sort: SortId, at: usize) -> Option<Parsed> {
        let inner = self.term(Want::before(sort, CLOSE), self.peek(OPEN, at)?)?;
        Some(Parsed { ast: inner.ast, end: self.literal(CLOSE, inner.end)?, level: ATOM })
    }

    /// An operation in plain syntax.
    #[inline(never)]
    fn plain(&mut self, op: &'static Op, at: usize) -> Option<Parsed> {
        let mut end = at + op.name.len();
        if op.args.is_empty() && !self.grammar.is_reserved(op.name) {
            return self.variable(op.sort, at).or_else(|| self.constant(op, at));
        }
        let mut parts = SmallVec::<[AstId; 4]>::new();
        for (position, arg) in
            op.args.iter().enumerate().filter(|it| !matches!(it.1.kind, Kind::Names))
        {
            end = self.literal(if parts.is_empty() { OPEN } else { COMMA }, end)?;
            for group in op.groups(position) {
                let (name, after) = match group {
                    Some(_) => self.list(end, &mut |this, _, at| this.binder(at))?,
                    None => self.binder(end)?,
                };
                parts.push(name);
                end = self.literal(DOT, after)?;
            }
            let stop = if position + 1 == op.args.len() { CLOSE } else { COMMA };
            let binders = &parts[parts.len() - arg.binders.len()..];
            self.count_binders(binders, 1);
            let body = self.argument(arg.kind, Stop::at(stop), end);
            self.count_binders(binders, -1);
            let (ast, after) = body?;
            parts.push(ast);
            end = after;
        }
        if !op.args.is_empty() {
            end = self.literal(CLOSE, end)?;
        }
        Some(Parsed { ast: self.forest.add(Ast::Plain(op, at, parts)), end, level: ATOM })
    }

    #[inline(never)]
    fn count_binders(&mut self, binders: &[AstId], change: i32) {
        let mut sorts = 0..self.grammar.spec.sorts.len() as SortId;
        if !binders.is_empty() && self.only_plain && sorts.any(|it| self.grammar.has_labels(it)) {
            for name in binders.iter().flat_map(|binder| self.forest.names_of(binder)) {
                *self.bound.entry(self.forest.text_of(*name).to_owned()).or_default() += change;
            }
        }
    }

    #[inline(never)]
    fn constant(&mut self, op: &'static Op, at: usize) -> Option<Parsed> {
        let ast = self.forest.add(Ast::Plain(op, at, SmallVec::new()));
        Some(Parsed { ast, end: at + op.name.len(), level: ATOM })
    }

    pub(super) fn argument(&mut self, kind: Kind, stop: Stop, at: usize) -> Option<(AstId, usize)> {
        match kind {
            Kind::Sort(sort) => {
                self.term(Want { sort, min: 0, stop }, at).map(|term| (term.ast, term.end))
            }
            Kind::Data(data) => self.data(data, at),
            Kind::Map(keys, values) => self.list(at, &mut |this, stop, at| {
                let (key, end) = this.data(keys.data, at)?;
                let end = this.literal(MAPS_TO, end)?;
                let (value, end) = this.argument(*values, stop, end)?;
                Some((this.forest.add(Ast::List(vec![key, value])), end))
            }),
            _ => self.list(at, &mut |this, stop, at| this.argument(kind.element(), stop, at)),
        }
    }

    /// `[a, b]`, with `item` reading each.
    #[inline(never)]
    fn list(&mut self, at: usize, item: &mut dyn FnMut(&mut Self, Stop, usize) -> Read) -> Read {
        let (mut items, mut end) = (Vec::new(), self.literal(OPEN_LIST, at)?);
        loop {
            if let Some(end) = self.literal(CLOSE_LIST, end) {
                return Some((self.forest.add(Ast::List(items)), end));
            }
            let start = if items.is_empty() { end } else { self.literal(COMMA, end)? };
            let (ast, after) = item(self, Stop::either(COMMA, CLOSE_LIST), start)?;
            items.push(ast);
            end = after;
        }
    }

    /// Takes operators and their operands for as long as they bind tightly enough.
    #[inline(never)]
    fn extend(&mut self, want: Want, mut term: Parsed) -> Parsed {
        let grammar = self.grammar;
        let forms =
            grammar.continuations[usize::from(want.sort)].iter().map(|id| &grammar.forms[*id]);
        loop {
            let at = self.skip(term.end);
            if at == self.text.len() || (want.stop == Stop::End && self.starts_line(at)) {
                return term;
            }
            let mut operator_here = want.stop.literals().any(|stop| self.peek(stop, at).is_some());
            let mut best = None;
            let allowed = |form: &Form| {
                form.level >= want.min && form.left().is_some_and(|min| term.level >= min)
            };
            // The longest operator counts: `a || b` is never `a | |b`.
            let reach = |form: &Form| self.peek(form.operator()?, at);
            let longest = forms.clone().filter_map(reach).max();
            for form in forms.clone() {
                let is_here = |op: &Literal| longest.is_some() && self.peek(*op, at) == longest;
                let Some(operator) = form.operator().filter(is_here) else { continue };
                // `f (x)` may be juxtaposition even where `{F}({X}, {Y})` is a notation.
                operator_here |= operator != OPEN;
                if allowed(form) && want.stop.literals().all(|stop| stop != operator) {
                    best = longer(best, self.form(form, want, Some(term.ast), at));
                }
            }
            // `f -1` is a subtraction where there is one.
            let juxtapositions = forms.clone().filter(|form| form.operator().is_none());
            for form in juxtapositions.filter(|form| !operator_here && allowed(form)) {
                best = longer(best, self.form(form, want, Some(term.ast), at));
                // That another argument could follow is no news to anyone.
                if self.farthest == at {
                    self.expected.retain(|expected| !matches!(expected, Expected::Sort(_)));
                }
            }
            match best {
                Some(longer) if longer.end > term.end => term = longer,
                _ => return term,
            }
        }
    }
}

/// The second reading only if it is strictly longer.
fn longer(first: Option<Parsed>, second: Option<Parsed>) -> Option<Parsed> {
    match (first, second) {
        (Some(first), Some(second)) if second.end > first.end => Some(second),
        _ => first.or(second),
    }
}
