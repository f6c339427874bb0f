//! Which pieces of Rust are the same piece. Nothing else is known of them.

use crate::resolve::translation::Translation;
use crate::resolve::{Expr, Kind, Pat, Premise, Rule, Signature, Source};
use crate::syntax::{Code, Name};
use proc_macro2::{TokenStream, TokenTree};
use std::collections::BTreeMap;

/// Where a rule comes from.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Source,
    Target,
    Translation,
}

/// What tells a piece from others. Literals come first, in the order of their values.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Identity {
    Integer(usize, i128),
    Text(usize, String),
    /// Its tokens with the metavariables numbered, and the types of those and of its results.
    Opaque(String),
}

pub struct Piece<'a> {
    /// Each place that has it.
    pub uses: Vec<(Side, &'a Expr)>,
    pub is_literal: bool,
    /// Whether it has names that mean what they do in its module.
    pub has_names: bool,
}

pub struct Pieces<'a> {
    pub all: Vec<Piece<'a>>,
    numbers: BTreeMap<(Side, &'a str, u64, usize), usize>,
}

impl<'a> Pieces<'a> {
    pub fn new(translation: &'a Translation) -> Self {
        let Translation { source, target, .. } = translation;
        let rules = |signature: &'a Signature| signature.figures().chain(&signature.equations);
        let rules = (rules(source).map(|it| (Side::Source, it)))
            .chain(rules(target).map(|it| (Side::Target, it)))
            .chain(translation.clauses().map(|it| (Side::Translation, &*it.rule)));
        let mut found = BTreeMap::<Identity, Piece<'_>>::new();
        for (side, expr) in
            rules.flat_map(|(side, rule)| expressions(rule).map(move |it| (side, it)))
        {
            let (identity, has_names) = identity(translation, side, expr);
            let is_literal = !matches!(identity, Identity::Opaque(_));
            let piece = Piece { uses: Vec::new(), is_literal, has_names };
            found.entry(identity).or_insert(piece).uses.push((side, expr));
        }
        let all: Vec<_> = found.into_values().collect();
        let places = all.iter().enumerate().flat_map(|(number, piece)| {
            piece.uses.iter().map(move |(side, expr)| (place(*side, expr), number))
        });
        Pieces { numbers: places.collect(), all }
    }

    pub fn number(&self, side: Side, expr: &'a Expr) -> usize {
        self.numbers[&place(side, expr)]
    }

    pub fn is_literal(&self, side: Side, expr: &'a Expr) -> bool {
        self.all[self.number(side, expr)].is_literal
    }
}

/// The expressions and the conditions of a rule.
pub fn expressions(rule: &Rule) -> impl Iterator<Item = &Expr> {
    let conditions = rule
        .premises
        .iter()
        .filter_map(|it| if let Premise::Where(expr) = it.once() { Some(expr) } else { None });
    rule.parts()
        .filter_map(|it| if let Pat::Expr(expr) = it { Some(expr) } else { None })
        .chain(conditions)
}

/// The code that is compiled on its own, which a literal is not.
pub fn compiled(expr: &Expr) -> Option<&Code> {
    match &expr.source {
        Source::Value(code, _) | Source::Condition(code) | Source::Binding(_, code) => Some(code),
        Source::Word(..) | Source::Literal(..) => None,
    }
}

fn place(side: Side, expr: &Expr) -> (Side, &str, u64, usize) {
    match (&expr.source, compiled(expr)) {
        (Source::Word(_, data) | Source::Literal(_, data), _) => (side, &expr.text, 0, *data),
        (_, code) => {
            (side, &expr.text, code.map_or(0, |it| it.layer), code.map_or(0, |it| it.number))
        }
    }
}

fn identity(translation: &Translation, side: Side, expr: &Expr) -> (Identity, bool) {
    let Translation { target, mapping, .. } = translation;
    let data = |data: usize| if side == Side::Source { mapping.data[data] } else { data };
    let (mut text, mut has_names) = (String::new(), false);
    let metas = expr.reads.iter().map(|it| &it.name).chain(expr.binds.iter().map(|it| &it.2));
    let mut add = |tokens: &TokenStream| {
        spell(tokens, &Vec::from_iter(metas.clone()), &mut text, &mut has_names)
    };
    for (pattern, code) in &expr.prelude {
        [pattern, &code.tokens].into_iter().for_each(&mut add);
    }
    let result = match &expr.source {
        Source::Word(_, own) | Source::Literal(_, own) => {
            let known = literal(&target.data[data(*own)], data(*own), &expr.text);
            return (
                known.unwrap_or(Identity::Opaque(format!("{} as {}", expr.text, data(*own)))),
                false,
            );
        }
        Source::Value(_, own) => Some(data(*own)),
        Source::Binding(pattern, _) => {
            add(pattern);
            None
        }
        Source::Condition(_) => None,
    };
    compiled(expr).into_iter().for_each(|code| add(&code.tokens));
    let kind = |kind: Kind| if side == Side::Source { mapping.kind(kind) } else { Some(kind) };
    let reads = expr
        .reads
        .iter()
        .map(|it| kind(it.kind).filter(|_| !it.is_measured).map(|it| target.spell(it)));
    let (reads, binds) =
        (Vec::from_iter(reads), Vec::from_iter(expr.binds.iter().map(|it| data(it.1))));
    (Identity::Opaque(format!("{text} {reads:?} {binds:?} {result:?}")), has_names)
}

/// The value of a literal, if its type is one whose equality and order are known here.
fn literal(rust: &Code, data: usize, text: &str) -> Option<Identity> {
    let (name, tokens) = (rust.to_string(), text.parse::<TokenStream>().ok()?);
    let is_integer =
        name.strip_prefix(['i', 'u']).is_some_and(|it| it == "size" || it.parse::<u8>().is_ok());
    let is_text = name == "String" || rust.is_type("Label");
    let normal = |text: &str| Identity::Text(data, redmon_runtime::Name::from(text).to_string());
    match syn::parse2(tokens) {
        Ok(syn::Lit::Int(it)) if is_integer || rust.is_type("BigInt") => {
            Some(Identity::Integer(data, it.base10_parse().ok()?))
        }
        Ok(syn::Lit::Char(it)) if name == "char" => {
            Some(Identity::Integer(data, u32::from(it.value()).into()))
        }
        Ok(syn::Lit::Bool(it)) if name == "bool" => Some(Identity::Integer(data, it.value.into())),
        Ok(syn::Lit::Str(it)) if name == "String" => Some(Identity::Text(data, it.value())),
        Ok(syn::Lit::Str(it)) if is_text => Some(normal(&it.value())),
        Ok(syn::Lit::Bool(_)) | Err(_) if is_text => Some(normal(text)),
        _ => None,
    }
}

fn spell(tokens: &TokenStream, metas: &[&Name], text: &mut String, has_names: &mut bool) {
    const EVERYWHERE: &str = "Some None Ok Err as if else match let true false _ bool char f64 \
                              i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize";
    for token in tokens.clone() {
        match token {
            TokenTree::Group(group) => {
                *text += &format!("{:?}( ", group.delimiter());
                spell(&group.stream(), metas, text, has_names);
                *text += ")";
            }
            TokenTree::Ident(ident)
                if let Some(at) = metas.iter().position(|it| **it == Name::new(&ident)) =>
            {
                *text += &format!("${at}");
            }
            other => {
                let is_method = text.ends_with(". ") && !text.ends_with(". . ");
                *has_names |= matches!(&other, TokenTree::Ident(it) if !is_method && EVERYWHERE.split(' ').all(|word| it != word));
                *text += &other.to_string();
            }
        }
        text.push(' ');
    }
    text.push(';');
}
