//! The example `ml`, against Algorithm W.

#[allow(dead_code)]
#[path = "../../examples/ml.rs"]
mod example;

use crate::support::*;
use example::ml::{self, OfProof, Sig, Term, Type, ValueProof, judgments::of};
use redmon::testing::{check, satisfying, terms};
use redmon::{LimitError, Limits, Name, prelude::*};
use redmon_runtime::untyped::{Node, Search};
use std::collections::HashMap;

/// A type as Algorithm W has it.
#[derive(Clone, PartialEq)]
enum Mono {
    Variable(usize),
    Applied(&'static str, Vec<Mono>),
}

/// A type, and those of its variables that each use renames.
type Scheme = (Vec<usize>, Mono);

#[derive(Default)]
struct W {
    solved: Vec<Option<Mono>>,
}

fn applied<const N: usize>(name: &'static str, args: [&Mono; N]) -> Mono {
    Mono::Applied(name, args.into_iter().cloned().collect())
}

impl W {
    fn fresh(&mut self) -> Mono {
        self.solved.push(None);
        Mono::Variable(self.solved.len() - 1)
    }

    fn map(&self, mono: &Mono, rename: &mut dyn FnMut(usize) -> Mono) -> Mono {
        match mono {
            Mono::Variable(at) => match &self.solved[*at] {
                Some(value) => self.map(value, rename),
                None => rename(*at),
            },
            Mono::Applied(name, args) => {
                Mono::Applied(name, args.iter().map(|it| self.map(it, rename)).collect())
            }
        }
    }

    fn variables(&self, mono: &Mono) -> Vec<usize> {
        let mut found = Vec::new();
        self.map(mono, &mut |at| {
            found.extend(Some(at).filter(|at| !found.contains(at)));
            Mono::Variable(at)
        });
        found
    }

    fn unify(&mut self, a: &Mono, b: &Mono) -> Option<()> {
        match [a, b].map(|it| self.map(it, &mut Mono::Variable)) {
            [a, b] if a == b => Some(()),
            [Mono::Variable(at), other] | [other, Mono::Variable(at)] => {
                (!self.variables(&other).contains(&at)).then(|| self.solved[at] = Some(other))
            }
            [Mono::Applied(f, xs), Mono::Applied(g, ys)] => {
                (f == g).then(|| xs.iter().zip(&ys).try_for_each(|(x, y)| self.unify(x, y)))?
            }
        }
    }

    fn under(&mut self, scope: &[Scheme], more: &[&Mono], term: &Node) -> Option<Mono> {
        let more = more.iter().map(|it| (Vec::new(), (*it).clone()));
        self.infer(&Vec::from_iter(scope.iter().cloned().chain(more)), term)
    }

    fn infer(&mut self, scope: &[Scheme], term: &Node) -> Option<Mono> {
        if let Some(index) = term.index() {
            let (bound, mono) = &scope[scope.len() - 1 - index as usize];
            let new: HashMap<_, _> = bound.iter().map(|at| (*at, self.fresh())).collect();
            return Some(
                self.map(mono, &mut |at| new.get(&at).cloned().unwrap_or(Mono::Variable(at))),
            );
        }
        let (args, [a, b], int, bool) =
            (term.args(), [self.fresh(), self.fresh()], applied("int", []), applied("bool", []));
        let (arrow, product, list) =
            (applied("arrow", [&a, &b]), applied("product", [&a, &b]), applied("list", [&a]));
        // What each argument has to be, under binders of which types, and the result.
        let (needs, result): (Vec<(&Mono, Vec<&Mono>)>, _) = match term.operation()?.name {
            "let" => {
                let mono = self.infer(scope, &args[0])?;
                let mut bound = self.variables(&mono);
                for (own, outer) in scope {
                    bound.retain(|at| own.contains(at) || !self.variables(outer).contains(at));
                }
                return self.infer(&[scope, &[(bound, mono)]].concat(), &args[1]);
            }
            "abs" => (vec![(&b, vec![&a])], &arrow),
            "fix" => (vec![(&b, vec![&arrow, &a])], &arrow),
            "app" => (vec![(&arrow, vec![]), (&a, vec![])], &b),
            "num" => (vec![], &int),
            "add" => (vec![(&int, vec![]), (&int, vec![])], &int),
            "true" | "false" => (vec![], &bool),
            "if" => (vec![(&bool, vec![]), (&a, vec![]), (&a, vec![])], &a),
            "pair" => (vec![(&a, vec![]), (&b, vec![])], &product),
            "first" => (vec![(&product, vec![])], &a),
            "second" => (vec![(&product, vec![])], &b),
            "nil" => (vec![], &list),
            "cons" => (vec![(&a, vec![]), (&list, vec![])], &list),
            "match" => (vec![(&list, vec![]), (&b, vec![]), (&b, vec![&a, &list])], &b),
            other => unreachable!("{other}"),
        };
        for ((wanted, binders), arg) in needs.into_iter().zip(args) {
            let found = self.under(scope, &binders, arg)?;
            self.unify(&found, wanted)?;
        }
        Some(result.clone())
    }

    /// In plain syntax, with `a`, `b` and so on for its variables in order.
    fn principal(term: &Term) -> Option<String> {
        fn show(mono: &Mono) -> String {
            match mono {
                Mono::Variable(at) if *at < 26 => char::from(b'a' + *at as u8).to_string(),
                Mono::Variable(at) => format!("{}{}", show(&Mono::Variable(at % 26)), at / 26),
                Mono::Applied(name, args) if args.is_empty() => name.to_string(),
                Mono::Applied(name, args) => {
                    format!("{name}({})", Vec::from_iter(args.iter().map(show)).join(", "))
                }
            }
        }
        let mut w = W::default();
        let mono = w.infer(&[], term.node())?;
        let order = w.variables(&mono);
        Some(show(
            &w.map(&mono, &mut |at| Mono::Variable(order.iter().position(|it| *it == at).unwrap())),
        ))
    }
}

fn agrees_with_w(term: &Term) -> Result<bool, Box<dyn std::error::Error>> {
    let types = of(term)
        .map(|it| Ok(format!("{:#}", it?.outputs().0)))
        .collect::<Result<Vec<_>, LimitError>>()?;
    let is_explained =
        of(term).why_not()?.is_some_and(|it| it.causes[0].reason.contains("from rule"));
    Ok(types == Vec::from_iter(W::principal(term)) && is_explained == types.is_empty())
}

#[test]
fn each_term_has_the_type_that_algorithm_w_gives_once() {
    let any = check::property(terms::<Term>(), agrees_with_w).size(14).cases(3000).run().unwrap();
    let typed =
        check::property(satisfying::<OfProof>(), |(term, _)| agrees_with_w(term)).run().unwrap();
    assert_eq!(
        (any.applied, typed.undecided, typed.never_fired.len()),
        (3000, 0, 0),
        "{any}\n{typed}"
    );
}

#[test]
fn a_step_keeps_a_type_though_it_may_gain_a_more_general_one() {
    let term = parse::<ml::sorts::Term>("if true then nil else 1 :: nil");
    let next = Sig::normalize(&term).unwrap().term;
    assert_eq!(
        [&term, &next].map(|it| answers::<Sig>(&format!("{it} : _"))),
        [["list(int)"], ["list(a)"]]
    );
    check::preservation::<OfProof>().cases(300).run().unwrap();
    check::progress::<OfProof, ValueProof>().cases(300).run().unwrap();
}

#[test]
fn every_other_typing_is_a_substitution_in_the_one_that_is_found() {
    let identity: Term = parse("λx. x");
    let principal = of(&identity).first().unwrap().unwrap();
    let wanted: Type = parse("(int → b) → int → b");
    let asked = of(&identity).with_outputs((wanted,)).first().unwrap().unwrap();
    assert_eq!(principal.substitute("a", &parse::<ml::sorts::Type>("int → b")), asked);
    [principal, asked].iter().for_each(reload);
    // A variable of the question is no guess, and no new variable takes its name.
    assert!(!of(&identity).with_outputs((parse("a → b"),)).holds().unwrap());
    let inner =
        of(&parse::<ml::sorts::Term>("first(<λx. x, nil>)")).with_outputs((parse("a → a"),));
    assert_has(&inner.first().unwrap().unwrap().to_string(), "nil : list(b)");
}

#[test]
fn a_clash_names_both_types_and_where_each_came_from() {
    let cause = |text: &str| {
        of(&parse::<ml::sorts::Term>(text)).why_not().unwrap().unwrap().causes[0].to_string()
    };
    assert_eq!(
        cause("1 + true"),
        "at `true : _`: rule `of_true` matches, but `bool` clashes with `int`; \
         `bool` comes from rule `of_true` at `true : _`; `int` comes from rule `of_add` at `1 + true : _`"
    );
    assert_has(&cause("λid. <id 1, id true>"), "`int` comes from rule `of_num` at `1 : _`");
    assert_has(
        &cause("λx. x x"),
        "`a` would have to contain itself, as `a → b`; `a` is first met in rule `of_app` at `x x : _`; \
         `a → b` comes from rule `of_app` at `x x : _`",
    );
    assert_has(
        &cause("λf. if f 1 then f else λx. x"),
        "`int` comes from rule `of_num` at `1 : _`; `bool` comes from rule `of_if` at `if f 1 then",
    );
    let asked = of(&parse::<ml::sorts::Term>("λx. x")).with_outputs((parse("int → bool"),));
    assert_has(
        &asked.why_not().unwrap().unwrap().to_string(),
        "`int` is asked for; `bool` is asked for",
    );
}

#[test]
fn the_work_of_inference_is_linear() {
    let work = |text: String| {
        let term = parse::<ml::sorts::Term>(&text);
        let mut search = Search::new(Sig::theory(), Default::default(), &Limits::default());
        search.start(
            <ml::judgments::OfProof as redmon::Judgment>::ID,
            [term.node().clone()].into_iter().collect(),
        );
        assert_eq!(search.by_ref().map(Result::unwrap).count(), 1);
        search.work()
    };
    let nested = |before: &str, inside: &str, after: &str, n: usize| {
        format!("{}{inside}{}", before.repeat(n), after.repeat(n))
    };
    let shapes: [&dyn Fn(usize) -> String; 7] = [
        &|n| format!("λf. λx. {}", nested("f (", "x", ")", n)),
        &|n| nested("(λx. x) (", "1", ")", n),
        // The types inside this one double with each application.
        &|n| nested("", "(λx. x)", " (λx. x)", n),
        &|n| format!("λf. λx. {}", nested("", "f", " x", n)),
        &|n| nested("(λx. x :: nil) (", "nil", ")", n),
        &|n| nested("(λx. ", "x", ") 1", n),
        &|n| format!("let id = λx. x in {}", nested("", "id", " id", n)),
    ];
    for shape in shapes {
        let [short, long] = [500, 2000].map(|n| work(shape(n)));
        assert!(long < short * 41 / 10, "{short} and {long} for {}", shape(2));
    }
}

#[test]
fn a_new_variable_has_to_be_a_name() {
    let closed = |text| parse::<ml::sorts::Term>(text).map(|_: &Name| 0u8);
    assert!(of(&closed("λx. x + 1")).holds().unwrap());
    assert_has(&of(&closed("λx. x")).holds().unwrap_err().to_string(), "has to be a `Name`");
}
