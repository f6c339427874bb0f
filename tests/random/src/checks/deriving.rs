//! Steps and derivations.

use super::{Case, Outcome, Skip};
use crate::calculus::{Judgment, Kind};
use crate::constructs::EARLY_REPETITIONS;
use crate::reference::{Answer, Goal, Stop, Term, Var, or_nothing};
use crate::subject::rules_of;
use redmon_runtime::untyped::{Args, Node, Proof, Replacement, Search, Syntactic};
use std::collections::BTreeSet;

const MOST: usize = 40;

impl Case<'_> {
    fn search(&self) -> Search {
        Search::new(self.subject.theory, self.strategy, &self.limits())
    }

    fn nodes(&self, terms: &[Term]) -> Args {
        terms.iter().map(|term| self.subject.node(term)).collect()
    }

    fn started(&self, goal: &Goal) -> Search {
        let mut search = self.search();
        search.start(goal.0 as u16, self.nodes(&goal.1));
        search
    }

    pub(super) fn derivations(&self, goal: &Goal, most: usize) -> Outcome<Vec<Proof>> {
        self.answered(self.started(goal).take(most).collect())
    }

    /// Inputs for a judgment or a function, with the term first if it is of that kind.
    fn inputs(&mut self, declared: &Judgment, term: &Term) -> Vec<Term> {
        let sort = self.reference.sort(term).map(Kind::Sort);
        let input = |(position, kind): (usize, &Kind)| {
            let is_term = Some(*kind) == sort && (position == 0 || self.rng.bool());
            if is_term { term.clone() } else { self.any(*kind, 2) }
        };
        declared.inputs.iter().enumerate().map(input).collect()
    }

    /// A goal of a declared judgment, about the term if that fits.
    pub(super) fn goal(&mut self, term: &Term) -> Outcome<Goal> {
        let calculus = self.calculus;
        let judgment =
            self.rng.choice(calculus.sorts..calculus.judgments.len()).ok_or(Skip::Idle)?;
        Ok((judgment, self.inputs(&calculus.judgments[judgment], term)))
    }

    /// A term for each free variable of some terms.
    fn substitution(&mut self, terms: &[Term]) -> Vec<(Var, Term)> {
        let frees =
            (0..self.calculus.sorts).flat_map(|sort| (0..3).map(move |name| Var::Free(sort, name)));
        let frees = frees.filter(|var| terms.iter().any(|term| term.has(*var)));
        let image = |var: Var| {
            let size = self.rng.usize(1..4);
            (var, self.any(Kind::Sort(var.sort()), size))
        };
        frees.map(image).collect()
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
        } else if found != expected && found.len() == MOST && self.uses(EARLY_REPETITIONS) {
            return Err(Stop::TooLarge.into());
        } else {
            self.assert_listed(found.clone(), expected, &question);
        }
        let explained = self.search().explain(goal.0 as u16, self.nodes(&goal.1));
        let explanation = self.answered(explained)?.map(|it| it.to_string());
        assert_eq!(explanation.is_some(), found.is_empty(), "{question}: {explanation:?}");
        self.tally.add("explanations", usize::from(explanation.is_some()));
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
    let goal = case.goal(term)?;
    case.compare(&goal)
}

/// A call has the reference's result, and substitution in its arguments is substitution in that.
pub fn functions(case: &mut Case<'_>, term: &Term) -> Outcome {
    let (calculus, subject) = (case.calculus, case.subject);
    let function = case.rng.choice(0..calculus.functions.len()).ok_or(Skip::Idle)?;
    let args = case.inputs(&calculus.functions[function].0, term);
    let pairs = case.substitution(&args);
    let question = format!("function {function} of {:?}", case.show_all(&args));
    let evaluate = |args: &[Term]| {
        let id = (calculus.judgments.len() + function) as u16;
        let outcome = case.search().evaluate(id, case.nodes(args));
        outcome.map(|it| it.map(|result| subject.term(&result)).map_err(|why| why.to_string()).ok())
    };
    let found = match or_nothing(case.reference.call(function, &args)) {
        Err(Stop::Unclear) => evaluate(&args).map_err(|_| Skip::Idle)?,
        expected => {
            let (expected, found) = (expected?, case.answered(evaluate(&args))?);
            let key = found.as_ref().map(|it| case.reference.key(it)).transpose()?;
            assert_eq!(case.show_all(&key), case.show_all(&expected), "{question}");
            found
        }
    };
    if let Some(result) = &found
        && calculus.rewrites.is_empty()
        && !pairs.is_empty()
    {
        let args: Vec<_> = args.iter().map(|arg| arg.substitute(&pairs)).collect();
        let image = evaluate(&args)
            .map_err(|_| Skip::Idle)?
            .map(|it| case.reference.key(&it))
            .transpose()?;
        let expected = case.reference.key(&result.substitute(&pairs))?;
        assert_eq!(
            case.show_all(&image),
            [subject.show(&expected)],
            "{question}, as {:?}",
            case.show_all(&args)
        );
        case.tally.add("substitutions in calls", 1);
    }
    case.tally.add("results", usize::from(found.is_some()));
    Ok(())
}

/// Substitution in a derivation gives one. With `=>` it need not, as the manual says.
pub fn substitution(case: &mut Case<'_>, term: &Term) -> Outcome {
    let goal = if case.rng.u8(..3) == 0 { case.goal(term)? } else { case.reference.steps_of(term) };
    let (subject, pairs) = (case.subject, case.substitution(&goal.1));
    if pairs.is_empty() || !case.calculus.rewrites.is_empty() {
        return Err(Skip::Idle);
    }
    let substituted =
        |terms: &[Term]| Vec::from_iter(terms.iter().map(|it| it.substitute(&pairs).alpha()));
    let image_goal = (goal.0, substituted(&goal.1));
    // The law holds even where the reference cannot say what the derivations are.
    let all = |goal: &Goal| -> Outcome<Vec<Proof>> {
        let proofs = match case.expected(goal) {
            Err(Skip::Reference(Stop::Unclear)) => {
                case.started(goal).take(MOST).collect::<Result<_, _>>().map_err(|_| Skip::Idle)?
            }
            expected => expected.and_then(|_| case.derivations(goal, MOST))?,
        };
        if proofs.len() == MOST { Err(Stop::TooLarge.into()) } else { Ok(proofs) }
    };
    let keys =
        |proof: &Proof| proof.args().iter().map(|it| case.key(it)).collect::<Outcome<Vec<_>>>();
    let terms = |proof: &Proof| Vec::from_iter(proof.args().iter().map(|it| subject.term(it)));
    let proofs = all(&goal)?;
    let known = all(&image_goal)?.iter().map(keys).collect::<Outcome<Vec<_>>>()?;
    for proof in &proofs {
        let image = proof.replace_free(|free, sort| {
            let var = subject.term(&Node::free(free.clone(), sort));
            Replacement::Term(subject.node(&var.substitute(&pairs)))
        });
        assert_eq!(terms(&image), substituted(&terms(proof)));
        let [before, after] = [proof, &image].map(|it| case.show_all(&terms(it)));
        assert!(
            known.contains(&keys(&image)?),
            "judgment {} holds of {before:?}, not of {after:?}",
            goal.0
        );
        super::writing::certify(case, &image)?;
    }
    case.tally.add("substitutions in derivations", proofs.len());
    Ok(())
}
