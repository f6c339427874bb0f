//! Chains of binders that can change places, as explicit substitutions and restrictions do.
//!
//! A link cannot pass one whose variable it mentions. The canonical order sorts links by how
//! long a chain of such mentions leads out from them, and then by a *colour*: a hash of how the
//! link's variable is used, which no equation changes. Links that still tie are tried in turn, as
//! in the canonical labelling of a graph, and the least term wins.

use super::Equations;
use super::laws::{Law, Laws};
use crate::base::{Budget, LimitError, deep};
use crate::terms::spec::Op;
use crate::terms::{Args, Node, Replacement, Shape, Syntactic, mix};
use rustc_hash::FxHashSet;

/// Nested uses of one operation, outermost first, and what they enclose.
pub(super) struct Chain {
    /// The argument in which the next link stands.
    inner: usize,
    links: Vec<Node>,
    body: Node,
}

impl Chain {
    pub fn new(op: &Op, inner: usize, node: &Node) -> Chain {
        let mut chain = Chain { inner, links: Vec::new(), body: node.clone() };
        chain.unfold(op);
        chain
    }

    fn unfold(&mut self, op: &Op) {
        while self.body.operation().is_some_and(|head| head.id == op.id) {
            let body = self.body.args()[self.inner].clone();
            self.links.push(std::mem::replace(&mut self.body, body));
        }
    }

    /// The arguments of a link, other than the rest of the chain.
    fn payload(&self, link: usize) -> impl Iterator<Item = &Node> {
        let args = self.links[link].args().iter().enumerate();
        args.filter_map(|(position, arg)| (position != self.inner).then_some(arg))
    }

    /// The outer links whose variables a link mentions.
    fn mentioned(&self, link: usize) -> Vec<usize> {
        let indices = self.payload(link).flat_map(variables).filter_map(|it| it.index());
        indices.filter_map(|index| link.checked_sub(index as usize + 1)).collect()
    }

    /// For each link, the length of the longest chain of mentions that leads out from it.
    fn heights(&self) -> Vec<u32> {
        let mut heights = Vec::<u32>::with_capacity(self.links.len());
        for link in 0..self.links.len() {
            let outer = self.mentioned(link).into_iter().map(|outer| heights[outer] + 1);
            heights.push(outer.max().unwrap_or(0));
        }
        heights
    }

    /// The chain with its links in this order. `finish` sees each part after it has moved.
    fn reordered<E>(
        &self,
        order: &[usize],
        mut finish: impl FnMut(Node) -> Result<Node, E>,
    ) -> Result<Node, E> {
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, link)| places[*link] = place);
        let mut moved = |part: &Node, from: usize, to: usize| {
            finish(part.replace_loose(|index, _| {
                Replacement::Index(match from.checked_sub(index as usize + 1) {
                    Some(link) => (to - 1 - places[link]) as u32,
                    None => (index as usize - from + to) as u32,
                })
            }))
        };
        let mut chain = moved(&self.body, order.len(), order.len())?;
        for (place, link) in order.iter().enumerate().rev() {
            let args = self.links[*link].args().iter().enumerate();
            let args = args.map(|(position, arg)| match position == self.inner {
                true => Ok(chain.clone()),
                false => moved(arg, *link, place),
            });
            chain = self.links[*link].with_args(args.collect::<Result<Args, E>>()?);
        }
        Ok(chain)
    }

    /// The chain with each link that can be outermost put there.
    pub fn rotations(self) -> impl Iterator<Item = Node> {
        let free = self.heights().into_iter().enumerate().filter(|(_, height)| *height == 0);
        free.map(move |(first, _)| {
            let others = (0..self.links.len()).filter(|link| *link != first);
            self.in_order(&std::iter::once(first).chain(others).collect::<Vec<_>>())
        })
    }

    /// For each choice of up to `most` links, the chain with those innermost, and with them the
    /// links that cannot be outside them. Each comes with the number of links that are outside.
    pub fn inner_parts(self, most: usize) -> impl Iterator<Item = (Node, usize)> {
        let count = if most == 0 { 0 } else { self.links.len() };
        let mentioned: Vec<_> = (0..count).map(|link| self.mentioned(link)).collect();
        let next = move |chosen: &Vec<usize>| {
            let mut chosen = chosen.clone();
            let mut link = if chosen.len() < most { *chosen.last()? } else { chosen.pop()? };
            if link + 1 == count {
                chosen.retain(|other| *other != link);
                link = chosen.pop()?;
            }
            chosen.push(link + 1);
            Some(chosen)
        };
        std::iter::successors((count > 1).then(|| vec![0]), next).map(move |chosen| {
            let mut is_inner = Vec::<bool>::new();
            for (link, outer) in mentioned.iter().enumerate() {
                is_inner.push(chosen.contains(&link) || outer.iter().any(|outer| is_inner[*outer]));
            }
            let mut order: Vec<_> = (0..count).collect();
            order.sort_by_key(|link| is_inner[*link]);
            (self.in_order(&order), is_inner.iter().filter(|is_inner| !**is_inner).count())
        })
    }

    fn in_order(&self, order: &[usize]) -> Node {
        let Ok(chain) = self.reordered::<std::convert::Infallible>(order, Ok);
        chain
    }
}

pub(super) fn arrange(
    equations: &mut Equations,
    op: &Op,
    inner: usize,
    node: &Node,
    budget: &mut Budget,
) -> Result<Node, LimitError> {
    let mut chain = Chain::new(op, inner, node);
    // Dropping a unit can bring more links to light.
    chain.body = equations.arrange(&chain.body, budget)?;
    chain.unfold(op);
    for link in &mut chain.links {
        let args = link.args().iter().enumerate();
        let args = args.map(|(position, arg)| {
            if position == inner { Ok(arg.clone()) } else { equations.arrange(arg, budget) }
        });
        *link = link.with_args(args.collect::<Result<Args, _>>()?);
    }
    let marks: Vec<_> = chain
        .heights()
        .into_iter()
        .map(|height| Mark { height, rank: Rank::Unfavoured, colour: 0 })
        .collect();
    let mut labelling = Labelling { chain, outline: None, equations, budget };
    labelling.least(marks, true)
}

/// What places a link. The derived order is the order of links.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Mark {
    height: u32,
    rank: Rank,
    colour: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Rank {
    /// A tie was broken in its favour, after this many others.
    Favoured(u64),
    Unfavoured,
}

struct Labelling<'a> {
    chain: Chain,
    outline: Option<Outline>,
    equations: &'a mut Equations,
    budget: &'a mut Budget,
}

impl Labelling<'_> {
    fn build(&mut self, order: &[usize]) -> Result<Node, LimitError> {
        self.budget.spend(order.len() as u64)?;
        self.chain.reordered(order, |part| self.equations.arrange(&part, self.budget))
    }

    /// The least arrangement that agrees with the marks, or without `thorough` just the first.
    fn least(&mut self, mut marks: Vec<Mark>, thorough: bool) -> Result<Node, LimitError> {
        self.refine(&mut marks)?;
        let mut order: Vec<usize> = (0..marks.len()).collect();
        order.sort_by_key(|link| marks[*link]);
        let Some(start) = order.windows(2).position(|pair| marks[pair[0]] == marks[pair[1]]) else {
            return self.build(&order);
        };
        let tied =
            order[start..].iter().take_while(|link| marks[**link] == marks[order[start]]).count();
        let rank = marks.iter().filter(|mark| mark.rank != Rank::Unfavoured).count();
        let favour = |links: &[usize]| {
            let mut marks = marks.clone();
            links
                .iter()
                .zip(rank as u64..)
                .for_each(|(link, n)| marks[*link].rank = Rank::Favoured(n));
            marks
        };
        let tie = &order[start..start + tied];
        if self.are_interchangeable(&order, start, tied)? {
            return deep(|| self.least(favour(tie), thorough));
        }
        if !thorough {
            return deep(|| self.least(favour(&tie[..1]), false));
        }
        // Two choices that lead to one term are related by a symmetry, so one of them is enough.
        let (mut samples, mut results) = (FxHashSet::default(), Vec::new());
        for link in tie.chunks(1) {
            if samples.insert(deep(|| self.least(favour(link), false))?) {
                results.push(deep(|| self.least(favour(link), true))?);
            }
        }
        Ok(results.into_iter().min_by(Node::order).expect("a tie has two links"))
    }

    /// Whether every order of some neighbouring links gives the same term.
    fn are_interchangeable(
        &mut self,
        order: &[usize],
        start: usize,
        count: usize,
    ) -> Result<bool, LimitError> {
        // A swap and a rotation generate all permutations.
        let (mut swapped, mut rotated) = (order.to_vec(), order.to_vec());
        swapped.swap(start, start + 1);
        rotated[start..start + count].rotate_left(1);
        let plain = self.build(order)?;
        Ok(plain == self.build(&swapped)? && plain == self.build(&rotated)?)
    }

    /// Recolours until that tells no more links apart.
    fn refine(&mut self, marks: &mut [Mark]) -> Result<(), LimitError> {
        let distinct = |marks: &[Mark]| marks.iter().collect::<FxHashSet<_>>().len();
        let mut known = distinct(marks);
        while known < marks.len() {
            let outline = match &mut self.outline {
                Some(outline) => outline,
                empty => empty.insert(Outline::new(&self.chain, self.equations.laws, self.budget)?),
            };
            self.budget.spend(outline.parts.len() as u64 / 8 + 1)?;
            outline.recolour(marks);
            if distinct(marks) <= std::mem::replace(&mut known, distinct(marks)) {
                break;
            }
        }
        Ok(())
    }
}

/// A chain with all that equations can change left out, as a tree listed parents first.
struct Outline {
    parts: Vec<Part>,
}

struct Part {
    parent: usize,
    /// Which argument it is, or zero where order means nothing.
    role: u64,
    tag: u64,
    /// The link whose variable it is.
    link: Option<usize>,
}

impl Outline {
    fn new(chain: &Chain, laws: &Laws, budget: &mut Budget) -> Result<Outline, LimitError> {
        let mut outline = Outline { parts: vec![Part { parent: 0, role: 0, tag: 0, link: None }] };
        // Each term has its parent, its role, the links around it and its other binders.
        let mut todo = vec![(chain.body.clone(), 0, 1, chain.links.len(), 0)];
        for link in 0..chain.links.len() {
            let part = outline.add(0, 0, 0, Some(link));
            todo.extend(
                chain.payload(link).zip(1..).map(|(arg, role)| (arg.clone(), part, role, link, 0)),
            );
        }
        while let Some((node, parent, role, links, depth)) = todo.pop() {
            budget.spend(1)?;
            let mut visit = |child: &Node, part, role, under: u32| {
                todo.push((child.clone(), part, role, links, depth + under))
            };
            match node.shape() {
                Shape::Bound(index, _) => {
                    match index.checked_sub(depth).map(|index| index as usize) {
                        None => outline.add(parent, role, 1, None),
                        Some(index) if index < links => {
                            outline.add(parent, role, 2, Some(links - 1 - index))
                        }
                        Some(index) => {
                            outline.add(parent, role, mix(3, (index - links) as u64), None)
                        }
                    }
                }
                Shape::Op(op, _) if node.loose() > 0 => {
                    let law = laws.law(op.id);
                    let tag = if matches!(law, Law::General) { 4 } else { mix(5, op.id.into()) };
                    let part = outline.add(parent, role, tag, None);
                    match law {
                        Law::General => {
                            variables(&node).iter().for_each(|variable| visit(variable, part, 0, 0))
                        }
                        Law::Algebraic(algebra) if algebra.commutative && algebra.associative => {
                            algebra.operands(&node).for_each(|operand| visit(operand, part, 0, 0));
                        }
                        Law::Algebraic(algebra) if algebra.commutative => {
                            node.args().iter().for_each(|arg| visit(arg, part, 0, 0))
                        }
                        Law::Exchange { body } => {
                            let inner = Chain::new(op, *body, &node);
                            visit(&inner.body, part, 1, inner.links.len() as u32);
                            for link in 0..inner.links.len() {
                                inner
                                    .payload(link)
                                    .zip(2..)
                                    .for_each(|(arg, role)| visit(arg, part, role, link as u32));
                            }
                        }
                        _ => node
                            .children()
                            .zip(1..)
                            .for_each(|((arg, under), role)| visit(arg, part, role, under)),
                    }
                    part
                }
                // It is canonical and no order of links changes it.
                _ => outline.add(parent, role, mix(6, node.0.hash.into()), None),
            };
        }
        Ok(outline)
    }

    fn add(&mut self, parent: usize, role: u64, tag: u64, link: Option<usize>) -> usize {
        self.parts.push(Part { parent, role, tag, link });
        self.parts.len() - 1
    }

    /// Adds to each colour a hash of the places where that link and its variable stand.
    fn recolour(&self, marks: &mut [Mark]) {
        let own = |link: usize| {
            let rank = if let Rank::Favoured(rank) = marks[link].rank { rank } else { !0 };
            mix(mix(marks[link].height.into(), rank), marks[link].colour)
        };
        let mut hashes: Vec<u64> =
            self.parts.iter().map(|part| mix(part.tag, part.link.map_or(0, own))).collect();
        for (position, part) in self.parts.iter().enumerate().skip(1).rev() {
            hashes[part.parent] =
                hashes[part.parent].wrapping_add(mix(mix(7, part.role), hashes[position]));
        }
        for (position, part) in self.parts.iter().enumerate().skip(1) {
            hashes[position] = mix(mix(hashes[part.parent], part.role), hashes[position]);
            if let Some(link) = part.link {
                marks[link].colour = marks[link].colour.wrapping_add(hashes[position]);
            }
        }
    }
}

/// The variables that point outside a term, each once. No `=` equation adds or drops one.
fn variables(node: &Node) -> Vec<Node> {
    let mut found = std::collections::BTreeSet::new();
    node.replace_loose(|index, sort| {
        found.insert((index, sort));
        Replacement::Keep
    });
    found.into_iter().map(|(index, sort)| Node::bound(index, sort)).collect()
}
