//! Why a claim that guesses has no derivation: the failure that search met farthest on.
//!
//! Backtracking undoes what a failure was about. So one run finds which it is, and a second stops there.

use super::answer::NewNames;
use super::{Goal, GoalId, Halt, Inference, Job, Site, Way, Work};
use crate::base::LimitError;
use crate::engines::search::doubt::Opened;
use crate::engines::search::explain::{Attempt, Failure, Obstacle};
use crate::engines::search::{Search, goal};
use crate::terms::spec::{JudgmentId, Kind, MetaId, Pat};
use crate::terms::{Args, Bindings, Node, Stuck, structure};
use crate::text::{Binding, Scoped, Symbol, Token, figures};
use crate::unify::{Clash, Resolved, Unifier, as_hole, is_flexible};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Record {
    /// How many failures there have been.
    count: u64,
    /// The progress of the farthest, and its number.
    farthest: (u64, u64),
    /// The number of the one to stop at, and that one once it has come.
    awaited: Option<u64>,
    failure: Option<(Job, Halt)>,
    /// Whether the last failure only was that the inputs of a goal do not fit.
    is_mismatch: bool,
    /// By address, the goal whose rule brought a node in. That of the question has none.
    origins: FxHashMap<usize, (Node, Option<GoalId>)>,
}

impl Record {
    pub fn is_awaited(&mut self, job: Job, mut halt: Halt, progress: u64) -> bool {
        self.count += 1;
        if std::mem::take(&mut self.is_mismatch) {
            halt = Halt::NoRule;
        }
        if progress > self.farthest.0 && !matches!(halt, Halt::Spent) {
            self.farthest = (progress, self.count);
        }
        self.failure = (self.awaited == Some(self.count)).then_some((job, halt));
        self.failure.is_some()
    }

    fn note(&mut self, goal: Option<GoalId>, draft: &Node) {
        let mut todo = vec![draft];
        while let Some(part) = todo.pop() {
            if !is_flexible(part) && !self.origins.contains_key(&part.address()) {
                self.origins.insert(part.address(), (part.clone(), goal));
                todo.extend(part.args());
            }
        }
    }
}

/// Puts drafts in words, with one name for each hole.
struct Wording<'a, 'b> {
    search: &'a Search,
    goals: &'a [Goal],
    unifier: &'a mut Unifier,
    known: Resolved<'b>,
}

impl Inference {
    /// Notes that the rule of a goal has brought in all of a draft that has no origin yet.
    pub(super) fn note_origin(&mut self, goal: GoalId, draft: &Node) {
        self.record.iter_mut().for_each(|record| record.note(Some(goal), draft));
    }

    /// Likewise for only those operations of an input that the rule spells out.
    pub(super) fn note_built(&mut self, goal: GoalId, pat: &Pat, draft: &Node) {
        if let (Some(record), Pat::Op(_, _, pats)) = (&mut self.record, pat) {
            record.origins.insert(draft.address(), (draft.clone(), Some(goal)));
            pats.iter().zip(draft.args()).for_each(|(pat, arg)| self.note_built(goal, pat, arg));
        }
    }

    pub(super) fn note_mismatch(&mut self) {
        self.record.iter_mut().for_each(|record| record.is_mismatch = true);
    }

    /// The failures that explain why a claim has no derivation, if it has none.
    pub fn failures(
        search: &mut Search,
        question: (JudgmentId, &[Node]),
        outputs: &[Option<Node>],
    ) -> Result<Option<Vec<Failure>>, LimitError> {
        let start = |search: &Search, awaited| {
            let mut record = Box::new(Record { awaited, ..Record::default() });
            outputs.iter().flatten().for_each(|output| record.note(None, output));
            let mut this = Inference::new(search, question, outputs, None, Opened::default());
            this.record = Some(record);
            this
        };
        let (mut first, before) = (start(search, None), search.budget.used);
        if first.next(search)?.is_some() {
            return Ok(None);
        }
        let mut second = start(search, first.record.map(|record| record.farthest.1));
        search.budget.used = before;
        second.next(search)?;
        let mut record = second.record.take().expect("it was given one");
        let unknown = || (Job { goal: 0, at: 0, work: Work::Prove }, Halt::NoRule);
        let (job, halt) = record.failure.take().unwrap_or_else(unknown);
        second.chain(search, &record, &job, halt).map(Some)
    }

    /// The failure of a job's goal, and then those of the goals above it.
    fn chain(
        &mut self,
        search: &mut Search,
        record: &Record,
        job: &Job,
        halt: Halt,
    ) -> Result<Vec<Failure>, LimitError> {
        let (mut failures, mut place) = (Vec::new(), Some((job.goal, job.at)));
        if let Halt::Underivable(inputs) = &halt {
            let Goal { judgment, context, place: above, .. } = &self.goals[job.goal];
            (search.failures, search.table) = (Some(failures), Default::default());
            let goal = goal::Goal::new(
                search,
                *judgment,
                inputs.clone(),
                context.clone(),
                Opened::default(),
            )?;
            search.run_within(goal)?;
            failures = search.failures.take().unwrap_or_default();
            place = above.as_ref().map(|(parent, at, _)| (*parent, *at));
        }
        self.in_words(search, |words| {
            let mut obstacle = words.obstacle(record, job, halt);
            while let Some((id, premise)) = place {
                let goal = &words.goals[id];
                let mut failure = Failure {
                    judgment: goal.judgment,
                    inputs: words.inputs(id),
                    context: goal.context.clone(),
                    attempts: Vec::new(),
                    remark: None,
                };
                match (
                    obstacle.take().or(failures.len().checked_sub(1).map(Obstacle::Underivable)),
                    goal.instance(),
                ) {
                    (Some(obstacle), Some(it)) => failure.attempts.push(Attempt {
                        bindings: it.bindings.clone(),
                        premise,
                        obstacle,
                    }),
                    (Some(Obstacle::Said(reason)), None) => {
                        let is_assumed = matches!(goal.way, Way::Assumption);
                        let what = if is_assumed {
                            "an assumption is about it"
                        } else {
                            "it has a derivation"
                        };
                        failure.remark = Some(format!("{what}, but {reason}"));
                    }
                    _ => {}
                }
                failures.push(failure);
                place = goal.place.as_ref().map(|(parent, at, _)| (*parent, *at));
            }
        });
        Ok(failures)
    }

    fn in_words<T>(&mut self, search: &Search, say: impl FnOnce(&mut Wording<'_, '_>) -> T) -> T {
        let mut names = NewNames::new(search.theory.grammar(), &self.goals[0].args);
        let mut name =
            |_, kind| names.variable(kind).or_else(|| Some(Symbol::node(Token::Meta, "_")));
        self.unifier.fuel = search.budget.limits.max_work;
        let known = Resolved::naming(&mut name);
        say(&mut Wording { search, goals: &self.goals, unifier: &mut self.unifier, known })
    }

    /// The error for a job that can neither go on nor choose.
    pub(super) fn undetermined(&mut self, search: &Search, job: &Job) -> LimitError {
        let (grammar, goal) = (search.theory.grammar(), job.goal);
        let instance =
            self.ancestors(goal).find_map(Goal::instance).expect("a rule has made it").clone();
        let rule = instance.rule();
        self.in_words(search, |words| {
            let what = match &job.work {
                Work::Premise(round, premise) => {
                    let bindings = words.bindings(&round.bindings);
                    words.scoped(goal).within(&bindings, Some(premise), |it| it.condition(&bindings, premise))
                }
                Work::Claim(..) | Work::Prove => format!("`{}`", figures::premise(grammar, rule, &rule.premises[job.at])),
                Work::Part(task) => {
                    let around = rule.premises.get(job.at).map(|it| figures::premise(grammar, rule, it));
                    let what = match task.pat {
                        Pat::Call(function, _) => {
                            let args = words.terms(&task.parts);
                            let call = words.scoped_under(goal, task.depth()).question(*function, &args);
                            format!("the call `{}`", call.trim_end_matches(" = _"))
                        }
                        Pat::Expr(expr) => format!("`{}`", expr.text),
                        Pat::Plug(meta, _) => format!("the context `{}`", rule.meta(*meta).name),
                        Pat::Entry { .. } | Pat::Entries { .. } => "a map".to_owned(),
                        _ => "the length of a sequence".to_owned(),
                    };
                    format!("{what} in `{}`", around.unwrap_or_else(|| figures::conclusion(grammar, rule)))
                }
                Work::Unify(sides, (kind, under)) => {
                    let ([left, right], scoped) = (sides.each_ref().map(|it| words.term(it)), words.scoped_under(goal, *under));
                    format!("whether `{}` equals `{}`", scoped.argument(&left, *kind), scoped.argument(&right, *kind))
                }
            };
            let what = format!("{what} depends on a guess that nothing determines; give more of the term, or give the outputs");
            LimitError::Undetermined { rule: rule.name, what }
        })
    }
}

impl Wording<'_, '_> {
    fn term(&mut self, draft: &Node) -> Node {
        self.unifier
            .resolve(draft, &mut self.known)
            .unwrap_or_else(|_| Symbol::node(Token::Meta, "_"))
    }

    fn terms(&mut self, drafts: &[Node]) -> Args {
        drafts.iter().map(|draft| self.term(draft)).collect()
    }

    fn inputs(&mut self, goal: GoalId) -> Args {
        let Goal { judgment, args, .. } = &self.goals[goal];
        self.search.theory.spec.judgment(*judgment).inputs(args).map(|it| self.term(it)).collect()
    }

    fn bindings(&mut self, drafts: &Bindings) -> Bindings {
        let (rule, mut bindings) = (drafts.rule, drafts.clone());
        for meta in 0..(rule.metas.len() + rule.locals.len()) as MetaId {
            drafts.get(meta).into_iter().for_each(|draft| bindings.set(meta, self.term(draft)));
        }
        bindings
    }

    fn scoped(&self, goal: GoalId) -> Scoped<'static> {
        self.goals[goal].context.scoped(self.search.theory)
    }

    fn scoped_under(&self, goal: GoalId, binders: u32) -> Scoped<'static> {
        let mut scoped = self.scoped(goal);
        (0..binders).for_each(|_| scoped.enter(&Binding::One(None)));
        scoped
    }

    fn obstacle(&mut self, record: &Record, job: &Job, halt: Halt) -> Option<Obstacle> {
        Some(Obstacle::Said(match halt {
            Halt::Clash(Clash::Width, ..) => return Some(Obstacle::Stuck(Stuck::Width.into())),
            Halt::Clash(clash, wholes, site) => self.clash(record, job.goal, clash, wholes, site),
            Halt::Lacks(parts) => {
                let ([key, map], task) = (parts.each_ref().map(|it| self.term(it)), job.task());
                let scoped = self.scoped_under(job.goal, task.depth());
                let key =
                    scoped.argument(&key, task.kind.inside(structure::op(structure::PAIR), 0));
                format!("`{}` has no key `{key}`", scoped.argument(&map, task.kind))
            }
            Halt::Condition if let Work::Premise(round, premise) = &job.work => {
                let bindings = self.bindings(&round.bindings);
                let say = |scoped: &mut Scoped<'_>| scoped.condition(&bindings, premise);
                format!(
                    "{} does not hold",
                    self.scoped(job.goal).within(&bindings, Some(premise), say)
                )
            }
            Halt::Stuck(mut why) => {
                if let Stuck::Call { args, .. } = &mut *why {
                    *args = self.terms(args);
                }
                return Some(Obstacle::Stuck(why));
            }
            _ => return None,
        }))
    }

    fn clash(
        &mut self,
        record: &Record,
        goal: GoalId,
        clash: Clash,
        wholes: Option<[Node; 2]>,
        (kind, under): Site,
    ) -> String {
        let (Clash::Differ(sides, depth)
        | Clash::Cycle(sides, depth)
        | Clash::Escape(sides, depth)) = &clash
        else {
            unreachable!("the others have no sides")
        };
        let (outer, inner) =
            (self.scoped_under(goal, under), self.scoped_under(goal, under + depth));
        let wholes = wholes.map(|it| it.map(|whole| outer.argument(&self.term(&whole), kind)));
        let shown = sides
            .each_ref()
            .map(|side| inner.argument(&self.term(side), side.sort().map_or(kind, Kind::Sort)));
        let [left, right] = &shown;
        let mut text = match clash {
            Clash::Cycle(..) => format!("`{left}` would have to contain itself, as `{right}`"),
            Clash::Escape(..) => {
                format!("`{left}` would have to be `{right}`, outside the binder of that")
            }
            _ => format!("`{left}` clashes with `{right}`"),
        };
        if let Some([found, needed]) =
            wholes.filter(|it| !(it.contains(left) && it.contains(right)))
        {
            text = format!("`{found}` cannot be `{needed}`, since {text}");
        }
        for (side, shown) in sides.iter().zip(&shown) {
            text.extend(self.origin(record, side).map(|origin| format!("; `{shown}` {origin}")));
        }
        text
    }

    /// Where a part of a draft has come from.
    fn origin(&mut self, record: &Record, part: &Node) -> Option<String> {
        let (verb, id) = match as_hole(part) {
            Some(hole) => ("is first met in", self.first_with(hole)?),
            None => match record.origins.get(&part.address())?.1 {
                Some(id) => ("comes from", id),
                None => return Some("is asked for".to_owned()),
            },
        };
        let goal = self.goals.get(id)?;
        let rule = match &goal.way {
            Way::Rule(instance) => instance.rule().name,
            Way::Found(proof) => proof.rule_name(),
            _ => return None,
        };
        let (inputs, mut scoped) = (self.inputs(id), self.scoped(id));
        scoped.nodes = 30;
        Some(format!("{verb} rule `{rule}` at `{}`", scoped.question(goal.judgment, &inputs)))
    }

    /// The first goal whose rule guesses this hole, or else has it for a metavariable.
    fn first_with(&self, hole: usize) -> Option<GoalId> {
        let is_it = |draft: &Node| as_hole(&self.unifier.head(draft)) == Some(hole);
        let has = |goal: &Goal, only_guessed: bool| {
            goal.instance().is_some_and(|it| {
                let mut metas = (0..it.rule().metas.len() as MetaId)
                    .filter(|meta| !only_guessed || it.rule().guesses(*meta));
                metas.any(|meta| is_it(it.value(meta)))
            })
        };
        [true, false]
            .into_iter()
            .find_map(|only_guessed| self.goals.iter().position(|it| has(it, only_guessed)))
    }
}
