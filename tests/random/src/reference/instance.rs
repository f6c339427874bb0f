//! One use of a rule: the values of its metavariables, and the terms that they build.
//!
//! Each binder of the rule stands for one fresh variable. A term's binder is renamed to that when it
//! is matched, so a metavariable simply holds a term in which the variable is free. A context is a
//! term in which [`Var::Hole`] is free.

use super::{Reference, Stop, Term, Var};
use crate::calculus::{Binder, Form, Pat, Premise, Rule};

/// A metavariable and indices into it. With one index for each of its `...`, that has a term. With
/// fewer, it has the length of the sequence there.
pub type Place = (usize, Vec<usize>);

#[derive(Clone)]
pub struct Instance<'a> {
    pub(super) reference: &'a Reference<'a>,
    pub rule: &'a Rule,
    pub vars: Vec<Var>,
    pub values: Vec<(Place, Term)>,
    /// Which repetition each `...` around is in, outermost first.
    pub rounds: Vec<usize>,
    /// The patterns that determined nothing, each with its rounds and the term that it has to equal.
    pub(super) comparisons: Vec<(&'a Pat, Vec<usize>, Term)>,
    /// The patterns of maps whose first key is unknown, each with its map.
    pub(super) waiting: Vec<(&'a [Pat], Vec<Term>)>,
    /// A variable that would have to be something else for this to be a match.
    pub(super) doubt: Option<Var>,
    /// The derivations of its premises so far.
    pub(super) used: Vec<String>,
}

impl<'a> Instance<'a> {
    pub fn new(reference: &'a Reference<'a>, rule: &'a Rule) -> Self {
        let vars = rule.binders.iter().map(|sort| Var::fresh(*sort)).collect();
        let (values, rounds, comparisons, waiting, doubt, used) = Default::default();
        Instance { reference, rule, vars, values, rounds, comparisons, waiting, doubt, used }
    }

    /// The place that the innermost `count` of the `...`s around have come to.
    pub fn place(&self, meta: usize, count: usize) -> Place {
        (meta, self.rounds[self.rounds.len() - count..].to_vec())
    }

    pub fn at(&self, place: &Place) -> Result<&Term, Stop> {
        self.values.iter().find(|(own, _)| own == place).map(|it| &it.1).ok_or(Stop::Unknown)
    }

    pub fn value(&self, meta: usize) -> Result<&Term, Stop> {
        self.at(&self.place(meta, self.rule.metas[meta].depth))
    }

    pub fn with(mut self, meta: usize, value: Term) -> Self {
        self.values.push((self.place(meta, self.rule.metas[meta].depth), value));
        self
    }

    /// The innermost sequence of a metavariable.
    pub fn sequence(&self, meta: usize) -> Place {
        self.place(meta, self.rule.metas[meta].depth - 1)
    }

    /// The sequences that a `...` after this pattern goes through.
    pub fn sequences(&self, pat: &Pat) -> Vec<Place> {
        self.rule.repeated(pat).into_iter().map(|(meta, n)| self.place(meta, n - 1)).collect()
    }

    /// The one length of those of some sequences that are known.
    pub fn length(&self, sequences: &[Place]) -> Result<usize, Stop> {
        let mut lengths = sequences.iter().flat_map(|place| self.at(place)).map(Term::number);
        let first = lengths.next().ok_or(Stop::Unknown)?;
        if lengths.all(|other| other == first) { Ok(first as usize) } else { Err(Stop::Fails) }
    }

    /// Gives sequences a length, unless one has another.
    pub fn with_length(mut self, sequences: &[Place], length: usize) -> Option<Self> {
        for place in sequences {
            match self.at(place) {
                Ok(known) if known.number() as usize != length => return None,
                Ok(_) => {}
                Err(_) => self.values.push((place.clone(), Term::Number(length as u32))),
            }
        }
        Some(self)
    }

    /// Itself within one more `...`.
    pub fn in_round(mut self, round: usize) -> Self {
        self.rounds.push(round);
        self
    }

    pub fn after_round(mut self) -> Self {
        self.rounds.pop();
        self
    }

    /// Itself in each repetition of a pattern.
    pub(super) fn repetitions(&self, pat: &Pat) -> Result<Vec<Self>, Stop> {
        let length = self.length(&self.sequences(pat))?;
        Ok((0..length).map(|round| self.clone().in_round(round)).collect())
    }

    /// The variables that a binder binds.
    pub fn bound(&self, binder: Binder) -> Result<Vec<Var>, Stop> {
        let var = self.vars[binder];
        let Some(group) = self.rule.group(binder) else { return Ok(vec![var]) };
        Ok((0..self.length(&[self.sequence(group)])?).map(|number| var.member(number)).collect())
    }

    /// Under `...`, a term can come to stand under the group of another repetition, which may be smaller.
    fn check_members(&self, binder: Binder, term: &Term) -> Result<(), Stop> {
        let (group, vars) = (self.vars[binder], self.bound(binder)?);
        let dangles = |var: Var| Term::Var(var).has(group) && !vars.contains(&var);
        let is_group = self.rule.group(binder).is_some();
        if is_group && term.has_any(&dangles) { Err(Stop::Fails) } else { Ok(()) }
    }

    pub fn build(&self, pat: &Pat) -> Result<Term, Stop> {
        Ok(match pat {
            Pat::Var(binder) => Term::Var(match self.rule.group(*binder) {
                Some(_) => self.vars[*binder].member(self.rounds[self.rounds.len() - 1]),
                None => self.vars[*binder],
            }),
            Pat::Meta(meta, pairs) if pairs.is_empty() => self.value(*meta)?.clone(),
            Pat::Meta(meta, pairs) => {
                let mut substitution = Vec::new();
                for (binder, pat) in pairs {
                    let (vars, term) = (self.bound(*binder)?, self.build(pat)?);
                    let terms =
                        self.rule.group(*binder).map_or(vec![term.clone()], |_| term.items());
                    if vars.len() != terms.len() {
                        return Err(Stop::Fails);
                    }
                    self.check_members(*binder, self.value(*meta)?)?;
                    substitution.extend(vars.into_iter().zip(terms));
                }
                self.value(*meta)?.substitute(&substitution)
            }
            Pat::Op(op, args) => {
                let argument = |(binders, pat): &(Vec<Binder>, Pat)| {
                    let (mut vars, term) = (Vec::new(), self.build(pat)?);
                    for binder in binders {
                        self.check_members(*binder, &term)?;
                        vars.extend(self.bound(*binder)?);
                    }
                    Ok((vars, term))
                };
                Term::Op(*op, args.iter().map(argument).collect::<Result<_, Stop>>()?)
            }
            Pat::Number(number) => Term::Number(*number),
            Pat::Next(meta) => Term::Number((self.value(*meta)?.number() + 1) % 3),
            Pat::Length(meta) => self.at(&self.sequence(*meta))?.clone(),
            Pat::Form(form, pats) => {
                let parts = self.build_all(pats)?;
                match form {
                    Form::Map => Term::map(parts),
                    Form::Entry => Term::op(Term::ENTRY, parts),
                    Form::Call(function) => self.reference.call(*function, &parts)?,
                    Form::Plug => parts[0].substitute(&[(Var::Hole, parts[1].clone())]),
                    Form::List | Form::Each | Form::Rest => Term::list(parts),
                }
            }
        })
    }

    pub(super) fn build_all(&self, pats: &[Pat]) -> Result<Vec<Term>, Stop> {
        let mut terms = Vec::new();
        for pat in pats {
            match pat {
                Pat::Form(Form::Each, each) => {
                    for round in self.repetitions(&each[0])? {
                        terms.push(round.build(&each[0])?);
                    }
                }
                Pat::Form(Form::Rest, rest) => terms.extend(self.build(&rest[0])?.items()),
                _ => terms.push(self.build(pat)?),
            }
        }
        Ok(terms)
    }

    /// The ways in which a premise holds that only looks at values.
    pub(super) fn passes(self, premise: &Premise) -> Vec<Self> {
        let value = |meta| self.value(meta).expect("the generator lets information flow").clone();
        let holds = match *premise {
            // Matching has seen to it.
            Premise::NotIn(..) => true,
            Premise::In(binder, meta) => value(meta).has(self.vars[binder]),
            Premise::Less(a, b) => value(a).number() < value(b).number(),
            Premise::Precedes(a, b) => {
                let less = value(a).number().checked_sub(1);
                return Vec::from_iter(less.map(|less| self.with(b, Term::Number(less))));
            }
            Premise::Key { key, map, is_in } => {
                let keys: Vec<_> = value(map).items().iter().map(Term::key).collect();
                let Ok(known) = self.value(key) else {
                    let new = keys.last().map_or(0, |greatest| greatest + 1);
                    let keys = if is_in { keys } else { vec![new] }.into_iter();
                    return keys.map(|it| self.clone().with(key, Term::Number(it))).collect();
                };
                keys.contains(&known.number()) == is_in
            }
            _ => unreachable!("it needs a search"),
        };
        if holds { vec![self] } else { Vec::new() }
    }
}
