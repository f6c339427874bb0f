//! Random type systems that guess, against a reference that tries each rule and unifies.

use crate::subject::Subject;
use fastrand::Rng;
use redmon_runtime::untyped::Search;
use redmon_runtime::untyped::text::parse;
use redmon_runtime::{Limits, Strategy};
use std::fmt;

const TYPES: [(&str, usize); 4] = [("int", 0), ("unit", 0), ("list", 1), ("arrow", 2)];
const METAS: usize = 3;

#[derive(Clone, PartialEq)]
enum Type {
    Unknown(usize),
    Op(&'static str, Vec<Type>),
}

enum Term {
    /// By level.
    Var(usize),
    Op(usize, Vec<Term>),
}

enum Premise {
    /// An argument, the types of its binders, and its own.
    Of(usize, Vec<Type>, Type),
    Class(Type),
}

struct Rule {
    op: usize,
    premises: Vec<Premise>,
    result: Type,
}

struct System {
    /// How many binders each argument of each operation has.
    ops: Vec<Vec<usize>>,
    rules: Vec<Rule>,
    /// The axioms of a judgment about types.
    class: Vec<Type>,
}

/// The value of each unknown so far.
type Solution = Vec<Option<Type>>;

fn listed(items: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(items).join(", ")
}

fn applied(name: &str, args: impl IntoIterator<Item = String>) -> String {
    let args = listed(args);
    if args.is_empty() { name.to_owned() } else { format!("{name}({args})") }
}

impl Type {
    fn random(rng: &mut Rng, depth: usize, metas: usize) -> Type {
        if metas > 0 && rng.usize(..5) < 3 {
            return Type::Unknown(rng.usize(..metas));
        }
        let (name, arity) = TYPES[rng.usize(..if depth == 0 { 2 } else { 4 })];
        Type::Op(name, (0..arity).map(|_| Type::random(rng, depth - 1, metas)).collect())
    }

    fn map(&self, image: &mut dyn FnMut(usize) -> Type) -> Type {
        match self {
            Type::Unknown(at) => image(*at),
            Type::Op(name, args) => Type::Op(name, args.iter().map(|it| it.map(image)).collect()),
        }
    }

    fn solved(&self, solution: &Solution) -> Type {
        self.map(&mut |at| {
            solution[at].as_ref().map_or(Type::Unknown(at), |it| it.solved(solution))
        })
    }

    fn unknowns(&self) -> Vec<usize> {
        let mut found = Vec::new();
        self.map(&mut |at| {
            found.extend(Some(at).filter(|at| !found.contains(at)));
            Type::Unknown(at)
        });
        found
    }

    fn show(&self, name: &dyn Fn(usize) -> String) -> String {
        match self {
            Type::Unknown(at) => name(*at),
            Type::Op(op, args) => applied(op, args.iter().map(|it| it.show(name))),
        }
    }

    /// With `a`, `b` and so on for its unknowns in order.
    fn principal(&self) -> String {
        let order = self.unknowns();
        let rank = |at| order.iter().position(|it| *it == at).unwrap() as u8;
        self.show(&|at| char::from(b'a' + rank(at)).into())
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.show(&|at| format!("A{at}")))
    }
}

fn unify(solution: &mut Solution, left: &Type, right: &Type) -> bool {
    match (left.solved(solution), right.solved(solution)) {
        (left, right) if left == right => true,
        (Type::Unknown(at), other) | (other, Type::Unknown(at)) => {
            let is_finite = !other.unknowns().contains(&at);
            solution[at] = Some(other);
            is_finite
        }
        (Type::Op(f, xs), Type::Op(g, ys)) => {
            f == g && xs.iter().zip(&ys).all(|(x, y)| unify(solution, x, y))
        }
    }
}

impl System {
    fn random(rng: &mut Rng) -> System {
        let mut ops = vec![vec![], vec![]];
        ops.extend((0..4).map(|_| (0..rng.usize(1..4)).map(|_| rng.usize(..4) / 2).collect()));
        let mut rules = Vec::new();
        for (op, args) in ops.iter().enumerate() {
            for _ in 0..1 + rng.usize(..3) / 2 {
                let mut any = || Type::random(rng, 2, METAS);
                let of = |(at, binders): (usize, &usize)| {
                    Premise::Of(at, (0..*binders).map(|_| any()).collect(), any())
                };
                let mut premises = Vec::from_iter(args.iter().enumerate().map(of));
                let (class, result) = (Premise::Class(any()), any());
                premises.extend((rng.usize(..4) == 0).then_some(class));
                rng.shuffle(&mut premises);
                rules.push(Rule { op, premises, result });
            }
        }
        System { ops, rules, class: (0..2).map(|_| Type::random(rng, 1, 2)).collect() }
    }

    fn term(&self, rng: &mut Rng, depth: usize, scope: usize) -> Term {
        if scope > 0 && rng.usize(..=depth) == 0 {
            return Term::Var(rng.usize(..scope));
        }
        let op = rng.usize(..if depth == 0 { 2 } else { self.ops.len() });
        Term::Op(op, self.ops[op].iter().map(|it| self.term(rng, depth - 1, scope + it)).collect())
    }

    fn show(&self, term: &Term, scope: usize) -> String {
        match term {
            Term::Var(level) => format!("x{level}"),
            Term::Op(op, args) => {
                let arg = |(arg, binders): (&Term, &usize)| {
                    format!("x{scope}. ").repeat(*binders) + &self.show(arg, scope + binders)
                };
                applied(&format!("o{op}"), args.iter().zip(&self.ops[*op]).map(arg))
            }
        }
    }

    /// One solution for each derivation.
    fn solve(&self, scope: &[Type], term: &Term, goal: &Type, known: &Solution) -> Vec<Solution> {
        let unified = |mut solution: Solution, left: &Type, right: &Type| {
            unify(&mut solution, left, right).then_some(solution)
        };
        let opened =
            |known: &Solution| ([&known[..], &[const { None }; METAS]].concat(), known.len());
        let renamed = |own: &Type, first: usize| own.map(&mut |at| Type::Unknown(first + at));
        let (op, args) = match term {
            Term::Var(level) => {
                return Vec::from_iter(unified(known.clone(), &scope[*level], goal));
            }
            Term::Op(op, args) => (op, args),
        };
        let by_rule = |rule: &Rule| {
            let (start, first) = opened(known);
            let own = |it: &Type| renamed(it, first);
            let meet = |premise: &Premise, known: &Solution| match premise {
                Premise::Of(at, binders, result) => {
                    let scope =
                        Vec::from_iter(scope.iter().cloned().chain(binders.iter().map(own)));
                    self.solve(&scope, &args[*at], &own(result), known)
                }
                Premise::Class(member) => Vec::from_iter(self.class.iter().filter_map(|axiom| {
                    let (start, first) = opened(known);
                    unified(start, &own(member), &renamed(axiom, first))
                })),
            };
            let start = Vec::from_iter(unified(start, &own(&rule.result), goal));
            let all = |all: Vec<_>, premise| all.iter().flat_map(|it| meet(premise, it)).collect();
            rule.premises.iter().fold(start, all)
        };
        self.rules.iter().filter(|rule| rule.op == *op).flat_map(by_rule).collect()
    }

    /// A rule guesses what it needs before anything has determined that.
    fn write(&self, rule: &Rule) -> String {
        let (mut known, mut premises) = (Vec::new(), Vec::new());
        let mut meet = |types: &[Type], is_needed: bool, premises: &mut Vec<_>| {
            for at in types.iter().flat_map(Type::unknowns) {
                premises
                    .extend((is_needed && !known.contains(&at)).then(|| format!("guess A{at}")));
                known.push(at);
            }
        };
        for premise in &rule.premises {
            let (needed, given, text) = match premise {
                Premise::Of(at, binders, result) => (
                    &binders[..],
                    Some(result),
                    match &binders[..] {
                        [binder] => format!("(of(x{at}, {binder}) |- of(T{at}, {result}))"),
                        _ => format!("of(T{at}, {result})"),
                    },
                ),
                Premise::Class(it) => (std::slice::from_ref(it), None, format!("class({it})")),
            };
            meet(needed, true, &mut premises);
            meet(given.cloned().as_slice(), false, &mut premises);
            premises.push(text);
        }
        meet(std::slice::from_ref(&rule.result), true, &mut premises);
        let arg = |(at, binders): (usize, &usize)| {
            format!("x{at}. ").repeat(*binders) + &format!("T{at}")
        };
        let subject =
            applied(&format!("o{}", rule.op), self.ops[rule.op].iter().enumerate().map(arg));
        let line = if premises.is_empty() { "" } else { "---" };
        format!("{} {line} of({subject}, {})", listed(premises), rule.result)
    }
}

impl fmt::Display for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let op = |(at, args): (usize, &Vec<usize>)| {
            applied(&format!("o{at}"), args.iter().map(|it| "Term.".repeat(*it) + "Term"))
        };
        writeln!(
            f,
            "signature random {{ sort Term {{ {} }}",
            listed(self.ops.iter().enumerate().map(op))
        )?;
        writeln!(f, "sort Type {{ int, unit, list(Type), arrow(Type, Type) }}")?;
        writeln!(f, "judgment of(in Term, out Type); judgment class(in Type);")?;
        for (at, rule) in self.rules.iter().enumerate() {
            writeln!(f, "rule r{at} {{ {} }}", self.write(rule))?;
        }
        for (at, axiom) in self.class.iter().enumerate() {
            writeln!(f, "rule c{at} {{ class({axiom}) }}")?;
        }
        write!(f, "}}")
    }
}

#[test]
fn each_derivation_comes_once_with_its_most_general_type() {
    let (seeds, mut counts) = (crate::seeds(0..150), [0; 4]);
    for seed in seeds.clone() {
        let rng = &mut Rng::with_seed(seed);
        let system = System::random(rng);
        let subject = Subject::read(&system.to_string());
        let (theory, of) = (subject.theory, subject.theory.spec.sorts.len() as u16);
        for round in 0..30 {
            let (term, wanted) = (system.term(rng, 1 + round % 3, 0), Type::random(rng, 1, 0));
            let (text, wanted) = (system.show(&term, 0), (round % 4 == 0).then_some(wanted));
            // Each operation can have four derivations.
            if text.matches('o').count() > 7 {
                continue;
            }
            let goal = wanted.clone().unwrap_or(Type::Unknown(0));
            let solutions = system.solve(&[], &term, &goal, &vec![None]);
            let mut expected =
                Vec::from_iter(solutions.iter().map(|it| goal.solved(it).principal()));

            let read = |sort, text: &str| parse(theory.grammar(), sort, text).unwrap();
            let inputs = || [read(0, &text)].into_iter().collect();
            let mut search = Search::new(theory, Strategy::First, &Limits::default());
            search.start(of, inputs());
            search.require([wanted.as_ref().map(|it| read(1, &it.to_string()))]);
            let question = format!("seed {seed}: of({text}, {goal}) in\n{system}");
            let proofs =
                search.by_ref().map(|it| it.unwrap_or_else(|it| panic!("{it}\n{question}")));
            let mut found = Vec::from_iter(proofs.map(|it| subject.plain(&it.args()[1])));
            expected.sort();
            found.sort();
            assert_eq!(found, expected, "{question}");
            if wanted.is_none() {
                let search = Search::new(theory, Strategy::First, &Limits::default());
                let explanation = search.explain(of, inputs()).unwrap();
                assert_eq!(explanation.is_some(), found.is_empty(), "{question}");
            }
            counts[found.len().min(2)] += 1;
            counts[3] += solutions.iter().any(|it| !goal.solved(it).unknowns().is_empty()) as usize;
        }
    }
    println!("questions with no answer, one, several, and an open one: {counts:?}");
    assert!(counts.iter().all(|count| *count >= 2 * seeds.clone().count()), "{counts:?}");
}
