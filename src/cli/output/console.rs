//! The three streams, and what is known of the terminal behind them.

use super::line::Line;
use super::progress::Activity;
use super::screen::{HEADING, Screen};
use crate::cli::error::{Error, Result};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use anstream::{AutoStream, ColorChoice};
use same_file::Handle;
use std::io::{self, BufReader, BufWriter, IsTerminal, Read, Write};
use std::sync::Arc;

pub struct Console<'a> {
    pub input: BufReader<Box<dyn Read + 'a>>,
    results: BufWriter<Box<dyn Write + 'a>>,
    messages: Box<dyn Write + 'a>,
    pub screen: Option<Screen>,
    /// The width that was asked for, which holds on any stream.
    pub asked_width: Option<usize>,
    /// Whether a person types the input.
    pub is_typed: bool,
    /// Whether a command goes on when nobody reads its results, having more to give than those.
    pub outlives_reader: bool,
    /// Whether the streams are those of the process.
    is_standard: bool,
    colours_messages: bool,
    pub activity: Arc<Activity>,
}

impl<'a> Console<'a> {
    pub fn new(
        input: Box<dyn Read + 'a>,
        results: Box<dyn Write + 'a>,
        messages: Box<dyn Write + 'a>,
    ) -> Self {
        Console {
            input: BufReader::new(input),
            results: BufWriter::with_capacity(1 << 16, results),
            messages,
            screen: None,
            asked_width: None,
            is_typed: false,
            outlives_reader: false,
            is_standard: false,
            colours_messages: false,
            activity: Arc::new(Activity::new(false)),
        }
    }

    pub fn standard() -> Self {
        let is_watched = io::stderr().is_terminal();
        // These streams make an old Windows console understand colours, and change nothing else.
        let results = Box::new(AutoStream::always(io::stdout()));
        let messages = Box::new(AutoStream::always(io::stderr()));
        Console {
            screen: Screen::of_stdout(),
            is_typed: io::stdin().is_terminal(),
            is_standard: true,
            colours_messages: is_watched && AutoStream::choice(&io::stderr()) != ColorChoice::Never,
            activity: Arc::new(Activity::new(is_watched)),
            ..Console::new(Box::new(io::stdin()), results, messages)
        }
    }

    /// The file behind standard input.
    pub fn input_file(&self) -> Option<Handle> {
        self.is_standard.then(Handle::stdin)?.ok()
    }

    /// Takes note of a window that was resized.
    pub fn measure(&mut self) {
        self.screen = Screen::of_stdout();
    }

    /// The columns that results are laid out in, if they are.
    pub fn width(&self) -> Option<usize> {
        self.asked_width.or(self.screen.map(|screen| screen.width))
    }

    pub fn line(&self) -> Line {
        Line::new(self.width(), self.screen.is_some_and(|screen| screen.colour))
    }

    /// Writes a result and ends its line.
    pub fn print(&mut self, text: &str) -> Result {
        self.write(|results| writeln!(results, "{text}"))?;
        if self.screen.is_some() { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> Result {
        self.activity.hide();
        self.write(|results| results.flush())
    }

    fn write(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result {
        match write(&mut self.results) {
            Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe && self.outlives_reader => {
                *self.results.get_mut() = Box::new(io::sink());
                Ok(())
            }
            outcome => outcome.map_err(Error::Output),
        }
    }

    /// Asks for a line where messages go.
    pub fn prompt(&mut self, prompt: &str) {
        let _ = write!(self.messages, "{prompt}").and_then(|()| self.messages.flush());
    }

    pub fn note(&mut self, note: &str) {
        let style = if self.colours_messages { HEADING } else { Default::default() };
        self.message(&format!("{style}note{style:#}: {note}"));
    }

    pub fn error(&mut self, place: Option<&str>, error: &Error) {
        let title = place.map_or_else(|| error.to_string(), |place| format!("{place}: {error}"));
        let mut report = Group::with_title(Level::ERROR.primary_title(title));
        if let Error::Parse { line, error, help, .. } = error {
            let (excerpt, span) = error.excerpt();
            let snippet = Snippet::source(excerpt).line_start(*line);
            report = report.element(snippet.annotation(AnnotationKind::Primary.span(span)));
            report = report.elements(help.iter().map(|help| Level::HELP.message(help)));
        }
        let renderer = if self.colours_messages { Renderer::styled() } else { Renderer::plain() };
        let width = self.screen.map_or(1000, |screen| screen.width);
        self.message(&renderer.term_width(width).render(&[report]));
    }

    /// Writes the help, or what is wrong with the arguments.
    pub fn usage(&mut self, usage: &clap::Error) {
        let text = |colour| match colour {
            true => usage.render().ansi().to_string(),
            false => usage.render().to_string(),
        };
        if usage.use_stderr() {
            self.message(text(self.colours_messages).trim_end());
        } else {
            // Help that nobody reads is no failure.
            let _ = self.print(text(self.screen.is_some_and(|screen| screen.colour)).trim_end());
        }
    }

    /// Results go first, to keep the order on a shared stream. If they cannot, the next flush says
    /// so, and if the message cannot be written there is nowhere to say that.
    fn message(&mut self, text: &str) {
        let _ = self.flush();
        let _ = writeln!(self.messages, "{text}");
    }
}
