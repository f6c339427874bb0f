//! Sorts, names for kinds, operations, judgments and functions.

use super::{Arg, Binds, Judgment, Kind, Op, Signature, Sort, within};
use crate::diagnostics::{Diagnostics, Result, suggest};
use crate::family::{Family, Layer};
use crate::syntax::{self, Binder, Item, Name, Premise};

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
    signature.declare_aliases(family, errors);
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
    signature.comments = vec![("--".to_owned(), None)];
    for (layer, item) in family.items() {
        match item {
            Item::Judgment(judgment)
                if within(layer, errors, |errors| {
                    signature.declare_judgment(layer, judgment, errors)
                })
                .is_err() =>
            {
                signature.broken.push(judgment.name.text.clone());
            }
            Item::Comments(comments) => signature.comments.clone_from(comments),
            Item::File(ways) => signature.file.extend(ways.iter().map(|way| way.text.clone())),
            _ => {}
        }
        for premise in item.rules().iter().flat_map(|rule| &rule.premises) {
            if let Premise::Has(_, kind) = premise.once() {
                signature.declare_data(layer, kind);
            }
        }
    }
    for (layer, item) in family.items() {
        if let Item::Function(function) = item
            && within(layer, errors, |errors| signature.declare_function(layer, function, errors))
                .is_err()
        {
            signature.broken.push(function.name.text.clone());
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

    /// A name may be used before it is given, so each round takes those whose parts are known.
    fn declare_aliases(&mut self, family: &Family, errors: &mut Diagnostics) {
        let aliases = family.items().filter_map(|(layer, item)| {
            if let Item::Alias(name, kind) = item { Some((layer, name, kind)) } else { None }
        });
        let mut waiting: Vec<_> = aliases.collect();
        while !waiting.is_empty() {
            let is_ready = |kind| waiting.iter().all(|(_, name, _)| !has_name(kind, name));
            let ready = waiting.iter().position(|(_, _, kind)| is_ready(kind));
            let (layer, name, kind) = waiting.remove(ready.unwrap_or(0));
            let is_taken = self.sorts.iter().any(|sort| sort.name == *name)
                || self.aliases.iter().any(|(known, _)| known == name);
            let declared = within(layer, errors, |errors| match ready {
                _ if is_taken => errors.fail(
                    name.span,
                    format!("`{name}` is already declared; rename one of the two"),
                ),
                None => errors.fail(
                    name.span,
                    format!("`{name}` would hold itself; declare a sort for what is recursive"),
                ),
                Some(_) => self.declare_kind(layer, kind, errors),
            });
            match declared {
                Ok(kind) => self.aliases.push((name.clone(), kind)),
                Err(_) => self.broken.push(name.text.clone()),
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
        let argument = |(binders, kind): &(Vec<Binder>, syntax::Kind)| {
            let binds = |binder: &Binder| {
                Ok(Binds { sort: self.sort(binder.name(), errors)?, is_group: binder.is_group() })
            };
            let sorts: Vec<_> = binders.iter().map(binds).collect();
            let kind = self.declare_kind(layer, kind, errors)?;
            if let (None, Some(binder)) = (kind.leaf_sort(), binders.first()) {
                return errors
                    .fail(binder.span(), "Rust data has no variables to bind; remove this binder");
            }
            let names = binders
                .iter()
                .filter(|it| it.is_group())
                .map(|_| Arg { binders: Vec::new(), kind: Kind::Names });
            Ok(Vec::from_iter(
                names.chain([Arg { binders: sorts.into_iter().collect::<Result<_>>()?, kind }]),
            ))
        };
        let args = op
            .args
            .iter()
            .map(argument)
            .collect::<Vec<_>>()
            .into_iter()
            .collect::<Result<Vec<_>>>()?;
        let args = args.into_iter().flatten().collect();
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

    /// An extension declares a function again to give it more clauses.
    fn declare_function(
        &mut self,
        layer: &Layer,
        function: &syntax::Function,
        errors: &mut Diagnostics,
    ) -> Result<()> {
        let (name, count) = (&function.name, function.kinds.len());
        check_lower_case(name, "a function", errors)?;
        let kinds: Vec<_> =
            function.kinds.iter().map(|kind| self.declare_kind(layer, kind, errors)).collect();
        let positions = kinds
            .into_iter()
            .zip(1..)
            .map(|(kind, at)| Ok((at < count, kind?)))
            .collect::<Result<Vec<_>>>()?;
        let known = match (self.find_op(name), self.find_judgment(name), self.find_function(name)) {
            (Some(op), ..) => self.declaration(op),
            (.., Some(own))
                if self.judgment(own).positions == positions
                    && self.judgment(own).layer != layer.id
                    && layer.sees(self.judgment(own).layer) =>
            {
                return Ok(());
            }
            (_, Some(known), _) | (.., Some(known)) => self.judgment_declaration(known),
            _ => {
                self.functions.push(Judgment {
                    docs: function.docs.clone(),
                    name: name.clone(),
                    layer: layer.id,
                    positions,
                });
                return Ok(());
            }
        };
        errors.fail(
            name.span,
            format!("`{name}` is already declared, as `{known}`; rename one of the two"),
        )
    }

    fn declare_kind(
        &mut self,
        layer: &Layer,
        kind: &syntax::Kind,
        errors: &mut Diagnostics,
    ) -> Result<Kind> {
        self.declare_data(layer, kind);
        self.kind(kind, errors)
    }

    /// Notes the Rust types in a kind.
    fn declare_data(&mut self, layer: &Layer, kind: &syntax::Kind) {
        match kind {
            syntax::Kind::Named(_) => {}
            syntax::Kind::List(element) => self.declare_data(layer, element),
            syntax::Kind::Map(parts, _) => {
                parts.iter().for_each(|part| self.declare_data(layer, part));
                if let Ok(Kind::Data(keys)) = self.kind(&parts[0], &mut Diagnostics::default())
                    && !self.keys.contains(&keys)
                {
                    self.keys.push(keys);
                }
            }
            syntax::Kind::Data(code) => match self.find_data(code) {
                Some(known) if layer.via.is_none() && self.data[known].layer != layer.id => {
                    self.respelled.push((code.clone(), known))
                }
                Some(_) => {}
                None => self.data.push(code.clone()),
            },
        }
    }

    fn find_data(&self, code: &syntax::Code) -> Option<usize> {
        self.data.iter().position(|known| known.spelling() == code.spelling())
    }

    pub(super) fn kind(&self, kind: &syntax::Kind, errors: &mut Diagnostics) -> Result<Kind> {
        match kind {
            syntax::Kind::Named(name) => match self.aliases.iter().find(|(alias, _)| alias == name) {
                Some((_, kind)) => Ok(*kind),
                None => self.sort(name, errors).map(Kind::Sort),
            },
            syntax::Kind::List(element) => self.kind(element, errors).map(Kind::list),
            syntax::Kind::Map(parts, span) => match (self.kind(&parts[0], errors)?, self.kind(&parts[1], errors)?) {
                (Kind::Data(keys), values) if self.data[keys].to_string() != "f64" => Ok(values.map(keys)),
                _ => errors.fail(*span, "the keys of a map are Rust data with an order, such as `{u32}` or `{Label}`; otherwise use a sequence of pairs"),
            },
            // Only `letters` names a type without declaring it.
            syntax::Kind::Data(code) => self.find_data(code).map(Kind::Data).ok_or_else(|| {
                let mend = suggest(&code.to_string(), self.data.iter().map(ToString::to_string), "spell it as the operations do");
                errors.report(code.span, format!("nothing in this signature holds `{code}`{mend}"))
            }),
        }
    }

    /// Which sorts of variable the terms of each sort can hold, as a layer sees it.
    ///
    /// A rule keeps its meaning in an extension, so later operations do not count.
    pub fn containment(&self, layer: &Layer) -> Vec<Vec<bool>> {
        let reachable = |root: usize| {
            let (mut found, mut todo) = (vec![false; self.sorts.len()], vec![root]);
            while let Some(sort) = todo.pop() {
                if !std::mem::replace(&mut found[sort], true) {
                    let args = self
                        .ops
                        .iter()
                        .filter(|op| op.sort == sort && layer.sees(op.layer))
                        .flat_map(|op| &op.args);
                    todo.extend(args.filter_map(|arg| arg.kind.leaf_sort()));
                }
            }
            found
        };
        (0..self.sorts.len()).map(reachable).collect()
    }
}

fn has_name(kind: &syntax::Kind, name: &Name) -> bool {
    match kind {
        syntax::Kind::Named(own) => own == name,
        syntax::Kind::Data(_) => false,
        syntax::Kind::List(element) => has_name(element, name),
        syntax::Kind::Map(parts, _) => parts.iter().any(|part| has_name(part, name)),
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
