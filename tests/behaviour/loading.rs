//! No file loads as something that the constructors could not have built.

use crate::process::{RACE, process};
use crate::saving::tower;
use crate::stlc::stlc;
use crate::support::assert_has;
use crate::system_f::system_f;
use crate::translate::calculi::lambda;
use redmon::prelude::*;
use redmon::saved::{LoadError, LoadErrorKind, Saved};
use redmon::{LimitError, RuleError};
use serde_json::{Value, from_value, json, to_value};

fn load<T: TryFrom<Saved, Error = LoadError>>(file: &Value) -> Result<T, LoadError> {
    from_value::<Saved>(file.clone()).unwrap().try_into()
}

#[track_caller]
fn refusal<T: TryFrom<Saved, Error = LoadError>>(file: &Value) -> String {
    load::<T>(file).err().expect("the file is refused").to_string()
}

fn file(terms: Value, derivations: Value, root: Value) -> Value {
    json!({"version": 1, "signature": "stlc", "variables": ["y"], "terms": terms, "derivations": derivations, "root": root})
}

fn operation(name: &str, binders: usize, arguments: &[usize]) -> Value {
    json!({"operation": {"name": name, "binders": vec![Value::Null; binders], "arguments": arguments}})
}

fn bound(sort: &str, index: u32) -> Value {
    json!({"bound": {"sort": sort, "index": index}})
}

fn changed(mut file: Value, pointer: &str, value: Value) -> Value {
    *file.pointer_mut(pointer).unwrap() = value;
    file
}

fn typing() -> Value {
    serde_json::from_str(include_str!("../release/fixtures/typing-v1.json")).unwrap()
}

fn path() -> Value {
    serde_json::from_str(include_str!("../release/fixtures/path-v1.json")).unwrap()
}

#[test]
fn bad_terms_are_refused_at_their_row() {
    let int = || operation("int", 0, &[]);
    let cases = [
        (json!([operation("nil", 0, &[])]), "terms[0]: signature `stlc` has no operation `nil`"),
        (json!([bound("Kind", 0)]), "terms[0]: signature `stlc` has no sort `Kind`"),
        (json!([operation("fix", 0, &[0])]), "terms[0]: there is no `terms[0]` before this point"),
        (
            json!([{"free": {"sort": "Term", "variable": 1}}]),
            "terms[0]: there is no `variables[1]` before this point",
        ),
        (json!([operation("fix", 0, &[])]), "terms[0]: `arguments` should have length 1, not 0"),
        (json!([operation("int", 1, &[])]), "terms[0]: `binders` should have length 0, not 1"),
        (
            json!([int(), operation("fix", 0, &[0])]),
            "terms[1]: expected a term of sort `Term`, found a term of sort `Type`",
        ),
        (
            json!([int(), operation("num", 0, &[0])]),
            "terms[1]: expected data of type `i64`, found a term of sort `Type`",
        ),
        (
            json!([{"data": "1x"}, operation("num", 0, &[0])]),
            "terms[1]: expected data of type `i64`, found the data `1x`",
        ),
        (
            json!([{"data": "1"}, operation("num", 0, &[0]), operation("bool", 0, &[0])]),
            "terms[2]: expected data of type `bool`, found the data `1`",
        ),
        (json!([{"data": "1"}]), "root: expected a term, found the data `1`"),
        (json!([int()]), "root: expected a term of sort `Term`, found a term of sort `Type`"),
        (
            json!([int(), bound("Term", 1), operation("abs", 1, &[0, 1])]),
            "root: a bound variable has no binder",
        ),
        (json!([bound("Term", u32::MAX)]), "terms[0]: a bound variable has no binder"),
        (
            json!([bound("Type", 0), bound("Term", 0), operation("inl", 0, &[0, 1])]),
            "terms[2]: one bound variable has both the sorts `Type` and `Term`",
        ),
    ];
    for (terms, message) in cases {
        let root = json!({"term": terms.as_array().unwrap().len() - 1});
        assert_eq!(refusal::<stlc::Term>(&file(terms, json!([]), root)), message);
    }
}

/// Every way to put one variable under up to nine binders of two sorts.
#[test]
fn a_variable_loads_exactly_under_a_binder_of_its_sort() {
    for (depth, sorts) in
        (0..=9u32).flat_map(|depth| (0..1u32 << depth).map(move |sorts| (depth, sorts)))
    {
        for index in depth.saturating_sub(2)..=depth {
            let binder = |level: u32| ["abs", "tabs"][(sorts >> level & 1) as usize];
            let binders = (0..depth).map(|level| operation(binder(level), 1, &[level as usize]));
            let terms = [bound("Term", index)].into_iter().chain(binders).collect();
            let loaded = load::<tower::Term>(&file(terms, json!([]), json!({"term": depth})));
            assert_eq!(
                loaded.is_ok(),
                index < depth && binder(index) == "abs",
                "{index} in {sorts:b}"
            );
        }
    }
}

#[test]
fn a_shared_row_is_checked_under_each_of_its_binders() {
    let terms = json!([
        bound("Term", 0),
        operation("abs", 1, &[0]),
        operation("tabs", 1, &[0]),
        operation("pair", 0, &[1, 2])
    ]);
    let message = refusal::<tower::Term>(&file(terms, json!([]), json!({"term": 3})));
    assert_eq!(message, "terms[2]: one bound variable has both the sorts `Type` and `Term`");
}

#[test]
fn a_tampered_witness_is_refused_with_the_name_of_its_rule() {
    let text = path().to_string().replace(r#"{"data":"3"}"#, r#"{"data":"4"}"#);
    let error = load::<stlc::TermPath>(&serde_json::from_str(&text).unwrap()).unwrap_err();
    assert_eq!(error.rule(), Some("add"));
    assert_eq!(
        error.to_string(),
        "derivations[3], by rule `add`: the rule concludes `2 + 1 ~> 3`, not `2 + 1 ~> 4`"
    );
    assert_has(
        &serde_json::from_str::<stlc::TermPath>(&text).unwrap_err().to_string(),
        "by rule `add`",
    );
}

#[test]
fn each_part_of_an_inference_is_checked() {
    let cases = [
        ("name", json!("of_sub"), "the rule concludes `#0 - 1 : int`, not `#0 + 1 : int`"),
        ("premises", json!([1, 0]), "premise 1 should have `#0` where it has `1`"),
        ("premises", json!([0]), "`premises` should have length 2, not 1"),
        ("premises", json!([0, 2]), "there is no `derivations[2]` before this point"),
        ("metavariables/0/0", json!("W"), "the metavariable `T` has no value"),
        ("conclusion", json!([]), "`conclusion` should have length 2, not 0"),
    ];
    for (key, value, message) in cases {
        let error =
            load::<stlc::OfProof>(&changed(typing(), &format!("/derivations/2/rule/{key}"), value))
                .unwrap_err();
        assert_has(&error.to_string(), message);
        assert!(matches!(error.rule(), Some("of_add" | "of_sub")), "{error}");
    }
}

#[test]
fn a_false_side_condition_is_refused() {
    let six: tower::Term = tower::num(6);
    let step = tower::Sig::steps(&six).next().unwrap().unwrap();
    // 7 / 2 is 3 as well.
    let odd = changed(to_value(step).unwrap(), "/terms/0/data", json!("7"));
    let error = load::<tower::TermStep>(&odd).unwrap_err();
    assert!(matches!(
        error.kind(),
        LoadErrorKind::Rule(RuleError::Condition { rule: "halve", .. })
    ));
}

#[test]
fn no_assumption_is_left_open() {
    let assume = |judgment: &str, conclusion: &[usize]| json!({"assumption": {"judgment": judgment, "conclusion": conclusion}});
    let terms = json!([
        bound("Term", 0),
        operation("int", 0, &[]),
        operation("boolean", 0, &[]),
        operation("abs", 1, &[1, 0]),
        operation("arrow", 0, &[1, 2]),
        {"free": {"sort": "Term", "variable": 0}},
    ]);
    let alone = |row: Value| file(terms.clone(), json!([row]), json!({"witness": 0}));
    assert_eq!(
        refusal::<stlc::OfProof>(&alone(assume("of", &[0, 1]))),
        "root: a bound variable has no binder"
    );
    assert_has(
        &refusal::<stlc::OfProof>(&alone(assume("of", &[5, 1]))),
        "`y : int` cannot be assumed",
    );
    assert_has(&refusal::<stlc::TermStep>(&alone(assume("~>", &[3, 5]))), "cannot be assumed");

    // `λx: int. x : int → bool`, from the assumption `x : bool`.
    let rule = json!({"rule": {
        "name": "of_abs", "binders": ["x"], "metavariables": [["A", 1], ["T", 0], ["B", 2]],
        "premises": [0], "conclusion": [3, 4],
    }});
    let forged = file(terms.clone(), json!([assume("of", &[0, 2]), rule]), json!({"witness": 1}));
    let error = load::<stlc::OfProof>(&forged).unwrap_err();
    assert!(matches!(
        error.kind(),
        LoadErrorKind::Rule(RuleError::Undischarged { rule: "of_abs", .. })
    ));
}

#[test]
fn the_steps_of_a_path_meet_and_are_steps() {
    let steps =
        |steps: Value| refusal::<stlc::TermPath>(&changed(path(), "/root/path/steps", steps));
    assert_has(&steps(json!([2, 2])), "root.path.steps[1]: the steps do not compose");
    assert_has(&steps(json!([4])), "root.path.steps[0]: the steps do not compose");
    assert_has(&steps(json!([0])), "expected a step of sort `Term`, found a derivation of `value`");
}

#[test]
fn a_file_of_another_kind_signature_or_version_says_so() {
    assert_eq!(
        refusal::<stlc::TermPath>(&typing()),
        "root: expected a path of sort `Term`, found a derivation of `of`"
    );
    assert_has(&refusal::<stlc::ValueProof>(&typing()), "expected a derivation of `value`");
    assert_has(&refusal::<lambda::Term>(&typing()), "; the file was saved from `stlc`");
    let later = serde_json::from_str::<Saved>(r#"{"version": 3, "lists": []}"#).unwrap_err();
    assert_has(&later.to_string(), "reads versions 1 to 2 of the saved format, not version 3");
}

/// Each level of the body stands both under a binder and beside it, so substituting in it visits
/// quadratically many parts.
#[test]
fn a_small_file_that_is_costly_to_check_meets_the_work_limit() {
    let levels = 2000;
    let mut terms = vec![bound("Term", levels + 5)];
    for _ in 0..levels {
        let last = terms.len() - 1;
        terms.extend([operation("abs", 1, &[last]), operation("app", 0, &[last, last + 1])]);
    }
    let rule = json!({"rule": {
        "name": "beta", "binders": [null], "metavariables": [["T", terms.len() - 1], ["U", 0]],
        "premises": [], "conclusion": [0, 0],
    }});
    let saved: Saved =
        from_value(file(terms.into(), json!([rule]), json!({"witness": 0}))).unwrap();
    let error =
        lambda::TermStep::try_from(saved.limits(Limits::default().max_work(1000))).unwrap_err();
    assert!(matches!(error.kind(), LoadErrorKind::Limit(LimitError::Work { limit: 1000, .. })));
    assert_eq!(error.rule(), Some("beta"));
}

/// Comparing the two copies afresh for each step would take 400 million comparisons.
#[test]
fn a_path_that_goes_between_copies_of_a_large_term_loads() {
    let size = 20_000;
    let copy = |start: usize| {
        let rows = (start..start + size).map(|row| operation("s", 0, &[row]));
        [operation("crème_brûlée", 0, &[])].into_iter().chain(rows).chain([operation(
            "spin",
            0,
            &[start + size],
        )])
    };
    let terms = copy(0).chain(copy(size + 2)).collect();
    let rule = json!({"rule": {
        "name": "spin", "binders": [], "metavariables": [["T", size]],
        "premises": [], "conclusion": [size + 1, 2 * size + 3],
    }});
    let root = json!({"path": {"start": size + 1, "steps": vec![0; size]}});
    assert_eq!(load::<tower::TermPath>(&file(terms, json!([rule]), root)).unwrap().len(), size);
}

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }
}

/// The place of every part of a value.
fn pointers(value: &Value, pointer: String, found: &mut Vec<String>) {
    match value {
        Value::Array(items) => {
            (0..).zip(items).for_each(|(n, item)| pointers(item, format!("{pointer}/{n}"), found))
        }
        Value::Object(fields) => {
            fields.iter().for_each(|(key, item)| pointers(item, format!("{pointer}/{key}"), found))
        }
        _ => {}
    }
    found.push(pointer);
}

/// Changes a few parts of a file at a time, and has `check` look at each result that loads.
/// `PROPTEST_CASES` makes the run longer.
fn fuzz<T: TryFrom<Saved>>(original: Value, check: impl Fn(T)) {
    let rounds = std::env::var("PROPTEST_CASES").map_or(1000, |rounds| rounds.parse().unwrap());
    let (mut random, mut places, mut loaded) = (Random(7), Vec::new(), 0);
    pointers(&original, String::new(), &mut places);
    for _ in 0..rounds {
        let mut file = original.clone();
        for _ in 0..=random.below(3) {
            let Some(part) = file.pointer_mut(&places[random.below(places.len())]) else {
                continue;
            };
            let mut others =
                (0..50).filter_map(|_| original.pointer(&places[random.below(places.len())]));
            let like =
                others.find(|other| std::mem::discriminant(*other) == std::mem::discriminant(part));
            *part = match part.as_u64() {
                Some(number) if random.below(2) == 0 => {
                    [number + 1, number.saturating_sub(1), 1 << 30][random.below(3)].into()
                }
                _ => like.cloned().unwrap_or_default(),
            };
        }
        let Ok(saved) = from_value::<Saved>(file) else { continue };
        let mut bytes = postcard::to_allocvec(&saved).unwrap();
        let place = random.below(bytes.len());
        bytes[place] ^= 1 << random.below(8);
        for item in [saved].into_iter().chain(postcard::from_bytes(&bytes)).flat_map(T::try_from) {
            check(item);
            loaded += 1;
        }
    }
    assert!(loaded > rounds / 100, "only {loaded} changed files loaded");
}

#[test]
fn whatever_loads_from_a_mutated_file_is_true() {
    let term: system_f::Term = "Λb. λy: b. (Λa. λx: a. Λc. x) [b] y".parse().unwrap();
    // The parser knows nothing of the loader, and refuses a dangling or wrongly sorted variable.
    let reads_back =
        |term: &system_f::Term| assert_eq!(format!("{term:#}").parse().as_ref(), Ok(term));
    fuzz(to_value(&term).unwrap(), |term| reads_back(&term));

    let typing = system_f::judgments::of(&term).first().unwrap().unwrap();
    fuzz(to_value(typing).unwrap(), |typing: system_f::OfProof| {
        reads_back(&typing.arguments().0);
        let found = system_f::judgments::of(&typing.arguments().0).first().unwrap().unwrap();
        assert_eq!((found.arguments(), found), (typing.arguments(), typing));
    });

    fuzz(path(), |path: stlc::TermPath| {
        for (source, step) in path.terms().zip(&path) {
            assert!(
                stlc::Sig::steps(&source).any(|found| found.unwrap().target() == step.target())
            );
        }
    });

    let race = process::Sig::path(&RACE.parse::<process::Process>().unwrap()).unwrap();
    fuzz(to_value(race).unwrap(), |path: process::ProcessPath| {
        assert!(process::Sig::find_path(&path.source(), &path.target()).unwrap().is_some());
    });
}

/// A typing with a use of each of its variables below all their binders.
fn far_typing(binders: usize) -> stlc::OfProof {
    let kind = |n: usize| if n.is_multiple_of(3) { "int → int" } else { "int" };
    let outer: String = (0..binders).map(|n| format!("λx{n}: {}. ", kind(n))).collect();
    let uses: String = (0..binders).map(|n| format!("(λy: int. x{}, ", n * 7 % binders)).collect();
    let program: stlc::Term = format!("{outer}{uses}0{}", ")".repeat(binders)).parse().unwrap();
    stlc::judgments::of(&program).first().unwrap().unwrap()
}

#[test]
fn far_assumptions_are_checked_in_linear_work() {
    let typing = far_typing(3000);
    let saved: Saved = postcard::from_bytes(&postcard::to_allocvec(&typing).unwrap()).unwrap();
    assert!(stlc::OfProof::try_from(saved.limits(Limits::default().max_work(0))) == Ok(typing));
}

#[test]
fn each_far_assumption_is_held_to_its_own_binder() {
    fn rebuild<S: Scope>(
        proof: &stlc::OfProof<Name, S>,
        liar: i32,
    ) -> Result<stlc::OfProof<Name, S>, RuleError> {
        match proof.view() {
            stlc::OfProofView::OfAbs { a, premise, .. } => stlc::rules::of_abs(
                if liar == 0 { stlc::boolean() } else { a },
                rebuild(&premise, liar - 1)?,
            ),
            _ => Ok(proof.clone()),
        }
    }
    let typing = far_typing(40);
    for liar in 0..40 {
        assert!(matches!(rebuild(&typing, liar), Err(RuleError::Undischarged { .. })), "{liar}");
        assert!(rebuild(&typing, -1) == Ok(typing.clone()));
    }
}
