//! Reading terms and judgments from arguments, files and standard input.

mod language;
mod source;

pub use language::{Dialect, Input, Language, exactly};
pub use source::Source;
