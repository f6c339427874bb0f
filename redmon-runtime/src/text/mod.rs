//! Reading and writing terms, in plain syntax and in notation.

mod distinct;
mod error;
pub mod figures;
mod form;
mod grammar;
mod label;
mod literals;
mod names;
mod parse;
mod print;
mod refusal;
mod resolve;
mod scoped;
mod show;

pub use error::{ParseError, ParseErrorKind};
pub use grammar::{Grammar, Purpose};
pub use label::Label;
pub use names::Outside;
pub use parse::{Query, Reader, parse, parse_query};
pub use print::{Anchor, Gap, Hint, Layout, When, is_closer, is_opener};
pub use print::{Printer, Segment, Sink, Symbol, Token};
pub use refusal::RuleError;
pub use scoped::{Binding, Scoped};
pub use show::{Shown, Tree, elide, lay_out};
