//! The models, and what each is checked for. All but the last have the default settings.

use super::{constants, inference, lists, references, trees};
use redmon::testing::check::{self, Failure, Report};
use redmon::testing::satisfying;
use redmon::{Limits, prelude::*};

/// Each runs with a seed.
pub type Checks = &'static [fn(u64) -> Result<Report, Failure>];

/// A sound model, and its faulty copies.
pub struct Model {
    /// That of its file.
    pub name: &'static str,
    /// The checks of the model itself.
    pub sound: Checks,
    /// Each fault, with the checks of the copy that has it.
    pub faults: &'static [(&'static str, Checks)],
}

/// Progress and preservation.
macro_rules! soundness {
    ($($module:ident)::+) => {{
        use $($module)::+::{ErrorProof, OfProof, ValueProof};
        &[
            |seed| check::progress::<OfProof, (ValueProof, ErrorProof)>().seed(seed).run(),
            |seed| check::preservation::<OfProof>().seed(seed).run(),
        ]
    }};
}

/// The check that a run of a typed term ends in an answer of that type.
macro_rules! safety {
    ($($module:ident)::+, $typing:ident) => {{
        use $($module)::+::{Sig, $typing, conf, judgments::{ended, has}};
        let safe = check::property(satisfying::<$typing>(), |(term, wanted)| {
            let end = Sig::normalize(&conf([], term.clone()))?.term;
            let Some(end) = ended(&end).first()? else { return Ok(false) };
            // An answer that holds a location has no type of its own.
            let typings = || has(&end.outputs().0);
            Ok(typings().with_outputs((wanted.clone(),)).holds()? || !typings().holds()?)
        });
        safe.limits(Limits::default().fuel(200))
    }};
}

/// That check, on far more cases than by default.
macro_rules! long_run {
    ($($module:ident)::+, $cases:literal) => {
        &[|seed| safety!($($module)::+, HasProof).size(20).cases($cases).seed(seed).run()]
    };
}

/// The algorithm types the terms that the textbook rules type, and no others. A run of such a term
/// ends in an answer of its type, and its first step keeps it typed.
macro_rules! algorithm {
    ($($module:ident)::+) => {{
        use $($module)::+::{HasProof, OfProof, Sig, judgments::{has, of}};
        &[
            |seed| check::property(satisfying::<OfProof>(), |(term, _)| Ok(has(term).holds()?)).seed(seed).run(),
            |seed| check::property(satisfying::<HasProof>(), |(term, _)| Ok(of(term).holds()?)).seed(seed).run(),
            |seed| {
                let kept = check::property(satisfying::<OfProof>(), |(term, _)| {
                    let step = Sig::trace(term).next().transpose()?;
                    Ok(step.map_or(Ok(true), |step| of(&step.target()).holds())?)
                });
                kept.seed(seed).run()
            },
            |seed| safety!($($module)::+, OfProof).seed(seed).run(),
        ]
    }};
}

/// Insertion keeps a tree valid.
macro_rules! insertion {
    ($($module:ident)::+) => {
        &[|seed| {
            use $($module)::+::{ReadyProof, functions::insert, judgments::valid};
            let kept = check::property(satisfying::<ReadyProof>(), |(key, tree)| {
                Ok(valid(&insert(*key, tree)?.ok_or("no clause applies")?).holds()?)
            });
            kept.seed(seed).run()
        }]
    };
}

/// All five.
pub const MODELS: [Model; 5] = [
    Model {
        name: "lists",
        sound: soundness!(lists::lists),
        faults: &[
            ("argument checked against the result type", soundness!(lists::fault_1)),
            ("a full `cons` is no value", soundness!(lists::fault_2)),
            ("arrow read backwards", soundness!(lists::fault_3)),
            ("`cons` returns an integer", soundness!(lists::fault_4)),
            ("`tl` returns the head", soundness!(lists::fault_5)),
            ("`hd` matches half a `cons`", soundness!(lists::fault_6)),
            ("arguments are never evaluated", soundness!(lists::fault_7)),
        ],
    },
    Model {
        name: "constants",
        sound: soundness!(constants::constants),
        faults: &[
            ("argument checked against the result type", soundness!(constants::fault_1)),
            ("a full `cons` is no value", soundness!(constants::fault_2)),
            ("arrow read backwards", soundness!(constants::fault_3)),
            ("`cons` returns an element", soundness!(constants::fault_4)),
            ("`tl` returns the head", soundness!(constants::fault_5)),
            ("`hd` matches half a `cons`", soundness!(constants::fault_6)),
            ("arguments are never evaluated", soundness!(constants::fault_7)),
            ("each variable is an integer", soundness!(constants::fault_8)),
            ("a lookup ignores the name", soundness!(constants::fault_9)),
        ],
    },
    Model {
        name: "inference",
        sound: algorithm!(inference::inference),
        faults: &[
            ("an application has any type", algorithm!(inference::fault_1)),
            ("no value restriction", algorithm!(inference::fault_2)),
            ("arrow read backwards", algorithm!(inference::fault_3)),
            ("no occurs check", algorithm!(inference::fault_4)),
            ("a solution is not passed on", algorithm!(inference::fault_5)),
            ("unification lacks a case", algorithm!(inference::fault_6)),
            ("`let` steps to an application", algorithm!(inference::fault_7)),
        ],
    },
    Model {
        name: "trees",
        sound: insertion!(trees::trees),
        faults: &[
            ("no rotation", insertion!(trees::fault_1)),
            ("one rotation is missing", insertion!(trees::fault_2)),
            ("some black nodes are not counted", insertion!(trees::fault_3)),
            ("a rotation swaps two subtrees", insertion!(trees::fault_4)),
        ],
    },
    Model {
        name: "references",
        sound: long_run!(references::references, 1_000),
        faults: &[
            ("a cell takes any type, in 100,000 cases", long_run!(references::fault_1, 100_000)),
            ("no value restriction, in 100,000 cases", long_run!(references::fault_2, 100_000)),
        ],
    },
];
