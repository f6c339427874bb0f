//! Sequences and maps of which the length or the keys are not known.

use super::signs::Sign;
use super::state::{Found, Gap, Prover, Round, Values};
use crate::resolve::{Kind, Repeat};
use redmon_runtime::untyped::{Datum, Node, structure};

impl<'a> Prover<'a> {
    /// The length of each item of a sequence, or of the names of a group.
    pub fn shape(&self, whole: &Node, kind: Kind) -> Vec<Option<Node>> {
        match whole.names() {
            Some(names) => vec![None; names.len()],
            None if kind == Kind::Names => vec![Some(self.length(whole))],
            None => whole.items().map(|item| self.world.signs.length_of(item).cloned()).collect(),
        }
    }

    /// The source's rule applies only where two lengths are equal, so it can be taken to say so. That
    /// holds for no more indices than are under way here.
    pub fn same_shape(&self, a: &[Option<Node>], b: &[Option<Node>]) -> Found<()> {
        let is_general = |length: &Node| length.free_variables().len() == self.open.len();
        match (a, b) {
            _ if a == b => Ok(()),
            ([Some(a)], [Some(b)]) if self.is_assuming && is_general(b) => {
                Err(Gap::Lengths(b.clone(), a.clone()))
            }
            ([Some(a)], [Some(b)]) if self.is_assuming && is_general(a) => {
                Err(Gap::Lengths(a.clone(), b.clone()))
            }
            _ => Err(Gap::Unknown(
                "two sequences that repeat together are not known to be equally long".to_owned(),
            )),
        }
    }

    /// Goes through the known sequences of a `...`, and binds those whose elements the rounds find.
    pub fn repeat<T>(
        &mut self,
        values: &mut Values<'a>,
        repeat: &Repeat,
        mut visit: impl FnMut(&mut Self, &mut Values<'a>) -> Found<T>,
    ) -> Found<Vec<Round<T>>> {
        let (known, unknown): (Vec<_>, Vec<_>) =
            repeat.over.iter().partition(|it| values.of[it.0].is_some());
        let (mut shape, mut lists) = (None::<Vec<_>>, Vec::new());
        for (list, _) in &known {
            let (whole, kind) = (values.get(*list)?, values.rule.meta(*list).kind);
            let own = self.shape(&whole, kind);
            self.same_shape(shape.get_or_insert(own.clone()), &own)?;
            lists.push((kind != Kind::Names).then(|| self.world.signs.items(&whole)));
        }
        let (mut rounds, mut gathered) = (Vec::new(), vec![Some(Vec::new()); unknown.len()]);
        for (at, length) in shape.ok_or(Gap::Mismatch)?.iter().enumerate() {
            let round = self.round(length.as_ref(), |this, index| {
                for ((_, local), items) in known.iter().zip(&lists) {
                    values.of[*local] = Some(match items {
                        Some(items) => this.world.signs.element(&items[at], index),
                        None if length.is_some() => index.clone(),
                        None => Node::data(Datum::new(at as u32)),
                    });
                }
                visit(this, values)
            })?;
            for ((_, local), all) in unknown.iter().zip(&mut gathered) {
                let item = values.of[*local]
                    .take()
                    .map(|item| self.close(Round { over: round.over.clone(), item }));
                *all = all.take().zip(item).map(|(all, item)| [all, vec![item]].concat());
            }
            rounds.push(round);
        }
        known.iter().for_each(|(_, local)| values.of[*local] = None);
        unknown
            .iter()
            .zip(gathered)
            .for_each(|((list, _), all)| values.of[*list] = all.map(Node::list));
        Ok(rounds)
    }

    /// Any value of a kind, given as it is and with no terms for its binders.
    pub fn opaque(
        &mut self,
        kind: Kind,
        [whole, bare]: [&Node; 2],
        is_erased: bool,
    ) -> Found<Node> {
        let signs = self.world.signs;
        let (Kind::List(inner) | Kind::Map(_, inner)) = kind else {
            return Ok(if is_erased { signs.blank() } else { whole.clone() });
        };
        let round = self.round(Some(&self.length(bare)), |this, index| {
            let parts = [whole, bare].map(|it| signs.make(Sign::At, [it, index]));
            let value = this.opaque(*inner, parts.each_ref(), is_erased)?;
            Ok(if let Kind::Map(..) = kind {
                Node::pair(signs.make(Sign::Key, [bare, index]), value)
            } else {
                value
            })
        })?;
        let item = self.close(round);
        Ok(if let Kind::Map(keys, _) = kind { self.map(keys, [item]) } else { Node::list([item]) })
    }

    /// The map of some pairs, of which the first for a key counts. Those that are known to differ are
    /// put in order, so that equal maps are most often equal nodes.
    pub fn map(&self, keys: usize, items: impl IntoIterator<Item = Node>) -> Node {
        let (signs, mut all) = (self.world.signs, Vec::<Node>::new());
        let key = |item: &Node| item.is_op(structure::PAIR).then(|| item.args()[0].clone());
        for item in items {
            let mut at = all.len();
            if let Some(own) = key(&item) {
                if all.iter().any(|it| key(it).as_ref() == Some(&own)) {
                    continue;
                }
                let passes = |other: &&Node| {
                    key(other).is_none_or(|it| own.order(&it).is_lt()) && self.is_apart(&own, other)
                };
                at -= all.iter().rev().take_while(passes).count();
            }
            all.insert(at, item);
        }
        if all.is_empty() { Node::empty() } else { signs.numbered(Sign::Map, keys, all) }
    }
}
