//! The one walk behind every substitution, on terms and derivations alike.

use super::spec::SortId;
use super::{Args, Free, Node, Shape, Summary};
use crate::base::deep;
use rustc_hash::FxHashMap;

/// Which variables a [`Rewriter`] looks at.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Touch {
    /// The indices that point outside.
    Loose,
    Free,
    Both,
}

/// What becomes of a variable, said as if no binder had been crossed.
pub enum Replacement {
    Keep,
    Index(u32),
    Term(Node),
}

/// Sees a variable, and if it is bound its index as counted from outside the term.
type Replace<'a> = &'a mut dyn FnMut(&Node, Option<u32>) -> Replacement;

/// Replaces variables, avoiding capture and keeping what is shared shared.
pub struct Rewriter<'a> {
    touch: Touch,
    replace: Replace<'a>,
    terms: FxHashMap<(usize, u32), Node>,
    /// Each value holds its key's node, which keeps that address taken.
    shifted: FxHashMap<(usize, u32), (Node, Node)>,
}

impl<'a> Rewriter<'a> {
    fn new(touch: Touch, replace: Replace<'a>) -> Self {
        let (terms, shifted) = Default::default();
        Rewriter { touch, replace, terms, shifted }
    }

    /// Whether a part under `depth` binders may change.
    #[inline]
    pub fn touches(&self, part: Summary, depth: u32) -> bool {
        (self.touch != Touch::Free && part.loose > depth)
            || (self.touch != Touch::Loose && part.has_free)
    }

    /// Rewrites a term that stands under `depth` binders.
    pub fn term(&mut self, node: &Node, depth: u32) -> Node {
        if !self.touches(node.summary(), depth) {
            return node.clone();
        }
        match node.shape() {
            Shape::Bound(index, sort) => self.variable(node, Some(index - depth), sort, depth),
            Shape::Free(_, sort) => self.variable(node, None, sort, depth),
            _ if node.size() <= 12 => self.operation(node, depth),
            _ if !node.is_worth_remembering() => deep(|| self.operation(node, depth)),
            _ => {
                let key = (node.address(), depth);
                if let Some(known) = self.terms.get(&key) {
                    return known.clone();
                }
                let result = deep(|| self.operation(node, depth));
                self.terms.insert(key, result.clone());
                result
            }
        }
    }

    fn operation(&mut self, node: &Node, depth: u32) -> Node {
        let mut args = Args::new();
        for (child, binders) in node.children() {
            args.push(self.term(child, depth + binders));
        }
        node.with_args(args)
    }

    fn variable(&mut self, node: &Node, index: Option<u32>, sort: SortId, depth: u32) -> Node {
        match (self.replace)(node, index) {
            Replacement::Keep => node.clone(),
            Replacement::Index(index) if node.index() == Some(index + depth) => node.clone(),
            Replacement::Index(index) => Node::variable(index + depth, sort, node.member()),
            Replacement::Term(term) if depth == 0 || term.loose() == 0 => term,
            Replacement::Term(term) if term.size() <= 4 => term.shift(depth),
            Replacement::Term(term) => {
                let entry = self.shifted.entry((term.address(), depth));
                entry.or_insert_with(|| (term.shift(depth), term)).0.clone()
            }
        }
    }
}

/// Anything made of terms. Substitution acts on it: the paper's module over the monad of terms.
pub trait Syntactic: Clone {
    fn summary(&self) -> Summary;

    fn rewrite(&self, rewriter: &mut Rewriter<'_>) -> Self;

    /// Replaces the variables that point outside. Each comes with its index as seen from there.
    fn replace_bound(&self, mut replace: impl FnMut(&Node, u32) -> Replacement) -> Self {
        if self.summary().loose == 0 {
            return self.clone();
        }
        self.rewrite(&mut Rewriter::new(Touch::Loose, &mut |leaf, index| {
            index.map_or(Replacement::Keep, |index| replace(leaf, index))
        }))
    }

    /// Replaces the indices that point outside.
    fn replace_loose(&self, mut replace: impl FnMut(u32, SortId) -> Replacement) -> Self {
        self.replace_bound(|leaf, index| replace(index, leaf.sort().unwrap_or_default()))
    }

    fn replace_free(&self, mut replace: impl FnMut(&Free, SortId) -> Replacement) -> Self {
        self.rewrite(&mut Rewriter::new(Touch::Free, &mut |leaf, _| match leaf.shape() {
            Shape::Free(variable, sort) => replace(variable, sort),
            _ => Replacement::Keep,
        }))
    }

    /// Moves under `count` new binders.
    fn shift(&self, count: u32) -> Self {
        match count {
            0 => self.clone(),
            _ => self.replace_loose(|index, _| Replacement::Index(index + count)),
        }
    }

    /// Renumbers the indices that point outside, or fails if `rename` refuses one.
    fn rename(&self, mut rename: impl FnMut(u32) -> Option<u32>) -> Option<Self> {
        let mut refused = false;
        let renamed = self.replace_loose(|index, _| match rename(index) {
            Some(index) => Replacement::Index(index),
            None => {
                refused = true;
                Replacement::Keep
            }
        });
        (!refused).then_some(renamed)
    }

    /// Puts `values`, outermost first, for the innermost binders, and adds `depth` new ones.
    ///
    /// The value for a group is another group, or a sequence with a term for each member that occurs.
    fn instantiate(&self, values: &[Node], depth: u32) -> Self {
        let (count, mut members) = (values.len() as u32, FxHashMap::<usize, Vec<&Node>>::default());
        self.replace_bound(|leaf, index| {
            let Some(at) = count.checked_sub(index + 1).map(|at| at as usize) else {
                return Replacement::Index(index - count + depth);
            };
            let term = match (leaf.member(), values[at].index()) {
                (None, _) => &values[at],
                (Some(_), Some(group)) => return Replacement::Index(group),
                (Some(member @ 0..8), None) => {
                    values[at].items().nth(member as usize).expect("it fits")
                }
                (Some(member), None) => members
                    .entry(at)
                    .or_insert_with(|| values[at].items().collect())[member as usize],
            };
            Replacement::Term(term.clone())
        })
    }

    /// Moves under a new binder. `bind` gives the variable of it that a free one becomes.
    fn abstract_with(&self, mut bind: impl FnMut(&Node) -> Option<Node>) -> Self {
        self.rewrite(&mut Rewriter::new(Touch::Both, &mut |leaf, index| match index {
            Some(index) => Replacement::Index(index + 1),
            None => bind(leaf).map_or(Replacement::Keep, Replacement::Term),
        }))
    }

    /// Moves under a new binder that binds the free variable.
    fn abstract_over(&self, variable: &Free, sort: SortId) -> Self {
        let variable = Node::free(variable.clone(), sort);
        self.abstract_with(|leaf| (*leaf == variable).then(|| Node::bound(0, sort)))
    }
}

impl Syntactic for Node {
    fn summary(&self) -> Summary {
        Node::summary(self)
    }

    fn rewrite(&self, rewriter: &mut Rewriter<'_>) -> Self {
        // No walk comes to its root twice, so that needs no place in the table.
        match self.operation().is_some() && rewriter.touches(self.summary(), 0) {
            true => rewriter.operation(self, 0),
            false => rewriter.term(self, 0),
        }
    }
}
