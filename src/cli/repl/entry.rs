//! What can be entered.

use super::mistake::Mistake;
use crate::cli::spelling::nearest;
use crate::cli::{error::Result, input::Source, session::Session};
use redmon_runtime::untyped::spec::Files;

#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    /// A term, a judgment or the number of a step.
    Enter,
    Step,
    Steps,
    Undo,
    Normalize,
    Trace,
    Graph,
    Why,
    Equal,
    Derive,
    Let,
    Names,
    Load,
    Sort,
    Rules,
    Full,
    Help,
    Quit,
}

/// Each action, how it is written and what it does. A shortened name means the first that fits.
const COMMANDS: &[(Action, &str, &str)] = &[
    (Action::Enter, "TERM", "make it the current term, and list its steps"),
    (Action::Enter, "NUMBER", "take that step; write a term that is a number in brackets"),
    (Action::Enter, "JUDGMENT", "derive it, with `_` for each output to find"),
    (Action::Step, ":step [NUMBER]", "take that step, or the first"),
    (Action::Undo, ":undo", "go back to the term before"),
    (Action::Steps, ":steps [TERM]", "list all the steps"),
    (Action::Normalize, ":normalize [TERM]", "go on to the normal form"),
    (Action::Trace, ":trace [TERM]", "show the way to the normal form"),
    (Action::Graph, ":graph [TERM]", "count all that it reduces to"),
    (Action::Why, ":why [TERM]", "say why there is no step"),
    (Action::Equal, ":equal TERM", "compare the current term with this one"),
    (Action::Derive, ":derive JUDGMENT", "show its derivations, or why it has none"),
    (Action::Let, ":let NAME [= TERM]", "name a term, or the current one"),
    (Action::Names, ":names", "list the named terms"),
    (Action::Load, ":load FILE", "read terms and `:let` lines from a file"),
    (Action::Sort, ":sort [NAME]", "show or set the sort of the terms entered"),
    (Action::Rules, ":rules", "print the grammar and the rules"),
    (Action::Full, ":full", "show large results in full, or again in part"),
    (Action::Help, ":help", "print this list"),
    (Action::Quit, ":quit", "leave, as Ctrl-D does; Ctrl-C only stops a run"),
];

/// The name of each command, with its action and how it is written.
pub fn named() -> impl Iterator<Item = (&'static str, Action, &'static str)> {
    COMMANDS.iter().filter_map(|(action, usage, _)| {
        Some((usage.strip_prefix(':')?.split(' ').next()?, *action, *usage))
    })
}

/// The command with this name, which may be shortened.
pub fn find(name: &str) -> Option<(&'static str, Action, &'static str)> {
    let known = match name {
        "?" => "help",
        "exit" => "quit",
        "normalise" => "normalize",
        name => name,
    };
    named().find(|(full, ..)| !known.is_empty() && full.starts_with(known))
}

pub fn help(session: &mut Session<'_>) -> Result {
    (COMMANDS.iter())
        .try_for_each(|(_, usage, effect)| session.print_words(&format!("  {usage:20}"), effect))
}

pub fn starts_comment(files: &Files, text: &str) -> bool {
    files.comments.iter().any(|(start, _)| text.starts_with(start))
}

pub struct Entry {
    pub action: Action,
    usage: &'static str,
    pub argument: Source,
    files: &'static Files,
}

impl Entry {
    pub fn parse(source: &Source, files: &'static Files) -> Result<Entry> {
        let Some(command) = source.text.trim_start().strip_prefix(':') else {
            return Ok(Entry { action: Action::Enter, usage: "", argument: source.clone(), files });
        };
        let name = command.split(char::is_whitespace).next().unwrap_or_default();
        let Some((_, action, usage)) = find(name) else {
            let help = match nearest(name, named().map(|(name, ..)| name)) {
                Some(meant) => format!("did you mean `:{meant}`?"),
                None => "`:help` lists them".to_owned(),
            };
            return Err(Mistake::UnknownCommand { name: name.to_owned(), help }.into());
        };
        let entry = Entry { action, usage, argument: source.last(&command[name.len()..]), files };
        match usage.contains(' ') || entry.word().is_empty() {
            true => Ok(entry),
            false => Err(entry.misused().into()),
        }
    }

    /// The argument, where it is no term, without any comment.
    pub fn word(&self) -> &str {
        let text = &self.argument.text;
        let is_comment = |at: &usize| *at == 0 || text[..*at].ends_with(char::is_whitespace);
        let comment = (self.files.comments.iter())
            .filter_map(|(start, _)| text.match_indices(start).map(|(at, _)| at).find(is_comment))
            .min();
        text[..comment.unwrap_or(text.len())].trim()
    }

    /// Whether the text starts with a comment.
    pub fn is_comment(&self, text: &str) -> bool {
        starts_comment(self.files, text)
    }

    /// The name and the term of a `:let`.
    pub fn definition(&self) -> Result<(&str, Option<Source>)> {
        match self.argument.text.split_once('=') {
            _ if self.word().is_empty() => Err(self.misused().into()),
            Some((name, term)) if self.word().contains('=') => {
                Ok((name.trim(), Some(self.argument.last(term))))
            }
            _ => Ok((self.word(), None)),
        }
    }

    pub fn misused(&self) -> Mistake {
        Mistake::Usage(self.usage)
    }
}
