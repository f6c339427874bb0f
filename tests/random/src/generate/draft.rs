//! The patterns and premises of one rule. Whatever is drafted, the macro has to accept.

use super::Dice;
use crate::calculus::{Binder, Calculus, Claim, Kind, Meta, Pat, Premise, Role, Rule, Sort};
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
    /// Whether it may use sequences, maps, groups, calls and contexts.
    pub is_rich: bool,
    /// For each `...` around, how many metavariables there were as it began.
    pub rounds: Vec<usize>,
    /// How many of the functions it may call.
    pub callable: usize,
    /// The judgment that it defines, and so cannot negate.
    pub own: Option<usize>,
    pub is_clause: bool,
    pub is_frame: bool,
    /// Whether the next part follows `..`, and so is better a metavariable.
    pub is_in_rest: bool,
}

impl<'a> Draft<'a> {
    pub fn new(calculus: &'a Calculus, rng: &'a mut Rng) -> Self {
        let (rule, matched, nesting, rounds, callable, own) = Default::default();
        let (is_rich, is_clause, is_frame, is_in_rest) = Default::default();
        let repeats = 12;
        Draft {
            calculus,
            rng,
            rule,
            repeats,
            matched,
            nesting,
            is_rich,
            rounds,
            callable,
            own,
            is_clause,
            is_frame,
            is_in_rest,
        }
    }

    pub fn rich(calculus: &'a Calculus, rng: &'a mut Rng) -> Self {
        Draft { is_rich: true, callable: calculus.functions.len(), ..Draft::new(calculus, rng) }
    }

    pub fn finish(mut self, judgment: usize, inputs: Vec<Pat>, outputs: Vec<Pat>) -> Rule {
        self.rule.conclusion = Claim::new(judgment, inputs, outputs);
        let (whole, matched) =
            (self.rule.pattern(), Pat::list(self.rule.conclusion.inputs.clone()));
        for (id, meta) in self.rule.metas.iter_mut().enumerate().filter(|_| self.is_rich) {
            let is_idle = whole.count(id) == 1
                && matched.mentions(id)
                && !matched.children().contains(&&Pat::meta(id));
            if is_idle && meta.role == Role::Named && self.rng.bool() {
                meta.role = Role::Wildcard;
            }
        }
        self.rule
    }

    /// A new metavariable, first matched under `scope`.
    pub fn meta(&mut self, kind: Kind, scope: &[Binder]) -> usize {
        let can_hold = |binder: &Binder| self.calculus.can_hold(kind, self.rule.binders[*binder]);
        let (sees, depth) = (scope.iter().copied().filter(can_hold).collect(), self.rounds.len());
        self.rule.metas.push(Meta { kind, sees, depth, role: Role::Named });
        self.rule.metas.len() - 1
    }

    pub fn wildcard(&mut self, kind: Kind, scope: &[Binder]) -> Pat {
        let meta = self.meta(kind, scope);
        self.rule.metas[meta].role = Role::Wildcard;
        Pat::meta(meta)
    }

    pub fn binder(&mut self, sort: Sort, is_group: bool) -> Binder {
        let (binder, depth) = (self.rule.binders.len(), self.rounds.len() + 1);
        let (kind, role) = (Kind::Sort(sort), Role::Group(binder));
        self.rule.binders.push(sort);
        self.rule.metas.extend(is_group.then_some(Meta { kind, sees: Vec::new(), depth, role }));
        binder
    }

    /// Whether a binder can be written here, or with `as_variable` its variable.
    pub fn can_name(&self, binder: Binder, as_variable: bool) -> bool {
        let count = |group: usize| self.rule.metas[group].depth - usize::from(!as_variable);
        self.rule.group(binder).is_none_or(|group| self.can_repeat(group, count(group)))
    }

    pub fn exclude(&mut self, binder: Binder, meta: usize) {
        self.rule.metas[meta].sees.retain(|seen| *seen != binder);
        self.rule.premises.push(Premise::NotIn(binder, meta));
    }

    pub fn metas_of(&self, kind: Kind) -> Vec<usize> {
        let fits = |id: &usize| {
            let meta = &self.rule.metas[*id];
            meta.kind == kind && meta.role == Role::Named && self.can_repeat(*id, meta.depth)
        };
        (0..self.rule.metas.len()).filter(fits).collect()
    }

    pub fn variable(&mut self, sort: Sort, scope: &[Binder]) -> Option<Pat> {
        let fits = |x: &&Binder| self.rule.binders[**x] == sort && self.can_name(**x, true);
        let fitting: Vec<_> = scope.iter().filter(fits).collect();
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
        let (declared, mut args) = (&self.calculus.ops[op], Vec::new());
        for (position, (sorts, kind)) in declared.args.iter().enumerate() {
            let mut inner = scope.to_vec();
            for (place, sort) in sorts.iter().enumerate() {
                let is_group = declared.groups.contains(&(position, place));
                let is_idle = |x: &Binder| {
                    (self.rule.binders[*x] == *sort && !inner.contains(x))
                        && (self.rule.group(*x).is_some() == is_group && self.can_name(*x, false))
                };
                let idle = Vec::from_iter((0..self.rule.binders.len()).filter(is_idle));
                let reuse = if is_group && reuse > 0 { reuse + 25 } else { reuse };
                let old = self.rng.choice(idle).filter(|_| self.rng.chance(reuse));
                inner.push(old.unwrap_or_else(|| self.binder(*sort, is_group)));
            }
            args.push((inner[scope.len()..].to_vec(), argument(self, *kind, &inner)?));
        }
        Some(Pat::Op(op, args))
    }

    /// A pattern with this operation at its root.
    pub fn pattern_at(&mut self, op: usize, depth: u32, scope: &[Binder]) -> Option<Pat> {
        (self.is_rich || self.calculus.ops[op].is_plain()).then_some(())?;
        let pat =
            self.operation(op, scope, 15, |draft, kind, scope| draft.pattern(kind, depth, scope))?;
        self.matched.extend((scope.is_empty() && self.rounds.is_empty()).then(|| pat.clone()));
        Some(pat)
    }

    /// A pattern, at most `depth` operations deep.
    pub fn pattern(&mut self, kind: Kind, depth: u32, scope: &[Binder]) -> Option<Pat> {
        let is_in_rest = std::mem::take(&mut self.is_in_rest);
        if let Some(meta) = self.rng.choice(self.metas_of(kind))
            && self.rng.chance(self.repeats)
        {
            return self.mention(meta, 0, scope);
        }
        if self.is_rich && !is_in_rest {
            let context = self.rng.choice(self.splitting(kind));
            let computed = match self.rng.u8(..100) {
                0..14 if let Some(context) = context => return self.split(context, scope),
                14..17 => self.call(kind, scope),
                17..35 if kind == Kind::Number => self.length(),
                _ => None,
            };
            if computed.is_some() {
                return computed;
            }
        }
        match kind {
            Kind::List(_) | Kind::Map(_) if !is_in_rest && self.rng.chance(80) => {
                return self.structure(kind, false, |draft, kind| {
                    let depth = depth + u32::from(draft.rng.chance(25));
                    draft.pattern(kind, depth.min(1), scope)
                });
            }
            Kind::Number if self.rng.chance(20) => return Some(Pat::Number(self.rng.u32(..3))),
            Kind::Number | Kind::List(_) | Kind::Map(_) => {}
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
                18..25 if self.rule.group(binder).is_none() => {
                    self.rule.premises.push(Premise::In(binder, meta).under(self.rounds.len()));
                }
                _ => {}
            }
        }
        Some(Pat::meta(meta))
    }

    /// A term made of what is known so far.
    pub fn term(&mut self, kind: Kind, depth: u32, scope: &[Binder]) -> Option<Pat> {
        let (is_in_rest, mut metas) = (std::mem::take(&mut self.is_in_rest), self.metas_of(kind));
        let is_repeated = |meta: &usize| self.rule.metas[*meta].depth > 0;
        if metas.iter().any(is_repeated) && self.rng.chance(80) {
            metas.retain(is_repeated);
        }
        let meta = self.rng.choice(metas);
        if self.is_rich {
            let computed = match self.rng.u8(..100) {
                0..20 if depth > 0 => self.call(kind, scope),
                20..55 if depth > 0 => self.plugged(kind, depth - 1, scope),
                55..75 if kind == Kind::Number => self.length(),
                _ => None,
            };
            if computed.is_some() {
                return computed;
            }
        }
        if kind != kind.leaf() {
            return match meta.filter(|_| is_in_rest || self.rng.bool()) {
                Some(meta) => self.mention(meta, 0, scope),
                None => {
                    self.structure(kind, true, |draft, kind| draft.term(kind, depth.min(1), scope))
                }
            };
        }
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
            && (scope.is_empty() && self.rounds.is_empty())
            && ops.contains(op)
            && self.rng.chance(25)
        {
            return Some(pat.clone());
        }
        ops.retain(|op| {
            let op = &self.calculus.ops[*op];
            let has_group = self.rule.metas.iter().any(|meta| matches!(meta.role, Role::Group(_)));
            (depth > 0 || op.args.is_empty())
                && (op.is_plain() || (self.is_rich && (has_group || op.groups.is_empty())))
        });
        let variable = self.variable(sort, scope);
        match self.rng.choice(ops).filter(|_| variable.is_none() || self.rng.chance(65)) {
            Some(op) => {
                let before = self.rule.clone();
                let pat = self.operation(op, scope, 75, |draft, kind, scope| {
                    draft.term(kind, depth - 1, scope)
                });
                // A rule cannot invent a group.
                let pat = pat.filter(|_| self.rule.metas.len() == before.metas.len());
                if pat.is_none() {
                    self.rule = before;
                }
                pat
            }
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
            let is_group = self.rule.group(binder).is_some();
            let variable = self.variable(sort, scope).filter(|_| !is_group && self.rng.chance(60));
            self.can_name(binder, false).then_some(())?;
            // Each level multiplies the size of a term, which the reference builds in full.
            (self.nesting < 2).then_some(())?;
            self.nesting += 1;
            let term = variable.or_else(|| {
                let kind = Kind::Sort(sort);
                self.term(if is_group { kind.list() } else { kind }, depth, scope)
            });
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
            Pat::Form(_, parts) => parts.iter().flat_map(|part| self.free_binders(part)).collect(),
            Pat::Number(_) | Pat::Next(_) | Pat::Length(_) => Vec::new(),
        }
    }

    /// The binders that a premise with these terms stands under.
    pub fn context_of(&self, pats: &[Pat]) -> Vec<Binder> {
        let free = pats.iter().flat_map(|pat| self.free_binders(pat));
        std::collections::BTreeSet::from_iter(free).into_iter().collect()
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
