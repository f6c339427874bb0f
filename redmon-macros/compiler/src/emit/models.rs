//! The traits of a model, and the dispatch through which a fold calls them.

use super::docs;
use super::parameters::{self, Parameter, Part};
use super::types::{Types, ident, number, vectors};
use crate::resolve::{Kind, Signature};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// A method of `Algebra` or of `Model`.
pub struct Method {
    pub name: String,
    pub origin: Origin,
    pub parameters: Vec<Parameter>,
    /// The sort or the judgment that it gives the image of.
    pub result: usize,
}

#[derive(Clone, Copy)]
pub enum Origin {
    Op(usize),
    Rule(usize),
    Assumption,
}

pub fn operation_methods(signature: &Signature) -> impl Iterator<Item = Method> {
    signature.ops.iter().enumerate().map(|(id, op)| Method {
        name: op.name.text.clone(),
        origin: Origin::Op(id),
        parameters: parameters::of_operation(signature, id),
        result: op.sort,
    })
}

pub fn rule_methods(signature: &Signature) -> impl Iterator<Item = Method> {
    let rules = signature.rules.iter().enumerate().map(|(id, rule)| Method {
        name: rule.name().text.clone(),
        origin: Origin::Rule(id),
        parameters: parameters::of_action(signature, rule),
        result: rule.conclusion.judgment,
    });
    rules.chain(
        (0..signature.judgments.len()).filter(|judgment| signature.is_assumed(*judgment)).map(
            |judgment| Method {
                name: signature.assumption_name(judgment),
                origin: Origin::Assumption,
                parameters: parameters::of_judgment(signature, judgment),
                result: judgment,
            },
        ),
    )
}

impl Method {
    /// The method up to its body. `this` is `self`, with the span of the code that may use it.
    pub fn head(&self, types: &Types<'_>, this: &Ident) -> TokenStream {
        let declared = self.parameters.iter().map(|Parameter { name, part, binders }| {
            let rust = match *part {
                Part::Value(_, kind) => types.image(kind, binders),
                Part::Premise { judgment, repeats, .. } => {
                    vectors(types.evidence(judgment, binders), repeats)
                }
            };
            quote!(#name: #rust)
        });
        let result = match self.origin {
            Origin::Op(_) => types.image(Kind::Sort(self.result), &[]),
            _ => types.result(&types.evidence(self.result, &[])),
        };
        let (name, generics) = (ident(&self.name), &types.generics);
        quote!(fn #name<#generics>(&#this, #(#declared),*) -> #result)
    }
}

pub fn traits(types: &Types<'_>) -> TokenStream {
    let Types { signature, krate, .. } = types;
    let declare = |method: Method| {
        let docs = match method.origin {
            Origin::Op(op) => docs::operation(signature, op),
            Origin::Rule(rule) => docs::rule(&signature.rules[rule]),
            Origin::Assumption => {
                quote!(#[doc = "The image of an assumption about a bound variable."])
            }
        };
        let head = method.head(types, &Ident::new("self", proc_macro2::Span::call_site()));
        quote!(#docs #head;)
    };
    let sorts: Vec<_> = (0..signature.sorts.len()).map(|sort| types.sort_name(sort)).collect();
    let sort_docs = sorts.iter().map(|sort| format!("What terms of sort `{sort}` become: another term type, `Erased`, or a carrier of your own."));
    let evidence = signature.modelled().map(|judgment| {
        let (name, carriers) = (types.witness_name(judgment), types.carriers(&quote!(Self), judgment));
        let docs = format!("What derivations of `{}` become: a witness type, a path type, `Erased`, or evidence of your own.", signature.judgment_declaration(judgment));
        quote!(#[doc = #docs] type #name: #krate::Evidence<#carriers>;)
    });
    let (operations, rules) =
        (operation_methods(signature).map(declare), rule_methods(signature).map(declare));
    quote! {
        /// A translation of terms: a method for each operation. `Sig::fold` applies it.
        pub trait Algebra {
            #(#[doc = #sort_docs] type #sorts: #krate::Carrier;)*
            #(#operations)*
        }

        /// A translation of witnesses as well: a method for each rule, which gives its action.
        ///
        /// A method takes the images of the premises, and of the metavariables other than the ends
        /// of a premise's step.
        pub trait Model: self::Algebra<#(#sorts: #krate::Comparable),*> {
            #(#evidence)*
            #(#rules)*
        }
    }
}

pub fn folds(types: &Types<'_>) -> TokenStream {
    let Types { signature, krate, private, module, generics } = types;
    let folder = quote!(folder: &mut #private::Folder<'_, Self, M>);
    let operations: Vec<_> = operation_methods(signature).collect();
    let sorts = (0..signature.sorts.len()).map(|sort| {
        let (name, index) = (types.sort_name(sort), types.index(sort));
        let arms = operations.iter().filter(|method| method.result == sort).map(|method| arm(types, method));
        quote! {
            impl<M: #module::model::Algebra> #private::FoldSort<M, #index> for #module::Sig {
                type Carrier = M::#name;
                fn operation<#generics>(#folder, node: &#private::Node) -> <M::#name as #krate::Carrier>::At<X, S> {
                    match #private::build::op_id(node) { #(#arms,)* _ => #private::build::no_such_rule() }
                }
            }
        }
    });
    let rules: Vec<_> = rule_methods(signature).collect();
    let judgments = signature.modelled().map(|judgment| {
        let (name, index, carriers) = (types.witness_name(judgment), types.index(judgment), types.carriers(&quote!(M), judgment));
        let arms = rules.iter().filter(|method| method.result == judgment).map(|method| arm(types, method));
        let positions = signature.judgments[judgment].positions.iter().zip((0..).map(number));
        let comparisons = positions.map(|((_, kind), at)| compare(types, *kind, &quote!(&conclusion[#at]), &quote!(found.#at)));
        quote! {
            impl<M: #module::model::Model> #private::FoldJudgment<M, #index> for #module::Sig {
                type Carriers = #carriers;
                type Evidence = M::#name;
                fn rule<#generics>(#folder, proof: &#private::Proof)
                    -> ::core::result::Result<<M::#name as #krate::Evidence<#carriers>>::At<X, S>, #krate::FoldError>
                {
                    match #private::build::rule_id(proof) { #(#arms,)* _ => #private::build::no_such_rule() }
                }
                fn compare<#generics>(
                    #folder,
                    conclusion: &[#private::Node],
                    found: <#carriers as #krate::Carriers>::At<X, S>,
                    comparison: &mut #private::Comparison,
                ) -> ::core::result::Result<(), #krate::LimitError> {
                    #(#comparisons)*
                    ::core::result::Result::Ok(())
                }
            }
        }
    });
    sorts.chain(judgments).collect()
}

/// The statements that compare what an action has `found` with the image of a node.
fn compare(types: &Types<'_>, kind: Kind, node: &TokenStream, found: &TokenStream) -> TokenStream {
    match kind {
        Kind::Sort(sort) => {
            let index = types.index(sort);
            quote!(folder.compare::<#index, X, S>(#node, #found, comparison)?;)
        }
        Kind::Data(_) | Kind::Names => quote!(comparison.data(#node, &#found);),
        Kind::List(inner) | Kind::Map(_, inner) => {
            let pairs = ident(if let Kind::List(_) = kind { "items" } else { "entries" });
            let inner = compare(types, *inner, &quote!(__part), &quote!(__found));
            quote!(for (__part, __found) in comparison.#pairs(#node, #found) { #inner })
        }
    }
}

/// Each arm is a closure, so that a recursion holds the locals of one arm and not those of all.
fn arm(types: &Types<'_>, method: &Method) -> TokenStream {
    let Types { private, module, .. } = types;
    let arguments = method.parameters.iter().map(|Parameter { part, binders, .. }| {
        let scope = types.model_scope(&quote!(M), binders);
        let call = |method: &str, index: usize, part: &TokenStream, hints: &TokenStream| {
            let (method, index) = (ident(method), types.index(index));
            quote!(folder.#method::<#index, X, #scope>(#part, &#hints))
        };
        match *part {
            Part::Value(at, kind) => {
                let (node, hints) = match method.origin {
                    Origin::Op(_) => (
                        quote!(&node.args()[#at]),
                        quote!(#private::build::argument_hints(node, #at)),
                    ),
                    Origin::Rule(_) => (
                        quote!(&proof.metas()[#at]),
                        quote!(#private::build::meta_hints(proof, #at)),
                    ),
                    Origin::Assumption => {
                        (quote!(&proof.args()[#at]), quote!(::core::default::Default::default()))
                    }
                };
                types.unpack(kind, &node, &|sort, node| call("body", sort, node, &hints))
            }
            Part::Premise { at, judgment, repeats } => {
                let (krate, hints) =
                    (types.krate, quote!(#private::build::premise_hints(proof, #at)));
                let all = types.rounds((at, repeats), Some(&quote!(#krate::FoldError)), &|own| {
                    call("premise", judgment, own, &hints)
                });
                quote!(#all?)
            }
        }
    });
    let name = ident(&method.name);
    let call = |model: TokenStream| quote!(<M as #module::model::#model>::#name::<X, S>(folder.model, #(#arguments),*));
    let some = |id| {
        let id = number(id);
        quote!(::core::option::Option::Some(#id))
    };
    let pattern = match method.origin {
        Origin::Op(id) | Origin::Rule(id) => some(id),
        Origin::Assumption => quote!(::core::option::Option::None),
    };
    let body = match method.origin {
        Origin::Op(_) => call(quote!(Algebra)),
        _ => {
            let call = call(quote!(Model));
            quote!(#private::build::blame(proof, #call))
        }
    };
    quote!(#pattern => (|| #body)())
}
