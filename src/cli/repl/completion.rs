//! What Tab offers.

use super::entry::{self, Action};
use super::paths;
use rustyline::completion::{Completer, Pair};
use rustyline::{Context, Helper, Result};

/// Completes commands, the names of files to load, and these names of terms.
pub struct Words(pub Vec<String>);

impl Completer for Words {
    type Candidate = Pair;

    fn complete(&self, line: &str, at: usize, _: &Context<'_>) -> Result<(usize, Vec<Pair>)> {
        if let Some(written) = file_to_load(&line[..at]) {
            let pair = |(display, replacement)| Pair { display, replacement };
            let files = paths::completions(written).into_iter().map(pair);
            return Ok((at - written.len(), files.collect()));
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

/// What follows `:load`, however that is shortened.
fn file_to_load(line: &str) -> Option<&str> {
    let (command, written) = line.trim_start().split_once(char::is_whitespace)?;
    let (_, action, _) = entry::find(command.strip_prefix(':')?)?;
    (action == Action::Load).then(|| written.trim_start())
}

impl Helper for Words {}

impl rustyline::highlight::Highlighter for Words {}

impl rustyline::validate::Validator for Words {}

impl rustyline::hint::Hinter for Words {
    type Hint = String;
}
