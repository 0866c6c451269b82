//! Joining the files that an assembly refers to into one draft. Each file is read once, and the files of
//! one level in parallel.

use std::ops::Range;
use std::path::{Path, PathBuf};

use glam::DAffine3;
use planish_model::{Problem, ProblemKind, Progress};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::draft::{Draft, DraftChild, DraftNode, FileReference};
use crate::locate::{Locator, Missing};
use crate::parallel::map_all;
use crate::read::{Correction, draft_of};
use crate::{Format, ReadError, ReadOptions, container, limits};

/// A file whose nodes are in the draft.
struct Joined {
    folder: Option<PathBuf>,
    /// What its problems begin with.
    prefix: String,
    nodes: Range<usize>,
}

/// A node and the file that should hold its shape.
struct Request {
    node: usize,
    reference: FileReference,
    path: PathBuf,
    prefix: String,
}

/// Reads whatever the draft of the file at `path` refers to, directly or not.
pub(crate) fn resolve(
    draft: &mut Draft,
    path: Option<&Path>,
    options: &ReadOptions,
    progress: &Progress,
) -> Result<(), ReadError> {
    if draft.nodes.iter().all(|node| node.files.is_empty()) {
        return Ok(());
    }
    let (folder, mut locator) = Locator::beside(path, options);
    let mut read: FxHashMap<PathBuf, Result<Vec<usize>, ReadError>> = FxHashMap::default();
    read.extend(path.and_then(|path| path.canonicalize().ok()).map(|path| (path, Ok(draft.roots.clone()))));
    let mut level = vec![Joined { folder, prefix: String::new(), nodes: 0..draft.nodes.len() }];
    let mut filled = Vec::new();
    while !level.is_empty() {
        let requests: Vec<Request> =
            level.drain(..).flat_map(|file| requests(draft, &file, &mut locator)).collect();
        let mut wanted = FxHashSet::default();
        let paths = requests.iter().map(|request| &request.path);
        let paths: Vec<&PathBuf> =
            paths.filter(|&path| !read.contains_key(path) && wanted.insert(path)).collect();
        if read.len() + paths.len() > limits::FILES {
            let cause = format!("the model is made of more than the limit of {} files", limits::FILES);
            return Err(ReadError::Limit(cause));
        }
        progress.begin("Reading referenced files", paths.len());
        draft.files.extend(paths.iter().copied().cloned());
        let correction = draft.scale.map(Correction::Factor);
        let drafts = map_all(&paths, 1, |path| {
            progress.check()?;
            let draft = container::load(path).and_then(|bytes| {
                draft_of(container::decompress(&bytes)?, path, options, correction, &Progress::default())
            });
            progress.advance(1);
            draft
        });
        progress.check()?;
        for (path, other) in paths.into_iter().zip(drafts) {
            let roots = other.map(|other| {
                let (joined, roots) = join(draft, other, path);
                level.push(joined);
                roots
            });
            read.insert(path.clone(), roots);
        }
        for request in requests {
            let cause = match &read[&request.path] {
                Ok(roots) if roots.is_empty() => "the file has no shapes".into(),
                Ok(roots) => {
                    let child =
                        |&node: &usize| DraftChild::new(node, request.reference.id, DAffine3::IDENTITY);
                    draft.nodes[request.node].children.extend(roots.iter().map(child));
                    filled.push(request.node);
                    continue;
                }
                Err(error) => error.to_string(),
            };
            report(draft, &request.prefix, &request.reference, &cause);
        }
    }
    filled.into_iter().rev().for_each(|node| absorb(&mut draft.nodes, node));
    Ok(())
}

/// For each node of a file, the first of its files that is there, a STEP file if there is one.
fn requests(draft: &mut Draft, file: &Joined, locator: &mut Locator) -> Vec<Request> {
    let mut requests = Vec::new();
    for node in file.nodes.clone() {
        let mut references = std::mem::take(&mut draft.nodes[node].files);
        references.sort_by_key(|reference| {
            (Format::exact_by_name(&reference.names[0]).is_none(), !reference.required)
        });
        let mut failure = None;
        let found = references.into_iter().find_map(|reference| {
            let mut cause = Missing::NotFound.cause();
            for name in &reference.names {
                match locator.find(name, file.folder.as_deref()) {
                    Ok(path) => return Some(Request { node, reference, path, prefix: file.prefix.clone() }),
                    Err(Missing::NotAllowed) => cause = Missing::NotAllowed.cause(),
                    Err(Missing::NotFound) => {}
                }
            }
            failure.get_or_insert((reference, cause));
            None
        });
        match (found, failure) {
            (Some(request), _) => requests.push(request),
            (None, Some((reference, cause))) => report(draft, &file.prefix, &reference, cause),
            (None, None) => {}
        }
    }
    requests
}

fn report(draft: &mut Draft, prefix: &str, reference: &FileReference, cause: &str) {
    if reference.required {
        let message = format!("{prefix}the referenced file “{}” is left out: {cause}", reference.names[0]);
        draft.problems.push(Problem::error(ProblemKind::ExternalFile, reference.id, message));
    }
}

/// Moves another file's nodes and problems into the draft. Returns its roots that may show something.
fn join(draft: &mut Draft, mut other: Draft, path: &Path) -> (Joined, Vec<usize>) {
    let first = draft.nodes.len();
    let prefix = format!("in {}: ", path.file_name().unwrap_or_default().display());
    let shows = |node: &DraftNode| {
        !(node.node.bodies.is_empty() && node.children.is_empty() && node.files.is_empty())
    };
    let roots =
        other.roots.iter().filter(|&&root| shows(&other.nodes[root])).map(|root| root + first).collect();
    other.nodes.iter_mut().flat_map(|node| &mut node.children).for_each(|child| child.node += first);
    other.problems.iter_mut().for_each(|problem| problem.message.insert_str(0, &prefix));
    draft.accuracy.join(other.accuracy);
    draft.nodes.append(&mut other.nodes);
    draft.problems.append(&mut other.problems);
    (Joined { folder: path.parent().map(Path::to_path_buf), prefix, nodes: first..draft.nodes.len() }, roots)
}

/// A file's only root is the very product that referred to it, and not a level below.
fn absorb(nodes: &mut [DraftNode], index: usize) {
    let [DraftChild { node: root, .. }] = nodes[index].children[..] else { return };
    let (bodies, colour) = (nodes[root].node.bodies.clone(), nodes[root].node.colour);
    nodes[index].children = nodes[root].children.clone();
    if !nodes[root].node.pmi.is_empty() {
        nodes[index].node.pmi = nodes[root].node.pmi.clone();
    }
    let node = &mut nodes[index].node;
    (node.bodies, node.colour) = (bodies, colour.or(node.colour));
}
