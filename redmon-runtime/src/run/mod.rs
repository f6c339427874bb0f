//! Running untyped terms: normal forms, traces and graphs.

mod explorer;
mod island;
mod normalize;
mod targets;
mod trace;

pub use explorer::{Explorer, LazyProof, RawEdge};
pub use normalize::{Evaluator, normalize};
pub use trace::Tracer;
