//! One rule, equation, clause or frame through both passes, and the checks on it as a whole.

use super::flow::Flow;
use super::infer::Inference;
use super::{EMPTY, Form, Pat, Premise, Role, Rule, Signature, guards};
use crate::diagnostics::{Diagnostics, Reported, Result};
use crate::family::Layer;
use crate::syntax::{self, Name, Relation, Term};

/// Keeps the machine's registers within 16 bits.
const MOST_PARTS: usize = 4000;

/// A frame comes with the name of its hole, and the sort of the term there.
pub fn check(
    signature: &Signature,
    containment: &[Vec<bool>],
    layer: &Layer,
    written: &syntax::Rule,
    hole: Option<(&Name, usize)>,
    errors: &mut Diagnostics,
) -> Result<Rule> {
    let count = errors.count();
    if signature.sorts.is_empty() {
        return Err(Reported);
    }
    let sorts = Inference::new(signature, layer).with_hole(hole).rule(written, errors)?;
    let (mut metas, premises, conclusion) =
        Flow::new(signature, containment, &sorts, written.manual, errors).rule(written);
    let locals = metas.split_off(sorts.metas.len() - sorts.negated);
    let mut rule = Rule {
        written: written.clone(),
        layer: layer.id,
        role: Role::Inference,
        metas,
        locals,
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
    guards::find(signature, &mut rule);
    Ok(rule)
}

/// A premise on the conclusion's own input would send search round in a circle.
fn check_progress(signature: &Signature, rule: &Rule, errors: &mut Diagnostics) -> Result<()> {
    let own = &rule.conclusion;
    let inputs: Vec<_> = (0..own.args.len())
        .filter(|position| signature.judgment(own.judgment).positions[*position].0)
        .collect();
    let written = rule.written.premises.iter().filter_map(|premise| {
        if let syntax::Premise::Holds(part) = premise.once() { Some(&part.claim) } else { None }
    });
    if let Some(Pat::Form(Form::Plug(meta), args)) =
        own.args.first().filter(|_| signature.is_step(own.judgment) && !rule.written.manual)
    {
        let context = &signature.contexts[rule.meta(*meta).context.unwrap_or_default()];
        let is_inside = |claim: &super::Claim| {
            claim.judgment == own.judgment
                && args.last().is_some_and(|it| it.equals(&claim.args[0], &|meta| meta))
        };
        if let Some((_, premise)) =
            rule.hypotheses().zip(written.clone()).find(|(part, _)| is_inside(&part.claim))
        {
            let mend = format!(
                "write `congruence {};`, or put the context inside an operation such as `top(...)`",
                context.name
            );
            return errors.fail(premise.args[0].span(), format!("with the bare hole, this premise has the conclusion's own input, so search would never end; {mend}"));
        }
    }
    let is_circular = |claim: &super::Claim| {
        claim.judgment == own.judgment
            && inputs.iter().all(|at| claim.args[*at].equals(&own.args[*at], &|meta| meta))
    };
    match rule.hypotheses().zip(written).find(|(premise, _)| premise.context.is_empty() && premise.repeats == 0 && is_circular(&premise.claim)) {
        Some((_, premise)) if !rule.written.manual && !inputs.is_empty() => {
            errors.fail(premise.args[inputs[0]].span(), "this premise has the conclusion's own input, so search would never end; mark the rule `#[manual]`")
        }
        _ => Ok(()),
    }
}

fn check_equation(rule: &Rule, errors: &mut Diagnostics) -> Result<()> {
    let (written, [left, right]) = (&rule.written, [0, 1].map(|side| &rule.conclusion.args[side]));
    for premise in &written.premises {
        let (span, what) = match premise.once() {
            syntax::Premise::Holds(part) | syntax::Premise::Not(part) => {
                (part.claim.span, "a judgment")
            }
            syntax::Premise::Compare { span, .. } => (*span, "a comparison"),
            syntax::Premise::Guess(name) => (name.span, "a guess"),
            _ => continue,
        };
        return errors.fail(span, format!("an equation cannot depend on {what}; its premises are `in`, `notin` and `where`, so make this a `rule`"));
    }
    let has_structure = rule.parts().any(|part| matches!(part, Pat::Op(EMPTY.., ..)))
        || rule.metas.iter().any(|meta| meta.kind.is_structure());
    if has_structure || !rule.is_plain() {
        let what =
            if rule.parts().any(|part| matches!(part, Pat::Form(Form::Call(_) | Form::Plug(_), _)))
            {
                "a call or a context"
            } else {
                "a sequence, a map or a binder of several names"
            };
        return errors.fail(written.name.span, format!("an equation over {what} is not supported; make this a `rule`, or a `function` that puts terms in order"));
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
