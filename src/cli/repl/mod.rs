//! `repl`: exploring terms one step at a time.

mod actions;
mod entry;
mod keyboard;
mod mistake;
mod names;
mod script;
mod state;

use super::error::{Error, Result};
use super::input::Source;
use super::session::Session;
use entry::{Action, Entry};
use keyboard::Keyboard;
use mistake::Mistake;
use state::Repl;
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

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

impl Repl<'_, '_> {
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
}
