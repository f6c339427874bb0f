//! Matching patterns against terms, and building terms from patterns.

use super::spec::{
    BinderId, Expr, MetaId, Pat, Premise, Rule, Spec, are_distinct_variables, are_whole_scope,
};
use super::{Args, Datum, Hints, Name, Node, Shape, Syntactic};
use smallvec::{SmallVec, smallvec};

/// The values found so far for a rule's metavariables, and the names of its binders.
#[derive(Clone)]
pub struct Bindings {
    spec: &'static Spec,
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
        let values = smallvec![None; rule.metas.len()];
        Bindings { spec, rule, values, names: smallvec![Default::default(); rule.binders.len()] }
    }

    pub fn get(&self, meta: MetaId) -> Option<&Node> {
        self.values[usize::from(meta)].as_ref()
    }

    pub fn set(&mut self, meta: MetaId, value: Node) {
        self.values[usize::from(meta)] = Some(value);
    }

    fn value(&self, meta: MetaId) -> &Node {
        self.get(meta).expect("the macro checked the flow of information")
    }

    /// The value of every metavariable, once all are known.
    pub fn values(&self) -> impl Iterator<Item = Node> {
        (0..self.values.len()).map(|meta| self.value(meta as MetaId).clone())
    }

    /// Takes names for those of `binders` that have none yet.
    pub fn name(&mut self, binders: &[BinderId], hints: &Hints) {
        self.take_names(binders, hints, false);
    }

    fn take_names(&mut self, binders: &[BinderId], hints: &Hints, is_matched: bool) {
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

    /// Matches a term that stands under `depth` of the rule's binders, up to α only.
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
            _ => {}
        }
    }

    /// Binds a metavariable applied to variables, unless the term mentions others of the rule's.
    pub fn solve(&mut self, meta: MetaId, args: &[Pat], node: &Node, depth: u32) -> bool {
        let place = |i| args.iter().rev().position(|arg| matches!(arg, Pat::Var(j, _) if *j == i));
        let value = if node.loose() == 0 || are_whole_scope(args, depth) {
            Some(node.clone())
        } else if (0..depth).any(|index| place(index).is_none() && node.mentions(index)) {
            None
        } else {
            node.rename(|index| match index.checked_sub(depth) {
                Some(outside) => Some(outside + args.len() as u32),
                None => place(index).map(|position| position as u32),
            })
        };
        let solved = value.is_some();
        self.values[usize::from(meta)] = value;
        solved
    }

    /// Whether every metavariable of the pattern has a value.
    pub fn determines(&self, pat: &'static Pat) -> bool {
        let mut known = true;
        pat.walk(&mut |pat| match pat {
            Pat::Meta(meta, _) => known &= self.get(*meta).is_some(),
            Pat::Expr(expr) => known &= self.can_run(expr),
            _ => {}
        });
        known
    }

    pub fn can_run(&self, expr: &Expr) -> bool {
        expr.reads.iter().all(|meta| self.get(*meta).is_some())
    }

    /// The term that a pattern stands for, under `depth` of the rule's binders.
    pub fn build(&self, pat: &Pat, depth: u32) -> Node {
        self.build_or(pat, depth, &|_| unreachable!("the macro checked the flow of information"))
    }

    /// As `build`, with `unknown` giving what stands for the parts that have no value yet.
    pub fn build_or(&self, pat: &Pat, depth: u32, unknown: &dyn Fn(&Pat) -> Node) -> Node {
        match pat {
            Pat::Var(index, sort) => Node::bound(*index, *sort),
            Pat::Meta(meta, args) => match self.get(*meta) {
                None => unknown(pat),
                Some(value) if value.loose() == 0 || are_whole_scope(args, depth) => value.clone(),
                Some(value) => {
                    let args: Args =
                        args.iter().map(|a| self.build_or(a, depth, unknown)).collect();
                    value.instantiate(&args, depth)
                }
            },
            Pat::Op(id, binders, pats) => {
                let op = self.spec.op(*id);
                let args = (pats.iter().zip(op.args))
                    .map(|(pat, arg)| self.build_or(pat, depth + arg.depth(), unknown));
                Node::op(op, args.collect(), self.hints(binders.iter().copied()))
            }
            Pat::Expr(expr) if !self.can_run(expr) => unknown(pat),
            Pat::Expr(expr) => {
                let result = self.run(expr).and_then(|mut results| results.pop());
                Node::data(result.expect("an expression has one result"))
            }
        }
    }

    fn run(&self, expr: &Expr) -> Option<Vec<Datum>> {
        let reads: SmallVec<[_; 4]> = expr.reads.iter().map(|m| self.value(*m).datum()).collect();
        let mut results = Vec::new();
        (expr.run)(&reads, &mut results).then_some(results)
    }

    /// Checks a premise that needs no derivation, and binds what it determines.
    pub fn check(&mut self, premise: &Premise) -> bool {
        match premise {
            Premise::Holds(_) | Premise::Absent(..) => true,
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
        }
    }

    /// Checks all premises that need no derivation.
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
