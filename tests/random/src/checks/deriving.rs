//! Steps and derivations.

use super::{Case, Outcome, Skip};
use crate::calculus::Kind;
use crate::reference::{Answer, Goal, Stop, Term, Var};
use crate::subject::rules_of;
use redmon_runtime::untyped::{Proof, Replacement, Search, Syntactic};
use std::collections::BTreeSet;

const MOST: usize = 40;

impl Case<'_> {
    pub(super) fn derivations(&self, goal: &Goal, most: usize) -> Outcome<Vec<Proof>> {
        let mut search = Search::new(self.subject.theory, self.strategy, &self.limits());
        search.start(goal.0 as u16, goal.1.iter().map(|input| self.subject.node(input)).collect());
        self.answered(search.take(most).collect())
    }

    /// All answers to a goal, or without equations at least the first many.
    pub(super) fn expected(&self, goal: &Goal) -> Outcome<Vec<Answer>> {
        let answers = self.reference.answers(goal, MOST)?;
        let is_cut_short = answers.len() == MOST && self.calculus.has_equations();
        if is_cut_short { Err(Stop::TooLarge.into()) } else { Ok(answers) }
    }

    fn compare(&mut self, goal: &Goal) -> Outcome {
        let expected = self.expected(goal)?;
        let proofs =
            self.derivations(goal, if self.calculus.has_equations() { 2000 } else { MOST })?;
        let mut found = Vec::new();
        for proof in &proofs {
            let outputs = proof.args()[goal.1.len()..].iter().map(|output| self.key(output));
            found
                .push(Answer { rules: rules_of(proof), outputs: outputs.collect::<Outcome<_>>()? });
        }
        let show = |answer: &Answer| (self.show_all(&answer.outputs), answer.rules.clone());
        let [expected, found] =
            [expected, found].map(|all| all.iter().map(show).collect::<Vec<_>>());
        let question = format!("judgment {} of {:?}", goal.0, self.show_all(&goal.1));
        if self.calculus.has_equations() {
            let outputs = |all: &[(_, String)]| {
                all.iter().map(|it| Vec::clone(&it.0)).collect::<BTreeSet<_>>()
            };
            assert_eq!(outputs(&found), outputs(&expected), "{question}");
            // Only an assumption that is made twice gives one derivation twice.
            let plain: Vec<_> =
                found.iter().filter(|(_, rules)| !rules.contains("assumption")).collect();
            let is_once = plain.iter().collect::<BTreeSet<_>>().len() == plain.len();
            let rearranges =
                goal.1.iter().any(|t| self.reference.class(t).is_ok_and(|c| c.len() > 1));
            assert!(is_once || !rearranges, "{question} lists an answer twice: {found:?}");
        } else {
            assert_eq!(found, expected, "{question}");
        }
        self.tally.add("derivations", found.len());
        self.tally.add(
            "derivations with assumptions",
            found.iter().filter(|it| it.1.contains("assumption")).count(),
        );
        Ok(())
    }
}

pub fn steps(case: &mut Case<'_>, term: &Term) -> Outcome {
    case.compare(&case.reference.steps_of(term))
}

pub fn judgments(case: &mut Case<'_>, term: &Term) -> Outcome {
    let (calculus, sort) = (case.calculus, case.reference.sort(term).map(Kind::Sort));
    let declared = calculus.sorts..calculus.judgments.len();
    let fitting: Vec<_> =
        declared.filter(|id| Some(calculus.judgments[*id].inputs[0]) == sort).collect();
    let judgment = case.rng.choice(fitting).ok_or(Skip::Idle)?;
    let mut inputs = vec![term.clone()];
    for kind in &calculus.judgments[judgment].inputs[1..] {
        inputs.push(if Some(*kind) == sort && case.rng.bool() {
            term.clone()
        } else {
            case.any(*kind, 2)
        });
    }
    case.compare(&(judgment, inputs))
}

/// Substitution in a step gives a step. With `=>` it need not, as the manual says.
pub fn substitution(case: &mut Case<'_>, term: &Term) -> Outcome {
    let frees =
        (0..case.calculus.sorts).flat_map(|sort| (0..3).map(move |name| Var::Free(sort, name)));
    let frees: Vec<_> = frees.filter(|var| term.has(*var)).collect();
    if frees.is_empty() || !case.calculus.rewrites.is_empty() {
        return Err(Skip::Idle);
    }
    let pairs: Vec<_> =
        frees.iter().map(|var| (*var, case.any(Kind::Sort(var.sort()), 2))).collect();
    let (subject, goal) = (case.subject, case.reference.steps_of(&term.substitute(&pairs)));
    let count = case.expected(&case.reference.steps_of(term))?.len();
    if case.expected(&goal)?.len() == MOST {
        return Err(Stop::TooLarge.into());
    }
    let targets = case.derivations(&goal, 2000)?;
    let targets =
        targets.iter().map(|step| case.key(step.target())).collect::<Outcome<Vec<_>>>()?;
    for step in case.derivations(&case.reference.steps_of(term), count)? {
        let image = step.replace_free(|free, sort| {
            let var = subject.term(&redmon_runtime::untyped::Node::free(free.clone(), sort));
            Replacement::Term(subject.node(&var.substitute(&pairs)))
        });
        assert_eq!(subject.term(image.source()), goal.1[0].alpha());
        assert_eq!(
            subject.term(image.target()),
            subject.term(step.target()).substitute(&pairs).alpha()
        );
        let (source, target) = (subject.plain(image.source()), subject.plain(image.target()));
        assert!(targets.contains(&case.key(image.target())?), "{source} has no step to {target}");
        super::writing::certify(case, &image)?;
    }
    Ok(())
}
