//! Random derivations, grown from the conclusion up while its terms are still unknown.

mod collections;
mod conditions;
mod contexts;
mod holes;
mod planting;
mod premises;
mod tasks;

use super::{Random, Rules, Sampler, Sowing, Syntax, free_metas};
use conditions::Condition;
use premises::Proved;
use redmon_runtime::untyped::spec::{JudgmentId, OpId, Pat, Rule, Spec};
use redmon_runtime::untyped::unify::{Instance, Scope, Task, Unifier, as_hole};
use redmon_runtime::untyped::{Args, Given, Node, Proof, Syntactic, deep};
use std::sync::Arc;

/// A derivation about drafts.
pub(super) enum Sketch {
    Assumption(JudgmentId, Args),
    Rule(Arc<Instance>, Proved),
}

/// An assumption, whose terms stand under `depth` binders.
struct Fact {
    judgment: JudgmentId,
    args: Args,
    depth: u32,
}

#[derive(Clone, Copy)]
enum Way {
    Fact(usize),
    Rule(&'static Rule),
}

pub(super) struct Deriver<'a> {
    sampler: &'a Sampler,
    spec: &'static Spec,
    syntax: &'a Syntax,
    rules: &'a Rules,
    random: &'a mut Random,
    unifier: Unifier,
    /// The fuel that it had at first.
    fuel: u64,
    /// The pairs that have no one best solution as yet.
    waiting: Vec<[Node; 2]>,
    /// The pairs that must not become the same.
    apart: Vec<[Node; 2]>,
    scope: Scope,
    /// About how many rules the derivation by the current rule may have.
    size: i64,
    facts: Vec<Fact>,
    /// In the order that search runs them, so that no code runs before its guard.
    conditions: Vec<Condition>,
    /// What the patterns that were last built have left to do.
    tasks: Vec<Task>,
    /// Whether the goal is part of an inquiry.
    is_inquiring: bool,
    /// How many rules have got as far as a premise that grows. Only those count as a try.
    entered: u64,
    /// How many more tries to grow may fail. After that, goals only look for a quick end.
    setbacks_left: u64,
    /// The rules that this derivation grows by last. Holding some back lets the others meet often.
    resting: Vec<bool>,
    pub sowing: Sowing,
}

impl<'a> Deriver<'a> {
    /// How many rules deep a goal may go on after its size is used up.
    const OVERDRAFT: i64 = 5;
    const FUEL_PER_NODE: u64 = 400;
    const GUESSES: usize = 8;

    pub fn new(sampler: &'a Sampler, random: &'a mut Random, size: u64) -> Self {
        let Sampler { source, syntax, rules, .. } = sampler;
        let (waiting, apart, scope, facts, conditions, tasks) = Default::default();
        let share = random.below(4);
        let resting = syntax.spec.rules.iter().map(|_| random.below(4) < share).collect();
        let mut unifier = source.theory.unifier();
        unifier.fuel = size.saturating_add(8).saturating_mul(Self::FUEL_PER_NODE);
        Deriver {
            sampler,
            spec: syntax.spec,
            syntax,
            rules,
            random,
            fuel: unifier.fuel,
            unifier,
            waiting,
            apart,
            scope,
            size: 0,
            facts,
            conditions,
            tasks,
            is_inquiring: false,
            entered: 0,
            setbacks_left: Self::setbacks(size),
            resting,
            sowing: Sowing::default(),
        }
    }

    fn setbacks(size: u64) -> u64 {
        2 + size / 5
    }

    /// A hole for each position of a judgment.
    pub fn unknowns(&mut self, judgment: JudgmentId) -> Args {
        let positions = self.spec.judgment(judgment).positions;
        positions.iter().map(|position| self.unifier.hole(position.kind, &self.scope)).collect()
    }

    /// Makes a hole of [`Deriver::unknowns`] a small random term, if its sort has one.
    pub fn fix(&mut self, unknown: &Node) {
        let size = 1 + self.random.below(3);
        as_hole(unknown).and_then(|hole| self.guess(hole, size));
    }

    /// Runs `attempt`, and leaves no trace of it if it fails.
    fn tentatively<T>(&mut self, attempt: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let (mark, waiting) = (self.unifier.mark(), self.waiting.clone());
        let (conditions, apart, size) = (self.conditions.len(), self.apart.len(), self.size);
        let (tasks, sowing) = (std::mem::take(&mut self.tasks), self.sowing);
        let result = attempt(self);
        (self.tasks, self.size) = (tasks, size);
        if result.is_none() {
            self.unifier.undo(mark);
            (self.waiting, self.sowing) = (waiting, sowing);
            self.conditions.truncate(conditions);
            self.apart.truncate(apart);
        }
        result
    }

    /// Runs `inner` in another scope.
    fn within<T>(&mut self, scope: Scope, inner: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope, scope);
        let result = inner(self);
        self.scope = outer;
        result
    }

    /// A derivation of about `size` rules. A premise that is proved is never reconsidered, since
    /// starting afresh is cheaper than backtracking through random choices.
    pub fn prove(&mut self, judgment: JudgmentId, args: &[Node], size: i64) -> Option<Sketch> {
        self.unifier.spend().ok().filter(|()| size > -Self::OVERDRAFT)?;
        if self.is_inquiring {
            let ways = self.all_ways(judgment, args, size);
            return ways.into_iter().find_map(|way| self.take(way, args, size));
        }
        if let Some(sketch) = self.plant(judgment, args, size) {
            return Some(sketch);
        }
        let size = if self.setbacks_left == 0 { size.min(1) } else { size };
        let grows = size > 1 && !self.random.one_in(2 * size as u64);
        let mut tries = if grows { 3 } else { 1 };
        for way in self.ways(judgment, args, grows) {
            let entered = self.entered;
            let sketch = self.take(way, args, size);
            if sketch.is_some() {
                return sketch;
            }
            if self.entered != entered {
                self.setbacks_left = self.setbacks_left.saturating_sub(grows.into());
                tries -= 1;
                if tries == 0 || self.setbacks_left == 0 {
                    break;
                }
            }
        }
        if size > 1 { self.prove(judgment, args, 1) } else { None }
    }

    /// A short derivation for the current rule, found by trying every way.
    fn inquire(&mut self, asker: &Rule, judgment: JudgmentId, args: &[Node]) -> Option<Sketch> {
        // A lighter question cannot lead back, so it can have a size of its own.
        let weight = |id: JudgmentId| self.rules.weights[usize::from(id)];
        let size = match weight(judgment) < weight(asker.conclusion.judgment) {
            true => 1 + self.random.below(3) as i64,
            false => self.size.min(3) - 1,
        };
        let was_inquiring = std::mem::replace(&mut self.is_inquiring, true);
        let sketch = self.prove(judgment, args, size);
        self.is_inquiring = was_inquiring;
        sketch
    }

    fn take(&mut self, way: Way, args: &[Node], size: i64) -> Option<Sketch> {
        self.tentatively(|this| match way {
            Way::Fact(fact) => this.use_fact(fact, args),
            Way::Rule(rule) => deep(|| this.use_rule(rule, args, size)),
        })
    }

    /// The rules whose conclusions have the operations at the roots of a goal.
    fn fitting(&self, judgment: JudgmentId, args: &[Node]) -> Vec<&'static Rule> {
        let heads: Vec<_> = args.iter().map(|arg| self.root(arg)).collect();
        let fits = |rule: &&&Rule| {
            let mut pairs = rule.conclusion.args.iter().zip(&heads);
            pairs.all(|(pat, head)| pat.head().zip(*head).is_none_or(|(wanted, op)| wanted == op))
        };
        self.rules.of(judgment).iter().filter(fits).copied().collect()
    }

    /// What an inquiry tries. Clauses keep their order where the arguments choose among them.
    fn all_ways(&mut self, judgment: JudgmentId, args: &[Node], size: i64) -> Vec<Way> {
        let mut inputs = self.spec.judgment(judgment).inputs(args);
        if self.spec.is_function(judgment) && inputs.all(|input| self.unifier.is_known(input)) {
            return self.fitting(judgment, args).into_iter().map(Way::Rule).collect();
        }
        let mut ways = self.ways(judgment, args, false);
        if size > 0 {
            self.random.shuffle(&mut ways);
        }
        ways
    }

    fn root(&self, draft: &Node) -> Option<OpId> {
        self.unifier
            .head(draft)
            .operation()
            .filter(|_| self.unifier.is_known(draft))
            .map(|op| op.id)
    }

    /// What to try, in order. A goal that no longer grows tries first what ends soonest.
    fn ways(&mut self, judgment: JudgmentId, args: &[Node], grows: bool) -> Vec<Way> {
        let mut rules = self.fitting(judgment, args);
        let random = &mut *self.random;
        random.shuffle(&mut rules);
        if grows {
            // A step can also grow in its context or its sequences.
            let is_step = self.spec.is_step(judgment);
            rules.retain(|rule| rule.hypotheses().next().is_some() || (is_step && !rule.is_plain));
            // The rules for one operation, such as three kinds of cast, share one chance.
            let heads: Vec<_> = rules.iter().map(|rule| subject(self.spec, rule)).collect();
            rules.sort_by_cached_key(|rule| {
                let own = subject(self.spec, rule).filter(|_| !is_step);
                let rivals = heads.iter().filter(|head| own.is_some() && **head == own).count();
                (rivals > 1 && !random.one_in(rivals as u64), self.resting[rule.id as usize])
            });
            return rules.into_iter().map(Way::Rule).collect();
        }
        rules.sort_by_cached_key(|rule| self.rules.cost(rule));
        let facts = (0..self.facts.len()).filter(|fact| self.facts[*fact].judgment == judgment);
        let mut facts: Vec<_> = facts.map(Way::Fact).collect();
        random.shuffle(&mut facts);
        let axioms = rules.partition_point(|rule| rule.hypotheses().next().is_none());
        let place = if random.one_in(3) { axioms } else { 0 };
        let mut ways: Vec<_> = rules.into_iter().map(Way::Rule).collect();
        ways.splice(place..place, facts);
        ways
    }

    fn use_fact(&mut self, fact: usize, args: &[Node]) -> Option<Sketch> {
        let Fact { judgment, args: ref known, depth } = self.facts[fact];
        let known: Args = known.iter().map(|arg| arg.shift(self.scope.depth() - depth)).collect();
        self.unify_all(args.iter().zip(&known))?;
        Some(Sketch::Assumption(judgment, known))
    }

    pub fn use_rule(&mut self, rule: &'static Rule, args: &[Node], size: i64) -> Option<Sketch> {
        let judgment = self.spec.judgment(rule.conclusion.judgment);
        // Taking apart what is there already makes nothing larger.
        let mut inputs = judgment.inputs(rule.conclusion.args).zip(judgment.inputs(args));
        let is_led =
            inputs.any(|(pat, arg)| matches!(pat, Pat::Op(..)) && self.root(arg).is_some());
        self.size = if is_led { size.max(1) } else { size };
        let instance = self.unifier.instance(rule, &self.scope, args);
        let (earlier, waiting) = (self.conditions.len(), self.waiting.len());
        let (mut pairs, mut tasks) = ([Vec::new(), Vec::new()], [Vec::new(), Vec::new()]);
        for ((pat, position), arg) in rule.conclusion.args.iter().zip(judgment.positions).zip(args)
        {
            let side = usize::from(position.input);
            pairs[side].push((self.build(&instance, pat, position.kind)?, arg));
            tasks[side].append(&mut self.tasks);
        }
        self.unify_all(pairs[1].iter().map(|(own, arg)| (own, *arg)))?;
        self.choose_starts(waiting)?;
        self.unify_all(pairs[0].iter().map(|(own, arg)| (own, *arg)))?;
        // An output that the goal says nothing of is left until the premises have had their say.
        let [outputs, inputs] = tasks;
        let outputs = self.settle_before(inputs, outputs)?;
        let last_conditions = self.conditions.split_off(earlier);
        let proved = self.premises(&instance)?;
        self.conditions.extend(last_conditions);
        self.settle_before(outputs, Vec::new())?;
        Some(Sketch::Rule(instance, proved))
    }

    /// Fills what the rules left open in a claim, with about `spare` nodes, until `finish` accepts the
    /// result.
    pub fn complete<T>(
        &mut self,
        (args, spare): (&[Node], u64),
        finish: impl Fn(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let attempt = |this: &mut Self| {
            this.choose_starts(0)?;
            if this.random.mood.rises() {
                this.guess_data(args)?;
            }
            this.meet_conditions()?;
            this.guess_all(spare)?;
            finish(this)
        };
        (0..Self::GUESSES).find_map(|_| self.tentatively(attempt))
    }

    /// The derivation, through the checker.
    pub fn proof(&mut self, sketch: &Sketch) -> Option<Proof> {
        let theory = self.rules.theory;
        match sketch {
            Sketch::Assumption(judgment, args) => theory.assume(*judgment, self.terms(args)?).ok(),
            Sketch::Rule(instance, Proved { premises, lengths }) => {
                let mut given = Given { lengths: lengths.clone(), ..Given::default() };
                for premise in premises {
                    given.premises.push(deep(|| self.proof(premise))?);
                }
                for meta in free_metas(instance.rule()) {
                    given.metas.push((meta, self.terms([instance.value(meta)])?.pop()?));
                }
                theory.apply_within(instance.rule(), given, &self.sampler.source.limits).ok()
            }
        }
    }
}

impl Drop for Deriver<'_> {
    fn drop(&mut self) {
        self.sampler.spend(self.fuel - self.unifier.fuel);
    }
}

/// The first operation at the root of an input of the conclusion.
fn subject(spec: &Spec, rule: &Rule) -> Option<OpId> {
    spec.judgment(rule.conclusion.judgment).inputs(rule.conclusion.args).find_map(Pat::head)
}

impl Sketch {
    /// The number of rules and assumptions.
    pub fn size(&self) -> u64 {
        match self {
            Sketch::Assumption(..) => 1,
            Sketch::Rule(_, Proved { premises, .. }) => {
                1 + deep(|| premises.iter().map(Self::size).sum::<u64>())
            }
        }
    }
}

impl Drop for Sketch {
    fn drop(&mut self) {
        if let Sketch::Rule(_, Proved { premises, .. }) = self {
            deep(|| premises.clear());
        }
    }
}
