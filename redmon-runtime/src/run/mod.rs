//! Running terms: limits, single steps, normal forms, traces and graphs.

mod graph;
mod limits;
mod runner;
#[doc(hidden)]
mod trace;

pub use graph::{Edge, Explorer, Graph, RawEdge};
pub use limits::{Budget, Limits, Progress, Strategy};
pub use runner::{Derivations, Normal, Runner, Steps, Trace};
pub use trace::{Tracer, normalize};
