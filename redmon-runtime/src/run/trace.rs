//! Taking the first step again and again, on untyped terms.
//!
//! The congruences at the root of a step's derivation mostly lead to the next step too. So search
//! starts below them, and they are only put together again.

use crate::base::{LimitError, Limits};
use crate::checker::{Inference, Proof, unchecked};
use crate::engines::search::Search;
use crate::engines::{Strategy, Theory};
use crate::terms::spec::{Pat, Rule, are_whole_scope};
use crate::terms::{Node, may_match};

/// The steps from a term to its normal form.
pub struct Tracer {
    theory: &'static Theory,
    search: Search,
    /// Whether the next step may be looked for where the last one was.
    goes_on_inside: bool,
    place: Place,
}

type Rules = &'static [&'static Rule];

enum Place {
    Start(Node),
    After(Proof),
    End,
}

/// A congruence that the last step went through.
struct Level<'a> {
    proof: &'a Proof,
    hole: usize,
    /// The metavariables of its premise's two ends.
    ends: [usize; 2],
}

impl Tracer {
    pub fn new(theory: &'static Theory, term: &Node, strategy: Strategy, limits: &Limits) -> Self {
        let search = Search::new(theory, strategy, limits);
        let goes_on_inside =
            theory.spec.equations.is_empty() && !theory.order(strategy).has_guessing_steps();
        Tracer { theory, search, goes_on_inside, place: Place::Start(term.clone()) }
    }

    fn first_step(&mut self, term: &Node) -> Result<Option<Proof>, LimitError> {
        self.search.start_steps(term);
        self.search.next().transpose()
    }

    fn step_after(&mut self, mut last: &Proof) -> Result<Option<Proof>, LimitError> {
        let mut levels = Vec::new();
        while self.goes_on_inside
            && let Some((level, inner)) = Level::of(last)
            && self.still_comes_first(&level)?
        {
            levels.push(level);
            last = inner;
        }
        let mut found = self.first_step(last.target())?;
        let mut step = loop {
            if let Some(step) = found {
                break step;
            }
            let Some(level) = levels.pop() else { return Ok(None) };
            found = self.first_by(self.rules_around(&level).1, level.proof.target())?;
        };
        self.search.budget.spend(levels.len() as u64)?;
        for level in levels.iter().rev() {
            step = unchecked(self.theory, level.around(step));
        }
        self.search.budget.check_size(step.size()).map(|()| Some(step))
    }

    fn first_by(&mut self, rules: Rules, term: &Node) -> Result<Option<Proof>, LimitError> {
        if rules.is_empty() {
            return Ok(None);
        }
        self.search.start_by(rules, term);
        self.search.next().transpose()
    }

    /// The rules for a congruence's target that come before it, and those after it.
    fn rules_around(&self, Level { proof, .. }: &Level<'_>) -> (Rules, Rules) {
        let order = self.theory.order(self.search.strategy());
        let rules = order.candidates(proof.judgment(), &proof.args()[1..]);
        let own = rules.iter().position(|it| proof.rule().is_some_and(|own| own.id == it.id));
        let (before, rest) = rules.split_at(own.expect("the operation is the same"));
        (before, &rest[1..])
    }

    /// Whether the rules before a congruence fail on its target, as they did on its source.
    fn still_comes_first(&mut self, level: &Level<'_>) -> Result<bool, LimitError> {
        let term = level.proof.target();
        for rule in self.rules_around(level).0.chunks(1) {
            if may_match(&rule[0].conclusion.args[0], term)
                && !self.ignores(rule[0], level.hole)
                && self.first_by(rule, term)?.is_some()
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether it makes no difference to a rule what one argument of its source is.
    fn ignores(&self, rule: &Rule, at: usize) -> bool {
        let source @ Pat::Op(op, _, args) = &rule.conclusion.args[0] else { return false };
        let Pat::Meta(meta, deps) = args[at] else { return false };
        rule.role.hole().is_some()
            && are_whole_scope(deps, self.theory.spec.op(*op).args[at].depth())
            && source.mentions(meta) == 1
            && !rule.premises.iter().any(|premise| premise.needs(meta))
    }

    fn step(&mut self) -> Result<Option<Proof>, LimitError> {
        let step = match std::mem::replace(&mut self.place, Place::End) {
            Place::Start(term) => self.first_step(&term)?,
            Place::After(last) => match self.step_after(&last) {
                // A loop is reported with its goal, whose variables have their names only from the root.
                Err(LimitError::Loop { .. }) => self.first_step(last.target())?,
                step => step?,
            },
            Place::End => None,
        };
        let Some(step) = step else { return Ok(None) };
        self.search.budget.step()?;
        self.search.budget.check_size(step.target().size())?;
        self.place = Place::After(step.clone());
        Ok(Some(step))
    }
}

impl<'a> Level<'a> {
    /// With the step inside, if the rule carries that as it stands.
    fn of(proof: &'a Proof) -> Option<(Level<'a>, &'a Proof)> {
        let (rule, inner) = (proof.rule()?, proof.congruent_premise()?);
        let hole = usize::from(rule.role.hole()?);
        let end = |side: usize| {
            let meta = usize::from(rule.conclusion.args[side].children()[hole].as_meta()?);
            let term = &inner.args()[side];
            (proof.metas()[meta].is(term) && proof.args()[side].args()[hole].is(term))
                .then_some(meta)
        };
        Some((Level { proof, hole, ends: [end(0)?, end(1)?] }, inner))
    }

    /// The same congruence on its last target, around the next step.
    fn around(&self, step: Proof) -> Inference {
        let (last, source) = (self.proof.last(), self.proof.target());
        let target = source.with_arg(self.hole, step.target().clone());
        let (mut metas, mut premises) = (last.metas.clone(), last.premises.clone());
        for (meta, term) in self.ends.into_iter().zip(step.args()) {
            metas[meta] = term.clone();
        }
        let at = last.rule.and_then(|rule| rule.role.premise()).expect("it is a congruence");
        premises[at] = step;
        let (hints, lengths) = (last.hints.clone(), Box::default());
        Inference {
            metas,
            premises,
            hints,
            lengths,
            args: [source.clone(), target].into(),
            ..*last
        }
    }
}

impl Iterator for Tracer {
    type Item = Result<Proof, LimitError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.step().transpose()
    }
}
