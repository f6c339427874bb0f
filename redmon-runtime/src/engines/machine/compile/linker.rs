//! The predicates, procedures and contexts that codes refer to. Each is compiled if some code does.

use super::holes::Hole;
use super::moves::operations;
use super::reach::Containment;
use super::shapes::Shapes;
use super::{keep, parts, procedures, sites};
use crate::engines::Order;
use crate::engines::machine::Slowness;
use crate::engines::machine::assemble::Assembler;
use crate::engines::machine::program::{Context, Procedure, Verdict};
use crate::equations::Laws;
use crate::terms::spec::{ContextId, JudgmentId, Kind, Pat, Rule};
use crate::terms::structure::head;

pub struct Linker<'a> {
    pub order: &'a Order,
    /// Nothing, in the program that applies the equations.
    pub laws: Option<&'a Laws>,
    pub containment: &'a Containment,
    /// By judgment: whether it is about one term, asks only such judgments, and always ends. Its
    /// verdict can then be kept with a value.
    pub is_predicate: Vec<bool>,
    pub predicates: Vec<JudgmentId>,
    pub verdicts: Vec<Vec<Verdict>>,
    wanted: Vec<JudgmentId>,
    pub procedures: Vec<Procedure>,
    pub contexts: Vec<Context>,
    pub registers: usize,
    pub slow: Vec<(&'static Rule, Slowness)>,
    shapes: Shapes<'a>,
}

impl<'a> Linker<'a> {
    pub fn new(order: &'a Order, laws: Option<&'a Laws>, containment: &'a Containment) -> Self {
        let (spec, count) = (order.spec, order.spec.judgments.len() + order.spec.functions.len());
        let mut linker = Linker {
            order,
            laws,
            containment,
            is_predicate: vec![false; count],
            predicates: Vec::new(),
            verdicts: Vec::new(),
            wanted: Vec::new(),
            procedures: (0..count).map(|_| Procedure::default()).collect(),
            contexts: spec.contexts.iter().map(|_| Context::default()).collect(),
            registers: 2,
            slow: Vec::new(),
            shapes: Shapes::new(order),
        };
        linker.find_predicates();
        linker
    }

    fn find_predicates(&mut self) {
        let (order, ids) = (self.order, 0..self.order.spec.judgments.len() as JudgmentId);
        // Only a premise that is no part of the term can lead round in a circle.
        let mut ends = vec![false; self.is_predicate.len()];
        let may_circle = |rule: &Rule, ends: &[bool]| {
            let is_part =
                |pat: &Pat| rule.conclusion.args[0].head().is_some() && pat.as_meta().is_some();
            rule.hypotheses().any(|it| {
                !ends[usize::from(it.claim.judgment)] && !it.claim.args.iter().all(is_part)
            })
        };
        let is_unary = |id| matches!(order.spec.judgment(id).positions, [it] if it.input && matches!(it.kind, Kind::Sort(_)));
        while let Some(id) = ids.clone().find(|id| {
            is_unary(*id)
                && !ends[usize::from(*id)]
                && !order.rules(*id).iter().any(|it| may_circle(it, &ends))
        }) {
            ends[usize::from(id)] = true;
        }
        self.is_predicate = ends;
        while let Some(id) = ids.clone().find(|id| {
            self.is_predicate[usize::from(*id)]
                && !order
                    .rules(*id)
                    .iter()
                    .all(|rule| Assembler::new(self, rule).test().is_ok_and(|it| !it.may_give_up))
        }) {
            self.is_predicate[usize::from(id)] = false;
        }
        (self.predicates, self.wanted, self.slow) = Default::default();
        self.contexts.fill_with(Context::default);
    }

    pub fn head_count(&self) -> usize {
        operations(self.order.spec).count() + 1
    }

    /// The number of a judgment among the predicates, if it is one.
    pub fn predicate(&mut self, judgment: JudgmentId) -> Option<u16> {
        self.is_predicate[usize::from(judgment)].then(|| {
            let known = self.predicates.iter().position(|it| *it == judgment);
            self.predicates.extend(known.is_none().then_some(judgment));
            known.unwrap_or(self.predicates.len() - 1) as u16
        })
    }

    pub fn want(&mut self, procedure: JudgmentId) {
        if !self.wanted.contains(&procedure) {
            self.wanted.push(procedure);
        }
    }

    pub fn note(&mut self, rule: &'static Rule, why: Slowness) {
        if self.slow.iter().all(|(known, _)| !std::ptr::eq(*known, rule)) {
            self.slow.push((rule, why));
        }
    }

    /// Compiles a context and those inside it.
    pub fn context(&mut self, id: ContextId) {
        let (spec, context) = (self.order.spec, self.order.spec.context(id));
        if !self.contexts[usize::from(id)].frames.is_empty() {
            return;
        }
        let frames = vec![Vec::new(); self.head_count()];
        self.contexts[usize::from(id)] =
            Context { has_bare_hole: context.sort == context.hole, frames };
        for frame in context.frames {
            let site = Hole::of_frame(spec, self.containment, frame)
                .and_then(|hole| sites::of_frame(self, &frame.rule, &hole));
            let place = frame.rule.conclusion.args[0].head().map_or(0, head);
            // A frame that the machine cannot take apart gives up wherever its operation stands.
            let site = site.unwrap_or_else(|| sites::giving_up(self, &frame.rule));
            self.contexts[usize::from(id)].frames[usize::from(place)].push((site, frame.inner));
            self.context(frame.inner);
        }
    }

    /// The predicates that hold of no term that matches a pattern.
    pub fn excluding(&mut self, rule: &Rule, pat: &Pat) -> Box<[u16]> {
        let shape = self.shapes.of(rule, pat, None);
        let excludes = |(judgment, _): &(&JudgmentId, u16)| {
            let holds = self.shapes.holds(**judgment, 0);
            !self.shapes.overlap(holds, shape)
        };
        self.predicates.iter().zip(0..).filter(excludes).map(|(_, number)| number).collect()
    }

    /// Compiles all that has been referred to, and what that refers to.
    pub fn finish(&mut self) {
        let mut done = 0;
        while let Some(&id) = self.wanted.get(done) {
            self.procedures[usize::from(id)] = procedures::compile(self, id);
            done += 1;
        }
        while let Some(&id) = self.predicates.get(self.verdicts.len()) {
            let verdicts = self.verdicts(id);
            self.verdicts.push(verdicts);
        }
    }

    fn verdicts(&mut self, judgment: JudgmentId) -> Vec<Verdict> {
        let mut cases = Vec::new();
        for rule in self.order.rules(judgment) {
            let code = Assembler::new(self, rule).test().expect("it is a predicate").code;
            cases.push((
                rule.conclusion.args[0].head().map(head),
                (!code.instructions.is_empty()).then(|| keep(code)),
            ));
        }
        let verdict = |head: u16| {
            let fitting = cases.iter().filter(|(own, _)| own.is_none_or(|own| own == head));
            match fitting.map(|(_, code)| *code).collect::<Option<Box<[_]>>>() {
                None => Verdict::Always,
                Some(codes) if codes.is_empty() => Verdict::Never,
                Some(codes) => Verdict::Depends(codes),
            }
        };
        (0..self.head_count() as u16).map(verdict).collect()
    }

    /// Whether two rules of a judgment may match the same inputs.
    pub fn overlap(&mut self, a: &Rule, b: &Rule) -> bool {
        parts::inputs(self.order.spec, a).zip(parts::inputs(self.order.spec, b)).all(|(x, y)| {
            let (x, y) = (self.shapes.of(a, x, None), self.shapes.of(b, y, None));
            self.shapes.overlap(x, y)
        })
    }
}
