//! The name of a file as `:load` takes it: bare, in quotes or with backslashes, as in a shell.

use super::entry::Entry;
use std::path::{self, Path, PathBuf};

/// On Windows, a backslash separates folders.
const ESCAPE: Option<char> = if cfg!(windows) { None } else { Some('\\') };

/// The file that an entry names. One that has just the name written comes first.
pub fn named(entry: &Entry) -> PathBuf {
    match Path::new(entry.word()) {
        literal if literal.exists() => literal.to_owned(),
        _ => from_home(&unquote(&entry.argument.text, |rest| entry.is_comment(rest))),
    }
}

/// Each file whose name starts as written: its last part, and how to write all of it.
pub fn completions(written: &str) -> Vec<(String, String)> {
    let start = unquote(written, |_| false);
    let (folder, stem) = start.split_at(start.rfind(path::is_separator).map_or(0, |at| at + 1));
    let files = Path::new(".").join(from_home(folder)).read_dir().into_iter().flatten().flatten();
    let files = files.filter_map(|file| {
        let mut name = file.file_name().into_string().ok().filter(|it| it.starts_with(stem))?;
        name.extend(file.path().is_dir().then_some(path::MAIN_SEPARATOR));
        let whole = escape(&format!("{folder}{name}"));
        Some((name, whole))
    });
    let mut files: Vec<_> = files.collect();
    files.sort();
    files
}

/// The name without its quotes and escapes, and without the spaces or the comment after it.
fn unquote(written: &str, is_comment: impl Fn(&str) -> bool) -> String {
    let mut letters = written.trim_start().trim_end_matches(['\n', '\r']).chars();
    let mut quote = letters.clone().next().filter(|first| matches!(first, '"' | '\''));
    if quote.is_some() {
        letters.next();
    }
    let mut name = String::new();
    while let Some(letter) = letters.next() {
        let is_end = || {
            let rest = letters.as_str().trim_start();
            letter.is_whitespace() && (rest.is_empty() || is_comment(rest))
        };
        match letter {
            _ if quote == Some(letter) => quote = None,
            _ if quote.is_some() => name.push(letter),
            _ if ESCAPE == Some(letter) => name.extend(letters.next()),
            _ if is_end() => break,
            _ => name.push(letter),
        }
    }
    name
}

fn escape(name: &str) -> String {
    let is_special = |letter: char| letter.is_whitespace() || matches!(letter, '"' | '\'' | '\\');
    let written = |letter| ESCAPE.filter(|_| is_special(letter)).into_iter().chain([letter]);
    name.chars().flat_map(written).collect()
}

/// Puts the home folder for a leading `~`.
fn from_home(name: &str) -> PathBuf {
    match (Path::new(name).strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => name.into(),
    }
}
