//! The Rust names of what is generated, and the check that no two are the same.

use super::Signature;
use crate::diagnostics::Diagnostics;
use crate::family::Family;
use crate::syntax::Name;
use proc_macro2::{Ident, Span};

/// `abs_cong` as `AbsCong`.
pub fn camel_case(text: &str) -> String {
    let capitalised = |word: &str| {
        let mut letters = word.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect::<String>()
    };
    let joined: String = text.split('_').map(capitalised).collect();
    // What is left of `_1`, and the capitals of a few letters, are no identifiers.
    if syn::parse_str::<Ident>(&format!("r#{joined}_")).is_ok() && !joined.is_empty() {
        joined
    } else {
        format!("_{text}")
    }
}

/// A name that Rust accepts: a keyword is made raw, or gets a `_` where Rust has no raw form.
pub fn identifier(text: &str, span: Span) -> Ident {
    match text {
        "self" | "Self" | "super" | "crate" | "_" => Ident::new(&format!("{text}_"), span),
        _ if text == "gen" || syn::parse_str::<Ident>(text).is_err() => Ident::new_raw(text, span),
        _ => Ident::new(text, span),
    }
}

impl Signature {
    /// The name of a judgment's witness type.
    pub fn witness_name(&self, judgment: usize) -> String {
        let name = &self.judgments[judgment].name.text;
        if self.is_step(judgment) {
            format!("{name}Step")
        } else {
            format!("{}Proof", camel_case(name))
        }
    }

    /// The name of the constructor and of the model's method for an assumption.
    pub fn assumption_name(&self, judgment: usize) -> String {
        let name = &self.judgments[judgment].name.text;
        if self.is_step(judgment) {
            format!("assume_{}_step", name.to_ascii_lowercase())
        } else {
            format!("assume_{name}")
        }
    }
}

/// The names in one Rust namespace, each with what it is generated for.
struct Namespace<'a> {
    family: &'a Family,
    taken: Vec<(String, String)>,
}

impl Namespace<'_> {
    fn claim(
        &mut self,
        generated: &str,
        owner: &Name,
        layer: u64,
        what: &str,
        errors: &mut Diagnostics,
    ) -> bool {
        let generated = identifier(generated, owner.span).to_string();
        let Some((_, other)) = self.taken.iter().find(|(taken, _)| *taken == generated) else {
            self.taken.push((generated, format!("the {what} `{owner}`")));
            return true;
        };
        let inherited =
            self.family.layers.iter().find(|known| known.id == layer).and_then(|layer| layer.via);
        let message = format!(
            "the {what} `{owner}` needs the Rust name `{generated}`, which {other} has; choose another name"
        );
        if !other.ends_with(&format!("{what} `{owner}`")) {
            errors.report(inherited.map_or(owner.span, |(_, span)| span), message);
        }
        false
    }
}

pub fn check(signature: &Signature, family: &Family, errors: &mut Diagnostics) {
    let namespace = |taken: &[(&str, &str)]| Namespace {
        family,
        taken: taken.iter().map(|(a, b)| (a.to_string(), b.to_string())).collect(),
    };
    let mut types = namespace(&[("Sig", "the signature itself")]);
    for (id, judgment) in signature.judgments.iter().enumerate() {
        let (name, witness) = (&judgment.name, signature.witness_name(id));
        let (mut names, mut what) = (vec![format!("{witness}View"), witness], "judgment");
        if signature.is_step(id) {
            names.splice(0..0, [name.text.clone(), format!("{name}View"), format!("{name}Path")]);
            what = "sort";
        }
        names.iter().all(|generated| types.claim(generated, name, judgment.layer, what, errors));
    }
    let (mut functions, mut variants) =
        (namespace(&[]), Vec::from_iter(signature.sorts.iter().map(|_| namespace(&[]))));
    for op in &signature.ops {
        if functions.claim(&op.name.text, &op.name, op.layer, "operation", errors) {
            variants[op.sort].claim(
                &camel_case(&op.name.text),
                &op.name,
                op.layer,
                "operation",
                errors,
            );
        }
    }
    let (mut queries, mut functions, mut variants) = (namespace(&[]), namespace(&[]), Vec::new());
    for (id, judgment) in signature.judgments.iter().enumerate() {
        variants.push(namespace(&[]));
        if !signature.is_step(id) {
            queries.claim(&judgment.name.text, &judgment.name, judgment.layer, "judgment", errors);
        }
        if signature.is_assumed(id) {
            functions.claim(
                &signature.assumption_name(id),
                &judgment.name,
                judgment.layer,
                "assumption of",
                errors,
            );
            variants[id].claim(
                "Assumption",
                &judgment.name,
                judgment.layer,
                "assumption of",
                errors,
            );
        }
    }
    let mut calls = namespace(&[]);
    for function in &signature.functions {
        calls.claim(&function.name.text, &function.name, function.layer, "function", errors);
    }
    for rule in &signature.rules {
        if functions.claim(&rule.name().text, rule.name(), rule.layer, "rule", errors) {
            variants[rule.conclusion.judgment].claim(
                &camel_case(&rule.name().text),
                rule.name(),
                rule.layer,
                "rule",
                errors,
            );
        }
    }
}
