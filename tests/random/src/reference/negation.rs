//! Negations and functions, which may rely only on a failure that is due to no variable.
//!
//! Each runs a search *aside*. A variable is *outer* if it was there before that began. Where search
//! would need an outer variable to be something else, it notes a *doubt*.
//!
//! The design leaves open how hard search looks for a sure failure beside one in doubt. There the
//! reference says [`Stop::Unclear`], and only closure under substitution is checked.

use super::derive::{Goal, Then, Within, first};
use super::{Instance, Reference, Stop, Term, Var};
use crate::calculus::{Claim, Form, Pat, Premise, Rule};

pub(super) enum Likeness {
    Same,
    Open(Var),
    Different,
}

impl<'a> Reference<'a> {
    /// The result of the first clause that applies, if those before it fail for sure.
    pub fn call(&'a self, function: usize, args: &[Term]) -> Result<Term, Stop> {
        let args = self.keys(args)?;
        (0..10).try_for_each(|_| self.spend_one())?;
        // Modulo equations, which way is first is not defined.
        let most = if self.calculus.has_equations() { usize::MAX } else { 1 };
        for clause in &self.calculus.functions[function].1 {
            let search = |then: Then<_>| self.apply(clause, &args, &Within::default(), then);
            let (found, doubt) = self.aside(&args, || first(most, search))?;
            self.require_sure(doubt, &args, "calls left open")?;
            match found.first().map(|answer| &answer.outputs[0]) {
                Some(result) if found.iter().all(|it| it.outputs[0] == *result) => {
                    return Ok(result.clone());
                }
                Some(_) => return Err(Stop::Unclear),
                None => self.note("clauses passed over"),
            }
        }
        Err(Stop::Fails)
    }

    /// Fails unless the claim fails for sure. It sees no assumption from outside.
    pub(super) fn deny(&'a self, way: &Instance<'a>, claim: &'a Claim) -> Result<(), Stop> {
        let goal = (claim.judgment, self.build(way, &claim.inputs)?);
        let around = [&goal.1[..], &way.terms_of(&claim.pattern())].concat();
        let search = |then: Then<_>| self.holds(way, claim, &goal, &Within::default(), then);
        match self.aside(&around, || first(1, search))? {
            (found, doubt) if found.is_empty() => {
                self.require_sure(doubt, &around, "negations left open")
            }
            _ => Err(Stop::Fails),
        }
    }

    /// Fails unless two terms differ for sure.
    pub(super) fn differ(&'a self, way: &Instance<'a>, sides: [&Pat; 2]) -> Result<(), Stop> {
        let sides = sides.map(Pat::clone);
        let terms = self.build(way, &sides)?;
        let around = [&terms[..], &way.terms_of(&Pat::list(sides))].concat();
        match self.aside(&terms, || Ok(self.likeness(&terms[0], &terms[1])))?.0 {
            Likeness::Same => Err(Stop::Fails),
            Likeness::Open(var) => self.require_sure(Some(var), &around, "differences left open"),
            Likeness::Different => Ok(()),
        }
    }

    /// Runs a search about some terms, and gives its doubt.
    fn aside<T>(
        &self,
        terms: &[Term],
        search: impl FnOnce() -> Result<T, Stop>,
    ) -> Result<(T, Option<Var>), Stop> {
        let (began, doubt) = (self.began.replace(Some(Var::count())), self.doubt.take());
        let is_unclear = self.calculus.has_equations() && self.has_outer(terms);
        let found = if is_unclear { Err(Stop::Unclear) } else { search() };
        self.began.set(began);
        let doubt = self.doubt.replace(doubt);
        Ok((found?, doubt))
    }

    /// What is left open fails. It puts the search around in doubt too, if its variable is outer there.
    fn require_sure(&self, doubt: Option<Var>, terms: &[Term], note: &str) -> Result<(), Stop> {
        let Some(var) = doubt else { return Ok(()) };
        match self.as_outer(&Term::Var(var)) {
            None if self.has_outer(terms) => return Err(Stop::Unclear),
            None => {}
            outer => self.doubt.set(outer),
        }
        self.note(note);
        Err(Stop::Fails)
    }

    pub(super) fn is_aside(&self) -> bool {
        self.began.get().is_some()
    }

    /// One answer to a premise with no outputs. If it holds, no substitution changes that.
    pub(super) fn test<T>(
        &self,
        search: impl FnOnce(Then<T>) -> Result<(), Stop>,
    ) -> Result<Option<T>, Stop> {
        let (before, found) = (self.doubt.get(), first(1, search)?.pop());
        if found.is_some() {
            self.doubt.set(before);
        }
        Ok(found)
    }

    /// An outer variable may become one that some rule assumes this judgment of.
    pub(super) fn doubt_assumptions(&self, (judgment, inputs): &Goal) {
        let assumes = |premise: &Premise| match premise.once() {
            Premise::Holds { assumptions, .. } => {
                assumptions.iter().any(|claim| claim.judgment == *judgment)
            }
            _ => false,
        };
        if let outer @ Some(_) = inputs.iter().find_map(|input| self.as_outer(input))
            && self.calculus.figures().flat_map(|figure| &figure.premises).any(assumes)
        {
            self.doubt.set(outer);
        }
    }

    pub(super) fn unless_in_doubt(
        &self,
        ways: Vec<Instance<'a>>,
        then: Then<Instance<'a>>,
    ) -> Result<(), Stop> {
        for way in ways {
            match way.doubt {
                None => then(way)?,
                doubt => self.doubt.set(doubt),
            }
        }
        Ok(())
    }

    pub(super) fn as_outer(&self, term: &Term) -> Option<Var> {
        let Term::Var(var) = term else { return None };
        self.began.get().filter(|began| var.is_older_than(*began)).map(|_| *var)
    }

    fn has_outer(&self, terms: &[Term]) -> bool {
        let is_outer = |var| self.as_outer(&Term::Var(var)).is_some();
        self.is_aside() && terms.iter().any(|term| term.has_any(&is_outer))
    }

    /// How two keys differ. No term for an outer variable is a variable that search has opened.
    pub(super) fn likeness(&self, a: &Term, b: &Term) -> Likeness {
        let is_opened = |it: &Term| matches!(it, Term::Var(_)) && self.as_outer(it).is_none();
        match (a, b) {
            _ if a == b => Likeness::Same,
            _ if is_opened(a) || is_opened(b) => Likeness::Different,
            _ if let Some(var) = self.as_outer(a).or(self.as_outer(b)) => Likeness::Open(var),
            (Term::Op(f, xs), Term::Op(g, ys)) if f == g && xs.len() == ys.len() => {
                let mut likeness = Likeness::Same;
                for ((these, x), (those, y)) in xs.iter().zip(ys.iter()) {
                    match self.likeness(x, y) {
                        _ if these != those => return Likeness::Different,
                        Likeness::Different => return Likeness::Different,
                        Likeness::Same => {}
                        open => likeness = open,
                    }
                }
                likeness
            }
            _ => Likeness::Different,
        }
    }

    /// A repeated premise may be asked as its sequence is matched, and so before any other failure.
    pub(super) fn check_clarity(
        &self,
        rule: &Rule,
        inputs: &[Term],
        ways: &[Instance<'_>],
    ) -> Result<(), Stop> {
        let mut repeated = rule.premises.iter().map(|it| matches!(it, Premise::Each(_)));
        let is_in_order =
            matches!(ways, [Instance { doubt: None, .. }]) && rule.premises.len() == 1;
        let is_unclear = repeated.any(|it| it) && !is_in_order && self.has_outer(inputs);
        if is_unclear { Err(Stop::Unclear) } else { Ok(()) }
    }

    /// Likewise for the calls and the frames in a pattern.
    pub(super) fn check_pattern_clarity(
        &self,
        pats: &[Pat],
        way: &Instance<'_>,
        terms: &[Term],
    ) -> Result<(), Stop> {
        let searches = |part: &Pat| matches!(part, Pat::Form(Form::Call(_) | Form::Plug, _));
        let is_unclear = self.is_aside()
            && pats.iter().flat_map(Pat::parts).any(searches)
            && (self.has_outer(terms) || pats.iter().any(|pat| self.has_outer(&way.terms_of(pat))));
        if is_unclear { Err(Stop::Unclear) } else { Ok(()) }
    }
}

impl Instance<'_> {
    /// The values of the metavariables of a pattern.
    fn terms_of(&self, pat: &Pat) -> Vec<Term> {
        let values = self.values.iter().filter(|((meta, _), _)| pat.mentions(*meta));
        values.map(|(_, term)| term.clone()).collect()
    }
}
