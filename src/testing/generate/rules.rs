//! What generation knows about the rules in advance.

use super::agenda::{Agenda, asked};
use redmon_runtime::untyped::Theory;
use redmon_runtime::untyped::spec::{JudgmentId, MetaId, Pat, Premise, Rule, Sides};
use rustc_hash::FxHashMap;
use std::{cell::RefCell, cmp::Reverse, ptr, rc::Rc};

/// The rules that have a derivation, as far as their judgments alone can tell, and all clauses.
pub(super) struct Rules {
    pub theory: &'static Theory,
    by_judgment: Vec<Vec<&'static Rule>>,
    /// By judgment: the height of its lowest derivation.
    heights: Vec<Option<u32>>,
    /// By judgment: how many rules and clauses its derivations can rest on.
    pub weights: Vec<usize>,
    agendas: RefCell<FxHashMap<*const Rule, Rc<Agenda>>>,
}

impl Rules {
    pub fn new(theory: &'static Theory, with_manual: bool) -> Rules {
        let spec = theory.spec;
        let all = || spec.rules.iter().chain(spec.clauses);
        let usable = || all().filter(|rule| with_manual || !rule.manual);
        let mut heights = vec![None; spec.judgments.len() + spec.functions.len()];
        for assumption in usable().flat_map(Rule::hypotheses).flat_map(|h| h.assumptions) {
            heights[usize::from(assumption.judgment)] = Some(1);
        }
        while let Some((judgment, lower)) = usable().find_map(|rule| {
            let (judgment, height) =
                (usize::from(rule.conclusion.judgment), height(rule, &heights)?);
            heights[judgment].is_none_or(|known| height < known).then_some((judgment, height))
        }) {
            heights[judgment] = Some(lower);
        }
        let mut by_judgment = vec![Vec::new(); heights.len()];
        for rule in usable().filter(|rule| height(rule, &heights).is_some()) {
            by_judgment[usize::from(rule.conclusion.judgment)].push(rule);
        }
        let weights = weights(&by_judgment);
        Rules { theory, by_judgment, heights, weights, agendas: RefCell::default() }
    }

    pub fn of(&self, judgment: JudgmentId) -> &[&'static Rule] {
        &self.by_judgment[usize::from(judgment)]
    }

    /// Least for the rules that end a derivation soonest. Among rules of one height, those that say
    /// more about their conclusion take the goal apart, as introduction rules do.
    pub fn cost(&self, rule: &'static Rule) -> impl Ord + use<> {
        let shaped = rule.conclusion.args.iter().filter(|pat| pat.head().is_some()).count();
        let is_axiom = rule.hypotheses().next().is_none();
        let shaped = if is_axiom || rule.role.is_congruence() { 0 } else { shaped };
        (height(rule, &self.heights), !is_axiom, self.agenda(rule).calls, Reverse(shaped))
    }

    pub fn agenda(&self, rule: &'static Rule) -> Rc<Agenda> {
        let new = || Rc::new(Agenda::new(self.theory.spec, rule, &self.weights));
        self.agendas.borrow_mut().entry(ptr::from_ref(rule)).or_insert_with(new).clone()
    }
}

/// That of a rule's lowest derivation, where a premise with `...` repeats no times.
fn height(rule: &Rule, heights: &[Option<u32>]) -> Option<u32> {
    let mut needed = rule.hypotheses().filter(|premise| premise.repeats == 0);
    needed.try_fold(1, |most, it| Some(most.max(heights[usize::from(it.claim.judgment)]? + 1)))
}

fn weights(by_judgment: &[Vec<&'static Rule>]) -> Vec<usize> {
    let needs = |rules: &Vec<&'static Rule>| rules.iter().flat_map(|rule| asked(rule)).collect();
    let needs: Vec<Vec<_>> = by_judgment.iter().map(needs).collect();
    let weight = |start: usize| {
        let (mut is_reached, mut todo, mut weight) = (vec![false; needs.len()], vec![start], 0);
        while let Some(judgment) = todo.pop() {
            if !std::mem::replace(&mut is_reached[judgment], true) {
                weight += by_judgment[judgment].len();
                todo.extend(needs[judgment].iter().map(|id| usize::from(*id)));
            }
        }
        weight
    };
    (0..needs.len()).map(weight).collect()
}

/// The metavariables that no premise determines, and that `apply` must be given.
pub(in crate::testing) fn free_metas(rule: &'static Rule) -> impl Iterator<Item = MetaId> {
    (0..rule.metas.len() as MetaId).filter(|meta| {
        // The checker reads all derivations first, and then the side conditions in order.
        let proved = rule.premises.iter().filter(|premise| premise.hypothesis().is_some());
        let first = rule.premises.iter().find(|it| it.needs(*meta) || reads_or_binds(it, *meta));
        !proved.chain(first).any(|premise| gives(premise, *meta))
    })
}

fn reads_or_binds(premise: &Premise, meta: MetaId) -> bool {
    match premise.once() {
        Premise::Where(expr) => expr.reads.contains(&meta) || expr.binds.contains(&meta),
        Premise::Key(test) => test.key == meta,
        _ => false,
    }
}

/// Whether the checker finds the value of a metavariable by a premise.
fn gives(premise: &Premise, meta: MetaId) -> bool {
    match premise {
        Premise::Holds(part) => part.claim.args.iter().any(|pat| shows(pat, meta)),
        Premise::Where(expr) => expr.binds.contains(&meta) && !expr.reads.contains(&meta),
        Premise::Equal(Sides { sides, built, .. }) => {
            shows(&sides[1 - built], meta) && sides[*built].mentions(meta) == 0
        }
        // A side condition takes its length from a sequence that is given.
        Premise::Each(repeat, inner) if inner.hypothesis().is_some() => {
            repeat.over.iter().any(|(list, element)| *list == meta && gives(inner, *element))
        }
        _ => false,
    }
}

/// Whether the term of a pattern shows the value of a metavariable, with no need to search.
fn shows(pat: &Pat, meta: MetaId) -> bool {
    match pat {
        Pat::Op(_, _, args) => args.iter().any(|arg| shows(arg, meta)),
        Pat::Each(repeat, [each, rest]) if rest.length().1 => {
            shows(rest, meta) || repeat.over.iter().any(|it| it.0 == meta && shows(each, it.1))
        }
        Pat::Entries { parts: [pairs, Pat::Op(..)], .. } => shows(pairs, meta),
        _ => pat.as_meta() == Some(meta),
    }
}
