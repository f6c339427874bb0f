//! Spreading kinds through the terms of a rule.

use super::{Inference, Report, claims, is_boolean, is_meta};
use crate::diagnostics::Diagnostics;
use crate::resolve::{Kind, Signature};
use crate::syntax::{Binder, Claim, Name, Premise, Relation, Rule, Term};

/// The kind of a term, as far as it tells by itself.
pub(super) fn told(
    signature: &Signature,
    term: &Term,
    of_name: &dyn Fn(&Name) -> Option<Kind>,
) -> Option<Kind> {
    let of_op = |name| signature.find_op(name).map(|op| Kind::Sort(signature.ops[op].sort));
    let part = |term| told(signature, term, of_name);
    match term {
        Term::Name(name) => of_name(name).or(of_op(name)),
        Term::Substitute(name, _) | Term::Plug(name, ..) => of_name(name),
        Term::Apply(name, _) => of_op(name).or_else(|| {
            Some(signature.judgment(signature.find_function(name)?).positions.last()?.1)
        }),
        Term::List(items, _) => items.iter().find_map(|item| {
            match if let Term::Each(each, _) = item { each } else { item } {
                Term::Rest(rest) => part(rest),
                Term::Entry(parts) if let Some(Kind::Data(keys)) = part(&parts[0]) => {
                    Some(part(&parts[1])?.map(keys))
                }
                element => part(element).map(Kind::list),
            }
        }),
        _ => None,
    }
}

impl Inference<'_> {
    fn kind(&self, term: &Term) -> Option<Kind> {
        told(self.signature, term, &|name| self.names[self.find(name)?].1)
    }

    pub(super) fn spread(&mut self, rule: &Rule, errors: Report<'_, '_>) {
        claims(rule).for_each(|claim| self.claim(claim, errors));
        for premise in &rule.premises {
            match premise.once() {
                Premise::Compare { sides, span, .. } => {
                    let kind = sides.iter().find_map(|side| self.kind(side));
                    if let (None, Some(errors)) = (kind, &mut *errors) {
                        errors.report(*span, "nothing tells what these sides are; compare Rust data as in `where {N == 0}`");
                    }
                    sides.iter().for_each(|side| self.term(side, kind, errors));
                }
                Premise::Occurs { variable: key, meta: map, .. } if is_meta(key) => {
                    match (self.kind(&Term::Name(map.clone())), &mut *errors) {
                        (Some(Kind::Map(keys, _)), _) => {
                            self.name(key, Some(Kind::Data(keys)), errors)
                        }
                        (Some(kind), Some(errors)) => {
                            let mend = "test a key of a map, or a bound variable, which starts with a small letter";
                            errors.report(
                                map.span,
                                format!(
                                    "`{map}` is {}, so it has no key `{key}`; {mend}",
                                    self.signature.describe(kind)
                                ),
                            );
                        }
                        _ => {}
                    }
                }
                _ => {}
            }
        }
    }

    fn claim(&mut self, claim: &Claim, errors: Report<'_, '_>) {
        let judgment = match &claim.relation {
            Relation::Named(name) => self.signature.find_judgment(name),
            Relation::Gives(name) => self.signature.find_function(name),
            Relation::Frame(sort) => self.signature.sort(sort, &mut Diagnostics::default()).ok(),
            _ => None,
        };
        if let Some(judgment) = judgment {
            let places = claim.args.iter().zip(&self.signature.judgment(judgment).positions);
            return places.for_each(|(term, (_, kind))| self.term(term, Some(*kind), errors));
        }
        let kind = claim.args.iter().find_map(|side| self.kind(side));
        match (kind, &mut *errors) {
            (Some(Kind::Sort(_)), _) | (_, None) => {
                claim.args.iter().for_each(|side| self.term(side, kind, errors))
            }
            (_, Some(errors)) => {
                let what = if kind.is_some_and(Kind::is_structure) {
                    "a sequence or a map"
                } else {
                    "Rust data"
                };
                errors.report(
                    claim.args[0].span(),
                    format!(
                        "both sides must be terms; put {what} inside an operation that holds it"
                    ),
                );
            }
        }
    }

    pub(super) fn term(&mut self, term: &Term, expected: Option<Kind>, errors: Report<'_, '_>) {
        let signature = self.signature;
        match term {
            Term::Name(name) if self.find(name).is_some() => self.name(name, expected, errors),
            Term::Name(name) if is_boolean(name) && matches!(expected, Some(Kind::Data(_))) => {}
            Term::Name(_) if expected.is_some_and(|kind| signature.is_label(kind)) => {}
            Term::Substitute(meta, pairs) => self.substitution(meta, pairs, expected, errors),
            Term::Plug(meta, pairs, inside) => {
                let context = &signature.contexts
                    [signature.find_context(meta, self.layer).expect("names are checked first")];
                self.name(meta, Some(Kind::Sort(context.sort)), errors);
                self.substitution(meta, pairs, expected, errors);
                self.term(inside, Some(Kind::Sort(context.hole)), errors);
            }
            Term::List(items, _) => match (expected.or(self.kind(term)), &mut *errors) {
                (Some(kind @ (Kind::Sort(_) | Kind::Data(_))), Some(errors)) => {
                    errors.report(
                        term.span(),
                        format!(
                            "this is a sequence or a map, but {} is needed here",
                            signature.describe(kind)
                        ),
                    );
                }
                (kind, _) => items.iter().for_each(|item| self.item(item, kind, errors)),
            },
            Term::Name(name)
                if let Some(errors) = errors
                    && !is_boolean(name)
                    && self.check_constant(name, errors).is_err() =>
            {
                self.has_stray_word = true
            }
            Term::Name(name) | Term::Apply(name, _) if let Some(op) = signature.find_op(name) => {
                self.agree(name, Kind::Sort(signature.ops[op].sort), expected, errors);
                for ((binders, term), arg) in
                    term.children().into_iter().zip(signature.ops[op].written())
                {
                    binders.iter().zip(&arg.binders).for_each(|(binder, binds)| {
                        self.name(binder.name(), Some(Kind::Sort(binds.sort)), errors)
                    });
                    self.term(term, Some(arg.kind), errors);
                }
            }
            Term::Apply(name, args) => {
                let positions = &signature
                    .judgment(signature.find_function(name).expect("names are checked first"))
                    .positions;
                self.agree(name, positions[args.len()].1, expected, errors);
                args.iter()
                    .zip(positions)
                    .for_each(|((_, term), (_, kind))| self.term(term, Some(*kind), errors));
            }
            _ => match (expected, errors) {
                (None | Some(Kind::Data(_)), _) | (_, None) => {}
                (Some(kind), Some(errors)) => {
                    let mend = if kind.is_structure() {
                        "write its elements in brackets, with `...` to repeat one"
                    } else {
                        "put it inside an operation that holds data"
                    };
                    errors.report(
                        term.span(),
                        format!(
                            "this is Rust data, but {} is needed here; {mend}",
                            signature.describe(kind)
                        ),
                    );
                }
            },
        }
    }

    /// One item of a sequence or a map of this kind.
    fn item(&mut self, item: &Term, whole: Option<Kind>, errors: Report<'_, '_>) {
        match (item, whole) {
            (Term::Each(each, _), _) => self.item(each, whole, errors),
            (Term::Rest(rest), _) => self.term(rest, whole, errors),
            (Term::Entry(parts), Some(Kind::Map(keys, value))) => {
                parts
                    .iter()
                    .zip([Kind::Data(keys), *value])
                    .for_each(|(part, kind)| self.term(part, Some(kind), errors));
            }
            (Term::Entry(_), Some(kind)) | (_, Some(kind @ Kind::Map(..))) => {
                let mend = if let Kind::Map(..) = kind {
                    "write `key => value`, or `..H` for the rest"
                } else {
                    "it has no keys"
                };
                if let Some(errors) = errors {
                    errors.report(
                        item.span(),
                        format!("this stands in {}; {mend}", self.signature.describe(kind)),
                    );
                }
            }
            (Term::Entry(parts), None) => {
                parts.iter().for_each(|part| self.term(part, None, errors))
            }
            (_, Some(Kind::List(element))) => self.term(item, Some(*element), errors),
            _ => self.term(item, None, errors),
        }
    }

    fn substitution(
        &mut self,
        meta: &Name,
        pairs: &[(Binder, Term)],
        expected: Option<Kind>,
        errors: Report<'_, '_>,
    ) {
        self.name(meta, expected, errors);
        for (variable, term) in pairs {
            let from_term = self.kind(term).and_then(Kind::leaf_sort).map(Kind::Sort);
            let kind = self.kind(&Term::Name(variable.name().clone())).or(from_term);
            self.name(variable.name(), kind, errors);
            self.term(term, if variable.is_group() { kind.map(Kind::list) } else { kind }, errors);
        }
    }

    pub(super) fn name(&mut self, name: &Name, expected: Option<Kind>, errors: Report<'_, '_>) {
        let position = self.find(name).expect("names are checked first");
        match (self.names[position].1, expected) {
            (Some(kind), _) => self.agree(name, kind, expected, errors),
            (None, Some(kind)) if !is_meta(name) && !matches!(kind, Kind::Sort(_)) => {}
            (None, _) => self.names[position].1 = expected,
        }
    }

    fn agree(&mut self, name: &Name, found: Kind, expected: Option<Kind>, errors: Report<'_, '_>) {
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
        let mend = match (found, expected) {
            (_, Kind::List(element)) if *element == found && is_variable => {
                format!("a sequence of these is `[{name}...]`")
            }
            _ if is_variable => "use another name, or check the order of the arguments".to_owned(),
            _ => "check the order of the arguments".to_owned(),
        };
        let (found, expected) = (self.signature.describe(found), self.signature.describe(expected));
        errors.report(name.span, match is_variable {
            true => format!("`{name}` is {found} elsewhere in this rule, but {expected} is needed here; {mend}"),
            false => format!("`{name}` makes {found}, but {expected} is needed here; {mend}"),
        });
    }
}
