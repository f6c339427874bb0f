//! The texts of a page. Terms that are a step apart share most of their lines, so each is kept once.

use serde_json::Value;
use std::collections::HashMap;

/// The distinct lines so far, each with its number.
#[derive(Default)]
pub struct Lines(HashMap<String, usize>);

impl Lines {
    /// A text, as the numbers of its lines.
    pub fn add(&mut self, text: &str) -> Value {
        let number = |line: &str| {
            let next = self.0.len();
            *self.0.entry(line.to_owned()).or_insert(next)
        };
        text.split('\n').map(number).collect()
    }

    /// All lines, in the order of their numbers.
    pub fn finish(self) -> Value {
        let mut lines = Vec::from_iter(self.0);
        lines.sort_unstable_by_key(|(_, number)| *number);
        lines.into_iter().map(|(line, _)| line).collect()
    }
}
