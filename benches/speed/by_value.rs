//! The second speed baseline: a hand-written closure interpreter for call by value.

use std::rc::Rc;

pub enum Term {
    Var(usize),
    Abs(Box<Term>),
    /// A function whose body sees itself at index 1, and its argument at index 0.
    Recursive(Box<Term>),
    App(Box<Term>, Box<Term>),
    Num(i64),
    Add(Box<Term>, Box<Term>),
    Sub(Box<Term>, Box<Term>),
    Less(Box<Term>, Box<Term>),
    If(Box<Term>, Box<Term>, Box<Term>),
}

#[derive(Clone)]
pub enum Value<'t> {
    Num(i64),
    Bool(bool),
    Closure(&'t Term, Env<'t>),
    Recursive(&'t Term, Env<'t>),
}

pub type Env<'t> = Option<Rc<Entry<'t>>>;
pub struct Entry<'t>(Value<'t>, Env<'t>);

pub fn eval<'t>(term: &'t Term, env: &Env<'t>) -> Value<'t> {
    let number = |term| match eval(term, env) {
        Value::Num(number) => number,
        _ => panic!("the term is well typed"),
    };
    let with = |value, env| Some(Rc::new(Entry(value, env)));
    match term {
        Term::Var(index) => {
            let mut entries = std::iter::successors(env.as_deref(), |entry| entry.1.as_deref());
            entries.nth(*index).expect("the term is closed").0.clone()
        }
        Term::Abs(body) => Value::Closure(body, env.clone()),
        Term::Recursive(body) => Value::Recursive(body, env.clone()),
        Term::App(fun, arg) => match (eval(fun, env), eval(arg, env)) {
            (Value::Closure(body, rest), arg) => eval(body, &with(arg, rest)),
            (Value::Recursive(body, rest), arg) => {
                eval(body, &with(arg, with(Value::Recursive(body, rest.clone()), rest)))
            }
            _ => panic!("the term is well typed"),
        },
        Term::Num(number) => Value::Num(*number),
        Term::Add(a, b) => Value::Num(number(a).wrapping_add(number(b))),
        Term::Sub(a, b) => Value::Num(number(a).wrapping_sub(number(b))),
        Term::Less(a, b) => Value::Bool(number(a) < number(b)),
        Term::If(test, yes, no) => {
            eval(if matches!(eval(test, env), Value::Bool(true)) { yes } else { no }, env)
        }
    }
}
