//! Classes modulo the equations, listed by brute force.
//!
//! Units would make every class endless. So members leave them out, and matching puts them back.

use super::{Instance, Reference, Stop, Term};
use crate::calculus::{Pat, Rule};
use std::{collections::BTreeSet, rc::Rc};

/// The members, in order and as [`Term::alpha`] names them.
pub type Class = Rc<[Term]>;

const MOST_MEMBERS: usize = 150;

impl Reference<'_> {
    /// The class modulo the `=` equations.
    pub fn class(&self, term: &Term) -> Result<Class, Stop> {
        if self.calculus.equations.is_empty() {
            return self.spend(term).map(|()| [term.alpha()].into());
        }
        let term = self.without_units(term).alpha();
        if let Some(class) = self.classes.borrow().get(&term) {
            return Ok(class.clone());
        }
        let (mut members, mut todo) = (BTreeSet::from([term.clone()]), vec![term]);
        while let Some(member) = todo.pop() {
            self.spend(&member)?;
            let member = member.substitute(&[]);
            for equation in &self.calculus.equations {
                let sides = (&equation.conclusion.inputs[0], &equation.conclusion.outputs[0]);
                for sides in [sides, (sides.1, sides.0)] {
                    let others = self.uses(equation, sides, &member).into_iter();
                    todo.extend(others.filter(|other| members.insert(other.clone())));
                }
            }
            if members.len() > MOST_MEMBERS {
                return Err(Stop::TooLarge);
            }
        }
        let class: Class = members.into_iter().collect();
        self.classes
            .borrow_mut()
            .extend(class.iter().map(|member| (member.clone(), class.clone())));
        Ok(class)
    }

    /// What one use of a `=>` equation makes of a member, outside the class.
    pub fn reducts(&self, class: &Class) -> BTreeSet<Term> {
        let mut reducts = BTreeSet::new();
        for equation in &self.calculus.rewrites {
            let sides = (&equation.conclusion.inputs[0], &equation.conclusion.outputs[0]);
            let members = class.iter().map(|member| member.substitute(&[]));
            reducts.extend(members.flat_map(|member| self.uses(equation, sides, &member)));
        }
        reducts.retain(|reduct| !class.contains(reduct));
        reducts
    }

    /// The one class that all ways of rewriting with `=>` end in.
    pub fn normal(&self, term: &Term) -> Result<Class, Stop> {
        let class = self.class(term)?;
        if let Some(known) = self.normal_classes.borrow().get(&class[0]) {
            return known.clone();
        }
        self.normal_classes.borrow_mut().insert(class[0].clone(), Err(Stop::Endless));
        let ends: Result<BTreeSet<Class>, Stop> =
            self.reducts(&class).iter().map(|reduct| self.normal(reduct)).collect();
        let normal = ends.and_then(|mut ends| match ends.len() {
            0 | 1 => Ok(ends.pop_first().unwrap_or(class.clone())),
            _ => Err(Stop::NotConfluent),
        });
        match normal {
            Err(Stop::TooLarge) => self.normal_classes.borrow_mut().remove(&class[0]),
            _ => self.normal_classes.borrow_mut().insert(class[0].clone(), normal.clone()),
        };
        normal
    }

    /// The one term that stands for all that equal this one.
    pub fn key(&self, term: &Term) -> Result<Term, Stop> {
        if !self.calculus.has_equations() {
            return self.spend(term).map(|()| term.alpha());
        }
        // A unit is a part of every term, so none has a normal form if a unit is not one.
        for unit in self.calculus.ops.iter().flat_map(|op| op.units).flatten() {
            if !self.normal(&Term::op(unit, []))?.contains(&Term::op(unit, [])) {
                return Err(Stop::Endless);
            }
        }
        self.spend(term)?;
        Ok(self.normal(term)?[0].clone())
    }

    /// All that one use of an equation, anywhere, makes of a term whose binders are fresh.
    fn uses(&self, equation: &Rule, sides: (&Pat, &Pat), term: &Term) -> Vec<Term> {
        let found = self.uses_within(equation, sides, term);
        found.iter().map(|other| self.without_units(other).alpha()).collect()
    }

    fn uses_within(&self, equation: &Rule, (from, to): (&Pat, &Pat), term: &Term) -> Vec<Term> {
        let mut found = Vec::new();
        if self.sort(term) == Some(equation.conclusion.judgment) && self.may_match(from, term) {
            let ways = Instance::new(self, equation).matches(from, term);
            for way in ways.expect("an equation is plain") {
                let build = |way: &Instance<'_>, pat| way.build(pat).expect("an equation is plain");
                let is_same = |(pat, _, term): &(_, _, Term)| {
                    self.without_units(&build(&way, *pat)).alpha() == term.alpha()
                };
                if way.comparisons.iter().all(is_same) {
                    let passed =
                        (equation.premises.iter()).try_fold(way, |way, it| way.passes(it).pop());
                    found.extend(passed.map(|way| build(&way, to)));
                }
            }
        }
        let Term::Op(op, args) = term else { return found };
        for position in 0..args.len() {
            for other in self.uses_within(equation, (from, to), &args[position].1) {
                let mut args = args.to_vec();
                args[position].1 = other;
                found.push(Term::Op(*op, args.into()));
            }
        }
        found
    }

    /// The members of a term's class that may match a pattern.
    pub(super) fn members(&self, pat: &Pat, term: &Term) -> Result<Vec<Term>, Stop> {
        let mut members = match self.calculus.equations.is_empty() {
            true => vec![term.clone()],
            false => self.class(term)?.to_vec(),
        };
        members.retain(|member| self.may_match(pat, member));
        Ok(members)
    }

    /// Whether the root allows a match. It only saves time.
    pub(super) fn may_match(&self, pat: &Pat, term: &Term) -> bool {
        let Pat::Op(op, _) = pat else { return true };
        self.units(*op) != [None; 2]
            || self.as_outer(term).is_some()
            || matches!(term, Term::Op(own, _) if own == op)
    }

    fn without_units(&self, term: &Term) -> Term {
        let Term::Op(op, args) = term else { return term.clone() };
        let args: Rc<[_]> =
            args.iter().map(|(xs, arg)| (xs.clone(), self.without_units(arg))).collect();
        let units = self.units(*op);
        match (0..2)
            .find(|side| units[*side].is_some_and(|unit| args[*side].1 == Term::op(unit, [])))
        {
            Some(side) => args[1 - side].1.clone(),
            None => Term::Op(*op, args),
        }
    }
}
