//! From a tree with names to a term with indices.
//!
//! This is a pass of its own because a notation may put a body before its binder, as `T[x/U]` does.

use super::grammar::{Form, Grammar};
use super::{ParseError, ParseErrorKind};
use crate::base::deep;
use crate::terms::spec::{Kind, Op, Pat, SortId};
use crate::terms::{Args, Datum, Free, Hints, Name, Node};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::ops::Range;

pub(super) type AstId = usize;

pub(super) enum Ast<'a> {
    Name {
        symbol: usize,
        span: Range<usize>,
        quoted: bool,
    },
    Data(Datum),
    /// An operation at a place, with the binders and then the term of each argument.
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
    /// The level and the sort of each binder of this name that is in scope.
    binders: SmallVec<[(u32, SortId); 1]>,
    free: Option<Node>,
}

/// All trees that the parser tried.
pub(super) struct Forest<'a> {
    grammar: &'a Grammar,
    text: &'a str,
    pub asts: Vec<Ast<'a>>,
    symbols: Vec<Symbol>,
    numbers: FxHashMap<Name, usize>,
    depth: u32,
    /// The nodes of near variables, which most terms repeat many times.
    variables: [Option<Node>; 32],
}

impl<'a> Forest<'a> {
    pub fn new(grammar: &'a Grammar, text: &'a str) -> Self {
        let (asts, symbols, numbers, variables) = Default::default();
        Forest { grammar, text, asts, symbols, numbers, depth: 0, variables }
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

    pub fn resolve(&mut self, ast: AstId, sort: SortId) -> Result<Node, ParseError> {
        match &self.asts[ast] {
            Ast::Name { symbol, span, quoted } => {
                self.variable(*symbol, span.clone(), *quoted, sort)
            }
            Ast::Data(datum) => Ok(Node::data(datum.clone())),
            Ast::Plain(op, at, parts) => {
                let (op, at, parts) = (*op, *at, parts.clone());
                deep(|| self.plain(op, at, &parts))
            }
            Ast::Form(form, slots) => {
                let (form, slots) = (*form, slots.clone());
                deep(|| self.pattern(form, &form.notation.args[0], &slots))
            }
            Ast::Unknown => unreachable!("`_` only stands at the positions of a query"),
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

    fn variable(
        &mut self,
        symbol: usize,
        span: Range<usize>,
        quoted: bool,
        sort: SortId,
    ) -> Result<Node, ParseError> {
        let (spec, Symbol { name, binders, free, .. }) =
            (self.grammar.spec, &mut self.symbols[symbol]);
        let Some(&(_, innermost)) = binders.last() else {
            return match self.grammar.ops.get(name.as_str()).filter(|_| !quoted) {
                Some(op) if op.args.is_empty() => Ok(Node::op(op, Args::new(), Hints::default())),
                Some(op) => {
                    let kind = ParseErrorKind::Arguments {
                        name: name.to_string(),
                        usage: super::figures::operation(spec, op),
                    };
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
            .find(|(_, own)| *own == sort || injection(*own).is_some())
        {
            Some((level, own)) if own == sort => Ok(self.bound(self.depth - 1 - level, sort)),
            Some((_, own)) => {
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
        for arg in op.args {
            let (binders, rest) = parts.split_at(arg.binders.len());
            args.push(
                self.under(binders, arg.binders, |this| this.resolve(rest[0], sort_of(arg.kind)))?,
            );
            names.extend_from_slice(binders);
            parts = &rest[1..];
        }
        Ok(Node::op(op, args, self.hints(&names)))
    }

    fn pattern(&mut self, form: &Form, pat: &Pat, slots: &[AstId]) -> Result<Node, ParseError> {
        let holes = form.notation.holes;
        match pat {
            Pat::Meta(meta, _) => {
                self.resolve(slots[usize::from(*meta)], sort_of(holes[usize::from(*meta)]))
            }
            Pat::Op(id, binders, pats) => {
                let op = self.grammar.spec.op(*id);
                let names: SmallVec<[AstId; 2]> =
                    binders.iter().map(|b| slots[holes.len() + usize::from(*b)]).collect();
                let (mut args, mut rest) = (Args::new(), names.as_slice());
                for (pat, arg) in pats.iter().zip(op.args) {
                    let own = rest.split_off(..arg.binders.len()).expect("a name per binder");
                    args.push(self.under(own, arg.binders, |this| this.pattern(form, pat, slots))?);
                }
                Ok(Node::op(op, args, self.hints(&names)))
            }
            Pat::Expr(literal) => Ok(Node::data(literal.constant())),
            Pat::Var(index, sort) => Ok(Node::bound(*index, *sort)),
        }
    }

    fn under<T>(
        &mut self,
        names: &[AstId],
        sorts: &[SortId],
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        for (name, sort) in names.iter().zip(sorts) {
            let symbol = self.symbol(*name);
            self.symbols[symbol].binders.push((self.depth, *sort));
            self.depth += 1;
        }
        let result = body(self);
        for name in names {
            let symbol = self.symbol(*name);
            self.symbols[symbol].binders.pop();
            self.depth -= 1;
        }
        result
    }

    fn hints(&mut self, names: &[AstId]) -> Hints {
        if let [name] = names {
            let symbol = self.symbol(*name);
            let Symbol { name, hints, .. } = &mut self.symbols[symbol];
            return hints.get_or_insert_with(|| Hints::from_iter([Some(name.clone())])).clone();
        }
        names.iter().map(|name| Some(self.symbols[self.symbol(*name)].name.clone())).collect()
    }
}

/// Data needs no sort to be resolved.
fn sort_of(kind: Kind) -> SortId {
    kind.sort().unwrap_or_default()
}
