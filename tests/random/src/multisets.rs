//! Long chains of operands, under rules drawn from those that people write.

use crate::generate::Dice;
use crate::subject::Subject;
use fastrand::Rng;
use redmon_runtime::untyped::{Explorer, Node, Search, Tracer, normalize, text};
use redmon_runtime::{Limits, Strategy};

const RULES: &[&str] = &[
    "a ~> b",
    "b ~> p(c, c)",
    "c ~> e",
    "p(a, b) ~> c",
    "p(b, a) ~> e",
    "p(a, a) ~> a",
    "p(a, p(b, c)) ~> p(b, a)",
    "p(f(X), g(X)) ~> X",
    "p(f(X), f(Y)) ~> f(p(X, Y))",
    "p(f(X), p(g(X), R)) ~> p(R, g(X))",
    "p(R, p(a, b)) ~> p(R, c)",
    "p(L, p(a, p(b, R))) ~> p(L, p(b, p(a, R)))",
    "p(a, p(X, b)) ~> X",
    "p(c, X) ~> f(X)",
    "p(X, X) ~> X",
    "p(X, p(X, R)) ~> p(X, R)",
    "p(R, p(X, X)) ~> g(R)",
    "p(X, f(X)) ~> X",
    "p(f(p(X, Y)), p(X, R)) ~> p(f(Y), R)",
    "where {N < M} --- p(n(M), n(N)) ~> p(n(N), n(N))",
    "where {N < M} --- p(n(N), p(n(M), R)) ~> p(n(N), R)",
    "p(n(1), n(2)) ~> n(0)",
    "zero(E) --- f(p(S, E)) ~> S",
    "zero(E) --- g(p(E, S)) ~> S",
    "zero(E) --- p(S, E) ~> S",
    "zero(X) --- X ~> a",
    "zeros(E) --- f(p(S, E)) ~> g(S)",
    "zeros(E), zero(F) --- p(E, F) ~> E",
    "zero(X) --- p(f(X), p(a, R)) ~> p(X, R)",
    "next(X, Y) --- p(X, p(b, R)) ~> p(Y, R)",
    "X ~> Y --- p(a, X) ~> p(a, Y)",
    "f(p(a, R)) ~> f(p(R, b))",
    "q(p(S, E), E) ~> S",
    "q(p(X, S), p(T, X)) ~> p(S, T)",
    "q(a, X) ~> X",
    "p(q(X, a), b) ~> X",
    "x notin Q --- l(x. p(P, Q)) ~> p(l(x. P), Q)",
    "p(l(x. P), f(X)) ~> P{x := X}",
    "p(l(x. P), p(g(X), R)) ~> p(P{x := X}, R)",
];

const EQUATIONS: &[(u8, &str)] = &[
    (92, "p(p(X, Y), Z) = p(X, p(Y, Z))"),
    (55, "p(X, Y) = p(Y, X)"),
    (20, "q(e, X) = X"),
    (15, "q(X, Y) = q(Y, X)"),
    (10, "l(x. l(y. T)) = l(y. l(x. T))"),
    (10, "p(g(X), g(X)) => g(X)"),
    (10, "f(f(X)) => X"),
];

fn signature(rng: &mut Rng) -> String {
    let mut equations: Vec<_> =
        EQUATIONS.iter().filter(|(chance, _)| rng.chance(*chance)).map(|it| it.1).collect();
    equations
        .extend(rng.chance(40).then_some(["p(e, X) = X", "p(X, e) = X"]).into_iter().flatten());
    let rules = (0..rng.usize(1..5)).map(|at| format!("rule r{at} {{ {} }}", rng.pick(RULES)));
    let mut items: Vec<_> = rules.collect();
    let entered = ["p[0]", "p[1]", "f", "g", "q", "l"].into_iter().filter(|_| rng.chance(75));
    items.extend(entered.map(|op| format!("congruence {op};")));
    rng.shuffle(&mut items);
    items.extend(equations.iter().zip(0..).map(|(it, at)| format!("equation e{at} {{ {it} }}")));
    items.extend(rng.bool().then(|| r#"notation p(X, Y) = "{X} | {Y}", left 1;"#.to_owned()));
    format!(
        "signature s {{
            sort Term {{ e, a, b, c, n({{u32}}), f(Term), g(Term), p(Term, Term), q(Term, Term), l(Term.Term) }}
            judgment zero(in Term); judgment zeros(in Term); judgment next(in Term, out Term);
            rule zero_n {{ zero(n(0)) }}
            rule zero_f {{ zero(f(X)) }}
            rule zeros_one {{ zero(X) --- zeros(X) }}
            rule zeros_more {{ zeros(X) --- zeros(p(n(0), X)) }}
            rule next_a {{ next(a, b) }}
            rule next_two {{ next(p(n(N), c), n(N)) }}
            {}
        }}",
        items.join("\n")
    )
}

fn chain(rng: &mut Rng, most: usize, variable: &str) -> String {
    let operand = |rng: &mut Rng| match rng.u8(..if most > 1 { 20 } else { 12 }) {
        0..8 => rng.pick(&["a", "a", "b", "b", "c", "e", variable]).to_owned(),
        8..12 => format!("n({})", rng.u8(..3)),
        12..17 => format!("{}({})", rng.pick(&["f", "g"]), chain(rng, most / 2, variable)),
        17 | 18 => format!("q({}, {})", chain(rng, most / 2, variable), chain(rng, 2, variable)),
        _ => {
            let name = rng.pick(&["x", "y"]);
            format!("l({name}. {})", chain(rng, most / 2, name))
        }
    };
    let operands: Vec<_> = (0..rng.usize(1..=most)).map(|_| operand(rng)).collect();
    operands.into_iter().reduce(|left, right| format!("p({left}, {right})")).unwrap()
}

/// The same, but with congruences that ask something which always holds, and so try every part.
fn trying_every_part(source: &str) -> String {
    let left = "rule left { any(Y), X ~> Z --- p(X, Y) ~> p(Z, Y) }";
    // Either congruence of a multiset enters the smaller parts first.
    let right = match source.contains(EQUATIONS[0].1) && source.contains(EQUATIONS[1].1) {
        true => left.replace("left", "right"),
        false => "rule right { any(X), Y ~> Z --- p(X, Y) ~> p(X, Z) }".into(),
    };
    (source.replace("congruence p[0];", left).replace("congruence p[1];", &right))
        .replace("judgment zeros", "judgment any(in Term); rule any { any(X) } judgment zeros")
}

/// The first steps of a term, each as its target and the rule that fired.
fn steps(subject: Subject, node: &Node, strategy: Strategy) -> Option<Vec<(Node, &'static str)>> {
    let mut search = Search::new(subject.theory, strategy, &limits());
    search.start_steps(node);
    search.take(40).map(|step| step.ok().map(|it| (it.target().clone(), it.fired_name()))).collect()
}

fn limits() -> Limits {
    Limits::default().max_work(20_000).max_size(300).max_nodes(12)
}

#[test]
fn shortcuts_keep_the_steps_and_their_order() {
    let (mut compared, mut edges) = (0, 0);
    for seed in crate::seeds(0..120) {
        let mut rng = Rng::with_seed(seed);
        let source = signature(&mut rng);
        let [subject, slow] = [&source, &trying_every_part(&source)].map(|it| Subject::read(it));
        for _ in 0..4 {
            let strategy = rng.pick(&[Strategy::First, Strategy::Innermost]);
            let term = chain(&mut rng, 6, "v");
            let read = |it: Subject| text::parse(it.theory.grammar(), 0, &term).unwrap();
            let case = format!("seed {seed}, {strategy:?}, {term}, in {source}");
            let [found, expected] = [subject, slow].map(|it| steps(it, &read(it), strategy));
            if let Some((found, expected)) = found.zip(expected) {
                assert_eq!(found, expected, "{case}");
                compared += found.len();
            }
            let graph = Explorer::new(subject.theory, &read(subject), strategy, &limits());
            let Ok(graph) = graph.and_then(Explorer::explore) else { continue };
            for from in 0..graph.explored {
                let Some(steps) = steps(subject, &graph.nodes[from], strategy) else { continue };
                let ends = graph.edges_from(from).iter().take(40).map(|it| &graph.nodes[it.to]);
                let class = |it| subject.theory.canonical(it, &Limits::default()).unwrap();
                let targets = Vec::from_iter(steps.into_iter().map(|(target, _)| target));
                assert_eq!(Vec::from_iter(ends.map(class)), targets, "{case}");
                edges += targets.len();
            }
        }
    }
    assert!(compared > 200 && edges > 400, "only {compared} steps and {edges} edges");
}

/// The machine runs the parts of a term that hold no equations, while the rest waits.
#[test]
fn normal_forms_are_those_of_single_steps() {
    const WORK: &str =
        "congruence h, k; rule h_a { h(a) ~> k(k(b)) } rule h_k { h(k(X)) ~> k(h(X)) }
        rule k_b { k(b) ~> a } rule h_f { h(f(X)) ~> X }
        judgment zero(";
    let mut steps = 0;
    for seed in crate::seeds(0..300) {
        let mut rng = Rng::with_seed(seed);
        let source = signature(&mut rng).replacen("judgment zero(", WORK, 1);
        let source = source.replacen("sort Term {", "sort Term { h(Term), k(Term),", 1);
        let theory = Subject::read(&source).theory;
        for _ in 0..4 {
            let strategy = rng.pick(&[Strategy::First, Strategy::Innermost]);
            let busy = rng.pick(&["h(h(a))", "f(h(h(k(a))))", "g(h(h(f(h(a)))))"]);
            let term = chain(&mut rng, 3, busy);
            let term = format!("p({term}, {})", rng.pick(&[busy, "f(k(h(a)))"]));
            let node = text::parse(theory.grammar(), 0, &term).unwrap();
            let limits = limits().fuel(60).max_work(100_000);
            let trace: Result<Vec<_>, _> = Tracer::new(theory, &node, strategy, &limits).collect();
            let Ok(trace) = trace else { continue };
            let end = trace.last().map_or(&node, |step| step.target());
            let found = normalize(theory, &node, strategy, &limits.max_work(400_000));
            let case = format!("seed {seed}, {strategy:?}, {term}, in {source}");
            assert_eq!(found, Ok((end.clone(), trace.len() as u64)), "{case}");
            steps += trace.len();
        }
    }
    assert!(steps > 3000, "only {steps} steps");
}
