//! Sorts, operations and judgments.

use super::{Arg, Judgment, Kind, Op, Signature, Sort, within};
use crate::diagnostics::{Diagnostics, Result};
use crate::family::{Family, Layer};
use crate::syntax::{self, Item, Name, Premise};

/// The most positions of a judgment, which is the longest tuple that the runtime has traits for.
const MOST_POSITIONS: usize = 8;
/// Keeps every number within the 16 bits that the runtime's tables give it.
const MOST_ITEMS: usize = 4000;

pub fn declare(family: &Family, errors: &mut Diagnostics) -> Signature {
    let mut signature = Signature { broken: family.own().broken.clone(), ..Signature::default() };
    // The layers that make the terms go first, so that an extension numbers them as its parent does.
    let mut layers: Vec<&Layer> = family.layers.iter().collect();
    layers.sort_by_key(|layer| {
        family.syntax.iter().position(|id| *id == layer.id).unwrap_or(usize::MAX)
    });
    let items = layers.iter().flat_map(|layer| layer.items.iter().map(move |item| (*layer, item)));
    let sorts =
        items.filter_map(
            |(layer, item)| if let Item::Sort(sort) = item { Some((layer, sort)) } else { None },
        );
    for (layer, sort) in sorts.clone() {
        within(layer, errors, |errors| signature.declare_sort(layer, sort, errors));
    }
    for (layer, sort) in sorts {
        for op in &sort.ops {
            if within(layer, errors, |errors| signature.declare_op(layer, &sort.name, op, errors))
                .is_err()
            {
                signature.broken.extend([op.name.text.clone(), op.name.text.to_lowercase()]);
            }
        }
    }
    let step = |(id, sort): (usize, &Sort)| Judgment {
        docs: Default::default(),
        name: sort.name.clone(),
        layer: sort.layers[0],
        positions: vec![(true, Kind::Sort(id)), (false, Kind::Sort(id))],
    };
    signature.judgments = signature.sorts.iter().enumerate().map(step).collect();
    for (layer, item) in
        family.layers.iter().flat_map(|layer| layer.items.iter().map(move |item| (layer, item)))
    {
        match item {
            Item::Judgment(judgment)
                if within(layer, errors, |errors| {
                    signature.declare_judgment(layer, judgment, errors)
                })
                .is_err() =>
            {
                signature.broken.push(judgment.name.text.clone());
            }
            Item::Rule(rule) => rule.premises.iter().for_each(|premise| {
                if let Premise::Has(_, kind @ syntax::Kind::Data(_)) = premise {
                    signature.declare_kind(layer, kind, errors).ok();
                }
            }),
            _ => {}
        }
    }
    if signature.sorts.is_empty() && errors.count() == 0 {
        errors.report(
            family.own().span,
            "a signature needs a sort; declare one, as in `sort Term { ... }`",
        );
    }
    signature
}

impl Signature {
    fn declare_sort(&mut self, layer: &Layer, sort: &syntax::Sort, errors: &mut Diagnostics) {
        let name = &sort.name;
        match self.sorts.iter_mut().find(|known| known.name == *name) {
            Some(known) if known.layers.contains(&layer.id) => {
                errors.report(
                    name.span,
                    format!(
                        "the sort `{name}` is declared twice; move these operations into the first"
                    ),
                );
            }
            Some(known) => {
                known.docs.extend(sort.docs.clone());
                known.layers.push(layer.id);
            }
            None => {
                if !name.is_capital() {
                    errors.report(
                        name.span,
                        format!(
                            "a sort names a type, so it starts with a capital; write `{}`",
                            super::camel_case(&name.text)
                        ),
                    );
                }
                self.sorts.push(Sort {
                    docs: sort.docs.clone(),
                    name: name.clone(),
                    layers: vec![layer.id],
                });
            }
        }
    }

    fn declare_op(
        &mut self,
        layer: &Layer,
        sort: &Name,
        op: &syntax::Op,
        errors: &mut Diagnostics,
    ) -> Result<()> {
        let name = &op.name;
        check_lower_case(name, "an operation", errors)?;
        if let Some(known) = self.find_op(name) {
            let place = if self.ops[known].layer == layer.id { "" } else { " by a parent" };
            let message = format!(
                "`{name}` is already declared{place}, as `{}`; rename one of the two",
                self.declaration(known)
            );
            errors.report(name.span, message);
            return Ok(());
        }
        if self.ops.len().max(op.args.iter().map(|(binders, _)| 1 + binders.len()).sum())
            > MOST_ITEMS
        {
            return errors.fail(name.span, format!("there are at most {MOST_ITEMS} operations, each with as many arguments; split the signature"));
        }
        let argument = |(binders, kind): &(Vec<Name>, syntax::Kind)| {
            let sorts: Vec<_> = binders.iter().map(|binder| self.sort(binder, errors)).collect();
            let kind = self.declare_kind(layer, kind, errors)?;
            if let (Kind::Data(_), Some(binder)) = (kind, binders.first()) {
                return errors
                    .fail(binder.span, "Rust data has no variables to bind; remove this binder");
            }
            Ok(Arg { binders: sorts.into_iter().collect::<Result<_>>()?, kind })
        };
        let args =
            op.args.iter().map(argument).collect::<Vec<_>>().into_iter().collect::<Result<_>>()?;
        let sort = self.sort(sort, errors)?;
        self.ops.push(Op {
            docs: op.docs.clone(),
            name: name.clone(),
            layer: layer.id,
            sort,
            args,
        });
        Ok(())
    }

    fn declare_judgment(
        &mut self,
        layer: &Layer,
        judgment: &syntax::Judgment,
        errors: &mut Diagnostics,
    ) -> Result<()> {
        let name = &judgment.name;
        check_lower_case(name, "a judgment", errors)?;
        if let Some(known) = self.find_judgment(name) {
            errors.report(
                name.span,
                format!(
                    "`{name}` is already declared, as `{}`; rename one of the two",
                    self.judgment_declaration(known)
                ),
            );
            return Ok(());
        }
        if judgment.positions.len() > MOST_POSITIONS {
            return errors.fail(name.span, format!("a judgment has at most {MOST_POSITIONS} positions; put several in one operation"));
        }
        let positions: Vec<_> = judgment
            .positions
            .iter()
            .map(|(input, kind)| Ok((*input, self.declare_kind(layer, kind, errors)?)))
            .collect();
        let positions = positions.into_iter().collect::<Result<_>>()?;
        self.judgments.push(Judgment {
            docs: judgment.docs.clone(),
            name: name.clone(),
            layer: layer.id,
            positions,
        });
        Ok(())
    }

    fn declare_kind(
        &mut self,
        layer: &Layer,
        kind: &syntax::Kind,
        errors: &mut Diagnostics,
    ) -> Result<Kind> {
        let syntax::Kind::Data(code) = kind else { return self.kind(kind, errors) };
        match self.find_data(code) {
            Some(known) if layer.via.is_none() && self.data[known].layer != layer.id => {
                self.respelled.push((code.clone(), known))
            }
            Some(_) => {}
            None => self.data.push(code.clone()),
        }
        self.kind(kind, errors)
    }

    fn find_data(&self, code: &syntax::Code) -> Option<usize> {
        self.data.iter().position(|known| known.spelling() == code.spelling())
    }

    pub(super) fn kind(&self, kind: &syntax::Kind, errors: &mut Diagnostics) -> Result<Kind> {
        match kind {
            syntax::Kind::Sort(name) => self.sort(name, errors).map(Kind::Sort),
            syntax::Kind::Data(code) => {
                Ok(Kind::Data(self.find_data(code).expect("every type was declared first")))
            }
        }
    }

    /// Which sorts of variable the terms of each sort can hold, as a layer sees it.
    ///
    /// A rule keeps its meaning in an extension, so later operations do not count.
    pub(super) fn containment(&self, layer: &Layer) -> Vec<Vec<bool>> {
        let reachable = |root: usize| {
            let (mut found, mut todo) = (vec![false; self.sorts.len()], vec![root]);
            while let Some(sort) = todo.pop() {
                if !std::mem::replace(&mut found[sort], true) {
                    let args = self
                        .ops
                        .iter()
                        .filter(|op| op.sort == sort && layer.sees(op.layer))
                        .flat_map(|op| &op.args);
                    todo.extend(args.filter_map(|arg| {
                        if let Kind::Sort(sort) = arg.kind { Some(sort) } else { None }
                    }));
                }
            }
            found
        };
        (0..self.sorts.len()).map(reachable).collect()
    }
}

fn check_lower_case(name: &Name, what: &str, errors: &mut Diagnostics) -> Result<()> {
    match name.text.as_str() {
        "_" => errors.fail(
            name.span,
            format!("`_` stands for any term, so it cannot name {what}; choose another name"),
        ),
        text if name.is_capital() => errors.fail(
            name.span,
            format!(
                "a name with a capital is a metavariable, so it cannot name {what}; write `{}`",
                text.to_lowercase()
            ),
        ),
        _ => Ok(()),
    }
}
