//! A CEK machine for the part of FUN that the benchmarks use, as one would write it by hand.

use redmon::BigInt;
use std::{cell::RefCell, rc::Rc};

pub enum Term {
    Constant(Value),
    /// How many entries back in the environment.
    Var(usize),
    Data(Rc<str>, Vec<Term>),
    Fun(Vec<(Pattern, Term)>),
    Let(Vec<Term>, Box<Term>),
    Letrec(Vec<Vec<(Pattern, Term)>>, Box<Term>),
    If(Box<[Term; 3]>),
    Get(Box<Term>),
    Binary(Operator, Box<[Term; 2]>),
}

#[derive(Clone, Copy)]
pub enum Operator {
    Apply,
    Cons,
    Set,
    Then,
    Add,
    Subtract,
    Multiply,
    Remainder,
    Less,
    AtMost,
}

pub enum Pattern {
    Hole,
    Int(BigInt),
    Nil,
    Cons(Box<[Pattern; 2]>),
    Data(Rc<str>, Vec<Pattern>),
}

type Cases = &'static [(Pattern, Term)];

#[derive(Clone)]
pub enum Value {
    Int(Rc<BigInt>),
    Bool(bool),
    Nil,
    Cons(Rc<(Value, Value)>),
    Data(Rc<str>, Rc<Vec<Value>>),
    Closure(Cases, Env),
    /// One of a group of functions, whose environment lacks the group.
    Recursive(&'static [Vec<(Pattern, Term)>], usize, Env),
    Reference(Rc<RefCell<Value>>),
    Continuation(Stack),
    Ref,
    Callcc,
}

type Env = Option<Rc<Entry>>;
pub struct Entry(Value, Env);

type Stack = Option<Rc<Link>>;
#[derive(Clone)]
pub struct Link(Frame, Stack);

#[derive(Clone)]
enum Frame {
    Left(Operator, &'static Term, Env),
    Right(Operator, Value),
    If(&'static [Term; 3], Env),
    Get,
    /// The term whose arguments these are, and their values so far.
    Many(&'static Term, Vec<Value>, Env),
}

enum State {
    Evaluate(&'static Term, Env),
    Return(Value),
}

fn bind(value: Value, env: Env) -> Env {
    Some(Rc::new(Entry(value, env)))
}

fn bind_group(group: &'static [Vec<(Pattern, Term)>], env: &Env) -> Env {
    (0..group.len())
        .fold(env.clone(), |inner, at| bind(Value::Recursive(group, at, env.clone()), inner))
}

fn matches(pattern: &Pattern, value: &Value, env: Env) -> Option<Env> {
    match (pattern, value) {
        (Pattern::Hole, _) => Some(bind(value.clone(), env)),
        (Pattern::Int(a), Value::Int(b)) => (a == &**b).then_some(env),
        (Pattern::Nil, Value::Nil) => Some(env),
        (Pattern::Cons(parts), Value::Cons(cell)) => {
            matches(&parts[1], &cell.1, matches(&parts[0], &cell.0, env)?)
        }
        (Pattern::Data(a, parts), Value::Data(b, values)) if a == b => parts
            .iter()
            .zip(&**values)
            .try_fold(env, |env, (part, value)| matches(part, value, env)),
        _ => None,
    }
}

pub fn run(term: &'static Term) -> Value {
    let (mut state, mut stack) = (State::Evaluate(term, None), None);
    loop {
        state = match state {
            State::Evaluate(term, env) => evaluate(term, env, &mut stack),
            State::Return(value) => {
                let Some(link) = stack.take() else { return value };
                let Link(frame, rest) = Rc::unwrap_or_clone(link);
                stack = rest;
                resume(frame, value, &mut stack)
            }
        }
    }
}

fn enter(frame: Frame, term: &'static Term, env: Env, stack: &mut Stack) -> State {
    *stack = Some(Rc::new(Link(frame, stack.take())));
    State::Evaluate(term, env)
}

fn evaluate(term: &'static Term, env: Env, stack: &mut Stack) -> State {
    match term {
        Term::Constant(value) => State::Return(value.clone()),
        Term::Var(index) => {
            let mut entries = std::iter::successors(env.as_deref(), |entry| entry.1.as_deref());
            State::Return(entries.nth(*index).expect("it is bound").0.clone())
        }
        Term::Fun(cases) => State::Return(Value::Closure(cases, env)),
        Term::Letrec(group, body) => State::Evaluate(body, bind_group(group, &env)),
        Term::Data(..) | Term::Let(..) => go_on(term, Vec::new(), env, stack),
        Term::If(parts) => enter(Frame::If(parts, env.clone()), &parts[0], env, stack),
        Term::Get(inner) => enter(Frame::Get, inner, env, stack),
        Term::Binary(operator, parts) => {
            enter(Frame::Left(*operator, &parts[1], env.clone()), &parts[0], env, stack)
        }
    }
}

fn go_on(term: &'static Term, values: Vec<Value>, env: Env, stack: &mut Stack) -> State {
    match term {
        Term::Data(_, args) | Term::Let(args, _) if let Some(next) = args.get(values.len()) => {
            enter(Frame::Many(term, values, env.clone()), next, env, stack)
        }
        Term::Data(name, _) => State::Return(Value::Data(name.clone(), Rc::new(values))),
        Term::Let(_, body) => {
            State::Evaluate(body, values.into_iter().fold(env, |env, it| bind(it, env)))
        }
        _ => unreachable!("it has no list of arguments"),
    }
}

fn resume(frame: Frame, value: Value, stack: &mut Stack) -> State {
    match (frame, value) {
        (Frame::Left(Operator::Then, next, env), _) => State::Evaluate(next, env),
        (Frame::Left(operator, right, env), value) => {
            enter(Frame::Right(operator, value), right, env, stack)
        }
        (Frame::Right(Operator::Apply, function), value) => apply(function, value, stack),
        (Frame::Right(operator, left), right) => State::Return(operate(operator, left, right)),
        (Frame::If(parts, env), Value::Bool(test)) => {
            State::Evaluate(&parts[if test { 1 } else { 2 }], env)
        }
        (Frame::Get, Value::Reference(cell)) => State::Return(cell.borrow().clone()),
        (Frame::Many(term, mut values, env), value) => {
            values.push(value);
            go_on(term, values, env, stack)
        }
        _ => panic!("the program is stuck"),
    }
}

fn apply(function: Value, value: Value, stack: &mut Stack) -> State {
    let (cases, env): (Cases, _) = match function {
        Value::Closure(cases, env) => (cases, env),
        Value::Recursive(group, at, env) => (&group[at], bind_group(group, &env)),
        Value::Ref => return State::Return(Value::Reference(Rc::new(RefCell::new(value)))),
        Value::Callcc => return apply(value, Value::Continuation(stack.clone()), stack),
        Value::Continuation(saved) => {
            *stack = saved;
            return State::Return(value);
        }
        _ => panic!("the program is stuck"),
    };
    let fits = |(pattern, body): &'static (Pattern, Term)| {
        Some(State::Evaluate(body, matches(pattern, &value, env.clone())?))
    };
    cases.iter().find_map(fits).expect("some case matches")
}

fn operate(operator: Operator, left: Value, right: Value) -> Value {
    match (operator, left, right) {
        (Operator::Cons, first, rest) => Value::Cons(Rc::new((first, rest))),
        (Operator::Set, Value::Reference(cell), value) => {
            cell.replace(value.clone());
            value
        }
        (Operator::Add, Value::Int(a), Value::Int(b)) => Value::Int(Rc::new(&*a + &*b)),
        (Operator::Subtract, Value::Int(a), Value::Int(b)) => Value::Int(Rc::new(&*a - &*b)),
        (Operator::Multiply, Value::Int(a), Value::Int(b)) => Value::Int(Rc::new(&*a * &*b)),
        (Operator::Remainder, Value::Int(a), Value::Int(b)) => Value::Int(Rc::new(&*a % &*b)),
        (Operator::Less, Value::Int(a), Value::Int(b)) => Value::Bool(a < b),
        (Operator::AtMost, Value::Int(a), Value::Int(b)) => Value::Bool(a <= b),
        _ => panic!("the program is stuck"),
    }
}
