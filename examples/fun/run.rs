//! The command `run`: the result of a program, or where it is stuck.

use super::semantics::fun::{self, Conf, ConfView, Term, TermView};
use redmon::{Data, Runner, cli::Refusal, prelude::*};

reduction_signature! {
    /// Why a term that is no value has no step.
    signature diagnosis extends fun {
        judgment stuck(in Term, out Term, out {String});
        rule stuck { stuck(E[T], T, why(T)) }

        function why(Term) -> {String} {
            why(unbound(_))                                     = "it is not bound";
            why(wrong(Why))                                     = Why;
            why(letrec([f...]. _, [f...]. _))                   = "`letrec` binds only functions";
            why(app(primitive(_), nil))                         = "the list is empty";
            why(binary(div, int(_), int(0)))                    = "division by zero";
            why(binary(mod, int(_), int(0)))                    = "division by zero";
            value(V) --- why(app(primitive(_), V))              = "the argument is no list";
            value(V) --- why(app(fun(_), V))                    = "no case matches the argument";
            value(V) --- why(if(V, _, _))                       = "the condition is no boolean";
            value(V) --- why(or(V, _))                          = "`||` takes booleans";
            value(V) --- why(and(V, _))                         = "`&&` takes booleans";
            value(V) --- why(not(V))                            = "`!` takes a boolean";
            value(V) --- why(neg(V))                            = "`-` takes an integer";
            value(V) --- why(get(V))                            = "`@` reads only a reference";
            value(V), value(W) --- why(set(V, W))               = "`:=` stores only in a reference";
            value(V), value(W) --- why(app(V, W))               = "only a function can be applied";
            value(V), value(W) --- why(binary(concat, V, W))    = "`^` takes strings";
            value(V), value(W) --- why(binary(_, V, W))         = "this operator takes integers";
            not list(W), value(V), value(W) --- why(cons(V, W)) = "the tail is no list";
        }
    }
}

/// Runs a configuration to its end.
pub fn run(start: &Conf, runner: &Runner<fun::Sig>) -> Result<String, Refusal> {
    // A name that nothing binds is a fault only if the program comes to it.
    let closed = start.bind(|name| fun::unbound(name.to_string()));
    let ConfView::Conf(_, end) = runner.normalize(&closed)?.term.view() else {
        unreachable!("a program starts with a store, and no step drops it")
    };
    let Some(stuck) = diagnosis::judgments::stuck(&end).first()? else { return Ok(spell(end)) };
    let (redex, why) = stuck.outputs();
    Err(match redex.view() {
        TermView::Unbound(name) => Refusal::Unbound(name.into()),
        TermView::Wrong(_) => Refusal::No(format!("stuck: {why}")),
        _ => Refusal::No(format!("stuck at `{redex:.40}`: {why}")),
    })
}

/// A value as a program would write it, but with `fun` for a function and `ref` for a reference.
fn spell(value: Term) -> String {
    // A stack of what is left to write, since values may nest deeper than calls can.
    let (mut text, mut todo) = (String::new(), vec![("", Some(value))]);
    while let Some((before, value)) = todo.pop() {
        text += before;
        let Some(value) = value else { continue };
        let (open, parts, close) = match value.view() {
            TermView::Int(_) | TermView::Bool(_) | TermView::Text(_) => {
                (value.to_string(), vec![], "")
            }
            TermView::Data(name, parts) if parts.is_empty() => (name.write(), parts, ""),
            TermView::Data(name, parts) => (name.write() + "(", parts, ")"),
            TermView::Nil | TermView::Cons(..) => ("[".to_owned(), items(value), "]"),
            TermView::Loc(_) => ("ref".to_owned(), vec![], ""),
            _ => ("fun".to_owned(), vec![], ""),
        };
        text += &open;
        todo.push((close, None));
        let parts = parts.into_iter().enumerate().rev();
        todo.extend(parts.map(|(at, part)| (if at == 0 { "" } else { ", " }, Some(part))));
    }
    text
}

fn items(mut list: Term) -> Vec<Term> {
    let mut items = Vec::new();
    while let TermView::Cons(item, rest) = list.view() {
        items.push(item);
        list = rest;
    }
    items
}
