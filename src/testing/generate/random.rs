//! Random choices. The generator is fixed here, so that a seed replays on every platform.

use super::data::Mood;

/// SplitMix64.
#[derive(Clone)]
pub(in crate::testing) struct Random {
    state: u64,
    /// That of the case being drawn.
    pub(super) mood: Mood,
}

impl Random {
    pub fn new(seed: u64) -> Random {
        Random { state: seed, mood: Mood::USUAL }
    }

    pub fn word(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.state ^ (self.state >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ (mixed >> 31)
    }

    /// A number below `bound`, or zero if there is none.
    pub fn below(&mut self, bound: u64) -> u64 {
        ((u128::from(self.word()) * u128::from(bound)) >> 64) as u64
    }

    pub fn up_to(&mut self, most: usize) -> usize {
        self.below(most as u64 + 1) as usize
    }

    pub fn one_in(&mut self, odds: u64) -> bool {
        self.below(odds) == 0
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.below(items.len() as u64) as usize)
    }

    /// The least of so many picks.
    pub fn least_of<'a, T, K: Ord>(
        &mut self,
        picks: usize,
        items: &'a [T],
        key: impl Fn(&T) -> K,
    ) -> Option<&'a T> {
        (0..picks).filter_map(|_| self.pick(items)).min_by_key(|it| key(it))
    }

    /// A position, with these odds.
    pub fn weighted(&mut self, odds: &[f64]) -> usize {
        let mut left = odds.iter().sum::<f64>() * (self.word() >> 11) as f64 / (1u64 << 53) as f64;
        let is_hit = |share: &f64| {
            left -= share;
            left < 0.0
        };
        odds.iter().position(is_hit).unwrap_or(0)
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last as u64 + 1) as usize);
        }
    }

    /// `count` numbers that add up to `total`.
    pub fn split(&mut self, total: u64, count: usize) -> Vec<u64> {
        let mut cuts: Vec<_> = (1..count).map(|_| self.below(total.saturating_add(1))).collect();
        cuts.extend([0, total]);
        cuts.sort_unstable();
        cuts.windows(2).take(count).map(|pair| pair[1] - pair[0]).collect()
    }

    /// As [`Random::split`], but each number is zero far more often, as the head of a call is a leaf.
    pub fn split_unevenly(&mut self, total: u64, count: usize) -> Vec<u64> {
        let takers = 1 + self.below(count as u64) as usize;
        let mut shares = self.split(total, takers);
        shares.resize(count, 0);
        self.shuffle(&mut shares);
        shares
    }
}
