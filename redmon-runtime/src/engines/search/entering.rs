//! A plain congruence on a chain of operands. It asks for the steps of each part that may have one,
//! and builds the rest of the chain only around a step that it has found.

use super::Search;
use super::context::Context;
use super::doubt::Opened;
use super::goal::{Goal, Move, Reply};
use crate::base::LimitError;
use crate::checker::{Inference, Proof, unchecked};
use crate::engines::chains::Parts;
use crate::equations::{Matcher, Part};
use crate::terms::spec::{Pat, Role, Rule};
use crate::terms::{Args, Bindings, Node};
use smallvec::{SmallVec, smallvec};

pub(super) struct Entering {
    pub rule: &'static Rule,
    source: Node,
    context: Context,
    parts: Parts,
    /// The places of the current part, its term, and its goal while that has more to give.
    current: Option<(SmallVec<[usize; 4]>, Node)>,
    goal: Option<Box<Goal>>,
}

impl Entering {
    /// A derivation passes the letters before a step one at a time, unless there are more than this.
    /// Each such level holds the rest of the word again.
    const MOST_LEVELS: usize = 100;

    pub fn new(rule: &'static Rule, source: &Node, context: &Context, parts: Parts) -> Entering {
        let (source, context) = (source.clone(), context.clone());
        Entering { rule, source, context, parts, current: None, goal: None }
    }

    /// The first match of the rule, whose failure stands for all in an explanation.
    pub fn first_try(&self, bindings: Bindings) -> Matcher {
        let (algebra, source) = (self.parts.whole.algebra, &self.rule.conclusion.args[0]);
        let mut leaves = algebra.leaves(source);
        leaves
            .swap(0, self.rule.role.hole().filter(|_| algebra.commutative).map_or(0, usize::from));
        Matcher::of_part(bindings, leaves, Part::whole(algebra, &self.source)).at_most(1)
    }

    /// Whether a rule could only enter the unit of a multiset, which no explanation mentions.
    pub fn is_vacuous(search: &Search, rule: &Rule, inputs: &[Node]) -> bool {
        let (Role::Plain { .. }, [input]) = (rule.role, inputs) else { return false };
        let algebra = rule.conclusion.args[0].head().and_then(|op| search.laws.chain(op));
        algebra.is_some_and(|it| it.commutative)
            && search.order.chains.is_idle(search.laws, rule, input.operation().map(|op| op.id))
    }

    pub fn advance(
        &mut self,
        search: &mut Search,
        reply: Option<Reply>,
    ) -> Result<Move, LimitError> {
        if let Some(Reply::Proof(proof, rest)) = reply {
            self.goal = rest;
            return self.carry(search, proof).map(Move::Answer);
        }
        if let Some(goal) = self.goal.take() {
            search.budget.spend(1)?;
            return Ok(Move::Ask(goal));
        }
        let (order, judgment) = (search.order, self.rule.conclusion.judgment);
        while let Some(part) =
            self.parts.next(&order.chains, &mut search.equations, &mut search.budget)?
        {
            let whole = &self.parts.whole;
            let operands = part.places.iter().map(|place| whole.all()[*place].clone());
            let node = whole.algebra.chain(operands).expect("only a unit is empty");
            // An assumption may give a variable a step.
            if node.operation().is_some()
                && order.candidates(judgment, std::slice::from_ref(&node)).is_empty()
            {
                continue;
            }
            let (inputs, context) = (Args::from_elem(node.clone(), 1), self.context.clone());
            let mut goal = Goal::new(search, judgment, inputs, context, Opened::default())?;
            part.by.into_iter().for_each(|rules| goal.confine(rules));
            self.current = Some((part.places, node));
            return Ok(Move::Ask(goal));
        }
        Ok(Move::Exhausted)
    }

    /// The step of the whole chain, from one of the current part.
    fn carry(&self, search: &mut Search, proof: Proof) -> Result<Proof, LimitError> {
        let (places, node) = self.current.as_ref().expect("a part was asked about");
        let (whole, ([left, right], is_left_first)) = (&self.parts.whole, self.parts.congruences);
        let (length, mut step) = (whole.count(), (node.clone(), proof));
        if whole.algebra.commutative {
            let rest = places.iter().fold(whole.clone(), |rest, place| rest.without(*place));
            return Ok(self.wrap(search, self.rule, step, rest, whole.clone())?.1);
        }
        let (start, end) = (places[0], places[0] + places.len());
        let part = |range| whole.at(Some(range));
        let left = left.filter(|_| end < length);
        if let Some(rule) = left.filter(|_| !is_left_first) {
            step = self.wrap(search, rule, step, part(end..length), part(start..length))?;
        }
        let reach = if is_left_first { end } else { length };
        if let Some(rule) = right.filter(|_| start > 0) {
            let is_brief = search.is_brief || start > Entering::MOST_LEVELS;
            let stride = if is_brief { start } else { 1 };
            for from in (0..start).step_by(stride).rev() {
                step =
                    self.wrap(search, rule, step, part(from..from + stride), part(from..reach))?;
            }
        }
        if let Some(rule) = left.filter(|_| is_left_first) {
            step = self.wrap(search, rule, step, part(end..length), whole.clone())?;
        }
        Ok(step.1)
    }

    /// One use of a congruence: from a term and its step, to those of `both`, which has more `beside`.
    fn wrap(
        &self,
        search: &mut Search,
        rule: &'static Rule,
        (inner, proof): (Node, Proof),
        beside: Part,
        both: Part,
    ) -> Result<(Node, Proof), LimitError> {
        let chain = |part: &Part| part.chain().expect("it has an operand");
        let source =
            if both.count() == both.all().len() { self.source.clone() } else { chain(&both) };
        let hole = usize::from(rule.role.hole().expect("it is a plain congruence"));
        let [before, after] = [0, 1].map(|side| rule.conclusion.args[side].children());
        let mut bindings = Bindings::new(search.theory.spec, rule);
        let mut set =
            |pat: &Pat, value| bindings.set(pat.as_meta().expect("it asks nothing"), value);
        set(&before[hole], inner);
        set(&before[1 - hole], chain(&beside));
        set(&after[hole], proof.target().clone());
        let target = bindings.build(&rule.conclusion.args[1], 0);
        let target = search.equations.canonical(&target, &mut search.budget)?;
        if target.size() > source.size() {
            search.budget.check_size(target.size())?;
        }
        let args = [source.clone(), target].into();
        let proof = unchecked(search.theory, Inference::by_rule(&bindings, smallvec![proof], args));
        search.budget.check_size(proof.size())?;
        Ok((source, proof))
    }
}
