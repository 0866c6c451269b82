//! Writing a file so that a failure never harms an old one.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// Has `write` fill a new file beside `path`, then renames it. After a failure nothing is left behind,
/// and a file that was at `path` is as it was.
///
/// The writer is buffered. A file that is replaced keeps its permissions, and a link its target. A device
/// or a pipe is written to directly.
pub fn write_atomically(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    replace(path, false, write)
}

/// The same, and the new file is on the disk before it takes the old one's place: for what cannot be made again.
pub(crate) fn write_durably(path: &Path, bytes: &[u8]) -> io::Result<()> {
    replace(path, true, |out| out.write_all(bytes))
}

fn replace(
    path: &Path,
    durably: bool,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let fill = |file: &fs::File| {
        let mut writer = BufWriter::with_capacity(1 << 18, file);
        write(&mut writer)?;
        writer.flush()
    };
    let old = fs::metadata(path).ok();
    let target = match &old {
        Some(old) if old.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Some(old) if !old.is_file() => return fill(&fs::OpenOptions::new().write(true).open(path)?),
        Some(old) if old.permissions().readonly() => {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        Some(_) => path.canonicalize()?,
        None => path.to_path_buf(),
    };
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Opening it ourselves gives the permissions of an ordinary new file, and an error without its name.
    let create = |path: &Path| fs::OpenOptions::new().write(true).create_new(true).open(path);
    let scratch = tempfile::Builder::new().prefix(".planish-").make_in(folder, create)?;
    fill(scratch.as_file())?;
    if durably {
        scratch.as_file().sync_all()?;
    }
    if let Some(old) = old {
        scratch.as_file().set_permissions(old.permissions())?;
    }
    scratch.persist(target).map(drop).map_err(|failure| failure.error)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("model.stl");
        write_atomically(&path, |out| out.write_all(b"old")).unwrap();
        let full_disk =
            |out: &mut dyn Write| out.write_all(&[0; 1 << 20]).and(Err(io::ErrorKind::StorageFull.into()));
        assert_eq!(write_atomically(&path, full_disk).unwrap_err().kind(), io::ErrorKind::StorageFull);
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}
