//! Declare a calculus by its inference rules. Get well-scoped terms, substitution, reductions as
//! values that prove themselves, a fast evaluator, and translations that carry reductions along.
//!
//! | To | Start at |
//! |---|---|
//! | declare a calculus | [`reduction_signature!`] |
//! | build and inspect terms | [`Term`], [`term!`], [`Scope`] |
//! | run them | [`Signature`], [`Runner`], [`Limits`] |
//! | work with derivations | [`Witness`], [`Path`], [`Derivations`], [`Graph`] |
//! | translate a calculus | [`reduction_signature!`], [`Signature::fold`], [`Actions`], [`reuse!`], [`Carrier`] |
//!
//! The modules are the workbench, each behind a cargo feature. The manual is in the `docs` folder
//! of the source.

#[cfg(feature = "pictures")]
mod binders;
mod blame;
#[cfg(feature = "cli")]
pub mod cli;
#[cfg(feature = "enumerate")]
pub mod enumerate;
#[cfg(feature = "pictures")]
pub mod latex;
#[cfg(feature = "pictures")]
mod locate;
mod macros;
#[cfg(all(doctest, feature = "cli", feature = "testing"))]
mod manual;
#[cfg(feature = "pictures")]
pub mod pictures;
#[cfg(feature = "testing")]
pub mod testing;

#[cfg(feature = "serde")]
pub use redmon_runtime::saved;

pub use redmon_runtime::{
    Action, Actions, Arguments, BigInt, Binder, Bound, Carrier, Carriers, Cause, Class, Comparable,
    Composable, Composite, Data, Deep, Derivations, Edge, Erased, Evidence, Explanation, Extends,
    Family, FoldError, FoldEvidence, Foldable, Graph, HasSort, Includable, Judgment, Label,
    LimitError, Limits, Many, Map, Morphism, Name, Names, Normal, One, ParseError, ParseErrorKind,
    Path, Progress, Reduction, RuleError, Runner, SameScope, Scope, Sequence, Signature, Sort,
    Steps, Strategy, Substitution, Term, TermType, Top, Trace, Translation, Two, Unconditional,
    Value, Var, Variable, Witness,
};

/// The names that most programs need. It leaves out `Term` and `Path`, which signatures often use.
pub mod prelude {
    pub use crate::{
        Erased, Limits, Name, RuleError, Scope, Signature, Translation, Var, Variable, erase,
        reduction_signature, reuse, term,
    };
}

/// What generated code calls. It is no part of the public API.
#[doc(hidden)]
pub mod __private {
    pub use crate::blame::run_in_rule;
    pub use redmon_macros::{compile, erase_methods, quote_term, reuse_methods};
    pub use redmon_runtime::generated::*;
}
