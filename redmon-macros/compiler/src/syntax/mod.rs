//! From tokens to a tree. An item that cannot be read is reported and skipped.

mod cursor;
mod definitions;
mod items;
mod latex;
mod rules;
mod terms;
mod translation;
mod tree;
mod written;

pub use cursor::Cursor;
pub use items::{header, items};
pub use terms::{Reader, source_text, with_brackets};
pub use translation::{Line, lines};
pub use tree::*;
pub use written::listed;
