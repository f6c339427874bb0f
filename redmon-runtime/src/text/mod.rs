//! Reading and writing terms, in plain syntax and in notation.

mod distinct;
mod error;
#[doc(hidden)]
pub mod figures;
#[doc(hidden)]
mod grammar;
mod names;
#[doc(hidden)]
mod parse;
#[doc(hidden)]
mod print;
mod resolve;
#[doc(hidden)]
mod show;

pub use error::{ParseError, ParseErrorKind};
pub use grammar::Grammar;
pub use parse::{Query, Reader, parse, parse_query};
pub use print::{Printer, Sink, Symbol, Token};
pub use show::{Scoped, Shown, Tree, elide};
