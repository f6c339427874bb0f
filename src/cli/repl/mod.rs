//! `repl`: exploring terms one step at a time.

mod commands;
mod keyboard;
mod names;
mod script;

use super::arguments::GraphFormat;
use super::commands::evidence::Evidence;
use super::commands::{derive, equal, exactly, graph, normalize, rules, steps, trace, why_not};
use super::error::{Error, Result};
use super::input::Source;
use super::session::Session;
use super::spelling::counted;
use crate::__private::text::Query;
use crate::__private::{Node, Search};
use commands::{Action, Entry};
use keyboard::Keyboard;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{collections::BTreeMap, path::Path};
use thiserror::Error;

/// An entry that cannot be followed.
#[derive(Debug, Error)]
pub enum Mistake {
    #[error("there is no command `:{name}`; {help}")]
    UnknownCommand { name: String, help: String },
    #[error("this command is written `{0}`")]
    Usage(&'static str),
    #[error("there is no current term; enter one first")]
    NoTerm,
    #[error("there is no step {number}: the current term has {}", counted(*steps, "step"))]
    NoSuchStep { number: usize, steps: usize },
    #[error("there is nothing to undo")]
    NothingToUndo,
    #[error("`{0}` cannot name a term: it has to read as a variable")]
    BadName(String),
    #[error("{0}: a loaded file may hold terms, `:let` and `:sort`, and no other command")]
    NotInFile(String),
    #[error("cannot use the terminal: {0}")]
    Terminal(#[from] rustyline::error::ReadlineError),
}

pub fn run(session: &mut Session<'_>, terms: &[String]) -> Result {
    if session.options.json {
        return Err(Error::NoJson("`repl`"));
    }
    let file = session.options.file.take();
    let mut repl = Repl { session, visited: Vec::new(), names: BTreeMap::new() };
    if let Some(path) = file.filter(|path| path != "-") {
        repl.load(&path)?;
    }
    for term in terms {
        repl.enter(&Source::argument(term, "<argument>".to_owned()))?;
    }
    if repl.session.console.is_typed {
        let (name, activity) = (repl.session.theory.spec.name, &repl.session.console.activity);
        let mut keyboard = Keyboard::new(name, activity).map_err(Mistake::from)?;
        repl.session.console.note("enter a term; `:help` lists the commands, and Ctrl-D leaves");
        'typing: while let Some(entry) = keyboard.read(repl.names.keys()).map_err(Mistake::from)? {
            repl.session.console.measure();
            // What is pasted may hold several entries, as a file does.
            for part in script::parts(&Source::text(&entry, "<input>".to_owned(), 0)) {
                if !repl.survive(&part)? {
                    break 'typing;
                }
            }
        }
    } else {
        let mut script = script::Script::default();
        while let Some(entry) = script.read(&mut repl.session.console.input)? {
            if !repl.survive(&entry)? {
                break;
            }
        }
    }
    repl.session.forgive();
    Ok(())
}

struct Repl<'s, 'a> {
    session: &'s mut Session<'a>,
    /// The current term, last, and those that `:undo` goes back to.
    visited: Vec<Node>,
    names: BTreeMap<String, Node>,
}

impl Repl<'_, '_> {
    /// The most steps listed without being asked for.
    const STEPS_LISTED: usize = 10;

    /// Follows an entry, whatever goes wrong with it, and says whether to go on.
    fn survive(&mut self, source: &Source) -> Result<bool> {
        self.session.begin_result();
        self.session.console.activity.set_interrupted(false);
        self.session.console.activity.hide();
        let entry = Entry::parse(source);
        if matches!(entry, Ok(Entry { action: Action::Quit, .. })) {
            return Ok(false);
        }
        // A panic in a rule's Rust code has printed its own message, and leaves all terms sound.
        match catch_unwind(AssertUnwindSafe(|| self.follow(&entry?))).unwrap_or(Ok(())) {
            Err(error @ Error::Output(_)) => {
                self.session.forgive();
                return Err(error);
            }
            Err(error) => self.session.fail(None, &error),
            Ok(()) => {}
        }
        self.session.end_result().map(|()| true)
    }

    fn follow(&mut self, entry: &Entry) -> Result {
        let (source, word) = (&entry.argument, entry.word());
        match entry.action {
            Action::Enter => match word.parse() {
                Ok(number) if self.has_step()? && !word.starts_with('+') => self.take(number),
                _ => self.enter(source),
            },
            Action::Step if word.is_empty() => self.take(1),
            Action::Step => self.take(word.parse().map_err(|_| entry.misused())?),
            Action::Steps => {
                let term = self.subject(source)?;
                steps::run(self.session, &term, false, &mut Evidence::default())
            }
            Action::Undo if self.visited.len() < 2 => Err(Mistake::NothingToUndo.into()),
            Action::Undo => {
                self.visited.pop();
                self.show()
            }
            Action::Normalize => {
                let term = self.subject(source)?;
                let normal = normalize::run(self.session, &term)?;
                self.visited.extend((normal != term).then_some(normal));
                Ok(())
            }
            Action::Trace => {
                let term = self.subject(source)?;
                trace::run(self.session, &term, &mut Evidence::default())
            }
            Action::Graph => {
                let term = self.subject(source)?;
                graph::run(self.session, &term, GraphFormat::Text)
            }
            Action::Why => self.why(source),
            Action::Equal => {
                let [other] = exactly(self.terms(source)?, "`:equal`", "one term")?;
                let term = self.current()?;
                equal::run(self.session, &term, &other)
            }
            Action::Derive | Action::Load if word.is_empty() => Err(entry.misused().into()),
            Action::Derive => self.derive(source),
            Action::Let => self.name(entry),
            Action::Names => self
                .names
                .iter()
                .try_for_each(|(name, term)| self.session.print_term(&format!("{name} = "), term)),
            Action::Load => self.load(Path::new(word.trim_matches(['"', '\'']))),
            Action::Sort if word.is_empty() => {
                let sort = self.session.theory.spec.sort_name(self.session.language.sort);
                self.session.console.print(sort)
            }
            Action::Sort => self.session.choose_sort(word),
            Action::Rules => rules::run(self.session, &mut Evidence::default()),
            Action::Full => {
                self.session.options.full ^= true;
                let part = if self.session.options.full { "in full" } else { "in part" };
                self.session.console.print(&format!("large results are now shown {part}"))
            }
            Action::Help => commands::help(self.session),
            Action::Quit => Ok(()),
        }
    }

    /// Makes a term the current one, or asks a judgment.
    fn enter(&mut self, source: &Source) -> Result {
        let position = |error: &Error| match error {
            Error::Parse { line, error, .. } => (*line, error.column()),
            _ => (usize::MAX, 0),
        };
        match self.terms(source) {
            Ok(terms) if terms.is_empty() => Ok(()),
            Ok(terms) => {
                self.visited.extend(terms);
                self.show()
            }
            // Of two errors, the later one is for what was meant.
            Err(error) => {
                match self.session.language.clone().read::<Query>(source).find_map(Result::err) {
                    Some(other) if position(&other) <= position(&error) => Err(error),
                    _ => self.derive(source),
                }
            }
        }
    }

    fn derive(&mut self, source: &Source) -> Result {
        for query in self.session.language.clone().read::<Query>(source) {
            let (place, mut query) = query?;
            query.args.iter_mut().flatten().for_each(|arg| *arg = self.expand(arg));
            self.session.doubt(&place, &query);
            derive::run(self.session, &query, &mut Evidence::default())?;
        }
        Ok(())
    }

    /// The terms of a source, with each name replaced by the term that it names.
    fn terms(&mut self, source: &Source) -> Result<Vec<Node>> {
        let found: Result<Vec<_>> = self.session.language.read::<Node>(source).collect();
        let terms = found?.into_iter().map(|(place, term)| {
            let term = self.expand(&term);
            self.session.doubt(&place, &term);
            term
        });
        Ok(terms.collect())
    }

    fn current(&self) -> Result<Node> {
        Ok(self.visited.last().ok_or(Mistake::NoTerm)?.clone())
    }

    /// The current term, which is the command's argument if it has one.
    fn subject(&mut self, source: &Source) -> Result<Node> {
        let terms = self.terms(source)?;
        self.visited.extend(terms);
        self.current()
    }

    fn steps(&self) -> Result<Search> {
        let mut search = self.session.search();
        search.start_steps(&self.current()?);
        Ok(search)
    }

    fn has_step(&self) -> Result<bool> {
        Ok(!self.visited.is_empty() && self.steps()?.next().transpose()?.is_some())
    }

    /// Prints the current term and its first steps.
    fn show(&mut self) -> Result {
        let term = self.current()?;
        self.session.admit([&term])?;
        self.session.print_term("", &term)?;
        let mut count = 0;
        for step in self.steps()? {
            let step = step?;
            if count == Repl::STEPS_LISTED {
                return self.session.print_words("  ", "… and more; `:steps` lists all");
            }
            count += 1;
            self.session.admit([step.target()])?;
            steps::print(self.session, count, &step)?;
        }
        if count == 0 { self.session.print_words("", "no step; `:why` says why") } else { Ok(()) }
    }

    fn take(&mut self, number: usize) -> Result {
        let mut steps = 0;
        for step in self.steps()? {
            let step = step?;
            steps += 1;
            if steps == number {
                self.session.admit([step.target()])?;
                self.visited.push(step.target().clone());
                return self.show();
            }
        }
        Err(Mistake::NoSuchStep { number, steps }.into())
    }

    fn why(&mut self, source: &Source) -> Result {
        let term = self.subject(source)?;
        let Some(explanation) = why_not::stuck(self.session, &term)? else { return self.show() };
        let causes = why_not::causes(&explanation);
        Evidence::default().explain(self.session, "no step; deepest cause first:", &causes)
    }
}
