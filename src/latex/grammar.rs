//! The productions of a signature's sorts.

use super::characters::text;
use super::formula::Formula;
use crate::Name;
use redmon_runtime::untyped::spec::{Kind, Notation, Op, Pat, SortId, Spec};
use redmon_runtime::untyped::text::{Symbol, Token};
use redmon_runtime::untyped::{Hints, Node, Theory};

/// The letters for the variables of each sort.
const VARIABLES: [&str; 5] = ["xyz", "abc", "uvw", "pqr", "ijk"];

pub fn grammar(theory: &Theory) -> String {
    let spec = theory.spec;
    let math = |term: &Node| Formula::printed(theory, |mut out| out.term(term)).source;
    let sorts = (0..spec.sorts.len() as SortId).map(|sort| {
        let mut sign = math(&placeholder(spec, Kind::Sort(sort))) + r" &\;\;&{::=}";
        let rows = productions(spec, sort).into_iter().map(|(term, name)| {
            let sign = std::mem::replace(&mut sign, "&&{\\mid}".to_owned());
            format!(
                r"{sign}\;\; && &{} &\qquad&\text{{\redmonname{{{}}}}}",
                math(&term),
                text(name)
            )
        });
        rows.collect::<Vec<_>>().join(" \\\\\n")
    });
    let rows = sorts.collect::<Vec<_>>().join(" \\\\[1ex]\n");
    format!("{{\\allowdisplaybreaks\\begin{{alignat*}}{{4}}\n{rows}\n\\end{{alignat*}}}}%\n")
}

/// What stands for any term of a sort, or any value of a type.
pub fn placeholder(spec: &Spec, kind: Kind) -> Node {
    match kind {
        Kind::Sort(sort) => Symbol::node(Token::Meta, spec.sort_name(sort)),
        Kind::Data(data) => Symbol::node(Token::Code, data.name),
        _ => todo!(),
    }
}

/// The forms that a term of the sort can take, each with its name.
fn productions(spec: &Spec, sort: SortId) -> Vec<(Node, &'static str)> {
    let mut forms = Vec::new();
    for op in spec.ops.iter().filter(|op| op.sort == sort) {
        let args = op.args.iter().map(|arg| placeholder(spec, arg.kind));
        forms.push((Node::op(op, args.collect(), binders(op, &mut Vec::new())), op.name));
        for notation in spec.notations.iter().filter(|notation| is_special_case(notation, op)) {
            forms.push((instance(spec, notation, &notation.args[0], &mut Vec::new()), op.name));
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

fn instance(spec: &Spec, notation: &Notation, pat: &Pat, named: &mut Vec<SortId>) -> Node {
    match pat {
        Pat::Var(index, sort) => Node::bound(*index, *sort),
        Pat::Meta(hole, _) => placeholder(spec, notation.holes[usize::from(*hole)]),
        Pat::Expr(literal) => Node::data(literal.constant()),
        Pat::Op(op, _, args) => {
            let hints = binders(spec.op(*op), named);
            let args = args.iter().map(|arg| instance(spec, notation, arg, named));
            Node::op(spec.op(*op), args.collect(), hints)
        }
        _ => todo!(),
    }
}

/// Names for the binders of an operation, after those of the `named` sorts.
fn binders(op: &Op, named: &mut Vec<SortId>) -> Hints {
    let sorts = op.args.iter().flat_map(|arg| arg.binders);
    let name = |sort: &SortId| {
        let number = named.iter().filter(|earlier| *earlier == sort).count();
        named.push(*sort);
        Some(Name::from(variable(*sort, number)))
    };
    sorts.map(name).collect()
}

fn variable(sort: SortId, number: usize) -> String {
    let sort = usize::from(sort);
    let letters = VARIABLES[sort % VARIABLES.len()];
    let letter = &letters[number % letters.len()..][..1];
    let subscript = (number >= letters.len()).then(|| (number / letters.len()).to_string());
    format!("{letter}{}{}", subscript.unwrap_or_default(), "'".repeat(sort / VARIABLES.len()))
}
