//! Where witnesses go besides the text: into LaTeX, and into a file for `verify`.

use super::tree;
use crate::__private::{Node, Proof};
use crate::cli::arguments::{Layout, Save, TextFormat};
use crate::cli::error::{Error, Result};
use crate::cli::session::Session;
use crate::saved::{Item, Saved};
use crate::{Name, latex};
use std::fs::File;
use std::io::{self, BufWriter, Write};

#[derive(Default)]
pub struct Evidence {
    /// The LaTeX so far, if that is the format.
    latex: Option<String>,
    file: Option<(String, BufWriter<File>)>,
}

impl Evidence {
    /// Runs a command. What it has found is written out even if it then fails.
    pub fn with<'a>(
        session: &mut Session<'a>,
        layout: &Layout,
        save: &Save,
        command: impl FnOnce(&mut Session<'a>, &mut Evidence) -> Result,
    ) -> Result {
        let is_latex = layout.format == TextFormat::Latex;
        if is_latex && session.options.json {
            return Err(Error::NoJson("`--format`"));
        }
        if layout.standalone && !is_latex {
            return Err(Error::Standalone);
        }
        let mut evidence = Evidence { latex: is_latex.then(String::new), file: None };
        if let Some(path) = &save.path {
            let (file, path) = (File::create(path), path.display().to_string());
            let file = file.map_err(|cause| Error::Write { path: path.clone(), cause })?;
            evidence.file = Some((path, BufWriter::new(file)));
        }
        let outcome = command(session, &mut evidence);
        if let Some(fragments) = evidence.latex.filter(|fragments| !fragments.is_empty()) {
            let text = if layout.standalone { latex::document(&fragments) } else { fragments };
            session.console.print(text.trim_end())?;
        }
        outcome
    }

    pub fn is_latex(&self) -> bool {
        self.latex.is_some()
    }

    pub fn is_saved(&self) -> bool {
        self.file.is_some()
    }

    pub fn typeset(&mut self, session: &mut Session<'_>, proof: &Proof) -> Result {
        tree::admit(session, proof)?;
        self.add_latex(&latex::derivation_of(session.theory, proof));
        Ok(())
    }

    pub fn add_latex(&mut self, fragment: &str) {
        self.latex.iter_mut().for_each(|latex| latex.push_str(fragment));
    }

    /// Says why there is no witness. Beside LaTeX, that is a message and no result.
    pub fn explain(&self, session: &mut Session<'_>, heading: &str, points: &[String]) -> Result {
        if self.is_latex() {
            let points: String = points.iter().flat_map(|point| ["\n  - ", point]).collect();
            session.console.note(&format!("{heading}{points}"));
            return Ok(());
        }
        session.print_words("", heading)?;
        points.iter().try_for_each(|point| session.print_words("  - ", point))
    }

    pub fn save_witness(&mut self, session: &mut Session<'_>, proof: &Proof) -> Result {
        if self.is_saved() {
            session.count(proof.args().iter().map(Node::size).fold(0, u64::saturating_add));
        }
        self.save(session, &Item::Witness(proof.clone()))
    }

    pub fn save_path(&mut self, session: &Session<'_>, start: &Node, steps: Vec<Proof>) -> Result {
        self.save(session, &Item::Path(start.clone(), steps))
    }

    /// Writes one line of JSON.
    fn save(&mut self, session: &Session<'_>, item: &Item) -> Result {
        let Some((path, file)) = &mut self.file else { return Ok(()) };
        serde_json::to_writer(&mut *file, &Saved::<Name>::new(session.theory, item))
            .map_err(io::Error::from)
            .and_then(|()| writeln!(file))
            .and_then(|()| file.flush())
            .map_err(|cause| Error::Write { path: path.clone(), cause })
    }
}
