//! Reading the items that say how a signature looks in print.

use super::{Cursor, Item, Latex, Letter, Reader, Subject};
use crate::diagnostics::Result;
use proc_macro2::{Delimiter, Span};

impl Reader<'_> {
    pub(super) fn letters(&mut self, cursor: &mut Cursor) -> Result<Item> {
        let usage = "as in `letters Term = T, U as \"u\", x;`";
        let kind = self.kind(cursor)?;
        cursor.sign("=", &format!("`=`, {usage}"), self.errors)?;
        if cursor.is_done() || cursor.has_sign(0, ";") {
            return cursor.expected(&format!("a letter, {usage}"), self.errors);
        }
        let letters = self.until_semicolon(cursor, |this, cursor| {
            let name = cursor.name(&format!("a letter, {usage}"), this.errors)?;
            let latex = cursor.eat_word("as").then(|| this.quoted_latex(cursor)).transpose()?;
            Ok(Letter { name, latex })
        })?;
        Ok(Item::Letters(kind, letters))
    }

    pub(super) fn latex(&mut self, cursor: &mut Cursor) -> Result<Latex> {
        let subject = self.subject(cursor)?;
        cursor.sign(
            "=",
            r##"`=` and LaTeX, as in `latex arrow(A, B) = r"#A \to #B";`"##,
            self.errors,
        )?;
        let (text, level) = (self.quoted_latex(cursor)?, self.level(cursor)?);
        self.semicolon(cursor);
        Ok(Latex { subject, text, level })
    }

    fn subject(&mut self, cursor: &mut Cursor) -> Result<Subject> {
        let is_braced = |cursor: &Cursor, at| cursor.group_at(at, Delimiter::Brace).is_some();
        let end = cursor.find(|cursor, at| cursor.has_sign(at, ";") || is_braced(cursor, at));
        // An operation may be called `where` too.
        if let Some(end) = end.filter(|end| is_braced(cursor, *end))
            && (end == 0 || cursor.has_word(0, "where"))
        {
            let mut code = cursor.take(end + 1);
            code.eat_word("where");
            return Ok(Subject::Code(code.stream(), code.span()));
        }
        let term = self.term(cursor)?;
        Ok(match cursor.eat_sign("~>") {
            true => Subject::Step([term, self.term(cursor)?]),
            false => Subject::Pattern(term),
        })
    }

    fn quoted_latex(&mut self, cursor: &mut Cursor) -> Result<(String, Span)> {
        self.string(cursor, r#"LaTeX in quotes, such as `r"\tau"`"#)
    }
}
