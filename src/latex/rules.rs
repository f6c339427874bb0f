//! A signature's equations, functions and rules.

use super::formula::{figures, heading, inference};
use super::functions::function;
use super::schema::Schema;
use super::selection::Selection;
use super::style::Style;
use redmon_runtime::untyped::spec::{Equation, JudgmentId, Kind, Rule};

/// With `gamma`, assumptions are shown as a context `Γ`.
pub fn rules(style: &Style, selection: &Selection, gamma: bool) -> String {
    let (spec, mut source) = (style.spec, String::new());
    if selection.is_everything() && !spec.equations.is_empty() {
        source += &heading(r"\textrm{Equations}");
    }
    let equations = spec.equations.iter().filter(|it| selection.has_equation(it));
    let mut loose = Vec::from_iter(equations.map(|it| equation(style, it)));
    let mut groups = String::new();
    for id in (spec.judgments.len() as JudgmentId..).take(spec.functions.len()) {
        groups.extend(selection.has_judgment(id).then(|| function(style, id)));
    }
    for id in 0..spec.judgments.len() as JudgmentId {
        let own =
            spec.rules.iter().filter(|it| it.conclusion.judgment == id && selection.has_rule(it));
        let mut own = Vec::from_iter(own.map(|it| rule(style, it, gamma)));
        // Rules that are picked one by one have no heading.
        if !selection.has_judgment(id) {
            loose.extend(own);
            continue;
        }
        let assumed =
            style.forms.assumptions.iter().filter(|it| gamma && it.conclusion.judgment == id);
        own.splice(..0, assumed.map(|it| assumption(style, it)));
        if !own.is_empty() {
            groups += &heading(
                &Schema::new(style, &style.forms.judgments[usize::from(id)]).conclusion(gamma),
            );
            groups += &figures(own);
        }
    }
    source + &figures(loose) + &groups
}

fn rule(style: &Style, rule: &Rule, gamma: bool) -> String {
    let mut schema = Schema::new(style, rule);
    let conclusion = schema.conclusion(gamma);
    inference(rule.name, &schema.premises(gamma), &conclusion)
}

fn equation(style: &Style, Equation { rule, oriented }: &Equation) -> String {
    let mut schema = Schema::new(style, rule);
    let sides =
        Vec::from_iter(rule.conclusion.args.iter().map(|side| schema.latex(side, Kind::Part)));
    let sign = if *oriented { r"\;{\Rightarrow}\;" } else { r"\;{=}\;" };
    inference(rule.name, &schema.premises(false), &sides.join(sign))
}

/// The rule that no signature has to declare: what is assumed holds.
fn assumption(style: &Style, form: &Rule) -> String {
    let mut schema = Schema::new(style, form);
    schema.scope.push(0);
    let premise = format!(r"{}\in\Gamma", schema.claim(&form.conclusion));
    inference("assumption", &[premise], &schema.conclusion(true))
}
