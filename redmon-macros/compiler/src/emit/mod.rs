//! From a checked signature to code.
//!
//! The module imports nothing and names everything by an absolute path, so no name of the user's
//! can disturb it. The user's own Rust is compiled beside it, where it was written.

mod docs;
mod models;
mod outside;
mod parameters;
mod queries;
pub mod quotation;
pub mod reuse;
mod tables;
mod terms;
pub mod translation;
mod types;
mod values;
mod witnesses;

use crate::diagnostics::Diagnostics;
use crate::family::Family;
use crate::resolve::Signature;
use crate::syntax::{Header, Parent};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use types::Types;

pub fn signature(
    header: &Header,
    family: &Family,
    signature: &Signature,
    krate: &TokenStream,
) -> TokenStream {
    let Header { docs, attributes, visibility, name, .. } = header;
    let (here, below) =
        (Types::new(signature, krate, quote!(self)), Types::new(signature, krate, quote!(super)));
    let is_shared = family.shares.is_some();
    let reference = docs::reference(signature, docs.is_empty());
    let (terms, sorts) = (terms::items(&here, is_shared), terms::markers(&below, is_shared));
    let (witnesses, judgments) = (witnesses::items(&here), queries::judgments(&below));
    let functions = queries::functions(&below);
    let (rules, paths) = (witnesses::constructors(&below), witnesses::path_actions(&below));
    let (model, folds) = (models::traits(&below), models::folds(&here));
    let tables = tables::signature(&here, &name.to_string());
    let outside = outside::items(&Types::new(signature, krate, quote!(#name)), header, family);
    let handover = handover(header, family.own().id, &family.description());
    let lints = lints();
    quote! {
        #docs #reference #attributes #lints
        #visibility mod #name {
            /// The signature itself. Its methods run and translate terms: see the `Signature` trait.
            #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::default::Default)]
            pub struct Sig;

            #terms #witnesses

            /// A marker type for each sort.
            pub mod sorts { #sorts }
            /// A marker type for each judgment, and a function that searches for its derivations.
            pub mod judgments { #judgments }
            #functions
            /// A constructor of witnesses for each rule. Each checks that its premises meet.
            pub mod rules { #rules }
            /// The rules' actions on paths: a congruence rule lifts a whole path, and a rule with
            /// no step among its premises gives a path of one step.
            pub mod paths { #paths }
            /// The traits that a translation implements.
            pub mod model { #model }
            #[doc(no_inline)]
            pub use self::model::*;

            const _: () = { #tables #folds };
            #handover
        }
        #attributes #lints
        const _: () = { #outside };
    }
}

fn lints() -> TokenStream {
    quote! {
        #[allow(
            dead_code, unused_imports, unused_variables, unreachable_pub, unreachable_patterns, nonstandard_style,
            non_local_definitions, unused_qualifications, missing_copy_implementations, rustdoc::broken_intra_doc_links,
            clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction
        )]
    }
}

/// A module that holds only the errors. The compiler says nothing about names missing from such a
/// module, so no error follows from these.
pub fn stub(header: &Header, errors: &Diagnostics) -> TokenStream {
    let Header { attributes, visibility, name, .. } = header;
    let handover = handover(header, crate::family::identify(header), "");
    let errors = errors.to_tokens();
    quote! {
        #attributes
        #[allow(warnings)]
        #visibility mod #name { #errors #handover }
    }
}

/// An extension of a signature that has errors is another name for that signature's stub.
pub fn alias(header: &Header, parent: &Parent) -> TokenStream {
    let (Header { attributes, visibility, name, .. }, path) = (header, &parent.path);
    quote!(#attributes #[allow(warnings)] #visibility use #path as #name;)
}

/// The macro through which extensions, `term!` and `reuse!` get the signature's text.
fn handover(header: &Header, id: u64, description: &str) -> TokenStream {
    let name = format_ident!("__redmon_signature_{id:016x}");
    let (export, visibility) = match header.visibility.to_string() == "pub" {
        true => (quote!(#[macro_export]), quote!(pub)),
        false => (quote!(), quote!(pub(crate))),
    };
    quote! {
        #[doc(hidden)]
        #[allow(unused_macros)]
        #export
        macro_rules! #name {
            ([$($callback:tt)*] $($rest:tt)*) => { $($callback)*! { #description $($rest)* } };
        }
        #[doc(hidden)]
        #visibility use #name as __signature;
    }
}
