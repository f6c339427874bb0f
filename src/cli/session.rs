//! What all commands share: the signature, the options, the streams and the status so far.

use super::arguments::Options;
use super::error::{Error, Result, Status};
use super::input::{Dialect, Input, Language, Source};
use super::output::{Console, Line};
use super::spelling::{nearest, nearest_operation};
use crate::__private::spec::SortId;
use crate::__private::text::Printer;
use crate::__private::{Budget, Node, Search, Shape, Theory};
use crate::Limits;
use serde_json::Value;
use std::{collections::HashSet, io::Read, path::Path, rc::Rc};

pub struct Session<'a> {
    pub theory: &'static Theory,
    pub language: Language,
    pub options: Options,
    pub limits: Limits,
    pub console: Console<'a>,
    status: Status,
    /// How many inputs have been taken up.
    inputs: u64,
    /// The nodes written for the present input.
    written: u64,
    has_elided: bool,
    /// The variables that were already said to look like an operation.
    doubted: HashSet<String>,
}

impl<'a> Session<'a> {
    /// The most nodes of a term that a terminal shows.
    const NODES_ON_SCREEN: u64 = 1000;

    pub fn new(
        theory: &'static Theory,
        dialects: Vec<Rc<Dialect>>,
        options: Options,
        console: Console<'a>,
    ) -> Self {
        let has_rule =
            |sort: &SortId| theory.spec.rules.iter().any(|rule| rule.conclusion.judgment == *sort);
        let sort = (0..theory.spec.sorts.len() as SortId).find(has_rule).unwrap_or(0);
        Session {
            theory,
            language: Language { theory, sort, dialects },
            limits: console.activity.watching(options.limits()),
            options,
            console,
            status: Status::Done,
            inputs: 0,
            written: 0,
            has_elided: false,
            doubted: HashSet::new(),
        }
    }

    pub fn choose_sort(&mut self, name: &str) -> Result {
        let sorts = self.theory.spec.sorts;
        let Some(sort) = sorts.iter().position(|sort| *sort == name) else {
            let help = match nearest(name, sorts.iter().copied()) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => format!("`{}` has `{}`", self.theory.spec.name, sorts.join("`, `")),
            };
            return Err(Error::UnknownSort { name: name.to_owned(), help });
        };
        self.language.sort = sort as SortId;
        Ok(())
    }

    /// Reports how the command ended, and gives the exit status.
    pub fn finish(mut self, outcome: Result) -> Status {
        if let Err(error) = outcome.and_then(|()| self.end_result()) {
            self.fail(None, &error);
        }
        self.status
    }

    pub fn fail(&mut self, place: Option<&str>, error: &Error) {
        self.status = self.status.max(error.status());
        if error.status() != Status::Done {
            self.console.error(place, error);
        }
    }

    pub fn answer_no(&mut self) {
        self.status = self.status.max(Status::No);
    }

    /// Forgets all that went wrong.
    pub fn forgive(&mut self) {
        self.status = Status::Done;
    }
}

/// Input.
impl Session<'_> {
    /// The arguments and then the file, or else standard input.
    pub fn sources(&mut self, arguments: &[String]) -> Result<Vec<Source>> {
        let source = |(text, number): (&String, usize)| match arguments.len() {
            1 => Source::argument(text, "<argument>".to_owned()),
            _ => Source::argument(text, format!("<argument {number}>")),
        };
        let mut sources: Vec<_> = arguments.iter().zip(1..).map(source).collect();
        let file = self.options.file.clone().or_else(|| sources.is_empty().then(|| "-".into()));
        sources.extend(file.map(|path| self.open(&path)).transpose()?);
        Ok(sources)
    }

    pub fn open(&mut self, path: &Path) -> Result<Source> {
        if path != "-" {
            return Source::decode(std::fs::read(path), path.display().to_string());
        }
        if self.console.is_typed {
            self.console.note("reading standard input; Ctrl-D ends it");
        }
        let mut bytes = Vec::new();
        let outcome = self.console.input.read_to_end(&mut bytes);
        Source::decode(outcome.map(|_| bytes), "<stdin>".to_owned())
    }

    /// Answers each input in turn. A limit ends only the work on that input.
    pub fn for_each<T: Input>(
        &mut self,
        sources: &[Source],
        mut answer: impl FnMut(&mut Self, &T) -> Result,
    ) -> Result {
        let language = self.language.clone();
        for source in sources {
            let before = self.inputs;
            for input in language.read::<T>(source) {
                let (place, input) = input?;
                self.doubt(&place, &input);
                self.attempt(&place, |session| answer(session, &input))?;
            }
            if self.inputs == before {
                self.console.note(&format!("{} has no {}", source.origin, T::NOUN));
            }
            if let Some(fault) = source.fault_from(1) {
                self.console.note(&format!("{fault}; only comments are affected"));
            }
        }
        Ok(())
    }

    /// Works on one more input, and reports a limit with its place.
    pub fn attempt(&mut self, place: &str, work: impl FnOnce(&mut Self) -> Result) -> Result {
        self.inputs += 1;
        self.begin_result();
        match work(self) {
            Err(error) if error.status() == Status::Limit => self.fail(Some(place), &error),
            outcome => outcome?,
        }
        self.console.flush()
    }

    /// All the terms of the input, for a command that takes only so many.
    pub fn terms(&mut self, sources: &[Source]) -> Result<Vec<Node>> {
        let (language, mut terms) = (self.language.clone(), Vec::new());
        for term in sources.iter().flat_map(|source| language.read(source)) {
            let (place, term) = term?;
            self.doubt(&place, &term);
            terms.push(term);
        }
        Ok(terms)
    }

    /// Notes each free variable whose name is nearly that of an operation.
    pub fn doubt(&mut self, place: &str, input: &impl Input) {
        const MOST_NOTES: usize = 20;

        for variable in input.terms().flat_map(Node::free_variables) {
            if let Shape::Free(variable, _) = variable.shape()
                && self.doubted.len() < MOST_NOTES
                && let Some(meant) = nearest_operation(self.theory.spec, &variable.name())
                && self.doubted.insert(variable.name().into_owned())
            {
                let name = variable.name();
                let note = format!("{place}: `{name}` is a free variable; did you mean `{meant}`?");
                self.console.note(&note);
            }
        }
    }
}

/// Results.
impl Session<'_> {
    pub fn search(&self) -> Search {
        Search::new(self.theory, self.options.strategy(), &self.limits)
    }

    pub fn begin_result(&mut self) {
        self.written = 0;
    }

    pub fn end_result(&mut self) -> Result {
        if std::mem::take(&mut self.has_elided) {
            self.console.note("`…` marks what was left out; `--full` shows all of it");
        }
        self.console.flush()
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
        Ok(Budget::new(&self.limits).check_size(largest)?)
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
        Printer::new(self.theory, &mut text).plain(true).term(term);
        text
    }

    /// Prints a line of JSON. It names its input, since one that met a limit may have no line.
    pub fn print_json(&mut self, mut object: Value) -> Result {
        if self.inputs > 0 {
            object["input"] = self.inputs.into();
        }
        self.console.print(&object.to_string())
    }
}
