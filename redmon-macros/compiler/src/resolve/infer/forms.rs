//! Checks that every name in a rule is known, and has the right number of arguments and binders.

use super::{Inference, is_boolean, is_meta};
use crate::diagnostics::{Diagnostics, Reported, Result, counted, suggest};
use crate::resolve::Kind;
use crate::syntax::{Binder, Claim, Name, Premise, Relation, Term};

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
                    None if signature.find_function(name).is_some() => {
                        format!(
                            "; it is a function, so compare its result, as in `A = {name}(...)`"
                        )
                    }
                    None if name.text == "guess" => {
                        "; a guess has no brackets, as in `guess A`".to_owned()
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
        if let Relation::Gives(name) = &claim.relation {
            self.check_call(
                name,
                signature.find_function(name).ok_or(Reported)?,
                claim.args.len() - 1,
                errors,
            )?;
        }
        claim.args.iter().map(|term| self.check_term(term, errors)).fold(Ok(()), Result::and)
    }

    fn check_call(
        &self,
        name: &Name,
        function: usize,
        count: usize,
        errors: &mut Diagnostics,
    ) -> Result<()> {
        let (declared, usage) = (
            self.signature.judgment(function).positions.len() - 1,
            self.signature.judgment_declaration(function),
        );
        match count == declared {
            true => Ok(()),
            false => errors.fail(
                name.span,
                format!(
                    "`{name}` takes {} but has {count} here; it is declared as `{usage}`",
                    counted(declared, "argument")
                ),
            ),
        }
    }

    pub(super) fn check_term(&self, term: &Term, errors: &mut Diagnostics) -> Result<()> {
        let signature = self.signature;
        // Whether a word is a label depends on its position, so that is seen with the kinds.
        let has_labels =
            || (0..signature.data.len()).any(|data| signature.is_label(Kind::Data(data)));
        let own = match term {
            Term::Name(name) if self.plugged.iter().any(|(context, _)| context == name) => errors
                .fail(
                    name.span,
                    format!("`{name}` is a context in this rule; fill its hole, as in `{name}[T]`"),
                ),
            Term::Name(name) if self.find(name).is_some() || is_boolean(name) || has_labels() => {
                Ok(())
            }
            Term::Name(name) => self.check_constant(name, errors),
            Term::Apply(name, args) if let Some(function) = signature.find_function(name) => {
                match args.iter().find_map(|(binders, _)| binders.first()) {
                    Some(binder) => errors.fail(
                        binder.span(),
                        "a function binds no variable; put this inside an operation that does",
                    ),
                    None => self.check_call(name, function, args.len(), errors),
                }
            }
            Term::Apply(name, args) => signature.op(name, errors).and_then(|op| {
                match args.len() + signature.ops[op].args.len() {
                    0 => errors
                        .fail(name.span, format!("a constant has no brackets; write `{name}`")),
                    _ => signature.check_arguments(op, name, args, errors),
                }
            }),
            Term::Substitute(meta, _) if !is_meta(meta) => {
                return errors.fail(meta.span, format!("only a metavariable can be substituted in; for Rust data, write `{meta}({{...}})`"));
            }
            Term::Substitute(_, pairs) | Term::Plug(_, pairs, _) => (0..pairs.len())
                .map(|at| self.check_replaced(&pairs[at].0, &pairs[..at], errors))
                .fold(Ok(()), Result::and),
            Term::List(items, _) => {
                match items.iter().rev().skip(1).find(|item| matches!(item, Term::Rest(_))) {
                    Some(rest) => {
                        errors.fail(rest.span(), "the rest comes last; move it to the end")
                    }
                    None => Ok(()),
                }
            }
            _ => Ok(()),
        };
        term.children()
            .into_iter()
            .map(|(_, term)| self.check_term(term, errors))
            .fold(own, Result::and)
    }

    pub(super) fn check_constant(&self, name: &Name, errors: &mut Diagnostics) -> Result<()> {
        let signature = self.signature;
        if let Some(op) = signature.find_op(name) {
            return signature.check_arguments(op, name, &[], errors);
        }
        let constants = signature.ops.iter().filter(|op| op.args.is_empty()).map(|op| &op.name);
        let names = constants.chain(self.names.iter().map(|(name, _)| name)).map(|name| &name.text);
        let mend = match signature.find_function(name) {
            Some(_) => format!("; call the function as `{name}()`"),
            None => suggest(
                &name.text,
                names,
                &format!(
                    "bind it, as in `{name}. T`, or start it with a capital to make it a metavariable"
                ),
            ),
        };
        Err(signature.unknown(
            name,
            format!("`{name}` is neither an operation nor a variable that this rule binds{mend}"),
            errors,
        ))
    }

    fn check_replaced(
        &self,
        binder: &Binder,
        earlier: &[(Binder, Term)],
        errors: &mut Diagnostics,
    ) -> Result<()> {
        let name = binder.name();
        self.check_known(name, false, errors)?;
        match (self.is_group(name), binder.is_group()) {
            _ if earlier.iter().any(|(other, _)| other.name() == name) => errors.fail(name.span, format!("`{name}` is substituted for twice; remove one")),
            (true, false) => errors.fail(name.span, format!("`{name}` stands for several variables; write `{name}... := U...`")),
            (false, true) => errors.fail(name.span, format!("`{name}` is one variable, so this `...` has nothing to repeat; write `{name} := U`")),
            _ => Ok(()),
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
            Premise::Occurs { variable, meta, .. } => self
                .check_known(variable, is_meta(variable), errors)
                .and(self.check_known(meta, true, errors)),
            Premise::Compare { sides, .. } => {
                sides.iter().map(|side| self.check_term(side, errors)).fold(Ok(()), Result::and)
            }
            Premise::Guess(name) => self.check_known(name, true, errors),
            Premise::Has(name, kind) => match self.signature.kind(kind, errors)? {
                Kind::Data(_) if is_meta(name) => {
                    self.note(name);
                    Ok(())
                }
                kind if is_meta(name) || matches!(kind, Kind::Sort(_)) => {
                    self.check_known(name, is_meta(name), errors)
                }
                _ => errors.fail(name.span, "a bound variable is a term; give it a sort"),
            },
            _ => Ok(()),
        }
    }
}
