//! Which module of a crate names which, read from its source.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

type Segments = Vec<String>;

/// For each module, as `window/view/aim`, the modules that define what it names. The crate's root is ``.
pub(crate) struct Imports(pub(crate) BTreeMap<String, BTreeSet<String>>);

impl Imports {
    pub(crate) fn of_folder(source: &Path) -> Self {
        Self::of_files(sources(source).iter().map(|(name, text)| (&**name, &**text)))
    }

    pub(crate) fn of_files<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let mut named = BTreeMap::new();
        for (name, text) in files {
            let mut module = Vec::from_iter(name.trim_end_matches(".rs").split('/').map(String::from));
            module.pop_if(|last| last == "mod" || last == "lib");
            let without_tests = text.split("#[cfg(test)]").next().unwrap();
            named.insert(module, paths(without_tests.parse().unwrap(), &[]));
        }
        let uses = |(module, paths): (&Segments, &Vec<Segments>)| {
            let definers = paths.iter().filter_map(|path| definer(&named, module, path));
            (
                module.join("/"),
                definers.filter(|other| other != module).map(|other| other.join("/")).collect(),
            )
        };
        Self(named.iter().map(uses).collect())
    }

    pub(crate) fn pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().flat_map(|(user, used)| used.iter().map(move |used| (&**user, &**used)))
    }

    /// The modules that lie on a cycle or between two: what is left when loose ends are taken off again and again.
    pub(crate) fn tangle(&self) -> Vec<&str> {
        let mut pairs = Vec::from_iter(self.pairs());
        loop {
            let (users, used): (BTreeSet<_>, BTreeSet<_>) = pairs.iter().copied().unzip();
            let before = pairs.len();
            pairs.retain(|(from, to)| used.contains(from) && users.contains(to));
            if pairs.len() == before {
                return users.into_iter().collect();
            }
        }
    }
}

/// The name and the text of each Rust file below a folder.
pub(crate) fn sources(source: &Path) -> Vec<(String, String)> {
    let mut files = Vec::new();
    let mut folders = vec![source.to_owned()];
    while let Some(folder) = folders.pop() {
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let name = path.strip_prefix(source).unwrap().to_str().unwrap().replace('\\', "/");
                files.push((name, std::fs::read_to_string(&path).unwrap()));
            }
        }
    }
    files
}

/// Every path among some tokens, inside macros too. `prefix` is what stands before the braces of a `use`.
fn paths(tokens: TokenStream, prefix: &[String]) -> Vec<Segments> {
    let mut found: Vec<Segments> = Vec::new();
    let mut colons = 0;
    for token in tokens {
        let goes_on = colons == 2 && !found.is_empty();
        colons =
            if matches!(&token, TokenTree::Punct(mark) if mark.as_char() == ':') { colons + 1 } else { 0 };
        match token {
            TokenTree::Ident(name) if goes_on => found.last_mut().unwrap().push(name.to_string()),
            TokenTree::Ident(name) => found.push([prefix, &[name.to_string()]].concat()),
            TokenTree::Group(group) if goes_on && group.delimiter() == Delimiter::Brace => {
                let before = found.pop().unwrap();
                found.extend(paths(group.stream(), &before));
            }
            // `pub(in …)` names a module, and uses nothing of it.
            TokenTree::Group(group) if !group.stream().to_string().starts_with("in ") => {
                found.extend(paths(group.stream(), &[]))
            }
            _ => {}
        }
    }
    found.retain(|path| path.len() > 1);
    found
}

/// The module that defines what a path in `module` names, found through any `use` on the way. Nothing if it is another crate's.
fn definer(
    named: &BTreeMap<Segments, Vec<Segments>>,
    module: &Segments,
    path: &[String],
) -> Option<Segments> {
    let mut at = module.clone();
    for (index, segment) in path.iter().enumerate() {
        let child = [&at[..], std::slice::from_ref(segment)].concat();
        match &**segment {
            "crate" => at.clear(),
            "super" => _ = at.pop(),
            "self" => {}
            _ if named.contains_key(&child) => at = child,
            _ if index == 0 => return None,
            _ => {
                let imported =
                    named[&at].iter().filter(|other| at != *module && other.last() == Some(segment));
                return imported.into_iter().find_map(|other| definer(named, &at, other)).or(Some(at));
            }
        }
    }
    Some(at)
}
