//! What the side conditions of the source's rule say about the images.

use super::signs::View;
use super::state::{Found, Gap, Prover};
use redmon_runtime::untyped::{Node, Syntactic, deep, structure};

/// The kind of a fact, and what its terms are.
#[derive(Clone, Copy, PartialEq)]
pub enum About {
    /// What a `where` reads, and then what it binds.
    Code(usize),
    /// The arguments of a function, and then its result.
    Call(usize),
    /// The parts of a negation of this judgment.
    Not(usize),
    Equal,
    /// Two terms that surely differ, or a key and an item of keys.
    Apart,
    /// A key, and an item of keys that has it.
    Among,
    /// A sequence of keys.
    Ascending,
    /// A metavariable that mentions the binder at a position.
    Mentions(usize, usize),
}

/// It holds for any terms in the place of its binders, and at the indices that were under way.
#[derive(PartialEq)]
pub struct Fact {
    pub about: About,
    pub terms: Vec<Node>,
    pub binders: u32,
    open: Vec<usize>,
}

impl Prover<'_> {
    pub fn note(&mut self, about: About, terms: Vec<Node>, binders: u32) {
        let fact = Fact { about, terms, binders, open: self.open.clone() };
        self.facts.extend((!self.facts.contains(&fact)).then_some(fact));
    }

    /// Whether some indices are under way. For any other, there may be no round at all.
    pub fn are_open(&self, indices: &[usize]) -> bool {
        indices.iter().all(|index| self.open.contains(index))
    }

    fn usable(&self, about: About) -> impl Iterator<Item = &Fact> {
        self.facts.iter().filter(move |fact| fact.about == about && self.are_open(&fact.open))
    }

    /// Whether there is this very fact, which is about data.
    pub fn knows(&self, about: About, terms: &[&Node]) -> bool {
        self.usable(about).any(|fact| fact.terms.iter().eq(terms.iter().copied()))
    }

    /// The first terms of all facts of a kind.
    pub fn subjects(&self, about: About) -> Vec<Node> {
        self.usable(about).filter_map(|fact| fact.terms.first().cloned()).collect()
    }

    /// All terms of an instance of a fact that starts with these.
    pub fn recall(&mut self, about: About, first: &[Node]) -> Found<Option<Vec<Node>>> {
        let facts = Vec::from_iter(self.usable(about).map(|it| (it.terms.clone(), it.binders)));
        for (terms, binders) in facts.into_iter().filter(|it| it.0.len() >= first.len()) {
            let Some(args) = self.instance(terms.iter().zip(first), &terms, binders) else {
                continue;
            };
            let own =
                terms.iter().map(|it| self.substitute(it, &args, 0)).collect::<Found<Vec<_>>>()?;
            match self.all_equal(own.iter().zip(first)) {
                Err(Gap::Mismatch) => {}
                outcome => return outcome.map(|()| Some(own)),
            }
        }
        Ok(None)
    }

    /// The terms for some binders with which each first of the `pairs` may become the second. A binder
    /// that none of `all` mentions gets a blank.
    pub fn instance<'n>(
        &self,
        pairs: impl IntoIterator<Item = (&'n Node, &'n Node)>,
        all: &[Node],
        binders: u32,
    ) -> Option<Vec<Node>> {
        let mut found = vec![None; binders as usize];
        pairs.into_iter().for_each(|(own, other)| self.read(own, other, 0, &mut found));
        let unused =
            |index| all.iter().all(|it| !it.mentions(index)).then(|| self.world.signs.blank());
        found
            .into_iter()
            .zip(0..binders)
            .rev()
            .map(|(term, index)| term.or_else(|| unused(index)))
            .collect()
    }

    fn read(&self, own: &Node, other: &Node, crossed: u32, found: &mut [Option<Node>]) {
        let variable = match self.world.signs.view(own) {
            View::Group(group) if other.split().is_some() => group,
            _ => own,
        };
        if let Some(place) =
            variable.index().and_then(|it| found.get_mut(it.checked_sub(crossed)? as usize))
        {
            *place = place.take().or_else(|| other.rename(|index| index.checked_sub(crossed)));
        } else if own.loose() > crossed && own.operation().is_some_and(|op| other.is_op(op.id)) {
            for ((own, under), other) in own.children().zip(other.args()) {
                deep(|| self.read(own, other, crossed + under, found));
            }
        }
    }

    /// The keys of an item of a map.
    pub fn keys(&self, item: &Node) -> Node {
        self.world.signs.each_of(item, |pair| pair.args()[0].clone())
    }

    /// Whether a key is surely not in an item of a map.
    pub fn is_apart(&self, key: &Node, item: &Node) -> bool {
        let (signs, other) = (self.world.signs, self.keys(item));
        matches!([signs.view(key), signs.view(&other)], [View::Literal(a), View::Literal(b)] if a != b)
            || self.knows(About::Apart, &[key, &other])
            || self.knows(About::Apart, &[&other, key])
    }

    pub fn require_apart(&mut self, key: &Node, item: &Node) -> Found<()> {
        let terms = vec![key.clone(), self.keys(item)];
        self.require(
            self.is_apart(key, item),
            About::Apart,
            terms,
            "a key is not known to differ from the others of its map",
        )
    }

    pub fn require_ascending(&mut self, items: &[Node]) -> Found<()> {
        let (signs, keys) =
            (self.world.signs, Vec::from_iter(items.iter().map(|it| self.keys(it))));
        let holds = match items {
            [only] if only.is_op(structure::PAIR) => true,
            // The keys of a whole map.
            [_] if matches!(signs.view(&keys[0].args()[1]), View::Key(_, index) if index.index() == Some(0)) => true,
            _ if items.len() != 1 && keys.is_sorted_by(|a, b| matches!([signs.view(a), signs.view(b)], [View::Literal(a), View::Literal(b)] if a < b)) => true,
            _ => self.knows(About::Ascending, &[&Node::list(keys.clone())]),
        };
        self.require(
            holds,
            About::Ascending,
            vec![Node::list(keys)],
            "the order of the keys of a map is not known",
        )
    }

    /// What a pattern needs is a fact if the source has matched it, and otherwise has to be known.
    fn require(&mut self, holds: bool, about: About, terms: Vec<Node>, problem: &str) -> Found<()> {
        match (holds, self.is_assuming) {
            (true, _) => {}
            (false, true) => self.note(about, terms, 0),
            (false, false) => return Err(Gap::Unknown(problem.to_owned())),
        }
        Ok(())
    }
}
