//! What mentions the user's own scope: their Rust types and code, and the paths of their parents.

use super::types::{Types, number};
use crate::family::Family;
use crate::resolve::{Expr, Kind, Pat, Premise, Read, Source, identifier};
use crate::syntax::{Code, Header};
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

pub fn items(types: &Types<'_>, header: &Header, family: &Family) -> TokenStream {
    let Types { signature, private, module, .. } = types;
    // The parent that has a layer's code. The user's own layer has none.
    let parent = |code: &Code| {
        let (position, _) = family.layers.iter().find(|layer| layer.id == code.layer)?.via?;
        Some(&header.parents[position].path)
    };
    let data = signature.data.iter().map(|code| {
        let spelling = code.spelling();
        let data_at = quote!(#private::build::DataAt<#spelling>);
        let rust = parent(code)
            .map_or(code.tokens.clone(), |parent| quote!(<#parent::Sig as #data_at>::Type));
        quote!(impl #data_at for #module::Sig { type Type = #rust; })
    });
    let respelled = signature.respelled.iter().map(|(code, known)| {
        let (own, known) = (&code.tokens, types.data(*known));
        quote_spanned!(code.span=> const _: fn(#own) -> #known = |same_type_as_in_the_parent| same_type_as_in_the_parent;)
    });
    // A frame's code is also that of its heirs and its congruence rule.
    let mut done = std::collections::HashSet::new();
    let codes = expressions(types).into_iter().filter_map(|(rule, expr)| {
        let (Source::Value(code, _) | Source::Condition(code) | Source::Binding(_, code)) =
            &expr.source
        else {
            return None;
        };
        done.insert((code.layer, code.number))
            .then(|| self::code(types, code, parent(code), (rule, expr)))
    });
    let inclusions = inclusions(types, header, family);
    quote!(#(#data)* #(#respelled)* #(#codes)* #inclusions)
}

/// The impl that runs a piece of Rust, of a rule or not. The `parent` that has it is asked.
pub fn code(
    types: &Types<'_>,
    code: &Code,
    parent: Option<&TokenStream>,
    (rule, expr): (Option<&str>, &Expr),
) -> TokenStream {
    let Types { private, module, .. } = types;
    let (layer, number, [reads, results]) =
        (code.layer, code.number, ["reads", "results"].map(local));
    let code_at = quote!(#private::build::CodeAt<#layer, #number>);
    let (home, body) = match parent {
        Some(parent) => (
            quote!(<#parent::Sig as #code_at>::MODULE),
            quote!(<#parent::Sig as #code_at>::run(#reads, #results)),
        ),
        None => (quote!(::core::module_path!()), body(types, rule, expr)),
    };
    quote! {
        impl #code_at for #module::Sig {
            const MODULE: &'static ::core::primitive::str = #home;
            #[allow(irrefutable_let_patterns, unused_braces, unused_parens, unreachable_code)]
            fn run(#reads: &[&#private::Datum], #results: &mut ::std::vec::Vec<#private::Datum>) -> ::core::primitive::bool { #body }
        }
    }
}

/// Every expression, with the name of its rule unless it is in a notation.
fn expressions<'a>(types: &Types<'a>) -> Vec<(Option<&'a str>, &'a Expr)> {
    let signature = types.signature;
    let in_part = |part: &'a Pat| if let Pat::Expr(expr) = part { Some(expr) } else { None };
    let in_rules = signature.figures().chain(&signature.equations).flat_map(|rule| {
        let in_premises = (rule.premises.iter()).filter_map(|premise| {
            if let Premise::Where(expr) = premise.once() { Some(expr) } else { None }
        });
        rule.parts()
            .filter_map(in_part)
            .chain(in_premises)
            .map(|expr| (Some(rule.name().text.as_str()), expr))
    });
    let in_notations = signature
        .notations
        .iter()
        .chain(&signature.latex.notations)
        .flat_map(|it| &it.args)
        .flat_map(Pat::parts)
        .filter_map(in_part);
    in_rules.chain(in_notations.map(|expr| (None, expr))).collect()
}

/// A variable that the user's code cannot see.
fn local(name: &str) -> Ident {
    Ident::new(&format!("__{name}"), Span::mixed_site())
}

fn body(types: &Types<'_>, rule: Option<&str>, expr: &Expr) -> TokenStream {
    let (private, [reads, results, value]) =
        (&types.private, ["reads", "results", "value"].map(local));
    let block = |code: &Code| {
        let mut block = Group::new(Delimiter::Brace, code.tokens.clone());
        block.set_span(code.span);
        block
    };
    let bind = |pattern: &TokenStream, code: &Code| {
        let block = block(code);
        quote!(let #value = #block; let (#pattern) = #value else { return false };)
    };
    let push = |data: usize, source: TokenStream| {
        let rust = types.data(data);
        quote!(let #value: #rust = #source; #results.push(#private::Datum::new(#value));)
    };
    let inputs = expr.reads.iter().zip((0..).map(number)).map(
        |(Read { kind, name, is_measured, .. }, position)| {
            let (name, node) = (
                identifier(&name.text, name.span),
                quote!(#private::structures::held(#reads[#position])),
            );
            match *kind {
                _ if *is_measured => quote!(let #name = #private::structures::Length::of(#node);),
                Kind::List(element) => {
                    let (rust, items) =
                        (types.value(*element, &[]), types.viewed(*kind, &node, &quote!()));
                    quote!(let #name: &[#rust] = &#items;)
                }
                _ => {
                    let rust = types.value(*kind, &[]);
                    quote!(let #name: #rust = #reads[#position].get();)
                }
            }
        },
    );
    let prelude = expr.prelude.iter().map(|(pattern, code)| bind(pattern, code));
    let last = match &expr.source {
        Source::Value(code, data) => {
            let push = push(*data, TokenTree::from(block(code)).into());
            quote!(#push true)
        }
        Source::Binding(pattern, code) => {
            let outputs = expr.binds.iter().map(|(_, data, name)| {
                push(*data, TokenTree::from(identifier(&name.text, name.span)).into())
            });
            let bind = bind(pattern, code);
            quote!(#bind #(#outputs)* true)
        }
        Source::Condition(code) => {
            let block = block(code);
            quote!(let #value: ::core::primitive::bool = #block; #value)
        }
        Source::Word(..) | Source::Literal(..) => unreachable!("literals stand in the tables"),
    };
    let code = quote!(#(#inputs)* #(#prelude)* #last);
    match rule {
        Some(rule) => quote!(#private::run_in_rule(#rule, || { #code })),
        None => code,
    }
}

/// The sorts that are shared with a parent, and what each parent's terms and witnesses become.
fn inclusions(types: &Types<'_>, header: &Header, family: &Family) -> TokenStream {
    let Types { signature, krate, private, module, .. } = types;
    let mut items = TokenStream::new();
    for (position, (parent, ancestry)) in header.parents.iter().zip(&family.parents).enumerate() {
        let (path, theirs) = (&parent.path, Types::new(signature, krate, parent.path.clone()));
        // Parents that share their term types would give the same impl twice.
        let has_new_terms =
            family.parents[..position].iter().all(|earlier| earlier.syntax != ancestry.syntax);
        for (id, judgment) in signature.judgments.iter().enumerate() {
            let layers = if signature.is_step(id) {
                &signature.sorts[id].layers[..]
            } else {
                &[judgment.layer]
            };
            if !layers.iter().any(|layer| ancestry.layers.contains(layer)) {
                continue;
            }
            let name = types.witness_name(id);
            items.extend(quote! {
                impl #private::IncludesJudgment<#path::judgments::#name> for #module::Sig { type Judgment = #module::judgments::#name; }
            });
            if signature.is_step(id) {
                let (own, inherited, id) = (types.marker(id), theirs.marker(id), number(id));
                items.extend(has_new_terms.then(|| quote!(impl #private::IncludesSort<#inherited> for #module::Sig { type Sort = #own; })));
                let is_shared = family.shares == Some(position);
                items.extend(is_shared.then(|| quote!(impl #private::build::SortAt<#id> for #module::Sig { type Sort = #inherited; })));
            }
        }
        items.extend(
            signature.includes[position]
                .then(|| quote!(impl #krate::Extends<#path::Sig> for #module::Sig {})),
        );
    }
    items
}

/// A path shown at the user's place, so that an error about what it is applied to points there.
pub fn respan(path: &TokenStream, span: Span) -> TokenStream {
    let moved = |mut token: TokenTree| {
        token.set_span(token.span().located_at(span));
        token
    };
    path.clone().into_iter().map(moved).collect()
}
