//! Productions and the forms of judgments, as rules with no premises. So they are set as rules are.

use crate::binders::notation_binders;
use redmon_runtime::untyped::spec::{
    Binder, BinderId, Claim, JudgmentId, Kind, Meta, MetaId, Notation, Op, Pat, Repeat, Role, Rule,
    Spec,
};
use redmon_runtime::untyped::structure::{EMPTY, PAIR};

pub struct Forms {
    /// The pattern of each notation, with the names that the user gave its holes.
    pub notations: Vec<Rule>,
    /// By operation: its forms, each the one argument of a conclusion.
    pub productions: Vec<Vec<Rule>>,
    /// By judgment or function.
    pub judgments: Vec<Rule>,
    /// For each judgment that is assumed: a claim about the rule's one binder.
    pub assumptions: Vec<Rule>,
}

impl Forms {
    pub fn new(spec: &'static Spec) -> Forms {
        let notations = || spec.notations.iter().chain(spec.latex.notations);
        let productions = |op: &'static Op| {
            let own =
                notations().filter(|it| it.judgment.is_none() && it.args[0].head() == Some(op.id));
            let (general, special): (Vec<_>, Vec<_>) =
                own.partition(|it| it.args[0].children().iter().all(is_general));
            let first = general.last().map_or_else(|| operation(op), |it| pattern(spec, it, true));
            [first].into_iter().chain(special.iter().map(|it| pattern(spec, it, true))).collect()
        };
        let ids = 0..(spec.judgments.len() + spec.functions.len()) as JudgmentId;
        let claims = || spec.rules.iter().flat_map(Rule::hypotheses).flat_map(|it| it.assumptions);
        let assumption = |id| {
            let mut args = claims().find(|claim| claim.judgment == id)?.args.iter().enumerate();
            let variable = args.find_map(|(at, pat)| match *pat {
                Pat::Var(_, sort) | Pat::Member(_, sort, _) => {
                    Some((at, Binder { name: "_", sort, group: None }))
                }
                _ => None,
            });
            Some(judgment(spec, id, variable))
        };
        Forms {
            notations: notations().map(|it| pattern(spec, it, false)).collect(),
            productions: spec.ops.iter().map(productions).collect(),
            judgments: ids.clone().map(|id| judgment(spec, id, None)).collect(),
            assumptions: ids.filter_map(assumption).collect(),
        }
    }
}

/// Whether a part of a notation's pattern fits anything of its kind.
fn is_general(pat: &Pat) -> bool {
    match pat {
        Pat::Meta(..) => true,
        Pat::Each(_, [each, _]) | Pat::Entries { parts: [each, _], .. } => is_general(each),
        Pat::Op(PAIR, _, parts) => parts.iter().all(is_general),
        _ => false,
    }
}

fn meta(name: &'static str, kind: Kind) -> Meta {
    Meta { name, kind, repeats: 0, deps: &[], context: None }
}

fn holes(count: usize) -> Vec<Pat> {
    (0..count as MetaId).map(|id| Pat::Meta(id, &[])).collect()
}

fn rule(
    judgment: JudgmentId,
    args: &'static [Pat],
    metas: Vec<Meta>,
    binders: Vec<Binder>,
) -> Rule {
    Rule {
        id: 0,
        name: "",
        manual: false,
        role: Role::Inference,
        is_plain: false,
        metas: metas.leak(),
        locals: &[],
        binders: binders.leak(),
        premises: &[],
        conclusion: Claim { judgment, args, repeats: &[] },
    }
}

/// In a production, only data keeps its names, which tell a field from a class.
fn pattern(spec: &Spec, notation: &Notation, is_production: bool) -> Rule {
    let metas = notation.holes.iter().zip(notation.names).map(|(kind, name)| {
        meta(if is_production && !matches!(kind, Kind::Data(_)) { "_" } else { name }, *kind)
    });
    let mut binders = notation_binders(spec, notation);
    binders.sort_by_key(|binder| binder.id);
    let binders = binders.iter().zip(&notation.names[notation.holes.len()..]);
    let binders = binders.map(|(it, name)| Binder { name, sort: it.sort, group: it.group });
    rule(0, notation.args, metas.collect(), binders.collect())
}

fn operation(op: &Op) -> Rule {
    let binders = (0..op.args.len()).flat_map(|at| op.args[at].binders.iter().zip(op.groups(at)));
    let binder = |(&sort, names): (_, Option<usize>)| Binder {
        name: "_",
        sort,
        group: names.map(|at| at as MetaId),
    };
    let binders: Vec<_> = binders.map(binder).collect();
    let ids = Vec::from_iter(0..binders.len() as BinderId).leak();
    let args = vec![Pat::Op(op.id, ids, holes(op.args.len()).leak())].leak();
    rule(0, args, op.args.iter().map(|arg| meta("_", arg.kind)).collect(), binders)
}

/// With a `variable`, that stands at its position.
fn judgment(spec: &Spec, id: JudgmentId, variable: Option<(usize, Binder)>) -> Rule {
    let notations = spec.notations.iter().chain(spec.latex.notations);
    let names = notations.rev().find(|it| it.judgment == Some(id)).map_or(&[][..], |it| it.names);
    let positions = spec.judgment(id).positions.iter().enumerate();
    let metas: Vec<_> =
        positions.map(|(at, it)| meta(names.get(at).unwrap_or(&"_"), it.kind)).collect();
    let mut args = holes(metas.len());
    if let Some((at, binder)) = &variable {
        args[*at] = Pat::Var(0, binder.sort);
    }
    rule(id, args.leak(), metas, variable.into_iter().map(|(_, binder)| binder).collect())
}

/// The production of a sequence or a map.
pub fn structure(kind: Kind) -> Option<Rule> {
    const END: Pat = Pat::Op(EMPTY, &[], &[]);
    static LIST: [Pat; 1] =
        [Pat::Each(&Repeat { over: &[(0, 0)], guards: &[] }, &[Pat::Meta(0, &[]), END])];
    static MAP: [Pat; 1] = [Pat::Each(
        &Repeat { over: &[(0, 0), (1, 1)], guards: &[] },
        &[Pat::Op(PAIR, &[], &[Pat::Meta(0, &[]), Pat::Meta(1, &[])]), END],
    )];
    let (args, kinds) = match kind {
        Kind::List(element) => (&LIST, vec![*element]),
        Kind::Map(keys, value) => (&MAP, vec![Kind::Data(keys.data), *value]),
        _ => return None,
    };
    Some(rule(0, args, kinds.into_iter().map(|kind| meta("_", kind)).collect(), Vec::new()))
}
