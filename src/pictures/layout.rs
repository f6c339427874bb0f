//! Where the boxes, arrows and labels of a scene go, in pixels.

use super::arrange::arrange;
use super::layers::Layers;
use super::scene::{Scene, TermBox};
use unicode_width::UnicodeWidthStr;

/// The width of a column of text, and the height of a line, at the sizes that `graph.css` sets.
pub const TERM_COLUMN: f64 = 8.5;
pub const TERM_LINE: f64 = 18.0;
pub const LABEL_COLUMN: f64 = 6.7;
pub const LABEL_LINE: f64 = 15.0;

pub const MARGIN: f64 = 28.0;
const ARROWHEAD: f64 = 8.0;
/// How far sideways an arrow may go for each pixel down, where it meets a term.
const STEEPEST: f64 = 1.2;
/// How much farther than the one before each loop on a term reaches, apart from its label.
const LOOP: f64 = 18.0;

pub type Point = (f64, f64);

pub struct Layout {
    pub width: f64,
    pub height: f64,
    pub boxes: Vec<Frame>,
    pub curves: Vec<Curve>,
}

#[derive(Clone, Copy)]
pub struct Frame {
    pub centre: Point,
    pub width: f64,
    pub height: f64,
}

/// An arrow from its source to the base of its head.
pub struct Curve {
    pub start: Point,
    /// Cubic Bézier curves, each as two control points and its end.
    pub bends: Vec<[Point; 3]>,
    pub tip: Point,
    pub label: Frame,
}

impl Layout {
    pub fn new(scene: &Scene) -> Layout {
        let mut layers = Layers::new(scene.terms.len(), &scene.steps);
        let mut boxes: Vec<Frame> = scene.terms.iter().map(Frame::around).collect();
        let labels: Vec<Frame> = scene.steps.iter().map(|step| Frame::label(step.rule)).collect();
        make_room(&mut layers, scene, &boxes, &labels);
        let centres = arrange(&mut layers);
        let grid = Grid::new(&layers, centres, &boxes);
        boxes.iter_mut().enumerate().for_each(|(node, frame)| frame.centre = grid.centre(node));

        let ports = grid.ports(&boxes);
        let mut loops = vec![Loops::default(); boxes.len()];
        let curves =
            scene.steps.iter().enumerate().map(|(number, step)| match &layers.routes[number][..] {
                [] => loops[step.from].add(boxes[step.from], labels[number]),
                route => grid.curve(route, ports[number], route[0] != step.from, labels[number]),
            });
        Layout { width: grid.width, height: grid.height, curves: curves.collect(), boxes }
    }
}

impl Frame {
    fn around(term: &TermBox) -> Frame {
        Frame {
            centre: (0.0, 0.0),
            width: (term.columns() as f64 * TERM_COLUMN + 22.0).max(44.0),
            height: term.lines.len() as f64 * TERM_LINE + 12.0,
        }
    }

    fn label(text: &str) -> Frame {
        let width = text.width() as f64 * LABEL_COLUMN + 6.0;
        Frame { centre: (0.0, 0.0), width, height: LABEL_LINE }
    }
}

/// The slot of a route that holds its label: the one in an odd row that is nearest the middle.
fn labelled(route: &[usize]) -> usize {
    route[(route.len() / 2 - 1) | 1]
}

fn make_room(layers: &mut Layers, scene: &Scene, boxes: &[Frame], labels: &[Frame]) {
    for (number, slot) in layers.slots.iter_mut().enumerate() {
        // A small box still has "normal form" written under it.
        let half = boxes.get(number).map_or(7.0, |frame| (frame.width / 2.0 + 12.0).max(44.0));
        (slot.left, slot.right) = (half, half);
    }
    for ((step, route), label) in scene.steps.iter().zip(&layers.routes).zip(labels) {
        if route.is_empty() {
            layers.slots[step.from].right += LOOP + label.width;
        } else {
            let slot = &mut layers.slots[labelled(route)];
            (slot.left, slot.right) = (label.width / 2.0 + 5.0, label.width / 2.0 + 5.0);
        }
    }
}

/// The loops on one term, which nest on its right.
#[derive(Clone, Default)]
struct Loops {
    count: f64,
    reach: f64,
}

impl Loops {
    fn add(&mut self, term: Frame, label: Frame) -> Curve {
        let (side, middle) = (term.centre.0 + term.width / 2.0, term.centre.1);
        let far = side + self.reach + LOOP + label.width / 2.0;
        // Each is wider than the one before, but none outgrows the gap between two rows.
        let spread = self.count / (self.count + 2.0);
        let (port, bulge) = (5.0 + 8.0 * spread, 14.0 + 36.0 * spread);
        (self.count, self.reach) = (self.count + 1.0, self.reach + LOOP + label.width);
        let base = (side + ARROWHEAD, middle + port + ARROWHEAD / 2.0);
        let near = side + 2.0 * ARROWHEAD;
        Curve {
            start: (side, middle - port),
            bends: vec![
                [(near, middle - bulge), (far, middle - bulge - 8.0), (far, middle)],
                [(far, middle + bulge + 8.0), (near, middle + bulge), base],
            ],
            tip: (side, middle + port),
            label: Frame { centre: (far, middle), ..label },
        }
    }
}

/// The positions of all slots.
struct Grid<'a> {
    layers: &'a Layers,
    centres: Vec<f64>,
    /// The top and the bottom of each row.
    bands: Vec<(f64, f64)>,
    width: f64,
    height: f64,
}

impl<'a> Grid<'a> {
    fn new(layers: &'a Layers, mut centres: Vec<f64>, boxes: &[Frame]) -> Self {
        let placed = || layers.slots.iter().zip(&centres);
        let left = placed().map(|(slot, x)| x - slot.left).fold(f64::INFINITY, f64::min);
        let right = placed().map(|(slot, x)| x + slot.right).fold(f64::NEG_INFINITY, f64::max);
        centres.iter_mut().for_each(|x| *x += MARGIN / 2.0 - left);

        let (mut bands, mut top) = (Vec::new(), MARGIN);
        for row in &layers.rows {
            let heights = row.iter().filter_map(|slot| boxes.get(*slot)).map(|frame| frame.height);
            let bottom = top + heights.fold(LABEL_LINE, f64::max);
            bands.push((top, bottom));
            // Arrows that go far sideways need more height, or they would run into one another.
            let links = row.iter().flat_map(|a| layers.slots[*a].below.iter().map(move |b| (a, b)));
            let sideways =
                links.map(|(a, b)| (centres[*a] - centres[*b]).abs()).fold(0.0, f64::max);
            top = bottom + (20.0 + sideways / 10.0).min(1500.0);
        }
        let height = bands.last().map_or(0.0, |band| band.1) + MARGIN;
        Grid { layers, centres, bands, width: right - left + MARGIN, height }
    }

    fn band(&self, slot: usize) -> (f64, f64) {
        self.bands[self.layers.slots[slot].row]
    }

    fn centre(&self, slot: usize) -> Point {
        let (top, bottom) = self.band(slot);
        (self.centres[slot], top.midpoint(bottom))
    }

    /// Where each route meets its upper and its lower box. The routes on one side of a box are
    /// spread along it, in the order in which they go on.
    fn ports(&self, boxes: &[Frame]) -> Vec<[Point; 2]> {
        let routes = &self.layers.routes;
        let mut sides = vec![[Vec::new(), Vec::new()]; boxes.len()];
        for (number, route) in routes.iter().enumerate().filter(|(_, route)| !route.is_empty()) {
            sides[route[0]][0].push((self.centres[route[1]], number));
            sides[route[route.len() - 1]][1].push((self.centres[route[route.len() - 2]], number));
        }
        let mut ports = vec![[(0.0, 0.0); 2]; routes.len()];
        for (frame, sides) in boxes.iter().zip(sides) {
            for (end, mut side) in sides.into_iter().enumerate() {
                side.sort_by(|a, b| a.0.total_cmp(&b.0));
                let (x, y) = frame.centre;
                let y = if end == 0 { y + frame.height / 2.0 } else { y - frame.height / 2.0 };
                let pitch = ((frame.width - 8.0) / side.len() as f64).min(44.0);
                let first = x - pitch * (side.len() as f64 - 1.0) / 2.0;
                for (place, (_, route)) in side.into_iter().enumerate() {
                    ports[route][end] = (first + pitch * place as f64, y);
                }
            }
        }
        ports
    }

    /// An arrow goes straight down wherever it passes beside terms, so it never crosses one.
    fn curve(&self, route: &[usize], ports: [Point; 2], upwards: bool, label: Frame) -> Curve {
        let mut points = Vec::new();
        for (place, slot) in route.iter().enumerate() {
            let ((top, bottom), x) = (self.band(*slot), self.centres[*slot]);
            match place {
                0 => points.extend([ports[0], (ports[0].0, bottom)]),
                _ if place == route.len() - 1 => points.extend([(ports[1].0, top), ports[1]]),
                _ if place % 2 == 1 => points.push(self.centre(*slot)),
                _ => points.extend([(x, top), (x, bottom)]),
            }
        }
        points.dedup_by(|a, b| (a.1 - b.1).abs() < 1.0);
        if upwards {
            points.reverse();
        }
        Curve::through(points, Frame { centre: self.centre(labelled(route)), ..label })
    }
}

impl Curve {
    /// A smooth curve that overshoots none of the points, which go steadily down or steadily up.
    fn through(mut points: Vec<Point>, label: Frame) -> Curve {
        let chords: Vec<f64> =
            points.windows(2).map(|p| (p[1].0 - p[0].0) / (p[1].1 - p[0].1)).collect();
        let slant = |place: usize| match (
            place.checked_sub(1).map(|i| chords[i]),
            chords.get(place).copied(),
        ) {
            (Some(a), Some(b)) if a * b > 0.0 => 2.0 * a * b / (a + b),
            (Some(end), None) | (None, Some(end)) => end.clamp(-STEEPEST, STEEPEST),
            _ => 0.0,
        };
        let last = chords.len();
        let tip = points[last];
        let rise = ARROWHEAD.copysign(tip.1 - points[0].1) / slant(last).hypot(1.0);
        points[last] = (tip.0 - rise * slant(last), tip.1 - rise);
        let bends = points.windows(2).enumerate().map(|(place, ends)| {
            let (from, to, third) = (ends[0], ends[1], (ends[1].1 - ends[0].1) / 3.0);
            let leaving = (from.0 + third * slant(place), from.1 + third);
            [leaving, (to.0 - third * slant(place + 1), to.1 - third), to]
        });
        Curve { start: points[0], bends: bends.collect(), tip, label }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::scene::{Arrow, Status};

    /// Graphs with loops, cycles and parallel arrows, on both sides of the size that `layout-rs` gets.
    #[test]
    fn no_two_frames_of_a_random_graph_overlap() {
        let mut state = 1u64;
        let mut below = |bound: usize| {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1);
            (state >> 33) as usize % bound
        };
        for count in (1..=12).chain(1..=12).chain([20, 40, 80]) {
            let mut ends: Vec<_> = (1..count).map(|to| (below(to), to)).collect();
            ends.extend((0..below(2 * count)).map(|_| (below(count), below(count))));
            let steps = ends.into_iter().map(|(from, to)| Arrow {
                from,
                to,
                rule: &"a_long_name"[below(11)..],
            });
            let steps = steps.collect();
            let term = |_| TermBox {
                lines: vec!["x".repeat(below(44)); 1 + below(4)],
                status: Status::Reducible,
            };
            let terms = (0..count).map(term).collect();
            let layout = Layout::new(&Scene { signature: "", terms, steps, cut_short: None });

            let labels = layout.curves.iter().map(|curve| &curve.label);
            let frames: Vec<_> = layout.boxes.iter().chain(labels).collect();
            for (number, a) in frames.iter().enumerate() {
                assert!(a.width / 2.0 < a.centre.0 && a.centre.0 + a.width / 2.0 < layout.width);
                assert!(frames[..number].iter().all(|b| {
                    (a.centre.0 - b.centre.0).abs() >= (a.width + b.width) / 2.0
                        || (a.centre.1 - b.centre.1).abs() >= (a.height + b.height) / 2.0
                }));
            }
            let points = layout.curves.iter().flat_map(|curve| curve.bends.iter().flatten());
            assert!(points.into_iter().all(|(x, y)| x.is_finite() && y.is_finite()));
        }
    }
}
