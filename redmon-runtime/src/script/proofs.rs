//! Filling the holes of derivations and paths.

use super::terms::put;
use super::{Holes, Input, Tag, graft, inside};
use crate::base::deep;
use crate::checker::{Checker, Given, Inference, Proof, Refusal};
use crate::terms::spec::{JudgmentId, Rule};
use crate::terms::{Node, Rewriter, Stuck, Summary, Syntactic};
use crate::text::{RuleError, Scoped};

/// A path, or one derivation.
#[derive(Clone)]
pub struct Run {
    /// Only a path has one.
    pub start: Option<Node>,
    pub proofs: Vec<Proof>,
}

impl Run {
    pub fn source(&self) -> &Node {
        self.start.as_ref().unwrap_or_else(|| self.proofs[0].source())
    }

    pub fn target(&self) -> &Node {
        self.proofs.last().map_or_else(|| self.source(), Proof::target)
    }
}

impl From<Proof> for Run {
    fn from(proof: Proof) -> Run {
        Run { start: None, proofs: vec![proof] }
    }
}

impl Syntactic for Run {
    fn summary(&self) -> Summary {
        let mut summary = self.start.as_ref().map(Node::summary).unwrap_or_default();
        self.proofs.iter().for_each(|proof| summary.add(proof.summary(), 0));
        summary
    }

    fn rewrite(&self, rewriter: &mut Rewriter<'_>) -> Self {
        let start = self.start.as_ref().map(|start| start.rewrite(rewriter));
        Run { start, proofs: Proof::rewrite_all(&self.proofs, rewriter) }
    }
}

enum Fault {
    /// A call has no result, or the inputs do not fit each other.
    Stuck(Box<Stuck>),
    Refused(Refusal),
}

impl From<Box<Stuck>> for Fault {
    fn from(why: Box<Stuck>) -> Fault {
        Fault::Stuck(why)
    }
}

impl From<Refusal> for Fault {
    fn from(refusal: Refusal) -> Fault {
        Fault::Refused(refusal)
    }
}

/// The premises of an inference so far, and where a path stands among them.
#[derive(Default)]
struct Premises {
    given: Given,
    path: Option<(usize, Run)>,
}

impl Holes {
    /// The action of a rule.
    pub fn act(&mut self, action: u32) -> Result<Run, RuleError> {
        let target = (self.script.target)();
        target.check(|checker| match self.run(checker, action, 0) {
            Ok(run) => Ok(Ok(run)),
            Err(Fault::Refused(refusal)) => Err(refusal),
            Err(Fault::Stuck(why)) => Ok(Err(match *why {
                Stuck::Call { function, args, .. } => {
                    let call = Scoped::new(target.grammar()).question(function, &args);
                    RuleError::Refused(format!("`{call}` has no result"))
                }
                Stuck::Limit(limit) => limit.into(),
                _ => RuleError::Refused("these are not the images of a witness's parts".to_owned()),
            })),
        })?
    }

    fn run(&mut self, checker: &mut Checker, id: u32, depth: u32) -> Result<Run, Fault> {
        let script = self.script;
        // Each inference has the limits to itself.
        checker.budget.used.work = 0;
        Ok(match script.cell(id) {
            (Tag::Rule, [rule, names, values, premises @ ..]) => {
                let rule = &(script.target)().spec.rules[*rule as usize];
                deep(|| self.infer(checker, rule, [*names, *values], premises, depth))?
            }
            (Tag::Given, [input, slots, args, assumed @ ..]) => {
                let mut input = &self.inputs[*input as usize].0;
                for slot in script.cell(*slots).1 {
                    let Input::Rounds(rounds) = input else { break };
                    input = rounds.get(self.round(*slot)).unwrap_or(&Input::Erased);
                }
                let Input::Run(given) = input.clone() else {
                    return Err(Fault::Stuck(Stuck::Lengths.into()));
                };
                let args = self.terms(script.cell(*args).1, depth)?;
                let (mut run, mut proofs) = (put(&given, &args, depth), Vec::new());
                self.each(assumed, depth, &mut |this, id| {
                    this.run(checker, id, depth).map(|run| proofs.extend(run.proofs))
                })?;
                for (own, before) in run.proofs.iter_mut().zip(&given.proofs) {
                    *own = graft::graft(checker, [before, own], args.len() as u32, &proofs)?;
                }
                run
            }
            (Tag::Assumed, [judgment, args @ ..]) => {
                let args = self.terms(args, depth)?;
                checker.admit(Inference::assumption(*judgment as JudgmentId, args))?.into()
            }
            (Tag::Inside, &[congruences, body, path]) => {
                let (body, path) = (self.term(body, depth + 1)?, self.run(checker, path, depth)?);
                let congruences = script.cell(congruences).1.as_chunks().0;
                inside::at_each_copy(((script.target)(), checker), congruences, &body, &path)?
            }
            (Tag::Path, [start, parts @ ..]) => {
                let mut path = Run { start: Some(self.term(*start, depth)?), proofs: Vec::new() };
                for part in parts {
                    let part = self.run(checker, *part, depth)?;
                    checker.join(path.target(), part.source())?;
                    path.proofs.extend(part.proofs);
                }
                path
            }
            (tag, _) => unreachable!("the macro puts no {tag:?} for a derivation"),
        })
    }

    fn infer(
        &mut self,
        checker: &mut Checker,
        rule: &'static Rule,
        [names, values]: [u32; 2],
        premises: &[u32],
        depth: u32,
    ) -> Result<Run, Fault> {
        let (script, mut all) = (self.script, Premises::default());
        all.given.names.push((script.binders(rule.binders.len()), self.hints(names)));
        for ((value, meta), id) in script.cell(values).1.iter().zip(rule.metas).zip(0..) {
            if script.cell(*value).0 != Tag::Blank {
                all.given.metas.push((id, self.term(*value, depth + meta.deps.len() as u32)?));
            }
        }
        for (premise, part) in premises.iter().zip(rule.hypotheses()) {
            self.premise(checker, *premise, depth + part.depth(), &mut all)?;
        }
        checker.budget.used.work = 0;
        let Some((position, path)) = all.path else {
            return Ok(checker.apply(rule, all.given)?.into());
        };
        let (start, proofs) =
            checker.lift(rule, &all.given, position, (path.source(), &path.proofs))?;
        Ok(Run { start: Some(start), proofs })
    }

    fn premise(
        &mut self,
        checker: &mut Checker,
        id: u32,
        depth: u32,
        all: &mut Premises,
    ) -> Result<(), Fault> {
        match self.script.cell(id) {
            (Tag::List, items) => {
                let place = all.given.lengths.len();
                all.given.lengths.push(0);
                self.each(items, depth, &mut |this, item| {
                    all.given.lengths[place] += 1;
                    this.premise(checker, item, depth, all)
                })?;
            }
            (Tag::Lifted, &[path]) => {
                all.path = Some((all.given.premises.len(), self.run(checker, path, depth)?));
            }
            _ => match <[_; 1]>::try_from(self.run(checker, id, depth)?.proofs) {
                Ok(proof) => all.given.premises.extend(proof),
                Err(_) => return Err(Fault::Stuck(Stuck::Lengths.into())),
            },
        }
        Ok(())
    }
}
