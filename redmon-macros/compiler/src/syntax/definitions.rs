//! Reading functions, contexts, names for kinds, and how files are read.

use super::{Claim, Context, Cursor, Function, Item, Name, Reader, Relation, Rule, Term};
use crate::diagnostics::{Result, suggest};
use proc_macro2::{Delimiter, TokenStream};

impl Reader<'_> {
    pub(super) fn alias(&mut self, cursor: &mut Cursor) -> Result<Item> {
        let name = cursor.name("a name for the kind", self.errors)?;
        cursor.sign("=", "`=`, as in `type Store = [{u32} => Term];`", self.errors)?;
        let kind = self.kind(cursor)?;
        self.semicolon(cursor);
        Ok(Item::Alias(name, kind))
    }

    pub(super) fn function(&mut self, cursor: &mut Cursor, docs: TokenStream) -> Result<Function> {
        let example = "as in `function size(Term) -> {usize} { ... }`";
        let name = cursor.name("the name of the function", self.errors)?;
        let args = cursor.group(
            Delimiter::Parenthesis,
            &format!("`(` and the kinds of its arguments, {example}"),
            self.errors,
        )?;
        let mut kinds = self.list(Cursor::inside(&args), Reader::kind)?;
        cursor.sign("->", &format!("`->` and the kind of its result, {example}"), self.errors)?;
        kinds.push(self.kind(cursor)?);
        let clauses =
            self.figures(cursor, &name, "its clauses", |this, cursor| this.clause(cursor, &name))?;
        Ok(Function { docs, name, kinds, clauses })
    }

    fn clause(&mut self, cursor: &mut Cursor, function: &Name) -> Result<Claim> {
        let (name, args) = match self.term(cursor)? {
            Term::Apply(name, args) if name == *function => (name, args),
            other => {
                return self.errors.fail(
                    other.span(),
                    format!("a clause of `{function}` has the form `{function}(...) = result;`"),
                );
            }
        };
        if let Some(binder) = args.iter().find_map(|(binders, _)| binders.first()) {
            return self.errors.fail(
                binder.span(),
                "a function binds no variable; put this inside an operation that does",
            );
        }
        cursor.sign("=", "`=` and the result", self.errors)?;
        let args = args.into_iter().map(|(_, arg)| arg).chain([self.term(cursor)?]).collect();
        Ok(Claim { span: name.span, relation: Relation::Gives(name), args })
    }

    pub(super) fn context(&mut self, cursor: &mut Cursor, docs: TokenStream) -> Result<Context> {
        let name = cursor.name("the name of the context", self.errors)?;
        cursor.sign(":", "`:` and a sort, as in `context E: Term { app(E, _); }`", self.errors)?;
        let (sort, mut hole, mut parents) = (cursor.name("a sort", self.errors)?, None, Vec::new());
        if let Some(group) = cursor.eat_group(Delimiter::Bracket) {
            let mut inside = Cursor::inside(&group);
            hole = Some(inside.name("the sort of the hole", self.errors)?);
            inside.finish("`]`, since a context has one hole", self.errors)?;
        }
        while if parents.is_empty() { cursor.eat_word("extends") } else { cursor.eat_sign(",") } {
            parents.push(cursor.name("the name of a context", self.errors)?);
        }
        let frames = self.figures(cursor, &name, "its frames", |this, cursor| {
            let pattern = this.term(cursor)?;
            Ok(Claim {
                relation: Relation::Frame(sort.clone()),
                span: pattern.span(),
                args: vec![pattern],
            })
        })?;
        Ok(Context { docs, name, sort, hole, parents, frames })
    }

    /// Rules without names, in braces. One with a mistake is left out, and the item stands.
    fn figures(
        &mut self,
        cursor: &mut Cursor,
        name: &Name,
        what: &str,
        conclusion: impl Fn(&mut Self, &mut Cursor) -> Result<Claim>,
    ) -> Result<Vec<Rule>> {
        let body = cursor.group(Delimiter::Brace, &format!("`{{` and {what}"), self.errors)?;
        let figures = Cursor::inside(&body)
            .split(";")
            .into_iter()
            .filter_map(|part| self.figure(part, &conclusion).ok());
        let rule = |(premises, claim): (_, Claim)| {
            Rule::new(Name { text: name.text.clone(), span: claim.span }, premises, claim)
        };
        Ok(figures.map(rule).collect())
    }

    pub(super) fn comments(
        &mut self,
        cursor: &mut Cursor,
    ) -> Result<Vec<(String, Option<String>)>> {
        let mark = |this: &mut Self, cursor: &mut Cursor| match syn::parse2::<syn::LitStr>(
            cursor.clone().take(1).stream(),
        ) {
            Ok(text) if !text.value().is_empty() && !text.value().contains(char::is_whitespace) => {
                cursor.skip(1);
                Ok(text.value())
            }
            _ => cursor.expected(
                "a sign in quotes, with no space, as in `comment \"//\", \"/*\" \"*/\";`",
                this.errors,
            ),
        };
        self.until_semicolon(cursor, |this, cursor| {
            Ok((mark(this, cursor)?, (!cursor.is_done()).then(|| mark(this, cursor)).transpose()?))
        })
    }

    pub(super) fn file(&mut self, cursor: &mut Cursor) -> Result<Vec<Name>> {
        self.until_semicolon(cursor, |this, cursor| {
            let (known, either) = (["notation_only", "one_term"], "`notation_only` or `one_term`");
            let name = cursor.name(either, this.errors)?;
            if known.contains(&name.text.as_str()) {
                return Ok(name);
            }
            let mend = suggest(&name.text, known, &format!("write {either}"));
            this.errors.fail(name.span, format!("`{name}` is no way to read a file{mend}"))
        })
    }

    pub(super) fn until_semicolon<T>(
        &mut self,
        cursor: &mut Cursor,
        read: impl FnMut(&mut Self, &mut Cursor) -> Result<T>,
    ) -> Result<Vec<T>> {
        let length = cursor.find(|cursor, offset| cursor.has_sign(offset, ";"));
        let items = self.list(cursor.take(length.unwrap_or(cursor.rest().len())), read)?;
        self.semicolon(cursor);
        Ok(items)
    }
}
