//! The lists of rules and equations: congruence sugar, `#[replace]`, and the checks on whole rules.

use super::flow::Flow;
use super::infer::Inference;
use super::{Kind, Pat, Premise, Role, Rule, Signature, within};
use crate::diagnostics::{Diagnostics, Reported, Result, counted, suggest};
use crate::family::{Family, Layer};
use crate::syntax::{self, Claim, Congruence, Item, Name, Relation, Term};

/// Keeps the machine's registers within 16 bits.
const MOST_PARTS: usize = 4000;

pub fn add(signature: &mut Signature, family: &Family, errors: &mut Diagnostics) {
    let mut written: Vec<(&Layer, syntax::Rule)> = Vec::new();
    for layer in &family.layers {
        for item in &layer.items {
            let rules = match item {
                Item::Rule(rule) => vec![rule.clone()],
                Item::Congruence(congruence) => congruence_rules(signature, congruence, errors),
                _ => continue,
            };
            rules.into_iter().for_each(|rule| insert(signature, &mut written, layer, rule, errors));
        }
    }
    // Equations belong to the terms, so they are numbered as operations are.
    written.sort_by_key(|(layer, rule)| {
        rule.is_equation().then(|| family.syntax.iter().position(|id| *id == layer.id))
    });
    let containments: Vec<_> =
        family.layers.iter().map(|layer| (layer.id, signature.containment(layer))).collect();
    for (position, (layer, rule)) in written.iter().enumerate() {
        if let Some((first, _)) =
            written[..position].iter().find(|(_, earlier)| is_namesake(earlier, rule))
        {
            let (name, mend) =
                (&rule.name, "rename one, or replace both with a rule marked `#[replace]`");
            within(layer, errors, |errors| {
                errors.report(
                    name.span,
                    format!("`{}` and `{}` both have a `{name}`; {mend}", first.name, layer.name),
                )
            });
        }
        let containment =
            containments.iter().find(|(id, _)| *id == layer.id).map_or(&[][..], |(_, table)| table);
        if let Ok(rule) =
            within(layer, errors, |errors| check(signature, containment, layer, rule, errors))
        {
            if rule.written.is_equation() {
                signature.equations.push(rule)
            } else {
                signature.rules.push(rule)
            }
        }
    }
}

fn is_namesake(a: &syntax::Rule, b: &syntax::Rule) -> bool {
    a.name == b.name && a.is_equation() == b.is_equation()
}

/// A replacement takes the place of the rule it replaces, since order is the strategy.
fn insert<'a>(
    signature: &mut Signature,
    rules: &mut Vec<(&'a Layer, syntax::Rule)>,
    layer: &'a Layer,
    rule: syntax::Rule,
    errors: &mut Diagnostics,
) {
    let name = &rule.name;
    let clashes =
        |(owner, known): &(&Layer, syntax::Rule)| is_namesake(known, &rule) && layer.sees(owner.id);
    let problem = match (rules.iter().position(clashes), rule.replace) {
        (Some(known), _) if rules[known].0.id == layer.id => {
            let is_numbered = name
                .text
                .rsplit_once('_')
                .is_some_and(|(_, number)| number.parse::<usize>().is_ok());
            let note = if is_numbered { " (`congruence` names its rules like this)" } else { "" };
            format!("`{name}` is declared twice{note}; rename or remove one of the two")
        }
        (Some(known), None) if rule.is_equation() => {
            format!("`{}` has an equation `{name}` already; rename this one", rules[known].0.name)
        }
        (Some(known), None) => format!(
            "`{}` has a rule `{name}` already; rename this one, or mark it `#[replace]`",
            rules[known].0.name
        ),
        (Some(known), Some(_)) => {
            let later: Vec<_> = rules.extract_if(known + 1.., |entry| clashes(entry)).collect();
            let first = std::mem::replace(&mut rules[known], (layer, rule));
            return signature
                .replaced
                .extend(later.iter().chain([&first]).map(|(owner, _)| (owner.id, layer.id)));
        }
        // Another branch of the family has replaced the same rule, which is reported as a clash.
        (None, Some(_)) if layer.via.is_none() => {
            let inherited = rules
                .iter()
                .filter(|(owner, _)| owner.id != layer.id)
                .map(|(_, rule)| &rule.name.text);
            format!(
                "no parent has a rule `{name}` to replace{}",
                suggest(&name.text, inherited, "remove `#[replace]`")
            )
        }
        (None, _) => return rules.push((layer, rule)),
    };
    errors.report(name.span, problem);
}

fn congruence_rules(
    signature: &Signature,
    congruence: &Congruence,
    errors: &mut Diagnostics,
) -> Vec<syntax::Rule> {
    let mut rules = Vec::new();
    for (name, listed) in &congruence.ops {
        let Ok(op) = signature.op(name, errors) else { continue };
        let (args, usage) = (&signature.ops[op].args, signature.declaration(op));
        let terms: Vec<_> = (0..args.len())
            .filter(|position| matches!(args[*position].kind, Kind::Sort(_)))
            .collect();
        if terms.is_empty() {
            errors.report(
                name.span,
                format!("`{usage}` has no term to step in; remove it from this list"),
            );
            continue;
        }
        for (position, span) in listed
            .clone()
            .unwrap_or_else(|| terms.iter().map(|position| (*position, name.span)).collect())
        {
            if terms.contains(&position) {
                rules.push(congruence_rule(signature, congruence, op, position, span));
            } else if position < args.len() {
                errors.report(span, format!("this argument of `{usage}` is Rust data, which takes no step; remove it from the list"));
            } else {
                errors.report(
                    span,
                    format!(
                        "`{usage}` has {}, counted from 0; the last is {}",
                        counted(args.len(), "argument"),
                        args.len() - 1
                    ),
                );
            }
        }
    }
    rules
}

fn congruence_rule(
    signature: &Signature,
    congruence: &Congruence,
    op: usize,
    hole: usize,
    span: proc_macro2::Span,
) -> syntax::Rule {
    let name = |text: String| Name { text, span };
    let letter = |letters: &str, number: usize| match letters.chars().nth(number) {
        Some(letter) => letter.to_string(),
        None => format!("{}_{number}", &letters[..1]),
    };
    let mut variables = (0..)
        .map(|number| name(letter("xyzw", number)))
        .filter(|variable| signature.find_op(variable).is_none());
    let op = &signature.ops[op];
    let argument = |(position, arg): (usize, &super::Arg)| {
        (
            variables.by_ref().take(arg.binders.len()).collect(),
            Term::Name(name(letter("TUVW", position))),
        )
    };
    let before: Vec<_> = op.args.iter().enumerate().map(argument).collect();
    let mut after = before.clone();
    after[hole].1 =
        Term::Name(name(format!("{}{}", before[hole].1, if hole < 4 { "2" } else { "_2" })));
    let step = |args| Claim { relation: Relation::Steps, args, span };
    let premise = syntax::Premise::Holds {
        assumptions: Vec::new(),
        claim: step(vec![before[hole].1.clone(), after[hole].1.clone()]),
    };
    syntax::Rule {
        docs: congruence.docs.clone(),
        manual: false,
        replace: congruence.replace,
        name: name(format!("{}_{hole}", op.name)),
        premises: vec![premise],
        conclusion: step(
            [before, after].map(|args| Term::Apply(name(op.name.text.clone()), args)).into(),
        ),
    }
}

fn check(
    signature: &Signature,
    containment: &[Vec<bool>],
    layer: &Layer,
    written: &syntax::Rule,
    errors: &mut Diagnostics,
) -> Result<Rule> {
    let count = errors.count();
    if signature.sorts.is_empty() {
        return Err(Reported);
    }
    let sorts = Inference::new(signature, layer).rule(written, errors)?;
    let (metas, premises, conclusion) =
        Flow::new(signature, containment, &sorts, written.manual, errors).rule(written);
    let rule = Rule {
        written: written.clone(),
        layer: layer.id,
        role: Role::Inference,
        metas,
        binders: sorts.binders,
        premises,
        conclusion,
    };
    if errors.count() > count {
        return Err(Reported);
    }
    if rule.conclusion.args.iter().map(|pat| pat.parts().len()).sum::<usize>() + rule.binders.len()
        > MOST_PARTS
    {
        return errors.fail(
            written.name.span,
            format!("a rule has at most {MOST_PARTS} parts; split this one"),
        );
    }
    if written.is_equation() {
        check_equation(&rule, errors)
    } else {
        check_progress(signature, &rule, errors)
    }?;
    Ok(rule)
}

/// A premise on the conclusion's own input would send search round in a circle.
fn check_progress(signature: &Signature, rule: &Rule, errors: &mut Diagnostics) -> Result<()> {
    let own = &rule.conclusion;
    let inputs: Vec<_> = (0..own.args.len())
        .filter(|position| signature.judgments[own.judgment].positions[*position].0)
        .collect();
    let written = rule.written.premises.iter().filter_map(|premise| {
        if let syntax::Premise::Holds { claim, .. } = premise { Some(claim) } else { None }
    });
    let is_circular = |claim: &super::Claim| {
        claim.judgment == own.judgment
            && inputs.iter().all(|at| claim.args[*at].equals(&own.args[*at], &|meta| meta))
    };
    match rule.hypotheses().zip(written).find(|(premise, _)| premise.context.is_empty() && is_circular(&premise.claim)) {
        Some((_, premise)) if !rule.written.manual && !inputs.is_empty() => {
            errors.fail(premise.args[inputs[0]].span(), "this premise has the conclusion's own input, so search would never end; mark the rule `#[manual]`")
        }
        _ => Ok(()),
    }
}

fn check_equation(rule: &Rule, errors: &mut Diagnostics) -> Result<()> {
    let (written, [left, right]) = (&rule.written, [0, 1].map(|side| &rule.conclusion.args[side]));
    if let Some(syntax::Premise::Holds { claim, .. }) =
        written.premises.iter().find(|premise| matches!(premise, syntax::Premise::Holds { .. }))
    {
        return errors.fail(claim.span, "an equation cannot depend on a judgment; its premises are `in`, `notin` and `where`, so make this a `rule`");
    }
    if written.conclusion.relation == Relation::Rewrites {
        return match left {
            Pat::Op(..) => Ok(()),
            _ => errors.fail(
                written.conclusion.args[0].span(),
                "this would rewrite every term, for ever; put an operation on the left of `=>`",
            ),
        };
    }
    let computes = |part: &Pat| match part {
        Pat::Meta(..) => part.as_meta().is_none(),
        Pat::Expr(expr) => !expr.reads.is_empty() || !expr.prelude.is_empty(),
        _ => false,
    };
    let binds =
        |premise: &Premise| matches!(premise, Premise::Where(expr) if !expr.binds.is_empty());
    if [left, right].into_iter().flat_map(Pat::parts).any(computes)
        || rule.premises.iter().any(binds)
    {
        return errors.fail(written.conclusion.span, "both sides of `=` are patterns, so neither may substitute or compute; write `=>` instead");
    }
    match rule.metas.iter().enumerate().find(|(meta, _)| !right.determines(*meta)) {
        Some((_, meta)) => {
            let name = Term::Name(meta.name.clone());
            errors.fail(meta.name.span, format!("`{name}` is only on the left, so nothing determines it from right to left; write `=>` instead of `=`"))
        }
        None => Ok(()),
    }
}
