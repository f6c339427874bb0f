//! The functions that search for a judgment's derivations, and those that call a signature's own.

use super::docs;
use super::parameters;
use super::types::{Types, ident, number};
use crate::resolve::{Judgment, Kind};
use proc_macro2::TokenStream;
use quote::quote;

/// The inputs of a judgment or a function, as a Rust function takes them.
struct Inputs {
    /// With no term among the inputs, nothing would tell `X` and `S`, so there are none.
    is_generic: bool,
    /// The generic parameters and the others.
    head: TokenStream,
    nodes: TokenStream,
}

impl Inputs {
    fn of(types: &Types<'_>, id: usize) -> Inputs {
        let positions = parameters::of_judgment(types.signature, id)
            .into_iter()
            .zip(&types.signature.judgment(id).positions);
        let inputs: Vec<_> = positions
            .filter(|(_, (input, _))| *input)
            .map(|(own, (_, kind))| (own.name, *kind))
            .collect();
        let declared = inputs.iter().map(|(name, kind)| {
            let (borrow, rust) =
                (matches!(kind, Kind::Sort(_)).then(|| quote!(&)), types.given(*kind, &[], true));
            quote!(#name: #borrow #rust)
        });
        let term = |sort, value: &TokenStream| {
            let (private, marker) = (&types.private, types.marker(sort));
            quote!(#private::structures::unpacked::<#marker, X, S>(#value))
        };
        let nodes = inputs.iter().map(|(name, kind)| types.node(*kind, &quote!(#name), &term));
        let is_generic = inputs.iter().any(|(_, kind)| kind.leaf_sort().is_some());
        let generics = is_generic.then_some(&types.generics);
        Inputs {
            is_generic,
            head: quote!(<#generics>(#(#declared),*)),
            nodes: quote!([#(#nodes),*]),
        }
    }
}

pub fn judgments(types: &Types<'_>) -> TokenStream {
    let Types { signature, krate, .. } = types;
    let item = |(id, judgment): (usize, &Judgment)| {
        let (marker, declaration) = (types.witness_name(id), signature.judgment_declaration(id));
        let docs = format!("The judgment `{declaration}`.");
        let item = quote!(#[doc = #docs] #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)] pub enum #marker {});
        if signature.is_step(id) {
            return item;
        }
        let (name, Inputs { is_generic, head, nodes }) =
            (ident(&judgment.name.text), Inputs::of(types, id));
        let arguments = is_generic.then(|| quote!(X, S));
        let rest = format!(
            "Gives the derivations of `{declaration}` with these inputs, lazily and in rule order."
        );
        let docs = docs::described(&judgment.docs, &docs, &rest);
        quote! {
            #item
            #docs
            pub fn #name #head -> #krate::Derivations<self::#marker, #arguments> {
                #krate::Derivations::new(::core::iter::FromIterator::from_iter(#nodes))
            }
        }
    };
    signature.judgments.iter().enumerate().map(item).collect()
}

/// A module, if there is any function.
pub fn functions(types: &Types<'_>) -> Option<TokenStream> {
    let Types { signature, krate, private, module, .. } = types;
    let items = signature.functions.iter().zip(signature.judgments.len()..).map(|(function, id)| {
        let (name, Inputs { is_generic, head, nodes }) = (ident(&function.name.text), Inputs::of(types, id));
        let (_, kind) = *function.positions.last().expect("a function has a result");
        let result = if is_generic { types.value(kind, &[]) } else { types.closed_value(kind) };
        let value = types.viewed(kind, &quote!(&node), &quote!(::core::default::Default::default()));
        let rest = "Gives the result of the first clause that applies, or `None` if none does, within the default limits.";
        let docs = docs::described(&function.docs, &format!("The function `{}`.", signature.judgment_declaration(id)), rest);
        let id = number(id);
        quote! {
            #docs
            pub fn #name #head -> ::core::result::Result<::core::option::Option<#result>, #krate::LimitError> {
                #private::structures::call::<#module::Sig, _>(#id, #nodes, |node| #value)
            }
        }
    });
    (!signature.functions.is_empty()).then(|| {
        quote! {
            /// A Rust function for each function of the signature.
            pub mod functions { #(#items)* }
        }
    })
}
