//! Terms modulo a signature's equations.
//!
//! Every class has one *canonical* term, found bottom-up, so separate parts of a term cost
//! separately. Associativity, commutativity, units and binder exchange have direct methods. For
//! other equations, the arrangements of a term's root are listed, with its arguments canonical.

mod division;
mod exchange;
mod general;
mod laws;
mod matcher;
mod meet;
mod operands;
mod outermost;
mod part;
mod patterns;
mod rewriting;
mod selections;

pub use laws::Laws;
pub use matcher::{Matcher, Rests};
pub use operands::Algebra;
pub use outermost::Outermost;
pub use part::Part;
pub use patterns::{Demand, Extent};

use crate::base::{Budget, LimitError, deep};
use crate::terms::spec::Op;
use crate::terms::{Args, Node};
use general::Listing;
use laws::Law;
use rewriting::Pending;
use rustc_hash::{FxHashMap, FxHashSet};

/// Decides equality modulo the equations, and remembers what it has worked out.
pub struct Equations {
    pub laws: &'static Laws,
    /// A faster way to the same normal forms, which the checker does without.
    fast: Option<&'static dyn Outermost>,
    /// Canonical forms by address. Each entry holds its key's node, which keeps the address taken.
    known: FxHashMap<usize, (Node, Node)>,
    /// The operands of the chains among those.
    held: usize,
    /// By member.
    classes: FxHashMap<Node, Listing>,
    /// Whether there are `=>` equations that count.
    rewrites: bool,
    pending: Pending,
    has_checked_units: bool,
    /// The `=` equations alone, modulo which the left side of a `=>` one is matched.
    symmetric: Option<Box<Equations>>,
}

impl Equations {
    /// The work charged for keeping one more arrangement, which bounds memory too.
    const ARRANGEMENT: u64 = 32;

    pub fn new(laws: &'static Laws, fast: Option<&'static dyn Outermost>) -> Self {
        let (known, held, classes, pending, symmetric, has_checked_units) = Default::default();
        let rewrites = laws.spec.equations.iter().any(|equation| equation.oriented);
        Equations {
            laws,
            fast,
            known,
            held,
            classes,
            rewrites,
            pending,
            has_checked_units,
            symmetric,
        }
    }

    fn symmetric(&mut self) -> &mut Equations {
        let new = || Box::new(Equations { rewrites: false, ..Equations::new(self.laws, None) });
        self.symmetric.get_or_insert_with(new)
    }

    /// Keeps a long run in bounded memory.
    pub(crate) fn trim(&mut self) {
        let load = |it: &Equations| it.known.len() + it.classes.len() + it.held / 4;
        if load(self) + self.symmetric.as_deref().map_or(0, load) > 1 << 16 {
            *self = Equations::new(self.laws, self.fast);
        }
    }

    pub fn equal(
        &mut self,
        left: &Node,
        right: &Node,
        budget: &mut Budget,
    ) -> Result<bool, LimitError> {
        let same = left == right;
        if same || self.laws.spec.equations.is_empty() {
            return Ok(same);
        }
        // Where a class is too large to list, the two terms may still be a few moves apart.
        let mut share = budget.share(2);
        let forms = (self.canonical(left, &mut share))
            .and_then(|left| Ok((left, self.canonical(right, &mut share)?)));
        budget.used.work = share.used.work.min(budget.limits.max_work);
        match forms {
            Ok((left, right)) => Ok(left == right),
            Err(LimitError::Interrupted) => Err(LimitError::Interrupted),
            Err(limit @ LimitError::EndlessRewriting { .. }) => {
                // No limit would help, so the user hears of it soon.
                let mut glance =
                    Budget::new(&budget.limits.clone().max_work(budget.work_left().min(1 << 17)));
                let outcome = meet::meet(self.laws.spec, left, right, &mut glance);
                budget.spend(glance.used.work.min(budget.work_left()))?;
                outcome.or(Err(limit))
            }
            Err(limit) => match (meet::meet(self.laws.spec, left, right, budget), limit) {
                (
                    Err(LimitError::Work { .. }),
                    limit @ (LimitError::EndlessClass { .. } | LimitError::Size { .. }),
                ) => Err(limit),
                (outcome, _) => outcome,
            },
        }
    }

    /// The one term that stands for the class of a term.
    pub fn canonical(&mut self, term: &Node, budget: &mut Budget) -> Result<Node, LimitError> {
        if self.laws.spec.equations.is_empty() {
            return Ok(term.clone());
        }
        if self.rewrites && !std::mem::replace(&mut self.has_checked_units, true) {
            self.check_units(budget).inspect_err(|_| self.has_checked_units = false)?;
        }
        self.normal(term, budget)
    }

    fn normal(&mut self, term: &Node, budget: &mut Budget) -> Result<Node, LimitError> {
        if !(self.rewrites && self.has_redex(term)) {
            return self.arrange(term, budget);
        }
        // Outermost first, which finds a normal form even where an argument has none.
        let mut run = Budget::new(&budget.limits.clone().fuel(budget.work_left()));
        run.check_size(term.size())?;
        let normal =
            self.fast.unwrap_or(self.laws).normalize(term, &mut run).map_err(
                |limit| match limit {
                    LimitError::Fuel { .. } => LimitError::Work { limit: budget.limits.max_work },
                    other => other,
                },
            )?;
        budget.spend(run.used.steps)?;
        self.arrange(&normal, budget)
    }

    /// Whether a `=>` equation applies somewhere as the term stands.
    fn has_redex(&self, term: &Node) -> bool {
        let (mut todo, mut seen) = (vec![term], FxHashSet::default());
        while let Some(node) = todo.pop() {
            let is_canonical =
                self.known.get(&node.address()).is_some_and(|(_, form)| form.is(node));
            if is_canonical || (node.is_worth_remembering() && !seen.insert(node.address())) {
                continue;
            }
            if self.laws.redex(node).is_some() {
                return true;
            }
            todo.extend(node.args());
        }
        false
    }

    /// The canonical form, found from the leaves up.
    fn arrange(&mut self, node: &Node, budget: &mut Budget) -> Result<Node, LimitError> {
        let laws = self.laws;
        if let Some(equation) = node.sort().and_then(|sort| laws.endless(sort)) {
            return Err(LimitError::EndlessClass { equation });
        }
        // Beside a unit, even a variable can match the left side of a `=>`.
        let Some(op) = node.operation() else { return self.rewrite(node.clone(), budget) };
        if let Some((_, form)) = self.known.get(&node.address()) {
            return Ok(form.clone());
        }
        budget.spend(1)?;
        let form = deep(|| {
            let arranged = self.arrange_root(op, node, budget)?;
            self.rewrite(arranged, budget)
        })?;
        // The same term under other nodes would lose the user's binder names, and miss the table.
        let form = if form == *node { node.clone() } else { form };
        if self.pending.is_settled() {
            self.known.insert(node.address(), (node.clone(), form.clone()));
            self.known.insert(form.address(), (form.clone(), form.clone()));
        }
        Ok(form)
    }

    fn arrange_root(
        &mut self,
        op: &'static Op,
        node: &Node,
        budget: &mut Budget,
    ) -> Result<Node, LimitError> {
        match self.laws.law(op.id) {
            Law::Free => self.arrange_arguments(node, budget),
            Law::Algebraic(algebra) => algebra.arrange(self, node, budget),
            Law::Exchange { body } => exchange::arrange(self, op, *body, node, budget),
            Law::General => {
                let node = self.arrange_arguments(node, budget)?;
                Ok(self.class(&node, budget)?.members[0].clone())
            }
        }
    }

    fn arrange_arguments(&mut self, node: &Node, budget: &mut Budget) -> Result<Node, LimitError> {
        let args = node.args().iter().map(|arg| self.arrange(arg, budget));
        Ok(node.with_args(args.collect::<Result<Args, _>>()?))
    }
}
