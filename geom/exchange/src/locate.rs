//! Finding the file that a reference means, and no file that the user has not allowed.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::ReadOptions;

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
    /// For a folder, its entries by their names in lower case.
    listings: FxHashMap<PathBuf, FxHashMap<String, OsString>>,
}

impl Locator {
    /// The canonical folder of a model's file, and what finds files from there.
    pub(crate) fn beside(path: Option<&Path>, options: &ReadOptions) -> (Option<PathBuf>, Self) {
        let folder = path.and_then(|path| std::path::absolute(path).ok()?.parent()?.canonicalize().ok());
        let allowed =
            folder.iter().chain(&options.allowed_folders).flat_map(|folder| folder.canonicalize()).collect();
        (folder, Self { allowed, listings: FxHashMap::default() })
    }

    /// The canonical path for a name that a file in `folder`, a canonical path, refers to.
    ///
    /// Letter case and the style of slashes do not matter. Models are often moved into one folder without
    /// their references being rewritten, so leading folders are dropped one by one until the file is found.
    pub(crate) fn find(&mut self, name: &str, folder: Option<&Path>) -> Result<PathBuf, Missing> {
        let name = name.strip_prefix("file://").unwrap_or(name);
        let steps: Vec<&str> =
            name.split(['/', '\\']).filter(|step| !matches!(*step, "" | ".")).take(64).collect();
        let mut missing = Missing::NotFound;
        let written = if Path::new(name).is_absolute() { Path::new(name).ancestors().last() } else { folder };
        let written = written.map(|base| {
            (base.to_path_buf(), &steps[usize::from(name.get(1..2) == Some(":")).min(steps.len())..])
        });
        let bases: Vec<PathBuf> =
            folder.map(Path::to_path_buf).into_iter().chain(self.allowed.clone()).collect();
        let tails = (0..steps.len()).flat_map(|skip| bases.iter().map(move |base| (base.clone(), skip)));
        for (base, steps) in written.into_iter().chain(tails.map(|(base, skip)| (base, &steps[skip..]))) {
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

fn listing(folder: &Path) -> FxHashMap<String, OsString> {
    let mut names: Vec<OsString> =
        folder.read_dir().into_iter().flatten().flatten().map(|e| e.file_name()).collect();
    names.sort();
    names.into_iter().map(|name| (name.to_string_lossy().to_lowercase(), name)).collect()
}
