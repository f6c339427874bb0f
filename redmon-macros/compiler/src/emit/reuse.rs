//! `reuse!` and `erase!`, which write the routine methods of a model.

use super::models::{Method, Origin, operation_methods, rule_methods};
use super::parameters::{self, Parameter};
use super::types::{Types, ident};
use super::witnesses::acts_on_paths;
use crate::diagnostics::{Diagnostics, Result, suggest};
use crate::driver::Request;
use crate::syntax::{Cursor, Name};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// Reads `kind (only | except) names (from model)`, of which only the kind is needed.
pub fn reuse(
    Request { signature, krate, module, mut input }: Request<'_>,
    errors: &mut Diagnostics,
) -> Result<TokenStream> {
    let types = Types::new(signature, krate, module.clone());
    let kinds = ["operations", "rules", "paths"];
    let kind = input.name("`operations`, `rules` or `paths`", errors)?;
    let mut methods: Vec<_> = match kind.text.as_str() {
        "operations" => operation_methods(signature).collect(),
        "rules" => rule_methods(signature).collect(),
        "paths" => {
            rule_methods(signature).filter(|method| signature.is_step(method.result)).collect()
        }
        other => {
            return errors.fail(
                kind.span,
                format!(
                    "there are no `{other}` to reuse{}",
                    suggest(other, kinds, "write `operations`, `rules` or `paths`")
                ),
            );
        }
    };
    let only = input.eat_word("only");
    if only || input.eat_word("except") {
        let names = names(&mut input, errors)?;
        for name in
            names.iter().filter(|name| methods.iter().all(|method| method.name != name.text))
        {
            let mend = suggest(
                &name.text,
                methods.iter().map(|method| &method.name),
                "remove it from the list",
            );
            errors.report(
                name.span,
                format!("`{name}` is not among the {kind} of this signature{mend}"),
            );
        }
        methods.retain(|method| names.iter().any(|name| name.text == method.name) == only);
    }
    let model = (kind.text != "paths" && input.eat_word("from"))
        .then(|| input.take(input.rest().len()).stream());
    input.finish("`only`, `except`, or for operations and rules `from` and a model", errors)?;
    let this = Ident::new("self", kind.span);
    let write = |method: &Method| {
        let (name, head) = (ident(&method.name), method.head(&types, &this));
        let passed = |parameters: &[Parameter]| {
            parameters.iter().map(|parameter| parameter.name.clone()).collect::<Vec<_>>()
        };
        let (function, arguments) = match (&model, method.origin) {
            (Some(model), origin) => {
                let (part, arguments) = (
                    ident(if matches!(origin, Origin::Op(_)) { "Algebra" } else { "Model" }),
                    passed(&method.parameters),
                );
                return quote!(#head { #module::model::#part::#name::<X, S>(&#model, #(#arguments),*) });
            }
            (None, Origin::Op(_)) => (quote!(#module::#name), passed(&method.parameters)),
            (None, Origin::Assumption) => {
                (quote!(#module::rules::#name), passed(&method.parameters))
            }
            (None, Origin::Rule(rule)) => {
                if kind.text == "paths" && !acts_on_paths(signature, &signature.rules[rule]) {
                    errors.report(kind.span, format!("the rule `{name}` has no ready action on paths; add `except {name}`, and write its method"));
                }
                let part = ident(&kind.text);
                (
                    quote!(#module::#part::#name),
                    passed(&parameters::of_constructor(&signature.rules[rule])),
                )
            }
        };
        let call = quote!(#function::<X, S>(#(#arguments),*));
        let call = if kind.text == "paths" && matches!(method.origin, Origin::Assumption) {
            quote!(#call.map(::core::convert::Into::into))
        } else {
            call
        };
        quote!(#[allow(unused_variables)] #head { #call })
    };
    Ok(methods.iter().map(write).collect())
}

/// Reads the sorts, the judgments and the step types whose image is `Erased`.
pub fn erase(
    Request { signature, krate, module, mut input }: Request<'_>,
    errors: &mut Diagnostics,
) -> Result<TokenStream> {
    let types = Types::new(signature, krate, module.clone());
    let names = names(&mut input, errors)?;
    input.finish("`,`", errors)?;
    let spelled = |judgment: usize| match signature.is_step(judgment) {
        true => signature.witness_name(judgment),
        false => signature.judgments[judgment].name.text.clone(),
    };
    let mut items = TokenStream::new();
    for name in names {
        let sort = signature.sorts.iter().position(|sort| sort.name == name);
        let (carrier, methods, erased): (_, Vec<_>, _) = match (
            sort,
            signature.modelled().find(|judgment| spelled(*judgment) == name.text),
        ) {
            (Some(sort), _) => (
                types.sort_name(sort),
                operation_methods(signature).filter(|method| method.result == sort).collect(),
                quote!(#krate::Erased),
            ),
            (_, Some(judgment)) => {
                let methods =
                    rule_methods(signature).filter(|method| method.result == judgment).collect();
                (
                    types.witness_name(judgment),
                    methods,
                    quote!(::core::result::Result::Ok(#krate::Erased)),
                )
            }
            _ => {
                let known = signature
                    .sorts
                    .iter()
                    .map(|sort| sort.name.text.clone())
                    .chain(signature.modelled().map(spelled));
                let mend = suggest(
                    &name.text,
                    known,
                    "name a sort, a judgment that has rules, or a type of steps such as `TermStep`",
                );
                errors.report(
                    name.span,
                    format!("a model of this signature has no `{name}` to erase{mend}"),
                );
                continue;
            }
        };
        let heads =
            methods.iter().map(|method| method.head(&types, &Ident::new("self", name.span)));
        items.extend(quote!(type #carrier = #krate::Erased; #(#[allow(unused_variables)] #heads { #erased })*));
    }
    Ok(items)
}

fn names(input: &mut Cursor, errors: &mut Diagnostics) -> Result<Vec<Name>> {
    let mut names = vec![input.name("a name", errors)?];
    while input.eat_sign(",") && !input.is_done() {
        names.push(input.name("a name", errors)?);
    }
    Ok(names)
}
