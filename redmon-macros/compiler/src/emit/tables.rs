//! The signature as the constant tables that the runtime reads.

use super::types::{Types, ident, number};
use crate::resolve::{
    Claim, Expr, Form, Hypothesis, Judgment, Kind, Latex, Meta, Notation, Pat, Piece, Premise,
    Repeat, Role, Rule, Source, camel_case,
};
use crate::syntax::{Name, Relation};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

pub fn signature(types: &Types<'_>, name: &str) -> TokenStream {
    let Types { signature, krate, private, module, .. } = types;
    let name = name.trim_start_matches("r#");
    let data = signature.data.iter().enumerate().map(|(id, code)| {
        let (table, rust, text) = (data_table(id), types.data(id), code.to_string());
        quote!(static #table: #private::DataType = #private::DataType::of::<#rust>(#text);)
    });
    let keys = signature.keys.iter().map(|id| {
        let (table, data, rust) = (format_ident!("KEYS_{id}"), data_table(*id), types.data(*id));
        quote!(static #table: Keys = Keys::of::<#rust>(&#data);)
    });
    let sorts = signature.sorts.iter().map(|sort| &sort.name.text);
    let ops = signature.ops.iter().enumerate().map(|(id, op)| {
        let (id, name, sort) = (number(id), &op.name.text, number(op.sort));
        let args = op.args.iter().map(|arg| {
            let (binders, kind) = (numbers(arg.binders.iter().map(|it| &it.sort)), kind(arg.kind));
            let groups = numbers(&arg.groups());
            quote!(Arg { binders: #binders, groups: #groups, kind: #kind })
        });
        quote!(Op { id: #id, name: #name, sort: #sort, args: &[#(#args),*] })
    });
    let judgment = |(id, judgment): (usize, &Judgment)| {
        let name = if signature.is_step(id) { "~>" } else { &judgment.name.text };
        let (inputs, kinds): (Vec<bool>, Vec<TokenStream>) =
            judgment.positions.iter().map(|(input, own)| (*input, kind(*own))).unzip();
        quote!(Judgment { name: #name, positions: &[#(Position { input: #inputs, kind: #kinds }),*] })
    };
    let mut judgments: Vec<_> =
        signature.judgments.iter().chain(&signature.functions).enumerate().map(judgment).collect();
    let functions = judgments.split_off(signature.judgments.len());
    // A constant for each rule keeps the compiler's work linear in their number.
    let all: Vec<_> =
        (0..signature.figures().count()).map(|id| format_ident!("RULE_{id}")).collect();
    let figures = signature.figures().enumerate().map(|(id, own)| rule(types, id, own));
    let (rules, others) = all.split_at(signature.rules.len());
    let (clauses, frames) = others.split_at(signature.clauses.len());
    let mut frames = frames.iter();
    let contexts = signature.contexts.iter().map(|context| {
        let (name, [sort, hole]) = (&context.name.text, [context.sort, context.hole].map(number));
        let frames = context.frames.iter().zip(&mut frames).map(|(frame, rule)| {
            let [hole, inner] = [frame.hole, frame.inner].map(number);
            quote!(Frame { rule: #rule, hole: #hole, inner: #inner })
        });
        quote!(Context { name: #name, sort: #sort, hole: #hole, frames: &[#(#frames),*] })
    });
    let (starts, ends): (Vec<_>, Vec<_>) =
        signature.comments.iter().map(|(start, end)| (start, optional(end.as_ref()))).unzip();
    let [notation_only, one_term] =
        ["notation_only", "one_term"].map(|way| signature.file.iter().any(|own| own == way));
    let equations = signature.equations.iter().enumerate().map(|(id, own)| {
        let (oriented, own) =
            (own.written.conclusion.relation == Relation::Rewrites, rule(types, id, own));
        quote!(Equation { oriented: #oriented, rule: #own })
    });
    let notations = signature.notations.iter().map(|own| notation(types, own));
    let latex = latex(types);
    let (first, count) =
        (types.marker(0), ident(if signature.sorts.len() == 1 { "OneSort" } else { "ManySorts" }));
    quote! {
        const _: () = {
            use #private::spec::{
                Arg, Assoc, Binder, Claim, Context, Equation, Expr, Files, Frame, Hypothesis, Judgment, KeyTest, Keys, Kind,
                Latex, Letter, Meta, Notation, Op, Pat, Piece, Position, Premise, Repeat, Role, Rule, Sides, Spec,
            };
            #(#data)* #(#keys)*
            #(const #all: Rule = #figures;)*
            static SPEC: Spec = Spec {
                name: #name,
                sorts: &[#(#sorts),*],
                ops: &[#(#ops),*],
                judgments: &[#(#judgments),*],
                functions: &[#(#functions),*],
                contexts: &[#(#contexts),*],
                rules: &[#(#rules),*],
                clauses: &[#(#clauses),*],
                equations: &[#(#equations),*],
                notations: &[#(#notations),*],
                files: Files { comments: &[#((#starts, #ends)),*], notation_only: #notation_only, one_term: #one_term },
                latex: #latex,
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

pub fn optional(value: Option<impl ToTokens>) -> TokenStream {
    value.map_or(
        quote!(::core::option::Option::None),
        |value| quote!(::core::option::Option::Some(#value)),
    )
}

fn keys(data: usize) -> TokenStream {
    let table = format_ident!("KEYS_{data}");
    quote!(&#table)
}

/// A variant whose first fields are numbers.
fn variant(path: TokenStream, numbers: &[usize], rest: TokenStream) -> TokenStream {
    let numbers = numbers.iter().copied().map(number);
    quote!(#path(#(#numbers,)* #rest))
}

fn kind(own: Kind) -> TokenStream {
    match own {
        Kind::Sort(sort) => variant(quote!(Kind::Sort), &[sort], quote!()),
        Kind::Data(data) => {
            let table = data_table(data);
            quote!(Kind::Data(&#table))
        }
        Kind::List(element) => {
            let element = kind(*element);
            quote!(Kind::List(&#element))
        }
        Kind::Map(data, value) => {
            let (keys, value) = (keys(data), kind(*value));
            quote!(Kind::Map(#keys, &#value))
        }
        Kind::Names => quote!(Kind::Names),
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
    let meta = |meta: &Meta| {
        let (name, kind, deps) = (meta.name.shown(), kind(meta.kind), numbers(&meta.deps));
        let (repeats, context) = (number(meta.repeats), optional(meta.context.map(number)));
        quote!(Meta { name: #name, kind: #kind, repeats: #repeats, deps: #deps, context: #context })
    };
    let (metas, locals) = (rule.metas.iter().map(meta), rule.locals.iter().map(meta));
    let binders = rule.binders.iter().map(|binder| {
        let (name, sort, group) =
            (binder.name.shown(), number(binder.sort), optional(binder.group.map(number)));
        quote!(Binder { name: #name, sort: #sort, group: #group })
    });
    let premises = rule.premises.iter().map(|own| premise(types, own));
    let (conclusion, is_plain) = (claim(types, &rule.conclusion), rule.is_plain());
    quote! {
        Rule {
            id: #id, name: #name, manual: #manual, role: Role::#role, is_plain: #is_plain,
            metas: &[#(#metas),*],
            locals: &[#(#locals),*],
            binders: &[#(#binders),*],
            premises: &[#(#premises),*],
            conclusion: #conclusion,
        }
    }
}

fn premise(types: &Types<'_>, own: &Premise) -> TokenStream {
    match *own {
        Premise::Holds(ref part) => variant(quote!(Premise::Holds), &[], hypothesis(types, part)),
        Premise::Not(ref part) => variant(quote!(Premise::Not), &[], hypothesis(types, part)),
        Premise::Occurs { binder, meta, occurs: true } => {
            variant(quote!(Premise::Occurs), &[binder, meta], quote!())
        }
        Premise::Occurs { binder, meta, occurs: false } => {
            variant(quote!(Premise::Absent), &[binder, meta], quote!())
        }
        Premise::Guess(meta) => variant(quote!(Premise::Guess), &[meta], quote!()),
        Premise::Where(ref own) => variant(quote!(Premise::Where), &[], expr(types, own)),
        Premise::Compare { is_equal, ref context, kind: own, ref sides, built } => {
            let (variant, context) =
                (ident(if is_equal { "Equal" } else { "Differ" }), numbers(context));
            let (kind, sides) = (kind(own), patterns(types, sides));
            quote!(Premise::#variant(Sides { context: #context, kind: #kind, sides: #sides, built: #built }))
        }
        Premise::Key { key, map, keys: data, is_in, picks } => {
            let ([key, map], keys, (private, rust)) =
                ([key, map].map(number), keys(data), (&types.private, types.data(data)));
            let next = optional(
                (picks && !is_in).then(|| quote!(<#rust as #private::structures::Countable>::next)),
            );
            quote!(Premise::Key(KeyTest { key: #key, map: #map, keys: #keys, is_in: #is_in, next: #next }))
        }
        Premise::Each(ref own, ref inner) => {
            let (repeat, inner) = (repeat(own), premise(types, inner));
            quote!(Premise::Each(&#repeat, &#inner))
        }
    }
}

fn hypothesis(types: &Types<'_>, part: &Hypothesis) -> TokenStream {
    let (context, own, repeats) =
        (numbers(&part.context), claim(types, &part.claim), number(part.repeats));
    let assumptions = part.assumptions.iter().map(|assumption| claim(types, assumption));
    quote!(Hypothesis { context: #context, assumptions: &[#(#assumptions),*], claim: #own, repeats: #repeats })
}

fn repeat(repeat: &Repeat) -> TokenStream {
    let (over, guards) = (
        repeat.over.iter().map(|(list, local)| variant(quote!(), &[*list, *local], quote!())),
        numbers(&repeat.guards),
    );
    quote!(Repeat { over: &[#(#over),*], guards: #guards })
}

fn claim(types: &Types<'_>, claim: &Claim) -> TokenStream {
    let (judgment, args, repeats) =
        (number(claim.judgment), patterns(types, &claim.args), claim.repeats.iter().map(repeat));
    quote!(Claim { judgment: #judgment, args: #args, repeats: &[#(#repeats),*] })
}

fn patterns(types: &Types<'_>, pats: &[Pat]) -> TokenStream {
    let pats = pats.iter().map(|pat| pattern(types, pat));
    quote!(&[#(#pats),*])
}

fn pattern(types: &Types<'_>, pat: &Pat) -> TokenStream {
    let parts = || patterns(types, pat.children());
    match *pat {
        Pat::Var(index, sort) => variant(quote!(Pat::Var), &[index, sort], quote!()),
        Pat::Meta(meta, _) => variant(quote!(Pat::Meta), &[meta], parts()),
        Pat::Op(op, ref binders, _) => {
            let (binders, parts) = (numbers(binders), parts());
            variant(quote!(Pat::Op), &[op], quote!(#binders, #parts))
        }
        Pat::Expr(ref own) => variant(quote!(Pat::Expr), &[], expr(types, own)),
        Pat::Form(Form::Member { index, sort, number }, _) => {
            variant(quote!(Pat::Member), &[index, sort, number], quote!())
        }
        Pat::Form(Form::Spread(names), ref terms) => {
            let terms = pattern(types, &terms[0]);
            variant(quote!(Pat::Spread), &[names], quote!(&#terms))
        }
        Pat::Form(Form::Each(ref own), _) => {
            let (repeat, parts) = (repeat(own), parts());
            quote!(Pat::Each(&#repeat, #parts))
        }
        Pat::Form(
            ref form @ (Form::Entry { keys: data, is_matched }
            | Form::Entries { keys: data, is_matched }),
            _,
        ) => {
            let (variant, keys, parts) = (
                ident(if let Form::Entry { .. } = form { "Entry" } else { "Entries" }),
                keys(data),
                parts(),
            );
            quote!(Pat::#variant { keys: #keys, is_matched: #is_matched, parts: #parts })
        }
        Pat::Form(Form::Call(function), _) => variant(quote!(Pat::Call), &[function], parts()),
        Pat::Form(Form::Plug(meta), _) => variant(quote!(Pat::Plug), &[meta], parts()),
    }
}

/// The function that runs a piece of Rust.
pub fn runner(types: &Types<'_>, expr: &Expr) -> TokenStream {
    let Types { private, module, .. } = types;
    let constant = |value: TokenStream, data: usize| {
        let rust = types.data(data);
        quote!(|_, results| { let value: #rust = #value; results.push(#private::Datum::new(value)); true })
    };
    match &expr.source {
        Source::Word(name, data) => constant(word(types, name, *data), *data),
        Source::Literal(code, data) => constant(literal(types, &code.tokens, *data), *data),
        Source::Value(code, _) | Source::Condition(code) | Source::Binding(_, code) => {
            let (layer, number) = (code.layer, code.number);
            quote!(<#module::Sig as #private::build::CodeAt<#layer, #number>>::run)
        }
    }
}

fn expr(types: &Types<'_>, expr: &Expr) -> TokenStream {
    let run = runner(types, expr);
    let (text, binds) = (&expr.text, numbers(expr.binds.iter().map(|(meta, ..)| meta)));
    let reads = numbers(expr.reads.iter().map(|read| &read.meta));
    let measures =
        numbers(expr.reads.iter().filter(|read| read.is_measured).map(|read| &read.meta));
    quote!(&Expr { text: #text, reads: #reads, measures: #measures, binds: #binds, run: #run })
}

/// `true`, `false` or a label, as data of a type.
pub fn word(types: &Types<'_>, name: &Name, data: usize) -> TokenStream {
    let mut text = Literal::string(&name.text);
    text.set_span(name.span);
    match types.signature.is_label(Kind::Data(data)) {
        true => literal(types, &text.into_token_stream(), data),
        false => Ident::new(&name.text, name.span).into_token_stream(),
    }
}

/// A literal as data of a type: a string is converted, and a `BigInt` may have any length.
pub fn literal(types: &Types<'_>, tokens: &TokenStream, data: usize) -> TokenStream {
    if let Ok(integer) = syn::parse2::<syn::LitInt>(tokens.clone())
        && types.signature.data[data].is_type("BigInt")
    {
        let (private, digits) = (&types.private, integer.base10_digits());
        return quote!(#private::build::big_integer(#digits));
    }
    let Ok(text) = syn::parse2::<syn::LitStr>(tokens.clone()) else { return tokens.clone() };
    let private = super::outside::respan(&types.private, text.span());
    quote::quote_spanned!(text.span()=> #private::build::literal(#text))
}

fn latex(types: &Types<'_>) -> TokenStream {
    let Latex { letters, notations, contexts, code } = &types.signature.latex;
    let letters = letters.iter().map(|letter| {
        let (name, kind, latex) =
            (&letter.name.text, kind(letter.kind), optional(letter.latex.as_ref()));
        let is_variable = !letter.name.is_capital();
        quote!(Letter { name: #name, kind: #kind, is_variable: #is_variable, latex: #latex })
    });
    let notations = notations.iter().map(|own| notation(types, own));
    let contexts = contexts.iter().map(|(id, text)| variant(quote!(), &[*id], quote!(#text)));
    let code = code.iter().map(|(text, parts)| quote!((#text, &[#(#parts),*])));
    quote!(Latex { letters: &[#(#letters),*], notations: &[#(#notations),*], contexts: &[#(#contexts),*], code: &[#(#code),*] })
}

fn notation(types: &Types<'_>, notation: &Notation) -> TokenStream {
    let judgment = optional(notation.judgment.map(number));
    let level = optional(notation.level.as_ref().map(|(side, level)| {
        let side = ident(&camel_case(&side.text));
        quote!((Assoc::#side, #level))
    }));
    let spellings =
        notation.spellings.iter().map(|pieces| pieces.iter().map(piece).collect::<Vec<_>>());
    let (args, holes) = (patterns(types, &notation.args), notation.holes.iter().copied().map(kind));
    let names = notation.names.iter().map(Name::shown);
    quote!(Notation { judgment: #judgment, args: #args, holes: &[#(#holes),*], names: &[#(#names),*], spellings: &[#(&[#(#spellings),*]),*], level: #level })
}

fn piece(own: &Piece) -> TokenStream {
    match *own {
        Piece::Text(ref text) => quote!(Piece::Text(#text)),
        Piece::Binder(binder) => variant(quote!(Piece::Binder), &[binder], quote!()),
        Piece::Fixed(binder, ref name) => variant(quote!(Piece::Fixed), &[binder], quote!(#name)),
        Piece::Hole(meta) => variant(quote!(Piece::Hole), &[meta], quote!()),
        Piece::Repeat { ref pieces, ref separator, at_least_once } => {
            let pieces = pieces.iter().map(piece);
            quote!(Piece::Repeat { pieces: &[#(#pieces),*], separator: #separator, at_least_once: #at_least_once })
        }
    }
}
