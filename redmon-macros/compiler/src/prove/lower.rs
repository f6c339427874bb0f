//! The target's tables as search can use them on schematic terms, in which Rust code only builds a sign.

use super::code::{Pieces, Side};
use super::signs::{SIGNS, Sign, Signs};
use crate::memory::{self, Code, Next, Rust};
use crate::resolve::translation::Translation;
use crate::resolve::{Arg, Binds, CELL, EMPTY, Expr, Kind, Op, Pat, Premise, Role, Rule};
use redmon_runtime::untyped::{DataType, spec};

/// What becomes of the side conditions that search cannot decide on a sign.
#[derive(Clone, Copy, PartialEq)]
pub enum Negations {
    /// Search then finds too much, and each derivation is checked afterwards.
    Assumed,
    /// For terms that have variables in the place of signs.
    Decided,
}

/// A premise that always holds. It keeps the others in their places.
const TRUE: Premise = Premise::Occurs { binder: 0, meta: 0, occurs: false };

pub fn lower(
    translation: &Translation,
    pieces: &Pieces<'_>,
    negations: Negations,
) -> &'static spec::Spec {
    let Translation { source, target, target_name, .. } = translation;
    let mut lowered = target.clone();
    let metas =
        source.figures().chain(&source.equations).map(|it| it.metas.len() + it.locals.len());
    let locals = target.figures().map(|it| it.locals.len());
    let others =
        [pieces.all.len(), target.data.len(), target.judgments.len() + target.functions.len(), 8];
    let numbers = 1 + metas
        .chain(locals)
        .chain(source.ops.iter().map(|it| it.args.len()))
        .chain(others)
        .max()
        .unwrap_or(0);
    let arities = SIGNS.iter().map(|it| it.1).chain(std::iter::repeat_n(&[][..], numbers));
    lowered.ops.extend(arities.enumerate().map(|(number, arity)| {
        let binders = |count: &usize| vec![Binds { sort: 0, is_group: false }; *count];
        let args =
            arity.iter().map(|it| Arg { binders: binders(it), kind: Kind::Sort(0) }).collect();
        Op {
            docs: Default::default(),
            name: translation.name.with(format!("#{number}")),
            layer: 0,
            sort: 0,
            args,
        }
    }));
    let lowering = Lowering { signs: Signs { ops: &[], first: target.ops.len() }, pieces };
    lowered.rules = target.rules.iter().map(|it| lowering.rule(it, negations)).collect();
    lowered.clauses =
        target.clauses.iter().map(|it| lowering.rule(it, Negations::Decided)).collect();
    let frames = lowered.contexts.iter_mut().flat_map(|it| &mut it.frames);
    frames.zip(target.frames()).for_each(|(own, it)| own.rule = lowering.rule(&it.rule, negations));
    // Equality has no check afterwards, so it does without what it cannot be sure of.
    let equations = target.equations.iter().filter(|it| !is_conditional(it));
    lowered.equations = equations.map(|it| lowering.rule(it, negations)).collect();
    lowered
        .notations
        .retain(|it| !it.args.iter().flat_map(Pat::parts).any(|it| matches!(it, Pat::Expr(_))));
    lowered.latex = Default::default();
    memory::spec(target_name, &lowered, &NoRust).expect("no code is left")
}

pub fn is_conditional(equation: &Rule) -> bool {
    equation.premises.iter().any(|it| !matches!(it, Premise::Occurs { occurs: false, .. }))
}

struct Lowering<'a> {
    signs: Signs,
    pieces: &'a Pieces<'a>,
}

impl<'a> Lowering<'a> {
    fn rule(&self, rule: &'a Rule, negations: Negations) -> Rule {
        let mut own = rule.clone();
        own.conclusion.args = self.patterns(&rule.conclusion.args);
        own.premises = rule.premises.iter().map(|it| self.premise(it, negations)).collect();
        own.role = if own.is_plain() == rule.is_plain() { rule.role } else { Role::Inference };
        own
    }

    fn premise(&self, premise: &'a Premise, negations: Negations) -> Premise {
        let given = |metas: Vec<Pat>, values: Vec<Pat>| Premise::Compare {
            is_equal: true,
            context: Vec::new(),
            kind: Kind::Sort(0),
            sides: vec![list(metas), list(values)],
            built: 1,
        };
        let mut own = premise.clone();
        match (premise, &mut own) {
            (Premise::Not(_) | Premise::Compare { is_equal: false, .. }, _)
                if negations == Negations::Assumed =>
            {
                return TRUE;
            }
            (
                Premise::Holds(part) | Premise::Not(part),
                Premise::Holds(own) | Premise::Not(own),
            ) => {
                let claims = own.assumptions.iter_mut().chain([&mut own.claim]);
                claims
                    .zip(part.assumptions.iter().chain([&part.claim]))
                    .for_each(|(own, it)| own.args = self.patterns(&it.args));
            }
            (Premise::Compare { sides, .. }, Premise::Compare { sides: own, .. }) => {
                *own = self.patterns(sides)
            }
            (Premise::Each(_, inner), Premise::Each(_, own)) => {
                **own = self.premise(inner, negations)
            }
            (Premise::Where(expr), _) if !expr.binds.is_empty() => {
                let (metas, values) = expr
                    .binds
                    .iter()
                    .map(|it| (Pat::Meta(it.0, Vec::new()), self.code(expr)))
                    .unzip();
                return given(metas, values);
            }
            (Premise::Key { key, is_in: false, picks: true, .. }, _) => {
                return given(
                    vec![Pat::Meta(*key, Vec::new())],
                    vec![self.sign(Sign::Blank, Vec::new())],
                );
            }
            (Premise::Where(_) | Premise::Key { picks: false, .. }, _) => return TRUE,
            _ => {}
        }
        own
    }

    fn patterns(&self, pats: &'a [Pat]) -> Vec<Pat> {
        let lowered = |pat: &'a Pat| match pat {
            Pat::Expr(expr) => self.code(expr),
            Pat::Var(..) => pat.clone(),
            Pat::Meta(meta, args) => Pat::Meta(*meta, self.patterns(args)),
            Pat::Op(op, binders, args) => Pat::Op(*op, binders.clone(), self.patterns(args)),
            Pat::Form(form, parts) => Pat::Form(form.clone(), self.patterns(parts)),
        };
        pats.iter().map(lowered).collect()
    }

    fn sign(&self, sign: Sign, args: Vec<Pat>) -> Pat {
        Pat::structure(self.signs.id(sign), args)
    }

    fn code(&self, expr: &'a Expr) -> Pat {
        let number = Pat::structure(
            self.signs.number_id(self.pieces.number(Side::Target, expr)),
            Vec::new(),
        );
        let reads = expr.reads.iter().map(|read| match read.is_measured {
            true => self.sign(Sign::Blank, Vec::new()),
            false => Pat::Meta(read.meta, Vec::new()),
        });
        match self.pieces.is_literal(Side::Target, expr) {
            true => number,
            false => self.sign(Sign::Code, vec![number, list(reads.collect())]),
        }
    }
}

fn list(items: Vec<Pat>) -> Pat {
    items
        .into_iter()
        .rfold(Pat::structure(EMPTY, Vec::new()), |rest, it| Pat::structure(CELL, vec![it, rest]))
}

/// Types of which no value is ever made.
struct NoRust;

static NO_DATA: DataType =
    DataType { name: "_", read: |_| None, write: |_| String::new(), samples: Vec::new };

impl Rust for NoRust {
    fn data(&self, _: &str) -> Option<&'static DataType> {
        Some(&NO_DATA)
    }

    fn keys(&self, _: &str) -> Option<(&'static spec::Keys, Next)> {
        static KEYS: spec::Keys =
            spec::Keys { data: &NO_DATA, order: |_, _| std::cmp::Ordering::Equal };
        Some((&KEYS, |_| None))
    }

    fn code(&self, _: &str) -> Option<Code> {
        None
    }
}
