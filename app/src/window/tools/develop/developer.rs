//! The four tasks: their settings, their job, and the preview of what they made.
//!
//! A result belongs to the model that it was made from. It is made again whenever its settings change, and goes
//! when that model does.

use std::sync::Arc;
use std::time::{Duration, Instant};

use planish_develop::{
    self as develop, Approximation, DesignedStrip, EdgeRef, Method, Relaxed, Survey, SurveyOptions,
};
use planish_edit::Edited;
use planish_flatten::FaceRef;
use planish_model::{Model, Progress};
use planish_render::Item;

use super::preview::{Backdrop, Preview};
use crate::window::document::{Document, Job, Shown};
use crate::window::tools::Context;
use crate::window::view::Picking;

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

pub(super) enum Made {
    Survey(Survey),
    Approximation(Approximation),
    Strip(DesignedStrip, [EdgeRef; 2]),
    /// With the strain that flattening needs, before and after.
    Relaxed(Box<Relaxed>, [Option<f64>; 2]),
}

/// What a task was last run on.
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
    pub(super) task: Task,
    pub(super) choices: Choices,
    pub(super) made: Option<Result<Made, develop::Error>>,
    pub(super) previews: Vec<Preview>,
    pub(super) looked_at: usize,
    /// A line of the bending table.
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

    pub(super) fn forget_result(&mut self) {
        *self = Self { task: self.task, choices: self.choices.clone(), ..Self::default() };
    }

    /// Stops the work, or lets its result go.
    pub(super) fn cancel(&mut self, cx: &mut Context) {
        self.forget_result();
        cx.set_pattern(None);
    }

    pub(super) fn turn_to(&mut self, task: Task, cx: &mut Context) {
        cx.view.picking = if task == Task::Strip { Picking::Edges } else { Picking::Faces };
        cx.show_page();
        if std::mem::replace(&mut self.task, task) != task {
            self.cancel(cx);
        }
    }

    pub(super) fn can_run(&self, document: &Document) -> bool {
        match self.task {
            Task::Strip => selected_edges(document).len() == 2,
            Task::Relax => {
                matches!(**document.selection.items(), [item] if item.face().is_some())
                    || has_one_face(document)
            }
            _ => true,
        }
    }

    /// Runs the task on the selection.
    pub(super) fn run(&mut self, cx: &mut Context) {
        let document = cx.document;
        if self.can_run(document) {
            let items = document.selection.items().clone();
            self.subject = Some(Subject {
                model: document.model.clone(),
                items,
                faces: document.faces_at_hand(),
                edges: selected_edges(document),
            });
            (self.asked, self.job, self.focus) = Default::default();
            cx.view.pattern.unfolded = 0.0;
        }
    }

    /// Approximates the faces of the result that is shown.
    pub(super) fn approximate_with(&mut self, method: Option<Method>) {
        *self = Self {
            task: Task::Approximate,
            choices: self.choices.clone(),
            subject: self.subject.take(),
            ..Self::default()
        };
        self.choices.approximate.method = method;
    }

    /// Which preview the 3D view shows in place of the model. A pattern that is unfolding shows itself.
    pub(super) fn shown_preview(&self, cx: &Context) -> Option<usize> {
        let last = self.previews.len().checked_sub(1)?;
        (cx.is_active() && cx.view.pattern.unfolded == 0.0).then_some(self.looked_at.min(last))
    }

    pub(super) fn can_apply(&self, cx: &Context) -> bool {
        self.job.is_none() && cx.editor.is_shown()
    }

    /// Makes the result part of the model.
    pub(super) fn apply(&mut self, cx: &mut Context) {
        let added = |pieces: Model| planish_edit::insert(cx.editor.model(), &pieces, &[0]);
        let (name, outcome) = match &self.made {
            Some(Ok(Made::Approximation(made))) => ("Add the developable pieces", added(made.model())),
            Some(Ok(Made::Strip(made, _))) => ("Add the bendable strip", added(made.model())),
            Some(Ok(Made::Relaxed(made, _))) => {
                ("Make more developable", Ok(Edited::from(made.model.clone())))
            }
            _ => return,
        };
        if cx.commit(name, outcome, self.task != Task::Relax).is_some() {
            self.cancel(cx);
        }
    }

    pub(super) fn update(&mut self, cx: &mut Context) {
        if matches!(self.made, Some(Ok(Made::Approximation(_) | Made::Strip(..)))) && !cx.has_pattern() {
            self.forget_result();
        }
        if let Some(result) = self.job.as_ref().and_then(|(job, _)| job.finished()) {
            self.job = None;
            self.take_result(result, cx);
        }
        let limit = cx.view.pattern.options.limit;
        if let Some(subject) = self.subject.clone().filter(|_| self.asked.as_ref() != Some(&self.choices)) {
            if self.job.as_ref().is_none_or(|(_, started)| started.elapsed() > PATIENCE) {
                let (task, choices, backdrop) = (self.task, self.choices.clone(), Backdrop::of(cx.document));
                let job =
                    cx.job(move |progress| Ok(work(task, &choices, &subject, &backdrop, limit, progress)));
                self.job = job.zip(Some(Instant::now()));
                self.asked = Some(self.choices.clone());
            }
            cx.window.request_repaint_after(PATIENCE / 4);
        }
        if let Some(Ok(Made::Survey(found))) = &mut self.made
            && found.max_strain != limit
        {
            found.judge(limit);
            self.previews[0] = Backdrop::of(cx.document).verdicts(found);
        }
        self.previews.iter_mut().for_each(|preview| preview.follow(cx.document));
    }

    fn take_result(&mut self, result: Result<Done, String>, cx: &mut Context) {
        let (made, previews, shown) = match result {
            Ok(Ok((made, previews, shown))) => (Ok(made), previews, shown),
            Ok(Err(refusal)) => (Err(refusal), Vec::new(), None),
            Err(detail) => {
                self.cancel(cx);
                return cx.fail("Could not develop the faces", detail);
            }
        };
        self.made = Some(made);
        self.previews = previews;
        self.focus = None;
        cx.set_pattern(shown);
    }
}

/// The selected edges, with a wire first: it has no face to move on.
pub(super) fn selected_edges(document: &Document) -> Vec<EdgeRef> {
    let mut edges = Vec::from_iter(document.selection.items().iter().filter_map(|item| item.edge()));
    let is_wire = |at: &EdgeRef| {
        document.bodies[at.body].body.shape.brep().is_some_and(|brep| brep.wires().contains(&at.edge))
    };
    if edges.len() == 2 && is_wire(&edges[1]) {
        edges.reverse();
    }
    edges
}

pub(super) fn has_one_face(document: &Document) -> bool {
    matches!(&document.bodies[..], [only] if only.body.shape.face_count() == 1)
}

fn work(
    task: Task,
    choices: &Choices,
    subject: &Subject,
    backdrop: &Backdrop,
    limit: f64,
    progress: &Progress,
) -> Done {
    let Subject { model, faces, edges, .. } = subject;
    let mut judging = SurveyOptions::default();
    judging.max_strain = limit;
    Ok(match task {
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
