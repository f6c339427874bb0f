//! Running terms: limits, single steps, normal forms, traces and graphs.

#[doc(hidden)]
mod explorer;
mod graph;
mod limits;
mod runner;
mod targets;
#[doc(hidden)]
mod trace;

pub use explorer::{Explorer, RawEdge};
pub use graph::{Edge, Graph};
pub use limits::{Budget, Limits, Progress, Strategy};
pub use runner::{Derivations, Normal, Runner, Steps, Trace};
pub use trace::{Evaluator, Tracer, normalize};
