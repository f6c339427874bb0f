//! What generation knows about the rules in advance.

use redmon_runtime::untyped::Theory;
use redmon_runtime::untyped::spec::{JudgmentId, MetaId, Pat, Premise, Rule};
use std::cmp::Reverse;

/// The rules that have a derivation, as far as their judgments alone can tell.
pub(super) struct Rules {
    pub theory: &'static Theory,
    by_judgment: Vec<Vec<&'static Rule>>,
    /// By rule: the height of its lowest derivation, and the positions that it gives a shape.
    costs: Vec<(u32, Reverse<usize>)>,
}

impl Rules {
    pub fn new(theory: &'static Theory, with_manual: bool) -> Rules {
        let spec = theory.spec;
        let usable = || spec.rules.iter().filter(|rule| with_manual || !rule.manual);
        let mut heights: Vec<Option<u32>> = vec![None; spec.judgments.len()];
        for assumption in usable().flat_map(Rule::hypotheses).flat_map(|h| h.assumptions) {
            heights[usize::from(assumption.judgment)] = Some(1);
        }
        let height = |rule: &Rule, heights: &[Option<u32>]| {
            let mut premises = rule.hypotheses().map(|h| heights[usize::from(h.claim.judgment)]);
            premises.try_fold(1, |most, premise| Some(most.max(premise? + 1)))
        };
        while let Some((judgment, lower)) = usable().find_map(|rule| {
            let (judgment, height) =
                (usize::from(rule.conclusion.judgment), height(rule, &heights)?);
            heights[judgment].is_none_or(|known| height < known).then_some((judgment, height))
        }) {
            heights[judgment] = Some(lower);
        }
        let mut by_judgment = vec![Vec::new(); spec.judgments.len()];
        for rule in usable().filter(|rule| height(rule, &heights).is_some()) {
            by_judgment[usize::from(rule.conclusion.judgment)].push(rule);
        }
        let costs = spec.rules.iter().map(|rule| {
            let shaped = rule.conclusion.args.iter().filter(|pat| pat.head().is_some()).count();
            let is_axiom = rule.hypotheses().next().is_none();
            let shaped = if is_axiom || rule.role.is_congruence() { 0 } else { shaped };
            (height(rule, &heights).unwrap_or(u32::MAX), Reverse(shaped))
        });
        Rules { theory, by_judgment, costs: costs.collect() }
    }

    pub fn of(&self, judgment: JudgmentId) -> &[&'static Rule] {
        &self.by_judgment[usize::from(judgment)]
    }

    /// Least for the rules that end a derivation soonest. Among rules of one height, those that say
    /// more about their conclusion take the goal apart, as introduction rules do.
    pub fn cost(&self, rule: &Rule) -> impl Ord + use<> {
        self.costs[rule.id as usize]
    }
}

/// The metavariables that no premise determines, and that `apply` must be given.
pub(in crate::testing) fn free_metas(rule: &'static Rule) -> impl Iterator<Item = MetaId> {
    fn determines(pat: &Pat, meta: MetaId) -> bool {
        match pat {
            Pat::Op(_, _, args) => args.iter().any(|arg| determines(arg, meta)),
            _ => pat.as_meta() == Some(meta),
        }
    }
    (0..rule.metas.len() as MetaId).filter(|meta| {
        !rule.premises.iter().any(|premise| match premise {
            Premise::Holds(h) => h.claim.args.iter().any(|pat| determines(pat, *meta)),
            Premise::Where(expr) => expr.binds.contains(meta) && !is_read_first(rule, *meta),
            Premise::Occurs(..) | Premise::Absent(..) => false,
            _ => todo!(),
        })
    })
}

/// Whether some code reads the metavariable before a `where` binds it.
fn is_read_first(rule: &Rule, meta: MetaId) -> bool {
    let mut codes = rule.premises.iter().filter_map(|premise| match premise {
        Premise::Where(expr) => Some(expr),
        _ => None,
    });
    codes
        .find(|expr| expr.reads.contains(&meta) || expr.binds.contains(&meta))
        .is_some_and(|expr| expr.reads.contains(&meta))
}
