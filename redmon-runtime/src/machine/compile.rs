//! Deciding whether the machine can run a signature, and building its tables.

use super::code::Assembler;
use super::heap::MARKED_PREDICATES;
use super::program::{Action, Code, Head, Program, Site, Verdict, Wake};
use super::reach::{Analysis, Containment, Move, rules_of, widest};
use crate::Strategy;
use crate::kernel::spec::{Hypothesis, JudgmentId, Op, Pat, Premise, Rule, Spec};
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
    predicates: &'a [JudgmentId],
    analysis: Analysis<'a>,
    program: Program,
}

/// A move with its action.
struct Compiled {
    step: Move,
    action: Action,
    reuses_root: bool,
}

impl<'a> Builder<'a> {
    fn build(
        spec: &'static Spec,
        containment: &'a Containment,
        moves: &'a [Vec<Move>],
        predicates: &'a [JudgmentId],
    ) -> Program {
        let (sites, codes, blank) = (Vec::new(), Vec::new(), Node::holding(Hints::default()));
        let heads = vec![Head { inert: true, ..Head::default() }];
        let program = Program { heads, sites, codes, predicates: Vec::new(), registers: 2, blank };
        let analysis = Analysis::new(spec, containment, moves, predicates);
        let mut builder = Builder { spec, containment, predicates, analysis, program };
        builder.program.predicates =
            predicates.iter().map(|judgment| builder.verdicts(*judgment)).collect();
        for (op, moves) in spec.ops.iter().zip(moves) {
            let head = builder.head(op, moves);
            builder.program.heads.push(head);
        }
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

    fn add(&mut self, code: Code) -> u32 {
        self.program.codes.push(code);
        self.program.codes.len() as u32 - 1
    }

    fn verdicts(&mut self, judgment: JudgmentId) -> Vec<Verdict> {
        let mut cases = Vec::new();
        for rule in rules_of(self.spec, judgment) {
            let (code, _) = self.code(rule, None, None);
            let head = rule.conclusion.args[0].head().map(|op| usize::from(op) + 1);
            cases.push((head, (!code.instructions.is_empty()).then(|| self.add(code))));
        }
        let verdict = |head: usize| {
            let fitting = cases.iter().filter(|(own, _)| own.is_none_or(|own| own == head));
            match fitting.map(|(_, code)| *code).collect::<Option<Box<[u32]>>>() {
                None => Verdict::Always,
                Some(codes) if codes.is_empty() => Verdict::Never,
                Some(codes) => Verdict::Depends(codes),
            }
        };
        (0..=self.spec.ops.len()).map(verdict).collect()
    }

    fn head(&mut self, op: &'static Op, moves: &[Move]) -> Head {
        let tests = |position: &u16| {
            moves
                .iter()
                .filter(|step| step.argument(*position).and_then(Pat::head).is_some())
                .count()
        };
        let plain = (0..op.args.len() as u16)
            .rev()
            .filter(|position| op.args[usize::from(*position)].binders.is_empty());
        let key = plain.max_by_key(tests).filter(|position| tests(position) > 0);
        let mut compiled = Vec::new();
        for step in moves {
            let next = self.action(op, key, *step, &compiled);
            compiled.push(next);
        }
        let plan = |head: usize| {
            let fitting = compiled
                .iter()
                .filter(|known| key.is_none_or(|key| admits(&known.step, key, head)));
            fitting.map(|known| known.action).collect()
        };
        let depends = |predicate: &u16| {
            matches!(
                self.program.predicates[usize::from(*predicate)][usize::from(op.id) + 1],
                Verdict::Depends(_)
            )
        };
        Head {
            op: Some(op),
            inert: moves.is_empty(),
            key,
            plans: (0..if key.is_some() { self.spec.ops.len() + 1 } else { 1 }).map(plan).collect(),
            marked: (0..MARKED_PREDICATES.min(self.predicates.len() as u16))
                .filter(depends)
                .collect(),
        }
    }

    fn action(&mut self, op: &Op, key: Option<u16>, step: Move, earlier: &[Compiled]) -> Compiled {
        let Some(hole) = step.hole else {
            let rule = step.rule.expect("a contraction has a rule");
            let (code, reuses_root) = self.code(rule, key, Some(&rule.conclusion.args[1]));
            return Compiled { step, action: Action::Contract(self.add(code)), reuses_root };
        };
        let guard = step
            .rule
            .map(|rule| self.code(rule, key, None).0)
            .filter(|code| !code.instructions.is_empty());
        let watchers: Vec<_> =
            (earlier.iter().map(|known| (known, self.analysis.sight(&known.step, hole))))
                .filter(|(_, sight)| sight.depth > 0 || sight.deep)
                .collect();
        let sight = widest(watchers.iter().map(|(_, sight)| *sight));
        let is_key = key == Some(hole);
        let wake = |head: usize| {
            let mut woken = watchers
                .iter()
                .map(|(known, _)| known)
                .filter(|known| admits(&known.step, hole, head));
            match (woken.next(), woken.next()) {
                (None, _) => Wake::Nothing,
                (
                    Some(Compiled { action: Action::Contract(code), reuses_root: false, .. }),
                    None,
                ) if is_key
                    && !sight.deep
                    && sight.depth == 1
                    && self.is_first_on(earlier, hole, head, *code) =>
                {
                    Wake::Try(*code)
                }
                _ => Wake::Revisit,
            }
        };
        let wakes = (0..=self.spec.ops.len()).map(wake).collect();
        let site = Site {
            hole,
            binders: op.args[usize::from(hole)].binders.len() as u16,
            is_key,
            guard: guard.map(|code| self.add(code)),
            reach: sight.depth,
            has_deep_condition: sight.deep,
            wakes,
        };
        self.program.sites.push(site);
        Compiled {
            step,
            action: Action::Descend(self.program.sites.len() as u32 - 1),
            reuses_root: false,
        }
    }

    /// Whether no move before this contraction can newly apply, now that the hole has this head.
    fn is_first_on(&self, earlier: &[Compiled], hole: u16, head: usize, code: u32) -> bool {
        let mut before = earlier.iter().take_while(|known| known.action != Action::Contract(code));
        before.all(|known| !admits(&known.step, hole, head))
    }
}

/// Whether a move's pattern allows this head at an argument.
fn admits(step: &Move, position: u16, head: usize) -> bool {
    step.argument(position).and_then(Pat::head).is_none_or(|op| usize::from(op) + 1 == head)
}
