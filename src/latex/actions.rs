//! The actions of a declared translation.

use super::characters::text;
use super::formula::{Writer, heading, rows};
use crate::{Action, Actions};
use redmon_runtime::untyped::Line;

pub fn actions(actions: &Actions) -> String {
    let action =
        |action: &Action| heading(&name(&action.heading())) + &rows(action.lines().map(row));
    actions.iter().map(action).collect()
}

fn name(name: &str) -> String {
    format!(r"\mbox{{\redmonname{{{}}}}}", text(name))
}

fn row(line: Line) -> [String; 2] {
    let mut writer = Writer::default();
    line.print(&mut writer);
    let (indent, formula) = (r"\quad ".repeat(line.indent), writer.finish().source);
    [String::new(), format!(r"{indent}{formula}\qquad{}", name(&line.reason))]
}
