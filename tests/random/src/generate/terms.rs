//! Terms, many of whose parts are instances of the patterns of rules and equations.

use super::Dice;
use crate::calculus::{Calculus, Kind, Pat, Premise, Rule, Sort};
use crate::reference::{Instance, Term, Var};
use fastrand::Rng;

pub struct Terms<'a> {
    pub calculus: &'a Calculus,
    pub rng: &'a mut Rng,
    /// Whether free variables are used only where nothing else fits.
    pub closed: bool,
}

impl Terms<'_> {
    /// One rule's source within another's, around small parts that are full of variables.
    pub fn nest(&mut self, kind: Kind, levels: usize, scope: &[Var]) -> Term {
        let calculus = self.calculus;
        let is_of_kind = |op: usize| Kind::Sort(calculus.ops[op].sort) == kind;
        let fits = |rule: &&Rule| {
            rule.sugar.is_none()
                && matches!(rule.conclusion.inputs[0], Pat::Op(op, _) if is_of_kind(op))
        };
        let rules: Vec<_> = calculus.rules.iter().filter(fits).collect();
        let Some(rule) = self.rng.choice(rules).filter(|_| levels > 0) else {
            let candidates = [(); 3].map(|()| self.any(kind, 2, scope));
            let variables = |term: &Term| scope.iter().filter(|var| term.has(**var)).count();
            return candidates.into_iter().max_by_key(variables).expect("there are three");
        };
        self.instance(rule, &rule.conclusion.inputs[0], scope, |this, meta, inner| {
            let is_body = inner.len() > scope.len();
            this.nest(rule.metas[meta].kind, if is_body { levels - 1 } else { 0 }, inner)
        })
    }

    /// A term of about this size.
    pub fn any(&mut self, kind: Kind, size: usize, scope: &[Var]) -> Term {
        let Kind::Sort(sort) = kind else { return Term::Number(self.rng.u32(..3)) };
        let calculus = self.calculus;
        let rules = calculus.rules.iter().filter(|rule| rule.sugar.is_none());
        let equations = calculus.equations.iter().chain(&calculus.rewrites);
        let mut patterns: Vec<_> =
            (rules.chain(equations).map(|rule| (rule, &rule.conclusion.inputs[0])))
                .chain(calculus.equations.iter().map(|rule| (rule, &rule.conclusion.outputs[0])))
                .collect();
        patterns.retain(|(_, pat)| {
            matches!(pat, Pat::Op(op, _) if calculus.ops[*op].sort == sort)
                && pat.parts().len() <= 2 * size
        });
        if let Some((rule, pat)) =
            self.rng.choice(patterns).filter(|_| size > 1 && self.rng.chance(55))
        {
            let metas = (0..rule.metas.len()).filter(|meta| pat.mentions(*meta)).count();
            let left = size.saturating_sub(pat.parts().len() - metas);
            return self.instance(rule, pat, scope, |this, meta, scope| {
                let share = if pat.mentions(meta) { this.share(left, metas) } else { 1 };
                this.any(rule.metas[meta].kind, share.min(size - 1), scope)
            });
        }
        let mut ops = calculus.ops_of(sort);
        ops.retain(|op| {
            calculus.ops[*op].args.iter().any(|arg| arg.1 != Kind::Number) == (size > 1)
        });
        let op = self.rng.choice(ops);
        match self.variable(sort, scope, op.is_none()) {
            Some(var) if op.is_none() || (size <= 1 && self.rng.chance(60)) => Term::Var(var),
            _ => {
                let op = op.expect("otherwise there is a variable");
                let args = &calculus.ops[op].args;
                let argument = |(sorts, kind): &(Vec<Sort>, Kind)| {
                    let binders: Vec<_> = sorts.iter().map(|sort| Var::fresh(*sort)).collect();
                    let share = self.share(size - 1, args.len());
                    (binders.clone(), self.any(*kind, share, &[scope, &binders].concat()))
                };
                Term::Op(op, args.iter().map(argument).collect())
            }
        }
    }

    fn share(&mut self, size: usize, parts: usize) -> usize {
        if parts == 1 {
            size.max(1)
        } else {
            self.rng.usize(1..=(2 * size / parts).clamp(1, size.max(1)))
        }
    }

    fn variable(&mut self, sort: Sort, scope: &[Var], is_needed: bool) -> Option<Var> {
        let bound: Vec<_> = scope.iter().copied().filter(|var| var.sort() == sort).collect();
        let free = Var::Free(sort, self.rng.usize(..3));
        let is_free = !self.closed && self.rng.chance(if bound.is_empty() { 70 } else { 15 });
        is_free.then_some(free).or(self.rng.choice(bound)).or(is_needed.then_some(free))
    }

    /// A pattern of a rule, with what `fill` gives for each metavariable in its scope.
    fn instance(
        &mut self,
        rule: &Rule,
        pat: &Pat,
        scope: &[Var],
        mut fill: impl FnMut(&mut Self, usize, &[Var]) -> Term,
    ) -> Term {
        let mut instance = Instance::new(self.calculus, rule);
        for (id, meta) in rule.metas.iter().enumerate() {
            // Now and then a `notin` fails.
            let mut sees = meta.sees.clone();
            sees.extend(rule.premises.iter().filter_map(|premise| match premise {
                Premise::NotIn(binder, own) if *own == id && self.rng.chance(25) => Some(*binder),
                _ => None,
            }));
            let scope: Vec<_> =
                scope.iter().copied().chain(sees.iter().map(|x| instance.vars[*x])).collect();
            instance.metas[id] = Some(fill(self, id, &scope));
        }
        // A variable whose `notin` fails may have left its binder.
        let freed = |var: &Var| (*var, Term::Var(Var::Free(var.sort(), 0)));
        instance.build(pat).substitute(&instance.vars.iter().map(freed).collect::<Vec<_>>())
    }
}
