use redmon::enumerate::{BigUint, CountError, count, terms};
use std::collections::HashSet;

redmon::reduction_signature! {
    signature lambda { sort Term { app(Term, Term), abs(Term.Term) } }

    signature mixed {
        sort Term { flag({bool}), tag(Term, {bool}, Type), both(Term.Type.Term), never(Empty) }
        sort Type { unit, all(Type.Type) }
        sort Empty { more(Empty) }
        sort Nat { z, s(Nat) }
    }
}

#[test]
fn closed_lambda_terms_are_oeis_a135501() {
    for (size, expected) in (0..).zip([0usize, 0, 1, 2, 4, 13, 42, 139, 506, 1915, 7558]) {
        assert_eq!(count::<lambda::Term>(size).unwrap(), expected.into());
        let listed: Vec<_> = terms::<lambda::Term>(size).unwrap().collect();
        assert!(listed.iter().all(|term| term.is_closed() && term.size() == size));
        assert_eq!(listed.len(), expected);
        assert_eq!(listed.iter().collect::<HashSet<_>>().len(), expected);
    }
}

#[test]
fn data_counts_nothing_and_variables_keep_their_sorts() {
    // Size 3 is `both` twice around a flag or one of two variables, or one of four tags.
    let counts = (1..=3).map(|size| count::<mixed::Term>(size).unwrap());
    assert!(counts.eq([2u8, 3, 8].map(BigUint::from)));
    for size in 1..=6 {
        let listed: HashSet<_> = terms::<mixed::Term>(size).unwrap().collect();
        assert_eq!(count::<mixed::Term>(size).unwrap(), listed.len().into());
        assert!(listed.iter().all(|term| term.to_string().parse().as_ref() == Ok(term)));
    }
    assert_eq!(terms::<mixed::Empty>(30).unwrap().next(), None);
}

#[test]
fn listing_is_lazy_and_jumps_ahead() {
    assert!(count::<lambda::Term>(60).unwrap() > u128::MAX.into());
    assert_eq!(terms::<lambda::Term>(60).unwrap().nth(usize::MAX).unwrap().size(), 60);
    let all: Vec<_> = terms::<lambda::Term>(7).unwrap().collect();
    assert_eq!(terms::<lambda::Term>(7).unwrap().nth(100).as_ref(), Some(&all[100]));
    assert_eq!(terms::<mixed::Nat>(20_000).unwrap().next().unwrap().size(), 20_000);
}

#[test]
fn a_size_too_large_to_count_is_an_error() {
    let error = count::<lambda::Term>(u64::MAX).unwrap_err();
    assert!(matches!(error, CountError::TooLarge { sort: "Term", size: u64::MAX, .. }));
}
