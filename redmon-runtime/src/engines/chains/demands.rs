//! What a premise's own rules say about the value of a metavariable.
//!
//! With only `zero(n(0))`, the premise `zero(E)` tells that `E` is one operand, which matches `n(0)`.

use crate::equations::{Algebra, Demand, Extent, Laws};
use crate::terms::spec::{JudgmentId, MetaId, OpId, Pat, Premise, Rule, Spec};
use rustc_hash::FxHashMap;

/// A judgment, and one of its positions.
type Position = (JudgmentId, usize);

/// By the number of a rule.
#[derive(Default)]
pub(super) struct Demands(FxHashMap<u32, Vec<Demand>>);

/// A set of chains of one operation, as a [`Demand`] has it.
#[derive(Clone, PartialEq)]
struct Outline {
    extent: Extent,
    operands: Option<Vec<&'static Pat>>,
}

/// The outline of all that can stand at each position, in a claim that has a derivation.
struct Analysis<'a> {
    laws: &'a Laws,
    algebra: &'a Algebra,
    outlines: FxHashMap<Position, Outline>,
}

impl Demands {
    pub fn new(laws: &Laws) -> Demands {
        let mut demands = Demands::default();
        for algebra in laws.spec.ops.iter().filter_map(|op| laws.chain(op.id)) {
            let analysis = Analysis::new(laws, algebra);
            for rule in laws.spec.rules {
                let own = (0..rule.metas.len() as MetaId).filter_map(|meta| {
                    let outline = Some(analysis.of_meta(rule, meta)).filter(|it| *it != ANY)?;
                    let Outline { extent, operands } = outline;
                    Some(Demand { meta, op: algebra.op.id, extent, operands })
                });
                demands.0.entry(rule.id).or_default().extend(own);
            }
        }
        demands
    }

    pub fn of(&self, rule: &Rule) -> &[Demand] {
        self.0.get(&rule.id).map_or(&[], |it| it)
    }
}

const ANY: Outline = Outline { extent: Extent::ANY, operands: None };
const NOTHING: Outline =
    Outline { extent: Extent { least: 1, most: 0 }, operands: Some(Vec::new()) };

impl Outline {
    /// A larger bound is dropped, so that the analysis of a recursive judgment ends.
    const MOST: usize = 32;

    fn is_empty(&self) -> bool {
        self.extent.least > self.extent.most
    }

    /// With the operands of both, and this extent.
    fn with(self, other: Outline, Extent { least, most }: Extent) -> Outline {
        let operands = self.operands.zip(other.operands).map(|(mut all, more)| {
            for pat in more {
                if !all.iter().any(|known| std::ptr::eq(*known, pat)) {
                    all.push(pat);
                }
            }
            all
        });
        let most = if most > Outline::MOST { usize::MAX } else { most };
        Outline { extent: Extent { least: least.min(Outline::MOST), most }, operands }
    }

    fn or(self, other: Outline) -> Outline {
        let (a, b) = (self.extent, other.extent);
        match (self.is_empty(), other.is_empty()) {
            (_, true) => self,
            (true, _) => other,
            _ => self.with(other, Extent { least: a.least.min(b.least), most: a.most.max(b.most) }),
        }
    }

    fn and(self, other: Outline) -> Outline {
        let extent = self.extent.meet(other.extent);
        Outline { extent, operands: self.operands.or(other.operands) }
    }

    fn beside(self, other: Outline) -> Outline {
        let extent = self.extent.plus(other.extent);
        if self.is_empty() || other.is_empty() { NOTHING } else { self.with(other, extent) }
    }
}

impl<'a> Analysis<'a> {
    /// Invariant: outlines only grow. Once no rule adds to one, each holds of every derivation.
    fn new(laws: &'a Laws, algebra: &'a Algebra) -> Self {
        let mut analysis = Analysis { laws, algebra, outlines: FxHashMap::default() };
        for judgment in laws.spec.assumed() {
            let positions = 0..laws.spec.judgment(judgment).positions.len();
            analysis.outlines.extend(positions.map(|at| ((judgment, at), ANY)));
        }
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for rule in laws.spec.rules.iter().filter(|rule| !rule.manual) {
                let judgment = rule.conclusion.judgment;
                for (pat, at) in rule.conclusion.args.iter().zip(0..) {
                    if laws.spec.judgment(judgment).positions[at].input {
                        let more = analysis.of_pattern(rule, pat);
                        let known = analysis.outlines.entry((judgment, at)).or_insert(NOTHING);
                        let grown = known.clone().or(more);
                        has_grown |= std::mem::replace(known, grown) != *known;
                    }
                }
            }
        }
        analysis
    }

    fn of_pattern(&self, rule: &Rule, pat: &'static Pat) -> Outline {
        let of_leaf = |leaf: &'static Pat| {
            let extent = self.laws.extent(self.algebra, leaf, &[]);
            let own = Outline { extent, operands: (extent.most == 1).then(|| vec![leaf]) };
            leaf.as_meta().map_or(ANY, |meta| self.of_meta(rule, meta)).and(own)
        };
        let unit = Outline { extent: Extent::total([]), operands: Some(Vec::new()) };
        self.algebra.leaves(pat).into_iter().map(of_leaf).fold(unit, Outline::beside)
    }

    fn of_meta(&self, rule: &Rule, meta: MetaId) -> Outline {
        let outline = |position| self.outlines.get(&position).cloned().unwrap_or(NOTHING);
        inputs_of(self.laws.spec, rule, meta).map(outline).fold(ANY, Outline::and)
    }
}

/// The positions at which a rule's premises are given a metavariable as it is.
fn inputs_of(spec: &Spec, rule: &Rule, meta: MetaId) -> impl Iterator<Item = Position> {
    let claims = rule.premises.iter().filter_map(|premise| match premise {
        Premise::Holds(hypothesis) => Some(&hypothesis.claim),
        _ => None,
    });
    claims.flat_map(move |claim| {
        let positions = spec.judgment(claim.judgment).positions;
        (0..claim.args.len())
            .filter(move |at| positions[*at].input && claim.args[*at].as_meta() == Some(meta))
            .map(|at| (claim.judgment, at))
    })
}

/// Whether a rule may take a step from a unit.
pub(super) fn may_step_unit(laws: &Laws, rule: &Rule, unit: OpId) -> bool {
    fn may_be(laws: &Laws, rule: &Rule, pat: &Pat, unit: OpId) -> bool {
        let spec = laws.spec;
        let allows = |(judgment, at): Position| {
            let mut rules = spec.rules.iter().filter(|it| it.conclusion.judgment == judgment);
            rules.any(|it| laws.may_be(&it.conclusion.args[at], unit))
                || spec.assumed().any(|it| it == judgment)
        };
        match pat {
            Pat::Op(op, _, args) if *op != unit => (0..2).any(|side| {
                laws.unit_at(*op, side).is_some_and(|own| may_be(laws, rule, &args[side], own))
                    && may_be(laws, rule, &args[1 - side], unit)
            }),
            _ => {
                laws.may_be(pat, unit)
                    && pat.as_meta().is_none_or(|meta| inputs_of(spec, rule, meta).all(allows))
            }
        }
    }
    may_be(laws, rule, super::source(rule), unit)
}
