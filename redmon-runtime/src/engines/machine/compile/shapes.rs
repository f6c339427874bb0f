//! Which terms a pattern may match, given its premises, as the states of a tree automaton.
//!
//! Invariant: a shape has at least the terms that it stands for. So where two have none in common,
//! their rules never apply together. Data, repeated metavariables and side conditions are ignored.

use super::parts::is_same;
use crate::base::deep;
use crate::engines::Order;
use crate::terms::spec::{ContextId, JudgmentId, MetaId, OpId, Pat, Rule};
use crate::terms::structure::{CELL, EMPTY};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// Shapes that are made alike have the same number.
pub type Shape = usize;

pub const ANY: Shape = 0;
/// The terms that may have a step.
pub const STEPS: Shape = 1;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Form {
    /// The terms that have all of these shapes.
    All(Vec<Shape>),
    Steps,
    /// An operation, or with none a variable.
    Op(Option<OpId>, Vec<Shape>),
    /// Any number of elements, and then the rest.
    Each(Shape, Shape),
    /// What a judgment holds of, at a position.
    Holds(JudgmentId, usize),
    Plug(ContextId, Shape),
}

/// The roots that a shape's terms may have, with the shapes below. Nothing stands for any term.
type Cases = Option<Rc<[(Option<OpId>, Vec<Shape>)]>>;

pub struct Shapes<'a> {
    order: &'a Order,
    forms: Vec<Form>,
    numbers: FxHashMap<Form, Shape>,
    cases: FxHashMap<Shape, Cases>,
    has_terms: FxHashMap<Shape, bool>,
    /// What makes up [`STEPS`]. It has to be complete before any question.
    pub steps: Vec<Shape>,
}

impl<'a> Shapes<'a> {
    /// Past this many shapes, any is taken to have terms.
    const MOST: usize = 100_000;

    pub fn new(order: &'a Order) -> Self {
        let (forms, numbers, cases, has_terms, steps) = Default::default();
        let mut shapes = Shapes { order, forms, numbers, cases, has_terms, steps };
        shapes.number(Form::All(Vec::new()));
        shapes.number(Form::Steps);
        shapes
    }

    fn number(&mut self, form: Form) -> Shape {
        *self.numbers.entry(form).or_insert_with_key(|form| {
            self.forms.push(form.clone());
            self.forms.len() - 1
        })
    }

    pub fn op(&mut self, op: OpId, args: Vec<Shape>) -> Shape {
        self.number(Form::Op(Some(op), args))
    }

    pub fn holds(&mut self, judgment: JudgmentId, position: usize) -> Shape {
        self.number(Form::Holds(judgment, position))
    }

    fn all(&mut self, shapes: impl IntoIterator<Item = Shape>) -> Shape {
        let flat = |shape| {
            if let Form::All(parts) = &self.forms[shape] { Vec::clone(parts) } else { vec![shape] }
        };
        let mut parts: Vec<_> = shapes.into_iter().flat_map(flat).collect();
        parts.sort_unstable();
        parts.dedup();
        if let [only] = parts[..] { only } else { self.number(Form::All(parts)) }
    }

    /// The shape of a part of a rule, which may be told the shape of one metavariable.
    pub fn of(&mut self, rule: &Rule, pat: &Pat, hole: Option<(MetaId, Shape)>) -> Shape {
        let mut below =
            || pat.children().iter().map(|it| self.of(rule, it, hole)).collect::<Vec<_>>();
        let form = match *pat {
            Pat::Meta(meta, _) if let Some((_, shape)) = hole.filter(|it| it.0 == meta) => {
                return shape;
            }
            Pat::Var(..) => Form::Op(None, Vec::new()),
            Pat::Op(op, ..) => Form::Op(Some(op), below()),
            Pat::Each(..) if let [each, rest] = below()[..] => Form::Each(each, rest),
            Pat::Plug(meta, _)
                if let (Some(id), Some(inside)) = (rule.meta(meta).context, below().pop()) =>
            {
                Form::Plug(id, inside)
            }
            _ => Form::All(Vec::new()),
        };
        let mut parts = vec![self.number(form)];
        for premise in rule.hypotheses().filter(|it| it.assumptions.is_empty()) {
            for (position, arg) in premise.claim.args.iter().enumerate() {
                let levels = match (pat.as_meta(), arg.as_meta()) {
                    (Some(own), Some(asked)) if is_same(rule, own, asked) => {
                        // Under a `...` that goes through other sequences, it may never be asked.
                        let whole =
                            (0..rule.metas.len() as MetaId).find(|it| is_same(rule, *it, own));
                        let [own, asked] = [own, asked].map(|it| rule.meta(it).repeats);
                        own.checked_sub(asked).filter(|_| {
                            whole.is_some_and(|it| rule.meta(it).repeats == asked + premise.repeats)
                        })
                    }
                    _ => (premise.context.is_empty()
                        && premise.repeats == 0
                        && pat.head().is_some()
                        && arg == pat)
                        .then_some(0),
                };
                let (asked, end) =
                    (self.holds(premise.claim.judgment, position), self.op(EMPTY, Vec::new()));
                parts.extend(
                    levels.map(|it| {
                        (0..it).fold(asked, |each, _| self.number(Form::Each(each, end)))
                    }),
                );
            }
        }
        self.all(parts)
    }

    /// The operations that a shape's terms have at the root, unless it may be any or a variable.
    pub fn heads(&mut self, shape: Shape) -> Option<Vec<OpId>> {
        let mut heads = self.cases(shape)?.iter().map(|(op, _)| *op).collect::<Option<Vec<_>>>()?;
        heads.dedup();
        Some(heads)
    }

    fn cases(&mut self, shape: Shape) -> Cases {
        if let Some(known) = self.cases.get(&shape) {
            return known.clone();
        }
        // A shape that is defined by itself has any term, as far as its own cases can tell.
        self.cases.insert(shape, None);
        let cases = deep(|| self.find_cases(shape));
        self.cases.insert(shape, cases.clone());
        cases
    }

    fn find_cases(&mut self, shape: Shape) -> Cases {
        let union = match self.forms[shape].clone() {
            Form::Op(op, args) => return Some([(op, args)].into()),
            Form::All(parts) => {
                return parts.into_iter().fold(None, |cases, part| self.narrow(cases, part));
            }
            Form::Steps => self.steps.clone(),
            Form::Each(each, rest) => vec![self.op(CELL, vec![each, shape]), rest],
            Form::Holds(judgment, position) => {
                let rules = self.order.rules(judgment).iter();
                rules.map(|rule| self.of(rule, &rule.conclusion.args[position], None)).collect()
            }
            Form::Plug(id, inside) => {
                let context = self.order.spec.context(id);
                let around = context.frames.iter().map(|frame| {
                    let inner = self.number(Form::Plug(frame.inner, inside));
                    self.of(&frame.rule, &frame.rule.conclusion.args[0], Some((frame.hole, inner)))
                });
                around.chain((context.sort == context.hole).then_some(inside)).collect()
            }
        };
        let mut all =
            union.into_iter().map(|part| self.cases(part)).collect::<Option<Vec<_>>>()?.concat();
        all.sort_unstable();
        all.dedup();
        Some(all.into())
    }

    /// Those of some cases that have another shape too.
    fn narrow(&mut self, cases: Cases, shape: Shape) -> Cases {
        let others = self.cases(shape);
        let (Some(cases), Some(others)) = (&cases, &others) else { return cases.or(others) };
        let mut both = Vec::new();
        for (op, xs) in cases.iter() {
            let start = others.partition_point(|(other, _)| other < op);
            for (_, ys) in others[start..].iter().take_while(|(other, _)| other == op) {
                both.push((*op, xs.iter().zip(ys).map(|(x, y)| self.all([*x, *y])).collect()));
            }
        }
        (both.len() < Shapes::MOST && self.forms.len() < Shapes::MOST).then(|| both.into())
    }

    pub fn overlap(&mut self, a: Shape, b: Shape) -> bool {
        let both = self.all([a, b]);
        // A term is finite, so a shape that is met again gives none. What was found meanwhile may.
        loop {
            let (known, mut seen) = (self.has_terms.len(), FxHashSet::default());
            if self.finds_term(both, &mut seen) {
                return true;
            }
            if self.has_terms.len() == known {
                self.has_terms.extend(seen.into_iter().map(|shape| (shape, false)));
                return false;
            }
        }
    }

    fn finds_term(&mut self, shape: Shape, seen: &mut FxHashSet<Shape>) -> bool {
        if let Some(known) = self.has_terms.get(&shape) {
            return *known;
        }
        let found = seen.insert(shape)
            && self.cases(shape).is_none_or(|cases| {
                deep(|| {
                    cases.iter().any(|(_, args)| args.iter().all(|arg| self.finds_term(*arg, seen)))
                })
            });
        self.has_terms.extend(found.then_some((shape, true)));
        found
    }
}
