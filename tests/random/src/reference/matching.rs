//! All ways in which a pattern matches a term as it stands, in order.

use super::{Instance, Reference, Stop, Term, Var};
use crate::calculus::{Binder, Form, Pat};
use std::rc::Rc;

type Ways<'a> = Result<Vec<Instance<'a>>, Stop>;

/// Each a context, and what is in its hole.
pub type Splits = Rc<[(Term, Term)]>;

/// Goes on from each of some ways.
pub(super) fn each<'a>(
    ways: Vec<Instance<'a>>,
    mut next: impl FnMut(Instance<'a>) -> Ways<'a>,
) -> Ways<'a> {
    let mut found = Vec::new();
    for way in ways {
        found.extend(next(way)?);
    }
    Ok(found)
}

impl<'a> Instance<'a> {
    /// It also finds the units that the term leaves out.
    pub(super) fn matches(mut self, pat: &'a Pat, term: &Term) -> Ways<'a> {
        match pat {
            Pat::Meta(meta, pairs) if pairs.is_empty() && self.value(*meta).is_err() => {
                let sees = &self.rule.metas[*meta].sees;
                if (0..self.vars.len()).any(|x| !sees.contains(&x) && term.has(self.vars[x])) {
                    return Ok(Vec::new());
                }
                return Ok(vec![self.with(*meta, term.clone())]);
            }
            Pat::Op(..) if let Some(var) = self.reference.as_outer(term) => self.doubt = Some(var),
            Pat::Op(op, pats) => {
                let units = self.reference.units(*op);
                let [left, right] = units.map(|it| Some(Term::op(it?, [])));
                let readings = [
                    matches!(term, Term::Op(own, _) if own == op).then(|| term.clone()),
                    left.map(|unit| Term::op(*op, [unit, term.clone()])),
                    right.map(|unit| Term::op(*op, [term.clone(), unit])),
                ];
                let mut found = Vec::new();
                for term in readings.iter().flatten() {
                    let mut ways = vec![self.clone()];
                    for ((binders, pat), (vars, arg)) in pats.iter().zip(term.args()) {
                        ways = each(ways, |way| way.under(binders, pat, vars, arg))?;
                    }
                    found.extend(ways);
                }
                return Ok(found);
            }
            Pat::Form(Form::List, pats) => return self.items(pats, &term.items()),
            Pat::Form(Form::Map, pats) => return self.entries(pats, term.items()),
            Pat::Form(Form::Entry, pats) => return self.items(pats, &term.items()),
            Pat::Form(Form::Plug, pats) => {
                let mut found = Vec::new();
                for (context, inside) in self.reference.splits(self.context(pat), term)?.iter() {
                    self.reference.spend_one()?;
                    for inside in self.reference.members(&pats[1], inside)? {
                        found.extend(self.clone().items(pats, &[context.clone(), inside])?);
                    }
                }
                return Ok(found);
            }
            _ => self.comparisons.push((pat, self.rounds.clone(), term.clone())),
        }
        Ok(vec![self])
    }

    /// Which kind of context `E[P]` has.
    pub fn context(&self, plug: &Pat) -> usize {
        match plug.children()[0] {
            Pat::Meta(meta, _)
                if let crate::calculus::Role::Context(id) = self.rule.metas[*meta].role =>
            {
                id
            }
            _ => unreachable!("only a context has a hole"),
        }
    }

    /// Matches an argument, whose variables take the names of the rule's binders.
    fn under(mut self, binders: &[Binder], pat: &'a Pat, vars: &[Var], arg: &Term) -> Ways<'a> {
        if let Some(group) = binders.iter().find_map(|binder| self.rule.group(*binder)) {
            let group = [self.sequence(group)];
            let Some(way) = self.with_length(&group, vars.len() + 1 - binders.len()) else {
                return Ok(Vec::new());
            };
            self = way;
        }
        let names = binders.iter().flat_map(|binder| self.bound(*binder)).flatten().map(Term::Var);
        let renaming: Vec<_> = vars.iter().copied().zip(names).collect();
        self.matches(pat, &if vars.is_empty() { arg.clone() } else { arg.substitute(&renaming) })
    }

    /// The first `...` takes the fewest first.
    pub(super) fn items(self, pats: &'a [Pat], terms: &[Term]) -> Ways<'a> {
        self.reference.spend_one()?;
        match (pats, terms) {
            ([], []) => Ok(vec![self]),
            ([Pat::Form(Form::Rest, rest)], _) => {
                self.matches(&rest[0], &Term::list(terms.to_vec()))
            }
            ([Pat::Form(Form::Each, repeated), pats @ ..], _) => {
                let (sequences, mut found) = (self.sequences(&repeated[0]), Vec::new());
                let mut ways = vec![self];
                for taken in 0..=terms.len() {
                    let ended =
                        ways.iter().flat_map(|way| way.clone().with_length(&sequences, taken));
                    found.extend(each(ended.collect(), |way| way.items(pats, &terms[taken..]))?);
                    let Some(next) = terms.get(taken) else { break };
                    ways = each(ways, |way| way.round(taken, &repeated[0], next))?;
                }
                Ok(found)
            }
            ([pat, pats @ ..], [term, terms @ ..]) => {
                each(self.matches(pat, term)?, |way| way.items(pats, terms))
            }
            _ => Ok(Vec::new()),
        }
    }

    fn round(mut self, round: usize, pat: &'a Pat, term: &Term) -> Ways<'a> {
        let waiting = std::mem::take(&mut self.waiting);
        let ways = each(self.in_round(round).matches(pat, term)?, Instance::settled)?.into_iter();
        Ok(ways.map(|way| Instance { waiting: waiting.clone(), ..way.after_round() }).collect())
    }

    /// An entry with an unknown key is matched last.
    fn entries(mut self, pats: &'a [Pat], entries: Vec<Term>) -> Ways<'a> {
        match pats.first() {
            Some(Pat::Form(Form::Entry, entry)) if self.build(&entry[0]) == Err(Stop::Unknown) => {
                self.waiting.push((pats, entries));
                Ok(vec![self])
            }
            Some(Pat::Form(Form::Entry, _)) => self.any_entry(pats, &entries),
            _ => self.items(pats, &entries),
        }
    }

    fn any_entry(self, pats: &'a [Pat], entries: &[Term]) -> Ways<'a> {
        let mut found = Vec::new();
        for (at, entry) in entries.iter().enumerate() {
            let others = [&entries[..at], &entries[at + 1..]].concat();
            let ways = self.clone().matches(&pats[0], entry)?;
            found.extend(each(ways, |way| way.entries(&pats[1..], others.clone()))?);
        }
        Ok(found)
    }

    /// Matches the entries that have waited.
    pub(super) fn settled(mut self) -> Ways<'a> {
        if self.waiting.is_empty() {
            return Ok(vec![self]);
        }
        let (pats, entries) = self.waiting.remove(0);
        each(self.any_entry(pats, &entries)?, Instance::settled)
    }
}

impl<'a> Reference<'a> {
    /// The bare hole first, then by frames in order.
    fn splits(&'a self, id: usize, term: &Term) -> Result<Splits, Stop> {
        if let Some(known) = self.splits.borrow().get(&(id, term.clone())) {
            return Ok(known.clone());
        }
        let context = &self.calculus.contexts[id];
        let bare = (context.sort == context.hole).then(|| (Term::Var(Var::Hole), term.clone()));
        let mut found = Vec::from_iter(bare);
        for (frame, hole, inner) in self.calculus.frames(id) {
            let pats = &frame.conclusion.inputs;
            if !self.may_match(&pats[0], term) {
                continue;
            }
            for mut way in
                self.ways(Instance::new(self, frame), pats, std::slice::from_ref(term))?
            {
                if !self.allows(&way)? {
                    continue;
                }
                let at = way.values.iter().position(|(place, _)| place.0 == hole);
                let (_, within) = way.values.remove(at.expect("a frame has a hole"));
                for (context, inside) in self.splits(inner, &within)?.iter() {
                    // A context is a term under one binder, so its hole captures nothing.
                    if !way.vars.iter().any(|var| inside.has(*var)) {
                        let around = way.clone().with(hole, context.clone()).build(&pats[0])?;
                        self.spend_one()?;
                        found.push((around, inside.clone()));
                    }
                }
                self.note(&frame.name);
            }
        }
        let found: Splits = found.into();
        self.splits.borrow_mut().insert((id, term.clone()), found.clone());
        Ok(found)
    }
}
