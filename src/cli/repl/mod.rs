//! `repl`: exploring terms one step at a time.

mod actions;
mod completion;
mod entry;
mod interrupt;
mod keyboard;
mod mistake;
mod names;
mod paths;
mod script;
mod state;

use super::error::{Error, Result};
use super::input::Source;
use super::panic;
use super::session::Session;
use entry::{Action, Entry};
use interrupt::Interrupts;
use keyboard::Keyboard;
use mistake::Mistake;
use state::Repl;
use std::collections::BTreeMap;

pub fn run(session: &mut Session<'_>, terms: &[String]) -> Result {
    if session.options.json {
        return Err(Error::NoJson("`repl`"));
    }
    let file = session.options.file.take();
    let mut repl = Repl { session, visited: Vec::new(), names: BTreeMap::new() };
    if let Some(path) = file.filter(|path| path != "-") {
        repl.shield(&path.display().to_string(), |repl| repl.load(&path))?;
    }
    for term in terms {
        let source = Source::argument(term, "<argument>".to_owned());
        repl.shield(&source.place(1), |repl| repl.enter(&source))?;
    }
    let outcome = if repl.session.console.is_typed { repl.converse() } else { repl.run_script() };
    repl.session.forgive();
    outcome
}

impl Repl<'_, '_> {
    fn converse(&mut self) -> Result {
        let (name, console) = (self.session.theory.spec.name, &mut self.session.console);
        let _interrupts =
            Interrupts::setting(&console.activity.is_interrupted).map_err(Mistake::Interrupts)?;
        let mut keyboard = Keyboard::new(name, console).map_err(Mistake::from)?;
        console.note("enter a term; `:help` lists the commands, and Ctrl-D leaves");
        while let Some(entry) =
            keyboard.read(&mut self.session.console, self.names.keys()).map_err(Mistake::from)?
        {
            self.session.console.measure();
            // What is pasted may hold several entries, as a file does.
            for part in script::parts(&Source::text(&entry, "<input>".to_owned(), 0), self.files())
            {
                if !self.survive(&part)? {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    fn run_script(&mut self) -> Result {
        let mut script = script::Script::default();
        while let Some(entry) = script.read(&mut self.session.console.input)? {
            if !self.survive(&entry)? {
                break;
            }
        }
        Ok(())
    }

    /// Follows an entry, whatever goes wrong with it, and says whether to go on.
    fn survive(&mut self, source: &Source) -> Result<bool> {
        self.session.begin_result();
        self.session.console.activity.forget_interruption();
        self.session.console.activity.hide();
        let entry = Entry::parse(source, self.files());
        if matches!(entry, Ok(Entry { action: Action::Quit, .. })) {
            return Ok(false);
        }
        match self.shield(&source.place(1), |repl| repl.follow(&entry?)) {
            Err(error @ Error::Output(_)) => return Err(error),
            Err(error) => self.session.fail(None, &error),
            Ok(()) => {}
        }
        self.session.end_result().map(|()| true)
    }

    /// Works on what stands at a place, and reports a panic with that place.
    fn shield(&mut self, place: &str, work: impl FnOnce(&mut Self) -> Result) -> Result {
        panic::catch(|| work(self)).unwrap_or_else(|panic| {
            self.session.fail(Some(place), &panic.into());
            Ok(())
        })
    }
}
