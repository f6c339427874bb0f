//! Running the checks on one calculus, and making a failure small.

use crate::calculus::{Calculus, Kind, Pat};
use crate::checks::{self, Case, Check, Outcome, Skip};
use crate::constructs;
use crate::generate::{self, Dice, Style, Terms};
use crate::reference::{Reference, Term};
use crate::subject::Subject;
use crate::tally::Tally;
use fastrand::Rng;
use redmon_runtime::Strategy;
use std::collections::{BTreeSet, HashMap};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// One check, with all its inputs but the calculus and the term.
struct Trial {
    check: &'static Check,
    strategy: Strategy,
    rng: Rng,
}

/// Runs every check on the calculus of a seed, and describes the first failure.
pub fn run(style: Style, seed: u64, tally: &mut Tally) -> Result<(), String> {
    let mut rng = Rng::with_seed(seed);
    let calculus = generate::calculus(&mut rng, style);
    let subject =
        attempt(|| Subject::new(&calculus)).map_err(|why| format!("{why}\n{calculus}"))?;
    let references = [false, true].map(|innermost| Reference::new(&calculus, innermost));
    let sizes: &[usize] =
        if calculus.has_equations() { &[2, 3, 4, 5, 6, 8] } else { &[3, 5, 8, 12, 20] };
    let terms = |check: &Check| check.terms(&calculus, style);
    let mut passed = Vec::new();
    for check in checks::ALL.iter().flat_map(|check| std::iter::repeat_n(check, terms(check))) {
        let (sort, size, closed) =
            (rng.pick(&[0, 0, calculus.sorts - 1]), rng.pick(sizes), rng.bool());
        let is_nest = !calculus.has_equations() && rng.chance(35);
        let strategy = rng.pick(&[Strategy::First, Strategy::Innermost]);
        let reference = &references[strategy as usize];
        reference.refuel();
        let mut terms =
            Terms { reference, rng: &mut rng, closed: closed || check.name == "program" };
        let term = match is_nest {
            _ if check.name == "program" => terms.program(),
            true => terms.nest(Kind::Sort(sort), 2, &[]),
            false => terms.any(Kind::Sort(sort), size, &[]),
        };
        let trial = Trial { check, strategy, rng: rng.fork() };
        let verdict = match trial.run(&calculus, subject, reference, &term, tally) {
            Ok(Ok(())) => {
                passed.push(reference.notes.take());
                "passed".to_owned()
            }
            Ok(Err(Skip::Idle)) => continue,
            Ok(Err(Skip::GaveUp)) => "redmon gave up".to_owned(),
            Ok(Err(Skip::Reference(stop))) => format!("skipped as {stop:?}"),
            Err(why) => return Err(trial.shrunk(calculus.clone(), term, why)),
        };
        tally.add(&format!("{}: {verdict}", check.name), 1);
    }
    count_constructs(&calculus, &passed, tally);
    Ok(())
}

/// Counts for each construct the checks that passed, and in which a figure with it applied.
fn count_constructs(calculus: &Calculus, passed: &[Tally], tally: &mut Tally) {
    let figures =
        HashMap::<_, _>::from_iter(calculus.figures().map(|it| (&it.name[..], constructs::of(it))));
    for notes in passed {
        let used = notes
            .counts()
            .flat_map(|(note, _)| figures.get(note).cloned().unwrap_or([note].into()));
        BTreeSet::from_iter(used).into_iter().for_each(|construct| tally.add(construct, 1));
    }
}

fn attempt<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let literal = panic.downcast_ref::<&str>().map(|text| text.to_string());
        panic.downcast_ref::<String>().cloned().or(literal).unwrap_or_default()
    })
}

impl Trial {
    fn run(
        &self,
        calculus: &Calculus,
        subject: Subject,
        reference: &Reference<'_>,
        term: &Term,
        tally: &mut Tally,
    ) -> Result<Outcome, String> {
        let (strategy, rng) = (self.strategy, self.rng.clone());
        reference.refuel();
        reference.notes.take();
        attempt(|| {
            (self.check.run)(&mut Case { calculus, subject, strategy, reference, rng, tally }, term)
        })
    }

    fn shrunk(&self, mut calculus: Calculus, mut term: Term, mut why: String) -> String {
        loop {
            let calculi = smaller_calculi(&calculus).into_iter().map(|it| (it, term.clone()));
            let terms =
                smaller_terms(&calculus, &term).into_iter().map(|it| (calculus.clone(), it));
            let failing = calculi.chain(terms).find_map(|(calculus, term)| {
                let reference = Reference::new(&calculus, self.strategy == Strategy::Innermost);
                let why = self.run(
                    &calculus,
                    attempt(|| Subject::new(&calculus)).ok()?,
                    &reference,
                    &term,
                    &mut Tally::default(),
                );
                Some((why.err()?, calculus.clone(), term))
            });
            let Some(smaller) = failing else { break };
            (why, calculus, term) = smaller;
        }
        let (check, strategy, term) =
            (self.check.name, self.strategy, Subject::new(&calculus).show(&term));
        format!("`{check}` with {strategy:?} on {term}\n{why}\n{calculus}")
    }
}

fn smaller_calculi(calculus: &Calculus) -> Vec<Calculus> {
    let without = |remove: &dyn Fn(&mut Calculus)| {
        let mut smaller = calculus.clone();
        remove(&mut smaller);
        smaller
    };
    // The reference knows of units from the operations, so their laws have to stay.
    let is_law = |at: &usize| {
        let claim = &calculus.equations[*at].conclusion;
        let mut sides = claim.inputs.iter().chain(&claim.outputs);
        sides.any(|side| matches!(side, Pat::Op(op, _) if calculus.ops[*op].units != [None; 2]))
    };
    let equations = (0..calculus.equations.len()).filter(|at| !is_law(at));
    let without_rule = |it: &mut Calculus, at: usize| {
        let sugar = it.rules.remove(at).sugar;
        it.rules.retain(|rule| sugar.is_none() || rule.sugar != sugar);
    };
    let places = |lengths: Vec<usize>| {
        lengths.into_iter().enumerate().flat_map(|(id, it)| (0..it).map(move |at| (id, at)))
    };
    let clauses = places(calculus.functions.iter().map(|(_, clauses)| clauses.len()).collect());
    // The rules of `congruence E` would have to go with their frames.
    let is_lifted =
        calculus.rules.iter().any(|rule| rule.sugar.as_ref().is_some_and(|it| !it.contains('[')));
    let frames =
        places(calculus.contexts.iter().filter(|_| !is_lifted).map(|it| it.frames.len()).collect());
    ((0..calculus.notations.len()).map(|at| without(&|it| _ = it.notations.remove(at))))
        .chain((0..calculus.rules.len()).map(|at| without(&|it| without_rule(it, at))))
        .chain(clauses.map(|(id, at)| without(&|it| _ = it.functions[id].1.remove(at))))
        .chain(frames.map(|(id, at)| without(&|it| _ = it.contexts[id].frames.remove(at))))
        .chain((0..calculus.rewrites.len()).map(|at| without(&|it| _ = it.rewrites.remove(at))))
        .chain(equations.map(|at| without(&|it| _ = it.equations.remove(at))))
        .collect()
}

/// The term with an argument or a constant in place of some part, or with an item less.
fn smaller_terms(calculus: &Calculus, term: &Term) -> Vec<Term> {
    let Term::Op(op, args) = term else { return Vec::new() };
    let declared = calculus.ops.get(*op);
    let constant =
        |sort| calculus.ops_of(sort).into_iter().find(|it| calculus.ops[*it].args.is_empty());
    let leaf = declared.and_then(|it| constant(it.sort)).filter(|_| !args.is_empty());
    let mut found = Vec::from_iter(leaf.map(|op| Term::op(op, [])));
    for (position, (binders, arg)) in args.iter().enumerate() {
        if declared.is_some_and(|it| it.args[position].1 == Kind::Sort(it.sort))
            && !binders.iter().any(|x| arg.has(*x))
        {
            found.push(arg.clone());
        }
        if *op == Term::LIST {
            found.push(Term::Op(*op, [&args[..position], &args[position + 1..]].concat().into()));
        }
        found.extend(smaller_terms(calculus, arg).into_iter().map(|smaller| {
            let mut args = args.to_vec();
            args[position].1 = smaller;
            Term::Op(*op, args.into())
        }));
    }
    found
}
