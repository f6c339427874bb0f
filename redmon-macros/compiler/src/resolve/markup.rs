//! The LaTeX in a signature: its holes, and the mistakes that `pdflatex` would report far from here.

use crate::diagnostics::{Diagnostics, Result, suggest};
use crate::syntax::Name;
use proc_macro2::Span;

/// Splits LaTeX at each `#name`. It gives the pieces of text, and between each two the name.
pub fn split(
    (text, span): &(String, Span),
    holes: &[Name],
    errors: &mut Diagnostics,
) -> Result<Vec<String>> {
    if let Some(problem) = fault(text) {
        return errors.fail(*span, format!("this LaTeX {problem}"));
    }
    let (mut parts, mut piece, mut rest) = (Vec::new(), String::new(), text.trim_start());
    while let Some(token) = tokens(rest).next() {
        rest = &rest[token.len()..];
        if token != "#" {
            piece += if token.trim().is_empty() { " " } else { token };
            continue;
        }
        let name = hole(rest, holes).or_else(|message| errors.fail(*span, message))?;
        // A script is one token, or a group.
        let is_script = tokens(piece.trim_end()).last().is_some_and(|it| it == "^" || it == "_");
        let (open, close) = if is_script { ("{", "}") } else { ("", "") };
        parts.extend([std::mem::replace(&mut piece, close.to_owned()) + open, name.to_owned()]);
        rest = &rest[name.len()..];
    }
    parts.push(piece);
    Ok(parts)
}

/// The longest of the names that a text starts with, so that `#T_1` is `T` with a subscript.
fn hole<'a>(text: &str, holes: &'a [Name]) -> std::result::Result<&'a str, String> {
    let names = holes.iter().map(|name| name.text.as_str());
    let fits = |name: &&str| {
        text.strip_prefix(name).is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
    };
    names.clone().filter(fits).max_by_key(|name| name.len()).ok_or_else(|| {
        let word = text.split(|it: char| !it.is_alphanumeric()).next().unwrap_or_default();
        let known = Vec::from_iter(names.clone().map(|name| format!("`#{name}`"))).join(", ");
        let mend = match holes {
            [] => r"write `\#` for the sign itself".to_owned(),
            _ => format!("the holes are {known}"),
        };
        format!("there is no hole `#{word}` here{}", suggest(word, names, &mend))
    })
}

/// Each character, with the backslash before it if there is one.
pub fn tokens(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let count = if text.starts_with('\\') { 2 } else { 1 };
        let (token, rest) = text.split_at(text.chars().take(count).map(char::len_utf8).sum());
        text = rest;
        Some(token).filter(|token| !token.is_empty())
    })
}

/// What is wrong with some LaTeX for math mode, if anything is.
pub fn fault(text: &str) -> Option<&'static str> {
    let mut depth = 0u32;
    for (token, next) in tokens(text).zip(tokens(text).skip(1).chain([""])) {
        match token {
            "{" => depth += 1,
            "}" if depth == 0 => {
                return Some(r"closes a brace that is not open; write `\}` for the brace itself");
            }
            "}" => depth -= 1,
            "%" => return Some(r"has a `%`, which would start a comment; write `\%`"),
            "$" if depth == 0 && next != "(" => {
                return Some(r"is set in math mode already; remove the `$`, or write `\$`");
            }
            "\\" => return Some("ends in a backslash; remove it"),
            "\t" if text.contains('\n') => {}
            "\t" | "\r" | "\0" => {
                return Some(
                    r#"has a control character, as `"\to"` does; write a raw string, as in `r"\to"`"#,
                );
            }
            _ => {}
        }
    }
    match () {
        () if depth > 0 => {
            Some(r"leaves a brace open; close it, or write `\{` for the brace itself")
        }
        () if text.trim().is_empty() => Some("is empty; give it some text"),
        () => None,
    }
}
