//! How generated code spells the types of a signature.

use crate::resolve::{Binds, Kind, Signature, identifier};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

pub struct Types<'a> {
    pub signature: &'a Signature,
    /// The path of `redmon`.
    pub krate: &'a TokenStream,
    /// The path of its hidden module.
    pub private: TokenStream,
    /// The path of the signature's module, from where the code will stand.
    pub module: TokenStream,
    /// `X` and `S`, declared with their bounds.
    pub generics: TokenStream,
}

/// A name that is no token of the user's, so that lints pass over it.
pub fn ident(text: &str) -> Ident {
    identifier(text, Span::call_site())
}

pub fn number(number: usize) -> Literal {
    Literal::usize_unsuffixed(number)
}

/// A type within so many `Vec`s.
pub fn vectors(item: TokenStream, levels: usize) -> TokenStream {
    (0..levels).fold(item, |item, _| quote!(::std::vec::Vec<#item>))
}

/// Likewise, for a parameter that takes any iterator.
pub fn iterators(item: TokenStream, levels: usize) -> TokenStream {
    (0..levels).fold(item, |item, _| quote!(impl ::core::iter::IntoIterator<Item = #item>))
}

impl<'a> Types<'a> {
    pub fn new(signature: &'a Signature, krate: &'a TokenStream, module: TokenStream) -> Self {
        let generics = quote!(X: #krate::Variable, S: #krate::Scope);
        Types { signature, krate, private: quote!(#krate::__private), module, generics }
    }

    pub fn sort_name(&self, sort: usize) -> Ident {
        ident(&self.signature.sorts[sort].name.text)
    }

    pub fn witness_name(&self, judgment: usize) -> Ident {
        ident(&self.signature.witness_name(judgment))
    }

    pub fn index(&self, index: usize) -> TokenStream {
        let (private, index) = (&self.private, number(index));
        quote!(#private::Index<#index>)
    }

    pub fn marker(&self, sort: usize) -> TokenStream {
        let (module, name) = (&self.module, self.sort_name(sort));
        quote!(#module::sorts::#name)
    }

    /// `S` under binders, each of which binds what `binder` says.
    fn scope(&self, binders: &[Binds], binder: impl Fn(usize) -> TokenStream) -> TokenStream {
        let krate = self.krate;
        binders.iter().fold(quote!(S), |scope, binds| match binder(binds.sort) {
            one if binds.is_group => quote!(<#scope as #krate::Scope>::Under<#krate::Many<#one>>),
            one => quote!(<#scope as #krate::Scope>::Under<#one>),
        })
    }

    /// The marker of a kind, with what `sort` gives for its terms.
    fn marked(&self, kind: Kind, sort: &dyn Fn(Ident) -> TokenStream) -> TokenStream {
        let krate = self.krate;
        match kind {
            Kind::Sort(own) => sort(self.sort_name(own)),
            Kind::List(element) => {
                let element = self.marked(*element, sort);
                quote!(#krate::Sequence<#element>)
            }
            Kind::Map(keys, value) => {
                let (keys, value) = (self.data(keys), self.marked(*value, sort));
                quote!(#krate::Map<#keys, #value>)
            }
            Kind::Data(_) | Kind::Names => {
                let data = self.value(kind, &[]);
                quote!(#krate::Value<#data>)
            }
        }
    }

    /// A term type with its default parameters, or the marker of another kind.
    pub fn family(&self, kind: Kind) -> TokenStream {
        let module = &self.module;
        self.marked(kind, &|name| quote!(#module::#name))
    }

    /// The Rust type of a kind, with what `sort` gives for its terms.
    fn collected(&self, kind: Kind, sort: &dyn Fn(Kind) -> TokenStream) -> TokenStream {
        let krate = self.krate;
        match kind {
            Kind::Sort(_) => sort(kind),
            Kind::Data(data) => self.data(data),
            Kind::List(element) => vectors(self.collected(*element, sort), 1),
            Kind::Map(keys, value) => {
                let (keys, value) = (self.data(keys), self.collected(*value, sort));
                quote!(::std::collections::BTreeMap<#keys, #value>)
            }
            Kind::Names => quote!(#krate::Names),
        }
    }

    /// The type of what a kind holds under some binders.
    pub fn value(&self, kind: Kind, binders: &[Binds]) -> TokenStream {
        self.collected(kind, &|sort| {
            let (family, scope) =
                (self.family(sort), self.scope(binders, |sort| self.family(Kind::Sort(sort))));
            quote!(#family<X, #scope>)
        })
    }

    /// Likewise, with named variables and under no binder.
    pub fn closed_value(&self, kind: Kind) -> TokenStream {
        self.collected(kind, &|sort| self.family(sort))
    }

    /// What a function takes for a kind: any iterator for a collection. With `borrows`, of references too.
    pub fn given(&self, kind: Kind, binders: &[Binds], borrows: bool) -> TokenStream {
        let part = |kind: Kind| match self.given(kind, binders, borrows) {
            rust if borrows && !kind.is_structure() => quote!(impl ::core::borrow::Borrow<#rust>),
            rust => rust,
        };
        match kind {
            Kind::List(element) => iterators(part(*element), 1),
            Kind::Map(keys, value) => {
                let (keys, value) = (part(Kind::Data(keys)), part(*value));
                iterators(quote!((#keys, #value)), 1)
            }
            Kind::Names => {
                let names = self.value(kind, binders);
                quote!(impl ::core::convert::Into<#names>)
            }
            _ => self.value(kind, binders),
        }
    }

    /// A witness type, or with `path` the type of paths.
    pub fn witness(&self, judgment: usize, binders: &[Binds], path: bool) -> TokenStream {
        let name = if path {
            ident(&format!("{}Path", self.signature.sorts[judgment].name))
        } else {
            self.witness_name(judgment)
        };
        let (module, scope) =
            (&self.module, self.scope(binders, |sort| self.family(Kind::Sort(sort))));
        quote!(#module::#name<X, #scope>)
    }

    pub fn data(&self, data: usize) -> TokenStream {
        let (code, private, module) = (&self.signature.data[data], &self.private, &self.module);
        let (spelling, text) = (code.spelling(), code.to_string());
        let width = text.strip_prefix(['i', 'u']);
        match text.as_str() {
            "String" => quote!(::std::string::String),
            _ if ["bool", "char"].contains(&text.as_str())
                || width.is_some_and(|width| {
                    ["8", "16", "32", "64", "128", "size"].contains(&width)
                }) =>
            {
                let name = ident(&text);
                quote!(::core::primitive::#name)
            }
            _ => quote!(<#module::Sig as #private::build::DataAt<#spelling>>::Type),
        }
    }

    /// What a model, called `model`, has for a kind.
    pub fn carrier(&self, model: &TokenStream, kind: Kind) -> TokenStream {
        self.marked(kind, &|name| quote!(#model::#name))
    }

    /// The tuple of a model's carriers for a judgment.
    pub fn carriers(&self, model: &TokenStream, judgment: usize) -> TokenStream {
        let carriers = self.signature.judgments[judgment]
            .positions
            .iter()
            .map(|(_, kind)| self.carrier(model, *kind));
        quote!((#(#carriers,)*))
    }

    /// `S` under the binders that a model has for these sorts.
    pub fn model_scope(&self, model: &TokenStream, binders: &[Binds]) -> TokenStream {
        let (krate, carrier) = (self.krate, |sort| self.carrier(model, Kind::Sort(sort)));
        self.scope(binders, |sort| {
            let carrier = carrier(sort);
            quote!(<#carrier as #krate::Carrier>::Binder)
        })
    }

    /// The type of the image of a term under some binders, within a model's trait.
    pub fn image(&self, kind: Kind, binders: &[Binds]) -> TokenStream {
        let (krate, this) = (self.krate, quote!(Self));
        self.collected(kind, &|sort| {
            let (carrier, scope) = (self.carrier(&this, sort), self.model_scope(&this, binders));
            quote!(<#carrier as #krate::Carrier>::At<X, #scope>)
        })
    }

    /// The type of the image of a witness under some binders, within a model's trait.
    pub fn evidence(&self, judgment: usize, binders: &[Binds]) -> TokenStream {
        let (krate, this, name) = (self.krate, quote!(Self), self.witness_name(judgment));
        let (carriers, scope) = (self.carriers(&this, judgment), self.model_scope(&this, binders));
        quote!(<Self::#name as #krate::Evidence<#carriers>>::At<X, #scope>)
    }

    pub fn result(&self, value: &TokenStream) -> TokenStream {
        let krate = self.krate;
        quote!(::core::result::Result<#value, #krate::RuleError>)
    }
}
