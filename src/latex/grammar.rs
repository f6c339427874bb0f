//! The productions of a signature's sorts.

use super::characters::text;
use super::formula::{Formula, lines};
use crate::Name;
use crate::figures::{Lettering, NotationBinder, notation_binders, print_context};
use redmon_runtime::untyped::spec::{BinderId, Kind, MetaId, Notation, Op, Pat, SortId, Spec};
use redmon_runtime::untyped::text::{Symbol, Token};
use redmon_runtime::untyped::{Args, Node, Theory};

/// The letters for the variables of each sort.
const VARIABLES: [&str; 5] = ["xyz", "abc", "uvw", "pqr", "ijk"];

pub fn grammar(theory: &Theory) -> String {
    let spec = theory.spec;
    let math = |term: &Node| Formula::printed(theory, |mut out| out.term(term)).source;
    let sorts = (0..spec.sorts.len() as SortId).map(|sort| {
        let mut sign = math(&placeholder(spec, Kind::Sort(sort))) + r" &\;\;&{::=}";
        let forms = productions(spec, sort).into_iter();
        let mut forms: Vec<_> = forms.map(|(term, name)| (math(&term), name)).collect();
        // A notation with `...` may be for all the terms of its operation.
        forms.dedup();
        let rows = forms.into_iter().map(|(term, name)| {
            let sign = std::mem::replace(&mut sign, "&&{\\mid}".to_owned());
            format!(r"{sign}\;\; && &{term} &\qquad&\text{{\redmonname{{{}}}}}", text(name))
        });
        rows.collect::<Vec<_>>().join(" \\\\\n")
    });
    let rows = sorts.collect::<Vec<_>>().join(" \\\\[1ex]\n");
    let context = |it| Formula::printed(theory, |mut out| print_context(&mut out, spec, it));
    format!("{{\\allowdisplaybreaks\\begin{{alignat*}}{{4}}\n{rows}\n\\end{{alignat*}}}}%\n")
        + &lines(spec.contexts.iter().map(context))
}

/// What stands for any term of a sort, or any value of a type.
pub fn placeholder(spec: &Spec, kind: Kind) -> Node {
    match kind {
        Kind::Sort(sort) => Symbol::node(Token::Meta, spec.sort_name(sort)),
        Kind::Data(data) => Symbol::node(Token::Code, data.name),
        Kind::List(element) => Node::list([Symbol::dots(placeholder(spec, *element))]),
        Kind::Map(keys, value) => {
            let [key, value] = [Kind::Data(keys.data), *value].map(|it| placeholder(spec, it));
            Node::list([Symbol::dots(Node::pair(key, value))])
        }
        Kind::Names | Kind::Part => Symbol::node(Token::Meta, "_"),
    }
}

/// The forms that a term of the sort can take, each with its name.
fn productions(spec: &Spec, sort: SortId) -> Vec<(Node, &'static str)> {
    let mut forms = Vec::new();
    for op in spec.ops.iter().filter(|op| op.sort == sort) {
        forms.push((production(spec, op), op.name));
        for notation in spec.notations.iter().filter(|notation| is_special_case(notation, op)) {
            let letters = BySort { spec, notation, binders: notation_binders(spec, notation) };
            forms.push((letters.instance(spec, &notation.args[0], &[]), op.name));
        }
    }
    // Every sort has variables, but papers list only those that matter.
    let is_bound = spec.ops.iter().flat_map(|op| op.args).any(|arg| arg.binders.contains(&sort));
    if is_bound || forms.is_empty() {
        forms.insert(0, (Symbol::node(Token::Variable, variable(sort, 0)), "variable"));
    }
    forms
}

/// Whether the notation is for only some of the terms that start with the operation.
fn is_special_case(notation: &Notation, op: &Op) -> bool {
    matches!(notation.args, [Pat::Op(id, _, args)] if notation.judgment.is_none()
        && *id == op.id
        && !args.iter().all(|arg| matches!(arg, Pat::Meta(..))))
}

fn production(spec: &Spec, op: &'static Op) -> Node {
    let sorts: Vec<_> = op.args.iter().flat_map(|arg| arg.binders).copied().collect();
    let mut args: Args = op.args.iter().map(|arg| placeholder(spec, arg.kind)).collect();
    for (binder, names) in (0..args.len()).flat_map(|at| op.groups(at)).enumerate() {
        if let Some(at) = names {
            args[at] = Symbol::node(Token::Variable, last_variable(&sorts[..=binder]));
        }
    }
    let name = |binder| Some(Name::from(last_variable(&sorts[..=binder])));
    Node::op(op, args, (0..sorts.len()).map(name).collect())
}

/// Calls the parts of a notation after their sorts.
struct BySort<'a> {
    spec: &'a Spec,
    notation: &'a Notation,
    binders: Vec<NotationBinder>,
}

impl Lettering for BySort<'_> {
    fn hole(&self, hole: MetaId) -> Node {
        match self.binders.iter().find(|binder| binder.group == Some(hole)) {
            Some(binder) => Symbol::node(Token::Variable, self.binder(binder.id)),
            None => placeholder(self.spec, self.notation.holes[usize::from(hole)]),
        }
    }

    fn binder(&self, binder: BinderId) -> String {
        let before = self.binders.iter().take_while(|it| it.id != binder).count();
        last_variable(&Vec::from_iter(self.binders[..=before].iter().map(|it| it.sort)))
    }
}

/// The name of the last of some binders with these sorts.
fn last_variable(sorts: &[SortId]) -> String {
    let sort = sorts[sorts.len() - 1];
    variable(sort, sorts.iter().filter(|other| **other == sort).count() - 1)
}

fn variable(sort: SortId, number: usize) -> String {
    let sort = usize::from(sort);
    let letters = VARIABLES[sort % VARIABLES.len()];
    let letter = &letters[number % letters.len()..][..1];
    let subscript = (number >= letters.len()).then(|| (number / letters.len()).to_string());
    format!("{letter}{}{}", subscript.unwrap_or_default(), "'".repeat(sort / VARIABLES.len()))
}
