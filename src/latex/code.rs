//! Rust code in a rule: by its spelling, as math if it is only arithmetic, or else as it is written.

use super::characters::{markup, typewriter};
use super::formula::append;
use super::schema::Schema;
use redmon_runtime::untyped::spec::{Expr, Kind, MetaId};

/// Rust's operators as math, the longer ones first.
const OPERATORS: [(&str, &str); 17] = [
    ("==", "="),
    ("!=", r"\neq"),
    ("<=", r"\leq"),
    (">=", r"\geq"),
    ("&&", r"\wedge"),
    ("||", r"\vee"),
    ("!", r"\neg"),
    ("*", r"\cdot"),
    ("%", r"\bmod"),
    ("/", "/"),
    ("+", "+"),
    ("-", "-"),
    ("<", "<"),
    (">", ">"),
    ("=", "="),
    ("(", "("),
    (")", ")"),
];

enum Part<'a> {
    Math(String),
    Rust(&'a str),
}

impl Schema<'_> {
    /// Code that computes data. A mark tells it from the notation that looks the same.
    pub fn value(&mut self, expr: &Expr) -> String {
        self.spelled(expr).unwrap_or_else(|| format!(r"\redmonvalue{{{}}}", self.unspelled(expr)))
    }

    pub fn condition(&mut self, expr: &Expr) -> String {
        self.spelled(expr).unwrap_or_else(|| self.unspelled(expr))
    }

    fn spelled(&mut self, expr: &Expr) -> Option<String> {
        let (_, parts) = self.style.spec.latex.code.iter().find(|(code, _)| *code == expr.text)?;
        let mut source = String::new();
        for (at, part) in parts.iter().enumerate() {
            let next = match self.mentioned(expr, part) {
                _ if at % 2 == 0 => markup(part),
                Some(meta) => self.elements(meta),
                None => typewriter(part),
            };
            append(&mut source, &next);
        }
        Some(source)
    }

    fn mentioned(&self, expr: &Expr, name: &str) -> Option<MetaId> {
        expr.reads.iter().chain(expr.binds).copied().find(|id| self.rule.meta(*id).name == name)
    }

    fn unspelled(&mut self, expr: &Expr) -> String {
        let inner = expr.text.strip_suffix('}').unwrap_or(expr.text);
        let code =
            inner.strip_prefix('{').map_or_else(|| inner.replacen(" = {", " = ", 1), str::to_owned);
        let parts = self.parts(expr, code.trim());
        let as_math = |part: &Part<'_>| match part {
            Part::Math(math) => Some(math.clone()),
            Part::Rust(code) => arithmetic(code),
        };
        let as_written = |part: &Part<'_>| match part {
            Part::Math(math) => math.clone(),
            // Long code is broken into lines at its spaces.
            Part::Rust(code) => Vec::from_iter(
                code.split(' ')
                    .map(|it| if it.is_empty() { String::new() } else { typewriter(it) }),
            )
            .join(r"\;"),
        };
        let pieces = parts.iter().map(as_math).collect::<Option<Vec<_>>>();
        let mut source = String::new();
        pieces
            .unwrap_or_else(|| parts.iter().map(as_written).collect())
            .iter()
            .for_each(|it| append(&mut source, it));
        source
    }

    /// Finds the metavariables in some code, and the lengths of those that are sequences.
    fn parts<'c>(&mut self, expr: &Expr, code: &'c str) -> Vec<Part<'c>> {
        let (mut parts, mut start, mut at) = (Vec::new(), 0, 0);
        while let Some(first) = code[at..].chars().next() {
            let is_word = |it: char| it.is_alphanumeric() || it == '_';
            let rest = &code[at..];
            let word = &rest[..rest.find(|it| !is_word(it)).unwrap_or(rest.len())];
            let is_inner = code[..at].ends_with("::")
                || code[..at].matches('"').count() % 2 == 1 && !code[..at].ends_with('{');
            let Some(meta) = self.mentioned(expr, word).filter(|_| !is_inner) else {
                at += word.len().max(first.len_utf8());
                continue;
            };
            let is_measured = matches!(self.rule.meta(meta).kind, Kind::List(_))
                && rest[word.len()..].starts_with(".len()");
            parts.push(Part::Rust(&code[start..at]));
            parts.push(Part::Math(if is_measured { self.length(meta) } else { self.meta(meta) }));
            at += word.len() + if is_measured { ".len()".len() } else { 0 };
            start = at;
        }
        parts.push(Part::Rust(&code[start..]));
        parts
    }
}

/// Code as math, if it has only numbers and operators that mean the same there.
fn arithmetic(code: &str) -> Option<String> {
    let (mut source, mut rest) = (String::new(), code.trim_start());
    while !rest.is_empty() {
        let number = rest.split(|it: char| !it.is_ascii_digit()).next().filter(|it| !it.is_empty());
        let operator = OPERATORS.into_iter().find(|(rust, _)| rest.starts_with(rust));
        let (rust, math) = number
            .map(|it| (it, it))
            .or(operator)
            .filter(|_| !rest.starts_with("<<") && !rest.starts_with(">>"))?;
        append(&mut source, math);
        rest = rest[rust.len()..].trim_start();
    }
    Some(source)
}
