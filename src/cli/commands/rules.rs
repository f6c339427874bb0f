//! `rules`: the signature as a reference.

use super::evidence::Evidence;
use super::notations::{applied, notations};
use crate::cli::output::{HEADING, RULE};
use crate::cli::{error::Result, session::Session};
use crate::figures::print_equation;
use crate::latex;
use redmon_runtime::untyped::Theory;
use redmon_runtime::untyped::spec::{Equation, Judgment, Position, Rule, SortId, Spec};
use redmon_runtime::untyped::text::{Printer, figures};
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

#[derive(Serialize)]
struct Json {
    signature: &'static str,
    sorts: Vec<JsonSort>,
    judgments: Vec<String>,
    equations: Vec<Figure>,
    rules: Vec<Figure>,
}

#[derive(Serialize)]
struct JsonSort {
    name: &'static str,
    operations: Vec<String>,
}

pub fn run(session: &mut Session<'_>, evidence: &mut Evidence) -> Result {
    if evidence.is_latex() {
        evidence.add_latex(&latex::signature_of(session.theory));
        return Ok(());
    }
    let (theory, spec) = (session.theory, session.theory.spec);
    let equation = |it: &'static Equation| {
        let mut text = String::new();
        print_equation(&mut Printer::new(theory.grammar(), &mut text), spec, it);
        Figure::new(theory, &it.rule, text)
    };
    let equations: Vec<_> = spec.equations.iter().map(equation).collect();
    let rule = |rule| Figure::new(theory, rule, figures::conclusion(theory.grammar(), rule));
    let rules: Vec<_> = spec.rules.iter().map(rule).collect();
    let judgments = spec.judgments[spec.sorts.len()..].iter().map(|it| judgment(spec, it));
    let judgments: Vec<_> = judgments.collect();
    if session.options.json {
        let sort = |(&name, sort)| JsonSort { name, operations: operations(spec, sort) };
        let sorts = spec.sorts.iter().zip(0..).map(sort).collect();
        return session.print_json(Json {
            signature: spec.name,
            sorts,
            judgments,
            equations,
            rules,
        });
    }
    session.print(session.console.line().styled(HEADING, &format!("signature {}", spec.name)))?;
    section(session, "Grammar", &grammar(spec), |session, line| session.print_words("  ", line))?;
    section(session, "Judgments", &judgments, |session, line| session.print_words("  ", line))?;
    section(session, "Notation", &notations(spec), |session, line| {
        session.print_words("  ", line)
    })?;
    section(session, "Equations", &equations, |session, figure| figure.print(session))?;
    section(session, "Rules", &rules, |session, figure| figure.print(session))
}

fn section<T>(
    session: &mut Session<'_>,
    heading: &str,
    items: &[T],
    print: impl Fn(&mut Session<'_>, &T) -> Result,
) -> Result {
    if !items.is_empty() {
        session.console.print("")?;
        session.print(session.console.line().styled(HEADING, heading))?;
    }
    items.iter().try_for_each(|item| print(session, item))
}

fn operations(spec: &Spec, sort: SortId) -> Vec<String> {
    spec.ops.iter().filter(|op| op.sort == sort).map(|op| figures::operation(spec, op)).collect()
}

fn grammar(spec: &Spec) -> Vec<String> {
    let mut lines = Vec::new();
    for (name, sort) in spec.sorts.iter().zip(0..) {
        lines.push(format!("{name} ::= a variable"));
        let indent = " ".repeat(name.width());
        lines.extend(operations(spec, sort).iter().map(|op| format!("{indent}   | {op}")));
    }
    lines
}

fn judgment(spec: &Spec, judgment: &Judgment) -> String {
    let position = |position: &Position| {
        let mode = if position.input { "in" } else { "out" };
        format!("{mode} {}", figures::kind(spec, position.kind))
    };
    applied(judgment.name, judgment.positions.iter().map(position).collect())
}

/// A rule or an equation, as an inference figure.
#[derive(Serialize)]
struct Figure {
    name: &'static str,
    premises: Vec<String>,
    conclusion: String,
    manual: bool,
}

impl Figure {
    fn new(theory: &Theory, rule: &'static Rule, conclusion: String) -> Figure {
        let premises =
            rule.premises.iter().map(|it| figures::premise(theory.grammar(), rule, it)).collect();
        Figure { name: rule.name, premises, conclusion, manual: rule.manual }
    }

    fn print(&self, session: &mut Session<'_>) -> Result {
        let name = format!("{}{}", self.name, if self.manual { " (manual)" } else { "" });
        let room = session.console.screen.map(|it| it.width.saturating_sub(name.width() + 3));
        let room = room.unwrap_or(usize::MAX);
        let mut rows = self.premises.clone();
        if !rows.is_empty() && rows.join("    ").width() <= room {
            rows = vec![rows.join("    ")];
        }
        let widths = rows.iter().chain([&self.conclusion]).map(|row| row.width());
        let bar = widths.max().unwrap_or(0).min(room);
        let centred = |row: &str| " ".repeat(2 + bar.saturating_sub(row.width()) / 2);
        session.console.print("")?;
        rows.iter().try_for_each(|row| session.print_words(&centred(row), row))?;
        let line = session.console.line().after(&format!("  {} ", "─".repeat(bar)));
        session.print(line.styled(RULE, &name))?;
        session.print_words(&centred(&self.conclusion), &self.conclusion)
    }
}
