//! From files to a document, off the window's thread.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use planish_exchange::{LengthUnit, ReadError, ReadOptions};
use planish_model::{Model, Problem, Progress, SourceId};
use planish_render::{Element, Item};
use planish_tessellate::Detail;

use super::file::{OpenFile, Trouble, stamp_of};
use super::job::Job;
use super::message::Message;
use super::open::Document;
use super::source::{Source, title_of};

pub(crate) struct Loading {
    /// What is being opened, for the status bar.
    pub(crate) title: String,
    /// Whether the result takes over the view of the document that it replaces.
    pub(crate) reload: bool,
    pub(crate) job: Job<Loaded>,
}

pub(crate) struct Loaded {
    /// The files that could be read, if any could.
    pub(crate) document: Option<Document>,
    pub(crate) failures: Vec<Message>,
    /// The only file, if it is sound STEP with no shapes.
    pub(crate) shapeless: Option<PathBuf>,
}

impl Loading {
    /// Each source comes with the unit that the user has said it is in.
    pub(crate) fn start(
        context: &egui::Context,
        sources: Vec<(Source, Option<LengthUnit>)>,
        options: Arc<ReadOptions>,
        reload: bool,
    ) -> Self {
        let title = title_of(sources.iter().map(|(source, _)| source));
        Self { title, reload, job: Job::start(context, move |progress| load(sources, &options, progress)) }
    }
}

/// Several files become the roots of one model, each in its own coordinates.
fn load(
    sources: Vec<(Source, Option<LengthUnit>)>,
    options: &ReadOptions,
    progress: &Progress,
) -> Result<Loaded, String> {
    let (mut files, mut findings, mut failures) = (Vec::new(), Vec::new(), Vec::new());
    let (mut whole, mut instances) = (Model::default(), 0);
    let is_alone = sources.len() == 1;
    let mut options = options.clone();
    for (source, unit) in sources {
        options.unit = unit;
        let stamp = source.path().and_then(stamp_of);
        match source.read(&options, progress) {
            Ok((origin, remarks)) => {
                let model = origin.model().clone();
                whole.problems.extend(model.problems.iter().cloned());
                if files.is_empty() {
                    whole.header = model.header.clone();
                }
                let (places, placed) = locate(&model, model.problems.iter());
                findings.extend(model.problems.into_iter().chain(remarks.clone()).map(|problem| {
                    Trouble {
                        file: files.len(),
                        item: places
                            .get(&problem.id)
                            .map(|&item| Item { instance: instances + item.instance, ..item }),
                        problem,
                    }
                }));
                instances += placed;
                files.push(OpenFile {
                    source,
                    unit,
                    remarks,
                    stamp,
                    origin: Arc::new(origin),
                    header: model.header,
                    roots: model.roots.len(),
                    instances: placed,
                });
                whole.roots.extend(model.roots);
            }
            Err(ReadError::NoShapes(problems))
                if is_alone && problems.is_empty() && source.path().is_some() =>
            {
                return Ok(Loaded { document: None, failures, shapeless: source.path().map(PathBuf::from) });
            }
            Err(error) => failures.push(Message {
                title: format!("Could not open {}", source.name()),
                detail: error.to_string(),
            }),
        }
    }
    if files.is_empty() {
        return Ok(Loaded { document: None, failures, shapeless: None });
    }
    let detail = Detail::new(&whole, progress).map_err(|error| error.to_string())?;
    progress.begin("Preparing the view", 1);
    progress.advance(1);
    Ok(Loaded {
        document: Some(Document::new(files, Arc::new(whole), detail, findings)),
        failures,
        shapeless: None,
    })
}

/// Where the faces and bodies that problems name are first placed, and how many bodies are placed.
pub(crate) fn locate<'a>(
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
