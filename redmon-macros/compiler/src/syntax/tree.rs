//! A signature as it was written. Every part keeps its tokens, for errors to point at.

use proc_macro2::{Group, Ident, Span, TokenStream};
use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};

/// A name without the `r#` of a raw identifier.
#[derive(Clone)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

impl Name {
    pub fn new(ident: &Ident) -> Name {
        Name { text: ident.to_string().trim_start_matches("r#").to_owned(), span: ident.span() }
    }

    pub fn is_capital(&self) -> bool {
        self.text.starts_with(char::is_uppercase)
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Name) -> bool {
        self.text == other.text
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// `pub signature name extends parents { body }`.
pub struct Header {
    pub docs: TokenStream,
    /// The attributes that are not docs, such as `#[cfg(test)]`.
    pub attributes: TokenStream,
    pub visibility: TokenStream,
    pub name: Ident,
    pub parents: Vec<Parent>,
    pub body: Group,
    /// All of the above, as written.
    pub tokens: TokenStream,
}

pub struct Parent {
    pub path: TokenStream,
    pub span: Span,
}

pub enum Item {
    Sort(Sort),
    Judgment(Judgment),
    Rule(Rule),
    Congruence(Congruence),
    Notation(Notation),
}

pub struct Sort {
    pub docs: TokenStream,
    pub name: Name,
    pub ops: Vec<Op>,
}

pub struct Op {
    pub docs: TokenStream,
    pub name: Name,
    /// The sorts of each argument's binders, and what it holds.
    pub args: Vec<(Vec<Name>, Kind)>,
}

/// A sort, or a Rust type in braces.
#[derive(Clone)]
pub enum Kind {
    Sort(Name),
    Data(Code),
}

/// Rust tokens. They are compiled where the user wrote them, and found by `layer` and `number`.
#[derive(Clone)]
pub struct Code {
    pub tokens: TokenStream,
    pub span: Span,
    pub layer: u64,
    pub number: usize,
}

impl Code {
    /// Tells Rust types apart by their spelling, the same in a signature and in its extensions.
    pub fn spelling(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.to_string().replace(' ', "").hash(&mut hasher);
        hasher.finish()
    }
}

pub struct Judgment {
    pub docs: TokenStream,
    pub name: Name,
    /// Whether each position is an input, and what it holds.
    pub positions: Vec<(bool, Kind)>,
}

/// A rule or an equation.
#[derive(Clone)]
pub struct Rule {
    pub docs: TokenStream,
    pub manual: bool,
    pub replace: Option<Span>,
    pub name: Name,
    pub premises: Vec<Premise>,
    pub conclusion: Claim,
}

impl Rule {
    pub fn is_equation(&self) -> bool {
        matches!(self.conclusion.relation, Relation::Equal | Relation::Rewrites)
    }
}

#[derive(Clone)]
pub struct Claim {
    pub relation: Relation,
    pub args: Vec<Term>,
    /// The judgment's name, or the sign between the two sides.
    pub span: Span,
}

#[derive(Clone, PartialEq)]
pub enum Relation {
    Steps,
    Equal,
    Rewrites,
    Named(Name),
}

#[derive(Clone)]
pub enum Premise {
    Holds {
        assumptions: Vec<Claim>,
        claim: Claim,
    },
    /// `x in T`, or `x notin T`.
    Occurs {
        variable: Name,
        meta: Name,
        occurs: bool,
    },
    /// `T: Term`.
    Has(Name, Kind),
    Where {
        pattern: Option<TokenStream>,
        code: Code,
    },
}

pub struct Congruence {
    pub docs: TokenStream,
    pub replace: Option<Span>,
    pub ops: Vec<CongruenceOp>,
}

/// An operation, with the positions listed for it.
pub type CongruenceOp = (Name, Option<Vec<(usize, Span)>>);

pub struct Notation {
    pub docs: TokenStream,
    pub pattern: Term,
    pub formats: Vec<(String, Span)>,
    /// `left`, `right` or `none`, and the number.
    pub level: Option<(Name, u16)>,
}

#[derive(Clone)]
pub enum Term {
    /// A metavariable, a bound variable or a constant. Each `_` is a metavariable of its own.
    Name(Name),
    /// An operation, with the binders and the term of each argument.
    Apply(Name, Vec<(Vec<Name>, Term)>),
    /// `T{x := U}`.
    Substitute(Name, Vec<(Name, Term)>),
    Literal(Code),
    /// `{expression}`. In a quotation, terms for its binders may follow in brackets.
    Code(Code, Vec<Term>),
}

impl Term {
    pub fn span(&self) -> Span {
        match self {
            Term::Name(name) | Term::Apply(name, _) | Term::Substitute(name, _) => name.span,
            Term::Literal(code) | Term::Code(code, _) => code.span,
        }
    }
}

/// Writes items with `, ` between them.
pub fn listed<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// `x. y. `, as it stands before a term under those binders.
pub fn dotted(binders: &[Name]) -> String {
    binders.iter().map(|binder| format!("{binder}. ")).collect()
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&super::terms::source_text(&self.tokens))
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Kind::Sort(name) => name.fmt(f),
            Kind::Data(code) => write!(f, "{{{code}}}"),
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Name(name) => f.write_str(name.text.split('#').next().unwrap_or_default()),
            Term::Apply(op, args) => write!(
                f,
                "{op}({})",
                listed(args.iter().map(|(binders, arg)| format!("{}{arg}", dotted(binders))))
            ),
            Term::Substitute(meta, pairs) => write!(
                f,
                "{meta}{{{}}}",
                listed(pairs.iter().map(|(x, term)| format!("{x} := {term}")))
            ),
            Term::Literal(code) => code.fmt(f),
            Term::Code(code, _) => write!(f, "{{{code}}}"),
        }
    }
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = match &self.relation {
            Relation::Named(name) if self.args.is_empty() => return name.fmt(f),
            Relation::Named(name) => return write!(f, "{name}({})", listed(&self.args)),
            Relation::Steps => "~>",
            Relation::Equal => "=",
            Relation::Rewrites => "=>",
        };
        write!(f, "{} {sign} {}", self.args[0], self.args[1])
    }
}

impl fmt::Display for Premise {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Premise::Holds { assumptions, claim } if assumptions.is_empty() => claim.fmt(f),
            Premise::Holds { assumptions, claim } => {
                write!(f, "({} |- {claim})", listed(assumptions))
            }
            Premise::Occurs { variable, meta, occurs } => {
                write!(f, "{variable} {} {meta}", if *occurs { "in" } else { "notin" })
            }
            Premise::Has(name, kind) => write!(f, "{name}: {kind}"),
            Premise::Where { pattern: None, code } => write!(f, "where {{{code}}}"),
            Premise::Where { pattern: Some(pattern), code } => {
                write!(f, "where {} = {{{code}}}", super::terms::source_text(pattern))
            }
        }
    }
}

impl fmt::Display for Rule {
    /// Writes the inference figure.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let premises: Vec<_> = self.premises.iter().map(Premise::to_string).collect();
        let row = premises.join("    ");
        let mut lines =
            if row.chars().count() <= 80 && !row.is_empty() { vec![row] } else { premises };
        lines.push(self.conclusion.to_string());
        let width = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
        lines.insert(lines.len() - 1, format!("{} {}", "─".repeat(width), self.name));
        lines.iter().try_for_each(|line| writeln!(f, "{}", format!("{line:^width$}").trim_end()))
    }
}
