//! The current term and the named ones.

use super::mistake::Mistake;
use crate::cli::{commands::steps, error::Result, input::Source, session::Session};
use redmon_runtime::untyped::{Node, Replacement, Search, Syntactic, spec::Files};
use std::collections::BTreeMap;

pub struct Repl<'s, 'a> {
    pub session: &'s mut Session<'a>,
    /// The current term, last, and those that `:undo` goes back to.
    pub visited: Vec<Node>,
    pub names: BTreeMap<String, Node>,
}

impl Repl<'_, '_> {
    /// The most steps listed without being asked for.
    const STEPS_LISTED: usize = 10;

    pub fn files(&self) -> &'static Files {
        &self.session.theory.spec.files
    }

    /// Puts each named term for its name.
    pub fn expand(&self, term: &Node) -> Node {
        term.replace_free(|variable, sort| match self.names.get(&*variable.name()) {
            Some(named) if named.sort() == Some(sort) => Replacement::Term(named.clone()),
            _ => Replacement::Keep,
        })
    }

    /// The terms of a source, with each name replaced by the term that it names.
    pub fn terms(&mut self, source: &Source) -> Result<Vec<Node>> {
        let found: Result<Vec<_>> = self.session.language.read::<Node>(source).collect();
        let terms = found?.into_iter().map(|(place, term)| {
            let term = self.expand(&term);
            self.session.doubt(&place, &term);
            term
        });
        Ok(terms.collect())
    }

    pub fn current(&self) -> Result<Node> {
        Ok(self.visited.last().ok_or(Mistake::NoTerm)?.clone())
    }

    /// The current term, which is the command's argument if it has one.
    pub fn subject(&mut self, source: &Source) -> Result<Node> {
        let terms = self.terms(source)?;
        self.visited.extend(terms);
        self.current()
    }

    pub fn steps(&self) -> Result<Search> {
        let mut search = self.session.search();
        search.start_steps(&self.current()?);
        Ok(search)
    }

    pub fn has_step(&self) -> Result<bool> {
        Ok(!self.visited.is_empty() && self.steps()?.next().transpose()?.is_some())
    }

    /// Prints the current term and its first steps.
    pub fn show(&mut self) -> Result {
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
}
