//! The arguments of `planish develop`, and what its tools do alike.

use std::path::{Path, PathBuf};

use planish_develop::{Adjustment, Bridging, Direction, Method, Refusal};
use planish_exchange::{ModelFormat, Source};
use planish_flatten::{Pattern, PatternFormat};
use planish_model::{Model, Progress};
use serde_json::{Value, json};

use crate::cli::flatten::{one_of, strain_limit};
use crate::cli::mesh::positive;
use crate::cli::output::{self, Failure};
use crate::cli::pattern::{DrawingArgs, FacesArg};
use crate::cli::{formats, session};
use crate::report::develop_names::{ADJUSTMENTS, APPROXIMATIONS, BRIDGINGS, DIRECTIONS};
use crate::save::{self, Request};

/// How many refused faces go to standard error. The JSON has them all.
pub(super) const LISTED: usize = 20;

#[derive(clap::Args)]
pub(in crate::cli) struct DevelopArgs {
    #[arg(help = formats::any_model())]
    pub(super) file: PathBuf,
    /// Approximate the faces, and write the pieces: flat as .dxf, .svg, .pdf or .obj, or in space as .step
    #[arg(short, long, value_name = "OUT")]
    pub(super) output: Option<PathBuf>,
    #[command(flatten)]
    pub(super) faces: FacesArg,
    /// How to approximate
    #[arg(long, value_name = "M", value_parser = one_of(&APPROXIMATIONS), default_value = "auto")]
    pub(super) method: std::option::Option<Method>,
    /// The greatest distance between a face and its pieces [default: about 1/1000 of the faces' size]
    #[arg(long, value_name = "MM", value_parser = positive, allow_negative_numbers = true)]
    pub(super) tolerance: Option<f64>,
    /// The strain up to which a face counts as nearly developable, such as 2% or 0.02
    #[arg(long, value_name = "LIMIT", value_parser = strain_limit, allow_hyphen_values = true, default_value = "2%")]
    pub(super) max_strain: f64,
    /// The parameter of the surface along which strips run
    #[arg(long, value_name = "WAY", value_parser = one_of(&DIRECTIONS), default_value = "auto")]
    pub(super) direction: std::option::Option<Direction>,
    /// geodesic-strips: what the triangles minimise
    #[arg(long, value_name = "COST", value_parser = one_of(&BRIDGINGS), default_value = "length")]
    pub(super) bridges: Bridging,
    /// Write STEP with the model as well as the pieces
    #[arg(long, requires = "output")]
    pub(super) add: bool,
    /// Print one JSON object
    #[arg(long)]
    pub(super) json: bool,
    #[command(flatten)]
    pub(super) design: DesignArgs,
    #[command(flatten)]
    pub(super) drawing: DrawingArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Design")]
pub(super) struct DesignArgs {
    /// Make a bendable strip between two edges, by their #id; the second may move
    #[arg(long, value_name = "FIXED,MOVING", value_parser = edge_ids, requires = "output")]
    #[arg(conflicts_with_all = ["faces", "method", "tolerance", "relax"])]
    pub(super) strip: Option<[u64; 2]>,
    /// How far the second edge may move [default: a tenth of the strip's width]
    #[arg(long, value_name = "MM", value_parser = positive, allow_negative_numbers = true, requires = "strip")]
    pub(super) band: Option<f64>,
    /// How the second edge is adjusted
    #[arg(long, value_name = "HOW", value_parser = one_of(&ADJUSTMENTS), default_value = "global", requires = "strip")]
    pub(super) adjust: Adjustment,
    /// The points along each edge of the strip
    #[arg(long, value_name = "N", default_value_t = planish_develop::StripOptions::default().points, requires = "strip")]
    pub(super) points: usize,
    /// Make one NURBS face more developable, keeping its boundary, and write the model as STEP
    #[arg(long, requires = "output", conflicts_with_all = ["method", "tolerance", "add"])]
    pub(super) relax: bool,
    /// The scale of the movement that is allowed; a penalty, not a bound [default: 1/100 of the face's size]
    #[arg(long, value_name = "MM", value_parser = positive, allow_negative_numbers = true, requires = "relax")]
    pub(super) distance: Option<f64>,
    /// Keep the tangent planes along the boundary too
    #[arg(long, requires = "relax")]
    pub(super) keep_tangency: bool,
}

fn edge_ids(text: &str) -> Result<[u64; 2], &'static str> {
    let ids: Option<Vec<u64>> =
        text.split(',').map(|id| id.trim().trim_start_matches('#').parse().ok()).collect();
    ids.and_then(|ids| ids.try_into().ok()).ok_or("it must be the ids of two edges, such as 21,48")
}

/// Where a result goes.
#[derive(Clone, Copy)]
pub(super) enum Target<'a> {
    Flat(&'a Path, PatternFormat),
    Step(&'a Path),
}

/// A command's arguments, and its file.
pub(super) struct Run<'a> {
    pub(super) args: &'a DevelopArgs,
    pub(super) source: &'static Source,
}

/// A refusal, and the flag that would avoid it.
pub(super) fn with_advice(refusal: &Refusal) -> String {
    let advice = refusal.enough_tolerance_mm.map(|mm| format!(" (--tolerance {mm})"));
    format!("{refusal}{}", advice.unwrap_or_default())
}

impl Run<'_> {
    pub(super) fn model(&self) -> &'static Model {
        self.source.model()
    }

    pub(super) fn work<T, E: std::fmt::Display>(
        &self,
        work: impl FnOnce(&Progress) -> Result<T, E>,
    ) -> Result<T, Failure> {
        session::watched(work).map_err(|error| Failure::about(&self.args.file, error))
    }

    pub(super) fn say(&self, severity: &str, message: impl std::fmt::Display) {
        output::say(severity, &self.args.file, &message.to_string());
    }

    /// Lists what was skipped or assumed, each note with the name of its face.
    pub(super) fn note<'n>(&self, faces: impl Iterator<Item = (String, &'n [String])>) {
        let mut notes =
            faces.flat_map(|(face, notes)| notes.iter().map(move |note| format!("{face}: {note}")));
        notes.by_ref().take(LISTED).for_each(|note| self.say("warning", note));
        if let more @ 1.. = notes.count() {
            self.say("warning", format_args!("{more} more notes; --json lists them all"));
        }
    }

    /// Lists the faces that were left out, and gives them as JSON.
    pub(super) fn refused(&self, refused: &[Refusal]) -> Value {
        refused.iter().take(LISTED).for_each(|refusal| self.say("error", with_advice(refusal)));
        if let more @ 1.. = refused.len().saturating_sub(LISTED) {
            self.say("error", format_args!("{more} more faces were left out; --json lists them all"));
        }
        let entry = |refusal: &Refusal| json!({ "id": refusal.id.get(), "reason": refusal.to_string(), "instead": refusal.instead.map(Method::name), "enough_tolerance": refusal.enough_tolerance_mm });
        refused.iter().map(entry).collect()
    }

    /// Writes a pattern, or the same pieces in space.
    pub(super) fn write(
        &self,
        target: Target,
        pattern: &Pattern,
        pieces: impl FnOnce() -> Model,
    ) -> Result<(), Failure> {
        match target {
            Target::Flat(output, format) => self.args.drawing.write(pattern, output, format),
            Target::Step(output) if self.args.add => {
                let edited = planish_edit::insert(self.model(), &pieces(), &[0])
                    .map_err(|error| Failure::about(output, error))?;
                self.write_step(&edited.model, output, Some(self.source))
            }
            Target::Step(output) => self.write_step(&pieces(), output, None),
        }
    }

    pub(super) fn write_step(
        &self,
        model: &Model,
        path: &Path,
        source: Option<&Source>,
    ) -> Result<(), Failure> {
        let request =
            Request { path, format: ModelFormat::Ap242, source, tolerance_mm: None, measured: false };
        let (encoded, _) = self.work(|progress| save::prepare(model, request, progress))?;
        encoded.losses().iter().for_each(|loss| self.say("note", loss));
        encoded.write().map_err(|error| Failure::unwritable(path, error))
    }
}

impl<'a> Target<'a> {
    pub(super) fn path(self) -> &'a Path {
        let (Self::Flat(path, _) | Self::Step(path)) = self;
        path
    }
}
