//! Writing files so that a failure never harms an old one, and leaves nothing behind.
//!
//! The new content is complete in a scratch file before the old file is touched. The scratch file then takes
//! the old one's name. Where that would lose something (other hard links, the owner or the group), or the
//! folder takes no new file, the content is copied over the old one instead, with a copy to go back to. Only
//! that way is not atomic: a reader may see it half done, and after a power cut the old content is in a
//! `.planish-` file.

mod identity;
mod scratch;
#[cfg(test)]
mod tests;

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

pub use identity::same_file;
pub use scratch::abandon_outputs;
use scratch::{Leftovers, Scratch};

/// Has `write` fill a new file beside `path`, then puts it in its place. After a failure nothing is left behind,
/// and a file that was at `path` is as it was.
///
/// The writer is buffered. A file that is replaced keeps its permissions, owner, group and hard links as far as
/// the file system allows, and a link its target. A file that the user may not write is not replaced. A device
/// or a pipe is written to directly.
pub fn write_atomically(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    if is_stream(path) {
        return fill(&open_to_write(path)?, write);
    }
    commit(vec![Staged::new(path, false, write)?]).map_err(|(_, error)| error)
}

/// Several files that are written all or none, each as [`write_atomically`] does, and on the disk when
/// [`commit`](Self::commit) returns. Dropping this instead writes none.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let (model, table) = (folder.path().join("fit.step"), folder.path().join("fit.csv"));
/// let mut outputs = planish_files::Outputs::default();
/// outputs.stage(&model, |out| out.write_all(b"ISO-10303-21;"))?;
/// outputs.stage(&table, |out| out.write_all(b"x,y,z"))?;
/// assert!(!model.exists());
/// outputs.commit().map_err(|(_path, error)| error)?;
/// assert!(model.exists() && table.exists());
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Outputs {
    staged: Vec<Staged>,
}

impl Outputs {
    /// Has `write` make the content for `path`, which is not touched yet. A path that means the same file as an
    /// earlier one is refused, with [`ErrorKind::AlreadyExists`].
    pub fn stage(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut files = self.staged.iter().filter(|staged| staged.way != Way::Stream);
        if let Some(earlier) = files.find(|staged| same_file(&staged.target, path)) {
            let cause = format!("it would replace another output, {}", earlier.path.display());
            return Err(io::Error::new(ErrorKind::AlreadyExists, cause));
        }
        self.staged.push(Staged::new(path, true, write)?);
        Ok(())
    }

    /// Puts every file in its place. If one cannot be, the others are put back as they were, and the error comes
    /// with that one's path. Devices and pipes are written first, and what they were sent cannot be taken back.
    pub fn commit(self) -> Result<(), (PathBuf, io::Error)> {
        commit(self.staged)
    }
}

/// How new content gets to its place.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Way {
    Rename,
    Overwrite,
    Stream,
}

#[derive(Debug)]
struct Staged {
    /// As the caller spelled it.
    path: PathBuf,
    /// With its links followed.
    target: PathBuf,
    content: Scratch,
    way: Way,
    durable: bool,
}

/// What takes a placed file back.
enum Undo {
    Nothing,
    Remove,
    RenameBack(PathBuf),
    CopyBack(PathBuf),
}

impl Staged {
    fn new(
        path: &Path,
        durable: bool,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<Self> {
        let target = if is_stream(path) { path.to_path_buf() } else { identity::follow_links(path)? };
        let (content, way) = match fs::metadata(&target) {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                (Scratch::new(folder_of(&target), None)?, Way::Rename)
            }
            Err(error) => return Err(error),
            Ok(old) if old.is_dir() => return Err(ErrorKind::IsADirectory.into()),
            Ok(old) if !old.is_file() => (Scratch::elsewhere()?, Way::Stream),
            Ok(old) => successor(&target, &old)?,
        };
        fill(content.file(), write)?;
        if durable && way == Way::Rename {
            sync(content.file())?;
        }
        content.file().rewind()?;
        Ok(Self { path: path.to_path_buf(), target, content, way, durable })
    }

    /// Puts the content in its place. After an error the old file is as it was.
    fn place(&self, may_be_undone: bool, leftovers: &mut Leftovers) -> io::Result<Undo> {
        if self.way == Way::Overwrite {
            return self.overwrite(leftovers);
        }
        let undo = match self.target.exists() {
            false => Undo::Remove,
            true if !may_be_undone => Undo::Nothing,
            true => Undo::RenameBack(leftovers.second_name(&self.target)?),
        };
        match self.content.rename(&self.target, leftovers) {
            Ok(()) => Ok(undo),
            // A file that is a mount point of its own, as containers have them, can only be written to.
            Err(error) if error.kind() == ErrorKind::ResourceBusy => self.overwrite(leftovers),
            Err(error) => Err(error),
        }
    }

    fn overwrite(&self, leftovers: &mut Leftovers) -> io::Result<Undo> {
        let file = open_to_write(&self.target)?;
        let copy = leftovers.copy_of(&self.target)?;
        let undo = Undo::CopyBack(copy);
        match copy_over(self.content.file(), &file) {
            Ok(()) => Ok(undo),
            Err(error) => Err(self.take_back(undo, error, leftovers)),
        }
    }

    /// Undoes the placing because of `error`. If that fails too, the old content stays, and the error says where.
    fn take_back(&self, undo: Undo, error: io::Error, leftovers: &mut Leftovers) -> io::Error {
        let (outcome, kept) = match undo {
            Undo::Nothing => return error,
            Undo::Remove => (fs::remove_file(&self.target), None),
            Undo::RenameBack(old) => (fs::rename(&old, &self.target), Some(old)),
            Undo::CopyBack(old) => {
                let restore = || copy_over(&File::open(&old)?, &open_to_write(&self.target)?);
                (restore(), Some(old))
            }
        };
        let path = self.path.display();
        let remark = match (outcome, kept) {
            (Ok(()), _) => return error,
            (Err(_), None) => format!("{path} was written and could not be removed"),
            (Err(_), Some(old)) => {
                leftovers.keep(&old);
                format!("what {path} held is now in {}", old.display())
            }
        };
        io::Error::new(error.kind(), format!("{error}; {remark}"))
    }
}

fn commit(staged: Vec<Staged>) -> Result<(), (PathBuf, io::Error)> {
    let (streams, files): (Vec<_>, Vec<_>) = staged.into_iter().partition(|one| one.way == Way::Stream);
    // A pipe may block for ever, so this comes before an interruption is made to wait.
    for stream in streams {
        let send = || io::copy(&mut stream.content.file(), &mut open_to_write(&stream.target)?);
        send().map_err(|error| (stream.path.clone(), error))?;
    }
    let mut leftovers = Leftovers::hold();
    let mut undos = Vec::new();
    for (index, file) in files.iter().enumerate() {
        match file.place(index + 1 < files.len(), &mut leftovers) {
            Ok(undo) => undos.push(undo),
            Err(mut error) => {
                for (placed, undo) in files.iter().zip(undos) {
                    error = placed.take_back(undo, error, &mut leftovers);
                }
                return Err((file.path.clone(), error));
            }
        }
    }
    drop(leftovers);
    // The files are in place whatever this gives, and many systems cannot open or sync a folder at all.
    for renamed in files.iter().filter(|file| file.durable && file.way == Way::Rename) {
        File::open(folder_of(&renamed.target)).and_then(|folder| sync(&folder)).ok();
    }
    Ok(())
}

/// An empty scratch file for what will replace the file `target`, and the way that loses nothing of it.
fn successor(target: &Path, old: &fs::Metadata) -> io::Result<(Scratch, Way)> {
    if old.permissions().readonly() {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
    }
    // Renaming asks only the folder's permission. Opening asks the file's, whoever owns it.
    let old_file = open_to_write(target)?;
    match Scratch::new(folder_of(target), Some(old)) {
        Ok(scratch) if identity::inherit(scratch.file(), &old_file)? => Ok((scratch, Way::Rename)),
        Ok(scratch) => Ok((scratch, Way::Overwrite)),
        Err(error) if error.kind() == ErrorKind::PermissionDenied => {
            Ok((Scratch::elsewhere()?, Way::Overwrite))
        }
        Err(error) => Err(error),
    }
}

fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn open_to_write(path: &Path) -> io::Result<File> {
    fs::OpenOptions::new().write(true).open(path)
}

fn fill(file: &File, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut writer = BufWriter::with_capacity(1 << 18, file);
    write(&mut writer)?;
    writer.flush()
}

/// The old blocks are written over and not freed first, so that a full disk still has room to put them back.
fn copy_over(mut from: &File, mut to: &File) -> io::Result<()> {
    let length = io::copy(&mut from, &mut to)?;
    to.set_len(length)?;
    sync(to)
}

/// Waits until the file is on the disk, as far as its file system offers that.
fn sync(file: &File) -> io::Result<()> {
    let outcome = file.sync_all();
    // On macOS that was a full sync, which network shares refuse while they take the plain one.
    #[cfg(target_vendor = "apple")]
    let outcome = outcome.or_else(|_| Ok(rustix::fs::fsync(file)?));
    unless_refused(outcome)
}

/// Passes over a file system's refusal of a request, but not a failure to store the data.
fn unless_refused(outcome: io::Result<()>) -> io::Result<()> {
    #[cfg(unix)]
    let codes = [rustix::io::Errno::NOTSUP.raw_os_error(), rustix::io::Errno::NOTTY.raw_os_error()];
    // Windows' ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED.
    #[cfg(not(unix))]
    let codes = [1, 50];
    let kinds = [ErrorKind::Unsupported, ErrorKind::InvalidInput, ErrorKind::PermissionDenied];
    match outcome {
        Err(error) if kinds.contains(&error.kind()) => Ok(()),
        Err(error) if error.raw_os_error().is_some_and(|code| codes.contains(&code)) => Ok(()),
        other => other,
    }
}
