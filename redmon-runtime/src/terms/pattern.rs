//! The values of a rule's metavariables, and matching that finds them in one way.

use super::spec::{
    BinderId, Expr, MetaId, Pat, Premise, Rule, Spec, are_distinct_variables, are_whole_scope,
};
use super::{Built, Datum, Hints, Name, Node, Shape, Stuck, Syntactic};
use smallvec::{SmallVec, smallvec};

/// The values found so far for a rule's metavariables, and the names of its binders.
#[derive(Clone)]
pub struct Bindings {
    pub(super) spec: &'static Spec,
    pub rule: &'static Rule,
    values: SmallVec<[Option<Node>; 4]>,
    names: SmallVec<[Naming; 1]>,
}

/// Where a binder's name is, in a list that is shared to save allocations.
#[derive(Clone, Default)]
struct Naming {
    hints: Hints,
    position: u32,
    /// It is a binder of the matched term, so it keeps that name or the lack of one.
    is_matched: bool,
}

impl Bindings {
    pub fn new(spec: &'static Spec, rule: &'static Rule) -> Self {
        let values = smallvec![None; rule.metas.len() + rule.locals.len()];
        Bindings { spec, rule, values, names: smallvec![Default::default(); rule.binders.len()] }
    }

    pub fn get(&self, meta: MetaId) -> Option<&Node> {
        self.values[usize::from(meta)].as_ref()
    }

    pub fn set(&mut self, meta: MetaId, value: Node) {
        self.values[usize::from(meta)] = Some(value);
    }

    pub fn take(&mut self, meta: MetaId) -> Option<Node> {
        self.values[usize::from(meta)].take()
    }

    fn value(&self, meta: MetaId) -> &Node {
        self.get(meta).expect("the macro checked the flow of information")
    }

    /// The value of every metavariable, once all are known.
    pub fn values(&self) -> impl Iterator<Item = Node> {
        (0..self.rule.metas.len()).map(|meta| self.value(meta as MetaId).clone())
    }

    /// Takes names for those of `binders` that have none yet.
    pub fn name(&mut self, binders: &[BinderId], hints: &Hints) {
        self.take_names(binders, hints, false);
    }

    pub fn take_names(&mut self, binders: &[BinderId], hints: &Hints, is_matched: bool) {
        for (binder, position) in binders.iter().zip(0..) {
            if self.is_nameless(*binder) {
                self.names[usize::from(*binder)] =
                    Naming { hints: hints.clone(), position, is_matched };
            }
        }
    }

    fn is_nameless(&self, binder: BinderId) -> bool {
        !self.names[usize::from(binder)].is_matched && self.name_of(binder).is_none()
    }

    pub fn name_of(&self, binder: BinderId) -> Option<&Name> {
        let Naming { hints, position, .. } = &self.names[usize::from(binder)];
        hints.get(*position as usize)
    }

    /// The names of some binders. One that the rule brings in is called as it is there.
    pub fn hints(&self, binders: impl ExactSizeIterator<Item = BinderId> + Clone) -> Hints {
        let name = |binder| match self.is_nameless(binder) {
            true => Some(Name::from(self.rule.binder(binder).name)),
            false => self.name_of(binder).cloned(),
        };
        match (binders.len(), binders.clone().next()) {
            (_, None) => Hints::default(),
            (1, Some(binder)) if !self.is_nameless(binder) => {
                let Naming { hints, position, .. } = &self.names[usize::from(binder)];
                hints.slice(*position as usize, 1)
            }
            _ => binders.map(name).collect(),
        }
    }

    /// Matches a plain pattern and a term that stand under `depth` of the rule's binders, up to α.
    pub fn matches(&mut self, pat: &Pat, node: &Node, depth: u32) -> bool {
        match (pat, node.shape()) {
            (Pat::Op(id, binders, pats), Shape::Op(op, _)) if op.id == *id => {
                self.take_names(binders, node.hints(), true);
                let mut pairs = pats.iter().zip(node.children());
                pairs.all(|(pat, (child, under))| self.matches(pat, child, depth + under))
            }
            (Pat::Op(..), _) => false,
            (Pat::Var(index, _), _) => node.index() == Some(*index),
            (Pat::Meta(meta, args), _) if self.get(*meta).is_none() => {
                self.solve(*meta, args, node, depth)
            }
            (Pat::Expr(expr), Shape::Data(datum)) => {
                self.run(expr).is_some_and(|results| results.first() == Some(datum))
            }
            _ => self.build(pat, depth) == *node,
        }
    }

    /// Binds what the term determines, and checks nothing else.
    pub fn collect(&mut self, pat: &Pat, node: &Node, depth: u32) {
        match (pat, node.shape()) {
            (Pat::Op(id, binders, pats), Shape::Op(op, _)) if op.id == *id => {
                self.name(binders, node.hints());
                for (pat, (child, under)) in pats.iter().zip(node.children()) {
                    self.collect(pat, child, depth + under);
                }
            }
            (Pat::Meta(meta, args), _)
                if self.get(*meta).is_none() && are_distinct_variables(args) =>
            {
                self.solve(*meta, args, node, depth);
            }
            (Pat::Each(repeat, [each, rest]), _) if let (least, true) = rest.length() => {
                let mut left = node;
                _ = self.repeat(repeat, Some(node.len().saturating_sub(least)), |this| {
                    let [first, others] = left.split().ok_or(Stuck::Lengths)?;
                    this.collect(each, first, depth);
                    left = others;
                    Built::Ok(())
                });
                self.collect(rest, left, depth);
            }
            (Pat::Entries { parts: [pairs, Pat::Op(..)], .. }, _) => {
                self.collect(pairs, &node.pairs(), depth)
            }
            _ => {}
        }
    }

    /// Binds a metavariable applied to variables, unless the term mentions others of the rule's.
    pub fn solve(&mut self, meta: MetaId, args: &[Pat], node: &Node, depth: u32) -> bool {
        self.values[usize::from(meta)] = Bindings::solution(args, node, depth, 0);
        self.get(meta).is_some()
    }

    /// The value for [`Bindings::solve`], of a term that stands under `own` more binders.
    #[inline]
    pub fn solution(args: &[Pat], node: &Node, depth: u32, own: u32) -> Option<Node> {
        let place = |i| args.iter().rev().position(|arg| matches!(arg, Pat::Var(j, _) if *j == i));
        if node.loose() <= own || are_whole_scope(args, depth) {
            return Some(node.clone());
        }
        if (0..depth).any(|index| place(index).is_none() && node.mentions(index + own)) {
            return None;
        }
        node.rename(|index| match index.checked_sub(own) {
            None => Some(index),
            Some(outer) if outer >= depth => Some(index - depth + args.len() as u32),
            Some(outer) => place(outer).map(|position| position as u32 + own),
        })
    }

    /// Whether every metavariable of the pattern has a value.
    pub fn determines(&self, pat: &Pat) -> bool {
        self.determines_but(pat, &|_| false)
    }

    fn determines_but(&self, pat: &Pat, is_element: &dyn Fn(MetaId) -> bool) -> bool {
        let known = |meta: &MetaId| is_element(*meta) || self.get(*meta).is_some();
        let own = match pat {
            Pat::Meta(meta, _) | Pat::Plug(meta, _) | Pat::Spread(meta, _) => known(meta),
            Pat::Expr(expr) => expr.reads.iter().all(known),
            Pat::Each(repeat, [each, rest]) => {
                let within = |meta| is_element(meta) || repeat.over.iter().any(|it| it.1 == meta);
                return repeat.over.iter().all(|(list, _)| known(list))
                    && self.determines_but(each, &within)
                    && self.determines_but(rest, is_element);
            }
            _ => true,
        };
        own && pat.children().iter().all(|child| self.determines_but(child, is_element))
    }

    pub fn can_run(&self, expr: &Expr) -> bool {
        expr.reads.iter().all(|meta| self.get(*meta).is_some())
    }

    pub(super) fn run(&self, expr: &Expr) -> Option<Vec<Datum>> {
        let values = expr.reads.iter().map(|meta| self.value(*meta));
        let data: SmallVec<[_; 4]> = values.map(Node::as_datum).collect();
        let mut results = Vec::new();
        (expr.run)(&data.iter().collect::<SmallVec<[_; 4]>>(), &mut results).then_some(results)
    }

    /// The work of giving Rust code the sequences that it reads.
    pub fn cost(&self, expr: &Expr) -> u64 {
        let whole = expr.reads.iter().filter(|meta| !expr.measures.contains(meta));
        whole.filter_map(|meta| self.get(*meta)).map(|node| node.size() / 8).sum()
    }

    /// Checks a premise that needs neither search nor a term built, and binds what it determines.
    pub fn check(&mut self, premise: &Premise) -> bool {
        match premise {
            Premise::Key(test) => {
                test.keys.get(self.value(test.map), self.value(test.key)).is_some() == test.is_in
            }
            Premise::Occurs(binder, meta) => {
                let index = self.rule.index_in(*binder, *meta);
                index.is_some_and(|index| self.value(*meta).mentions(index))
            }
            Premise::Where(expr) => self.run(expr).is_some_and(|results| {
                expr.binds.iter().zip(results).all(|(meta, datum)| match self.get(*meta) {
                    Some(known) => *known.datum() == datum,
                    None => {
                        self.set(*meta, Node::data(datum));
                        true
                    }
                })
            }),
            _ => true,
        }
    }

    /// Checks the premises of an equation.
    pub fn check_all(&mut self) -> bool {
        self.rule.premises.iter().all(|premise| self.check(premise))
    }
}

/// Whether the operations of a pattern are there. A cheap test before matching.
pub fn may_match(pat: &Pat, node: &Node) -> bool {
    match (pat, node.shape()) {
        (Pat::Op(id, _, pats), Shape::Op(op, args)) => {
            op.id == *id && pats.iter().zip(args).all(|(pat, arg)| may_match(pat, arg))
        }
        (Pat::Op(..), _) => false,
        _ => true,
    }
}
