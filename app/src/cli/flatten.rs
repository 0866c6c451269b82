//! `planish flatten`.

use std::io::Write;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use glam::DVec3;
use planish_exchange::ReadOptions;
use planish_flatten::{Diagonals, Flattened, Method, Note, Options, PatternFormat, flatten};
use planish_model::Severity;
use serde_json::{Value, json};

use super::mesh::positive;
use super::output::{self, Failure, Outcome, Problems, counted};
use super::pattern::{self, DrawingArgs, FacesArg};
use super::{formats, session};
use crate::report::figure;
use crate::report::flatten_names::{DIAGONALS, METHODS, Named, names};

#[derive(clap::Args)]
pub(super) struct FlattenArgs {
    #[arg(help = formats::any_model())]
    file: PathBuf,
    /// The file to write: .dxf, .svg, .pdf or .obj
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    faces: FacesArg,
    /// The greatest distance between a surface and its triangles [default: about 1/4000 of the faces' size]
    #[arg(long, value_name = "MM", value_parser = positive, allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// How to lay the faces flat
    #[arg(long, value_name = "M", value_parser = one_of(&METHODS), default_value = "auto")]
    method: Method,
    /// Cut and split until stretch and shrink are within this, such as 2% or 0.02
    #[arg(long, value_name = "LIMIT", value_parser = strain_limit, allow_hyphen_values = true)]
    max_strain: Option<f64>,
    /// Cut a seam through these points first; may be repeated
    #[arg(long, value_name = "X,Y,Z:X,Y,Z…", value_parser = seam, allow_hyphen_values = true)]
    seam: Vec<Vec<DVec3>>,
    /// Put the seam of a tube, cone or closed shape through this point
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    seam_through: Option<DVec3>,
    /// Unfold solids of constant thickness
    #[arg(long, conflicts_with_all = ["method", "seam", "seam_through"])]
    sheet_metal: bool,
    /// Where in a bend the length is kept, as a share of the thickness from the inside
    #[arg(long, value_name = "K", requires = "sheet_metal", allow_negative_numbers = true)]
    #[arg(default_value_t = Options::default().k_factor)]
    k_factor: f64,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    papers: PaperMethodArgs,
    #[command(flatten)]
    drawing: DrawingArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Methods")]
struct PaperMethodArgs {
    /// isoparametric, principal and unfold: the points along each side of the grid
    #[arg(long, value_name = "N", default_value_t = Options::default().grid)]
    grid: usize,
    /// unfold: how the grid is triangulated
    #[arg(long, value_name = "PATTERN", value_parser = one_of(&DIAGONALS), default_value = "regular")]
    diagonals: Diagonals,
    /// unfold: stop before energy is released
    #[arg(long)]
    no_release: bool,
    /// virtual-boundary: the nodes of the ring
    #[arg(long, value_name = "N", default_value_t = Options::default().ring_nodes)]
    ring_nodes: usize,
    /// relief-cuts: cut to vertices whose Gaussian curvature is larger, in 1/mm² [default: the eight most curved]
    #[arg(long, value_name = "K", value_parser = positive, allow_negative_numbers = true)]
    curvature_threshold: Option<f64>,
}

pub(super) fn one_of<T: Copy + Send + Sync>(table: &'static [Named<T>]) -> impl TypedValueParser<Value = T> {
    let words =
        PossibleValuesParser::new(table.iter().map(|named| PossibleValue::new(named.1).help(named.3)));
    words.map(|word| table.iter().find(|named| named.1 == word).unwrap_or(&table[0]).0)
}

pub(super) fn strain_limit(text: &str) -> Result<f64, &'static str> {
    let share =
        text.strip_suffix('%').map_or_else(|| positive(text), |text| Ok(positive(text.trim())? / 100.0));
    share.ok().filter(|&share| share < 1.0).ok_or("it must be above 0 and below 100%, such as 2% or 0.02")
}

fn point(text: &str) -> Result<DVec3, &'static str> {
    let parts: Option<Vec<f64>> = text.split(',').map(|part| part.trim().parse().ok()).collect();
    let point = parts.filter(|parts| parts.len() == 3).map(|parts| DVec3::from_slice(&parts));
    point.filter(|point| point.is_finite()).ok_or("a point is three numbers, such as 0,-25,10")
}

fn seam(text: &str) -> Result<Vec<DVec3>, &'static str> {
    text.split(':').map(point).collect()
}

impl FlattenArgs {
    fn options(&self) -> Options {
        let (mut options, papers) = (Options::default(), &self.papers);
        (options.method, options.tolerance_mm, options.max_strain) =
            (self.method, self.tolerance, self.max_strain);
        (options.sheet_metal, options.k_factor) = (self.sheet_metal, self.k_factor);
        (options.seams, options.seam_through) = (self.seam.clone(), self.seam_through);
        (options.grid, options.diagonals, options.energy_release) =
            (papers.grid, papers.diagonals, !papers.no_release);
        (options.ring_nodes, options.curvature_threshold) = (papers.ring_nodes, papers.curvature_threshold);
        options
    }
}

pub(super) fn run(args: &FlattenArgs, options: &ReadOptions) -> Result<Outcome, Failure> {
    let FlattenArgs { file, output, .. } = args;
    let format = PatternFormat::from_path(output)
        .ok_or_else(|| Failure::about(output, "the name must end in .dxf, .svg, .pdf or .obj"))?;
    let (model, result) = session::watched(|progress| {
        let model = session::read(file, options, progress)?;
        let result = flatten(model, &args.faces.choose(model, file)?, &args.options(), progress);
        Ok((model, result.map_err(|error| Failure::about(file, error))?))
    })?;
    args.drawing.write(&result.pattern, output, format)?;

    let problems = Problems::new(model.problems.iter().chain(&result.problems));
    let mut outcome = problems.report(file);
    for note in &result.notes {
        output::say(severity(note), file, &note.message);
        if note.severity == Severity::Error {
            outcome = Outcome::DoneWithErrors;
        }
    }
    if args.json {
        output::print_json(&summary(args, &result, &problems))?;
    } else {
        output::print(|out| describe(args, &result, out))?;
    }
    Ok(outcome)
}

fn severity(note: &Note) -> &'static str {
    if note.severity == Severity::Error { "error" } else { "warning" }
}

fn describe(args: &FlattenArgs, result: &Flattened, out: &mut dyn Write) -> std::io::Result<()> {
    writeln!(out, "{}: {}", args.output.display(), pattern::describe(&result.pattern, &result.strain))?;
    let is_uncut = args.max_strain.is_none() && args.method == Method::Automatic && !args.sheet_metal;
    if is_uncut && result.strain.max() > 0.1 {
        writeln!(out, "  few materials will take that; --max-strain adds cuts")?;
    }
    if let Some(sheet) = result.sheets.first() {
        let bends =
            counted(result.pattern.pieces.iter().map(|piece| piece.bends.len()).sum(), "bend", "bends");
        let all_alike =
            result.sheets.iter().all(|other| (other.thickness_mm - sheet.thickness_mm).abs() < 1e-4);
        let first = format!("{} mm thick", figure(sheet.thickness_mm, 4));
        let thickness = if all_alike { &first } else { "several thicknesses" };
        writeln!(out, "  {thickness}, K-factor {}, {bends}", args.k_factor)?;
    }
    result.figures.iter().try_for_each(|found| match found.unit {
        "%" => writeln!(out, "  {}: {}%", found.label, figure(100.0 * found.value, 4)),
        unit => {
            writeln!(out, "  {}: {}", found.label, format!("{} {unit}", figure(found.value, 4)).trim_end())
        }
    })
}

fn summary(args: &FlattenArgs, result: &Flattened, problems: &Problems) -> Value {
    let mut all = pattern::summary(&result.pattern, &result.strain);
    let bends = result.pattern.pieces.iter().enumerate().flat_map(|(index, piece)| {
        piece.bends.iter().map(move |bend| {
            json!({
                "piece": index + 1,
                "line": bend.line.map(|end| end.to_array()),
                "angle": bend.angle_rad.abs().to_degrees(),
                "radius": bend.radius_mm,
                "direction": if bend.angle_rad > 0.0 { "up" } else { "down" },
            })
        })
    });
    let note = |note: &Note| json!({ "severity": severity(note), "message": note.message, "at": note.at.map(|at| at.to_array()) });
    all["output"] = args.output.display().to_string().into();
    all["method"] = if args.sheet_metal { "sheet-metal" } else { names(&METHODS, args.method).1 }.into();
    all["tolerance"] = result.tolerance_mm.into();
    all["bends"] = bends.collect();
    all["figures"] = result.figures.iter().map(|found| (found.key, found.value)).collect();
    all["notes"] = result.notes.iter().map(note).collect();
    all["problems"] = json!(problems);
    if let Some(limit) = args.max_strain {
        (all["limit"], all["limit_met"]) = (limit.into(), (result.strain.max() <= limit).into());
    }
    if let Some(first) = result.sheets.first() {
        (all["thickness"], all["k_factor"]) = (first.thickness_mm.into(), args.k_factor.into());
        let sheets = result.sheets.iter();
        all["sheets"] = sheets.map(|at| json!({ "body": at.body + 1, "thickness": at.thickness_mm, "formed_features": at.formed_features })).collect();
    }
    if let Some(development) = &result.development {
        let nodes = development.nodes.iter().map(|node| {
            json!({ "uv": node.uv.to_array(), "at": node.space.to_array(), "flat": node.flat.to_array(), "strains": node.strains, "gradients": node.gradients })
        });
        all["development"] = json!({ "grid": development.grid, "nodes": nodes.collect::<Vec<_>>() });
    }
    all
}
