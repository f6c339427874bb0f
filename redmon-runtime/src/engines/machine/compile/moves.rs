//! At which heads each rule is tried, and in what role.
//!
//! A rule such as `conf(H, E[get(loc(L))]) ~> conf(H, E[V])` can be run as it stands, by splitting the
//! term at each step. But it keeps its context. So where that gives the same steps, the frames of `E`
//! become congruences, and the rule is *inlined* at `get`, with the configuration at hand.

use super::holes::{Hole, Level};
use super::parts::{any, metas, needs, uses};
use super::reach::Containment;
use super::shapes::{ANY, STEPS, Shape, Shapes};
use crate::engines::Order;
use crate::engines::machine::program::BOX;
use crate::terms::spec::{ContextId, Frame, MetaId, Op, OpId, Pat, Premise, Rule, SortId, Spec};
use crate::terms::structure::head;

#[derive(Clone)]
pub enum Move {
    /// The rule replaces the term.
    Contract(&'static Rule),
    /// The rule replaces the term in the box.
    Boxed(&'static Rule),
    Inlined(Local),
    /// A congruence rule or a frame.
    Enter(&'static Rule, Hole),
    /// Into an argument, with no rule. With `is_root`, that of a configuration.
    Within {
        argument: u16,
        is_root: bool,
    },
}

/// A rule that changes only what is in the hole of its context, and the configuration around that.
#[derive(Clone, Copy)]
pub struct Local {
    pub rule: &'static Rule,
    /// The configuration's operation, and the argument that has the context.
    pub root: Option<(OpId, usize)>,
    context: ContextId,
    pub source: &'static Pat,
    pub target: &'static Pat,
    /// Whether it does more with the configuration than carry it along.
    pub reads_root: bool,
}

/// The moves by head, in order.
#[derive(Clone)]
pub struct Moves {
    pub by_head: Vec<Vec<Move>>,
    pub is_boxed: bool,
}

impl Move {
    pub fn rule(&self) -> Option<&'static Rule> {
        match self {
            Move::Contract(rule) | Move::Boxed(rule) | Move::Enter(rule, _) => Some(rule),
            Move::Inlined(local) => Some(local.rule),
            Move::Within { .. } => None,
        }
    }

    /// The argument that it enters, and whether its hole lies deeper than that.
    pub fn hole(&self) -> Option<(u16, bool)> {
        match self {
            Move::Enter(_, hole) => Some((hole.argument(), hole.levels.len() > 1)),
            Move::Within { argument, .. } => Some((*argument, false)),
            _ => None,
        }
    }

    pub fn argument(&self, position: u16) -> Option<&'static Pat> {
        let source = match self {
            Move::Boxed(rule) => return rule.conclusion.args.first(),
            Move::Inlined(local) => local.source,
            _ => &self.rule()?.conclusion.args[0],
        };
        if let Pat::Op(_, _, args) = source { args.get(usize::from(position)) } else { None }
    }

    /// The head that its pattern needs at an argument.
    pub fn needs(&self, position: u16) -> Option<u16> {
        if let Pat::Op(op, ..) = self.argument(position)? { Some(head(*op)) } else { None }
    }

    /// Whether both may give a step to one term.
    pub fn meets(&self, other: &Move, op: &Op, shapes: &mut Shapes<'_>) -> bool {
        let (own, other) = (self.shape(op, shapes), other.shape(op, shapes));
        shapes.overlap(own, other)
    }

    /// Whether it may pass over an element of a sequence that it could have entered.
    fn has_two_holes(&self, shapes: &mut Shapes<'_>) -> bool {
        let Move::Enter(rule, hole) = self else { return false };
        hole.levels.iter().any(|level| {
            let Level::Among { before, element, .. } = level else { return false };
            let [passed, entered] =
                [before, element].map(|it| shapes.of(rule, it, Some((hole.meta, STEPS))));
            shapes.overlap(passed, entered)
        })
    }

    /// The terms with this operation that it may give a step.
    pub fn shape(&self, op: &Op, shapes: &mut Shapes<'_>) -> Shape {
        match self {
            Move::Contract(rule) => shapes.of(rule, &rule.conclusion.args[0], None),
            Move::Boxed(rule) => {
                let inside = shapes.of(rule, &rule.conclusion.args[0], None);
                shapes.op(op.id, vec![inside])
            }
            Move::Inlined(local) => shapes.of(local.rule, local.source, None),
            Move::Enter(rule, hole) => {
                shapes.of(rule, &rule.conclusion.args[0], Some((hole.meta, STEPS)))
            }
            Move::Within { argument, .. } => {
                let args =
                    (0..op.args.len() as u16).map(|at| if at == *argument { STEPS } else { ANY });
                shapes.op(op.id, args.collect())
            }
        }
    }
}

/// The operation of each head but the first.
pub fn operations(spec: &Spec) -> impl Iterator<Item = &'static Op> + Clone + use<> {
    use crate::terms::structure::{BRANCH, CELL, EMPTY, op};
    [op(EMPTY), op(CELL), &BOX, op(BRANCH)].into_iter().chain(spec.ops)
}

impl Moves {
    pub fn none(spec: &Spec) -> Moves {
        Moves { by_head: vec![Vec::new(); operations(spec).count() + 1], is_boxed: false }
    }

    pub fn at(&mut self, op: OpId) -> &mut Vec<Move> {
        &mut self.by_head[usize::from(head(op))]
    }

    /// The moves for running terms of a sort.
    pub fn new(order: &Order, containment: &Containment, start: SortId) -> Moves {
        let (spec, mut moves) = (order.spec, Moves::none(order.spec));
        let is_bare = |sort: SortId| {
            order.rules(sort).iter().any(|it| it.conclusion.args[0].head().is_none())
        };
        for rule in (0..spec.sorts.len() as SortId).flat_map(|sort| order.rules(sort)) {
            let sort = rule.conclusion.judgment;
            let Some(op) = rule.conclusion.args[0].head().filter(|_| !is_bare(sort)) else {
                moves.at(BOX.id).extend((sort == start).then_some(Move::Boxed(rule)));
                continue;
            };
            let hole = Hole::of_rule(spec, containment, rule);
            let hole =
                hole.filter(|it| rule.meta(it.meta).kind.sort().is_some_and(|it| !is_bare(it)));
            moves.at(op).push(hole.map_or(Move::Contract(rule), |hole| Move::Enter(rule, hole)));
        }
        moves.is_boxed = is_bare(start);
        let locals = order.rules(start).iter().filter_map(|rule| Local::new(spec, rule));
        let mut locals: Vec<_> = locals.filter(|it| it.root.is_none() == moves.is_boxed).collect();
        let first = locals.first().map(|it| (it.root, it.context));
        locals.retain(|it| Some((it.root, it.context)) == first);
        let inliner = Inliner { order, containment, start, plain: &moves };
        let tries =
            (1..=locals.len()).rev().map(|count| (count, true)).chain(first.map(|_| (1, false)));
        tries
            .into_iter()
            .find_map(|(count, is_unique)| inliner.inline(&locals[..count], is_unique))
            .unwrap_or(moves)
    }

    pub fn shapes<'a>(&self, order: &'a Order) -> Shapes<'a> {
        let mut shapes = Shapes::new(order);
        for (op, moves) in operations(order.spec).zip(&self.by_head[1..]) {
            let own: Vec<_> = moves.iter().map(|it| it.shape(op, &mut shapes)).collect();
            shapes.steps.extend(own);
        }
        shapes
    }
}

impl Local {
    fn new(spec: &Spec, rule: &'static Rule) -> Option<Local> {
        let [source, target] = rule.conclusion.args else { return None };
        let (root, before, after) = match (source, target) {
            (Pat::Op(f, [], xs), Pat::Op(g, _, ys)) if f == g => {
                let at = xs.iter().position(|it| matches!(it, Pat::Plug(..)))?;
                (Some((*f, at)), &xs[at], &ys[at])
            }
            _ => (None, source, target),
        };
        let (Pat::Plug(meta, [inside]), Pat::Plug(kept, [result])) = (before, after) else {
            return None;
        };
        let is_carried = |meta: MetaId| {
            [source, target].map(|side| uses(rule, side, meta)) == [1, 1]
                && !rule.premises.iter().any(|it| needs(rule, it, meta))
        };
        let others = root
            .into_iter()
            .flat_map(|(op, at)| (0..spec.op(op).args.len()).filter(move |it| *it != at));
        let mut pairs = others.map(|at| (&source.children()[at], &target.children()[at]));
        // The configuration is matched last, so its patterns must leave no choice.
        let chooses = pairs.clone().any(|(it, _)| {
            any(it, &|it| matches!(it, Pat::Each(..) | Pat::Plug(..) | Pat::Op(_, [_, ..], _)))
        });
        let reads_root = !pairs.all(|(a, b)| a == b && a.as_meta().is_some_and(is_carried));
        let context =
            rule.meta(*meta).context.filter(|_| meta == kept && is_carried(*meta) && !chooses)?;
        Some(Local { rule, root, context, source: inside, target: result, reads_root })
    }

    /// The sort whose steps it lifts, if that is all it does.
    fn lifts(&self, spec: &Spec) -> Option<SortId> {
        let [Premise::Holds(step)] = self.rule.premises else { return None };
        let ends = [self.source.as_meta()?, self.target.as_meta()?];
        let is_step = spec.is_step(step.claim.judgment) && step.assumptions.is_empty();
        let is_plain = is_step
            && ends[0] != ends[1]
            && step.claim.args.iter().map(Pat::as_meta).eq(ends.map(Some));
        (is_plain && !self.reads_root).then_some(step.claim.judgment)
    }
}

struct Inliner<'a> {
    order: &'a Order,
    containment: &'a Containment,
    start: SortId,
    /// The moves with nothing inlined.
    plain: &'a Moves,
}

impl Inliner<'_> {
    /// The moves with these rules inlined, if they then take the same steps.
    ///
    /// Search tries each rule at all places, and the machine each place with all rules. Those agree if
    /// there is one rule, or if no term has two places, which `is_unique` asks for.
    fn inline(&self, locals: &[Local], is_unique: bool) -> Option<Moves> {
        let (spec, Local { root, context, .. }) = (self.order.spec, locals[0]);
        let (mut moves, frames) = (Moves::none(spec), self.frames(context, root.is_some())?);
        for local in locals {
            self.place(local, &frames, is_unique, &mut moves)?;
        }
        for (frame, hole) in &frames {
            moves
                .at(frame.rule.conclusion.args[0].head()?)
                .push(Move::Enter(&frame.rule, hole.clone()));
        }
        let (op, argument) = root.unwrap_or((BOX.id, 0));
        let is_inlined = |it: &Move| {
            locals.iter().any(|local| it.rule().is_some_and(|it| std::ptr::eq(it, local.rule)))
        };
        let own = &self.plain.by_head[usize::from(head(op))];
        let (first, last) = (own.iter().position(is_inlined)?, own.iter().rposition(is_inlined)?);
        let whole = |it: &Move| {
            if let Move::Enter(rule, _) = it { Move::Contract(rule) } else { it.clone() }
        };
        for other in spec.ops.iter().filter(|it| root.is_some() && it.sort == self.start) {
            *moves.at(other.id) =
                self.plain.by_head[usize::from(head(other.id))].iter().map(whole).collect();
        }
        *moves.at(op) = own.iter().filter(|it| !is_inlined(it)).map(whole).collect();
        let within = Move::Within { argument: argument as u16, is_root: true };
        moves.at(op).insert(first, within.clone());
        moves.is_boxed = root.is_none();

        let (mut shapes, root) =
            (moves.shapes(self.order), if root.is_some() { spec.op(op) } else { &BOX });
        let overtakes = own[first..last]
            .iter()
            .any(|it| !is_inlined(it) && whole(it).meets(&within, root, &mut shapes));
        let mut inside = operations(spec).zip(&moves.by_head[1..]).filter(|(own, _)| own.id != op);
        let has_two_places = is_unique
            && inside.any(|(op, moves)| {
                let mut sites = moves.iter().enumerate().filter(|(_, it)| it.hole().is_some());
                sites.any(|(at, site)| {
                    site.has_two_holes(&mut shapes)
                        || moves[..at].iter().any(|it| it.meets(site, op, &mut shapes))
                })
            });
        (!overtakes && !has_two_places).then_some(moves)
    }

    /// All frames that a context leads to, if it enters each sort in one way.
    fn frames(&self, context: ContextId, has_root: bool) -> Option<Vec<(&'static Frame, Hole)>> {
        let (spec, mut contexts, mut frames) = (self.order.spec, vec![context], Vec::new());
        for at in 0.. {
            let Some(own) = contexts.get(at).map(|id| spec.context(*id)) else { break };
            let is_taken = contexts[..at].iter().any(|it| spec.context(*it).sort == own.sort);
            (!(is_taken || has_root && own.sort == self.start)).then_some(())?;
            for frame in own.frames {
                frames.push((frame, Hole::of_frame(spec, self.containment, frame)?));
                contexts.extend((!contexts.contains(&frame.inner)).then_some(frame.inner));
            }
        }
        let hole = spec.context(context).hole;
        contexts.iter().any(|it| spec.context(*it).sort == hole).then_some(frames)
    }

    /// Adds a rule at each head that it may apply to.
    fn place(
        &self,
        local: &Local,
        frames: &[(&'static Frame, Hole)],
        is_unique: bool,
        moves: &mut Moves,
    ) -> Option<()> {
        let mut shapes = Shapes::new(self.order);
        let lifted = local.lifts(self.order.spec).map(|sort| self.order.rules(sort));
        let Some(rules) =
            lifted.filter(|it| it.iter().all(|it| it.conclusion.args[0].head().is_some()))
        else {
            let shape = shapes.of(local.rule, local.source, None);
            let heads =
                local.source.head().map_or_else(|| shapes.heads(shape), |op| Some(vec![op]))?;
            heads.into_iter().for_each(|op| moves.at(op).push(Move::Inlined(*local)));
            return Some(());
        };
        for rule in rules {
            // A congruence that is also a frame leads to no other place.
            let mut exact =
                |rule, hole: &Hole| exact_shape(self.order.spec, rule, hole, &mut shapes);
            let own = Hole::of_rule(self.order.spec, self.containment, rule).and_then(|hole| {
                exact(rule, &hole)
                    .filter(|_| rule.meta(hole.meta).kind.sort() == Some(rule.conclusion.judgment))
            });
            if !(is_unique
                && own.is_some()
                && frames.iter().any(|(frame, hole)| exact(&frame.rule, hole) == own))
            {
                moves.at(rule.conclusion.args[0].head()?).push(Move::Contract(rule));
            }
        }
        Some(())
    }
}

/// The shape of a congruence or a frame, if that tells all about where it applies.
fn exact_shape(
    spec: &Spec,
    rule: &'static Rule,
    hole: &Hole,
    shapes: &mut Shapes<'_>,
) -> Option<Shape> {
    let source = &rule.conclusion.args[0];
    let is_told = |(at, premise): (usize, &Premise)| {
        let Premise::Holds(part) = premise.once() else { return false };
        let is_test = matches!(part.claim.args, [it] if it.as_meta().is_some_and(|it| uses(rule, source, it) == 1));
        Some(at) == hole.step
            || (is_test && part.assumptions.is_empty() && !spec.is_step(part.claim.judgment))
    };
    let is_exact = rule.premises.iter().enumerate().all(is_told)
        && metas(source).into_iter().all(|it| uses(rule, source, it) == 1)
        && !any(source, &|it| {
            !matches!(it, Pat::Op(..) | Pat::Meta(..) | Pat::Var(..) | Pat::Each(..))
        });
    is_exact.then(|| shapes.of(rule, source, Some((hole.meta, STEPS))))
}
