//! A signature's equations, functions and rules.

use super::formula::{Formula, figures, lines};
use super::grammar::placeholder;
use crate::figures::{print_clause, print_equation};
use redmon_runtime::untyped::Theory;
use redmon_runtime::untyped::spec::{JudgmentId, Rule};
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
    for id in (spec.judgments.len() as JudgmentId..).take(spec.functions.len()) {
        let clauses = spec.clauses.iter().filter(|clause| clause.conclusion.judgment == id);
        let clause = |it| Formula::printed(theory, |mut out| print_clause(&mut out, spec, it));
        source += &(heading(&form(theory, id)) + &lines(clauses.map(clause)));
    }
    for id in 0..spec.judgments.len() as JudgmentId {
        let own = |rule: &&Rule| rule.conclusion.judgment == id;
        if !spec.rules.iter().any(|rule| own(&rule)) {
            continue;
        }
        source += &heading(&form(theory, id));
        source += &figures(spec.rules.iter().filter(own).map(|rule| {
            let conclusion = Formula::printed(theory, |mut out| {
                print_claim(&mut out, spec, rule, &rule.conclusion, &[]);
            });
            figure(theory, rule, conclusion)
        }));
    }
    source
}

/// A judgment or a function, with the kind of each position.
fn form(theory: &Theory, id: JudgmentId) -> String {
    let positions = theory.spec.judgment(id).positions.iter();
    let args: Vec<_> = positions.map(|it| placeholder(theory.spec, it.kind)).collect();
    Formula::printed(theory, |mut out| out.claim(id, &args)).source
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
