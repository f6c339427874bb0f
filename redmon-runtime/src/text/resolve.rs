//! From a tree with names to a term with indices.
//!
//! This is a pass of its own because a notation may put a body before its binder, as `T[x/U]` does.
//! It recurses once for each level of a term, so most methods are kept out of each other's frames.

use super::form::{Form, Slot};
use super::grammar::Grammar;
use super::{ParseError, ParseErrorKind};
use crate::base::deep;
use crate::terms::spec::{Keys, Kind, Op, Pat, SortId};
use crate::terms::{Args, Datum, Free, Hints, Name, Names, Node};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::ops::Range;

pub(super) type AstId = usize;

pub(super) enum Ast<'a> {
    Name {
        symbol: usize,
        span: Range<usize>,
        quoted: bool,
    },
    Data(Datum, Range<usize>),
    /// A sequence, a map's entries, a key and its value, or the names of a group.
    List(Vec<AstId>),
    /// An operation at a place, with the binders and then the term of each written argument.
    Plain(&'static Op, usize, SmallVec<[AstId; 4]>),
    /// A notation, with its holes and then its binders.
    Form(&'a Form, SmallVec<[AstId; 4]>),
    /// The `_` of a query.
    Unknown,
}

/// One distinct name.
struct Symbol {
    name: Name,
    /// Shared by the binders of this name.
    hints: Option<Hints>,
    /// The level, the sort and the member number of each binder of this name that is in scope.
    binders: SmallVec<[(u32, SortId, Option<u32>); 1]>,
    free: Option<Node>,
}

/// A search for the names of a group of binders that is not written.
struct Trial {
    /// The binders outside the hole that has them.
    depth: u32,
    sort: SortId,
    /// Each name, after its place in the text.
    found: Vec<(usize, AstId)>,
}

/// All trees that the parser tried.
pub(super) struct Forest<'a> {
    grammar: &'a Grammar,
    text: &'a str,
    /// Whether the names of operations mean nothing.
    pub notation_only: bool,
    /// A name that must not be free.
    pub forbidden: Option<&'a str>,
    pub asts: Vec<Ast<'a>>,
    symbols: Vec<Symbol>,
    numbers: FxHashMap<Name, usize>,
    depth: u32,
    /// The nodes of near variables, which most terms repeat many times.
    variables: [Option<Node>; 32],
    /// Where the latest data stood, which may be a key.
    data: Range<usize>,
    trial: Option<Trial>,
    /// By hole and sort, the names that a trial found.
    implicit: FxHashMap<(AstId, SortId), AstId>,
}

impl<'a> Forest<'a> {
    pub fn new(grammar: &'a Grammar, text: &'a str, notation_only: bool) -> Self {
        let (asts, symbols, numbers, variables) = Default::default();
        Forest {
            grammar,
            text,
            notation_only,
            forbidden: None,
            asts,
            symbols,
            numbers,
            depth: 0,
            variables,
            data: 0..0,
            trial: None,
            implicit: FxHashMap::default(),
        }
    }

    pub fn add(&mut self, ast: Ast<'a>) -> AstId {
        self.asts.push(ast);
        self.asts.len() - 1
    }

    pub fn name(&mut self, text: &str, span: Range<usize>, quoted: bool) -> AstId {
        let symbol = self.numbers.get(text).copied().unwrap_or_else(|| {
            let name = Name::from(text);
            *self.numbers.entry(name.clone()).or_insert_with(|| {
                self.symbols.push(Symbol {
                    name,
                    hints: None,
                    binders: SmallVec::new(),
                    free: None,
                });
                self.symbols.len() - 1
            })
        });
        self.add(Ast::Name { symbol, span, quoted })
    }

    pub fn resolve(&mut self, ast: AstId, kind: Kind) -> Result<Node, ParseError> {
        if let (Some(trial), Kind::Sort(sort)) = (&self.trial, kind)
            // A hole whose names an inner group takes has none left.
            && (self.implicit.contains_key(&(ast, trial.sort)) || self.is_sought(ast, sort))
        {
            return Ok(self.bound(0, sort));
        }
        match &self.asts[ast] {
            Ast::Name { symbol, span, quoted } => self.variable(
                *symbol,
                span.clone(),
                *quoted || self.notation_only,
                kind.sort().unwrap_or_default(),
            ),
            Ast::Data(datum, span) => {
                self.data = span.clone();
                Ok(Node::data(datum.clone()))
            }
            Ast::List(items) => self.structure(&items.clone(), kind),
            Ast::Plain(op, at, parts) => {
                let (op, at, parts) = (*op, *at, parts.clone());
                deep(|| self.plain(op, at, &parts))
            }
            Ast::Form(form, slots) => {
                let (form, slots) = (*form, slots.clone());
                if let Some(name) = self.bound_label(form, &slots, kind) {
                    return self.resolve(name, kind);
                }
                deep(|| self.pattern(form, &form.notation.args[0], &slots))
            }
            Ast::Unknown => unreachable!("`_` only stands at the positions of a query"),
        }
    }

    /// The name, if a term is only a word and a binder around it has that name.
    #[inline(never)]
    fn bound_label(&mut self, form: &Form, slots: &[AstId], kind: Kind) -> Option<AstId> {
        let (sort, [only]) =
            (kind.sort().filter(|it| self.grammar.has_labels(*it))?, &form.parts[..])
        else {
            return None;
        };
        let span = match &self.asts[slots[only.item.slot()?]] {
            Ast::Data(_, span) => span.clone(),
            Ast::Form(inner, slots) if form.is_invisible() => {
                return self.bound_label(inner, &slots.clone(), kind);
            }
            _ => return None,
        };
        let symbol = *self.numbers.get(&self.text[span.clone()])?;
        let fits = |own: SortId| own == sort || self.grammar.injection(own, sort).is_some();
        (self.symbols[symbol].binders.iter().any(|(_, own, _)| fits(*own)))
            .then(|| self.add(Ast::Name { symbol, span, quoted: true }))
    }

    /// The names of one binder, which may be a group.
    pub fn names_of<'b>(&'b self, binder: &'b AstId) -> &'b [AstId] {
        if let Ast::List(names) = &self.asts[*binder] {
            names
        } else {
            std::slice::from_ref(binder)
        }
    }

    fn symbol(&self, name: AstId) -> usize {
        match self.asts[name] {
            Ast::Name { symbol, .. } => symbol,
            _ => unreachable!("a binder is a name"),
        }
    }

    pub fn text_of(&self, name: AstId) -> &str {
        self.symbols[self.symbol(name)].name.as_str()
    }

    fn error(&self, kind: ParseErrorKind, span: Range<usize>) -> ParseError {
        ParseError::new(kind, self.text, span)
    }

    #[inline(never)]
    fn variable(
        &mut self,
        symbol: usize,
        span: Range<usize>,
        quoted: bool,
        sort: SortId,
    ) -> Result<Node, ParseError> {
        let (spec, Symbol { name, binders, free, .. }) =
            (self.grammar.spec, &mut self.symbols[symbol]);
        let Some(&(_, innermost, _)) = binders.last() else {
            return match self.grammar.ops.get(name.as_str()).filter(|_| !quoted) {
                Some(op) if op.args.is_empty() => Ok(Node::op(op, Args::new(), Hints::default())),
                Some(op) => {
                    let kind = ParseErrorKind::Arguments {
                        name: name.to_string(),
                        usage: super::figures::operation(spec, op),
                    };
                    Err(self.error(kind, span))
                }
                None if self.forbidden == Some(name.as_str()) && self.trial.is_none() => {
                    let kind = ParseErrorKind::Unbound { name: name.to_string() };
                    Err(self.error(kind, span))
                }
                None => {
                    free.take_if(|node| node.sort() != Some(sort));
                    Ok(free
                        .get_or_insert_with(|| Node::free(Free::new(name.clone()), sort))
                        .clone())
                }
            };
        };
        let injection = |inner| self.grammar.injection(inner, sort);
        match binders
            .iter()
            .rev()
            .copied()
            .find(|(_, own, _)| *own == sort || injection(*own).is_some())
        {
            Some((level, own, None)) if own == sort => Ok(self.bound(self.depth - 1 - level, sort)),
            Some((level, own, member)) if own == sort => {
                Ok(Node::variable(self.depth - 1 - level, sort, member))
            }
            Some((_, own, _)) => {
                let form = injection(own).expect("it was just found");
                let name = self.add(Ast::Name { symbol, span, quoted });
                self.pattern(form, &form.notation.args[0], &[name])
            }
            None => {
                let (bound, expected) = (spec.sort_name(innermost), spec.sort_name(sort));
                let kind = ParseErrorKind::WrongSort { name: name.to_string(), bound, expected };
                Err(self.error(kind, span))
            }
        }
    }

    fn bound(&mut self, index: u32, sort: SortId) -> Node {
        match self.variables.get_mut(index as usize) {
            Some(Some(known)) if known.sort() == Some(sort) => known.clone(),
            Some(slot) => slot.insert(Node::bound(index, sort)).clone(),
            None => Node::bound(index, sort),
        }
    }

    #[inline(never)]
    fn plain(
        &mut self,
        op: &'static Op,
        at: usize,
        mut parts: &[AstId],
    ) -> Result<Node, ParseError> {
        // With a space before the bracket, this may as well be the bound variable applied to something.
        let span = at..at + op.name.len();
        let is_bound =
            || self.numbers.get(op.name).is_some_and(|n| !self.symbols[*n].binders.is_empty());
        if !op.args.is_empty() && !self.text[span.end..].starts_with('(') && is_bound() {
            return Err(self.error(ParseErrorKind::Shadowed { name: op.name.to_owned() }, span));
        }
        let (mut args, mut names) = (Args::new(), SmallVec::<[AstId; 2]>::new());
        for arg in op.args.iter().filter(|arg| !matches!(arg.kind, Kind::Names)) {
            let (binders, rest) = parts.split_at(arg.binders.len());
            args.extend(arg.groups.iter().map(|group| self.names(binders[usize::from(*group)])));
            args.push(self.under(binders, arg.binders, |this| this.resolve(rest[0], arg.kind))?);
            names.extend_from_slice(binders);
            parts = &rest[1..];
        }
        Ok(Node::op(op, args, self.hints(&names)))
    }

    #[inline(never)]
    fn structure(&mut self, items: &[AstId], kind: Kind) -> Result<Node, ParseError> {
        let Kind::Map(keys, values) = kind else {
            let items = items.iter().map(|item| self.resolve(*item, kind.element()));
            return Ok(Node::list(items.collect::<Result<Vec<_>, _>>()?));
        };
        let mut entries = Vec::new();
        for item in items {
            let [key, value] = self.items(*item)[..] else {
                unreachable!("an entry has two parts")
            };
            let (key, span) = (self.resolve(key, Kind::Part)?, self.data.clone());
            entries.push((key, self.resolve(value, *values)?, span));
        }
        self.map(keys, entries)
    }

    fn map(
        &self,
        keys: &Keys,
        mut entries: Vec<(Node, Node, Range<usize>)>,
    ) -> Result<Node, ParseError> {
        entries.sort_by(|a, b| keys.compare(&a.0, &b.0));
        if let Some([_, (key, _, span)]) = entries.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let key = (keys.data.write)(key.datum());
            return Err(self.error(ParseErrorKind::RepeatedKey { key }, span.clone()));
        }
        Ok(Node::map(&entries.into_iter().map(|(key, value, _)| (key, value)).collect::<Vec<_>>()))
    }

    fn items(&self, list: AstId) -> &[AstId] {
        if let Ast::List(items) = &self.asts[list] { items } else { &[] }
    }

    /// The length of the lists that one `...` goes through.
    fn one_length(&self, lists: impl Iterator<Item = AstId>) -> Result<usize, ParseError> {
        let mut lists = lists.map(|list| self.items(list));
        let first = lists.next().unwrap_or_default();
        let Some(other) = lists.find(|other| other.len() != first.len()) else {
            return Ok(first.len());
        };
        let spare = first.get(other.len()).or(other.get(first.len()));
        let span = spare.and_then(|spare| self.place(*spare)).unwrap_or(0..0);
        Err(self.error(ParseErrorKind::Uneven { lengths: [first.len(), other.len()] }, span))
    }

    /// Where the first name, datum or operation of a tree stands, if it has one on its left edge.
    fn place(&self, mut ast: AstId) -> Option<Range<usize>> {
        loop {
            ast = match &self.asts[ast] {
                Ast::Name { span, .. } | Ast::Data(_, span) => return Some(span.clone()),
                Ast::Plain(_, at, _) => return Some(*at..*at),
                Ast::List(items) => *items.first()?,
                Ast::Form(form, slots) => slots[form.parts.iter().find_map(|it| it.item.slot())?],
                Ast::Unknown => return None,
            };
        }
    }

    #[inline(never)]
    fn names(&self, group: AstId) -> Node {
        let names = self.items(group).iter().map(|name| &self.symbols[self.symbol(*name)].name);
        Node::data(Datum::new(Names::from_iter(names)))
    }

    #[inline(always)]
    fn pattern(
        &mut self,
        form: &Form,
        pat: &'static Pat,
        slots: &[AstId],
    ) -> Result<Node, ParseError> {
        match pat {
            Pat::Meta(meta, _) => {
                self.resolve(slots[usize::from(*meta)], form.notation.holes[usize::from(*meta)])
            }
            Pat::Op(..) => self.operation(form, pat, slots),
            Pat::Expr(literal) => Ok(Node::data(literal.constant())),
            Pat::Var(index, sort) => Ok(Node::bound(*index, *sort)),
            _ => self.repeated(form, pat, slots),
        }
    }

    #[inline(never)]
    fn operation(
        &mut self,
        form: &Form,
        pat: &'static Pat,
        slots: &[AstId],
    ) -> Result<Node, ParseError> {
        let Pat::Op(id, binders, pats) = pat else { unreachable!("it is an operation") };
        let (op, mut binders) = (self.grammar.spec.op(*id), binders.iter());
        let (mut args, mut names) = (Args::new(), SmallVec::<[AstId; 2]>::new());
        for (position, arg) in
            op.args.iter().enumerate().filter(|it| !matches!(it.1.kind, Kind::Names))
        {
            let start = names.len();
            for ((group, sort), binder) in
                op.groups(position).zip(arg.binders).zip(binders.by_ref())
            {
                let slot = group.and_then(|at| pats[at].as_meta());
                let slot =
                    slot.map_or(form.notation.holes.len() + usize::from(*binder), Slot::from);
                names.push(self.binder(form, slots, slot, *sort)?);
                args.extend(group.map(|_| self.names(names[names.len() - 1])));
            }
            let body = |this: &mut Self| this.pattern(form, &pats[position], slots);
            args.push(self.under(&names[start..], arg.binders, body)?);
        }
        Ok(Node::op(op, args, self.hints(&names)))
    }

    /// The `...` at the end of a sequence, or a map's entries.
    #[inline(never)]
    fn repeated(
        &mut self,
        form: &Form,
        pat: &'static Pat,
        slots: &[AstId],
    ) -> Result<Node, ParseError> {
        let (Pat::Each(_, [each, _]) | Pat::Entries { parts: [Pat::Each(_, [each, _]), _], .. }) =
            pat
        else {
            unreachable!("the macro checked the pattern")
        };
        let own = form.slots_of(each);
        let (mut items, mut round) = (Vec::new(), slots.to_vec());
        for number in 0..self.one_length(own.iter().map(|slot| slots[*slot]))? {
            own.iter().for_each(|slot| round[*slot] = self.items(slots[*slot])[number]);
            if let Pat::Entries { .. } = pat {
                let (key, span) =
                    (self.pattern(form, &each.children()[0], &round)?, self.data.clone());
                items.push((key, self.pattern(form, &each.children()[1], &round)?, span));
            } else {
                items.push((self.pattern(form, each, &round)?, Node::empty(), 0..0));
            }
        }
        match pat {
            Pat::Entries { keys, .. } => self.map(keys, items),
            _ => Ok(Node::list(items.into_iter().map(|item| item.0))),
        }
    }

    /// The name of a binder or the names of a group, whether or not the format writes them.
    #[inline(never)]
    fn binder(
        &mut self,
        form: &Form,
        slots: &[AstId],
        slot: Slot,
        sort: SortId,
    ) -> Result<AstId, ParseError> {
        if let Some((_, name)) = form.fixed.iter().find(|(fixed, _)| *fixed == slot) {
            return Ok(self.name(name, 0..0, false));
        }
        let Some((_, hole)) = form.implicit.iter().find(|(group, _)| *group == slot) else {
            return Ok(slots[slot]);
        };
        self.free_names(slots[*hole], form.notation.holes[*hole].leaf(), sort)
    }

    /// The free variables of a sort in a hole, in the order of the text. A trial run finds them.
    fn free_names(&mut self, hole: AstId, kind: Kind, sort: SortId) -> Result<AstId, ParseError> {
        if let Some(names) = self.implicit.get(&(hole, sort)) {
            return Ok(*names);
        }
        let outer = self.trial.replace(Trial { depth: self.depth, sort, found: Vec::new() });
        let mut todo = vec![hole];
        while let Some(ast) = todo.pop() {
            match &self.asts[ast] {
                Ast::List(items) => todo.extend(items),
                _ => drop(self.resolve(ast, kind)?),
            }
        }
        let trial = std::mem::replace(&mut self.trial, outer);
        let (mut found, mut taken) =
            (trial.map_or(Vec::new(), |it| it.found), FxHashSet::default());
        found.sort_unstable();
        found.retain(|(_, name)| taken.insert(self.symbol(*name)));
        let names = self.add(Ast::List(found.into_iter().map(|(_, name)| name).collect()));
        self.implicit.insert((hole, sort), names);
        Ok(names)
    }

    /// Notes a name, if it is one that a trial run is looking for.
    #[inline(never)]
    fn is_sought(&mut self, name: AstId, sort: SortId) -> bool {
        let (Some(trial), Ast::Name { symbol, span, quoted }) = (&mut self.trial, &self.asts[name])
        else {
            return false;
        };
        let Symbol { name: text, binders, .. } = &self.symbols[*symbol];
        let fits = |own: SortId| own == sort || self.grammar.injection(own, sort).is_some();
        let mut inner = binders.iter().rev().take_while(|(level, ..)| *level >= trial.depth);
        let is_sought = fits(trial.sort)
            && !inner.any(|(_, own, _)| fits(*own))
            && (*quoted || self.notation_only || !self.grammar.ops.contains_key(text.as_str()));
        trial.found.extend(is_sought.then_some((span.start, name)));
        is_sought
    }

    fn under<T>(
        &mut self,
        names: &[AstId],
        sorts: &[SortId],
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut entered = SmallVec::<[usize; 2]>::new();
        for (name, sort) in names.iter().zip(sorts) {
            let start = entered.len();
            let is_group = matches!(self.asts[*name], Ast::List(_));
            entered.extend(self.names_of(name).iter().map(|name| self.symbol(*name)));
            for (symbol, member) in entered[start..].iter().zip(0..) {
                self.symbols[*symbol].binders.push((self.depth, *sort, is_group.then_some(member)));
            }
            self.depth += 1;
        }
        let result = body(self);
        entered.into_iter().for_each(|symbol| _ = self.symbols[symbol].binders.pop());
        self.depth -= names.len() as u32;
        result
    }

    #[inline(never)]
    fn hints(&mut self, names: &[AstId]) -> Hints {
        let symbol = |name: &AstId| {
            if let Ast::Name { symbol, .. } = self.asts[*name] { Some(symbol) } else { None }
        };
        if let Some(symbol) = names.first().filter(|_| names.len() == 1).and_then(symbol) {
            let Symbol { name, hints, .. } = &mut self.symbols[symbol];
            return hints.get_or_insert_with(|| Hints::from_iter([Some(name.clone())])).clone();
        }
        names.iter().map(|name| Some(self.symbols[symbol(name)?].name.clone())).collect()
    }
}
