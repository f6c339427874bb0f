//! The letters of a signature, and a line of grammar for each sort, map and context.

use super::alphabet::Range;
use super::characters::{text, typewriter};
use super::claims::COMMA;
use super::formula::{figures, rows};
use super::schema::Schema;
use super::style::Style;
use redmon_runtime::untyped::spec::{ContextId, Kind, MetaId, SortId};

pub fn grammar(style: &Style) -> String {
    let (spec, ranges) = (style.spec, &style.alphabet.ranges);
    let sorts = (0..spec.sorts.len() as SortId).filter_map(|sort| productions(style, sort));
    let structures = ranges.iter().filter_map(|range| {
        Some(row(
            "",
            &letters(range),
            &[Schema::production(style, range.production.as_ref()?).form()],
        ))
    });
    let contexts = (0..spec.contexts.len() as ContextId).map(|id| context(style, id));
    figures(ranges.iter().filter_map(|range| atoms(style, range)))
        + &rows(sorts.chain(structures).chain(contexts))
}

fn letters(range: &Range) -> String {
    Vec::from_iter(range.letters.iter().map(|letter| letter.latex.as_str())).join(", ")
}

fn row(name: &str, letters: &str, forms: &[String]) -> [String; 2] {
    let left = format!(r"\text{{\redmonname{{{}}}}}\quad\hfill {letters}", text(name));
    [left, format!(r"\;{{::=}}\;{}", forms.join("\n  \\redmonor "))]
}

/// The letters of what has no productions: data and variables.
fn atoms(style: &Style, range: &Range) -> Option<String> {
    let set = match range.kind {
        Kind::Data(data) => typewriter(data.name.rsplit("::").next().unwrap_or_default().trim()),
        Kind::Sort(sort) if has_variables(style, sort) && range.is_variable => {
            format!(r"\text{{\redmonname{{{} variable}}}}", text(style.spec.sort_name(sort)))
        }
        _ => return None,
    };
    Some(format!(r"{}\in{set}", letters(range)))
}

/// Every sort has variables, but papers list only those that matter.
fn has_variables(style: &Style, sort: SortId) -> bool {
    let mut args = style.spec.ops.iter().flat_map(|op| op.args);
    args.any(|arg| arg.binders.contains(&sort)) || style.spec.ops.iter().all(|op| op.sort != sort)
}

fn productions(style: &Style, sort: SortId) -> Option<[String; 2]> {
    let range = |is_variable| {
        Some(&style.alphabet.ranges[style.alphabet.find(Kind::Sort(sort), is_variable)?])
    };
    let variable = range(true).filter(|_| has_variables(style, sort));
    let mut forms = Vec::from_iter(variable.map(|range| range.letters[0].latex.clone()));
    let ops = style.spec.ops.iter().filter(|op| op.sort == sort);
    for rule in ops.flat_map(|op| &style.forms.productions[usize::from(op.id)]) {
        let form = Schema::production(style, rule).form();
        forms.extend((!forms.contains(&form)).then_some(form));
    }
    Some(row(style.spec.sort_name(sort), &letters(range(false)?), &forms))
}

/// A premise of a frame, and the letters that it tests.
#[derive(PartialEq)]
struct Condition {
    latex: String,
    letters: Vec<String>,
}

/// A frame, with all its letters.
struct Form {
    latex: String,
    letters: Vec<String>,
    conditions: Vec<Condition>,
}

/// A condition that goes with its letters in every frame is said once, at the end.
fn context(style: &Style, id: ContextId) -> [String; 2] {
    let context = style.spec.context(id);
    let frames = Vec::from_iter(context.frames.iter().map(|frame| {
        let (mut schema, rule) = (Schema::frame(style, frame), &frame.rule);
        let latex = schema.form();
        let samples = |schema: &Schema<'_>, keep: &dyn Fn(MetaId) -> bool| {
            let metas = (0..rule.metas.len() as MetaId).filter(|id| *id != frame.hole && keep(*id));
            metas.filter_map(|id| schema.sample(id)).collect()
        };
        let conditions = rule.premises.iter().filter_map(|premise| {
            let latex = schema.premise(premise, false)?;
            Some(Condition { latex, letters: samples(&schema, &|id| premise.needs(id)) })
        });
        let conditions = conditions.collect();
        Form { latex, conditions, letters: samples(&schema, &|_| true) }
    }));
    let is_common = |condition: &Condition| {
        let has_letters =
            |frame: &&Form| condition.letters.iter().all(|it| frame.letters.contains(it));
        frames.iter().filter(has_letters).all(|frame| frame.conditions.contains(condition))
    };
    let mut forms = Vec::from_iter((context.sort == context.hole).then(|| r"\square".to_owned()));
    let mut common: Vec<&Condition> = Vec::new();
    for frame in &frames {
        let (shared, own): (Vec<_>, Vec<_>) = frame.conditions.iter().partition(|it| is_common(it));
        for condition in shared {
            common.extend((!common.contains(&condition)).then_some(condition));
        }
        forms.push(match own.is_empty() {
            true => frame.latex.clone(),
            false => format!(r"{}\;(\textnormal{{if}}\;{})", frame.latex, listed(&own)),
        });
    }
    let [left, mut right] = row("Context", &style.context(id), &forms);
    if !common.is_empty() {
        right += &format!("\n  \\redmonif{{where}}\\;{}", listed(&common));
    }
    [left, right]
}

fn listed(conditions: &[&Condition]) -> String {
    Vec::from_iter(conditions.iter().map(|it| it.latex.as_str())).join(COMMA)
}
