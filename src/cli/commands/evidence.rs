//! Where witnesses go besides the text: into LaTeX, and into a file for `verify`.

use super::{save::SaveFile, tree};
use crate::cli::arguments::{Layout, Save, TextFormat};
use crate::cli::error::{Error, Result};
use crate::cli::session::Session;
use crate::latex;
use crate::saved::Item;
use redmon_runtime::untyped::{Node, Proof};

#[derive(Default)]
pub struct Evidence {
    /// The LaTeX so far, if that is the format.
    latex: Option<String>,
    file: Option<SaveFile>,
}

impl Evidence {
    /// Runs a command. What it has typeset is printed even if it then fails, but nothing is saved.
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
            return Err(Error::OnlyLatex("--standalone"));
        }
        let file = save.path.as_ref().map(|path| SaveFile::open(session, path)).transpose()?;
        let mut evidence = Evidence { latex: is_latex.then(String::new), file };
        let mut outcome = command(session, &mut evidence);
        if let Some(fragments) = evidence.latex.filter(|fragments| !fragments.is_empty()) {
            let text = if layout.standalone {
                latex::document(&fragments)
            } else {
                latex::joined(&fragments)
            };
            outcome = outcome.and(session.console.print(text.trim_end()));
        }
        let Some(file) = evidence.file else { return outcome };
        if let Err(error) = outcome.and_then(|()| session.console.flush()) {
            session.fail(None, &error);
        }
        file.close(session, session.has_bad_input())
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

    pub fn save_path(
        &mut self,
        session: &mut Session<'_>,
        start: &Node,
        steps: Vec<Proof>,
    ) -> Result {
        self.save(session, &Item::Path(start.clone(), steps))
    }

    fn save(&mut self, session: &mut Session<'_>, item: &Item) -> Result {
        self.file.as_mut().map_or(Ok(()), |file| file.add(session, item))
    }
}
