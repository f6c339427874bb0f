//! From a program to the configuration that it starts in: a fold, and then a substitution.

use super::semantics::Constructor;
use super::semantics::fun::{self, Case, Conf, Operator, Term};
use super::syntax::{NullTest, program};
use redmon::{BigInt, Carrier, Many, Names, Substitution, prelude::*};

/// An empty store, and the program without its sugar.
pub fn start(program: &program::Term) -> Conf {
    // Only free names are replaced, so a program may shadow these.
    let predefined = Substitution::new()
        .with("head", fun::primitive(fun::head()))
        .with("tail", fun::primitive(fun::tail()))
        .with("ref", fun::primitive(fun::r#ref()))
        .with("callcc", fun::primitive(fun::callcc()))
        .with("cons", term!(fun: fun([case(hole, [h]. fun([case(hole, [t]. cons(h, t))]))])));
    fun::conf([], program::Sig::fold(&Desugar, program).substitute_all(&predefined))
}

struct Desugar;

/// The scope under a group of binders.
type Group<S> = <S as Scope>::Under<Many<Term>>;

impl program::Algebra for Desugar {
    type Var = Term;
    type Term = Term;
    type Operator = Operator;
    type Case = Case;
    type Body = Term;
    type Definition = Term;
    type Pattern = Pattern;
    erase!(program: Type, Variant);
    reuse!(fun: operations only
        int, bool, text, data, app, seq, if, get, set, or, and, not, neg, binary, fun, let, letrec, try,
        lt, le, gt, ge, eq, ne, plus, minus, concat, times, div, mod
    );

    fn var<X: Variable, S: Scope>(&self, variable: Term<X, S>) -> Term<X, S> {
        variable
    }

    fn null_test<X: Variable, S: Scope>(&self, _: NullTest) -> Term<X, S> {
        fun::primitive(fun::null())
    }

    fn list<X: Variable, S: Scope>(&self, items: Vec<Term<X, S>>) -> Term<X, S> {
        self.prepend(items, fun::nil())
    }

    fn prepend<X: Variable, S: Scope>(
        &self,
        items: Vec<Term<X, S>>,
        rest: Term<X, S>,
    ) -> Term<X, S> {
        items.into_iter().rfold(rest, |rest, item| fun::cons(item, rest))
    }

    fn datatype<X: Variable, S: Scope>(
        &self,
        _: Erased,
        _: Vec<Erased>,
        body: Term<X, S>,
    ) -> Term<X, S> {
        body
    }

    fn case<X: Variable, S: Scope>(
        &self,
        _: Names,
        pattern: Pattern,
        names: Names,
        body: Term<X, Group<S>>,
    ) -> Case<X, S> {
        let term = pattern.term.map(|_| unreachable!("holes stand for its variables")).embed();
        if pattern.holes == names.len() {
            fun::case(term, names, body)
        } else {
            fun::case(term, pattern.holes, fun::wrong("a pattern has one name twice".to_owned()))
        }
    }

    fn returns<X: Variable, S: Scope>(&self, body: Term<X, S>) -> Term<X, S> {
        body
    }

    fn curried<X: Variable, S: Scope>(&self, case: Case<X, S>) -> Term<X, S> {
        fun::fun([case])
    }

    fn is<X: Variable, S: Scope>(&self, body: Term<X, S>) -> Term<X, S> {
        body
    }

    fn takes<X: Variable, S: Scope>(
        &self,
        own: Names,
        pattern: Pattern,
        names: Names,
        body: Term<X, Group<S>>,
    ) -> Term<X, S> {
        self.curried(self.case::<X, S>(own, pattern, names, body))
    }

    fn a_var<X: Variable, S: Scope>(&self, _: Term<X, S>) -> Pattern {
        Pattern::hole()
    }

    fn an_int<X: Variable, S: Scope>(&self, number: BigInt) -> Pattern {
        Pattern::of([], |_| fun::int(number))
    }

    fn a_bool<X: Variable, S: Scope>(&self, truth: bool) -> Pattern {
        Pattern::of([], |_| fun::bool(truth))
    }

    fn a_text<X: Variable, S: Scope>(&self, text: String) -> Pattern {
        Pattern::of([], |_| fun::text(text))
    }

    fn a_data<X: Variable, S: Scope>(&self, name: Constructor, parts: Vec<Pattern>) -> Pattern {
        Pattern::of(parts, |parts| fun::data(name, parts))
    }

    fn a_list<X: Variable, S: Scope>(&self, items: Vec<Pattern>) -> Pattern {
        Pattern::of(items, |items| self.list(items))
    }

    fn a_prepend<X: Variable, S: Scope>(&self, items: Vec<Pattern>, rest: Pattern) -> Pattern {
        let Pattern { term, holes } = Pattern::of(items, |items| self.prepend(items, rest.term));
        Pattern { term, holes: holes + rest.holes }
    }
}

/// What a pattern becomes: a value with a hole for each of its variables.
#[derive(Clone)]
struct Pattern {
    term: Term,
    holes: usize,
}

impl Pattern {
    fn hole() -> Pattern {
        Pattern { term: fun::hole(), holes: 1 }
    }

    fn of(parts: impl Into<Vec<Pattern>>, build: impl FnOnce(Vec<Term>) -> Term) -> Pattern {
        let (terms, holes): (_, Vec<_>) =
            parts.into().into_iter().map(|it| (it.term, it.holes)).unzip();
        Pattern { term: build(terms), holes: holes.iter().sum() }
    }
}

impl Carrier for Pattern {
    type At<X: Variable, S: Scope> = Pattern;
    type Binder = Erased;

    fn variable<X: Variable, S: Scope>(_: Var<Erased, X, S>) -> Pattern {
        Pattern::hole()
    }
}
