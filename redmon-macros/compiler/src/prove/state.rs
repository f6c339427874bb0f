//! What the proof of one rule works with.

use super::code::{Pieces, Side};
use super::derivation::{Claim, Given};
use super::facts::Fact;
use super::lemmas::Lemmas;
use super::oracle::Oracle;
use super::signs::{Sign, Signs, index};
use crate::resolve::Rule;
use crate::resolve::translation::Translation;
use redmon_runtime::untyped::{Free, Node, Search, Syntactic, Theory, spec};
use redmon_runtime::{LimitError, Limits, Name};

/// All that is the same for each rule.
pub struct World<'a> {
    pub translation: &'a Translation,
    pub pieces: Pieces<'a>,
    pub signs: Signs,
    /// The target, with its negations decided and with them assumed.
    pub exact: &'static Theory,
    pub lenient: &'static spec::Spec,
    pub lemmas: Lemmas,
}

/// Why something does not follow.
#[derive(Clone)]
pub enum Gap {
    /// Two lengths would have to be equal.
    Lengths(Node, Node),
    /// Two terms would have to be equal.
    Mismatch,
    /// A sentence on what is not known.
    Unknown(String),
    /// The bound on work, or on the size of a term.
    Bound,
}

pub type Found<T> = Result<T, Gap>;

impl From<LimitError> for Gap {
    fn from(limit: LimitError) -> Gap {
        match limit {
            LimitError::Loop { rules, .. } => Gap::Unknown(format!(
                "search in the target loops, through `{}`",
                rules.join("`, `")
            )),
            LimitError::EndlessClass { .. } | LimitError::EndlessRewriting { .. } => {
                Gap::Unknown(limit.to_string())
            }
            _ => Gap::Bound,
        }
    }
}

/// The values of a rule's metavariables, each under its `deps`, and the names of its binders.
#[derive(Clone)]
pub struct Values<'a> {
    pub rule: &'a Rule,
    pub side: Side,
    pub of: Vec<Option<Node>>,
    pub names: Vec<Option<Name>>,
}

impl<'a> Values<'a> {
    pub fn new(rule: &'a Rule, side: Side) -> Self {
        let (of, names) =
            (vec![None; rule.metas.len() + rule.locals.len()], vec![None; rule.binders.len()]);
        Values { rule, side, of, names }
    }

    pub fn get(&self, meta: usize) -> Found<Node> {
        self.of[meta].clone().ok_or(Gap::Mismatch)
    }

    pub fn name(&self, binder: usize) -> Name {
        self.names[binder].clone().unwrap_or_else(|| self.rule.binders[binder].name.shown().into())
    }
}

/// One item of a repetition. Unless it is a single one, it has an index and a length.
#[derive(Clone)]
pub struct Round<T> {
    pub over: Option<(usize, Node)>,
    pub item: T,
}

/// The kind of context that a hole is.
#[derive(Clone, Copy)]
pub enum Context {
    /// The image of one of the source.
    Source(usize),
    Target(usize),
}

pub struct Prover<'a> {
    pub world: &'a World<'a>,
    pub rule: Option<&'a Rule>,
    /// What the source's rule says: its side conditions, its other premises, and its contexts.
    pub facts: Vec<Fact>,
    pub givens: Vec<Given>,
    pub contexts: Vec<(usize, Context)>,
    /// Each length that the rule makes equal to another.
    pub lengths: Vec<(Node, Node)>,
    /// Whether a condition that the source's patterns carry is taken as a fact.
    pub is_assuming: bool,
    /// Whether a premise that is a step becomes exactly one step.
    pub keeps_steps: bool,
    /// By index: its length, and how many others of that length are under way around it. So the same
    /// repetition has the same index each time, and a fact about it can be looked up.
    pub indices: Vec<(Node, usize)>,
    pub open: Vec<usize>,
    /// How many binders the current premise stands under, and what is assumed there.
    pub depth: u32,
    pub assumed: Vec<(Claim, u32)>,
    /// Whether the current goal is one that the checker will decide by a search.
    pub is_aside: bool,
    /// The target with the givens among its rules, once that is needed.
    pub theory: Option<Oracle>,
    /// Why something that search proposed could not be used.
    pub doubt: Option<Gap>,
    pub work_left: u64,
}

impl<'a> Prover<'a> {
    /// The most nodes of a schematic term.
    pub const MOST_NODES: u64 = 4000;
    /// The most work of one search by the runtime.
    const MOST_WORK: u64 = 10_000;

    pub fn new(world: &'a World<'a>, work_left: u64) -> Self {
        let (facts, givens, contexts, lengths, indices, open, assumed) = Default::default();
        Prover {
            world,
            rule: None,
            facts,
            givens,
            contexts,
            lengths,
            is_assuming: false,
            keeps_steps: false,
            indices,
            open,
            depth: 0,
            assumed,
            is_aside: false,
            theory: None,
            doubt: None,
            work_left,
        }
    }

    pub fn spend(&mut self, work: u64) -> Found<()> {
        self.work_left = self.work_left.saturating_sub(work);
        if self.work_left == 0 { Err(Gap::Bound) } else { Ok(()) }
    }

    /// Pays for a term that has been made.
    pub fn made(&mut self, node: Node) -> Found<Node> {
        self.spend(node.size().min(Prover::MOST_NODES))?;
        if node.size() > Prover::MOST_NODES { Err(Gap::Bound) } else { Ok(node) }
    }

    pub fn search(&self, theory: &'static Theory) -> Search {
        Search::schematic(
            theory,
            &Limits::default()
                .max_work(Prover::MOST_WORK)
                .max_depth(1000)
                .max_size(Prover::MOST_NODES),
        )
    }

    /// Asks something of a search, and pays for it.
    pub fn ask<T>(
        &mut self,
        search: &mut Search,
        ask: impl FnOnce(&mut Search) -> Result<T, LimitError>,
    ) -> Found<T> {
        let (before, answer) = (search.work(), ask(search));
        // Rewriting that ends at a limit has not been counted.
        let is_cut = matches!(answer, Err(LimitError::Work { .. } | LimitError::Size { .. }));
        let work =
            if is_cut { 4 * Prover::MOST_WORK } else { search.work().saturating_sub(before) };
        self.spend(8 * (1 + work))?;
        Ok(answer?)
    }

    /// Whether all instances of two terms are equal, modulo the target's equations.
    pub fn equal(&mut self, a: &Node, b: &Node) -> Found<bool> {
        match a == b || self.world.exact.spec.equations.is_empty() {
            true => Ok(a == b),
            false => self.ask(&mut self.search(self.world.exact), |search| search.equal(a, b)),
        }
    }

    pub fn all_equal<'n>(
        &mut self,
        pairs: impl IntoIterator<Item = (&'n Node, &'n Node)>,
    ) -> Found<()> {
        pairs
            .into_iter()
            .try_for_each(|(a, b)| self.equal(a, b)?.then_some(()).ok_or(Gap::Mismatch))
    }

    /// The length of a value of the source. It comes with no terms for its binders.
    pub fn length(&self, bare: &Node) -> Node {
        let mut length = self.world.signs.make(Sign::Length, [bare]);
        while let Some((_, other)) = self.lengths.iter().find(|(own, _)| *own == length) {
            length = other.clone();
        }
        length
    }

    /// Does something for an item of this length, or for a single one, with its index.
    pub fn round<T>(
        &mut self,
        length: Option<&Node>,
        visit: impl FnOnce(&mut Self, &Node) -> Found<T>,
    ) -> Found<Round<T>> {
        let Some(length) = length else {
            return Ok(Round { over: None, item: visit(self, &self.world.signs.blank())? });
        };
        let own =
            (length.clone(), self.open.iter().filter(|it| self.indices[**it].0 == *length).count());
        let number = self.indices.iter().position(|it| *it == own).unwrap_or(self.indices.len());
        self.indices.extend((number == self.indices.len()).then_some(own));
        self.open.push(number);
        let item = visit(self, &index(number));
        self.open.pop();
        Ok(Round { over: Some((number, length.clone())), item: item? })
    }

    /// The item of a sequence that a round has made.
    pub fn close(&self, round: Round<Node>) -> Node {
        let Some((number, length)) = round.over else { return round.item };
        self.world
            .signs
            .make(Sign::Each, [&length, &round.item.abstract_over(&Free::new(number), 0)])
    }
}
