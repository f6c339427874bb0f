//! Collecting the metavariables and the binders of a rule.

use super::{Inference, is_meta, names_of};
use crate::diagnostics::{Diagnostics, Reported, Result};
use crate::resolve::Kind;
use crate::syntax::{Binder, Name, Premise, Rule, Term};

impl Inference<'_> {
    pub(super) fn declare_rule(&mut self, rule: &Rule, errors: &mut Diagnostics) -> Result<()> {
        let (negations, others): (Vec<_>, Vec<_>) =
            rule.premises.iter().partition(|it| matches!(it.once(), Premise::Not(_)));
        let mut declare = |this: &mut Self, terms: Vec<&Term>| {
            terms
                .into_iter()
                .map(|term| this.declare(term, rule.manual, &mut Vec::new(), errors))
                .fold(Ok(()), Result::and)
        };
        let outcome = declare(
            self,
            rule.conclusion.args.iter().chain(others.iter().flat_map(|it| it.terms())).collect(),
        );
        for premise in others {
            match premise.once() {
                Premise::Occurs { variable: key, .. } if is_meta(key) => self.note(key),
                _ => {}
            }
        }
        let outside = self.names.len();
        let outcome =
            outcome.and(declare(self, negations.iter().flat_map(|it| it.terms()).collect()));
        self.negated = self.names[outside..].iter().map(|(name, _)| name.clone()).collect();
        outcome
    }

    pub(super) fn note(&mut self, name: &Name) {
        if self.find(name).is_none() {
            self.names.push((name.clone(), None));
        }
    }

    /// Where a metavariable first stands, a substitution may name a variable that no binder introduces.
    pub(super) fn declare(
        &mut self,
        term: &Term,
        manual: bool,
        scope: &mut Vec<Name>,
        errors: &mut Diagnostics,
    ) -> Result<()> {
        let mut outcome = Ok(());
        if let Some((meta, pairs)) = term.head() {
            let is_new = self.find(meta).is_none();
            if is_meta(meta) {
                self.note(meta);
            }
            for (variable, term) in pairs {
                if !is_meta(variable.name()) && (manual || is_new) {
                    self.note_binder(variable);
                }
                outcome = outcome.and(self.declare(term, manual, scope, errors));
            }
        }
        if let Term::Plug(meta, ..) = term {
            outcome = outcome.and(self.declare_context(meta, errors));
        }
        for (binders, term) in
            term.children().into_iter().skip(term.head().map_or(0, |(_, pairs)| pairs.len()))
        {
            for binder in binders {
                outcome = outcome.and(self.declare_binder(binder, scope, errors));
                scope.push(binder.name().clone());
            }
            outcome = outcome.and(self.declare(term, manual, scope, errors));
            scope.truncate(scope.len() - binders.len());
        }
        outcome
    }

    fn declare_context(&mut self, name: &Name, errors: &mut Diagnostics) -> Result<()> {
        let Some(context) = self.signature.find_context(name, self.layer) else {
            let mend = format!(
                "declare it, as in `context {name}: Term {{ app({name}, _); }}`, or substitute with braces: `{name}{{x := U}}`"
            );
            let stem =
                name.with(name.text.trim_end_matches(|letter: char| letter.is_ascii_digit()));
            return Err(self.signature.unknown(
                &stem,
                format!("`{name}` is no context; {mend}"),
                errors,
            ));
        };
        if self.plugged.iter().all(|(known, _)| known != name) {
            self.plugged.push((name.clone(), context));
        }
        Ok(())
    }

    fn note_binder(&mut self, binder: &Binder) {
        if self.find(binder.name()).is_none() && binder.is_group() {
            self.names.push((names_of(binder.name()), Some(Kind::Names)));
        }
        self.note(binder.name());
    }

    /// Whether a bound variable stands for several.
    pub(super) fn is_group(&self, name: &Name) -> bool {
        self.find(&names_of(name)).is_some()
    }

    fn declare_binder(
        &mut self,
        written: &Binder,
        scope: &[Name],
        errors: &mut Diagnostics,
    ) -> Result<()> {
        let is_constant = |op: usize| {
            self.signature.ops[op].args.is_empty() && self.layer.sees(self.signature.ops[op].layer)
        };
        let (binder, is_constant) =
            (written.name(), self.signature.find_op(written.name()).is_some_and(is_constant));
        self.note_binder(written);
        let problem = match () {
            () if binder.is_capital() => format!("a bound variable starts with a small letter, unlike a metavariable; write `{}`", binder.text.to_lowercase()),
            () if binder.text == "_" => "a binder needs a name; to say that the variable is unused, add a premise such as `x notin T`".to_owned(),
            () if is_constant => format!("`{binder}` is a constant; give this variable another name"),
            () if scope.contains(binder) => format!("`{binder}` is already bound here; give this variable another name"),
            () if self.is_group(binder) != written.is_group() => format!("`{binder}` stands for one variable in one place, and for several in another; rename one of the two"),
            () => return Ok(()),
        };
        if self.conflicts.contains(&binder.text) {
            return Err(Reported);
        }
        self.conflicts.push(binder.text.clone());
        errors.fail(binder.span, problem)
    }
}
