//! What each entry does.

use super::entry::{self, Action, Entry};
use super::{mistake::Mistake, paths, state::Repl};
use crate::cli::arguments::GraphFormat;
use crate::cli::commands::evidence::Evidence;
use crate::cli::commands::{derive, equal, graph, normalize, rules, steps, trace, why_not};
use crate::cli::error::{Error, Result};
use crate::cli::input::{Source, exactly};
use redmon_runtime::untyped::text::Query;

impl Repl<'_, '_> {
    pub fn follow(&mut self, entry: &Entry) -> Result {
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
            Action::Load => self.load(&paths::named(entry)),
            Action::Sort if word.is_empty() => {
                let sort = self.session.theory.spec.sort_name(self.session.language.sort);
                self.session.console.print(sort)
            }
            Action::Sort => self.session.choose_sort(word),
            Action::Rules => {
                rules::run(self.session, &Default::default(), &mut Evidence::default())
            }
            Action::Full => {
                self.session.options.full ^= true;
                let part = if self.session.options.full { "in full" } else { "in part" };
                self.session.console.print(&format!("large results are now shown {part}"))
            }
            Action::Help => entry::help(self.session),
            Action::Quit => Ok(()),
        }
    }

    /// Makes a term the current one, or asks a judgment.
    pub fn enter(&mut self, source: &Source) -> Result {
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
