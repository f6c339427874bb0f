//! The signature as the constant tables that the runtime reads.

use super::types::{Types, ident, number};
use crate::resolve::{
    Claim, Expr, Kind, Notation, Pat, Piece, Premise, Role, Rule, Source, camel_case,
};
use crate::syntax::Term;
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};

pub fn signature(types: &Types<'_>, name: &str) -> TokenStream {
    let Types { signature, krate, private, module, .. } = types;
    let name = name.trim_start_matches("r#");
    let data = signature.data.iter().enumerate().map(|(id, code)| {
        let (table, rust, text) = (data_table(id), types.data(id), code.to_string());
        quote!(static #table: #private::DataType = #private::DataType::of::<#rust>(#text);)
    });
    let sorts = signature.sorts.iter().map(|sort| &sort.name.text);
    let ops = signature.ops.iter().enumerate().map(|(id, op)| {
        let (id, name, sort) = (number(id), &op.name.text, number(op.sort));
        let args = op.args.iter().map(|arg| {
            let (binders, kind) = (numbers(&arg.binders), kind(arg.kind));
            quote!(Arg { binders: #binders, kind: #kind })
        });
        quote!(Op { id: #id, name: #name, sort: #sort, args: &[#(#args),*] })
    });
    let judgments = signature.judgments.iter().enumerate().map(|(id, judgment)| {
        let name = if signature.is_step(id) { "~>" } else { &judgment.name.text };
        let (inputs, kinds): (Vec<bool>, Vec<TokenStream>) = judgment.positions.iter().map(|(input, own)| (*input, kind(*own))).unzip();
        quote!(Judgment { name: #name, positions: &[#(Position { input: #inputs, kind: #kinds }),*] })
    });
    // A constant for each rule keeps the compiler's work linear in their number.
    let constant = |stem: &str, id: usize| format_ident!("{stem}_{id}");
    let rule_names: Vec<_> = (0..signature.rules.len()).map(|id| constant("RULE", id)).collect();
    let rules = signature.rules.iter().enumerate().map(|(id, own)| rule(types, id, own));
    let equations = signature.equations.iter().enumerate().map(|(id, own)| {
        let (oriented, own) = (
            own.written.conclusion.relation == crate::syntax::Relation::Rewrites,
            rule(types, id, own),
        );
        quote!(Equation { oriented: #oriented, rule: #own })
    });
    let notations = signature.notations.iter().map(|own| notation(types, own));
    let (first, count) =
        (types.marker(0), ident(if signature.sorts.len() == 1 { "OneSort" } else { "ManySorts" }));
    quote! {
        const _: () = {
            use #private::spec::{
                Arg, Assoc, Binder, Claim, Equation, Expr, Hypothesis, Judgment, Kind, Meta, Notation, Op, Pat,
                Piece, Position, Premise, Role, Rule, Spec,
            };
            #(#data)*
            #(const #rule_names: Rule = #rules;)*
            static SPEC: Spec = Spec {
                name: #name,
                sorts: &[#(#sorts),*],
                ops: &[#(#ops),*],
                judgments: &[#(#judgments),*],
                rules: &[#(#rule_names),*],
                equations: &[#(#equations),*],
                notations: &[#(#notations),*],
            };
            static THEORY: #private::Theory = #private::Theory::new(&SPEC);

            impl #krate::Signature for #module::Sig {
                type Owner = <#first as #krate::Sort>::Sig;
                type Sorts = #private::#count;
                #[inline]
                fn theory() -> &'static #private::Theory { &THEORY }
            }
        };
    }
}

fn data_table(data: usize) -> Ident {
    format_ident!("DATA_{data}")
}

fn numbers<'a>(items: impl IntoIterator<Item = &'a usize>) -> TokenStream {
    let items = items.into_iter().copied().map(number);
    quote!(&[#(#items),*])
}

fn kind(kind: Kind) -> TokenStream {
    match kind {
        Kind::Sort(sort) => {
            let sort = number(sort);
            quote!(Kind::Sort(#sort))
        }
        Kind::Data(data) => {
            let table = data_table(data);
            quote!(Kind::Data(&#table))
        }
    }
}

fn rule(types: &Types<'_>, id: usize, rule: &Rule) -> TokenStream {
    let (id, name, manual) = (number(id), &rule.name().text, rule.written.manual);
    let role = match rule.role {
        Role::Contraction => quote!(Contraction),
        Role::Plain { hole } => {
            let hole = number(hole);
            quote!(Plain { hole: #hole })
        }
        Role::Guarded { hole, premise } => {
            let (hole, premise) = (number(hole), number(premise));
            quote!(Guarded { hole: #hole, premise: #premise })
        }
        Role::Congruence { premise } => {
            let premise = number(premise);
            quote!(Congruence { premise: #premise })
        }
        Role::Inference => quote!(Inference),
    };
    let metas = rule.metas.iter().map(|meta| {
        let (name, kind, deps) =
            (Term::Name(meta.name.clone()).to_string(), kind(meta.kind), numbers(&meta.deps));
        quote!(Meta { name: #name, kind: #kind, deps: #deps })
    });
    let (names, sorts): (Vec<_>, Vec<_>) =
        rule.binders.iter().map(|(name, sort)| (&name.text, number(*sort))).unzip();
    let premises = rule.premises.iter().map(|premise| match premise {
        Premise::Holds(premise) => {
            let (context, own) = (numbers(&premise.context), claim(types, &premise.claim));
            let assumptions = premise.assumptions.iter().map(|assumption| claim(types, assumption));
            quote!(Premise::Holds(Hypothesis { context: #context, assumptions: &[#(#assumptions),*], claim: #own }))
        }
        Premise::Occurs { binder, meta, occurs } => {
            let (variant, binder, meta) = (ident(if *occurs { "Occurs" } else { "Absent" }), number(*binder), number(*meta));
            quote!(Premise::#variant(#binder, #meta))
        }
        Premise::Where(own) => {
            let own = expr(types, own);
            quote!(Premise::Where(#own))
        }
    });
    let conclusion = claim(types, &rule.conclusion);
    quote! {
        Rule {
            id: #id, name: #name, manual: #manual, role: Role::#role,
            metas: &[#(#metas),*],
            binders: &[#(Binder { name: #names, sort: #sorts }),*],
            premises: &[#(#premises),*],
            conclusion: #conclusion,
        }
    }
}

fn claim(types: &Types<'_>, claim: &Claim) -> TokenStream {
    let (judgment, args) = (number(claim.judgment), patterns(types, &claim.args));
    quote!(Claim { judgment: #judgment, args: #args })
}

fn patterns(types: &Types<'_>, pats: &[Pat]) -> TokenStream {
    let pats = pats.iter().map(|pat| match pat {
        Pat::Var(index, sort) => {
            let (index, sort) = (number(*index), number(*sort));
            quote!(Pat::Var(#index, #sort))
        }
        Pat::Meta(meta, args) => {
            let (meta, args) = (number(*meta), patterns(types, args));
            quote!(Pat::Meta(#meta, #args))
        }
        Pat::Op(op, binders, args) => {
            let (op, binders, args) = (number(*op), numbers(binders), patterns(types, args));
            quote!(Pat::Op(#op, #binders, #args))
        }
        Pat::Expr(own) => {
            let own = expr(types, own);
            quote!(Pat::Expr(#own))
        }
    });
    quote!(&[#(#pats),*])
}

fn expr(types: &Types<'_>, expr: &Expr) -> TokenStream {
    let Types { private, module, .. } = types;
    let constant = |value: TokenStream, data: usize| {
        let rust = types.data(data);
        quote!(|_, results| { let value: #rust = #value; results.push(#private::Datum::new(value)); true })
    };
    let run = match &expr.source {
        Source::Boolean(name, data) => {
            constant(TokenTree::from(Ident::new(&name.text, name.span)).into(), *data)
        }
        Source::Literal(code, data) => constant(literal(types, &code.tokens), *data),
        Source::Value(code, _) | Source::Condition(code) | Source::Binding(_, code) => {
            let (layer, number) = (code.layer, code.number);
            quote!(<#module::Sig as #private::build::CodeAt<#layer, #number>>::run)
        }
    };
    let metas = |list: &[(usize, usize, _)]| numbers(list.iter().map(|(meta, ..)| meta));
    let (text, reads, binds) = (&expr.text, metas(&expr.reads), metas(&expr.binds));
    quote!(&Expr { text: #text, reads: #reads, binds: #binds, run: #run })
}

/// A literal, converted if it is a string.
pub fn literal(types: &Types<'_>, tokens: &TokenStream) -> TokenStream {
    let Ok(text) = syn::parse2::<syn::LitStr>(tokens.clone()) else { return tokens.clone() };
    let private = super::outside::respan(&types.private, text.span());
    quote::quote_spanned!(text.span()=> #private::build::literal(#text))
}

fn notation(types: &Types<'_>, notation: &Notation) -> TokenStream {
    let optional = |value: Option<TokenStream>| {
        value.map_or(
            quote!(::core::option::Option::None),
            |value| quote!(::core::option::Option::Some(#value)),
        )
    };
    let judgment = optional(notation.judgment.map(number).map(|id| quote!(#id)));
    let level = optional(notation.level.as_ref().map(|(side, level)| {
        let side = ident(&camel_case(&side.text));
        quote!((Assoc::#side, #level))
    }));
    let piece = |piece: &Piece| match *piece {
        Piece::Text(ref text) => quote!(Piece::Text(#text)),
        Piece::Binder(id) | Piece::Hole(id) => {
            let (variant, id) = (
                ident(if matches!(piece, Piece::Hole(_)) { "Hole" } else { "Binder" }),
                number(id),
            );
            quote!(Piece::#variant(#id))
        }
    };
    let spellings =
        notation.spellings.iter().map(|pieces| pieces.iter().map(piece).collect::<Vec<_>>());
    let (args, holes) = (patterns(types, &notation.args), notation.holes.iter().copied().map(kind));
    quote!(Notation { judgment: #judgment, args: #args, holes: &[#(#holes),*], spellings: &[#(&[#(#spellings),*]),*], level: #level })
}
