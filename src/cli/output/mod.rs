//! Writing results and messages, with the manners that a terminal asks for.

mod console;
mod destination;
mod line;
mod progress;
mod prose;
mod screen;

pub use console::Console;
pub use destination::Destination;
pub use line::Line;
#[cfg(test)]
pub use screen::Screen;
pub use screen::{COMMENT, HEADING, RULE};
