//! `planish mesh`.

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use planish_exchange::{Format, MeshFormat, ReadOptions, WriteError, write_mesh};
use planish_model::Model;
use planish_tessellate::{Options, tessellate};
use serde::Serialize;

use super::output::{self, Failure, Outcome, Problems, counted};
use super::{formats, mesh_comparison, session};
use crate::meshers::{self, Mesher};

#[derive(clap::Args)]
pub(super) struct MeshArgs {
    #[arg(help = formats::any_model())]
    file: PathBuf,
    #[arg(short, long, value_name = "OUT", required_unless_present = "compare")]
    #[arg(help = formats::to_write(Format::saves_meshes))]
    output: Option<PathBuf>,
    /// The greatest distance between a surface and its triangles [default: about 1/4000 of the model's size]
    #[arg(long, value_name = "MM", value_parser = positive, allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// The most that a curve or surface may turn from one vertex to the next
    #[arg(long, value_name = "DEG", value_parser = positive, allow_negative_numbers = true)]
    #[arg(default_value_t = Options::DEFAULT_ANGLE_RAD.to_degrees().round())]
    angle: f64,
    /// What the mesh is for
    #[arg(long, value_enum, value_name = "M", default_value = "adaptive")]
    method: Mesher,
    /// For isotropic and grid meshes [default: 1/40 of the model's size]
    #[arg(long, value_name = "MM", value_parser = positive, allow_negative_numbers = true)]
    edge_length: Option<f64>,
    /// Leave out the bodies that the file hides
    #[arg(long, conflicts_with = "compare")]
    skip_hidden: bool,
    /// Write nothing, but print each method's triangles, measured error, time and quality
    #[arg(long, conflicts_with_all = ["output", "method"])]
    compare: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn positive(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|number: &f64| number.is_finite() && *number > 0.0);
    number.ok_or("it must be a positive number, such as 0.5")
}

#[derive(Serialize)]
struct Summary<'a> {
    output: String,
    method: Mesher,
    triangles: u64,
    failed_faces: usize,
    tolerance: f64,
    angle: f64,
    losses: &'a [String],
    problems: &'a Problems<'a>,
}

impl MeshArgs {
    fn options(&self, model: &Model) -> Options {
        // Whoever names only an edge length wants that to decide the triangles' size.
        let tolerance = self.tolerance.or(self.edge_length.map(|edge| edge / 8.0));
        let tolerance = tolerance.unwrap_or_else(|| Options::for_model(model).tolerance_mm);
        self.method.options(Options::new(tolerance, self.angle.to_radians()), self.edge_length)
    }
}

fn compare(args: &MeshArgs, reading: &ReadOptions) -> Result<Outcome, Failure> {
    let (model, trials, sizes) = session::watched(|progress| {
        let model = session::read(&args.file, reading, progress)?;
        let options = args.options(model);
        let edge = args.edge_length.unwrap_or_else(|| Options::default_edge_mm(model));
        let trials = meshers::compare(model, &meshers::all_faces(model), &options, edge, progress);
        Ok((model, trials.map_err(|cause| Failure::about(&args.file, cause))?, [options.tolerance_mm, edge]))
    })?;
    let outcome = Problems::new(model.problems.iter()).report(&args.file);
    mesh_comparison::print(&trials, sizes, args.json)?;
    Ok(if trials.iter().any(|trial| trial.failed_faces > 0) { Outcome::DoneWithErrors } else { outcome })
}

pub(super) fn run(args: &MeshArgs, options: &ReadOptions) -> Result<Outcome, Failure> {
    let MeshArgs { file, output: Some(output), angle, .. } = args else { return compare(args, options) };
    if args.edge_length.is_some() && !args.method.has_edge_length() {
        return Err(Failure::new("--edge-length is only for --method isotropic and grid"));
    }
    let format = MeshFormat::from_path(output)
        .ok_or_else(|| Failure::about(output, formats::must_end(Format::saves_meshes)))?;
    let (model, mesh, tolerance, written) = session::watched(|progress| {
        let mut model = session::read(file, options, progress)?;
        if args.skip_hidden {
            model = Box::leak(Box::new(model.visible()));
        }
        let fineness = args.options(model);
        let mesh = tessellate(model, &fineness, progress);
        let mesh = ManuallyDrop::new(mesh.map_err(|error| Failure::about(file, error))?);
        let written = write_mesh(output, format, model, &mesh, progress);
        Ok((model, mesh, fineness.tolerance_mm, written))
    })?;
    let problems = Problems::new(model.problems.iter().chain(mesh.problems()));
    let outcome = problems.report(file);
    let triangles = written.map_err(|error| match error {
        WriteError::NoTriangles => Failure::about(file, error),
        _ => Failure::about(output, error),
    })?;
    let mut losses = format.losses(model);
    if model.placed_bodies().iter().any(|placed| placed.body.hidden && placed.body.shape.face_count() > 0) {
        losses.push("--skip-hidden leaves hidden bodies out.".into());
    }
    losses.extend(format.rounding_loss(model, &mesh, tolerance));
    output::note_losses(&losses);
    let (output, failed_faces) = (output.display().to_string(), problems.failed_faces());
    if args.json {
        output::print_json(&Summary {
            output,
            method: args.method,
            triangles,
            failed_faces,
            tolerance,
            angle: *angle,
            losses: &losses,
            problems: &problems,
        })?;
    } else {
        let failed =
            (failed_faces > 0).then(|| format!("; {} failed", counted(failed_faces, "face", "faces")));
        let failed = failed.unwrap_or_default();
        output::print(|out| writeln!(out, "{output}: {triangles} triangles within {tolerance} mm{failed}"))?;
    }
    Ok(outcome)
}
