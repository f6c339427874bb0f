//! The way from the root of a congruence rule or a frame to its hole.

use super::parts::{any, metas, needs, uses};
use super::reach::Containment;
use crate::terms::spec::{Frame, MetaId, Pat, Premise, Repeat, Rule, Spec};
use crate::terms::structure::CELL;

#[derive(Clone)]
pub struct Hole {
    pub meta: MetaId,
    pub levels: Vec<Level>,
    /// The position of the premise that is the step in it.
    pub step: Option<usize>,
}

#[derive(Clone, Copy)]
pub enum Level {
    /// An operation's pattern, and the argument that leads on.
    Argument(&'static Pat, u16),
    /// `[before..., element, _...]`.
    Among {
        whole: &'static Pat,
        repeat: &'static Repeat,
        before: &'static Pat,
        element: &'static Pat,
    },
}

impl Hole {
    /// The hole of a congruence that takes every step there, whatever the term.
    pub fn of_rule(spec: &Spec, containment: &Containment, rule: &'static Rule) -> Option<Hole> {
        let step = rule.hypotheses().nth(rule.role.premise()?)?;
        let steps = rule.hypotheses().filter(|it| spec.is_step(it.claim.judgment)).count();
        let at = rule
            .premises
            .iter()
            .position(|it| matches!(it, Premise::Holds(own) if std::ptr::eq(own, step)))?;
        let [from, to] = [0, 1].map(|side| step.claim.args[side].as_meta());
        let is_tested =
            |meta| (0..).zip(rule.premises).any(|(own, it)| own != at && needs(rule, it, meta));
        let is_free =
            steps == 1 && step.assumptions.is_empty() && !is_tested(from?) && !is_tested(to?);
        Hole::new(spec, containment, rule, from.filter(|_| is_free)?, Some(at))
    }

    /// The hole of a frame that crosses no binder.
    pub fn of_frame(spec: &Spec, containment: &Containment, frame: &'static Frame) -> Option<Hole> {
        let hole = Hole::new(spec, containment, &frame.rule, frame.hole, None)?;
        let Level::Argument(Pat::Op(op, ..), at) = hole.levels[0] else { return None };
        spec.op(*op).args[usize::from(at)].binders.is_empty().then_some(hole)
    }

    fn new(
        spec: &Spec,
        containment: &Containment,
        rule: &'static Rule,
        meta: MetaId,
        step: Option<usize>,
    ) -> Option<Hole> {
        let (source, mut levels, mut binders) = (&rule.conclusion.args[0], Vec::new(), Vec::new());
        let mut pat = source;
        while pat.as_meta() != Some(meta) {
            pat = match pat {
                Pat::Op(op, _, args) => {
                    let at = args.iter().position(|arg| uses(rule, arg, meta) > 0)?;
                    binders.extend(spec.op(*op).args[at].binders);
                    levels.push(Level::Argument(pat, at as u16));
                    &args[at]
                }
                Pat::Each(repeat, [before, Pat::Op(CELL, _, [element, Pat::Meta(..)])]) => {
                    levels.push(Level::Among { whole: pat, repeat, before, element });
                    let is_apart = |(at, premise): (usize, &Premise)| {
                        let asked = |pat| metas(pat).into_iter().any(|it| needs(rule, premise, it));
                        let is_guard = repeat.guards.contains(&(at as u16));
                        Some(at) == step || is_guard || !asked(pat)
                    };
                    let is_linear = metas(pat).into_iter().all(|it| uses(rule, source, it) == 1);
                    (is_linear && rule.premises.iter().enumerate().all(is_apart))
                        .then_some(element)?
                }
                _ => return None,
            };
        }
        let sort = rule.meta(meta).kind.sort()?;
        let seen = binders.iter().filter(|bound| containment.has(sort, **bound)).count();
        let is_whole = uses(rule, source, meta) == 1 && rule.meta(meta).deps.len() == seen;
        let is_direct = levels.len() == 1 || (levels.len() > 1 && binders.is_empty());
        (is_whole && is_direct && !any(source, &|it| matches!(it, Pat::Call(..)))).then_some(Hole {
            meta,
            levels,
            step,
        })
    }

    /// The argument of the root that leads to it.
    pub fn argument(&self) -> u16 {
        if let Level::Argument(_, at) = self.levels[0] {
            at
        } else {
            unreachable!("a term is no sequence")
        }
    }
}
