//! Reading a signature's header and its items.

use super::{
    Congruence, CongruenceOp, Cursor, Header, Item, Judgment, Name, Notation, Op, Parent, Reader,
    Rule, Sort,
};
use crate::diagnostics::{Diagnostics, Reported, Result, suggest};
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::quote;

const KEYWORDS: [&str; 13] = [
    "sort",
    "type",
    "judgment",
    "function",
    "context",
    "rule",
    "equation",
    "congruence",
    "notation",
    "comment",
    "file",
    "letters",
    "latex",
];

/// The attributes before an item: its docs, and the others each with its first name.
struct Attributes {
    docs: TokenStream,
    others: Vec<(Name, TokenStream)>,
}

fn attributes(cursor: &mut Cursor) -> Attributes {
    let mut found = Attributes { docs: TokenStream::new(), others: Vec::new() };
    while let Some(group) =
        cursor.group_at(1, Delimiter::Bracket).filter(|_| cursor.has_sign(0, "#"))
    {
        let name = Cursor::inside(group)
            .eat_name()
            .unwrap_or(Name { text: String::new(), span: group.span() });
        let tokens = cursor.take(2).stream();
        if name.text == "doc" {
            found.docs.extend(tokens)
        } else {
            found.others.push((name, tokens))
        }
    }
    found
}

impl Attributes {
    /// Where each of the allowed attributes stands. Any other is reported.
    fn allow<const N: usize>(
        &self,
        allowed: [&str; N],
        errors: &mut Diagnostics,
    ) -> [Option<Span>; N] {
        for (name, _) in
            self.others.iter().filter(|(name, _)| !allowed.contains(&name.text.as_str()))
        {
            let mend = suggest(
                &name.text,
                allowed,
                "remove it: items take docs, and rules take `#[manual]`, `#[replace]` and `#[remove]`",
            );
            errors.report(name.span, format!("`#[{name}]` has no meaning here{mend}"));
        }
        allowed.map(|wanted| {
            self.others.iter().find(|(name, _)| name.text == wanted).map(|(name, _)| name.span)
        })
    }
}

pub fn header(cursor: &mut Cursor, errors: &mut Diagnostics) -> Result<Header> {
    let start = cursor.clone();
    let Attributes { docs, others } = attributes(cursor);
    let before_visibility = cursor.clone();
    if cursor.eat_word("pub") {
        cursor.eat_group(Delimiter::Parenthesis);
    }
    let visibility = cursor.since(&before_visibility);
    let is_translation = cursor.eat_word("translation");
    if !is_translation && !cursor.eat_word("signature") {
        return cursor.expected(
            "`signature name { ... }` or `translation Name: source -> target { ... }`",
            errors,
        );
    }
    let (what, item) =
        if is_translation { ("translation", "struct") } else { ("signature", "module") };
    let name = match cursor.rest().first() {
        Some(TokenTree::Ident(name)) if syn::parse2::<syn::Ident>(quote!(#name)).is_ok() => {
            name.clone()
        }
        Some(TokenTree::Ident(name)) => {
            return errors.fail(
                name.span(),
                format!("a {what} names a {item}, which `{name}` cannot; choose another name"),
            );
        }
        _ => return cursor.expected(&format!("the name of the {what}"), errors),
    };
    cursor.skip(1);
    let mut parents = Vec::new();
    if is_translation {
        parents = ends(cursor, errors)?;
    } else if cursor.eat_word("extends") {
        let length =
            cursor.find(|cursor, offset| cursor.group_at(offset, Delimiter::Brace).is_some());
        let paths = cursor.take(length.unwrap_or(cursor.rest().len()));
        if paths.is_done() {
            return paths.expected("the path of a parent signature", errors);
        }
        parents =
            paths.parts().into_iter().map(|path| parent(path, errors)).collect::<Result<_>>()?;
    }
    let body = cursor.group(Delimiter::Brace, "`extends` or `{`", errors)?;
    let attributes = others.into_iter().map(|(_, tokens)| tokens).collect();
    let tokens = cursor.since(&start);
    Ok(Header { is_translation, docs, attributes, visibility, name, parents, body, tokens })
}

/// `: source -> target`.
fn ends(cursor: &mut Cursor, errors: &mut Diagnostics) -> Result<Vec<Parent>> {
    let usage = "as in `translation Name: source -> target { ... }`";
    cursor.sign(":", &format!("`:`, {usage}"), errors)?;
    let source = path(cursor, "the path of the source signature", errors)?;
    cursor.sign("->", &format!("`->`, {usage}"), errors)?;
    let target = path(cursor, "the path of the target signature", errors)?;
    match cursor.group_at(0, Delimiter::Brace) {
        Some(_) => Ok(vec![source, target]),
        None => cursor.expected(&format!("`{{`, {usage}"), errors),
    }
}

/// Names with `::` between them.
pub(super) fn path(cursor: &mut Cursor, what: &str, errors: &mut Diagnostics) -> Result<Parent> {
    let start = cursor.clone();
    cursor.eat_sign("::");
    loop {
        let span = cursor.name(what, errors)?.span;
        if !cursor.eat_sign("::") {
            return Ok(Parent { path: cursor.since(&start), span });
        }
    }
}

fn parent(mut cursor: Cursor, errors: &mut Diagnostics) -> Result<Parent> {
    let parent = path(&mut cursor, "the path of a parent signature", errors)?;
    cursor.finish("`,` or `{` after a parent", errors).map(|()| parent)
}

/// The items that could be read, and the names that the others may have declared.
pub fn items(
    body: TokenStream,
    end: Span,
    layer: u64,
    errors: &mut Diagnostics,
) -> (Vec<Item>, Vec<String>) {
    let (mut cursor, mut reader) = (Cursor::new(body, end), Reader::new(layer, errors));
    let (mut items, mut broken) = (Vec::new(), Vec::new());
    while !cursor.is_done() {
        let attributes = attributes(&mut cursor);
        let start = cursor.clone();
        match reader.item(&mut cursor, attributes, &mut broken) {
            Ok(item) => items.push(item),
            Err(Reported) => {
                cursor = start.clone();
                skip_item(&mut cursor);
                if !["rule", "equation", "congruence", "notation", "letters", "latex"]
                    .iter()
                    .any(|word| start.has_word(0, word))
                {
                    collect_names(cursor.since(&start), &mut broken);
                }
            }
        }
        while cursor.eat_sign(";") || cursor.eat_sign(",") {}
    }
    (items, broken)
}

/// Goes on to what looks like the start of the next item.
fn skip_item(cursor: &mut Cursor) {
    cursor.skip(1);
    let starts_item = |cursor: &Cursor, offset| {
        cursor.has_sign(offset, "#")
            || (KEYWORDS.iter().any(|word| cursor.has_word(offset, word))
                && cursor.has_name(offset + 1))
    };
    cursor.skip(cursor.find(starts_item).unwrap_or(cursor.rest().len()));
}

fn collect_names(tokens: TokenStream, names: &mut Vec<String>) {
    let mut todo: Vec<_> = tokens.into_iter().collect();
    while let Some(token) = todo.pop() {
        match token {
            TokenTree::Ident(ident) => names.push(Name::new(&ident).text),
            TokenTree::Group(group) => todo.extend(group.stream()),
            _ => {}
        }
    }
}

impl Reader<'_> {
    fn item(
        &mut self,
        cursor: &mut Cursor,
        attributes: Attributes,
        broken: &mut Vec<String>,
    ) -> Result<Item> {
        let kinds = "`sort`, `type`, `judgment`, `function`, `context`, `rule`, `equation`, `congruence`, `notation`, `comment`, `file`, `letters` or `latex`";
        let keyword = cursor.name(&format!("an item: {kinds}"), self.errors)?;
        let (mut manual, mut replace, mut remove) = (None, None, None);
        match keyword.text.as_str() {
            "rule" => {
                [manual, replace, remove] =
                    attributes.allow(["manual", "replace", "remove"], self.errors)
            }
            "congruence" => [replace] = attributes.allow(["replace"], self.errors),
            _ => [] = attributes.allow([], self.errors),
        }
        let docs = attributes.docs;
        match keyword.text.as_str() {
            "sort" => self.sort(cursor, docs, broken).map(Item::Sort),
            "judgment" => self.judgment(cursor, docs).map(Item::Judgment),
            "congruence" => {
                Ok(Item::Congruence(Congruence { docs, replace, ops: self.congruence(cursor)? }))
            }
            "notation" => self.notation(cursor, docs).map(Item::Notation),
            "type" => self.alias(cursor),
            "function" => self.function(cursor, docs).map(Item::Function),
            "context" => self.context(cursor, docs).map(Item::Context),
            "comment" => self.comments(cursor).map(Item::Comments),
            "file" => self.file(cursor).map(Item::File),
            "letters" => self.letters(cursor),
            "latex" => self.latex(cursor).map(Item::Latex),
            "rule" if remove.is_some() => {
                let name = cursor.name("the name of the rule", self.errors)?;
                cursor.sign(";", "`;`, since a rule that is removed has no body", self.errors)?;
                Ok(Item::Removal(name))
            }
            "rule" | "equation" => {
                let name = cursor.name(&format!("the name of the {keyword}"), self.errors)?;
                let body = cursor.group(
                    Delimiter::Brace,
                    &format!("`{{` and the {keyword} itself"),
                    self.errors,
                )?;
                let conclusion =
                    if keyword.text == "rule" { Reader::claim } else { Reader::equation };
                let (premises, conclusion) = self.figure(Cursor::inside(&body), conclusion)?;
                Ok(Item::Rule(Rule {
                    docs,
                    manual: manual.is_some(),
                    replace,
                    name,
                    premises,
                    conclusion,
                }))
            }
            other => {
                let mend = suggest(other, KEYWORDS, &format!("an item starts with {kinds}"));
                self.errors.fail(keyword.span, format!("`{other}` is no kind of item{mend}"))
            }
        }
    }

    fn sort(
        &mut self,
        cursor: &mut Cursor,
        docs: TokenStream,
        broken: &mut Vec<String>,
    ) -> Result<Sort> {
        let name = cursor.name("the name of the sort", self.errors)?;
        if cursor.has_sign(0, ";") {
            return Ok(Sort { docs, name, ops: Vec::new() });
        }
        let body = cursor.group(Delimiter::Brace, "`{` and the sort's operations", self.errors)?;
        let mut ops = Vec::new();
        for part in Cursor::inside(&body).parts() {
            match self.operation(&mut part.clone()) {
                Ok(op) => ops.push(op),
                Err(Reported) => collect_names(part.stream(), broken),
            }
        }
        Ok(Sort { docs, name, ops })
    }

    fn operation(&mut self, cursor: &mut Cursor) -> Result<Op> {
        let attributes = attributes(cursor);
        attributes.allow([], self.errors);
        let name = cursor.name("the name of an operation", self.errors)?;
        let args = match cursor.eat_group(Delimiter::Parenthesis) {
            Some(group) if group.stream().is_empty() => {
                return self
                    .errors
                    .fail(group.span(), format!("a constant has no brackets; write `{name}`"));
            }
            Some(group) => self.list(Cursor::inside(&group), |this, cursor| {
                Ok((this.binders(cursor, true)?, this.kind(cursor)?))
            })?,
            None => Vec::new(),
        };
        cursor.finish("`,` between operations", self.errors)?;
        Ok(Op { docs: attributes.docs, name, args })
    }

    fn judgment(&mut self, cursor: &mut Cursor, docs: TokenStream) -> Result<Judgment> {
        let name = cursor.name("the name of the judgment", self.errors)?;
        let position = |this: &mut Self, cursor: &mut Cursor| {
            let input = cursor.eat_word("in");
            if !input && !cursor.eat_word("out") {
                return cursor.expected(
                    "`in` or `out`, as in `judgment of(in Term, out Type);`",
                    this.errors,
                );
            }
            Ok((input, this.kind(cursor)?))
        };
        let group = cursor.eat_group(Delimiter::Parenthesis);
        let positions =
            group.map_or(Ok(Vec::new()), |group| self.list(Cursor::inside(&group), position))?;
        self.semicolon(cursor);
        Ok(Judgment { docs, name, positions })
    }

    fn congruence(&mut self, cursor: &mut Cursor) -> Result<Vec<CongruenceOp>> {
        let mut ops = Vec::new();
        loop {
            let name = cursor.name("the name of an operation or a context", self.errors)?;
            let position = |this: &mut Self, cursor: &mut Cursor| {
                let span = cursor.span();
                Ok((
                    this.number(cursor, "the position of an argument, counted from 0")?.into(),
                    span,
                ))
            };
            let group = cursor.eat_group(Delimiter::Bracket);
            ops.push((
                name,
                group.map(|group| self.list(Cursor::inside(&group), position)).transpose()?,
            ));
            if !cursor.eat_sign(",") || cursor.has_sign(0, ";") {
                self.semicolon(cursor);
                return Ok(ops);
            }
        }
    }

    fn notation(&mut self, cursor: &mut Cursor, docs: TokenStream) -> Result<Notation> {
        let pattern = self.term(cursor)?;
        cursor.sign(
            "=",
            "`=` and a format, as in `notation app(T, U) = \"{T} {U}\";`",
            self.errors,
        )?;
        let mut formats = Vec::new();
        while formats.is_empty() || cursor.eat_sign("|") {
            formats.push(self.string(cursor, "a format in quotes, such as `\"{T} + {U}\"`")?);
        }
        let level = self.level(cursor)?;
        self.semicolon(cursor);
        Ok(Notation { docs, pattern, formats, level })
    }

    pub(super) fn string(&mut self, cursor: &mut Cursor, what: &str) -> Result<(String, Span)> {
        let literal = syn::parse2::<syn::LitStr>(cursor.clone().take(1).stream());
        let text = literal.or_else(|_| cursor.expected(what, self.errors))?;
        cursor.skip(1);
        Ok((text.value(), text.span()))
    }

    /// `, left 10`, if that follows.
    pub(super) fn level(&mut self, cursor: &mut Cursor) -> Result<Option<(Name, u16)>> {
        if !cursor.eat_sign(",") {
            return Ok(None);
        }
        let sides = ["left", "right", "none"];
        let side = cursor.name("`left`, `right` or `none`, and a level", self.errors)?;
        if !sides.contains(&side.text.as_str()) {
            let mend = suggest(&side.text, sides, "write `left`, `right` or `none`");
            return self.errors.fail(side.span, format!("`{side}` is no way to group{mend}"));
        }
        Ok(Some((side, self.number(cursor, "a level from 0 to 65535, as in `left 10`")?)))
    }

    fn number(&mut self, cursor: &mut Cursor, what: &str) -> Result<u16> {
        let literal = syn::parse2::<syn::LitInt>(cursor.clone().take(1).stream());
        let number = literal
            .and_then(|literal| literal.base10_parse())
            .or_else(|_| cursor.expected(what, self.errors))?;
        cursor.skip(1);
        Ok(number)
    }

    /// The item stands even without its semicolon.
    pub(super) fn semicolon(&mut self, cursor: &mut Cursor) {
        let next_is_item =
            cursor.has_sign(0, "#") || KEYWORDS.iter().any(|word| cursor.has_word(0, word));
        if cursor.sign(";", "`;`", self.errors).is_err() && !next_is_item {
            skip_item(cursor);
        }
    }
}
