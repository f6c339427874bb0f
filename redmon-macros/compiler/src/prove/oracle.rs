//! The target as search is given it for one rule of the source: with that rule's premises as rules, the
//! results of its calls as clauses, its contexts as frames, and congruences into its holes.

use super::facts::About;
use super::signs::Sign;
use super::state::{Context, Prover};
use crate::memory::keep;
use crate::resolve::Kind;
use redmon_runtime::untyped::spec::{self, Pat};
use redmon_runtime::untyped::{Node, Proof, Search, Shape, Theory, deep, structure};
use std::rc::Rc;

/// What a rule that search uses stands for.
#[derive(Clone, Copy)]
pub enum Origin {
    Given(usize),
    Rule(usize),
    /// A step of the term for a hole's binder, with the position and the sort of that.
    Inside(usize, usize),
}

#[derive(Clone)]
pub struct Oracle {
    theory: &'static Theory,
    origins: Rc<[Origin]>,
}

/// A rule under construction, whose metavariables stand for any node.
struct Draft {
    metas: usize,
    premises: Vec<spec::Premise>,
}

impl Prover<'_> {
    /// A search for the derivations of the sample of some inputs.
    pub fn proposals(&mut self, judgment: usize, inputs: &[Node]) -> Search {
        let oracle = self.theory.take().unwrap_or_else(|| self.oracle());
        let mut search = self.search(oracle.theory);
        self.theory = Some(oracle);
        search
            .start(judgment as u16, inputs.iter().map(|it| self.world.signs.sample(it)).collect());
        search
    }

    /// That of the last rule of a derivation. An assumption has none.
    pub fn origin(&self, proof: &Proof) -> Option<Origin> {
        Some(self.theory.as_ref()?.origins[proof.rule()?.id as usize])
    }

    fn oracle(&self) -> Oracle {
        let base = self.world.lenient;
        let givens =
            (0..self.givens.len()).filter_map(|at| Some((Origin::Given(at), self.given(at)?)));
        let own = base.rules.iter().enumerate().map(|(id, rule)| (Origin::Rule(id), *rule));
        let (origins, mut rules): (Vec<_>, Vec<_>) =
            givens.chain(own).chain(self.congruences()).unzip();
        let calls = self.facts.iter().filter_map(|fact| match fact.about {
            About::Call(function) => self.schema(function, &fact.terms, fact.binders, &[]),
            _ => None,
        });
        let mut clauses: Vec<_> = calls.chain(base.clauses.iter().copied()).collect();
        let mut contexts = self.frames();
        let frames = contexts.iter_mut().flat_map(|it| &mut it.1).map(|it| &mut it.rule);
        rules
            .iter_mut()
            .chain(&mut clauses)
            .chain(frames)
            .zip(0..)
            .for_each(|(rule, id)| rule.id = id);
        let contexts = contexts
            .into_iter()
            .map(|(own, frames)| spec::Context { frames: frames.leak(), ..own });
        let spec = spec::Spec {
            rules: rules.leak(),
            clauses: clauses.leak(),
            contexts: Vec::from_iter(contexts).leak(),
            ..*base
        };
        Oracle { theory: keep(Theory::new(keep(spec))), origins: origins.into() }
    }

    fn given(&self, at: usize) -> Option<spec::Rule> {
        let given = &self.givens[at];
        let single = given.assumptions.iter().filter(|it| it.open.is_empty());
        let assumptions = Vec::from_iter(single.map(|it| (it.judgment, &it.args[..])));
        self.schema(
            given.claim.judgment,
            &given.claim.args,
            given.binders.len() as u32,
            &assumptions,
        )
    }

    /// A claim under some binders as a rule about any terms for them, unless its inputs leave one open.
    fn schema(
        &self,
        judgment: usize,
        args: &[Node],
        binders: u32,
        premises: &[(usize, &[Node])],
    ) -> Option<spec::Rule> {
        let inputs = self.inputs(judgment, args);
        let is_used = |index| {
            args.iter().chain(premises.iter().flat_map(|it| it.1)).any(|it| it.mentions(index))
        };
        let used = Vec::from_iter((0..binders).filter(|index| is_used(*index)));
        let claim = |judgment: usize, args: &[Node]| {
            let pats = args.iter().map(|it| pattern(&self.world.signs.sample(it), &used, 0));
            Some(claim(judgment, pats.collect::<Option<_>>()?))
        };
        let premises = premises.iter().map(|(judgment, args)| claim(*judgment, args).map(holds));
        let draft = Draft { metas: used.len(), premises: premises.collect::<Option<_>>()? };
        let is_determined = used.iter().all(|index| inputs.iter().any(|it| it.mentions(*index)));
        is_determined.then_some(draft.rule(claim(judgment, args)?))
    }

    fn hole_pattern(&self, meta: usize, args: impl DoubleEndedIterator<Item = usize>) -> Pat {
        let signs = self.world.signs;
        let cell = |rest, meta| op(structure::CELL.into(), vec![Pat::Meta(meta as u16, &[]), rest]);
        let args = args.rfold(op(structure::EMPTY.into(), Vec::new()), cell);
        op(signs.id(Sign::Hole), vec![op(signs.number_id(meta), Vec::new()), args])
    }

    fn congruences(&self) -> Vec<(Origin, spec::Rule)> {
        let (Some(rule), mut all) = (self.rule, Vec::new()) else { return Vec::new() };
        let sorts = &self.world.translation.mapping.sorts;
        for (id, meta) in rule.metas.iter().enumerate() {
            let (Kind::Sort(outer), arity) = (meta.kind, meta.deps.len()) else { continue };
            for (position, binds) in
                rule.binds(&meta.deps).into_iter().enumerate().filter(|it| !it.1.is_group)
            {
                let (Some(outer), Some(inner)) = (sorts[outer], sorts[binds.sort]) else {
                    continue;
                };
                if !self.opens(id, position) {
                    continue;
                }
                let step = holds(claim(
                    inner,
                    [position, arity].map(|it| Pat::Meta(it as u16, &[])).into(),
                ));
                let side = |end| {
                    self.hole_pattern(
                        id,
                        (0..arity).map(move |at| if at == position { end } else { at }),
                    )
                };
                let draft = Draft { metas: arity + 1, premises: vec![step] };
                all.push((
                    Origin::Inside(position, inner),
                    draft.rule(claim(outer, [position, arity].map(side).into())),
                ));
            }
        }
        all
    }

    /// The target's contexts with their frames, and last one that is only the bare hole.
    fn frames(&self) -> Vec<(spec::Context, Vec<spec::Frame>)> {
        let base = self.world.lenient.contexts;
        let mut contexts = Vec::from_iter(base.iter().map(|it| (*it, it.frames.to_vec())));
        for (meta, context) in &self.contexts {
            let arity = self.rule.and_then(|it| {
                Some(it.metas.get(*meta).filter(|it| it.context.is_some())?.deps.len())
            });
            let (Context::Source(source), Some(arity)) = (context, &arity) else { continue };
            for fit in self.world.lemmas.fits.iter().filter(|it| it.source == *source) {
                let draft = Draft { metas: *arity, premises: Vec::new() };
                let rule = draft.rule(claim(
                    base[fit.target].sort.into(),
                    vec![self.hole_pattern(*meta, 0..*arity)],
                ));
                let inner = fit.tail.unwrap_or(base.len()) as u16;
                contexts[fit.target].1.push(spec::Frame { rule, hole: *arity as u16 - 1, inner });
            }
        }
        contexts.push((spec::Context { name: "", sort: 0, hole: 0, frames: &[] }, Vec::new()));
        contexts
    }
}

impl Draft {
    fn rule(self, conclusion: spec::Claim) -> spec::Rule {
        let meta = |_| spec::Meta {
            name: "_",
            kind: spec::Kind::Sort(0),
            repeats: 0,
            deps: &[],
            context: None,
        };
        spec::Rule {
            id: 0,
            name: "a premise",
            manual: false,
            role: spec::Role::Inference,
            is_plain: true,
            metas: Vec::from_iter((0..self.metas).map(meta)).leak(),
            locals: &[],
            binders: &[spec::Binder { name: "x", sort: 0, group: None }],
            premises: self.premises.leak(),
            conclusion,
        }
    }
}

fn claim(judgment: usize, args: Vec<Pat>) -> spec::Claim {
    spec::Claim { judgment: judgment as u16, args: args.leak(), repeats: &[] }
}

fn holds(claim: spec::Claim) -> spec::Premise {
    spec::Premise::Holds(spec::Hypothesis { context: &[], assumptions: &[], claim, repeats: 0 })
}

fn op(id: usize, args: Vec<Pat>) -> Pat {
    Pat::Op(id as u16, &[], args.leak())
}

/// The pattern for a sample, with a metavariable for each of the `outer` variables. There is none for
/// the names of a group, nor for one of its members.
fn pattern(node: &Node, outer: &[u32], crossed: u32) -> Option<Pat> {
    let group = node.split().filter(|[first, _]| node.len() == 1 && first.member().is_some());
    let variable = group.map_or(node, |[first, _]| first);
    if let Some(index) = variable.index().and_then(|it| it.checked_sub(crossed)) {
        let meta = outer.iter().position(|it| *it == index).filter(|_| node.member().is_none())?;
        return Some(Pat::Meta(meta as u16, &[]));
    }
    match node.shape() {
        Shape::Bound(index, sort) => node.member().is_none().then_some(Pat::Var(index, sort)),
        Shape::Op(own, _) => {
            let args =
                node.children().map(|(it, under)| deep(|| pattern(it, outer, crossed + under)));
            Some(op(own.id.into(), args.collect::<Option<_>>()?))
        }
        Shape::Free(..) | Shape::Data(_) => None,
    }
}
