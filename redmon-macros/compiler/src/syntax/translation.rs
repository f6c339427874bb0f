//! Reading the body of a translation.

use super::items::path;
use super::{Cursor, Name, Reader, Term};
use crate::diagnostics::{Diagnostics, Result};
use proc_macro2::{Delimiter, Group, TokenStream};

/// What stands before a `;`.
pub enum Line {
    /// `sort Value => Term`
    Sort(Name, Name),
    /// `erase Type, of`
    Erase(Vec<Name>),
    /// `let half = TERM`
    Let(Name, Term),
    /// `fix(x. T) => TERM`
    Clause(Term, Term),
    /// `rule name via TERM, TERM`
    Via(Name, Vec<Term>),
    /// `rule name by function`
    By(Name, TokenStream),
}

/// The lines that could be read. `layer` numbers their Rust code.
pub fn lines(body: &Group, layer: u64, errors: &mut Diagnostics) -> Vec<Line> {
    let mut reader = Reader::for_translation(layer, errors);
    let read = |mut cursor: Cursor| {
        while cursor.has_sign(0, "#")
            && cursor
                .group_at(1, Delimiter::Bracket)
                .is_some_and(|it| Cursor::inside(it).has_word(0, "doc"))
        {
            cursor.skip(2);
        }
        let line = (!cursor.is_done()).then(|| reader.line(&mut cursor))?.ok()?;
        cursor.finish("`;`", reader.errors).ok().map(|()| line)
    };
    Cursor::inside(body).split(";").into_iter().filter_map(read).collect()
}

impl Reader<'_> {
    fn line(&mut self, cursor: &mut Cursor) -> Result<Line> {
        // An operation may have any name, but no other name follows it.
        if !(cursor.has_name(0) && cursor.has_name(1)) {
            let left = self.term(cursor)?;
            cursor.sign("=>", &format!("`=>` and what `{left}` becomes"), self.errors)?;
            return Ok(Line::Clause(left, self.term(cursor)?));
        }
        let keyword = cursor.name("a clause", self.errors)?;
        if keyword.text == "erase" {
            let name = |this: &mut Self, cursor: &mut Cursor| {
                cursor.name("a sort or a judgment", this.errors)
            };
            return self.list(cursor.take(cursor.rest().len()), name).map(Line::Erase);
        }
        let name = cursor.name("a name", self.errors)?;
        match keyword.text.as_str() {
            "sort" => {
                cursor.sign("=>", "`=>`, as in `sort Value => Term;`", self.errors)?;
                Ok(Line::Sort(name, cursor.name("a sort of the target", self.errors)?))
            }
            "let" => {
                cursor.sign("=", "`=` and a closed term", self.errors)?;
                Ok(Line::Let(name, self.term(cursor)?))
            }
            "rule" if cursor.eat_word("by") => {
                Ok(Line::By(name, path(cursor, "the path of a function", self.errors)?.path))
            }
            "rule" if cursor.eat_word("via") => match cursor.is_done() {
                true => cursor.expected("a term that the path goes through", self.errors),
                false => Ok(Line::Via(name, self.list(cursor.take(cursor.rest().len()), Reader::term)?)),
            },
            "rule" => cursor.expected("`via` and terms, or `by` and a function", self.errors),
            other => self.errors.fail(
                keyword.span,
                format!("`{other}` starts no line of a translation; write a clause such as `op(T) => TERM`, or `sort`, `erase`, `let` or `rule`"),
            ),
        }
    }
}
