//! What has to hold of every term of every calculus. A check panics when it does not.

mod deriving;
mod equality;
mod limits;
mod running;
mod typesetting;
mod writing;

use crate::calculus::{Calculus, Kind};
use crate::constructs;
use crate::generate::{Style, Terms};
use crate::reference::{Reference, Stop, Term};
use crate::subject::Subject;
use crate::tally::Tally;
use fastrand::Rng;
use redmon_runtime::{LimitError, Limits, Strategy};
use std::fmt::Debug;

pub struct Check {
    pub name: &'static str,
    /// On how many terms of a calculus it runs: a plain one, one with equations, one with
    /// structures, and a language.
    terms: [usize; 4],
    pub run: fn(&mut Case<'_>, &Term) -> Outcome,
}

impl Check {
    pub fn terms(&self, calculus: &Calculus, style: Style) -> usize {
        self.terms[match style {
            _ if calculus.has_equations() => 1,
            Style::Language => 3,
            _ if style.is_rich() => 2,
            _ => 0,
        }]
    }
}

pub const ALL: &[Check] = &[
    Check { name: "steps", terms: [8, 6, 14, 4], run: deriving::steps },
    Check { name: "judgments", terms: [6, 3, 12, 1], run: deriving::judgments },
    Check { name: "functions", terms: [0, 2, 6, 1], run: deriving::functions },
    Check { name: "substitution", terms: [3, 2, 10, 4], run: deriving::substitution },
    Check { name: "normalize", terms: [24, 2, 10, 8], run: running::normalize },
    Check { name: "program", terms: [0, 0, 0, 10], run: running::program },
    Check { name: "graph", terms: [2, 1, 2, 1], run: running::graph },
    Check { name: "long run", terms: [1, 0, 0, 0], run: running::long_run },
    Check { name: "equal", terms: [0, 10, 0, 0], run: equality::equal },
    Check { name: "print", terms: [8, 4, 8, 1], run: writing::print_then_read },
    Check { name: "save", terms: [3, 2, 5, 2], run: writing::save_then_load },
    Check { name: "limits", terms: [1, 2, 1, 0], run: limits::hold },
    Check { name: "latex", terms: [1, 1, 2, 1], run: typesetting::latex },
];

/// Why a check came to no verdict.
#[derive(Debug)]
pub enum Skip {
    /// It is not about this calculus or this term.
    Idle,
    Reference(Stop),
    /// Modulo equations, redmon may say that an answer is out of its reach. It may also meet an
    /// endless call in a pattern before the mismatch that the reference meets first.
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
        let may_run_long = !self.calculus.contexts.is_empty() && !self.calculus.has_equations();
        let work = if may_run_long { 5_000_000 } else { 200_000 };
        Limits::default().max_work(work).max_size(100_000).max_depth(5000)
    }

    fn uses(&self, construct: &str) -> bool {
        self.calculus.figures().any(|figure| constructs::of(figure).contains(construct))
    }

    /// Search varies the derivations of a repeated premise fastest, if it only tests what was matched.
    /// So all but the first of a list may then come in another order.
    fn assert_listed<T: Ord + Debug>(&self, mut found: Vec<T>, mut expected: Vec<T>, what: &str) {
        if found != expected
            && found.first() == expected.first()
            && self.uses(constructs::EARLY_REPETITIONS)
        {
            found.sort();
            expected.sort();
        }
        assert_eq!(found, expected, "{what}");
    }

    /// What redmon found where the reference has an answer.
    fn answered<T>(&self, outcome: Result<T, LimitError>) -> Outcome<T> {
        outcome.map_err(|limit| {
            let may_give_up = self.calculus.has_equations() || self.uses(constructs::MATCHED_CALLS);
            assert!(may_give_up, "the reference has an answer, but: {limit}");
            Skip::GaveUp
        })
    }

    fn any(&mut self, kind: Kind, size: usize) -> Term {
        Terms { reference: self.reference, rng: &mut self.rng, closed: false }.any(kind, size, &[])
    }

    /// A node as the reference would give it.
    fn key(&self, node: &redmon_runtime::untyped::Node) -> Outcome<Term> {
        Ok(self.reference.key(&self.subject.term(node))?)
    }

    fn show_all<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> Vec<String> {
        terms.into_iter().map(|term| self.subject.show(term)).collect()
    }
}
