//! The code that takes values of any kind between Rust's types and the runtime's nodes.

use super::types::Types;
use crate::resolve::Kind;
use proc_macro2::TokenStream;
use quote::quote;

impl Types<'_> {
    /// The value of a `&Node`, with what `term` makes of each term in it.
    pub fn unpack(
        &self,
        kind: Kind,
        node: &TokenStream,
        term: &dyn Fn(usize, &TokenStream) -> TokenStream,
    ) -> TokenStream {
        let (private, part) = (&self.private, quote!(__part));
        match kind {
            Kind::Sort(sort) => term(sort, node),
            Kind::Data(_) | Kind::Names => quote!(#private::Node::datum(#node).get()),
            Kind::List(inner) | Kind::Map(_, inner) => {
                let (inner, read) = (
                    self.unpack(*inner, &part, term),
                    if let Kind::List(_) = kind { quote!(items) } else { quote!(entries) },
                );
                quote!(#private::structures::#read(#node, |#part| #inner))
            }
        }
    }

    /// Likewise, with the signature's own term types, and these names for the binders around.
    pub fn viewed(&self, kind: Kind, node: &TokenStream, hints: &TokenStream) -> TokenStream {
        let private = &self.private;
        self.unpack(kind, node, &|_, node| quote!(#private::build::term(#node, &#hints)))
    }

    /// A parameter that is [`Types::given`] by value, as one term that keeps its scope in its type.
    pub fn pack(&self, kind: Kind, value: &TokenStream) -> TokenStream {
        let (private, part) = (&self.private, quote!(__part));
        match kind {
            Kind::Sort(_) => value.clone(),
            Kind::Data(_) => quote!(#private::structures::datum::<_, X, S>(#value)),
            Kind::Names => quote!(#private::structures::names::<X, S>(#value)),
            Kind::List(inner) | Kind::Map(_, inner) => {
                let (inner, make) = (
                    self.pack(*inner, &part),
                    if let Kind::List(_) = kind { quote!(sequence) } else { quote!(map) },
                );
                quote!(#private::structures::#make(#value, |#part| #inner))
            }
        }
    }

    /// The node of a value that may be borrowed, with what `term` makes of each term in it.
    pub fn node(
        &self,
        kind: Kind,
        value: &TokenStream,
        term: &dyn Fn(usize, &TokenStream) -> TokenStream,
    ) -> TokenStream {
        let (private, part) = (&self.private, quote!(__part));
        match kind {
            Kind::Sort(sort) => term(sort, value),
            Kind::Data(_) | Kind::Names => {
                let rust = self.value(kind, &[]);
                quote!(#private::structures::borrowed::<#rust>(#value))
            }
            Kind::List(inner) => {
                let inner = self.node(*inner, &part, term);
                quote!(#private::structures::list_of(#value, |#part| #inner))
            }
            Kind::Map(keys, inner) => {
                let (keys, inner) = (self.data(keys), self.node(*inner, &part, term));
                quote!(#private::structures::map_of::<#keys, _, _>(#value, |#part| #inner))
            }
        }
    }

    /// The derivations of a premise under `levels` of `...`, with what `one` makes of each `&Proof`.
    /// With an `error`, that is a `Result`.
    pub fn rounds(
        &self,
        (premise, levels): (usize, usize),
        error: Option<&TokenStream>,
        one: &dyn Fn(&TokenStream) -> TokenStream,
    ) -> TokenStream {
        let (private, all) = (&self.private, quote!(::std::vec::Vec<_>));
        let all = error.map_or(all.clone(), |error| quote!(::core::result::Result<#all, #error>));
        let each = (0..levels).fold(
            one(&quote!(__rest.proof())),
            |inner, _| quote!(__rest.rounds::<_, #all>(|__rest| #inner)),
        );
        quote!({ let __rest = &mut #private::build::Premises::of(proof, #premise); #each })
    }
}
