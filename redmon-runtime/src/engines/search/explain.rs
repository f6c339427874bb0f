//! Why a claim has no derivation.

use super::context::Context;
use crate::checker::Proof;
use crate::engines::{Strategy, Theory};
use crate::terms::spec::{JudgmentId, OpId, Pat, Premise, Rule};
use crate::terms::{Args, Bindings, Node, Stuck};
use crate::text::{Scoped, figures};
use rustc_hash::FxHashSet;
use std::fmt;

/// A goal that had no derivation.
pub(super) struct Failure {
    pub judgment: JudgmentId,
    pub inputs: Args,
    pub context: Context,
    pub attempts: Vec<Attempt>,
    /// What went wrong other than in a rule.
    pub remark: Option<String>,
}

/// A rule whose conclusion matched, and the farthest premise that it reached.
pub(super) struct Attempt {
    pub bindings: Bindings,
    pub premise: usize,
    pub obstacle: Obstacle,
}

pub(super) enum Obstacle {
    /// The position of the premise's own failure.
    Underivable(usize),
    /// The claim of a derivation or the terms of `=` or `!=`, which do not fit.
    Finds(Args),
    Condition,
    /// This variable leaves a negation open.
    Open(Node),
    Stuck(Box<Stuck>),
    /// It is in words already.
    Said(String),
}

/// Why a claim has no derivation, or a term no step.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// What was asked, with `_` for each output.
    pub claim: String,
    /// What went wrong, deepest cause first.
    pub causes: Vec<Cause>,
    /// How many causes nearer the root were left out.
    pub omitted: usize,
}

/// One reason why a goal failed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cause {
    /// How many premises lie between the claim and this goal.
    pub depth: usize,
    /// The goal, with `_` for each output.
    pub goal: String,
    /// The rule whose conclusion matched the goal. Nothing, if no rule did.
    pub rule: Option<&'static str>,
    /// The premise that failed, as the rule states it.
    pub premise: Option<String>,
    /// How it failed, or what the nearest rules expect.
    pub reason: String,
}

impl Explanation {
    const MOST_CAUSES: usize = 24;
    const MOST_NEAR_RULES: usize = 4;

    pub(super) fn of_call(
        theory: &Theory,
        function: JudgmentId,
        args: &[Node],
        open: Option<&Node>,
    ) -> Explanation {
        let scoped = Scoped::new(theory.grammar());
        let (claim, reason) = (scoped.question(function, args), scoped.no_result(open));
        let cause = Cause { depth: 0, goal: claim.clone(), rule: None, premise: None, reason };
        Explanation { claim, causes: vec![cause], omitted: 0 }
    }

    /// For a claim that has derivations, but none with the outputs that were given.
    pub(super) fn of_other_outputs(theory: &Theory, inputs: &[Node], other: &Proof) -> Explanation {
        let scoped = Scoped::new(theory.grammar());
        let claim = scoped.question(other.judgment(), inputs);
        let reason = format!(
            "the rules give other outputs, as in `{}`",
            scoped.claim(other.judgment(), other.args())
        );
        let cause = Cause { depth: 0, goal: claim.clone(), rule: None, premise: None, reason };
        Explanation { claim, causes: vec![cause], omitted: 0 }
    }

    /// The last failure is the question's own. Premises fail before the goals that asked for them.
    pub(super) fn new(theory: &'static Theory, failures: &[Failure]) -> Explanation {
        let mut explainer = Explainer::new(theory, failures);
        let root = failures.len() - 1;
        let mut depths = vec![None; failures.len()];
        depths[root] = Some(0);
        let mut found = Vec::new();
        for (position, failure) in failures.iter().enumerate().rev() {
            let Some(depth) = depths[position] else { continue };
            let before = found.len();
            for attempt in explainer.telling_attempts(failure) {
                found.push((depth, failure, Some(attempt)));
                if let Obstacle::Underivable(premise) = attempt.obstacle {
                    depths[premise] = depths[premise].max(Some(depth + 1));
                }
            }
            found.extend((found.len() == before).then_some((depth, failure, None)));
        }
        found.sort_by_key(|(depth, ..)| std::cmp::Reverse(*depth));
        let omitted = found.len().saturating_sub(Explanation::MOST_CAUSES);
        let (mut causes, mut mentioned) = (Vec::new(), FxHashSet::default());
        for (depth, failure, attempt) in found.into_iter().take(Explanation::MOST_CAUSES) {
            causes.push(explainer.cause(depth, failure, attempt));
            for rule in explainer.manual_rules(failure).filter(|rule| mentioned.insert(rule.id)) {
                let reason = "it is `#[manual]`, so search never uses it".to_owned();
                let goal = explainer.goal(failure);
                causes.push(Cause { depth, goal, rule: Some(rule.name), premise: None, reason });
            }
        }
        Explanation { claim: explainer.goal(&failures[root]), causes, omitted }
    }
}

struct Explainer<'a> {
    theory: &'static Theory,
    failures: &'a [Failure],
    /// For each failure, whether it only says that a value has no step.
    plain: Vec<bool>,
    /// One printer serves all causes, since they may stand under very many binders.
    printer: (Context, Scoped<'static>),
}

impl<'a> Explainer<'a> {
    fn new(theory: &'static Theory, failures: &'a [Failure]) -> Self {
        let printer = (Context::default(), Scoped::new(theory.grammar()));
        let mut explainer = Explainer { theory, failures, plain: Vec::new(), printer };
        for failure in failures {
            let plain = theory.spec.is_step(failure.judgment)
                && explainer.telling_attempts(failure).next().is_none()
                && explainer.near_rules(failure).next().is_none()
                && explainer.manual_rules(failure).all(|it| it.conclusion.args[0].head().is_none());
            explainer.plain.push(plain);
        }
        explainer
    }

    /// Leaves out congruence rules that failed only because an argument is a value.
    fn telling_attempts<'f>(&self, failure: &'f Failure) -> impl Iterator<Item = &'f Attempt> {
        failure.attempts.iter().filter(|attempt| match attempt.obstacle {
            Obstacle::Underivable(premise) => {
                !(attempt.bindings.rule.role.is_congruence() && self.plain[premise])
            }
            _ => true,
        })
    }

    /// The rules, other than congruences, for the operation at the head of the first input.
    fn near_rules(&self, failure: &Failure) -> impl Iterator<Item = &'static Rule> {
        let judgment = self.theory.spec.judgment(failure.judgment);
        let head = failure.inputs.first().and_then(|input| input.operation()).map(|op| op.id);
        let rules = self.theory.order(Strategy::First).rules(failure.judgment).iter().copied();
        rules.filter(move |rule| {
            let first = judgment.inputs(rule.conclusion.args).next();
            !rule.role.is_congruence() && head.is_some() && first.and_then(|pat| pat.head()) == head
        })
    }

    /// Those that have the operations of the inputs.
    fn manual_rules<'f>(
        &self,
        failure: &'f Failure,
    ) -> impl Iterator<Item = &'static Rule> + use<'f> {
        let (spec, laws) = (self.theory.spec, self.theory.laws());
        spec.rules.iter().filter(move |rule| {
            let mut pairs =
                spec.judgment(failure.judgment).inputs(rule.conclusion.args).zip(&failure.inputs);
            rule.manual
                && rule.conclusion.judgment == failure.judgment
                && pairs.all(|(pat, input)| laws.may_match(pat, input))
        })
    }

    fn under(&mut self, context: &Context) -> &mut Scoped<'static> {
        let (current, scoped) = &mut self.printer;
        std::mem::replace(current, context.clone()).move_printer(scoped, context);
        scoped
    }

    fn goal(&mut self, failure: &Failure) -> String {
        self.under(&failure.context).question(failure.judgment, &failure.inputs)
    }

    fn cause(&mut self, depth: usize, failure: &Failure, attempt: Option<&Attempt>) -> Cause {
        let goal = self.goal(failure);
        let Some(Attempt { bindings, premise, obstacle }) = attempt else {
            let describe = |rule: &'static Rule| {
                // Matching enforces these, so they never show as a premise that failed.
                let absences = rule.premises.iter().filter(|it| matches!(it, Premise::Absent(..)));
                let absences: String = (absences.enumerate())
                    .map(|(n, absence)| {
                        let word = if n == 0 { "where" } else { "and" };
                        format!(
                            " {word} `{}`",
                            figures::premise(self.theory.grammar(), rule, absence)
                        )
                    })
                    .collect();
                let conclusion = figures::conclusion(self.theory.grammar(), rule);
                format!("; `{}` concludes `{conclusion}`{absences}", rule.name)
            };
            let mut rules: Vec<_> = self.near_rules(failure).collect();
            let more = rules.len().saturating_sub(Explanation::MOST_NEAR_RULES);
            if more > 0 {
                let present = operations(&failure.inputs);
                rules.sort_by_key(|rule| missing(&rule.conclusion.args[0], &present));
            }
            let mut near: String =
                rules[..rules.len() - more].iter().copied().map(describe).collect();
            near.extend((more > 0).then(|| format!("; and {more} more")));
            return Cause {
                depth,
                goal,
                rule: None,
                premise: None,
                reason: failure.remark.clone().unwrap_or_else(|| format!("no rule applies{near}")),
            };
        };
        let (grammar, rule) = (self.theory.grammar(), bindings.rule);
        let premise = rule.premises.get(*premise);
        let reason = match obstacle {
            Obstacle::Underivable(inner) => {
                format!("`{}` has no derivation", self.goal(&self.failures[*inner]))
            }
            Obstacle::Said(reason) => reason.clone(),
            _ => self.under(&failure.context).within(bindings, premise, |scoped| {
                match (obstacle, premise) {
                    (Obstacle::Stuck(why), _) => {
                        scoped.stuck(why, premise.map_or(0, |it| it.context().len()))
                    }
                    (Obstacle::Open(variable), _) => {
                        format!("it is left open by the variable `{}`", scoped.term(variable))
                    }
                    (Obstacle::Finds(found), Some(premise)) => {
                        scoped.misfit(bindings, premise, found)
                    }
                    (_, premise) => format!(
                        "{} does not hold",
                        scoped.condition(bindings, premise.expect("it is one"))
                    ),
                }
            }),
        };
        let premise = premise.map(|premise| figures::premise(grammar, rule, premise));
        Cause { depth, goal, rule: Some(rule.name), premise, reason }
    }
}

/// Those near the roots of some terms.
fn operations(terms: &[Node]) -> FxHashSet<OpId> {
    let mut found: Vec<_> = terms.iter().collect();
    for at in 0..10_000 {
        found.extend(found.get(at).map_or(&[][..], |node| node.args()));
    }
    found.into_iter().filter_map(|node| Some(node.operation()?.id)).collect()
}

/// How many operations of a pattern are not there.
fn missing(pat: &Pat, present: &FxHashSet<OpId>) -> usize {
    let below = pat.children().iter().map(|child| missing(child, present));
    below.sum::<usize>() + usize::from(pat.head().is_some_and(|op| !present.contains(&op)))
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "no derivation of `{}`; deepest cause first:", self.claim)?;
        self.causes.iter().try_for_each(|cause| write!(f, "\n  - {cause}"))?;
        match self.omitted {
            0 => Ok(()),
            omitted => write!(f, "\n  - and {omitted} more, nearer the root"),
        }
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "at `{}`: ", self.goal)?;
        match (self.rule, &self.premise) {
            (Some(rule), Some(premise)) => {
                write!(f, "rule `{rule}` matches, but its premise `{premise}` fails: ")?
            }
            (Some(rule), None) => write!(f, "rule `{rule}` matches, but ")?,
            (None, _) => {}
        }
        f.write_str(&self.reason)
    }
}
