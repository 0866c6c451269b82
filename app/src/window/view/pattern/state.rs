//! How the pattern is shown, and the jobs that keep its picture and its stage up to date.

use std::sync::Arc;

use egui::{Color32, Painter, Pos2, Stroke};
use planish_flatten::Measure;
use planish_render::Scene;

use super::picture::{Colouring, Cursor, PatternOptions, Picture};
use super::stage::{self, Pose, Stage};
use crate::maps::Presentation;
use crate::window::document::{Command, Document, Job, Message, Shown};
use crate::window::view::canvas::Canvas;
use crate::window::widgets::PRIMARY;

/// How long the pattern takes to fold or unfold by itself.
const PLAY_SECONDS: f64 = 2.5;
/// A frame that took longer than this moves the folding on by no more.
const LONGEST_STEP_SECONDS: f64 = 0.25;

#[derive(Default)]
pub(crate) struct PatternView {
    pub(crate) options: PatternOptions,
    /// From 0, as the model, to 1, flat.
    pub(crate) unfolded: f64,
    /// Towards flat, 1, or towards the model, -1.
    pub(crate) playing: Option<f64>,
    /// The worst place that is marked in both views.
    pub(crate) pointed: Option<usize>,
    /// Where the mouse is, in whichever view.
    pub(super) cursor: Option<Cursor>,
    /// What is on the screen. It stays until the next is ready.
    pub(crate) picture: Option<Arc<Picture>>,
    stage: Option<Stage>,
    /// Whether the camera has made room for the unfolding that is going on.
    is_framed: bool,
    drawing: Option<Job<Picture>>,
    folding: Option<Job<Pose>>,
}

impl PatternView {
    /// Whether the views have yet to catch up with the pattern or its options.
    pub(super) fn is_busy(&self) -> bool {
        self.drawing.is_some() || self.folding.is_some()
    }

    pub(crate) fn unfold(&mut self, share: f64) {
        self.unfolded = share.clamp(0.0, 1.0);
        self.playing = None;
    }

    /// Folds or unfolds by itself, or stops doing so.
    pub(crate) fn play(&mut self) {
        self.playing = self.playing.is_none().then_some(if self.unfolded < 1.0 { 1.0 } else { -1.0 });
    }

    /// Brings the picture and the stage into line with the pattern of a tool, if it has one, and with the options.
    pub(crate) fn follow(
        &mut self,
        context: &egui::Context,
        document: Option<&Document>,
        owner: &'static str,
    ) -> Vec<Command> {
        let Some((document, shown)) =
            document.and_then(|document| Some((document, document.patterns.get(owner)?)))
        else {
            *self = Self { options: self.options.clone(), ..Self::default() };
            return Vec::new();
        };
        let is_unfolding = self.unfolded > 0.0 || self.playing.is_some();
        let needs_room = is_unfolding && !std::mem::replace(&mut self.is_framed, true);
        self.is_framed = is_unfolding;
        match self.draw(context, shown).and_then(|()| self.fold(context, document)) {
            Ok(()) => Vec::from_iter(needs_room.then(|| stage::frame_the_unfolding(shown, document))),
            Err(detail) => vec![
                Command::SetPattern(owner, None),
                Command::Fail(Message::new("Could not draw the pattern", detail)),
            ],
        }
    }

    fn draw(&mut self, context: &egui::Context, shown: &Arc<Shown>) -> Result<(), String> {
        if let Some(picture) = Job::ended(&mut self.drawing).transpose()? {
            self.picture = Some(picture.into());
        }
        if matches!(self.options.colouring, Colouring::Own(index) if index >= shown.maps.len()) {
            self.options.colouring = Colouring::Strain(Measure::Strain);
        }
        let picture = self.picture.as_ref().filter(|picture| Arc::ptr_eq(&picture.shown, shown));
        self.pointed.take_if(|_| picture.is_none());
        if self.drawing.is_none() && picture.is_none_or(|picture| picture.options != self.options) {
            let (shown, options) = (shown.clone(), self.options.clone());
            self.drawing = Some(Job::start(context, move |_| Ok(Picture::new(shown, options))));
        }
        Ok(())
    }

    fn fold(&mut self, context: &egui::Context, document: &Document) -> Result<(), String> {
        if let Some(direction) = self.playing.filter(|_| self.stage.is_some()) {
            let seconds = f64::from(context.input(|input| input.stable_dt)).min(LONGEST_STEP_SECONDS);
            self.unfolded = (self.unfolded + direction * seconds / PLAY_SECONDS).clamp(0.0, 1.0);
            self.playing.take_if(|_| self.unfolded == direction.max(0.0));
            context.request_repaint();
        }
        if let Some(pose) = Job::ended(&mut self.folding).transpose()? {
            Stage::show(&mut self.stage, pose, document);
        }
        let unfolded = self.unfolded;
        if let Some(picture) = self.picture.clone().filter(|_| self.folding.is_none())
            && !self.stage.as_ref().is_some_and(|stage| stage.shows(&picture, unfolded))
        {
            self.folding = Some(Job::start(context, move |_| Ok(Pose::new(picture, unfolded))));
        }
        self.stage.iter_mut().for_each(|stage| stage.follow(document));
        Ok(())
    }

    /// What the 3D view draws in place of the model.
    pub(in crate::window::view) fn exhibit(&self) -> Option<(&Scene, Presentation)> {
        let stage = self.stage.as_ref().filter(|stage| !stage.is_needless())?;
        Some((&stage.scene, stage.picture().presentation()))
    }

    /// Paints the cursor and the marked place over the 3D view.
    pub(in crate::window::view) fn paint_marks(&self, canvas: &Canvas) {
        let Some(stage) = &self.stage else { return };
        if let Some(point) = self.cursor.and_then(|cursor| stage.place(cursor)) {
            canvas.dot(point, 4.5, PRIMARY);
        }
        if let Some(at) =
            stage.picture().worst_place(self.pointed).and_then(|cursor| canvas.at(stage.place(cursor)?))
        {
            ring(&canvas.painter, at);
        }
    }
}

pub(super) fn ring(painter: &Painter, at: Pos2) {
    painter.circle_stroke(at, 10.0, Stroke::new(4.5, Color32::WHITE));
    painter.circle_stroke(at, 10.0, Stroke::new(2.0, Color32::BLACK));
}
