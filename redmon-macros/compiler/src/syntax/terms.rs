//! Reading terms, sorts and Rust code.

use super::{Code, Cursor, Kind, Name, Term};
use crate::diagnostics::{Diagnostics, Result};
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};

/// Reads the parts of one layer, and numbers its pieces of Rust code.
pub struct Reader<'a> {
    pub errors: &'a mut Diagnostics,
    layer: u64,
    codes: usize,
    depth: usize,
    /// Whether `{body}(x)` is a term.
    in_quotation: bool,
}

impl<'a> Reader<'a> {
    /// Deeper patterns would take the compiler itself near the end of its stack.
    const DEEPEST: usize = 100;

    pub fn new(layer: u64, errors: &'a mut Diagnostics) -> Self {
        Reader { errors, layer, codes: 0, depth: 0, in_quotation: false }
    }

    pub fn for_quotation(errors: &'a mut Diagnostics) -> Self {
        Reader { in_quotation: true, ..Reader::new(0, errors) }
    }

    /// Reads each part between commas to its end, and reports the mistakes in all of them.
    pub fn list<T>(
        &mut self,
        parts: Cursor,
        mut read: impl FnMut(&mut Self, &mut Cursor) -> Result<T>,
    ) -> Result<Vec<T>> {
        let whole = |mut part: Cursor| {
            let item = read(self, &mut part)?;
            part.finish("`,`", self.errors).map(|()| item)
        };
        parts.parts().into_iter().map(whole).collect::<Vec<_>>().into_iter().collect()
    }

    pub fn code(&mut self, tokens: TokenStream, span: Span) -> Code {
        self.codes += 1;
        Code { tokens, span, layer: self.layer, number: self.codes }
    }

    pub fn braced(&mut self, group: &Group, what: &str) -> Result<Code> {
        match group.stream().is_empty() {
            true => self
                .errors
                .fail(group.span(), format!("these braces are empty; write {what} in them")),
            false => Ok(self.code(group.stream(), group.span())),
        }
    }

    /// A sort, or a Rust type in braces.
    pub fn kind(&mut self, cursor: &mut Cursor) -> Result<Kind> {
        let Some(group) = cursor.eat_group(Delimiter::Brace) else {
            let name = cursor.name("a sort, or a Rust type in braces", self.errors)?;
            if cursor.has_sign(0, "<") {
                let mend = "for a list of terms, declare one such as `sort Terms { nil, cons(Term, Terms) }`";
                return self.errors.fail(name.span, format!("a sort has no parameters; {mend}"));
            }
            return Ok(Kind::Sort(name));
        };
        let code = self.braced(&group, "a Rust type")?;
        match syn::parse2::<syn::Type>(group.stream()) {
            Ok(_) if matches!(code.to_string().as_str(), "f32" | "f64") => {
                let mend =
                    "wrap it in a type of your own that has them, and implement `Data` for that";
                self.errors.fail(
                    group.span(),
                    format!(
                        "terms are compared and hashed, and `{code}` has no `Eq` or `Hash`; {mend}"
                    ),
                )
            }
            Ok(_) => Ok(Kind::Data(code)),
            Err(_) => self
                .errors
                .fail(group.span(), "expected a Rust type in these braces, as in `{i64}`"),
        }
    }

    /// The names before a term, as in `x. y. T`.
    pub fn binders(cursor: &mut Cursor) -> Vec<Name> {
        let mut binders = Vec::new();
        while cursor.has_name(0) && cursor.has_sign(1, ".") {
            binders.extend(cursor.eat_name());
            cursor.skip(1);
        }
        binders
    }

    pub fn term(&mut self, cursor: &mut Cursor) -> Result<Term> {
        if self.depth == Reader::DEEPEST {
            let message = format!(
                "terms nest at most {} deep here; build this one in parts",
                Reader::DEEPEST
            );
            return self.errors.fail(cursor.span(), message);
        }
        self.depth += 1;
        let term = self.unguarded_term(cursor);
        self.depth -= 1;
        term
    }

    fn unguarded_term(&mut self, cursor: &mut Cursor) -> Result<Term> {
        if let Some(group) = cursor.eat_group(Delimiter::Brace) {
            let code = self.braced(&group, "a Rust expression")?;
            let args =
                self.in_quotation.then(|| cursor.eat_group(Delimiter::Parenthesis)).flatten();
            let args =
                args.map_or(Ok(Vec::new()), |args| self.list(Cursor::inside(&args), Reader::term))?;
            return Ok(Term::Code(code, args));
        }
        let sign = usize::from(cursor.has_sign(0, "-"));
        if let Some(TokenTree::Literal(literal)) = cursor.rest().get(sign) {
            let span = literal.span();
            return Ok(Term::Literal(self.code(cursor.take(sign + 1).stream(), span)));
        }
        let mut name = cursor.name("a term", self.errors)?;
        if let Some(group) = cursor.eat_group(Delimiter::Parenthesis) {
            if group.stream().is_empty() {
                return self
                    .errors
                    .fail(group.span(), format!("a constant has no brackets; write `{name}`"));
            }
            let argument = |this: &mut Self, cursor: &mut Cursor| {
                let argument = (Reader::binders(cursor), this.term(cursor)?);
                if ["+", "-", "*", "/", "%", "<", ">"].iter().any(|sign| cursor.has_sign(0, sign)) {
                    let mend =
                        "terms are written as `add(T, U)`, and Rust in braces, as `num({N + M})`";
                    return this
                        .errors
                        .fail(cursor.span(), format!("there is no infix notation here; {mend}"));
                }
                Ok(argument)
            };
            return Ok(Term::Apply(name, self.list(Cursor::inside(&group), argument)?));
        }
        if let Some(group) = cursor.eat_group(Delimiter::Brace) {
            let pair = |this: &mut Self, cursor: &mut Cursor| {
                let variable = cursor.name("a bound variable, as in `T{x := U}`", this.errors)?;
                cursor.sign(":=", "`:=`, as in `T{x := U}`", this.errors)?;
                Ok((variable, this.term(cursor)?))
            };
            return Ok(Term::Substitute(name, self.list(Cursor::inside(&group), pair)?));
        }
        if let Some(group) = cursor.group_at(0, Delimiter::Bracket).filter(|_| name.is_capital()) {
            return self
                .errors
                .fail(group.span(), format!("substitution has braces: `{name}{{x := U}}`"));
        }
        if name.text == "_" {
            self.codes += 1;
            name.text = format!("_#{}", self.codes);
        }
        Ok(Term::Name(name))
    }
}

/// Rust tokens as text, on one line.
pub fn source_text(tokens: &TokenStream) -> String {
    let text = with_brackets(tokens).as_ref().unwrap_or(tokens).to_string();
    let text = text.lines().map(str::trim).collect::<Vec<_>>().join(" ");
    text.strip_prefix("- ").map_or(text.clone(), |number| format!("-{number}"))
}

/// Shows the brackets that `macro_rules!` leaves invisible around an operand such as `1 + 2`.
/// With none to show it gives nothing, since tokens that are put together anew lose their spacing.
pub fn with_brackets(tokens: &TokenStream) -> Option<TokenStream> {
    let (mut tokens, mut is_changed) = (Vec::from_iter(tokens.clone()), false);
    for position in 0..tokens.len() {
        let TokenTree::Group(group) = &tokens[position] else { continue };
        let is_edge = |place: Option<usize>| match place.and_then(|place| tokens.get(place)) {
            Some(TokenTree::Punct(sign)) => matches!(sign.as_char(), ',' | ';'),
            other => other.is_none(),
        };
        let is_alone = is_edge(position.checked_sub(1)) && is_edge(Some(position + 1));
        let shows =
            group.delimiter() == Delimiter::None && !is_alone && has_operator(group.stream());
        let inner = with_brackets(&group.stream());
        if shows || inner.is_some() {
            let delimiter = if shows { Delimiter::Parenthesis } else { group.delimiter() };
            tokens[position] =
                Group::new(delimiter, inner.unwrap_or_else(|| group.stream())).into();
            is_changed = true;
        }
    }
    is_changed.then(|| tokens.into_iter().collect())
}

/// Whether the tokens are an expression that a neighbouring operator could take apart.
fn has_operator(tokens: TokenStream) -> bool {
    use syn::Expr::{Binary, Cast, Closure, Range, Reference, Unary};
    let trees = Vec::from_iter(tokens.clone());
    let is =
        |tree: &TokenTree, sign| matches!(tree, TokenTree::Punct(punct) if punct.as_char() == sign);
    match (trees.as_slice(), syn::parse2(tokens)) {
        ([TokenTree::Group(inner)], _) => {
            inner.delimiter() == Delimiter::None && has_operator(inner.stream())
        }
        (_, Ok(expression)) => matches!(
            expression,
            Binary(_) | Cast(_) | Closure(_) | Range(_) | Reference(_) | Unary(_)
        ),
        // Without its feature `full`, syn refuses ranges and closures too.
        (trees, Err(_)) => {
            trees.iter().any(|tree| "+-*/%^&|<>.".chars().any(|sign| is(tree, sign)))
                && !matches!(trees.first(), Some(TokenTree::Ident(word)) if word == "let")
                && syn::parse2::<syn::Type>(trees.iter().cloned().collect()).is_err()
        }
    }
}
