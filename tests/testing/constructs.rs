//! Sequences, maps, groups, negation, functions and contexts in generators, shrinking and checks.

use crate::{passes, refutation};
use redmon::enumerate::{self, BigUint};
use redmon::testing::proptest::strategy::{Strategy as _, ValueTree};
use redmon::testing::proptest::test_runner::TestRunner;
use redmon::testing::{Generator, WitnessType, check, satisfying, substitutions, terms, witnesses};
use redmon::{BigInt, Judgment, Label, Substitution, Witness, prelude::*};
use std::{cell::Cell, collections::HashSet, fmt::Debug};

reduction_signature! {
    signature records {
        sort Term {
            unit, fun([Type], [Term].Term), call(Term, [Term]), tuple([Term]), proj(Term, {usize}),
            object([{Label} => Term]), select(Term, {Label}), letrec([Type], [Term].[Term], [Term].Term),
        }
        sort Type { one, arrow([Type], Type), product([Type]), shape([{Label} => Type]) }

        judgment value(in Term);
        rule value_unit   { value(unit) }
        rule value_fun    { value(fun(_, [x...]. T)) }
        rule value_tuple  { value(V)... --- value(tuple([V...])) }
        rule value_object { value(V)... --- value(object([(L => V)...])) }

        context E: Term {
            call(E, _); proj(E, _); select(E, _); object([_ => E, ..Others]);
            value(V), value(W)... --- call(V, [W..., E, _...]);
            value(V)... --- tuple([V..., E, _...]);
        }
        congruence E;
        rule call   { value(V)... --- call(fun(_, [x...]. T), [V...]) ~> T{x... := V...} }
        rule proj   { where {I == T.len()} --- proj(tuple([T..., V, U...]), I) ~> V }
        rule select { select(object([L => V, ..H]), L) ~> V }
        rule unfold { letrec(A, [x...]. [T...], [x...]. U) ~> U{x... := letrec(A, [x...]. [T...], [x...]. T)...} }

        judgment of(in Term, out Type);
        rule of_unit   { of(unit, one) }
        rule of_fun    { (of(x, A)... |- of(T, B)) --- of(fun([A...], [x...]. T), arrow([A...], B)) }
        rule of_call   { of(T, arrow([A...], B)), of(U, A)... --- of(call(T, [U...]), B) }
        rule of_tuple  { of(T, A)... --- of(tuple([T...]), product([A...])) }
        rule of_proj   { of(T, product([A..., B, C...])), where {I == A.len()} --- of(proj(T, I), B) }
        rule of_object { of(T, A)... --- of(object([(L => T)...]), shape([(L => A)...])) }
        rule of_select { of(T, shape([L => A, ..H])) --- of(select(T, L), A) }
    }

    signature first_element extends records {
        #[replace] rule proj { proj(tuple([V, U...]), I) ~> V }
    }

    signature machine {
        type Store = [{u32} => Term];
        sort Term {
            unit, app(Term, Term), abs(Term.Term), let(Term, Term.Term), tuple([Term]), loc({u32}), ref(Term),
            get(Term), callcc(Term), abort(Term), stuck(Term), differ(Term, Term), size(Term), num({u64}),
            flip(Term), matrix([[{BigInt}]]), turn(Term), real({f64}), cases([Case]), has({u32}), shift,
        }
        sort Case { case([Term].Term) }
        sort Conf { conf(Store, Term) }

        judgment value(in Term);
        rule value_unit  { value(unit) }
        rule value_abs   { value(abs(x. T)) }
        rule value_tuple { value(V)... --- value(tuple([V...])) }

        function count(Term) -> {u64} {
            N = count(T), M = count(U) --- count(app(T, U)) = {N + M};
            count(_) = 1;
        }
        function reverse([Term]) -> [Term] {
            reverse([]) = [];
            [U...] = reverse([V...]) --- reverse([T, V...]) = [U..., T];
        }
        function head(Term) -> Term {
            head(app(T, _)) = head(T);
            not value(T) --- head(T) = stuck(T);
            head(T) = T;
        }

        context E: Term { app(E, _); value(V) --- app(V, E); value(V)... --- tuple([V..., E, _...]); }
        context N: Term { app(N, _); let(_, x. N); let(N, x. N2[x]); }

        rule stuck  { not value(T) --- stuck(T) ~> head(T) }
        rule differ { T != U --- differ(T, U) ~> unit }
        rule size   { size(T) ~> num(count(T)) }
        rule flip   { flip(tuple([T...])) ~> tuple(reverse([T...])) }
        rule turn   { turn(matrix([[I, J...]...])) ~> tuple([matrix([[I...]]), matrix([[J...]...])]) }
        rule deref  { value(V) --- let(V, x. N[x]) ~> let(V, x. N[V]) }
        rule cases  { (T ~> U)... --- cases([case([x...]. T)...]) ~> cases([case([x...]. U)...]) }

        rule pure   { T ~> U --- conf(H, E[T]) ~> conf(H, E[U]) }
        rule new    { value(V), L notin H --- conf(H, E[ref(V)]) ~> conf([L => V, ..H], E[loc(L)]) }
        rule get    { conf([L => V, ..H], E[get(loc(L))]) ~> conf([L => V, ..H], E[V]) }
        rule has    { L in H --- conf(H, E[has(L)]) ~> conf(H, E[unit]) }
        rule shift  { conf([(L => V)...], shift) ~> conf([({L + 1} => V)...], unit) }
        rule callcc { conf(H, E[callcc(V)]) ~> conf(H, E[app(V, abs(x. abort(E[x])))]) }
    }

    signature counted {
        sort Tree { node([Tree]) }
        sort Bits { bits([{bool}]) }
        sort Table { table([{bool} => Leaf]) }
        sort Leaf { leaf }
        sort Term { fun([Term].Term), both(Term.[Term].[Term].[Term]) }
    }
}

fn draw<T: Debug>(generator: Generator<T>, count: usize) -> Vec<T> {
    let mut runner = TestRunner::deterministic();
    (0..count).map(|_| generator.new_tree(&mut runner).unwrap().current()).collect()
}

/// Reading checks the kinds and scopes of a term.
fn reads_back<K: redmon::Sort>(term: &redmon::Term<K>) -> bool {
    format!("{term:#}").parse().as_ref() == Ok(term)
}

#[test]
fn sequences_maps_and_groups_are_counted_by_size() {
    fn counts<T: redmon::TermType>(sizes: impl Iterator<Item = u64>) -> Vec<BigUint> {
        sizes.map(|size| enumerate::count::<T>(size).unwrap()).collect()
    }
    // A tree of n nodes has n sequences and n - 1 elements, and such trees are Catalan's.
    let trees = counts::<counted::Tree>((1..=6).map(|nodes| 3 * nodes - 1));
    assert_eq!(trees, [1u8, 1, 2, 5, 14, 42].map(BigUint::from));
    assert_eq!(counts::<counted::Bits>(1..=5), [0u8, 1, 2, 4, 8].map(BigUint::from));
    assert_eq!(counts::<counted::Table>(2..=9), [1u8, 0, 0, 2, 0, 0, 1, 0].map(BigUint::from));
    let listed = enumerate::terms::<counted::Term>(3).unwrap().map(|term| term.to_string());
    assert_eq!(listed.filter(|it| it.starts_with("fun([x")).collect::<Vec<_>>(), ["fun([x1]. x1)"]);
}

#[test]
fn what_is_listed_is_what_is_counted() {
    fn agree<T: redmon::TermType>(size: u64) {
        let listed: Vec<_> = enumerate::terms::<T>(size).unwrap().collect();
        assert!(listed.iter().all(|term| term.size() <= size && reads_back(term)));
        assert_eq!(listed.iter().collect::<HashSet<_>>().len(), listed.len());
        assert_eq!(enumerate::count::<T>(size).unwrap(), listed.len().into());
    }
    for size in 0..=5 {
        agree::<counted::Term>(size);
        agree::<records::Term>(size);
        agree::<records::Type>(size + 2);
        agree::<machine::Conf>(size);
    }
    assert!(enumerate::terms::<records::Type>(9).unwrap().all(|term| term.size() == 9));
}

#[test]
fn random_terms_are_well_formed_and_within_their_size() {
    let all = draw(terms::<machine::Conf>().open(), 300);
    assert!(all.iter().all(|term| term.size() <= 30 && reads_back(term)));
    let text: String = all.iter().map(ToString::to_string).collect();
    for part in [" => ", "case([x1, x2]. ", "matrix([[", "real(0.5)"] {
        assert!(text.contains(part), "no `{part}`");
    }
    assert!(draw(terms::<counted::Term>(), 300).iter().all(reads_back));
}

#[test]
fn shrinking_drops_elements_entries_and_names_and_stays_well_formed() {
    for (part, least) in [("tuple([unit, ", 6), ("b => ", 5), (", x", 3)] {
        for seed in 0..4 {
            let is_sound = Cell::new(true);
            let lacks = check::property(terms::<records::Term>(), |term| {
                is_sound.set(is_sound.get() && reads_back(term));
                Ok(!term.to_string().contains(part))
            });
            let found = refutation(lacks.seed(seed).run());
            assert!(is_sound.get() && found.size <= least + 2, "{found:?}");
            assert!(found.case.matches(", x").count() <= 1, "{found:?}");
        }
    }
}

#[test]
fn a_typed_calculus_with_records_is_sound() {
    use records::{OfProof, TermStep, ValueProof};
    let unfired = |report: check::Report| report.never_fired.join(" ");
    let progress = check::progress::<OfProof, ValueProof>().cases(300).run().unwrap();
    assert_eq!(unfired(progress), "unfold");
    assert_eq!(unfired(check::preservation::<OfProof>().cases(300).run().unwrap()), "unfold");
    passes(check::determinism::<OfProof>().cases(100).run());
    refutation(check::determinism::<TermStep>().run());
    assert!(check::local_confluence::<TermStep>().cases(100).run().unwrap().applied > 10);
    assert!(refutation(check::preservation::<first_element::OfProof>().run()).size <= 9);
}

#[test]
fn every_judgment_is_closed_under_substitution() {
    fn closed<W: WitnessType>() -> check::Report {
        check::closed_under_substitution::<W>().size(16).cases(600).run().unwrap()
    }
    for report in [closed::<records::TermStep>(), closed::<machine::TermStep>()] {
        assert!(report.applied > 100 && report.never_fired.is_empty(), "{report}");
    }
    // The steps of terms have had their turn, and come only now and then inside a context.
    let report = closed::<machine::ConfStep>();
    let own = ["pure", "new", "get", "has", "shift", "callcc"];
    assert!(
        report.applied > 100 && !own.iter().any(|it| report.never_fired.contains(it)),
        "{report}"
    );
    assert!(closed::<machine::ValueProof>().applied > 20);
    assert!(closed::<records::OfProof>().applied > 10);
    assert!(closed::<crate::java::semantics::java::ProgramStep>().applied > 50);
}

/// Substitutes in witnesses, and loads them through the checker. Gives the last rules of those that changed.
fn substitute_in<J: Judgment>(
    witnesses: Generator<Witness<J>>,
    substitute: impl Fn(&Witness<J>, usize) -> Witness<J>,
) -> HashSet<&'static str> {
    let mut changed = HashSet::new();
    for (at, witness) in draw(witnesses.open(), 300).iter().enumerate() {
        let image = substitute(witness, at);
        let json = serde_json::to_string(&image).unwrap();
        assert_eq!(serde_json::from_str::<Witness<J>>(&json).unwrap(), image);
        changed.extend((image != *witness).then(|| image.rule()));
    }
    changed
}

#[test]
fn witnesses_stay_valid_under_substitution() {
    let all: Vec<Substitution<_>> = draw(substitutions::<machine::Sig>(), 300);
    let mut changed = substitute_in(witnesses::<machine::TermStep>(), |step, at| {
        let image = step.substitute_all(&all[at]);
        assert_eq!(image.target(), step.target().substitute_all(&all[at]));
        image
    });
    changed.extend(substitute_in(witnesses::<machine::ConfStep>(), |it, at| {
        it.substitute_all(&all[at])
    }));
    let all = draw(substitutions::<records::Sig>(), 300);
    changed.extend(substitute_in(witnesses::<records::TermStep>(), |it, at| {
        it.substitute_all(&all[at])
    }));
    changed.extend(substitute_in(witnesses::<records::OfProof>(), |it, at| {
        it.substitute_all(&all[at])
    }));
    let rules = "stuck differ size flip deref cases pure new get has shift callcc call proj select unfold of_fun of_object";
    for rule in rules.split(' ') {
        assert!(changed.contains(rule), "no witness by `{rule}` changed");
    }
}

#[test]
fn the_result_of_a_function_commutes_with_substitution() {
    use machine::functions::{count, head, reverse};
    let (mut decided, mut left_open) = (0, 0);
    let all = draw(terms::<machine::Term>().open().size(8), 600);
    for (pair, substitution) in all.windows(2).zip(draw(substitutions::<machine::Sig>(), 600)) {
        let image = |term: &machine::Term| term.substitute_all(&substitution);
        let (term, images) = (&pair[0], [image(&pair[0]), image(&pair[1])]);
        match head(term).unwrap() {
            Some(result) => {
                decided += usize::from(*term != images[0]);
                assert_eq!(head(&images[0]), Ok(Some(image(&result))));
            }
            None => left_open += 1,
        }
        if let Some(number) = count(term).unwrap() {
            assert_eq!(count(&images[0]), Ok(Some(number)));
        }
        let reversed = reverse(pair).unwrap().unwrap();
        assert_eq!(reverse(&images), Ok(Some(reversed.iter().map(image).collect())));
    }
    assert!(decided > 100 && left_open > 10, "{decided}, {left_open}");
}

#[test]
fn shrinking_a_witness_keeps_its_rule_and_its_validity() {
    for (rule, least) in [("callcc", 4), ("new", 4), ("get", 7)] {
        let other =
            check::property(witnesses::<machine::ConfStep>(), |step| Ok(step.rule() != rule));
        assert_eq!(refutation(other.run()).size, least);
    }
    let short = check::property(satisfying::<records::OfProof>(), |(_, of)| {
        Ok(!of.to_string().starts_with("arrow([one, "))
    });
    assert!(refutation(short.run()).size <= 8);
}
