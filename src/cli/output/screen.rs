//! A terminal that shows results, and the styles that it shows them in.

use anstream::{AutoStream, ColorChoice};
use clap::builder::styling::{AnsiColor, Style};
use std::io::{self, IsTerminal};

pub const REDEX: Style = AnsiColor::Yellow.on_default().bold();
pub const RULE: Style = AnsiColor::Cyan.on_default();
pub const HEADING: Style = Style::new().bold();
pub const COMMENT: Style = Style::new().dimmed();

/// A terminal that shows results.
#[derive(Clone, Copy)]
pub struct Screen {
    pub width: usize,
    pub colour: bool,
}

impl Screen {
    pub fn of_stdout() -> Option<Screen> {
        let size = terminal_size::terminal_size_of(io::stdout());
        let width = size.map_or(80, |(width, _)| width.0.into());
        let colour = AutoStream::choice(&io::stdout()) != ColorChoice::Never;
        io::stdout().is_terminal().then_some(Screen { width, colour })
    }
}
