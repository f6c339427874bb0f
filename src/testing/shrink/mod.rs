//! Making a failing case as small as it will go, without leaving its domain.

mod collections;
mod data;
mod proofs;
mod terms;

use super::case::{Case, Domain, Subject, catch, parts};
use super::generate::{Random, Sampler};
use super::shape::replace_copies;
use redmon_runtime::untyped::spec::Kind;
use redmon_runtime::untyped::{Args, Node, Proof};
use std::{collections::HashSet, iter, rc::Rc};

type Candidates<T> = Box<dyn Iterator<Item = T>>;

/// The kinds of change, in the order they are tried.
#[derive(Clone, Copy, PartialEq)]
enum Pass {
    /// A part gives way to a leaf or to one of its own parts, or loses an element.
    Cut,
    /// A part gives way to a reduct, to a body with terms for its variables, or to a small term.
    /// Sequences and groups lose a position together.
    Rebuild,
    /// Data and free variables become earlier ones.
    Tidy,
}

/// Proposes simpler cases, and is told which of them still fail.
pub(super) struct Shrinker {
    sampler: Rc<Sampler>,
    random: Random,
    pub best: Case,
    candidates: Option<Candidates<Case>>,
    /// No case is proposed twice and none grows, so shrinking ends.
    seen: HashSet<Case>,
    draws_left: u32,
    /// The sampler's work at which no more are drawn.
    end: u64,
}

impl Shrinker {
    /// How many new small cases are drawn to get out of a local minimum.
    const DRAWS: u32 = 300;
    const WORK: u64 = 2_000_000;

    pub fn new(sampler: Rc<Sampler>, case: Case, seed: u64) -> Shrinker {
        let (random, seen) = (Random::new(seed), HashSet::from([case.clone()]));
        let end = sampler.spent() + Self::WORK;
        Shrinker {
            sampler,
            random,
            best: case,
            candidates: None,
            seen,
            draws_left: Self::DRAWS,
            end,
        }
    }

    /// Goes on from a proposed case that fails too.
    pub fn accept(&mut self, case: Case) {
        self.best = case;
        self.candidates = None;
    }

    pub fn propose(&mut self) -> Option<Case> {
        // Code in a rule may panic on a simpler term. That only rules out one candidate.
        loop {
            if let Ok(proposal) = catch(|| self.next_candidate()) {
                return proposal;
            }
        }
    }

    fn next_candidate(&mut self) -> Option<Case> {
        let source = &self.sampler.source;
        let weight = source.weight(&self.best);
        let candidates = self.candidates.get_or_insert_with(|| simpler(&self.sampler, &self.best));
        for case in candidates {
            if source.weight(&case) <= weight && self.seen.insert(case.clone()) {
                return Some(case);
            }
        }
        while let Some(left) =
            self.draws_left.checked_sub(1).filter(|_| self.sampler.spent() < self.end)
        {
            self.draws_left = left;
            let size = 1 + self.random.below(source.nodes(&self.best).min(source.size));
            let last = match source.domain {
                Domain::Witnesses(_) if self.random.one_in(2) => self.best.proof().rule(),
                _ => None,
            };
            if let Ok(case) = self.sampler.draw_sized(&mut self.random, size, last)
                && source.weight(&case) < weight
                && self.seen.insert(case.clone())
            {
                return Some(case);
            }
        }
        None
    }
}

fn simpler(sampler: &Rc<Sampler>, case: &Case) -> Candidates<Case> {
    let (sampler, case) = (sampler.clone(), case.clone());
    Box::new([Pass::Cut, Pass::Rebuild, Pass::Tidy].into_iter().flat_map(move |pass| {
        let (whole, subjects) = (case.clone(), subjects(&sampler, pass, &case.subject));
        substitutions(&sampler, pass, &case).chain(subjects.map(move |new| whole.with(new)))
    }))
}

fn substitutions(sampler: &Rc<Sampler>, pass: Pass, case: &Case) -> Candidates<Case> {
    let (sampler, case) = (sampler.clone(), case.clone());
    Box::new((0..case.substitution.len()).flat_map(move |at| {
        let (whole, term) = (case.clone(), &case.substitution[at].1);
        let terms = terms::edits(&sampler, pass, (term, kind_of(term)), &[]);
        iter::once(None).chain(terms.map(Some)).map(move |term| {
            let mut case = whole.clone();
            match term {
                Some(term) => case.substitution[at].1 = term,
                None => drop(case.substitution.remove(at)),
            }
            case
        })
    }))
}

fn kind_of(term: &Node) -> Kind {
    Kind::Sort(term.sort().expect("data is no term"))
}

fn subjects(sampler: &Rc<Sampler>, pass: Pass, subject: &Subject) -> Candidates<Subject> {
    let proofs = match (subject, sampler.source.domain) {
        (Subject::Nothing, _) => return Box::new(iter::empty()),
        (Subject::Term(term), _) => {
            let lists =
                lists(sampler, pass, iter::once(term.clone()).collect(), vec![kind_of(term)]);
            return Box::new(lists.flatten().map(Subject::Term));
        }
        (Subject::Proof(proof), Domain::Instances(_)) => edited(sampler, pass, proof),
        (Subject::Proof(proof), Domain::Witnesses(_)) => {
            Box::new(edited(sampler, pass, proof).chain(searched(sampler, pass, proof)))
        }
        (Subject::Proof(proof), _) => searched(sampler, pass, proof),
    };
    Box::new(proofs.map(Subject::Proof))
}

/// The terms with one of them made simpler, or with all the copies of a subterm.
fn lists(sampler: &Rc<Sampler>, pass: Pass, list: Args, kinds: Vec<Kind>) -> Candidates<Args> {
    let (sampler, whole) = (sampler.clone(), list.clone());
    let together =
        terms::repeats(&sampler, list.iter().zip(kinds.clone()).filter(|_| pass != Pass::Cut))
            .map(move |change| whole.iter().map(|term| replace_copies(term, &change)).collect());
    let renamed = data::renamings(&sampler, pass, &list, &kinds);
    let alone = kinds.into_iter().enumerate().flat_map(move |(at, kind)| {
        let list = list.clone();
        terms::edits(&sampler, pass, (&list[at], kind), &[]).map(move |term| {
            let mut list = list.clone();
            list[at] = term;
            list
        })
    });
    Box::new(renamed.chain(together).chain(alone))
}

/// The derivations that search finds for simpler inputs.
fn searched(sampler: &Rc<Sampler>, pass: Pass, proof: &Proof) -> Candidates<Proof> {
    let (source, id) = (sampler.source.clone(), proof.judgment());
    let kinds = source.kinds(id);
    let wanted = if let Domain::Forks(_) = source.domain { 1 } else { Sampler::DERIVATIONS };
    Box::new(lists(sampler, pass, source.inputs(proof), kinds).flat_map(move |inputs| {
        source.search(id, inputs).take(wanted as usize).map_while(Result::ok)
    }))
}

/// The derivations made from the rules of this one.
fn edited(sampler: &Rc<Sampler>, pass: Pass, proof: &Proof) -> Candidates<Proof> {
    let (theory, whole) = (sampler.source.theory, proof.clone());
    let values = parts(proof).filter(|_| pass != Pass::Cut).flat_map(|part| {
        part.metas()
            .iter()
            .zip(part.rule().into_iter().flat_map(|rule| rule.metas).map(|it| it.kind))
    });
    let together = terms::repeats(sampler, values)
        .filter_map(move |change| proofs::replace_copies(theory, &whole, &change));
    Box::new(together.chain(proofs::edits(sampler, pass, proof)))
}
