//! Finding the file that a reference means, and no file that the user has not allowed.

use std::borrow::Cow;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;
use rustc_hash::FxHashMap;

use crate::ReadOptions;

/// A name is cut off after so many folders, as each of its tails is tried.
const MOST_STEPS: usize = 64;

/// Why a reference gave no file.
pub(crate) enum Missing {
    NotFound,
    /// It leads out of the allowed folders. Whether anything is there is not looked at, nor said.
    NotAllowed,
}

impl Missing {
    pub(crate) fn cause(&self) -> &'static str {
        match self {
            Self::NotFound => "there is no such file",
            Self::NotAllowed => "it is outside the model's folder and the allowed folders",
        }
    }
}

pub(crate) struct Locator {
    /// Canonical paths.
    allowed: Vec<PathBuf>,
    /// Each way in which an allowed folder is spelled, as its steps in lower case, with its canonical path. On
    /// Windows that path is `\\?\C:\…` or `\\?\UNC\…`, which no reference begins with.
    spellings: Vec<(Vec<String>, PathBuf)>,
    /// For a folder, its entries by their names in lower case.
    listings: FxHashMap<PathBuf, FxHashMap<String, OsString>>,
}

impl Locator {
    /// The canonical folder of a model's file, and what finds files from there.
    pub(crate) fn beside(path: Option<&Path>, options: &ReadOptions) -> (Option<PathBuf>, Self) {
        let given = path.and_then(|path| Some(std::path::absolute(path).ok()?.parent()?.to_path_buf()));
        let mut locator = Self { allowed: Vec::new(), spellings: Vec::new(), listings: FxHashMap::default() };
        for folder in given.iter().chain(&options.allowed_folders) {
            if let (Ok(spelled), Ok(canonical)) = (std::path::absolute(folder), folder.canonicalize()) {
                locator.allow(&spelled.to_string_lossy(), canonical);
            }
        }
        (given.and_then(|folder| folder.canonicalize().ok()), locator)
    }

    fn allow(&mut self, spelled: &str, canonical: PathBuf) {
        for spelling in [spelled, &canonical.to_string_lossy()] {
            let steps = Name::parse(spelling).steps.iter().map(|step| step.to_lowercase()).collect();
            self.spellings.push((steps, canonical.clone()));
        }
        self.allowed.push(canonical);
    }

    /// The canonical path for a name that a file in `folder`, a canonical path, refers to.
    ///
    /// Letter case and the style of slashes do not matter. Models are often moved into one folder without
    /// their references being rewritten, so leading folders are dropped one by one until the file is found.
    pub(crate) fn find(&mut self, name: &str, folder: Option<&Path>) -> Result<PathBuf, Missing> {
        let name = without_scheme(name);
        let Name { steps, is_absolute } = Name::parse(&name);
        // An absolute name is compared as text, so that no drive or server is touched because a file names it.
        let within = self.spellings.iter().filter(|(start, _)| {
            is_absolute
                && steps.iter().map(|step| step.to_lowercase()).take(start.len()).eq(start.iter().cloned())
        });
        let mut written = Vec::from_iter(within.map(|(start, folder)| (folder.clone(), start.len())));
        let has_drive = steps.first().is_some_and(|step| is_drive(step));
        match folder {
            _ if cfg!(unix) && name.starts_with('/') && !has_drive => written.push(("/".into(), 0)),
            Some(folder) if !is_absolute => written.push((folder.into(), 0)),
            _ => {}
        }
        let is_foreign = cfg!(windows) && is_absolute && written.is_empty();
        let mut missing = if is_foreign { Missing::NotAllowed } else { Missing::NotFound };
        let bases: Vec<PathBuf> =
            folder.map(Path::to_path_buf).into_iter().chain(self.allowed.clone()).collect();
        let tails = (0..steps.len()).flat_map(|skip| bases.iter().map(move |base| (base.clone(), skip)));
        for (base, steps) in written.into_iter().chain(tails).map(|(base, skip)| (base, &steps[skip..])) {
            match self.follow(base, steps) {
                Ok(path) => return Ok(path),
                Err(Missing::NotAllowed) => missing = Missing::NotAllowed,
                Err(Missing::NotFound) => {}
            }
        }
        Err(missing)
    }

    fn is_allowed(&self, path: &Path) -> bool {
        self.allowed.iter().any(|folder| path.starts_with(folder))
    }

    fn follow(&mut self, mut path: PathBuf, steps: &[&str]) -> Result<PathBuf, Missing> {
        for &step in steps {
            if step == ".." {
                path.pop();
            } else if step.contains(':') {
                return Err(Missing::NotFound);
            } else if !self.is_allowed(&path) {
                // Outside, the only way on is towards an allowed folder.
                let inner =
                    self.allowed.iter().filter_map(|folder| folder.strip_prefix(&path).ok()?.iter().next());
                let mut inner =
                    inner.filter(|name| name.to_string_lossy().to_lowercase() == step.to_lowercase());
                path.push(inner.next().ok_or(Missing::NotAllowed)?);
            } else if path.join(step).exists() {
                path.push(step);
            } else {
                let listing = self.listings.entry(path.clone()).or_insert_with(|| listing(&path));
                path.push(listing.get(&step.to_lowercase()).ok_or(Missing::NotFound)?);
            }
        }
        // A link may lead out again.
        match path.canonicalize() {
            Ok(path) if !self.is_allowed(&path) => Err(Missing::NotAllowed),
            Ok(path) if path.is_file() => Ok(path),
            _ => Err(Missing::NotFound),
        }
    }
}

/// A path as any system writes it.
#[derive(Debug, PartialEq)]
struct Name<'a> {
    /// Beginning with the drive, or the server and its share, if it has those.
    steps: Vec<&'a str>,
    is_absolute: bool,
}

impl<'a> Name<'a> {
    fn parse(text: &'a str) -> Self {
        let plain = text.strip_prefix(r"\\?\UNC\").or(text.strip_prefix(r"\\?\")).unwrap_or(text);
        let steps = plain.split(['/', '\\']).filter(|step| !matches!(*step, "" | "."));
        let steps = Vec::from_iter(steps.take(MOST_STEPS));
        let is_absolute = text.starts_with(['/', '\\']) || steps.first().is_some_and(|step| is_drive(step));
        Self { steps, is_absolute }
    }
}

fn is_drive(step: &str) -> bool {
    matches!(step.as_bytes(), [letter, b':'] if letter.is_ascii_alphabetic())
}

/// The path of a `file://` address, with `%20` and its like decoded. Any other name is left as it is.
fn without_scheme(name: &str) -> Cow<'_, str> {
    let Some(path) = name.strip_prefix("file://") else { return name.into() };
    percent_decode_str(path).decode_utf8().unwrap_or(path.into())
}

fn listing(folder: &Path) -> FxHashMap<String, OsString> {
    let mut names: Vec<OsString> =
        folder.read_dir().into_iter().flatten().flatten().map(|e| e.file_name()).collect();
    names.sort();
    names.into_iter().map(|name| (name.to_string_lossy().to_lowercase(), name)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_spellings_of_a_windows_path_have_the_same_steps() {
        for text in [r"C:\lib\bolt.step", r"\\?\C:\lib\bolt.step", "/C:/lib/./bolt.step"] {
            assert_eq!(Name::parse(text), Name { steps: vec!["C:", "lib", "bolt.step"], is_absolute: true });
        }
        for text in [r"\\nas\cad\bolt.step", r"\\?\UNC\nas\cad\bolt.step"] {
            assert_eq!(Name::parse(text), Name { steps: vec!["nas", "cad", "bolt.step"], is_absolute: true });
        }
        assert!(!Name::parse(r"..\lib\bolt.step").is_absolute);
    }

    #[test]
    fn an_absolute_name_means_its_own_folder_and_not_a_namesake_beside_the_model() {
        let root = tempfile::tempdir().unwrap();
        let [project, library] = ["project", "library"].map(|name| {
            let folder = root.path().canonicalize().unwrap().join(name);
            std::fs::create_dir(&folder).unwrap();
            std::fs::write(folder.join("m6 bolt.step"), name).unwrap();
            folder
        });
        for (spelled, name) in [
            (r"C:\Parts", r"c:\parts\M6 bolt.step"),
            (r"\\?\C:\Parts", r"C:\Parts\m6 bolt.step"),
            (r"C:\Parts", r"\\?\C:\Parts\m6 bolt.step"),
            (r"\\?\C:\Parts", "file:///C:/Parts/m6%20bolt.step"),
            (r"\\?\UNC\nas\cad", r"\\nas\cad\m6 bolt.step"),
        ] {
            let (_, mut locator) = Locator::beside(Some(&project.join("top.step")), &ReadOptions::default());
            locator.allow(spelled, library.clone());
            assert_eq!(locator.find(name, Some(&project)).ok(), Some(library.join("m6 bolt.step")), "{name}");
        }
    }
}
