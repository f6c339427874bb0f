//! Terms modulo a signature's equations.
//!
//! Every class has one *canonical* term, found bottom-up, so separate parts of a term cost
//! separately. Associativity, commutativity, units and binder exchange have direct methods. For
//! other equations, the arrangements of a term's root are listed, with its arguments canonical.

mod exchange;
mod laws;
mod matcher;
mod meet;
mod operands;
mod patterns;

pub(crate) use laws::Laws;
pub(crate) use matcher::Matcher;

use crate::kernel::spec::Op;
use crate::kernel::{Args, Bindings, Node, Theory, deep};
use crate::run::Budget;
use crate::{LimitError, machine};
use laws::Law;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// Decides equality modulo the equations, and remembers what it has worked out.
pub struct Equations {
    pub(crate) theory: &'static Theory,
    /// Canonical forms by address. Each entry holds its key's node, which keeps the address taken.
    known: FxHashMap<usize, (Node, Node)>,
    /// The arrangements of a root, least first. `None` while they are being listed.
    classes: FxHashMap<Node, Option<Arc<[Node]>>>,
    /// Whether the `=>` equations count.
    rewrites: bool,
    /// The `=` equations alone, modulo which the left side of a `=>` one is matched.
    symmetric: Option<Box<Equations>>,
}

impl Equations {
    /// The work charged for keeping one more arrangement, which bounds memory too.
    const ARRANGEMENT: u64 = 32;

    pub fn new(theory: &'static Theory) -> Self {
        let (known, classes) = Default::default();
        Equations { theory, known, classes, rewrites: true, symmetric: None }
    }

    /// Keeps a long run in bounded memory.
    pub(crate) fn trim(&mut self) {
        if self.known.len() + self.classes.len() > 1 << 16 {
            *self = Equations::new(self.theory);
        }
    }

    pub fn equal(
        &mut self,
        left: &Node,
        right: &Node,
        budget: &mut Budget,
    ) -> Result<bool, LimitError> {
        let same = left == right;
        if same || self.theory.spec.equations.is_empty() {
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
            Err(limit) => match (meet::meet(self.theory, left, right, budget), limit) {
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
        if self.theory.spec.equations.is_empty() {
            return Ok(term.clone());
        }
        let Some(program) = self
            .theory
            .laws()
            .oriented_program
            .as_ref()
            .filter(|_| self.rewrites && self.has_redex(term))
        else {
            return self.arrange(term, budget);
        };
        // Outermost first, which finds a normal form even where an argument has none.
        let mut run = Budget::new(&budget.limits.clone().fuel(budget.work_left()));
        run.check_size(term.size())?;
        let normal = machine::normalize(program, term, &mut run).map_err(|limit| match limit {
            LimitError::Fuel { .. } => LimitError::Work { limit: budget.limits.max_work },
            other => other,
        })?;
        budget.spend(run.used.steps)?;
        self.arrange(&normal, budget)
    }

    /// Whether a `=>` equation applies somewhere as the term stands.
    fn has_redex(&self, term: &Node) -> bool {
        let (mut todo, mut seen) = (vec![term], FxHashSet::default());
        while let Some(node) = todo.pop() {
            let is_canonical =
                self.known.get(&node.address()).is_some_and(|(_, form)| form.is(node));
            let Some(op) = node.operation().filter(|_| !is_canonical) else { continue };
            if node.is_worth_remembering() && !seen.insert(node.address()) {
                continue;
            }
            if self.theory.laws().oriented(op).iter().any(|rule| {
                let mut bindings = Bindings::new(self.theory.spec, rule);
                bindings.matches(&rule.conclusion.args[0], node, 0) && bindings.check_all()
            }) {
                return true;
            }
            todo.extend(node.args());
        }
        false
    }

    /// The canonical form, found from the leaves up.
    fn arrange(&mut self, node: &Node, budget: &mut Budget) -> Result<Node, LimitError> {
        let laws = self.theory.laws();
        if let Some(equation) = node.sort().and_then(|sort| laws.endless(sort)) {
            return Err(LimitError::EndlessClass { equation });
        }
        let Some(op) = node.operation() else { return Ok(node.clone()) };
        if let Some((_, form)) = self.known.get(&node.address()) {
            return Ok(form.clone());
        }
        budget.spend(1)?;
        let form = deep(|| {
            let arranged = self.arrange_root(op, node, budget)?;
            match self.rewrite_root(&arranged, budget)? {
                Some(rewritten) => self.canonical(&rewritten, budget),
                None => Ok(arranged),
            }
        })?;
        // The same term under other nodes would lose the user's binder names, and miss the table.
        let form = if form == *node { node.clone() } else { form };
        self.known.insert(node.address(), (node.clone(), form.clone()));
        self.known.insert(form.address(), (form.clone(), form.clone()));
        Ok(form)
    }

    fn arrange_root(
        &mut self,
        op: &'static Op,
        node: &Node,
        budget: &mut Budget,
    ) -> Result<Node, LimitError> {
        match self.theory.laws().law(op.id) {
            Law::Free => self.arrange_arguments(node, budget),
            Law::Algebraic(algebra) => algebra.arrange(self, node, budget),
            Law::Exchange { body } => exchange::arrange(self, op, *body, node, budget),
            Law::General => {
                let node = self.arrange_arguments(node, budget)?;
                Ok(self.arrangements(&node, budget)?[0].clone())
            }
        }
    }

    fn arrange_arguments(&mut self, node: &Node, budget: &mut Budget) -> Result<Node, LimitError> {
        let args = node.args().iter().map(|arg| self.arrange(arg, budget));
        Ok(node.with_args(args.collect::<Result<Args, _>>()?))
    }

    /// Applies a `=>` equation that only matches modulo the `=` ones.
    fn rewrite_root(
        &mut self,
        node: &Node,
        budget: &mut Budget,
    ) -> Result<Option<Node>, LimitError> {
        let (theory, laws) = (self.theory, self.theory.laws());
        if !self.rewrites || laws.oriented_modulo(node).next().is_none() {
            return Ok(None);
        }
        let symmetric = self.symmetric.get_or_insert_with(|| {
            Box::new(Equations { rewrites: false, ..Equations::new(theory) })
        });
        for rule in laws.oriented_modulo(node) {
            let bindings = Bindings::new(theory.spec, rule);
            let mut matcher = Matcher::within(theory, bindings, &rule.conclusion.args[0], node);
            while let Some(mut bindings) = matcher.next(symmetric, budget)? {
                if !bindings.check_all() {
                    continue;
                }
                budget.spend(Equations::ARRANGEMENT)?;
                let rewritten = matcher.put_back(bindings.build(&rule.conclusion.args[1], 0));
                // Matching units that were never there rewrites a term to itself.
                let is_idle = match laws.has_units() {
                    true => {
                        symmetric.arrange(&rewritten, budget)? == symmetric.arrange(node, budget)?
                    }
                    false => rewritten == *node,
                };
                if !is_idle {
                    return Ok(Some(rewritten));
                }
            }
        }
        // The inner links of a chain are arranged with it, so nothing else has looked at them.
        if let Some(op) = node.operation()
            && let Law::Exchange { body } = *laws.law(op.id)
            && node.args()[body].operation().is_some_and(|inner| inner.id == op.id)
            && let Some(inner) = deep(|| self.rewrite_root(&node.args()[body], budget))?
        {
            let mut args: Args = node.args().into();
            args[body] = inner;
            return Ok(Some(node.with_args(args)));
        }
        Ok(None)
    }

    /// All terms with canonical arguments that equal this one, which has such arguments too.
    fn arrangements(
        &mut self,
        node: &Node,
        budget: &mut Budget,
    ) -> Result<Arc<[Node]>, LimitError> {
        match self.classes.get(node) {
            Some(Some(class)) => return Ok(class.clone()),
            // The term equals one that has it as a part.
            Some(None) => {
                return Err(LimitError::EndlessClass { equation: self.theory.laws().blame(node) });
            }
            None => {}
        }
        let mut class = vec![node.clone()];
        self.classes.insert(node.clone(), None);
        let outcome = deep(|| self.close(&mut class, budget));
        class.sort_by(|a, b| a.size().cmp(&b.size()).then_with(|| a.order(b)));
        let class: Arc<[Node]> = class.into();
        for member in class.iter() {
            match outcome {
                Ok(()) => self.classes.insert(member.clone(), Some(class.clone())),
                Err(_) => self.classes.remove(member),
            };
        }
        outcome.map(|()| class)
    }

    /// Adds all that the general equations make of the members at their roots.
    fn close(&mut self, class: &mut Vec<Node>, budget: &mut Budget) -> Result<(), LimitError> {
        let mut seen: FxHashSet<Node> = class.iter().cloned().collect();
        let mut next = 0;
        while let Some(member) = class.get(next).cloned() {
            next += 1;
            for (rule, from) in self.theory.laws().general(&member) {
                let (sides, bindings) =
                    (rule.conclusion.args, Bindings::new(self.theory.spec, rule));
                let mut matcher = Matcher::at_root(bindings, &sides[*from], &member);
                while let Some(mut bindings) = matcher.next(self, budget)? {
                    if bindings.check_all() {
                        let other =
                            self.arrange_arguments(&bindings.build(&sides[1 - from], 0), budget)?;
                        budget.check_size(other.size())?;
                        if seen.insert(other.clone()) {
                            budget.spend(Equations::ARRANGEMENT)?;
                            self.classes.entry(other.clone()).or_default();
                            class.push(other);
                        }
                    }
                }
            }
        }
        Ok(())
    }
}
