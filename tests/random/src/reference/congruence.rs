//! Which rules the strategy `innermost` tries first.

use super::{Term, Var};
use crate::calculus::{Calculus, Claim, Form, Pat, Premise, Rule};
use std::collections::HashSet;

/// Whether a rule goes nowhere when the steps among its premises go nowhere.
pub fn is_congruence(calculus: &Calculus, rule: &Rule) -> bool {
    let is_step = |claim: &Claim| claim.judgment < calculus.sorts;
    let steps: Vec<_> = (rule.premises.iter().map(Premise::once))
        .filter_map(|it| if let Premise::Holds { claim, .. } = it { Some(claim) } else { None })
        .filter(|claim| is_step(claim))
        .collect();
    if steps.is_empty() || !is_step(&rule.conclusion) {
        return false;
    }
    let (source, target) = (&rule.conclusion.inputs[0], &rule.conclusion.outputs[0]);
    let vars: Vec<_> = rule.binders.iter().map(|sort| Var::fresh(*sort)).collect();
    // Each metavariable stands for itself, and shows the variables that it may mention.
    let mut metas: Vec<_> = (rule.metas.iter().enumerate())
        .map(|(id, meta)| Term::op(usize::MAX - id, meta.sees.iter().map(|x| Term::Var(vars[*x]))))
        .collect();
    for step in steps {
        let (Pat::Meta(from, _), Pat::Meta(to, _)) = (&step.inputs[0], &step.outputs[0]) else {
            return false;
        };
        let stays = shape(&step.inputs[0], &vars, &metas);
        let seen = |end: &Term| end.items().into_iter().collect::<HashSet<_>>();
        let only_renames = seen(&stays).len() == stays.args().len()
            && seen(&stays) == seen(&shape(&step.outputs[0], &vars, &metas));
        if !only_renames
            || !source.mentions(*from)
            || target.mentions(*from)
            || source.mentions(*to)
        {
            return false;
        }
        metas[*to] = stays;
    }
    let [before, after] = [source, target].map(|side| shape(side, &vars, &metas).alpha());
    !matches!(source, Pat::Meta(..)) && before == after
}

/// A pattern as a term, in which each form is an operation of its own.
fn shape(pat: &Pat, vars: &[Var], metas: &[Term]) -> Term {
    let inner = |pat: &Pat| shape(pat, vars, metas);
    let form = |number: usize, parts: Vec<Term>| Term::op(Term::ENTRY + 1 + number, parts);
    match pat {
        Pat::Var(binder) => Term::Var(vars[*binder]),
        Pat::Meta(meta, pairs) => metas[*meta]
            .substitute(&Vec::from_iter(pairs.iter().map(|(x, it)| (vars[*x], inner(it))))),
        Pat::Op(op, args) => {
            let argument =
                |(xs, it): &(Vec<usize>, Pat)| (xs.iter().map(|x| vars[*x]).collect(), inner(it));
            Term::Op(*op, args.iter().map(argument).collect())
        }
        Pat::Number(number) => Term::Number(*number),
        Pat::Next(meta) => form(0, vec![metas[*meta].clone()]),
        Pat::Length(meta) => form(1, vec![metas[*meta].clone()]),
        Pat::Form(own, parts) => {
            let number = match own {
                Form::List | Form::Map => 2,
                Form::Each => 3,
                Form::Entry => 4,
                Form::Rest => 5,
                Form::Plug => 6,
                Form::Call(function) => 7 + function,
            };
            form(number, parts.iter().map(inner).collect())
        }
    }
}
