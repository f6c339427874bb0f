//! A scene as SVG.

use super::layout::{Curve, Frame, LABEL_COLUMN, LABEL_LINE, Layout, MARGIN, Point, TERM_LINE};
use super::scene::{Scene, Status, wrap};
use std::fmt::{self, Formatter};

/// The least width of a picture that has a note under it.
const NOTE_WIDTH: f64 = 440.0;
/// A wider picture is scaled down to this, since a browser shows only its empty corner.
const WIDEST: f64 = 1200.0;
/// At a smaller scale no term can be read, so the picture gets a heading that can.
const LEGIBLE: f64 = 0.6;
/// Keeps lines from vanishing in such a picture.
const HAIRLINES: &str = ".step path, .term rect { vector-effect: non-scaling-stroke; } .step path { stroke-width: 0.3; }\n";

pub struct Svg<'a> {
    scene: &'a Scene,
    layout: Layout,
}

impl<'a> Svg<'a> {
    pub fn new(scene: &'a Scene) -> Self {
        Svg { scene, layout: Layout::new(scene) }
    }

    fn step(&self, f: &mut Formatter<'_>, number: usize) -> fmt::Result {
        let Curve { start, bends, tip, label } = &self.layout.curves[number];
        write!(f, r#"<g class="step" id="step-{number}"><path d="M{}"#, At(*start))?;
        for [leaving, arriving, end] in bends {
            write!(f, "C{} {} {}", At(*leaving), At(*arriving), At(*end))?;
        }
        let base = bends.last().map_or(*start, |bend| bend[2]);
        let (dx, dy) = ((tip.1 - base.1) * 0.45, (base.0 - tip.0) * 0.45);
        let [left, right] = [1.0, -1.0].map(|side| At((base.0 + side * dx, base.1 + side * dy)));
        write!(f, r#""/><polygon points="{} {left} {right}"/>"#, At(*tip))?;
        rectangle(f, *label, 0.0)?;
        text(f, "", (label.centre.0, label.centre.1 + 3.5), self.scene.steps[number].rule)?;
        writeln!(f, "</g>")
    }

    fn term(&self, f: &mut Formatter<'_>, node: usize, frame: Frame, id: &str) -> fmt::Result {
        let term = &self.scene.terms[node];
        let start = if node == 0 { " start" } else { "" };
        let status = match term.status {
            Status::Reducible => "",
            Status::Normal => " normal",
            Status::Unexplored => " unexplored",
        };
        write!(f, r#"<g class="term{start}{status}" id="{id}">"#)?;
        rectangle(f, frame, 0.0)?;
        let (x, top) = (frame.centre.0, frame.centre.1 - frame.height / 2.0);
        if node == 0 {
            text(f, r#" class="tag""#, (x, top - 6.0), "start")?;
        }
        if term.status == Status::Normal {
            rectangle(f, frame, 3.0)?;
            text(f, r#" class="tag""#, (x, top + frame.height + 13.0), "normal form")?;
        }
        let (class, x) = match term.lines.len() {
            1 => ("", x),
            _ => (r#" class="line""#, x - frame.width / 2.0 + 11.0),
        };
        for (number, line) in term.lines.iter().enumerate() {
            text(f, class, (x, top + 19.5 + number as f64 * TERM_LINE), line)?;
        }
        writeln!(f, "</g>")
    }

    /// What stands above a picture that is too small to read: the start, and these notes.
    fn heading(&self, f: &mut Formatter<'_>, width: f64, notes: &[String]) -> fmt::Result {
        let start = self.layout.boxes[0];
        let centre = (width / 2.0, MARGIN + start.height / 2.0);
        self.term(f, 0, Frame { centre, ..start }, "heading")?;
        write_notes(f, (centre.0, MARGIN + start.height + LABEL_LINE), notes)
    }
}

impl fmt::Display for Svg<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (scene, Layout { width: inner, height: bottom, boxes, .. }) =
            (self.scene, &self.layout);
        let widest = WIDEST.max(boxes[0].width + MARGIN);
        let (scale, columns) = ((widest / inner).min(1.0), (NOTE_WIDTH - MARGIN) / LABEL_COLUMN);
        let is_far = scale < LEGIBLE;
        let overview = is_far.then(|| {
            format!(
                "Below are all {} terms and {} steps, {:.1} times smaller than this. \
                 As a web page, the graph can be read term by term.",
                scene.terms.len(),
                scene.steps.len(),
                1.0 / scale
            )
        });
        let notes = overview.iter().chain(&scene.cut_short);
        let notes: Vec<_> = notes.flat_map(|note| wrap(note, columns as usize)).collect();
        let lines = (notes.len() + 1) as f64 * LABEL_LINE;
        let (top, width, height) = match (is_far, notes.is_empty()) {
            (true, _) => {
                let heading = (MARGIN + boxes[0].height + lines + LABEL_LINE) / scale;
                (-heading, *inner, heading + bottom + MARGIN / scale)
            }
            (false, true) => (0.0, *inner, *bottom),
            (false, false) => (0.0, inner.max(NOTE_WIDTH), bottom + lines),
        };
        let left = (inner - width) / 2.0;
        write!(f, r#"<svg xmlns="http://www.w3.org/2000/svg" xml:space="preserve""#)?;
        write!(f, r#" width="{:.0}" height="{:.0}""#, width * scale, height * scale)?;
        writeln!(f, r#" viewBox="{left:.0} {top:.0} {width:.0} {height:.0}">"#)?;
        let hairlines = if is_far { HAIRLINES } else { "" };
        writeln!(f, "<style>\n{}{hairlines}</style>", include_str!("graph.css"))?;
        // A ground of its own lets the picture be read on a page of any colour.
        write!(f, r#"<rect class="ground" x="{left:.0}" y="{top:.0}""#)?;
        writeln!(f, r#" width="{width:.0}" height="{height:.0}" rx="8"/>"#)?;
        (0..scene.steps.len()).try_for_each(|number| self.step(f, number))?;
        for (node, frame) in boxes.iter().enumerate() {
            self.term(f, node, *frame, &format!("term-{node}"))?;
        }
        if is_far {
            write!(f, r#"<g transform="translate(0 {top:.0}) scale({:.4})">"#, 1.0 / scale)?;
            self.heading(f, widest, &notes)?;
            writeln!(f, "</g>")?;
        } else {
            write_notes(f, (inner / 2.0, *bottom), &notes)?;
        }
        writeln!(f, "</svg>")
    }
}

fn write_notes(f: &mut Formatter<'_>, (x, top): Point, notes: &[String]) -> fmt::Result {
    for (number, line) in notes.iter().enumerate() {
        text(f, r#" class="note""#, (x, top + (number + 1) as f64 * LABEL_LINE - 5.0), line)?;
        writeln!(f)?;
    }
    Ok(())
}

fn rectangle(f: &mut Formatter<'_>, frame: Frame, inset: f64) -> fmt::Result {
    let (width, height) = (frame.width - 2.0 * inset, frame.height - 2.0 * inset);
    let (x, y) = (frame.centre.0 - width / 2.0, frame.centre.1 - height / 2.0);
    write!(f, r#"<rect x="{x:.0}" y="{y:.0}" width="{width:.0}" height="{height:.0}""#)?;
    write!(f, r#" rx="{}"/>"#, 7.0 - inset)
}

fn text(f: &mut Formatter<'_>, attributes: &str, (x, y): Point, text: &str) -> fmt::Result {
    write!(f, r#"<text{attributes} x="{x:.0}" y="{y:.0}">{}</text>"#, escape(text))
}

/// Text as the content of an XML or HTML element.
pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

struct At(Point);

impl fmt::Display for At {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let At((x, y)) = self;
        write!(f, "{x:.1},{y:.1}")
    }
}
