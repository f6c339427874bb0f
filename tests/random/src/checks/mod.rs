//! What has to hold of every term of every calculus. A check panics when it does not.

mod deriving;
mod equality;
mod limits;
mod running;
mod writing;

use crate::calculus::{Calculus, Kind};
use crate::generate::Terms;
use crate::reference::{Reference, Stop, Term};
use crate::subject::Subject;
use crate::tally::Tally;
use fastrand::Rng;
use redmon_runtime::{LimitError, Limits, Strategy};

pub struct Check {
    pub name: &'static str,
    /// On how many terms of each calculus it runs: without equations, and with.
    pub terms: [usize; 2],
    pub run: fn(&mut Case<'_>, &Term) -> Outcome,
}

pub const ALL: &[Check] = &[
    Check { name: "steps", terms: [8, 6], run: deriving::steps },
    Check { name: "judgments", terms: [6, 3], run: deriving::judgments },
    Check { name: "substitution", terms: [3, 2], run: deriving::substitution },
    Check { name: "normalize", terms: [24, 2], run: running::normalize },
    Check { name: "graph", terms: [2, 1], run: running::graph },
    Check { name: "long run", terms: [1, 0], run: running::long_run },
    Check { name: "equal", terms: [0, 10], run: equality::equal },
    Check { name: "print", terms: [8, 4], run: writing::print_then_read },
    Check { name: "save", terms: [3, 2], run: writing::save_then_load },
    Check { name: "limits", terms: [1, 2], run: limits::hold },
];

/// Why a check came to no verdict.
#[derive(Debug)]
pub enum Skip {
    /// It is not about this calculus or this term.
    Idle,
    Reference(Stop),
    /// Modulo equations, redmon may say that an answer is out of its reach.
    GaveUp,
}

pub type Outcome<T = ()> = Result<T, Skip>;

impl From<Stop> for Skip {
    fn from(stop: Stop) -> Skip {
        Skip::Reference(stop)
    }
}

pub struct Case<'a> {
    pub calculus: &'a Calculus,
    pub subject: Subject,
    pub strategy: Strategy,
    pub reference: &'a Reference<'a>,
    pub rng: Rng,
    pub tally: &'a mut Tally,
}

impl Case<'_> {
    fn limits(&self) -> Limits {
        Limits::default().max_work(200_000).max_size(100_000)
    }

    /// What redmon found where the reference has an answer.
    fn answered<T>(&self, outcome: Result<T, LimitError>) -> Outcome<T> {
        outcome.map_err(|limit| {
            assert!(self.calculus.has_equations(), "the reference has an answer, but: {limit}");
            Skip::GaveUp
        })
    }

    fn any(&mut self, kind: Kind, size: usize) -> Term {
        Terms { calculus: self.calculus, rng: &mut self.rng, closed: false }.any(kind, size, &[])
    }

    /// A node as the reference would give it.
    fn key(&self, node: &redmon_runtime::untyped::Node) -> Outcome<Term> {
        Ok(self.reference.key(&self.subject.term(node))?)
    }

    fn show_all<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> Vec<String> {
        terms.into_iter().map(|term| self.subject.show(term)).collect()
    }
}
