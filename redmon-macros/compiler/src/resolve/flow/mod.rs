//! The second pass over a rule: which binders each metavariable depends on, and whether information
//! flows from the conclusion's inputs, through the premises, to its outputs.

mod premises;

use super::infer::{Sorts, is_meta};
use super::rust::mentions;
use super::{Claim, Expr, Kind, Meta, Pat, Premise, Signature, Source};
use crate::diagnostics::{Diagnostics, suggest};
use crate::syntax::{self, Code, Name, Term};
use proc_macro2::TokenStream;

/// What is done with a term.
#[derive(Clone, Copy, PartialEq)]
pub enum Use<'a> {
    /// It is matched, which determines its new metavariables.
    Match,
    /// It is built. With a judgment and a position: as that input of a premise.
    Build(Option<(&'a Name, usize)>),
}

pub struct Flow<'a> {
    signature: &'a Signature,
    containment: &'a [Vec<bool>],
    sorts: &'a Sorts,
    errors: &'a mut Diagnostics,
    manual: bool,
    /// The binder and the metavariable of each `notin`.
    absent: Vec<(usize, usize)>,
    deps: Vec<Option<Vec<usize>>>,
    known: Vec<bool>,
    computed: Vec<bool>,
    /// The `where` premises so far that bind a value of no stated type, with the names of those.
    locals: Vec<(TokenStream, Code, Vec<Name>)>,
    /// The metavariables that have been reported.
    blamed: Vec<usize>,
}

impl<'a> Flow<'a> {
    pub fn new(
        signature: &'a Signature,
        containment: &'a [Vec<bool>],
        sorts: &'a Sorts,
        manual: bool,
        errors: &'a mut Diagnostics,
    ) -> Self {
        let (count, (absent, locals, blamed)) = (sorts.metas.len(), Default::default());
        let (deps, known, computed) = (vec![None; count], vec![false; count], vec![false; count]);
        Flow {
            signature,
            containment,
            sorts,
            errors,
            manual,
            absent,
            deps,
            known,
            computed,
            locals,
            blamed,
        }
    }

    pub fn rule(mut self, rule: &syntax::Rule) -> (Vec<Meta>, Vec<Premise>, Claim) {
        for premise in &rule.premises {
            if let syntax::Premise::Occurs { variable, meta, occurs: false } = premise {
                self.absent.push((self.binder(variable), self.meta(meta)));
            }
        }
        let judgment = self.sorts.judgment(self.signature, &rule.conclusion);
        let places =
            || self.signature.judgments[judgment].positions.iter().zip(&rule.conclusion.args);
        let inputs: Vec<_> = places()
            .map(|((input, kind), term)| {
                input.then(|| self.pattern(term, *kind, Use::Match, &mut Vec::new()))
            })
            .collect();
        if self.manual {
            places().for_each(|(_, term)| self.place(term, &mut Vec::new()));
        }
        let premises = rule.premises.iter().filter_map(|premise| self.premise(premise)).collect();
        let args = places().zip(inputs).map(|(((_, kind), term), input)| {
            input.unwrap_or_else(|| self.pattern(term, *kind, Use::Build(None), &mut Vec::new()))
        });
        let conclusion = Claim { judgment, args: args.collect() };
        for meta in 0..self.known.len() {
            self.require(meta, &self.sorts.metas[meta].0, None);
        }
        (self.metas(), premises, conclusion)
    }

    fn metas(&self) -> Vec<Meta> {
        let meta = |(id, (name, kind)): (usize, &(Name, Kind))| Meta {
            name: name.clone(),
            kind: *kind,
            deps: self.deps[id].clone().unwrap_or_default(),
            computed: self.computed[id],
        };
        self.sorts.metas.iter().enumerate().map(meta).collect()
    }

    fn meta(&self, name: &Name) -> usize {
        self.sorts.meta(name).expect("names are checked first")
    }

    fn binder(&self, name: &Name) -> usize {
        self.sorts.binder(name).expect("names are checked first")
    }

    /// Fixes what a metavariable depends on, where it first stands.
    fn depend(&mut self, meta: usize, scope: &[usize], substituted: &[(Name, Term)]) {
        let Kind::Sort(sort) = self.sorts.metas[meta].1 else {
            return self.deps[meta] = Some(Vec::new());
        };
        let extra = substituted
            .iter()
            .map(|(variable, _)| self.binder(variable))
            .filter(|binder| !scope.contains(binder));
        let visible = |binder: &usize| {
            self.containment[sort][self.sorts.binders[*binder].1]
                && !self.absent.contains(&(*binder, meta))
        };
        let deps = scope.iter().copied().chain(extra).filter(visible).collect();
        self.deps[meta].get_or_insert(deps);
    }

    /// In a manual rule, the conclusion says what its metavariables depend on.
    fn place(&mut self, term: &Term, scope: &mut Vec<usize>) {
        match term {
            Term::Name(name) if is_meta(name) => self.depend(self.meta(name), scope, &[]),
            Term::Substitute(name, pairs) => {
                self.depend(self.meta(name), scope, pairs);
                pairs.iter().for_each(|(_, term)| self.place(term, scope));
            }
            Term::Apply(_, args) => args.iter().for_each(|(binders, term)| {
                scope.extend(binders.iter().map(|binder| self.binder(binder)));
                self.place(term, scope);
                scope.truncate(scope.len() - binders.len());
            }),
            _ => {}
        }
    }

    /// Reports a metavariable that has no value yet. A manual rule's constructor asks for it.
    fn require(&mut self, meta: usize, name: &Name, input: Option<(&Name, usize)>) {
        if std::mem::replace(&mut self.known[meta], true) || self.manual {
            return;
        }
        self.blamed.push(meta);
        let known = self
            .sorts
            .metas
            .iter()
            .zip(&self.known)
            .filter(|(_, known)| **known)
            .map(|((name, _), _)| &name.text);
        let (problem, mend) = match input {
            Some((judgment, position)) => (
                format!(
                    "position {position} of `{judgment}` is an input, but nothing determines `{}` before this premise",
                    Term::Name(name.clone())
                ),
                "move the premise that determines it before this one, or declare the position `out`",
            ),
            None => (
                format!("nothing determines `{}`", Term::Name(name.clone())),
                "match it in an input of the conclusion or an output of an earlier premise, or mark the rule `#[manual]`",
            ),
        };
        // Names like `T` and `T2` are near each other by design, so the mend is given as well.
        let near = suggest(&name.text, known, "")
            .strip_prefix("; did")
            .map(|rest| format!(" (did{rest})"))
            .unwrap_or_default();
        self.errors.report(name.span, format!("{problem}{near}; {mend}"));
    }

    pub fn pattern(
        &mut self,
        term: &Term,
        kind: Kind,
        usage: Use<'_>,
        scope: &mut Vec<usize>,
    ) -> Pat {
        let data = if let Kind::Data(data) = kind { Some(data) } else { None };
        let constant = |source| {
            Pat::Expr(Expr {
                text: term.to_string(),
                source,
                reads: Vec::new(),
                binds: Vec::new(),
                prelude: Vec::new(),
            })
        };
        match (term, data) {
            (Term::Name(name), _) if is_meta(name) => self.metavariable(name, &[], usage, scope),
            (Term::Substitute(name, pairs), _) => self.metavariable(name, pairs, usage, scope),
            (Term::Name(name), Some(data)) => constant(Source::Boolean(name.clone(), data)),
            (Term::Literal(code), data) => {
                constant(Source::Literal(code.clone(), data.unwrap_or_default()))
            }
            (Term::Code(code, _), data) => Pat::Expr(self.expression(
                term.to_string(),
                code,
                Source::Value(code.clone(), data.unwrap_or_default()),
            )),
            (Term::Name(name), None) if self.sorts.binder(name).is_some() => {
                let binder = self.binder(name);
                self.variable(binder, scope).unwrap_or_else(|| {
                    self.errors.report(
                        name.span,
                        format!("`{name}` is not bound here; use it under its binder `{name}.`"),
                    );
                    Pat::Var(0, 0)
                })
            }
            (Term::Name(name), None) => Pat::Op(
                self.signature.find_op(name).expect("names are checked first"),
                Vec::new(),
                Vec::new(),
            ),
            (Term::Apply(name, args), _) => {
                let op = self.signature.find_op(name).expect("names are checked first");
                let (mut binders, mut pats) = (Vec::new(), Vec::new());
                for ((names, term), arg) in args.iter().zip(&self.signature.ops[op].args) {
                    binders.extend(names.iter().map(|name| self.binder(name)));
                    scope.extend(&binders[binders.len() - names.len()..]);
                    pats.push(self.pattern(term, arg.kind, usage, scope));
                    scope.truncate(scope.len() - names.len());
                }
                Pat::Op(op, binders, pats)
            }
        }
    }

    fn variable(&self, binder: usize, scope: &[usize]) -> Option<Pat> {
        let index = scope.iter().rev().position(|bound| *bound == binder)?;
        Some(Pat::Var(index, self.sorts.binders[binder].1))
    }

    fn metavariable(
        &mut self,
        name: &Name,
        pairs: &[(Name, Term)],
        usage: Use<'_>,
        scope: &mut Vec<usize>,
    ) -> Pat {
        let meta = self.meta(name);
        if !self.known[meta] {
            // A premise's binder may be hidden by one of the same name in its pattern.
            let visible: Vec<_> = (0..scope.len())
                .filter(|at| !scope[at + 1..].contains(&scope[*at]))
                .map(|at| scope[at])
                .collect();
            self.depend(meta, &visible, pairs);
            match usage {
                Use::Build(input) => self.require(meta, name, input),
                Use::Match if pairs.is_empty() || self.manual => self.known[meta] = true,
                Use::Match => {
                    self.errors.report(name.span, "search cannot match a term against a substitution, so this is no pattern; mark the rule `#[manual]`");
                    self.manual = true;
                    self.known[meta] = true;
                }
            }
        }
        let deps = self.deps[meta].clone().unwrap_or_default();
        for (variable, _) in pairs {
            if !deps.contains(&self.binder(variable)) && !self.blamed.contains(&meta) {
                self.blamed.push(meta);
                self.errors.report(variable.span, format!("`{name}` cannot mention `{variable}`, so there is nothing to substitute for; remove this, or match `{name}` under that binder"));
            }
        }
        let inner = if let Use::Build(_) = usage { usage } else { Use::Build(None) };
        let mut args = Vec::new();
        for dep in deps {
            let (variable, sort) = &self.sorts.binders[dep];
            args.push(match pairs.iter().find(|(substituted, _)| substituted == variable) {
                Some((_, term)) => self.pattern(term, Kind::Sort(*sort), inner, scope),
                None => {
                    self.variable(dep, scope).unwrap_or_else(|| self.escape(meta, name, variable))
                }
            });
        }
        Pat::Meta(meta, args)
    }

    fn escape(&mut self, meta: usize, name: &Name, variable: &Name) -> Pat {
        if !self.blamed.contains(&meta) {
            self.blamed.push(meta);
            let mends = format!(
                "substitute for it, as in `{name}{{{variable} := ...}}`, or add the premise `{variable} notin {name}`"
            );
            self.errors.report(name.span, format!("`{variable}` would escape its binder: `{name}` may mention it, and it is not bound here; {mends}"));
        }
        Pat::Var(0, 0)
    }

    fn expression(&mut self, text: String, code: &Code, source: Source) -> Expr {
        let mut names = mentions(&code.tokens);
        let needs_locals =
            self.locals.iter().flat_map(|(_, _, locals)| locals).any(|local| names.contains(local));
        let prelude: Vec<_> = self
            .locals
            .iter()
            .filter(|_| needs_locals)
            .map(|(pattern, code, _)| (pattern.clone(), code.clone()))
            .collect();
        names.extend(prelude.iter().flat_map(|(_, code)| mentions(&code.tokens)));
        let mut reads: Vec<(usize, usize, Name)> = Vec::new();
        for name in names {
            let Some(meta) =
                self.sorts.meta(&name).filter(|meta| reads.iter().all(|(read, ..)| read != meta))
            else {
                continue;
            };
            if let Some(data) = self.data_type(meta, &name) {
                self.require(meta, &name, None);
                reads.push((meta, data, name));
            }
        }
        Expr { text, source, reads, binds: Vec::new(), prelude }
    }

    fn data_type(&mut self, meta: usize, name: &Name) -> Option<usize> {
        if let Kind::Data(data) = self.sorts.metas[meta].1 {
            return Some(data);
        }
        self.errors.report(name.span, format!("`{name}` is a term, and Rust code only sees data; match the data inside it, as in `num(N)`"));
        self.known[meta] = true;
        None
    }
}
