//! The terms of a translation, checked as the rules of its target are.
//!
//! A clause is taken for a step from a new operation, which has the arguments that are not erased.

use super::{Clause, Helper, Translation};
use crate::diagnostics::{Diagnostics, Result, suggest};
use crate::family::Layer;
use crate::resolve::infer::is_meta;
use crate::resolve::{Arg, Binds, Kind, Op, whole};
use crate::syntax::{self, Binder, Claim, Name, Relation, Term};
use proc_macro2::Span;

/// An argument as it is written, with its binders.
pub type Argument = (Vec<Binder>, Term);

pub struct Checker<'a> {
    pub translation: &'a mut Translation,
    pub errors: &'a mut Diagnostics,
    layer: &'a Layer,
    /// That of the source, by the target's sorts. An image mentions no more than its term does.
    containment: Vec<Vec<bool>>,
}

/// The names at the left of a clause.
#[derive(Default)]
struct Left {
    kept: Vec<Name>,
    erased: Vec<Name>,
}

impl<'a> Checker<'a> {
    pub fn new(
        translation: &'a mut Translation,
        layer: &'a Layer,
        errors: &'a mut Diagnostics,
    ) -> Self {
        let (sorts, count) = (&translation.mapping.sorts, translation.target.sorts.len());
        let mut containment = vec![vec![false; count]; count];
        for (outer, row) in sorts.iter().zip(&translation.containment[0]) {
            for (inner, holds) in sorts.iter().zip(row) {
                outer.zip(*inner).into_iter().for_each(|(a, b)| containment[a][b] |= holds);
            }
        }
        Checker { translation, errors, layer, containment }
    }

    /// The binder that stands for the hole of a context.
    pub fn hole(context: &Name) -> Name {
        context.with(format!("the hole of {context}"))
    }

    pub fn helper(&mut self, name: Name, sort: usize, args: Vec<Arg>, helper: Helper) {
        self.push(name, sort, args);
        self.translation.helpers.push(helper);
    }

    fn push(&mut self, name: Name, sort: usize, args: Vec<Arg>) {
        let op = Op { docs: Default::default(), name, layer: self.layer.id, sort, args };
        self.translation.target.ops.push(op);
    }

    /// Checks a term of the target's `sort`, whose metavariables are some arguments of the source.
    pub fn check(
        &mut self,
        span: Span,
        (args, sort): (&[Arg], usize),
        written: Vec<Argument>,
        right: &Term,
    ) -> Result<Clause> {
        let (mapping, mut names, mut kept) =
            (&self.translation.mapping, Left::default(), Vec::new());
        for ((binders, term), arg) in
            written.into_iter().zip(args.iter().filter(|it| it.kind != Kind::Names))
        {
            if let Some(Binder::Listed(_, span)) =
                binders.iter().find(|it| matches!(it, Binder::Listed(..)))
            {
                return self
                    .errors
                    .fail(*span, "a clause is for any number of names; write `[x...].`");
            }
            let is_kept = mapping.kind(arg.kind).is_some();
            let metas = term.parts().into_iter().filter_map(|it| Some(it.head()?.0.clone()));
            if is_kept { &mut names.kept } else { &mut names.erased }.extend(metas);
            let (own, erased): (Vec<_>, Vec<_>) = binders
                .into_iter()
                .zip(&arg.binders)
                .partition(|(_, it)| mapping.sorts[it.sort].is_some());
            names.erased.extend(erased.iter().map(|(binder, _)| binder.name().clone()));
            kept.extend(is_kept.then(|| (own.into_iter().map(|it| it.0).collect(), term)));
        }
        let args = mapping.arguments(args).into_iter().map(|(_, arg)| arg).collect();
        let mut right = right.clone();
        self.prepare(&mut right, &names)?;
        let name = Name { text: "the left side of this clause".to_owned(), span };
        let left = if kept.is_empty() {
            Term::Name(name.clone())
        } else {
            Term::Apply(name.clone(), kept)
        };
        self.push(name.clone(), sort, args);
        let step = syntax::Rule::new(
            name,
            Vec::new(),
            Claim { relation: Relation::Steps, args: vec![left, right], span },
        );
        let rule = whole::check(
            &self.translation.target,
            &self.containment,
            self.layer,
            &step,
            None,
            self.errors,
        );
        self.translation.target.ops.pop();
        Ok(Clause { rule: Box::new(rule?), span })
    }

    /// Refuses what a rule may say and a clause may not, and rewrites what only a clause may say.
    fn prepare(&mut self, term: &mut Term, left: &Left) -> Result<()> {
        if let Some((name, _)) =
            term.head().filter(|(it, _)| is_meta(it) && !left.kept.contains(it))
        {
            let known = left.kept.iter().map(Name::shown).filter(|it| *it != "_");
            return self.errors.fail(
                name.span,
                match left.erased.contains(name) {
                    true => format!("`{name}` is erased, so it has no image to use here"),
                    false => format!(
                        "`{}` stands for nothing here{}",
                        name.shown(),
                        suggest(
                            &name.text,
                            known,
                            "a term can only use the metavariables of its clause or its rule"
                        )
                    ),
                },
            );
        }
        if let Term::Plug(name, pairs, inside) = term {
            pairs.push((Binder::One(Checker::hole(name)), (**inside).clone()));
            *term = Term::Substitute(name.clone(), std::mem::take(pairs));
        }
        let parts: Vec<&mut Term> = match term {
            Term::Apply(name, _) if self.translation.target.find_function(name).is_some() => {
                return self.errors.fail(name.span, format!("`{name}` is a function, which may have no result; a clause is made of operations"));
            }
            Term::Apply(name, args) => {
                if args.iter().flat_map(|it| &it.0).any(|it| matches!(it, Binder::Listed(..))) {
                    self.unlist(name, args)?;
                }
                args.iter_mut().map(|(_, arg)| arg).collect()
            }
            Term::Substitute(name, pairs) => {
                pairs.retain(|(binder, _)| !left.erased.contains(binder.name()));
                if pairs.is_empty() {
                    *term = Term::Name(name.clone());
                    return Ok(());
                }
                pairs.iter_mut().map(|(_, term)| term).collect()
            }
            Term::List(items, _) => items.iter_mut().collect(),
            Term::Each(inner, _) | Term::Rest(inner) => vec![inner],
            Term::Entry(parts) => parts.iter_mut().collect(),
            _ => Vec::new(),
        };
        parts.into_iter().map(|part| self.prepare(part, left)).fold(Ok(()), Result::and)
    }

    /// Makes `fun([x, y]. T)` an operation that has the binders `x. y.`
    fn unlist(&mut self, name: &mut Name, args: &mut [Argument]) -> Result<()> {
        let target = &self.translation.target;
        let op = target.op(name, self.errors)?;
        target.check_arguments(op, name, args, self.errors)?;
        let (mut declared, mut widths) = (Vec::new(), Vec::new());
        for ((written, _), arg) in args.iter_mut().zip(target.ops[op].written()) {
            let mut binders = Vec::new();
            for (binder, binds) in std::mem::take(written).into_iter().zip(&arg.binders) {
                let Binder::Listed(names, _) = binder else {
                    declared.extend(
                        binds.is_group.then(|| Arg { binders: Vec::new(), kind: Kind::Names }),
                    );
                    widths.push(None);
                    binders.push(*binds);
                    written.push(binder);
                    continue;
                };
                widths.push(Some(names.len()));
                binders.extend(names.iter().map(|_| Binds { is_group: false, ..*binds }));
                written.extend(names.into_iter().map(Binder::One));
            }
            declared.push(Arg { binders, kind: arg.kind });
        }
        // Spaces of no width tell it from all others, and do not show in a message.
        name.text += &"\u{200B}".repeat(self.translation.helpers.len() + 1);
        self.helper(name.clone(), target.ops[op].sort, declared, Helper::Listed(op, widths));
        Ok(())
    }
}
