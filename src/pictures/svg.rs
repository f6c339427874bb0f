//! A scene as SVG.

use super::layout::{Curve, Frame, LABEL_COLUMN, LABEL_LINE, Layout, MARGIN, Point, TERM_LINE};
use super::scene::{Scene, Status, wrap};
use std::fmt::{self, Formatter};

/// The least width of a picture that has a note under it.
const NOTE_WIDTH: f64 = 440.0;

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

    fn term(&self, f: &mut Formatter<'_>, node: usize) -> fmt::Result {
        let (term, frame) = (&self.scene.terms[node], self.layout.boxes[node]);
        let start = if node == 0 { " start" } else { "" };
        let status = match term.status {
            Status::Reducible => "",
            Status::Normal => " normal",
            Status::Unexplored => " unexplored",
        };
        write!(f, r#"<g class="term{start}{status}" id="term-{node}">"#)?;
        rectangle(f, frame, 0.0)?;
        let (x, top) = (frame.centre.0, frame.centre.1 - frame.height / 2.0);
        if node == 0 {
            text(f, r#" class="tag""#, (x, top - 6.0), "start")?;
        }
        if term.status == Status::Normal {
            rectangle(f, frame, 3.0)?;
            text(f, r#" class="tag""#, (x, top + frame.height + 13.0), "normal form")?;
        }
        for (number, line) in term.lines.iter().enumerate() {
            text(f, "", (x, top + 19.5 + number as f64 * TERM_LINE), line)?;
        }
        writeln!(f, "</g>")
    }
}

impl fmt::Display for Svg<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Layout { width: inner, height: bottom, .. } = self.layout;
        let columns = ((NOTE_WIDTH - MARGIN) / LABEL_COLUMN) as usize;
        let note = wrap(self.scene.cut_short.iter().flat_map(|note| note.split(' ')), columns);
        let (width, height) = match note.len() {
            0 => (inner, bottom),
            lines => (inner.max(NOTE_WIDTH), bottom + (lines + 1) as f64 * LABEL_LINE),
        };
        let left = (inner - width) / 2.0;
        let size = format!(r#"width="{width:.0}" height="{height:.0}""#);
        write!(f, r#"<svg xmlns="http://www.w3.org/2000/svg" xml:space="preserve" {size}"#)?;
        writeln!(f, r#" viewBox="{left:.0} 0 {width:.0} {height:.0}">"#)?;
        writeln!(f, "<style>\n{}</style>", include_str!("graph.css"))?;
        // A ground of its own lets the picture be read on a page of any colour.
        writeln!(f, r#"<rect class="ground" x="{left:.0}" {size} rx="8"/>"#)?;
        (0..self.scene.steps.len()).try_for_each(|number| self.step(f, number))?;
        (0..self.scene.terms.len()).try_for_each(|node| self.term(f, node))?;
        for (number, line) in note.iter().enumerate() {
            text(
                f,
                r#" class="note""#,
                (inner / 2.0, bottom + (number + 1) as f64 * LABEL_LINE - 5.0),
                line,
            )?;
            writeln!(f)?;
        }
        writeln!(f, "</svg>")
    }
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
