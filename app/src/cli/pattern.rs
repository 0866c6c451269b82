//! What the commands that write flat patterns share: the choice of faces, the drawing's options and the summary.

use std::path::Path;

use clap::ValueEnum;
use planish_flatten::{DrawingOptions, FaceRef, Paper, Pattern, PatternFormat, Strain, choose_faces};
use planish_model::Model;
use serde_json::{Value, json};

use super::mesh::positive;
use super::output::{Failure, counted};
use crate::report::figure;

#[derive(clap::Args)]
pub(super) struct FacesArg {
    /// The faces, by their #id in the file [default: all]
    #[arg(long, value_name = "ID,…", value_delimiter = ',', value_parser = face_id)]
    faces: Vec<u64>,
}

fn face_id(text: &str) -> Result<u64, &'static str> {
    text.trim().trim_start_matches('#').parse().map_err(|_| "it must be a face's id, such as 412 or #412")
}

impl FacesArg {
    pub(super) fn choose(&self, model: &Model, file: &Path) -> Result<Vec<FaceRef>, Failure> {
        choose_faces(model, &self.faces).map_err(|error| Failure::about(file, error))
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum PaperArg {
    A4,
    A3,
    A0,
    Letter,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Drawing")]
pub(super) struct DrawingArgs {
    /// Add this much outside every outline, and mark the true one
    #[arg(long, value_name = "MM", value_parser = margin, allow_negative_numbers = true)]
    allowance: Option<f64>,
    /// Add glue tabs of this height along one side of each seam
    #[arg(long, value_name = "MM", value_parser = margin, allow_negative_numbers = true, conflicts_with = "allowance")]
    tabs: Option<f64>,
    /// Rebuild curved outlines as splines through few points, within this distance
    #[arg(long, value_name = "MM", value_parser = margin, allow_negative_numbers = true)]
    rebuild: Option<f64>,
    /// Put numbered matching marks on both sides of each seam
    #[arg(long)]
    marks: bool,
    /// Leave out all text
    #[arg(long)]
    no_labels: bool,
    /// The pages of a PDF file
    #[arg(long, value_name = "SIZE", default_value = "a4", ignore_case = true)]
    paper: PaperArg,
}

fn margin(text: &str) -> Result<f64, &'static str> {
    Some(positive(text)?).filter(|&mm| mm <= 1000.0).ok_or("it must be at most 1000 mm")
}

impl DrawingArgs {
    pub(super) fn write(
        &self,
        pattern: &Pattern,
        output: &Path,
        format: PatternFormat,
    ) -> Result<(), Failure> {
        let mut options = DrawingOptions::default();
        (options.allowance_mm, options.tabs_mm) = (self.allowance.unwrap_or(0.0), self.tabs.unwrap_or(0.0));
        (options.matching_marks, options.labels) = (self.marks, !self.no_labels);
        options.rebuild_mm = self.rebuild.unwrap_or(0.0);
        options.paper = match self.paper {
            PaperArg::A4 => Paper::A4,
            PaperArg::A3 => Paper::A3,
            PaperArg::A0 => Paper::A0,
            PaperArg::Letter => Paper::Letter,
        };
        pattern.write(output, format, &options).map_err(|error| Failure::unwritable(output, error))
    }
}

/// The JSON fields of any pattern.
pub(super) fn summary(pattern: &Pattern, strain: &Strain) -> Value {
    let worst = strain.worst.iter().map(|place| {
        json!({ "piece": place.piece + 1, "strain": place.strain, "at": place.space.to_array(), "flat": place.flat.to_array() })
    });
    let [min, max] = pattern.bounds();
    json!({
        "pieces": pattern.pieces.len(),
        "triangles": pattern.triangle_count(),
        "flat_area": pattern.flat_area(),
        "surface_area": strain.true_area,
        "size": (max - min).to_array(),
        "seam_length": pattern.seam_length(),
        "max_strain": strain.max(),
        "max_stretch": strain.max_stretch,
        "max_shrink": strain.max_shrink,
        "mean_strain": strain.mean,
        "strain_99": strain.percentile_99,
        "area_error": strain.area_error,
        "length_error": strain.length_error,
        "max_angle_change": strain.max_angle_rad.to_degrees(),
        "energy": strain.energy,
        "flipped": strain.flipped,
        "worst": worst.collect::<Vec<_>>(),
    })
}

/// Any pattern in a few words.
pub(super) fn describe(pattern: &Pattern, strain: &Strain) -> String {
    let ([min, max], pieces) = (pattern.bounds(), counted(pattern.pieces.len(), "piece", "pieces"));
    let [width, height, area] =
        [max.x - min.x, max.y - min.y, pattern.flat_area()].map(|value| figure(value, 6));
    let strain = match [strain.max_stretch, strain.max_shrink].map(|share| 100.0 * share) {
        [..0.005, ..0.005] => "no strain".into(),
        [stretch, shrink] => format!("stretch up to {stretch:.2}%, shrink up to {shrink:.2}%"),
    };
    format!("{pieces}, {area} mm² within {width} × {height} mm; {strain}")
}
