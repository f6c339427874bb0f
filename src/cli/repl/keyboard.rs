//! Entries that a person types: line editing, completion, history and Ctrl-C.

use super::entry;
use crate::cli::output::Activity;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor, Helper, Result};
use std::{env, path::PathBuf, sync::Arc};

pub struct Keyboard {
    editor: Editor<Words, FileHistory>,
    prompt: String,
    history: Option<PathBuf>,
}

impl Keyboard {
    pub fn new(signature: &str, activity: &Arc<Activity>) -> Result<Keyboard> {
        let activity = Arc::clone(activity);
        // A program that has its own handler keeps it.
        let _ = ctrlc::set_handler(move || activity.set_interrupted(true));
        let config = Config::builder().max_history_size(1000)?;
        let mut editor = Editor::with_config(config.completion_type(CompletionType::List).build())?;
        let history = history_file(signature);
        // There is none yet on the first run, and the REPL works without.
        let _ = history.as_ref().map(|path| editor.load_history(path));
        Ok(Keyboard { editor, prompt: format!("{signature}> "), history })
    }

    /// The next entry, or nothing after Ctrl-D. Tab completes these names.
    pub fn read<'a>(&mut self, names: impl Iterator<Item = &'a String>) -> Result<Option<String>> {
        self.editor.set_helper(Some(Words(names.cloned().collect())));
        match self.editor.readline(&self.prompt) {
            Ok(entry) => {
                self.editor.add_history_entry(&entry)?;
                let _ = self.history.as_ref().map(|path| self.editor.append_history(path));
                Ok(Some(entry))
            }
            Err(ReadlineError::Interrupted) => Ok(Some(String::new())),
            Err(ReadlineError::Eof) => Ok(None),
            Err(error) => Err(error),
        }
    }
}

fn history_file(signature: &str) -> Option<PathBuf> {
    let named = |variable| env::var_os(variable).map(PathBuf::from).filter(|it| it.is_absolute());
    let state = named("XDG_STATE_HOME").or_else(|| named("LOCALAPPDATA"));
    let folder = state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("redmon");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join(format!("{signature}.history")))
}

/// Completes commands, the names of files to load, and these names of terms.
struct Words(Vec<String>);

impl Completer for Words {
    type Candidate = Pair;

    fn complete(&self, line: &str, at: usize, context: &Context<'_>) -> Result<(usize, Vec<Pair>)> {
        if line.starts_with(":load ") {
            return FilenameCompleter::new().complete(line, at, context);
        }
        let before = line[..at].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
        let words: Vec<_> = match before.trim_start() {
            ":" => entry::named().map(|(name, ..)| name).collect(),
            _ => self.0.iter().map(String::as_str).collect(),
        };
        let fitting = words.into_iter().filter(|word| word.starts_with(&line[before.len()..at]));
        let pair = |word: &str| Pair { display: word.to_owned(), replacement: word.to_owned() };
        Ok((before.len(), fitting.map(pair).collect()))
    }
}

impl Helper for Words {}

impl rustyline::highlight::Highlighter for Words {}

impl rustyline::validate::Validator for Words {}

impl rustyline::hint::Hinter for Words {
    type Hint = String;
}
