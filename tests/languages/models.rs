//! The fold, over sequences, maps, groups of binders, contexts and side conditions.

use crate::support::*;
use base::{Conf, ConfPath, ConfStep, Term, TermPath, TermStep, Type};
use redmon::{Carrier, Erased, Label, Many, Names, Top, prelude::*};
use std::collections::BTreeMap;

reduction_signature! {
    signature base {
        type Store = [{u32} => Term];
        sort Term {
            unit, tick, loc({u32}), ref(Term), get(Term), check(Term), grid([[Term]]), bytes([{u8}]),
            tuple([Term]), object([{Label} => Term]), fun([Type], [Term].Term), call(Term, [Term]),
            letrec([Term].[Term], [Term].Term), first(Term),
        }
        sort Type { one, product([Type]), arrow([Type], Type), shape([{Label} => Type]) }
        sort Conf { conf(Store, Term) }

        judgment value(in Term);
        rule value_unit  { value(unit) }
        rule value_loc   { value(loc(L)) }
        rule value_fun   { value(fun([A...], [x...]. T)) }
        rule value_tuple { value(V)... --- value(tuple([V...])) }

        function head([Term]) -> Term { head([T, _...]) = T; }
        context E: Term { ref(E); get(E); call(E, _); value(V)... --- tuple([V..., E, _...]); }

        rule tick   { tick ~> unit }
        rule call   { value(V)... --- call(fun([A...], [x...]. T), [V...]) ~> T{x... := V...} }
        rule unfold { letrec([x...]. [T...], [x...]. U) ~> U{x... := letrec([x...]. [T...], [x...]. T)...} }
        rule check  { not value(T), T != tick --- check(T) ~> unit }
        rule first  { U = head([T...]) --- first(tuple([T...])) ~> U }
        rule all    { ((T ~> U)...)... --- grid([[T...]...]) ~> grid([[U...]...]) }
        congruence object, fun[1], call[1];

        rule pure { T ~> U --- conf(H, E[T]) ~> conf(H, E[U]) }
        rule new  { value(V), L notin H --- conf(H, E[ref(V)]) ~> conf([L => V, ..H], E[loc(L)]) }
        rule get  { conf([L => V, ..H], E[get(loc(L))]) ~> conf([L => V, ..H], E[V]) }

        judgment of(in Term, out Type);
        rule of_unit   { of(unit, one) }
        rule of_tuple  { each([T...], [A...]) --- of(tuple([T...]), product([A...])) }
        rule of_object { of(T, A)... --- of(object([(L => T)...]), shape([(L => A)...])) }
        rule of_fun    { (of(x, A)... |- of(T, B)) --- of(fun([A...], [x...]. T), arrow([A...], B)) }

        judgment each(in [Term], out [Type]);
        rule each { of(T, A)... --- each([T...], [A...]) }
    }

    signature sugar extends base {
        sort Term { let([Term], [Term].Term) }
        rule let { value(V)... --- let([V...], [x...]. T) ~> T{x... := V...} }
    }
}

/// Programs that use every rule of `~>` between them.
const PROGRAMS: [&str; 5] = [
    "conf([7 => bytes([1])], tuple([tick, get(ref(call(fun([one, one], [a, b]. b), [unit, tick])))]))",
    "conf([], letrec([f, g]. [g, tick], [f, g]. tuple([f, free])))",
    "conf([], tuple([check(get(y)), first(tuple([tick, z]))]))",
    "conf([], object([a => grid([[tick, tick], [], [tick]]), b => tick]))",
    "conf([], fun([one], [a]. object([a => a, b => tick])))",
];

struct Same;

impl base::Algebra for Same {
    type Term = Term;
    type Type = Type;
    type Conf = Conf;
    reuse!(base: operations);
}

impl base::Model for Same {
    type TermStep = TermStep;
    type ConfStep = ConfStep;
    type ValueProof = base::ValueProof;
    type OfProof = base::OfProof;
    type EachProof = base::EachProof;
    reuse!(base: rules);
}

#[test]
fn the_identity_gives_back_terms_and_paths_with_their_names() {
    for program in PROGRAMS {
        let term = parse::<base::sorts::Conf>(program);
        assert_eq!(base::Sig::fold(&Same, &term).to_string(), program);
        let path = base::Sig::path(&term).unwrap();
        let image = base::Sig::fold(&Same, &path).unwrap();
        assert!(!path.is_empty());
        assert_eq!(image.target().to_string(), path.target().to_string());
        assert_eq!(image, path);
    }
}

#[test]
fn repeated_premises_and_assumptions_are_folded() {
    let term: Term =
        term!(base: fun([one, product([])], [a, b]. object([p => tuple([b, a]), q => unit])));
    let typing = base::judgments::of(&term).first().unwrap().unwrap();
    let image = base::Sig::fold(&Same, &typing).unwrap();
    assert_eq!(image.to_string(), typing.to_string());
    assert_eq!(image, typing);
}

/// Turns `let` into a call. If it `is_faulty`, that has its arguments backwards.
struct Desugar {
    is_faulty: bool,
}

fn function<X: Variable, S: Scope>(
    names: Names,
    body: Term<X, S::Under<Many<Term>>>,
) -> Term<X, S> {
    base::fun(vec![base::one(); names.len()], names, body)
}

impl sugar::Algebra for Desugar {
    type Term = Term;
    type Type = Type;
    type Conf = Conf;
    reuse!(base: operations);

    fn r#let<X: Variable, S: Scope>(
        &self,
        values: Vec<Term<X, S>>,
        names: Names,
        body: Term<X, S::Under<Many<Term>>>,
    ) -> Term<X, S> {
        base::call(function(names, body), values)
    }
}

impl sugar::Model for Desugar {
    type TermStep = TermStep;
    type ConfStep = ConfStep;
    type ValueProof = base::ValueProof;
    type OfProof = base::OfProof;
    type EachProof = base::EachProof;
    reuse!(base: rules);

    fn r#let<X: Variable, S: Scope>(
        &self,
        _: Vec<Term<X, S>>,
        names: Names,
        body: Term<X, S::Under<Many<Term>>>,
        mut values: Vec<base::ValueProof<X, S>>,
    ) -> Result<TermStep<X, S>, RuleError> {
        if self.is_faulty {
            values.reverse();
        }
        base::rules::call(vec![base::one(); names.len()], names, body, values)
    }
}

#[test]
fn an_action_by_hand_is_checked_inside_a_context() {
    let text = "conf([], ref(let([unit, loc(3)], [a, b]. tuple([b, a]))))";
    let path = sugar::Sig::path(&parse::<sugar::sorts::Conf>(text)).unwrap();
    let image = sugar::Sig::fold(&Desugar { is_faulty: false }, &path).unwrap();
    assert_eq!(
        image.source().to_string(),
        "conf([], ref(call(fun([one, one], [a, b]. tuple([b, a])), [unit, loc(3)])))"
    );
    assert_eq!(image.target().to_string(), "conf([0 => tuple([loc(3), unit])], loc(0))");
    let error = sugar::Sig::fold(&Desugar { is_faulty: true }, &path).unwrap_err().to_string();
    assert_has(&error, "`let`");
    assert_has(&error, "[loc(3), unit]");
}

/// Makes each `check` vacuous: the image of what is no value may be one.
struct Careless;

impl base::Algebra for Careless {
    type Term = Term;
    type Type = Type;
    type Conf = Conf;
    reuse!(base: operations except get);

    fn get<X: Variable, S: Scope>(&self, _: Term<X, S>) -> Term<X, S> {
        base::unit()
    }
}

impl base::Model for Careless {
    type TermStep = TermStep;
    type ConfStep = ConfStep;
    type ValueProof = base::ValueProof;
    reuse!(base: rules except of_unit, of_tuple, of_object, of_fun, each, assume_of);
    erase!(base: of, each);
}

#[test]
fn a_side_condition_is_decided_again_on_the_image() {
    let step = |text| base::Sig::steps(&parse::<base::sorts::Term>(text)).first().unwrap().unwrap();
    assert!(base::Sig::fold(&Careless, &step("check(ref(y))")).is_ok());
    let error = base::Sig::fold(&Careless, &step("check(get(y))")).unwrap_err();
    assert_has(&error.to_string(), "not value(T)");
}

reduction_signature! {
    signature typed {
        sort Term { tick, unit, fun([Type], [Term].Term), poly([Type].Term), tuple([Term]) }
        sort Type { one, record([{Label} => Type]) }
        context E: Term { tuple([_..., E, _...]); }
        rule tick { tick ~> unit }
        congruence E, fun[1];
    }

    signature bare {
        sort Term { tick, unit, fun([Term].Term), tuple([Term]) }
        rule tick { tick ~> unit }
        congruence tuple, fun;
    }
}

/// Forgets types, and takes each `tick` twice.
struct Twice;

impl typed::Algebra for Twice {
    type Term = bare::Term;
    erase!(typed: Type);
    reuse!(bare: operations only unit, tuple);

    fn tick<X: Variable, S: Scope>(&self) -> bare::Term<X, S> {
        bare::tuple([bare::tick(), bare::tick()])
    }

    fn fun<X: Variable, S: Scope>(
        &self,
        _: Vec<Erased>,
        names: Names,
        body: bare::Term<X, S::Under<Many<bare::Term>>>,
    ) -> bare::Term<X, S> {
        bare::fun(names, body)
    }

    fn poly<X: Variable, S: Scope>(
        &self,
        _: Names,
        body: bare::Term<X, S::Under<Many<Erased>>>,
    ) -> bare::Term<X, S> {
        body.erase_binders()
    }
}

#[test]
fn a_group_of_erased_variables_is_left() {
    let text =
        "fun([one], [x]. poly([a, b]. fun([b, record([l => a])], [y, z]. tuple([x, z, tick]))))";
    let image = typed::Sig::fold(&Twice, &parse::<typed::sorts::Term>(text));
    assert_eq!(image.to_string(), "fun([x]. fun([y, z]. tuple([x, z, tuple([tick, tick])])))");
}

/// Each step becomes a path.
struct Along;

impl base::Algebra for Along {
    type Term = Term;
    type Type = Type;
    type Conf = Conf;
    reuse!(base: operations);
}

impl base::Model for Along {
    type TermStep = TermPath;
    type ConfStep = ConfPath;
    type ValueProof = base::ValueProof;
    reuse!(base: paths except all);
    reuse!(base: rules only value_unit, value_loc, value_fun, value_tuple);
    erase!(base: of, each);

    fn all<X: Variable, S: Scope>(
        &self,
        _: Vec<Vec<Term<X, S>>>,
        _: Vec<Vec<Term<X, S>>>,
        paths: Vec<Vec<TermPath<X, S>>>,
    ) -> Result<TermPath<X, S>, RuleError> {
        let steps = paths.iter().map(|row| Vec::from_iter(row.iter().flat_map(|it| it.steps())));
        base::rules::all(steps).map(Into::into)
    }
}

#[test]
fn steps_become_paths() {
    for program in PROGRAMS {
        let path = base::Sig::path(&parse::<base::sorts::Conf>(program)).unwrap();
        assert_eq!(base::Sig::fold(&Along, &path), Ok(path));
    }
}

#[test]
fn a_whole_path_is_lifted_into_a_sequence_a_map_and_a_context() {
    let (unit, tick): (Term, Term) = (base::unit(), base::tick());
    let path = base::Sig::path(&term!(base: first(tuple([tick])))).unwrap();
    let ends = |path: TermPath| (path.len(), path.target().to_string());

    let lifted = base::paths::call_1(unit.clone(), [tick.clone()], path.clone(), []).unwrap();
    assert_eq!(ends(lifted), (2, "call(unit, [tick, unit])".into()));
    let lifted = base::paths::object_0("b".into(), path.clone(), [("a".into(), tick.clone())]);
    assert_eq!(ends(lifted.unwrap()), (2, "object([a => tick, b => unit])".into()));
    assert!(base::paths::object_0("a".into(), path.clone(), [("a".into(), tick)]).is_err());

    let context = |text| parse::<base::sorts::Term>(text).abstract_over::<Term>("hole");
    let lifted = base::paths::pure([(0, unit)], context("tuple([unit, hole, y])"), path.clone());
    assert_eq!(lifted.unwrap().target().to_string(), "conf([0 => unit], tuple([unit, unit, y]))");
    assert!(base::paths::pure([], context("tuple([y, hole])"), path).is_err());
}

/// Counts the variables of a term.
struct Count;

impl Carrier for Count {
    type At<X: Variable, S: Scope> = usize;
    type Binder = own::Term;

    fn variable<X: Variable, S: Scope>(_: Var<own::Term, X, S>) -> usize {
        1
    }
}

reduction_signature! {
    signature own {
        sort Term { table([[Term]]), object([{Label} => Term]), letrec([Term].[Term]) }
    }
}

impl own::Algebra for Count {
    type Term = Self;

    fn table<X: Variable, S: Scope>(&self, rows: Vec<Vec<usize>>) -> usize {
        rows.concat().iter().sum()
    }

    fn object<X: Variable, S: Scope>(&self, fields: BTreeMap<Label, usize>) -> usize {
        fields.values().sum()
    }

    fn letrec<X: Variable, S: Scope>(&self, _: Names, bodies: Vec<usize>) -> usize {
        bodies.iter().sum()
    }
}

#[test]
fn a_carrier_of_ones_own_gets_vectors_and_maps_of_any_length() {
    let term = parse::<own::sorts::Term>("letrec([f, g]. [table([[f, y], []]), object([a => g])])");
    assert_eq!(own::Sig::fold(&Count, &term), 3);
    let long = own::table::<Name, Top>([vec![term; 100_000]]);
    assert_eq!(own::Sig::fold(&Count, &long), 300_000);
}
