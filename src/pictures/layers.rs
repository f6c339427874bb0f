//! A graph as rows of slots, in which every link joins two neighbouring rows.
//!
//! Terms stand in the even rows. An arrow has a slot of its own in each row that it passes, one of
//! which holds its label. That is what keeps parallel arrows apart.

use super::scene::Arrow;

/// The most slots that long arrows get in all. There can be quadratically many.
const MOST_WAYPOINTS: usize = 200_000;

pub struct Layers {
    /// The terms come first, by node number.
    pub slots: Vec<Slot>,
    /// The slots of each row, from left to right.
    pub rows: Vec<Vec<usize>>,
    /// For each arrow, its slots from top to bottom, with both terms. A loop has none.
    pub routes: Vec<Vec<usize>>,
}

#[derive(Clone, Default)]
pub struct Slot {
    pub row: usize,
    /// The room that it needs on each side of its centre.
    pub left: f64,
    pub right: f64,
    pub above: Vec<usize>,
    pub below: Vec<usize>,
}

impl Layers {
    pub fn new(terms: usize, arrows: &[Arrow]) -> Layers {
        let ranks = ranks(terms, arrows);
        let rows = vec![Vec::new(); 2 * ranks.iter().max().unwrap_or(&0) + 1];
        let mut layers = Layers { slots: Vec::new(), rows, routes: Vec::new() };
        for rank in &ranks {
            layers.add_slot(2 * rank);
        }
        let span = |arrow: &Arrow| 2 * ranks[arrow.from].abs_diff(ranks[arrow.to]);
        let longest = longest_routed(arrows.iter().map(span).collect());
        for arrow in arrows {
            let mut ends = [arrow.from, arrow.to];
            ends.sort_by_key(|node| ranks[*node]);
            let route = match span(arrow) {
                0 => Vec::new(),
                span if span <= longest => layers.add_route(ends, span - 1),
                _ => layers.add_route(ends, 1),
            };
            layers.routes.push(route);
        }
        layers
    }

    fn add_slot(&mut self, row: usize) -> usize {
        self.rows[row].push(self.slots.len());
        self.slots.push(Slot { row, ..Slot::default() });
        self.slots.len() - 1
    }

    fn add_route(&mut self, [top, bottom]: [usize; 2], waypoints: usize) -> Vec<usize> {
        let first = self.slots[top].row + 1;
        let mut route = vec![top];
        route.extend((first..first + waypoints).map(|row| self.add_slot(row)));
        route.push(bottom);
        for pair in route.windows(2) {
            if self.slots[pair[0]].row + 1 == self.slots[pair[1]].row {
                self.slots[pair[0]].below.push(pair[1]);
                self.slots[pair[1]].above.push(pair[0]);
            }
        }
        route
    }
}

/// The longest span such that all arrows up to it can have a slot in every row.
fn longest_routed(mut spans: Vec<usize>) -> usize {
    spans.sort_unstable();
    let mut total = 0;
    let too_long = spans.into_iter().find(|span| {
        total += span;
        total > MOST_WAYPOINTS
    });
    too_long.map_or(usize::MAX, |span| span - 1)
}

/// The length of the longest way to each term, leaving out the arrows that close a cycle.
fn ranks(terms: usize, arrows: &[Arrow]) -> Vec<usize> {
    let mut targets = vec![Vec::new(); terms];
    arrows.iter().for_each(|arrow| targets[arrow.from].push(arrow.to));
    // In the order in which a depth-first walk leaves the terms, only such arrows lead to later ones.
    let (mut finished, mut visited) = (Vec::new(), vec![false; terms]);
    let mut walk = vec![(0, targets[0].iter())];
    visited[0] = true;
    while let Some((_, rest)) = walk.last_mut() {
        match rest.find(|target| !visited[**target]) {
            Some(target) => {
                visited[*target] = true;
                walk.push((*target, targets[*target].iter()));
            }
            None => finished.extend(walk.pop().map(|(node, _)| node)),
        }
    }
    let (mut ranks, mut ranked) = (vec![0; terms], vec![false; terms]);
    for node in finished.into_iter().rev() {
        ranked[node] = true;
        for target in targets[node].iter().filter(|target| !ranked[**target]) {
            ranks[*target] = ranks[*target].max(ranks[node] + 1);
        }
    }
    ranks
}
