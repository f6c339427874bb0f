//! Finding derivations: lazily, in rule order, premises depth first.
//!
//! A [`Goal`] is a suspended enumeration of the derivations of one claim. The goals being worked
//! on form an explicit stack, so depth costs heap and never the call stack.

mod aside;
mod context;
mod doubt;
mod entering;
mod explain;
mod goal;
mod infer;
mod schematic;
mod solver;
mod table;

pub use explain::{Cause, Explanation};

use crate::base::{Budget, LimitError, Limits, stack_grown};
use crate::checker::{Inference, Proof, unchecked};
use crate::engines::{Order, Strategy, Theory};
use crate::equations::{Equations, Laws};
use crate::terms::spec::{JudgmentId, Rule};
use crate::terms::{Args, Node};
use context::Context;
use doubt::Opened;
use explain::Failure;
use goal::{Goal, Move, Reply};
use infer::Inference as Guessing;
use table::Table;

/// A search for derivations. It can be started many times, and all starts share one budget.
pub struct Search {
    theory: &'static Theory,
    strategy: Strategy,
    order: &'static Order,
    laws: &'static Laws,
    pub(crate) budget: Budget,
    pub(crate) equations: Equations,
    table: Table,
    /// Why each failed goal failed. Only kept when an explanation is wanted.
    failures: Option<Vec<Failure>>,
    /// The question as it was asked, and whether its goal has been made.
    question: Option<(JudgmentId, Args, bool)>,
    /// Those of its outputs that were given.
    outputs: Vec<Option<Node>>,
    /// What takes the place of goals, if its judgment guesses.
    guessing: Option<Box<Guessing>>,
    #[expect(clippy::vec_box, reason = "goals move between this stack and their parents")]
    stack: Vec<Box<Goal>>,
    /// The rules whose side conditions or calls are being decided.
    asides: Vec<&'static Rule>,
    /// The calls among those, outermost first.
    calls: Vec<(JudgmentId, Args)>,
    /// A variable to which some failure in the current side condition was due.
    doubt: Option<Node>,
    running: bool,
    /// Whether functions are called on the machine first.
    uses_machine: bool,
    /// Whether only conclusions are wanted, so that any derivation of one will do.
    pub(crate) is_brief: bool,
    /// The rules that the question is confined to.
    only: Option<&'static [&'static Rule]>,
    /// Each clause that has applied, with its arguments. Only kept on request.
    clauses: Option<Vec<(&'static Rule, Args)>>,
}

impl Search {
    pub fn new(theory: &'static Theory, strategy: Strategy, limits: &Limits) -> Search {
        Search {
            theory,
            strategy,
            order: theory.order(strategy),
            laws: theory.laws(),
            budget: Budget::new(limits),
            equations: theory.equations(),
            table: Table::default(),
            failures: None,
            question: None,
            outputs: Vec::new(),
            guessing: None,
            stack: Vec::new(),
            asides: Vec::new(),
            calls: Vec::new(),
            doubt: None,
            running: false,
            uses_machine: true,
            is_brief: false,
            only: None,
            clauses: None,
        }
    }

    /// Starts over, on the derivations of a judgment with these inputs.
    pub fn start(&mut self, judgment: JudgmentId, inputs: Args) {
        self.stack.clear();
        self.asides.clear();
        self.calls.clear();
        self.order = self.theory.order(self.strategy);
        (self.running, self.only, self.guessing) = (false, None, None);
        self.outputs.clear();
        self.table.trim();
        self.equations.trim();
        self.question = Some((judgment, inputs, false));
    }

    /// Keeps to the derivations with those outputs that are given. A guess is unified with them.
    pub fn require(&mut self, outputs: impl IntoIterator<Item = Option<Node>>) {
        self.outputs = outputs.into_iter().collect();
    }

    /// Whether a derivation of the judgment can rest on a guess.
    pub fn guesses(&self, judgment: JudgmentId) -> bool {
        self.order.guesses(judgment)
    }

    /// Starts over, on the steps of a term.
    pub fn start_steps(&mut self, term: &Node) {
        self.start(term.sort().expect("data is no term"), Args::from_elem(term.clone(), 1));
    }

    /// Starts over, on those steps of a term whose last rule is one of `rules`.
    pub(crate) fn start_by(&mut self, rules: &'static [&'static Rule], term: &Node) {
        self.start_steps(term);
        self.only = Some(rules);
    }

    pub fn strategy(&self) -> Strategy {
        self.strategy
    }

    /// Whether two terms are equal, at the cost of this search.
    pub fn equal(&mut self, left: &Node, right: &Node) -> Result<bool, LimitError> {
        self.equations.equal(left, right, &mut self.budget)
    }

    /// Says why the judgment has no derivation with these inputs, if it has none.
    pub fn explain(
        self,
        judgment: JudgmentId,
        inputs: Args,
    ) -> Result<Option<Explanation>, LimitError> {
        self.explain_with(judgment, inputs, &[])
    }

    /// Likewise, with those outputs that are given.
    pub fn explain_with(
        mut self,
        judgment: JudgmentId,
        inputs: Args,
        outputs: &[Option<Node>],
    ) -> Result<Option<Explanation>, LimitError> {
        self.table = Table::default();
        self.start(judgment, inputs.clone());
        if self.guesses(judgment) {
            let failures = Guessing::failures(&mut self, (judgment, &inputs), outputs)?;
            return Ok(failures.map(|failures| Explanation::new(self.theory, &failures)));
        }
        let mut other = None;
        self.failures = Some(Vec::new());
        while let Some(proof) = self.next().transpose()? {
            if self.has_outputs(&proof, outputs)? {
                return Ok(None);
            }
            other.get_or_insert(proof);
        }
        Ok(Some(match other {
            Some(proof) => Explanation::of_other_outputs(self.theory, &inputs, &proof),
            None => Explanation::new(self.theory, &self.failures.unwrap_or_default()),
        }))
    }

    fn has_outputs(&mut self, proof: &Proof, outputs: &[Option<Node>]) -> Result<bool, LimitError> {
        let found = self.theory.spec.judgment(proof.judgment()).outputs(proof.args());
        for (given, found) in outputs.iter().zip(found) {
            if let Some(given) = given
                && !self.equal(given, found)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn is_modulo(&self) -> bool {
        !self.theory.spec.equations.is_empty()
    }

    fn answer(&mut self) -> Result<Option<Proof>, LimitError> {
        if let Some((judgment, inputs, begun @ false)) = &mut self.question {
            *begun = true;
            let (judgment, inputs) = (*judgment, inputs.clone());
            if self.order.guesses(judgment) {
                let (question, opened) = ((judgment, &inputs[..]), Opened::default());
                self.guessing =
                    Some(Guessing::new(self, question, &self.outputs, self.only, opened));
            } else {
                let mut goal =
                    Goal::new(self, judgment, inputs, Context::default(), Opened::default())?;
                self.only.into_iter().for_each(|rules| goal.confine(rules));
                self.stack.push(goal);
            }
        }
        // A panic in a user's expression leaves goals half done. The search ends there.
        if std::mem::replace(&mut self.running, true) {
            self.stack.clear();
        }
        if let Some(mut guessing) = self.guessing.take() {
            let proof = guessing.next(self)?;
            self.guessing = proof.is_some().then_some(guessing);
            return Ok(proof.map(|proof| self.as_asked(proof)));
        }
        while let Some(goal) = self.stack.pop() {
            let Reply::Proof(proof, rest) = self.run_within(goal)? else { break };
            self.stack.extend(rest);
            if self.outputs.is_empty() || self.has_outputs(&proof, &self.outputs.clone())? {
                return Ok(Some(self.as_asked(proof)));
            }
        }
        Ok(None)
    }

    /// Runs a goal, above those on the stack, until it has an answer or no more.
    fn run_within(&mut self, mut goal: Box<Goal>) -> Result<Reply, LimitError> {
        let (floor, mut reply) = (self.stack.len(), None);
        loop {
            let proof = match goal.advance(self, reply.take())? {
                Move::Ask(premise) => {
                    self.stack.push(goal);
                    self.check_progress(&premise)?;
                    goal = premise;
                    continue;
                }
                Move::Answer(proof) => Some(proof),
                Move::Exhausted => None,
            };
            let answered = goal.reply(self, proof);
            if self.stack.len() == floor {
                return Ok(answered);
            }
            (goal, reply) = (self.stack.pop().expect("it is above the floor"), Some(answered));
        }
    }

    fn keeps_contexts(&self) -> bool {
        self.theory.assumes() || self.failures.is_some()
    }

    /// Holds a term that a rule makes to the size limit, unless the question is larger still.
    fn check_growth(&self, term: &Node) -> Result<(), LimitError> {
        let mut asked = self.question.iter().flat_map(|(_, inputs, _)| inputs);
        self.budget
            .check_size(term.size())
            .or_else(|limit| asked.any(|it| term.size() <= it.size()).then_some(()).ok_or(limit))
    }

    /// The result of a function, or why it has none.
    pub fn evaluate(
        &mut self,
        function: JudgmentId,
        args: Args,
    ) -> Result<Result<Node, Explanation>, LimitError> {
        self.start(function, args.clone());
        let (result, open) = self.call(function, &args)?;
        Ok(result.ok_or_else(|| Explanation::of_call(self.theory, function, &args, open.as_ref())))
    }

    /// Restores the caller's own arrangement of the inputs, which equations may have changed.
    fn as_asked(&self, proof: Proof) -> Proof {
        let Some((judgment, inputs, _)) = self.question.as_ref().filter(|_| self.is_modulo())
        else {
            return proof;
        };
        let mut inputs = inputs.iter();
        let places = self.theory.spec.judgment(*judgment).positions.iter().zip(proof.args());
        let mut pick = |input: bool, arg| if input { inputs.next().unwrap_or(arg) } else { arg };
        let args = places.map(|(place, arg)| pick(place.input, arg).clone()).collect();
        unchecked(self.theory, Inference { args, ..proof.last().clone() })
    }

    /// Stops a search that is too deep, or that has met the same goal again with no answer yet.
    fn check_progress(&self, goal: &Goal) -> Result<(), LimitError> {
        let depth = self.stack.len();
        // Comparing with the ancestor at the last power of two finds every loop, at one test a goal.
        let checkpoint = (1 << depth.ilog2()) - 1;
        if goal.repeats(&self.stack[checkpoint]) {
            let rules = self.rules_from(checkpoint);
            return Err(LimitError::Loop { goal: goal.describe(self.theory), rules });
        }
        self.check_depth()
    }

    fn depth(&self) -> u64 {
        (self.stack.len() + self.asides.len() * Search::ASIDE_DEPTH) as u64
    }

    fn check_depth(&self) -> Result<(), LimitError> {
        let (limit, goals) = (self.budget.limits.max_depth, self.stack.len());
        let is_too_large = self.asides.len() > 1000 && stack_grown() / 1024 > limit;
        match self.depth() > limit || is_too_large {
            true => {
                Err(LimitError::Depth { limit, rules: self.rules_from(goals - goals.min(1000)) })
            }
            false => Ok(()),
        }
    }

    fn rules_from(&self, level: usize) -> Vec<&'static str> {
        let mut names = Vec::new();
        let goals = self.stack[level..].iter().filter_map(|goal| goal.current_rule());
        for rule in goals.chain(self.asides.iter().rev().take(1000).copied()) {
            if !names.contains(&rule.name) {
                names.push(rule.name);
            }
        }
        names
    }
}

impl Iterator for Search {
    type Item = Result<Proof, LimitError>;

    /// Ends after the first error.
    fn next(&mut self) -> Option<Self::Item> {
        let answer = self.answer();
        self.running = false;
        if answer.is_err() {
            self.stack.clear();
        }
        answer.transpose()
    }
}
