//! Per sort: the term type, the enum to match on, and a constructor per operation.

use super::docs;
use super::parameters::{self, Parameter};
use super::types::{Types, ident, number};
use crate::resolve::{Kind, camel_case};
use proc_macro2::TokenStream;
use quote::quote;

/// With `is_shared`, the types are those of a parent.
pub fn items(types: &Types<'_>, is_shared: bool) -> TokenStream {
    let Types { signature, krate, module, .. } = types;
    let sorts = signature.sorts.iter().enumerate().map(|(id, sort)| {
        let (name, view, marker) = (types.sort_name(id), ident(&format!("{}View", sort.name)), types.marker(id));
        let docs = docs::described(&sort.docs, &format!("A term of sort `{}`.", sort.name), "Its free variables are in `X`, and `S` holds the binders around it.");
        let view_docs = format!("The root of a [`{name}`], to match on. Its method `view` gives it.");
        let view = match is_shared {
            true => quote!(pub type #view<X = #krate::Name, S = #krate::Top> = <#marker as #krate::Sort>::View<X, S>;),
            false => view_enum(types, id),
        };
        let step = types.witness_name(id);
        quote! {
            #docs
            pub type #name<X = #krate::Name, S = #krate::Top> = #krate::Term<#marker, X, S>;
            #[doc = #view_docs]
            #view
            impl #krate::HasSort<#marker> for #module::Sig { type Step = #module::judgments::#step; }
        }
    });
    let constructors = (0..signature.ops.len()).map(|op| constructor(types, op));
    quote!(#(#sorts)* #(#constructors)*)
}

pub fn markers(types: &Types<'_>, is_shared: bool) -> TokenStream {
    let Types { signature, private, module, .. } = types;
    let marker = |sort: usize| {
        let (name, id) = (types.sort_name(sort), number(sort));
        let docs = format!("The sort `{name}`.");
        match is_shared {
            true => {
                quote!(#[doc = #docs] pub type #name = <#module::Sig as #private::build::SortAt<#id>>::Sort;)
            }
            false => {
                quote!(#[doc = #docs] #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)] pub enum #name {})
            }
        }
    };
    (0..signature.sorts.len()).map(marker).collect()
}

fn view_enum(types: &Types<'_>, sort: usize) -> TokenStream {
    let Types { signature, krate, private, module, generics } = types;
    let view = ident(&format!("{}View", signature.sorts[sort].name));
    let ops: Vec<_> = signature.ops.iter().enumerate().filter(|(_, op)| op.sort == sort).collect();
    // An operation called `var` keeps its name, and variables give way.
    let variable = ident(if ops.iter().any(|(_, op)| camel_case(&op.name.text) == "Var") {
        "Var_"
    } else {
        "Var"
    });
    let variant = |(id, op): &(usize, &crate::resolve::Op)| {
        let (name, docs, id) =
            (ident(&camel_case(&op.name.text)), docs::operation(signature, *id), number(*id));
        let fields = op.args.iter().map(|arg| types.value(arg.kind, &arg.binders));
        let values = op.args.iter().zip((0..).map(number)).map(|(arg, position)| {
            types.viewed(
                arg.kind,
                &quote!(&node.args()[#position]),
                &quote!(#private::build::argument_hints(node, #position)),
            )
        });
        match op.args.is_empty() {
            true => (
                quote!(#docs #name),
                quote!(::core::option::Option::Some(#id) => #module::#view::#name),
            ),
            false => (
                quote!(#docs #name(#(#fields),*)),
                quote!(::core::option::Option::Some(#id) => #module::#view::#name(#(#values),*)),
            ),
        }
    };
    let (variants, arms): (Vec<_>, Vec<_>) = ops.iter().map(variant).unzip();
    let (family, marker, id, index) =
        (types.family(Kind::Sort(sort)), types.marker(sort), number(sort), types.index(sort));
    quote! {
        #[derive(::core::clone::Clone, ::core::fmt::Debug)]
        pub enum #view<X: #krate::Variable = #krate::Name, S: #krate::Scope = #krate::Top> {
            /// A variable.
            #variable(#krate::Var<#family, X, S>),
            #(#variants,)*
        }

        impl #krate::Sort for #marker {
            type Sig = #module::Sig;
            type View<#generics> = #module::#view<X, S>;
            const ID: #private::spec::SortId = #id;
            type Index = #index;
            fn view<#generics>(term: &#krate::Term<Self, X, S>) -> #module::#view<X, S> {
                let node = term.node();
                match #private::build::op_id(node) {
                    #(#arms,)*
                    _ => #module::#view::#variable(#private::build::variable(term)),
                }
            }
        }
    }
}

fn constructor(types: &Types<'_>, id: usize) -> TokenStream {
    let Types { signature, private, module, generics, .. } = types;
    let (op, parameters) = (&signature.ops[id], parameters::of_operation(signature, id));
    let (name, docs, result) = (
        ident(&op.name.text),
        docs::operation(signature, id),
        types.value(Kind::Sort(op.sort), &[]),
    );
    let declared =
        parameters.iter().map(|parameter| super::witnesses::declared(types, parameter, false));
    let added = parameters
        .iter()
        .zip(&op.args)
        .map(|(Parameter { name, .. }, arg)| types.pack(arg.kind, &quote!(#name)));
    let id = number(id);
    quote! {
        #docs
        #[must_use]
        #[track_caller]
        pub fn #name<#generics>(#(#declared),*) -> #result {
            #private::build::Operation::<#module::Sig, S>::new(#id) #(.term(#added))* .finish()
        }
    }
}
