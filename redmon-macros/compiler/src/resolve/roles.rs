//! What each rule does. Every engine goes by this one analysis, which the tables carry.

use super::{Binds, Claim, Hypothesis, Kind, Pat, Premise, Rule, Signature};

/// The runtime's `Role`, where each case is described.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Contraction,
    Plain { hole: usize },
    Guarded { hole: usize, premise: usize },
    Congruence { premise: usize },
    Inference,
}

pub fn assign(signature: &mut Signature, containment: &[Vec<bool>]) {
    let analysis = Analysis { signature, containment, predicates: predicates(signature) };
    let roles: Vec<_> = signature.rules.iter().map(|rule| analysis.role(rule)).collect();
    signature.rules.iter_mut().zip(roles).for_each(|(rule, role)| rule.role = role);
}

struct Analysis<'a> {
    signature: &'a Signature,
    containment: &'a [Vec<bool>],
    predicates: Vec<bool>,
}

/// A step among the premises, from one metavariable to another.
struct Step<'a> {
    /// Its place among the premises that derivations prove.
    premise: usize,
    hypothesis: &'a Hypothesis,
    ends: [(usize, &'a [Pat]); 2],
}

impl Analysis<'_> {
    fn role(&self, rule: &Rule) -> Role {
        let is_step = |claim: &Claim| self.signature.is_step(claim.judgment);
        if !is_step(&rule.conclusion) {
            return Role::Inference;
        }
        let (steps, others): (Vec<_>, Vec<_>) =
            rule.hypotheses().enumerate().partition(|(_, premise)| is_step(&premise.claim));
        let only_tests =
            rule.is_plain() && others.iter().all(|(_, premise)| is_test(premise, &self.predicates));
        if steps.is_empty() {
            return if only_tests { Role::Contraction } else { Role::Inference };
        }
        let Some(steps) =
            steps.into_iter().map(|it| Step::new(rule, it)).collect::<Option<Vec<_>>>()
        else {
            return Role::Inference;
        };
        let sides = rule.rooted();
        let (source, target) = (&sides[0], &sides[1]);
        let fits = |step: &Step<'_>| source.mentions(step.from()) && !source.mentions(step.to());
        let is_congruence =
            source.as_meta().is_none() && steps.iter().all(fits) && carries(source, target, &steps);
        let Some(first) = steps.iter().find(|step| is_congruence && target.mentions(step.to()))
        else {
            return Role::Inference;
        };
        match self.hole(rule, first).filter(|_| only_tests && steps.len() == 1) {
            Some(hole) if self.asks_nothing(rule) => Role::Plain { hole },
            Some(hole) => Role::Guarded { hole, premise: first.premise },
            None => Role::Congruence { premise: first.premise },
        }
    }

    /// The argument of the source that a step is in, if the rule asks nothing else of it.
    fn hole(&self, rule: &Rule, step: &Step<'_>) -> Option<usize> {
        let Pat::Op(_, _, args) = &rule.conclusion.args[0] else { return None };
        let hole = args.iter().position(|arg| arg.as_meta() == Some(step.from()))?;
        let is_tested = |premise: &Premise| match premise {
            Premise::Holds(other) if std::ptr::eq(other, step.hypothesis) => {
                !other.assumptions.is_empty()
            }
            Premise::Holds(other) => (other.claim.args.iter())
                .any(|arg| arg.mentions(step.from()) || arg.mentions(step.to())),
            Premise::Occurs { meta, occurs, .. } => {
                *occurs && [step.from(), step.to()].contains(meta)
            }
            _ => false,
        };
        (self.takes_anything(rule, hole) && !rule.premises.iter().any(is_tested)).then_some(hole)
    }

    fn asks_nothing(&self, rule: &Rule) -> bool {
        let Pat::Op(_, _, args) = &rule.conclusion.args[0] else { return false };
        rule.premises.len() == 1 && (0..args.len()).all(|at| self.takes_anything(rule, at))
    }

    /// Whether every term matches this argument of the source.
    fn takes_anything(&self, rule: &Rule, position: usize) -> bool {
        let source = &rule.conclusion.args[0];
        let Pat::Op(op, _, args) = source else { return false };
        let Some(meta) = args[position].as_meta() else { return false };
        let arg = &self.signature.ops[*op].args[position];
        let can_hold = |bound: &&Binds| {
            arg.kind.leaf_sort().is_some_and(|sort| self.containment[sort][bound.sort])
        };
        let is_mention = |part: &&Pat| match part {
            Pat::Meta(own, _) => *own == meta,
            Pat::Expr(expr) => expr.reads.iter().any(|read| read.meta == meta),
            _ => false,
        };
        source.parts().into_iter().filter(is_mention).count() == 1
            && rule.metas[meta].deps.len() == arg.binders.iter().filter(can_hold).count()
    }
}

impl<'a> Step<'a> {
    /// Under `...`, its ends go by the names of their sequences.
    fn new(rule: &Rule, (premise, hypothesis): (usize, &'a Hypothesis)) -> Option<Self> {
        let end = |side: usize| match &hypothesis.claim.args[side] {
            pat @ Pat::Meta(_, args) => Some((rule.meta(pat.as_meta()?).root, &args[..])),
            _ => None,
        };
        Some(Step { premise, hypothesis, ends: [end(0)?, end(1)?] })
    }

    fn from(&self) -> usize {
        self.ends[0].0
    }

    fn to(&self) -> usize {
        self.ends[1].0
    }

    /// Whether `from` with the arguments `before` steps to `to` with `after`. That takes the same
    /// term for each variable of the premise on both sides, wherever the premise has put it.
    fn relates(&self, before: &[Pat], after: &[Pat]) -> bool {
        let [(_, sources), (_, targets)] = self.ends;
        let is_kept = |(variable, term): (&Pat, &Pat)| {
            let place = targets.iter().position(|other| other.equals(variable, &|meta| meta));
            place.is_some_and(|place| after[place].equals(term, &|meta| meta))
        };
        sources.len() == targets.len() && sources.iter().zip(before).all(is_kept)
    }
}

/// Whether the target is the source, with the source of each step replaced by its target.
fn carries(source: &Pat, target: &Pat, steps: &[Step<'_>]) -> bool {
    match (source, target) {
        (Pat::Op(f, _, xs), Pat::Op(g, _, ys)) => {
            f == g && xs.iter().zip(ys).all(|(x, y)| carries(x, y, steps))
        }
        _ if steps.iter().all(|step| !source.mentions(step.from())) => {
            source.equals(target, &|meta| meta)
        }
        (Pat::Form(f, xs), Pat::Form(g, ys)) => {
            f.is_like(g) && xs.iter().zip(ys).all(|(x, y)| carries(x, y, steps))
        }
        (Pat::Meta(from, before), Pat::Meta(to, after)) => (steps.iter())
            .any(|step| (step.from(), step.to()) == (*from, *to) && step.relates(before, after)),
        _ => false,
    }
}

/// Whether a premise asks a predicate of a metavariable, and assumes nothing.
fn is_test(premise: &Hypothesis, predicates: &[bool]) -> bool {
    let Hypothesis { assumptions, claim, .. } = premise;
    predicates[claim.judgment] && assumptions.is_empty() && claim.args[0].as_meta().is_some()
}

/// By judgment, whether it is a *predicate*: it is about one term, its premises are conditions and
/// tests, and deciding it always ends.
fn predicates(signature: &Signature) -> Vec<bool> {
    let rules = |judgment| {
        signature.rules_of(judgment).map(|(_, rule)| rule).filter(|rule| !rule.written.manual)
    };
    let count = signature.judgments.len();
    // Only a rule about the whole term has premises that are no smaller. Those must not circle.
    let mut ends = vec![false; count];
    while let Some(judgment) = (0..count).find(|judgment| {
        let on_whole =
            rules(*judgment).filter(|rule| !matches!(rule.conclusion.args[..], [Pat::Op(..)]));
        !ends[*judgment]
            && on_whole.flat_map(Rule::hypotheses).all(|next| ends[next.claim.judgment])
    }) {
        ends[judgment] = true;
    }
    let is_unary =
        |id: usize| matches!(signature.judgments[id].positions[..], [(true, Kind::Sort(_))]);
    let mut predicates: Vec<_> =
        (0..count).map(|id| ends[id] && is_unary(id) && rules(id).all(Rule::is_plain)).collect();
    while let Some(judgment) = (0..count).find(|judgment| {
        predicates[*judgment]
            && !rules(*judgment).flat_map(Rule::hypotheses).all(|it| is_test(it, &predicates))
    }) {
        predicates[judgment] = false;
    }
    predicates
}
