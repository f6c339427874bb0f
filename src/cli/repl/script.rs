//! Entries that come from a pipe or a file.

use super::entry::starts_comment;
use crate::cli::error::Result;
use crate::cli::input::Source;
use redmon_runtime::untyped::spec::Files;
use std::collections::VecDeque;
use std::io::BufRead;

/// The lines of standard input. Each is read only when it is needed, so that another program can
/// wait for one answer before it asks the next question.
#[derive(Default)]
pub struct Script {
    lines_read: usize,
    waiting: VecDeque<Source>,
}

impl Script {
    pub fn read(&mut self, input: &mut impl BufRead) -> Result<Option<Source>> {
        if self.waiting.is_empty() {
            let (origin, mut bytes) = ("<stdin>".to_owned(), Vec::new());
            let mut outcome = input.read_until(b'\n', &mut bytes);
            // UTF-16 cannot be cut at a byte.
            if bytes.contains(&0) || bytes.starts_with(b"\xFF\xFE") {
                outcome = outcome.and_then(|_| input.read_to_end(&mut bytes));
            }
            let mut chunk = Source::decode(outcome.map(|_| bytes), origin)?;
            chunk.skipped_lines = self.lines_read;
            self.waiting = chunk.split(|_, _| true).into();
            self.lines_read += self.waiting.len();
        }
        Ok(self.waiting.pop_front())
    }
}

/// The commands of a file, each with its indented lines, and the runs of terms between them.
pub fn parts(file: &Source, files: &Files) -> Vec<Source> {
    // Where a file is one term, a line of it may well start with `::`.
    let is_command = |line: &str| {
        line.strip_prefix(':')
            .is_some_and(|it| !files.one_term || it.starts_with(char::is_alphabetic))
    };
    file.split(|part, line| {
        let goes_on = line.starts_with(char::is_whitespace) || starts_comment(files, line);
        is_command(line) || (part.starts_with(':') && !goes_on)
    })
}
