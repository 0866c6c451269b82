//! `planish info`.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use planish_exchange::ReadOptions;
use planish_inspect::{Measures, measure_model};
use planish_model::{Body, Colour, Model, NodeKind, Occurrence, Shape};
use serde::Serialize;

use super::output::{self, Failure, Outcome, Problems, counted, printable};
use super::{info_pmi, session};

#[derive(clap::Args)]
pub(super) struct InfoArgs {
    /// A STEP file
    file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

/// Things in the model, counted as they are placed.
#[derive(Default, Serialize)]
struct Counts {
    parts: usize,
    bodies: usize,
    solids: usize,
    faces: usize,
}

impl Counts {
    fn of(model: &Model) -> Self {
        let (mut counts, mut stack) = (Self::default(), Vec::from_iter(&model.roots));
        while let Some(Occurrence { node, .. }) = stack.pop() {
            counts.parts += usize::from(node.kind() == NodeKind::Part);
            counts.bodies += node.bodies.iter().filter(|body| !is_helper(body)).count();
            counts.solids += node.bodies.iter().filter(|body| body.shape.is_solid()).count();
            counts.faces += node.bodies.iter().map(|body| body.shape.face_count()).sum::<usize>();
            stack.extend(&node.children);
        }
        counts
    }
}

/// Whether a body is a hidden wire, such as a datum axis, which nobody counts in a part's size.
fn is_helper(body: &Body) -> bool {
    body.hidden && body.shape.face_count() == 0
}

pub(super) fn run(args: &InfoArgs, options: &ReadOptions) -> Result<Outcome, Failure> {
    let (model, measures) = session::watched(|progress| {
        let model = session::read(&args.file, options, progress)?;
        Ok((model, measure_model(model, progress).map_err(|error| Failure::about(&args.file, error))?))
    })?;
    let problems = Problems::new(model.problems.iter().chain(&measures.problems));
    if args.json {
        output::print_json(&Summary::new(model, &measures, &problems))?;
    } else {
        output::print(|out| write_text(out, model, &measures))?;
    }
    Ok(problems.report(&args.file))
}

#[derive(Serialize)]
struct Summary<'a> {
    schema: &'a str,
    unit: &'a str,
    encoding: &'a str,
    header: serde_json::Value,
    #[serde(flatten)]
    counts: Counts,
    area: f64,
    volume: f64,
    centre: [f64; 3],
    bounds: Option<[[f64; 3]; 2]>,
    tree: Vec<TreeNode<'a>>,
    pmi: Vec<serde_json::Value>,
    problems: &'a Problems<'a>,
}

impl<'a> Summary<'a> {
    fn new(model: &'a Model, measures: &Measures, problems: &'a Problems) -> Self {
        let (header, bounds) = (&model.header, measures.bounds);
        Self {
            schema: &header.schema,
            unit: &header.unit,
            encoding: &header.encoding,
            header: serde_json::json!({
                "name": header.name,
                "description": header.description,
                "time_stamp": header.time_stamp,
                "author": header.author,
                "organisation": header.organisation,
                "preprocessor": header.preprocessor,
                "originating_system": header.originating_system,
            }),
            counts: Counts::of(model),
            area: measures.area_mm2,
            volume: measures.volume_mm3,
            centre: measures.centre.to_array(),
            bounds: (!bounds.is_empty())
                .then(|| [bounds.min, bounds.max].map(|corner| (corner + 0.0).to_array())),
            tree: model.roots.iter().map(TreeNode::Occurrence).collect(),
            pmi: info_pmi::json(model),
            problems,
        }
    }
}

/// A row of the tree. Its children are made only as it is written, so a large tree takes no memory.
enum TreeNode<'a> {
    Occurrence(&'a Occurrence),
    Body(&'a Body),
}

#[derive(Default, Serialize)]
struct Row<'a> {
    name: &'a str,
    kind: &'static str,
    id: Option<u64>,
    #[serde(skip_serializing_if = "str::is_empty")]
    occurrence: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    shape: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    faces: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    colour: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    hidden: bool,
    children: Vec<TreeNode<'a>>,
}

impl Serialize for TreeNode<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let row = match *self {
            Self::Occurrence(occurrence @ Occurrence { node, .. }) => Row {
                name: occurrence.label(),
                kind: if node.kind() == NodeKind::Part { "part" } else { "assembly" },
                id: node.id.get(),
                occurrence: &occurrence.name,
                colour: node.colour.map(hex),
                children: Vec::from_iter(
                    node.bodies.iter().map(Self::Body).chain(node.children.iter().map(Self::Occurrence)),
                ),
                ..Row::default()
            },
            Self::Body(body) => Row {
                name: &body.name,
                kind: "body",
                id: body.id.get(),
                shape: Some(shape_name(&body.shape)),
                faces: Some(body.shape.face_count()),
                colour: body.style.colour.map(hex),
                hidden: body.hidden,
                ..Row::default()
            },
        };
        row.serialize(serializer)
    }
}

fn hex(colour: Colour) -> String {
    let rgba = u32::from_be_bytes(colour.to_bytes());
    if rgba & 0xff == 0xff { format!("#{:06x}", rgba >> 8) } else { format!("#{rgba:08x}") }
}

fn shape_name(shape: &Shape) -> &'static str {
    match shape {
        _ if shape.face_count() == 0 => "wire",
        Shape::Faceted(_) => "mesh",
        _ if shape.is_solid() => "solid",
        _ => "sheet",
    }
}

fn write_text(out: &mut dyn Write, model: &Model, measures: &Measures) -> io::Result<()> {
    let (header, counts, size) = (&model.header, Counts::of(model), measures.bounds.size());
    let contents = [
        counted(counts.parts, "part", "parts"),
        counted(counts.bodies, "body", "bodies"),
        counted(counts.faces, "face", "faces"),
    ];
    let volume = (counts.solids > 0).then(|| format!("{} mm³", figure(measures.volume_mm3)));
    let rows = [
        ("Name", &header.name),
        ("Description", &header.description),
        ("Written", &header.time_stamp),
        ("Author", &header.author),
        ("Organisation", &header.organisation),
        ("System", &header.originating_system),
        ("Translator", &header.preprocessor),
        ("Schema", &header.schema),
        ("Encoding", &header.encoding),
        ("File's unit", &header.unit),
        ("Contents", &contents.join(", ")),
        ("Size", &format!("{} mm", size.to_array().map(figure).join(" × "))),
        ("Area", &format!("{} mm²", figure(measures.area_mm2))),
        ("Volume", &volume.unwrap_or_default()),
    ];
    for (label, value) in rows.into_iter().filter(|(_, value)| !value.is_empty()) {
        writeln!(out, "{label:14}{}", printable(value))?;
    }
    writeln!(out)?;
    write_tree(out, &model.roots, 0)?;
    info_pmi::write_text(out, model)
}

/// Six significant digits, with no exponent and no zeros after the last one.
fn figure(value: f64) -> String {
    let decimals = (5.0 - value.abs().log10().floor()).clamp(0.0, 12.0) as usize;
    let text = format!("{value:.decimals$}");
    if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.').into() } else { text }
}

/// Copies of one part or assembly share a line.
fn write_tree(out: &mut dyn Write, siblings: &[Occurrence], depth: usize) -> io::Result<()> {
    let mut copies = HashMap::<_, usize>::new();
    siblings.iter().for_each(|sibling| *copies.entry(Arc::as_ptr(&sibling.node)).or_default() += 1);
    let indent = "  ".repeat(depth);
    for sibling in siblings {
        let Some(count) = copies.remove(&Arc::as_ptr(&sibling.node)) else { continue };
        let times = if count > 1 { format!(" × {count}") } else { String::new() };
        let label = if sibling.label().is_empty() { "(no name)" } else { sibling.label() };
        writeln!(out, "{indent}{}{times}", printable(label))?;
        for body in &sibling.node.bodies {
            let name = if body.name.is_empty() { String::new() } else { printable(&body.name) + ": " };
            let faces = match body.shape.face_count() {
                0 => String::new(),
                count => format!(", {}", counted(count, "face", "faces")),
            };
            let hidden = if body.hidden { ", hidden" } else { "" };
            writeln!(out, "{indent}  - {name}{} {}{faces}{hidden}", shape_name(&body.shape), body.id)?;
        }
        write_tree(out, &sibling.node.children, depth + 1)?;
    }
    Ok(())
}
