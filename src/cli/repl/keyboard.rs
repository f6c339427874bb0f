//! Entries that a person types: line editing and history.

use super::{completion::Words, mistake::Mistake};
use crate::cli::output::Console;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{Behavior, CompletionType, Config, Editor, Result};
use std::fs::{DirBuilder, OpenOptions};
use std::io::{BufRead, ErrorKind};
use std::{env, path::PathBuf};

pub struct Keyboard {
    editor: Editor<Words, FileHistory>,
    /// Whether the editor would write its prompt among results that go to a file.
    is_bypassed: bool,
    prompt: String,
    history: Option<PathBuf>,
}

impl Keyboard {
    pub fn new(signature: &str, console: &Console<'_>) -> Result<Keyboard> {
        let is_redirected = console.screen.is_none();
        let config = Config::builder()
            .max_history_size(1000)?
            .completion_type(CompletionType::List)
            .behavior(if is_redirected { Behavior::PreferTerm } else { Behavior::Stdio });
        let mut editor = Editor::with_config(config.build())?;
        let history = history_file(signature);
        // There is none yet on the first run, and the REPL works without.
        let _ = history.as_ref().map(|path| editor.load_history(path));
        let is_bypassed = is_redirected && !can_edit_on_terminal();
        Ok(Keyboard { editor, is_bypassed, prompt: format!("{signature}> "), history })
    }

    /// The next entry, or nothing after Ctrl-D. Tab completes these names.
    pub fn read<'a>(
        &mut self,
        console: &mut Console<'_>,
        names: impl Iterator<Item = &'a String>,
    ) -> Result<Option<String>> {
        self.editor.set_helper(Some(Words(names.cloned().collect())));
        match self.read_line(console) {
            Ok(entry) => {
                self.editor.add_history_entry(&entry)?;
                let _ = self.history.as_ref().map(|path| self.editor.append_history(path));
                Ok(Some(entry))
            }
            Err(ReadlineError::Io(cause)) if cause.kind() == ErrorKind::InvalidData => {
                console.error(None, &Mistake::NotText.into());
                Ok(Some(String::new()))
            }
            Err(ReadlineError::Interrupted) => Ok(Some(String::new())),
            Err(ReadlineError::Eof) => Ok(None),
            Err(error) => Err(error),
        }
    }

    fn read_line(&mut self, console: &mut Console<'_>) -> Result<String> {
        if !self.is_bypassed {
            return self.editor.readline(&self.prompt);
        }
        console.prompt(&self.prompt);
        Ok((&mut console.input).lines().next().ok_or(ReadlineError::Eof)??)
    }
}

/// Whether `rustyline` can reach the terminal other than through standard output.
fn can_edit_on_terminal() -> bool {
    let name = env::var("TERM").unwrap_or_default().to_lowercase();
    let opens = || OpenOptions::new().read(true).write(true).open("/dev/tty").is_ok();
    !["dumb", "cons25", "emacs"].contains(&name.as_str()) && (cfg!(windows) || opens())
}

fn history_file(signature: &str) -> Option<PathBuf> {
    let named = |variable| env::var_os(variable).map(PathBuf::from).filter(|it| it.is_absolute());
    let state = named("XDG_STATE_HOME").or_else(|| named("LOCALAPPDATA"));
    let folder = state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("redmon");
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(&folder).ok()?;
    Some(folder.join(format!("{signature}.history")))
}
