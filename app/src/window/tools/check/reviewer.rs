//! The review of the open model, and the repairs that are previewed or were made.

use std::path::PathBuf;
use std::sync::Arc;

use glam::DVec3;
use planish_check::{Finding, HealOptions, Healed, Profile, Repair, Site, heal};
use planish_model::Model;
use planish_render::Item;

use super::maps::{Maps, Subject};
use crate::report::{Account, Report, ReportFormat, Review, Studio, Terms, close_up, culprits, review};
use crate::window::document::{Command, Document, Job, file_name};
use crate::window::tools::Context;

/// A place with no body is shown with this share of the model's diagonal round it.
const SURROUNDINGS: f64 = 0.15;

/// A model, and its review.
pub(super) type Reviewed = (Arc<Model>, Arc<Review>);

/// Which findings are listed and marked.
#[derive(Clone)]
pub(super) struct Filter {
    /// By severity, from remarks up.
    pub(super) levels: [bool; 3],
    pub(super) text: String,
}

impl Default for Filter {
    fn default() -> Self {
        Self { levels: [false, true, true], text: String::new() }
    }
}

impl Filter {
    pub(super) fn passes(&self, finding: &Finding) -> bool {
        let text = self.text.trim().to_lowercase();
        let words = [finding.code.text(), finding.code.title(), &finding.message, &finding.part];
        self.levels[finding.level as usize]
            && (text.is_empty() || words.iter().any(|words| words.to_lowercase().contains(&text)))
    }
}

/// Where a finding or a repair is.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Spot {
    pub(super) site: Option<Site>,
    pub(super) at: Option<DVec3>,
}

impl From<&Finding> for Spot {
    fn from(finding: &Finding) -> Self {
        Self { site: finding.site.clone(), at: finding.at }
    }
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
    before: Option<Reviewed>,
}

/// A model to compare with, and its file's name.
pub(super) type Source = (String, Arc<Model>);

enum Done {
    Review(Arc<Model>, Review, Option<Source>),
    Preview(Preview),
    /// With why it has no pictures, if they could not be drawn.
    Report(PathBuf, Option<String>),
}

impl From<&Repair> for Spot {
    fn from(repair: &Repair) -> Self {
        Self { site: Some(repair.site.clone()), at: Some(repair.at) }
    }
}

#[derive(Default)]
pub(super) struct Reviewer {
    pub(super) profile_path: Option<PathBuf>,
    /// What that file says, once it has been read.
    profile: Option<Arc<Profile>>,
    pub(super) filter: Filter,
    pub(super) healing: HealOptions,
    pub(super) source: Option<Source>,
    last: Option<Reviewed>,
    pub(super) preview: Option<Preview>,
    /// The repairs that were made last, while the model is the one that they gave.
    pub(super) log: Option<Log>,
    pub(super) focus: Option<Spot>,
    pub(super) maps: Maps,
    job: Option<Job<Done>>,
}

impl Reviewer {
    /// Keeps what the user has chosen, and no result.
    pub(super) fn begin_another_model(&mut self) {
        let Self { profile_path, profile, filter, healing, .. } = std::mem::take(self);
        *self = Self { profile_path, profile, filter, healing, ..Self::default() };
    }

    /// The review, if it is of the model that a document shows.
    pub(super) fn of(&self, document: &Document) -> Option<&Arc<Review>> {
        self.last.as_ref().filter(|last| Arc::ptr_eq(&last.0, &document.model)).map(|last| &last.1)
    }

    /// What is being done, and how far it has got.
    pub(super) fn progress(&self) -> Option<(&'static str, f32)> {
        self.job.as_ref().map(|job| job.progress().state()).or(self.maps.progress())
    }

    fn profile(&self) -> Arc<Profile> {
        self.profile.clone().unwrap_or_default()
    }

    pub(super) fn use_profile(&mut self, path: Option<PathBuf>, cx: &mut Context) {
        match path.as_deref().map(review::read_profile).transpose() {
            Ok(profile) => {
                self.profile = profile.map(Arc::new);
                self.profile_path = path;
                self.start(None, cx);
            }
            Err(detail) => cx.fail("Could not use the profile", detail),
        }
    }

    /// Checks the model. With a path, that file becomes the source to compare with.
    pub(super) fn start(&mut self, source_path: Option<PathBuf>, cx: &mut Context) {
        // A profile that the settings name is read when it is first needed, and forgotten if it cannot be.
        if let (None, Some(path)) = (&self.profile, &self.profile_path) {
            match review::read_profile(path) {
                Ok(profile) => self.profile = Some(Arc::new(profile)),
                Err(cause) => {
                    cx.fail("Could not use the profile", format!("{}: {cause}", path.display()));
                    self.profile_path = None;
                    return;
                }
            }
        }
        self.look_at(None, cx);
        let (model, origin) = (cx.document.model.clone(), cx.document.files[0].origin.clone());
        let (profile, source, options) = (self.profile(), self.source.clone(), cx.read_options.clone());
        self.job = cx.job(move |progress| {
            let read = |path: PathBuf| match planish_exchange::read_file(&path, &options, progress) {
                Ok(model) => Ok((file_name(&path), Arc::new(model))),
                Err(error) => Err(format!("{}: {error}", file_name(&path))),
            };
            let source = source_path.map(read).transpose()?.or(source);
            let as_read = model.roots.len() == origin.model().roots.len()
                && model.roots.iter().zip(&origin.model().roots).all(|(a, b)| Arc::ptr_eq(&a.node, &b.node));
            let against = source.as_ref().map(|source| &*source.1);
            let terms = Terms { profile: &profile, origin: as_read.then_some(&origin), against };
            let review = review::review(&model, terms, progress)?;
            Ok(Done::Review(model, review, source))
        });
    }

    pub(super) fn cancel(&mut self, cx: &mut Context) {
        self.job = None;
        self.last.take_if(|last| !Arc::ptr_eq(&last.0, &cx.document.model));
        self.maps.wanted = None;
    }

    /// Works out repairs and shows them, with no change to the model.
    pub(super) fn preview_repairs(&mut self, cx: &mut Context) {
        let (model, options, profile) = (cx.document.model.clone(), self.healing.clone(), self.profile());
        self.job = cx.job(move |progress| {
            let healed = heal(&model, &options, &profile, progress).map_err(|error| error.to_string())?;
            let terms = Terms { profile: &profile, origin: None, against: None };
            let left = review::review(&healed.model, terms, progress)?.findings;
            Ok(Done::Preview(Preview { healed, left, base: model }))
        });
    }

    pub(super) fn make_repairs(&mut self, cx: &mut Context) {
        self.look_at(None, cx);
        let preview = self.preview.take().filter(|preview| Arc::ptr_eq(&preview.base, cx.editor.model()));
        let Some(Preview { healed, base, .. }) = preview else { return };
        let before = self.last.clone().filter(|last| Arc::ptr_eq(&last.0, &base));
        let result = cx.commit("Heal", Ok(healed.model.into()), true);
        self.log = result.map(|result| Log { repairs: healed.repairs, result, before });
    }

    pub(super) fn save_report(&mut self, path: PathBuf, cx: &mut Context) {
        if let Some(cause) = cx.document.objection_to_replacing(&path) {
            return cx.fail("Could not save the report", cause);
        }
        let Some(review) = self.of(cx.document).cloned() else { return };
        let (model, title, profile) = (cx.document.model.clone(), cx.document.title(), self.profile());
        let source = self.source.as_ref().map(|source| source.0.clone());
        let healing = self.log.as_ref().map(|log| (log.repairs.clone(), log.before.clone()));
        self.job = cx.job(move |progress| {
            progress.begin("Writing the report", 1);
            let format = ReportFormat::from_path(&path)?;
            let (mut studio, undrawn) = match (format == ReportFormat::Html).then(Studio::new) {
                Some(Err(cause)) => (None, Some(cause.to_string())),
                studio => (studio.and_then(Result::ok), None),
            };
            let mut account_of = |(model, review): Reviewed| {
                let mut account = Account::of(title.clone(), &review, source.clone());
                if let Some(studio) = &mut studio {
                    account.pictures = studio.pictures(&model, &review.findings, progress)?;
                }
                Ok::<_, String>(account)
            };
            let mut account = account_of((model, review))?;
            if let Some((repairs, before)) = healing {
                account.repairs = repairs.iter().map(Into::into).collect();
                account.before = before.map(account_of).transpose()?.map(Box::new);
            }
            let written = Report::new(&[account], false, &profile).write(&path, format);
            written.map_err(|error| format!("{}: {error}", path.display()))?;
            Ok(Done::Report(path, undrawn))
        });
    }

    /// Flies to a place and ghosts the other bodies; with none, shows them again.
    pub(super) fn look_at(&mut self, spot: Option<Spot>, cx: &mut Context) {
        self.focus = spot;
        let Some(Spot { site, at }) = &self.focus else { return cx.send(Command::EndSpotlight) };
        let document = cx.document;
        let site = site.as_ref().filter(|site| site.body < document.bodies.len());
        cx.send(Command::Spotlight(site.map(|site| site.body)));
        let Some(&Site { body, ref pieces }) = site else {
            let radius_mm = SURROUNDINGS * document.bounds.diagonal();
            return cx
                .requests
                .extend(at.map(|centre| Command::CloseIn { centre, radius_mm, towards_eye: None }.into()));
        };
        // The pieces of a repair are those of a model that is not there yet.
        let pieces = if self.preview.is_some() { &[][..] } else { pieces };
        let choices = Vec::from_iter(
            culprits(pieces).map(|element| document.choice_of(Item { instance: body, element })),
        );
        cx.requests.extend(choices.first().map(|choice| Command::Reveal(choice.row).into()));
        cx.send(Command::SelectOnly(choices));
        let centre =
            document.displacement(body).transform_point3(at.unwrap_or(document.scene.bounds(body).centre()));
        let (radius_mm, towards_eye) =
            close_up(document.scene.mesh(body), document.scene.placement(body), pieces, centre);
        cx.send(Command::CloseIn { centre, radius_mm, towards_eye: Some(towards_eye) });
    }

    pub(super) fn update(&mut self, cx: &mut Context) {
        match Job::ended(&mut self.job) {
            Some(Ok(Done::Review(model, review, source))) => {
                self.last = Some((model, review.into()));
                self.source = source;
            }
            Some(Ok(Done::Preview(preview))) => self.preview = Some(preview),
            Some(Ok(Done::Report(path, None))) => cx.notice(format!("Saved {}", file_name(&path))),
            Some(Ok(Done::Report(path, Some(cause)))) => {
                cx.fail(&format!("{} was saved without pictures", file_name(&path)), cause)
            }
            Some(Err(detail)) => {
                self.cancel(cx);
                cx.fail("Could not finish the check", detail);
            }
            None => {}
        }
        self.preview.take_if(|preview| !Arc::ptr_eq(&preview.base, &cx.document.model));
        self.log.take_if(|log| !Arc::ptr_eq(&log.result, cx.editor.model()));
        if cx.is_active() && self.job.is_none() && self.last.is_some() && self.of(cx.document).is_none() {
            self.start(None, cx);
        }
        self.update_maps(cx);
    }

    fn update_maps(&mut self, cx: &mut Context) {
        self.maps
            .wanted
            .take_if(|wanted| matches!(wanted, Subject::Deviation { .. }) && self.source.is_none());
        let repaired =
            self.preview.as_ref().map(|preview| &preview.healed).filter(|healed| !healed.repairs.is_empty());
        let subject = repaired.map(|_| Subject::Repaired).or(self.maps.wanted).filter(|_| cx.is_active());
        let wanted = subject.zip(self.of(cx.document).cloned());
        let document = cx.document;
        let drawn = || match (repaired, subject, &self.source) {
            (Some(healed), ..) => Arc::new(healed.model.clone()),
            (_, Some(Subject::Deviation { of_source: true }), Some(source)) => source.1.clone(),
            _ => document.model.clone(),
        };
        self.maps.follow(wanted, drawn, self.profile(), cx);
    }
}
