//! Text to read, and where it comes from.

use crate::cli::decode::{Decoded, Fault};
use crate::cli::error::{Error, Result};
use std::io;

#[derive(Clone)]
pub struct Source {
    /// A path, or a word in angle brackets.
    pub origin: String,
    pub text: String,
    /// The lines of the origin that come before the text.
    pub skipped_lines: usize,
    pub faults: Vec<Fault>,
    /// Whether it may hold comments and many terms.
    pub is_file: bool,
}

impl Source {
    /// One term, unless it has several lines, as the results of another run have.
    pub fn argument(text: &str, origin: String) -> Source {
        Source { is_file: text.contains(['\n', '\r']), ..Source::text(text, origin, 0) }
    }

    pub fn text(text: &str, origin: String, skipped_lines: usize) -> Source {
        Source { origin, text: text.to_owned(), skipped_lines, faults: Vec::new(), is_file: true }
    }

    pub fn decode(bytes: io::Result<Vec<u8>>, origin: String) -> Result<Source> {
        match bytes.map(|bytes| Decoded::new(&bytes)) {
            Ok(Decoded { text, faults, .. }) => {
                Ok(Source { origin, text, skipped_lines: 0, faults, is_file: true })
            }
            Err(cause) => Err(Error::Read { origin, cause }),
        }
    }

    /// The source with only this end of its text, which keeps its columns.
    pub fn last(&self, end: &str) -> Source {
        let start = &self.text[..self.text.len() - end.len()];
        let blank = |letter: char| if letter.is_whitespace() { letter } else { ' ' };
        Source { text: start.chars().map(blank).chain(end.chars()).collect(), ..self.clone() }
    }

    /// Cuts the source before each line that `starts_part`, which also sees the part so far.
    pub fn split(&self, starts_part: impl Fn(&str, &str) -> bool) -> Vec<Source> {
        let (text, mut parts) = (self.text.replace("\r\n", "\n"), Vec::<Source>::new());
        let mut faults = self.faults.iter().peekable();
        for (number, line) in text.split_inclusive(['\n', '\r']).enumerate() {
            let skipped_lines = self.skipped_lines + number;
            if parts.last().is_none_or(|part| starts_part(&part.text, line)) {
                parts.push(Source::text("", self.origin.clone(), skipped_lines));
            }
            let part = parts.last_mut().expect("the first line starts a part");
            part.text.push_str(line);
            if let Some(mut fault) = faults.next_if(|fault| fault.line == number + 1).cloned() {
                fault.line = skipped_lines - part.skipped_lines + 1;
                part.faults.push(fault);
            }
        }
        parts
    }

    /// A line of the text, as messages name it.
    pub fn place(&self, line: usize) -> String {
        match self.is_file {
            true => format!("{}:{}", self.origin, self.skipped_lines + line),
            false => self.origin.clone(),
        }
    }

    /// The error for the first bytes on this line or later that are no text.
    pub fn fault_from(&self, line: usize) -> Option<Error> {
        let fault = self.faults.iter().find(|fault| fault.line >= line)?.clone();
        let (origin, line) = (self.origin.clone(), self.skipped_lines + fault.line);
        Some(Error::Encoding { origin, line, fault })
    }
}
