//! Determinism, progress, preservation and local confluence.

use super::Check;
use super::report::indent;
use super::run::{Fault, Plan, Trial};
use crate::testing::case::{Case, Domain, Source};
use crate::testing::{ArgumentsOf, Generator, WitnessType, satisfying};
use crate::{Judgment, LimitError, Reduction, Strategy, Witness};
use redmon_runtime::untyped::spec::{JudgmentId, SortId};
use redmon_runtime::untyped::{Args, Explorer, Node, Proof, Search};
use std::collections::HashSet;

/// The judgments of the signature `G` that say a term is a result: a witness type such as
/// `ValueProof`, or a tuple of up to four, such as `(ValueProof, ErrorProof)`.
pub trait Results<G> {
    #[doc(hidden)]
    fn judgments() -> Vec<JudgmentId>;
}

impl<J: Judgment> Results<J::Sig> for Witness<J> {
    fn judgments() -> Vec<JudgmentId> {
        vec![J::ID]
    }
}

macro_rules! tuples {
    ($(($($item:ident)*))*) => {$(
        impl<G, $($item: Results<G>),*> Results<G> for ($($item,)*) {
            fn judgments() -> Vec<JudgmentId> {
                [$($item::judgments()),*].concat()
            }
        }
    )*};
}

tuples!((A B) (A B C) (A B C D));

/// Checks that each closed term of which `Typing` holds takes a step or is a result, as in
/// `progress::<OfProof, ValueProof>()`.
///
/// The term is the first input of `Typing` whose sort has a `~>` rule.
pub fn progress<Typing, Done>() -> Check<'static, ArgumentsOf<Typing>>
where
    Typing: WitnessType,
    Done: Results<<Typing::Judgment as Judgment>::Sig>,
{
    let Generator { source, typed } = satisfying::<Typing>();
    Check { plan: plan_progress(source, Typing::Judgment::ID, Done::judgments()), typed }
}

/// Checks that each step from a closed term of which `Typing` holds keeps it true, with the same
/// outputs, as in `preservation::<OfProof>()`.
///
/// The term is the first input of `Typing` whose sort has a `~>` rule.
pub fn preservation<Typing: WitnessType>() -> Check<'static, ArgumentsOf<Typing>> {
    let Generator { source, typed } = satisfying::<Typing>();
    Check { plan: plan_preservation(source, Typing::Judgment::ID), typed }
}

/// Checks that the inputs of a judgment fix its outputs, modulo the equations. So
/// `determinism::<TermStep>()` says that the steps of a term have one target, and
/// `determinism::<OfProof>()` that types are unique. Terms may be open.
pub fn determinism<W: WitnessType>() -> Check<'static, ArgumentsOf<W>> {
    let Generator { source, typed } = satisfying::<W>();
    Check { plan: plan_forks("determinism", source, W::Judgment::ID, test_determinism), typed }
}

/// Checks that any two steps from a term lead on to a common term, as in
/// `local_confluence::<TermStep>()`. Terms may be open.
///
/// A counterexample has two targets that surely cannot be joined. A case with no join within the
/// limits is counted in [`Report::undecided`](super::Report::undecided).
pub fn local_confluence<W>() -> Check<'static, ArgumentsOf<W>>
where
    W: WitnessType<Judgment: Reduction>,
{
    let Generator { source, typed } = satisfying::<W>();
    Check { plan: plan_forks("local confluence", source, W::Judgment::ID, test_confluence), typed }
}

/// Where a judgment has the term that runs.
#[derive(Clone, Copy)]
struct Program {
    judgment: JudgmentId,
    input: usize,
    sort: SortId,
}

impl Program {
    fn find(source: &Source, id: JudgmentId) -> Result<Program, String> {
        let judgment = source.theory.spec.judgment(id);
        let runs = |sort: &SortId| !source.theory.order(Strategy::First).rules(*sort).is_empty();
        (judgment.inputs(judgment.positions).enumerate())
            .find_map(|(input, at)| {
                Some(Program { judgment: id, input, sort: at.kind.sort().filter(runs)? })
            })
            .ok_or_else(|| format!("no input of `{}` has a sort with a `~>` rule", judgment.name))
    }

    fn term(self, source: &Source, typing: &Proof) -> Node {
        source.inputs(typing).swap_remove(self.input)
    }

    /// The inputs of a derivation, with another term for the one that runs.
    fn inputs_with(self, source: &Source, typing: &Proof, term: &Node) -> Args {
        let mut inputs = source.inputs(typing);
        inputs[self.input] = term.clone();
        inputs
    }
}

fn plan_progress(source: Source, typing: JudgmentId, results: Vec<JudgmentId>) -> Plan<'static> {
    let (name, spec) = ("progress", source.theory.spec);
    let program = match Program::find(&source, typing) {
        Ok(program) => program,
        Err(cause) => return Plan::unsuitable(name, cause),
    };
    for result in results.iter().map(|result| spec.judgment(*result)) {
        if !result.inputs(result.positions).map(|at| at.kind.sort()).eq([Some(program.sort)]) {
            let sort = spec.sort_name(program.sort);
            let cause = format!("`{}` must have one input, of sort `{sort}`", result.name);
            return Plan::unsuitable(name, cause);
        }
    }
    let watched = [&results[..], &[program.sort]].concat();
    let test = move |trial: &mut Trial<'_>, case: &Case| {
        test_progress(trial, program, &results, case.proof())
    };
    let mut plan = Plan::new(name, vec![source.clone()], test);
    plan.watch([typing]);
    // Progress asks nothing of the typing but that there is one, so it need not come from search.
    if plan.watched.rules.iter().any(|rule| rule.manual) {
        plan.sources.push(Source { domain: Domain::Witnesses(typing), ..source });
    }
    plan.watch(watched);
    plan
}

fn test_progress(
    trial: &mut Trial<'_>,
    program: Program,
    results: &[JudgmentId],
    typing: &Proof,
) -> Result<(), Fault> {
    let source = trial.source;
    let term = program.term(source, typing);
    let input = || Args::from_elem(term.clone(), 1);
    if let Some(step) = trial.derive(&mut source.steps(&term))? {
        let inputs = program.inputs_with(source, typing, step.target());
        trial.next = source.search(program.judgment, inputs).next().and_then(Result::ok);
        return Ok(());
    }
    for result in results {
        if trial.derive(&mut source.search(*result, input()))?.is_some() {
            return Ok(());
        }
    }
    let names: Vec<_> = results.iter().map(|id| source.theory.spec.judgment(*id).name).collect();
    let why = why_not(source, program.sort, input());
    let names = names.join("` or `");
    Err(Fault::Wrong(format!("it takes no step, and `{names}` does not hold of it{why}")))
}

/// Why a claim has no derivation, on lines of its own.
fn why_not(source: &Source, judgment: JudgmentId, inputs: Args) -> String {
    match Search::new(source.theory, Strategy::First, &source.limits).explain(judgment, inputs) {
        Ok(Some(explanation)) => format!("\n{}", indent(&explanation.to_string())),
        _ => String::new(),
    }
}

fn plan_preservation(source: Source, typing: JudgmentId) -> Plan<'static> {
    let name = "preservation";
    let program = match Program::find(&source, typing) {
        Ok(program) => program,
        Err(cause) => return Plan::unsuitable(name, cause),
    };
    let test =
        move |trial: &mut Trial<'_>, case: &Case| test_preservation(trial, program, case.proof());
    let mut plan = Plan::new(name, vec![source], test);
    plan.watch([typing, program.sort]);
    plan
}

fn test_preservation(trial: &mut Trial<'_>, program: Program, typing: &Proof) -> Result<(), Fault> {
    let source = trial.source;
    let (mut steps, outputs) =
        (source.steps(&program.term(source, typing)), source.outputs(typing));
    let mut outcome = Err(Fault::Inapplicable("no term took a step"));
    while let Some(step) = trial.derive(&mut steps)? {
        let inputs = program.inputs_with(source, typing, step.target());
        let mut typings = source.search(program.judgment, inputs.clone());
        typings.require(outputs.iter().cloned().map(Some));
        let kept = trial.derive(&mut typings)?;
        if kept.is_none() {
            let instead = match source
                .search(program.judgment, inputs.clone())
                .next()
                .transpose()?
            {
                Some(proof) => format!("which instead has\n    {}", source.show_claim(&proof)),
                None => {
                    format!("which has no derivation{}", why_not(source, program.judgment, inputs))
                }
            };
            return Err(Fault::Wrong(format!(
                "it steps to\n{}\n{instead}{}",
                arrival(source, &step),
                unused_manual_rules(source, program.judgment)
            )));
        }
        trial.next = trial.next.take().or(kept);
        outcome = Ok(());
    }
    outcome
}

/// A term may keep its type only by a rule such as subsumption, which search cannot use.
fn unused_manual_rules(source: &Source, judgment: JudgmentId) -> String {
    let rules = source.theory.spec.rules.iter();
    let manual = rules.filter(|rule| rule.manual && rule.conclusion.judgment == judgment);
    manual.map(|rule| format!("\nrule `{}` is `#[manual]`, and was not tried", rule.name)).collect()
}

fn arrival(source: &Source, step: &Proof) -> String {
    format!("    {}    [{}]", source.show_term(step.target()), step.fired_name())
}

fn plan_forks(
    name: &'static str,
    source: Source,
    judgment: JudgmentId,
    test: fn(&mut Trial<'_>, &Case) -> Result<(), Fault>,
) -> Plan<'static> {
    let source = Source { domain: Domain::Forks(judgment), open: true, ..source };
    let mut plan = Plan::new(name, vec![source], test);
    plan.watch([judgment]);
    plan
}

fn test_determinism(trial: &mut Trial<'_>, case: &Case) -> Result<(), Fault> {
    let (source, known) = (trial.source, case.proof());
    let mut search = source.search(known.judgment(), source.inputs(known));
    while let Some(other) = trial.derive(&mut search)? {
        if source.outputs(&other) != source.outputs(known) {
            let [one, other] = [known, &other].map(|proof| {
                format!("    {}    [{}]", source.show_claim(proof), proof.fired_name())
            });
            return Err(Fault::Wrong(format!("it has two answers\n{one}\n{other}")));
        }
    }
    Ok(())
}

fn test_confluence(trial: &mut Trial<'_>, case: &Case) -> Result<(), Fault> {
    let source = trial.source;
    let (mut search, mut sides) = (source.steps(case.proof().source()), Vec::<Side>::new());
    while let Some(step) = trial.derive(&mut search)? {
        if sides.iter().all(|side| side.step.target() != step.target()) {
            sides.push(Side::new(source, step)?);
        }
    }
    if sides.len() < 2 {
        return Err(Fault::Inapplicable("no term had two steps with different targets"));
    }
    let mut outcome = Ok(());
    while let Some(mut last) = sides.pop() {
        for side in &mut sides {
            match side.joins(&mut last) {
                Ok(true) => {}
                Ok(false) => {
                    let [one, other] = [&*side, &last].map(|side| arrival(source, &side.step));
                    let reason =
                        format!("it steps to both\n{one}\n{other}\nand these cannot be joined");
                    return Err(Fault::Wrong(reason));
                }
                Err(limit) => outcome = Err(Fault::Limit(limit)),
            }
        }
    }
    outcome
}

/// What the target of a step is known to reach.
struct Side {
    step: Proof,
    explorer: Explorer,
    reached: HashSet<Node>,
}

impl Side {
    fn new(source: &Source, step: Proof) -> Result<Side, LimitError> {
        let explorer =
            Explorer::new(source.theory, step.target(), Strategy::First, &source.limits)?;
        Ok(Side { reached: explorer.nodes.iter().cloned().collect(), step, explorer })
    }

    /// Explores one more term, if there is one within the limits.
    fn grow(&mut self) -> bool {
        let explorer = &mut self.explorer;
        let can_grow = explorer.limit.is_none() && explorer.explored < explorer.nodes.len();
        if can_grow {
            explorer.limit = explorer.expand().err();
            self.reached.extend(explorer.nodes[self.reached.len()..].iter().cloned());
        }
        can_grow
    }

    /// Whether both reach one term. "No" is said only when all that they reach is known.
    fn joins(&mut self, other: &mut Side) -> Result<bool, LimitError> {
        while self.reached.is_disjoint(&other.reached) {
            if !(self.grow() | other.grow()) {
                let limit = self.explorer.limit.as_ref().or(other.explorer.limit.as_ref());
                return limit.cloned().map_or(Ok(false), Err);
            }
        }
        Ok(true)
    }
}
