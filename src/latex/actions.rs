//! The actions of a declared translation.

use super::characters::text;
use super::formula::{Formula, Words, lines};
use crate::{Action, Actions};
use redmon_runtime::untyped::Line;

pub fn actions(actions: &Actions) -> String {
    let action = |action: &Action| {
        let heading = text(&action.heading());
        format!(
            "\\redmonheading{{\\mbox{{\\redmonname{{{heading}}}}}}}\n{}",
            lines(action.lines().map(line))
        )
    };
    actions.iter().map(action).collect()
}

fn line(line: Line) -> Formula {
    let mut words = Words::default();
    line.print(&mut words);
    let (indent, formula, reason) =
        (r"\quad".repeat(line.indent), words.finish(), text(&line.reason));
    Formula {
        source: format!(r"{indent}{{{}}}\qquad\mbox{{\redmonname{{{reason}}}}}", formula.source),
        ..formula
    }
}
