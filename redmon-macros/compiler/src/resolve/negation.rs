//! What depends on a failure: nothing may depend on its own, and an extension may undo one.
//!
//! Judgments, functions and contexts are the *definitions*, and are numbered in that order.

use super::contexts::reach;
use super::{Form, Pat, Premise, Rule, Signature, within};
use crate::diagnostics::Diagnostics;
use crate::family::{Ancestry, Family};
use std::collections::VecDeque;

/// That one definition needs another.
struct Need<'a> {
    from: usize,
    to: usize,
    rule: &'a Rule,
    /// Whether a negation or a later clause relies on its failure.
    is_negative: bool,
}

struct Needs<'a> {
    signature: &'a Signature,
    all: Vec<Need<'a>>,
}

/// Reports the first circle through a failure, and says which parents' witnesses still hold.
pub fn check(signature: &Signature, family: &Family, errors: &mut Diagnostics) -> Vec<bool> {
    let needs = Needs::new(signature);
    if let Some((need, circle)) =
        needs.all.iter().filter(|it| it.is_negative).find_map(|it| Some((it, needs.circle(it)?)))
    {
        let (name, steps) =
            (needs.name(need.from), circle.iter().map(|it| needs.describe(it)).collect::<Vec<_>>());
        let message = format!(
            "`{name}` depends on its own failure: {}; state the other cases in a judgment of their own",
            steps.join(", and ")
        );
        within(family.layer(need.rule.layer), errors, |errors| {
            errors.report(need.rule.name().span, message)
        });
    }
    family.parents.iter().map(|parent| needs.keeps(parent)).collect()
}

impl<'a> Needs<'a> {
    fn new(signature: &'a Signature) -> Self {
        let mut needs = Needs { signature, all: Vec::new() };
        for (from, rule) in needs.definitions() {
            // A clause is passed over, and so its failure matters, only where a later one may apply.
            let mut later =
                signature.clauses.iter().skip_while(|other| !std::ptr::eq(*other, rule)).skip(1);
            let inputs = rule.conclusion.args.len().saturating_sub(1);
            let is_passed = later.any(|it| {
                it.conclusion.judgment == from
                    && may_overlap(&rule.conclusion.args[..inputs], &it.conclusion.args)
            });
            let claims = rule.premises.iter().filter_map(|premise| match premise.once() {
                Premise::Holds(part) => Some((part.claim.judgment, is_passed)),
                Premise::Not(part) => Some((part.claim.judgment, true)),
                _ => None,
            });
            let first = needs.first_context();
            let others = rule.parts().filter_map(|part| match part {
                Pat::Form(Form::Call(function), _) => Some(*function),
                Pat::Form(Form::Plug(meta), _) => Some(first + rule.meta(*meta).context?),
                _ => None,
            });
            let all = claims.chain(others.map(|to| (to, is_passed)));
            needs.all.extend(all.map(|(to, is_negative)| Need { from, to, rule, is_negative }));
        }
        for (context, from) in signature.contexts.iter().zip(needs.first_context()..) {
            let first = needs.first_context();
            needs.all.extend(context.frames.iter().map(|it| Need {
                from,
                to: first + it.inner,
                rule: &it.rule,
                is_negative: false,
            }));
        }
        needs
    }

    fn first_context(&self) -> usize {
        self.signature.judgments.len() + self.signature.functions.len()
    }

    /// Each rule, clause and frame, with what it defines.
    fn definitions(&self) -> Vec<(usize, &'a Rule)> {
        let rules = self
            .signature
            .rules
            .iter()
            .chain(&self.signature.clauses)
            .map(|rule| (rule.conclusion.judgment, rule));
        let contexts = self.signature.contexts.iter().zip(self.first_context()..);
        rules
            .chain(contexts.flat_map(|(context, id)| {
                context.frames.iter().map(move |frame| (id, &frame.rule))
            }))
            .collect()
    }

    fn from(&self, definition: usize) -> impl Iterator<Item = &Need<'a>> {
        self.all.iter().filter(move |need| need.from == definition)
    }

    /// The shortest way round from a need that passes a judgment. Functions alone may call each other.
    fn circle<'n>(&'n self, first: &'n Need<'a>) -> Option<Vec<&'n Need<'a>>> {
        let is_judgment = |need: &&Need<'_>| need.to < self.signature.judgments.len();
        let (mut todo, mut seen) = (VecDeque::from([vec![first]]), Vec::new());
        while let Some(way) = todo.pop_front() {
            let state = (way[way.len() - 1].to, way.iter().any(is_judgment));
            if state == (first.from, true) {
                return Some(way);
            }
            if !seen.contains(&state) {
                seen.push(state);
                todo.extend(self.from(state.0).map(|next| [&way[..], &[next]].concat()));
            }
        }
        None
    }

    fn name(&self, definition: usize) -> &str {
        match definition.checked_sub(self.first_context()) {
            Some(context) => &self.signature.contexts[context].name.text,
            None if self.signature.is_step(definition) => "~>",
            None => &self.signature.judgment(definition).name.text,
        }
    }

    fn describe(&self, need: &Need<'_>) -> String {
        let (from, to) = (self.name(need.from), self.name(need.to));
        match (need.from < self.signature.judgments.len(), need.is_negative) {
            (true, true) => {
                format!("the rule `{}` of `{from}` needs `{to}` to fail", need.rule.name())
            }
            (true, false) => format!("the rule `{}` of `{from}` needs `{to}`", need.rule.name()),
            (false, true) => format!("`{from}` relies on `{to}` failing"),
            (false, false) => format!("`{from}` needs `{to}`"),
        }
    }

    /// Whether all that a parent derives is still derivable.
    fn keeps(&self, parent: &Ancestry) -> bool {
        let (signature, is_theirs) =
            (self.signature, |rule: &Rule| parent.layers.contains(&rule.layer));
        let is_lost =
            |(owner, by): &(u64, u64)| parent.layers.contains(owner) && !parent.layers.contains(by);
        let is_function = |id| (signature.judgments.len()..self.first_context()).contains(&id);
        let relied = self
            .all
            .iter()
            .filter(|need| is_theirs(need.rule) && (need.is_negative || is_function(need.to)));
        let relied: Vec<_> = relied
            .flat_map(|need| reach(need.to, |own| self.from(own).map(|it| it.to).collect()))
            .collect();
        let differs = |rule: &Rule| {
            rule.premises
                .iter()
                .any(|it| matches!(it.once(), Premise::Compare { is_equal: false, .. }))
        };
        let compares =
            !relied.is_empty() || signature.figures().any(|rule| is_theirs(rule) && differs(rule));
        let changes = |(own, rule): &(usize, &Rule)| {
            let assumed =
                rule.hypotheses().flat_map(|part| &part.assumptions).map(|claim| claim.judgment);
            !is_theirs(rule) && assumed.chain([*own]).any(|changed| relied.contains(&changed))
        };
        !signature.replaced.iter().any(is_lost)
            && !self.definitions().iter().any(changes)
            && (!compares || signature.equations.iter().all(is_theirs))
    }
}

fn may_overlap(xs: &[Pat], ys: &[Pat]) -> bool {
    xs.iter().zip(ys).all(|pair| match pair {
        (Pat::Op(f, _, xs), Pat::Op(g, _, ys)) => f == g && may_overlap(xs, ys),
        _ => true,
    })
}
