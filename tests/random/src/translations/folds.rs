//! The two models of a random translation: with the actions that were proved, and with those that a search
//! finds for each witness. Both signatures number their sorts and judgments alike.

use super::laws::{Fold, Side};
use redmon::{FoldError, Limits, RuleError, Signature, Strategy};
use redmon_compiler::load::Translated;
use redmon_runtime::generated::{Holes, Input, build};
use redmon_runtime::untyped::{Args, Explorer, Node, Proof, Run, Search};

pub struct Proved<'a>(pub &'a Translated);

pub struct Searching<'a>(pub &'a Translated);

/// The target into itself, on terms alone.
pub struct Identity;

impl Fold for Identity {
    fn term(&self, term: &Node) -> Node {
        term.clone()
    }

    fn proof(&self, _: &Proof) -> Result<Option<Run>, FoldError> {
        Ok(None)
    }
}

fn limits() -> Limits {
    Limits::default().max_work(20_000).max_nodes(100).max_size(2000).max_depth(200)
}

impl Proved<'_> {
    fn holes(&self, values: &[Node]) -> Holes {
        let mut holes = Holes::new(self.0.script);
        values.iter().enumerate().for_each(|(at, it)| holes.set(at, Input::Value(self.term(it))));
        holes
    }

    fn rounds(&self, all: &mut build::Premises<'_>, repeats: u8) -> Result<Input, FoldError> {
        match repeats {
            0 => Ok(self.proof(all.proof())?.map_or(Input::Erased, Input::Run)),
            _ => all
                .rounds::<_, Result<_, _>>(|all| self.rounds(all, repeats - 1))
                .map(Input::Rounds),
        }
    }
}

impl Fold for Proved<'_> {
    fn term(&self, term: &Node) -> Node {
        match term.operation().and_then(|op| *self.0.clauses.get(usize::from(op.id))?) {
            Some(clause) => self.holes(term.args()).image(clause),
            None => term.with_args(term.args().iter().map(|it| self.term(it)).collect()),
        }
    }

    fn proof(&self, proof: &Proof) -> Result<Option<Run>, FoldError> {
        let mut holes =
            self.holes(if proof.rule().is_some() { proof.metas() } else { proof.args() });
        for (at, part) in proof.rule().into_iter().flat_map(|it| it.hypotheses()).enumerate() {
            holes.set(
                proof.metas().len() + at,
                self.rounds(&mut build::Premises::of(proof, at), part.repeats)?,
            );
        }
        let action = proof.rule().map_or(self.0.assumptions[usize::from(proof.judgment())], |it| {
            self.0.actions[it.id as usize]
        });
        let mut run = build::blame(proof, holes.act(action.expect("nothing is erased")))?;
        let target = Side::<1>::theory();
        if target.spec.is_step(proof.judgment()) {
            run.start = Some(run.source().clone());
        }
        let ends = run.start.as_ref().map_or_else(
            || run.proofs[0].args().to_vec(),
            |start| vec![start.clone(), run.target().clone()],
        );
        for (found, own) in ends.iter().zip(proof.args()) {
            if !target.equal(found, &self.term(own), &limits())? {
                return build::blame(
                    proof,
                    Err(RuleError::Refused(format!("it has {found:?} for an end"))),
                );
            }
        }
        Ok(Some(run))
    }
}

impl Fold for Searching<'_> {
    fn term(&self, term: &Node) -> Node {
        Proved(self.0).term(term)
    }

    fn proof(&self, proof: &Proof) -> Result<Option<Run>, FoldError> {
        let (target, args) =
            (Side::<1>::theory(), Args::from_iter(proof.args().iter().map(|it| self.term(it))));
        let mut holds = false;
        if target.spec.is_step(proof.judgment()) {
            holds = Explorer::new(target, &args[0], Strategy::First, &limits())?
                .find(&args[1])?
                .is_some();
        } else {
            let mut search = Search::new(target, Strategy::First, &limits());
            search.start(
                proof.judgment(),
                target.spec.judgment(proof.judgment()).inputs(&args).cloned().collect(),
            );
            while !holds && let Some(found) = search.next().transpose()? {
                let mut pairs = found.args().iter().zip(&args);
                holds = pairs.try_fold(true, |all, (a, b)| {
                    Ok::<_, FoldError>(all && target.equal(a, b, &limits())?)
                })?;
            }
        }
        build::blame(
            proof,
            holds.then_some(None).ok_or(RuleError::Refused("it has no image".into())),
        )
    }
}
