//! Which steps inside an argument can make an earlier rule apply to the term around it.

use super::moves::Move;
use super::parts::{any, inputs, is_same, needs, uses};
use crate::engines::Order;
use crate::engines::machine::program::EVERYWHERE;
use crate::terms::spec::{JudgmentId, Op, Pat, Premise, Rule, SortId, Spec};

/// Which sorts of variable the terms of each sort can hold.
pub struct Containment(Vec<Vec<bool>>);

impl Containment {
    pub fn new(spec: &Spec) -> Containment {
        let reachable = |root: usize| {
            let (mut found, mut todo) = (vec![false; spec.sorts.len()], vec![root]);
            while let Some(sort) = todo.pop() {
                if !std::mem::replace(&mut found[sort], true) {
                    let ops = spec.ops.iter().filter(|op| usize::from(op.sort) == sort);
                    let args = ops.flat_map(|op| op.args);
                    todo.extend(args.filter_map(|arg| arg.kind.leaf().sort().map(usize::from)));
                }
            }
            found
        };
        Containment((0..spec.sorts.len()).map(reachable).collect())
    }

    pub fn has(&self, term: SortId, variable: SortId) -> bool {
        self.0[usize::from(term)][usize::from(variable)]
    }
}

/// How much of an argument a rule looks at.
#[derive(Clone, Copy, Default)]
pub struct Sight {
    pub depth: u16,
    /// Whether some condition looks at all of a subterm. Its code notes when it gets that far.
    pub deep: bool,
}

impl Sight {
    pub const ALL: Sight = Sight { depth: EVERYWHERE, deep: false };
    const DEEP: Sight = Sight { depth: 0, deep: true };

    pub fn sees(self) -> bool {
        self.depth > 0 || self.deep
    }
}

pub struct Analysis<'a> {
    pub order: &'a Order,
    pub containment: &'a Containment,
    /// By judgment.
    pub is_predicate: &'a [bool],
}

impl Analysis<'_> {
    /// What a move sees of the argument that a later one enters.
    pub fn sight(&self, op: &Op, earlier: &Move, later: &Move) -> Sight {
        let (position, is_deep) = later.hole().expect("it enters an argument");
        match (earlier, earlier.hole()) {
            // A step changes the configuration too.
            _ if matches!(later, Move::Within { is_root: true, .. }) => Sight::ALL,
            (Move::Inlined(local), _) if local.reads_root || local.source.head().is_none() => {
                Sight::ALL
            }
            (_, Some((own, is_also_deep))) if own == position => {
                if is_deep || is_also_deep {
                    Sight::ALL
                } else {
                    Sight::default()
                }
            }
            _ => earlier.rule().zip(earlier.argument(position)).map_or(
                Sight::default(),
                |(rule, pat)| {
                    self.look(rule, pat, op.args[usize::from(position)].binders, &mut Vec::new())
                },
            ),
        }
    }

    /// `scope` holds the sorts of the binders around the pattern, and `open` the predicates entered.
    fn look(
        &self,
        rule: &'static Rule,
        pat: &Pat,
        scope: &[SortId],
        open: &mut Vec<JudgmentId>,
    ) -> Sight {
        match pat {
            Pat::Expr(_) => Sight::default(),
            Pat::Var(..) => Sight { depth: 1, deep: false },
            Pat::Op(op, _, pats) => {
                let parts = pats.iter().zip(self.order.spec.op(*op).args);
                let below =
                    widest(parts.map(|(pat, arg)| {
                        self.look(rule, pat, &[scope, arg.binders].concat(), open)
                    }));
                Sight { depth: below.depth + 1, ..below }
            }
            Pat::Meta(meta, args) => {
                let Some(sort) = rule.meta(*meta).kind.leaf().sort() else {
                    return Sight::default();
                };
                let is_called = |it: &Pat| matches!(it, Pat::Call(..)) && uses(rule, it, *meta) > 0;
                let deep =
                    inputs(self.order.spec, rule).map(|it| uses(rule, it, *meta)).sum::<usize>()
                        > 1
                        || scope.iter().filter(|bound| self.containment.has(sort, **bound)).count()
                            > args.len()
                        || rule.conclusion.args.iter().any(|it| any(it, &is_called));
                let asked =
                    rule.premises.iter().filter(|it| needs(rule, it, *meta)).map(|premise| {
                        match premise {
                            Premise::Absent(..) | Premise::Where(_) | Premise::Key(_) => {
                                Sight::default()
                            }
                            Premise::Holds(part)
                                if self.is_predicate[usize::from(part.claim.judgment)]
                                    && part.assumptions.is_empty()
                                    && part.claim.args[0]
                                        .as_meta()
                                        .is_some_and(|it| is_same(rule, it, *meta)) =>
                            {
                                self.look_into(part.claim.judgment, open)
                            }
                            _ => Sight::DEEP,
                        }
                    });
                widest(asked.chain([Sight { depth: 0, deep }]))
            }
            // No step changes the length of a sequence.
            Pat::Each(_, parts)
                if !parts.iter().any(|it| self.look(rule, it, scope, open).sees()) =>
            {
                Sight::default()
            }
            _ => Sight::DEEP,
        }
    }

    fn look_into(&self, judgment: JudgmentId, open: &mut Vec<JudgmentId>) -> Sight {
        if open.contains(&judgment) || open.len() > 2 {
            return Sight::DEEP;
        }
        open.push(judgment);
        let rules = self.order.rules(judgment).iter();
        let sight = widest(rules.map(|rule| self.look(rule, &rule.conclusion.args[0], &[], open)));
        open.pop();
        sight
    }
}

pub fn widest(sights: impl Iterator<Item = Sight>) -> Sight {
    sights.fold(Sight::default(), |a, b| Sight {
        depth: a.depth.max(b.depth),
        deep: a.deep || b.deep,
    })
}
