//! A reader of rules, so that [`super::languages`] can write them nearly as a user does.
//!
//! Premises are joined by `;`. `N after M` is `N = M + 1`, and `#T` is the length of `T`.

use super::draft::Draft;
use crate::calculus::{Binder, Calculus, Claim, Form, Kind, Op, Pat, Premise, Role, Rule, Sort};
use crate::source::CONTEXTS;
use fastrand::Rng;
use std::collections::HashMap;

/// The text that is left.
struct Text(&'static str);

impl Text {
    fn take(&mut self, sign: &str) -> bool {
        self.0.trim_start().strip_prefix(sign).map(|rest| self.0 = rest).is_some()
    }

    fn expect(&mut self, sign: &str) {
        assert!(self.take(sign), "no `{sign}` at `{}`", self.0);
    }

    fn word(&mut self) -> &'static str {
        let text = self.0.trim_start();
        let end = text.find(|it: char| !it.is_alphanumeric()).unwrap_or(text.len());
        self.0 = &text[end..];
        &text[..end]
    }

    fn kind(&mut self) -> Kind {
        if !self.take("[") {
            return if self.word() == "N" { Kind::Number } else { Kind::Sort(0) };
        }
        let kind = if self.take("N =>") { self.kind().map() } else { self.kind().list() };
        self.expect("]");
        kind
    }
}

/// Reads `name(T, N, [T], [N => T], T.T, [T].T)`, where `T` is the first sort and `N` a number.
pub fn operation(text: &'static str, sort: Sort) -> Op {
    let mut text = Text(text);
    let mut op = Op { name: text.word().to_owned(), sort, ..Op::default() };
    while text.take("(") || text.take(",") {
        let is_group = text.take("[T].");
        op.groups.extend(is_group.then_some((op.args.len(), 0)));
        op.args.push((Vec::from_iter((is_group || text.take("T.")).then_some(0)), text.kind()));
    }
    op
}

/// Reads a rule, a clause or a frame.
pub fn figure(calculus: &Calculus, rng: &mut Rng, text: &'static str) -> Rule {
    let (premises, conclusion) = text.split_once("---").unwrap_or(("", text));
    let (left, right) =
        conclusion.split_once("~>").or(conclusion.split_once(" = ")).unwrap_or((conclusion, ""));
    let mut reader =
        Reader { draft: Draft::new(calculus, rng), names: HashMap::new(), text: Text(left) };
    let head = Text(left).word();
    let function = calculus.functions.iter().position(|(it, _)| it.name == head);
    let judgment = calculus.judgments.iter().position(|it| it.name == head);
    let sort = calculus.ops.iter().find(|op| op.name == head).map_or(0, |op| op.sort);
    let declared = function
        .map_or(&calculus.judgments[judgment.unwrap_or(sort)], |it| &calculus.functions[it].0);
    let inputs = match function.or(judgment) {
        Some(_) => reader.arguments(&declared.inputs, &[]),
        None => vec![reader.term(Kind::Sort(sort), &[])],
    };
    for premise in premises.split(';').filter(|it| !it.is_empty()) {
        let premise = reader.premise(premise.trim());
        reader.draft.rule.premises.push(premise);
    }
    let outputs =
        Vec::from_iter((!right.is_empty()).then(|| reader.whole(right, declared.outputs[0])));
    reader.draft.finish(function.or(judgment).unwrap_or(sort), inputs, outputs)
}

struct Reader<'a> {
    draft: Draft<'a>,
    /// The numbers of metavariables and of binders.
    names: HashMap<&'static str, usize>,
    text: Text,
}

impl Reader<'_> {
    fn whole(&mut self, text: &'static str, kind: Kind) -> Pat {
        self.text = Text(text);
        self.term(kind, &[])
    }

    fn premise(&mut self, text: &'static str) -> Premise {
        let (calculus, term) = (self.draft.calculus, Kind::Sort(0));
        if let Some(inner) = text.strip_suffix("...") {
            let known = self.draft.rule.metas.len();
            let inner = self.premise(inner);
            self.deepen(known);
            return inner.under(1);
        }
        let signs = ["~>", " = ", "!=", " notin ", " in ", " < ", " after "];
        let Some((sign, (left, right))) =
            signs.iter().find_map(|it| Some((it.trim(), text.split_once(it)?)))
        else {
            self.text = Text(text);
            let (is_negated, name) = (self.text.take("not "), Text(self.text.0).word());
            let id = calculus.judgments.iter().position(|it| it.name == name).expect(name);
            let claim =
                Claim::new(id, self.arguments(&calculus.judgments[id].inputs, &[]), Vec::new());
            return if is_negated { Premise::Not(claim) } else { Premise::holds(claim) };
        };
        let called = calculus.functions.iter().find(|(it, _)| it.name == Text(right).word());
        let kind = called
            .map_or(if right.starts_with('#') { Kind::Number } else { term }, |it| it.0.outputs[0]);
        match sign {
            "~>" => Premise::holds(Claim::new(
                0,
                vec![self.whole(left, term)],
                vec![self.whole(right, term)],
            )),
            "=" => Premise::Equal(self.whole(left, kind), self.whole(right, kind)),
            "!=" => Premise::Differ(self.whole(left, kind), self.whole(right, kind)),
            _ => match (sign, [left, right].map(|name| self.meta(name, Kind::Number, &[]))) {
                ("<", [a, b]) => Premise::Less(a, b),
                ("after", [a, b]) => Premise::Precedes(a, b),
                (_, [key, map]) => Premise::Key { key, map, is_in: sign == "in" },
            },
        }
    }

    /// The metavariables from this one on were first matched under a `...`.
    fn deepen(&mut self, start: usize) {
        self.draft.rule.metas[start..].iter_mut().for_each(|meta| meta.depth += 1);
    }

    fn meta(&mut self, name: &'static str, kind: Kind, scope: &[Binder]) -> usize {
        *self.names.entry(name).or_insert_with(|| self.draft.meta(kind, scope))
    }

    fn arguments(&mut self, kinds: &[Kind], scope: &[Binder]) -> Vec<Pat> {
        self.text.word();
        let argument = |kind: &Kind| {
            assert!(self.text.take("(") || self.text.take(","), "at `{}`", self.text.0);
            self.term(*kind, scope)
        };
        let args = kinds.iter().map(argument).collect();
        self.text.expect(")");
        args
    }

    fn binder(&mut self) -> Binder {
        let (is_group, name) = (self.text.take("["), self.text.word());
        self.text.expect(if is_group { "...]." } else { "." });
        *self.names.entry(name).or_insert_with(|| self.draft.binder(0, is_group))
    }

    /// Something that `...` may follow.
    fn item(&mut self, read: impl FnOnce(&mut Self) -> Pat) -> Pat {
        let (known, item) = (self.draft.rule.metas.len(), read(self));
        if !self.text.take("...") {
            return item;
        }
        self.deepen(known);
        item.each()
    }

    fn structure(&mut self, kind: Kind, scope: &[Binder]) -> Pat {
        let mut items = Vec::new();
        while !self.text.take("]") {
            items.push(self.item(|this| match kind {
                _ if this.text.take("..") => Pat::Form(Form::Rest, vec![this.term(kind, scope)]),
                Kind::Map(inner) => {
                    let (is_bracketed, key) = (this.text.take("("), this.term(Kind::Number, scope));
                    this.text.expect("=>");
                    let value = this.term(*inner, scope);
                    this.text.expect(if is_bracketed { ")" } else { "" });
                    Pat::Form(Form::Entry, vec![key, value])
                }
                Kind::List(inner) => this.term(*inner, scope),
                _ => panic!("no sequence belongs at `{}`", this.text.0),
            }));
            self.text.take(",");
        }
        Pat::Form(if matches!(kind, Kind::Map(_)) { Form::Map } else { Form::List }, items)
    }

    fn term(&mut self, kind: Kind, scope: &[Binder]) -> Pat {
        let (calculus, name) = (self.draft.calculus, Text(self.text.0).word());
        if let Some(id) = calculus.functions.iter().position(|(it, _)| it.name == name) {
            return Pat::Form(
                Form::Call(id),
                self.arguments(&calculus.functions[id].0.inputs, scope),
            );
        }
        self.text.word();
        match name {
            "" if self.text.take("[") => self.structure(kind, scope),
            "" if self.text.take("#") => Pat::Length(self.names[self.text.word()]),
            "" if self.text.take("+") => Pat::Next(self.names[self.text.word()]),
            "" if self.text.take("_") => self.draft.wildcard(kind, scope),
            _ if let Ok(number) = name.parse() => Pat::Number(number),
            _ if let Some(op) = calculus.ops.iter().position(|op| op.name == name) => {
                let argument = |(sorts, kind): &(Vec<Sort>, Kind)| {
                    assert!(self.text.take("(") || self.text.take(","), "at `{}`", self.text.0);
                    let binders: Vec<_> = sorts.iter().map(|_| self.binder()).collect();
                    (binders.clone(), self.term(*kind, &[scope, &binders].concat()))
                };
                let args: Vec<_> = calculus.ops[op].args.iter().map(argument).collect();
                self.text.expect(if args.is_empty() { "" } else { ")" });
                Pat::Op(op, args)
            }
            _ if name.starts_with(char::is_uppercase) => self.metavariable(name, kind, scope),
            _ => Pat::Var(
                *self
                    .names
                    .get(name)
                    .unwrap_or_else(|| panic!("`{name}` before `{}`", self.text.0)),
            ),
        }
    }

    fn metavariable(&mut self, name: &'static str, kind: Kind, scope: &[Binder]) -> Pat {
        let (meta, mut pairs) = (self.meta(name, kind, scope), Vec::new());
        if self.text.take("{") {
            let (binder, is_group) = (self.names[self.text.word()], self.text.take("..."));
            self.text.expect(":=");
            let term = self.item(|this| this.term(Kind::Sort(0), scope));
            pairs.push((binder, if is_group { Pat::list([term]) } else { term }));
            self.text.expect("}");
        }
        let pat = Pat::Meta(meta, pairs);
        let Some(context) = CONTEXTS.iter().position(|it| name.starts_with(it)) else { return pat };
        if !self.text.take("[") {
            self.draft.rule.metas[meta].role = Role::Hole(context);
            return pat;
        }
        self.draft.rule.metas[meta].role = Role::Context(context);
        let inside = self.term(kind, scope);
        self.text.expect("]");
        Pat::Form(Form::Plug, vec![pat, inside])
    }
}
