//! Running untyped terms: normal forms, traces and graphs.

mod explorer;
mod targets;
mod trace;

pub use explorer::{Explorer, LazyProof, RawEdge};
pub use trace::{Evaluator, Tracer, normalize};
