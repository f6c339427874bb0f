//! Printed text reads back, however the notations get in each other's way.

use crate::support::{for_all, on_small_stack, parse, terms};
use redmon::cli::CommandLine;
use redmon::{Data, Sort, Term, prelude::*};

/// Data that reads every word, and so leaves no bare name for a variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Word(String);

impl Data for Word {
    fn read(text: &str) -> Option<(Self, &str)> {
        let rest =
            text.trim_start_matches(|letter: char| letter.is_alphanumeric() || letter == '_');
        (rest.len() < text.len()).then(|| (Word(text[..text.len() - rest.len()].to_owned()), rest))
    }

    fn write(&self) -> String {
        self.0.clone()
    }

    fn samples() -> Vec<Self> {
        vec![Word("x".to_owned()), Word("none".to_owned())]
    }
}

reduction_signature! {
    /// Juxtaposition in two sorts.
    signature owning {
        sort Type { int, given(Perm, Type), to(Type, Type) }
        sort Perm { own, both(Perm, Perm) }

        notation given(P, A) = "{P} {A}", right 10;
        notation both(P, Q)  = "{P} {Q}", left 20;
        notation to(A, B)    = "{A} -> {B}", right 1;

        rule drop { given(P, A) ~> A }
    }

    /// Notations that look like plain syntax, like a name, like a comment or like each other.
    signature mimics {
        sort Term {
            nil, yes, flag({bool}), pair(Term, Term), tagged(Tag, Term), group(Term), quote(Term),
            plus(Term, Term), sum(Term, Term), swapped(Term, Term), less(Term), lam(Term.Term),
            num({i8}), point({i8}, {i8}), dot(Term, Term),
        }
        sort Tag { tag, inject(Term) }

        notation yes           = "true";
        notation flag(B)       = "{B}";
        notation tagged(A, T)  = "{A}, {T}";
        notation inject(T)     = "{T}";
        notation group(T)      = "({T})";
        notation quote(T)      = "`{T}`";
        notation plus(T, U)    = "{T} + {U}", left 5;
        notation sum(T, U)     = "{T} + {U}", right 5;
        notation swapped(T, U) = "pair({U}, {T})";
        notation less(T)       = "{T}--k";
        notation lam(x. T)     = "{x}.{T}";
        notation num(N)        = "{N}";
        notation point(N, M)   = "{N}.{M}";
        notation dot(T, U)     = "{T}.{U}", left 9;
    }

    signature wordy {
        sort Term { none, word({Word}), lam(Term.Term), app(Term, Term) }

        notation word(W)   = "{W}";
        notation lam(x. T) = "λ{x}. {T}";
        notation app(T, U) = "{T} {U}", left 10;
    }

    signature claims {
        sort Term { a, or(Term, Term), tag(Term) }

        notation or(T, U) = "{T} | {U}", left 3;
        notation tag(T)   = "#{T}";

        judgment first(in Term, in Term);
        judgment second(in Term, in Term);
        notation first(T, U)  = "{T} < {U}";
        notation second(T, U) = "{U} < {T}";

        rule second { second(T, U) }
    }

    /// At each name, the parser reads all the rest as a `List` before it gives that up.
    signature costly {
        sort Term { app(Term, Term), send(List, Term) }
        sort List { more(List, List) }

        notation app(T, U)  = "{T} {U}", left 10;
        notation more(L, M) = "{L} {M}", left 30;
        notation send(L, T) = "{L} ! {T}", right 20;
    }
}

#[track_caller]
fn prints<K: Sort>(plain: &str, expected: &str) {
    let term: Term<K> = parse(plain);
    assert_eq!((format!("{term:#}"), term.to_string()), (plain.to_owned(), expected.to_owned()));
    assert_eq!(parse(expected), term);
}

#[test]
fn brackets_come_before_plain_syntax_and_spare_other_notations() {
    let check = prints::<owning::sorts::Type>;
    check("given(both(own, own), int)", "own own int");
    check("to(given(own, given(own, int)), int)", "(own (own int)) -> int");
    check("to(given(own, a), to(int, int))", "given(own, a) -> int -> int");
}

#[test]
fn of_two_terms_that_are_spelled_alike_one_prints_in_plain_syntax() {
    let check = prints::<mimics::sorts::Term>;
    check("plus(nil, x)", "nil + x");
    check("sum(nil, x)", "sum(nil, x)");
    check("flag(true)", "true");
    check("yes", "yes");
    check("group(nil)", "group(nil)");
    check("swapped(nil, x)", "swapped(nil, x)");
}

#[test]
fn no_notation_takes_plain_syntax_for_its_own() {
    let (x, y) = (mimics::Term::var("x"), mimics::Term::var("y"));
    assert_eq!(parse::<mimics::sorts::Term>("pair(x, y)"), mimics::pair(x, y));
    // Plain syntax gives way where it has another spelling.
    assert_eq!(parse::<mimics::sorts::Term>("`nil`"), mimics::quote(mimics::nil()));
    prints::<mimics::sorts::Term>(r"`\u{6e}\u{69}\u{6c}`", r"`\u{6e}\u{69}\u{6c}`");
}

#[test]
fn a_binder_is_quoted_where_data_reads_every_word() {
    let term: wordy::Term = term!(wordy: lam(x. app(x, x)));
    assert_eq!(term.to_string(), "λ`x1`. `x1` `x1`");
}

fn reads_back<G: redmon::HasSort<K>, K: Sort>() {
    for_all(400, terms::<K>(12), |term| {
        for text in [term.to_string(), format!("{term:#}")] {
            assert_eq!(text.parse().as_ref(), Ok(&term), "{text} is {term:#}");
            assert!(G::parse_all(&text).eq([Ok(term.clone())]), "{text} is {term:#} in a file");
        }
    });
}

#[test]
fn any_term_reads_back_alone_and_from_a_file() {
    reads_back::<owning::Sig, owning::sorts::Type>();
    reads_back::<mimics::Sig, mimics::sorts::Term>();
    reads_back::<mimics::Sig, mimics::sorts::Tag>();
    reads_back::<wordy::Sig, wordy::sorts::Term>();
    reads_back::<costly::Sig, costly::sorts::Term>();
}

#[test]
fn a_claim_reads_back_as_its_own_judgment() {
    let proof = claims::rules::second(parse("a | a"), parse("#a")).unwrap().to_string();
    let claim = proof.split("    ").next().unwrap();
    assert_eq!(claim, "second(a | a, #a)");
    let blank = claims::rules::second(parse("_"), parse("#_")).unwrap();
    assert!(blank.to_string().starts_with("second(`_`, #_)"));
    let program = CommandLine::<claims::Sig>::new().args(["derive", claim]);
    let mut results = Vec::new();
    program.run_with(std::io::empty(), &mut results, std::io::sink());
    assert_eq!(String::from_utf8(results).unwrap().trim_end(), proof);
}

#[test]
fn steps_and_variables_of_any_type_get_the_same_care() {
    let term: owning::Type = parse("given(p, given(own, int))");
    assert_eq!(term.map(|_| 7).to_string(), "`7` (own int)");
    let step = owning::Sig::steps(&term).first().unwrap().unwrap();
    assert_eq!(step.to_string(), "p (own int) ~> own int    [drop]");
}

#[test]
fn a_deep_term_gets_its_brackets() {
    on_small_stack(|| {
        let depth = 30_000;
        let term = (0..depth).fold(owning::int(), |rest, _| owning::given(owning::own(), rest));
        let text = term.to_string();
        assert!(text.starts_with("own (own (own (") && parse(&text) == term);
    });
}

#[test]
fn long_text_that_would_take_quadratic_work_to_read_is_not_printed() {
    let chain = |length| {
        let x = || <costly::Term>::var("x");
        (0..length).fold(x(), |head, _| costly::app(head, x()))
    };
    assert_eq!(chain(2).to_string(), "x x x");
    let text = chain(5000).to_string();
    assert!(!text.starts_with("x x x") && parse(&text) == chain(5000));
}
