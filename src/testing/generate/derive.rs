//! Random derivations, grown from the conclusion up while its terms are still unknown.

use super::draft::Draft;
use super::unify::Unifier;
use super::{Random, Rules, Syntax, free_metas};
use crate::Name;
use crate::testing::case::sorts_of;
use redmon_runtime::untyped::spec::{
    Claim, Expr, Hypothesis, JudgmentId, Kind, MetaId, Pat, Premise, Rule, SortId,
};
use redmon_runtime::untyped::{Args, Given, Node, Proof, deep};

/// A derivation about drafts.
pub(super) enum Sketch {
    Assumption(JudgmentId, Vec<Draft>),
    /// A rule, the values of its metavariables, and its premises.
    Rule(&'static Rule, Vec<Draft>, Vec<Sketch>),
}

/// An assumption, whose terms stand under `depth` binders.
struct Fact {
    judgment: JudgmentId,
    args: Vec<Draft>,
    depth: usize,
}

/// Rust code that has to hold and to give `results`, once the data that it `reads` is chosen.
struct Condition {
    expr: &'static Expr,
    reads: Vec<Draft>,
    results: Vec<Draft>,
}

/// One use of a rule.
struct Instance {
    rule: &'static Rule,
    /// Each is under the scope of the conclusion and then its own `deps`.
    metas: Vec<Draft>,
}

#[derive(Clone, Copy)]
enum Way {
    Fact(usize),
    Rule(&'static Rule),
}

pub(super) struct Deriver<'a> {
    rules: &'a Rules,
    unifier: Unifier<'a>,
    scope: Vec<SortId>,
    facts: Vec<Fact>,
    /// In the order that search runs them, so that no code runs before its guard.
    conditions: Vec<Condition>,
    /// How many rules have got as far as their premises. Only those count as a try.
    entered: u64,
    /// How many more tries to grow may fail. After that, goals only look for a quick end.
    setbacks_left: u64,
    /// The rules that this derivation grows by last. Holding some back lets the others meet often.
    resting: Vec<bool>,
}

impl<'a> Deriver<'a> {
    /// How many rules deep a goal may go on after its size is used up.
    const OVERDRAFT: i64 = 5;
    const FUEL_PER_NODE: u64 = 400;
    const GUESSES: usize = 8;

    pub fn new(rules: &'a Rules, syntax: &'a Syntax, random: &'a mut Random, size: u64) -> Self {
        let fuel = size.saturating_add(8).saturating_mul(Self::FUEL_PER_NODE);
        let (scope, facts, conditions) = Default::default();
        let share = random.below(4);
        let resting = syntax.spec.rules.iter().map(|_| random.below(4) < share).collect();
        let unifier = Unifier::new(syntax, random, fuel);
        Deriver {
            rules,
            unifier,
            scope,
            facts,
            conditions,
            entered: 0,
            setbacks_left: 2 + size / 5,
            resting,
        }
    }

    /// A hole for each position of a judgment.
    pub fn unknowns(&mut self, judgment: JudgmentId) -> Vec<Draft> {
        let positions = self.rules.theory.spec.judgment(judgment).positions;
        positions.iter().map(|position| self.unifier.hole(position.kind, &[])).collect()
    }

    /// Makes a hole of [`Deriver::unknowns`] a small random term, if its sort has one.
    pub fn fix(&mut self, unknown: &Draft) {
        if let Draft::Hole(hole, _) = unknown {
            let size = 1 + self.unifier.random.below(3);
            self.unifier.guess(*hole, size);
        }
    }

    /// Runs `attempt`, and leaves no trace of it if it fails.
    fn tentatively<T>(&mut self, attempt: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let (mark, conditions) = (self.unifier.mark(), self.conditions.len());
        let result = attempt(self);
        if result.is_none() {
            self.unifier.undo(mark);
            self.conditions.truncate(conditions);
        }
        result
    }

    /// A derivation of about `size` rules. A premise that is proved is never reconsidered, since
    /// starting afresh is cheaper than backtracking through random choices.
    pub fn prove(&mut self, judgment: JudgmentId, args: &[Draft], size: i64) -> Option<Sketch> {
        self.unifier.spend().filter(|()| size > -Self::OVERDRAFT)?;
        let size = if self.setbacks_left == 0 { size.min(1) } else { size };
        let grows = size > 1 && !self.unifier.random.one_in(2 * size as u64);
        let mut tries = if grows { 3 } else { 1 };
        for way in self.ways(judgment, args, grows) {
            let entered = self.entered;
            let sketch = self.tentatively(|this| match way {
                Way::Fact(fact) => this.use_fact(fact, args),
                Way::Rule(rule) => deep(|| this.use_rule(rule, args, size)),
            });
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

    /// What to try, in order. A goal that no longer grows tries first what ends soonest.
    fn ways(&mut self, judgment: JudgmentId, args: &[Draft], grows: bool) -> Vec<Way> {
        let heads: Vec<_> = args.iter().map(|arg| self.unifier.head(arg)).collect();
        let fits = |rule: &&&Rule| {
            rule.conclusion.args.iter().zip(&heads).all(|(pat, head)| match (pat.head(), head) {
                (Some(wanted), Draft::Op(op, ..)) => wanted == op.id,
                _ => true,
            })
        };
        let mut rules: Vec<_> = self.rules.of(judgment).iter().filter(fits).copied().collect();
        let random = &mut *self.unifier.random;
        random.shuffle(&mut rules);
        if grows {
            rules.retain(|rule| rule.hypotheses().next().is_some());
            rules.sort_by_key(|rule| self.resting[rule.id as usize]);
            return rules.into_iter().map(Way::Rule).collect();
        }
        rules.sort_by_key(|rule| self.rules.cost(rule));
        let facts = (0..self.facts.len()).filter(|fact| self.facts[*fact].judgment == judgment);
        let mut facts: Vec<_> = facts.map(Way::Fact).collect();
        random.shuffle(&mut facts);
        let axioms = rules.partition_point(|rule| rule.hypotheses().next().is_none());
        let place = if random.one_in(3) { axioms } else { 0 };
        let mut ways: Vec<_> = rules.into_iter().map(Way::Rule).collect();
        ways.splice(place..place, facts);
        ways
    }

    fn use_fact(&mut self, fact: usize, args: &[Draft]) -> Option<Sketch> {
        let Fact { judgment, args: known, depth } = &self.facts[fact];
        let known: Vec<_> =
            known.iter().map(|a| a.shift((self.scope.len() - depth) as u32)).collect();
        let judgment = *judgment;
        self.unifier.unify_all(args, &known)?;
        Some(Sketch::Assumption(judgment, known))
    }

    pub fn use_rule(&mut self, rule: &'static Rule, args: &[Draft], size: i64) -> Option<Sketch> {
        let metas = rule.metas.iter().map(|meta| {
            let scope: Vec<_> =
                self.scope.iter().copied().chain(sorts_of(rule, meta.deps)).collect();
            self.unifier.hole(meta.kind, &scope)
        });
        let instance = Instance { rule, metas: metas.collect() };
        let earlier = self.conditions.len();
        let conclusion = self.claim(&instance, &rule.conclusion, 0);
        let last_conditions = self.conditions.split_off(earlier);
        self.unifier.unify_all(&conclusion, args)?;

        let count = rule.hypotheses().count();
        self.entered += u64::from(count > 0);
        let mut shares = self.unifier.random.split_unevenly((size - 1).max(0) as u64, count);
        let mut premises = Vec::new();
        for premise in rule.premises {
            match premise {
                Premise::Holds(hypothesis) => {
                    let share = if size > 1 { shares.pop()?.max(1) as i64 } else { size - 1 };
                    premises.push(self.prove_premise(&instance, hypothesis, share)?);
                }
                Premise::Where(expr) => self.require(&instance, expr, instance.values(expr.binds)),
                // The scopes of holes keep a variable out, and `apply` checks that one is in.
                Premise::Absent(..) | Premise::Occurs(..) => {}
                _ => todo!(),
            }
        }
        self.conditions.extend(last_conditions);
        Some(Sketch::Rule(rule, instance.metas, premises))
    }

    fn prove_premise(
        &mut self,
        instance: &Instance,
        hypothesis: &Hypothesis,
        size: i64,
    ) -> Option<Sketch> {
        let (binders, facts) = (self.scope.len(), self.facts.len());
        self.scope.extend(sorts_of(instance.rule, hypothesis.context));
        for assumption in hypothesis.assumptions {
            let args = self.claim(instance, assumption, hypothesis.depth());
            self.facts.push(Fact { judgment: assumption.judgment, args, depth: self.scope.len() });
        }
        let args = self.claim(instance, &hypothesis.claim, hypothesis.depth());
        let sketch = self.prove(hypothesis.claim.judgment, &args, size);
        self.scope.truncate(binders);
        self.facts.truncate(facts);
        sketch
    }

    fn claim(&mut self, instance: &Instance, claim: &Claim, depth: u32) -> Vec<Draft> {
        let positions = self.rules.theory.spec.judgment(claim.judgment).positions;
        let places = claim.args.iter().zip(positions);
        places.map(|(pat, position)| self.build(instance, pat, position.kind, depth)).collect()
    }

    /// The draft of a pattern that stands under `depth` of the rule's binders.
    fn build(&mut self, instance: &Instance, pat: &Pat, kind: Kind, depth: u32) -> Draft {
        let rule = instance.rule;
        match pat {
            Pat::Var(index, sort) => Draft::Var(*index, *sort),
            Pat::Meta(meta, pats) => {
                let Draft::Hole(hole, variables) = &instance.metas[usize::from(*meta)] else {
                    unreachable!("a metavariable is a hole")
                };
                let own = pats.len() as u32;
                let args = variables.iter().map(|variable| match *variable {
                    Draft::Var(index, sort) if index >= own => {
                        Draft::Var(index - own + depth, sort)
                    }
                    Draft::Var(index, sort) => {
                        let pat = &pats[(own - 1 - index) as usize];
                        self.build(instance, pat, Kind::Sort(sort), depth)
                    }
                    _ => unreachable!("a new hole is applied to variables"),
                });
                Draft::Hole(*hole, args.collect())
            }
            Pat::Op(op, binders, pats) => {
                let op = self.rules.theory.spec.op(*op);
                let hints = binders.iter().map(|b| Some(Name::from(rule.binder(*b).name)));
                let args = (pats.iter().zip(op.args))
                    .map(|(pat, arg)| self.build(instance, pat, arg.kind, depth + arg.depth()));
                Draft::Op(op, hints.collect(), args.collect())
            }
            Pat::Expr(expr) if expr.is_literal() => Draft::Leaf(Node::data(expr.constant())),
            Pat::Expr(expr) => {
                let result = self.unifier.hole(kind, &[]);
                self.require(instance, expr, vec![result.clone()]);
                result
            }
            _ => todo!(),
        }
    }

    fn require(&mut self, instance: &Instance, expr: &'static Expr, results: Vec<Draft>) {
        self.conditions.push(Condition { expr, reads: instance.values(expr.reads), results });
    }

    /// Fills what the rules left open, with about `spare` nodes, until `finish` accepts the result.
    pub fn complete<T>(
        &mut self,
        spare: u64,
        finish: impl Fn(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let conditions = std::mem::take(&mut self.conditions);
        let attempt = |this: &mut Self| {
            for condition in &conditions {
                (0..Self::GUESSES).find_map(|_| this.tentatively(|this| this.meet(condition)))?;
            }
            this.unifier.guess_all(spare)?;
            finish(this)
        };
        (0..Self::GUESSES).find_map(|_| self.tentatively(attempt))
    }

    fn meet(&mut self, condition: &Condition) -> Option<()> {
        for read in &condition.reads {
            if let Draft::Hole(hole, _) = self.unifier.head(read) {
                self.unifier.guess(hole, 0)?;
            }
        }
        let reads = self.terms(&condition.reads)?;
        let (reads, mut results) = (reads.iter().map(Node::datum).collect::<Vec<_>>(), Vec::new());
        (condition.expr.run)(&reads, &mut results).then_some(())?;
        let results: Vec<_> = results.into_iter().map(|x| Draft::Leaf(Node::data(x))).collect();
        self.unifier.unify_all(&condition.results, &results)
    }

    pub fn terms<'d>(&mut self, drafts: impl IntoIterator<Item = &'d Draft>) -> Option<Args> {
        drafts.into_iter().map(|draft| self.unifier.finish(draft)).collect()
    }

    /// The derivation, through the checker.
    pub fn proof(&mut self, sketch: &Sketch) -> Option<Proof> {
        let theory = self.rules.theory;
        match sketch {
            Sketch::Assumption(judgment, args) => theory.assume(*judgment, self.terms(args)?).ok(),
            Sketch::Rule(rule, metas, premises) => {
                let mut given = Given::default();
                for premise in premises {
                    given.premises.push(deep(|| self.proof(premise))?);
                }
                for meta in free_metas(rule) {
                    given.metas.push((meta, self.unifier.finish(&metas[usize::from(meta)])?));
                }
                theory.apply(rule, given).ok()
            }
        }
    }
}

impl Instance {
    fn values(&self, metas: &[MetaId]) -> Vec<Draft> {
        metas.iter().map(|meta| self.metas[usize::from(*meta)].clone()).collect()
    }
}

impl Sketch {
    /// The number of rules and assumptions.
    pub fn size(&self) -> u64 {
        match self {
            Sketch::Assumption(..) => 1,
            Sketch::Rule(_, _, premises) => {
                1 + deep(|| premises.iter().map(Self::size).sum::<u64>())
            }
        }
    }
}

impl Drop for Sketch {
    fn drop(&mut self) {
        if let Sketch::Rule(_, _, premises) = self {
            deep(|| premises.clear());
        }
    }
}
