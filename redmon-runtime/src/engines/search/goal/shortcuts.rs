//! Premises that need no goal, and rules that need not wait for their turn.
//!
//! A goal that keeps a rule in hand keeps all its ancestors waiting too. In a big-step semantics the
//! rules for one operation mostly differ in what a shared premise gives, so once that is known, at
//! most one is left.

use super::{Goal, conclude};
use crate::base::LimitError;
use crate::checker::Proof;
use crate::engines::search::Search;
use crate::engines::search::table::is_about;
use crate::terms::spec::{Hypothesis, Pat, Premise, Rule};
use crate::terms::{Args, Bindings, Node};
use smallvec::SmallVec;

pub(super) enum AtOnce {
    /// By this derivation alone.
    Holds(Proof),
    Fails,
    NeedsGoal,
}

/// Whether a premise is asked just where its rule is, and all that counts is its derivations.
pub(super) fn is_bare(search: &Search, hypothesis: &Hypothesis) -> bool {
    hypothesis.context.is_empty() && search.failures.is_none() && !search.is_modulo()
}

impl Goal {
    /// Decides a premise that an earlier rule has settled, or for which there is at most one axiom.
    #[inline(always)]
    pub(super) fn answer_at_once(
        &self,
        search: &mut Search,
        hypothesis: &Hypothesis,
        inputs: &Args,
    ) -> Result<AtOnce, LimitError> {
        let id = hypothesis.claim.judgment;
        if !is_bare(search, hypothesis)
            || !self.ignores_context()
            || search.depth() >= search.budget.limits.max_depth
        {
            return Ok(AtOnce::NeedsGoal);
        }
        let answer =
            match (self.settled(search, hypothesis, inputs), search.order.candidates(id, inputs)) {
                (Some(proof), _) => AtOnce::Holds(proof.clone()),
                (None, []) => AtOnce::Fails,
                (None, [rule]) if rule.is_plain && rule.hypotheses().next().is_none() => {
                    by_axiom(search, rule, inputs)?.map_or(AtOnce::Fails, AtOnce::Holds)
                }
                _ => return Ok(AtOnce::NeedsGoal),
            };
        search.budget.spend(1).map(|()| answer)
    }

    #[inline]
    fn settled(&self, search: &Search, hypothesis: &Hypothesis, inputs: &[Node]) -> Option<&Proof> {
        let id = hypothesis.claim.judgment;
        self.settled.iter().find(|proof| is_about(search.theory.spec, proof, id, inputs))
    }

    /// Whether the settled premises show that a rule fails. No Rust code is run before its turn.
    #[inline(never)]
    pub(super) fn refutes(&self, search: &Search, rule: &'static Rule) -> bool {
        let spec = search.theory.spec;
        if !rule.is_plain {
            return false;
        }
        let mut bindings = Bindings::new(spec, rule);
        for (pat, input) in
            spec.judgment(self.judgment).inputs(rule.conclusion.args).zip(&self.inputs)
        {
            if has_code(pat) || !bindings.matches(pat, input, 0) {
                return !has_code(pat);
            }
        }
        for premise in rule.premises {
            let Premise::Holds(part) = premise else { return false };
            let (judgment, args) = (spec.judgment(part.claim.judgment), part.claim.args);
            if !is_bare(search, part) || args.iter().any(has_code) {
                return false;
            }
            let value = |pat: &Pat| match pat {
                Pat::Meta(meta, []) => bindings.get(*meta).cloned(),
                _ => None,
            };
            let inputs = judgment.inputs(args).map(value).collect::<Option<Args>>();
            let Some(proof) = inputs.and_then(|it| self.settled(search, part, &it)) else {
                return false;
            };
            let mut outputs = judgment.outputs(args).zip(judgment.outputs(proof.args()));
            if !outputs.all(|(pat, found)| bindings.matches(pat, found, 0)) {
                return true;
            }
        }
        false
    }
}

fn by_axiom(
    search: &mut Search,
    rule: &'static Rule,
    inputs: &[Node],
) -> Result<Option<Proof>, LimitError> {
    let (spec, id) = (search.theory.spec, rule.conclusion.judgment);
    if let Some(known) = search.table.axiom(id, inputs)
        && is_about(spec, known, id, inputs)
    {
        return Ok(Some(known.clone()));
    }
    let mut bindings = Bindings::new(spec, rule);
    let mut pairs = spec.judgment(id).inputs(rule.conclusion.args).zip(inputs);
    if !(pairs.all(|(pat, input)| bindings.matches(pat, input, 0)) && bindings.check_all()) {
        return Ok(None);
    }
    let proof = conclude(search, inputs, &bindings, SmallVec::new())?;
    Ok(Some(search.table.axiom(id, inputs).insert(proof).clone()))
}

fn has_code(pat: &Pat) -> bool {
    matches!(pat, Pat::Expr(expr) if !expr.is_literal()) || pat.children().iter().any(has_code)
}
