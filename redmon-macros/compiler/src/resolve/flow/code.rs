//! The flow through Rust code.

use super::Flow;
use crate::resolve::rust::{mentions, only_measures};
use crate::resolve::{Expr, Kind, Pat, Read, Source};
use crate::syntax::{Code, Name, Term, source_text};
use proc_macro2::TokenStream;

impl Flow<'_> {
    pub(super) fn constant(term: &Term, source: Source) -> Pat {
        let (reads, binds, prelude) = Default::default();
        Pat::Expr(Expr { text: term.to_string(), source, reads, binds, prelude })
    }

    pub(super) fn expression(&mut self, text: String, code: &Code, source: Source) -> Expr {
        let names = mentions(&code.tokens);
        let needs_untyped =
            self.untyped.iter().flat_map(|(_, _, own)| own).any(|own| names.contains(own));
        let earlier = self.untyped.iter().filter(|_| needs_untyped);
        let prelude: Vec<_> =
            earlier.map(|(pattern, code, _)| (pattern.clone(), code.clone())).collect();
        let all: TokenStream = prelude
            .iter()
            .flat_map(|(_, code)| code.tokens.clone())
            .chain(code.tokens.clone())
            .collect();
        let mut reads: Vec<Read> = Vec::new();
        for name in
            names.into_iter().chain(prelude.iter().flat_map(|(_, code)| mentions(&code.tokens)))
        {
            if let Some(meta) =
                self.sorts.meta(&name).filter(|_| reads.iter().all(|read| read.name != name))
            {
                reads.extend(self.read(meta, name, &all));
            }
        }
        Expr { text, source, reads, binds: Vec::new(), prelude }
    }

    fn read(&mut self, root: usize, name: Name, code: &TokenStream) -> Option<Read> {
        if !matches!(self.sorts.metas[root].1, Kind::Sort(_)) {
            self.require(root, &name, None);
        }
        let (meta, left) = self.part(root, &name);
        let kind = self.whole_kind(root, left);
        let is_measured =
            matches!(kind, Kind::List(_)) && (!is_data(kind) || only_measures(code, &name));
        if !is_measured && !is_data(kind) {
            self.refuse(root, &name, kind);
            return None;
        }
        Some(Read { meta, kind, name, is_measured })
    }

    fn refuse(&mut self, meta: usize, name: &Name, kind: Kind) {
        self.errors.report(name.span, match kind {
            Kind::Map(..) => format!("`{name}` is a map, which Rust code does not see; match its entries, as in `[(L => N)...]`"),
            Kind::List(_) => format!("`{name}` is a sequence, and a `where` binds one value; repeat the premise with `...`"),
            _ => format!("`{name}` is a term, and Rust code only sees data; match the data inside it, as in `num(N)`"),
        });
        self.determine(meta);
    }

    /// `where Pattern = {code}`.
    pub(super) fn binding(&mut self, pattern: &TokenStream, code: &Code) -> Expr {
        let text = format!("{} = {{{code}}}", source_text(pattern));
        let (mut expr, mut untyped) = (
            self.expression(text, code, Source::Binding(pattern.clone(), code.clone())),
            Vec::new(),
        );
        for name in mentions(pattern) {
            match self.sorts.meta(&name).map(|meta| (meta, self.sorts.metas[meta].1)) {
                None => untyped.extend((name.text != "None").then_some(name)),
                Some((meta, Kind::Data(data))) => {
                    self.determine(meta);
                    expr.binds.push((self.element(meta, &name, false), data, name));
                }
                Some((meta, kind)) => self.refuse(meta, &name, kind),
            }
        }
        if !untyped.is_empty() {
            self.untyped.push((pattern.clone(), code.clone(), untyped));
        }
        expr
    }
}

/// Whether it is data, or sequences of that.
fn is_data(kind: Kind) -> bool {
    if let Kind::List(element) = kind { is_data(*element) } else { matches!(kind, Kind::Data(_)) }
}
