//! A declared translation: a unit struct whose methods fill the holes of its script.

use super::models::{Method, Origin, operation_methods, rule_methods};
use super::parameters::{Parameter, Part};
use super::types::{Types, ident, number};
use super::{docs, outside, tables};
use crate::diagnostics::Diagnostics;
use crate::prove::Proved;
use crate::prove::code::{Piece, Side, compiled};
use crate::resolve::translation::{Help, Translation};
use crate::resolve::{Expr, Kind};
use crate::syntax::Header;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

/// How the types of each side are spelled. Those of the translation's own Rust code have a module.
struct Emitter<'a> {
    translation: &'a Translation,
    proved: &'a Proved<'a>,
    source: Types<'a>,
    target: Types<'a>,
    own: Types<'a>,
}

pub fn translation(
    header: &Header,
    translation: &Translation,
    proved: &Proved<'_>,
    krate: &TokenStream,
) -> TokenStream {
    let Header { docs, attributes, visibility, name, parents, .. } = header;
    let [source, target] = [0, 1].map(|side| &parents[side].path);
    let emitter = Emitter {
        translation,
        proved,
        source: Types::new(&translation.source, krate, source.clone()),
        target: Types::new(&translation.target, krate, target.clone()),
        own: Types::new(&translation.target, krate, quote!(__redmon_own)),
    };
    let actions = proved.shown.iter().map(|it| {
        let (name, by, lines) = (it.name, tables::optional(it.by), it.lines);
        quote!(#krate::Action::new(#name, #by, #lines))
    });
    let listing = Vec::from_iter(proved.shown.iter().map(|it| it.action().to_string()));
    let listing = docs::verbatim(&listing.join("\n\n"));
    let summary = format!("A translation from `{source}` to `{target}`.").replace(" :: ", "::");
    let docs = docs::described(docs, &summary, &format!("# Actions\n\n{listing}"));
    let (script, rust, (algebra, model)) =
        (emitter.script(), emitter.rust(name.span()), emitter.items());
    let lints = super::lints();
    quote! {
        #docs #attributes
        #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::default::Default)]
        #[allow(dead_code, nonstandard_style)]
        #visibility struct #name;

        #attributes #lints
        const _: () = {
            #script #rust
            impl #name {
                /// What each rule and each equation becomes.
                pub const ACTIONS: #krate::Actions = #krate::Actions(&[#(#actions),*]);
            }
            impl #source::model::Algebra for #name { #algebra }
            impl #source::model::Model for #name { #model }
        };
    }
}

/// A name that is missing from a module with errors, so that its uses are no further mistakes.
pub fn stub(header: &Header, errors: &Diagnostics) -> TokenStream {
    let (Header { attributes, visibility, name, .. }, errors) = (header, errors.to_tokens());
    let module = format_ident!("__redmon_{name}");
    quote! {
        #attributes #[allow(warnings)] mod #module { #errors }
        #attributes #[allow(warnings)] #visibility use #module::#name;
    }
}

/// Likewise, where the errors are those of a signature.
pub fn alias(header: &Header, broken: &TokenStream) -> TokenStream {
    let Header { attributes, visibility, name, .. } = header;
    quote!(#attributes #[allow(warnings)] #visibility use #broken::__missing as #name;)
}

impl Emitter<'_> {
    fn types(&self, side: Side) -> &Types<'_> {
        match side {
            Side::Source => &self.source,
            Side::Target => &self.target,
            Side::Translation => &self.own,
        }
    }

    fn script(&self) -> TokenStream {
        let (Types { krate, private, module, .. }, cells) = (&self.target, &self.proved.cells);
        let code = cells.code.iter().map(|number| {
            let (side, expr) = self.proved.pieces.all[*number].uses[0];
            tables::runner(self.types(side), expr)
        });
        let (text, names, keys) =
            (&cells.text, &cells.names, cells.orders.iter().map(|it| self.own.data(*it)));
        quote! {
            static __REDMON_SCRIPT: #private::Script = #private::Script::new(
                <#module::Sig as #krate::Signature>::theory,
                #text,
                &[#(#names),*],
                &[#(#code),*],
                &[#(#private::declared::order::<#keys>),*],
            );
        }
    }

    /// The Rust code of clauses, and the checks that what is spelled alike on both sides is alike.
    fn rust(&self, span: Span) -> TokenStream {
        let (Translation { target, mapping, .. }, private) = (self.translation, &self.own.private);
        let data = target.data.iter().enumerate().map(|(id, code)| {
            let (spelling, first) = (code.spelling(), mapping.data.iter().position(|it| *it == id));
            let rust = first.filter(|_| id >= mapping.target_data).map_or(self.target.data(id), |it| self.source.data(it));
            quote!(impl #private::build::DataAt<#spelling> for __redmon_own::Sig { type Type = #rust; })
        });
        let shared = mapping.data.iter().enumerate().filter(|(_, image)| **image < mapping.target_data).map(|(id, image)| {
            let (own, image) = (self.source.data(id), self.target.data(*image));
            quote_spanned!(span=> const _: fn(#own) -> #image = |same_type_in_source_and_target| same_type_in_source_and_target;)
        });
        let pieces = &self.proved.pieces.all;
        let own =
            pieces.iter().flat_map(|it| &it.uses).filter(|(side, _)| *side == Side::Translation);
        let code = own.filter_map(|(_, expr)| {
            Some(outside::code(&self.own, compiled(expr)?, None, (None, expr)))
        });
        let modules = pieces.iter().filter(|it| it.has_names).map(|it| self.same_module(it, span));
        quote!(mod __redmon_own { pub struct Sig; } #(#data)* #(#shared)* #(#code)* #(#modules)*)
    }

    /// A name such as `LIMIT` may mean another thing in each module.
    fn same_module(&self, piece: &Piece<'_>, span: Span) -> TokenStream {
        let private = &self.own.private;
        let place = |(side, expr): &(Side, &Expr)| {
            let (code, module) = (compiled(expr)?, &self.types(*side).module);
            let (layer, number) = (code.layer, code.number);
            Some((
                layer,
                quote!(<#module::Sig as #private::build::CodeAt<#layer, #number>>::MODULE),
            ))
        };
        let places = Vec::from_iter(piece.uses.iter().filter_map(place));
        let is_shared = piece.uses.iter().any(|it| it.0 != piece.uses[0].0);
        let message = format!(
            "`{}` is written in two modules, where its names may mean different things; declare both signatures and the translation in one",
            piece.uses[0].1.text
        );
        let others = places.iter().filter(|it| is_shared && it.0 != places[0].0).map(|(_, other)| {
            let first = &places[0].1;
            quote_spanned!(span=> const _: () = ::core::assert!(#private::declared::is_same_module(#first, #other), "{}", #message);)
        });
        others.collect()
    }

    /// Those of `Algebra`, and those of `Model`.
    fn items(&self) -> (TokenStream, TokenStream) {
        let (Translation { source, mapping, .. }, Types { krate, module, .. }) =
            (self.translation, &self.target);
        let sorts = mapping.sorts.iter().enumerate().map(|(id, image)| {
            let (name, image) =
                (self.source.sort_name(id), image.map(|it| self.target.family(Kind::Sort(it))));
            let image = image.unwrap_or(quote!(#krate::Erased));
            quote!(type #name = #image;)
        });
        let judgments = source.modelled().map(|id| {
            let name = self.source.witness_name(id);
            let image = mapping.judgments[id].map(|image| match source.is_step(id) {
                true => ident(&format!("{}Path", self.translation.target.sorts[image].name)),
                false => self.target.witness_name(image),
            });
            let image = image.map_or(quote!(#krate::Erased), |image| quote!(#module::#image));
            quote!(type #name = #image;)
        });
        let method = |method: Method| {
            let (head, body) = (
                method.head(&self.source, &Ident::new("self", Span::call_site())),
                self.body(&method),
            );
            quote!(#head { #body })
        };
        (
            sorts.chain(operation_methods(source).map(method)).collect(),
            judgments.chain(rule_methods(source).map(method)).collect(),
        )
    }

    fn body(&self, method: &Method) -> TokenStream {
        let (Translation { source, help, .. }, Types { krate, private, .. }) =
            (self.translation, &self.source);
        let (cell, metas) = match method.origin {
            Origin::Op(op) => (self.proved.clauses[op], 0),
            Origin::Rule(rule) if let Help::By(function) = &help[rule] => {
                let names = method.parameters.iter().map(|it| &it.name);
                let span =
                    function.clone().into_iter().last().map_or(Span::call_site(), |it| it.span());
                return quote_spanned!(span=> #function(#(#names),*));
            }
            Origin::Rule(rule) => (self.proved.actions[rule], source.rules[rule].metas.len()),
            Origin::Assumption => (self.proved.assumptions[method.result], 0),
        };
        let finish = ident(match (method.origin, cell) {
            (Origin::Op(_), None) => return quote!(#krate::Erased),
            (_, None) => return quote!(::core::result::Result::Ok(#krate::Erased)),
            (Origin::Op(_), _) => "into_term",
            _ if source.is_step(method.result) => "into_path",
            _ => "into_witness",
        });
        let inputs = method.parameters.iter().filter_map(|it| self.input(it, metas));
        quote!(let mut __holes = #private::Holes::new(&__REDMON_SCRIPT); #(#inputs)* __holes.#finish(#cell))
    }

    /// Hands a parameter to the holes. The premises are numbered after so many `metas`.
    fn input(&self, Parameter { name, part, .. }: &Parameter, metas: usize) -> Option<TokenStream> {
        let (Translation { source, mapping, .. }, private) =
            (self.translation, &self.source.private);
        let (at, input) = match *part {
            Part::Value(_, Kind::Sort(sort)) if mapping.sorts[sort].is_none() => return None,
            Part::Value(at, kind) => {
                let at = number(at);
                let node = self.source.node(
                    kind,
                    &quote!(#name),
                    &|sort, term| match mapping.sorts[sort] {
                        Some(_) => quote!(__holes.of_term(#at, #term)),
                        None => quote!(#private::Node::empty()),
                    },
                );
                (at, quote!(#private::Input::Value(#node)))
            }
            Part::Premise { at, judgment, repeats } => {
                let (at, read) = (
                    number(metas + at),
                    ident(if source.is_step(judgment) { "of_path" } else { "of_witness" }),
                );
                let one = mapping.judgments[judgment].map(|_| quote!(__holes.#read(#at, #name)))?;
                (
                    at,
                    (0..repeats).fold(
                        one,
                        |inner, _| quote!(#private::declared::rounds(#name, |#name| #inner)),
                    ),
                )
            }
        };
        Some(quote!(let __input = #input; __holes.set(#at, __input);))
    }
}
