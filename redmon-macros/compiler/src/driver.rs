//! The order of the stages.

use crate::diagnostics::{Diagnostics, Result};
use crate::emit;
use crate::family::{Family, identify};
use crate::prove::prove;
use crate::resolve::translation::Translation;
use crate::resolve::{self, Signature};
use crate::syntax::{self, Cursor, Header, Name};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;

/// Takes the descriptions of the parents fetched so far, last first, then the path of `redmon` in
/// brackets, and then the user's tokens.
pub fn compile(input: TokenStream) -> TokenStream {
    let (descriptions, krate, rest) = split(input);
    let mut cursor = Cursor::new(rest, proc_macro2::Span::call_site());
    let mut output = TokenStream::new();
    loop {
        let mut errors = Diagnostics::default();
        output.extend(match syntax::header(&mut cursor, &mut errors) {
            Ok(header) => signature(&header, &descriptions, &krate, errors),
            Err(_) => return quote!(#output).into_iter().chain(errors.to_tokens()).collect(),
        });
        if cursor.is_done() {
            return output;
        }
    }
}

fn signature(
    header: &Header,
    descriptions: &[TokenTree],
    krate: &TokenStream,
    mut errors: Diagnostics,
) -> TokenStream {
    // A macro sees only tokens, so each parent hands over its own through a macro that it exports.
    if let Some(parent) = header.parents.get(descriptions.len()) {
        let (path, tokens) = (&parent.path, &header.tokens);
        return quote!(#path::__signature! { [#krate::__private::compile] #(#descriptions)* [#krate] #tokens });
    }
    let mut parents = descriptions.iter().rev().zip(&header.parents);
    match parents.find(|(description, _)| Family::is_broken(description)) {
        Some((_, broken)) if header.is_translation => {
            return emit::translation::alias(header, &broken.path);
        }
        Some((_, broken)) => return emit::alias(header, broken),
        None if header.is_translation => {
            let tokens = translation(header, descriptions, krate, &mut errors);
            return tokens.unwrap_or_else(|_| emit::translation::stub(header, &errors));
        }
        None => {}
    }
    let Ok(family) = Family::new(header, descriptions, &mut errors) else {
        return emit::stub(header, &errors);
    };
    match resolve::signature(&family, &mut errors) {
        signature if errors.count() == 0 => emit::signature(header, &family, &signature, krate),
        _ => emit::stub(header, &errors),
    }
}

fn translation(
    header: &Header,
    descriptions: &[TokenTree],
    krate: &TokenStream,
    errors: &mut Diagnostics,
) -> Result<TokenStream> {
    let families = [Family::described(&descriptions[1])?, Family::described(&descriptions[0])?];
    let lines = syntax::lines(&header.body, identify(header), errors);
    let translation = Translation::new(Name::new(&header.name), &families, &lines, errors)?;
    let proved = prove(&translation, errors)?;
    Ok(emit::translation::translation(header, &translation, &proved, krate))
}

/// What the macros that are about one signature are given.
pub struct Request<'a> {
    pub signature: &'a Signature,
    pub krate: &'a TokenStream,
    /// The path of the signature's module, as the user wrote it.
    pub module: &'a TokenStream,
    pub input: Cursor,
}

/// What a macro has to expand to.
pub enum Place {
    Expression,
    Items,
}

/// One of the macros that are about a signature.
pub type Expander = fn(Request<'_>, &mut Diagnostics) -> Result<TokenStream>;

/// Takes a signature's description, the paths of `redmon` and of the module in brackets, and then
/// the user's tokens.
pub fn with_signature(input: TokenStream, place: Place, expand: Expander) -> TokenStream {
    let (descriptions, krate, rest) = split(input);
    let (_, module, rest) = split(rest);
    let mut errors = Diagnostics::default();
    // The signature has errors of its own. Its stub keeps the compiler quiet about a missing name.
    let Some(Ok(family)) = descriptions.first().map(Family::described) else {
        return match place {
            Place::Expression => quote!(#module::__missing()),
            Place::Items => TokenStream::new(),
        };
    };
    let signature = resolve::signature(&family, &mut errors);
    let input = Cursor::new(rest, proc_macro2::Span::call_site());
    let request = Request { signature: &signature, krate: &krate, module: &module, input };
    let tokens = expand(request, &mut errors).unwrap_or_default();
    match (place, errors.count(), errors.to_tokens()) {
        (Place::Expression, 1.., errors) => quote!({ #errors }),
        // The methods that could be written are, so that none is reported as missing.
        (_, _, errors) => quote!(#tokens #errors),
    }
}

/// The tokens before the first brackets, those in them, and those after.
fn split(input: TokenStream) -> (Vec<TokenTree>, TokenStream, TokenStream) {
    let (mut tokens, mut before) = (input.into_iter(), Vec::new());
    for token in tokens.by_ref() {
        match token {
            TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket => {
                return (before, group.stream(), tokens.collect());
            }
            other => before.push(other),
        }
    }
    (Vec::new(), quote!(::redmon), before.into_iter().collect())
}
