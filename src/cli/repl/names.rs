//! Named terms: `:let` and `:load`.

use super::entry::{Action, Entry};
use super::{mistake::Mistake, script, state::Repl};
use crate::cli::input::{Source, exactly};
use crate::cli::{error::Result, spelling::counted};
use redmon_runtime::untyped::{Node, Shape};
use std::path::Path;

impl Repl<'_, '_> {
    pub fn name(&mut self, entry: &Entry) -> Result {
        let (name, definition) = entry.definition()?;
        let variable = self.session.theory.grammar().is_usable(name).then(|| {
            let source = Source::argument(name, String::new());
            self.session.language.read::<Node>(&source).next()?.ok()
        });
        // Reading the name puts it in the Unicode normal form that its uses will have.
        let name = match variable.flatten().as_ref().map(|(_, variable)| variable.shape()) {
            Some(Shape::Free(variable, _)) => variable.name().into_owned(),
            _ => return Err(Mistake::BadName(name.to_owned()).into()),
        };
        let [term] = match definition {
            Some(source) => exactly(self.terms(&source)?, "`:let`", "one term")?,
            None => [self.current()?],
        };
        self.session.admit([&term])?;
        self.names.insert(name, term);
        Ok(())
    }

    /// Takes the definitions of a file, names its other terms, and makes the last one current.
    pub fn load(&mut self, path: &Path) -> Result {
        let file = self.session.open(path)?;
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let is_usable = self.session.theory.grammar().is_usable(&format!("{stem}_1"));
        let stem = if is_usable { &stem } else { "term" };
        let (mut definitions, mut last, mut count) = (0, None, 0);
        for part in script::parts(&file, self.files()) {
            let entry = Entry::parse(&part, self.files())?;
            match entry.action {
                Action::Let => self.name(&entry).map(|()| definitions += 1)?,
                Action::Sort => self.session.choose_sort(entry.word())?,
                Action::Enter => {
                    for term in self.session.language.clone().read::<Node>(&part) {
                        let term = self.expand(&term?.1);
                        count += 1;
                        self.names.insert(format!("{stem}_{count}"), last.insert(term).clone());
                    }
                }
                _ => return Err(Mistake::NotInFile(part.place(1)).into()),
            }
        }
        let names = match count {
            0 => String::new(),
            1 => format!(", named {stem}_1"),
            _ => format!(", named {stem}_1 to {stem}_{count}"),
        };
        let (definitions, terms) = (counted(definitions, "definition"), counted(count, "term"));
        self.session.print_words("", &format!("loaded {definitions} and {terms}{names}"))?;
        let Some(last) = last else { return Ok(()) };
        self.visited.push(last);
        self.show()
    }
}
