//! Why a rule has no action, in words, and the clause that is most likely at fault.

use super::action::Failure;
use super::show::Show;
use super::state::{Gap, World};
use crate::diagnostics::{Diagnostics, counted};
use crate::resolve::translation::{Image, Translation};
use crate::resolve::{Pat, Role, Rule};
use crate::syntax::listed;
use proc_macro2::Span;

pub fn report<'a>(
    world: &'a World<'a>,
    failures: &[(&'a Rule, Box<Failure>)],
    errors: &mut Diagnostics,
) {
    let failed = Vec::from_iter(failures.iter().map(|it| it.0));
    for (rule, failure) in failures {
        let span = failure
            .leg
            .as_ref()
            .map_or_else(|| culprit(world.translation, rule, &failed), |it| it.0);
        errors.report(span, message(world, rule, failure));
    }
}

/// Of the clauses for the operations in a rule, the one with the greatest share of its rules failing.
fn culprit(translation: &Translation, rule: &Rule, failed: &[&Rule]) -> Span {
    let ops = |rule: &Rule| {
        let parts = rule.conclusion.args.iter().flat_map(Pat::parts).chain(rule.parts());
        Vec::from_iter(
            parts.filter_map(|it| if let Pat::Op(op, ..) = it { Some(*op) } else { None }),
        )
    };
    let source = &translation.source;
    let share = |op: usize| {
        let has_failed = |rule: &Rule| failed.iter().any(|it| std::ptr::eq(*it, rule));
        let says_much = |rule: &&Rule| {
            has_failed(rule) || matches!(rule.role, Role::Contraction | Role::Inference)
        };
        let rules = Vec::from_iter(
            source
                .rules
                .iter()
                .chain(&source.equations)
                .filter(says_much)
                .filter(|it| ops(it).contains(&op)),
        );
        1000 * rules.iter().filter(|it| has_failed(it)).count() / rules.len().max(1)
    };
    let clause = |op: usize| {
        if let Image::Clause(it) = translation.images.get(op)? {
            Some((share(op), it.span))
        } else {
            None
        }
    };
    // A rule that fails for the sake of a context has the operations of its frames.
    let frames =
        rule.metas.iter().filter_map(|it| it.context).flat_map(|it| &source.contexts[it].frames);
    let all = ops(rule).into_iter().chain(frames.flat_map(|it| ops(&it.rule)));
    all.filter_map(clause).rev().max_by_key(|it| it.0).map_or(translation.name.span, |it| it.1)
}

fn message<'a>(world: &'a World<'a>, rule: &'a Rule, failure: &Failure) -> String {
    let Translation { source, target, target_name, mapping, .. } = world.translation;
    let (name, written, mut show) = (rule.name(), &rule.written, Show::new(world, rule));
    let (is_equation, is_step) = (written.is_equation(), source.is_step(rule.conclusion.judgment));
    let what = if is_equation { "equation" } else { "rule" };
    let mut text = match (&failure.doubt, is_equation, is_step) {
        (Some(_), true, _) => {
            format!("not found: a proof that the translation respects equation `{name}`")
        }
        (Some(_), ..) => format!("not found: an action for rule `{name}`"),
        (None, ..) if failure.leg.is_some() => {
            format!("wrong: the path for rule `{name}` does not go through this term")
        }
        (None, true, _) => format!(
            "wrong: the translation breaks equation `{name}`, since the images of its sides are not equal"
        ),
        (None, _, true) => format!(
            "wrong: the translation breaks rule `{name}`, since the image of its source does not reduce to that of its target"
        ),
        (None, ..) => format!(
            "wrong: the translation breaks rule `{name}`, since the image of its conclusion does not follow from those of its premises"
        ),
    };
    let mut add = |label: &str, line: String| text += &format!("\n{label:>9}: {line}");
    let premises = if written.premises.is_empty() {
        String::new()
    } else {
        listed(&written.premises) + " --- "
    };
    add(what, format!("{premises}{}", written.conclusion));
    let judgment = mapping.judgments[rule.conclusion.judgment].unwrap_or_default();
    match &failure.claim[..] {
        [from, to] if is_step => {
            add(if is_equation { "left" } else { "from" }, show.term(from));
            add(if is_equation { "right" } else { "to" }, show.term(to));
        }
        claim if claim.len() == target.judgments[judgment].positions.len() => {
            add("needed", show.claim(judgment, claim))
        }
        _ => {}
    }
    if let Some((_, [from, to])) = &failure.leg {
        add("missing", format!("{}  ~>*  {}", show.term(from), show.term(to)));
    }
    if let Some(nearest) = &failure.seen.nearest {
        add(
            "nearest",
            if is_step { show.term(&nearest[1]) } else { show.claim(judgment, nearest) },
        );
    }
    let cause = match (&failure.doubt, failure.seen.count) {
        (Some(Gap::Unknown(cause)), _) => cause.clone(),
        (Some(Gap::Bound), _) => "search came to its bound".to_owned(),
        (Some(_), _) => {
            "a step or a derivation that some instances have is not one of all".to_owned()
        }
        (None, _) if is_equation => format!("they differ modulo the equations of `{target_name}`"),
        (None, 0) if is_step => format!("the first has no step in `{target_name}`"),
        (None, count) if is_step => format!(
            "the first reduces to {} in `{target_name}`, and the second is not among them",
            counted(count, "other term")
        ),
        (None, 0) => format!("`{target_name}` derives nothing for these inputs"),
        (None, _) => format!("`{target_name}` derives only other outputs for these inputs"),
    };
    failure.note.iter().filter(|note| **note != cause).for_each(|note| add("note", note.clone()));
    add("because", cause);
    if failure.doubt.is_some() && !is_equation {
        let via = if is_step {
            format!("`rule {name} via TERM, TERM;` with terms on the path, or ")
        } else {
            String::new()
        };
        add("help", format!("if the translation is right, add {via}`rule {name} by function;`"));
    }
    text
}
