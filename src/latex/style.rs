//! How a signature looks in print: its spellings and its letters.

use super::alphabet::Alphabet;
use super::characters::markup;
use super::forms::Forms;
use super::formula::{Formula, Writer, variable, verbatim};
use redmon_runtime::untyped::spec::{
    Arg, ContextId, Files, JudgmentId, Notation, Op, OpId, Pat, Piece, Premise, Spec,
};
use redmon_runtime::untyped::text::{Grammar, Printer, Purpose};
use std::sync::{Mutex, PoisonError};

pub struct Style {
    pub spec: &'static Spec,
    pub forms: Forms,
    pub alphabet: Alphabet,
    /// That of the signature with its spellings for print, and with an operation for each function.
    pub grammar: Grammar,
    /// By judgment: whether assumptions can bear on it.
    pub is_hypothetical: Vec<bool>,
}

impl Style {
    /// Tables are static, so those that are made for a signature are made once.
    pub fn of(spec: &'static Spec) -> &'static Style {
        static KNOWN: Mutex<Vec<&'static Style>> = Mutex::new(Vec::new());
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(style) = known.iter().find(|style| std::ptr::eq(style.spec, spec)) {
            return style;
        }
        let forms = Forms::new(spec);
        let style = Box::leak(Box::new(Style {
            spec,
            alphabet: Alphabet::new(spec, &forms),
            forms,
            grammar: Grammar::new(Box::leak(Box::new(respelled(spec))), Purpose::Print),
            is_hypothetical: hypothetical(spec),
        }));
        known.push(style);
        style
    }

    /// What `print` writes, where the variable `_0` is the first of `binders`.
    pub fn formula(&self, binders: &[String], print: impl FnOnce(Printer<'_>)) -> Formula {
        let mut writer = Writer::new(binders);
        print(Printer::new(&self.grammar, &mut writer));
        writer.finish()
    }

    /// The operation that prints as a call of this function.
    pub fn call(&self, function: JudgmentId) -> &'static Op {
        self.grammar.spec.op(call(self.spec, function))
    }

    pub fn context(&self, id: ContextId) -> String {
        let spelled = self.spec.latex.contexts.iter().rfind(|(own, _)| *own == id);
        spelled.map_or_else(|| variable(self.spec.context(id).name), |(_, latex)| markup(latex))
    }
}

fn call(spec: &Spec, function: JudgmentId) -> OpId {
    (spec.ops.len() + usize::from(function) - spec.judgments.len()) as OpId
}

/// As operations, calls get the brackets that their spellings need.
fn respelled(spec: &Spec) -> Spec {
    let calls = spec.functions.iter().zip(spec.ops.len() as OpId..).map(|(function, id)| {
        let (result, args) = function.positions.split_last().expect("a function has a result");
        let args = args.iter().map(|it| Arg { binders: &[], groups: &[], kind: it.kind });
        let sort = result.kind.sort().unwrap_or_default();
        Op { id, name: function.name, sort, args: Vec::from_iter(args).leak() }
    });
    let ops = spec.ops.iter().map(|op| Op { ..*op }).chain(calls);
    // The printer takes the first that fits, and an extension has the last word.
    let spelled = spec.latex.notations.iter().rev().map(|own| {
        let notation = Notation { spellings: vec![pieces(own.spellings[0])].leak(), ..*own };
        let Some(function) = own.judgment.filter(|id| spec.is_function(*id)) else {
            return notation;
        };
        let args = vec![Pat::Op(call(spec, function), &[], own.args)].leak();
        Notation { judgment: None, args, ..notation }
    });
    Spec {
        ops: Vec::from_iter(ops).leak(),
        notations: Vec::from_iter(spelled.chain(spec.notations.iter().copied())).leak(),
        files: Files { comments: &[], ..spec.files },
        ..*spec
    }
}

fn pieces(own: &'static [Piece]) -> &'static [Piece] {
    // A space with nothing else puts two holes side by side.
    let text = |text: &'static str| {
        if text.trim().is_empty() { text } else { verbatim(&markup(text)).leak() }
    };
    let piece = |piece: &Piece| match *piece {
        Piece::Text(own) => Piece::Text(text(own)),
        Piece::Repeat { pieces: inner, separator, at_least_once } => {
            Piece::Repeat { pieces: pieces(inner), separator: text(separator), at_least_once }
        }
        other => other,
    };
    Vec::from_iter(own.iter().map(piece)).leak()
}

/// The judgments that are assumed, and those whose premises lead to one.
fn hypothetical(spec: &Spec) -> Vec<bool> {
    let mut found = vec![false; spec.judgments.len() + spec.functions.len()];
    let mut todo = Vec::from_iter(spec.assumed());
    while let Some(id) = todo.pop() {
        if !std::mem::replace(&mut found[usize::from(id)], true) {
            let asks =
                |premise: &Premise| premise.hypothesis().is_some_and(|it| it.claim.judgment == id);
            let users = spec.rules.iter().filter(|rule| rule.premises.iter().any(asks));
            todo.extend(users.map(|rule| rule.conclusion.judgment));
        }
    }
    found
}
