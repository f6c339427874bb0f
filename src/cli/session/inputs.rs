//! Taking up a command's inputs, one after another.

use super::state::Session;
use crate::cli::error::{Result, Status};
use crate::cli::input::{Input, Source};
use crate::cli::{panic, spelling::nearest_operation};
use redmon_runtime::untyped::{Node, Shape};
use same_file::Handle;
use std::{io::Read, path::Path};

impl Session<'_> {
    /// The arguments and then the file, or else standard input.
    pub fn sources(&mut self, arguments: &[String]) -> Result<Vec<Source>> {
        let source = |(text, number): (&String, usize)| match arguments.len() {
            1 => Source::argument(text, "<argument>".to_owned()),
            _ => Source::argument(text, format!("<argument {number}>")),
        };
        let mut sources: Vec<_> = arguments.iter().zip(1..).map(source).collect();
        let file = self.options.file.clone().or_else(|| sources.is_empty().then(|| "-".into()));
        sources.extend(file.map(|path| self.open(&path)).transpose()?);
        Ok(sources)
    }

    pub fn open(&mut self, path: &Path) -> Result<Source> {
        self.opened = Some(path.to_owned());
        if path != "-" {
            return Source::decode(std::fs::read(path), path.display().to_string());
        }
        if self.console.is_typed {
            self.console.note("reading standard input; Ctrl-D ends it");
        }
        let mut bytes = Vec::new();
        let outcome = self.console.input.read_to_end(&mut bytes);
        Source::decode(outcome.map(|_| bytes), "<stdin>".to_owned())
    }

    /// Whether the input was read from this file, under whichever of its names.
    pub fn has_read(&self, file: &Handle) -> bool {
        let input = self.opened.as_ref().and_then(|path| match path == "-" {
            true => self.console.input_file(),
            // Opening a FIFO again would wait for another writer.
            false => path.is_file().then(|| Handle::from_path(path).ok())?,
        });
        input.as_ref() == Some(file)
    }

    /// Answers each input in turn. A limit or a panic ends only the work on that input.
    pub fn for_each<T: Input>(
        &mut self,
        sources: &[Source],
        mut answer: impl FnMut(&mut Self, &T) -> Result,
    ) -> Result {
        let language = self.language.clone();
        for source in sources {
            let before = self.inputs;
            for input in language.read::<T>(source) {
                let (place, input) = input?;
                self.doubt(&place, &input);
                self.attempt(&place, |session| answer(session, &input))?;
            }
            if self.inputs == before {
                self.console.note(&format!("{} has no {}", source.origin, T::NOUN));
            }
            if let Some(fault) = source.fault_from(1) {
                self.console.note(&format!("{fault}; only comments are affected"));
            }
        }
        Ok(())
    }

    /// Works on one more input, and reports a limit or a panic with its place.
    pub fn attempt(&mut self, place: &str, work: impl FnOnce(&mut Self) -> Result) -> Result {
        self.inputs += 1;
        self.begin_result();
        match self.shield(place, work) {
            Err(error) if error.status() == Status::Limit => self.fail(Some(place), &error),
            outcome => outcome?,
        }
        self.console.flush()
    }

    /// Works on what stands at a place, and reports a panic with that place.
    pub fn shield(&mut self, place: &str, work: impl FnOnce(&mut Self) -> Result) -> Result {
        panic::catch(|| work(self)).unwrap_or_else(|panic| {
            self.fail(Some(place), &panic.into());
            Ok(())
        })
    }

    /// All the terms of the input with their places, for a command that takes only so many.
    pub fn terms(&mut self, sources: &[Source]) -> Result<Vec<(String, Node)>> {
        let (language, mut terms) = (self.language.clone(), Vec::new());
        for term in sources.iter().flat_map(|source| language.read(source)) {
            let (place, term) = term?;
            self.doubt(&place, &term);
            terms.push((place, term));
        }
        Ok(terms)
    }

    /// Notes each free variable whose name is nearly that of an operation.
    pub fn doubt(&mut self, place: &str, input: &impl Input) {
        const MOST_NOTES: usize = 20;

        // In notation alone, the names of operations mean nothing.
        if self.theory.spec.files.notation_only {
            return;
        }
        for variable in input.terms().flat_map(Node::free_variables) {
            if let Shape::Free(variable, _) = variable.shape()
                && self.doubted.len() < MOST_NOTES
                && let Some(meant) = nearest_operation(self.theory.spec, &variable.name())
                && self.doubted.insert(variable.name().into_owned())
            {
                let name = variable.name();
                let note = format!("{place}: `{name}` is a free variable; did you mean `{meant}`?");
                self.console.note(&note);
            }
        }
    }
}
