//! The flat pattern that a tool has made: its map, its drawing, its folding and its export.
//!
//! Each tab may own one pattern, which is shown while that tab is. How patterns are shown is common to all.

mod picture;
mod stage;

use std::path::PathBuf;
use std::sync::Arc;

use glam::{DVec2, DVec3};
use planish_flatten::{Display, DrawingOptions, Folding, Measure, Pattern, PatternFormat, Strain};
use planish_model::Model;

use super::action::Action;
use super::state::State;
use crate::window::document::{Job, file_name};

pub(super) use self::picture::Picture;
pub(super) use self::stage::Stage;

/// How long the pattern takes to fold or unfold by itself.
const PLAY_SECONDS: f64 = 2.5;

/// What colours a pattern.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Colouring {
    Plain,
    Strain(Measure),
    /// An index into the maps that came with the pattern.
    Own(usize),
}

/// A map that a method brings with its pattern.
pub(super) struct OwnMap {
    pub(super) name: &'static str,
    pub(super) unit: &'static str,
    /// By piece and vertex, in that unit.
    pub(super) values: Vec<Vec<f32>>,
}

/// A pattern, ready to be shown. Making one takes time, so it is part of a tool's job.
pub(super) struct Shown {
    pub(super) pattern: Pattern,
    pub(super) strain: Strain,
    pub(super) flat_area: f64,
    pub(super) seam_length: f64,
    pub(super) maps: Vec<OwnMap>,
    /// Where it is a sheet's: the whole of its bodies is what it stands for.
    pub(super) thickness_mm: Option<f64>,
    folding: Folding,
    display: Display,
}

impl Shown {
    pub(super) fn new(pattern: Pattern) -> Self {
        Self {
            strain: pattern.strain(),
            flat_area: pattern.flat_area(),
            seam_length: pattern.seam_length(),
            maps: Vec::new(),
            thickness_mm: None,
            folding: Folding::new(&pattern),
            display: Display::new(&pattern),
            pattern,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct PatternOptions {
    pub(super) colouring: Colouring,
    /// The strain that the material will take up.
    pub(super) limit: f64,
    pub(super) drawing: DrawingOptions,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum PatternAction {
    Set(PatternOptions),
    /// From 0, as the model, to 1, flat.
    Unfold(f64),
    /// Folds or unfolds by itself, or stops doing so.
    Play,
    /// Marks one of the worst places in both views.
    PointAt(Option<usize>),
    Export(PathBuf, PatternFormat),
    Close,
}

impl From<PatternAction> for Action {
    fn from(action: PatternAction) -> Self {
        Self::Pattern(action)
    }
}

impl PatternAction {
    pub(super) fn label(&self) -> &'static str {
        match self {
            Self::Set(_) => "Change how the pattern is shown",
            Self::Unfold(_) => "Unfold",
            Self::Play => "Fold or unfold",
            Self::PointAt(_) => "Show this place",
            Self::Export(..) => "Export",
            Self::Close => "Close the pattern",
        }
    }
}

/// One point, in the model and in the pattern.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Cursor {
    pub(super) piece: usize,
    pub(super) triangle: usize,
    pub(super) flat: DVec2,
}

pub(super) struct Patterns {
    pub(super) options: PatternOptions,
    pub(super) unfolded: f64,
    /// Towards flat, 1, or towards the model, -1.
    pub(super) playing: Option<f64>,
    /// The worst place that is marked.
    pub(super) pointed: Option<usize>,
    /// Where the mouse is, in whichever view.
    pub(super) cursor: Option<Cursor>,
    /// The point of the model that was under the mouse in the last frame.
    pub(super) hovered_point: Option<DVec3>,
    /// What is on the screen. It stays until the next is ready.
    pub(super) picture: Option<Arc<Picture>>,
    pub(super) stage: Option<Stage>,
    /// Each with its tab, and the model that it is of.
    owned: Vec<(&'static str, Arc<Model>, Arc<Shown>)>,
    drawing: Option<Job<Picture>>,
    folding: Option<Job<stage::Frame>>,
    pub(super) exports: Vec<Job<PathBuf>>,
}

impl Default for Patterns {
    fn default() -> Self {
        let options = PatternOptions {
            colouring: Colouring::Strain(Measure::Strain),
            limit: 0.02,
            drawing: DrawingOptions::default(),
        };
        Self {
            options,
            unfolded: 0.0,
            playing: None,
            pointed: None,
            cursor: None,
            hovered_point: None,
            picture: None,
            stage: None,
            owned: Vec::new(),
            drawing: None,
            folding: None,
            exports: Vec::new(),
        }
    }
}

impl Patterns {
    /// The pattern of a tab.
    pub(super) fn of(&self, tab: &'static str) -> Option<&Arc<Shown>> {
        self.owned.iter().find(|owned| owned.0 == tab).map(|owned| &owned.2)
    }

    /// Whether the views have yet to catch up with the pattern or its options.
    pub(super) fn is_busy(&self) -> bool {
        self.drawing.is_some() || self.folding.is_some()
    }
}

impl State {
    /// Gives a tab a pattern of the open model, or takes its pattern away.
    pub(super) fn show_pattern(&mut self, tab: &'static str, shown: Option<Shown>) {
        let patterns = &mut self.patterns;
        patterns.owned.retain(|owned| owned.0 != tab);
        patterns.pointed = None;
        if let (Some(shown), Some(document)) = (shown, &self.document) {
            if matches!(patterns.options.colouring, Colouring::Own(index) if index >= shown.maps.len()) {
                patterns.options.colouring = Colouring::Strain(Measure::Strain);
            }
            patterns.owned.push((tab, document.model.clone(), Arc::new(shown)));
        }
    }

    pub(super) fn apply_to_pattern(&mut self, action: PatternAction) {
        let (was_folded, patterns) = (self.patterns.unfolded == 0.0, &mut self.patterns);
        match action {
            PatternAction::Set(options) => patterns.options = options,
            PatternAction::Unfold(share) => {
                (patterns.unfolded, patterns.playing) = (share.clamp(0.0, 1.0), None)
            }
            PatternAction::Play if patterns.playing.is_some() => patterns.playing = None,
            PatternAction::Play => patterns.playing = Some(if patterns.unfolded < 1.0 { 1.0 } else { -1.0 }),
            PatternAction::PointAt(place) => patterns.pointed = place,
            PatternAction::Export(path, format) => self.export_pattern(path, format),
            PatternAction::Close => self.show_pattern(self.tab, None),
        }
        let unfolds = was_folded && (self.patterns.unfolded > 0.0 || self.patterns.playing.is_some());
        if let (Some(shown), Some(document), true) = (self.patterns.of(self.tab), &mut self.document, unfolds)
        {
            stage::frame_the_unfolding(shown, document);
        }
    }

    fn export_pattern(&mut self, mut path: PathBuf, wanted: PatternFormat) {
        let Some(shown) = self.patterns.of(self.tab).cloned() else { return };
        let format = PatternFormat::from_path(&path);
        if format.is_none() {
            path.as_mut_os_string().push(format!(".{}", extension(wanted)));
            // Nobody has been asked about replacing a file of this name.
            if path.exists() {
                return self.fail(
                    "Could not export the pattern",
                    format!("{} exists already; choose it by its full name to replace it", path.display()),
                );
            }
        }
        if let Some(cause) =
            self.document.as_ref().and_then(|document| document.objection_to_replacing(&path))
        {
            return self.fail("Could not export the pattern", cause);
        }
        let options = self.patterns.options.drawing.clone();
        self.patterns.exports.push(Job::start(&self.context, move |_| {
            let written = shown.pattern.write(&path, format.unwrap_or(wanted), &options);
            written.map_err(|error| format!("{} cannot be written: {error}", path.display()))?;
            Ok(path)
        }));
    }

    /// Brings the picture and the stage into line with the shown tab's pattern and the options.
    pub(super) fn poll_patterns(&mut self) {
        let mut ended = Vec::new();
        self.patterns.exports.retain(|job| job.finished().map(|result| ended.push(result)).is_none());
        for result in ended {
            match result {
                Ok(path) => self.notice = Some(format!("Saved {}", file_name(&path))),
                Err(detail) => self.fail("Could not export the pattern", detail),
            }
        }
        let (document, patterns) = (self.document.as_ref(), &mut self.patterns);
        patterns
            .owned
            .retain(|owned| document.is_some_and(|document| Arc::ptr_eq(&document.model, &owned.1)));
        let (Some(shown), Some(document)) = (patterns.of(self.tab).cloned(), document) else {
            (patterns.picture, patterns.stage, patterns.drawing, patterns.folding) = (None, None, None, None);
            (patterns.unfolded, patterns.playing, patterns.cursor) = (0.0, None, None);
            return;
        };

        let mut failure = None;
        if let Some(result) = patterns.drawing.as_ref().and_then(Job::finished) {
            patterns.drawing = None;
            result.map_or_else(
                |detail| failure = Some(detail),
                |picture| patterns.picture = Some(picture.into()),
            );
        }
        let is_current = |picture: &Arc<Picture>| {
            Arc::ptr_eq(&picture.shown, &shown) && picture.options == patterns.options
        };
        if patterns.drawing.is_none() && !patterns.picture.as_ref().is_some_and(is_current) {
            let options = patterns.options.clone();
            patterns.drawing = Some(Job::start(&self.context, move |_| Ok(Picture::new(shown, options))));
        }

        if let Some(direction) = patterns.playing.filter(|_| patterns.stage.is_some()) {
            let seconds = f64::from(self.context.input(|input| input.stable_dt)).min(0.25);
            patterns.unfolded = (patterns.unfolded + direction * seconds / PLAY_SECONDS).clamp(0.0, 1.0);
            patterns.playing.take_if(|_| patterns.unfolded == direction.max(0.0));
            self.context.request_repaint();
        }
        if let Some(result) = patterns.folding.as_ref().and_then(Job::finished) {
            patterns.folding = None;
            result.map_or_else(
                |detail| failure = Some(detail),
                |frame| Stage::show(&mut patterns.stage, frame, document),
            );
        }
        if let Some(picture) = patterns.picture.clone().filter(|_| patterns.folding.is_none())
            && !patterns.stage.as_ref().is_some_and(|stage| stage.shows(&picture, patterns.unfolded))
        {
            let unfolded = patterns.unfolded;
            patterns.folding =
                Some(Job::start(&self.context, move |_| Ok(stage::Frame::new(picture, unfolded))));
        }
        if let Some(stage) = &mut patterns.stage {
            stage.follow(document);
        }
        if let Some(detail) = failure {
            self.show_pattern(self.tab, None);
            self.fail("Could not draw the pattern", detail);
        }
    }
}

pub(super) fn extension(format: PatternFormat) -> &'static str {
    match format {
        PatternFormat::Svg => "svg",
        PatternFormat::Pdf => "pdf",
        PatternFormat::Obj => "obj",
        _ => "dxf",
    }
}
