//! The lists of rules, equations and clauses, with `#[replace]` and `#[remove]`.

use super::{Signature, congruences, whole, within};
use crate::diagnostics::{Diagnostics, suggest};
use crate::family::{Family, Layer};
use crate::syntax::{self, Item, Name};

type Written<'a> = Vec<(&'a Layer, syntax::Rule)>;

pub fn add(signature: &mut Signature, family: &Family, errors: &mut Diagnostics) {
    let (mut written, mut lifted) = (Written::new(), congruences::Lifted::default());
    for (layer, item) in family.items() {
        let rules = match item {
            Item::Rule(rule) => vec![rule.clone()],
            Item::Congruence(congruence) => {
                within(layer, errors, |errors| lifted.declare(signature, layer, congruence, errors))
            }
            Item::Context(_) => lifted.new_frames(signature, layer),
            Item::Removal(name) => {
                remove(signature, &mut written, layer, name, errors);
                continue;
            }
            _ => continue,
        };
        rules.into_iter().for_each(|rule| insert(signature, &mut written, layer, rule, errors));
    }
    // Equations belong to the terms, so they are numbered as operations are.
    written.sort_by_key(|(layer, rule)| {
        rule.is_equation().then(|| family.syntax.iter().position(|id| *id == layer.id))
    });
    let containments: Vec<_> =
        family.layers.iter().map(|layer| (layer.id, signature.containment(layer))).collect();
    for (position, (layer, rule)) in written.iter().enumerate() {
        if let Some((first, _)) =
            written[..position].iter().find(|(_, earlier)| is_namesake(earlier, rule))
        {
            let (name, mend) =
                (&rule.name, "rename one, or replace both with a rule marked `#[replace]`");
            within(layer, errors, |errors| {
                errors.report(
                    name.span,
                    format!("`{}` and `{}` both have a `{name}`; {mend}", first.name, layer.name),
                )
            });
        }
        let containment =
            containments.iter().find(|(id, _)| *id == layer.id).map_or(&[][..], |(_, table)| table);
        if let Ok(rule) = within(layer, errors, |errors| {
            whole::check(signature, containment, layer, rule, None, errors)
        }) {
            if rule.written.is_equation() {
                signature.equations.push(rule)
            } else {
                signature.rules.push(rule)
            }
        }
    }
    // An extension's clauses come first.
    for (layer, (_, containment)) in family.layers.iter().zip(&containments).rev() {
        for clause in layer
            .items
            .iter()
            .filter(|item| matches!(item, Item::Function(_)))
            .flat_map(Item::rules)
        {
            if !signature.broken.contains(&clause.name.text) {
                let clause = within(layer, errors, |errors| {
                    whole::check(signature, containment, layer, clause, None, errors)
                });
                signature.clauses.extend(clause);
            }
        }
    }
}

fn remove(
    signature: &mut Signature,
    rules: &mut Written<'_>,
    layer: &Layer,
    name: &Name,
    errors: &mut Diagnostics,
) {
    let is_inherited = |(owner, rule): &(&Layer, syntax::Rule)| {
        layer.ancestors.contains(&owner.id) && !rule.is_equation()
    };
    let removed: Vec<_> =
        rules.extract_if(.., |entry| is_inherited(entry) && entry.1.name == *name).collect();
    // Another branch of the family may have removed it already.
    if removed.is_empty() && layer.via.is_none() {
        let inherited =
            rules.iter().filter(|entry| is_inherited(entry)).map(|(_, rule)| &rule.name.text);
        errors.report(
            name.span,
            format!(
                "no parent has a rule `{name}` to remove{}",
                suggest(&name.text, inherited, "delete this item")
            ),
        );
    }
    signature.replaced.extend(removed.iter().map(|(owner, _)| (owner.id, layer.id)));
}

fn is_namesake(a: &syntax::Rule, b: &syntax::Rule) -> bool {
    a.name == b.name && a.is_equation() == b.is_equation()
}

/// A replacement takes the place of the rule it replaces, since order is the strategy.
fn insert<'a>(
    signature: &mut Signature,
    rules: &mut Written<'a>,
    layer: &'a Layer,
    rule: syntax::Rule,
    errors: &mut Diagnostics,
) {
    let name = &rule.name;
    let clashes =
        |(owner, known): &(&Layer, syntax::Rule)| is_namesake(known, &rule) && layer.sees(owner.id);
    let problem = match (rules.iter().position(clashes), rule.replace) {
        (Some(known), _) if rules[known].0.id == layer.id => {
            let is_numbered = name
                .text
                .rsplit_once('_')
                .is_some_and(|(_, number)| number.parse::<usize>().is_ok());
            let note = if is_numbered { " (`congruence` names its rules like this)" } else { "" };
            format!("`{name}` is declared twice{note}; rename or remove one of the two")
        }
        (Some(known), None) if rule.is_equation() => {
            format!("`{}` has an equation `{name}` already; rename this one", rules[known].0.name)
        }
        (Some(known), None) => format!(
            "`{}` has a rule `{name}` already; rename this one, or mark it `#[replace]`",
            rules[known].0.name
        ),
        (Some(known), Some(_)) => {
            let later: Vec<_> = rules.extract_if(known + 1.., |entry| clashes(entry)).collect();
            let first = std::mem::replace(&mut rules[known], (layer, rule));
            return signature
                .replaced
                .extend(later.iter().chain([&first]).map(|(owner, _)| (owner.id, layer.id)));
        }
        // Another branch of the family has replaced the same rule, which is reported as a clash.
        (None, Some(_)) if layer.via.is_none() => {
            let inherited = rules
                .iter()
                .filter(|(owner, _)| owner.id != layer.id)
                .map(|(_, rule)| &rule.name.text);
            format!(
                "no parent has a rule `{name}` to replace{}",
                suggest(&name.text, inherited, "remove `#[replace]`")
            )
        }
        (None, _) => return rules.push((layer, rule)),
    };
    errors.report(name.span, problem);
}
