//! Proving a goal by a rule, by an assumption, or by the search that does not guess.

use super::choices::{Pick, Picks};
use super::waiting::Otherwise;
use super::{Done, Goal, Halt, Inference, Job, Way, Work};
use crate::base::LimitError;
use crate::checker::{Proof, subject};
use crate::engines::search::{Search, goal};
use crate::terms::spec::{Claim, Hypothesis, JudgmentId, Pat, Position, Premise, Repeat, Rule};
use crate::terms::{Args, Node};
use crate::unify::{HoleId, Instance, Scope, Task, as_hole, is_flexible};
use std::sync::Arc;

impl Inference {
    /// How many levels of other premises one of these counts as, for the memory that it takes.
    const LEVELS: u64 = 2;

    pub(super) fn prove(&mut self, search: &mut Search, job: &Job, is_forced: bool) -> Done {
        let id = self.goals[job.goal].judgment;
        let judgment = search.theory.spec.judgment(id);
        let is_closed = self.take_up(search, job)?;
        let goal = &self.goals[job.goal];
        let inputs: Args = judgment.inputs(&goal.asked).map(|it| self.unifier.head(it)).collect();
        let needs_facts = goal.has_open_facts && inputs.iter().any(|input| input.loose() > 0);
        if is_closed && !search.order.guesses(id) && !needs_facts {
            let (context, opened) = (goal.context.clone(), self.opened_at(job.goal));
            let ordinary = goal::Goal::new(search, id, inputs.clone(), context, opened)?;
            return self.choose(search, job, Picks::Derivations(Some(ordinary)), || {
                Halt::Underivable(inputs)
            });
        }
        if is_closed && self.comes_back_through_units(search, job) {
            return Err(Halt::Spent.into());
        }
        let (mut picks, open) = self.ways(search, job, &inputs);
        // A goal that would try each rule on a hole lets the rest of the derivation speak first.
        if picks.len() > 1 && !open.is_empty() {
            if !is_forced {
                return self.wait(job, open, Otherwise::Chooses);
            }
            // A recursive rule would take the hole apart for ever.
            picks.sort_by_key(
                |it| matches!(it, Pick::Rule(rule) if rule.hypotheses().next().is_some()),
            );
        }
        self.choose(search, job, picks.into_iter().collect(), || Halt::NoRule)
    }

    /// Puts the terms for those inputs that are known, where anything depends on that. Says whether
    /// it has found all to be known.
    fn take_up(&mut self, search: &mut Search, job: &Job) -> Done<bool> {
        let Goal { judgment, ref args, level, .. } = self.goals[job.goal];
        let limit = search.budget.limits.max_depth;
        if search.depth() + level * Inference::LEVELS > limit {
            let mut rules = Vec::new();
            for instance in self.ancestors(job.goal).take(1000).filter_map(Goal::instance) {
                rules.extend(Some(instance.rule().name).filter(|name| !rules.contains(name)));
            }
            return Err(LimitError::Depth { limit, rules }.into());
        }
        let (mut asked, looks) =
            (args.clone(), search.is_modulo() || !search.order.guesses(judgment));
        let mut is_closed = looks;
        let places = search.theory.spec.judgment(judgment).positions.iter().zip(&mut asked);
        for (_, input) in places.filter(|(position, _)| position.input && looks) {
            match self.unifier.term(input)? {
                Ok(term) => *input = search.equations.canonical(&term, &mut search.budget)?,
                Err(_) => is_closed = false,
            }
        }
        let goal = &mut self.goals[job.goal];
        (goal.asked, goal.way) = (asked, Way::Unknown);
        Ok(is_closed)
    }

    /// As in the rest of search, a premise that comes back to a goal by a unit proves nothing new.
    fn comes_back_through_units(&self, search: &Search, job: &Job) -> bool {
        let inputs = |goal: &Goal| {
            Vec::from_iter(search.theory.spec.judgment(goal.judgment).inputs(&goal.asked).cloned())
        };
        let (own, mut above) = (&self.goals[job.goal], self.ancestors(job.goal).skip(1));
        let is_same = |goal: &Goal| goal.judgment == own.judgment && inputs(goal) == inputs(own);
        let has_unit =
            |goal: &&Goal| inputs(goal).iter().any(|it| search.laws.units().contains(it));
        search.laws.has_units()
            && (self
                .ancestors(job.goal)
                .nth(1)
                .is_some_and(|it| !it.asked.is_empty() && is_same(it))
                || above.by_ref().take_while(has_unit).any(is_same))
    }

    /// The assumptions and the rules that may fit, and the holes that keep some from being ruled out.
    fn ways(&self, search: &mut Search, job: &Job, inputs: &[Node]) -> (Vec<Pick>, Vec<HoleId>) {
        let Goal { judgment, ref context, .. } = self.goals[job.goal];
        let (mut picks, mut open) = (Vec::new(), Vec::new());
        if search.theory.is_assumed(judgment) {
            // A hole with arguments may yet be any variable.
            open.extend(inputs.iter().filter(|it| it.loose() > 0).filter_map(as_hole));
            let about = inputs.iter().filter_map(|it| Some((it.index()?, it.member()))).min();
            match (about, open.is_empty()) {
                (Some(about), true) => picks.extend(context.facts(judgment, about).map(Pick::Fact)),
                (None, true) => {}
                (_, false) => picks.extend(context.all_facts(judgment).map(Pick::Fact)),
            }
            let variables = inputs.iter().filter(|it| it.operation().is_none() && !is_flexible(it));
            self.doubt(search, job.goal, variables, 0);
        }
        let is_exact = self.opened.is_closed()
            && !search.is_modulo()
            && !inputs.first().is_some_and(is_flexible);
        let rules = match self.only.filter(|_| job.goal == 0) {
            Some(rules) => rules,
            None if is_exact => search.order.candidates(judgment, inputs),
            None => search.order.rules(judgment),
        };
        for rule in rules {
            let (known, pats) =
                (open.len(), search.theory.spec.judgment(judgment).inputs(rule.conclusion.args));
            match pats.zip(inputs).all(|(pat, input)| self.may_fit(search, pat, input, &mut open)) {
                true => picks.push(Pick::Rule(rule)),
                false => open.truncate(known),
            }
        }
        (picks, open)
    }

    fn may_fit(&self, search: &Search, pat: &Pat, draft: &Node, open: &mut Vec<HoleId>) -> bool {
        if matches!(pat, Pat::Meta(..)) {
            return true;
        }
        let head = self.unifier.head(draft);
        open.extend(as_hole(&head));
        match pat {
            _ if is_flexible(&head) || self.unifier.may_change(&head) => true,
            Pat::Op(op, ..) if search.is_modulo() && search.laws.has_law(*op) => true,
            Pat::Op(op, _, pats) if head.is_op(*op) => {
                pats.iter().zip(head.args()).all(|(pat, arg)| self.may_fit(search, pat, arg, open))
            }
            // A failure at a variable has to be seen, since it is not sure.
            Pat::Op(..) => head.operation().is_none() && !self.opened.is_closed(),
            _ => true,
        }
    }

    pub(super) fn use_rule(&mut self, search: &mut Search, job: &Job, rule: &'static Rule) -> Done {
        let Goal { scope, asked, .. } = &self.goals[job.goal];
        let (scope, asked) = (scope.clone(), asked.clone());
        let instance = self.unifier.instance(rule, &scope, &asked);
        let (end, mut tasks) =
            (Job { at: rule.premises.len(), ..job.clone() }, [Vec::new(), Vec::new()]);
        self.goals[job.goal].way = Way::Rule(instance.clone());
        let own =
            self.claim(search, &end, (&instance, &scope), &rule.conclusion, true, &mut tasks)?;
        // The code and the calls of an output come after the premises, which may guard them.
        let [outputs, inputs] = tasks;
        self.push_tasks(&end, outputs);
        for (at, premise) in rule.premises.iter().enumerate().rev() {
            if !matches!(premise, Premise::Guess(_) | Premise::Absent(..)) {
                self.push(Job {
                    goal: job.goal,
                    at,
                    work: Work::Premise(instance.clone(), premise),
                });
            }
        }
        self.push_tasks(&end, inputs);
        self.meet(search, &end, &own)
    }

    pub(super) fn use_fact(&mut self, search: &mut Search, job: &Job, args: &[Node]) -> Done {
        self.goals[job.goal].way = Way::Assumption;
        self.meet(search, job, args)
    }

    pub(super) fn use_proof(&mut self, search: &mut Search, job: &Job, proof: Proof) -> Done {
        self.goals[job.goal].way = Way::Found(proof.clone());
        let judgment = search.theory.spec.judgment(proof.judgment());
        judgment.outputs(proof.args()).for_each(|output| self.note_origin(job.goal, output));
        self.meet(search, job, proof.args())
    }

    /// Unifies the arguments of a goal with others. Where the inputs fit, it has come farther.
    fn meet(&mut self, search: &mut Search, job: &Job, args: &[Node]) -> Done {
        let Goal { judgment, asked, .. } = &self.goals[job.goal];
        let (judgment, asked) = (search.theory.spec.judgment(*judgment), asked.clone());
        let pairs = || judgment.positions.iter().zip(args.iter().zip(&asked));
        for (position, (own, other)) in pairs().filter(|it| it.0.input) {
            let outcome = self.unify(search, job, [own, other], (position.kind, 0));
            outcome.inspect_err(|_| self.note_mismatch())?;
        }
        self.progress += 1;
        let mut outputs = pairs().filter(|it| !it.0.input);
        outputs
            .try_for_each(|(it, (own, other))| self.unify(search, job, [own, other], (it.kind, 0)))
    }

    /// The drafts of a claim, with the tasks of its outputs and those of its inputs. It is the
    /// inputs of a conclusion that are matched, and the outputs of a premise.
    fn claim(
        &mut self,
        search: &Search,
        job: &Job,
        (instance, scope): (&Arc<Instance>, &Scope),
        claim: &Claim,
        is_conclusion: bool,
        tasks: &mut [Vec<Task>; 2],
    ) -> Done<Args> {
        let mut args = Args::new();
        for (pat, position) in
            claim.args.iter().zip(search.theory.spec.judgment(claim.judgment).positions)
        {
            let (is_matched, tasks) =
                (position.input == is_conclusion, &mut tasks[usize::from(position.input)]);
            let draft =
                self.unifier.build(instance, pat, (position.kind, scope), is_matched, tasks)?;
            match position.input {
                true => self.note_built(job.goal, pat, &draft),
                false => self.note_origin(job.goal, &draft),
            }
            args.push(draft);
        }
        Ok(args)
    }

    /// Makes a goal of a premise.
    pub(super) fn ask(
        &mut self,
        search: &mut Search,
        job: &Job,
        instance: &Arc<Instance>,
        part: &'static Hypothesis,
    ) -> Done {
        let (scope, mut rounds, mut before) =
            (instance.under(part.context), Vec::new(), Vec::new());
        for claim in part.assumptions {
            if let Err(open) = self.all_rounds(instance, (claim, claim.repeats), &mut rounds)? {
                return self.wait(job, open, Otherwise::Errs);
            }
        }
        let mut assumed: Vec<(JudgmentId, Args)> = Vec::new();
        for (round, claim) in rounds {
            let places =
                claim.args.iter().zip(search.theory.spec.judgment(claim.judgment).positions);
            let build = |(pat, it): (_, &Position)| {
                self.unifier.build(&round, pat, (it.kind, &scope), false, &mut before)
            };
            let args: Args = places.map(build).collect::<Result<_, _>>()?;
            args.iter().for_each(|arg| self.note_origin(job.goal, arg));
            assumed.push((claim.judgment, args.iter().map(|arg| self.unifier.head(arg)).collect()));
        }
        assumed.retain(|(judgment, args)| subject(search.theory.spec, *judgment, args).is_some());
        let mut tasks = [Vec::new(), before];
        let args = self.claim(search, job, (instance, &scope), &part.claim, false, &mut tasks)?;
        let judgment = part.claim.judgment;
        search
            .theory
            .spec
            .judgment(judgment)
            .inputs(&args)
            .try_for_each(|it| search.check_growth(it))?;
        let parent = &self.goals[job.goal];
        let is_open = assumed.iter().flat_map(|it| &it.1).any(|arg| arg.summary().has_free);
        let rounds = instance.rounds.iter().map(|(_, number)| *number as u32).collect();
        self.goals.push(Goal {
            judgment,
            args,
            scope,
            context: parent.context.assuming(search.theory.spec, &instance.bindings, part, assumed),
            has_open_facts: parent.has_open_facts || is_open,
            place: Some((job.goal, job.at, rounds)),
            level: parent.level + 1,
            asked: Args::new(),
            way: Way::Unknown,
        });
        let [outputs, inputs] = tasks;
        self.push_tasks(job, outputs);
        self.push(Job { goal: self.goals.len() - 1, at: 0, work: Work::Prove });
        self.push_tasks(job, inputs);
        Ok(())
    }

    /// Adds each round of an assumption's `...`s, or gives the holes that keep their number unknown.
    fn all_rounds(
        &mut self,
        instance: &Arc<Instance>,
        (claim, repeats): (&'static Claim, &'static [Repeat]),
        all: &mut Vec<(Arc<Instance>, &'static Claim)>,
    ) -> Done<Result<(), Vec<HoleId>>> {
        let Some((outer, inner)) = repeats.split_first() else {
            all.push((instance.clone(), claim));
            return Ok(Ok(()));
        };
        let length = match self.unifier.repeats(instance, outer) {
            Ok(length) => length,
            Err(open) => return Ok(Err(open)),
        };
        for round in self.rounds(instance, outer, length)? {
            if let open @ Err(_) = self.all_rounds(&round, (claim, inner), all)? {
                return Ok(open);
            }
        }
        Ok(Ok(()))
    }
}
