//! Which steps inside an argument can make an earlier rule apply to the term around it.

use crate::terms::spec::{JudgmentId, MetaId, Op, Pat, Premise, Rule, SortId, Spec};

/// Which sorts of variable the terms of each sort can hold.
pub(super) struct Containment(Vec<Vec<bool>>);

impl Containment {
    pub fn new(spec: &Spec) -> Containment {
        let reachable = |root: usize| {
            let (mut found, mut todo) = (vec![false; spec.sorts.len()], vec![root]);
            while let Some(sort) = todo.pop() {
                if !std::mem::replace(&mut found[sort], true) {
                    let args = spec
                        .ops
                        .iter()
                        .filter(|op| usize::from(op.sort) == sort)
                        .flat_map(|op| op.args);
                    todo.extend(args.filter_map(|arg| arg.kind.sort().map(usize::from)));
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

/// A rule of `~>` as the machine sees it.
#[derive(Clone, Copy)]
pub(crate) struct Move {
    /// A `=>` equation applies anywhere, so the ways into its arguments have no rule.
    pub rule: Option<&'static Rule>,
    /// The argument that it enters, if it is a congruence.
    pub hole: Option<u16>,
}

impl Move {
    pub fn argument(&self, position: u16) -> Option<&'static Pat> {
        match &self.rule?.conclusion.args[0] {
            Pat::Op(_, _, args) => args.get(usize::from(position)),
            _ => None,
        }
    }

    /// Whether its pattern allows this head at an argument.
    pub fn admits(&self, position: u16, head: usize) -> bool {
        self.argument(position).and_then(Pat::head).is_none_or(|op| usize::from(op) + 1 == head)
    }

    /// The argument without binders whose head the most moves of an operation test, if any does.
    pub fn key(op: &Op, moves: &[Move]) -> Option<u16> {
        let tests = |position: &u16| {
            moves.iter().filter_map(|step| step.argument(*position)?.head()).count()
        };
        let plain = (0..op.args.len() as u16)
            .rev()
            .filter(|position| op.args[usize::from(*position)].binders.is_empty());
        plain.max_by_key(tests).filter(|position| tests(position) > 0)
    }
}

/// How much of an argument a rule looks at.
#[derive(Clone, Copy, Default)]
pub(super) struct Sight {
    pub depth: u16,
    /// Whether some condition looks at all of a subterm.
    pub deep: bool,
}

pub(super) struct Analysis<'a> {
    spec: &'static Spec,
    containment: &'a Containment,
    /// By operation.
    moves: &'a [Vec<Move>],
    /// By judgment: whether it only holds of terms that have no step.
    only_normal: Vec<bool>,
}

/// The rules of a judgment that search uses.
pub(super) fn rules_of(
    spec: &'static Spec,
    judgment: JudgmentId,
) -> impl Iterator<Item = &'static Rule> {
    spec.rules.iter().filter(move |rule| !rule.manual && rule.conclusion.judgment == judgment)
}

impl<'a> Analysis<'a> {
    pub fn new(
        spec: &'static Spec,
        containment: &'a Containment,
        moves: &'a [Vec<Move>],
        predicates: &[JudgmentId],
    ) -> Self {
        let mut analysis =
            Analysis { spec, containment, moves, only_normal: vec![false; spec.judgments.len()] };
        // By induction on derivations: assume it of all, and withdraw it wherever a rule fails it.
        predicates.iter().for_each(|judgment| analysis.only_normal[usize::from(*judgment)] = true);
        while let Some(judgment) = predicates.iter().find(|judgment| {
            analysis.only_normal[usize::from(**judgment)]
                && !rules_of(spec, **judgment)
                    .all(|rule| analysis.is_normal(rule, &rule.conclusion.args[0]))
        }) {
            analysis.only_normal[usize::from(*judgment)] = false;
        }
        analysis
    }

    /// The predicates that a rule asks of one of its metavariables.
    fn predicates(&self, rule: &Rule, meta: MetaId) -> impl Iterator<Item = JudgmentId> + use<> {
        let (spec, claims) = (self.spec, rule.hypotheses().map(|hypothesis| &hypothesis.claim));
        let about = claims.filter(move |claim| {
            !spec.is_step(claim.judgment) && claim.args[0].as_meta() == Some(meta)
        });
        about.map(|claim| claim.judgment)
    }

    /// Whether no term that fits this part of a rule has a step.
    fn is_normal(&self, rule: &Rule, pat: &Pat) -> bool {
        match pat {
            Pat::Var(..) | Pat::Expr(_) => true,
            Pat::Meta(meta, _) => {
                self.predicates(rule, *meta).any(|judgment| self.only_normal[usize::from(judgment)])
            }
            Pat::Op(op, _, args) => self.moves[usize::from(*op)].iter().all(|step| {
                step.hole.is_some_and(|hole| self.is_normal(rule, &args[usize::from(hole)]))
                    || step.rule.is_some_and(|step| {
                        !self.may_overlap(&step.conclusion.args[0], rule, pat, 4)
                    })
            }),
            _ => unreachable!("only plain rules are compiled"),
        }
    }

    /// Whether a term may match both `source` and this part of a rule.
    fn may_overlap(&self, source: &Pat, rule: &Rule, pat: &Pat, effort: u32) -> bool {
        match (source, pat) {
            (Pat::Op(f, _, xs), Pat::Op(g, _, ys)) => {
                f == g && xs.iter().zip(*ys).all(|(x, y)| self.may_overlap(x, rule, y, effort))
            }
            (Pat::Op(..), Pat::Var(..)) => false,
            (Pat::Op(..), Pat::Meta(meta, _)) if effort > 0 => {
                self.predicates(rule, *meta).all(|judgment| {
                    rules_of(self.spec, judgment).any(|case| {
                        self.may_overlap(source, case, &case.conclusion.args[0], effort - 1)
                    })
                })
            }
            _ => true,
        }
    }

    /// Whether a move only applies once this argument has no step.
    pub fn needs_normal(&self, step: &Move, position: u16) -> bool {
        step.rule.zip(step.argument(position)).is_some_and(|(rule, pat)| self.is_normal(rule, pat))
    }

    /// What a move sees of an argument that still has a step.
    ///
    /// One that needs the argument to be normal sees nothing: it is tried when the machine returns.
    pub fn sight(&self, step: &Move, position: u16) -> Sight {
        match (step.rule, step.argument(position)) {
            (Some(rule), Some(pat))
                if step.hole != Some(position) && !self.is_normal(rule, pat) =>
            {
                let op = self.spec.op(rule.conclusion.args[0].head().expect("it has an argument"));
                self.look(rule, pat, op.args[usize::from(position)].binders, &mut Vec::new())
            }
            _ => Sight::default(),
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
                let parts = pats.iter().zip(self.spec.op(*op).args);
                let below =
                    widest(parts.map(|(pat, arg)| {
                        self.look(rule, pat, &[scope, arg.binders].concat(), open)
                    }));
                Sight { depth: below.depth + 1, ..below }
            }
            Pat::Meta(meta, args) => {
                let Some(sort) = rule.meta(*meta).kind.sort() else { return Sight::default() };
                let deep = rule.conclusion.args[0].mentions(*meta) > 1
                    || scope.iter().filter(|bound| self.containment.has(sort, **bound)).count()
                        > args.len()
                    || rule
                        .premises
                        .iter()
                        .any(|premise| matches!(premise, Premise::Occurs(_, m) if m == meta));
                let tests =
                    self.predicates(rule, *meta).map(|judgment| self.look_into(judgment, open));
                widest(tests.chain([Sight { depth: 0, deep }]))
            }
            _ => unreachable!("only plain rules are compiled"),
        }
    }

    fn look_into(&self, judgment: JudgmentId, open: &mut Vec<JudgmentId>) -> Sight {
        if open.contains(&judgment) || open.len() > 2 {
            return Sight { depth: 0, deep: true };
        }
        open.push(judgment);
        let sight = widest(
            rules_of(self.spec, judgment)
                .map(|rule| self.look(rule, &rule.conclusion.args[0], &[], open)),
        );
        open.pop();
        sight
    }
}

pub(super) fn widest(sights: impl Iterator<Item = Sight>) -> Sight {
    sights.fold(Sight::default(), |a, b| Sight {
        depth: a.depth.max(b.depth),
        deep: a.deep || b.deep,
    })
}
