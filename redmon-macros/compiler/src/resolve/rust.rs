//! Finding metavariables in Rust code, without parsing it.

use crate::syntax::Name;
use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// A name as it stands in Rust code. A binding has to be made with that very span, for hygiene.
pub type Mention = Name;

/// The capitalised names that are no part of a path, a call or a field, each once.
/// Those that a format string captures count too.
pub fn mentions(tokens: &TokenStream) -> Vec<Mention> {
    let (mut found, mut todo) = (Vec::new(), vec![tokens.clone()]);
    while let Some(stream) = todo.pop() {
        let tokens: Vec<TokenTree> = stream.into_iter().collect();
        let sign =
            |position: Option<usize>| match position.and_then(|position| tokens.get(position)) {
                Some(TokenTree::Punct(punct)) => punct.as_char(),
                Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Parenthesis => '(',
                _ => ' ',
            };
        for (position, token) in tokens.iter().enumerate() {
            let (before, after) = (
                [2, 1].map(|n| sign(position.checked_sub(n))),
                [1, 2].map(|n| sign(Some(position + n))),
            );
            let is_part = before == [':', ':']
                || (before[1] == '.' && before[0] != '.')
                || after == [':', ':']
                || after[0] == '(';
            let names = match token {
                TokenTree::Ident(ident) if !is_part => vec![Name::new(ident)],
                TokenTree::Literal(literal) => captures(&literal.to_string())
                    .map(|text| Name { text, span: literal.span() })
                    .collect(),
                TokenTree::Group(group) => {
                    todo.push(group.stream());
                    continue;
                }
                _ => continue,
            };
            for name in names.into_iter().filter(Name::is_capital) {
                if !found.contains(&name) {
                    found.push(name);
                }
            }
        }
    }
    found
}

fn captures(literal: &str) -> impl Iterator<Item = String> {
    let names = literal.split('{').skip(1).filter_map(|rest| rest.split_once(['}', ':']));
    names.map(|(name, _)| name.to_owned()).filter(|name| syn::parse_str::<syn::Ident>(name).is_ok())
}

/// Whether the code asks nothing of a name but its `len()` or `is_empty()`.
pub fn only_measures(tokens: &TokenStream, name: &Name) -> bool {
    let tokens: Vec<TokenTree> = tokens.clone().into_iter().collect();
    tokens.iter().enumerate().all(|(position, token)| match token {
        TokenTree::Group(group) => only_measures(&group.stream(), name),
        TokenTree::Literal(literal) => captures(&literal.to_string()).all(|it| it != name.text),
        TokenTree::Ident(ident) if Name::new(ident) == *name => {
            let next: String =
                tokens[position + 1..].iter().take(3).map(TokenTree::to_string).collect();
            [".len()", ".is_empty()"].contains(&next.as_str())
        }
        _ => true,
    })
}
