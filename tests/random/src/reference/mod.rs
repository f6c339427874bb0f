//! What a calculus means, as plainly as it can be said. It shares no code with redmon.

mod classes;
mod congruence;
mod derive;
mod instance;
mod matching;
mod negation;
mod terms;

pub use derive::{Answer, Goal};
pub use instance::Instance;
pub use terms::{Term, Var};

use crate::calculus::{Calculus, Rule, Sort};
use crate::tally::Tally;
use classes::Class;
use matching::Splits;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;

/// Why the reference gives no answer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stop {
    /// The caller has all that it wants.
    Enough,
    TooLarge,
    Endless,
    /// The `=>` equations give two normal forms, which redmon leaves to the user to rule out.
    NotConfluent,
    /// The design allows more than one answer.
    Unclear,
    /// A term cannot be built, or a side condition does not hold, so its rule does not apply.
    Fails,
    /// A metavariable has no value yet.
    Unknown,
}

/// Nothing, in place of [`Stop::Fails`].
pub fn or_nothing<T>(outcome: Result<T, Stop>) -> Result<Option<T>, Stop> {
    match outcome {
        Err(Stop::Fails) => Ok(None),
        Err(Stop::Unknown) => panic!("the generator lets information flow"),
        outcome => outcome.map(Some),
    }
}

pub struct Reference<'a> {
    pub calculus: &'a Calculus,
    /// In the order in which they are tried.
    rules: Vec<&'a Rule>,
    fuel: Cell<usize>,
    classes: RefCell<HashMap<Term, Class>>,
    normal_classes: RefCell<HashMap<Term, Result<Class, Stop>>>,
    splits: RefCell<HashMap<(usize, Term), Splits>>,
    /// [`Var::count`] as the current search aside began.
    began: Cell<Option<u64>>,
    doubt: Cell<Option<Var>>,
    /// How often each rule, clause and frame has applied, and what else has happened.
    pub notes: RefCell<Tally>,
}

impl<'a> Reference<'a> {
    pub fn new(calculus: &'a Calculus, innermost: bool) -> Self {
        let (fuel, classes, normal_classes, splits, began, doubt, notes) = Default::default();
        let mut rules: Vec<_> = calculus.rules.iter().collect();
        if innermost {
            rules.sort_by_key(|rule| !congruence::is_congruence(calculus, rule));
        }
        Reference { calculus, rules, fuel, classes, normal_classes, splits, began, doubt, notes }
    }

    /// Grants the effort for one question.
    pub fn refuel(&self) {
        self.fuel.set(if self.calculus.has_equations() { 6_000 } else { 20_000 });
        self.splits.take();
    }

    fn spend(&self, term: &Term) -> Result<(), Stop> {
        let (size, most) = (term.size(), if self.calculus.has_equations() { 24 } else { 250 });
        let left = self.fuel.get().checked_sub(size).filter(|_| size <= most);
        left.map(|left| self.fuel.set(left)).ok_or(Stop::TooLarge)
    }

    fn spend_one(&self) -> Result<(), Stop> {
        self.spend(&Term::Number(0))
    }

    fn note(&self, what: &str) {
        self.notes.borrow_mut().add(what, 1);
    }

    fn units(&self, op: usize) -> [Option<usize>; 2] {
        self.calculus.ops.get(op).map_or([None; 2], |op| op.units)
    }

    pub fn sort(&self, term: &Term) -> Option<Sort> {
        match term {
            Term::Var(Var::Hole) | Term::Number(_) => None,
            Term::Var(var) => Some(var.sort()),
            Term::Op(op, _) => self.calculus.ops.get(*op).map(|op| op.sort),
        }
    }

    /// The goal whose answers are the steps of a term.
    pub fn steps_of(&self, term: &Term) -> Goal {
        (self.sort(term).expect("a number is no term"), vec![term.clone()])
    }

    /// The terms that taking the first step goes through, to a normal form or to `most` steps.
    pub fn trace(&'a self, term: &Term, most: usize) -> Result<Vec<Term>, Stop> {
        let mut terms = vec![self.key(term)?];
        while terms.len() <= most {
            self.refuel();
            let Some(mut step) = self.answers(&self.steps_of(&terms[terms.len() - 1]), 1)?.pop()
            else {
                break;
            };
            terms.append(&mut step.outputs);
        }
        Ok(terms)
    }
}
