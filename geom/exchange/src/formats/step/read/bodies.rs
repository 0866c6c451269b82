//! From planned bodies to real ones: each shape is translated once, and all of them in parallel.

use std::sync::Arc;

use planish_model::{Body, Cancelled, Problem, ProblemKind, Progress, Shape, SourceId, Style};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::contents::{BodyPlan, Stuff};
use super::geometry::Context;
use super::plan::NodePlan;
use super::report::Report;
use super::style::Styles;
use super::topology::Members;
use super::{brep, tessellated, twins};

/// The bodies of each node. Those of which nothing could be built are left out.
pub(super) fn build(
    nodes: &[NodePlan],
    styles: &Styles,
    report: &Report,
    threaded: bool,
    progress: &Progress,
) -> Result<Vec<Vec<Body>>, Cancelled> {
    let key = |plan: &BodyPlan| {
        (plan.record.id(), plan.stuff, plan.units.length_mm.to_bits(), plan.units.angle_rad.to_bits())
    };
    let (mut numbers, mut distinct) = (FxHashMap::default(), Vec::new());
    for plan in nodes.iter().flat_map(|node| &node.bodies) {
        numbers.entry(key(plan)).or_insert_with(|| {
            distinct.push(plan);
            distinct.len() - 1
        });
    }
    progress.begin("Building shapes", distinct.len());
    let build = |plan: &&BodyPlan| {
        let body = build_body(plan, styles, report, progress);
        progress.advance(1);
        body
    };
    let built: Vec<Option<Body>> = if threaded && distinct.len() > 1 {
        distinct.par_iter().with_max_len(1).map(build).collect::<Result<_, _>>()?
    } else {
        distinct.iter().map(build).collect::<Result<_, _>>()?
    };

    let of_node = |node: &NodePlan| {
        let helpers = !node.children.is_empty() || node.bodies.iter().any(|plan| plan.stuff != Stuff::Wires);
        let mut bodies = Vec::with_capacity(node.bodies.len());
        for plan in &node.bodies {
            let Some(mut body) = built[numbers[&key(plan)]].clone() else { continue };
            body.hidden |=
                plan.hidden || (helpers && plan.stuff == Stuff::Wires && !styles.is_own_body(body.id));
            if body.style.colour.is_none() && plan.colour.is_some() {
                Arc::make_mut(&mut body.style).colour = plan.colour;
            } else if body.style.colour.is_none() {
                colour_by_outlines(&mut body, styles);
            }
            bodies.push(body);
        }
        let mut twins = twins::find(&bodies).into_iter();
        bodies.retain(|body| {
            let is_twin = twins.next() == Some(true) && !styles.is_own_body(body.id);
            if is_twin {
                let message = "the mesh repeats an exact body of its part, and is left out";
                report.add(Problem::warning(ProblemKind::Unsupported, body.id, message));
            }
            !is_twin
        });
        bodies
    };
    Ok(nodes.iter().map(of_node).collect())
}

fn build_body(
    plan: &BodyPlan,
    styles: &Styles,
    report: &Report,
    progress: &Progress,
) -> Result<Option<Body>, Cancelled> {
    progress.check()?;
    let (id, context) = (plan.record.id(), Context { units: plan.units, report });
    let mut style = Style { colour: styles.surface_colour(id), ..Style::default() };
    let mut hidden = styles.is_hidden(id);
    let shape = if plan.stuff == Stuff::Triangles {
        let (faceted, colours) = tessellated::translate(&plan.items, context, styles);
        if faceted.mesh.points().next().is_none() {
            return Ok(None);
        }
        style.faces = colours;
        Shape::Faceted(faceted)
    } else {
        let brep = brep::translate(&Members::of(id, &plan.items, report), context, progress)?;
        if brep.faces.is_empty() && (plan.stuff == Stuff::Faces || brep.edges.is_empty()) {
            return Ok(None);
        }
        for shell in &brep.shells {
            let inherited = styles.surface_colour(shell.id);
            let faces = &brep.faces[shell.faces.clone()];
            style.faces.extend(faces.iter().map(|face| styles.surface_colour(face.id).or(inherited)));
        }
        let parts: Vec<SourceId> = match plan.stuff {
            Stuff::Wires => plan.items.iter().map(|item| item.id()).collect(),
            _ => brep.shells.iter().map(|shell| shell.id).collect(),
        };
        hidden |= parts.iter().all(|&part| styles.is_hidden(part));
        if plan.stuff == Stuff::Wires {
            style.colour = [id].iter().chain(&parts).find_map(|&part| styles.curve_colour(part));
            style.edges = brep.edges.iter().map(|edge| styles.curve_colour(edge.id)).collect();
            if style.edges.iter().all(|&colour| colour.is_none() || colour == style.colour) {
                style.edges.clear();
            }
        }
        Shape::Brep(brep)
    };
    let faces = (0..shape.face_count()).map(|face| shape.face_id(face));
    match faces.filter(|&face| !hidden && styles.is_hidden(face)).count() {
        0 => {}
        count if count == shape.face_count() => hidden = true,
        count => {
            let message = format!("single faces cannot be hidden, and are shown ({count})");
            report.warn(ProblemKind::Style, plan.record, message);
        }
    }
    // Many systems colour every face alike, and the body not at all.
    if let Some(&first) =
        style.faces.first().filter(|&first| style.faces.iter().all(|colour| colour == first))
    {
        style = Style { colour: first.or(style.colour), ..Style::default() };
    }
    Ok(Some(Body { id, style: Arc::new(style), hidden, ..Body::new(plan.record.name(), shape) }))
}

/// Systems from the days of wireframes colour only outlines. Black says nothing, being everybody's colour
/// for edges.
fn colour_by_outlines(body: &mut Body, styles: &Styles) {
    let outline = |id| styles.curve_colour(id).filter(|colour| colour.rgb != [0.0; 3]);
    let faces = 0..body.shape.face_count();
    let style = Arc::make_mut(&mut body.style);
    style.colour = outline(body.id);
    if faces.clone().any(|face| outline(body.shape.face_id(face)).is_some()) {
        let stated = |face: usize| style.faces.get(face).copied().flatten();
        style.faces = faces.map(|face| stated(face).or(outline(body.shape.face_id(face)))).collect();
    }
}
