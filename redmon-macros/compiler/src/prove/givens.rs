//! Using the image of a premise, and taking steps within a metavariable.

use super::derivation::{Claim, Derived, Given, How, Part};
use super::derive::Guides;
use super::signs::{Sign, View};
use super::state::{Found, Gap, Prover, Round};
use redmon_runtime::untyped::{Node, Proof, Syntactic, deep};

impl Prover<'_> {
    /// The instance of a given that has these inputs.
    pub fn by_given(
        &mut self,
        given: &Given,
        inputs: &[Node],
        mut guides: Guides<'_>,
    ) -> Found<Derived> {
        let Given { premise, claim: Claim { judgment, args: own, open }, binders, .. } = given;
        let is_path = self.world.translation.target.is_step(*judgment) && !self.keeps_steps;
        if !self.are_open(open) || (self.is_aside && (is_path || !given.is_searched)) {
            return Err(Gap::Mismatch);
        }
        let terms = self.instance(
            self.positions(*judgment, own, true).into_iter().zip(inputs),
            own,
            binders.len() as u32,
        );
        // The derivation may mention a variable that its conclusion does not, unless that is erased.
        let is_known = |(term, is_erased): (&Node, &bool)| {
            *is_erased || !matches!(self.world.signs.view(term), View::Blank)
        };
        let terms =
            terms.filter(|all| all.iter().zip(binders).all(is_known)).ok_or(Gap::Mismatch)?;
        let args =
            own.iter().map(|it| self.substitute(it, &terms, 0)).collect::<Found<Vec<_>>>()?;
        self.all_equal(self.positions(*judgment, &args, true).into_iter().zip(inputs))?;
        let mut assumed = Vec::new();
        for claim in &given.assumptions {
            let guide = guides.as_mut().filter(|_| claim.open.is_empty()).and_then(Iterator::next);
            assumed.push(self.discharge(claim, &claim.open, &terms, guide)?);
        }
        let how = How::Given { premise: *premise, open: open.clone(), args: terms, assumed };
        Ok(Derived { judgment: *judgment, args, how, is_path })
    }

    /// Derives what a given assumes of the terms for its binders, at each of some indices.
    fn discharge(
        &mut self,
        claim: &Claim,
        indices: &[usize],
        terms: &[Node],
        guide: Option<&Proof>,
    ) -> Found<Part> {
        if let Some((index, inner)) = indices.split_first() {
            if self.open.contains(index) {
                return Err(Gap::Mismatch);
            }
            self.open.push(*index);
            let item = self.discharge(claim, inner, terms, guide);
            self.open.pop();
            return Ok(Part::Rounds(vec![Round {
                over: Some((*index, self.indices[*index].0.clone())),
                item: item?,
            }]));
        }
        let args =
            claim.args.iter().map(|it| self.substitute(it, terms, 0)).collect::<Found<Vec<_>>>()?;
        self.spend(20)?;
        let derived = deep(|| {
            self.find(
                claim.judgment,
                &self.inputs(claim.judgment, &args),
                guide,
                &mut |this, derived| {
                    if derived.is_path {
                        Err(Gap::Mismatch)
                    } else {
                        this.all_equal(derived.args.iter().zip(&args))
                    }
                },
            )
        });
        derived.map(Part::One)
    }

    /// A step of a term that has been put for a binder of a hole.
    pub fn inside(
        &mut self,
        judgment: usize,
        hole: &Node,
        (position, sort): (usize, usize),
        guide: &Proof,
    ) -> Found<Derived> {
        let signs = self.world.signs;
        let View::Hole(meta, args) = signs.view(hole) else { return Err(Gap::Mismatch) };
        let mut args = Vec::from_iter(args.items().map(|it| it.shift(1)));
        let term = signs.items(&hole.args()[1]).get(position).cloned().ok_or(Gap::Mismatch)?;
        let step = self.find(sort, &[term], Some(guide), &mut |_, _| Ok(()))?;
        args[position] = Node::bound(0, sort as u16);
        let body = signs.numbered(Sign::Hole, meta, args);
        let args = vec![hole.clone(), self.substitute(&body, &step.args[1..], 0)?];
        Ok(Derived { judgment, args, how: How::Inside(body, Box::new(step)), is_path: true })
    }
}
