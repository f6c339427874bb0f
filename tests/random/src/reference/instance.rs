//! One use of a rule: matching its patterns and building its terms.
//!
//! Each binder of the rule stands for one fresh variable. A term's binder is renamed to that when it
//! is matched, so a metavariable simply holds a term in which the variable is free.

use super::terms::{Term, Var};
use crate::calculus::{Calculus, Pat, Premise, Rule};

#[derive(Clone)]
pub struct Instance<'a> {
    calculus: &'a Calculus,
    pub rule: &'a Rule,
    pub vars: Vec<Var>,
    pub metas: Vec<Option<Term>>,
    /// The patterns that determined nothing, each with the term that it has to equal.
    pub comparisons: Vec<(&'a Pat, Term)>,
}

impl<'a> Instance<'a> {
    pub fn new(calculus: &'a Calculus, rule: &'a Rule) -> Self {
        let vars = rule.binders.iter().map(|sort| Var::fresh(*sort)).collect();
        let metas = vec![None; rule.metas.len()];
        Instance { calculus, rule, vars, metas, comparisons: Vec::new() }
    }

    /// The ways to match a term as it stands, but for the units that it leaves out.
    pub fn matches(mut self, pat: &'a Pat, term: &Term) -> Vec<Self> {
        match pat {
            Pat::Meta(meta, pairs) if pairs.is_empty() && self.metas[*meta].is_none() => {
                let sees = &self.rule.metas[*meta].sees;
                if (0..self.vars.len()).any(|x| !sees.contains(&x) && term.has(self.vars[x])) {
                    return Vec::new();
                }
                self.metas[*meta] = Some(term.clone());
            }
            Pat::Op(op, pats) => {
                let [left, right] = self.calculus.ops[*op].units.map(|it| Some(Term::op(it?, [])));
                let readings = [
                    matches!(term, Term::Op(own, _) if own == op).then(|| term.clone()),
                    left.map(|unit| Term::op(*op, [unit, term.clone()])),
                    right.map(|unit| Term::op(*op, [term.clone(), unit])),
                ];
                let readings = readings.into_iter().flatten();
                return readings.flat_map(|term| self.clone().arguments(pats, &term)).collect();
            }
            _ => self.comparisons.push((pat, term.clone())),
        }
        vec![self]
    }

    fn arguments(self, pats: &'a [(Vec<usize>, Pat)], term: &Term) -> Vec<Self> {
        let (vars, mut ways) = (self.vars.clone(), vec![self]);
        for ((names, pat), (binders, arg)) in pats.iter().zip(term.args()) {
            let renaming: Vec<_> =
                binders.iter().zip(names).map(|(old, new)| (*old, Term::Var(vars[*new]))).collect();
            let arg = if binders.is_empty() { arg.clone() } else { arg.substitute(&renaming) };
            ways = ways.into_iter().flat_map(|way| way.matches(pat, &arg)).collect();
        }
        ways
    }

    pub fn build(&self, pat: &Pat) -> Term {
        match pat {
            Pat::Var(binder) => Term::Var(self.vars[*binder]),
            Pat::Meta(meta, pairs) if pairs.is_empty() => self.value(*meta).clone(),
            Pat::Meta(meta, pairs) => {
                let pair = |(binder, pat): &(usize, Pat)| (self.vars[*binder], self.build(pat));
                self.value(*meta).substitute(&pairs.iter().map(pair).collect::<Vec<_>>())
            }
            Pat::Op(op, args) => {
                let argument = |(binders, pat): &(Vec<usize>, Pat)| {
                    (binders.iter().map(|binder| self.vars[*binder]).collect(), self.build(pat))
                };
                Term::Op(*op, args.iter().map(argument).collect())
            }
            Pat::Number(number) => Term::Number(*number),
            Pat::Next(meta) => Term::Number((self.number(*meta) + 1) % 3),
        }
    }

    /// Whether a premise holds, if it needs no derivation.
    pub fn passes(&mut self, premise: &Premise) -> bool {
        match *premise {
            // Matching has seen to `notin`.
            Premise::Holds { .. } | Premise::NotIn(..) => true,
            Premise::In(binder, meta) => self.value(meta).has(self.vars[binder]),
            Premise::Less(a, b) => self.number(a) < self.number(b),
            Premise::Precedes(a, b) => {
                self.metas[b] = self.number(a).checked_sub(1).map(Term::Number);
                self.metas[b].is_some()
            }
        }
    }

    fn value(&self, meta: usize) -> &Term {
        self.metas[meta].as_ref().expect("the generator lets information flow")
    }

    fn number(&self, meta: usize) -> u32 {
        let Term::Number(number) = self.value(meta) else { panic!("no number") };
        *number
    }
}
