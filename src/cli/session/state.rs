//! The signature, the options, the streams and the status so far.

use crate::Limits;
use crate::cli::arguments::Options;
use crate::cli::error::{Error, Result, Status};
use crate::cli::input::{Dialect, Language};
use crate::cli::output::Console;
use crate::cli::spelling::nearest;
use redmon_runtime::untyped::spec::SortId;
use redmon_runtime::untyped::{Search, Theory};
use std::{collections::HashSet, path::PathBuf, rc::Rc};

pub struct Session<'a> {
    pub theory: &'static Theory,
    pub language: Language,
    pub options: Options,
    pub limits: Limits,
    pub console: Console<'a>,
    pub(super) status: Status,
    /// The last file that was read, or `-` for standard input.
    pub(super) opened: Option<PathBuf>,
    /// How many inputs have been taken up.
    pub(super) inputs: u64,
    /// The nodes written for the present input.
    pub(super) written: u64,
    pub(super) has_elided: bool,
    /// The variables that were already said to look like an operation.
    pub(super) doubted: HashSet<String>,
}

impl<'a> Session<'a> {
    pub fn new(
        theory: &'static Theory,
        dialects: Vec<Rc<Dialect>>,
        options: Options,
        mut console: Console<'a>,
    ) -> Self {
        console.asked_width = options.width.map(usize::from);
        let has_rule =
            |sort: &SortId| theory.spec.rules.iter().any(|rule| rule.conclusion.judgment == *sort);
        let sort = (0..theory.spec.sorts.len() as SortId).find(has_rule).unwrap_or(0);
        Session {
            theory,
            language: Language { theory, sort, dialects },
            limits: console.activity.watching(options.limits()),
            options,
            console,
            status: Status::Done,
            opened: None,
            inputs: 0,
            written: 0,
            has_elided: false,
            doubted: HashSet::new(),
        }
    }

    pub fn choose_sort(&mut self, name: &str) -> Result {
        let sorts = self.theory.spec.sorts;
        let Some(sort) = sorts.iter().position(|sort| *sort == name) else {
            let help = match nearest(name, sorts.iter().copied()) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => format!("`{}` has `{}`", self.theory.spec.name, sorts.join("`, `")),
            };
            return Err(Error::UnknownSort { name: name.to_owned(), help });
        };
        self.language.sort = sort as SortId;
        Ok(())
    }

    pub fn search(&self) -> Search {
        Search::new(self.theory, self.options.strategy(), &self.limits)
    }

    pub fn fail(&mut self, place: Option<&str>, error: &Error) {
        self.status = self.status.max(error.status());
        if error.status() != Status::Done {
            self.console.error(place, error);
        }
    }

    /// Whether an input was reported as bad, though the command went on.
    pub fn has_bad_input(&self) -> bool {
        self.status == Status::BadInput
    }

    pub fn answer_no(&mut self) {
        self.status = self.status.max(Status::No);
    }

    /// Forgets all that went wrong.
    pub fn forgive(&mut self) {
        self.status = Status::Done;
    }
}
