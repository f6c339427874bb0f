//! Reading terms, sorts and Rust code.

use super::{Binder, Code, Cursor, Kind, Term};
use crate::diagnostics::{Diagnostics, Result};
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};

const NO_TUPLES: &str =
    "there are no tuples; declare an operation such as `field({Label}, Term)`, or use a map";

/// Reads the parts of one layer, and numbers its pieces of Rust code.
pub struct Reader<'a> {
    pub errors: &'a mut Diagnostics,
    layer: u64,
    codes: usize,
    depth: usize,
    /// Whether `{body}(x)` is a term.
    in_quotation: bool,
    /// Whether `[x, y].` is a binder beside `[x...].`
    lists_names: bool,
}

impl<'a> Reader<'a> {
    /// Deeper patterns would take the compiler itself near the end of its stack.
    const DEEPEST: usize = 100;

    pub fn new(layer: u64, errors: &'a mut Diagnostics) -> Self {
        Reader { errors, layer, codes: 0, depth: 0, in_quotation: false, lists_names: false }
    }

    pub fn for_quotation(errors: &'a mut Diagnostics) -> Self {
        Reader { in_quotation: true, ..Reader::new(0, errors) }
    }

    pub fn for_translation(layer: u64, errors: &'a mut Diagnostics) -> Self {
        Reader { lists_names: true, ..Reader::new(layer, errors) }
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

    /// Reads something that may hold its like.
    pub fn nested<T>(
        &mut self,
        cursor: &mut Cursor,
        read: fn(&mut Self, &mut Cursor) -> Result<T>,
    ) -> Result<T> {
        if self.depth == Reader::DEEPEST {
            let message = format!(
                "terms nest at most {} deep here; build this one in parts",
                Reader::DEEPEST
            );
            return self.errors.fail(cursor.span(), message);
        }
        self.depth += 1;
        let part = read(self, cursor);
        self.depth -= 1;
        part
    }

    /// Takes each `...` off the end.
    pub fn dots(&mut self, cursor: &mut Cursor) -> Result<Vec<Span>> {
        const MOST: usize = 8;
        let dots = cursor.strip_dots();
        match dots.get(MOST) {
            Some(span) => self
                .errors
                .fail(*span, format!("at most {MOST} `...` stand in a row; remove this one")),
            None => Ok(dots),
        }
    }

    /// A sort, a Rust type in braces, `[K]` or `[K => V]`.
    pub fn kind(&mut self, cursor: &mut Cursor) -> Result<Kind> {
        if let Some(group) = cursor.eat_group(Delimiter::Bracket) {
            let inside = &mut Cursor::inside(&group);
            let first = self.nested(inside, Reader::kind)?;
            let kind = match inside.eat_sign("=>") {
                true => {
                    Kind::Map(Box::new([first, self.nested(inside, Reader::kind)?]), group.span())
                }
                false => Kind::List(Box::new(first)),
            };
            return inside
                .finish("`]`, as in `[Term]` or `[{u32} => Term]`", self.errors)
                .map(|()| kind);
        }
        if let Some(group) = cursor.eat_group(Delimiter::Parenthesis) {
            return self.errors.fail(group.span(), NO_TUPLES);
        }
        let Some(group) = cursor.eat_group(Delimiter::Brace) else {
            let name = cursor.name("a sort, or a Rust type in braces", self.errors)?;
            if cursor.has_sign(0, "<") {
                let mend = "a sequence of terms is `[Term]`, and a map is `[{u32} => Term]`";
                return self.errors.fail(name.span, format!("a sort has no parameters; {mend}"));
            }
            return Ok(Kind::Named(name));
        };
        let code = self.braced(&group, "a Rust type")?;
        match syn::parse2::<syn::Type>(group.stream()) {
            Ok(_) if code.to_string() == "f32" => {
                let mend = "use `f64`, or wrap it in a type of your own that implements `Data`";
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

    /// The binders before a term, as in `x. [y...]. T`. In a declaration, a group has no `...`.
    pub fn binders(&mut self, cursor: &mut Cursor, is_declaration: bool) -> Result<Vec<Binder>> {
        let mut binders = Vec::new();
        while cursor.has_sign(1, ".") && !cursor.has_sign(1, "...") {
            if let Some(name) = cursor.eat_name() {
                binders.push(Binder::One(name));
            } else if let Some(group) = cursor.eat_group(Delimiter::Bracket) {
                binders.push(self.group(&group, is_declaration)?);
            } else {
                break;
            }
            cursor.skip(1);
        }
        Ok(binders)
    }

    fn group(&mut self, group: &Group, is_declaration: bool) -> Result<Binder> {
        let mut inside = Cursor::inside(group);
        if self.in_quotation || (self.lists_names && !inside.holds_sign("...")) {
            let names = self
                .list(inside, |this, cursor| cursor.name("the name of a variable", this.errors))?;
            return Ok(Binder::Listed(names, group.span()));
        }
        match inside.eat_name() {
            Some(name) if (is_declaration || inside.eat_sign("...")) && inside.is_done() => {
                Ok(Binder::Group(name))
            }
            _ if is_declaration => self.errors.fail(
                group.span(),
                "a binder of several names is declared by their sort, as in `[Term].Term`",
            ),
            _ => self.errors.fail(
                group.span(),
                "in a rule, a binder of several names is one name and `...`, as in `[x...]. T`",
            ),
        }
    }

    pub fn term(&mut self, cursor: &mut Cursor) -> Result<Term> {
        self.nested(cursor, Reader::unguarded_term)
    }

    /// What stands between the commas of a sequence or a map.
    fn element(&mut self, cursor: &mut Cursor) -> Result<Term> {
        let dots = self.dots(cursor)?;
        if let Some(second) = dots.get(1) {
            return self.errors.fail(
                *second,
                "an element has one `...`; a sequence of sequences is `[[T...]...]`",
            );
        }
        if dots.is_empty() && cursor.eat_sign("..") {
            return Ok(Term::Rest(Box::new(self.term(cursor)?)));
        }
        let bracketed = cursor.eat_group(Delimiter::Parenthesis);
        let mut inside = bracketed.as_ref().map(Cursor::inside);
        let own = inside.as_mut().unwrap_or(cursor);
        let mut term = self.term(own)?;
        if own.eat_sign("=>") {
            term = Term::Entry(Box::new([term, self.term(own)?]));
        }
        if own.has_sign(0, "...") {
            let mend = "it has no name and does not nest; compare lengths by `where {T.len() == U.len()}`, and flatten by a function";
            return self.errors.fail(own.span(), format!("`...` ends an element: {mend}"));
        }
        if own.has_sign(0, ",") {
            return self.errors.fail(own.span(), NO_TUPLES);
        }
        own.finish("`,`", self.errors)?;
        Ok(dots.into_iter().fold(term, |term, span| Term::Each(Box::new(term), span)))
    }

    /// `x := U`, or `x... := U...`.
    fn replacement(&mut self, cursor: &mut Cursor) -> Result<(Binder, Term)> {
        let variable = cursor.name("a bound variable, as in `T{x := U}`", self.errors)?;
        let is_group = cursor.eat_sign("...");
        cursor.sign(":=", "`:=`, as in `T{x := U}`", self.errors)?;
        if !is_group {
            return Ok((Binder::One(variable), self.term(cursor)?));
        }
        Ok((
            Binder::Group(variable),
            match self.element(cursor)? {
                each @ Term::Each(_, span) => Term::List(vec![each], span),
                other @ (Term::Entry(_) | Term::Rest(_)) => Term::List(vec![other], cursor.span()),
                sequence => sequence,
            },
        ))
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
        if let Some(group) = cursor.eat_group(Delimiter::Bracket) {
            return Ok(Term::List(
                self.list(Cursor::inside(&group), Reader::element)?,
                group.span(),
            ));
        }
        let sign = usize::from(cursor.has_sign(0, "-"));
        if let Some(TokenTree::Literal(literal)) = cursor.rest().get(sign) {
            let span = literal.span();
            return Ok(Term::Literal(self.code(cursor.take(sign + 1).stream(), span)));
        }
        let mut name = cursor.name("a term", self.errors)?;
        if let Some(group) = cursor.eat_group(Delimiter::Parenthesis) {
            let argument = |this: &mut Self, cursor: &mut Cursor| {
                let argument = (this.binders(cursor, false)?, this.term(cursor)?);
                if cursor.has_sign(0, "...") {
                    return this.errors.fail(
                        cursor.span(),
                        format!("`...` repeats within a sequence; write `[{}...]`", argument.1),
                    );
                }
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
        let braces = cursor.eat_group(Delimiter::Brace);
        let pairs = braces
            .map(|group| self.list(Cursor::inside(&group), Reader::replacement))
            .transpose()?;
        if let Some(group) =
            name.is_capital().then(|| cursor.eat_group(Delimiter::Bracket)).flatten()
        {
            let inside = &mut Cursor::inside(&group);
            if inside.holds_sign(":=") || inside.holds_sign("/") {
                return self
                    .errors
                    .fail(group.span(), format!("substitution has braces: `{name}{{x := U}}`"));
            }
            let term = self.term(inside)?;
            inside.finish("`]`, since a context has one hole", self.errors)?;
            return Ok(Term::Plug(name, pairs.unwrap_or_default(), Box::new(term)));
        }
        if let Some(pairs) = pairs {
            return Ok(Term::Substitute(name, pairs));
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
