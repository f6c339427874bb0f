//! How generated code spells the types of a signature.

use crate::resolve::{Kind, Signature, identifier};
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
    fn scope(&self, sorts: &[usize], binder: impl Fn(usize) -> TokenStream) -> TokenStream {
        let krate = self.krate;
        sorts
            .iter()
            .map(|sort| binder(*sort))
            .fold(quote!(S), |scope, binder| quote!(<#scope as #krate::Scope>::Under<#binder>))
    }

    /// A term type with its default parameters, or the marker of a Rust type.
    pub fn family(&self, kind: Kind) -> TokenStream {
        match kind {
            Kind::Sort(sort) => {
                let (module, name) = (&self.module, self.sort_name(sort));
                quote!(#module::#name)
            }
            Kind::Data(data) => {
                let (krate, data) = (self.krate, self.data(data));
                quote!(#krate::Value<#data>)
            }
        }
    }

    /// The type of a term under some binders, or of data.
    pub fn value(&self, kind: Kind, binders: &[usize]) -> TokenStream {
        let Kind::Data(data) = kind else {
            let (family, scope) =
                (self.family(kind), self.scope(binders, |sort| self.family(Kind::Sort(sort))));
            return quote!(#family<X, #scope>);
        };
        self.data(data)
    }

    /// A witness type, or with `path` the type of paths.
    pub fn witness(&self, judgment: usize, binders: &[usize], path: bool) -> TokenStream {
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

    /// What a model, called `model`, has for a sort or a Rust type.
    pub fn carrier(&self, model: &TokenStream, kind: Kind) -> TokenStream {
        let Kind::Sort(sort) = kind else { return self.family(kind) };
        let name = self.sort_name(sort);
        quote!(#model::#name)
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
    pub fn model_scope(&self, model: &TokenStream, binders: &[usize]) -> TokenStream {
        let (krate, carrier) = (self.krate, |sort| self.carrier(model, Kind::Sort(sort)));
        self.scope(binders, |sort| {
            let carrier = carrier(sort);
            quote!(<#carrier as #krate::Carrier>::Binder)
        })
    }

    /// The type of the image of a term under some binders, within a model's trait.
    pub fn image(&self, kind: Kind, binders: &[usize]) -> TokenStream {
        let Kind::Data(data) = kind else {
            let (krate, this) = (self.krate, quote!(Self));
            let (carrier, scope) = (self.carrier(&this, kind), self.model_scope(&this, binders));
            return quote!(<#carrier as #krate::Carrier>::At<X, #scope>);
        };
        self.data(data)
    }

    /// The type of the image of a witness under some binders, within a model's trait.
    pub fn evidence(&self, judgment: usize, binders: &[usize]) -> TokenStream {
        let (krate, this, name) = (self.krate, quote!(Self), self.witness_name(judgment));
        let (carriers, scope) = (self.carriers(&this, judgment), self.model_scope(&this, binders));
        quote!(<Self::#name as #krate::Evidence<#carriers>>::At<X, #scope>)
    }

    pub fn result(&self, value: &TokenStream) -> TokenStream {
        let krate = self.krate;
        quote!(::core::result::Result<#value, #krate::RuleError>)
    }
}
