//! Premises, side conditions and calls.
//!
//! What holds of a variable holds of any term. So a negation or a call is tried with variables for
//! its holes, and has to wait only if one of those leaves it open.

use super::choices::Pick;
use super::waiting::Otherwise;
use super::{Done, Halt, Inference, Job, Work};
use crate::engines::search::Search;
use crate::engines::search::doubt::Opened;
use crate::engines::search::solver::Solver;
use crate::terms::spec::{
    Expr, JudgmentId, KeyTest, Kind, MetaId, Pat, Premise, Repeat, Rule, Spec,
};
use crate::terms::{Args, Node, Stuck};
use crate::unify::{Clash, HoleId, Instance, Resolved, Task, Unifier, thaw};
use std::sync::Arc;

/// Some drafts with variables for their holes, if that can be, and those holes.
type Frozen = (Option<Args>, Vec<HoleId>);

impl Inference {
    pub(super) fn premise(
        &mut self,
        search: &mut Search,
        job: &Job,
        instance: &Arc<Instance>,
        premise: &'static Premise,
        is_forced: bool,
    ) -> Done {
        match premise {
            Premise::Holds(part) => self.ask(search, job, instance, part),
            Premise::Guess(_) | Premise::Absent(..) => Ok(()),
            Premise::Each(repeat, inner) => match self.unifier.repeats(instance, repeat) {
                Ok(length) => {
                    let rounds = self.rounds(instance, repeat, length)?.into_iter().rev();
                    rounds.for_each(|round| self.push(job.with(Work::Premise(round, inner))));
                    Ok(())
                }
                Err(open) => self.wait(job, open, Otherwise::Errs),
            },
            Premise::Where(expr) => {
                let results = Vec::from_iter(
                    expr.binds
                        .iter()
                        .map(|it| (instance.value(*it), instance.rule().meta(*it).kind)),
                );
                self.run(search, job, (instance, expr), &results, is_forced)
            }
            Premise::Key(test) => self.test_key(search, job, instance, test),
            Premise::Equal(it) => {
                let (scope, mut tasks) = (instance.under(it.context), Vec::new());
                let mut build = |side: usize| {
                    let (pat, is_matched) = (&it.sides[side], side != it.built);
                    self.unifier.build(instance, pat, (it.kind, &scope), is_matched, &mut tasks)
                };
                let sides = [build(it.built)?, build(1 - it.built)?];
                sides.iter().for_each(|side| self.note_origin(job.goal, side));
                self.push_tasks(job, tasks);
                self.unify(search, job, sides.each_ref(), (it.kind, it.context.len() as u32))
            }
            Premise::Not(_) | Premise::Differ(_) | Premise::Occurs(..) => {
                self.decide(search, job, instance, premise)
            }
        }
    }

    /// The rounds of a `...` whose length one sequence has told.
    pub(super) fn rounds(
        &mut self,
        instance: &Instance,
        repeat: &'static Repeat,
        length: usize,
    ) -> Done<Vec<Arc<Instance>>> {
        self.unifier.rounds(instance, repeat, length).map_err(|clash| match clash {
            Clash::Differ(..) => Halt::Stuck(Stuck::Lengths.into()).into(),
            other => other.into(),
        })
    }

    /// Runs Rust code that has to hold, and to give these results.
    pub(super) fn run(
        &mut self,
        search: &mut Search,
        job: &Job,
        (instance, expr): (&Instance, &Expr),
        results: &[(&Node, Kind)],
        is_forced: bool,
    ) -> Done {
        // An earlier condition may guard it, as `where {N != 0}` does a division.
        let mut guards = Vec::new();
        for premise in instance.rule().premises[..job.at].iter().filter(|_| !is_forced) {
            let reads = if let Premise::Where(guard) = premise { guard.reads } else { &[] };
            for meta in reads {
                guards.extend(self.unifier.known(instance.value(*meta)).err());
            }
        }
        if !guards.is_empty() {
            return self.wait(job, guards, Otherwise::Chooses);
        }
        match self.unifier.run(instance, expr)? {
            Err(open) => self.wait(job, open, Otherwise::Errs),
            Ok(None) => Err(Halt::Condition.into()),
            Ok(Some(found)) => found.iter().zip(results).try_for_each(|(found, (wanted, kind))| {
                self.note_origin(job.goal, found);
                self.unify(search, job, [found, wanted], (*kind, 0))
            }),
        }
    }

    fn test_key(
        &mut self,
        search: &mut Search,
        job: &Job,
        instance: &Instance,
        test: &KeyTest,
    ) -> Done {
        let key = instance.value(test.key);
        match (self.unifier.known(key), self.unifier.known(instance.value(test.map)), test.next) {
            (_, Err(hole), _) => self.wait(job, [hole], Otherwise::Errs),
            (Ok(key), Ok(map), _) if test.keys.get(&map, &key).is_some() == test.is_in => Ok(()),
            (Ok(_), ..) => Err(Halt::Condition.into()),
            (Err(_), Ok(map), _) if test.is_in => {
                let keys = map.entries().map(|(key, _)| Pick::Key(key.clone()));
                self.choose(search, job, keys.collect(), || Halt::Condition)
            }
            (Err(_), Ok(map), Some(next)) => {
                let new = next(map.last_key().map(Node::datum)).ok_or(Halt::Condition)?;
                self.unify(search, job, [key, &Node::data(new)], (Kind::Data(test.keys.data), 0))
            }
            (Err(hole), Ok(_), None) => self.wait(job, [hole], Otherwise::Errs),
        }
    }

    /// Each draft comes with the number of its own binders.
    fn freeze<'a>(&mut self, drafts: impl Iterator<Item = (&'a Node, u32)>) -> Done<Frozen> {
        let (known, mut resolved, mut frozen) = (&mut Resolved::default(), Args::new(), Vec::new());
        for (draft, own) in drafts {
            resolved.push(self.unifier.resolve(draft, known)?);
            frozen.push(self.unifier.freeze(&resolved[resolved.len() - 1], own)?);
        }
        Ok((frozen.into_iter().collect(), Unifier::open_holes(&resolved)))
    }

    /// A `not`, a `!=` or an `x in T`.
    fn decide(
        &mut self,
        search: &mut Search,
        job: &Job,
        instance: &Instance,
        premise: &'static Premise,
    ) -> Done {
        let (rule, mut bindings) = (instance.rule(), instance.bindings.clone());
        let metas = 0..(rule.metas.len() + rule.locals.len()) as MetaId;
        let needed =
            Vec::from_iter(metas.filter(|it| premise.needs(*it) && bindings.get(*it).is_some()));
        let deps = |meta: MetaId| rule.meta(meta).deps.len() as u32;
        let (values, open) =
            self.freeze(needed.iter().map(|it| (instance.value(*it), deps(*it))))?;
        let Some(values) = values else { return self.wait(job, open, Otherwise::Errs) };
        needed.iter().zip(&values).for_each(|(meta, value)| bindings.set(*meta, value.clone()));
        let mut solver = Solver::of_condition(bindings, premise).watching(Opened::before(0));
        match search.aside(rule, |search| solver.next(search))? {
            (Some(_), _) => Ok(()),
            (None, Some(_)) if !open.is_empty() => self.wait(job, open, Otherwise::Errs),
            (None, doubt) => {
                for (meta, value) in needed.iter().zip(&values).filter(|_| doubt.is_some()) {
                    self.doubt(search, job.goal, [value], deps(*meta));
                }
                Err(Halt::Condition.into())
            }
        }
    }

    pub(super) fn call(
        &mut self,
        search: &mut Search,
        job: &Job,
        task: &Task,
        function: JudgmentId,
    ) -> Done {
        let (args, open) = self.freeze(task.parts.iter().map(|part| (part, 0)))?;
        let Some(args) = args else { return self.wait(job, open, Otherwise::Errs) };
        let (depth, spec) = (task.depth(), search.theory.spec);
        let may_decide = |at: usize| looks_at(spec, function, at) && thaw(&args[at]) != args[at];
        match search.call(function, &args)? {
            (Some(result), _) => {
                let result = thaw(&result);
                self.note_origin(job.goal, &result);
                self.unify(search, job, [&result, &task.whole], (task.kind, depth))
            }
            (None, Some(_)) if (0..args.len()).any(may_decide) => {
                self.wait(job, open, Otherwise::Errs)
            }
            (None, open) => {
                self.doubt(search, job.goal, args.iter().filter(|_| open.is_some()), depth);
                let args = task.parts.clone();
                Err(Halt::Stuck(Stuck::Call { function, args, depth, open }.into()).into())
            }
        }
    }
}

/// Whether an argument can bear on which clause of a function applies, and is not only copied to the result.
fn looks_at(spec: &Spec, function: JudgmentId, at: usize) -> bool {
    let copies = |clause: &Rule| {
        let (result, args) = clause.conclusion.args.split_last()?;
        let (meta, mut is_passed) = (args[at].as_meta()?, false);
        result.walk(&mut |part| {
            is_passed |= matches!(part, Pat::Call(..)) && part.mentions(meta) > 0
        });
        let is_alone = args.iter().map(|arg| arg.mentions(meta)).sum::<usize>() == 1;
        let is_free =
            clause.premises.iter().all(|it| !it.needs(meta) && !matches!(it, Premise::Absent(..)));
        (is_alone && is_free && !is_passed).then_some(())
    };
    spec.clauses.iter().any(|it| it.conclusion.judgment == function && copies(it).is_none())
}
