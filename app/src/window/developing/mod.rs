//! The Develop page's four tools: their settings, their job, and the preview of what they made.
//!
//! A result belongs to the model that it was made from. It is made again whenever its settings change, and goes
//! when that model does.

mod preview;

use std::sync::Arc;
use std::time::{Duration, Instant};

use planish_develop::{
    self as develop, Approximation, DesignedStrip, EdgeRef, Method, Relaxed, Survey, SurveyOptions,
};
use planish_edit::Edited;
use planish_flatten::FaceRef;
use planish_model::{Model, Progress, Shape};
use planish_render::{Element, Item};

use self::preview::Backdrop;
use super::action::Action;
use super::state::State;
use crate::window::document::{Command, Document, Job, Shown};
use crate::window::view::Picking;

pub(super) use self::preview::{Preview, verdict_colour};

/// While a slider is dragged, work that is younger than this is finished before the next begins, so that there is
/// something to see.
const PATIENCE: Duration = Duration::from_millis(1200);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Task {
    #[default]
    Verdict,
    Approximate,
    Strip,
    Relax,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Choices {
    pub(super) approximate: develop::Options,
    pub(super) strip: develop::StripOptions,
    /// Whether the other of the two edges moves.
    pub(super) swapped: bool,
    pub(super) relax: develop::RelaxOptions,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum DevelopAction {
    Use(Task),
    /// Runs the tool on the selection.
    Run,
    /// Approximates the faces of the result that is shown.
    ApproximateWith(Option<Method>),
    Set(Box<Choices>),
    /// One of the result's previews.
    Look(usize),
    /// A face of the verdicts, or a line of the bending table.
    Focus(Option<usize>),
    /// Makes the result part of the model.
    Apply,
    /// Stops the work, or lets its result go.
    Cancel,
}

impl From<DevelopAction> for Action {
    fn from(action: DevelopAction) -> Self {
        Self::Develop(action)
    }
}

impl DevelopAction {
    pub(super) fn label(&self) -> &'static str {
        match self {
            Self::Use(Task::Verdict) => "Can it be made from sheet?",
            Self::Use(Task::Approximate) | Self::ApproximateWith(_) => "Approximate by developable pieces",
            Self::Use(Task::Strip) => "Design a bendable strip",
            Self::Use(Task::Relax) => "Make more developable",
            Self::Run => "Run",
            Self::Set(_) => "Change how to develop",
            Self::Look(_) => "Show this",
            Self::Focus(_) => "Show this line",
            Self::Apply => "Apply to the model",
            Self::Cancel => "Cancel",
        }
    }
}

pub(super) enum Made {
    Survey(Survey),
    Approximation(Approximation),
    Strip(DesignedStrip, [EdgeRef; 2]),
    /// With the strain that flattening needs, before and after.
    Relaxed(Box<Relaxed>, [Option<f64>; 2]),
}

/// What a tool was last run on.
#[derive(Clone)]
struct Subject {
    model: Arc<Model>,
    items: Arc<[Item]>,
    faces: Arc<[FaceRef]>,
    edges: Vec<EdgeRef>,
}

type Done = Result<(Made, Vec<Preview>, Option<Shown>), develop::Error>;

#[derive(Default)]
pub(super) struct Developer {
    pub(super) tool: Task,
    pub(super) choices: Choices,
    pub(super) made: Option<Result<Made, develop::Error>>,
    pub(super) previews: Vec<Preview>,
    pub(super) looked_at: usize,
    pub(super) focus: Option<usize>,
    subject: Option<Subject>,
    /// The settings of the result that is there or on its way.
    asked: Option<Choices>,
    job: Option<(Job<Done>, Instant)>,
}

impl Developer {
    pub(super) fn progress(&self) -> Option<(&'static str, f32)> {
        self.job.as_ref().map(|job| job.0.progress().state())
    }

    /// Whether these are what the result is of, so that lighting them up would only hide it.
    pub(super) fn is_of(&self, items: &Arc<[Item]>) -> bool {
        self.subject.as_ref().is_some_and(|subject| subject.items == *items)
    }

    fn clear(&mut self) {
        *self = Self { tool: self.tool, choices: self.choices.clone(), ..Self::default() };
    }

    /// Lengths that suited one model are forgotten with it.
    pub(super) fn begin_another_model(&mut self) {
        *self = Self::default();
    }
}

impl Document {
    /// The selected edges, with a wire first: it has no face to move on.
    pub(super) fn selected_edges(&self) -> Vec<EdgeRef> {
        let edge = |item: &Item| {
            if let Element::Edge(edge) = item.element {
                Some(EdgeRef { body: item.instance, edge })
            } else {
                None
            }
        };
        let mut edges: Vec<EdgeRef> = self.selection.items().iter().filter_map(edge).collect();
        let is_wire = |at: &EdgeRef| matches!(&*self.bodies[at.body].body.shape, Shape::Brep(brep) if brep.wires().contains(&at.edge));
        if edges.len() == 2 && is_wire(&edges[1]) {
            edges.reverse();
        }
        edges
    }
}

impl State {
    pub(super) fn allows_developing(&self, action: &DevelopAction) -> bool {
        let (Some(document), developer) = (&self.document, &self.developer) else { return false };
        match (action, developer.tool) {
            (DevelopAction::Run, Task::Strip) => document.selected_edges().len() == 2,
            (DevelopAction::Run, Task::Relax) => match &document.selection.items()[..] {
                [Item { element: Element::Face(_), .. }] => true,
                _ => matches!(&document.bodies[..], [only] if only.body.shape.face_count() == 1),
            },
            (DevelopAction::Apply, tool) => {
                tool != Task::Verdict
                    && matches!(developer.made, Some(Ok(_)))
                    && developer.job.is_none()
                    && self.editor.is_shown()
            }
            _ => true,
        }
    }

    /// What the 3D view shows in place of the model. A pattern that is unfolding shows itself.
    pub(super) fn develop_preview(&self) -> Option<usize> {
        let shown = self.tab == "Develop" && self.view.pattern.unfolded == 0.0;
        self.developer
            .previews
            .len()
            .checked_sub(1)
            .filter(|_| shown)
            .map(|last| self.developer.looked_at.min(last))
    }

    pub(super) fn develop(&mut self, action: DevelopAction) {
        let Some(document) = self.document.as_ref().filter(|_| self.allows_developing(&action)) else {
            return;
        };
        let (developer, items) = (&mut self.developer, document.selection.items().clone());
        match action {
            DevelopAction::Use(tool) => {
                self.view.picking = if tool == Task::Strip { Picking::Edges } else { Picking::Faces };
                self.tab = "Develop";
                if std::mem::replace(&mut developer.tool, tool) != tool {
                    self.develop(DevelopAction::Cancel);
                }
            }
            DevelopAction::Run => {
                let (faces, edges) = (document.faces_at_hand(), document.selected_edges());
                developer.subject = Some(Subject { model: document.model.clone(), items, faces, edges });
                (developer.asked, developer.job, developer.focus, self.view.pattern.unfolded) =
                    (None, None, None, 0.0);
            }
            DevelopAction::ApproximateWith(method) => {
                let subject = developer.subject.take();
                developer.clear();
                (developer.tool, developer.subject, developer.choices.approximate.method) =
                    (Task::Approximate, subject, method);
            }
            DevelopAction::Set(choices) => developer.choices = *choices,
            DevelopAction::Look(index) => {
                (developer.looked_at, self.view.pattern.unfolded, self.view.pattern.playing) =
                    (index, 0.0, None)
            }
            DevelopAction::Focus(index) => developer.focus = index,
            DevelopAction::Apply => self.apply_developed(),
            DevelopAction::Cancel => {
                developer.clear();
                self.show_pattern("Develop", None);
            }
        }
    }

    fn show_pattern(&mut self, owner: &'static str, shown: Option<Shown>) {
        self.obey(Command::SetPattern(owner, shown.map(Arc::new)));
    }

    fn apply_developed(&mut self) {
        let added = |pieces: Model| planish_edit::insert(self.editor.model(), &pieces, &[0]);
        let (name, outcome) = match &self.developer.made {
            Some(Ok(Made::Approximation(made))) => ("Add the developable pieces", added(made.model())),
            Some(Ok(Made::Strip(made, _))) => ("Add the bendable strip", added(made.model())),
            Some(Ok(Made::Relaxed(made, _))) => {
                ("Make more developable", Ok(Edited::from(made.model.clone())))
            }
            _ => return,
        };
        if self.commit(name, outcome, self.developer.tool != Task::Relax) {
            self.develop(DevelopAction::Cancel);
        }
    }

    pub(super) fn poll_developer(&mut self) {
        let Some(document) = &self.document else { return self.developer.clear() };
        let developer = &mut self.developer;
        let has_pattern = matches!(developer.made, Some(Ok(Made::Approximation(_) | Made::Strip(..))));
        let is_stale =
            developer.subject.as_ref().is_some_and(|subject| !Arc::ptr_eq(&document.model, &subject.model));
        if is_stale || (has_pattern && !document.patterns.contains_key("Develop")) {
            developer.clear();
        }
        let (limit, mut ended) = (self.view.pattern.options.limit, None);
        if let Some(result) = developer.job.as_ref().and_then(|job| job.0.finished()) {
            (developer.job, ended) = (None, Some(result));
        }
        if let Some(subject) =
            developer.subject.clone().filter(|_| developer.asked.as_ref() != Some(&developer.choices))
        {
            if developer.job.as_ref().is_none_or(|job| job.1.elapsed() > PATIENCE) {
                let (tool, choices, backdrop) =
                    (developer.tool, developer.choices.clone(), Backdrop::of(document));
                let work =
                    move |progress: &Progress| Ok(work(tool, &choices, &subject, &backdrop, limit, progress));
                (developer.job, developer.asked) = (
                    Some((Job::start(&self.context, work), Instant::now())),
                    Some(developer.choices.clone()),
                );
            }
            self.context.request_repaint_after(PATIENCE / 4);
        }
        if let Some(Ok(Made::Survey(found))) = &mut developer.made
            && found.max_strain != limit
        {
            found.judge(limit);
            developer.previews[0] = Backdrop::of(document).verdicts(found);
        }
        developer.previews.iter_mut().for_each(|preview| preview.follow(document));
        match ended {
            Some(Ok(done)) => {
                let (made, previews, shown) = done.map_or_else(
                    |error| (Err(error), Vec::new(), None),
                    |(made, previews, shown)| (Ok(made), previews, shown),
                );
                (developer.made, developer.previews, developer.focus) = (Some(made), previews, None);
                self.show_pattern("Develop", shown);
                self.context.request_repaint();
            }
            Some(Err(detail)) => {
                self.develop(DevelopAction::Cancel);
                self.fail("Could not develop the faces", detail);
            }
            None => {}
        }
    }
}

fn work(
    tool: Task,
    choices: &Choices,
    subject: &Subject,
    backdrop: &Backdrop,
    limit: f64,
    progress: &Progress,
) -> Done {
    let (Subject { model, faces, edges, .. }, mut judging) = (subject, SurveyOptions::default());
    judging.max_strain = limit;
    Ok(match tool {
        Task::Verdict => {
            let found = develop::survey(model, faces, &judging, progress)?;
            let previews = vec![backdrop.verdicts(&found), backdrop.curvature("Curvature", &found, &found)];
            (Made::Survey(found), previews, None)
        }
        Task::Approximate => {
            let made = develop::approximate(model, faces, &choices.approximate, progress)?;
            let (previews, shown) = (backdrop.pieces(&made), Shown::new(made.pattern.clone()));
            (Made::Approximation(made), previews, Some(shown))
        }
        Task::Strip => {
            let edges = if choices.swapped { [edges[1], edges[0]] } else { [edges[0], edges[1]] };
            let made = develop::design_strip(model, edges, &choices.strip, progress)?;
            let (previews, shown) = (vec![backdrop.strip(&made)], Shown::new(made.pattern.clone()));
            (Made::Strip(made, edges), previews, Some(shown))
        }
        Task::Relax => {
            let face = *faces.first().ok_or(develop::Error::NoSuchPlace)?;
            let made = develop::make_more_developable(model, face, &choices.relax, progress)?;
            let [before, after] =
                [&**model, &made.model].map(|model| develop::survey(model, &[face], &judging, progress));
            let (before, after) = (before?, after?);
            let previews = vec![
                backdrop.curvature("After", &after, &before),
                backdrop.curvature("Before", &before, &before),
            ];
            (Made::Relaxed(made.into(), [&before, &after].map(|found| found.faces[0].strain)), previews, None)
        }
    })
}
