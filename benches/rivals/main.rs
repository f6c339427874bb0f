//! redmon's side of the comparison with Maude and PLT Redex, which `compare.py` runs.
//!
//! It prints a line for each case: its name, its answer, and the median time in milliseconds.

#[allow(dead_code)]
#[path = "../../examples/lambda.rs"]
mod lambda_example;
#[allow(dead_code)]
#[path = "../../examples/stlc.rs"]
mod stlc_example;

mod chains;
mod functions;
mod multisets;

use lambda_example::lambda;
use redmon::prelude::*;
use std::time::Instant;

reduction_signature! {
    /// The equations of `first-order.maude`, as rules.
    signature peano {
        sort Nat { z, s(Nat), plus(Nat, Nat), times(Nat, Nat), fact(Nat), fib(Nat) }
        sort List { nil, cons(Nat, List), append(List, List), reverse(List), down(Nat) }

        rule plus_z  { plus(z, Y) ~> Y }
        rule plus_s  { plus(s(X), Y) ~> s(plus(X, Y)) }
        rule times_z { times(z, Y) ~> z }
        rule times_s { times(s(X), Y) ~> plus(Y, times(X, Y)) }
        rule fact_z  { fact(z) ~> s(z) }
        rule fact_s  { fact(s(X)) ~> times(s(X), fact(X)) }
        rule fib_z   { fib(z) ~> z }
        rule fib_one { fib(s(z)) ~> s(z) }
        rule fib_n   { fib(s(s(X))) ~> plus(fib(s(X)), fib(X)) }

        rule append_nil   { append(nil, M) ~> M }
        rule append_cons  { append(cons(X, L), M) ~> cons(X, append(L, M)) }
        rule reverse_nil  { reverse(nil) ~> nil }
        rule reverse_cons { reverse(cons(X, L)) ~> append(reverse(L), cons(X, nil)) }
        rule down_z       { down(z) ~> nil }
        rule down_s       { down(s(X)) ~> cons(X, down(X)) }

        congruence s, plus, times, fact, fib, cons, append, reverse, down;
    }
}

/// The result is dropped after the clock stops, as the rivals' garbage is not collected in time.
fn measure<T>(name: &str, job: impl Fn() -> T, answer: impl Fn(&T) -> String) {
    if std::env::args().skip(1).any(|filter| !filter.starts_with('-') && !name.contains(&filter)) {
        return;
    }
    let timed = |_| {
        let start = Instant::now();
        let result = job();
        (start.elapsed(), answer(&result))
    };
    let mut runs: Vec<_> = (0..21).map(timed).collect();
    runs.sort();
    let (median, answer) = &runs[runs.len() / 2];
    println!("{name}\t{answer}\t{:.3}", median.as_secs_f64() * 1e3);
}

fn rewrite<K: redmon::Sort>(name: &str, term: &redmon::Term<K>)
where
    peano::Sig: redmon::HasSort<K>,
{
    let runner = peano::Sig::runner().strategy(redmon::Strategy::Innermost);
    measure(
        name,
        || runner.normalize(term).unwrap(),
        |normal| format!("{} steps, size {}", normal.steps, normal.term.size()),
    );
}

fn main() {
    let nat = |n| (0..n).fold(peano::z(), |n: peano::Nat, _| peano::s(n));
    rewrite("factorial", &peano::fact(nat(9)));
    rewrite("fibonacci", &peano::fib(nat(25)));
    rewrite("reverse", &peano::reverse(peano::down(nat(1000))));

    let (mul, two) = ("(λa. λb. λs. λz. a (b s) z)", "(λs. λz. s (s z))");
    let product: lambda::Term = format!("{mul} {two} ({mul} {two} {two})").parse().unwrap();
    let count = |graph: &redmon::Graph<_>| {
        format!("{} nodes, {} edges", graph.nodes().len(), graph.edges().len())
    };
    measure("graph", || lambda::Sig::graph(&product).unwrap(), count);
    functions::run();
    multisets::run();
    chains::run();
}
