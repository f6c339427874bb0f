//! First-order rules that enter arguments first, which run as function calls.

use crate::machine::agrees;
use crate::support::{on_small_stack, parse};
use redmon::prelude::*;
use redmon::{LimitError, Strategy};
use redmon_runtime::untyped::Evaluator;

reduction_signature! {
    /// Arguments that no congruence enters, patterns on those, and arguments that change places.
    signature lazy {
        sort Term { z, s(Term), if(Term, Term, Term), delay(Term), force(Term), turn(Term, Term, Term) }
        congruence s, if[0], force, turn[2, 0];
        rule if_z   { if(z, T, U) ~> T }
        rule if_s   { if(s(X), T, U) ~> turn(U, X, force(delay(if(X, T, T)))) }
        rule peek   { if(C, delay(s(T)), U) ~> s(s(T)) }
        rule force  { force(delay(T)) ~> T }
        rule turn   { turn(s(X), Y, Z) ~> turn(Z, Y, X) }
        rule swap   { turn(delay(X), Y, Z) ~> if(Z, X, Y) }
        rule rotate { turn(z, Y, Z) ~> turn(Y, Z, force(Y)) }
    }

    signature with_data {
        sort Term { num({u8}), text({String}), add(Term, Term), same(Term, Term), show(Term) }
        rule zero  { add(num(0), T) ~> T }
        rule add   { where Some(K) = {N.checked_add(M)} --- add(num(N), num(M)) ~> num(K) }
        rule join  { add(text(A), text(B)) ~> text({A + &B}) }
        rule same  { same(num(N), num(N)) ~> add(num({N / 2}), num(1)) }
        rule half  { where N = {M / 2} --- same(num(N), num(M)) ~> text("half") }
        rule empty { same(T, text("")) ~> show(T) }
        rule show  { where {N > 1} --- show(num(N)) ~> add(text({N.to_string()}), show(num({N / 4}))) }
        congruence add, same, show;
    }

    signature growth {
        sort Term {
            z, s(Term), pair(Term, Term), hold(Term), count({u32}), label({String}),
            list({u32}, Term), double({u32}, Term), copy({u32}, Term), up(Term), spin(Term)
        }
        congruence s, pair, list, double;
        rule list_end   { list(0, X) ~> X }
        rule list       { list(N, X) ~> pair(pair(count(N), label({N.to_string()})), list({N - 1}, X)) }
        rule double_end { double(0, X) ~> X }
        rule double     { double(N, X) ~> double({N - 1}, pair(X, X)) }
        rule copy_end   { copy(0, X) ~> X }
        rule copy       { copy(N, X) ~> copy({N - 1}, pair(X, X)) }
        rule up         { up(X) ~> s(up(X)) }
        rule spin       { spin(hold(X)) ~> spin(hold(X)) }
    }
}

#[test]
fn lazy_arguments() {
    agrees::<lazy::Sig, lazy::sorts::Term>([Evaluator::Functions; 2]);
}

#[test]
fn data() {
    agrees::<with_data::Sig, with_data::sorts::Term>([Evaluator::Machine, Evaluator::Functions]);
}

#[test]
fn collections_keep_terms_variables_and_data() {
    for strategy in [Strategy::First, Strategy::Innermost] {
        assert_eq!(Evaluator::of(growth::Sig::theory(), strategy), Evaluator::Functions);
    }
    on_small_stack(|| {
        let normal = growth::Sig::normalize(&parse("list(150000, hold(x))")).unwrap();
        let expected = (1..=150_000).fold(parse("hold(x)"), |rest: growth::Term, n| {
            growth::pair(growth::pair(growth::count(n), growth::label(n.to_string())), rest)
        });
        assert!(normal.term == expected && normal.steps == 150_001);
        let again = growth::Sig::normalize(&expected).unwrap();
        assert!(again.term == expected && again.steps == 0);
    });
}

#[test]
fn sharing_is_kept_both_ways() {
    let runner = growth::Sig::runner().limits(Limits::default().max_size(u64::MAX));
    let shared: growth::Term = runner.normalize(&parse("double(40, x)")).unwrap().term;
    assert_eq!(shared.size(), (1 << 41) - 1);
    assert!(runner.normalize(&shared).unwrap().term == shared);
}

#[test]
fn each_way_to_grow_reaches_a_limit() {
    let run = |text, fuel| {
        let limits = Limits::default().fuel(fuel).max_size(50_000);
        let runner = growth::Sig::runner().strategy(Strategy::Innermost).limits(limits);
        runner.normalize::<growth::sorts::Term, _, _>(&parse(text)).map(|normal| normal.steps)
    };
    for text in ["up(z)", "double(60, z)", "copy(60, double(1, z))", "list(900000, z)"] {
        assert!(matches!(run(text, u64::MAX), Err(LimitError::Size { .. })), "{text}");
    }
    assert!(matches!(run("spin(hold(z))", 100_000), Err(LimitError::Fuel { .. })));
    assert!(matches!(run("double(3, z)", 3), Err(LimitError::Fuel { .. })));
    assert_eq!(run("double(3, z)", 4), Ok(4));
}
