//! Temporary files that do not outlive the program.
//!
//! Where Linux offers it, such a file has no name until it is complete, so not even a kill leaves it behind.
//! Otherwise its name is on a list, for [`abandon_outputs`].

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{folder_of, sync};

/// The scratch files that have a name. It is locked while files are put in their places.
static NAMED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn named() -> MutexGuard<'static, Vec<PathBuf>> {
    NAMED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For a program that is told to stop: removes the temporary file of every unfinished output, then calls `exit`,
/// during which no other is begun or finished. Files that are just being put in their places are waited for.
///
/// This locks, so it belongs on a thread that a signal handler wakes, and not in the handler.
pub fn abandon_outputs<T>(exit: impl FnOnce() -> T) -> T {
    let mut names = named();
    for path in names.drain(..) {
        fs::remove_file(path).ok();
    }
    exit()
}

#[derive(Debug)]
pub(super) struct Scratch {
    file: File,
    name: Option<PathBuf>,
}

impl Scratch {
    /// An empty file in `folder`, which nobody may read who may not read the file it is `like`.
    pub(super) fn new(folder: &Path, like: Option<&fs::Metadata>) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        if let Some(file) = unnamed::create(folder, options(like)) {
            return Ok(Self { file, name: None });
        }
        Self::with_name(folder, like)
    }

    pub(super) fn with_name(folder: &Path, like: Option<&fs::Metadata>) -> io::Result<Self> {
        let mut names = named();
        let (file, name) = under_new_name(folder, |path| options(like).create_new(true).open(path))?;
        names.push(name.clone());
        Ok(Self { file, name: Some(name) })
    }

    /// One in the system's temporary folder, which can be copied from but not renamed.
    pub(super) fn elsewhere() -> io::Result<Self> {
        Ok(Self { file: tempfile::tempfile()?, name: None })
    }

    pub(super) fn file(&self) -> &File {
        &self.file
    }

    pub(super) fn rename(&self, target: &Path, leftovers: &mut Leftovers) -> io::Result<()> {
        let name = match &self.name {
            Some(name) => name.clone(),
            None => leftovers.make(folder_of(target), |name| unnamed::link(&self.file, name))?.1,
        };
        fs::rename(name, target)
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        if let Some(name) = self.name.take() {
            let mut names = named();
            fs::remove_file(&name).ok();
            names.retain(|other| *other != name);
        }
    }
}

/// The files that putting outputs in their places needs for a moment. They are removed when this is dropped, and
/// until then [`abandon_outputs`] waits. So would a [`Scratch`] that is made or dropped meanwhile.
pub(super) struct Leftovers {
    paths: Vec<PathBuf>,
    _names: MutexGuard<'static, Vec<PathBuf>>,
}

impl Leftovers {
    pub(super) fn hold() -> Self {
        Self { paths: Vec::new(), _names: named() }
    }

    fn make<T>(
        &mut self,
        folder: &Path,
        make: impl FnMut(&Path) -> io::Result<T>,
    ) -> io::Result<(T, PathBuf)> {
        let (made, name) = under_new_name(folder, make)?;
        self.paths.push(name.clone());
        Ok((made, name))
    }

    /// A hard link to the file, or a copy where there are no links.
    pub(super) fn second_name(&mut self, path: &Path) -> io::Result<PathBuf> {
        match self.make(folder_of(path), |name| fs::hard_link(path, name)) {
            Ok(((), name)) => Ok(name),
            Err(_) => self.copy_of(path),
        }
    }

    /// A copy on the disk: beside the file if its folder takes one, or else in the system's temporary folder.
    pub(super) fn copy_of(&mut self, path: &Path) -> io::Result<PathBuf> {
        let mut old = File::open(path)?;
        let like = old.metadata()?;
        let create = |name: &Path| options(Some(&like)).create_new(true).open(name);
        let (mut copy, name) =
            self.make(folder_of(path), create).or_else(|_| self.make(&std::env::temp_dir(), create))?;
        io::copy(&mut old, &mut copy)?;
        sync(&copy)?;
        Ok(name)
    }

    pub(super) fn keep(&mut self, path: &Path) {
        self.paths.retain(|other| other != path);
    }
}

impl Drop for Leftovers {
    fn drop(&mut self) {
        for path in &self.paths {
            fs::remove_file(path).ok();
        }
    }
}

/// Making the file ourselves gives the permissions of an ordinary new file, and an error without its name.
fn under_new_name<T>(folder: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, PathBuf)> {
    let made = tempfile::Builder::new().prefix(".planish-").disable_cleanup(true).make_in(folder, make)?;
    let (made, name) = made.into_parts();
    Ok((made, name.to_path_buf()))
}

#[cfg_attr(not(unix), expect(unused_variables))]
fn options(like: Option<&fs::Metadata>) -> fs::OpenOptions {
    let mut options = fs::OpenOptions::new();
    options.read(true).write(true);
    #[cfg(unix)]
    if let Some(like) = like {
        use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
        options.mode(like.mode() & 0o777);
    }
    options
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::OpenOptionsExt;

    use rustix::fs::{AtFlags, CWD, OFlags, linkat};

    use super::*;

    /// `None` on file systems that have no such files, and without `/proc`, through which one gets its name.
    pub(super) fn create(folder: &Path, mut options: fs::OpenOptions) -> Option<File> {
        let file = options.custom_flags(OFlags::TMPFILE.bits().cast_signed()).open(folder).ok()?;
        handle(&file).exists().then_some(file)
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use super::*;

    pub(super) fn link(_file: &File, _name: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
