//! The runtime's tables for a signature, built in memory where `emit` would write them as code.
//!
//! Tables are static in the runtime, so those built here are never freed.

use crate::resolve::{
    Claim, Expr, Form, Hypothesis, Judgment, Kind, Latex, Meta, Notation, Pat, Piece, Premise,
    Repeat, Role, Rule, Signature,
};
use crate::syntax::Relation;
use redmon_runtime::untyped::{DataType, Datum, spec};
use thiserror::Error;

/// Rust code as the tables hold it: see [`spec::Expr::run`].
pub type Code = fn(&[&Datum], &mut Vec<Datum>) -> bool;

/// What picks a new key: see [`spec::KeyTest::next`].
pub type Next = fn(Option<&Datum>) -> Option<Datum>;

/// The Rust in a signature, which nothing here can compile.
pub trait Rust {
    /// The type that is spelled so.
    fn data(&self, name: &str) -> Option<&'static DataType>;

    /// The order of the type that is spelled so, and how to count on in it.
    fn keys(&self, name: &str) -> Option<(&'static spec::Keys, Next)>;

    /// The literal, the expression in braces or the `where` pattern that is spelled so.
    fn code(&self, text: &str) -> Option<Code>;
}

/// [`Rust`] does not know a type or a piece of code.
#[derive(Debug, Error)]
#[error("the Rust `{0}` was not supplied")]
pub struct MissingRust(pub String);

type Loaded<T> = Result<T, MissingRust>;

pub fn spec(name: &str, signature: &Signature, rust: &dyn Rust) -> Loaded<&'static spec::Spec> {
    Loader { signature, rust }.spec(name)
}

struct Loader<'a> {
    signature: &'a Signature,
    rust: &'a dyn Rust,
}

impl Loader<'_> {
    fn spec(&self, name: &str) -> Loaded<&'static spec::Spec> {
        let Signature {
            sorts,
            ops,
            judgments,
            functions,
            contexts,
            rules,
            clauses,
            equations,
            notations,
            comments,
            file,
            ..
        } = self.signature;
        let frames_before = |context: usize| {
            rules.len()
                + clauses.len()
                + contexts[..context].iter().map(|it| it.frames.len()).sum::<usize>()
        };
        Ok(keep(spec::Spec {
            name: text(name.trim_start_matches("r#")),
            sorts: list(sorts, |_, sort| Ok(text(&sort.name.text)))?,
            ops: list(ops, |id, op| {
                let args = list(&op.args, |_, arg| {
                    Ok(spec::Arg {
                        binders: numbers(arg.binders.iter().map(|it| &it.sort)),
                        groups: numbers(&arg.groups()),
                        kind: self.kind(arg.kind)?,
                    })
                })?;
                let name = text(&op.name.text);
                Ok(spec::Op { id: id as u16, name, sort: op.sort as u16, args })
            })?,
            judgments: list(judgments, |id, judgment| self.judgment(id, judgment))?,
            functions: list(functions, |id, function| {
                self.judgment(judgments.len() + id, function)
            })?,
            contexts: list(contexts, |id, context| {
                let frames = list(&context.frames, |number, frame| {
                    let rule = self.rule(frames_before(id) + number, &frame.rule)?;
                    Ok(spec::Frame { rule, hole: frame.hole as u16, inner: frame.inner as u16 })
                })?;
                Ok(spec::Context {
                    name: text(&context.name.text),
                    sort: context.sort as u16,
                    hole: context.hole as u16,
                    frames,
                })
            })?,
            clauses: list(clauses, |id, clause| self.rule(rules.len() + id, clause))?,
            files: spec::Files {
                comments: list(comments, |_, (start, end)| {
                    Ok((text(start), end.as_deref().map(text)))
                })?,
                notation_only: file.iter().any(|way| way == "notation_only"),
                one_term: file.iter().any(|way| way == "one_term"),
            },
            rules: list(rules, |id, rule| self.rule(id, rule))?,
            equations: list(equations, |id, rule| {
                let oriented = rule.written.conclusion.relation == Relation::Rewrites;
                Ok(spec::Equation { oriented, rule: self.rule(id, rule)? })
            })?,
            notations: list(notations, |_, notation| self.notation(notation))?,
            latex: self.latex(&self.signature.latex)?,
        }))
    }

    fn latex(&self, latex: &Latex) -> Loaded<spec::Latex> {
        Ok(spec::Latex {
            letters: list(&latex.letters, |_, letter| {
                Ok(spec::Letter {
                    name: text(&letter.name.text),
                    kind: self.kind(letter.kind)?,
                    is_variable: !letter.name.is_capital(),
                    latex: letter.latex.as_deref().map(text),
                })
            })?,
            notations: list(&latex.notations, |_, notation| self.notation(notation))?,
            contexts: list(&latex.contexts, |_, (id, own)| Ok((*id as u16, text(own))))?,
            code: list(&latex.code, |_, (code, parts)| {
                Ok((text(code), list(parts, |_, part| Ok(text(part)))?))
            })?,
        })
    }

    fn judgment(&self, id: usize, judgment: &Judgment) -> Loaded<spec::Judgment> {
        let name = if self.signature.is_step(id) { "~>" } else { &judgment.name.text };
        let positions = list(&judgment.positions, |_, &(input, kind)| {
            Ok(spec::Position { input, kind: self.kind(kind)? })
        })?;
        Ok(spec::Judgment { name: text(name), positions })
    }

    fn keys(&self, data: usize) -> Loaded<(&'static spec::Keys, Next)> {
        let name = self.signature.data[data].to_string();
        self.rust.keys(&name).ok_or(MissingRust(name))
    }

    fn kind(&self, kind: Kind) -> Loaded<spec::Kind> {
        match kind {
            Kind::List(element) => Ok(spec::Kind::List(keep(self.kind(*element)?))),
            Kind::Map(keys, value) => {
                Ok(spec::Kind::Map(self.keys(keys)?.0, keep(self.kind(*value)?)))
            }
            Kind::Names => Ok(spec::Kind::Names),
            Kind::Sort(sort) => Ok(spec::Kind::Sort(sort as u16)),
            Kind::Data(data) => {
                let name = self.signature.data[data].to_string();
                self.rust.data(&name).map(spec::Kind::Data).ok_or(MissingRust(name))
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
            is_plain: rule.is_plain(),
            metas: list(&rule.metas, |_, meta| self.meta(meta))?,
            locals: list(&rule.locals, |_, meta| self.meta(meta))?,
            binders: list(&rule.binders, |_, binder| {
                Ok(spec::Binder {
                    name: text(binder.name.shown()),
                    sort: binder.sort as u16,
                    group: binder.group.map(|it| it as u16),
                })
            })?,
            premises: list(&rule.premises, |_, premise| self.premise(premise))?,
            conclusion: self.claim(&rule.conclusion)?,
        })
    }

    fn meta(&self, meta: &Meta) -> Loaded<spec::Meta> {
        let (name, kind, deps) =
            (text(meta.name.shown()), self.kind(meta.kind)?, numbers(&meta.deps));
        Ok(spec::Meta {
            name,
            kind,
            repeats: meta.repeats as u8,
            deps,
            context: meta.context.map(|it| it as u16),
        })
    }

    fn hypothesis(&self, part: &Hypothesis) -> Loaded<spec::Hypothesis> {
        let (assumptions, claim) =
            (list(&part.assumptions, |_, claim| self.claim(claim))?, self.claim(&part.claim)?);
        Ok(spec::Hypothesis {
            context: numbers(&part.context),
            assumptions,
            claim,
            repeats: part.repeats as u8,
        })
    }

    fn premise(&self, premise: &Premise) -> Loaded<spec::Premise> {
        Ok(match *premise {
            Premise::Holds(ref part) => spec::Premise::Holds(self.hypothesis(part)?),
            Premise::Not(ref part) => spec::Premise::Not(self.hypothesis(part)?),
            Premise::Compare { is_equal, ref context, kind, ref sides, built } => {
                let sides = spec::Sides {
                    context: numbers(context),
                    kind: self.kind(kind)?,
                    sides: exactly(self.patterns(sides)?),
                    built,
                };
                if is_equal { spec::Premise::Equal(sides) } else { spec::Premise::Differ(sides) }
            }
            Premise::Key { key, map, keys, is_in, picks } => {
                let (keys, next) = self.keys(keys)?;
                spec::Premise::Key(spec::KeyTest {
                    key: key as u16,
                    map: map as u16,
                    keys,
                    is_in,
                    next: (picks && !is_in).then_some(next),
                })
            }
            Premise::Each(ref own, ref inner) => {
                spec::Premise::Each(keep(repeat(own)), keep(self.premise(inner)?))
            }
            Premise::Occurs { binder, meta, occurs: true } => {
                spec::Premise::Occurs(binder as u16, meta as u16)
            }
            Premise::Occurs { binder, meta, occurs: false } => {
                spec::Premise::Absent(binder as u16, meta as u16)
            }
            Premise::Guess(meta) => spec::Premise::Guess(meta as u16),
            Premise::Where(ref expr) => spec::Premise::Where(self.expr(expr)?),
        })
    }

    fn claim(&self, claim: &Claim) -> Loaded<spec::Claim> {
        Ok(spec::Claim {
            judgment: claim.judgment as u16,
            args: self.patterns(&claim.args)?,
            repeats: list(&claim.repeats, |_, own| Ok(repeat(own)))?,
        })
    }

    fn patterns(&self, pats: &[Pat]) -> Loaded<&'static [spec::Pat]> {
        list(pats, |_, pat| {
            let parts = self.patterns(pat.children())?;
            Ok(match *pat {
                Pat::Var(index, sort) => spec::Pat::Var(index as u32, sort as u16),
                Pat::Meta(meta, _) => spec::Pat::Meta(meta as u16, parts),
                Pat::Op(op, ref binders, _) => spec::Pat::Op(op as u16, numbers(binders), parts),
                Pat::Expr(ref expr) => spec::Pat::Expr(self.expr(expr)?),
                Pat::Form(ref form, _) => match *form {
                    Form::Member { index, sort, number } => {
                        spec::Pat::Member(index as u32, sort as u16, number as u16)
                    }
                    Form::Spread(names) => spec::Pat::Spread(names as u16, &parts[0]),
                    Form::Each(ref own) => spec::Pat::Each(keep(repeat(own)), exactly(parts)),
                    Form::Entry { keys, is_matched } => spec::Pat::Entry {
                        keys: self.keys(keys)?.0,
                        is_matched,
                        parts: exactly(parts),
                    },
                    Form::Entries { keys, is_matched } => spec::Pat::Entries {
                        keys: self.keys(keys)?.0,
                        is_matched,
                        parts: exactly(parts),
                    },
                    Form::Call(function) => spec::Pat::Call(function as u16, parts),
                    Form::Plug(meta) => spec::Pat::Plug(meta as u16, parts),
                },
            })
        })
    }

    fn expr(&self, expr: &Expr) -> Loaded<&'static spec::Expr> {
        let missing = || MissingRust(expr.text.clone());
        Ok(keep(spec::Expr {
            text: text(&expr.text),
            reads: numbers(expr.reads.iter().map(|read| &read.meta)),
            measures: numbers(
                expr.reads.iter().filter(|read| read.is_measured).map(|read| &read.meta),
            ),
            binds: numbers(expr.binds.iter().map(|(meta, ..)| meta)),
            run: self.rust.code(&expr.text).ok_or_else(missing)?,
        }))
    }

    fn notation(&self, notation: &Notation) -> Loaded<spec::Notation> {
        let side = |side: &str| match side {
            "left" => spec::Assoc::Left,
            "right" => spec::Assoc::Right,
            _ => spec::Assoc::None,
        };
        Ok(spec::Notation {
            judgment: notation.judgment.map(|judgment| judgment as u16),
            args: self.patterns(&notation.args)?,
            holes: list(&notation.holes, |_, kind| self.kind(*kind))?,
            names: list(&notation.names, |_, name| Ok(text(name.shown())))?,
            spellings: list(&notation.spellings, |_, own| Ok(pieces(own)))?,
            level: notation.level.as_ref().map(|(name, level)| (side(&name.text), *level)),
        })
    }
}

fn pieces(own: &[Piece]) -> &'static [spec::Piece] {
    let piece = |piece: &Piece| match *piece {
        Piece::Text(ref words) => spec::Piece::Text(text(words)),
        Piece::Binder(binder) => spec::Piece::Binder(binder as u16),
        Piece::Fixed(binder, ref name) => spec::Piece::Fixed(binder as u16, text(name)),
        Piece::Hole(meta) => spec::Piece::Hole(meta as u16),
        Piece::Repeat { pieces: ref inner, ref separator, at_least_once } => {
            spec::Piece::Repeat { pieces: pieces(inner), separator: text(separator), at_least_once }
        }
    };
    Vec::from_iter(own.iter().map(piece)).leak()
}

fn repeat(repeat: &Repeat) -> spec::Repeat {
    let over = repeat.over.iter().map(|&(list, local)| (list as u16, local as u16));
    spec::Repeat { over: Vec::from_iter(over).leak(), guards: numbers(&repeat.guards) }
}

fn exactly<const N: usize>(parts: &'static [spec::Pat]) -> &'static [spec::Pat; N] {
    parts.try_into().expect("each form has its number of parts")
}

pub fn keep<T>(part: T) -> &'static T {
    Box::leak(Box::new(part))
}

pub fn text(text: &str) -> &'static str {
    text.to_owned().leak()
}

fn numbers<'a>(items: impl IntoIterator<Item = &'a usize>) -> &'static [u16] {
    items.into_iter().map(|item| *item as u16).collect::<Vec<_>>().leak()
}

fn list<T, U>(items: &[T], load: impl Fn(usize, &T) -> Loaded<U>) -> Loaded<&'static [U]> {
    let loaded = items.iter().enumerate().map(|(position, item)| load(position, item));
    Ok(loaded.collect::<Loaded<Vec<_>>>()?.leak())
}
