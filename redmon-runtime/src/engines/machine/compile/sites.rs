//! The tables of one head: its actions, and for each site what a step or a return there leads to.

use super::holes::{Hole, Level};
use super::keep;
use super::linker::Linker;
use super::moves::{Move, Moves};
use super::reach::{Analysis, Sight, widest};
use super::shapes::Shapes;
use crate::engines::machine::Slowness;
use crate::engines::machine::assemble::{Assembled, Assembler, Fit};
use crate::engines::machine::code::Code;
use crate::engines::machine::program::{
    Action, EVERYWHERE, Head, Plan, Return, Site, Verdict, Wake,
};
use crate::engines::machine::value::MARKED_PREDICATES;
use crate::terms::spec::{Op, Pat, Rule};
use crate::terms::structure::{self, CELL, head};

/// The moves of an operation, with their codes.
pub struct Operation {
    op: &'static Op,
    /// The argument without binders whose head the most moves test, if any does.
    key: Option<u16>,
    moves: Vec<Compiled>,
}

struct Compiled {
    step: Move,
    /// That of its contraction or of its guard.
    code: Option<&'static Code>,
    reuses_root: bool,
    inner: Option<&'static Site>,
}

pub fn assemble(linker: &mut Linker<'_>, op: &'static Op, moves: &[Move]) -> Operation {
    let tests = |position: &u16| moves.iter().filter_map(|step| step.needs(*position)).count();
    let plain =
        (0..op.args.len() as u16).rev().filter(|at| op.args[usize::from(*at)].binders.is_empty());
    // A configuration changes under its frame, so no table may speak of its arguments.
    let has_root = moves.iter().any(|it| matches!(it, Move::Within { is_root: true, .. }));
    let key = plain.max_by_key(tests).filter(|position| tests(position) > 0 && !has_root);
    Operation {
        op,
        key,
        moves: moves.iter().map(|step| compile(linker, key, step.clone())).collect(),
    }
}

fn compile(linker: &mut Linker<'_>, key: Option<u16>, step: Move) -> Compiled {
    let Some(rule) = step.rule() else {
        return Compiled { step, code: None, reuses_root: false, inner: None };
    };
    if let Move::Enter(_, hole) = &step {
        let (code, inner) = levels(linker, rule, hole, key).unwrap_or_else(|why| {
            linker.note(rule, why);
            (Some(keep(Assembler::new(linker, rule).outline_of_guard())), None)
        });
        return Compiled { step, code, reuses_root: false, inner };
    }
    let Assembled { code, reuses_root, .. } =
        Assembler::new(linker, rule).step(&step, key).unwrap_or_else(|why| {
            linker.note(rule, why);
            Assembler::new(linker, rule).outline_of_step(&step, key)
        });
    let splits = |pat: &Pat| matches!(pat, Pat::Plug(..));
    if !matches!(step, Move::Inlined(_)) && super::parts::any(&rule.conclusion.args[0], &splits) {
        linker.note(rule, Slowness::WholeContext);
    }
    Compiled { step, code: Some(keep(code)), reuses_root, inner: None }
}

/// The guard of a site, and the levels below its first.
fn levels(
    linker: &mut Linker<'_>,
    rule: &'static Rule,
    hole: &Hole,
    key: Option<u16>,
) -> Fit<(Option<&'static Code>, Option<&'static Site>)> {
    let needed = |code: Code| (!code.instructions.is_empty()).then(|| keep(code));
    let (mut inner, mut skipped) = (None, None);
    for level in hole.levels[1..].iter().rev() {
        inner = Some(keep(match *level {
            Level::Argument(pat, at) => {
                let Pat::Op(op, ..) = pat else { unreachable!("it is an operation") };
                Site { inner, ..level_of(linker, linker.order.spec.op(*op), at, Return::Pass) }
            }
            Level::Among { whole, repeat, before, element } => {
                let guard = needed(Assembler::new(linker, rule).element(
                    element,
                    skipped.replace(whole),
                    None,
                )?);
                let passes =
                    keep(Assembler::new(linker, rule).element(before, None, Some(repeat))?);
                Site {
                    inner,
                    guard,
                    passes: Some(passes),
                    ..level_of(linker, structure::op(CELL), 0, Return::Next)
                }
            }
        }));
    }
    Ok((needed(Assembler::new(linker, rule).guard(hole, skipped, key)?), inner))
}

/// A site that no earlier rule looks into.
fn level_of(linker: &Linker<'_>, op: &'static Op, hole: u16, then: Return) -> Site {
    Site {
        op,
        hole,
        binders: op.args[usize::from(hole)].binders.len() as u16,
        is_key: false,
        guard: None,
        stand_in: None,
        reach: 0,
        has_deep_condition: false,
        wakes: vec![Wake::Nothing; linker.head_count()],
        returns: vec![then; linker.head_count()],
        inner: None,
        passes: None,
    }
}

pub fn passed(linker: &Linker<'_>) -> &'static Site {
    keep(level_of(linker, structure::op(CELL), 1, Return::Pass))
}

/// A frame, for splitting a term by.
pub fn of_frame(
    linker: &mut Linker<'_>,
    rule: &'static Rule,
    hole: &Hole,
) -> Option<&'static Site> {
    let (guard, inner) = levels(linker, rule, hole, None).ok()?;
    let op = linker.order.spec.op(rule.conclusion.args[0].head()?);
    Some(keep(Site { guard, inner, ..level_of(linker, op, hole.argument(), Return::Revisit) }))
}

pub fn giving_up(linker: &mut Linker<'_>, rule: &'static Rule) -> &'static Site {
    let guard = Some(keep(Assembler::new(linker, rule).outline_of_guard()));
    keep(Site { guard, ..level_of(linker, structure::op(CELL), 0, Return::Revisit) })
}

impl Operation {
    pub fn head(&self, linker: &mut Linker<'_>, all: &Moves, shapes: &mut Shapes<'_>) -> Head {
        let Operation { op, key, ref moves } = *self;
        let depends = |predicate: &u16| {
            matches!(
                linker.verdicts[usize::from(*predicate)][usize::from(head(op.id))],
                Verdict::Depends(_)
            )
        };
        let marked: Box<[u16]> =
            (0..MARKED_PREDICATES.min(linker.predicates.len() as u16)).filter(depends).collect();
        let reads_root =
            moves.iter().any(|it| matches!(it.step, Move::Inlined(local) if local.reads_root));
        let action = |(position, own): (usize, &Compiled)| {
            let Some((hole, is_deep)) = own.step.hole() else {
                return Action::Contract(own.code.expect("a contraction has code"));
            };
            let mut site = self.site(linker, shapes, position, marked.is_empty() && !reads_root);
            let is_root = matches!(own.step, Move::Within { is_root: true, .. });
            if !is_root && !is_deep {
                return Action::Descend(hole, keep(site));
            }
            site.returns.fill(if is_root { Return::Root } else { Return::Revisit });
            Action::Burrow(keep(site))
        };
        let actions: Vec<_> = moves.iter().enumerate().map(action).collect();
        let plan = |head: u16| {
            let fits =
                |(own, _): &(&Compiled, &Action)| key.is_none_or(|key| own.admits(key, head));
            let actions: Box<[_]> =
                moves.iter().zip(&actions).filter(fits).map(|(_, action)| *action).collect();
            let spine = match actions.first() {
                Some(Action::Descend(_, site))
                    if site.is_key && !all.by_head[usize::from(head)].is_empty() =>
                {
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
            plans: (0..if key.is_some() { all.by_head.len() as u16 } else { 1 })
                .map(plan)
                .collect(),
            marked,
        }
    }

    /// The site of the move at `position`.
    fn site(
        &self,
        linker: &mut Linker<'_>,
        shapes: &mut Shapes<'_>,
        position: usize,
        is_unmarked: bool,
    ) -> Site {
        let Operation { op, key, ref moves } = *self;
        let (earlier, own) = (&moves[..position], &moves[position]);
        let (hole, is_deep) = own.step.hole().expect("it enters an argument");
        let analysis = Analysis {
            order: linker.order,
            containment: linker.containment,
            is_predicate: &linker.is_predicate,
        };
        // A move that cannot apply while the hole has a step waits, and is tried when the machine returns.
        let (sights, waits): (Vec<_>, Vec<_>) = (earlier.iter())
            .map(|known| match analysis.sight(op, &known.step, &own.step) {
                sight if sight.sees() && !known.step.meets(&own.step, op, shapes) => {
                    (Sight::default(), true)
                }
                sight => (sight, false),
            })
            .unzip();
        for (known, _) in earlier.iter().zip(&sights).filter(|(_, it)| it.depth == EVERYWHERE) {
            known.step.rule().into_iter().for_each(|rule| linker.note(rule, Slowness::Watches));
        }
        let (sight, is_key) = (widest(sights.iter().copied()), key == Some(hole) && !is_deep);
        // A contraction can run on the old term and the new key, if it never needs them together.
        let shortcut = |known: &Compiled| {
            known.code.filter(|_| is_key && known.step.hole().is_none() && !known.reuses_root)
        };
        let wake = |head: u16| {
            let admitted = (0..position).filter(|at| earlier[*at].admits(hole, head));
            let mut woken = admitted.clone().filter(|at| sights[*at].sees());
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
        let finish = |head: u16| {
            let open = moves.iter().enumerate().filter(|(at, known)| {
                known.step.hole() != Some((hole, false))
                    && waits.get(*at).is_none_or(|waits| *waits)
                    && known.admits(hole, head)
            });
            match open.map(|(_, known)| shortcut(known)).next() {
                None if is_unmarked => Return::Normal,
                Some(Some(code)) => Return::Try(code),
                _ => Return::Revisit,
            }
        };
        let heads = 0..linker.head_count() as u16;
        let stand_in = match own.step {
            Move::Enter(rule, Hole { step: Some(_), .. }) if own.code.is_some() || is_deep => Some(
                keep(Assembler::new(linker, rule).outline_of_step(&Move::Contract(rule), key).code),
            ),
            _ => None,
        };
        Site {
            is_key,
            guard: own.code,
            stand_in,
            reach: sight.depth,
            has_deep_condition: sight.deep,
            wakes: heads.clone().map(wake).collect(),
            returns: heads.map(finish).collect(),
            inner: own.inner,
            ..level_of(linker, op, hole, Return::Revisit)
        }
    }
}

impl Compiled {
    /// Whether its pattern allows this head at an argument.
    fn admits(&self, position: u16, head: u16) -> bool {
        self.step.needs(position).is_none_or(|own| own == head)
    }
}
