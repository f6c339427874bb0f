//! Proving premises, and deciding side conditions.

use super::values::Values;
use super::{Branch, Caller, Setting, Solver, Task, Then, Way};
use crate::base::LimitError;
use crate::engines::search::Search;
use crate::engines::search::context::Context;
use crate::engines::search::doubt::{Difference, Opened, difference, outer_variable};
use crate::engines::search::explain::Obstacle;
use crate::engines::search::goal::{Goal, Reply};
use crate::engines::search::infer::Inference;
use crate::terms::spec::{Hypothesis, KeyTest, MetaId, Pat, Premise, Sides};
use crate::terms::{Args, Bindings, Built, Node, Rounds, Stuck};

impl Solver {
    pub(super) fn prove(
        &mut self,
        search: &mut Search,
        way: &mut Way,
        premise: &'static Premise,
    ) -> Built<Then> {
        way.values.finish(|meta| premise.needs(meta), &mut search.budget)?;
        let bindings = &mut way.values.bindings;
        let holds = match premise {
            Premise::Holds(part) => {
                let inputs = self.inputs(search, bindings, part)?;
                let context = self.context(search, bindings, part, &self.setting.context)?;
                let opened = self.setting.opened.under(part.depth());
                return Ok(Then::Ask(
                    part,
                    Goal::new(search, part.claim.judgment, inputs, context, opened)?,
                ));
            }
            Premise::Each(repeat, inner) => {
                let rounds = Rounds::new(bindings, repeat, None)?;
                return Solver::next_round(search, way, inner, Box::new(rounds));
            }
            Premise::Not(part) => return self.denies(search, way, premise, part).map(Then::from),
            Premise::Equal(Sides { context, sides, built, .. }) => {
                let (depth, matched) = (context.len() as u32, &sides[1 - built]);
                let term = self.build(search, bindings, &sides[*built], depth)?;
                self.note(search, way, || Obstacle::Finds([term.clone()].into_iter().collect()));
                way.todo.extend([Task::Settle, Task::Match(matched, term, depth)]);
                true
            }
            Premise::Differ(sides) => return self.differ(search, way, sides).map(Then::from),
            Premise::Key(test) if bindings.get(test.key).is_none() => {
                self.key_after(search, way, test, None)?
            }
            Premise::Where(expr) => {
                search.budget.spend(bindings.cost(expr))?;
                bindings.check(premise)
            }
            _ => bindings.check(premise),
        };
        if !holds {
            self.note(search, way, || Obstacle::Condition);
        }
        Ok(holds.into())
    }

    pub(super) fn next_round(
        search: &mut Search,
        way: &mut Way,
        premise: &'static Premise,
        mut rounds: Box<Rounds>,
    ) -> Built<Then> {
        if rounds.done < rounds.total.ok_or(Stuck::Unknown)? {
            search.budget.spend(1)?;
            rounds.enter(&mut way.values.bindings);
            way.todo.extend([Task::Round(premise, rounds), Task::Prove(premise)]);
            return Ok(Then::Go);
        }
        for (list, gathered) in rounds.gathered() {
            way.values.bindings.set(list, gathered);
            way.values.backwards.push(list);
        }
        Ok(Then::Go)
    }

    fn inputs(&self, search: &mut Search, bindings: &Bindings, part: &Hypothesis) -> Built<Args> {
        let pats = search.theory.spec.judgment(part.claim.judgment).inputs(part.claim.args);
        let inputs =
            bindings.evaluate_all(pats, part.depth(), &mut Caller(search, self.setting.opened))?;
        inputs.iter().try_for_each(|input| search.check_growth(input))?;
        Ok(inputs)
    }

    fn context(
        &self,
        search: &mut Search,
        bindings: &Bindings,
        part: &Hypothesis,
        outer: &Context,
    ) -> Built<Context> {
        match search.keeps_contexts() {
            true => outer.extend(
                search.theory.spec,
                bindings,
                part,
                &mut Caller(search, self.setting.opened),
            ),
            false => Ok(Context::default()),
        }
    }

    /// Takes what the goal of the last premise found, and goes on to match its outputs.
    pub(super) fn receive(&mut self, search: &mut Search, reply: Reply) {
        let Some(Branch::Asked(mut way, part, _)) = self.branches.pop() else {
            unreachable!("only a premise asks for a reply")
        };
        let (proof, rest) = match reply {
            Reply::Proof(proof, rest) => (proof, rest),
            Reply::None(None) => return,
            Reply::None(Some(failure)) => {
                return self.note(search, &way, || Obstacle::Underivable(failure));
            }
        };
        let judgment = search.theory.spec.judgment(part.claim.judgment);
        let mut outputs = judgment
            .outputs(part.claim.args)
            .rev()
            .zip(judgment.outputs(proof.args()).rev())
            .peekable();
        if rest.is_some() && (self.setting.proves || outputs.peek().is_some()) {
            self.branches.push(Branch::Asked(way.clone(), part, rest));
        }
        if outputs.peek().is_some() {
            // Noted first: if the outputs do match, whatever fails later replaces it.
            self.note(search, &way, || Obstacle::Finds(proof.args().into()));
            way.todo.push(Task::Settle);
        }
        way.todo.extend(outputs.map(|(pat, found)| Task::Match(pat, found.clone(), part.depth())));
        if self.setting.proves {
            way.proofs = way.proofs.with((way.at, proof));
        }
        self.branches.push(Branch::Way(way));
    }

    /// Whether some premises hold in any way. They come last first, and nothing that they find is kept.
    pub(super) fn passes(
        &self,
        search: &mut Search,
        values: &Values,
        premises: Vec<&'static Premise>,
    ) -> Result<bool, LimitError> {
        if premises.is_empty() {
            return Ok(true);
        }
        let (holds, doubt) = search.aside(self.rule, |search| {
            let mut values = values.clone();
            if search.order.rests_on_guess(self.rule) {
                let is_whole = values.finish(|_| true, &mut search.budget).is_ok();
                let setting = (self.setting.opened, false);
                return Ok(
                    is_whole && Inference::holds(search, &values.bindings, premises, setting)?
                );
            }
            let way = Way::new(values, premises.into_iter().map(Task::Prove).collect());
            let setting = Setting { proves: false, ..self.setting.clone() };
            Ok(Solver::starting(way, setting).next(search)?.is_some())
        })?;
        if !holds {
            search.doubt = search.doubt.take().or(doubt);
        }
        Ok(holds)
    }

    #[inline(never)]
    fn denies(
        &mut self,
        search: &mut Search,
        way: &Way,
        premise: &'static Premise,
        part: &'static Hypothesis,
    ) -> Built<bool> {
        let bindings = &way.values.bindings;
        let inputs = self.inputs(search, bindings, part)?;
        let context = self.context(search, bindings, part, &Context::default())?;
        // Only a variable that something is assumed about is the negation's own.
        let opened = Opened::before(if part.assumptions.is_empty() { part.depth() } else { 0 });
        let look = |search: &mut Search| {
            if search.order.guesses(part.claim.judgment) {
                return Inference::holds(search, bindings, [premise], (opened, true));
            }
            let goal = Goal::new(
                search,
                part.claim.judgment,
                inputs,
                context,
                opened.under(part.depth()),
            )?;
            let asked = Branch::Asked(Way::new(way.values.clone(), Vec::new()), part, Some(goal));
            let setting = Setting { opened, ..Setting::default() };
            Solver { rule: self.rule, setting, branches: [asked].into(), attempts: Vec::new() }
                .next(search)
                .map(|way| way.is_some())
        };
        match search.aside(self.rule, look)? {
            (false, None) => return Ok(true),
            (true, _) => self.note(search, way, || Obstacle::Condition),
            (false, Some(variable)) => self.leave_open(search, way, variable, part.claim.args),
        }
        Ok(false)
    }

    #[inline(never)]
    fn differ(
        &mut self,
        search: &mut Search,
        way: &Way,
        Sides { context, sides, .. }: &Sides,
    ) -> Built<bool> {
        let (bindings, depth) = (&way.values.bindings, context.len() as u32);
        let terms = [
            self.build(search, bindings, &sides[0], depth)?,
            self.build(search, bindings, &sides[1], depth)?,
        ];
        match difference(search.laws, &terms[0], &terms[1], Opened::before(0)) {
            Difference::Sure => return Ok(true),
            Difference::None => self.note(search, way, || Obstacle::Finds(terms.into())),
            Difference::Open(variable) => self.leave_open(search, way, variable, *sides),
        }
        Ok(false)
    }

    /// A condition on these patterns is left open. If they hold an outer variable, that is no sure failure.
    fn leave_open(&mut self, search: &mut Search, way: &Way, variable: Node, pats: &[Pat]) {
        let metas = (0..(self.rule.metas.len() + self.rule.locals.len()) as MetaId)
            .filter(|meta| pats.iter().any(|pat| pat.mentions(*meta) > 0));
        let outer = |meta| {
            let opened = self.setting.opened.under(self.rule.meta(meta).deps.len() as u32);
            outer_variable(way.values.bindings.get(meta), opened)
        };
        search.doubt = search.doubt.take().or_else(|| metas.into_iter().find_map(outer));
        self.note(search, way, || Obstacle::Open(variable));
    }

    /// Picks the key of `in` or `notin`: each of the map's in order, or one new one.
    pub(super) fn key_after(
        &mut self,
        search: &mut Search,
        way: &mut Way,
        test: &'static KeyTest,
        tried: Option<&Node>,
    ) -> Built<bool> {
        search.budget.spend(1)?;
        let map = way.values.bindings.get(test.map).ok_or(Stuck::Unknown)?;
        let key = match test.next {
            Some(next) => next(map.last_key().map(Node::datum)).map(Node::data),
            None => test.keys.after(map, tried).cloned(),
        };
        let Some(key) = key else { return Ok(false) };
        if test.is_in {
            self.branches.push(Branch::Way(way.then(Task::Key(test, key.clone()))));
        }
        way.values.bindings.set(test.key, key);
        Ok(true)
    }
}
