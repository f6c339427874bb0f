//! The file that `--save` writes for `verify`.

use crate::Name;
use crate::cli::error::{Error, Result};
use crate::cli::{output::Destination, session::Session};
use crate::saved::{Item, Saved};
use std::io::{self, BufWriter, Write};
use std::path::Path;

pub struct SaveFile {
    /// As messages name it.
    path: String,
    destination: Destination,
    is_empty: bool,
}

impl SaveFile {
    /// The session has to have read its input, which this refuses to replace.
    pub fn open(session: &mut Session<'_>, path: &Path) -> Result<SaveFile> {
        let (destination, path) = (Destination::open(path), path.display().to_string());
        let destination =
            destination.map_err(|cause| Error::Write { path: path.clone(), cause })?;
        if destination.replaces().is_some_and(|old| session.has_read(old)) {
            return Err(Error::SaveOverInput(path));
        }
        session.console.outlives_reader = true;
        Ok(SaveFile { path, destination, is_empty: true })
    }

    /// Writes one line of JSON.
    pub fn add(&mut self, session: &mut Session<'_>, item: &Item) -> Result {
        if let Destination::Stream(_) = self.destination {
            // The results may go to the same place, and half a line of them may be waiting.
            session.console.flush()?;
        }
        self.is_empty = false;
        let mut file = BufWriter::new(self.destination.file());
        serde_json::to_writer(&mut file, &Saved::<Name>::new(session.theory, item))
            .map_err(io::Error::from)
            .and_then(|()| writeln!(file))
            .and_then(|()| file.flush())
            .map_err(|cause| Error::Write { path: self.path.clone(), cause })
    }

    /// Keeps what was added, unless that is nothing or the command has failed.
    pub fn close(self, session: &mut Session<'_>, has_failed: bool) -> Result {
        let SaveFile { path, destination, is_empty } = self;
        if (has_failed || is_empty) && matches!(destination, Destination::Replaced { .. }) {
            let why = if has_failed { "the command failed" } else { "there is nothing to save" };
            session.console.note(&format!("{path} is not written, since {why}"));
            return Ok(());
        }
        destination.finish().map_err(|cause| Error::Write { path, cause })
    }
}
