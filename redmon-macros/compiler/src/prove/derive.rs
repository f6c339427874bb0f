//! Checking that a derivation which search has found for a sample holds for all instances.
//!
//! Search only says which rule to take, and where a term splits. All the rest is worked out again here.

use super::code::Side;
use super::congruences::lifts;
use super::derivation::{Claim, Derived, How, Part};
use super::oracle::Origin;
use super::signs::View;
use super::state::{Found, Gap, Prover, Values};
use crate::resolve::{Hypothesis, Pat, Premise};
use crate::syntax;
use redmon_runtime::untyped::{Node, Proof, Syntactic, deep, spec};

/// The premises of a derivation of the sample that have not had their turn.
pub type Guides<'p> = Option<std::slice::Iter<'p, Proof>>;

/// What becomes of the premises that are steps.
#[derive(Clone, Copy, PartialEq)]
pub enum Steps {
    Derived,
    Skipped,
}

impl<'a> Prover<'a> {
    /// Those of the arguments of a claim that are inputs, or those that are not.
    pub fn positions<'t, T>(&self, judgment: usize, args: &'t [T], is_input: bool) -> Vec<&'t T> {
        let places = self.world.translation.target.judgment(judgment).positions.iter().zip(args);
        places.filter(|(place, _)| place.0 == is_input).map(|(_, arg)| arg).collect()
    }

    pub fn inputs(&self, judgment: usize, args: &[Node]) -> Vec<Node> {
        self.positions(judgment, args, true).into_iter().cloned().collect()
    }

    /// The first derivation with these inputs that is accepted. Without a guide, what is assumed or
    /// given is tried first, and then all that search proposes.
    pub fn find(
        &mut self,
        judgment: usize,
        inputs: &[Node],
        guide: Option<&Proof>,
        accept: &mut dyn FnMut(&mut Self, &Derived) -> Found<()>,
    ) -> Found<Derived> {
        let mut accepted =
            |this: &mut Self, derived: Derived| accept(this, &derived).map(|()| derived);
        if guide.is_none_or(|it| it.rule().is_none()) {
            for derived in self.assumed(judgment, inputs) {
                let derived = self
                    .all_equal(self.inputs(judgment, &derived.args).iter().zip(inputs))
                    .map(|()| derived);
                if let Ok(derived) = derived.and_then(|it| accepted(self, it)) {
                    return Ok(derived);
                }
            }
        }
        if let Some(guide) = guide {
            return self.derive(judgment, inputs, guide).and_then(|it| accepted(self, it));
        }
        for given in self.givens.clone().iter().filter(|it| it.claim.judgment == judgment) {
            if let Ok(derived) =
                self.by_given(given, inputs, None).and_then(|it| accepted(self, it))
            {
                return Ok(derived);
            }
        }
        let mut search = self.proposals(judgment, inputs);
        while let Some(proof) = self.ask(&mut search, |search| search.next().transpose())? {
            match self.derive(judgment, inputs, &proof) {
                Ok(derived) if let Ok(derived) = accepted(self, derived.clone()) => {
                    return Ok(derived);
                }
                Ok(_) => {}
                Err(gap) => self.doubt(gap),
            }
        }
        Err(Gap::Mismatch)
    }

    /// Notes why a proposal is of no use. One that says what is missing is worth the most.
    pub fn doubt(&mut self, gap: Gap) {
        if !matches!(self.doubt, Some(Gap::Unknown(_))) {
            self.doubt = Some(gap);
        }
    }

    fn assumed(&self, judgment: usize, inputs: &[Node]) -> Vec<Derived> {
        let is_usable = |claim: &Claim| {
            claim.judgment == judgment && !inputs.is_empty() && self.are_open(&claim.open)
        };
        let derived = |(claim, depth): &(Claim, u32)| {
            let args = claim.args.iter().map(|it| it.shift(self.depth - depth)).collect();
            Derived { judgment, args, how: How::Assumed, is_path: false }
        };
        self.assumed.iter().filter(|it| is_usable(&it.0)).map(derived).collect()
    }

    /// Follows a derivation of the sample.
    pub fn derive(&mut self, judgment: usize, inputs: &[Node], guide: &Proof) -> Found<Derived> {
        self.spend(20)?;
        let guides = Some(guide.premises().iter());
        deep(|| match self.origin(guide).ok_or(Gap::Mismatch)? {
            Origin::Given(given) => self.by_given(&self.givens[given].clone(), inputs, guides),
            Origin::Inside(position, sort) => {
                self.inside(judgment, &inputs[0], (position, sort), &guide.premises()[0])
            }
            Origin::Rule(id) => {
                let mut outcome = Err(Gap::Mismatch);
                for values in self.readings(id, judgment, inputs, guide)? {
                    outcome = self.by_rule(id, values, inputs, guides.clone());
                    if outcome.is_ok() {
                        break;
                    }
                }
                outcome
            }
        })
    }

    /// The ways to match a rule that agree with the guide.
    fn readings(
        &mut self,
        id: usize,
        judgment: usize,
        inputs: &[Node],
        guide: &Proof,
    ) -> Found<Vec<Values<'a>>> {
        let (target, signs) = (&self.world.translation.target, self.world.signs);
        let (rule, is_modulo) = (&target.rules[id], !target.equations.is_empty());
        let (start, pats) = (
            Values::new(rule, Side::Target),
            self.positions(judgment, &rule.conclusion.args, true),
        );
        let mut ways = self.matches_all(
            vec![start.clone()],
            pats.iter().zip(inputs).map(|(pat, it)| (*pat, it.clone(), 0)),
        )?;
        if ways.len() > 1 || is_modulo {
            self.spend(inputs.iter().map(Node::size).sum::<u64>() * (ways.len() as u64 + 3))?;
            let agrees = |(own, theirs): (&Option<Node>, &Node)| {
                own.as_ref().is_none_or(|own| {
                    theirs.names().is_some()
                        || theirs.items().any(|it| it.names().is_some())
                        || signs.sample(own) == *theirs
                })
            };
            ways.retain(|way| way.of.iter().zip(guide.metas()).all(agrees));
        }
        // Search has matched another arrangement. Its values will do, where a term is its own sample.
        if is_modulo {
            let (mut way, known) = (start, self.samples(inputs));
            for (meta, value) in guide.metas().iter().enumerate() {
                way.of[meta] =
                    pats.iter().any(|pat| pat.mentions(meta)).then(|| restore(value, &known));
            }
            way.take_names(&Vec::from_iter(0..rule.binders.len()), guide.all_hints());
            ways.push(way);
        }
        // What search has guessed will do too, unless it has left that open.
        for meta in rule.guessed().filter(|meta| guide.metas()[*meta].free_variables().is_empty()) {
            let value = restore(&guide.metas()[meta], &self.samples(inputs));
            ways.iter_mut().for_each(|way| way.of[meta] = Some(value.clone()));
        }
        Ok(ways)
    }

    /// Each part of the inputs that has a sequence, a map or a group, after its sample.
    fn samples(&self, inputs: &[Node]) -> Vec<(Node, Node)> {
        let (signs, mut known, mut todo) = (self.world.signs, Vec::new(), Vec::from_iter(inputs));
        while let Some(node) = todo.pop() {
            let is_structure =
                |it: &Node| it.sort().is_none() || matches!(signs.view(it), View::Map(..));
            let has_structure = node.sort().is_some() && node.args().iter().any(is_structure);
            match has_structure.then(|| signs.sample(node)).filter(|it| it != node) {
                Some(sample) => known.push((sample, node.clone())),
                None => todo.extend(node.args()),
            }
        }
        known
    }

    /// Applies a rule whose inputs have been matched.
    pub fn by_rule(
        &mut self,
        id: usize,
        mut values: Values<'a>,
        inputs: &[Node],
        mut guides: Guides<'_>,
    ) -> Found<Derived> {
        let (rule, judgment) = (values.rule, values.rule.conclusion.judgment);
        let premises = self.premises(
            &mut values,
            Some(&self.world.exact.spec.rules[id]),
            &mut guides,
            Steps::Derived,
        )?;
        let args = self.build_all(&values, &rule.conclusion.args, 0)?;
        self.all_equal(self.positions(judgment, &args, true).into_iter().zip(inputs))?;
        let mut paths =
            premises.iter().enumerate().filter(|(_, part)| part.all().iter().any(|it| it.is_path));
        let is_path = match (paths.next(), paths.next()) {
            (None, _) => false,
            (Some((at, _)), None) if lifts(rule, at) => true,
            _ => {
                return Err(Gap::Unknown(format!(
                    "a step of the source becomes any number of steps, and the target's rule `{}` takes exactly one",
                    rule.name()
                )));
            }
        };
        let names = (0..rule.binders.len()).map(|binder| values.name(binder)).collect();
        let values = (0..rule.metas.len()).map(|meta| values.get(meta)).collect::<Found<_>>()?;
        Ok(Derived {
            judgment,
            args,
            how: How::Rule { rule: id, values, names, premises },
            is_path,
        })
    }

    /// Checks the premises of a rule, an equation or a frame of the target, and the contexts that it has.
    pub fn premises(
        &mut self,
        values: &mut Values<'a>,
        exact: Option<&'static spec::Rule>,
        guides: &mut Guides<'_>,
        steps: Steps,
    ) -> Found<Vec<Part>> {
        let (rule, mut parts) = (values.rule, Vec::new());
        let written = rule
            .written
            .premises
            .iter()
            .filter(|it| !matches!(it.once(), syntax::Premise::Has(..)));
        for (at, (premise, written)) in rule.premises.iter().zip(written).enumerate() {
            let is_step =
                |part: &Hypothesis| self.world.translation.target.is_step(part.claim.judgment);
            if steps == Steps::Skipped && matches!(premise, Premise::Holds(part) if is_step(part)) {
                continue;
            }
            let exact = exact.map(|rule| (rule, rule.premises[at].once()));
            let unknown = || {
                Gap::Unknown(format!(
                    "the target's `{}` needs `{written}`, which is not known to hold",
                    rule.name()
                ))
            };
            let part = self.premise(values, premise, exact, guides, &unknown)?;
            parts.extend(matches!(premise.once(), Premise::Holds(_)).then_some(part));
        }
        for (id, meta) in rule.metas.iter().enumerate() {
            if let Some(context) = meta.context
                && !self.is_context(context, &values.get(id)?)?
            {
                let name = &self.world.translation.target.contexts[context].name;
                return Err(Gap::Unknown(format!(
                    "the target's `{}` needs a context `{name}`, which the image of a context is not known to be",
                    rule.name()
                )));
            }
        }
        Ok(parts)
    }

    fn premise(
        &mut self,
        values: &mut Values<'a>,
        premise: &'a Premise,
        exact: Option<(&'static spec::Rule, &'static spec::Premise)>,
        guides: &mut Guides<'_>,
        unknown: &dyn Fn() -> Gap,
    ) -> Found<Part> {
        match premise {
            Premise::Each(repeat, inner) => self
                .repeat(values, repeat, |this, own| {
                    this.premise(own, inner, exact, guides, unknown)
                })
                .map(Part::Rounds),
            Premise::Holds(part) => {
                let guide = guides.as_mut().map(|it| it.next().ok_or(Gap::Mismatch)).transpose()?;
                let derived = self.hypothesis(values, part, guide);
                derived
                    .map(Part::One)
                    .map_err(|gap| if let Gap::Mismatch = gap { unknown() } else { gap })
            }
            _ if self.condition(values, premise, exact)? => Ok(Part::Rounds(Vec::new())),
            _ => Err(unknown()),
        }
    }

    fn hypothesis(
        &mut self,
        values: &mut Values<'a>,
        part: &'a Hypothesis,
        guide: Option<&Proof>,
    ) -> Found<Derived> {
        let (judgment, depth) = (part.claim.judgment, part.context.len() as u32);
        let inputs =
            self.build_all(values, self.positions(judgment, &part.claim.args, true), depth)?;
        let (assumptions, outer) = (self.assumptions(values, part)?, self.assumed.len());
        self.depth += depth;
        self.assumed.extend(assumptions.into_iter().map(|claim| (claim, self.depth)));
        let derived = self.find(judgment, &inputs, guide, &mut |this, derived| {
            let pats = this.positions(judgment, &part.claim.args, false).into_iter();
            this.meet(
                values,
                &Vec::from_iter(pats.zip(this.positions(judgment, &derived.args, false))),
                depth,
            )
        });
        self.assumed.truncate(outer);
        self.depth -= depth;
        derived
    }

    /// Matches some terms in the first way in which building the patterns gives them back.
    pub fn meet(
        &mut self,
        values: &mut Values<'a>,
        pairs: &[(&'a Pat, &Node)],
        depth: u32,
    ) -> Found<()> {
        let ways = self.matches_all(
            vec![values.clone()],
            pairs.iter().map(|(pat, it)| (*pat, (*it).clone(), depth)),
        )?;
        // Modulo equations, a pattern that is determined may fit without matching.
        for way in ways.into_iter().chain([values.clone()]) {
            let built = self.build_all(&way, pairs.iter().map(|it| it.0), depth);
            if built
                .and_then(|built| self.all_equal(built.iter().zip(pairs.iter().map(|it| it.1))))
                .is_ok()
            {
                *values = way;
                return Ok(());
            }
        }
        Err(Gap::Mismatch)
    }
}

/// Puts back the terms that some samples are of.
fn restore(node: &Node, known: &[(Node, Node)]) -> Node {
    let own = known.iter().find(|(sample, _)| sample == node).map(|it| it.1.clone());
    own.unwrap_or_else(|| {
        node.with_args(node.args().iter().map(|it| deep(|| restore(it, known))).collect())
    })
}
