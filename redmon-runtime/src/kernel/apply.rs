//! Building a derivation by hand: the checks that make a witness a proof.

use super::assumptions::Assumptions;
use super::spec::{BinderId, Claim, Hypothesis, JudgmentId, MetaId, Premise, Rule};
use super::{Args, Bindings, Hints, Node, Proof, Syntactic, Theory};
use crate::equations::{Equations, Matcher};
use crate::run::Budget;
use crate::text::{Scoped, figures};
use crate::{LimitError, Limits, RuleError};
use smallvec::SmallVec;

/// What the caller of a rule supplies.
#[derive(Clone, Default)]
pub struct Given {
    pub metas: Vec<(MetaId, Node)>,
    pub premises: SmallVec<[Proof; 2]>,
    pub names: Vec<(&'static [BinderId], Hints)>,
}

impl Given {
    fn bindings(&self, theory: &Theory, rule: &'static Rule) -> Bindings {
        let mut bindings = Bindings::new(theory.spec, rule);
        self.metas.iter().for_each(|(meta, value)| bindings.set(*meta, value.clone()));
        self.names.iter().for_each(|(binders, hints)| bindings.name(binders, hints));
        bindings
    }
}

/// Applies a rule, after checking that its premises and side conditions hold.
pub fn apply(
    theory: &'static Theory,
    rule: &'static Rule,
    given: Given,
) -> Result<Proof, RuleError> {
    apply_within(&mut Equations::new(theory), &mut Budget::new(&Limits::default()), rule, given)
}

/// [`apply`] for a caller that checks many inferences within one budget.
pub(crate) fn apply_within(
    equations: &mut Equations,
    budget: &mut Budget,
    rule: &'static Rule,
    given: Given,
) -> Result<Proof, RuleError> {
    let theory = equations.theory;
    let mut checker = Checker { theory, bindings: given.bindings(theory, rule), equations, budget };
    let start = checker.bindings.clone();
    let outcome = checker.check(&given.premises);
    if outcome.is_err() && !theory.spec.equations.is_empty() {
        checker.check_modulo(start, &given.premises)?.map_or(outcome, Ok)?;
    } else {
        outcome?;
    }
    let args = rule.conclusion.args.iter().map(|pat| checker.bindings.build(pat, 0)).collect();
    Ok(Proof::by_rule(&checker.bindings, given.premises, args))
}

/// Applies a congruence rule to each of the steps from `start`, put at `position` among the
/// premises. Returns the new start and steps.
pub fn lift(
    theory: &'static Theory,
    rule: &'static Rule,
    given: &Given,
    position: usize,
    (start, steps): (&Node, &[Proof]),
) -> Result<(Node, Vec<Proof>), RuleError> {
    let around = |step: Proof| {
        let mut given = given.clone();
        given.premises.insert(position, step);
        apply(theory, rule, given)
    };
    let steps = steps.iter().cloned().map(around).collect::<Result<Vec<_>, _>>()?;
    // A rule that moves variables only looks like a congruence.
    for pair in steps.windows(2).filter(|_| !rule.role.is_congruence()) {
        let (end, start) = (pair[0].target(), pair[1].source());
        if !Equations::new(theory).equal(end, start, &mut Budget::new(&Limits::default()))? {
            let scope = Scoped::new(theory);
            return Err(RuleError::Gap { end: scope.term(end), start: scope.term(start) });
        }
    }
    let start = match steps.first() {
        Some(step) => step.source().clone(),
        None => {
            // A step that goes nowhere shows where the rule puts a term. It never leaves here.
            around(Proof::standing_still(start))?.source().clone()
        }
    };
    Ok((start, steps))
}

/// An assumption about a bound variable.
pub fn assume(theory: &Theory, judgment: JudgmentId, args: Args) -> Result<Proof, RuleError> {
    match subject(theory, judgment, &args) {
        Some(_) => Ok(Proof::assumption(judgment, args)),
        None => {
            let assumption = Scoped::new(theory).claim(judgment, &args);
            Err(RuleError::NotAboutVariable { assumption })
        }
    }
}

/// The bound variable that an assumption is about: the innermost among its inputs.
pub(crate) fn subject(theory: &Theory, judgment: JudgmentId, args: &[Node]) -> Option<u32> {
    theory.spec.judgment(judgment).inputs(args).filter_map(Node::index).min()
}

struct Checker<'a> {
    theory: &'static Theory,
    bindings: Bindings,
    equations: &'a mut Equations,
    budget: &'a mut Budget,
}

impl Checker<'_> {
    fn check(&mut self, proofs: &[Proof]) -> Result<(), RuleError> {
        let rule = self.bindings.rule;
        for (hypothesis, proof) in rule.hypotheses().zip(proofs) {
            for (pat, arg) in hypothesis.claim.args.iter().zip(proof.args()) {
                self.bindings.collect(pat, arg, hypothesis.depth());
            }
        }
        let mut numbered = proofs.iter().zip(1..);
        for premise in rule.premises {
            match premise {
                Premise::Holds(hypothesis) => {
                    let (proof, number) = numbered.next().expect("one derivation per premise");
                    self.check_meets(hypothesis, proof, number)?;
                }
                // Only a premise of the wrong shape leaves a value unknown, and it is reported.
                Premise::Where(expr) if !self.bindings.can_run(expr) => {}
                Premise::Occurs(_, meta) if self.bindings.get(*meta).is_none() => {}
                _ if self.bindings.check(premise) => {}
                _ => {
                    let condition = figures::condition(&self.bindings, premise);
                    return Err(RuleError::Condition { rule: rule.name, condition });
                }
            }
        }
        (rule.hypotheses().zip(proofs))
            .try_for_each(|(hypothesis, proof)| self.check_discharged(hypothesis, proof))
    }

    /// Tries every way to read the premises modulo the equations.
    fn check_modulo(
        &mut self,
        start: Bindings,
        proofs: &[Proof],
    ) -> Result<Option<()>, LimitError> {
        let mut problems = Vec::new();
        for (hypothesis, proof) in start.rule.hypotheses().zip(proofs) {
            for (pat, arg) in hypothesis.claim.args.iter().zip(proof.args()) {
                let arg = self.equations.canonical(arg, self.budget)?;
                problems.push((pat, arg, hypothesis.depth()));
            }
        }
        let mut matcher = Matcher::collecting(start, problems);
        while let Some(bindings) = matcher.next(self.equations, self.budget)? {
            self.bindings = bindings;
            match self.check(proofs) {
                Ok(()) => return Ok(Some(())),
                Err(RuleError::Limit(limit)) => return Err(limit),
                Err(_) => {}
            }
        }
        Ok(None)
    }

    fn check_meets(
        &mut self,
        hypothesis: &'static Hypothesis,
        proof: &Proof,
        premise: usize,
    ) -> Result<(), RuleError> {
        let depth = hypothesis.depth();
        let positions = self.theory.spec.judgment(hypothesis.claim.judgment).positions;
        for ((pat, found), position) in
            hypothesis.claim.args.iter().zip(proof.args()).zip(positions)
        {
            if self.bindings.determines(pat) {
                let expected = self.bindings.build(pat, depth);
                if self.equations.equal(&expected, found, self.budget)? {
                    continue;
                }
            }
            let scope = self.scope(hypothesis);
            let show = |node: &Node| scope.argument(node, position.kind);
            return Err(RuleError::Mismatch {
                rule: self.bindings.rule.name,
                premise,
                expected: show(&figures::expected(&self.bindings, pat, depth)),
                found: show(found),
            });
        }
        Ok(())
    }

    /// Checks that the rule grants all that a premise assumes about the binders it stands under.
    fn check_discharged(
        &mut self,
        hypothesis: &Hypothesis,
        proof: &Proof,
    ) -> Result<(), RuleError> {
        let depth = hypothesis.depth();
        if depth == 0 {
            return Ok(());
        }
        let mut open = Assumptions::of(self.theory, proof, self.budget)?;
        'leaves: for (leaf, crossed) in open.discharge(depth) {
            for granted in hypothesis.assumptions {
                if self.grants(granted, depth, &leaf, crossed)? {
                    continue 'leaves;
                }
            }
            let mut scope = self.scope(hypothesis);
            (0..crossed).for_each(|_| scope.push(None));
            let assumption = scope.claim(leaf.judgment(), leaf.args());
            return Err(RuleError::Undischarged { rule: self.bindings.rule.name, assumption });
        }
        open.leave_on(proof);
        Ok(())
    }

    fn grants(
        &mut self,
        granted: &Claim,
        depth: u32,
        leaf: &Proof,
        crossed: u32,
    ) -> Result<bool, LimitError> {
        if granted.judgment != leaf.judgment() {
            return Ok(false);
        }
        for (pat, arg) in granted.args.iter().zip(leaf.args()) {
            let granted = self.bindings.build(pat, depth).shift(crossed);
            if !self.equations.equal(&granted, arg, self.budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn scope(&self, hypothesis: &Hypothesis) -> Scoped<'static> {
        let mut scope = Scoped::new(self.theory);
        let hints = self.bindings.hints(hypothesis.context.iter().copied());
        (0..hypothesis.context.len()).for_each(|i| scope.push(hints.get(i)));
        scope
    }
}
