//! The part of a term with equations that the machine can run by itself.
//!
//! An *island* is a subterm that holds no operation with equations, and that no rule around it looks
//! into. Search would stay inside until it is normal, unless an operand beside it has steps too.

use crate::checker::Proof;
use crate::engines::{Strategy, Theory};
use crate::equations::Laws;
use crate::terms::spec::{Pat, Premise, Role, Rule, Spec, are_whole_scope};
use crate::terms::{Bindings, Free, Node};

pub(super) struct Island<'a> {
    spec: &'static Spec,
    /// The congruences that lead to it, outermost first, and then the step that it took.
    levels: Vec<&'a Proof>,
    /// The first level whose operands may come in any order, if some rule may tell that order.
    contested: Option<usize>,
}

/// The variable that stands in for an island.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Absent;

impl<'a> Island<'a> {
    /// The largest one around the redex of a step, if the redex is not all of it.
    pub fn of(theory: &'static Theory, strategy: Strategy, step: &'a Proof) -> Option<Island<'a>> {
        let (spec, laws, order) = (theory.spec, theory.laws(), theory.order(strategy));
        (!spec.equations.is_empty() && spec.equations.iter().all(|it| !it.oriented))
            .then_some(())?;
        let levels: Vec<_> = std::iter::successors(Some(step), |it| inside(spec, it)).collect();
        let op = |level: &Proof| level.rule()?.conclusion.args[0].head();
        let has_law = |level: &Proof| op(level).is_some_and(|op| laws.has_law(op));
        let (_, around) = levels.split_last()?;
        let last_law = around.iter().rposition(|it| has_law(it))?;

        // How many more free operations the rules above look at, and whether any looks at all.
        let (mut sight, mut is_watched) = (0, false);
        for (at, level) in around.iter().enumerate() {
            if at > last_law && sight == 0 && !theory.has_equations(level.target()) {
                let contested = levels.iter().position(|it| has_law(it)).filter(|_| is_watched);
                return Some(Island { spec, levels: levels[..=at].into(), contested });
            }
            laws.is_algebraic(op(level)?).then_some(())?;
            // Looking for equations again at each level would take quadratic time.
            (at <= last_law || sight > 0).then_some(())?;
            for rule in order.candidates(level.judgment(), &level.args()[..1]) {
                let is_own = level.rule().is_some_and(|own| own.id == rule.id) && !has_law(level);
                if !is_own && !matches!(rule.role, Role::Plain { .. }) {
                    (sight, is_watched) = (sight.max(sight_of(spec, laws, rule)?), true);
                }
            }
            sight = sight.saturating_sub((!has_law(level)).into());
        }
        None
    }

    pub fn term(&self) -> &'a Node {
        self.levels[self.levels.len() - 1].target()
    }

    /// A term that must have no step for the island's steps to come first.
    pub fn rivals(&self) -> Option<Node> {
        let absent = Node::free(Free::new(Absent), self.term().sort()?);
        Some(self.plug(self.contested?, absent))
    }

    /// The whole term, with another in the island's place.
    pub fn whole_with(&self, term: Node) -> Node {
        self.plug(0, term)
    }

    fn plug(&self, from: usize, term: Node) -> Node {
        self.levels[from..self.levels.len() - 1].iter().rfold(term, |inner, level| {
            let rule = level.rule().expect("it is a congruence");
            let (source, mut bindings) = (&rule.conclusion.args[0], Bindings::new(self.spec, rule));
            level
                .metas()
                .iter()
                .zip(0..)
                .for_each(|(value, meta)| bindings.set(meta, value.clone()));
            bindings.name(&Vec::from_iter(0..rule.binders.len() as u16), level.all_hints());
            let hole =
                rule.role.hole().and_then(|hole| source.children()[usize::from(hole)].as_meta());
            bindings.set(hole.expect("it is a congruence"), inner);
            bindings.build(source, 0)
        })
    }
}

/// The step that a congruence carries as it stands.
fn inside<'a>(spec: &Spec, step: &'a Proof) -> Option<&'a Proof> {
    let rule = step.rule()?;
    let (hole, source) = (usize::from(rule.role.hole()?), &rule.conclusion.args[0]);
    let depth = spec.op(source.head()?).args[hole].depth();
    let premise = rule.hypotheses().nth(rule.role.premise()?)?;
    let mut ends =
        premise.claim.args.iter().chain(rule.conclusion.args.iter().map(|it| &it.children()[hole]));
    ends.all(|end| are_whole_scope(end.children(), depth)).then(|| step.congruent_premise())?
}

/// The most operations without laws that a rule tests on one way down. Nothing, if it tests whole terms.
fn sight_of(spec: &Spec, laws: &Laws, rule: &Rule) -> Option<usize> {
    let is_on_data = |premise: &Premise| matches!(premise, Premise::Where(_));
    (rule.is_plain && rule.premises.iter().all(is_on_data)).then_some(())?;
    depth(spec, laws, rule, (&rule.conclusion.args[0], 0))
}

fn depth(spec: &Spec, laws: &Laws, rule: &Rule, (pat, binders): (&Pat, u32)) -> Option<usize> {
    match pat {
        Pat::Op(op, _, pats) => {
            let mut parts = pats.iter().zip(spec.op(*op).args);
            let below = parts.try_fold(0, |most, (pat, arg)| {
                Some(depth(spec, laws, rule, (pat, binders + arg.depth()))?.max(most))
            })?;
            laws.is_algebraic(*op).then(|| below + usize::from(!laws.has_law(*op)))
        }
        Pat::Meta(meta, args) if rule.meta(*meta).kind.leaf().sort().is_some() => {
            (are_whole_scope(args, binders) && rule.conclusion.args[0].mentions(*meta) == 1)
                .then_some(0)
        }
        Pat::Var(..) => Some(1),
        _ => Some(0),
    }
}
