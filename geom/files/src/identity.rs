//! Which file a path means, and what a file has besides its content.

use std::fs::{self, File};
use std::io;
use std::path::{Component, Path, PathBuf};

use super::folder_of;

/// As many links in a row as Linux follows.
const MOST_LINKS: usize = 40;

/// Whether two paths mean one file, through symbolic links, hard links or other spellings. Neither file need exist.
///
/// Of files that do not exist yet, names that differ only in letter case count as one on Windows and macOS.
pub fn same_file(first: &Path, second: &Path) -> bool {
    match (first.exists(), second.exists()) {
        (true, true) => same_existing_file(first, second),
        _ => {
            let (first, second) = (resolved(first), resolved(second));
            let folded = |path: &Path| path.to_string_lossy().to_lowercase();
            first == second
                || cfg!(any(windows, target_vendor = "apple")) && folded(&first) == folded(&second)
        }
    }
}

/// Nothing is opened, as opening a pipe waits for its other end.
#[cfg(unix)]
fn same_existing_file(first: &Path, second: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let number = |path: &Path| fs::metadata(path).ok().map(|found| (found.dev(), found.ino()));
    number(first).is_some_and(|first| Some(first) == number(second))
}

#[cfg(not(unix))]
fn same_existing_file(first: &Path, second: &Path) -> bool {
    ::same_file::is_same_file(first, second).unwrap_or_else(|_| resolved(first) == resolved(second))
}

/// The canonical path as far as it exists, and the rest as it is written.
fn resolved(path: &Path) -> PathBuf {
    let path = follow_links(path).and_then(std::path::absolute).unwrap_or_else(|_| path.to_path_buf());
    let mut resolved = PathBuf::new();
    for step in path.components() {
        match step {
            Component::ParentDir => drop(resolved.pop()),
            Component::Normal(name) => {
                resolved.push(name);
                resolved = resolved.canonicalize().unwrap_or(resolved);
            }
            Component::CurDir => {}
            Component::Prefix(_) => resolved.push(step),
            Component::RootDir => {
                resolved.push(step);
                resolved = resolved.canonicalize().unwrap_or(resolved);
            }
        }
    }
    resolved
}

/// Where writing to `path` ends up, also if that is a link to a file that does not exist yet.
pub(super) fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_path_buf();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(target) => path = folder_of(&path).join(target),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::new(io::ErrorKind::InvalidInput, "its links lead in a circle"))
}

/// Gives `new` the owner, group, permissions and extended attributes of `old`. False if it cannot stand in for it.
#[cfg(unix)]
pub(super) fn inherit(new: &File, old: &File) -> io::Result<bool> {
    use std::os::unix::fs::{MetadataExt, fchown};
    let (has, wanted) = (new.metadata()?, old.metadata()?);
    if wanted.nlink() > 1 {
        return Ok(false);
    }
    let same_owners = (has.uid(), has.gid()) == (wanted.uid(), wanted.gid());
    if !same_owners && fchown(new, Some(wanted.uid()), Some(wanted.gid())).is_err() {
        return Ok(false);
    }
    #[cfg(any(target_os = "linux", target_vendor = "apple"))]
    copy_attributes(new, old);
    // Network shares refuse this, and mostly give every file the same permissions anyway.
    new.set_permissions(wanted.permissions()).ok();
    Ok(new.metadata()?.mode() == wanted.mode())
}

/// A new file takes its access rights from its folder. The standard library does not tell hard links here.
#[cfg(not(unix))]
pub(super) fn inherit(_new: &File, _old: &File) -> io::Result<bool> {
    Ok(true)
}

/// Access control lists and a desktop's tags are kept in these. Those that the user may not set are left out.
#[cfg(any(target_os = "linux", target_vendor = "apple"))]
fn copy_attributes(new: &File, old: &File) {
    use rustix::fs::{XattrFlags, fgetxattr, flistxattr, fsetxattr};
    /// Linux's limit, both for the list of names and for a value.
    const MOST_BYTES: usize = 1 << 16;
    let mut names = vec![0_u8; MOST_BYTES];
    let mut value = vec![0_u8; MOST_BYTES];
    let listed = flistxattr(old, &mut names[..]).unwrap_or(0);
    for name in names[..listed].split(|&byte| byte == 0).filter(|name| !name.is_empty()) {
        if let Ok(length) = fgetxattr(old, name, &mut value[..]) {
            fsetxattr(new, name, &value[..length], XattrFlags::empty()).ok();
        }
    }
}
