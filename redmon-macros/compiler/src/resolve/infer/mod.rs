//! The first pass over a rule: its names, and the sort of each metavariable and bound variable.

mod forms;

use super::{Kind, Signature};
use crate::diagnostics::{Diagnostics, Reported, Result};
use crate::family::Layer;
use crate::syntax::{Claim, Name, Premise, Relation, Rule, Term};

/// The metavariables and the bound variables of a rule, in order of appearance, conclusion first.
#[derive(Default)]
pub struct Sorts {
    pub metas: Vec<(Name, Kind)>,
    pub binders: Vec<(Name, usize)>,
}

impl Sorts {
    pub fn meta(&self, name: &Name) -> Option<usize> {
        self.metas.iter().position(|(known, _)| known == name)
    }

    pub fn binder(&self, name: &Name) -> Option<usize> {
        self.binders.iter().position(|(known, _)| known == name)
    }

    /// The judgment of a claim whose names have been checked.
    pub fn judgment(&self, signature: &Signature, claim: &Claim) -> usize {
        let sort = match (&claim.relation, claim.args.first()) {
            (Relation::Named(name), _) => signature.find_judgment(name),
            (_, Some(Term::Name(name) | Term::Substitute(name, _))) if is_meta(name) => {
                self.meta(name).and_then(|meta| {
                    if let Kind::Sort(sort) = self.metas[meta].1 { Some(sort) } else { None }
                })
            }
            (_, Some(Term::Name(name))) if self.binder(name).is_some() => {
                self.binder(name).map(|binder| self.binders[binder].1)
            }
            (_, Some(Term::Name(name) | Term::Apply(name, _))) => {
                signature.find_op(name).map(|op| signature.ops[op].sort)
            }
            _ => None,
        };
        sort.expect("inference gave the claim a judgment")
    }
}

pub fn is_meta(name: &Name) -> bool {
    name.is_capital() || name.text.contains('#')
}

pub fn claims(rule: &Rule) -> impl Iterator<Item = &Claim> {
    let premises = rule.premises.iter().flat_map(|premise| match premise {
        Premise::Holds { assumptions, claim } => assumptions.iter().chain([claim]).collect(),
        _ => Vec::new(),
    });
    std::iter::once(&rule.conclusion).chain(premises)
}

pub struct Inference<'a> {
    signature: &'a Signature,
    layer: &'a Layer,
    /// Metavariables and bound variables alike. A capital tells them apart.
    names: Vec<(Name, Option<Kind>)>,
    /// The names whose conflict has been reported.
    conflicts: Vec<String>,
}

impl<'a> Inference<'a> {
    pub fn new(signature: &'a Signature, layer: &'a Layer) -> Self {
        Inference { signature, layer, names: Vec::new(), conflicts: Vec::new() }
    }

    pub fn rule(mut self, rule: &Rule, errors: &mut Diagnostics) -> Result<Sorts> {
        let terms = || claims(rule).flat_map(|claim| &claim.args);
        let mut outcomes: Vec<_> =
            terms().map(|term| self.declare(term, rule.manual, &mut Vec::new(), errors)).collect();
        outcomes.extend(claims(rule).map(|claim| self.check_claim(claim, errors)));
        outcomes.extend(rule.premises.iter().map(|premise| self.check_premise(premise, errors)));
        outcomes.into_iter().collect::<Result<()>>()?;
        let count = errors.count();
        self.settle(rule, errors);
        let mut own = (0..self.signature.sorts.len()).filter(|sort| {
            self.signature.sorts[*sort].layers.iter().any(|id| self.layer.sees(*id))
        });
        if let (Some(only), None) = (own.next(), own.next()) {
            self.names.iter_mut().for_each(|(_, kind)| *kind = kind.or(Some(Kind::Sort(only))));
        }
        while let Some(position) = self.names.iter().position(|(_, kind)| kind.is_none()) {
            let (name, kind) = &mut self.names[position];
            let example = &self.signature.sorts[0].name;
            errors.report(name.span, format!("nothing tells the sort of `{}`; state it with a premise, such as `{0}: {example}`", Term::Name(name.clone())));
            *kind = Some(Kind::Sort(0));
            self.settle(rule, &mut Diagnostics::default());
        }
        claims(rule).for_each(|claim| self.claim(claim, &mut Some(errors)));
        if errors.count() > count { Err(Reported) } else { Ok(self.finish()) }
    }

    /// For the pattern of a notation, with the kind that each term must have.
    pub fn patterns(
        mut self,
        terms: &[(&Term, Option<Kind>)],
        errors: &mut Diagnostics,
    ) -> Result<Sorts> {
        let count = errors.count();
        terms
            .iter()
            .try_for_each(|(term, _)| self.declare(term, false, &mut Vec::new(), errors))?;
        terms.iter().try_for_each(|(term, _)| self.check_term(term, errors))?;
        terms.iter().for_each(|(term, kind)| self.term(term, *kind, &mut Some(errors)));
        if errors.count() > count || self.names.iter().any(|(_, kind)| kind.is_none()) {
            Err(Reported)
        } else {
            Ok(self.finish())
        }
    }

    fn finish(self) -> Sorts {
        let mut sorts = Sorts::default();
        for (name, kind) in self.names {
            match kind.expect("every name has its sort") {
                Kind::Sort(sort) if !is_meta(&name) => sorts.binders.push((name, sort)),
                kind => sorts.metas.push((name, kind)),
            }
        }
        sorts
    }

    /// Spreads what is known until nothing more is learned.
    fn settle(&mut self, rule: &Rule, errors: &mut Diagnostics) {
        for premise in &rule.premises {
            if let Premise::Has(name, kind) = premise
                && let Ok(kind) = self.signature.kind(kind, &mut Diagnostics::default())
            {
                self.name(name, Some(kind), &mut Some(errors));
            }
        }
        let unknown = |this: &Self| this.names.iter().filter(|(_, kind)| kind.is_none()).count();
        loop {
            let before = unknown(self);
            claims(rule).for_each(|claim| self.claim(claim, &mut None));
            if unknown(self) == before {
                return;
            }
        }
    }

    fn find(&self, name: &Name) -> Option<usize> {
        self.names.iter().position(|(known, _)| known == name)
    }

    fn note(&mut self, name: &Name) {
        if self.find(name).is_none() {
            self.names.push((name.clone(), None));
        }
    }

    /// Collects the metavariables and the binders. Where a metavariable first stands, a
    /// substitution may name a variable that no binder introduces.
    fn declare(
        &mut self,
        term: &Term,
        manual: bool,
        scope: &mut Vec<Name>,
        errors: &mut Diagnostics,
    ) -> Result<()> {
        let mut outcome = Ok(());
        match term {
            Term::Name(name) if is_meta(name) => self.note(name),
            Term::Substitute(meta, pairs) => {
                let is_new = self.find(meta).is_none();
                if is_meta(meta) {
                    self.note(meta);
                }
                for (variable, term) in pairs {
                    if !is_meta(variable) && (manual || is_new) {
                        self.note(variable);
                    }
                    outcome = outcome.and(self.declare(term, manual, scope, errors));
                }
            }
            Term::Apply(_, args) => {
                for (binders, term) in args {
                    for binder in binders {
                        outcome = outcome.and(self.declare_binder(binder, scope, errors));
                        scope.push(binder.clone());
                    }
                    outcome = outcome.and(self.declare(term, manual, scope, errors));
                    scope.truncate(scope.len() - binders.len());
                }
            }
            _ => {}
        }
        outcome
    }

    fn declare_binder(
        &mut self,
        binder: &Name,
        scope: &[Name],
        errors: &mut Diagnostics,
    ) -> Result<()> {
        let is_constant = |op: usize| {
            self.signature.ops[op].args.is_empty() && self.layer.sees(self.signature.ops[op].layer)
        };
        let problem = match () {
            () if binder.is_capital() => format!("a bound variable starts with a small letter, unlike a metavariable; write `{}`", binder.text.to_lowercase()),
            () if binder.text == "_" => "a binder needs a name; to say that the variable is unused, add a premise such as `x notin T`".to_owned(),
            () if self.signature.find_op(binder).is_some_and(is_constant) => format!("`{binder}` is a constant; give this variable another name"),
            () if scope.contains(binder) => format!("`{binder}` is already bound here; give this variable another name"),
            () => String::new(),
        };
        self.note(binder);
        match problem.is_empty() {
            true => Ok(()),
            false if self.conflicts.contains(&binder.text) => Err(Reported),
            false => {
                self.conflicts.push(binder.text.clone());
                errors.fail(binder.span, problem)
            }
        }
    }

    /// The kind of a term, as far as its root tells.
    fn kind(&self, term: &Term) -> Option<Kind> {
        match term {
            Term::Name(name) | Term::Substitute(name, _) if self.find(name).is_some() => {
                self.names[self.find(name)?].1
            }
            Term::Name(name) | Term::Apply(name, _) => {
                self.signature.find_op(name).map(|op| Kind::Sort(self.signature.ops[op].sort))
            }
            _ => None,
        }
    }

    /// Conflicts are only reported where `errors` is given, in the last round.
    fn claim(&mut self, claim: &Claim, errors: &mut Option<&mut Diagnostics>) {
        if let Relation::Named(name) = &claim.relation {
            let judgment = &self.signature.judgments
                [self.signature.find_judgment(name).expect("names are checked first")];
            return claim
                .args
                .iter()
                .zip(&judgment.positions)
                .for_each(|(term, (_, kind))| self.term(term, Some(*kind), errors));
        }
        let kind = claim.args.iter().find_map(|side| self.kind(side));
        if let (None | Some(Kind::Data(_)), Some(errors)) = (kind, &mut *errors) {
            errors.report(
                claim.args[0].span(),
                "both sides must be terms; put Rust data inside an operation that holds it",
            );
            return;
        }
        claim.args.iter().for_each(|side| self.term(side, kind, errors));
    }

    fn term(&mut self, term: &Term, expected: Option<Kind>, errors: &mut Option<&mut Diagnostics>) {
        match term {
            Term::Name(name) if self.find(name).is_some() => self.name(name, expected, errors),
            Term::Name(name) if is_boolean(name) && matches!(expected, Some(Kind::Data(_))) => {}
            Term::Substitute(meta, pairs) => {
                self.name(meta, expected, errors);
                for (variable, term) in pairs {
                    let kind = self
                        .kind(&Term::Name(variable.clone()))
                        .or(self.kind(term).filter(|kind| matches!(kind, Kind::Sort(_))));
                    self.name(variable, kind, errors);
                    self.term(term, kind, errors);
                }
            }
            Term::Name(name) | Term::Apply(name, _) if self.signature.find_op(name).is_some() => {
                let op =
                    &self.signature.ops[self.signature.find_op(name).expect("it was just found")];
                self.agree(name, Kind::Sort(op.sort), expected, errors);
                let Term::Apply(_, args) = term else { return };
                for ((binders, term), arg) in args.iter().zip(&op.args) {
                    binders.iter().zip(&arg.binders).for_each(|(binder, sort)| {
                        self.name(binder, Some(Kind::Sort(*sort)), errors)
                    });
                    self.term(term, Some(arg.kind), errors);
                }
            }
            _ => {
                if let (Some(kind @ Kind::Sort(_)), Some(errors)) = (expected, errors) {
                    let message = format!(
                        "this is Rust data, but {} is needed here; put it inside an operation that holds data",
                        self.signature.describe(kind)
                    );
                    errors.report(term.span(), message);
                }
            }
        }
    }

    fn name(&mut self, name: &Name, expected: Option<Kind>, errors: &mut Option<&mut Diagnostics>) {
        let position = self.find(name).expect("names are checked first");
        match (self.names[position].1, expected) {
            (Some(kind), _) => self.agree(name, kind, expected, errors),
            (None, Some(Kind::Data(_))) if !is_meta(name) => {}
            (None, _) => self.names[position].1 = expected,
        }
    }

    fn agree(
        &mut self,
        name: &Name,
        found: Kind,
        expected: Option<Kind>,
        errors: &mut Option<&mut Diagnostics>,
    ) {
        let (Some(expected), Some(errors)) =
            (expected.filter(|expected| *expected != found), errors)
        else {
            return;
        };
        let is_variable = self.find(name).is_some();
        if is_variable && self.conflicts.contains(&name.text) {
            return;
        }
        self.conflicts.push(name.text.clone());
        let (found, expected) = (self.signature.describe(found), self.signature.describe(expected));
        errors.report(name.span, match is_variable {
            true => format!("`{name}` is {found} elsewhere in this rule, but {expected} is needed here; use another name, or check the order of the arguments"),
            false => format!("`{name}` makes {found}, but {expected} is needed here; check the order of the arguments"),
        });
    }
}

pub fn is_boolean(name: &Name) -> bool {
    matches!(name.text.as_str(), "true" | "false")
}
