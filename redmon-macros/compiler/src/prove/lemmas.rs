//! What holds of a translation as a whole, by induction on the terms of its source.

use super::code::{Side, expressions};
use super::congruences::Congruence;
use super::lower::is_conditional;
use super::signs::{Sign, View};
use super::state::{Context, Found, Prover, World};
use super::{congruences, kept};
use crate::resolve::translation::Translation;
use crate::resolve::{Binds, Form, Frame, Kind, Pat, Premise, Signature, reach};
use redmon_runtime::untyped::{Node, deep};

/// The image of each context of a kind of the source is one of a kind of the target, also with any
/// context of the kind `tail` in its hole.
#[derive(Clone, Copy)]
pub struct Fit {
    pub source: usize,
    pub target: usize,
    pub tail: Option<usize>,
}

#[derive(Clone, Default)]
pub struct Lemmas {
    /// By judgment or function of the source: that of the target which does the same on the images.
    pub kept: Vec<Option<usize>>,
    /// By sort of the source: whether its terms have different images, and only those.
    unchanged: Vec<bool>,
    /// By sort of the source: whether an image mentions each such variable that its term does.
    pub keeps_variables: Vec<bool>,
    /// By judgment or function of the target: whether search decides it with no Rust and no map.
    pub exact: Vec<bool>,
    pub congruences: Vec<Congruence>,
    /// By two sorts of the target: whether congruences reach each variable of the second in an image of the first.
    pub reaches: Vec<Vec<bool>>,
    /// By context of the source: whether congruences reach the hole of its image.
    pub entered: Vec<bool>,
    pub fits: Vec<Fit>,
}

impl Lemmas {
    /// Takes the image of each operation on holes for its arguments.
    pub fn new(world: &World<'_>, images: &[Node]) -> Lemmas {
        let Translation { source, target, .. } = world.translation;
        let (kept, unchanged) = kept::find(world, images);
        let congruences = congruences::find(world.translation);
        let is_exact = |id| {
            let is_map =
                |it: &Pat| matches!(it, Pat::Form(Form::Entry { .. } | Form::Entries { .. }, _));
            let has_keys = |it: &Premise| matches!(it.once(), Premise::Key { .. });
            !target.equations.iter().any(is_conditional)
                && kept::rules_below(target, id).into_iter().chain(&target.equations).all(|rule| {
                    expressions(rule).all(|it| world.pieces.is_literal(Side::Target, it))
                        && !rule.parts().any(is_map)
                        && !rule.premises.iter().any(has_keys)
                })
        };
        Lemmas {
            kept,
            unchanged,
            keeps_variables: (0..source.sorts.len())
                .map(|sort| keeps_variables(world, images, sort))
                .collect(),
            exact: (0..target.judgments.len() + target.functions.len()).map(is_exact).collect(),
            reaches: reaches(world, images, &congruences),
            congruences,
            entered: vec![true; source.contexts.len()],
            fits: candidates(world.translation),
        }
    }

    pub fn is_unchanged(&self, kind: Kind) -> bool {
        kind.leaf_sort().is_none_or(|sort| self.unchanged[sort])
    }

    /// Whether search decides a negation or a `!=` of the target with no Rust and no map.
    pub fn is_decided<'a>(&self, world: &World<'a>, premise: &'a Premise) -> bool {
        let target = &world.translation.target;
        let is_exact = |pat: &'a Pat| match pat {
            Pat::Expr(expr) => world.pieces.is_literal(Side::Target, expr),
            Pat::Form(Form::Call(function), _) => self.exact[*function],
            Pat::Form(Form::Entry { .. } | Form::Entries { .. }, _) => false,
            _ => true,
        };
        let is_literal =
            |rule| expressions(rule).all(|it| world.pieces.is_literal(Side::Target, it));
        premise.patterns().into_iter().flat_map(Pat::parts).all(is_exact)
            && target.equations.iter().all(|it| !is_conditional(it) && is_literal(it))
            && !matches!(premise, Premise::Not(part) if !self.exact[part.claim.judgment])
    }

    /// Whether search in the target finds the image of what a derivation of the source concludes. The
    /// premise of a frame rests on no assumption, but that of a rule may.
    pub fn is_searched(&self, translation: &Translation, judgment: usize, is_frame: bool) -> bool {
        let Translation { source, target, mapping, .. } = translation;
        let Some(image) = mapping.judgments[judgment] else { return false };
        let is_manual = |id: &usize| target.rules_of(*id).any(|(_, rule)| rule.written.manual);
        let below = |signature: &Signature, id| {
            reach(id, |own| {
                signature
                    .rules_of(own)
                    .flat_map(|it| it.1.hypotheses())
                    .map(|it| it.claim.judgment)
                    .collect()
            })
        };
        !below(target, image).iter().any(is_manual)
            && (is_frame || !below(source, judgment).iter().any(|it| source.is_assumed(*it)))
    }
}

/// Drops what was hoped of contexts and does not follow for some frame, and says whether there was any.
pub fn narrow(world: &World<'_>, work: u64) -> Option<Lemmas> {
    let (contexts, mut lemmas) = (&world.translation.source.contexts, world.lemmas.clone());
    let holds = |source: usize, tail, test: &dyn Fn(&mut Prover<'_>, &Node) -> Found<bool>| {
        contexts[source].frames.iter().all(|frame| {
            let prover = &mut Prover::new(world, work);
            prover.frame(frame, tail).and_then(|image| test(prover, &image)).unwrap_or(false)
        })
    };
    lemmas.fits.retain(|fit| {
        holds(fit.source, fit.tail, &|prover, image| prover.is_context(fit.target, image))
    });
    for (id, is_entered) in lemmas.entered.iter_mut().enumerate() {
        *is_entered = *is_entered && holds(id, None, &|prover, image| prover.takes_steps(image));
    }
    (lemmas.fits.len() < world.lemmas.fits.len() || lemmas.entered != world.lemmas.entered)
        .then_some(lemmas)
}

/// All that the sorts and the bare hole allow.
fn candidates(translation: &Translation) -> Vec<Fit> {
    let (Translation { source, target, mapping, .. }, mut all) = (translation, Vec::new());
    for (id, own) in source.contexts.iter().enumerate() {
        for (kind, outer) in target
            .contexts
            .iter()
            .enumerate()
            .filter(|it| Some(it.1.sort) == mapping.sorts[own.sort])
        {
            let within = reach(kind, |it| target.contexts[it].parents.clone());
            let fits = |tail: &Option<usize>| {
                let (sort, hole) = tail.map_or((outer.hole, outer.hole), |it| {
                    (target.contexts[it].sort, target.contexts[it].hole)
                });
                let is_bare = own.sort != own.hole
                    || tail.map_or(outer.sort == outer.hole, |it| within.contains(&it));
                mapping.sorts[own.hole] == Some(sort) && hole == outer.hole && is_bare
            };
            let tails = (0..target.contexts.len()).map(Some).chain([None]).filter(fits);
            all.extend(tails.map(|tail| Fit { source: id, target: kind, tail }));
        }
    }
    all
}

impl<'a> Prover<'a> {
    /// The image of a frame around any context of its inner kind, with any `tail` in that.
    fn frame(&mut self, frame: &'a Frame, tail: Option<usize>) -> Found<Node> {
        let (Translation { source, mapping, .. }, signs) =
            (self.world.translation, self.world.signs);
        let (meta, inner, extra) =
            (&frame.rule.metas[frame.hole], &source.contexts[frame.inner], frame.rule.metas.len());
        let binders =
            [frame.rule.binds(&meta.deps), vec![Binds { sort: inner.hole, is_group: false }]]
                .concat();
        let context = self.hole(frame.hole, Kind::Sort(inner.sort), &binders)?;
        let sort = tail.map_or(mapping.sorts[inner.hole], |it| {
            Some(self.world.translation.target.contexts[it].hole)
        });
        let hole = Node::bound(meta.deps.len() as u32, sort.unwrap_or(0) as u16);
        let inside = tail.map_or(hole.clone(), |_| signs.numbered(Sign::Hole, extra, vec![hole]));
        let value = self.substitute(&context, &[inside], 0)?;
        self.contexts.push((frame.hole, Context::Source(frame.inner)));
        self.contexts.extend(tail.map(|tail| (extra, Context::Target(tail))));
        self.assume(&frame.rule, Some(value)).map(|(_, mut image)| image.remove(0))
    }
}

/// Only the operations that clauses use can stand in an image.
fn reaches(world: &World<'_>, images: &[Node], congruences: &[Congruence]) -> Vec<Vec<bool>> {
    let (target, mut todo) = (&world.translation.target, Vec::from_iter(images));
    let mut is_used = vec![false; target.ops.len()];
    while let Some(node) = todo.pop() {
        node.operation()
            .and_then(|op| is_used.get_mut(usize::from(op.id)))
            .into_iter()
            .for_each(|it| *it = true);
        todo.extend(node.args());
    }
    let args = |sort| {
        let ops = target.ops.iter().enumerate().filter(|(id, op)| is_used[*id] && op.sort == sort);
        Vec::from_iter(ops.flat_map(|(id, op)| {
            op.args
                .iter()
                .enumerate()
                .filter_map(move |(at, it)| Some(([id, at], it.kind.leaf_sort()?)))
        }))
    };
    let sorts = 0..target.sorts.len();
    let below = Vec::from_iter(
        sorts.clone().map(|sort| reach(sort, |it| args(it).into_iter().map(|it| it.1).collect())),
    );
    let reaches = |outer: usize, inner| {
        let mut ways = below[outer]
            .iter()
            .flat_map(|it| args(*it))
            .filter(|(_, sort)| below[*sort].contains(&inner));
        ways.all(|(place, _)| {
            congruences.iter().any(|it| [it.op, it.position] == place && !it.is_guarded)
        })
    };
    sorts.clone().map(|outer| sorts.clone().map(|inner| reaches(outer, inner)).collect()).collect()
}

fn keeps_variables(world: &World<'_>, images: &[Node], sort: usize) -> bool {
    let Translation { source, containment, .. } = world.translation;
    fn shows(world: &World<'_>, node: &Node, number: usize) -> bool {
        match world.signs.view(node) {
            View::Hole(own, _) => own == number,
            View::Plain => node.args().iter().any(|it| deep(|| shows(world, it, number))),
            View::At(whole, _) | View::Length(whole) => shows(world, whole, number),
            // Another sequence may be empty.
            View::Each(length, item) => shows(world, length, number) && shows(world, item, number),
            _ => false,
        }
    }
    let is_kept = |(op, image): (usize, &Node)| {
        let args = source.ops[op].args.iter().enumerate();
        let mut args =
            args.filter(|(_, it)| it.kind.leaf_sort().is_some_and(|it| containment[0][it][sort]));
        kept::is_same(world, op, image) || args.all(|(at, _)| shows(world, image, at))
    };
    images.iter().enumerate().all(is_kept)
}
