//! The order of the slots in each row, and their horizontal positions.
//!
//! `layout-rs` arranges small graphs. Its own way in, `VisualGraph::do_it`, takes exponential time
//! on graphs as confluent as these, so it is handed finished rows. Its remaining passes are cubic,
//! so large graphs get by with the sweeps here, which take about linear time.

use super::layers::{Layers, Slot};
use ::layout::adt::dag::NodeHandle;
use ::layout::core::{base::Orientation, geometry::Point, geometry::Position, style::StyleAttr};
use ::layout::std_shapes::shapes::{Element, ShapeKind};
use ::layout::topo::{layout::VisualGraph, optimizer::EdgeCrossOptimizer, placer::Placer};

/// The most slots, in all and in one row, that `layout-rs` is given.
const MOST_SLOTS: usize = 300;
const WIDEST_ROW: usize = 30;

/// About how many times in all a pass moves a slot.
const MOVES: usize = 200_000;

/// Reorders the rows, and returns the centre of each slot.
pub fn arrange(layers: &mut Layers) -> Vec<f64> {
    let sweeps = (MOVES / layers.slots.len()).clamp(2, 50);
    untangle(layers, sweeps);
    let is_small =
        layers.slots.len() <= MOST_SLOTS && layers.rows.iter().all(|row| row.len() <= WIDEST_ROW);
    let mut centres = if is_small { place(layers) } else { vec![0.0; layers.slots.len()] };
    for _ in 0..sweeps {
        for row in layers.rows.iter().chain(layers.rows.iter().rev()) {
            balance(&layers.slots, row, &mut centres);
        }
    }
    centres
}

/// Sorts each row by where its slots' neighbours are, downwards and then upwards.
fn untangle(layers: &mut Layers, sweeps: usize) {
    let Layers { slots, rows, .. } = layers;
    let mut places = vec![0.0; slots.len()];
    let count = rows.len();
    let down = (0..count).map(|row| (row, true));
    let both = down.clone().chain((0..count).rev().map(|row| (row, false))).cycle();
    for (row, downwards) in both.take(2 * count * sweeps).chain(down) {
        for slot in &rows[row] {
            let neighbours = if downwards { &slots[*slot].above } else { &slots[*slot].below };
            places[*slot] = mean(neighbours.iter(), &places).unwrap_or(places[*slot]);
        }
        rows[row].sort_by(|a, b| places[*a].total_cmp(&places[*b]));
        for (place, slot) in rows[row].iter().enumerate() {
            places[*slot] = (place as f64 + 0.5) / rows[row].len() as f64;
        }
    }
}

fn mean<'a>(slots: impl Iterator<Item = &'a usize>, values: &[f64]) -> Option<f64> {
    let (sum, count) =
        slots.fold((0.0, 0.0), |(sum, count), slot| (sum + values[*slot], count + 1.0));
    (count > 0.0).then(|| sum / count)
}

/// Has `layout-rs` remove what crossings it can, and line the slots up.
fn place(layers: &mut Layers) -> Vec<f64> {
    let mut graph = VisualGraph::new(Orientation::TopToBottom);
    graph.dag.set_validate(false);
    for slot in &layers.slots {
        // Whole numbers keep rounding errors from failing its assertion that boxes do not overlap.
        let size = Point::new(2.0 * slot.left.max(slot.right).ceil(), 1.0);
        let mut element =
            Element::create(ShapeKind::None, StyleAttr::simple(), Orientation::TopToBottom, size);
        element.pos = Position::new(Point::zero(), size, Point::zero(), Point::zero());
        graph.add_node(element);
    }
    for (upper, slot) in layers.slots.iter().enumerate() {
        slot.below.iter().for_each(|lower| graph.dag.add_edge(upper.into(), (*lower).into()));
    }
    let handles = |row: &Vec<usize>| row.iter().copied().map(NodeHandle::from).collect();
    *graph.dag.ranks_mut() = layers.rows.iter().map(handles).collect();
    EdgeCrossOptimizer::new(&mut graph.dag).optimize();
    Placer::new(&mut graph).layout(false);
    let slots = |row: &Vec<NodeHandle>| row.iter().map(NodeHandle::get_index).collect();
    layers.rows = graph.dag.ranks().iter().map(slots).collect();
    graph.iter_nodes().map(|node| graph.pos(node).center().x).collect()
}

/// Moves the slots of a row as near to their neighbours in other rows as their widths allow.
fn balance(slots: &[Slot], row: &[usize], centres: &mut [f64]) {
    // Slots that would overlap form a run, which moves as one by the mean of their wishes.
    struct Run {
        length: usize,
        shift: f64,
    }
    let (mut runs, mut packed, mut end) = (Vec::<Run>::new(), Vec::new(), 0.0);
    for id in row {
        let slot = &slots[*id];
        let wish = mean(slot.above.iter().chain(&slot.below), centres).unwrap_or(centres[*id]);
        let mut run = Run { length: 1, shift: wish - (end + slot.left) };
        while let Some(before) = runs.pop_if(|before| before.shift > run.shift) {
            let length = before.length + run.length;
            let total = before.shift * before.length as f64 + run.shift * run.length as f64;
            run = Run { length, shift: total / length as f64 };
        }
        runs.push(run);
        packed.push(end + slot.left);
        end += slot.left + slot.right;
    }
    let shifts = runs.iter().flat_map(|run| std::iter::repeat_n(run.shift, run.length));
    for ((id, packed), shift) in row.iter().zip(packed).zip(shifts) {
        centres[*id] = packed + shift;
    }
}
