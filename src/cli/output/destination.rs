//! Writing a file whole or not at all.

use same_file::Handle;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Seek};
use std::path::{Path, PathBuf};

/// A file that is being written. Dropping it leaves a regular file as it was.
pub enum Destination {
    /// A regular file, which `draft` replaces at the end. Until then the draft has no name, so a
    /// program that is killed leaves nothing behind.
    Replaced { path: PathBuf, old: Option<Handle>, draft: File },
    /// A pipe, a device or a stream of the process. It cannot be replaced, and is written as it is.
    Stream(File),
}

impl Destination {
    /// Fails now, before any work is done, if the file cannot be written.
    pub fn open(path: &Path) -> io::Result<Destination> {
        let file = match OpenOptions::new().write(true).open(path) {
            // A path that ends in a separator cannot become a file.
            Err(cause) if cause.kind() == io::ErrorKind::NotFound && ends_in_name(path) => {
                return Destination::replacing(path, None);
            }
            file => file?,
        };
        let metadata = file.metadata()?;
        #[cfg(unix)]
        if std::os::unix::fs::FileTypeExt::is_fifo(&metadata.file_type())
            && Handle::stdin().ok() == Some(Handle::from_file(file.try_clone()?)?)
        {
            // The pipe would fill up, and the only one who could empty it is this program.
            return Err(io::Error::other("it is the pipe that standard input comes from"));
        }
        if !metadata.is_file() {
            return Ok(Destination::Stream(file));
        }
        let old = Handle::from_file(file)?;
        // So `--save /dev/stdout > log` adds to the results, where a new file would lose them.
        match [Handle::stdout(), Handle::stderr()].into_iter().flatten().find(|it| *it == old) {
            Some(stream) => Ok(Destination::Stream(stream.as_file().try_clone()?)),
            None if metadata.permissions().readonly() => {
                Err(io::ErrorKind::PermissionDenied.into())
            }
            None => Destination::replacing(path, Some(old)),
        }
    }

    fn replacing(path: &Path, old: Option<Handle>) -> io::Result<Destination> {
        let path = behind_links(&std::path::absolute(path)?);
        Ok(Destination::Replaced { draft: tempfile::tempfile_in(folder(&path))?, path, old })
    }

    /// The file that will be gone.
    pub fn replaces(&self) -> Option<&Handle> {
        match self {
            Destination::Replaced { old, .. } => old.as_ref(),
            Destination::Stream(_) => None,
        }
    }

    /// Where to write.
    pub fn file(&self) -> &File {
        let (Destination::Replaced { draft: file, .. } | Destination::Stream(file)) = self;
        file
    }

    /// Puts all that was written in the file's place, in one step.
    pub fn finish(self) -> io::Result<()> {
        let Destination::Replaced { path, old, mut draft } = self else { return Ok(()) };
        // `tempfile` would keep a file private. This one has the permissions of any new file.
        let create = |path: &Path| File::create_new(path);
        let mut new = tempfile::Builder::new().make_in(folder(&path), create)?;
        if let Some(old) = old {
            inherit(new.as_file(), &old.as_file().metadata()?)?;
        }
        draft.rewind()?;
        io::copy(&mut draft, new.as_file_mut())?;
        new.as_file().sync_all()?;
        new.persist(path)?;
        Ok(())
    }
}

fn ends_in_name(path: &Path) -> bool {
    let text = path.as_os_str().as_encoded_bytes();
    path.file_name().is_some_and(|name| text.ends_with(name.as_encoded_bytes()))
}

fn folder(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// Where symbolic links lead, whether or not a file is there yet.
fn behind_links(path: &Path) -> PathBuf {
    // The system has already refused a loop. The bound is for one that was made since.
    const MOST_LINKS: usize = 64;

    let follow = |link: &PathBuf| Some(folder(link).join(fs::read_link(link).ok()?));
    let paths = std::iter::successors(Some(path.to_owned()), follow);
    paths.take(MOST_LINKS).last().unwrap_or_default()
}

/// Gives a new file the permissions of an old one, and its owners as far as this user may.
fn inherit(new: &File, old: &fs::Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ = fchown(new, None, Some(old.gid()));
        let _ = fchown(new, Some(old.uid()), None);
    }
    new.set_permissions(old.permissions())
}
