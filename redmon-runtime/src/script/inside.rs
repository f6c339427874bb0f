//! Taking a path at each copy of a variable in a term, from left to right.

use super::Run;
use crate::base::{Limits, deep};
use crate::checker::{Checker, Given, Proof, Refusal};
use crate::engines::{Strategy, Theory, search::Search};
use crate::terms::spec::{MetaId, Pat, Premise, are_whole_scope};
use crate::terms::{Bindings, Built, Hints, Node, Stuck, Syntactic};
use std::slice;

/// A part of the term, and what it is before and after the path.
type Versions<'a> = [&'a Node; 3];

/// Each of `congruences` is an operation, the position of an argument, and a rule that steps there.
pub fn at_each_copy(
    (theory, checker): (&'static Theory, &mut Checker),
    congruences: &[[u32; 3]],
    body: &Node,
    path: &Run,
) -> Result<Run, Refusal> {
    let [before, after] =
        [path.source(), path.target()].map(|end| body.instantiate(slice::from_ref(end), 0));
    let proofs = match path.proofs.is_empty() {
        true => Vec::new(),
        false => Walk { theory, checker, congruences, path }.steps([body, &before, &after], 0)?,
    };
    Ok(Run { start: Some(before), proofs })
}

struct Walk<'a> {
    theory: &'static Theory,
    checker: &'a mut Checker,
    congruences: &'a [[u32; 3]],
    path: &'a Run,
}

/// An argument that is being entered.
struct Entry<'a> {
    /// The binders of the term around the operation, and those of the argument.
    crossed: u32,
    depth: u32,
    names: (&'static [u16], &'a Hints),
    steps: &'a mut Vec<Proof>,
}

impl Walk<'_> {
    fn steps(
        &mut self,
        [body, before, after]: Versions<'_>,
        crossed: u32,
    ) -> Result<Vec<Proof>, Refusal> {
        let Some(op) = body.operation() else {
            let is_copy = body.index() == Some(crossed);
            return Ok(if is_copy { self.path.shift(crossed).proofs } else { Vec::new() });
        };
        let (spec, mut steps) = (self.theory.spec, Vec::new());
        for (at, (_, depth)) in
            body.children().enumerate().filter(|(_, it)| it.0.mentions(crossed + it.1))
        {
            let (place, count) = ([op.id.into(), at as u32], steps.len());
            // Only a term that is no image can lack a rule. The ends of the path then show it.
            for [.., rule] in self.congruences.iter().filter(|it| it[..2] == place) {
                let rule = &spec.rules[*rule as usize];
                let Pat::Op(_, binders, pats) = &rule.conclusion.args[0] else { continue };
                let mut bindings = Bindings::new(spec, rule);
                let mut others = op.args.iter().enumerate().filter(|(other, _)| *other != at);
                let fits = others.all(|(other, arg)| {
                    let version = if other < at { after } else { before };
                    bindings.matches(&pats[other], &version.args()[other], arg.depth())
                });
                if fits && steps.len() == count {
                    let entry = &mut Entry {
                        crossed,
                        depth,
                        names: (binders, body.hints()),
                        steps: &mut steps,
                    };
                    let versions = [body, before, after].map(|it| &it.args()[at]);
                    deep(|| self.enter(entry, bindings, &pats[at], versions))?;
                }
            }
        }
        Ok(steps)
    }

    /// Goes through the sequences and maps of an argument, as the pattern of its congruence does.
    fn enter(
        &mut self,
        entry: &mut Entry<'_>,
        mut bindings: Bindings,
        pat: &Pat,
        versions: Versions<'_>,
    ) -> Result<(), Refusal> {
        let ([body, before, after], depth, variable) =
            (versions, entry.depth, entry.crossed + entry.depth);
        match pat {
            Pat::Each(repeat, [Pat::Meta(_, args), Pat::Op(_, _, [inner, rest])]) => {
                let mut left = before;
                for (at, (own, done)) in body.items().zip(after.items()).enumerate() {
                    let Some([first, others]) = left.split() else { break };
                    left = others;
                    if own.mentions(variable) {
                        let mut bindings = bindings.clone();
                        let passed = Node::list(Vec::from_iter(after.items().take(at).cloned()));
                        bindings.solve(repeat.over[0].0, args, &passed, depth);
                        bindings.collect(rest, others, depth);
                        self.enter(entry, bindings, inner, [own, first, done])?;
                    }
                }
            }
            Pat::Entry { keys, parts: [key, inner, rest], .. } => {
                let mut map = before.clone();
                let entries = body.entries().zip(before.entries()).zip(after.entries());
                for (((label, own), (_, first)), (_, done)) in entries {
                    if own.mentions(variable) {
                        let mut bindings = bindings.clone();
                        bindings.collect(key, label, depth);
                        bindings.collect(rest, &keys.remove(&map, label), depth);
                        self.enter(entry, bindings, inner, [own, first, done])?;
                        map = keys.insert(&map, label, done.clone());
                    }
                }
            }
            _ => {
                let metas = (0..bindings.rule.metas.len() as MetaId)
                    .filter_map(|meta| Some((meta, bindings.get(meta)?.clone())));
                let names = vec![(entry.names.0, entry.names.1.clone())];
                let (mut given, mut position) =
                    (Given { metas: metas.collect(), names, ..Given::default() }, 0);
                for premise in bindings.rule.premises {
                    match premise.hypothesis() {
                        Some(part) if self.theory.spec.is_step(part.claim.judgment) => {
                            position = given.premises.len()
                        }
                        Some(_) => {
                            match self.guard(&mut bindings, premise, &mut given).map_err(|why| *why)
                            {
                                Err(Stuck::Limit(limit)) => return Err(limit.into()),
                                Err(_) => return Ok(()),
                                Ok(()) => {}
                            }
                        }
                        None => {}
                    }
                }
                let run =
                    Run { start: Some(before.clone()), proofs: self.steps(versions, variable)? };
                let run = under_premise(run, pat.children(), depth);
                match self.checker.lift(
                    bindings.rule,
                    &given,
                    position,
                    (run.source(), &run.proofs),
                ) {
                    Err(Refusal::Condition(..)) => {}
                    lifted => entry.steps.extend(lifted?.1),
                }
            }
        }
        Ok(())
    }

    /// Adds the derivations of a premise that tests other parts of the term. It is stuck if there is none.
    fn guard(
        &mut self,
        bindings: &mut Bindings,
        premise: &Premise,
        given: &mut Given,
    ) -> Built<()> {
        if let Premise::Each(repeat, inner) = premise {
            let place = given.lengths.len();
            given.lengths.push(0);
            given.lengths[place] =
                bindings.repeat(repeat, None, |it| self.guard(it, inner, given))? as u32;
        } else if let Premise::Holds(part) = premise {
            let mut search = Search::new(self.theory, Strategy::First, &Limits::default());
            search.start(
                part.claim.judgment,
                bindings.evaluate_all(part.claim.args, 0, self.checker)?,
            );
            given.premises.push(search.next().ok_or(Stuck::Unknown)??);
        }
        Ok(())
    }
}

/// A premise stands only under those of an argument's `depth` binders that its sort can mention.
fn under_premise(run: Run, kept: &[Pat], depth: u32) -> Run {
    let place = |index: u32| match index.checked_sub(depth) {
        Some(outer) => Some(outer + kept.len() as u32),
        None => kept.iter().rev().position(|it| *it == Pat::Var(index, 0)).map(|at| at as u32),
    };
    if are_whole_scope(kept, depth) { run } else { run.rename(place).unwrap_or(run) }
}
