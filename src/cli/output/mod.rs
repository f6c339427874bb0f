//! Writing results and messages, with the manners that a terminal asks for.

mod console;
mod elide;
mod line;
mod progress;
mod wrap;

pub use console::{Console, Screen};
pub use line::Line;
pub use progress::Activity;

use clap::builder::styling::{AnsiColor, Style};

pub const REDEX: Style = AnsiColor::Yellow.on_default().bold();
pub const RULE: Style = AnsiColor::Cyan.on_default();
pub const HEADING: Style = Style::new().bold();
pub const COMMENT: Style = Style::new().dimmed();
