//! Reduction graphs, and the search for a path in one.

use crate::kernel::{Node, Proof, Theory};
use crate::search::Search;
use crate::{
    LimitError, Limits, Name, Path, Reduction, Scope, Strategy, Term, Top, Variable, Witness,
};
use rustc_hash::FxHashMap;
use std::{fmt, marker::PhantomData};

/// An edge of an untyped graph.
#[derive(Clone)]
#[doc(hidden)]
pub struct RawEdge {
    pub from: usize,
    pub to: usize,
    pub proof: Proof,
}

/// The terms that one term reaches, found breadth first.
#[doc(hidden)]
pub struct Explorer {
    search: Search,
    positions: FxHashMap<Node, usize>,
    pub nodes: Vec<Node>,
    /// In order of their sources.
    pub edges: Vec<RawEdge>,
    /// How many of the first nodes have all their edges.
    pub explored: usize,
    /// What cut the exploration short.
    pub limit: Option<LimitError>,
}

#[doc(hidden)]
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
        Ok(Explorer { search, positions, nodes, edges, explored: 0, limit: None })
    }

    /// Explores until the graph is whole or a limit is reached. Only an interruption is an error.
    pub fn explore(mut self) -> Result<Explorer, LimitError> {
        while self.limit.is_none() && self.explored < self.nodes.len() {
            self.limit = self.expand().err();
        }
        match self.limit {
            Some(LimitError::Interrupted) => Err(LimitError::Interrupted),
            _ => Ok(self),
        }
    }

    /// Adds the edges of the first node that lacks them.
    pub fn expand(&mut self) -> Result<(), LimitError> {
        let from = self.explored;
        self.search.start_steps(&self.nodes[from]);
        while let Some(proof) = self.search.next().transpose()? {
            self.search.budget.check_size(proof.target().size())?;
            let to = self.position_or_add(proof.target())?;
            self.edges.push(RawEdge { from, to, proof });
        }
        self.explored += 1;
        Ok(())
    }

    /// Search gives targets in canonical form, so they serve as keys.
    fn position_or_add(&mut self, target: &Node) -> Result<usize, LimitError> {
        if let Some(position) = self.positions.get(target) {
            return Ok(*position);
        }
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
            steps.push(edge.proof.clone());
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

/// All that a term reduces to: a node per term modulo α and the equations, an edge per witness.
///
/// Nodes are numbered breadth first, so the start is node 0.
pub struct Graph<J, X = Name, S = Top> {
    explorer: Explorer,
    marker: PhantomData<fn(J, X, S)>,
}

/// A step between two nodes of a [`Graph`].
#[non_exhaustive]
pub struct Edge<J, X = Name, S = Top> {
    /// The node of the source.
    pub from: usize,
    /// The node of the target.
    pub to: usize,
    /// Why the one steps to the other.
    pub witness: Witness<J, X, S>,
}

impl<J: Reduction, X: Variable, S: Scope> Graph<J, X, S> {
    pub(crate) fn new(explorer: Explorer) -> Self {
        Graph { explorer, marker: PhantomData }
    }

    #[doc(hidden)]
    pub fn explorer(&self) -> &Explorer {
        &self.explorer
    }

    /// The terms, by node number.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = Term<J::Sort, X, S>> {
        self.explorer.nodes.iter().cloned().map(Term::from_node)
    }

    /// The term at a node.
    pub fn node(&self, node: usize) -> Option<Term<J::Sort, X, S>> {
        self.explorer.nodes.get(node).cloned().map(Term::from_node)
    }

    /// All edges, in order of their sources.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = Edge<J, X, S>> {
        self.explorer.edges.iter().map(Edge::new)
    }

    /// The edges that leave a node, in the order of `steps`.
    pub fn edges_from(&self, node: usize) -> impl ExactSizeIterator<Item = Edge<J, X, S>> {
        self.explorer.edges_from(node).iter().map(Edge::new)
    }

    /// The nodes that have no step. A node that a limit left unexplored is not among them.
    pub fn normal_forms(&self) -> impl Iterator<Item = usize> {
        self.explorer.normal_forms()
    }

    /// The groups of nodes that all reach each other in one step or more.
    pub fn cycles(&self) -> Vec<Vec<usize>> {
        self.explorer.cycles()
    }

    /// A shortest path from the start to a node.
    pub fn path_to(&self, node: usize) -> Option<Path<J, X, S>> {
        let steps = (node < self.explorer.nodes.len()).then(|| self.explorer.steps_to(node))?;
        Some(Path::from_parts(self.explorer.nodes[0].clone(), steps))
    }

    /// Whether every term that the start reaches is here, with all its steps.
    pub fn is_complete(&self) -> bool {
        self.explorer.limit.is_none()
    }

    /// The limit that cut the graph short.
    pub fn limit(&self) -> Option<&LimitError> {
        self.explorer.limit.as_ref()
    }
}

impl<J: Reduction, X: Variable, S: Scope> Edge<J, X, S> {
    fn new(edge: &RawEdge) -> Self {
        Edge { from: edge.from, to: edge.to, witness: Witness::from_proof(edge.proof.clone()) }
    }
}

impl<J, X, S> Clone for Edge<J, X, S> {
    fn clone(&self) -> Self {
        Edge { from: self.from, to: self.to, witness: self.witness.clone() }
    }
}

impl<J: Reduction, X: Variable, S: Scope> fmt::Debug for Edge<J, X, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} -> {} by {}", self.from, self.to, self.witness.rule())
    }
}

impl<J, X, S> fmt::Debug for Graph<J, X, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Graph")
            .field("nodes", &self.explorer.nodes.len())
            .field("edges", &self.explorer.edges.len())
            .field("limit", &self.explorer.limit)
            .finish()
    }
}
