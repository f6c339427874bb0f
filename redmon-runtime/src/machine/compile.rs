//! Deciding whether the machine can run a signature, and building its tables.

use super::code::Assembler;
use super::descents;
use super::program::{Action, Code, Head, Plan, Program, Return, Site, Verdict, Wake};
use super::reach::{Analysis, Containment, Move, rules_of, widest};
use super::value::MARKED_PREDICATES;
use crate::Strategy;
use crate::kernel::spec::{Arg, Hypothesis, JudgmentId, Op, Pat, Premise, Rule, Spec};
use crate::kernel::{Hints, Node, Theory};

impl Program {
    /// The program for a signature's `~>`, if each of its rules is a congruence on one argument or
    /// has no premises but conditions and predicates.
    pub(crate) fn compile(theory: &Theory, strategy: Strategy) -> Option<Program> {
        let spec = theory.spec;
        if !spec.equations.is_empty() {
            return None;
        }
        let containment = Containment::new(spec);
        let (mut moves, mut predicates) = (vec![Vec::new(); spec.ops.len()], Vec::new());
        for rule in
            (0..spec.sorts.len() as JudgmentId).flat_map(|sort| theory.rules(sort, strategy))
        {
            let (steps, tests): (Vec<_>, Vec<_>) =
                rule.hypotheses().partition(|h| spec.is_step(h.claim.judgment));
            let hole = match steps.as_slice() {
                [] => None,
                [step] => Some(hole(spec, &containment, rule, step)?),
                _ => return None,
            };
            tests.into_iter().try_for_each(|test| add_predicate(spec, test, &mut predicates))?;
            moves[usize::from(rule.conclusion.args[0].head()?)]
                .push(Move { rule: Some(rule), hole });
        }
        let is_endless =
            |judgment: &JudgmentId| returns_to(spec, *judgment, *judgment, predicates.len());
        (!predicates.iter().any(is_endless))
            .then(|| Builder::build(spec, &containment, &moves, &predicates))
    }

    /// The program that applies `=>` equations anywhere, outermost first.
    pub(crate) fn rewriting(spec: &'static Spec, equations: &[&'static Rule]) -> Program {
        let moves = |op: &'static Op| {
            let own = equations.iter().filter(|rule| rule.conclusion.args[0].head() == Some(op.id));
            let terms = op.args.iter().zip(0..).filter(|(arg, _)| arg.kind.sort().is_some());
            let contractions = own.map(|rule| Move { rule: Some(rule), hole: None });
            contractions
                .chain(terms.map(|(_, hole)| Move { rule: None, hole: Some(hole) }))
                .collect()
        };
        Builder::build(
            spec,
            &Containment::new(spec),
            &spec.ops.iter().map(moves).collect::<Vec<_>>(),
            &[],
        )
    }
}

/// For each rule, the argument that it enters, if it is a congruence that asks nothing at all.
pub(crate) fn plain_holes(spec: &'static Spec) -> Vec<Option<u16>> {
    let containment = Containment::new(spec);
    let plain = |rule: &'static Rule| {
        let ([Premise::Holds(step)], Pat::Op(op, _, args)) =
            (rule.premises, rule.conclusion.args.first()?)
        else {
            return None;
        };
        let takes_anything = |(pat, arg): (&'static Pat, &Arg)| {
            let visible =
                |bound: &&u16| arg.kind.sort().is_some_and(|sort| containment.has(sort, **bound));
            pat.as_meta().is_some_and(|meta| {
                rule.conclusion.args[0].mentions(meta) == 1
                    && rule.meta(meta).deps.len() == arg.binders.iter().filter(visible).count()
            })
        };
        let is_plain = rule.congruence && args.iter().zip(spec.op(*op).args).all(takes_anything);
        is_plain.then(|| hole(spec, &containment, rule, step))?
    };
    spec.rules.iter().map(plain).collect()
}

/// The argument that a congruence rule enters, if it asks nothing else of that argument.
fn hole(
    spec: &Spec,
    containment: &Containment,
    rule: &'static Rule,
    step: &Hypothesis,
) -> Option<u16> {
    let (Pat::Op(op, _, args), [from, to]) = (&rule.conclusion.args[0], step.claim.args) else {
        return None;
    };
    let (from, to) = (from.as_meta()?, to.as_meta()?);
    let position = args.iter().position(|arg| arg.as_meta() == Some(from))?;
    let sort = rule.meta(from).kind.sort()?;
    let visible = spec.op(*op).args[position]
        .binders
        .iter()
        .filter(|bound| containment.has(sort, **bound))
        .count();
    let is_tested = |premise: &Premise| match premise {
        Premise::Holds(other) => {
            !std::ptr::eq(other, step)
                && other.claim.args.iter().any(|arg| arg.mentions(from) + arg.mentions(to) > 0)
        }
        Premise::Occurs(_, meta) => [from, to].contains(meta),
        Premise::Absent(..) | Premise::Where(_) => false,
    };
    let is_plain = rule.congruence
        && step.assumptions.is_empty()
        && rule.conclusion.args[0].mentions(from) == 1
        && [from, to].iter().all(|meta| rule.meta(*meta).deps.len() == visible)
        && !rule.premises.iter().any(is_tested);
    is_plain.then_some(position as u16)
}

/// Adds the judgment of a premise, if it and all that it needs are *predicates*: judgments of one
/// term, whose premises are conditions and predicates on the parts of that term.
fn add_predicate(
    spec: &'static Spec,
    premise: &Hypothesis,
    predicates: &mut Vec<JudgmentId>,
) -> Option<()> {
    let judgment = premise.claim.judgment;
    let ([position], [subject], []) =
        (spec.judgment(judgment).positions, premise.claim.args, premise.assumptions)
    else {
        return None;
    };
    subject.as_meta().filter(|_| position.input && position.kind.sort().is_some())?;
    if !predicates.contains(&judgment) {
        predicates.push(judgment);
        rules_of(spec, judgment)
            .flat_map(Rule::hypotheses)
            .try_for_each(|inner| add_predicate(spec, inner, predicates))?;
    }
    Some(())
}

/// Whether testing `from` may test `goal` on the very same term, within so many premises.
fn returns_to(spec: &'static Spec, goal: JudgmentId, from: JudgmentId, premises: usize) -> bool {
    let on_whole_term =
        rules_of(spec, from).filter(|rule| rule.conclusion.args[0].head().is_none());
    let mut next = on_whole_term.flat_map(Rule::hypotheses).map(|premise| premise.claim.judgment);
    premises > 0 && next.any(|next| next == goal || returns_to(spec, goal, next, premises - 1))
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

impl<'a> Builder<'a> {
    fn build(
        spec: &'static Spec,
        containment: &'a Containment,
        moves: &'a [Vec<Move>],
        predicates: &'a [JudgmentId],
    ) -> Program {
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
