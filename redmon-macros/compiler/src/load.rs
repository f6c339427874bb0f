//! The runtime's tables for a signature, built in memory where `emit` would write them as code.
//!
//! Tables are static in the runtime, so those built here are never freed.

use crate::diagnostics::Diagnostics;
use crate::family::Family;
use crate::resolve::{
    self, Claim, Expr, Kind, Notation, Pat, Piece, Premise, Role, Rule, Signature,
};
use crate::syntax::{self, Cursor, Relation, Term};
use proc_macro2::{Span, TokenStream};
use redmon_runtime::untyped::{DataType, Datum, spec};
use thiserror::Error;

/// Rust code as the tables hold it: see [`spec::Expr::run`].
pub type Code = fn(&[&Datum], &mut Vec<Datum>) -> bool;

/// The Rust in a signature, which nothing here can compile.
pub trait Rust {
    /// The type that is spelled so.
    fn data(&self, name: &str) -> Option<&'static DataType>;

    /// The literal, the expression in braces or the `where` pattern that is spelled so.
    fn code(&self, text: &str) -> Option<Code>;
}

/// Why a text gives no tables.
#[derive(Debug, Error)]
pub enum LoadError {
    /// The macro would report these mistakes.
    #[error("{}", .0.join("\n"))]
    Mistakes(Vec<String>),
    /// Only the macro can fetch a parent.
    #[error("a signature that extends another cannot be loaded")]
    Extension,
    /// [`Rust`] does not know a type or a piece of code.
    #[error("the Rust `{0}` was not supplied")]
    MissingRust(String),
}

type Loaded<T> = Result<T, LoadError>;

/// The tables of the signature that the text declares, as `reduction_signature!` would take it.
pub fn load(text: &str, rust: &dyn Rust) -> Loaded<&'static spec::Spec> {
    let tokens = text.parse::<TokenStream>();
    let tokens = tokens.map_err(|error| LoadError::Mistakes(vec![error.to_string()]))?;
    let mut errors = Diagnostics::default();
    if let Ok(header) = syntax::header(&mut Cursor::new(tokens, Span::call_site()), &mut errors) {
        if !header.parents.is_empty() {
            return Err(LoadError::Extension);
        }
        if let Ok(family) = Family::new(&header, &[], &mut errors)
            && let signature = resolve::signature(&family, &mut errors)
            && errors.count() == 0
        {
            return Loader { signature: &signature, rust }.spec(&header.name.to_string());
        }
    }
    Err(LoadError::Mistakes(errors.into_messages()))
}

struct Loader<'a> {
    signature: &'a Signature,
    rust: &'a dyn Rust,
}

impl Loader<'_> {
    fn spec(&self, name: &str) -> Loaded<&'static spec::Spec> {
        let Signature { sorts, ops, judgments, rules, equations, notations, .. } = self.signature;
        Ok(keep(spec::Spec {
            name: text(name.trim_start_matches("r#")),
            sorts: list(sorts, |_, sort| Ok(text(&sort.name.text)))?,
            ops: list(ops, |id, op| {
                let args = list(&op.args, |_, arg| {
                    Ok(spec::Arg { binders: numbers(&arg.binders), kind: self.kind(arg.kind)? })
                })?;
                let name = text(&op.name.text);
                Ok(spec::Op { id: id as u16, name, sort: op.sort as u16, args })
            })?,
            judgments: list(judgments, |id, judgment| {
                let name = if self.signature.is_step(id) { "~>" } else { &judgment.name.text };
                let positions = list(&judgment.positions, |_, &(input, kind)| {
                    Ok(spec::Position { input, kind: self.kind(kind)? })
                })?;
                Ok(spec::Judgment { name: text(name), positions })
            })?,
            rules: list(rules, |id, rule| self.rule(id, rule))?,
            equations: list(equations, |id, rule| {
                let oriented = rule.written.conclusion.relation == Relation::Rewrites;
                Ok(spec::Equation { oriented, rule: self.rule(id, rule)? })
            })?,
            notations: list(notations, |_, notation| self.notation(notation))?,
        }))
    }

    fn kind(&self, kind: Kind) -> Loaded<spec::Kind> {
        match kind {
            Kind::Sort(sort) => Ok(spec::Kind::Sort(sort as u16)),
            Kind::Data(data) => {
                let name = self.signature.data[data].to_string();
                self.rust.data(&name).map(spec::Kind::Data).ok_or(LoadError::MissingRust(name))
            }
        }
    }

    fn rule(&self, id: usize, rule: &Rule) -> Loaded<spec::Rule> {
        Ok(spec::Rule {
            id: id as u32,
            name: text(&rule.name().text),
            manual: rule.written.manual,
            role: match rule.role {
                Role::Contraction => spec::Role::Contraction,
                Role::Plain { hole } => spec::Role::Plain { hole: hole as u16 },
                Role::Guarded { hole, premise } => {
                    spec::Role::Guarded { hole: hole as u16, premise: premise as u16 }
                }
                Role::Congruence { premise } => spec::Role::Congruence { premise: premise as u16 },
                Role::Inference => spec::Role::Inference,
            },
            metas: list(&rule.metas, |_, meta| {
                let name = text(&Term::Name(meta.name.clone()).to_string());
                Ok(spec::Meta { name, kind: self.kind(meta.kind)?, deps: numbers(&meta.deps) })
            })?,
            binders: list(&rule.binders, |_, (name, sort)| {
                Ok(spec::Binder { name: text(&name.text), sort: *sort as u16 })
            })?,
            premises: list(&rule.premises, |_, premise| self.premise(premise))?,
            conclusion: self.claim(&rule.conclusion)?,
        })
    }

    fn premise(&self, premise: &Premise) -> Loaded<spec::Premise> {
        Ok(match *premise {
            Premise::Holds(ref hypothesis) => spec::Premise::Holds(spec::Hypothesis {
                context: numbers(&hypothesis.context),
                assumptions: list(&hypothesis.assumptions, |_, claim| self.claim(claim))?,
                claim: self.claim(&hypothesis.claim)?,
            }),
            Premise::Occurs { binder, meta, occurs: true } => {
                spec::Premise::Occurs(binder as u16, meta as u16)
            }
            Premise::Occurs { binder, meta, occurs: false } => {
                spec::Premise::Absent(binder as u16, meta as u16)
            }
            Premise::Where(ref expr) => spec::Premise::Where(self.expr(expr)?),
        })
    }

    fn claim(&self, claim: &Claim) -> Loaded<spec::Claim> {
        Ok(spec::Claim { judgment: claim.judgment as u16, args: self.patterns(&claim.args)? })
    }

    fn patterns(&self, pats: &[Pat]) -> Loaded<&'static [spec::Pat]> {
        list(pats, |_, pat| {
            Ok(match pat {
                Pat::Var(index, sort) => spec::Pat::Var(*index as u32, *sort as u16),
                Pat::Meta(meta, args) => spec::Pat::Meta(*meta as u16, self.patterns(args)?),
                Pat::Op(op, binders, args) => {
                    spec::Pat::Op(*op as u16, numbers(binders), self.patterns(args)?)
                }
                Pat::Expr(expr) => spec::Pat::Expr(self.expr(expr)?),
            })
        })
    }

    fn expr(&self, expr: &Expr) -> Loaded<&'static spec::Expr> {
        let metas = |list: &[(usize, usize, _)]| numbers(list.iter().map(|(meta, ..)| meta));
        let missing = || LoadError::MissingRust(expr.text.clone());
        Ok(keep(spec::Expr {
            text: text(&expr.text),
            reads: metas(&expr.reads),
            binds: metas(&expr.binds),
            run: self.rust.code(&expr.text).ok_or_else(missing)?,
        }))
    }

    fn notation(&self, notation: &Notation) -> Loaded<spec::Notation> {
        let piece = |_, piece: &Piece| {
            Ok(match piece {
                Piece::Text(words) => spec::Piece::Text(text(words)),
                Piece::Binder(binder) => spec::Piece::Binder(*binder as u16),
                Piece::Hole(meta) => spec::Piece::Hole(*meta as u16),
            })
        };
        let side = |side: &str| match side {
            "left" => spec::Assoc::Left,
            "right" => spec::Assoc::Right,
            _ => spec::Assoc::None,
        };
        Ok(spec::Notation {
            judgment: notation.judgment.map(|judgment| judgment as u16),
            args: self.patterns(&notation.args)?,
            holes: list(&notation.holes, |_, kind| self.kind(*kind))?,
            spellings: list(&notation.spellings, |_, pieces| list(pieces, piece))?,
            level: notation.level.as_ref().map(|(name, level)| (side(&name.text), *level)),
        })
    }
}

fn keep<T>(part: T) -> &'static T {
    Box::leak(Box::new(part))
}

fn text(text: &str) -> &'static str {
    text.to_owned().leak()
}

fn numbers<'a>(items: impl IntoIterator<Item = &'a usize>) -> &'static [u16] {
    items.into_iter().map(|item| *item as u16).collect::<Vec<_>>().leak()
}

fn list<T, U>(items: &[T], load: impl Fn(usize, &T) -> Loaded<U>) -> Loaded<&'static [U]> {
    let loaded = items.iter().enumerate().map(|(position, item)| load(position, item));
    Ok(loaded.collect::<Loaded<Vec<_>>>()?.leak())
}
