//! Writing results, and keeping their size within bounds.

use super::state::Session;
use crate::Limits;
use crate::cli::error::{Error, Result, Status};
use crate::cli::output::Line;
use redmon_runtime::untyped::Node;
use redmon_runtime::untyped::text::{Printer, elide, lay_out};
use serde::Serialize;

impl Session<'_> {
    /// The most nodes of a term that a terminal shows.
    const NODES_ON_SCREEN: u64 = 1000;

    pub fn begin_result(&mut self) {
        self.written = 0;
    }

    pub fn end_result(&mut self) -> Result {
        if std::mem::take(&mut self.has_elided) {
            self.console.note("`…` marks what was left out; `--full` shows all of it");
        }
        self.console.flush()
    }

    /// Reports how the command ended, and gives the exit status.
    pub fn finish(mut self, outcome: Result) -> Status {
        if let Err(error) = outcome.and_then(|()| self.end_result()) {
            self.fail(None, &error);
        }
        self.status
    }

    /// Puts a blank line between the texts for two inputs.
    pub fn separate(&mut self) -> Result {
        if self.inputs > 1 && !self.options.json { self.console.print("") } else { Ok(()) }
    }

    /// Whether a result that is being listed may go on to these terms.
    pub fn admit<'n>(&self, terms: impl IntoIterator<Item = &'n Node>) -> Result {
        self.console.activity.check()?;
        self.check_volume(self.written)?;
        let largest = terms.into_iter().map(Node::size).max().unwrap_or(0);
        Ok(self.limits.check_size(largest)?)
    }

    /// Many terms that each pass the size limit could still take hours to write.
    pub fn check_volume(&self, nodes: u64) -> Result {
        let limit = self.options.max_size.max(Limits::DEFAULT_MAX_SIZE);
        if nodes > limit { Err(Error::Volume { limit }) } else { Ok(()) }
    }

    /// Counts nodes that are written for the present input.
    pub fn count(&mut self, nodes: u64) {
        self.written = self.written.saturating_add(nodes);
    }

    /// How many of `all` items to show, where a terminal has room for `room`.
    pub fn shown(&mut self, all: u64, room: u64) -> u64 {
        let is_whole = self.options.full || self.options.json || self.console.screen.is_none();
        let elides = all > room && !is_whole;
        self.has_elided |= elides;
        if elides { room } else { all }
    }

    /// How many nodes to show of a term of this size.
    pub fn nodes_shown(&mut self, size: u64) -> u64 {
        self.shown(size, Session::NODES_ON_SCREEN)
    }

    /// A line with a label and a term, whose node at the position `redex` is marked.
    pub fn line(&mut self, label: &str, term: &Node, redex: Option<u64>) -> Line {
        let nodes = self.nodes_shown(term.size());
        self.count(nodes);
        self.console.line().after(label).term(self.theory, term, redex, nodes)
    }

    pub fn print_term(&mut self, label: &str, term: &Node) -> Result {
        // With no label before it, a term is as a file has it.
        if let Some(width) = self.console.width().filter(|_| label.is_empty()) {
            let nodes = self.nodes_shown(term.size());
            self.count(nodes);
            return self.console.print(&lay_out(self.theory.grammar(), &elide(term, nodes), width));
        }
        let line = self.line(label, term, None);
        self.print(line)
    }

    pub fn print(&mut self, line: Line) -> Result {
        self.console.print(&line.finish())
    }

    pub fn print_words(&mut self, label: &str, words: &str) -> Result {
        self.print(self.console.line().after(label).words(words))
    }

    /// A whole term in plain syntax, for JSON.
    pub fn plain(&mut self, term: &Node) -> String {
        self.count(term.size());
        let mut text = String::new();
        Printer::new(self.theory.grammar(), &mut text).plain(true).term(term);
        text
    }

    /// Prints a line of JSON. It names its input, since one that met a limit may have no line.
    ///
    /// The object is a struct, whose keys come in the order of its fields. `json!` keeps an order
    /// only with a feature of `serde_json` that would change it for the whole of a user's program.
    pub fn print_json(&mut self, object: impl Serialize) -> Result {
        #[derive(Serialize)]
        struct Numbered<T> {
            #[serde(flatten)]
            object: T,
            #[serde(skip_serializing_if = "Option::is_none")]
            input: Option<u64>,
        }

        let line = Numbered { object, input: (self.inputs > 0).then_some(self.inputs) };
        let line = serde_json::to_string(&line).map_err(|cause| Error::Output(cause.into()))?;
        self.console.print(&line)
    }
}
