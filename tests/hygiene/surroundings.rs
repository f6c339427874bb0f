//! Where a signature may stand.

/// A module in which the usual names mean something else.
#[allow(dead_code, unused_macros, non_camel_case_types)]
pub mod shadowed {
    struct Option;
    struct Result;
    struct Box;
    struct Vec;
    struct Some;
    struct None;
    struct Ok;
    struct Err;
    trait Clone {}
    trait Into {}
    mod core {}
    mod std {}
    macro_rules! unreachable {
        () => {};
    }

    redmon::reduction_signature! {
        pub signature calculus {
            sort Term { app(Term, Term), abs(Term.Term), num({u8}), text({String}) }
            notation app(T, U) = "{T} {U}", left 1;
            judgment size(in Term, out {u8});
            equation swap { app(num(N), num(M)) = app(num(M), num(N)) }
            rule size   { (size(x, 1) |- size(T, N)) --- size(abs(x. T), {N + 1}) }
            rule beta   { app(abs(x. T), U) ~> T{x := U} }
            rule length { where N = {S.len()}, where {N < 9} --- text(S) ~> text("short") }
            congruence app, abs;
        }

        pub signature extension extends calculus {
            rule zero { num(0) ~> num(1) }
        }
    }
}

redmon::reduction_signature! {
    pub signature no_rules { sort Term { leaf } }
    pub signature no_operations { sort Term {} sort Type; }
    signature unused { sort Term { leaf } rule stay { leaf ~> leaf } }
    #[cfg(any())]
    signature left_out { sort Term { num({Missing}) } }
}

macro_rules! counter {
    ($visibility:vis $name:ident, $number:ty, $step:expr, $from:literal) => {
        redmon::reduction_signature! {
            $visibility signature $name {
                sort Term { count({$number}), done }
                rule finish { count($from) ~> done }
                rule tick   { count(N) ~> count({N + $step}) }
            }
        }
    };
}

counter!(pub by_one, u8, 1, 4);
counter!(pub(crate) by_two, i64, 1 + 1, 4);

/// The same macro and arguments again, which must not clash with the first use.
pub mod again {
    counter!(pub by_one, u8, 1, 4);
}

#[test]
fn from_a_macro() {
    use redmon::Signature;
    assert_eq!(by_one::Sig::normalize(&by_one::count::<u8, redmon::Top>(0)).unwrap().steps, 5);
    assert_eq!(by_two::Sig::normalize(&by_two::count::<u8, redmon::Top>(0)).unwrap().steps, 3);
}

#[test]
fn inside_a_function() {
    use redmon::Signature;
    const LIMIT: u8 = 3;
    fn next(number: u8) -> u8 {
        number + 1
    }
    redmon::reduction_signature! {
        pub signature inner {
            sort Term { count({u8}) }
            rule tick { where {N < LIMIT} --- count(N) ~> count({next(N)}) }
        }
        signature further extends inner { sort Term { wrap(Term) } congruence wrap; }
    }
    let term: further::Term = redmon::term!(further: wrap(count({ LIMIT - 2 })));
    assert_eq!(further::Sig::normalize(&term).unwrap().term.to_string(), "wrap(count(3))");
}
