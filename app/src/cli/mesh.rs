//! `planish mesh`.

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use planish_exchange::{MeshFormat, ReadOptions, WriteError, write_mesh};
use planish_tessellate::{Options, tessellate};
use serde::Serialize;

use super::output::{self, Failure, Outcome, Problems, counted};
use super::session;

#[derive(clap::Args)]
pub(super) struct MeshArgs {
    /// A STEP file, a lightweight model, or an STL, OBJ or PLY mesh
    file: PathBuf,
    /// The file to write: .stl, .obj, .ply, .3mf or .glb
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The greatest distance between a surface and its triangles [default: about 1/4000 of the model's size]
    #[arg(long, value_name = "MM", value_parser = positive, allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// The most that a curve or surface may turn from one vertex to the next
    #[arg(long, value_name = "DEG", value_parser = positive, allow_negative_numbers = true)]
    #[arg(default_value_t = Options::DEFAULT_ANGLE_RAD.to_degrees().round())]
    angle: f64,
    /// Print one JSON object
    #[arg(long)]
    pub(super) json: bool,
}

pub(super) fn positive(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|number: &f64| number.is_finite() && *number > 0.0);
    number.ok_or("it must be a positive number, such as 0.5")
}

#[derive(Serialize)]
struct Summary<'a> {
    output: String,
    triangles: u64,
    failed_faces: usize,
    tolerance: f64,
    angle: f64,
    problems: &'a Problems<'a>,
}

pub(super) fn run(args: &MeshArgs, options: &ReadOptions) -> Result<Outcome, Failure> {
    let MeshArgs { file, output, angle, .. } = args;
    let format = MeshFormat::from_path(output)
        .ok_or_else(|| Failure::about(output, "the name must end in .stl, .obj, .ply, .3mf or .glb"))?;
    if output.canonicalize().is_ok_and(|output| file.canonicalize().is_ok_and(|file| file == output)) {
        return Err(Failure::about(output, "this is the input; choose another name"));
    }
    let (model, mesh, tolerance, written) = session::watched(|progress| {
        let model = session::read(file, options, progress)?;
        let tolerance = args.tolerance.unwrap_or_else(|| Options::for_model(model).tolerance_mm);
        let mesh = tessellate(model, &Options::new(tolerance, angle.to_radians()), progress);
        let mesh = ManuallyDrop::new(mesh.map_err(|error| Failure::about(file, error))?);
        let written = write_mesh(output, format, model, &mesh, progress);
        Ok((model, mesh, tolerance, written))
    })?;
    let problems = Problems::new(model.problems.iter().chain(mesh.problems()));
    let outcome = problems.report(file);
    let triangles = written.map_err(|error| match error {
        WriteError::NoTriangles => Failure::about(file, error),
        _ => Failure::about(output, error),
    })?;
    let (output, failed_faces) = (output.display().to_string(), problems.failed_faces());
    if args.json {
        output::print_json(&Summary {
            output,
            triangles,
            failed_faces,
            tolerance,
            angle: *angle,
            problems: &problems,
        })?;
    } else {
        let failed = if failed_faces > 0 {
            format!("; {} failed", counted(failed_faces, "face", "faces"))
        } else {
            String::new()
        };
        output::print(|out| writeln!(out, "{output}: {triangles} triangles within {tolerance} mm{failed}"))?;
    }
    Ok(outcome)
}
