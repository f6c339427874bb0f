//! Matching patterns against classes of terms, one solution at a time.

use super::Equations;
use super::exchange::Chain;
use super::laws::{Law, Laws};
use super::operands::{Algebra, selections};
use super::patterns::{chain_algebra, is_rigid, operands_needed};
use crate::base::{Budget, LimitError};
use crate::terms::spec::{Pat, Role, Rule, are_distinct_variables};
use crate::terms::{Bindings, Node};
use std::ops::RangeInclusive;

/// The ways in which patterns match terms modulo the equations.
pub struct Matcher {
    /// The places to come back to: a state, and the ways to go on from it that are left.
    branches: Vec<(State, Ways)>,
    /// For a caller that sees to them itself, the patterns that the last match could not decide.
    pub left: Option<Vec<(&'static Pat, Node, u32)>>,
    /// The chain in a part of which the pattern matches, and what the last match left around it.
    around: Option<(&'static Algebra, Vec<Vec<Node>>)>,
}

type Ways = Box<dyn Iterator<Item = Vec<Problem>> + Send + Sync>;

#[derive(Clone)]
struct State {
    bindings: Bindings,
    /// Last first.
    todo: Vec<Problem>,
    /// Patterns that are built and compared, once all others have matched.
    checks: Vec<(&'static Pat, Node, u32)>,
    leftovers: Vec<Vec<Node>>,
}

#[derive(Clone)]
enum Problem {
    /// A pattern against a class, under some of the rule's binders.
    Class(&'static Pat, Node, u32),
    /// A pattern against this very arrangement of the root.
    Root(&'static Pat, Node, u32),
    Operands(Operands),
}

/// The parts of a chain in a pattern, against the operands of a chain in a term.
#[derive(Clone)]
struct Operands {
    algebra: &'static Algebra,
    /// `None` takes what the others leave over.
    leaves: Vec<Option<&'static Pat>>,
    operands: Vec<Node>,
    depth: u32,
    /// How many operands the first leaf may take, if it could take any number.
    counts: RangeInclusive<usize>,
}

impl Matcher {
    fn solving(bindings: Bindings, problems: Vec<Problem>) -> Matcher {
        let state = State { bindings, todo: Vec::new(), checks: Vec::new(), leftovers: Vec::new() };
        Matcher {
            branches: vec![(state, Box::new(std::iter::once(problems)))],
            left: None,
            around: None,
        }
    }

    pub fn new(bindings: Bindings, problems: Vec<(&'static Pat, Node, u32)>) -> Matcher {
        let problems =
            problems.into_iter().map(|(pat, node, depth)| Problem::Class(pat, node, depth));
        Matcher::solving(bindings, problems.collect())
    }

    pub fn collecting(bindings: Bindings, problems: Vec<(&'static Pat, Node, u32)>) -> Matcher {
        Matcher { left: Some(Vec::new()), ..Matcher::new(bindings, problems) }
    }

    pub(super) fn at_root(bindings: Bindings, pat: &'static Pat, node: &Node) -> Matcher {
        Matcher::solving(bindings, vec![Problem::Root(pat, node.clone(), 0)])
    }

    /// Also matches a chain in the pattern against any part of a longer chain.
    pub(super) fn within(
        laws: &'static Laws,
        bindings: Bindings,
        pat: &'static Pat,
        node: &Node,
    ) -> Matcher {
        let own = node.operation().map(|op| op.id).filter(|op| laws.may_be(pat, *op));
        let chain = |op: Option<_>| chain_algebra(laws, op?);
        let Some(algebra) = chain(own).or(chain(pat.head())) else {
            return Matcher::new(bindings, vec![(pat, node.clone(), 0)]);
        };
        let mut problem = Operands::new(algebra, pat, node, 0);
        problem.leaves.push(None);
        if !algebra.commutative {
            problem.leaves.insert(0, None);
        }
        Matcher {
            around: Some((algebra, Vec::new())),
            ..Matcher::solving(bindings, vec![Problem::Operands(problem)])
        }
    }

    /// Puts a term in the place of what the last match of [`Matcher::within`] covered.
    pub(super) fn put_back(&mut self, term: Node) -> Node {
        let Some((algebra, leftovers)) = &mut self.around else { return term };
        leftovers.insert(leftovers.len() - 1, vec![term]);
        algebra.chain(leftovers.concat()).expect("it has the new term")
    }

    /// Matches the inputs of the conclusion of one of a judgment's `rules`.
    ///
    /// A congruence rule could enter any of the exponentially many parts of an associative and
    /// commutative chain. It only enters those small enough for some other rule to need.
    pub fn for_conclusion(
        laws: &'static Laws,
        rules: &[&'static Rule],
        bindings: Bindings,
        problems: Vec<(&'static Pat, Node, u32)>,
    ) -> Matcher {
        let focused = || {
            let [(source, node, _)] = problems.as_slice() else { return None };
            let algebra =
                chain_algebra(laws, source.head()?).filter(|algebra| algebra.commutative)?;
            let mut problem = Operands::new(algebra, source, node, 0);
            let Role::Plain { hole } = bindings.rule.role else { return None };
            problem.leaves.swap(0, hole.into());
            problem.counts = operands_needed(laws, algebra, rules, &problem.operands);
            Some(problem)
        };
        match focused() {
            Some(problem) => Matcher::solving(bindings, vec![Problem::Operands(problem)]),
            None => Matcher::new(bindings, problems),
        }
    }

    pub fn next(
        &mut self,
        equations: &mut Equations,
        budget: &mut Budget,
    ) -> Result<Option<Bindings>, LimitError> {
        while let Some((state, ways)) = self.branches.last_mut() {
            let Some(way) = ways.next() else {
                self.branches.pop();
                continue;
            };
            budget.spend(1)?;
            let mut state = state.clone();
            state.todo.extend(way.into_iter().rev());
            if let Some(state) = self.advance(state, equations, budget)? {
                if let Some((_, leftovers)) = &mut self.around {
                    *leftovers = state.leftovers;
                }
                if let Some(left) = &mut self.left {
                    *left = state.checks;
                }
                return Ok(Some(state.bindings));
            }
        }
        Ok(None)
    }

    /// Works through the problems. Gives nothing if one fails, or has several ways to go on.
    fn advance(
        &mut self,
        mut state: State,
        equations: &mut Equations,
        budget: &mut Budget,
    ) -> Result<Option<State>, LimitError> {
        while let Some(problem) = state.todo.pop() {
            let ways = match problem {
                Problem::Root(pat, node, depth) if state.open(pat, &node, depth) => continue,
                Problem::Root(..) => return Ok(None),
                Problem::Operands(problem) if problem.leaves.as_slice() == [None] => {
                    state.leftovers.push(problem.operands);
                    continue;
                }
                Problem::Operands(problem) => {
                    budget.spend(problem.operands.len() as u64 / 8)?;
                    problem.ways(equations, &mut state, budget)?
                }
                Problem::Class(pat, node, depth) => {
                    let node = equations.canonical(&node, budget)?;
                    match pat {
                        Pat::Op(..) => arrangements(equations, pat, node, depth, budget)?,
                        Pat::Meta(meta, args)
                            if state.bindings.get(*meta).is_none()
                                && are_distinct_variables(args) =>
                        {
                            match state.bindings.solve(*meta, args, &node, depth) {
                                true => continue,
                                false => return Ok(None),
                            }
                        }
                        _ if state.knows(pat) => {
                            match equations.canonical(&state.bindings.build(pat, depth), budget)?
                                == node
                            {
                                true => continue,
                                false => return Ok(None),
                            }
                        }
                        _ => {
                            state.checks.push((pat, node, depth));
                            continue;
                        }
                    }
                }
            };
            self.branches.push((state, ways));
            return Ok(None);
        }
        for (pat, node, depth) in state.checks.iter().filter(|_| self.left.is_none()) {
            if equations.canonical(&state.bindings.build(pat, *depth), budget)? != *node {
                return Ok(None);
            }
        }
        Ok(Some(state))
    }
}

impl State {
    fn knows(&self, pat: &Pat) -> bool {
        pat.is_plain() && self.bindings.determines(pat)
    }

    /// Goes on to the arguments, if the roots agree.
    fn open(&mut self, pat: &'static Pat, node: &Node, depth: u32) -> bool {
        let Pat::Op(op, binders, pats) = pat else { return false };
        if node.operation().is_none_or(|head| head.id != *op) {
            return false;
        }
        self.bindings.name(binders, node.hints());
        let pairs = pats.iter().rev().zip(node.children().rev());
        self.todo.extend(
            pairs.map(|(pat, (child, under))| Problem::Class(pat, child.clone(), depth + under)),
        );
        true
    }
}

/// The ways to see a canonical term as having the operation at the root of a pattern.
fn arrangements(
    equations: &mut Equations,
    pat: &'static Pat,
    node: Node,
    depth: u32,
    budget: &mut Budget,
) -> Result<Ways, LimitError> {
    let (laws, spec) = (equations.laws, equations.laws.spec);
    let root = move |node| vec![Problem::Root(pat, node, depth)];
    let (&Pat::Op(op, ..), true) = (pat, laws.may_match(pat, &node)) else {
        return Ok(Box::new(std::iter::empty()));
    };
    let nodes = match laws.law(op) {
        Law::Free => vec![node],
        Law::General => equations.class(&node, budget)?.members.clone(),
        Law::Exchange { body } => {
            return Ok(Box::new(Chain::new(spec.op(op), *body, &node).rotations().map(root)));
        }
        Law::Algebraic(algebra) if algebra.associative => {
            let problem = Problem::Operands(Operands::new(algebra, pat, &node, depth));
            return Ok(Box::new(std::iter::once(vec![problem])));
        }
        Law::Algebraic(algebra) => {
            let mut nodes = vec![node.clone()];
            if let (true, [left, right]) =
                (algebra.commutative && algebra.heads(&node), node.args())
            {
                nodes.extend((left != right).then(|| algebra.pair(right.clone(), left.clone())));
            }
            nodes.extend(algebra.unit(1).map(|unit| algebra.pair(node.clone(), unit)));
            nodes.extend(algebra.unit(0).map(|unit| algebra.pair(unit, node.clone())));
            nodes.dedup();
            nodes
        }
    };
    Ok(Box::new(nodes.into_iter().map(root)))
}

impl Operands {
    fn new(algebra: &'static Algebra, pat: &'static Pat, node: &Node, depth: u32) -> Operands {
        let leaves = algebra.leaves(pat).into_iter().map(Some).collect();
        Operands {
            algebra,
            leaves,
            operands: algebra.operands(node).cloned().collect(),
            depth,
            counts: 0..=usize::MAX,
        }
    }

    /// The ways for one leaf to take its operands.
    fn ways(
        mut self,
        equations: &mut Equations,
        state: &mut State,
        budget: &mut Budget,
    ) -> Result<Ways, LimitError> {
        let (laws, algebra, depth) = (equations.laws, self.algebra, self.depth);
        if self.leaves.is_empty() {
            return Ok(Box::new(self.operands.is_empty().then(Vec::new).into_iter()));
        }
        // The leaves that leave the least choice go first.
        let is_known = |leaf: &Option<&'static Pat>| leaf.is_some_and(|pat| state.knows(pat));
        let is_single = |leaf: &Option<&Pat>| leaf.is_some_and(|pat| is_rigid(laws, pat));
        let next = self
            .leaves
            .iter()
            .position(is_single)
            .or_else(|| self.leaves.iter().position(is_known));
        let leaf = self.leaves.remove(next.filter(|_| algebra.commutative).unwrap_or(0));
        let (Operands { leaves, operands, counts, .. }, total) =
            (self.clone(), self.operands.len());
        let most = *counts.end();
        let counts: Vec<usize> = match leaf {
            _ if leaves.is_empty() => vec![total],
            Some(pat) if is_rigid(laws, pat) => vec![1],
            Some(pat) if state.knows(pat) => {
                vec![
                    algebra
                        .operands(&equations.canonical(&state.bindings.build(pat, depth), budget)?)
                        .count(),
                ]
            }
            Some(_) if !algebra.has_unit() => {
                (1..=most.min(total.saturating_sub(leaves.iter().flatten().count()))).collect()
            }
            Some(_) => (1..=most.min(total)).chain(counts.contains(&0).then_some(0)).collect(),
            None => (0..=total).collect(),
        };
        let splits = counts.into_iter().flat_map(
            move |count| -> Box<dyn Iterator<Item = _> + Send + Sync> {
                match algebra.commutative {
                    true => Box::new(selections(operands.clone(), count)),
                    false => Box::new(
                        operands
                            .split_at_checked(count)
                            .map(|(a, b)| (a.to_vec(), b.to_vec()))
                            .into_iter(),
                    ),
                }
            },
        );
        Ok(Box::new(splits.filter_map(move |(taken, operands)| {
            let rest = Operands {
                algebra,
                leaves: leaves.clone(),
                operands,
                depth,
                counts: 0..=usize::MAX,
            };
            let first = match leaf {
                Some(pat) if taken.len() == 1 && !laws.may_match(pat, &taken[0]) => return None,
                Some(pat) => Problem::Class(pat, algebra.chain(taken)?, depth),
                None => Problem::Operands(Operands {
                    leaves: vec![None],
                    operands: taken,
                    ..rest.clone()
                }),
            };
            Some(vec![first, Problem::Operands(rest)])
        })))
    }
}
