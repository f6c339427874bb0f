//! Rules on multisets, as in `multisets.maude`. Each is written on two operands with a congruence,
//! and with a metavariable for the rest.

use super::measure;
use redmon::prelude::*;
use redmon::{HasSort, Sort};

reduction_signature! {
    signature soup {
        sort Soup { nil, think({u32}), fork({u32}), eat({u32}), n({u32}), par(Soup, Soup) }
        equation associative { par(par(P, Q), R) = par(P, par(Q, R)) }
        equation commutative { par(P, Q) = par(Q, P) }
    }

    signature pairs extends soup {
        rule meet  { par(think(I), fork(I)) ~> eat(I) }
        rule sieve { where {M % N == 0} --- par(n(N), n(M)) ~> n(N) }
        congruence par;
    }

    signature rests extends soup {
        equation unit { par(P, nil) = P }
        rule meet  { par(think(I), par(fork(I), R)) ~> par(eat(I), R) }
        rule sieve { where {M % N == 0} --- par(n(N), par(n(M), R)) ~> par(n(N), R) }
    }
}

fn measure_all<G: HasSort<K>, K: Sort>(style: &str) {
    let soup = |operands: Vec<String>| -> redmon::Term<K> {
        let text = operands.into_iter().reduce(|all, one| format!("par({all}, {one})"));
        text.unwrap().parse().unwrap()
    };
    let runner = G::runner().limits(Limits::default().max_nodes(20_000));
    for count in [10, 14] {
        let table = soup((0..count).map(|i| format!("par(think({i}), fork({i}))")).collect());
        measure(
            &format!("table{count}-{style}"),
            || runner.graph(&table).unwrap(),
            |graph| format!("{} nodes, {} edges", graph.nodes().len(), graph.edges().len()),
        );
    }
    let numbers = soup((2..202).map(|number| format!("n({number})")).collect());
    measure(
        &format!("sieve-{style}"),
        || runner.normalize(&numbers).unwrap().term,
        |primes| {
            let text = primes.to_string();
            let primes = text.split(['(', ')']).filter_map(|it| it.parse::<u32>().ok());
            format!("{} primes, sum {}", primes.clone().count(), primes.sum::<u32>())
        },
    );
}

pub fn run() {
    measure_all::<pairs::Sig, _>("pairs");
    measure_all::<rests::Sig, _>("rests");
}
