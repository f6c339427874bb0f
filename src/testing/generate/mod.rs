//! Drawing random cases.

mod agenda;
mod derive;
mod draft;
mod random;
mod rules;
mod syntax;
mod unify;

pub(super) use {random::Random, rules::free_metas, syntax::Syntax};

use super::case::{Case, Domain, Miss, Source, Subject, total};
use derive::Deriver;
use redmon_runtime::untyped::spec::{JudgmentId, Kind, Rule};
use redmon_runtime::untyped::text::Scoped;
use redmon_runtime::untyped::{Args, Node, Proof, deep};
use rules::Rules;

/// A source, with the tables that drawing from it needs.
pub(super) struct Sampler {
    pub source: Source,
    pub syntax: Syntax,
    rules: Rules,
}

impl Sampler {
    const ATTEMPTS: u64 = 12;
    /// After this many draws with no case, a source is taken to be empty.
    pub const PATIENCE: u64 = 50;
    /// How many of the derivations with the same inputs are considered.
    pub const DERIVATIONS: u64 = 4;

    pub fn new(source: Source) -> Sampler {
        let syntax = Syntax::new(source.theory.spec, source.open);
        let rules = Rules::new(source.theory, matches!(source.domain, Domain::Witnesses(_)));
        Sampler { source, syntax, rules }
    }

    /// A case of any size up to that of the source.
    pub fn draw(&self, random: &mut Random) -> Result<Case, Miss> {
        let size = 1 + random.below(self.source.size);
        self.draw_sized(random, size, None)
    }

    /// A case of about `size` nodes. A witness ends in `last`, if that is given.
    pub fn draw_sized(
        &self,
        random: &mut Random,
        size: u64,
        last: Option<&'static Rule>,
    ) -> Result<Case, Miss> {
        let subject = match self.source.domain {
            Domain::Substitutions => Subject::Nothing,
            Domain::Terms(sort) => {
                Subject::Term(self.term(random, Kind::Sort(sort), size).ok_or(Miss::NotFound)?)
            }
            Domain::Claims(judgment) | Domain::Forks(judgment) => {
                Subject::Proof(self.claim(random, judgment, size)?)
            }
            Domain::Witnesses(judgment) => {
                Subject::Proof(self.witness(random, judgment, size, last)?)
            }
            Domain::Instances(equation) => {
                let rule = &equation.rule;
                Subject::Proof(self.witness(random, rule.conclusion.judgment, size, Some(rule))?)
            }
        };
        let mut substitution = Vec::new();
        for variable in self.syntax.free.iter().filter(|_| self.source.substitutes) {
            if let Some(sort) = variable.sort().filter(|_| !random.one_in(4)) {
                let size = 1 + random.below(size / 3 + 2).min(size - 1);
                let term = self.term(random, Kind::Sort(sort), size);
                substitution.extend(term.map(|term| (variable.clone(), term)));
            }
        }
        Ok(Case { subject, substitution })
    }

    fn term(&self, random: &mut Random, kind: Kind, size: u64) -> Option<Node> {
        self.syntax.random(random, kind, &[], size)
    }

    /// How many rules a derivation gets. A step spends most of its nodes beside its rules.
    fn rule_budget(&self, judgment: JudgmentId, size: u64) -> i64 {
        let rules = if self.source.theory.spec.is_step(judgment) { size.div_ceil(5) } else { size };
        rules.min(u32::MAX.into()) as i64
    }

    fn witness(
        &self,
        random: &mut Random,
        judgment: JudgmentId,
        size: u64,
        last: Option<&'static Rule>,
    ) -> Result<Proof, Miss> {
        let budget = self.rule_budget(judgment, size);
        let attempt = |_| {
            // A rule that rarely succeeds would be crowded out if it had to compete.
            let chosen = random.one_in(2).then(|| random.pick(self.rules.of(judgment)).copied());
            let mut deriver = Deriver::new(self, random, size);
            let args = deriver.unknowns(judgment);
            let sketch = match last.or(chosen.flatten()) {
                Some(rule) => deriver.use_rule(rule, &args, budget)?,
                None => deriver.prove(judgment, &args, budget)?,
            };
            deriver.complete(size.saturating_sub(sketch.size()), |deriver| deriver.proof(&sketch))
        };
        match (0..Self::ATTEMPTS).find_map(attempt) {
            Some(proof) => Ok(proof),
            None if last.is_some() => Err(Miss::NotFound),
            None => self.claim(random, judgment, size),
        }
    }

    /// A derivation by search, of inputs that the rules suggest.
    fn claim(&self, random: &mut Random, judgment: JudgmentId, size: u64) -> Result<Proof, Miss> {
        for attempt in 0..2 * Self::ATTEMPTS {
            // Unification knows no equations, so plain terms get their chance at the end.
            let inputs = match attempt < Self::ATTEMPTS {
                true => self.derived_inputs(random, judgment, size, attempt == 0),
                false => self.plain_inputs(random, judgment, size),
            };
            let Some(inputs) = inputs else { continue };
            // Annotations can double with each rule. Such a term is taken only if nothing else is.
            if attempt < Self::ATTEMPTS / 2 && bulk(&inputs) / 2 > size.saturating_add(2) {
                continue;
            }
            let mut search = self.source.search(judgment, inputs.clone());
            match search.next() {
                None => {}
                Some(Ok(first)) => {
                    let later = search.take(random.below(Self::DERIVATIONS) as usize);
                    return Ok(later.map_while(Result::ok).last().unwrap_or(first));
                }
                Some(Err(limit)) => {
                    let question =
                        Scoped::new(self.source.theory.grammar()).question(judgment, &inputs);
                    return Err(Miss::Limit(question, total(&inputs), limit));
                }
            }
        }
        Err(Miss::NotFound)
    }

    fn derived_inputs(
        &self,
        random: &mut Random,
        id: JudgmentId,
        size: u64,
        is_first: bool,
    ) -> Option<Args> {
        let (judgment, budget) = (self.source.theory.spec.judgment(id), self.rule_budget(id, size));
        // With its type left open, a program is mostly a function, whose body never runs. A
        // fixed type may have no program, so it is tried only once.
        let fixes_outputs = is_first && !self.source.theory.spec.is_step(id) && !random.one_in(4);
        let mut deriver = Deriver::new(self, random, size);
        let args = deriver.unknowns(id);
        judgment.outputs(&args).filter(|_| fixes_outputs).for_each(|output| deriver.fix(output));
        let mut used = deriver.prove(id, &args, budget)?.size();
        if let Domain::Forks(_) = self.source.domain {
            // A second derivation of the same inputs finds the terms on which rules overlap.
            let mut again = deriver.unknowns(id);
            for (at, _) in judgment.positions.iter().enumerate().filter(|(_, place)| place.input) {
                again[at] = args[at].clone();
            }
            used += deriver.prove(id, &again, budget + 1).map_or(0, |sketch| sketch.size());
        }
        deriver.complete(size.saturating_sub(used), |deriver| deriver.terms(judgment.inputs(&args)))
    }

    fn plain_inputs(&self, random: &mut Random, id: JudgmentId, size: u64) -> Option<Args> {
        let judgment = self.source.theory.spec.judgment(id);
        judgment.inputs(judgment.positions).map(|at| self.term(random, at.kind, size)).collect()
    }
}

/// The operations and variables in some terms. Sequences and maps cost no rules, and do not count.
fn bulk(terms: &[Node]) -> u64 {
    terms.iter().map(|term| u64::from(term.sort().is_some()) + deep(|| bulk(term.args()))).sum()
}
