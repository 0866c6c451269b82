//! Checking, comparing and healing the open model. Once it has been checked, it is checked again after each edit.

mod maps;

use std::path::PathBuf;
use std::sync::Arc;

use glam::DVec3;
use planish_check::{Finding, HealOptions, Healed, Piece, Profile, Repair, Site, heal};
use planish_model::Model;
use planish_render::{Element, Visibility};

use super::action::Action;
use super::state::State;
use crate::report::{Account, Report, ReportFormat, Review, Studio, Terms, close_up, review};
use crate::window::document::{Document, Job, file_name};

pub(super) use self::maps::Subject;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum ReviewAction {
    Check,
    Cancel,
    CompareWith(PathBuf),
    StopComparing,
    UseProfile(Option<PathBuf>),
    /// Flies to a place and ghosts the other bodies; with none, shows them again.
    Focus(Option<Spot>),
    Show(Option<Subject>),
    /// Works out repairs and shows them, with no change to the model.
    Preview(HealOptions),
    ApplyRepairs,
    DropPreview,
    SaveReport(PathBuf),
}

/// Where a finding or a repair is.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Spot {
    pub(super) site: Option<Site>,
    pub(super) at: Option<DVec3>,
}

/// Repairs that are not yet made.
pub(super) struct Preview {
    pub(super) healed: Healed,
    /// What a check finds after them.
    pub(super) left: Vec<Finding>,
    /// The model that they are for.
    base: Arc<Model>,
}

/// Repairs that were made.
pub(super) struct Log {
    pub(super) repairs: Vec<Repair>,
    /// The model that they gave.
    result: Arc<Model>,
    /// The model that they were made to, and its review.
    before: Option<(Arc<Model>, Arc<Review>)>,
}

/// A model to compare with, and its file's name.
pub(super) type Source = (String, Arc<Model>);

enum Done {
    Review(Arc<Model>, Review, Option<Source>),
    Preview(Preview),
    /// With why it has no pictures, if they could not be drawn.
    Report(PathBuf, Option<String>),
}

#[derive(Default)]
pub(super) struct Reviewer {
    pub(super) profile: Arc<Profile>,
    /// The name of the profile's file.
    pub(super) profile_name: Option<String>,
    pub(super) source: Option<Source>,
    /// The last review, and the model that it is of.
    pub(super) last: Option<(Arc<Model>, Arc<Review>)>,
    pub(super) preview: Option<Preview>,
    /// The repairs that were made last, while the model is the one that they gave.
    pub(super) log: Option<Log>,
    /// With how each body was shown before.
    pub(super) focus: Option<(Spot, Vec<Visibility>)>,
    pub(super) maps: maps::Maps,
    job: Option<Job<Done>>,
}

impl From<ReviewAction> for Action {
    fn from(action: ReviewAction) -> Self {
        Self::Review(action)
    }
}

impl From<&Finding> for Spot {
    fn from(finding: &Finding) -> Self {
        Self { site: finding.site.clone(), at: finding.at }
    }
}

impl ReviewAction {
    pub(super) fn label(&self) -> &'static str {
        match self {
            Self::Check => "Check the model",
            Self::Cancel | Self::DropPreview => "Cancel",
            Self::CompareWith(_) => "Compare",
            Self::StopComparing => "Stop comparing",
            Self::UseProfile(Some(_)) => "Use",
            Self::UseProfile(None) => "Use the defaults",
            Self::Focus(_) | Self::Show(_) => "Show",
            Self::Preview(_) => "Preview repairs",
            Self::ApplyRepairs => "Make these repairs",
            Self::SaveReport(_) => "Save",
        }
    }
}

impl Reviewer {
    /// Forgets all but the profile.
    pub(super) fn begin_another_model(&mut self) {
        *self =
            Self { profile: self.profile.clone(), profile_name: self.profile_name.take(), ..Self::default() };
    }

    /// The review, if it is of the model that a document shows.
    pub(super) fn of(&self, document: &Document) -> Option<&Arc<Review>> {
        self.last.as_ref().filter(|last| Arc::ptr_eq(&last.0, &document.model)).map(|last| &last.1)
    }

    /// What is being done, and how far it has got.
    pub(super) fn progress(&self) -> Option<(&'static str, f32)> {
        self.job.as_ref().map(|job| job.progress().state()).or(self.maps.progress())
    }
}

impl State {
    pub(super) fn review(&mut self, action: ReviewAction) {
        let Some(document) = &self.document else { return };
        let (model, profile) = (document.model.clone(), self.reviewer.profile.clone());
        match action {
            ReviewAction::Check => {
                self.tab = "Check";
                self.start_review(None);
            }
            ReviewAction::Cancel => {
                self.reviewer.job = None;
                self.reviewer.last.take_if(|last| !Arc::ptr_eq(&last.0, &model));
                self.reviewer.maps.want(None);
            }
            ReviewAction::CompareWith(path) => {
                self.tab = "Check";
                self.start_review(Some(path));
            }
            ReviewAction::StopComparing => {
                self.reviewer.source = None;
                self.start_review(None);
            }
            ReviewAction::UseProfile(path) => match path.as_deref().map(review::read_profile).transpose() {
                Ok(profile) => {
                    (self.reviewer.profile, self.reviewer.profile_name) =
                        (profile.unwrap_or_default().into(), path.as_deref().map(file_name));
                    self.start_review(None);
                }
                Err(detail) => self.fail("Could not use the profile", detail),
            },
            ReviewAction::Focus(spot) => self.focus(spot),
            ReviewAction::Show(subject) => self.reviewer.maps.want(subject),
            ReviewAction::Preview(options) => {
                self.reviewer.job = Some(Job::start(&self.context, move |progress| {
                    let healed =
                        heal(&model, &options, &profile, progress).map_err(|error| error.to_string())?;
                    let left = review::review(
                        &healed.model,
                        Terms { profile: &profile, origin: None, against: None },
                        progress,
                    )?
                    .findings;
                    Ok(Done::Preview(Preview { healed, left, base: model }))
                }));
            }
            ReviewAction::ApplyRepairs => {
                self.focus(None);
                if let Some(Preview { healed, .. }) =
                    self.reviewer.preview.take().filter(|own| Arc::ptr_eq(&own.base, self.editor.model()))
                {
                    let before = self.reviewer.last.clone().filter(|last| Arc::ptr_eq(&last.0, &model));
                    self.commit("Heal", Ok(healed.model.into()), true);
                    let result = self.editor.model().clone();
                    self.reviewer.log = Some(Log { repairs: healed.repairs, result, before });
                }
            }
            ReviewAction::DropPreview => self.reviewer.preview = None,
            ReviewAction::SaveReport(path) => {
                if let Some(cause) = document.objection_to_replacing(&path) {
                    return self.fail("Could not save the report", cause);
                }
                let (Some(review), title) = (self.reviewer.of(document).cloned(), document.title()) else {
                    return;
                };
                let source = self.reviewer.source.as_ref().map(|source| source.0.clone());
                let healing = self.reviewer.log.as_ref().map(|log| (log.repairs.clone(), log.before.clone()));
                self.reviewer.job = Some(Job::start(&self.context, move |progress| {
                    progress.begin("Writing the report", 1);
                    let format = ReportFormat::from_path(&path)?;
                    let (mut studio, undrawn) = match (format == ReportFormat::Html).then(Studio::new) {
                        Some(Err(cause)) => (None, Some(cause.to_string())),
                        studio => (studio.and_then(Result::ok), None),
                    };
                    let mut account_of = |model: &Model, review: &Review| {
                        let mut account = Account::of(title.clone(), review, source.clone());
                        if let Some(studio) = &mut studio {
                            account.pictures = studio.pictures(model, &review.findings, progress)?;
                        }
                        Ok::<_, String>(account)
                    };
                    let mut account = account_of(&model, &review)?;
                    if let Some((repairs, before)) = healing {
                        account.repairs = repairs.iter().map(Into::into).collect();
                        account.before =
                            before.map(|own| account_of(&own.0, &own.1)).transpose()?.map(Box::new);
                    }
                    Report::new(&[account], false, &profile)
                        .write(&path, format)
                        .map_err(|error| format!("{}: {error}", path.display()))?;
                    Ok(Done::Report(path, undrawn))
                }));
            }
        }
    }

    /// With a path, that file becomes the source to compare with.
    fn start_review(&mut self, source_path: Option<PathBuf>) {
        self.focus(None);
        let Some(document) = &self.document else { return };
        let (model, profile, options) =
            (document.model.clone(), self.reviewer.profile.clone(), self.read_options.clone());
        let (origin, source) = (document.files[0].origin.clone(), self.reviewer.source.clone());
        self.reviewer.job = Some(Job::start(&self.context, move |progress| {
            let read = |path: PathBuf| match planish_exchange::read_file(&path, &options, progress) {
                Ok(model) => Ok((file_name(&path), Arc::new(model))),
                Err(error) => Err(format!("{}: {error}", file_name(&path))),
            };
            let source = source_path.map(read).transpose()?.or(source);
            let as_read = model.roots.len() == origin.model().roots.len()
                && model.roots.iter().zip(&origin.model().roots).all(|(a, b)| Arc::ptr_eq(&a.node, &b.node));
            let terms = Terms {
                profile: &profile,
                origin: as_read.then_some(&origin),
                against: source.as_ref().map(|source| &*source.1),
            };
            let review = review::review(&model, terms, progress)?;
            Ok(Done::Review(model, review, source))
        }));
    }

    fn focus(&mut self, spot: Option<Spot>) {
        let Some(document) = &mut self.document else { return };
        if let Some((_, before)) =
            self.reviewer.focus.take().filter(|focus| focus.1.len() == document.bodies.len())
        {
            before
                .into_iter()
                .enumerate()
                .for_each(|(instance, visibility)| document.scene.set_visibility(instance, visibility));
            document.selection = Default::default();
            document.recount();
        }
        let Some(spot) = spot else { return };
        let before = Vec::from_iter(document.instances().map(|instance| document.scene.visibility(instance)));
        let mut sight = spot.at.map(|at| (at, 0.15 * document.bounds.diagonal(), None));
        if let Some(Site { body, pieces }) = spot.site.as_ref().filter(|site| site.body < before.len()) {
            let shown = document.instances().filter(|&instance| before[instance] != Visibility::Hidden);
            document.set_visibility(shown, Visibility::Ghost);
            document.set_visibility([*body], Visibility::Shown);
            // The pieces of a repair are those of a model that is not there yet.
            let pieces =
                if self.reviewer.preview.is_some() { &[Piece::Vertex(usize::MAX)][..] } else { pieces };
            let culprits = pieces
                .iter()
                .take_while(|piece| std::mem::discriminant(*piece) == std::mem::discriminant(&pieces[0]));
            let choices =
                Vec::from_iter(culprits.filter(|_| self.reviewer.preview.is_none()).map(|&piece| {
                    let element = match piece {
                        Piece::Body => Element::Body,
                        Piece::Face(face) => Element::Face(face),
                        Piece::Edge(edge) => Element::Edge(edge),
                        Piece::Vertex(vertex) => Element::Vertex(vertex),
                    };
                    document.choice_of(planish_render::Item { instance: *body, element })
                }));
            choices.first().into_iter().for_each(|choice| document.tree.reveal(choice.row));
            document.selection.replace(&document.tree, choices);
            let at = document
                .displacement(*body)
                .transform_point3(spot.at.unwrap_or(document.scene.bounds(*body).centre()));
            let (radius, towards_eye) =
                close_up(document.scene.mesh(*body), document.scene.placement(*body), pieces, at);
            sight = Some((at, radius, Some(towards_eye)));
        }
        if let Some((at, radius, towards_eye)) = sight {
            document.navigation.close_in(at, radius, towards_eye);
        }
        self.reviewer.focus = Some((spot, before));
    }

    /// Lets the ghosts go before the document that has them does.
    pub(super) fn unfocus(&mut self) {
        self.focus(None);
    }

    pub(super) fn poll_review(&mut self) {
        if let Some(result) = self.reviewer.job.as_ref().and_then(Job::finished) {
            let reviewer = &mut self.reviewer;
            reviewer.job = None;
            match result {
                Ok(Done::Review(model, review, source)) => {
                    (reviewer.last, reviewer.source) = (Some((model, review.into())), source)
                }
                Ok(Done::Preview(preview)) => reviewer.preview = Some(preview),
                Ok(Done::Report(path, None)) => self.notice = Some(format!("Saved {}", file_name(&path))),
                Ok(Done::Report(path, Some(cause))) => {
                    self.fail(&format!("{} was saved without pictures", file_name(&path)), cause);
                }
                Err(detail) => {
                    self.review(ReviewAction::Cancel);
                    self.fail("Could not finish the check", detail);
                }
            }
        }
        let Some(document) = &self.document else { return };
        let reviewer = &mut self.reviewer;
        reviewer.preview.take_if(|preview| !Arc::ptr_eq(&preview.base, &document.model));
        reviewer.log.take_if(|log| !Arc::ptr_eq(&log.result, self.editor.model()));
        if self.tab == "Check"
            && reviewer.job.is_none()
            && reviewer.last.is_some()
            && reviewer.of(document).is_none()
        {
            self.start_review(None);
        }
        self.poll_maps();
    }
}
