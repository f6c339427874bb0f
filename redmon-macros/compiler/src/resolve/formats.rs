//! The formats of notations.

use super::infer::{Sorts, names_of};
use super::{Kind, Piece, Signature, markup};
use crate::diagnostics::{Diagnostics, Result, suggest};
use crate::syntax::Name;
use proc_macro2::Span;

/// A name of a notation's pattern, and how many repetitions it needs around it.
pub struct Place {
    pub name: Name,
    pub depth: usize,
}

pub struct Format<'a> {
    pub signature: &'a Signature,
    pub sorts: &'a Sorts,
    pub places: &'a [Place],
    pub text: &'a str,
    pub span: Span,
    /// LaTeX is never read back, so it may leave a hole out.
    pub is_latex: bool,
}

impl Format<'_> {
    /// `own` is the sort of the pattern.
    pub fn pieces(&self, own: Option<Kind>, errors: &mut Diagnostics) -> Result<Vec<Piece>> {
        let mut words =
            self.text.split(|letter: char| letter.is_whitespace() || "{}".contains(letter));
        if let Some(word) =
            words.find(|word| self.signature.comments.iter().any(|(start, _)| start == word))
        {
            let mend = if word == "--" { ", such as `---` or `−−`" } else { "" };
            return errors.fail(
                self.span,
                format!("`{word}` starts a comment in a file of terms; use another sign{mend}"),
            );
        }
        let mut used = Vec::new();
        let pieces = self.run(&mut self.text.trim(), 0, &mut used, errors)?;
        // A group that is not written takes its names from the first hole under it.
        let is_left_out = |place: &&Place| {
            !used.contains(&place.name) && self.sorts.meta(&names_of(&place.name)).is_none()
        };
        match (self.places.iter().find(is_left_out), pieces.as_slice()) {
            (Some(Place { name, .. }), _) => {
                errors.fail(self.span, format!("this format leaves out `{name}`, so it could not be read back; add `{{{name}}}`"))
            }
            _ if pieces.iter().all(|piece| matches!(piece, Piece::Fixed(..))) => errors.fail(self.span, "this format is empty; give it some text"),
            (_, [Piece::Hole(meta)]) if Some(self.sorts.metas[*meta].1) == own => {
                errors.fail(self.span, "this format reads just like its own hole; add some text")
            }
            _ => Ok(pieces),
        }
    }

    /// The pieces of LaTeX, which is read as the format that says the same.
    pub fn latex(&self, errors: &mut Diagnostics) -> Result<Vec<Piece>> {
        let holes = Vec::from_iter(self.places.iter().map(|place| place.name.clone()));
        let parts = markup::split(&(self.text.to_owned(), self.span), &holes, errors)?;
        let part = |(at, part): (usize, &String)| match at % 2 {
            0 => part.replace('{', "{{").replace('}', "}}").replace(r"\$(", r"\$ ("),
            _ => format!("{{{part}}}"),
        };
        let (text, mut used) = (String::from_iter(parts.iter().enumerate().map(part)), Vec::new());
        let mut pieces = self.run(&mut text.as_str(), 0, &mut used, errors)?;
        if has_loose_text(&pieces, false) {
            return errors.fail(self.span, "a `$(...)` here repeats half a pair of braces, or the pattern has no `...` to repeat");
        }
        let unwritten = self
            .sorts
            .binders
            .iter()
            .enumerate()
            .filter(|(_, it)| it.group.is_none() && !used.contains(&it.name));
        pieces.extend(unwritten.map(|(id, it)| Piece::Fixed(id, it.name.text.clone())));
        Ok(pieces)
    }

    /// Reads to the end, or within `depth` repetitions to the bracket that closes the innermost.
    fn run(
        &self,
        rest: &mut &str,
        depth: usize,
        used: &mut Vec<Name>,
        errors: &mut Diagnostics,
    ) -> Result<Vec<Piece>> {
        let (mut pieces, mut text, mut open) = (Vec::new(), String::new(), 0);
        let most = self.places.iter().map(|place| place.depth).max().unwrap_or(0);
        while let Some(letter) =
            rest.chars().next().filter(|it| depth == 0 || open > 0 || *it != ')')
        {
            let piece = if let Some(inner) = rest.strip_prefix("$(").filter(|_| most > 0) {
                *rest = inner;
                self.repetition(rest, (depth + 1, most), used, errors)?
            } else if rest.starts_with("{{")
                || rest.starts_with("}}")
                || !matches!(letter, '{' | '}')
            {
                open += i32::from(letter == '(') - i32::from(letter == ')');
                text.push(letter);
                *rest = &rest[if matches!(letter, '{' | '}') { 2 } else { letter.len_utf8() }..];
                continue;
            } else if let Some((hole, after)) =
                rest.strip_prefix('{').and_then(|rest| rest.split_once('}'))
            {
                *rest = after;
                self.hole(hole.trim(), depth, used, errors)?
            } else {
                return errors.fail(self.span, format!("this format has an unmatched `{letter}`; write `{letter}{letter}` for the brace itself"));
            };
            pieces.extend((!text.is_empty()).then(|| Piece::Text(std::mem::take(&mut text))));
            pieces.push(piece);
        }
        pieces.extend((!text.is_empty()).then_some(Piece::Text(text)));
        Ok(pieces)
    }

    /// Reads what follows `$(`.
    fn repetition(
        &self,
        rest: &mut &str,
        (depth, most): (usize, usize),
        used: &mut Vec<Name>,
        errors: &mut Diagnostics,
    ) -> Result<Piece> {
        let nothing = "a `$(...)` in this format has nothing to repeat; put a name in it that the pattern has under `...`";
        let pieces = if depth > most {
            errors.fail(self.span, nothing)
        } else {
            self.run(rest, depth, used, errors)
        }?;
        let is_sign = |letter| matches!(letter, '*' | '+');
        // The separator may itself be one of the two signs.
        let end = |after: &str| {
            let first = after.find(is_sign)?;
            let next = after[first + 1..].trim_start();
            Some(if after[..first].trim().is_empty() && next.starts_with(is_sign) {
                after.len() - next.len()
            } else {
                first
            })
        };
        let Some((separator, after)) = rest
            .strip_prefix(')')
            .and_then(|after| Some(after.split_at(end(after)?)))
            .filter(|it| self.is_latex || !it.0.contains('{'))
        else {
            return errors.fail(self.span, "a `$(` in this format has no end; close it with `)`, any separator, and `*` or `+`");
        };
        if pieces.iter().all(|piece| matches!(piece, Piece::Text(_) | Piece::Fixed(..))) {
            return errors.fail(self.span, nothing);
        }
        *rest = &after[1..];
        Ok(Piece::Repeat {
            pieces,
            separator: match self.is_latex {
                true => separator.replace("{{", "{").replace("}}", "}"),
                false => separator.to_owned(),
            },
            at_least_once: after.starts_with('+'),
        })
    }

    fn hole(
        &self,
        written: &str,
        depth: usize,
        used: &mut Vec<Name>,
        errors: &mut Diagnostics,
    ) -> Result<Piece> {
        let name = Name { text: written.trim_start_matches('=').to_owned(), span: self.span };
        let Some(place) = self.places.iter().find(|place| place.name == name) else {
            let names = self.places.iter().map(|place| &place.name.text);
            let unused = names.filter(|name| !self.text.contains(&format!("{{{name}}}")));
            let mend = match unused.clone().next() {
                Some(first) => suggest(&name.text, unused, &format!("did you mean `{first}`?")),
                None => "; write `{{` and `}}` for the braces themselves".to_owned(),
            };
            return errors.fail(self.span, format!("the pattern has no `{name}`{mend}"));
        };
        let hole = |name| if self.is_latex { format!("#{name}") } else { format!("{{{name}}}") };
        if used.contains(&name) {
            let twice = hole(name.text.as_str());
            return errors.fail(self.span, format!("this format has `{twice}` twice; remove one"));
        }
        if place.depth != depth {
            let (needed, hole) = (place.depth, hole("T"));
            return errors.fail(self.span, format!("`{name}` stands under {needed} `...` in the pattern, but in {depth} `$(...)` here; make the two agree, as in `$({hole}), *` for `[T...]`"));
        }
        used.push(name.clone());
        match (
            self.sorts.meta(&name).or(self.sorts.meta(&names_of(&name))),
            self.sorts.binder(&name),
            written.starts_with('='),
        ) {
            (Some(meta), _, false) => Ok(Piece::Hole(meta)),
            (None, Some(binder), false) => Ok(Piece::Binder(binder)),
            (None, Some(binder), true) => Ok(Piece::Fixed(binder, name.text)),
            _ => errors.fail(
                self.span,
                format!("only a binder of one name can be fixed; write `{{{name}}}`"),
            ),
        }
    }
}

/// Whether LaTeX has a `$(` that repeats nothing, or a repetition whose own braces do not balance.
fn has_loose_text(pieces: &[Piece], is_repeated: bool) -> bool {
    let is_loose = |text: &str| {
        let braces = markup::tokens(text).filter(|it| matches!(*it, "{" | "}"));
        markup::fault(&format!("x{}", String::from_iter(braces))).is_some()
    };
    let text = String::from_iter(
        pieces.iter().map(|it| if let Piece::Text(text) = it { text } else { " " }),
    );
    text.contains("$(")
        || (is_repeated && is_loose(&text))
        || pieces.iter().any(|it| {
            matches!(it, Piece::Repeat { pieces, separator, .. } if is_loose(separator) || has_loose_text(pieces, true))
        })
}
