//! Checks that every name in a rule is known, and has the right number of arguments and binders.

use super::{Inference, is_boolean, is_meta};
use crate::diagnostics::{Diagnostics, Result, counted, suggest};
use crate::resolve::Kind;
use crate::syntax::{Claim, Name, Premise, Relation, Term};

impl Inference<'_> {
    pub(super) fn check_claim(&self, claim: &Claim, errors: &mut Diagnostics) -> Result<()> {
        let signature = self.signature;
        if let Relation::Named(name) = &claim.relation {
            let Some(judgment) = signature.find_judgment(name) else {
                let names = signature.judgments[signature.sorts.len()..]
                    .iter()
                    .map(|judgment| &judgment.name.text);
                let mend = match signature.find_op(name) {
                    Some(_) => {
                        "; it is an operation, so `~>` and a target should follow".to_owned()
                    }
                    None => suggest(
                        &name.text,
                        names,
                        &format!("declare it, as in `judgment {name}(in Term);`"),
                    ),
                };
                return Err(signature.unknown(
                    name,
                    format!("there is no judgment `{name}`{mend}"),
                    errors,
                ));
            };
            let count = signature.judgments[judgment].positions.len();
            if count != claim.args.len() {
                let usage = signature.judgment_declaration(judgment);
                return errors.fail(
                    name.span,
                    format!(
                        "`{name}` has {} but is given {}; it is declared as `{usage}`",
                        counted(count, "position"),
                        claim.args.len()
                    ),
                );
            }
        }
        claim.args.iter().map(|term| self.check_term(term, errors)).fold(Ok(()), Result::and)
    }

    pub(super) fn check_term(&self, term: &Term, errors: &mut Diagnostics) -> Result<()> {
        let signature = self.signature;
        match term {
            Term::Literal(_) | Term::Code(..) => Ok(()),
            Term::Name(name) if self.find(name).is_some() || is_boolean(name) => Ok(()),
            Term::Name(name) => match signature.find_op(name) {
                Some(op) => signature.check_arguments(op, name, &[], errors),
                None => {
                    let constants = signature.ops.iter().filter(|op| op.args.is_empty()).map(|op| &op.name);
                    let names = constants.chain(self.names.iter().map(|(name, _)| name)).map(|name| &name.text);
                    let mend = suggest(&name.text, names, &format!("bind it, as in `{name}. T`, or start it with a capital to make it a metavariable"));
                    Err(signature.unknown(name, format!("`{name}` is neither an operation nor a variable that this rule binds{mend}"), errors))
                }
            },
            Term::Apply(name, args) => {
                let own = signature.op(name, errors).and_then(|op| signature.check_arguments(op, name, args, errors));
                args.iter().map(|(_, term)| self.check_term(term, errors)).fold(own, Result::and)
            }
            Term::Substitute(meta, _) if !is_meta(meta) => {
                errors.fail(meta.span, format!("only a metavariable can be substituted in; for Rust data, write `{meta}({{...}})`"))
            }
            Term::Substitute(_, pairs) => {
                let check = |(position, (variable, term)): (usize, &(Name, Term))| match pairs[..position].iter().any(|(earlier, _)| earlier == variable) {
                    true => errors.fail(variable.span, format!("`{variable}` is substituted for twice; remove one")),
                    false => self.check_known(variable, false, errors).and(self.check_term(term, errors)),
                };
                pairs.iter().enumerate().map(check).fold(Ok(()), Result::and)
            }
        }
    }

    /// Checks that a name is a metavariable of the rule, or that it is one of its bound variables.
    fn check_known(&self, name: &Name, meta: bool, errors: &mut Diagnostics) -> Result<()> {
        if self.find(name).is_some() && is_meta(name) == meta {
            return Ok(());
        }
        let names = self
            .names
            .iter()
            .map(|(name, _)| name)
            .filter(|name| is_meta(name) == meta)
            .map(|name| &name.text);
        let (what, mend) = match meta {
            true => ("a metavariable of this rule", "use it in the conclusion or in a premise"),
            false => (
                "a variable that this rule binds",
                "name one that stands before a dot, as `x` in `x. T`",
            ),
        };
        errors
            .fail(name.span, format!("`{name}` is not {what}{}", suggest(&name.text, names, mend)))
    }

    pub(super) fn check_premise(
        &mut self,
        premise: &Premise,
        errors: &mut Diagnostics,
    ) -> Result<()> {
        match premise {
            Premise::Occurs { variable, meta, .. } => {
                self.check_known(variable, false, errors).and(self.check_known(meta, true, errors))
            }
            Premise::Has(name, kind) => match self.signature.kind(kind, errors)? {
                Kind::Data(_) if is_meta(name) => {
                    self.note(name);
                    Ok(())
                }
                Kind::Data(_) => {
                    errors.fail(name.span, "a bound variable is a term; give it a sort")
                }
                Kind::Sort(_) => self.check_known(name, is_meta(name), errors),
            },
            _ => Ok(()),
        }
    }
}
