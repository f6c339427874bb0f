//! Extending signatures that have sequences, maps, groups of binders, functions and contexts.

use crate::support::*;
use redmon::{Extends, Label, prelude::*};
use std::marker::PhantomData;

reduction_signature! {
    signature base {
        type Store = [{u32} => Term];
        sort Term {
            unit, tick, loc({u32}), ref(Term), check(Term), first(Term), tuple([Term]),
            object([{Label} => Term]), fun([Term].Term), call(Term, [Term]),
        }
        sort Conf { conf(Store, Term) }

        judgment value(in Term);
        rule value_unit  { value(unit) }
        rule value_loc   { value(loc(L)) }
        rule value_tuple { value(V)... --- value(tuple([V...])) }

        judgment closed(in Term);
        rule closed_tuple { closed(T)... --- closed(tuple([T...])) }
        rule closed_fun   { (closed(x)... |- closed(T)) --- closed(fun([x...]. T)) }

        function head(Term) -> Term { head(tuple([T, _...])) = T; head(_) = unit; }
        context E: Term { ref(E); value(V)... --- tuple([V..., E, _...]); }

        rule tick  { tick ~> unit }
        rule call  { call(fun([x...]. T), [V...]) ~> T{x... := V...} }
        rule check { not value(T) --- check(T) ~> unit }
        rule first { first(T) ~> head(T) }
        congruence E, object;

        rule pure { T ~> U --- conf(H, T) ~> conf(H, U) }
        rule new  { value(V), L notin H --- conf(H, E[ref(V)]) ~> conf([L => V, ..H], E[loc(L)]) }
    }

    /// Its sorts, operations, judgments and functions shift the numbers of its parent's.
    signature wider extends base {
        sort Extra { extra([Extra]) }
        sort Term { box(Term), with(Extra, Store) }
        judgment small(in Extra);
        function same(Extra) -> Extra { same(X) = X; }
        context E: Term { box(E); }
    }

    signature other {
        sort Kind { star, arrow([Kind], Kind) }
        function result(Kind) -> Kind { result(arrow(_, K)) = K; }
        context C: Kind { arrow(_, C); }
        rule drop { C[arrow([], star)] ~> C[result(arrow([], star))] }
    }

    signature both extends other, wider {}

    signature more_values extends base { rule value_fun { value(fun([x...]. T)) } }
    signature more_clauses extends base { function head(Term) -> Term { head(ref(T)) = T; } }
    signature fewer_rules extends base { #[remove] rule tick; }
    signature more_steps extends base { rule unref { ref(tick) ~> tick } }
}

const PROGRAM: &str = "conf([4 => unit], tuple([ref(call(fun([a, b]. first(b)), [y, tuple([tick])])), \
                       check(tick), object([k => tick])]))";

#[test]
fn a_path_is_included_with_its_contexts_and_side_conditions() {
    let path = base::Sig::path(&parse::<base::sorts::Conf>(PROGRAM)).unwrap();
    assert_eq!(path.len(), 6);
    let included = wider::Sig::include(&path);
    assert_eq!(included, wider::Sig::path(&parse::<wider::sorts::Conf>(PROGRAM)).unwrap());
    let again = both::Sig::include(&included);
    assert_eq!(again.source().to_string(), PROGRAM);
    assert_eq!(again, both::Sig::path(&again.source()).unwrap());
    again.steps().for_each(|step| reload(&step));
}

#[test]
fn assumptions_about_a_group_are_included() {
    let term = parse::<base::sorts::Term>("fun([a, b]. tuple([b, fun([c]. a)]))");
    let proof = base::judgments::closed(&term).first().unwrap().unwrap();
    let included = both::Sig::include(&wider::Sig::include(&proof));
    assert_eq!(included.to_string(), proof.to_string());
    reload(&included);
}

#[test]
fn a_new_frame_serves_the_parents_rules_and_gets_a_congruence() {
    assert_eq!(
        normal::<both::Sig, both::sorts::Conf>("conf([], box(ref(tick)))"),
        "conf([0 => unit], box(loc(0)))"
    );
    assert_eq!(steps::<wider::Sig, wider::sorts::Term>("box(tick)"), ["e_2: box(unit)"]);
    assert_eq!(
        normal::<both::Sig, both::sorts::Kind>("arrow([k], arrow([], star))"),
        "arrow([k], star)"
    );
}

#[test]
fn an_extension_loads_only_what_still_holds() {
    let step = base::Sig::steps(&parse::<base::sorts::Term>("check(fun([]. y))")).first();
    let saved = serde_json::to_string(&step.unwrap().unwrap()).unwrap();
    assert!(serde_json::from_str::<wider::TermStep>(&saved).is_ok());
    let refusal = serde_json::from_str::<more_values::TermStep>(&saved).unwrap_err();
    assert_has(&refusal.to_string(), "not value(T)");
}

/// The inherent constant is chosen where its bound holds, and otherwise that of the trait.
struct Child<G>(PhantomData<G>);

impl<G: Extends<base::Sig>> Child<G> {
    const INCLUDES: bool = true;
}

trait Otherwise {
    const INCLUDES: bool = false;
}

impl<G> Otherwise for Child<G> {}

#[test]
fn witnesses_are_included_unless_the_extension_can_falsify_one() {
    let includes = [
        Child::<more_steps::Sig>::INCLUDES,
        Child::<more_values::Sig>::INCLUDES,
        Child::<more_clauses::Sig>::INCLUDES,
        Child::<fewer_rules::Sig>::INCLUDES,
    ];
    assert_eq!(includes, [true, false, false, false]);
    assert_eq!(normal::<more_clauses::Sig, base::sorts::Term>("first(ref(y))"), "y");
    assert_eq!(normal::<fewer_rules::Sig, base::sorts::Term>("first(tuple([tick]))"), "tick");
}
