//! Whether search still finds a claim after substitution in it.

use super::Check;
use super::run::{Fault, Plan, Trial};
use crate::Judgment;
use crate::testing::case::{Case, Source, parts};
use crate::testing::{ArgumentsOf, Generator, WitnessType, satisfying};
use redmon_runtime::untyped::spec::{Kind, Pat, Spec};
use redmon_runtime::untyped::{Bindings, Given, Node, Proof};

/// Checks that what search finds of open terms, it also finds after substitution in them, as in
/// `closed_under_substitution::<TermStep>()`.
///
/// The checker also has to accept the derivation after the substitution. So its negations, calls and
/// contexts are decided again, and have to come out the same.
///
/// Only a `=>` equation can break that, by rewriting what a rule's pattern was looking for.
pub fn closed_under_substitution<W: WitnessType>() -> Check<'static, ArgumentsOf<W>> {
    let Generator { source, typed } = satisfying::<W>();
    let source = Source { open: true, substitutes: true, ..source.sized(8) };
    let redexes = redex_parts(source.theory.spec);
    let test = move |trial: &mut Trial<'_>, case: &Case| {
        let variables: Vec<_> = case.proof().args().iter().flat_map(Node::free_variables).collect();
        if variables.is_empty() {
            return Err(Fault::Inapplicable("no claim had a free variable"));
        }
        test(trial, case)?;
        // Random terms seldom complete a redex. These are the ones that may.
        for variable in &variables {
            for term in redexes.iter().chain(&variables).filter(|it| it.sort() == variable.sort()) {
                let substitution = vec![(variable.clone(), term.clone())];
                test(trial, &Case { substitution, subject: case.subject.clone() })?;
            }
        }
        Ok(())
    };
    let mut plan = Plan::new("closure under substitution", vec![source], test);
    plan.watch([W::Judgment::ID]);
    Check { plan, typed }
}

fn test(trial: &mut Trial<'_>, case: &Case) -> Result<(), Fault> {
    let (source, image): (_, Proof) = (trial.source, case.substituted(case.proof()));
    let outputs = source.outputs(&image);
    let outputs = outputs.iter().map(|output| source.theory.canonical(output, &source.limits));
    let outputs = outputs.collect::<Result<Vec<_>, _>>()?;
    let mut search = source.search(image.judgment(), source.inputs(&image));
    while let Some(found) = trial.derive(&mut search)? {
        if source.outputs(&found)[..] == outputs {
            return parts(&image).try_for_each(|part| recheck(source, part));
        }
    }
    let (claim, rule) = (source.show_claim(&image), image.fired_name());
    let rewrites = source.theory.spec.equations.iter().any(|equation| equation.oriented);
    let cause = if rewrites { "\nsince a `=>` equation rewrites that first" } else { "" };
    Err(Fault::Wrong(format!("search does not find its instance\n    {claim}    [{rule}]{cause}")))
}

/// Has the checker make the last inference of a derivation again.
fn recheck(source: &Source, proof: &Proof) -> Result<(), Fault> {
    let Some(rule) = proof.rule() else { return Ok(()) };
    let given = Given {
        metas: (0..).zip(proof.metas().iter().cloned()).collect(),
        premises: proof.premises().into(),
        lengths: proof.last().lengths.to_vec(),
        names: Vec::new(),
    };
    let refused = |why: &str| {
        Fault::Wrong(format!("rule `{}` does not hold after the substitution: {why}", rule.name))
    };
    let again =
        source.theory.apply(rule, given).map_err(|error| match Fault::from_error(&error) {
            Fault::Wrong(why) => refused(&why),
            limit => limit,
        })?;
    for (found, stated) in again.args().iter().zip(proof.args()) {
        if !source.theory.equal(found, stated, &source.limits)? {
            return Err(refused("it has another conclusion"));
        }
    }
    Ok(())
}

/// The operations below the root of each left side of `=>`, with variables for their metavariables.
fn redex_parts(spec: &'static Spec) -> Vec<Node> {
    let mut found = Vec::new();
    for rule in spec.equations.iter().filter(|it| it.oriented).map(|equation| &equation.rule) {
        let mut bindings = Bindings::new(spec, rule);
        for (meta, id) in rule.metas.iter().zip(0..) {
            let value = match meta.kind {
                Kind::Sort(sort) => Some(Node::named(&meta.name.to_lowercase(), sort)),
                Kind::Data(data) => (data.samples)().into_iter().next().map(Node::data),
                // An equation has no sequences, maps or groups to take apart.
                _ => None,
            };
            value.into_iter().for_each(|value| bindings.set(id, value));
        }
        let left = &rule.conclusion.args[0];
        left.walk(&mut |part| {
            let mut has_code = false;
            part.walk(&mut |it| has_code |= matches!(it, Pat::Expr(code) if !code.is_literal()));
            if part.head().is_some()
                && !std::ptr::eq(part, left)
                && !has_code
                && bindings.determines(part)
            {
                found.push(bindings.build(part, 0));
            }
        });
    }
    found.retain(|part| part.loose() == 0);
    found
}
