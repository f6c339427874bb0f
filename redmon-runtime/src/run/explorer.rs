//! A breadth-first walk over the terms that one term reaches.

use super::targets::Targets;
use crate::base::{LimitError, Limits};
use crate::checker::Proof;
use crate::engines::search::Search;
use crate::engines::{Strategy, Theory};
use crate::terms::Node;
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock};

/// An edge of an untyped graph.
#[derive(Clone)]
pub struct RawEdge {
    pub from: usize,
    pub to: usize,
    pub proof: LazyProof,
}

/// The derivation of an edge. Most are never looked at, so those of a node are found on demand.
#[derive(Clone)]
pub struct LazyProof {
    steps: Arc<Steps>,
    position: usize,
}

/// The first `count` steps of a term.
struct Steps {
    theory: &'static Theory,
    strategy: Strategy,
    term: Node,
    count: usize,
    proofs: OnceLock<Vec<Proof>>,
}

impl std::ops::Deref for LazyProof {
    type Target = Proof;

    fn deref(&self) -> &Proof {
        let Steps { theory, strategy, term, count, proofs } = &*self.steps;
        let find = || {
            // These steps were found within the limits once, so this search needs none.
            let limits =
                Limits::default().max_work(u64::MAX).max_depth(u64::MAX).max_size(u64::MAX);
            let mut search = Search::new(theory, *strategy, &limits);
            search.start_steps(term);
            search.take(*count).flatten().collect()
        };
        proofs
            .get_or_init(find)
            .get(self.position)
            .expect("the Rust code of a rule gives the same result each time")
    }
}

/// The terms that one term reaches, found breadth first.
pub struct Explorer {
    theory: &'static Theory,
    search: Search,
    /// The quick way to the targets, for as long as it serves.
    targets: Option<Targets>,
    positions: FxHashMap<Node, usize>,
    pub nodes: Vec<Node>,
    /// In order of their sources.
    pub edges: Vec<RawEdge>,
    /// How many of the first nodes have all their edges.
    pub explored: usize,
    /// What cut the exploration short.
    pub limit: Option<LimitError>,
}

impl Explorer {
    pub fn new(
        theory: &'static Theory,
        start: &Node,
        strategy: Strategy,
        limits: &Limits,
    ) -> Result<Explorer, LimitError> {
        let mut search = Search::new(theory, strategy, limits);
        search.budget.check_size(start.size())?;
        let class = search.equations.canonical(start, &mut search.budget)?;
        let positions = FxHashMap::from_iter([(class, 0)]);
        let (nodes, edges) = (vec![start.clone()], Vec::new());
        let targets = (!theory.order(strategy).has_guessing_steps()).then(|| Targets::new(theory));
        Ok(Explorer { theory, search, targets, positions, nodes, edges, explored: 0, limit: None })
    }

    /// Explores until the graph is whole or a limit is reached. Only an interruption is an error.
    pub fn explore(mut self) -> Result<Explorer, LimitError> {
        while self.limit.is_none() && self.explored < self.nodes.len() {
            self.limit = self.expand().err();
        }
        self.targets = None;
        match self.limit {
            Some(LimitError::Interrupted) => Err(LimitError::Interrupted),
            _ => Ok(self),
        }
    }

    /// Adds the edges of the first node that lacks them.
    pub fn expand(&mut self) -> Result<(), LimitError> {
        let (from, term) = (self.explored, self.nodes[self.explored].clone());
        let (mut ends, proofs) = (Vec::new(), OnceLock::new());
        let outcome = match self.quick_targets(&term) {
            Some(targets) => targets
                .iter()
                .try_for_each(|target| self.position_or_add(target).map(|to| ends.push(to))),
            None => {
                let mut found = Vec::new();
                let outcome = self.search_targets(&term, &mut ends, &mut found);
                proofs.get_or_init(|| found);
                outcome
            }
        };
        let (theory, strategy) = (self.theory, self.search.strategy());
        let steps = Arc::new(Steps { theory, strategy, term, count: ends.len(), proofs });
        let edge = |(position, to)| RawEdge {
            from,
            to,
            proof: LazyProof { steps: steps.clone(), position },
        };
        self.edges.extend(ends.into_iter().enumerate().map(edge));
        outcome.map(|()| self.explored += 1)
    }

    fn quick_targets(&mut self, term: &Node) -> Option<Vec<Node>> {
        let mut targets = self.targets.take()?;
        let id = match self.explored {
            // Only the start may not be canonical.
            0 => targets
                .intern(&self.search.equations.canonical(term, &mut self.search.budget).ok()?),
            _ => targets.intern(term),
        };
        let found = targets.of(id, &mut self.search)?;
        self.targets = Some(targets);
        Some(found)
    }

    fn search_targets(
        &mut self,
        term: &Node,
        ends: &mut Vec<usize>,
        proofs: &mut Vec<Proof>,
    ) -> Result<(), LimitError> {
        self.search.start_steps(term);
        while let Some(proof) = self.search.next().transpose()? {
            ends.push(self.position_or_add(proof.target())?);
            proofs.push(proof);
        }
        Ok(())
    }

    /// Search gives targets in canonical form, so they serve as keys.
    fn position_or_add(&mut self, target: &Node) -> Result<usize, LimitError> {
        if let Some(position) = self.positions.get(target) {
            return Ok(*position);
        }
        self.search.budget.check_size(target.size())?;
        let limit = self.search.budget.limits.max_nodes;
        if self.nodes.len() as u64 >= limit {
            return Err(LimitError::Nodes { limit });
        }
        self.positions.insert(target.clone(), self.nodes.len());
        self.nodes.push(target.clone());
        Ok(self.nodes.len() - 1)
    }

    /// The node of a term, modulo α and the equations.
    pub fn position(&mut self, term: &Node) -> Result<Option<usize>, LimitError> {
        let class = self.search.equations.canonical(term, &mut self.search.budget)?;
        Ok(self.positions.get(&class).copied())
    }

    /// The steps of a shortest path to a term, or nothing if there is surely none.
    pub fn find(mut self, goal: &Node) -> Result<Option<Vec<Proof>>, LimitError> {
        let goal = self.search.equations.canonical(goal, &mut self.search.budget)?;
        loop {
            if let Some(position) = self.positions.get(&goal) {
                return Ok(Some(self.steps_to(*position)));
            }
            match self.limit {
                Some(limit) => return Err(limit),
                None if self.explored == self.nodes.len() => return Ok(None),
                None => self.limit = self.expand().err(),
            }
        }
    }

    /// The steps of a shortest path from the start.
    pub fn steps_to(&self, mut node: usize) -> Vec<Proof> {
        let mut first_in = vec![None; self.nodes.len()];
        self.edges.iter().rev().for_each(|edge| first_in[edge.to] = Some(edge));
        let mut steps = Vec::new();
        while let Some(edge) = first_in[node].filter(|_| node > 0) {
            steps.push(Proof::clone(&edge.proof));
            node = edge.from;
        }
        steps.reverse();
        steps
    }

    pub fn edges_from(&self, node: usize) -> &[RawEdge] {
        let start = self.edges.partition_point(|edge| edge.from < node);
        &self.edges[start..self.edges.partition_point(|edge| edge.from <= node)]
    }

    /// The nodes that are known to have no step.
    pub fn normal_forms(&self) -> impl Iterator<Item = usize> {
        (0..self.explored).filter(|node| self.edges_from(*node).is_empty())
    }

    /// The strongly connected components that hold a cycle, by Kosaraju's two walks.
    pub fn cycles(&self) -> Vec<Vec<usize>> {
        let mut visited = vec![false; self.nodes.len()];
        let (mut finished, mut walk) = (Vec::new(), vec![(0, self.edges_from(0).iter())]);
        visited[0] = true;
        while let Some((node, edges)) = walk.last_mut() {
            match edges.find(|edge| !std::mem::replace(&mut visited[edge.to], true)) {
                Some(edge) => walk.push((edge.to, self.edges_from(edge.to).iter())),
                None => {
                    finished.push(*node);
                    walk.pop();
                }
            }
        }
        let mut sources = vec![Vec::new(); self.nodes.len()];
        self.edges.iter().for_each(|edge| sources[edge.to].push(edge.from));
        let mut cycles = Vec::new();
        for root in finished.into_iter().rev() {
            let (mut component, mut todo) = (Vec::new(), vec![root]);
            while let Some(node) = todo.pop() {
                if std::mem::take(&mut visited[node]) {
                    component.push(node);
                    todo.extend(&sources[node]);
                }
            }
            if component.len() > 1 || (component.len() == 1 && sources[root].contains(&root)) {
                component.sort_unstable();
                cycles.push(component);
            }
        }
        cycles.sort_unstable();
        cycles
    }
}
