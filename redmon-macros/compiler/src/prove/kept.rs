//! The judgments and functions that cannot tell a term from its image.
//!
//! The image of a derivation shows that a judgment still holds. That it still fails, or that a function
//! gives the image of its result, takes more. It is so if both signatures have the same rules for it, if
//! the operations in those stay as they are, and if no other operation becomes one of them.

use super::code::{Side, expressions};
use super::signs::View;
use super::state::{Prover, World};
use crate::resolve::translation::{Image, Translation};
use crate::resolve::{Claim, Form, Kind, Pat, Premise, Rule, Signature, reach};
use crate::syntax::listed;
use redmon_runtime::untyped::Node;

/// By judgment or function of the source, its like in the target. By sort, whether its terms stay.
pub fn find(world: &World<'_>, images: &[Node]) -> (Vec<Option<usize>>, Vec<bool>) {
    let Translation { source, target, containment, mapping, .. } = world.translation;
    let same = Vec::from_iter(images.iter().enumerate().map(|(op, it)| is_same(world, op, it)));
    let has_equations = |sort: usize| {
        source.equations.iter().any(|it| it.conclusion.judgment == sort)
            || target.equations.iter().any(|it| Some(it.conclusion.judgment) == mapping.sorts[sort])
    };
    let below = |sort: usize| (0..source.sorts.len()).filter(move |it| containment[0][sort][*it]);
    let stays = |sort: usize| {
        !has_equations(sort)
            && source.ops.iter().zip(&same).all(|(op, same)| op.sort != sort || *same)
    };
    let unchanged = Vec::from_iter((0..source.sorts.len()).map(|sort| below(sort).all(stays)));
    let like = |id: usize| {
        let (name, rules) = (&source.judgment(id).name, rules_below(source, id));
        let image = if source.is_step(id) {
            mapping.sorts[id]
        } else {
            target.find_judgment(name).or(target.find_function(name))
        }?;
        let theirs = rules_below(target, image);
        let (own, other) = (&source.judgment(id).positions, &target.judgment(image).positions);
        let kinds = rules
            .iter()
            .flat_map(|it| &it.metas)
            .map(|it| it.kind)
            .chain(own.iter().map(|it| it.1));
        let ops =
            Vec::from_iter(rules.iter().flat_map(|it| it.parts()).filter_map(|it| match it {
                Pat::Op(op, ..) if *op < same.len() => Some(*op),
                _ => None,
            }));
        let is_seen = |sort: usize| {
            let binders = rules.iter().flat_map(|it| &it.binders).map(|it| it.sort);
            rules.iter().any(|it| source.is_assumed(it.conclusion.judgment))
                || source.is_assumed(id)
                || ops
                    .iter()
                    .map(|op| source.ops[*op].sort)
                    .chain(binders)
                    .any(|it| mapping.sorts[it] == mapping.sorts[sort])
        };
        let root = |op: usize| {
            images[op]
                .operation()
                .map(|it| it.id)
                .filter(|_| matches!(world.signs.view(&images[op]), View::Plain))
        };
        let stays_apart = |op: usize| {
            same[op]
                || !is_seen(source.ops[op].sort)
                || (root(op).is_some() && ops.iter().all(|it| root(*it) != root(op)))
        };
        let is_like = own
            .iter()
            .map(|(input, kind)| Some((*input, mapping.kind(*kind)?)))
            .eq(other.iter().map(|it| Some(*it)))
            && rules.len() == theirs.len()
            && rules.iter().zip(&theirs).all(|(a, b)| {
                is_same_rule(world, a, b) && !compares(source, &containment[0], a, &unchanged)
            })
            && !kinds.filter_map(Kind::leaf_sort).flat_map(below).any(has_equations)
            && ops.iter().all(|op| same[*op])
            && (0..same.len()).all(stays_apart);
        is_like.then_some(image)
    };
    let needed = |id: usize| {
        let is_negated =
            |it: &Premise| matches!(it.once(), Premise::Not(part) if part.claim.judgment == id);
        id >= source.judgments.len() || source.figures().flat_map(|it| &it.premises).any(is_negated)
    };
    let all = 0..source.judgments.len() + source.functions.len();
    (all.map(|id| needed(id).then(|| like(id)).flatten()).collect(), unchanged)
}

/// Whether an operation becomes its namesake, with all its arguments and binders.
pub fn is_same(world: &World<'_>, op: usize, image: &Node) -> bool {
    let Translation { source, target, mapping, images, .. } = world.translation;
    let own = &source.ops[op];
    let is_whole = own.args.iter().all(|it| {
        mapping.kind(it.kind).is_some()
            && it.binders.iter().all(|it| mapping.sorts[it.sort].is_some())
    });
    let is_applied = |namesake: usize| {
        let holes = Prover::new(world, u64::MAX).holes(op);
        image.is_op(namesake as u16) && holes.is_ok_and(|holes| image.args() == holes)
    };
    is_whole
        && (matches!(images[op], Image::Namesake(_))
            || target.find_op(&own.name).is_some_and(is_applied))
}

/// The rules, the clauses and the frames that search may use for a judgment or a function.
pub fn rules_below(signature: &Signature, id: usize) -> Vec<&Rule> {
    // Contexts are numbered after the functions here.
    let first = signature.judgments.len() + signature.functions.len();
    let frames =
        |id: usize| id.checked_sub(first).into_iter().flat_map(|it| &signature.contexts[it].frames);
    let rules = |id: usize| {
        let own = signature
            .rules
            .iter()
            .chain(&signature.clauses)
            .filter(move |it| it.conclusion.judgment == id);
        own.filter(|it| !it.written.manual).chain(frames(id).map(|it| &it.rule))
    };
    let uses = |rule: &Rule| {
        let claims = rule.premises.iter().filter_map(|it| match it.once() {
            Premise::Holds(part) | Premise::Not(part) => Some(part.claim.judgment),
            _ => None,
        });
        let calls = rule
            .parts()
            .filter_map(|it| if let Pat::Form(Form::Call(id), _) = it { Some(*id) } else { None });
        Vec::from_iter(claims.chain(calls).chain(
            rule.metas.iter().chain(&rule.locals).filter_map(|it| Some(first + it.context?)),
        ))
    };
    let next = |id| rules(id).flat_map(uses).chain(frames(id).map(|it| first + it.inner)).collect();
    reach(id, next).into_iter().flat_map(rules).collect()
}

fn is_same_rule<'a>(world: &World<'a>, own: &'a Rule, theirs: &'a Rule) -> bool {
    let Translation { source, target, mapping, .. } = world.translation;
    let text = |rule: &Rule| (listed(&rule.written.premises), rule.written.conclusion.to_string());
    let code =
        |side, rule| Vec::from_iter(expressions(rule).map(|it| world.pieces.number(side, it)));
    let metas = |rule: &'a Rule| rule.metas.iter().chain(&rule.locals);
    text(own) == text(theirs)
        && code(Side::Source, own) == code(Side::Target, theirs)
        && metas(own)
            .map(|it| (mapping.kind(it.kind), &it.deps))
            .eq(metas(theirs).map(|it| (Some(it.kind), &it.deps)))
        && (own.conclusion.judgment >= source.judgments.len()
            || source.is_assumed(own.conclusion.judgment)
                == target.is_assumed(theirs.conclusion.judgment))
}

/// Whether a rule compares terms, or looks for variables in them, of a sort whose terms change.
fn compares(
    signature: &Signature,
    containment: &[Vec<bool>],
    rule: &Rule,
    unchanged: &[bool],
) -> bool {
    let changes = |kind: Kind| kind.leaf_sort().is_some_and(|sort| !unchanged[sort]);
    let positions = |claim: &Claim| {
        signature.judgment(claim.judgment).positions.iter().map(|it| it.0).collect::<Vec<_>>()
    };
    let inputs = rule
        .conclusion
        .args
        .iter()
        .zip(positions(&rule.conclusion))
        .filter(|it| it.1)
        .map(|it| (it.0, rule.binds(&[])));
    let mut matched: Vec<_> = inputs.collect();
    for premise in &rule.premises {
        match premise.once() {
            Premise::Holds(part) | Premise::Not(part) => {
                let outputs = part.claim.args.iter().zip(positions(&part.claim)).filter(|it| !it.1);
                matched.extend(outputs.map(|it| (it.0, rule.binds(&part.context))));
                // The terms of an assumption are compared with those of a goal.
                let is_compared =
                    |claim: &Claim| positions(claim).iter().filter(|it| **it).count() > 1;
                if part.assumptions.iter().any(|it| {
                    is_compared(it)
                        && signature.judgment(it.judgment).positions.iter().any(|it| changes(it.1))
                }) {
                    return true;
                }
            }
            Premise::Compare { is_equal: true, context, sides, built, .. } => {
                matched.push((&sides[1 - built], rule.binds(context)))
            }
            Premise::Compare { kind, .. } if changes(*kind) => return true,
            Premise::Occurs { meta, .. } if changes(rule.meta(*meta).kind) => return true,
            _ => {}
        }
    }
    let (mut seen, mut todo) = (Vec::new(), matched);
    while let Some((pat, scope)) = todo.pop() {
        match pat {
            Pat::Meta(meta, _) | Pat::Form(Form::Plug(meta), _)
                if changes(rule.meta(*meta).kind) =>
            {
                let meta = rule.meta(*meta);
                let held = scope.iter().filter(|it| {
                    meta.kind.leaf_sort().is_some_and(|sort| containment[sort][it.sort])
                });
                let is_pattern = pat.as_meta().is_some() || meta.context.is_some();
                if !is_pattern
                    || seen.contains(&meta.root)
                    || meta.deps.len() < held.count() + usize::from(meta.context.is_some())
                {
                    return true;
                }
                seen.push(meta.root);
                todo.extend(
                    pat.children().last().filter(|_| meta.context.is_some()).map(|it| (it, scope)),
                );
            }
            Pat::Form(Form::Call(id), _)
                if signature.judgment(*id).positions.last().is_some_and(|it| changes(it.1)) =>
            {
                return true;
            }
            Pat::Form(Form::Call(_), _) => {}
            Pat::Op(op, _, args) if let Some(op) = signature.ops.get(*op) => {
                todo.extend(
                    args.iter()
                        .zip(&op.args)
                        .map(|(it, arg)| (it, [&scope[..], &arg.binders].concat())),
                );
            }
            _ => todo.extend(pat.children().iter().map(|it| (it, scope.clone()))),
        }
    }
    false
}
