//! Reduction graphs.

use crate::checker::Proof;
use crate::run::{Explorer, LazyProof, RawEdge};
use crate::{LimitError, Name, Path, Reduction, Scope, Term, Top, Variable, Witness};
use std::{fmt, marker::PhantomData};

/// All that a term reduces to: a node per term modulo α and the equations, an edge per witness.
///
/// Nodes are numbered breadth first, so the start is node 0.
pub struct Graph<J, X = Name, S = Top> {
    explorer: Explorer,
    marker: PhantomData<fn(J, X, S)>,
}

/// A step between two nodes of a [`Graph`].
pub struct Edge<J, X = Name, S = Top> {
    /// The node of the source.
    pub from: usize,
    /// The node of the target.
    pub to: usize,
    proof: LazyProof,
    marker: PhantomData<fn(J, X, S)>,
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
        Edge { from: edge.from, to: edge.to, proof: edge.proof.clone(), marker: PhantomData }
    }

    /// Why the one steps to the other. The witnesses of a node are built when one is first asked for.
    pub fn witness(&self) -> Witness<J, X, S> {
        Witness::from_proof(Proof::clone(&self.proof))
    }
}

derive_unbounded!(Edge<J, X, S> { from, to, proof });

impl<J: Reduction, X: Variable, S: Scope> fmt::Debug for Edge<J, X, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} -> {} by {}", self.from, self.to, self.proof.rule_name())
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
