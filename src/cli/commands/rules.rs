//! `rules`: the signature as a reference.

use super::evidence::Evidence;
use super::figures::{frame_pattern, print_clause, print_context, print_equation};
use super::notations::{applied, notations};
use super::picks::selection;
use crate::cli::error::{Error, Result};
use crate::cli::output::{HEADING, RULE};
use crate::cli::{arguments::Picks, session::Session};
use crate::latex;
use redmon_runtime::untyped::spec::{
    Context, Equation, Frame, Judgment, JudgmentId, Position, Rule, SortId, Spec,
};
use redmon_runtime::untyped::text::{Grammar, Printer, Purpose, figures};
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

#[derive(Serialize)]
struct Json {
    signature: &'static str,
    sorts: Vec<JsonSort>,
    judgments: Vec<String>,
    equations: Vec<Figure>,
    rules: Vec<Figure>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    contexts: Vec<JsonContext>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    functions: Vec<JsonFunction>,
}

#[derive(Serialize)]
struct JsonContext {
    name: &'static str,
    sort: &'static str,
    hole: &'static str,
    frames: Vec<JsonCase>,
}

#[derive(Serialize)]
struct JsonFunction {
    name: &'static str,
    declaration: String,
    clauses: Vec<JsonCase>,
}

/// A frame or a clause.
#[derive(Serialize)]
struct JsonCase {
    premises: Vec<String>,
    conclusion: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    slow: Option<String>,
}

#[derive(Serialize)]
struct JsonSort {
    name: &'static str,
    operations: Vec<String>,
}

pub fn run(session: &mut Session<'_>, picks: &Picks, evidence: &mut Evidence) -> Result {
    let (theory, spec) = (session.theory, session.theory.spec);
    let picked = selection(spec, picks)?;
    if evidence.is_latex() {
        evidence.add_latex(&latex::excerpt_of(theory, &picked, picks.assumptions));
        return Ok(());
    } else if picks.assumptions {
        return Err(Error::OnlyLatex("--assumptions"));
    }
    let grammar = &Grammar::new(spec, Purpose::Rules);
    let strategy = session.options.strategy();
    let slow = &|rule: &Rule| theory.slowness(rule, strategy).map(|why| why.to_string());
    let equation = |it: &'static Equation| {
        Figure::new(grammar, &it.rule, printed(grammar, |out| print_equation(out, spec, it)))
    };
    let equations: Vec<_> =
        spec.equations.iter().filter(|it| picked.has_equation(it)).map(equation).collect();
    let rule = |rule| Figure {
        slow: slow(rule),
        ..Figure::new(grammar, rule, figures::conclusion(grammar, rule))
    };
    let rules: Vec<_> = spec.rules.iter().filter(|it| picked.has_rule(it)).map(rule).collect();
    let declared = (spec.sorts.len() as JudgmentId..)
        .take(spec.judgments.len() + spec.functions.len() - spec.sorts.len());
    let (functions, judgments): (Vec<_>, Vec<_>) =
        declared.filter(|id| picked.has_judgment(*id)).partition(|id| spec.is_function(*id));
    let judgments: Vec<_> = judgments.iter().map(|id| judgment(spec, spec.judgment(*id))).collect();
    let contexts = shown(picked.has_grammar(), spec.contexts);
    if session.options.json {
        let sort = |(&name, sort)| JsonSort { name, operations: operations(spec, sort) };
        let sorts = shown(picked.has_grammar(), spec.sorts).iter().zip(0..).map(sort).collect();
        return session.print_json(Json {
            signature: spec.name,
            sorts,
            judgments,
            equations,
            rules,
            contexts: contexts.iter().map(|it| json_context(grammar, it, slow)).collect(),
            functions: functions.iter().map(|id| json_function(grammar, *id, slow)).collect(),
        });
    }
    session.print(session.console.line().styled(HEADING, &format!("signature {}", spec.name)))?;
    let context = |it| printed(grammar, |out| print_context(out, spec, it));
    let line = |session: &mut Session<'_>, line: &String| session.print_words("  ", line);
    section(session, "Grammar", shown(picked.has_grammar(), &productions(spec)), line)?;
    section(session, "Contexts", contexts, |session, it| {
        session.print_words("  ", &context(it))?;
        print_slow(session, it.frames.iter().find_map(|frame| slow(&frame.rule)).as_deref())
    })?;
    section(session, "Judgments", &judgments, line)?;
    section(session, "Notation", shown(picked.has_grammar(), &notations(theory)), line)?;
    section(session, "Functions", &functions, |session, id| {
        session.print_words("  ", &declaration(spec, *id))?;
        clauses(spec, *id).try_for_each(|clause| {
            session
                .print_words("    ", &printed(grammar, |out| print_clause(out, spec, clause)))?;
            print_slow(session, slow(clause).as_deref())
        })
    })?;
    section(session, "Equations", &equations, |session, figure| figure.print(session))?;
    section(session, "Rules", &rules, |session, figure| figure.print(session))
}

fn shown<T>(is_picked: bool, items: &[T]) -> &[T] {
    if is_picked { items } else { &[] }
}

/// Why a rule, a clause or a frame is slow to run, if it is.
type Slow<'a> = &'a dyn Fn(&Rule) -> Option<String>;

fn print_slow(session: &mut Session<'_>, why: Option<&str>) -> Result {
    why.into_iter().try_for_each(|why| session.print_words("    ", &format!("slow: {why}")))
}

fn printed(grammar: &Grammar, print: impl FnOnce(&mut Printer<'_>)) -> String {
    let mut text = String::new();
    print(&mut Printer::new(grammar, &mut text));
    text
}

fn section<'a, T>(
    session: &mut Session<'_>,
    heading: &str,
    items: &'a [T],
    print: impl Fn(&mut Session<'_>, &'a T) -> Result,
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

fn productions(spec: &Spec) -> Vec<String> {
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

fn clauses(spec: &Spec, function: JudgmentId) -> impl Iterator<Item = &'static Rule> {
    spec.clauses.iter().filter(move |clause| clause.conclusion.judgment == function)
}

fn declaration(spec: &Spec, function: JudgmentId) -> String {
    let Judgment { name, positions } = spec.judgment(function);
    let mut kinds: Vec<_> = positions.iter().map(|it| figures::kind(spec, it.kind)).collect();
    let result = kinds.pop().unwrap_or_default();
    format!("{name}({}) -> {result}", kinds.join(", "))
}

fn premises(grammar: &Grammar, rule: &Rule) -> Vec<String> {
    rule.premises.iter().map(|it| figures::premise(grammar, rule, it)).collect()
}

fn json_function(grammar: &Grammar, id: JudgmentId, slow: Slow<'_>) -> JsonFunction {
    let clause = |clause| JsonCase {
        premises: premises(grammar, clause),
        conclusion: figures::conclusion(grammar, clause),
        slow: slow(clause),
    };
    JsonFunction {
        name: grammar.spec.judgment(id).name,
        declaration: declaration(grammar.spec, id),
        clauses: clauses(grammar.spec, id).map(clause).collect(),
    }
}

fn json_context(grammar: &Grammar, context: &Context, slow: Slow<'_>) -> JsonContext {
    let frame = |frame: &Frame| JsonCase {
        premises: premises(grammar, &frame.rule),
        conclusion: printed(grammar, |out| out.term(&frame_pattern(grammar.spec, frame))),
        slow: slow(&frame.rule),
    };
    JsonContext {
        name: context.name,
        sort: grammar.spec.sort_name(context.sort),
        hole: grammar.spec.sort_name(context.hole),
        frames: context.frames.iter().map(frame).collect(),
    }
}

/// A rule or an equation, as an inference figure.
#[derive(Serialize)]
struct Figure {
    name: &'static str,
    premises: Vec<String>,
    conclusion: String,
    manual: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    slow: Option<String>,
}

impl Figure {
    fn new(grammar: &Grammar, rule: &'static Rule, conclusion: String) -> Figure {
        Figure {
            name: rule.name,
            premises: premises(grammar, rule),
            conclusion,
            manual: rule.manual,
            slow: None,
        }
    }

    fn print(&self, session: &mut Session<'_>) -> Result {
        let name = format!("{}{}", self.name, if self.manual { " (manual)" } else { "" });
        let room = session.console.width().map(|it| it.saturating_sub(name.width() + 3));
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
        session.print_words(&centred(&self.conclusion), &self.conclusion)?;
        print_slow(session, self.slow.as_deref())
    }
}
