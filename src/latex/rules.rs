//! A signature's equations and rules.

use super::formula::{Formula, figures};
use super::grammar::placeholder;
use crate::figures::print_equation;
use redmon_runtime::untyped::Theory;
use redmon_runtime::untyped::spec::Rule;
use redmon_runtime::untyped::text::figures::{print_claim, print_premise};

pub fn rules(theory: &Theory) -> String {
    let spec = theory.spec;
    let mut source = String::new();
    if !spec.equations.is_empty() {
        source += &heading(r"\textrm{Equations}");
        source += &figures(spec.equations.iter().map(|equation| {
            let sides =
                Formula::printed(theory, |mut out| print_equation(&mut out, spec, equation));
            figure(theory, &equation.rule, sides)
        }));
    }
    for (id, judgment) in (0..).zip(spec.judgments) {
        let own = |rule: &&Rule| rule.conclusion.judgment == id;
        if !spec.rules.iter().any(|rule| own(&rule)) {
            continue;
        }
        let args: Vec<_> = judgment.positions.iter().map(|p| placeholder(spec, p.kind)).collect();
        source += &heading(&Formula::printed(theory, |mut out| out.claim(id, &args)).source);
        source += &figures(spec.rules.iter().filter(own).map(|rule| {
            let conclusion = Formula::printed(theory, |mut out| {
                print_claim(&mut out, spec, rule, &rule.conclusion, &[]);
            });
            figure(theory, rule, conclusion)
        }));
    }
    source
}

fn heading(math: &str) -> String {
    format!("\\redmonheading{{{math}}}\n")
}

fn figure(theory: &Theory, rule: &Rule, conclusion: Formula) -> Formula {
    let premises = rule.premises.iter().map(|premise| {
        Formula::printed(theory, |mut out| print_premise(&mut out, theory.spec, rule, premise))
    });
    Formula::inference(rule.name, premises.collect(), conclusion)
}
