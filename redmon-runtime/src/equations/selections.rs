//! The ways to take some of a multiset, where each element has its own bounds.

use std::ops::RangeInclusive;

/// Of element `i`, a selection takes `least[i]` and then up to `room[i]` strides more.
///
/// Smaller ones come first, but the empty one last. Of one size, those with more of the earlier
/// elements come first. Each costs one pass over the elements, since no choice leads nowhere.
pub(super) struct Selections {
    least: Vec<usize>,
    room: Vec<usize>,
    stride: usize,
    /// The totals of strides that are still to come.
    totals: std::iter::Chain<RangeInclusive<usize>, std::option::IntoIter<usize>>,
    /// The strides of the current selection. All are zero before the first.
    strides: Vec<usize>,
}

impl Selections {
    /// Those whose size is within `sizes`.
    pub fn new(
        least: Vec<usize>,
        room: Vec<usize>,
        stride: usize,
        sizes: RangeInclusive<usize>,
    ) -> Option<Selections> {
        let base: usize = least.iter().sum();
        let first = (*sizes.start()).max(1).saturating_sub(base).div_ceil(stride);
        let last = (sizes.end().checked_sub(base)? / stride).min(room.iter().sum());
        let totals = (first..=last).chain((base == 0 && sizes.contains(&0)).then_some(0));
        Some(Selections { strides: vec![0; least.len()], least, room, stride, totals })
    }

    /// Moves to the next selection, and gives how many it takes of each element.
    pub fn next(&mut self) -> Option<impl Iterator<Item = usize> + Clone> {
        // The last element that can pass a stride on to the later ones does, and those start over.
        let (mut later, mut free) = (0, 0);
        let giver = (0..self.room.len()).rev().find(|at| {
            let gives = self.strides[*at] > 0 && free > 0;
            if !gives {
                later += self.strides[*at];
                free += self.room[*at] - self.strides[*at];
            }
            gives
        });
        let (start, mut left) = match giver {
            Some(at) => {
                self.strides[at] -= 1;
                (at + 1, later + 1)
            }
            None => (0, self.totals.next()?),
        };
        for (strides, room) in self.strides.iter_mut().zip(&self.room).skip(start) {
            *strides = left.min(*room);
            left -= *strides;
        }
        Some(self.least.iter().zip(&self.strides).map(|(least, more)| least + more * self.stride))
    }
}
