//! Terms, many of whose parts are instances of the patterns of rules and equations.

use super::Dice;
use crate::calculus::{Form, Kind, Pat, Premise, Role, Rule, Sort};
use crate::reference::{Instance, Reference, Term, Var};
use fastrand::Rng;

pub struct Terms<'a> {
    pub reference: &'a Reference<'a>,
    pub rng: &'a mut Rng,
    /// Whether free variables are used only where nothing else fits.
    pub closed: bool,
}

/// What gives a metavariable a value, in a scope.
type Fill<'f, 'a> = &'f mut dyn FnMut(&mut Terms<'a>, usize, &[Var]) -> Term;

/// Few lengths, so that sequences often agree.
const LENGTHS: &[usize] = &[0, 1, 1, 2, 2, 2, 2, 3];

impl<'a> Terms<'a> {
    /// A configuration of a language, whose program runs for long.
    pub fn program(&mut self) -> Term {
        let ops = &self.reference.calculus.ops;
        let op =
            |name: &str| ops.iter().position(|op| op.name == name).expect("every language has it");
        let mut program = Term::op(op("unit"), []);
        for _ in 0..self.rng.usize(1..4) {
            let (size, count) = (self.rng.usize(6..25), Term::Number(self.rng.u32(..5)));
            let body = Term::op(op("times"), [count, self.any(Kind::Sort(0), size, &[])]);
            program = Term::op(op(self.rng.pick(&["seq", "app"])), [body, program]);
        }
        Term::op(op("conf"), [self.any(Kind::Sort(0).map(), 2, &[]), program])
    }

    /// One rule's source within another's, around small parts that are full of variables.
    pub fn nest(&mut self, kind: Kind, levels: usize, scope: &[Var]) -> Term {
        let calculus = self.reference.calculus;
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
        let instance =
            self.instance(rule, &rule.conclusion.inputs[0], scope, &mut |this, meta, inner| {
                let is_body = inner.len() > scope.len();
                this.nest(rule.metas[meta].kind, if is_body { levels - 1 } else { 0 }, inner)
            });
        instance.unwrap_or_else(|| self.any(kind, 2, scope))
    }

    /// A term of about this size.
    pub fn any(&mut self, kind: Kind, size: usize, scope: &[Var]) -> Term {
        let sort = match kind {
            Kind::Sort(sort) => sort,
            Kind::Number => return Term::Number(self.rng.u32(..3)),
            Kind::List(inner) | Kind::Map(inner) => {
                let length = self.rng.pick(LENGTHS);
                let item = |_| {
                    let (key, share) = (Term::Number(self.rng.u32(..4)), self.share(size, length));
                    let item = self.any(*inner, share, scope);
                    if kind == Kind::Map(inner) { Term::op(Term::ENTRY, [key, item]) } else { item }
                };
                let items = (0..length).map(item).collect();
                return if kind == Kind::Map(inner) { Term::map(items) } else { Term::list(items) };
            }
        };
        let calculus = self.reference.calculus;
        let rules = calculus.rules.iter().filter(|rule| rule.sugar.is_none());
        let equations = calculus.equations.iter().chain(&calculus.rewrites);
        let mut patterns: Vec<_> =
            (rules.chain(equations).map(|rule| (rule, &rule.conclusion.inputs[0])))
                .chain(calculus.equations.iter().map(|rule| (rule, &rule.conclusion.outputs[0])))
                .collect();
        patterns.retain(|(_, pat)| {
            let is_part = |part: &&Pat| !matches!(part, Pat::Form(..));
            matches!(pat, Pat::Op(op, _) if calculus.ops[*op].sort == sort)
                && pat.parts().into_iter().filter(is_part).count() <= 2 * size
        });
        if let Some((rule, pat)) =
            self.rng.choice(patterns).filter(|_| size > 1 && self.rng.chance(55))
        {
            let metas = (0..rule.metas.len()).filter(|meta| pat.mentions(*meta)).count();
            let left = size.saturating_sub(pat.parts().len() - metas);
            let instance = self.instance(rule, pat, scope, &mut |this, meta, scope| {
                let share = if pat.mentions(meta) { this.share(left, metas) } else { 1 };
                this.any(rule.metas[meta].kind, share.min(size - 1), scope)
            });
            if let Some(term) = instance {
                return term;
            }
        }
        let mut ops = calculus.ops_of(sort);
        ops.retain(|op| {
            calculus.ops[*op].args.iter().any(|arg| arg.1.leaf() != Kind::Number) == (size > 1)
        });
        let op = self.rng.choice(ops);
        match self.variable(sort, scope, op.is_none()) {
            Some(var) if op.is_none() || (size <= 1 && self.rng.chance(60)) => Term::Var(var),
            _ => {
                let op = op.expect("otherwise there is a variable");
                let (args, groups) = (&calculus.ops[op].args, &calculus.ops[op].groups);
                let argument = |(position, (sorts, kind)): (usize, &(Vec<Sort>, Kind))| {
                    let mut binders = Vec::new();
                    for (place, sort) in sorts.iter().enumerate() {
                        let count = if groups.contains(&(position, place)) {
                            self.rng.pick(LENGTHS)
                        } else {
                            1
                        };
                        binders.extend((0..count).map(|_| Var::fresh(*sort)));
                    }
                    let share = self.share(size.saturating_sub(1), args.len());
                    (binders.clone(), self.any(*kind, share, &[scope, &binders].concat()))
                };
                Term::Op(op, args.iter().enumerate().map(argument).collect())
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

    /// A pattern of a rule, with what `fill` gives for each metavariable, if that can be built.
    fn instance(
        &mut self,
        rule: &'a Rule,
        pat: &Pat,
        scope: &[Var],
        fill: Fill<'_, 'a>,
    ) -> Option<Term> {
        let way = self.filled(Instance::new(self.reference, rule), pat, scope, fill)?;
        // A variable whose `notin` fails may have left its binder.
        let members = way.vars.iter().flat_map(|var| (0..4).map(|index| var.member(index)));
        let freed = |var: Var| (var, Term::Var(Var::Free(var.sort(), 0)));
        let freed: Vec<_> = members.chain(way.vars.iter().copied()).map(freed).collect();
        Some(way.build(pat).ok()?.substitute(&freed))
    }

    /// Gives values to what a pattern needs.
    fn filled(
        &mut self,
        mut way: Instance<'a>,
        pat: &Pat,
        scope: &[Var],
        fill: Fill<'_, 'a>,
    ) -> Option<Instance<'a>> {
        let rule = way.rule;
        match pat {
            Pat::Meta(id, _) if way.value(*id).is_err() => {
                // Now and then a `notin` fails.
                let failing = rule.premises.iter().filter_map(|premise| match premise {
                    Premise::NotIn(binder, own) if own == id && self.rng.chance(25) => Some(binder),
                    _ => None,
                });
                let seen = rule.metas[*id].sees.iter().chain(failing).flat_map(|x| way.bound(*x));
                let scope: Vec<_> = scope.iter().copied().chain(seen.flatten()).collect();
                let value = match rule.metas[*id].role {
                    Role::Context(context) | Role::Hole(context) => {
                        self.context(context, &scope)?
                    }
                    _ => fill(self, *id, &scope),
                };
                way = way.with(*id, value);
            }
            Pat::Op(_, args) => {
                for group in args.iter().flat_map(|(xs, _)| xs).flat_map(|x| rule.group(*x)) {
                    let group = [way.sequence(group)];
                    let length = way.length(&group).unwrap_or(self.rng.pick(LENGTHS));
                    way = way.with_length(&group, length)?;
                }
            }
            Pat::Form(Form::Each, each) => {
                let sequences = way.sequences(&each[0]);
                let length = way.length(&sequences).unwrap_or(self.rng.pick(&[0, 1, 1, 2, 2]));
                return (0..length).try_fold(way.with_length(&sequences, length)?, |way, round| {
                    Some(self.filled(way.in_round(round), &each[0], scope, fill)?.after_round())
                });
            }
            _ => {}
        }
        pat.children().into_iter().try_fold(way, |way, child| self.filled(way, child, scope, fill))
    }

    /// A few frames of a context around a hole.
    fn context(&mut self, id: usize, scope: &[Var]) -> Option<Term> {
        let calculus = self.reference.calculus;
        if calculus.contexts[id].sort == calculus.contexts[id].hole && self.rng.chance(55) {
            return Some(Term::Var(Var::Hole));
        }
        let (frame, ..) = self.rng.choice(calculus.frames(id)).filter(|_| self.rng.chance(75))?;
        let fill = &mut |this: &mut Self, meta: usize, scope: &[Var]| {
            this.any(frame.metas[meta].kind, 1, scope)
        };
        self.instance(frame, &frame.conclusion.inputs[0], scope, fill)
    }
}
