//! What plain unification leaves: sequences, maps, contexts, equations and substitution in a hole.

use super::choices::{Pick, Picks};
use super::waiting::Otherwise;
use super::{Done, Halt, Inference, Job, Site, Work};
use crate::engines::search::Search;
use crate::engines::search::solver::Solver;
use crate::terms::spec::{Keys, Kind, MetaId, Pat, Premise};
use crate::terms::{Bindings, Node, Stuck};
use crate::unify::{Clash, Resolved, Task, Unifier, as_hole, is_flexible};

impl Job {
    pub(super) fn task(&self) -> &Task {
        if let Work::Part(task) = &self.work { task } else { unreachable!("it is about a pattern") }
    }

    /// The context that it splits off, if it does.
    pub(super) fn context(&self) -> Option<MetaId> {
        if let Pat::Plug(meta, _) = self.task().pat { Some(*meta) } else { None }
    }
}

fn site(task: &Task) -> Site {
    (task.kind, task.depth())
}

impl Inference {
    /// Makes two drafts the same.
    pub(super) fn unify(
        &mut self,
        search: &mut Search,
        job: &Job,
        sides: [&Node; 2],
        site: Site,
    ) -> Done {
        let clash = |clash| Halt::Clash(clash, Some(sides.map(Node::clone)), site);
        self.unifier.unify(sides[0], sides[1]).map_err(clash)?;
        self.take_postponed(search, job, site.1)
    }

    fn take_postponed(&mut self, search: &mut Search, job: &Job, under: u32) -> Done {
        for (sides, depth) in std::mem::take(&mut self.unifier.postponed) {
            self.postpone(search, job, sides, under + depth)?;
        }
        Ok(())
    }

    /// Decides a pair modulo the equations if enough of it is known, and otherwise has it wait.
    fn postpone(&mut self, search: &mut Search, job: &Job, pair: [Node; 2], under: u32) -> Done {
        let (mut sides, mut is_known) = (pair.clone(), [false; 2]);
        for (side, is_known) in sides.iter_mut().zip(&mut is_known) {
            *side = self.unifier.resolve(side, &mut Resolved::default())?;
            *is_known = Unifier::open_holes([&*side]).is_empty();
            if *is_known {
                *side = search.equations.canonical(side, &mut search.budget)?;
            }
        }
        let has_law = sides.each_ref().map(|side| self.unifier.may_change(side));
        let has_moved = (0..2).any(|at| {
            as_hole(&pair[at]) != as_hole(&sides[at])
                || (self.unifier.may_change(&pair[at]) && !has_law[at])
        });
        let is_rigid = |at: usize| is_known[at] || !(has_law[at] || is_flexible(&sides[at]));
        if is_known == [true; 2] && sides[0] == sides[1] {
            Ok(())
        } else if has_moved {
            self.unify(search, job, sides.each_ref(), (Kind::Part, under))
        } else if is_rigid(0) && is_rigid(1) {
            self.doubt(
                search,
                job.goal,
                (0..2).filter(|at| is_known[*at]).map(|at| &sides[at]),
                under,
            );
            Err(Halt::Clash(Clash::Differ(pair, 0), None, (Kind::Part, under)).into())
        } else {
            let can_choose = as_hole(&sides[0]).is_some() && is_rigid(1) && !has_law[1];
            let otherwise = if can_choose { Otherwise::Chooses } else { Otherwise::Errs };
            let open = Unifier::open_holes(&sides);
            self.wait(&job.with(Work::Unify(sides, (Kind::Part, under))), open, otherwise)
        }
    }

    /// Tries each way in which a hole under a substitution can become the other side.
    pub(super) fn choose_start(
        &mut self,
        search: &mut Search,
        job: &Job,
        sides: &[Node; 2],
    ) -> Done {
        let variables = self.unifier.projections(&sides[0]).into_iter().map(Some);
        self.choose(search, job, variables.chain([None]).map(Pick::Start).collect(), || Halt::Spent)
    }

    pub(super) fn start_hole(
        &mut self,
        search: &mut Search,
        job: &Job,
        variable: Option<Node>,
    ) -> Done {
        let Work::Unify(sides, site) = &job.work else { unreachable!("it was postponed") };
        let hole = as_hole(&sides[0]).expect("it would have been woken");
        match variable {
            Some(variable) => self.unifier.fill(hole, variable)?,
            None => self.unifier.imitate(hole, &sides[1]).map_err(|_| Halt::Spent)?,
        }
        self.unify(search, job, sides.each_ref(), *site)
    }

    pub(super) fn part(
        &mut self,
        search: &mut Search,
        job: &Job,
        task: &Task,
        is_forced: bool,
    ) -> Done {
        let Task { instance, whole, parts, .. } = task;
        match *task.pat {
            Pat::Each(repeat, [_, rest]) => {
                let lengths =
                    match (self.unifier.repeats(instance, repeat), self.unifier.length(whole)) {
                        (Ok(length), _) => length..length + 1,
                        (Err(_), Ok(length)) => {
                            let end = (length + 1).saturating_sub(rest.length().0);
                            if rest.length().1 { end.saturating_sub(1)..end } else { 0..end }
                        }
                        (Err(open), Err(end)) => {
                            return self.wait(job, open.into_iter().chain(end), Otherwise::Errs);
                        }
                    };
                self.choose(search, job, lengths.map(Pick::Length).collect(), || Halt::NoRule)
            }
            Pat::Spread(names, _) => {
                match [instance.value(names), whole].map(|it| self.unifier.length(it)) {
                    [Ok(width), Ok(length)] if width != length => {
                        Err(Halt::Stuck(Stuck::Width.into()).into())
                    }
                    [Ok(length), _] | [_, Ok(length)] => self.lengthen(search, job, length),
                    [Err(a), Err(b)] => self.wait(job, a.into_iter().chain(b), Otherwise::Errs),
                }
            }
            Pat::Entry { keys, is_matched, .. } => self.entry(search, job, keys, is_matched),
            Pat::Entries { keys, is_matched, .. } => self.entries(search, job, keys, is_matched),
            Pat::Expr(expr) => {
                self.run(search, job, (instance, expr), &[(whole, task.kind)], is_forced)
            }
            Pat::Call(function, _) => self.call(search, job, task, function),
            Pat::Plug(meta, _) => match self.unifier.known(instance.value(meta)) {
                Ok(_) => self.unify(
                    search,
                    job,
                    [&instance.applied(meta, parts, &task.scope), whole],
                    site(task),
                ),
                Err(context) => match self.unifier.term(whole)? {
                    Ok(term) => self.match_term(search, job, &term),
                    Err(open) => self.wait(job, open.into_iter().chain([context]), Otherwise::Errs),
                },
            },
            Pat::Op(..) => match self.unifier.term(whole)? {
                Ok(term) => self.match_term(search, job, &term),
                Err(_) if is_forced => self.unify(search, job, [&parts[0], whole], site(task)),
                Err(open) => self.wait(job, open, Otherwise::Chooses),
            },
            Pat::Var(..) | Pat::Meta(..) | Pat::Member(..) => unreachable!("these leave no task"),
        }
    }

    pub(super) fn lengthen(&mut self, search: &mut Search, job: &Job, length: usize) -> Done {
        let (task, mut tasks) = (job.task(), Vec::new());
        let outcome = self.unifier.lengthen(task, length, &mut tasks);
        outcome.map_err(|clash| match clash {
            Clash::Differ(sides, _)
                if self.unifier.length(&sides[0]) != self.unifier.length(&sides[1])
                    && sides[0].sort().is_none() =>
            {
                Halt::Stuck(Stuck::Lengths.into())
            }
            clash => Halt::Clash(clash, None, site(task)),
        })?;
        self.push_tasks(job, tasks);
        self.take_postponed(search, job, task.depth())
    }

    /// `[key => value, ..rest]`.
    fn entry(&mut self, search: &mut Search, job: &Job, keys: &Keys, is_matched: bool) -> Done {
        let task = job.task();
        let [key, value, rest] = &*task.parts else { unreachable!("an entry has three parts") };
        match [key, rest, &task.whole].map(|it| self.unifier.known(it)) {
            [Ok(key), _, Ok(_)] if is_matched => self.use_key(search, job, key),
            [Err(_), _, Ok(map)] if is_matched => {
                let keys = map.entries().map(|(key, _)| Pick::Key(key.clone()));
                self.choose(search, job, keys.collect(), || Halt::NoRule)
            }
            [Ok(key), Ok(rest), _] => {
                self.extend(search, job, (keys, is_matched), [(key, value.clone())], rest)
            }
            parts => self.wait(job, parts.into_iter().filter_map(Result::err), Otherwise::Errs),
        }
    }

    /// Takes a key for `L in H`, or for an entry that is matched.
    pub(super) fn use_key(&mut self, search: &mut Search, job: &Job, key: Node) -> Done {
        if let Work::Premise(instance, Premise::Key(test)) = &job.work {
            return self.unify(
                search,
                job,
                [instance.value(test.key), &key],
                (Kind::Data(test.keys.data), 0),
            );
        }
        let task = job.task();
        let (Pat::Entry { keys, .. }, map) = (task.pat, self.unifier.head(&task.whole)) else {
            unreachable!("it is an entry")
        };
        let value = keys.get(&map, &key).ok_or_else(|| Halt::Lacks([key.clone(), map.clone()]))?;
        let found = [&key, value, &keys.remove(&map, &key)];
        let kinds = [Kind::Data(keys.data), task.kind.element(), task.kind];
        (0..3).try_for_each(|at| {
            self.unify(search, job, [found[at], &task.parts[at]], (kinds[at], task.depth()))
        })
    }

    /// `[(key => value)..., ..rest]`.
    fn entries(&mut self, search: &mut Search, job: &Job, keys: &Keys, is_matched: bool) -> Done {
        let task = job.task();
        let ([pairs, rest], whole) = (&task.parts[..], self.unifier.known(&task.whole)) else {
            unreachable!("entries have two parts")
        };
        if let (Ok(map), true) = (&whole, is_matched) {
            return self.unify(search, job, [&map.pairs(), pairs], site(task));
        }
        let ((items, end), rest) = (self.unifier.items(pairs), self.unifier.known(rest));
        let (mut added, mut open) = (Vec::new(), Vec::from_iter(end.as_ref().and_then(as_hole)));
        for item in items {
            let entry =
                |pair: Node| Ok((self.unifier.known(&pair.args()[0])?, pair.args()[1].clone()));
            self.unifier
                .known(&item)
                .and_then(entry)
                .map_or_else(|hole| open.push(hole), |it| added.push(it));
        }
        match rest {
            Ok(_) if is_matched && !added.is_sorted_by(|a, b| keys.compare(&a.0, &b.0).is_lt()) => {
                Err(Halt::Stuck(Stuck::Keys.into()).into())
            }
            Ok(rest) if open.is_empty() => {
                self.extend(search, job, (keys, is_matched), added.into_iter().rev(), rest)
            }
            rest => self.wait(
                job,
                open.into_iter().chain(rest.err()).chain(whole.err()),
                Otherwise::Errs,
            ),
        }
    }

    /// Makes the whole of a task a map with more entries, whose keys are new if it `is_matched`.
    fn extend(
        &mut self,
        search: &mut Search,
        job: &Job,
        (keys, is_matched): (&Keys, bool),
        added: impl IntoIterator<Item = (Node, Node)>,
        mut map: Node,
    ) -> Done {
        for (key, value) in added {
            if is_matched && keys.get(&map, &key).is_some() {
                return Err(Halt::Stuck(Stuck::Keys.into()).into());
            }
            map = keys.insert(&map, &key, value);
        }
        self.unify(search, job, [&map, &job.task().whole], site(job.task()))
    }

    /// Has the rest of search split a term by a context, or match it modulo the equations.
    fn match_term(&mut self, search: &mut Search, job: &Job, term: &Node) -> Done {
        let (task, mut bindings) = (job.task(), job.task().instance.bindings.clone());
        let rule = bindings.rule;
        for meta in 0..(rule.metas.len() + rule.locals.len()) as MetaId {
            let value = bindings
                .take(meta)
                .filter(|_| task.pat.mentions(meta) > 0 || usize::from(meta) >= rule.metas.len());
            if let Some(Ok(known)) = value.map(|it| self.unifier.term(&it)).transpose()? {
                bindings.set(meta, search.equations.canonical(&known, &mut search.budget)?);
            }
        }
        let term = search.equations.canonical(term, &mut search.budget)?;
        let solver = Solver::of_match(bindings, (task.pat, term, task.depth()));
        let solver = Box::new(solver.watching(self.opened_at(job.goal)));
        self.choose(search, job, Picks::Matches(solver, None), || Halt::NoRule)
    }

    pub(super) fn use_match(&mut self, search: &mut Search, job: &Job, found: &Bindings) -> Done {
        let task = job.task();
        let Task { instance, parts, scope, whole, .. } = task;
        let rule = instance.rule();
        for meta in 0..(rule.metas.len() + rule.locals.len()) as MetaId {
            // The inside of a context is matched again, by unification.
            if let Some((value, own)) = found.get(meta).zip(instance.bindings.get(meta))
                && job.context().is_none_or(|context| context == meta)
            {
                self.unify(
                    search,
                    job,
                    [value, own],
                    (rule.meta(meta).kind, rule.meta(meta).deps.len() as u32),
                )?;
            }
        }
        let own = job
            .context()
            .map_or_else(|| parts[0].clone(), |meta| instance.applied(meta, parts, scope));
        self.unify(search, job, [&own, whole], site(task))
    }
}
