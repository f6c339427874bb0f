//! Recognising equations by their shape.

use super::operands::Algebra;
use crate::terms::Node;
use crate::terms::spec::{Assoc, Equation, Op, OpId, Pat, Premise, Rule, SortId, Spec};
use rustc_hash::FxHashSet;

/// What the `=` equations say about one operation.
#[derive(Clone, Default)]
pub(super) enum Law {
    /// Nothing: it is at the root of none.
    #[default]
    Free,
    Algebraic(Algebra),
    /// It binds a variable in its argument `body`, and two nested ones can change places.
    Exchange {
        body: usize,
    },
    /// Something that has no direct method.
    General,
}

/// A signature's equations, sorted by how they are decided.
pub struct Laws {
    pub spec: &'static Spec,
    laws: Vec<Law>,
    /// By operation: the general equations that have it at the root of a side, and which side.
    general: Vec<Vec<(&'static Rule, usize)>>,
    /// By operation: the `=>` equations that have it at the root of their left side.
    oriented: Vec<Vec<&'static Rule>>,
    /// The `=>` equations, if there are `=` ones too.
    oriented_modulo: Vec<&'static Rule>,
    /// By sort: a general equation of which one side is a bare metavariable.
    endless: Vec<Option<&'static str>>,
    /// By sort: whether one of its operations has a unit.
    units: Vec<bool>,
    /// The constants that are units.
    unit_constants: Vec<Node>,
}

enum Shape {
    Associative,
    Commutative,
    /// The constant may be dropped at this position.
    Unit(usize, OpId),
    Exchange(usize),
}

impl Laws {
    pub fn new(spec: &'static Spec) -> Laws {
        let (oriented, symmetric): (Vec<&Equation>, Vec<_>) =
            spec.equations.iter().partition(|e| e.oriented);
        let oriented: Vec<_> = oriented.into_iter().map(|equation| &equation.rule).collect();
        let mut laws = Laws {
            spec,
            laws: vec![Law::Free; spec.ops.len()],
            general: vec![Vec::new(); spec.ops.len()],
            oriented: vec![Vec::new(); spec.ops.len()],
            oriented_modulo: if symmetric.is_empty() { Vec::new() } else { oriented.clone() },
            endless: vec![None; spec.sorts.len()],
            units: vec![false; spec.sorts.len()],
            unit_constants: Vec::new(),
        };
        for rule in oriented {
            let head = rule.conclusion.args[0].head().expect("the macro checked the left side");
            laws.oriented[usize::from(head)].push(rule);
        }
        let mut shapes: Vec<Vec<_>> = spec.ops.iter().map(|_| Vec::new()).collect();
        for Equation { rule, .. } in symmetric {
            let [left, right] = rule.conclusion.args else { continue };
            match recognise(spec, rule, left, right).or_else(|| recognise(spec, rule, right, left))
            {
                Some((op, shape)) => shapes[usize::from(op)].push((rule, shape)),
                None if left == right => {}
                None => laws.add_general(rule, rule),
            }
        }
        for (op, shapes) in spec.ops.iter().zip(shapes).filter(|(_, shapes)| !shapes.is_empty()) {
            match laws.combine(op, shapes.iter().map(|(_, shape)| shape)) {
                Some(law) => {
                    if let Law::Algebraic(algebra) = &law {
                        laws.units[usize::from(op.sort)] |= algebra.has_unit();
                        laws.unit_constants.extend(algebra.unit(0).or(algebra.unit(1)));
                    }
                    laws.laws[usize::from(op.id)] = law;
                }
                None => {
                    // These would be decided directly, but for another equation of the operation.
                    let culprit = laws.general[usize::from(op.id)].first().map(|(rule, _)| *rule);
                    for (rule, _) in shapes {
                        laws.add_general(rule, culprit.unwrap_or(rule));
                    }
                }
            }
        }
        laws
    }

    fn add_general(&mut self, rule: &'static Rule, culprit: &'static Rule) {
        for (side, pat) in rule.conclusion.args.iter().enumerate() {
            match pat.head() {
                Some(op) => {
                    self.laws[usize::from(op)] = Law::General;
                    self.general[usize::from(op)].push((rule, side));
                }
                None => self.endless[usize::from(rule.conclusion.judgment)] = Some(culprit.name),
            }
        }
    }

    /// The direct method for all of an operation's equations together, if there is one.
    fn combine<'a>(&self, op: &'static Op, shapes: impl Iterator<Item = &'a Shape>) -> Option<Law> {
        let is_free = |op: OpId| matches!(self.law(op), Law::Free);
        let leans_left = (self.spec.notations.iter()).any(|n| {
            n.judgment.is_none()
                && n.args[0].head() == Some(op.id)
                && matches!(n.level, Some((Assoc::Left, _)))
        });
        let mut algebra =
            Algebra { op, associative: false, commutative: false, units: [None; 2], leans_left };
        for shape in shapes {
            match *shape {
                Shape::Exchange(body) => return is_free(op.id).then_some(Law::Exchange { body }),
                Shape::Associative => algebra.associative = true,
                Shape::Commutative => algebra.commutative = true,
                Shape::Unit(side, unit) => {
                    let clashes = algebra.units.iter().flatten().any(|other| other.id != unit);
                    algebra.units[side] =
                        Some(self.spec.op((is_free(unit) && !clashes).then_some(unit)?));
                }
            }
        }
        let [left, right] = algebra.units;
        if algebra.commutative {
            algebra.units = [left.or(right); 2];
        } else if algebra.associative && left.is_some() != right.is_some() {
            return None;
        }
        is_free(op.id).then_some(Law::Algebraic(algebra))
    }

    pub(super) fn law(&self, op: OpId) -> &Law {
        self.laws.get(usize::from(op)).unwrap_or(&Law::Free)
    }

    pub(super) fn general(&self, node: &Node) -> &[(&'static Rule, usize)] {
        node.operation().and_then(|op| self.general.get(usize::from(op.id))).map_or(&[], |it| it)
    }

    /// An equation that may be why the class of a term has no end.
    pub(super) fn blame(&self, node: &Node) -> &'static str {
        let size = |pat: &'static Pat| {
            let mut size = 0;
            pat.walk(&mut |_| size += 1);
            size
        };
        let rules = self.general(node).iter().map(|(rule, _)| *rule);
        let growth = |rule: &&Rule| {
            u32::abs_diff(size(&rule.conclusion.args[0]), size(&rule.conclusion.args[1]))
        };
        rules.max_by_key(growth).map_or("", |rule| rule.name)
    }

    pub(super) fn oriented(&self, op: &Op) -> &[&'static Rule] {
        self.oriented.get(usize::from(op.id)).map_or(&[], |it| it)
    }

    pub(super) fn oriented_modulo(&self, node: &Node) -> impl Iterator<Item = &'static Rule> {
        let fits = move |rule: &&Rule| {
            Some(rule.conclusion.judgment) == node.sort()
                && self.may_head(&rule.conclusion.args[0], node.operation().map(|op| op.id))
        };
        self.oriented_modulo.iter().copied().filter(fits)
    }

    pub(super) fn endless(&self, sort: SortId) -> Option<&'static str> {
        self.endless[usize::from(sort)]
    }

    pub fn has_units(&self) -> bool {
        self.units.contains(&true)
    }

    /// The constants that are units.
    pub fn units(&self) -> &[Node] {
        &self.unit_constants
    }

    /// The most links of a chain of binders that a `=>` equation has to see together.
    pub(super) fn links_seen(&self, op: &Op, body: usize) -> usize {
        let seen = |rule: &&'static Rule| {
            let left = &rule.conclusion.args[0];
            let (mut inside, mut links) = (left, 0);
            while let Some(args) = arguments(inside, op.id) {
                (inside, links) = (&args[body], links + 1);
            }
            // Where the links end matters to a pattern that looks at the rest of the chain.
            let ignores_rest = inside.as_meta().is_some_and(|meta| left.mentions(meta) == 1);
            if ignores_rest || !self.may_be(inside, op.id) { links } else { usize::MAX }
        };
        self.oriented_modulo.iter().map(seen).max().unwrap_or(0)
    }

    /// Whether an `=` equation has this operation at the root of a side.
    pub fn has_law(&self, op: OpId) -> bool {
        !matches!(self.law(op), Law::Free)
    }

    /// Whether any equation has this operation at the root of a side that is matched.
    pub fn has_equations(&self, op: OpId) -> bool {
        self.has_law(op) || !self.oriented(self.spec.op(op)).is_empty()
    }

    /// Whether a `=>` equation may apply to a term that is built with this operation at its root.
    pub fn may_rewrite(&self, op: &Op) -> bool {
        let applies = |rule: &Rule| self.may_head(&rule.conclusion.args[0], Some(op.id));
        !self.oriented(op).is_empty()
            || (self.oriented_modulo.iter())
                .any(|rule| rule.conclusion.judgment == op.sort && applies(rule))
    }

    /// Whether an equation may apply at the root, once terms are put for variables.
    pub fn may_change(&self, node: &Node) -> bool {
        node.operation().is_some_and(|op| self.has_equations(op.id))
    }

    /// Whether any part of a term has several arrangements.
    pub fn rearranges_within(&self, term: &Node) -> bool {
        let (mut todo, mut seen) = (vec![term], FxHashSet::default());
        while let Some(node) = todo.pop() {
            if self.rearranges(node) {
                return true;
            }
            todo.extend(node.args().iter().filter(|arg| seen.insert(arg.address())));
        }
        false
    }

    /// Whether the class of a term has several arrangements of its root.
    pub fn rearranges(&self, node: &Node) -> bool {
        node.sort().is_some_and(|sort| self.units[usize::from(sort)])
            || node.operation().is_some_and(|op| !matches!(self.law(op.id), Law::Free))
    }
}

/// The shape of `left = right`, read in this direction only.
fn recognise(spec: &Spec, rule: &Rule, left: &Pat, right: &Pat) -> Option<(OpId, Shape)> {
    let op = spec.op(left.head()?);
    if !rule.premises.iter().all(|premise| matches!(premise, Premise::Absent(..))) {
        return None;
    }
    let own = |arg: &crate::terms::spec::Arg| arg.kind.sort() == Some(op.sort);
    let shape = match op.args {
        [a, b] if a.binders.is_empty() && b.binders.is_empty() => {
            algebraic(op.id, rule, left, right)
                .filter(|shape| matches!(shape, Shape::Commutative) || (own(a) && own(b)))
        }
        args => {
            let body = args.iter().position(|arg| arg.binders.len() == 1 && own(arg))?;
            (op.binders_before(args.len()) == 1 && is_exchange(op, body, rule, left, right))
                .then_some(Shape::Exchange(body))
        }
    };
    Some((op.id, shape?))
}

fn arguments(pat: &Pat, op: OpId) -> Option<&'static [Pat]> {
    match pat {
        Pat::Op(id, _, args) if *id == op => Some(args),
        _ => None,
    }
}

fn algebraic(op: OpId, rule: &Rule, left: &Pat, right: &Pat) -> Option<Shape> {
    let pair = |pat: &Pat| arguments(pat, op).map(|args| (&args[0], &args[1]));
    let are_distinct = |pats: &[&Pat]| {
        rule.metas.len() == pats.len() && pats.iter().all(|pat| pat.as_meta().is_some())
    };
    let (a, b) = pair(left)?;
    let Some((c, d)) = pair(right) else {
        let (side, unit, kept) = if a == right { (1, b, a) } else { (0, a, b) };
        let is_constant = matches!(unit, Pat::Op(_, _, []));
        return (is_constant && kept == right && are_distinct(&[kept]))
            .then_some(Shape::Unit(side, unit.head()?));
    };
    if (a, b) == (d, c) && are_distinct(&[a, b]) {
        return Some(Shape::Commutative);
    }
    let ((x, y), (y2, z)) = (pair(a)?, pair(d)?);
    ((x, y, b) == (c, y2, z) && are_distinct(&[x, y, z])).then_some(Shape::Associative)
}

/// Whether this is `op(y. op(x. T, U..), V..) = op(x. op(y. T, V..), U..)`.
fn is_exchange(op: &Op, body: usize, rule: &Rule, left: &Pat, right: &Pat) -> bool {
    let links = |side: &Pat| {
        let outer = arguments(side, op.id)?;
        Some((outer, arguments(&outer[body], op.id)?))
    };
    let Some(((outer, inner), (outer2, inner2))) = links(left).zip(links(right)) else {
        return false;
    };
    let moved = |a: &Pat, b: &Pat| a == b && matches!(a, Pat::Meta(_, []));
    let swapped = match (&inner[body], &inner2[body]) {
        (Pat::Meta(t, [a, b]), Pat::Meta(t2, [c, d])) => {
            t == t2 && (a, b) == (d, c) && inner[body].as_meta().is_some()
        }
        _ => false,
    };
    let mut others = (0..op.args.len()).filter(|position| *position != body);
    swapped
        && rule.metas.len() == 2 * op.args.len() - 1
        && others.all(|i| moved(&outer[i], &inner2[i]) && moved(&inner[i], &outer2[i]))
}
