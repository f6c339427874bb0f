//! Writing results and messages, with the manners that a terminal asks for.

mod console;
mod elide;
mod line;
mod progress;
mod screen;
mod wrap;

pub use console::Console;
pub use line::Line;
pub use progress::Activity;
pub use screen::{COMMENT, HEADING, RULE, Screen};
