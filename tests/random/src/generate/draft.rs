//! The patterns and premises of one rule. Whatever is drafted, the macro has to accept.

use super::Dice;
use crate::calculus::{Binder, Calculus, Claim, Kind, Meta, Pat, Premise, Rule, Sort};
use fastrand::Rng;

pub struct Draft<'a> {
    pub calculus: &'a Calculus,
    pub rng: &'a mut Rng,
    pub rule: Rule,
    /// In how many of a hundred places a pattern repeats a metavariable.
    pub repeats: u8,
    /// The operations matched under no binder, which a target may name again.
    pub matched: Vec<Pat>,
    /// How many substitutions the term being drafted stands in.
    pub nesting: u8,
}

impl<'a> Draft<'a> {
    pub fn new(calculus: &'a Calculus, rng: &'a mut Rng) -> Self {
        Draft { calculus, rng, rule: Rule::default(), repeats: 12, matched: Vec::new(), nesting: 0 }
    }

    pub fn finish(mut self, judgment: usize, inputs: Vec<Pat>, outputs: Vec<Pat>) -> Rule {
        self.rule.conclusion = Claim { judgment, inputs, outputs };
        self.rule
    }

    /// A new metavariable, first matched under `scope`.
    pub fn meta(&mut self, kind: Kind, scope: &[Binder]) -> usize {
        let can_hold = |binder: &Binder| self.calculus.can_hold(kind, self.rule.binders[*binder]);
        self.rule.metas.push(Meta { kind, sees: scope.iter().copied().filter(can_hold).collect() });
        self.rule.metas.len() - 1
    }

    pub fn exclude(&mut self, binder: Binder, meta: usize) {
        self.rule.metas[meta].sees.retain(|seen| *seen != binder);
        self.rule.premises.push(Premise::NotIn(binder, meta));
    }

    pub fn metas_of(&self, kind: Kind) -> Vec<usize> {
        (0..self.rule.metas.len()).filter(|meta| self.rule.metas[*meta].kind == kind).collect()
    }

    fn variable(&mut self, sort: Sort, scope: &[Binder]) -> Option<Pat> {
        let fitting: Vec<_> = scope.iter().filter(|x| self.rule.binders[**x] == sort).collect();
        self.rng.choice(fitting).map(|binder| Pat::Var(*binder))
    }

    /// An operation, with `argument` for each of its arguments. `reuse` is how often a binder
    /// takes a name that the rule has elsewhere.
    pub fn operation(
        &mut self,
        op: usize,
        scope: &[Binder],
        reuse: u8,
        mut argument: impl FnMut(&mut Self, Kind, &[Binder]) -> Option<Pat>,
    ) -> Option<Pat> {
        let mut args = Vec::new();
        for (sorts, kind) in &self.calculus.ops[op].args {
            let mut inner = scope.to_vec();
            for sort in sorts {
                let binders = &mut self.rule.binders;
                let idle =
                    (0..binders.len()).filter(|x| binders[*x] == *sort && !inner.contains(x));
                let old =
                    self.rng.choice(idle.collect::<Vec<_>>()).filter(|_| self.rng.chance(reuse));
                inner.push(old.unwrap_or(binders.len()));
                binders.extend(old.is_none().then_some(*sort));
            }
            args.push((inner[scope.len()..].to_vec(), argument(self, *kind, &inner)?));
        }
        Some(Pat::Op(op, args))
    }

    /// A pattern with this operation at its root.
    pub fn pattern_at(&mut self, op: usize, depth: u32, scope: &[Binder]) -> Option<Pat> {
        let pat =
            self.operation(op, scope, 15, |draft, kind, scope| draft.pattern(kind, depth, scope))?;
        self.matched.extend(scope.is_empty().then(|| pat.clone()));
        Some(pat)
    }

    /// A pattern, at most `depth` operations deep.
    pub fn pattern(&mut self, kind: Kind, depth: u32, scope: &[Binder]) -> Option<Pat> {
        if let Some(meta) = self.rng.choice(self.metas_of(kind))
            && self.rng.chance(self.repeats)
        {
            return self.mention(meta, 0, scope);
        }
        match kind {
            Kind::Number if self.rng.chance(20) => return Some(Pat::Number(self.rng.u32(..3))),
            Kind::Number => {}
            Kind::Sort(sort) => {
                if let Some(variable) = self.variable(sort, scope).filter(|_| self.rng.chance(15)) {
                    return Some(variable);
                }
                let op = self.rng.choice(self.calculus.ops_of(sort));
                if let Some(op) = op.filter(|_| depth > 0 && self.rng.chance(50)) {
                    return self.pattern_at(op, depth - 1, scope);
                }
            }
        }
        let meta = self.meta(kind, scope);
        for binder in self.rule.metas[meta].sees.clone() {
            match self.rng.u8(..100) {
                0..18 => self.exclude(binder, meta),
                18..25 => self.rule.premises.push(Premise::In(binder, meta)),
                _ => {}
            }
        }
        Some(Pat::meta(meta))
    }

    /// A term made of what is known so far.
    pub fn term(&mut self, kind: Kind, depth: u32, scope: &[Binder]) -> Option<Pat> {
        let meta = self.rng.choice(self.metas_of(kind));
        let Kind::Sort(sort) = kind else {
            return Some(match (meta, self.rng.u8(..4)) {
                (Some(meta), 0) => Pat::Next(meta),
                (Some(meta), 1 | 2) => Pat::meta(meta),
                _ => Pat::Number(self.rng.u32(..3)),
            });
        };
        if let Some(meta) = meta.filter(|_| self.rng.chance(if depth == 0 { 80 } else { 35 })) {
            return self.mention(meta, depth.saturating_sub(1), scope);
        }
        let mut ops = self.calculus.ops_of(sort);
        if let Some(pat @ Pat::Op(op, _)) = self.rng.choice(&self.matched)
            && scope.is_empty()
            && ops.contains(op)
            && self.rng.chance(25)
        {
            return Some(pat.clone());
        }
        ops.retain(|op| depth > 0 || self.calculus.ops[*op].args.is_empty());
        let variable = self.variable(sort, scope);
        match self.rng.choice(ops).filter(|_| variable.is_none() || self.rng.chance(65)) {
            Some(op) => self
                .operation(op, scope, 75, |draft, kind, scope| draft.term(kind, depth - 1, scope)),
            None => variable,
        }
    }

    /// A known metavariable, with something substituted for each binder that is not around.
    pub fn mention(&mut self, meta: usize, depth: u32, scope: &[Binder]) -> Option<Pat> {
        let mut pairs = Vec::new();
        for binder in self.rule.metas[meta].sees.clone() {
            if scope.contains(&binder) && self.rng.chance(85) {
                continue;
            }
            let sort = self.rule.binders[binder];
            let variable = self.variable(sort, scope).filter(|_| self.rng.chance(60));
            // Each level multiplies the size of a term, which the reference builds in full.
            (self.nesting < 2).then_some(())?;
            self.nesting += 1;
            let term = variable.or_else(|| self.term(Kind::Sort(sort), depth, scope));
            self.nesting -= 1;
            pairs.push((binder, term?));
        }
        Some(Pat::Meta(meta, pairs))
    }

    /// The binders that a premise with this term in it stands under.
    pub fn free_binders(&self, pat: &Pat) -> Vec<Binder> {
        match pat {
            Pat::Var(binder) => vec![*binder],
            Pat::Meta(meta, pairs) => {
                let replaced = |binder: &Binder| match pairs.iter().find(|(own, _)| own == binder) {
                    Some((_, pat)) => self.free_binders(pat),
                    None => vec![*binder],
                };
                self.rule.metas[*meta].sees.iter().flat_map(replaced).collect()
            }
            Pat::Op(_, args) => (args.iter())
                .flat_map(|(xs, pat)| {
                    self.free_binders(pat).into_iter().filter(|x| !xs.contains(x))
                })
                .collect(),
            Pat::Number(_) | Pat::Next(_) => Vec::new(),
        }
    }

    /// Perhaps a `where`.
    pub fn condition(&mut self) {
        let numbers = self.metas_of(Kind::Number);
        match (self.rng.choice(&numbers), self.rng.choice(&numbers), self.rng.u8(..3)) {
            (Some(a), Some(b), 0) if a != b => self.rule.premises.push(Premise::Less(*a, *b)),
            (Some(a), _, 1) => {
                let less = self.meta(Kind::Number, &[]);
                self.rule.premises.push(Premise::Precedes(*a, less));
            }
            _ => {}
        }
    }
}
