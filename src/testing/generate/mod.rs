//! Drawing random cases.

mod agenda;
mod change;
mod corpus;
mod data;
mod derive;
mod mix;
mod motifs;
mod order;
mod random;
mod rules;
mod syntax;
mod values;
mod walk;

pub(super) use mix::{Lessons, Mix};
pub(super) use {agenda::asked, random::Random, rules::free_metas, syntax::Syntax};

use super::case::{Case, Domain, Miss, Source, Subject, catch, total};
use data::Mood;
use derive::Deriver;
use motifs::{Motif, Sowing, motifs};
use redmon_runtime::untyped::spec::{JudgmentId, Kind, Rule};
use redmon_runtime::untyped::text::Scoped;
use redmon_runtime::untyped::{Args, Node, Proof, Search, deep};
use rules::Rules;
use std::cell::Cell;

/// A source, with the tables that drawing from it needs.
pub(super) struct Sampler {
    pub source: Source,
    pub syntax: Syntax,
    rules: Rules,
    motifs: Vec<Motif>,
    /// Those of the inputs that make a case. There are none where a case is more than its inputs.
    kinds: Vec<Kind>,
    /// The work so far. A unit is about one step of unification.
    spent: Cell<u64>,
}

impl Sampler {
    const ATTEMPTS: u64 = 12;
    /// After this many draws with no case, a source is taken to be empty.
    pub const PATIENCE: u64 = 20;
    /// How many of the derivations with the same inputs are considered.
    pub const DERIVATIONS: u64 = 4;

    pub fn new(source: Source) -> Sampler {
        let syntax = Syntax::new(source.theory.spec, source.open);
        let rules = Rules::new(source.theory, matches!(source.domain, Domain::Witnesses(_)));
        let kinds = match source.domain {
            Domain::Terms(sort) => vec![Kind::Sort(sort)],
            Domain::Claims(id) | Domain::Forks(id) => source.kinds(id),
            _ => Vec::new(),
        };
        Sampler { motifs: motifs(syntax.spec), source, syntax, rules, kinds, spent: Cell::new(0) }
    }

    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    fn spend(&self, work: u64) {
        self.spent.set(self.spent().saturating_add(work));
    }

    /// Counts the work of a search, whose unit is the larger.
    fn searching<T>(
        &self,
        judgment: JudgmentId,
        inputs: Args,
        ask: impl FnOnce(&mut Search) -> T,
    ) -> T {
        let mut search = self.source.search(judgment, inputs);
        let answer = ask(&mut search);
        self.spend(search.work().saturating_mul(4).saturating_add(10));
        answer
    }

    /// A case of any size up to that of the source, made with no help from others.
    pub fn draw(&self, random: &mut Random) -> Result<Case, Miss> {
        let size = 1 + random.below(self.source.size);
        random.mood = Mood::draw(random, size);
        self.draw_sized(random, size, None)
    }

    /// Likewise of about `size` nodes. A witness ends in `last`, if that is given.
    pub fn draw_sized(
        &self,
        random: &mut Random,
        size: u64,
        last: Option<&'static Rule>,
    ) -> Result<Case, Miss> {
        self.spend(20);
        let subject = match self.source.domain {
            Domain::Substitutions => Subject::Nothing,
            Domain::Terms(_) => {
                let term = self.plain_inputs(random, size);
                self.confirm(random, term)?
            }
            Domain::Claims(_) | Domain::Forks(_) => self.claim(random, size)?,
            Domain::Witnesses(judgment) => match self.witness(random, judgment, size, last) {
                Some(proof) => Subject::Proof(proof),
                None if last.is_some() => return Err(Miss::NotFound),
                None => self.claim(random, size)?,
            },
            Domain::Instances(equation) => {
                let (rule, id) = (&equation.rule, equation.rule.conclusion.judgment);
                Subject::Proof(self.witness(random, id, size, Some(rule)).ok_or(Miss::NotFound)?)
            }
        };
        Ok(self.case(random, subject, size))
    }

    /// Adds a substitution, if the source has those.
    fn case(&self, random: &mut Random, subject: Subject, size: u64) -> Case {
        let mut substitution = Vec::new();
        for variable in self.syntax.free.iter().filter(|_| self.source.substitutes) {
            if let Some(sort) = variable.sort().filter(|_| !random.one_in(4)) {
                let size = 1 + random.below(size / 3 + 2).min(size - 1);
                let term = self.syntax.random(random, Kind::Sort(sort), &[], size);
                substitution.extend(term.map(|term| (variable.clone(), term)));
            }
        }
        Case { subject, substitution }
    }

    /// Has the rules suggest something. Their code may panic on data that search would never give it.
    fn deriving<T>(
        &self,
        random: &mut Random,
        size: u64,
        derive: impl FnOnce(&mut Deriver<'_>) -> Option<T>,
    ) -> Option<T> {
        catch(|| derive(&mut Deriver::new(self, random, size))).ok().flatten()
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
    ) -> Option<Proof> {
        let budget = self.rule_budget(judgment, size);
        (0..Self::ATTEMPTS).find_map(|_| {
            // A rule that rarely succeeds would be crowded out if it had to compete.
            let chosen = random.one_in(2).then(|| random.pick(self.rules.of(judgment)).copied());
            self.deriving(random, size, |deriver| {
                let args = deriver.unknowns(judgment);
                let sketch = match last.or(chosen.flatten()) {
                    Some(rule) => deriver.use_rule(rule, &args, budget)?,
                    None => deriver.prove(judgment, &args, budget)?,
                };
                deriver
                    .complete((&args, size.saturating_sub(sketch.size())), |it| it.proof(&sketch))
            })
        })
    }

    /// A small closed term with a motif at its root.
    fn instance(&self, random: &mut Random, motif: Motif) -> Option<Node> {
        self.deriving(random, 0, |deriver| {
            let draft = [deriver.draft(motif)?];
            deriver.complete((&draft, 0), |it| it.terms(&draft)?.pop())
        })
    }

    /// A derivation by search, of inputs from the rules or at random.
    fn claim(&self, random: &mut Random, size: u64) -> Result<Subject, Miss> {
        for attempt in 0..Self::ATTEMPTS {
            // Unification knows no equations, so plain terms get their chance too.
            let inputs = match attempt % 2 {
                0 => self.derived_inputs(random, [size, size], Sowing::default()),
                _ => self.plain_inputs(random, size),
            };
            match self.confirm(random, inputs) {
                Err(Miss::NotFound) => {}
                outcome => return outcome,
            }
        }
        Err(Miss::NotFound)
    }

    /// The subject with these inputs, if search finds a derivation where one is needed.
    fn confirm(&self, random: &mut Random, inputs: Option<Args>) -> Result<Subject, Miss> {
        self.spend(20 + inputs.as_ref().map_or(0, total));
        let mut inputs = inputs.ok_or(Miss::NotFound)?;
        let Some(id) = self.source.domain.judgment() else {
            return Ok(Subject::Term(inputs.remove(0)));
        };
        let later = random.below(Self::DERIVATIONS) as usize;
        let ask = |search: &mut Search| {
            let first = search.next()?;
            Some(
                first.map(|first| search.take(later).map_while(Result::ok).last().unwrap_or(first)),
            )
        };
        let question = || Scoped::new(self.source.theory.grammar()).question(id, &inputs);
        match catch(|| self.searching(id, inputs.clone(), ask)) {
            Ok(Some(Ok(proof))) => Ok(Subject::Proof(proof)),
            Ok(Some(Err(limit))) => Err(Miss::Limit(question(), total(&inputs), limit)),
            Ok(None) => Err(Miss::NotFound),
            Err(panic) => Err(Miss::Panic(question(), total(&inputs), panic)),
        }
    }

    /// Inputs of about `size` nodes that the rules suggest, unless they are far beyond `reach`.
    fn derived_inputs(
        &self,
        random: &mut Random,
        [size, reach]: [u64; 2],
        sowing: Sowing,
    ) -> Option<Args> {
        let (spec, id) = (self.source.theory.spec, self.source.domain.judgment()?);
        let (judgment, budget) = (spec.judgment(id), self.rule_budget(id, size));
        // With its type left open, a program is mostly a function, whose body never runs.
        let fixes_outputs = !spec.is_step(id) && sowing.first.is_none() && !random.one_in(3);
        // Annotations can double with each rule, but some judgments hold of nothing small.
        let most = if random.one_in(8) { u64::MAX } else { reach.saturating_add(2) };
        let inputs = self.deriving(random, size, |deriver| {
            let args = deriver.unknowns(id);
            judgment
                .outputs(&args)
                .filter(|_| fixes_outputs)
                .for_each(|output| deriver.fix(output));
            deriver.sowing = sowing;
            let mut used = deriver.prove(id, &args, budget)?.size();
            deriver.sowing.first.is_none().then_some(())?;
            if let Domain::Forks(_) = self.source.domain {
                // A second derivation of the same inputs finds the terms on which rules overlap.
                let mut again = deriver.unknowns(id);
                for (at, _) in
                    judgment.positions.iter().enumerate().filter(|(_, place)| place.input)
                {
                    again[at] = args[at].clone();
                }
                used += deriver.prove(id, &again, budget + 1).map_or(0, |sketch| sketch.size());
            }
            deriver
                .complete((&args, size.saturating_sub(used)), |it| it.terms(judgment.inputs(&args)))
        });
        inputs.filter(|inputs| {
            self.source.limits.check_size(total(inputs)).is_ok() && bulk(inputs) / 2 <= most
        })
    }

    fn plain_inputs(&self, random: &mut Random, size: u64) -> Option<Args> {
        let kinds = match self.source.domain {
            Domain::Witnesses(id) => &self.source.kinds(id),
            _ => &self.kinds,
        };
        self.spend(3 * size);
        let shares = random.split_unevenly(size - 1, kinds.len());
        let input = |(kind, share): (&Kind, u64)| self.syntax.random(random, *kind, &[], 1 + share);
        kinds.iter().zip(shares).map(input).collect()
    }
}

/// The operations and variables in some terms. Sequences and maps cost no rules, and do not count.
fn bulk(terms: &[Node]) -> u64 {
    terms.iter().map(|term| u64::from(term.sort().is_some()) + deep(|| bulk(term.args()))).sum()
}
