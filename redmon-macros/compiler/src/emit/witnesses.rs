//! Per judgment: the witness type, the enum to match on, and a constructor per rule.

use super::docs;
use super::parameters::{self, Parameter, Part};
use super::types::{Types, ident, iterators, number, vectors};
use crate::resolve::{Rule, Signature, camel_case};
use proc_macro2::TokenStream;
use quote::quote;

pub fn items(types: &Types<'_>) -> TokenStream {
    let Types { signature, krate, module, .. } = types;
    let item = |(id, judgment): (usize, &crate::resolve::Judgment)| {
        let (name, view) = (types.witness_name(id), view_enum(types, id));
        let docs = docs::described(
            &judgment.docs,
            &format!("A derivation of `{}`.", signature.judgment_declaration(id)),
            "",
        );
        let (parameters, arguments) = (
            quote!(<X = #krate::Name, S = #krate::Top>),
            quote!(<#module::judgments::#name, X, S>),
        );
        let path = signature.is_step(id).then(|| {
            let (path, docs) = (
                ident(&format!("{}Path", judgment.name)),
                format!("Zero or more [`{name}`]s in a row."),
            );
            quote!(#[doc = #docs] pub type #path #parameters = #krate::Path #arguments;)
        });
        quote!(#docs pub type #name #parameters = #krate::Witness #arguments; #path #view)
    };
    signature.judgments.iter().enumerate().map(item).collect()
}

/// A parameter with its type. With `paths`, a premise that is a step is a path.
pub fn declared(
    types: &Types<'_>,
    Parameter { name, part, binders }: &Parameter,
    paths: bool,
) -> TokenStream {
    let rust = match *part {
        Part::Value(_, kind) => types.given(kind, binders, false),
        Part::Premise { judgment, repeats, .. } => iterators(
            types.witness(judgment, binders, paths && types.signature.is_step(judgment)),
            repeats,
        ),
    };
    quote!(#name: #rust)
}

fn view_enum(types: &Types<'_>, judgment: usize) -> TokenStream {
    let Types { signature, krate, private, module, generics } = types;
    let (witness, view) =
        (types.witness_name(judgment), ident(&format!("{}View", signature.witness_name(judgment))));
    let mut is_generic = false;
    let mut variant = |(id, rule): (usize, &Rule)| {
        let (name, docs, id, fields) = (
            ident(&camel_case(&rule.name().text)),
            docs::rule(rule),
            number(id),
            parameters::of_witness(rule),
        );
        is_generic |= fields
            .iter()
            .any(|field| !matches!(field.part, Part::Value(_, kind) if kind.leaf_sort().is_none()));
        let declarations = fields.iter().map(|Parameter { name, part, binders }| {
            let (docs, rust) = match *part {
                Part::Value(meta, kind) => (
                    format!("The value of `{}`.", rule.metas[meta].name.shown()),
                    types.value(kind, binders),
                ),
                Part::Premise { judgment, repeats, .. } => (
                    "The derivation of a premise.".to_owned(),
                    vectors(types.witness(judgment, binders, false), repeats),
                ),
            };
            quote!(#[doc = #docs] #name: #rust)
        });
        let values = fields.iter().map(|Parameter { name, part, .. }| {
            let value = match *part {
                Part::Value(meta, kind) => types.viewed(kind, &quote!(&proof.metas()[#meta]), &quote!(#private::build::meta_hints(proof, #meta))),
                Part::Premise { at, repeats, .. } => types.rounds((at, repeats), None, &|own| {
                    quote!(#private::build::witness(#own, &#private::build::premise_hints(proof, #at)))
                }),
            };
            quote!(#name: #value)
        });
        let declaration = if fields.is_empty() {
            quote!(#docs #name)
        } else {
            quote!(#docs #name { #(#declarations),* })
        };
        (
            declaration,
            quote!(::core::option::Option::Some(#id) => #module::#view::#name { #(#values),* }),
        )
    };
    let (mut variants, arms): (Vec<_>, Vec<_>) =
        signature.rules_of(judgment).map(&mut variant).unzip();
    let mut otherwise = quote!(#private::build::no_such_rule());
    if signature.is_assumed(judgment) {
        variants.push(quote!(
            #[doc = "Something assumed about a bound variable, for an enclosing rule to discharge."]
            Assumption
        ));
        otherwise = quote!(#module::#view::Assumption);
    }
    if !is_generic {
        variants.push(quote!(#[doc(hidden)] __Never(::core::convert::Infallible, ::core::marker::PhantomData<(X, S)>)));
    }
    let positions = &signature.judgments[judgment].positions;
    let arguments = positions.iter().map(|(_, kind)| types.family(*kind));
    let outputs = positions.iter().filter(|(input, _)| !input).map(|(_, kind)| types.family(*kind));
    let (marker, id, index) =
        (quote!(#module::judgments::#witness), number(judgment), types.index(judgment));
    let sort = signature.is_step(judgment).then(|| types.marker(judgment)).into_iter();
    let unconditional = (!may_assume(signature, judgment))
        .then(|| quote!(impl #krate::Unconditional for #marker {}));
    let docs =
        format!("The last rule of a [`{witness}`], to match on. Its method `view` gives it.");
    quote! {
        #[doc = #docs]
        #[derive(::core::clone::Clone, ::core::fmt::Debug)]
        pub enum #view<X: #krate::Variable = #krate::Name, S: #krate::Scope = #krate::Top> { #(#variants,)* }

        impl #krate::Judgment for #marker {
            type Sig = #module::Sig;
            type Arguments = (#(#arguments,)*);
            type Outputs = (#(#outputs,)*);
            type View<#generics> = #module::#view<X, S>;
            const ID: #private::spec::JudgmentId = #id;
            type Index = #index;
            fn view<#generics>(witness: &#krate::Witness<Self, X, S>) -> #module::#view<X, S> {
                let proof = witness.proof();
                match #private::build::rule_id(proof) { #(#arms,)* _ => #otherwise }
            }
        }
        #(impl #krate::Reduction for #marker { type Sort = #sort; })*
        #unconditional
    }
}

/// Whether an assumption can stand anywhere in a derivation of the judgment.
fn may_assume(signature: &Signature, judgment: usize) -> bool {
    let (mut seen, mut todo) = (Vec::new(), vec![judgment]);
    while let Some(next) = todo.pop() {
        if !seen.contains(&next) {
            seen.push(next);
            todo.extend(
                signature
                    .rules_of(next)
                    .flat_map(|(_, rule)| rule.hypotheses())
                    .map(|premise| premise.claim.judgment),
            );
        }
    }
    seen.into_iter().any(|reached| signature.is_assumed(reached))
}

pub fn constructors(types: &Types<'_>) -> TokenStream {
    let Types { signature, private, module, generics, .. } = types;
    let rules =
        signature.rules.iter().enumerate().map(|(id, rule)| constructor(types, id, rule, false));
    let assumptions = (0..signature.judgments.len())
        .filter(|judgment| signature.is_assumed(*judgment))
        .map(|judgment| {
            let (name, parameters) = (
                ident(&signature.assumption_name(judgment)),
                parameters::of_judgment(signature, judgment),
            );
            let docs = format!(
                "Assumes `{}` of a bound variable, for an enclosing rule to discharge.",
                signature.judgment_declaration(judgment)
            );
            let kinds = signature.judgments[judgment].positions.iter().map(|(_, kind)| *kind);
            let nodes = parameters.iter().zip(kinds).map(|(Parameter { name, .. }, kind)| types.pack(kind, &quote!(#name)));
            let declared = parameters.iter().map(|parameter| declared(types, parameter, false));
            let (result, id) =
                (types.result(&types.witness(judgment, &[], false)), number(judgment));
            quote! {
                #[doc = #docs]
                pub fn #name<#generics>(#(#declared),*) -> #result {
                    #private::build::assume::<#module::Sig, _, _, _>(#id, [#(#private::structures::unpacked(#nodes)),*])
                }
            }
        });
    rules.chain(assumptions).collect()
}

/// Whether a rule acts on paths: it has no step among its premises, or has one and the look of a
/// congruence. One that moves variables has only the look, and refuses steps that then do not meet.
pub fn acts_on_paths(signature: &Signature, rule: &Rule) -> bool {
    let claims = rule.hypotheses().map(|premise| &premise.claim);
    let steps: Vec<_> = claims.filter(|claim| signature.is_step(claim.judgment)).collect();
    match (&rule.rooted()[..], &steps[..]) {
        _ if !signature.is_step(rule.conclusion.judgment) => false,
        (_, []) => true,
        ([source, target], [step]) if source.as_meta().is_none() => {
            step.args[0].as_meta().zip(step.args[1].as_meta()).is_some_and(|(from, to)| {
                source.mentions(from)
                    && !source.mentions(to)
                    && source.equals(target, &|meta| if meta == from { to } else { meta })
            })
        }
        _ => false,
    }
}

pub fn path_actions(types: &Types<'_>) -> TokenStream {
    let rules = types
        .signature
        .rules
        .iter()
        .enumerate()
        .filter(|(_, rule)| acts_on_paths(types.signature, rule));
    rules.map(|(id, rule)| constructor(types, id, rule, true)).collect()
}

fn constructor(types: &Types<'_>, id: usize, rule: &Rule, paths: bool) -> TokenStream {
    let Types { signature, private, module, generics, .. } = types;
    let (name, docs, parameters) =
        (ident(&rule.name().text), docs::rule(rule), parameters::of_constructor(rule));
    let declared = parameters.iter().map(|parameter| declared(types, parameter, paths));
    let added = parameters.iter().map(|Parameter { name, part, .. }| match *part {
        Part::Value(meta, kind) => {
            let (meta, value) = (number(meta), types.pack(kind, &quote!(#name)));
            quote!(.term(#meta, #value))
        }
        Part::Premise { at, judgment, .. } if paths && signature.is_step(judgment) => {
            quote!(.path(#at, #name))
        }
        Part::Premise { at, repeats, .. } => (0..repeats).fold(
            quote!(.premise(#at, #name)),
            |inner, _| quote!(.each(#name, |__rule, #name| __rule #inner)),
        ),
    });
    let (result, finish) = (
        types.result(&types.witness(rule.conclusion.judgment, &[], paths)),
        ident(if paths { "finish_path" } else { "finish" }),
    );
    quote! {
        #docs
        #[track_caller]
        pub fn #name<#generics>(#(#declared),*) -> #result {
            #private::build::Application::<#module::Sig, S>::new(#id) #(#added)* .#finish()
        }
    }
}
