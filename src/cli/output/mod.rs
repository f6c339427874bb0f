//! Writing results and messages, with the manners that a terminal asks for.

mod console;
mod destination;
mod elide;
mod line;
mod progress;
mod screen;
mod wrap;

pub use console::Console;
pub use destination::Destination;
pub use line::Line;
pub use screen::{COMMENT, HEADING, RULE, Screen};
