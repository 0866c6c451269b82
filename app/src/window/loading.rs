//! From files to a document, off the window's thread.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use planish_exchange::ReadOptions;
use planish_model::{Model, ModelMesh, Problem, Progress, SourceId};
use planish_render::{Element, Item, Scene};
use planish_tessellate::{Options, tessellate};

use super::document::{Document, Finding, OpenFile};
use super::job::Job;
use super::source::Source;
use super::state::Message;
use super::watch;

pub(super) struct Loading {
    /// What is being opened, for the status bar.
    pub(super) title: String,
    /// Whether the result takes over the view of the document that it replaces.
    pub(super) reload: bool,
    pub(super) job: Job<Loaded>,
}

pub(super) struct Loaded {
    /// The files that could be read, if any could.
    pub(super) document: Option<Document>,
    pub(super) failures: Vec<Message>,
}

impl Loading {
    pub(super) fn start(
        context: &egui::Context,
        sources: Vec<Source>,
        options: Arc<ReadOptions>,
        reload: bool,
    ) -> Self {
        let title = title(sources.iter());
        Self {
            title,
            reload,
            job: Job::start(context, move |progress| Ok(load(sources, &options, progress))),
        }
    }
}

/// One file's name, or the first and how many more there are.
pub(super) fn title<'a>(mut sources: impl Iterator<Item = &'a Source>) -> String {
    let first = sources.next().map(Source::name).unwrap_or_default();
    match sources.count() {
        0 => first,
        more => format!("{first} and {more} more"),
    }
}

/// Several files become the roots of one model, each in its own coordinates.
fn load(sources: Vec<Source>, options: &ReadOptions, progress: &Progress) -> Loaded {
    let (mut files, mut findings, mut failures) = (Vec::new(), Vec::new(), Vec::new());
    let (mut whole, mut meshes, mut instances) = (Model::default(), Vec::new(), 0);
    for source in sources {
        let stamp = source.path().and_then(watch::stamp);
        match read_and_mesh(&source, options, progress) {
            Ok((model, mesh)) => {
                let problems = || model.problems.iter().chain(mesh.problems());
                let (places, placed) = locate(&model, problems());
                findings.extend(problems().map(|problem| {
                    Finding {
                        file: files.len(),
                        item: places
                            .get(&problem.id)
                            .map(|&item| Item { instance: instances + item.instance, ..item }),
                        problem: problem.clone(),
                    }
                }));
                instances += placed;
                meshes.extend(mesh.iter().cloned());
                files.push(OpenFile { source, stamp, header: model.header, roots: model.roots.len() });
                whole.roots.extend(model.roots);
            }
            Err(detail) => {
                failures.push(Message { title: format!("Could not open {}", source.name()), detail })
            }
        }
    }
    findings.sort_by_key(|finding| std::cmp::Reverse(finding.problem.severity));
    let document = (!files.is_empty() && progress.check().is_ok()).then(|| {
        progress.begin("Preparing the view", 1);
        progress.advance(1);
        let scene = Scene::of_model(&whole, &meshes.into_iter().collect());
        Document::new(files, &whole, scene, findings)
    });
    Loaded { document, failures }
}

fn read_and_mesh(
    source: &Source,
    options: &ReadOptions,
    progress: &Progress,
) -> Result<(Model, ModelMesh), String> {
    let model = source.read(options, progress).map_err(|error| error.to_string())?;
    let mesh =
        tessellate(&model, &Options::for_model(&model), progress).map_err(|error| error.to_string())?;
    Ok((model, mesh))
}

/// Where the faces and bodies that problems name are first placed, and how many bodies are placed.
fn locate<'a>(
    model: &Model,
    problems: impl Iterator<Item = &'a Problem>,
) -> (HashMap<SourceId, Item>, usize) {
    let mut wanted: HashSet<SourceId> =
        problems.map(|problem| problem.id).filter(|id| id.get().is_some()).collect();
    let (mut places, mut seen) = (HashMap::new(), HashSet::new());
    let bodies = model.placed_bodies();
    for (instance, placed) in bodies.iter().enumerate() {
        let shape = &placed.body.shape;
        if !wanted.is_empty() && seen.insert(Arc::as_ptr(shape)) {
            let faces = (0..shape.face_count()).map(|face| (shape.face_id(face), Element::Face(face)));
            for (id, element) in faces.chain([(placed.body.id, Element::Body)]) {
                if wanted.remove(&id) {
                    places.insert(id, Item { instance, element });
                }
            }
        }
    }
    (places, bodies.len())
}
