//! The smallest inputs, in order.

use super::{Random, Sampler};
use crate::Strategy;
use crate::enumerate::{Nodes, nodes_of};
use redmon_runtime::untyped::Args;

#[derive(Default)]
pub(super) struct Order {
    size: u64,
    terms: Option<Nodes>,
}

impl Order {
    /// One input goes through the closed terms: the last that takes steps, or else the last term.
    /// The others are small and random.
    pub fn next(&mut self, sampler: &Sampler, random: &mut Random) -> Option<Args> {
        let Sampler { source, kinds, syntax, .. } = sampler;
        let sorts = kinds.iter().enumerate().filter_map(|(at, kind)| Some((at, kind.sort()?)));
        let runs = |sort| !source.theory.order(Strategy::First).rules(sort).is_empty();
        let (main, sort) = sorts.max_by_key(|(_, sort)| runs(*sort))?;
        let Some(term) = self.terms.as_mut().and_then(Iterator::next) else {
            if self.size < source.size {
                self.size += 1;
                sampler.spend(self.size.saturating_pow(2).saturating_mul(100));
                self.terms = nodes_of(source.theory, sort, self.size).ok();
                self.size = if self.terms.is_some() { self.size } else { source.size };
            }
            return None;
        };
        let input = |(at, kind): (usize, &_)| match at == main {
            true => Some(term.clone()),
            false => syntax.random(random, *kind, &[], 1),
        };
        kinds.iter().enumerate().map(input).collect()
    }
}
