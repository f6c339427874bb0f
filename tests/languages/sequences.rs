//! `[K]` and `...`.

use crate::support::*;
use redmon::{Label, LimitError, prelude::*};
use tuples::{Sig, Term, TermStepView, TermView, rules, sorts};

reduction_signature! {
    signature tuples {
        sort Term {
            num({i64}), tick, tuple([Term]), proj(Term, {usize}), record([Field]), select(Term, {Label}),
            matrix([[{i64}]]), sums(Term), flip(Term), zip(Term, Term), twice(Term), cut(Term), spread(Term, Term),
        }
        sort Field { field({Label}, Term) }
        sort Type { int, product([Type]), row([Entry]) }
        sort Entry { entry({Label}, Type) }

        judgment value(in Term);
        rule value_num   { value(num(N)) }
        rule value_tuple { value(V)... --- value(tuple([V...])) }

        judgment of(in Term, out Type);
        rule of_num    { of(num(N), int) }
        rule of_tuple  { of(T, A)... --- of(tuple([T...]), product([A...])) }
        rule of_record { of(T, A)... --- of(record([field(L, T)...]), row([entry(L, A)...])) }

        judgment grid(in [[Term]], out [[Type]]);
        rule grid { (of(T, A)...)... --- grid([[T...]...], [[A...]...]) }

        rule tick     { tick ~> num(1) }
        rule in_tuple { value(V)..., T ~> T2 --- tuple([V..., T, U...]) ~> tuple([V..., T2, U...]) }
        rule proj     { where {I == T.len()} --- proj(tuple([T..., V, U...]), I) ~> V }
        rule select   { select(record([_..., field(L, V), _...]), L) ~> V }
        rule sums     { sums(matrix([[N...]...])) ~> tuple([num({N.iter().sum()})...]) }
        rule flip     { flip(matrix([[N, M...]...])) ~> tuple([matrix([[N...]]), matrix([[M...]...])]) }
        rule zip      { zip(tuple([T...]), tuple([U...])) ~> tuple([tuple([T, U])...]) }
        rule twice    { twice(tuple([T..., T...])) ~> tuple([T...]) }
        rule cut      { cut(tuple([A..., B..., C..., D..., E..., tick, F...])) ~> tuple([tuple([A...]), tuple([B...])]) }
        rule spread   { spread(U, tuple([T...])) ~> tuple([tuple([U, T])...]) }
    }

    signature anywhere {
        sort Term { a, b, tuple([Term]), table([[Term]]) }
        notation tuple([T...]) = "<$({T}), *>";
        rule ab { a ~> b }
        congruence tuple, table;
    }
}

#[test]
fn a_premise_repeats_over_a_sequence() {
    assert_eq!(
        answers::<Sig>("of(tuple([num(1), tuple([])]), _)"),
        ["product([int, product([])])"]
    );
    assert_eq!(
        answers::<Sig>("of(record([field(x, num(1)), field(y, num(2))]), _)"),
        ["row([entry(x, int), entry(y, int)])"]
    );
    assert_eq!(
        answers::<Sig>("grid([[num(1), num(2)], [], [tuple([])]], _)"),
        ["[[int, int], [], [product([])]]"]
    );
    assert_has(
        &why_not::<Sig>("of(tuple([num(1), tick]), _)"),
        "its premise `of(T, A)...` fails: `of(tick, _)` has no derivation",
    );
    reload(&tuples::judgments::grid([vec![tuples::num(1)], vec![]]).first().unwrap().unwrap()
        as &tuples::GridProof);
}

#[test]
fn a_pattern_splits_with_the_fewest_first() {
    assert_eq!(
        steps::<Sig, sorts::Term>("tuple([num(0), tick, tick])"),
        ["in_tuple: tuple([num(0), num(1), tick])"]
    );
    assert_eq!(normal::<Sig, sorts::Term>("proj(tuple([num(5), num(6), num(7)]), 1)"), "num(6)");
    assert_eq!(
        steps::<Sig, sorts::Term>(
            "select(record([field(x, num(1)), field(y, tick), field(x, num(2))]), x)"
        ),
        ["select: num(1)", "select: num(2)"]
    );
    assert_eq!(
        steps::<Sig, sorts::Term>("cut(tuple([num(1), tick]))")[2..],
        [
            "cut: tuple([tuple([]), tuple([])])",
            "cut: tuple([tuple([]), tuple([num(1)])])",
            "cut: tuple([tuple([num(1)]), tuple([])])"
        ]
    );
}

#[test]
fn sequences_that_repeat_together_are_equally_long() {
    assert_eq!(
        steps::<Sig, sorts::Term>("zip(tuple([a, b]), tuple([c, d]))"),
        ["zip: tuple([tuple([a, c]), tuple([b, d])])"]
    );
    assert_has(&why_not::<Sig>("zip(tuple([a, b]), tuple([c])) ~> _"), "length");
    assert_eq!(steps::<Sig, sorts::Term>("twice(tuple([a, b, a, b]))"), ["twice: tuple([a, b])"]);
    assert!(steps::<Sig, sorts::Term>("twice(tuple([a, b, a]))").is_empty());
    assert_eq!(
        steps::<Sig, sorts::Term>("spread(a, tuple([b, c]))"),
        ["spread: tuple([tuple([a, b]), tuple([a, c])])"]
    );
}

#[test]
fn ellipses_nest_and_rust_sees_slices() {
    assert_eq!(
        normal::<Sig, sorts::Term>("sums(matrix([[1, 2], [], [3]]))"),
        "tuple([num(3), num(0), num(3)])"
    );
    assert_eq!(
        normal::<Sig, sorts::Term>("flip(matrix([[1, 2], [3, 4, 5]]))"),
        "tuple([matrix([[1, 3]]), matrix([[2], [4, 5]])])"
    );
}

#[test]
fn a_congruence_steps_in_any_element() {
    assert_eq!(
        steps::<anywhere::Sig, anywhere::sorts::Term>("<a, b, <a>>"),
        ["tuple_0: <b, b, <a>>", "tuple_0: <a, b, <b>>"]
    );
    assert_eq!(
        normal::<anywhere::Sig, anywhere::sorts::Term>("table([[a], [], [b, <>, a]])"),
        "table([[b], [], [b, <>, b]])"
    );
    let graph = anywhere::Sig::graph(&parse::<anywhere::sorts::Term>("<a, a, a>")).unwrap();
    assert_eq!((graph.nodes().len(), graph.edges().len()), (8, 12));
}

#[test]
fn rust_builds_and_views_sequences() {
    let (one, rest): (Term, Vec<Term>) = (tuples::num(1), vec![tuples::tick(), Term::var("y")]);
    let term: Term = term!(tuples: tuple([{one}, {rest}..., select("r", name)]));
    assert_eq!(
        term.substitute("y", &one).to_string(),
        "tuple([num(1), tick, num(1), select(r, name)])"
    );
    let TermView::Tuple(items) = term.view() else { panic!() };
    assert_eq!((tuples::tuple(items.clone()), &items[1..3]), (term.clone(), &rest[..]));

    let step = Sig::steps(&term).next().unwrap().unwrap();
    let TermStepView::InTuple { u, premise_0, premise_1, .. } = step.view() else { panic!() };
    assert_eq!((premise_0.len(), u.len()), (1, 2));
    assert_eq!(rules::in_tuple(premise_0, premise_1, u).unwrap(), step);
    let refusal = rules::zip::<Name, redmon::Top>([one], []).unwrap_err();
    assert_has(&refusal.to_string(), "length");
}

#[test]
fn a_pattern_with_very_many_splits_ends_at_the_limit() {
    let term: Term = tuples::cut(tuples::tuple((0..500).map(tuples::num)));
    let runner = Sig::runner().limits(Limits::default().max_work(100_000));
    assert!(matches!(runner.normalize(&term), Err(LimitError::Work { .. })));
}

#[test]
fn long_sequences_take_linear_work() {
    const LENGTH: i64 = 100_000;
    let runner = Sig::runner().limits(Limits::default().max_work(40 * LENGTH as u64));
    let numbers = || (0..LENGTH).map(tuples::num::<Name, redmon::Top>);
    let term = tuples::tuple(numbers().chain([tuples::tick()]));
    let step = runner.steps(&term).next().unwrap().unwrap();
    assert_eq!(step.target(), tuples::tuple(numbers().chain([tuples::num(1)])));
    reload(&step);
    assert_eq!(term.to_string().parse(), Ok(term.clone()));
    let last = tuples::proj(term, LENGTH as usize - 1);
    assert_eq!(runner.normalize(&last).unwrap().term, tuples::num(LENGTH - 1));
    assert!(tuples::judgments::of(&step.target()).holds().unwrap());
}
