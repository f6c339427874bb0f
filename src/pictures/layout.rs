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
    pub segments: Vec<Segment>,
    pub tip: Point,
    pub label: Frame,
}

pub enum Segment {
    Line(Point),
    /// A cubic Bézier curve: two control points and the end.
    Bend([Point; 3]),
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
        let columns = term.lines.iter().map(|line| line.width()).max().unwrap_or(0);
        Frame {
            centre: (0.0, 0.0),
            width: (columns as f64 * TERM_COLUMN + 22.0).max(44.0),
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
            segments: vec![
                Segment::Bend([(near, middle - bulge), (far, middle - bulge - 8.0), (far, middle)]),
                Segment::Bend([(far, middle + bulge + 8.0), (near, middle + bulge), base]),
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
            top = bottom + (20.0 + sideways / 8.0).min(1500.0);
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

    /// An arrow goes straight through each row, and bends only between rows, where nothing else is.
    fn curve(&self, route: &[usize], ports: [Point; 2], upwards: bool, label: Frame) -> Curve {
        let last = route.len() - 1;
        let mut stretches: Vec<(f64, f64, f64)> = (route.iter().enumerate())
            .map(|(place, slot)| match self.band(*slot) {
                (_, bottom) if place == 0 => (ports[0].0, ports[0].1, bottom),
                (top, _) if place == last => (ports[1].0, top, ports[1].1),
                (top, bottom) => (self.centres[*slot], top, bottom),
            })
            .collect();
        if upwards {
            stretches = stretches.into_iter().rev().map(|(x, from, to)| (x, to, from)).collect();
        }
        let (start, tip) =
            ((stretches[0].0, stretches[0].1), (stretches[last].0, stretches[last].2));
        let back = if upwards { ARROWHEAD } else { -ARROWHEAD };
        stretches[last] = (tip.0, stretches[last].1 + back, tip.1 + back);

        let (mut segments, mut at) = (Vec::new(), start);
        for (x, from, to) in stretches {
            if at != (x, from) {
                let middle = at.1.midpoint(from);
                segments.push(Segment::Bend([(at.0, middle), (x, middle), (x, from)]));
            }
            segments.extend((from != to).then_some(Segment::Line((x, to))));
            at = (x, to);
        }
        Curve {
            start,
            segments,
            tip,
            label: Frame { centre: self.centre(labelled(route)), ..label },
        }
    }
}
