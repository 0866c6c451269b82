//! `planish fit`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use planish_exchange::{Encoded, Format, ModelFormat, Outputs, ReadOptions, Source};
use planish_fit::{Continuity, Fitted, Law, Method, Options, Parameters, Poles, Spacing, fit};
use planish_model::{FaceRef, Model, Progress};
use serde_json::json;

use super::mesh::positive;
use super::output::{self, Failure, Outcome, Problems, counted};
use super::{formats, session};
use crate::fitting;
use crate::report::figure;
use crate::save::{self, Request};

/// An enum for clap whose variants stand for those of the library.
macro_rules! choices {
    ($name:ident for $target:ty { $($(#[$about:meta])* $variant:ident = $other:expr,)* }) => {
        #[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
        enum $name { $($(#[$about])* $variant,)* }

        impl From<$name> for $target {
            fn from(choice: $name) -> Self {
                match choice { $($name::$variant => $other,)* }
            }
        }
    };
}

choices!(Tool for Option<Method> {
    /// The one that suits the points
    Auto = Some(Method::Auto),
    /// A surface round an axis, such as a column or a vase
    Cylindrical = Some(Method::Cylindrical),
    /// A surface round a centre, such as a pebble or a helmet
    Spherical = Some(Method::Spherical),
    /// A flat curve round a centre
    Polar = Some(Method::Polar),
    /// A curve through every point, in order
    Curve = Some(Method::Curve),
    /// A curve through few of many points, in order
    Rebuild = Some(Method::Rebuild),
    /// A surface through rows of points
    Grid = Some(Method::Grid),
    /// A profile from a table of angles and radii
    RadiusLaw = Some(Method::RadiusLaw),
    /// In a model: moves the first of two --faces to meet the second smoothly
    Match = None,
    /// In a model: joins three or more --faces smoothly round their vertex
    Ring = None,
});
choices!(PoleChoice for Poles { Auto = Poles::Auto, Open = Poles::Open, Flat = Poles::Flat, Cap = Poles::Cap, });
choices!(LawChoice for Law { Smooth = Law::Smooth, Rests = Law::Rests, });
choices!(Smoothness for Continuity { G1 = Continuity::G1, G2 = Continuity::G2, });
choices!(SpacingChoice for Spacing {
    CrossProducts = Spacing::CrossProducts,
    Length = Spacing::Length,
    Turning = Spacing::Turning,
    Weighted = Spacing::Weighted,
});
choices!(ParameterChoice for Parameters {
    Orthogonal = Parameters::Orthogonal,
    W0 = Parameters::Orthogonal0,
    W1 = Parameters::Orthogonal1,
    W2 = Parameters::Orthogonal2,
    Circle = Parameters::CircleOrthogonal,
    Arc = Parameters::Arc,
    Chord = Parameters::Chord,
    Centripetal = Parameters::Centripetal,
    Uniform = Parameters::Uniform,
});

#[derive(clap::Args)]
pub(super) struct FitArgs {
    /// A point file (XYZ, CSV or PLY) or a mesh; for match and ring, a model
    #[arg(value_name = "POINTS")]
    file: PathBuf,
    #[arg(short, long, value_name = "OUT", help = formats::to_write(Format::saves_models))]
    output: PathBuf,
    /// What to make
    #[arg(long, value_enum, value_name = "M", default_value = "auto")]
    method: Tool,
    /// How far a point may be from the result [default: about 1/2000 of the points' size]
    #[arg(long, value_name = "MM", value_parser = positive, allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// Also write each point with its deviation, as CSV
    #[arg(long, value_name = "OUT.csv")]
    deviations: Option<PathBuf>,
    /// Spherical: what to do about the holes round the poles
    #[arg(long, value_enum, default_value = "auto")]
    poles: PoleChoice,
    /// Curve: how the points' parameters are chosen
    #[arg(long, value_enum, default_value = "orthogonal")]
    parameters: ParameterChoice,
    /// Rebuild: where the points go
    #[arg(long, value_enum, default_value = "cross-products")]
    spacing: SpacingChoice,
    /// Rebuild: so many points on each smooth stretch
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(2..))]
    count: Option<u16>,
    /// Grid: the number of points in a row [default: found from the points]
    #[arg(long, value_name = "N")]
    columns: Option<usize>,
    /// Radius law: a spline through the entries, or from rest to rest as a cam
    #[arg(long, value_enum, default_value = "smooth")]
    law: LawChoice,
    /// Match and ring: the faces' STEP ids
    #[arg(long, value_name = "ID,…", value_delimiter = ',', value_parser = super::records::id)]
    #[arg(required_if_eq_any = [("method", "match"), ("method", "ring")])]
    faces: Vec<u64>,
    /// Match: one tangent plane, or one curvature too
    #[arg(long, value_enum, ignore_case = true, default_value = "g1")]
    continuity: Smoothness,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &FitArgs, options: &ReadOptions) -> Result<Outcome, Failure> {
    let format = ModelFormat::from_path(&args.output)
        .ok_or_else(|| Failure::about(&args.output, formats::must_end(Format::saves_models)))?;
    match args.method.into() {
        Some(_) if !args.faces.is_empty() => Err(Failure::new("--faces is only for --method match and ring")),
        Some(method) => fit_points(args, method, format, options),
        None => join_faces(args, format, options),
    }
}

fn prepare(
    model: &Model,
    path: &Path,
    format: ModelFormat,
    source: Option<&Source>,
    progress: &Progress,
) -> Result<Encoded, Failure> {
    let request = Request { path, format, source, tolerance_mm: None, measured: true };
    let (encoded, _) =
        save::prepare(model, request, progress).map_err(|cause| Failure::about(path, cause))?;
    output::note_losses(encoded.losses());
    Ok(encoded)
}

fn fit_points(
    args: &FitArgs,
    method: Method,
    format: ModelFormat,
    reading: &ReadOptions,
) -> Result<Outcome, Failure> {
    let (fitted, tolerance, warnings, encoded) = session::watched(|progress| {
        let (points, warnings) = fitting::points_for(method, &args.file, reading, progress)
            .map_err(|cause| Failure::about(&args.file, cause))?;
        Problems::new(&warnings).report(&args.file);
        let tolerance = args.tolerance.unwrap_or_else(|| fitting::default_tolerance_mm(&points, method));
        let mut options = Options::new(method, tolerance);
        (options.poles, options.parameters, options.spacing) =
            (args.poles.into(), args.parameters.into(), args.spacing.into());
        (options.count, options.columns, options.law) =
            (args.count.map(usize::from), args.columns, args.law.into());
        let fitted = fit(&points, &options, progress).map_err(|cause| Failure::about(&args.file, cause))?;
        let encoded = prepare(&fitting::model_of(&fitted), &args.output, format, None, progress)?;
        Ok((fitted, options.tolerance_mm, warnings, encoded))
    })?;
    let mut outputs = Outputs::default();
    encoded.stage(&mut outputs).map_err(|error| Failure::unwritable(&args.output, error))?;
    if let Some(path) = &args.deviations {
        outputs
            .stage(path, |out| write_deviations(out, &fitted))
            .map_err(|error| Failure::unwritable(path, error))?;
    }
    outputs.commit().map_err(|(path, error)| Failure::unwritable(&path, error))?;
    let (met, output) = (fitted.worst_mm <= tolerance, args.output.display().to_string());
    if args.json {
        let tool = <Tool as clap::ValueEnum>::value_variants()
            .iter()
            .find(|&&tool| Option::from(tool) == Some(fitted.method));
        output::print_json(&json!({
            "output": output,
            "method": tool.and_then(clap::ValueEnum::to_possible_value).map(|value| value.get_name().to_owned()),
            "reason": fitted.reason,
            "points": fitted.points.len(),
            "control_points": fitted.control_points,
            "tolerance": tolerance,
            "tolerance_met": met,
            "max_deviation": fitted.worst_mm,
            "rms_deviation": fitted.rms_mm,
            "unseen_rms_deviation": fitted.unseen_rms_mm,
            "centre": fitted.frame.map(|frame| frame.origin.to_array()),
            "axis": fitted.frame.map(|frame| frame.z.to_array()),
            "losses": encoded.losses(),
            "problems": Problems::new(&warnings),
        }))?;
    } else {
        let (name, points) =
            (fitting::name_of(fitted.method).to_lowercase(), counted(fitted.points.len(), "point", "points"));
        let [worst, rms] = [fitted.worst_mm, fitted.rms_mm].map(|mm| figure((mm * 1e9).round() / 1e9, 3));
        let controls = fitted.control_points;
        output::print(|out| {
            writeln!(
                out,
                "{output}: {name} with {controls} control points; {points} within {worst} mm, rms {rms} mm"
            )?;
            fitted.reason.iter().try_for_each(|reason| writeln!(out, "  chosen as {reason}"))
        })?;
    }
    if !met {
        let cause = "finer knots would only follow noise, or the points are too few for the detail";
        let cause = if fitted.method == Method::Rebuild { "more points are needed" } else { cause };
        let worst = figure(fitted.worst_mm, 3);
        _ = writeln!(
            io::stderr(),
            "error: the tolerance of {tolerance} mm is not met, but {worst} mm: {cause}"
        );
    }
    Ok(if met { Outcome::Done } else { Outcome::DoneWithErrors })
}

fn write_deviations(out: &mut dyn Write, fitted: &Fitted) -> io::Result<()> {
    writeln!(out, "x,y,z,deviation")?;
    let mut rows = fitted.points.iter().zip(&fitted.deviations_mm);
    rows.try_for_each(|(point, deviation)| writeln!(out, "{},{},{},{deviation}", point.x, point.y, point.z))
}

fn join_faces(args: &FitArgs, format: ModelFormat, reading: &ReadOptions) -> Result<Outcome, Failure> {
    let (joined, encoded, found) = session::watched(|progress| {
        let source =
            Source::open(&args.file, reading, progress).map_err(|error| Failure::about(&args.file, error))?;
        let find = |&id: &u64| FaceRef::with_id(source.model(), id).ok_or(format!("there is no face #{id}"));
        let faces = args.faces.iter().map(find).collect::<Result<Vec<_>, _>>();
        let continuity = (args.method == Tool::Match).then_some(args.continuity.into());
        let (model, joined) = faces
            .and_then(|faces| {
                planish_fit::join_faces(source.model(), &faces, continuity).map_err(|error| error.to_string())
            })
            .map_err(|cause| Failure::about(&args.file, cause))?;
        let encoded = prepare(&model, &args.output, format, Some(&source), progress)?;
        Ok((joined, encoded, source.model().problems.clone()))
    })?;
    if args.deviations.is_some() {
        output::note_losses(&["A join has no points, so no table of deviations is written.".into()]);
    }
    let problems = Problems::new(&found);
    let outcome = problems.report(&args.file);
    encoded.write().map_err(|error| Failure::unwritable(&args.output, error))?;
    let (output, angle) = (args.output.display().to_string(), joined.angle_rad.map(f64::to_degrees));
    if args.json {
        output::print_json(&json!({
            "output": output,
            "gap": joined.gap_mm,
            "angle": angle,
            "curvature": joined.curvature,
            "moved": joined.moved_mm,
            "losses": encoded.losses(),
            "problems": problems,
        }))?;
    } else {
        let ([before, after], moved) = (angle, figure(joined.moved_mm, 3));
        let angles = format!("the faces met at up to {before:.4}°, and now at {after:.4}°");
        output::print(|out| writeln!(out, "{output}: {angles}; they moved by up to {moved} mm"))?;
    }
    Ok(if joined.is_smooth() { outcome } else { Outcome::DoneWithErrors })
}
