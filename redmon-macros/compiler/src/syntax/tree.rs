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

    /// The name as it is shown. What follows a `#` keeps apart names that the user did not give.
    pub fn shown(&self) -> &str {
        self.text.split('#').next().unwrap_or_default()
    }

    /// Another name at the same place.
    pub fn with(&self, text: impl Into<String>) -> Name {
        Name { text: text.into(), span: self.span }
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

/// `pub signature name extends parents { body }`, or `pub translation Name: source -> target { body }`.
pub struct Header {
    /// The parents of a translation are its source and its target.
    pub is_translation: bool,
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
    /// `type Name = Kind;`
    Alias(Name, Kind),
    Function(Function),
    Context(Context),
    /// `#[remove] rule name;`
    Removal(Name),
    /// What starts each kind of comment, and what ends it if the line does not.
    Comments(Vec<(String, Option<String>)>),
    /// `file notation_only, one_term;`
    File(Vec<Name>),
    /// `letters Term = T, U, x;`
    Letters(Kind, Vec<Letter>),
    Latex(Latex),
}

impl Item {
    /// Its rule, its clauses or its frames.
    pub fn rules(&self) -> &[Rule] {
        match self {
            Item::Rule(rule) => std::slice::from_ref(rule),
            Item::Function(Function { clauses: rules, .. })
            | Item::Context(Context { frames: rules, .. }) => rules,
            _ => &[],
        }
    }
}

pub struct Function {
    pub docs: TokenStream,
    pub name: Name,
    /// Those of the arguments, and then that of the result.
    pub kinds: Vec<Kind>,
    pub clauses: Vec<Rule>,
}

pub struct Context {
    pub docs: TokenStream,
    pub name: Name,
    pub sort: Name,
    pub hole: Option<Name>,
    pub parents: Vec<Name>,
    pub frames: Vec<Rule>,
}

/// What stands before a dot. In a declaration, its name is a sort.
#[derive(Clone)]
pub enum Binder {
    One(Name),
    /// `[x...]`, or `[Term]`.
    Group(Name),
    /// `[x, y]`, in a quotation or a translation.
    Listed(Vec<Name>, Span),
}

impl Binder {
    pub fn is_group(&self) -> bool {
        !matches!(self, Binder::One(_))
    }

    /// The name that stands for it in a rule.
    pub fn name(&self) -> &Name {
        let (Binder::One(name) | Binder::Group(name)) = self else {
            unreachable!("only quotations list names")
        };
        name
    }

    pub fn span(&self) -> Span {
        if let Binder::Listed(_, span) = self { *span } else { self.name().span }
    }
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
    pub args: Vec<(Vec<Binder>, Kind)>,
}

/// What a position holds.
#[derive(Clone)]
pub enum Kind {
    /// A sort, or a name that `type` gives.
    Named(Name),
    Data(Code),
    List(Box<Kind>),
    Map(Box<[Kind; 2]>, Span),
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

    /// Whether it is a type of this name, by any path.
    pub fn is_type(&self, name: &str) -> bool {
        self.to_string().rsplit("::").next().is_some_and(|last| last.trim() == name)
    }
}

pub struct Judgment {
    pub docs: TokenStream,
    pub name: Name,
    /// Whether each position is an input, and what it holds.
    pub positions: Vec<(bool, Kind)>,
}

/// A rule, an equation, a clause or a frame.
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
    pub fn new(name: Name, premises: Vec<Premise>, conclusion: Claim) -> Rule {
        Rule { docs: TokenStream::new(), manual: false, replace: None, name, premises, conclusion }
    }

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
    /// The arguments of a function, and then its result.
    Gives(Name),
    /// The pattern of a frame of this sort.
    Frame(Name),
}

#[derive(Clone)]
pub struct Hypothesis {
    /// Each with the `...`s after it.
    pub assumptions: Vec<(Claim, Vec<Span>)>,
    pub claim: Claim,
}

impl Hypothesis {
    pub fn claims(&self) -> impl Iterator<Item = &Claim> {
        self.assumptions.iter().map(|(claim, _)| claim).chain([&self.claim])
    }
}

#[derive(Clone)]
pub enum Premise {
    Holds(Hypothesis),
    Not(Hypothesis),
    /// `P = T`, or `T != U`.
    Compare {
        sides: Box<[Term; 2]>,
        is_equal: bool,
        span: Span,
    },
    Each(Box<Premise>, Span),
    /// `x in T` or `x notin T`, and likewise for a key and a map.
    Occurs {
        variable: Name,
        meta: Name,
        occurs: bool,
    },
    /// `guess A`.
    Guess(Name),
    /// `T: Term`.
    Has(Name, Kind),
    Where {
        pattern: Option<TokenStream>,
        code: Code,
    },
}

impl Premise {
    /// What stands under all its `...`s.
    pub fn once(&self) -> &Premise {
        if let Premise::Each(inner, _) = self { inner.once() } else { self }
    }

    pub fn terms(&self) -> Vec<&Term> {
        match self.once() {
            Premise::Holds(part) | Premise::Not(part) => {
                part.claims().flat_map(|claim| &claim.args).collect()
            }
            Premise::Compare { sides, .. } => sides.iter().collect(),
            _ => Vec::new(),
        }
    }
}

pub struct Congruence {
    pub docs: TokenStream,
    pub replace: Option<Span>,
    pub ops: Vec<CongruenceOp>,
}

/// An operation with the positions listed for it, or a context.
pub type CongruenceOp = (Name, Option<Vec<(usize, Span)>>);

pub struct Notation {
    pub docs: TokenStream,
    pub pattern: Term,
    pub formats: Vec<(String, Span)>,
    /// `left`, `right` or `none`, and the number.
    pub level: Option<(Name, u16)>,
}

/// `T`, or `T as "t"`.
pub struct Letter {
    pub name: Name,
    pub latex: Option<(String, Span)>,
}

/// `latex subject = "text", left 10;`
pub struct Latex {
    pub subject: Subject,
    pub text: (String, Span),
    pub level: Option<(Name, u16)>,
}

/// What has a spelling for print.
pub enum Subject {
    /// That of an operation, a judgment or a call, or the name of a context.
    Pattern(Term),
    Step([Term; 2]),
    /// `{code}`, or `Pattern = {code}`.
    Code(TokenStream, Span),
}

#[derive(Clone)]
pub enum Term {
    /// A metavariable, a bound variable or a constant. Each `_` is a metavariable of its own.
    Name(Name),
    /// An operation or a call, with the binders and the term of each argument.
    Apply(Name, Vec<(Vec<Binder>, Term)>),
    /// `T{x := U}`. What replaces a group is a sequence.
    Substitute(Name, Vec<(Binder, Term)>),
    Literal(Code),
    /// `{expression}`. In a quotation, terms for its binders may follow in brackets.
    Code(Code, Vec<Term>),
    /// `E[T]`, with any substitution in `E`.
    Plug(Name, Vec<(Binder, Term)>, Box<Term>),
    /// A sequence or a map. Only it holds the three forms below.
    List(Vec<Term>, Span),
    /// `T...`
    Each(Box<Term>, Span),
    /// `L => T`
    Entry(Box<[Term; 2]>),
    /// `..H`
    Rest(Box<Term>),
}

impl Term {
    pub fn span(&self) -> Span {
        match self {
            Term::Name(name)
            | Term::Apply(name, _)
            | Term::Substitute(name, _)
            | Term::Plug(name, ..) => name.span,
            Term::Literal(code) | Term::Code(code, _) => code.span,
            Term::List(_, span) => *span,
            Term::Each(term, _) | Term::Rest(term) => term.span(),
            Term::Entry(parts) => parts[0].span(),
        }
    }

    /// Each term right below it, with the binders that it stands under.
    pub fn children(&self) -> Vec<(&[Binder], &Term)> {
        let terms: Vec<&Term> = match self {
            Term::Apply(_, args) => {
                return args.iter().map(|(binders, term)| (&binders[..], term)).collect();
            }
            Term::Name(_) | Term::Literal(_) => Vec::new(),
            Term::Substitute(_, pairs) => pairs.iter().map(|(_, term)| term).collect(),
            Term::Plug(_, pairs, inside) => {
                pairs.iter().map(|(_, term)| term).chain([&**inside]).collect()
            }
            Term::Code(_, terms) | Term::List(terms, _) => terms.iter().collect(),
            Term::Each(term, _) | Term::Rest(term) => vec![term],
            Term::Entry(parts) => parts.iter().collect(),
        };
        terms.into_iter().map(|term| (&[][..], term)).collect()
    }

    /// This term and all below it, parents first.
    pub fn parts(&self) -> Vec<&Term> {
        std::iter::once(self)
            .chain(self.children().into_iter().flat_map(|(_, child)| child.parts()))
            .collect()
    }

    /// The name at its root, with what is substituted there, unless it is applied to arguments.
    pub fn head(&self) -> Option<(&Name, &[(Binder, Term)])> {
        match self {
            Term::Name(name) => Some((name, &[])),
            Term::Substitute(name, pairs) | Term::Plug(name, pairs, _) => Some((name, pairs)),
            _ => None,
        }
    }

    /// Changes each name that stands alone, from left to right.
    pub fn rename(&mut self, change: &mut dyn FnMut(&mut Name)) {
        match self {
            Term::Name(name) => change(name),
            Term::Apply(_, args) => args.iter_mut().for_each(|(_, term)| term.rename(change)),
            Term::List(terms, _) => terms.iter_mut().for_each(|term| term.rename(change)),
            Term::Each(term, _) | Term::Rest(term) | Term::Plug(_, _, term) => term.rename(change),
            Term::Entry(parts) => parts.iter_mut().for_each(|term| term.rename(change)),
            Term::Substitute(..) | Term::Literal(_) | Term::Code(..) => {}
        }
    }
}
