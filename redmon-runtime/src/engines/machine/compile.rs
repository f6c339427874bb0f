//! Deciding whether the machine can run a signature, and building its tables.

use super::code::Assembler;
use super::descents;
use super::program::{Action, Code, Head, Plan, Program, Return, Site, Verdict, Wake};
use super::reach::{Analysis, Containment, Move, rules_of, widest};
use super::value::MARKED_PREDICATES;
use crate::engines::Order;
use crate::terms::spec::{JudgmentId, Op, Pat, Role, Rule, Spec};
use crate::terms::{Hints, Node};

impl Program {
    /// The program for a signature's `~>`, if each of its rules has a hole or is a contraction.
    pub(crate) fn compile(order: &Order) -> Option<Program> {
        let spec = order.spec;
        if !spec.equations.is_empty() || spec.has_structures() {
            return None;
        }
        let (mut moves, mut predicates) = (vec![Vec::new(); spec.ops.len()], Vec::new());
        for rule in (0..spec.sorts.len() as JudgmentId).flat_map(|sort| order.rules(sort)) {
            let hole = rule.role.hole();
            if hole.is_none() && rule.role != Role::Contraction {
                return None;
            }
            add_predicates(spec, rule, &mut predicates);
            moves[usize::from(rule.conclusion.args[0].head()?)]
                .push(Move { rule: Some(rule), hole });
        }
        Some(Builder::build(spec, &moves, &predicates))
    }

    /// The program that applies `=>` equations anywhere, outermost first, if there are any.
    pub(crate) fn rewriting(spec: &'static Spec) -> Option<Program> {
        let equations = spec.equations.iter().filter(|it| it.oriented).map(|it| &it.rule);
        equations.clone().next().filter(|_| !spec.has_structures())?;
        let moves = |op: &'static Op| {
            let own =
                equations.clone().filter(|rule| rule.conclusion.args[0].head() == Some(op.id));
            let terms = op.args.iter().zip(0..).filter(|(arg, _)| arg.kind.sort().is_some());
            let contractions = own.map(|rule| Move { rule: Some(rule), hole: None });
            contractions
                .chain(terms.map(|(_, hole)| Move { rule: None, hole: Some(hole) }))
                .collect()
        };
        Some(Builder::build(spec, &spec.ops.iter().map(moves).collect::<Vec<_>>(), &[]))
    }
}

/// Adds the predicates that a rule tests, and those that they test in turn.
fn add_predicates(spec: &'static Spec, rule: &Rule, predicates: &mut Vec<JudgmentId>) {
    for judgment in rule.hypotheses().map(|premise| premise.claim.judgment) {
        if !spec.is_step(judgment) && !predicates.contains(&judgment) {
            predicates.push(judgment);
            rules_of(spec, judgment).for_each(|rule| add_predicates(spec, rule, predicates));
        }
    }
}

struct Builder<'a> {
    spec: &'static Spec,
    containment: &'a Containment,
    moves: &'a [Vec<Move>],
    predicates: &'a [JudgmentId],
    analysis: Analysis<'a>,
    program: Program,
}

/// A move, with the code of its contraction or of its guard.
struct Compiled {
    step: Move,
    code: Option<&'static Code>,
    reuses_root: bool,
}

impl Builder<'_> {
    fn build(spec: &'static Spec, moves: &[Vec<Move>], predicates: &[JudgmentId]) -> Program {
        let containment = &Containment::new(spec);
        let blank = Node::holding(Hints::default());
        let heads = vec![Head { inert: true, ..Head::default() }];
        let program = Program { heads, predicates: Vec::new(), registers: 2, blank };
        let analysis = Analysis::new(spec, containment, moves, predicates);
        let mut builder = Builder { spec, containment, moves, predicates, analysis, program };
        builder.program.predicates =
            predicates.iter().map(|judgment| builder.verdicts(*judgment)).collect();
        for op in spec.ops {
            let head = builder.head(op);
            builder.program.heads.push(head);
        }
        descents::add(&builder.program);
        builder.program
    }

    /// Compiles a rule, and says whether its result needs the whole of its source.
    fn code(
        &mut self,
        rule: &'static Rule,
        key: Option<u16>,
        target: Option<&'static Pat>,
    ) -> (Code, bool) {
        let mut assembler = Assembler::new(self.spec, rule, self.containment, key);
        assembler.test(|judgment| {
            self.predicates.iter().position(|known| *known == judgment).map(|n| n as u16)
        });
        let code = assembler.finish(target);
        self.program.registers = self.program.registers.max(assembler.registers.into());
        (code, assembler.reuses_root)
    }

    fn verdicts(&mut self, judgment: JudgmentId) -> Vec<Verdict> {
        let mut cases = Vec::new();
        for rule in rules_of(self.spec, judgment) {
            let (code, _) = self.code(rule, None, None);
            let head = rule.conclusion.args[0].head().map(|op| usize::from(op) + 1);
            cases.push((head, (!code.instructions.is_empty()).then(|| keep(code))));
        }
        let verdict = |head: usize| {
            let fitting = cases.iter().filter(|(own, _)| own.is_none_or(|own| own == head));
            match fitting.map(|(_, code)| *code).collect::<Option<Box<[_]>>>() {
                None => Verdict::Always,
                Some(codes) if codes.is_empty() => Verdict::Never,
                Some(codes) => Verdict::Depends(codes),
            }
        };
        (0..=self.spec.ops.len()).map(verdict).collect()
    }

    fn head(&mut self, op: &'static Op) -> Head {
        let moves = &self.moves[usize::from(op.id)];
        let key = Move::key(op, moves);
        let depends = |predicate: &u16| {
            let verdicts = &self.program.predicates[usize::from(*predicate)];
            matches!(verdicts[usize::from(op.id) + 1], Verdict::Depends(_))
        };
        let predicates = 0..MARKED_PREDICATES.min(self.predicates.len() as u16);
        let marked: Box<[u16]> = predicates.filter(depends).collect();
        let codes: Vec<_> = moves.iter().map(|step| self.compiled(key, *step)).collect();
        let action = |(position, own): (usize, &Compiled)| match own.step.hole {
            Some(hole) => Action::Descend(
                hole,
                keep(self.site(op, key, hole, &codes, position, marked.is_empty())),
            ),
            None => Action::Contract(own.code.expect("a contraction has code")),
        };
        let actions: Vec<_> = codes.iter().enumerate().map(action).collect();
        let plan = |head: usize| {
            let fits = |(step, _): &(&Move, &Action)| key.is_none_or(|key| step.admits(key, head));
            let actions: Box<[_]> =
                moves.iter().zip(&actions).filter(fits).map(|(_, action)| *action).collect();
            let has_rules = head > 0 && !self.moves[head - 1].is_empty();
            let spine = match actions.first() {
                Some(Action::Descend(_, site)) if has_rules && site.is_key => {
                    (site.guard.is_none() && !site.has_deep_condition).then_some(*site)
                }
                _ => None,
            };
            Plan { actions, spine }
        };
        Head {
            op: Some(op),
            arity: op.args.len() as u32,
            binders: op.binders_before(op.args.len()) as u16,
            inert: moves.is_empty(),
            key,
            plans: (0..if key.is_some() { self.spec.ops.len() + 1 } else { 1 }).map(plan).collect(),
            marked,
        }
    }

    fn compiled(&mut self, key: Option<u16>, step: Move) -> Compiled {
        let Some(rule) = step.rule else {
            return Compiled { step, code: None, reuses_root: false };
        };
        let target = step.hole.is_none().then(|| &rule.conclusion.args[1]);
        let (code, reuses_root) = self.code(rule, key, target);
        let is_needed = target.is_some() || !code.instructions.is_empty();
        Compiled { step, code: is_needed.then(|| keep(code)), reuses_root }
    }

    /// The site of the move at `position` among those of an operation.
    fn site(
        &self,
        op: &'static Op,
        key: Option<u16>,
        hole: u16,
        moves: &[Compiled],
        position: usize,
        is_unmarked: bool,
    ) -> Site {
        let (earlier, is_key) = (&moves[..position], key == Some(hole));
        let sights: Vec<_> =
            earlier.iter().map(|known| self.analysis.sight(&known.step, hole)).collect();
        let sight = widest(sights.iter().copied());
        // A contraction can run on the old term and the new key, if it never needs them together.
        let shortcut = |known: &Compiled| {
            known.code.filter(|_| is_key && known.step.hole.is_none() && !known.reuses_root)
        };
        // An earlier move that waits for the hole to be normal is tried when the machine returns.
        let waits: Vec<_> =
            earlier.iter().map(|known| self.analysis.needs_normal(&known.step, hole)).collect();
        let wake = |head: usize| {
            let admitted = (0..position).filter(|at| earlier[*at].step.admits(hole, head));
            let sees = |at: &usize| sights[*at].depth > 0 || sights[*at].deep;
            let mut woken = admitted.clone().filter(sees);
            match (woken.next(), woken.next()) {
                (None, _) => Wake::Nothing,
                (Some(only), None)
                    if sight.depth == 1
                        && admitted.take_while(|at| *at < only).all(|at| !waits[at]) =>
                {
                    shortcut(&earlier[only]).map_or(Wake::Revisit, Wake::Try)
                }
                _ => Wake::Revisit,
            }
        };
        let finish = |head: usize| {
            let open = moves.iter().enumerate().filter(|(at, known)| {
                known.step.hole != Some(hole)
                    && waits.get(*at).is_none_or(|waits| *waits)
                    && known.step.admits(hole, head)
            });
            match open.map(|(_, known)| shortcut(known)).next() {
                None if is_unmarked => Return::Normal,
                Some(Some(code)) => Return::Try(code),
                _ => Return::Revisit,
            }
        };
        Site {
            op,
            hole,
            binders: op.args[usize::from(hole)].binders.len() as u16,
            is_key,
            guard: moves[position].code,
            reach: sight.depth,
            has_deep_condition: sight.deep,
            wakes: (0..=self.spec.ops.len()).map(wake).collect(),
            returns: (0..=self.spec.ops.len()).map(finish).collect(),
        }
    }
}

fn keep<T>(part: T) -> &'static T {
    Box::leak(Box::new(part))
}
