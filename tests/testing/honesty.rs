//! A check does not pass for nothing: its cases vary, and its report says what they were.

use crate::refutation;
use crate::translate::calculi::lambda;
use redmon::testing::check::{self, Failure};
use redmon::testing::{satisfying, terms};
use redmon::{LimitError, prelude::*};

reduction_signature! {
    /// It has no β.
    signature by_hand {
        sort Term { abs(Term.Term), app(Term, Term), unit }
        sort Type { one, arrow(Type, Type) }
        congruence app;

        judgment value(in Term);
        rule value_abs  { value(abs(x. T)) }
        rule value_unit { value(unit) }

        judgment of(in Term, out Type);
        rule of_unit { of(unit, one) }
        rule of_app  { of(T, arrow(A, B)), of(U, A) --- of(app(T, U), B) }
        #[manual] rule of_abs { (of(x, A) |- of(T, B)) --- of(abs(x. T), arrow(A, B)) }
    }

    signature tables {
        sort Table { end, row({String}, Table) }

        judgment lacks(in Table, in {String});
        rule lacks_end { lacks(end, K) }
        rule lacks_row { K != L, lacks(T, K) --- lacks(row(L, T), K) }

        judgment rows(in Table, out {u32});
        rule rows_end { rows(end, 0) }
        rule rows_row { lacks(T, K), rows(T, N) --- rows(row(K, T), {N + 1}) }

        judgment secret(in {String}, in {i64}, out {bool});
        rule word   { secret("sesame", N, true) }
        rule number { where {N > 4096 && N < 4098} --- secret(S, N, false) }

        judgment digit(in {bool});
        rule digit { digit(B) }
    }

    /// Its derivations dry up.
    signature rare {
        sort Machine { registers({u8}, {u8}) }
        judgment halts(in Machine);
        rule halts { where {CASES.get() < 100} --- halts(registers(A, B)) }
    }

    signature rotations {
        sort Tree { leaf, node(Tree, Tree) }
        function comb(Tree) -> {u32} {
            comb(node(node(node(node(node(leaf, leaf), leaf), leaf), node(leaf, leaf)), T)) = 1;
            where {false} --- comb(T) = 2;
            comb(_) = 0;
        }
    }
}

thread_local!(static CASES: std::cell::Cell<u32> = const { std::cell::Cell::new(0) });

#[test]
fn progress_uses_manual_rules_and_other_checks_name_them() {
    let found = refutation(check::progress::<by_hand::OfProof, by_hand::ValueProof>().run());
    assert_eq!(found.size, 4, "{found:?}");
    let report = check::property(satisfying::<by_hand::OfProof>(), |_| Ok(true)).run().unwrap();
    assert_eq!(report.never_fired, ["of_app", "of_abs"]);
    assert_eq!(
        report.to_string(),
        "the property, seed 0: 1000 of 1000 cases applied, but nearly all are the same: only 1 distinct\n\
         1 distinct, of 1 to 1 nodes, with a median of 1\n\
         never fired: of_app, of_abs"
    );
}

#[test]
fn data_does_not_run_out() {
    for (seed, most) in [(0, 4), (1, 4), (2, 8)] {
        let short =
            check::property(satisfying::<tables::RowsProof>(), |(_, rows)| Ok(*rows < most));
        assert_eq!(refutation(short.seed(seed).run()).size, u64::from(most) + 1);
    }
}

#[test]
fn data_has_the_literals_of_the_rules_and_their_neighbours() {
    for (wanted, case) in [(true, "\"sesame\""), (false, "4097")] {
        let never = check::property(satisfying::<tables::SecretProof>(), |it| Ok(it.2 != wanted));
        assert!(refutation(never.run()).case.contains(case));
    }
}

#[test]
fn the_limits_of_a_check_reach_the_calls_of_its_property_and_no_further() {
    let omega: lambda::Term = "(λx. x x) (λx. x x)".parse().unwrap();
    let runs =
        check::property(terms::<lambda::Term>(), |_| Ok(lambda::Sig::normalize(&omega)?.steps > 0));
    let outcome = runs.cases(5).limits(Limits::default().fuel(100)).run();
    let Err(Failure::Vacuous { report, .. }) = outcome else { panic!("{outcome:?}") };
    assert!(matches!(
        report.smallest_undecided.unwrap().limit,
        LimitError::Fuel { limit: 100, .. }
    ));
    let long: lambda::Term =
        format!("{}y{}", "(λx. x) (".repeat(200), ")".repeat(200)).parse().unwrap();
    assert_eq!(lambda::Sig::normalize(&long).unwrap().steps, 200);
}

#[test]
fn a_run_that_falls_short_says_why() {
    let counts = check::property(satisfying::<rare::HaltsProof>(), |_| {
        Ok(CASES.replace(CASES.get() + 1) < 100)
    });
    let report = counts.run().unwrap();
    assert_eq!(report.cases, 100);
    let why = "1000 cases were asked for, but nearly every try to find a closed derivation of `halts` failed";
    assert!(report.to_string().contains(why), "{report}");
}

#[test]
fn a_report_counts_distinct_cases_and_their_sizes() {
    let two =
        check::property(satisfying::<tables::DigitProof>(), |_| Ok(true)).cases(50).run().unwrap();
    assert_eq!((two.applied, two.distinct), (50, 2));
    let seen = std::cell::RefCell::new(std::collections::HashSet::new());
    let gather = check::property(terms::<lambda::Term>(), |term| {
        seen.borrow_mut().insert(term.clone());
        Ok(true)
    });
    let report = gather.cases(300).run().unwrap();
    let mut sizes = Vec::from_iter(seen.take().iter().map(|term| term.size()));
    sizes.sort();
    let (last, own) = (sizes.len() - 1, report.sizes);
    assert_eq!(report.distinct, sizes.len() as u64);
    assert_eq!([own.least, own.median, own.greatest], [sizes[0], sizes[last / 2], sizes[last]]);
}

#[test]
fn a_deep_pattern_is_met_and_a_clause_that_is_never_used_is_named() {
    let asks = check::property(terms::<rotations::Tree>(), |tree| {
        Ok(rotations::functions::comb(tree)?.is_some())
    });
    let report = asks.run().unwrap();
    assert_eq!(report.unused_clauses, [("comb", 2)]);
    assert!(report.to_string().ends_with("clauses never used: 2 of comb"), "{report}");
}

#[test]
fn a_precondition_may_fail_as_a_property_does() {
    let any = || check::property(terms::<lambda::Term>(), |_| Ok(true)).cases(300);
    let ends = any().limits(Limits::default().fuel(1)).given(
        |term| -> Result<_, Box<dyn std::error::Error>> {
            Ok(lambda::Sig::normalize(term)?.steps == 1)
        },
    );
    let report = ends.run().unwrap();
    assert!(report.applied > 10 && report.undecided > 10, "{report}");
    let errs = any().given(|term| Ok(u8::try_from(100 * term.size())? > 0));
    assert_eq!(refutation(errs.run()).size, 3);
}
