//! `term!`: a term in plain syntax, checked against its signature at compile time.

use super::outside::respan;
use super::tables;
use super::types::{Types, number};
use crate::diagnostics::{Diagnostics, Result, suggest};
use crate::driver::Request;
use crate::resolve::Kind;
use crate::syntax::{Binder, Code, Name, Reader, Term};
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

pub fn expand(
    Request { signature, krate, module, mut input }: Request<'_>,
    errors: &mut Diagnostics,
) -> Result<TokenStream> {
    let term = Reader::for_quotation(errors).term(&mut input)?;
    input.finish("the end of the term, which is in plain syntax: `app(f, x)`", errors)?;
    let types = Types::new(signature, krate, module.clone());
    let mut quoter = Quoter {
        types: &types,
        errors,
        scope: Vec::new(),
        quote: Ident::new("quote", Span::mixed_site()),
    };
    let sort = quoter.sort_of(&term)?;
    let node = quoter.term(&term, Kind::Sort(sort))?;
    let (private, quote, marker) = (&types.private, &quoter.quote, types.marker(sort));
    Ok(quote!({
        let #quote = #private::build::Quote::<#module::Sig, _, _>::new();
        #quote.finish::<#marker>(#node)
    }))
}

struct Quoter<'a> {
    types: &'a Types<'a>,
    errors: &'a mut Diagnostics,
    /// The binders around the current place, with their sorts.
    scope: Vec<(Binder, usize)>,
    quote: Ident,
}

impl Quoter<'_> {
    /// The index of a bound variable, its sort, and its number if its binder has several.
    fn binder(&self, name: &Name) -> Option<(usize, usize, Option<usize>)> {
        self.scope.iter().rev().enumerate().find_map(|(index, (binder, sort))| match binder {
            Binder::Listed(names, _) => {
                Some((index, *sort, Some(names.iter().rposition(|own| own == name)?)))
            }
            _ => (binder.name() == name).then_some((index, *sort, None)),
        })
    }

    /// The sort of a term that stands where nothing asks for one.
    fn sort_of(&mut self, term: &Term) -> Result<usize> {
        let signature = self.types.signature;
        match term {
            Term::Name(name) if self.binder(name).is_some() => {
                Ok(self.binder(name).map_or(0, |(_, sort, _)| sort))
            }
            _ if signature.sorts.len() == 1 => Ok(0),
            Term::Name(name) | Term::Apply(name, _) => {
                Ok(signature.ops[signature.op(name, self.errors)?].sort)
            }
            _ => self.errors.fail(
                term.span(),
                "nothing tells the sort of this; put an operation or a bound variable here",
            ),
        }
    }

    fn term(&mut self, term: &Term, kind: Kind) -> Result<TokenStream> {
        let (Types { signature, private, .. }, quote) = (self.types, self.quote.clone());
        let sort = match kind {
            Kind::Sort(sort) => sort,
            Kind::Data(data) => {
                let (rust, value) = (self.types.data(data), self.datum(term, data)?);
                return Ok(quote!(#private::build::data::<#rust>(#value)));
            }
            _ => return self.structure(term, kind),
        };
        let id = number(sort);
        match term {
            Term::Name(name) => match self.binder(name) {
                Some((index, own, member)) => {
                    let (index, member) = (number(index), tables::optional(member.map(number)));
                    self.agree(name, own, sort).map(|()| quote!(#private::Node::variable(#index, #id, #member)))
                }
                None if signature.find_op(name).is_some() => self.operation(name, &[], sort),
                None => {
                    let names = self.scope.iter().flat_map(|(binder, _)| names(binder)).map(|name| &name.text).chain(signature.ops.iter().map(|op| &op.name.text));
                    let mend = suggest(&name.text, names, &format!("write `\"{name}\"` for a free variable, or `{{{name}}}` for a Rust value"));
                    self.errors.fail(name.span, format!("`{}` is neither an operation nor bound here{mend}", Term::Name(name.clone())))
                }
            },
            Term::Apply(name, args) if args.is_empty() && signature.find_op(name).is_some() => self.errors.fail(name.span, format!("a constant has no brackets; write `{name}`")),
            Term::Apply(name, args) => self.operation(name, args, sort),
            Term::Literal(Code { tokens, .. }) if syn::parse2::<syn::LitStr>(tokens.clone()).is_ok() => Ok(quote!(#quote.free(#tokens, #id))),
            Term::Literal(code) => self.errors.fail(code.span, format!("this is Rust data, but {} is needed here; put it inside an operation that holds data", signature.describe(kind))),
            Term::Substitute(name, _) | Term::Plug(name, ..) => self.errors.fail(name.span, "a quotation substitutes in a splice: write `{body}(U)`"),
            Term::Code(code, args) => self.splice(code, args, sort),
            _ => self.errors.fail(term.span(), format!("{} is needed here; put a sequence or a map inside an operation that holds it", signature.describe(kind))),
        }
    }

    fn datum(&mut self, term: &Term, data: usize) -> Result<TokenStream> {
        let (signature, kind) = (self.types.signature, Kind::Data(data));
        match term {
            Term::Literal(code) => Ok(tables::literal(self.types, &code.tokens, data)),
            Term::Code(code, args) if args.is_empty() => Ok(expression(code)),
            Term::Name(name)
                if matches!(name.text.as_str(), "true" | "false") || signature.is_label(kind) =>
            {
                Ok(tables::word(self.types, name, data))
            }
            _ => self.errors.fail(
                term.span(),
                format!(
                    "{} is needed here; write a literal, or an expression in braces",
                    signature.describe(kind)
                ),
            ),
        }
    }

    /// A sequence or a map. `{items}` is a whole one, and `{items}...` stands among other elements.
    fn structure(&mut self, term: &Term, kind: Kind) -> Result<TokenStream> {
        let (types, quote, depth) = (self.types, self.quote.clone(), number(self.scope.len()));
        let private = &types.private;
        let spliced = |code: &Code| {
            // As with a term, naming a collection does not use it up.
            let items = match syn::parse2::<Ident>(code.tokens.clone()) {
                Ok(name) => quote!(::core::clone::Clone::clone(&#name)),
                Err(_) => expression(code),
            };
            types.node(kind, &items, &|sort, value| {
                let marker = types.marker(sort);
                quote!(#quote.splice::<#marker>(::core::borrow::Borrow::borrow(&#value), #depth))
            })
        };
        let items = match term {
            Term::Code(code, args) if args.is_empty() => return Ok(spliced(code)),
            Term::List(items, _) => items,
            _ => {
                return self.errors.fail(
                    term.span(),
                    format!(
                        "{} is needed here; write it in brackets, or an expression in braces",
                        types.signature.describe(kind)
                    ),
                );
            }
        };
        let mut keys = Vec::new();
        let part = |item: &Term| match (item, kind) {
            (Term::Each(each, _) | Term::Rest(each), _) if let Term::Code(code, _) = &**each => {
                Ok(spliced(code))
            }
            (Term::Entry(parts), Kind::Map(data, value))
                if !keys.contains(&parts[0].to_string()) =>
            {
                keys.push(parts[0].to_string());
                let (rust, key, value) =
                    (types.data(data), self.datum(&parts[0], data), self.term(&parts[1], *value)?);
                key.map(|key| quote!(#private::Node::map(&[(#private::build::data::<#rust>(#key), #value)])))
            }
            (Term::Entry(_), Kind::Map(..)) => {
                self.errors.fail(item.span(), "this key stands twice; remove one")
            }
            (_, Kind::Map(..)) => self
                .errors
                .fail(item.span(), "a map holds `key => value`, or `..{entries}` for more"),
            (Term::Each(..) | Term::Rest(_) | Term::Entry(_), _) => self
                .errors
                .fail(item.span(), "a sequence holds its elements, or `{items}...` for several"),
            (_, Kind::List(element)) => {
                self.term(item, *element).map(|node| quote!(#private::Node::list([#node])))
            }
            _ => unreachable!("no term is written for names"),
        };
        let parts =
            items.iter().map(part).collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>>>()?;
        Ok(match kind {
            Kind::Map(data, _) => {
                let rust = types.data(data);
                quote!(#private::structures::union::<#rust>(&[#(#parts),*]))
            }
            _ => quote!(#private::structures::concat(&[#(#parts),*])),
        })
    }

    fn splice(&mut self, code: &Code, args: &[Term], sort: usize) -> Result<TokenStream> {
        let (private, quote) = (respan(&self.types.private, code.span), self.quote.clone());
        let (marker, depth, value) =
            (self.types.marker(sort), number(self.scope.len()), expression(code));
        let value = quote_spanned!(code.span=> &#value);
        if args.is_empty() {
            return Ok(quote!(#quote.splice::<#marker>(#value, #depth)));
        }
        let (mut scope, mut nodes) = (quote!(#quote.scope()), Vec::new());
        for arg in args {
            let sort = self.sort_of(arg)?;
            let marker = self.types.marker(sort);
            scope = quote!(#private::build::under::<#marker, _>(#scope));
            nodes.push(self.term(arg, Kind::Sort(sort))?);
        }
        Ok(quote!(#quote.splice_body::<#marker, _>(#scope, #value, &[#(#nodes),*], #depth)))
    }

    fn operation(
        &mut self,
        name: &Name,
        args: &[(Vec<Binder>, Term)],
        sort: usize,
    ) -> Result<TokenStream> {
        let signature = self.types.signature;
        let id = signature.op(name, self.errors)?;
        signature.check_arguments(id, name, args, self.errors)?;
        self.agree(name, signature.ops[id].sort, sort)?;
        let mut nodes = Vec::new();
        for ((binders, term), arg) in args.iter().zip(signature.ops[id].written()) {
            for group in binders.iter().filter(|binder| binder.is_group()) {
                let (private, names) =
                    (&self.types.private, names(group).iter().map(|name| &name.text));
                nodes.push(Ok(quote!(#private::build::names(&[#(#names),*]))));
            }
            self.scope
                .extend(binders.iter().cloned().zip(arg.binders.iter().map(|binds| binds.sort)));
            nodes.push(self.term(term, arg.kind));
            self.scope.truncate(self.scope.len() - binders.len());
        }
        let (quote, id, nodes) =
            (&self.quote, number(id), nodes.into_iter().collect::<Result<Vec<_>>>()?);
        let names = args
            .iter()
            .flat_map(|(binders, _)| binders)
            .map(|binder| names(binder).first().map_or("x", |name| &name.text));
        Ok(quote!(#quote.op(#id, &[#(#names),*], [#(#nodes),*])))
    }

    fn agree(&mut self, name: &Name, found: usize, expected: usize) -> Result<()> {
        let describe = |sort| self.types.signature.describe(Kind::Sort(sort));
        match found == expected {
            true => Ok(()),
            false => self.errors.fail(
                name.span,
                format!(
                    "`{name}` is {}, but {} is needed here; check the order of the arguments",
                    describe(found),
                    describe(expected)
                ),
            ),
        }
    }
}

fn names(binder: &Binder) -> &[Name] {
    if let Binder::Listed(names, _) = binder { names } else { std::slice::from_ref(binder.name()) }
}

/// The code in braces as one operand. A block would move the value that it names.
fn expression(code: &Code) -> TokenStream {
    let has_statements = code.tokens.clone().into_iter().any(|token| token.to_string() == ";");
    let group = Group::new(
        if has_statements { Delimiter::Brace } else { Delimiter::Parenthesis },
        code.tokens.clone(),
    );
    let mut group = proc_macro2::TokenTree::from(group);
    group.set_span(Span::call_site().located_at(code.span));
    group.into()
}
