//! Matching patterns against classes of terms, one solution at a time.

use super::division::{Division, Leaves, Operands};
use super::exchange::Chain;
use super::laws::{Law, Laws};
use super::{Algebra, Demand, Equations, Part};
use crate::base::{Budget, LimitError};
use crate::terms::spec::{MetaId, Pat, Premise, are_distinct_variables};
use crate::terms::{Bindings, Node, Shape};

/// The ways in which patterns match terms modulo the equations.
pub struct Matcher {
    start: Option<State>,
    /// The places to come back to: a state, and the ways to go on from it that are left.
    branches: Vec<(State, Ways)>,
    /// For a caller that sees to them itself, the patterns that the last match could not decide.
    pub left: Option<Vec<(&'static Pat, Node, u32)>>,
    /// What the last match of [`Matcher::within`] left of the chain.
    leftovers: Vec<Part>,
    /// How many more matches are wanted.
    wanted: usize,
}

pub(super) enum Ways {
    Roots(&'static Pat, u32, Box<dyn Iterator<Item = Node> + Send + Sync>),
    Division(Box<Division>),
}

/// What is left to do after one problem.
pub(super) enum Progress {
    Failed,
    GoesOn,
    Branches(Ways),
}

#[derive(Clone)]
pub(super) struct State {
    pub bindings: Bindings,
    /// Whether the caller gave terms as values, which need not be canonical.
    was_given_terms: bool,
    pub demands: &'static [Demand],
    /// Last first.
    pub todo: Vec<Problem>,
    /// Patterns that are built and compared, once all others have matched.
    checks: Vec<(&'static Pat, Node, u32)>,
    pub rests: Rests,
    pub leftovers: Vec<Part>,
}

#[derive(Clone)]
pub(super) enum Problem {
    /// A pattern against a class, under some of the rule's binders.
    Class(&'static Pat, Node, u32),
    /// Likewise, where the term is known to be canonical.
    Canonical(&'static Pat, Node, u32),
    /// A pattern against this very arrangement of the root.
    Root(&'static Pat, Node, u32),
    /// A pattern against any part of a chain.
    Within(&'static Algebra, &'static Pat, Node),
    Operands(Operands),
}

/// The metavariables that have matched several operands, whose chains are not built yet. Most
/// matches fail a premise that needs none of them.
#[derive(Clone, Default)]
pub struct Rests(pub(super) Vec<(&'static Pat, Part, u32)>);

impl Rests {
    pub fn get(&self, meta: MetaId) -> Option<&Part> {
        self.0.iter().find(|(pat, ..)| pat.as_meta() == Some(meta)).map(|(_, part, _)| part)
    }

    pub fn are_needed_by(&self, premise: &Premise) -> bool {
        self.0.iter().filter_map(|(pat, ..)| pat.as_meta()).any(|meta| premise.needs(meta))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn extend(&mut self, others: &Rests) {
        self.0.extend_from_slice(&others.0);
    }

    /// Gives the metavariables their values.
    #[inline]
    pub fn bind(&mut self, bindings: &mut Bindings, budget: &mut Budget) -> Result<(), LimitError> {
        while let Some((Pat::Meta(meta, args), part, depth)) = self.0.pop() {
            budget.spend(part.count() as u64)?;
            let is_bound = part.chain().is_some_and(|it| bindings.solve(*meta, args, &it, depth));
            assert!(is_bound, "a leaf takes only operands that it admits");
        }
        Ok(())
    }
}

impl Matcher {
    fn solving(bindings: Bindings, todo: Vec<Problem>) -> Matcher {
        let metas = 0..(bindings.rule.metas.len() + bindings.rule.locals.len()) as MetaId;
        let was_given_terms = (metas.filter_map(|meta| bindings.get(meta)))
            .any(|value| !matches!(value.shape(), Shape::Data(_)));
        let (checks, rests, leftovers, demands) = Default::default();
        Matcher {
            start: Some(State {
                bindings,
                was_given_terms,
                demands,
                todo,
                checks,
                rests,
                leftovers,
            }),
            branches: Vec::new(),
            left: None,
            leftovers: Vec::new(),
            wanted: usize::MAX,
        }
    }

    pub fn new(bindings: Bindings, problems: Vec<(&'static Pat, Node, u32)>) -> Matcher {
        let problems =
            problems.into_iter().map(|(pat, node, depth)| Problem::Class(pat, node, depth));
        Matcher::solving(bindings, problems.rev().collect())
    }

    pub fn collecting(bindings: Bindings, problems: Vec<(&'static Pat, Node, u32)>) -> Matcher {
        Matcher { left: Some(Vec::new()), ..Matcher::new(bindings, problems) }
    }

    pub fn of_canonical(bindings: Bindings, pat: &'static Pat, node: &Node) -> Matcher {
        Matcher::solving(bindings, vec![Problem::Canonical(pat, node.clone(), 0)])
    }

    /// Matches the leaves of a chain against some operands.
    pub fn of_part(
        bindings: Bindings,
        leaves: impl IntoIterator<Item = &'static Pat>,
        part: Part,
    ) -> Matcher {
        let leaves = leaves.into_iter().map(Some).collect();
        Matcher::solving(bindings, vec![Problem::Operands(Operands { leaves, part, depth: 0 })])
    }

    pub(super) fn at_root(bindings: Bindings, pat: &'static Pat, node: &Node) -> Matcher {
        Matcher::solving(bindings, vec![Problem::Root(pat, node.clone(), 0)])
    }

    /// Also matches a chain in the pattern against any part of a longer chain.
    pub fn within(
        laws: &'static Laws,
        bindings: Bindings,
        pat: &'static Pat,
        node: &Node,
    ) -> Matcher {
        let own = node.operation().map(|op| op.id).filter(|op| laws.may_be(pat, *op));
        let chain = |op: Option<_>| laws.chain(op?);
        let problem = match chain(own).or(chain(pat.head())) {
            Some(algebra) => Problem::Within(algebra, pat, node.clone()),
            None => Problem::Class(pat, node.clone(), 0),
        };
        Matcher::solving(bindings, vec![problem])
    }

    /// Passes over matches that cannot meet the demands. The others keep their order.
    pub fn demanding(mut self, demands: &'static [Demand]) -> Matcher {
        self.start.iter_mut().for_each(|state| state.demands = demands);
        self
    }

    pub fn at_most(self, wanted: usize) -> Matcher {
        Matcher { wanted, ..self }
    }

    /// Puts a term in the place of what the last match of [`Matcher::within`] covered.
    pub(super) fn put_back(&self, term: Node) -> Node {
        let Some((after, before)) = self.leftovers.split_last() else { return term };
        let operands =
            before.iter().flat_map(Part::operands).chain([&term]).chain(after.operands());
        let operands: Vec<_> = operands.cloned().collect();
        after.algebra.chain(operands.into_iter()).expect("it has the new term")
    }

    pub fn next(
        &mut self,
        equations: &mut Equations,
        budget: &mut Budget,
    ) -> Result<Option<Bindings>, LimitError> {
        let Some((mut bindings, mut rests)) = self.next_flat(equations, budget)? else {
            return Ok(None);
        };
        rests.bind(&mut bindings, budget)?;
        Ok(Some(bindings))
    }

    /// The next match for which the rule's first premises hold, as far as they are conditions.
    pub fn next_passing(
        &mut self,
        equations: &mut Equations,
        budget: &mut Budget,
    ) -> Result<Option<(Bindings, Rests)>, LimitError> {
        'matches: while let Some((mut bindings, mut rests)) = self.next_flat(equations, budget)? {
            for premise in bindings.rule.premises.iter().take_while(|it| it.hypothesis().is_none())
            {
                if rests.are_needed_by(premise) {
                    rests.bind(&mut bindings, budget)?;
                }
                if !bindings.check(premise) {
                    continue 'matches;
                }
            }
            return Ok(Some((bindings, rests)));
        }
        Ok(None)
    }

    /// The next match, with the chains that it need not build left flat.
    pub fn next_flat(
        &mut self,
        equations: &mut Equations,
        budget: &mut Budget,
    ) -> Result<Option<(Bindings, Rests)>, LimitError> {
        while self.wanted > 0
            && let Some(mut state) = self.next_state(equations.laws, budget)?
        {
            budget.spend(1)?;
            match self.advance(&mut state, equations, budget)? {
                Progress::Failed => {}
                Progress::Branches(ways) => self.branches.push((state, ways)),
                Progress::GoesOn => {
                    (self.leftovers, self.wanted) = (state.leftovers, self.wanted - 1);
                    if let Some(left) = &mut self.left {
                        *left = state.checks;
                    }
                    return Ok(Some((state.bindings, state.rests)));
                }
            }
        }
        Ok(None)
    }

    fn next_state(
        &mut self,
        laws: &Laws,
        budget: &mut Budget,
    ) -> Result<Option<State>, LimitError> {
        while let Some((state, ways)) = self.branches.last_mut() {
            let next = match ways {
                Ways::Division(division) => division.next(state, laws, budget)?,
                Ways::Roots(pat, depth, roots) => roots.next().map(|root| {
                    let mut state = state.clone();
                    state.todo.push(Problem::Root(pat, root, *depth));
                    state
                }),
            };
            if next.is_some() {
                return Ok(next);
            }
            self.branches.pop();
        }
        Ok(self.start.take())
    }

    /// Works through the problems, until one fails or has several ways to go on.
    fn advance(
        &self,
        state: &mut State,
        equations: &mut Equations,
        budget: &mut Budget,
    ) -> Result<Progress, LimitError> {
        while let Some(problem) = state.todo.pop() {
            let progress = match problem {
                Problem::Class(pat, node, depth) => state.meet(
                    pat,
                    &equations.canonical(&node, budget)?,
                    depth,
                    equations,
                    budget,
                )?,
                Problem::Canonical(pat, node, depth) => {
                    state.meet(pat, &node, depth, equations, budget)?
                }
                Problem::Root(pat, node, depth) => state.open(pat, &node, depth, Problem::Class),
                Problem::Within(algebra, pat, node) => {
                    let mut problem =
                        Operands::new(algebra, pat, &equations.canonical(&node, budget)?, 0);
                    // A leaf that carries operands along can take those that would be left over.
                    let carries = |leaf: &&'static Pat| algebra.carries(state.bindings.rule, leaf);
                    let has_rest = problem.leaves.iter().flatten().any(carries);
                    problem.leaves.extend((!has_rest).then_some(None));
                    problem.leaves.insert_many(0, (!algebra.commutative).then_some(None));
                    problem.divide(state, equations, budget)?
                }
                Problem::Operands(problem) => problem.divide(state, equations, budget)?,
            };
            if !matches!(progress, Progress::GoesOn) {
                return Ok(progress);
            }
        }
        for (pat, node, depth) in state.checks.iter().filter(|_| self.left.is_none()) {
            if equations.canonical(&state.bindings.build(pat, *depth), budget)? != *node {
                return Ok(Progress::Failed);
            }
        }
        Ok(Progress::GoesOn)
    }
}

impl Progress {
    pub fn only_if(holds: bool) -> Progress {
        if holds { Progress::GoesOn } else { Progress::Failed }
    }
}

impl State {
    pub fn knows(&self, pat: &Pat) -> bool {
        pat.is_plain() && self.bindings.determines(pat)
    }

    pub fn may_fit(&self, laws: &Laws, pat: &Pat, node: &Node) -> bool {
        laws.may_fit(pat, node, (!self.was_given_terms).then_some(&self.bindings))
    }

    /// Whether a pattern that is still to be matched or checked has the metavariable.
    pub fn awaits(&self, meta: MetaId) -> bool {
        let has = |pat: &Pat| pat.mentions(meta) > 0;
        let in_leaves = |leaves: &Leaves| leaves.iter().flatten().any(|leaf| has(leaf));
        self.checks.iter().any(|(pat, ..)| has(pat))
            || self.todo.iter().any(|problem| match problem {
                Problem::Operands(problem) => in_leaves(&problem.leaves),
                Problem::Class(pat, ..)
                | Problem::Canonical(pat, ..)
                | Problem::Root(pat, ..)
                | Problem::Within(_, pat, _) => has(pat),
            })
    }

    /// Matches a pattern against a canonical term.
    fn meet(
        &mut self,
        pat: &'static Pat,
        node: &Node,
        depth: u32,
        equations: &mut Equations,
        budget: &mut Budget,
    ) -> Result<Progress, LimitError> {
        Ok(Progress::only_if(match pat {
            Pat::Op(..) => return self.meet_operation(pat, node, depth, equations, budget),
            Pat::Meta(meta, args)
                if self.bindings.get(*meta).is_none() && are_distinct_variables(args) =>
            {
                self.bindings.solve(*meta, args, node, depth)
            }
            _ if self.knows(pat) => {
                let value = self.bindings.build(pat, depth);
                value == *node || equations.canonical(&value, budget)? == *node
            }
            _ => {
                self.checks.push((pat, node.clone(), depth));
                true
            }
        }))
    }

    /// Tries the ways to see a canonical term as having the operation at the root of a pattern.
    fn meet_operation(
        &mut self,
        pat: &'static Pat,
        node: &Node,
        depth: u32,
        equations: &mut Equations,
        budget: &mut Budget,
    ) -> Result<Progress, LimitError> {
        let (laws, &Pat::Op(op, ..)) = (equations.laws, pat) else { return Ok(Progress::Failed) };
        let roots: Box<dyn Iterator<Item = Node> + Send + Sync> = match laws.law(op) {
            Law::Free => return Ok(self.open(pat, node, depth, Problem::Canonical)),
            _ if !laws.may_match(pat, node) => return Ok(Progress::Failed),
            Law::General => Box::new(equations.class(node, budget)?.members.clone().into_iter()),
            Law::Exchange { body } => {
                Box::new(Chain::new(laws.spec.op(op), *body, node).rotations())
            }
            Law::Algebraic(algebra) if algebra.associative => {
                let problem = Operands::new(algebra, pat, node, depth);
                budget.spend(problem.part.count() as u64 / 8)?;
                return problem.divide(self, equations, budget);
            }
            Law::Algebraic(algebra) => Box::new(algebra.arrangements(node).into_iter()),
        };
        Ok(Progress::Branches(Ways::Roots(pat, depth, roots)))
    }

    /// Goes on to the arguments, if the roots agree.
    fn open(
        &mut self,
        pat: &'static Pat,
        node: &Node,
        depth: u32,
        problem: impl Fn(&'static Pat, Node, u32) -> Problem,
    ) -> Progress {
        let Pat::Op(op, binders, pats) = pat else { return Progress::Failed };
        if !node.is_op(*op) {
            return Progress::Failed;
        }
        self.bindings.name(binders, node.hints());
        for (pat, (child, under)) in pats.iter().rev().zip(node.children().rev()) {
            self.todo.push(problem(pat, child.clone(), depth + under));
        }
        Progress::GoesOn
    }
}
