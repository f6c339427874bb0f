//! New inputs from those of earlier cases. All are well scoped, and search says which are of use.

use super::corpus::{Corpus, Entry};
use super::{Random, Sampler};
use crate::testing::shape::{Site, Slot, are_alike, plug, replace_copies, sites, strengthen};
use redmon_runtime::untyped::spec::Kind;
use redmon_runtime::untyped::{Args, Node, Syntactic, deep};

#[derive(Clone, Copy)]
pub(super) enum Change {
    /// A part gives way to another, or gains or loses an element.
    Replace,
    /// A sequence gains an element.
    Lengthen,
    /// A part gives way to one of its own, which leaves less for later changes to miss.
    Cut,
    /// A part goes inside a new term.
    Wrap,
    /// A part of a part is bound to a variable, as by a `let`.
    Bind,
    /// A part gives way to what the test of the case has computed.
    Follow,
}

pub(super) struct Changer<'a> {
    pub sampler: &'a Sampler,
    pub corpus: &'a Corpus,
    pub random: &'a mut Random,
}

impl Changer<'_> {
    /// The inputs of an earlier case after this change, and perhaps after some small ones too.
    pub fn inputs(&mut self, change: Change) -> Option<Args> {
        let entry = self.corpus.pick(self.random)?;
        let mut inputs = entry.inputs.clone();
        self.apply(change, entry, &mut inputs)?;
        let mut is_due = matches!(change, Change::Follow);
        while std::mem::take(&mut is_due) || self.random.one_in(4) {
            let change = if self.random.one_in(4) { Change::Wrap } else { Change::Replace };
            self.apply(change, entry, &mut inputs);
        }
        inputs.iter().all(has_all_members).then_some(inputs)
    }

    fn apply(&mut self, change: Change, entry: &Entry, inputs: &mut Args) -> Option<()> {
        let result = match change {
            Change::Follow => Some(self.random.pick(&entry.results)?),
            _ => None,
        };
        let fits = |site: &Site| match change {
            Change::Replace => true,
            Change::Lengthen => matches!(site.kind, Kind::List(_)),
            Change::Cut => site.kind.sort().is_some() && site.term.size() > 1,
            Change::Wrap | Change::Bind => site.kind.sort().is_some(),
            Change::Follow => result.is_some_and(|(kind, _)| are_alike(*kind, site.kind)),
        };
        let mut choices = Vec::from_iter(self.parts(inputs).into_iter().enumerate());
        choices.iter_mut().for_each(|(_, sites)| sites.retain(fits));
        choices.retain(|(_, sites)| !sites.is_empty());
        let (at, sites) = self.random.pick(&choices)?;
        let is_outermost = match change {
            Change::Replace | Change::Lengthen | Change::Cut => false,
            Change::Wrap | Change::Bind => self.random.one_in(4),
            Change::Follow => !self.random.one_in(4),
        };
        let site = if is_outermost {
            &sites[0]
        } else {
            self.random.least_of(2, sites, |it| it.scope.is_empty())?
        };
        let part = match change {
            Change::Replace => self.replacement(site, inputs)?,
            Change::Lengthen => self.longer(site, inputs)?,
            Change::Cut => self.lifted(site)?,
            Change::Wrap => self.wrapped(site, inputs)?,
            Change::Bind => self.bound(site, inputs)?,
            Change::Follow => result?.1.clone(),
        };
        // Parts often have to agree, as the copies of an annotation or the arms of a conditional do.
        match self.random.below(4) {
            0 if site.kind.sort().is_some() && site.term.loose() + part.loose() == 0 => {
                let change = (site.term.clone(), part);
                inputs.iter_mut().for_each(|input| *input = replace_copies(input, &change));
            }
            luck => {
                let is_changed =
                    |it: &&Site| it.path == site.path || (luck == 1 && it.is_twin_of(site));
                for place in sites.iter().filter(is_changed) {
                    inputs[*at] = plug(&inputs[*at], &place.path, part.clone());
                }
            }
        }
        Some(())
    }

    fn longer(&mut self, list: &Site, inputs: &[Node]) -> Option<Node> {
        Some(Node::cell(self.value(list.kind.element(), &list.scope, inputs)?, list.term.clone()))
    }

    fn lifted(&mut self, site: &Site) -> Option<Node> {
        let mut inner = self.loose((&site.term, site.kind), &site.scope).split_off(1);
        inner.retain(|it| are_alike(it.kind, site.kind));
        let part = self.random.least_of(2, &inner, |it| it.path.len())?;
        strengthen(&part.term, part.scope.len() - site.scope.len())
    }

    /// Those of each input that can change.
    pub(super) fn parts(&self, inputs: &[Node]) -> Vec<Vec<Site>> {
        let places = inputs.iter().zip(self.sampler.kinds.iter().copied());
        places.map(|input| self.loose(input, &[])).collect()
    }

    pub(super) fn loose(&self, (term, kind): (&Node, Kind), scope: &[Slot]) -> Vec<Site> {
        self.sampler.spend(2 * term.size());
        sites((term, kind), scope).filter(|site| site.is_loose).collect()
    }

    pub(super) fn replacement(&mut self, site: &Site, inputs: &[Node]) -> Option<Node> {
        let Site { term, kind, scope, .. } = site;
        match (*kind, self.random.below(4)) {
            (Kind::List(_), 0 | 1) => self.longer(site, inputs),
            (Kind::List(_), 2) => term.split().map(|[_, rest]| rest.clone()),
            (Kind::Map(keys, element), 0 | 1) => {
                let key = self.value(Kind::Data(keys.data), scope, inputs)?;
                Some(keys.insert(term, &key, self.value(*element, scope, inputs)?))
            }
            (Kind::Map(keys, _), 2) => {
                let (key, _) = *self.random.pick(&Vec::from_iter(term.entries()))?;
                Some(keys.remove(term, key))
            }
            (Kind::Part, _) => None,
            _ => self.value(*kind, scope, inputs),
        }
    }

    /// A term to put another inside, with its inner parts: a few operations, a motif, or a part of a case.
    fn frame(&mut self, site: &Site, inputs: &[Node]) -> Option<(Node, Vec<Site>)> {
        let frame = match self.random.below(4) {
            0 => self.motif(site.kind)?,
            1 => self.value(site.kind, &site.scope, inputs)?,
            _ => {
                let size = 2 + self.random.below(4);
                self.sampler.syntax.random(self.random, site.kind, &site.scope, size)?
            }
        };
        let frame = self.with_known_data(frame, site.kind, inputs);
        let inner = self.loose((&frame, site.kind), &site.scope).split_off(1);
        Some((frame, inner))
    }

    fn wrapped(&mut self, site: &Site, inputs: &[Node]) -> Option<Node> {
        let (frame, inner) = (0..4).find_map(|_| {
            let (frame, inner) = self.frame(site, inputs)?;
            inner.iter().any(|it| are_alike(it.kind, site.kind)).then_some((frame, inner))
        })?;
        let hole = *self
            .random
            .pick(&Vec::from_iter(inner.iter().filter(|it| are_alike(it.kind, site.kind))))?;
        let whole =
            plug(&frame, &hole.path, site.term.shift((hole.scope.len() - site.scope.len()) as u32));
        match self.random.pick(&inner).filter(|other| other.is_beside(hole)) {
            Some(other) => {
                Some(plug(&whole, &other.path, self.value(other.kind, &other.scope, inputs)?))
            }
            None => Some(whole),
        }
    }

    /// The part under a new binder, with that variable for one of its own parts, which moves beside it.
    fn bound(&mut self, site: &Site, inputs: &[Node]) -> Option<Node> {
        let depth = site.scope.len();
        let is_body = |it: &Site| {
            are_alike(it.kind, site.kind)
                && it.scope[depth..].last().is_some_and(|it| it.group.is_none())
        };
        let (frame, inner) =
            (0..8).find_map(|_| self.frame(site, inputs).filter(|it| it.1.iter().any(is_body)))?;
        let hole = *self.random.pick(&Vec::from_iter(inner.iter().filter(|it| is_body(it))))?;
        let (crossed, sort) = ((hole.scope.len() - depth) as u32, hole.scope.last()?.sort);
        let mut body = site.term.shift(crossed);
        let mut parts = self.loose((&body, site.kind), &hole.scope);
        parts.retain(|part| part.kind.sort() == Some(sort));
        let outside = |it: &Site| strengthen(&it.term, it.scope.len() - depth);
        let (chosen, other) = (self.random.pick(&parts)?, self.random.pick(&parts)?);
        let value = outside(chosen)?;
        // A variable that stands for two different parts is what polymorphism is about.
        let also = self.random.one_in(2).then_some(&other.path);
        let root = value.operation().filter(|_| self.random.one_in(2));
        let is_named = |it: &&Site| match root {
            Some(op) => it.term.is_op(op.id),
            None => Some(&it.path) == also || outside(it).as_ref() == Some(&value),
        };
        for part in parts.iter().rev().filter(is_named) {
            body = plug(
                &body,
                &part.path,
                Node::bound((part.scope.len() - hole.scope.len()) as u32, sort),
            );
        }
        let whole = plug(&frame, &hole.path, body);
        let homes = inner.iter().filter(|it| it.kind.sort() == Some(sort) && it.is_beside(hole));
        Some(match self.random.pick(&Vec::from_iter(homes)) {
            Some(home) => plug(&whole, &home.path, value.shift((home.scope.len() - depth) as u32)),
            None => whole,
        })
    }
}

/// A sequence of groups has no one width, so a change under one may mention a member that is not there.
pub(super) fn has_all_members(term: &Node) -> bool {
    term.has_its_members() && deep(|| term.args().iter().all(has_all_members))
}
