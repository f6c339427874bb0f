//! The flow through terms.

use super::{Flow, Use};
use crate::resolve::infer::{is_meta, names_of};
use crate::resolve::{CELL, EMPTY, Form, Kind, PAIR, Pat, Source};
use crate::syntax::{Binder, Name, Term};

impl Flow<'_> {
    /// Reads the terms of a notation.
    pub fn notation(mut self, terms: &[(&Term, Option<Kind>)]) -> Vec<Pat> {
        self.rounds.are_unnamed = true;
        terms
            .iter()
            .map(|(term, kind)| {
                self.pattern(term, kind.unwrap_or(Kind::Sort(0)), Use::Match, &mut Vec::new())
            })
            .collect()
    }

    pub(super) fn pattern(
        &mut self,
        term: &Term,
        kind: Kind,
        usage: Use<'_>,
        scope: &mut Vec<usize>,
    ) -> Pat {
        let data = if let Kind::Data(data) = kind { Some(data) } else { None };
        match (term, data) {
            (Term::Name(name), _) if is_meta(name) => self.metavariable(name, &[], usage, scope),
            (Term::Substitute(name, pairs), _) => self.metavariable(name, pairs, usage, scope),
            (Term::Plug(name, pairs, inside), _) => self.plug(name, pairs, inside, usage, scope),
            (Term::Name(name), Some(data)) => {
                Flow::constant(term, Source::Word(name.clone(), data))
            }
            (Term::Literal(code), data) => {
                Flow::constant(term, Source::Literal(code.clone(), data.unwrap_or_default()))
            }
            (Term::Code(code, _), data) => Pat::Expr(self.expression(
                term.to_string(),
                code,
                Source::Value(code.clone(), data.unwrap_or_default()),
            )),
            (Term::Name(name), None) if self.sorts.binder(name).is_some() => {
                self.bound(name, scope)
            }
            (Term::Apply(name, args), _)
                if let Some(function) = self.signature.find_function(name) =>
            {
                if usage == Use::Match && !self.is_determined(term) && !self.manual {
                    self.errors.report(name.span, format!("search cannot match a term against a call, so this is no pattern; match a metavariable here, and add a premise such as `A = {term}`"));
                    self.manual = true;
                }
                let places = args.iter().zip(&self.signature.judgment(function).positions);
                Pat::Form(
                    Form::Call(function),
                    places
                        .map(|((_, term), (_, kind))| {
                            self.pattern(term, *kind, usage.built(), scope)
                        })
                        .collect(),
                )
            }
            (Term::Name(name) | Term::Apply(name, _), _) => {
                self.operation(name, term, usage, scope)
            }
            (Term::List(items, _), _) => match kind {
                Kind::Map(keys, _) => self.map(items, (kind, keys), usage, scope),
                _ => self.sequence(items, kind, usage, scope),
            },
            (Term::Each(..) | Term::Entry(_) | Term::Rest(_), _) => {
                unreachable!("these stand in sequences and maps")
            }
        }
    }

    fn operation(
        &mut self,
        name: &Name,
        term: &Term,
        usage: Use<'_>,
        scope: &mut Vec<usize>,
    ) -> Pat {
        let op = self.signature.find_op(name).expect("names are checked first");
        let (mut binders, mut pats) = (Vec::new(), Vec::new());
        for ((written, term), arg) in
            term.children().into_iter().zip(self.signature.ops[op].written())
        {
            for group in written.iter().filter(|binder| binder.is_group()) {
                pats.push(self.metavariable(&names_of(group.name()), &[], usage, scope));
            }
            binders.extend(written.iter().map(|binder| self.binder(binder.name())));
            scope.extend(&binders[binders.len() - written.len()..]);
            pats.push(self.pattern(term, arg.kind, usage, scope));
            scope.truncate(scope.len() - written.len());
        }
        Pat::Op(op, binders, pats)
    }

    /// The items of a sequence, or the entries of a map as a sequence of pairs.
    fn sequence(
        &mut self,
        items: &[Term],
        kind: Kind,
        usage: Use<'_>,
        scope: &mut Vec<usize>,
    ) -> Pat {
        let (mut cells, mut end) = (Vec::new(), Pat::structure(EMPTY, Vec::new()));
        for (number, item) in items.iter().enumerate() {
            match item {
                Term::Rest(rest) => end = self.pattern(rest, kind, usage, scope),
                Term::Each(each, _)
                    if number + 1 == items.len()
                        && let Some(rest) = self.last(each, usage, scope) =>
                {
                    end = rest
                }
                Term::Each(each, dots) => {
                    let (repeat, pat) = self.repeated(*dots, usage == Use::Match, |this| {
                        this.item(each, kind, usage, scope)
                    });
                    cells.push((Some(repeat), pat));
                }
                _ => cells.push((None, self.item(item, kind, usage, scope))),
            }
        }
        cells.into_iter().rfold(end, |rest, (repeat, first)| match repeat {
            Some(repeat) => Pat::Form(Form::Each(repeat), vec![first, rest]),
            None => Pat::structure(CELL, vec![first, rest]),
        })
    }

    fn item(&mut self, item: &Term, whole: Kind, usage: Use<'_>, scope: &mut Vec<usize>) -> Pat {
        match (item, whole) {
            (Term::Entry(parts), Kind::Map(keys, value)) => {
                let places = parts.iter().zip([Kind::Data(keys), *value]);
                Pat::structure(
                    PAIR,
                    places.map(|(term, kind)| self.pattern(term, kind, usage, scope)).collect(),
                )
            }
            (_, Kind::List(element)) => self.pattern(item, *element, usage, scope),
            _ => unreachable!("kinds are checked first"),
        }
    }

    /// A last `T...` is the rest of its sequence as it stands, which costs nothing to match or build.
    fn last(&mut self, each: &Term, usage: Use<'_>, scope: &mut Vec<usize>) -> Option<Pat> {
        let Term::Name(name) = each else { return None };
        let meta = self.sorts.meta(name).filter(|_| !self.rounds.are_unnamed)?;
        if !self.facts[meta].is_known {
            self.introduce(name, &[], usage, scope);
            self.add_level(meta);
        }
        Some(Pat::Meta(self.whole(meta, name)?, self.arguments(name, &[], usage, scope)))
    }

    /// Single entries are looked up. From the first `...` on, they are all the others in order.
    fn map(
        &mut self,
        items: &[Term],
        (kind, keys): (Kind, usize),
        usage: Use<'_>,
        scope: &mut Vec<usize>,
    ) -> Pat {
        let is_matched = usage == Use::Match;
        let (items, rest) = match items {
            [items @ .., Term::Rest(rest)] => (items, Some(rest)),
            _ => (items, None),
        };
        let (singles, others) =
            items.split_at(items.iter().take_while(|item| matches!(item, Term::Entry(_))).count());
        let singles: Vec<_> =
            singles.iter().map(|item| self.item(item, kind, usage, scope)).collect();
        let others = (!others.is_empty()).then(|| self.sequence(others, kind, usage, scope));
        if let Some(rest) = rest.filter(|_| is_matched && others.is_some()) {
            self.errors.report(rest.span(), "in a pattern, `...` takes all the entries, so no rest is left; remove one of the two");
        }
        let mut map = rest.map_or(Pat::structure(EMPTY, Vec::new()), |rest| {
            self.pattern(rest, kind, usage, scope)
        });
        if let Some(pairs) = others {
            map = Pat::Form(Form::Entries { keys, is_matched }, vec![pairs, map]);
        }
        singles.iter().rfold(map, |rest, pair| {
            Pat::Form(Form::Entry { keys, is_matched }, [pair.children(), &[rest]].concat())
        })
    }

    fn variable(&self, binder: usize, scope: &[usize]) -> Option<Pat> {
        let index = scope.iter().rev().position(|bound| *bound == binder)?;
        Some(Pat::Var(index, self.sorts.binders[binder].sort))
    }

    fn bound(&mut self, name: &Name, scope: &[usize]) -> Pat {
        let binder = self.binder(name);
        match (self.variable(binder, scope), self.sorts.binders[binder].group) {
            (Some(Pat::Var(index, sort)), Some(names)) => {
                self.require(names, name, None);
                Pat::Form(
                    Form::Member { index, sort, number: self.element(names, name, true) },
                    Vec::new(),
                )
            }
            (Some(variable), _) => variable,
            (None, _) => {
                self.errors.report(
                    name.span,
                    format!("`{name}` is not bound here; use it under its binder `{name}.`"),
                );
                Pat::Var(0, 0)
            }
        }
    }

    fn plug(
        &mut self,
        name: &Name,
        pairs: &[(Binder, Term)],
        inside: &Term,
        usage: Use<'_>,
        scope: &mut Vec<usize>,
    ) -> Pat {
        let meta = self.meta(name);
        let (context, _) = self.context(meta).expect("names are checked first");
        if !self.facts[meta].is_known {
            self.introduce(name, pairs, usage, scope);
        }
        if !self.facts[meta].rounds.is_empty() {
            self.blame(meta, name.span, "a context cannot be matched under `...`; declare a judgment for one element, and repeat that".to_owned());
        } else if usage == Use::Match && !pairs.is_empty() && !self.manual {
            self.blame(meta, name.span, "search cannot split a term by a substitution; build this side, and compare with `=`".to_owned());
        }
        let mut args = self.arguments(name, pairs, usage, scope);
        self.holes.extend((usage == Use::Match).then_some(context));
        args.push(self.pattern(
            inside,
            Kind::Sort(self.signature.contexts[context].hole),
            usage,
            scope,
        ));
        self.holes.pop_if(|_| usage == Use::Match);
        Pat::Form(Form::Plug(meta), args)
    }

    fn metavariable(
        &mut self,
        name: &Name,
        pairs: &[(Binder, Term)],
        usage: Use<'_>,
        scope: &mut Vec<usize>,
    ) -> Pat {
        let meta = self.meta(name);
        if !self.facts[meta].is_known {
            self.introduce(name, pairs, usage, scope);
        }
        Pat::Meta(self.element(meta, name, false), self.arguments(name, pairs, usage, scope))
    }

    /// Takes the place where a metavariable first stands.
    fn introduce(
        &mut self,
        name: &Name,
        pairs: &[(Binder, Term)],
        usage: Use<'_>,
        scope: &[usize],
    ) {
        let meta = self.meta(name);
        // A premise's binder may be hidden by one of the same name in its pattern.
        let visible = (0..scope.len()).filter(|at| !scope[at + 1..].contains(&scope[*at]));
        self.depend(meta, &Vec::from_iter(visible.map(|at| scope[at])), pairs);
        match usage {
            Use::Build(input) => self.require(meta, name, input),
            Use::Match if !pairs.is_empty() && !self.manual => {
                self.errors.report(name.span, "search cannot match a term against a substitution, so this is no pattern; mark the rule `#[manual]`");
                self.manual = true;
            }
            Use::Match => {}
        }
        self.determine(meta);
    }

    /// What stands for each binder that a metavariable depends on, other than a context's hole.
    fn arguments(
        &mut self,
        name: &Name,
        pairs: &[(Binder, Term)],
        usage: Use<'_>,
        scope: &mut Vec<usize>,
    ) -> Vec<Pat> {
        let meta = self.meta(name);
        let mut deps = self.facts[meta].deps.clone().unwrap_or_default();
        deps.pop_if(|_| self.context(meta).is_some());
        for variable in pairs.iter().map(|(variable, _)| variable.name()) {
            if !deps.contains(&self.binder(variable)) {
                self.blame(meta, variable.span, format!("`{name}` cannot mention `{variable}`, so there is nothing to substitute for; remove this, or match `{name}` under that binder"));
            }
        }
        let argument = |dep: usize| {
            let (variable, sort) =
                (&self.sorts.binders[dep].name, Kind::Sort(self.sorts.binders[dep].sort));
            match (pairs.iter().find(|(own, _)| own.name() == variable), self.sorts.binders[dep].group) {
                (Some((_, term)), None) => self.pattern(term, sort, usage.built(), scope),
                (Some((own, terms)), Some(names)) => {
                    self.require(names, own.name(), None);
                    let names = self.element(names, own.name(), false);
                    Pat::Form(Form::Spread(names), vec![self.pattern(terms, sort.list(), usage.built(), scope)])
                }
                (None, group) => self.variable(dep, scope).unwrap_or_else(|| {
                    let dots = if group.is_some() { "..." } else { "" };
                    let mends = format!("substitute for it, as in `{name}{{{variable}{dots} := ...}}`, or add the premise `{variable} notin {name}`");
                    self.blame(meta, name.span, format!("`{variable}` would escape its binder: `{name}` may mention it, and it is not bound here; {mends}"));
                    Pat::Var(0, 0)
                }),
            }
        };
        deps.into_iter().map(argument).collect()
    }

    /// Whether every metavariable of a term has a value.
    pub(super) fn is_determined(&self, term: &Term) -> bool {
        self.metas_of(term).into_iter().all(|meta| self.facts[meta].is_known)
    }

    pub(super) fn metas_of(&self, term: &Term) -> Vec<usize> {
        let names = |part: &Term| match part {
            Term::Code(code, _) => crate::resolve::rust::mentions(&code.tokens),
            Term::Apply(_, args) => {
                args.iter().flat_map(|(binders, _)| binders).map(|it| names_of(it.name())).collect()
            }
            _ => Vec::from_iter(part.head().map(|(name, _)| name.clone())),
        };
        term.parts().into_iter().flat_map(names).filter_map(|name| self.sorts.meta(&name)).collect()
    }
}

impl Use<'_> {
    /// For a part that is built even where the whole is matched.
    fn built(self) -> Self {
        if self == Use::Match { Use::Build(None) } else { self }
    }
}
