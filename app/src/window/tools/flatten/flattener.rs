//! The options of flattening, its job, the seams that the user places and the comparison of methods.

use std::sync::Arc;
use std::time::Instant;

use glam::DVec3;
use planish_flatten::{Error, FaceRef, Figure, Flattened, Method, Note, Options, Sheet, flatten};
use planish_model::{Model, Problem, Progress};

use crate::report::flatten_names::METHODS;
use crate::window::document::{Job, OwnMap, Shown};
use crate::window::tools::Context;

/// What a click on the model does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SeamTool {
    Move,
    Draw,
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

#[derive(Default)]
pub(super) struct Flattener {
    /// Their strain limit only says whether to cut: its value is the material's.
    pub(super) options: Options,
    /// Whether a demonstration has set the options.
    pub(super) is_demo: bool,
    pub(super) seam_tool: Option<SeamTool>,
    pub(super) outcome: Option<Result<Account, String>>,
    pub(super) scores: Scores,
    /// The faces that were last asked for.
    faces: Option<Arc<[FaceRef]>>,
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

    pub(super) fn forget_seams(&mut self) {
        self.options.seams.clear();
        self.options.seam_through = None;
        self.seam_tool = None;
    }

    /// Keeps only the options that suit any faces.
    pub(super) fn forget_result(&mut self) {
        self.forget_seams();
        *self = Self { options: self.options.clone(), is_demo: self.is_demo, ..Self::default() };
    }

    /// Flattens the selection, or all that is shown. The pattern is made again whenever the options change.
    pub(super) fn run(&mut self, cx: &mut Context) {
        let faces = cx.document.faces_at_hand();
        if self.faces.replace(faces.clone()).is_some_and(|earlier| earlier != faces) {
            self.forget_seams();
            self.scores.clear();
        }
        self.asked = None;
        cx.show_page();
    }

    pub(super) fn compare_methods(&mut self, cx: &mut Context) {
        let (model, faces) = (cx.document.model.clone(), cx.document.faces_at_hand());
        let options = self.options_in_force(cx);
        self.faces = Some(faces.clone());
        self.asked = None;
        self.comparing = cx.job(move |progress| compare(&model, &faces, options, progress));
        cx.show_page();
    }

    pub(super) fn cancel(&mut self, cx: &Context) {
        self.job = None;
        self.comparing = None;
        self.faces.take_if(|_| !cx.has_pattern());
    }

    pub(super) fn use_seam_tool(&mut self, tool: Option<SeamTool>, cx: &mut Context) {
        self.seam_tool = tool;
        self.options.seams.retain(|seam| seam.len() > 1);
        self.options.seams.extend((tool == Some(SeamTool::Draw)).then(Vec::new));
        cx.view.pattern.unfolded = 0.0;
    }

    pub(super) fn places_seams(&self) -> bool {
        self.seam_tool.is_some() && !self.options.sheet_metal
    }

    pub(super) fn place_seam(&mut self, point: DVec3, cx: &Context) {
        match (self.seam_tool, self.options.seams.last_mut()) {
            (Some(SeamTool::Draw), Some(seam)) => seam.push(point),
            _ => self.options.seam_through = Some(point),
        }
        self.faces.get_or_insert_with(|| cx.document.faces_at_hand());
    }

    fn options_in_force(&self, cx: &Context) -> Options {
        let mut options = self.options.clone();
        options.max_strain =
            options.max_strain.filter(|_| !options.sheet_metal).map(|_| cx.view.pattern.options.limit);
        options.seams.retain(|seam| seam.len() > 1);
        options
    }

    pub(super) fn update(&mut self, cx: &mut Context) {
        if matches!(self.outcome, Some(Ok(_))) && !cx.has_pattern() {
            self.forget_result();
        }
        let options = self.options_in_force(cx);
        if let Some(faces) = self.faces.clone().filter(|_| self.asked.as_ref() != Some(&options)) {
            self.asked = Some(options.clone());
            let model = cx.document.model.clone();
            self.job = cx.job(move |progress| {
                let result =
                    flatten(&model, &faces, &options, progress).map_err(|error| error.to_string())?;
                Ok(prepare(result, &options))
            });
        }
        if let Some(result) = Job::ended(&mut self.job) {
            let (outcome, shown) =
                result.map_or_else(|cause| (Err(cause), None), |(account, shown)| (Ok(account), Some(shown)));
            self.outcome = Some(outcome);
            cx.set_pattern(shown);
        }
        match Job::ended(&mut self.comparing) {
            Some(Ok(scores)) => self.scores = scores,
            Some(Err(detail)) => cx.fail("Could not compare the methods", detail),
            None => {}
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

fn compare(
    model: &Model,
    faces: &[FaceRef],
    mut options: Options,
    progress: &Progress,
) -> Result<Scores, String> {
    let mut scores = Vec::new();
    options.sheet_metal = false;
    for (method, ..) in METHODS {
        options.method = method;
        let started = Instant::now();
        let score = match flatten(model, faces, &options, progress) {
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
