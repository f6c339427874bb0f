//! The first pass over a rule: its names, and the kind of each metavariable and bound variable.
//!
//! Under `...`, the kind of a metavariable is that of one element.

mod forms;
mod kinds;
mod names;

use super::{Binder, Kind, Signature};
use crate::diagnostics::{Diagnostics, Reported, Result};
use crate::family::Layer;
use crate::syntax::{Claim, Name, Premise, Relation, Rule, Term};

/// The metavariables and the bound variables of a rule, in order of appearance, conclusion first.
#[derive(Default)]
pub struct Sorts {
    pub metas: Vec<(Name, Kind)>,
    /// How many of those, at the end, stand only in negations.
    pub negated: usize,
    pub binders: Vec<Binder>,
    /// Each metavariable that is a context, with its kind and the binder of its hole.
    pub contexts: Vec<(usize, usize, usize)>,
}

impl Sorts {
    pub fn meta(&self, name: &Name) -> Option<usize> {
        self.metas.iter().position(|(known, _)| known == name)
    }

    pub fn binder(&self, name: &Name) -> Option<usize> {
        self.binders.iter().position(|known| known.name == *name)
    }

    /// The kind of the first of some terms that tells its own.
    pub fn kind(&self, signature: &Signature, terms: &[Term]) -> Kind {
        let of_name = |name: &Name| {
            let bound = self.binder(name).map(|binder| Kind::Sort(self.binders[binder].sort));
            bound.or(self.meta(name).map(|meta| self.metas[meta].1))
        };
        terms
            .iter()
            .find_map(|term| kinds::told(signature, term, &of_name))
            .expect("inference gave them a kind")
    }

    /// The judgment of a claim whose names have been checked.
    pub fn judgment(&self, signature: &Signature, claim: &Claim) -> usize {
        let judgment = match &claim.relation {
            Relation::Named(name) => signature.find_judgment(name),
            Relation::Gives(name) => signature.find_function(name),
            _ => self.kind(signature, &claim.args).leaf_sort(),
        };
        judgment.expect("inference gave the claim a judgment")
    }
}

pub fn is_meta(name: &Name) -> bool {
    name.is_capital() || name.text.contains('#')
}

pub fn is_boolean(name: &Name) -> bool {
    matches!(name.text.as_str(), "true" | "false")
}

/// The metavariable for the names of a group of binders.
pub fn names_of(group: &Name) -> Name {
    group.with(format!("{group}#names"))
}

fn claims(rule: &Rule) -> impl Iterator<Item = &Claim> {
    let premises = rule.premises.iter().flat_map(|premise| match premise.once() {
        Premise::Holds(part) | Premise::Not(part) => part.claims().collect(),
        _ => Vec::new(),
    });
    std::iter::once(&rule.conclusion).chain(premises)
}

/// Where conflicts are reported, which is only in the last round.
type Report<'a, 'b> = &'a mut Option<&'b mut Diagnostics>;

pub struct Inference<'a> {
    signature: &'a Signature,
    layer: &'a Layer,
    /// Metavariables and bound variables alike. A capital tells them apart.
    names: Vec<(Name, Option<Kind>)>,
    /// Those that stand only in negations.
    negated: Vec<Name>,
    /// Those that are contexts, with their kinds.
    plugged: Vec<(Name, usize)>,
    /// The names whose conflict has been reported.
    conflicts: Vec<String>,
    /// Whether a word is neither a label nor a constant. If its declaration is at fault, that has
    /// been reported elsewhere.
    has_stray_word: bool,
}

impl<'a> Inference<'a> {
    pub fn new(signature: &'a Signature, layer: &'a Layer) -> Self {
        let (names, negated, plugged, conflicts) = Default::default();
        Inference { signature, layer, names, negated, plugged, conflicts, has_stray_word: false }
    }

    /// Takes a frame's own hole for a term of this sort.
    pub fn with_hole(mut self, hole: Option<(&Name, usize)>) -> Self {
        self.names.extend(hole.map(|(name, sort)| (name.clone(), Some(Kind::Sort(sort)))));
        self
    }

    pub fn rule(mut self, rule: &Rule, errors: &mut Diagnostics) -> Result<Sorts> {
        let mut outcomes = vec![self.declare_rule(rule, errors)];
        outcomes.extend(claims(rule).map(|claim| self.check_claim(claim, errors)));
        outcomes
            .extend(rule.premises.iter().map(|premise| self.check_premise(premise.once(), errors)));
        outcomes.into_iter().collect::<Result<()>>()?;
        let count = errors.count();
        self.settle(rule, errors);
        let mut own = (0..self.signature.sorts.len()).filter(|sort| {
            self.signature.sorts[*sort].layers.iter().any(|id| self.layer.sees(*id))
        });
        let only = own.next().filter(|_| own.next().is_none());
        while let Some(position) = self.names.iter().position(|(_, kind)| kind.is_none()) {
            let (name, kind) = &mut self.names[position];
            if only.is_none() {
                let (shown, example) = (name.shown(), &self.signature.sorts[0].name);
                errors.report(name.span, format!("nothing tells the sort of `{shown}`; state it with a premise, such as `{shown}: {example}`"));
            }
            *kind = Some(Kind::Sort(only.unwrap_or(0)));
            self.settle(rule, &mut Diagnostics::default());
        }
        self.spread(rule, &mut Some(errors));
        if errors.count() > count || self.has_stray_word {
            Err(Reported)
        } else {
            Ok(self.finish())
        }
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
        if errors.count() > count
            || self.has_stray_word
            || self.names.iter().any(|(_, kind)| kind.is_none())
        {
            Err(Reported)
        } else {
            Ok(self.finish())
        }
    }

    fn finish(mut self) -> Sorts {
        self.names.sort_by_key(|(name, _)| self.negated.contains(name));
        let mut sorts = Sorts {
            negated: self.negated.iter().filter(|it| is_meta(it)).count(),
            ..Sorts::default()
        };
        for (name, kind) in self.names {
            match kind.expect("every name has its sort") {
                Kind::Sort(sort) if !is_meta(&name) => {
                    sorts.binders.push(Binder { name, sort, group: None })
                }
                kind => sorts.metas.push((name, kind)),
            }
        }
        for binder in 0..sorts.binders.len() {
            sorts.binders[binder].group = sorts.meta(&names_of(&sorts.binders[binder].name));
        }
        for (name, context) in self.plugged {
            sorts
                .contexts
                .extend(sorts.meta(&name).map(|meta| (meta, context, sorts.binders.len())));
            let sort = self.signature.contexts[context].hole;
            sorts.binders.push(Binder {
                name: name.with(format!("hole#{name}")),
                sort,
                group: None,
            });
        }
        sorts
    }

    /// Spreads what is known until nothing more is learned.
    fn settle(&mut self, rule: &Rule, errors: &mut Diagnostics) {
        for premise in &rule.premises {
            if let Premise::Has(name, kind) = premise.once()
                && let Ok(kind) = self.signature.kind(kind, &mut Diagnostics::default())
            {
                self.name(name, Some(kind), &mut Some(errors));
            }
        }
        let unknown = |this: &Self| this.names.iter().filter(|(_, kind)| kind.is_none()).count();
        loop {
            let before = unknown(self);
            self.spread(rule, &mut None);
            if unknown(self) == before {
                return;
            }
        }
    }

    fn find(&self, name: &Name) -> Option<usize> {
        self.names.iter().position(|(known, _)| known == name)
    }
}
