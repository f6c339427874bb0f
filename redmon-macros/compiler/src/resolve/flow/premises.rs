//! The flow through premises, and the binders that each stands under.

use super::{Flow, Use};
use crate::resolve::rust::mentions;
use crate::resolve::{Claim, Expr, Hypothesis, Premise, Source};
use crate::syntax::{self, Code, Name, Term, source_text};
use proc_macro2::TokenStream;

impl<'a> Flow<'a> {
    pub(super) fn premise(&mut self, premise: &syntax::Premise) -> Option<Premise> {
        Some(match premise {
            syntax::Premise::Has(..) => return None,
            syntax::Premise::Holds { assumptions, claim } => {
                Premise::Holds(self.hypothesis(assumptions, claim))
            }
            syntax::Premise::Occurs { variable, meta: name, occurs } => {
                let (binder, meta) = (self.binder(variable), self.meta(name));
                if *occurs {
                    self.require(meta, name, None);
                    if !self.deps[meta].iter().flatten().any(|dep| *dep == binder)
                        && !self.blamed.contains(&meta)
                    {
                        self.errors.report(variable.span, format!("`{name}` cannot mention `{variable}`, so this never holds; match `{name}` under that binder"));
                    }
                }
                Premise::Occurs { binder, meta, occurs: *occurs }
            }
            syntax::Premise::Where { pattern: None, code } => Premise::Where(self.expression(
                format!("{{{code}}}"),
                code,
                Source::Condition(code.clone()),
            )),
            syntax::Premise::Where { pattern: Some(pattern), code } => {
                Premise::Where(self.binding(pattern, code))
            }
        })
    }

    fn binding(&mut self, pattern: &TokenStream, code: &Code) -> Expr {
        let text = format!("{} = {{{code}}}", source_text(pattern));
        let (mut expr, mut locals) = (
            self.expression(text, code, Source::Binding(pattern.clone(), code.clone())),
            Vec::new(),
        );
        for name in mentions(pattern) {
            let Some(meta) = self.sorts.meta(&name) else {
                locals.extend((name.text != "None").then_some(name));
                continue;
            };
            if let Some(data) = self.data_type(meta, &name) {
                self.computed[meta] |= !std::mem::replace(&mut self.known[meta], true);
                expr.binds.push((meta, data, name));
            }
        }
        if !locals.is_empty() {
            self.locals.push((pattern.clone(), code.clone(), locals));
        }
        expr
    }

    fn hypothesis(&mut self, assumptions: &[syntax::Claim], claim: &syntax::Claim) -> Hypothesis {
        let mut context = Vec::new();
        for term in assumptions.iter().chain([claim]).flat_map(|claim| &claim.args) {
            self.free_binders(term, &mut Vec::new(), &mut context);
        }
        context.sort_unstable();
        context.dedup();
        let assumptions = assumptions
            .iter()
            .map(|assumption| self.assumption(assumption, &mut context))
            .collect();
        let judgment = self.sorts.judgment(self.signature, claim);
        let arrow = Name { text: "~>".to_owned(), span: claim.span };
        let name = if let syntax::Relation::Named(name) = &claim.relation { name } else { &arrow };
        let places =
            || self.signature.judgments[judgment].positions.iter().zip(&claim.args).zip(1..);
        let usage = |position| {
            Use::Build(Some((name, position)).filter(|_| !self.signature.is_step(judgment)))
        };
        let usages: Vec<_> = places().map(|(_, position)| usage(position)).collect();
        let inputs: Vec<_> = places()
            .zip(usages)
            .map(|((((input, kind), term), _), usage)| {
                input.then(|| self.pattern(term, *kind, usage, &mut context))
            })
            .collect();
        let args = places().zip(inputs).map(|((((_, kind), term), _), input)| {
            input.unwrap_or_else(|| self.pattern(term, *kind, Use::Match, &mut context))
        });
        let claim = Claim { judgment, args: args.collect() };
        Hypothesis { context, assumptions, claim }
    }

    fn assumption(&mut self, assumption: &syntax::Claim, context: &mut Vec<usize>) -> Claim {
        let judgment = self.sorts.judgment(self.signature, assumption);
        let places = self.signature.judgments[judgment].positions.iter().zip(&assumption.args);
        let mut inputs = places.clone().filter(|((input, _), _)| *input).map(|(_, term)| term);
        if !inputs
            .clone()
            .any(|term| matches!(term, Term::Name(name) if self.sorts.binder(name).is_some()))
        {
            let message = "an assumption is about a bound variable; put one at an `in` position, as in `(of(x, A) |- ...)`";
            self.errors.report(inputs.next().map_or(assumption.span, Term::span), message);
        }
        Claim {
            judgment,
            args: places
                .map(|((_, kind), term)| self.pattern(term, *kind, Use::Build(None), context))
                .collect(),
        }
    }

    /// The rule's binders that a term needs around it.
    fn free_binders(&self, term: &Term, bound: &mut Vec<usize>, found: &mut Vec<usize>) {
        let (name, pairs) = match term {
            Term::Name(name) => (name, &[][..]),
            Term::Substitute(name, pairs) => (name, &pairs[..]),
            Term::Apply(_, args) => {
                return args.iter().for_each(|(binders, term)| {
                    bound.extend(binders.iter().map(|binder| self.binder(binder)));
                    self.free_binders(term, bound, found);
                    bound.truncate(bound.len() - binders.len());
                });
            }
            Term::Literal(_) | Term::Code(..) => return,
        };
        let deps = self
            .sorts
            .meta(name)
            .and_then(|meta| self.deps[meta].as_ref())
            .into_iter()
            .flatten()
            .copied();
        let kept =
            deps.filter(|dep| pairs.iter().all(|(variable, _)| self.binder(variable) != *dep));
        found.extend(kept.chain(self.sorts.binder(name)).filter(|binder| !bound.contains(binder)));
        pairs.iter().for_each(|(_, term)| self.free_binders(term, bound, found));
    }
}
