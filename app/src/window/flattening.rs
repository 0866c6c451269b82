//! The Flatten tool: its options, its job, the seams that the user places and the comparison of methods.

use std::sync::Arc;
use std::time::Instant;

use glam::DVec3;
use planish_flatten::{Error, FaceRef, Figure, Flattened, Method, Note, Options, Sheet, flatten};
use planish_model::{Model, Problem, Progress};
use planish_render::{Element, Visibility};

use super::action::Action;
use super::pattern::{OwnMap, Shown};
use super::state::State;
use crate::report::flatten_names::METHODS;
use crate::window::document::{Document, Job};
use crate::window::view::Picking;

/// What a click on the model does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SeamTool {
    Move,
    Draw,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum FlattenAction {
    /// Flattens the selection, or all that is shown.
    Run,
    /// A pattern that is there is made again with these options. Their strain limit only says whether to cut:
    /// its value is the material's.
    Set(Box<Options>),
    UseSeamTool(Option<SeamTool>),
    PlaceSeam(DVec3),
    ClearSeams,
    Compare,
    Cancel,
}

impl From<FlattenAction> for Action {
    fn from(action: FlattenAction) -> Self {
        Self::Flatten(action)
    }
}

impl FlattenAction {
    pub(super) fn label(&self) -> &'static str {
        match self {
            Self::Run => "Make a flat pattern",
            Self::Set(_) => "Change how to flatten",
            Self::UseSeamTool(Some(SeamTool::Move)) => "Move the seam",
            Self::UseSeamTool(Some(SeamTool::Draw)) => "Draw a seam",
            Self::UseSeamTool(None) => "Stop placing seams",
            Self::PlaceSeam(_) => "Place the seam here",
            Self::ClearSeams => "Clear the seams",
            Self::Compare => "Compare methods",
            Self::Cancel => "Cancel",
        }
    }
}

/// What came with the pattern.
pub(super) struct Account {
    pub(super) tolerance_mm: f64,
    pub(super) sheets: Vec<Sheet>,
    pub(super) figures: Vec<Figure>,
    pub(super) notes: Vec<Note>,
    pub(super) problems: Vec<Problem>,
}

/// How one method did.
pub(super) struct Score {
    pub(super) pieces: usize,
    pub(super) max_strain: f64,
    pub(super) mean_strain: f64,
    pub(super) seconds: f64,
    /// Why the pattern could not be cut, if it could not.
    pub(super) flaw: Option<String>,
}

type Scores = Vec<(Method, Result<Score, String>)>;

/// The faces that were last asked for.
#[derive(Clone)]
struct Subject {
    model: Arc<Model>,
    faces: Arc<[FaceRef]>,
}

#[derive(Default)]
pub(super) struct Flattener {
    pub(super) options: Options,
    pub(super) seam_tool: Option<SeamTool>,
    pub(super) outcome: Option<Result<Account, String>>,
    pub(super) scores: Scores,
    subject: Option<Subject>,
    /// The options of the pattern that is there or on its way.
    asked: Option<Options>,
    job: Option<Job<(Account, Shown)>>,
    comparing: Option<Job<Scores>>,
}

impl Flattener {
    pub(super) fn progress(&self) -> Option<(&'static str, f32)> {
        let comparing = self.comparing.as_ref().map(|job| ("Comparing methods", job.progress().state().1));
        self.job.as_ref().map(|job| job.progress().state()).or(comparing)
    }

    fn forget_seams(&mut self) {
        (self.options.seams, self.options.seam_through, self.seam_tool) = (Vec::new(), None, None);
    }
}

impl Document {
    /// The selected faces and those of the selected bodies; with none, those of every body that is shown.
    pub(super) fn faces_to_flatten(&self) -> Vec<FaceRef> {
        let whole = |body: usize| {
            (0..self.bodies[body].body.shape.face_count()).map(move |face| FaceRef { body, face })
        };
        let mut faces = Vec::new();
        for item in self.selection.items().iter() {
            match item.element {
                Element::Face(face) => faces.push(FaceRef { body: item.instance, face }),
                Element::Body => faces.extend(whole(item.instance)),
                _ => {}
            }
        }
        if faces.is_empty() {
            faces.extend(
                self.instances()
                    .filter(|&body| self.scene.visibility(body) == Visibility::Shown)
                    .flat_map(whole),
            );
        }
        faces
    }
}

impl State {
    pub(super) fn flatten(&mut self, action: FlattenAction) {
        let Some(document) = &self.document else { return };
        let chosen = || Subject { model: document.model.clone(), faces: document.faces_to_flatten().into() };
        let flattener = &mut self.flattener;
        match action {
            FlattenAction::Run => {
                let subject = chosen();
                if flattener.subject.as_ref().is_some_and(|earlier| earlier.faces != subject.faces) {
                    flattener.forget_seams();
                    flattener.scores.clear();
                }
                (flattener.subject, flattener.asked, self.tab) = (Some(subject), None, "Flatten");
            }
            FlattenAction::Set(options) => flattener.options = *options,
            FlattenAction::UseSeamTool(tool) => {
                flattener.seam_tool = tool;
                flattener.options.seams.retain(|seam| seam.len() > 1);
                flattener.options.seams.extend((tool == Some(SeamTool::Draw)).then(Vec::new));
                self.patterns.unfolded = 0.0;
            }
            FlattenAction::PlaceSeam(point) => {
                match (flattener.seam_tool, flattener.options.seams.last_mut()) {
                    (Some(SeamTool::Draw), Some(seam)) => seam.push(point),
                    _ => flattener.options.seam_through = Some(point),
                }
                flattener.subject.get_or_insert_with(chosen);
            }
            FlattenAction::ClearSeams => flattener.forget_seams(),
            FlattenAction::Compare => {
                let subject = chosen();
                flattener.subject = Some(subject.clone());
                (flattener.asked, self.tab) = (None, "Flatten");
                let options = self.flatten_options();
                self.flattener.comparing =
                    Some(Job::start(&self.context, move |progress| compare(&subject, options, progress)));
            }
            FlattenAction::Cancel => {
                (flattener.job, flattener.comparing) = (None, None);
                flattener.subject.take_if(|_| self.patterns.of("Flatten").is_none());
            }
        }
    }

    /// Opening the page is the first step of picking faces.
    pub(super) fn open_flatten_page(&mut self) {
        self.tab = "Flatten";
        if self.document.as_ref().is_some_and(|document| document.selection.is_empty()) {
            self.view.picking = Picking::Faces;
        }
    }

    /// The seam tool, while its page is shown.
    pub(super) fn seam_tool(&self) -> Option<SeamTool> {
        self.flattener.seam_tool.filter(|_| self.tab == "Flatten" && !self.flattener.options.sheet_metal)
    }

    fn flatten_options(&self) -> Options {
        let mut options = self.flattener.options.clone();
        options.max_strain =
            options.max_strain.filter(|_| !options.sheet_metal).map(|_| self.patterns.options.limit);
        options.seams.retain(|seam| seam.len() > 1);
        options
    }

    pub(super) fn poll_flattener(&mut self) {
        let model = self.document.as_ref().map(|document| &document.model);
        let flattener = &mut self.flattener;
        let is_stale = flattener
            .subject
            .as_ref()
            .is_some_and(|subject| !model.is_some_and(|model| Arc::ptr_eq(model, &subject.model)));
        let is_closed = matches!(flattener.outcome, Some(Ok(_))) && self.patterns.of("Flatten").is_none();
        if is_stale || is_closed {
            flattener.forget_seams();
            *flattener = Flattener { options: flattener.options.clone(), ..Flattener::default() };
        }
        let options = self.flatten_options();
        if let Some(Subject { model, faces }) =
            self.flattener.subject.clone().filter(|_| self.flattener.asked.as_ref() != Some(&options))
        {
            self.flattener.asked = Some(options.clone());
            let work = move |progress: &Progress| {
                flatten(&model, &faces, &options, progress).map(|result| prepare(result, &options))
            };
            self.flattener.job = Some(Job::start(&self.context, move |progress| {
                work(progress).map_err(|error| error.to_string())
            }));
        }
        if let Some(result) = self.flattener.job.as_ref().and_then(Job::finished) {
            let (outcome, shown) =
                result.map_or_else(|cause| (Err(cause), None), |(account, shown)| (Ok(account), Some(shown)));
            (self.flattener.job, self.flattener.outcome) = (None, Some(outcome));
            self.show_pattern("Flatten", shown);
        }
        if let Some(result) = self.flattener.comparing.as_ref().and_then(Job::finished) {
            self.flattener.comparing = None;
            match result {
                Ok(scores) => self.flattener.scores = scores,
                Err(detail) => self.fail("Could not compare the methods", detail),
            }
        }
    }
}

fn prepare(result: Flattened, options: &Options) -> (Account, Shown) {
    let Flattened { pattern, tolerance_mm, sheets, figures, development, notes, problems, .. } = result;
    let mut shown = Shown::new(pattern);
    shown.thickness_mm = sheets.iter().map(|sheet| sheet.thickness_mm).reduce(f64::max);
    if let Some(development) = development {
        let names = match options.method {
            Method::Principal => ["Strain 1", "Strain 2", "Gradient 1", "Gradient 2"],
            _ => ["Strain u", "Strain v", "Gradient u", "Gradient v"],
        };
        let map = |(index, name): (usize, &'static str)| {
            let values =
                development.at_vertices.iter().map(|fields| (100.0 * fields[index]) as f32).collect();
            OwnMap { name, unit: if index < 2 { "%" } else { "%/mm" }, values: vec![values] }
        };
        shown.maps = names.into_iter().enumerate().map(map).collect();
    }
    (Account { tolerance_mm, sheets, figures, notes, problems }, shown)
}

fn compare(subject: &Subject, mut options: Options, progress: &Progress) -> Result<Scores, String> {
    let mut scores = Vec::new();
    options.sheet_metal = false;
    for (method, ..) in METHODS {
        options.method = method;
        let started = Instant::now();
        let score = match flatten(&subject.model, &subject.faces, &options, progress) {
            Err(Error::Cancelled) => return Err(Error::Cancelled.to_string()),
            Err(error) => Err(error.to_string()),
            Ok(Flattened { pattern, strain, notes, .. }) => Ok(Score {
                pieces: pattern.pieces.len(),
                max_strain: strain.max(),
                mean_strain: strain.mean,
                seconds: started.elapsed().as_secs_f64(),
                flaw: notes
                    .into_iter()
                    .find(|note| note.severity == planish_model::Severity::Error)
                    .map(|note| note.message),
            }),
        };
        scores.push((method, score));
    }
    Ok(scores)
}
