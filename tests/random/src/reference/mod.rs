//! What a calculus means, as plainly as it can be said. It shares no code with redmon.

mod classes;
mod derive;
mod instance;
mod terms;

pub use derive::{Answer, Goal};
pub use instance::Instance;
pub use terms::{Term, Var};

use crate::calculus::{Calculus, Rule, Sort};
use classes::Class;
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
}

pub struct Reference<'a> {
    calculus: &'a Calculus,
    /// In the order in which they are tried.
    rules: Vec<&'a Rule>,
    fuel: Cell<usize>,
    classes: RefCell<HashMap<Term, Class>>,
    normal_classes: RefCell<HashMap<Term, Result<Class, Stop>>>,
}

impl<'a> Reference<'a> {
    pub fn new(calculus: &'a Calculus, innermost: bool) -> Self {
        let (fuel, classes, normal_classes) = Default::default();
        let mut rules: Vec<_> = calculus.rules.iter().collect();
        let reference = Reference { calculus, rules: Vec::new(), fuel, classes, normal_classes };
        if innermost {
            rules.sort_by_key(|rule| !reference.is_congruence(rule));
        }
        Reference { rules, ..reference }
    }

    /// Grants the effort for one question.
    pub fn refuel(&self) {
        self.fuel.set(if self.calculus.has_equations() { 6_000 } else { 20_000 });
    }

    fn spend(&self, term: &Term) -> Result<(), Stop> {
        let most = if self.calculus.has_equations() { 24 } else { 150 };
        let left = self.fuel.get().checked_sub(term.size()).filter(|_| term.size() <= most);
        left.map(|left| self.fuel.set(left)).ok_or(Stop::TooLarge)
    }

    pub fn sort(&self, term: &Term) -> Option<Sort> {
        match term {
            Term::Var(var) => Some(var.sort()),
            Term::Op(op, _) => Some(self.calculus.ops[*op].sort),
            Term::Number(_) => None,
        }
    }

    /// The goal whose answers are the steps of a term.
    pub fn steps_of(&self, term: &Term) -> Goal {
        (self.sort(term).expect("a number is no term"), vec![term.clone()])
    }

    /// The terms that taking the first step goes through, to a normal form or to `most` steps.
    pub fn trace(&self, term: &Term, most: usize) -> Result<Vec<Term>, Stop> {
        let mut terms = vec![self.key(term)?];
        while terms.len() <= most {
            let Some(mut step) = self.answers(&self.steps_of(&terms[terms.len() - 1]), 1)?.pop()
            else {
                break;
            };
            terms.append(&mut step.outputs);
        }
        Ok(terms)
    }
}
