//! Programs in FUN, beside a CEK machine.

use crate::cek::{self, Operator, Pattern, Value};
use crate::fun_example::{desugar, semantics::fun};
use crate::race::Race;
use redmon::Data;
use redmon::prelude::*;
use redmon_runtime::untyped::{Node, Shape};
use std::{hint::black_box, rc::Rc};

const ACKERMANN: &str = "
letrec ack = fun Pair(0, n) -> n + 1
           | Pair(m, 0) -> ack Pair(m - 1, 1)
           | Pair(m, n) -> ack Pair(m - 1, ack Pair(m, n - 1))
in ack Pair(3, 5)";

const SORT: &str = "
letrec numbers n seed = if n < 1 then [] else [seed | numbers (n - 1) (seed * 75 % 65537)]
   and insert x = fun [] -> [x] | [y | ys] -> if x <= y then [x, y | ys] else [y | insert x ys]
   and sort = fun [] -> [] | [x | xs] -> insert x (sort xs)
   and digest sum = fun [] -> sum | [x | xs] -> digest ((sum * 31 + x) % 1000003) xs
in digest 0 (sort (numbers 300 1))";

const CALLCC: &str = "
let again = ref 0 and count = ref 0 and total = ref 0 in
(callcc (fun k -> again := k; 0);
 count := @count + 1;
 total := @total + callcc (fun leave -> 1 + leave @count);
 if @count < 20000 then @again 0 else @total)";

pub fn run(race: &mut Race) {
    for (work, text) in [("fun-ackermann", ACKERMANN), ("fun-sort", SORT), ("fun-callcc", CALLCC)] {
        let start = desugar::start(&text.parse().unwrap());
        let program = &*Box::leak(Box::new(term(&start.node().args()[1], &mut Vec::new())));
        let Value::Int(expected) = cek::run(program) else { panic!("the result is a number") };
        let fun::ConfView::Conf(_, result) = fun::Sig::normalize(&start).unwrap().term.view()
        else {
            panic!()
        };
        assert_eq!(result.to_string(), expected.to_string());
        let by_hand = || drop(black_box(cek::run(program)));
        race.run(work, &|| drop(black_box(fun::Sig::normalize(&start))), ("cek", &by_hand));
    }
}

fn name(node: &Node) -> &'static str {
    node.operation().map_or("", |op| op.name)
}

fn constructor(node: &Node) -> Rc<str> {
    node.datum().get::<crate::fun_example::semantics::Constructor>().write().into()
}

/// `widths` has the number of variables of each group around the term.
fn term(node: &Node, widths: &mut Vec<usize>) -> cek::Term {
    if let Shape::Bound(index, _) = node.shape() {
        let inner = widths.iter().rev().take(index as usize + 1).sum::<usize>();
        return cek::Term::Var(inner - 1 - node.member().unwrap() as usize);
    }
    let args = node.args();
    let operator = match (name(node), args.first().map_or("", name)) {
        ("int", _) => return cek::Term::Constant(Value::Int(Rc::new(args[0].datum().get()))),
        ("nil", _) => return cek::Term::Constant(Value::Nil),
        ("primitive", "ref") => return cek::Term::Constant(Value::Ref),
        ("primitive", "callcc") => return cek::Term::Constant(Value::Callcc),
        ("data", _) => {
            return cek::Term::Data(
                constructor(&args[0]),
                args[1].items().map(|it| term(it, widths)).collect(),
            );
        }
        ("fun", _) => return cek::Term::Fun(cases(node, widths)),
        ("if", _) => return cek::Term::If([0, 1, 2].map(|at| term(&args[at], widths)).into()),
        ("get", _) => return cek::Term::Get(term(&args[0], widths).into()),
        ("let", _) => {
            let values = args[0].items().map(|it| term(it, widths)).collect();
            return under(&args[1], widths, |widths| {
                cek::Term::Let(values, term(&args[2], widths).into())
            });
        }
        ("letrec", _) => {
            return under(&args[0], widths, |widths| {
                let group = args[1].items().map(|it| cases(it, widths)).collect();
                cek::Term::Letrec(group, term(&args[3], widths).into())
            });
        }
        ("app", _) => Operator::Apply,
        ("cons", _) => Operator::Cons,
        ("set", _) => Operator::Set,
        ("seq", _) => Operator::Then,
        ("binary", "plus") => Operator::Add,
        ("binary", "minus") => Operator::Subtract,
        ("binary", "times") => Operator::Multiply,
        ("binary", "mod") => Operator::Remainder,
        ("binary", "lt") => Operator::Less,
        ("binary", "le") => Operator::AtMost,
        other => panic!("the machine has no {other:?}"),
    };
    cek::Term::Binary(operator, [2, 1].map(|back| term(&args[args.len() - back], widths)).into())
}

fn under<T>(names: &Node, widths: &mut Vec<usize>, inside: impl FnOnce(&mut Vec<usize>) -> T) -> T {
    widths.push(names.names().unwrap().len());
    let result = inside(widths);
    widths.pop();
    result
}

fn cases(function: &Node, widths: &mut Vec<usize>) -> Vec<(Pattern, cek::Term)> {
    let case = |case: &Node| {
        (pattern(&case.args()[0]), under(&case.args()[1], widths, |it| term(&case.args()[2], it)))
    };
    function.args()[0].items().map(case).collect()
}

fn pattern(node: &Node) -> Pattern {
    let args = node.args();
    match name(node) {
        "hole" => Pattern::Hole,
        "int" => Pattern::Int(args[0].datum().get()),
        "nil" => Pattern::Nil,
        "cons" => Pattern::Cons([0, 1].map(|at| pattern(&args[at])).into()),
        "data" => Pattern::Data(constructor(&args[0]), args[1].items().map(pattern).collect()),
        other => panic!("the machine has no pattern {other}"),
    }
}
