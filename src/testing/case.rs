//! What is generated, tested and shrunk, for any signature.

use crate::{LimitError, Limits, Strategy};
use redmon_runtime::untyped::spec::{Equation, JudgmentId, Kind, SortId};
use redmon_runtime::untyped::text::{Scoped, Tree};
use redmon_runtime::untyped::{Args, Node, Proof, Replacement, Search, Syntactic, Theory};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::BuildHasher;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// What the cases of a [`Source`] are.
#[derive(Clone, Copy)]
pub(super) enum Domain {
    Terms(SortId),
    /// Derivations that search finds. Only their conclusions matter.
    Claims(JudgmentId),
    /// As `Claims`, with inputs that tend to have several derivations.
    Forks(JudgmentId),
    /// Derivations by any rules.
    Witnesses(JudgmentId),
    Instances(&'static Equation),
    Substitutions,
}

impl Domain {
    pub fn judgment(self) -> Option<JudgmentId> {
        match self {
            Domain::Claims(id) | Domain::Forks(id) | Domain::Witnesses(id) => Some(id),
            _ => None,
        }
    }
}

/// Where cases come from.
#[derive(Clone)]
pub(super) struct Source {
    pub theory: &'static Theory,
    pub domain: Domain,
    pub size: u64,
    /// Whether a check may go beyond that size.
    pub grows: bool,
    pub open: bool,
    /// Whether each case comes with a substitution.
    pub substitutes: bool,
    pub limits: Limits,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Subject {
    Nothing,
    Term(Node),
    Proof(Proof),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Case {
    pub subject: Subject,
    /// Free variables, each with its term.
    pub substitution: Vec<(Node, Node)>,
}

impl Subject {
    pub fn term(&self) -> &Node {
        match self {
            Subject::Term(term) => term,
            _ => unreachable!("the domain holds terms"),
        }
    }

    pub fn proof(&self) -> &Proof {
        match self {
            Subject::Proof(proof) => proof,
            _ => unreachable!("the domain holds derivations"),
        }
    }
}

impl Case {
    pub fn term(&self) -> &Node {
        self.subject.term()
    }

    pub fn proof(&self) -> &Proof {
        self.subject.proof()
    }

    pub fn digest(&self) -> u64 {
        FxBuildHasher.hash_one(self)
    }

    /// A term or a derivation after the substitution.
    pub fn substituted<T: Syntactic>(&self, item: &T) -> T {
        item.replace_free(|variable, sort| {
            let variable = Node::free(variable.clone(), sort);
            let entry = self.substitution.iter().find(|(key, _)| *key == variable);
            entry.map_or(Replacement::Keep, |(_, term)| Replacement::Term(term.clone()))
        })
    }

    pub fn with(&self, subject: Subject) -> Case {
        Case { subject, substitution: self.substitution.clone() }
    }
}

impl Source {
    pub fn new(theory: &'static Theory, domain: Domain) -> Source {
        let limits = Source::limits_of_a_case();
        Source { theory, domain, size: 30, grows: true, open: false, substitutes: false, limits }
    }

    /// Random programs often diverge, so each gets far less than a run of its own would.
    pub fn limits_of_a_case() -> Limits {
        Limits::default().max_size(2_000).max_work(20_000).max_nodes(200)
    }

    pub fn sized(self, size: u64) -> Source {
        Source { size, grows: false, ..self }
    }

    pub fn greatest_size(&self) -> u64 {
        if self.grows { 4 * self.size } else { self.size }
    }

    /// That of a state which is built up step by step. Such a case is cheap to find.
    pub fn greatest_state(&self) -> u64 {
        if self.grows { 10 * self.size } else { self.size }
    }

    /// Those of the inputs of a judgment.
    pub fn kinds(&self, judgment: JudgmentId) -> Vec<Kind> {
        let judgment = self.theory.spec.judgment(judgment);
        judgment.inputs(judgment.positions).map(|position| position.kind).collect()
    }

    pub fn search(&self, judgment: JudgmentId, inputs: Args) -> Search {
        let mut search = Search::new(self.theory, Strategy::First, &self.limits);
        search.start(judgment, inputs);
        search
    }

    pub fn steps(&self, term: &Node) -> Search {
        self.search(term.sort().expect("data has no steps"), [term.clone()].into_iter().collect())
    }

    pub fn inputs(&self, proof: &Proof) -> Args {
        self.theory.spec.judgment(proof.judgment()).inputs(proof.args()).cloned().collect()
    }

    pub fn outputs(&self, proof: &Proof) -> Args {
        self.theory.spec.judgment(proof.judgment()).outputs(proof.args()).cloned().collect()
    }

    /// The nodes of a case's term or inputs, and of its substitution.
    pub fn nodes(&self, case: &Case) -> u64 {
        let subject = match &case.subject {
            Subject::Nothing => 0,
            Subject::Term(term) => term.size(),
            Subject::Proof(proof) => total(&self.inputs(proof)),
        };
        subject.saturating_add(total(case.substitution.iter().map(|(_, term)| term)))
    }

    /// What shrinking makes smaller.
    pub fn weight(&self, case: &Case) -> u64 {
        let mut weight = self.nodes(case);
        if let Domain::Witnesses(_) | Domain::Instances(_) = self.domain {
            for part in parts(case.proof()) {
                weight = weight.saturating_add(total(part.metas())).saturating_add(1);
            }
        }
        weight
    }

    /// What a case is, in words.
    pub fn wanted(&self) -> String {
        let (spec, closed) = (self.theory.spec, if self.open { "" } else { "closed " });
        let wanted = match self.domain {
            Domain::Terms(sort) => format!("term of sort `{}`", spec.sort_name(sort)),
            Domain::Claims(id) | Domain::Forks(id) | Domain::Witnesses(id) => {
                format!("derivation of `{}`", spec.judgment(id).name)
            }
            Domain::Instances(equation) => format!("instance of `{}`", equation.rule.name),
            Domain::Substitutions => "substitution".to_owned(),
        };
        format!("{closed}{wanted}")
    }

    /// What was looked for in vain, and what may help.
    pub fn why_empty(&self) -> String {
        let open = if self.open { "" } else { ", or free variables (`open`)" };
        format!("no {} was found; it may need other `Data::samples`{open}", self.wanted())
    }

    pub fn show_term(&self, term: &Node) -> String {
        Scoped::new(self.theory.grammar()).term(term)
    }

    pub fn show_claim(&self, proof: &Proof) -> String {
        Scoped::new(self.theory.grammar()).claim(proof.judgment(), proof.args())
    }

    pub fn show(&self, case: &Case) -> String {
        let subject = match (&case.subject, self.domain) {
            (Subject::Nothing, _) => String::new(),
            (Subject::Term(term), _) => self.show_term(term),
            (Subject::Proof(proof), Domain::Forks(judgment)) => {
                Scoped::new(self.theory.grammar()).question(judgment, &self.inputs(proof))
            }
            (Subject::Proof(proof), Domain::Witnesses(_)) => {
                Tree::new(self.theory.grammar(), proof).to_string()
            }
            (Subject::Proof(proof), Domain::Instances(_)) => {
                format!("{} = {}", self.show_term(proof.source()), self.show_term(proof.target()))
            }
            (Subject::Proof(proof), _) => self.show_claim(proof),
        };
        let entry = |(variable, term): &(Node, Node)| {
            format!("{} := {}", self.show_term(variable), self.show_term(term))
        };
        match case.substitution.iter().map(entry).collect::<Vec<_>>() {
            entries if entries.is_empty() => subject,
            entries => format!("{subject}\nwith {{{}}}", entries.join(", ")),
        }
    }
}

/// Why no case was generated.
pub(super) enum Miss {
    NotFound,
    /// Search could not confirm the claim that is shown, with this many nodes in its inputs.
    Limit(String, u64, LimitError),
    /// Likewise, since a rule's code has panicked with this message.
    Panic(String, u64, String),
}

/// The result of some work, or the message that it panics with.
pub(super) fn catch<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message").to_owned()
    })
}

pub(super) fn total<'a>(terms: impl IntoIterator<Item = &'a Node>) -> u64 {
    terms.into_iter().fold(0, |sum, term| sum.saturating_add(term.size()))
}

/// A derivation and those inside it, parents first. The parts of a large one that is shared come once.
pub(super) fn parts(proof: &Proof) -> impl Iterator<Item = &Proof> {
    const LARGE: u64 = 64;
    let (mut todo, mut seen) = (vec![proof], FxHashSet::default());
    std::iter::from_fn(move || {
        let part = todo.pop()?;
        if part.size() < LARGE || seen.insert(part.premises().as_ptr()) {
            todo.extend(part.premises().iter().rev());
        }
        Some(part)
    })
}
