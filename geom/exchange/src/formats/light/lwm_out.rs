//! Writing the ISO 10303-21 spelling. It has no placements, so every copy is written out where it stands.

use std::fmt::Display;
use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3};
use planish_kernel::Frame;
use planish_model::{
    Body, Colour, CurveForm, Model, Note, NoteKind, Occurrence, PlacedBody, Progress, Shape, SourceId as Id,
};
use rustc_hash::FxHashMap;

use super::SCHEMA;
use super::describe::Describer;
use super::form::{self, Course, Element, Paint, Point, Solid, TriangleSet};
use super::values::tidy;
use crate::part21::write::{Heading, Real, Records, Text, list, separated, widened};
use crate::save::Losses;
use crate::{WriteError, limits};

/// The values of `curve_type`.
pub(super) const CURVE_TYPES: [(CurveForm, &str); 6] = [
    (CurveForm::Polyline, "POLYLINE_FORM"),
    (CurveForm::Circle, "CIRCULAR_ARC"),
    (CurveForm::Ellipse, "ELLIPTIC_ARC"),
    (CurveForm::Parabola, "PARABOLIC_ARC"),
    (CurveForm::Hyperbola, "HYPERBOLIC_ARC"),
    (CurveForm::Smooth, "UNSPECIFIED"),
];

struct Writer<'a, 'd> {
    out: Records,
    describer: &'a mut Describer<'d>,
    progress: &'a Progress,
    /// The bodies that are still to come, in the order of the tree.
    placed: std::vec::IntoIter<PlacedBody<'a>>,
    /// Of the body that is being written.
    placement: DAffine3,
    /// How many names of occurrences had to join another name.
    joined_names: usize,
    hidden: usize,
    unevenly_clear: usize,
}

pub(super) fn write(
    model: &Model,
    name: &str,
    describer: &mut Describer,
    losses: &mut Losses,
    progress: &Progress,
) -> Result<String, WriteError> {
    let (placed, inputs) = (model.placed_bodies(), describer.inputs);
    check_size(&placed, describer)?;
    progress.begin("Writing", placed.len());
    let copies = placed.len().saturating_sub(model.nodes().iter().map(|node| node.bodies.len()).sum());
    let mut writer = Writer {
        out: Records::default(),
        describer,
        progress,
        placed: placed.into_iter(),
        placement: DAffine3::IDENTITY,
        joined_names: 0,
        hidden: 0,
        unevenly_clear: 0,
    };
    let roots = model.roots.iter().map(|root| writer.node(root)).collect::<Result<Vec<_>, _>>()?;
    writer.out.add(format_args!("LIGHTWEIGHT_MODEL({},{})", Text(name), list(&roots)));
    losses.count(copies, "Copies of shared parts become bodies of their own, with their placements applied");
    let joined = "The names of occurrences become part of their bodies' or assemblies' names";
    losses.count(writer.joined_names, joined);
    losses.count(writer.hidden, "Hidden bodies become visible");
    losses.count(writer.unevenly_clear, "Bodies whose faces differ in transparency get the least of them");
    let heading = Heading {
        schemas: &[SCHEMA.into()],
        name: inputs.file_name(),
        time_stamp: inputs.time_stamp,
        header: &model.header,
    };
    Ok(writer.out.finish(&heading))
}

/// Refuses a model whose copies come to too many triangles, before any is written.
fn check_size(placed: &[PlacedBody], describer: &mut Describer) -> Result<(), WriteError> {
    let mut copies = FxHashMap::default();
    for placed in placed {
        copies.entry(Arc::as_ptr(&placed.body.shape)).or_insert((placed, 0usize)).1 += 1;
    }
    let meshes = describer.inputs.mesh;
    let meshed = |body: &Body| match &*body.shape {
        Shape::Faceted(faceted) => faceted.mesh.triangle_count(),
        Shape::Brep(_) => meshes.and_then(|all| all.get(&body.shape)).map_or(0, |mesh| mesh.triangle_count()),
    };
    let at_most: usize = copies.values().map(|(placed, count)| meshed(placed.body) * count).sum();
    if at_most <= limits::LWM_TRIANGLES {
        return Ok(());
    }
    // Primitives take no triangles, and only describing a body tells whether it is made of them.
    let mut triangles = 0;
    for (placed, count) in copies.into_values() {
        let body = describer.body(placed.body, &placed.style)?;
        triangles += count * body.meshes.iter().map(|set| set.triangles.len()).sum::<usize>();
        if triangles > limits::LWM_TRIANGLES {
            return Err(WriteError::TooManyCopies);
        }
    }
    Ok(())
}

/// An occurrence's name, unless it only repeats its node's or is a number that the exporter made up.
fn own_name(occurrence: &Occurrence) -> Option<&str> {
    let name = occurrence.name.as_str();
    let is_made_up = ["NAUO", "=>", "Next assembly"].iter().any(|start| name.starts_with(start));
    let repeats = name.to_lowercase().contains(&occurrence.label().to_lowercase());
    (name.contains(char::is_alphabetic) && !is_made_up && !repeats).then_some(name)
}

/// `$`, one reference, or a list.
fn some(ids: &[Id]) -> String {
    match ids {
        [] => "$".into(),
        [only] => only.to_string(),
        _ => list(ids).to_string(),
    }
}

/// Knots are integers where they can be, as the schema declares them.
fn knots(values: &[f64]) -> impl Display {
    let whole = values.iter().all(|value| value.fract() == 0.0 && value.abs() < 1e15);
    let text = move |&value: &f64| if whole { (value as i64).to_string() } else { Real(value).to_string() };
    list(values.iter().map(text))
}

impl Writer<'_, '_> {
    fn node(&mut self, occurrence: &Occurrence) -> Result<Id, WriteError> {
        let node = &occurrence.node;
        let placed = Vec::from_iter(self.placed.by_ref().take(node.bodies.len()));
        let suffix = own_name(occurrence);
        let joined = |name: &str| match suffix {
            Some(suffix) if !name.is_empty() => format!("{name} ({suffix})"),
            _ => suffix.unwrap_or(name).into(),
        };
        self.joined_names += usize::from(suffix.is_some());
        let bodies = placed.iter().map(|placed| self.body(placed, &joined(&placed.body.name)));
        let bodies = bodies.collect::<Result<Vec<_>, _>>()?;
        let label = if bodies.is_empty() { joined(occurrence.label()) } else { occurrence.label().into() };
        let children = node.children.iter().map(|child| self.node(child)).collect::<Result<Vec<_>, _>>()?;
        let notes = Vec::from_iter(node.pmi.notes.iter().map(|note| self.note(note)));
        let entity = if children.is_empty() { "PART_ENTITY" } else { "ASSEMBLY_ENTITY" };
        let (name, number) = (Text(&label), Text(&node.serial_number));
        let [children, bodies, notes] = [children, bodies, notes].map(|ids| some(&ids));
        Ok(self.out.add(format_args!("{entity}({name},{children},{bodies},{notes},{number})")))
    }

    fn note(&mut self, note: &Note) -> Id {
        let (entity, particulars) = match &note.kind {
            NoteKind::Dimension { units } => ("DIMENSION", Text(units).to_string()),
            NoteKind::Tolerance { lower, upper } => {
                ("TOLERANCE", format!("{},{}", Real(*lower), Real(*upper)))
            }
            NoteKind::Weld { arrow_side, other_side } => {
                ("WELD", format!("{},{}", Text(arrow_side), Text(other_side)))
            }
            NoteKind::Datum { label } => ("DATUM", Text(label).to_string()),
        };
        self.out.add(format_args!("{entity}({},{},{particulars})", Text(&note.name), Text(&note.text)))
    }

    fn body(&mut self, placed: &PlacedBody, name: &str) -> Result<Id, WriteError> {
        self.progress.check()?;
        self.progress.advance(1);
        self.out.forget_shared();
        self.placement = placed.placement;
        let body = self.describer.body(placed.body, &placed.style)?;
        let (name, plain) = (Text(name), body.colour.unwrap_or(Colour::DEFAULT.into()));
        let sets = Vec::from_iter(body.meshes.iter().filter(|set| !set.triangles.is_empty()));
        let shape = if sets.is_empty() {
            let elements = Vec::from_iter(body.primitives.iter().map(|element| self.element(element, plain)));
            self.out.add(format_args!("PRIMITIVE_MESH({name},{})", list(&elements)))
        } else {
            let sets = Vec::from_iter(sets.into_iter().map(|set| self.triangle_set(set, plain)));
            self.out.add(format_args!("MESH({name},{})", list(&sets)))
        };
        let edges = Vec::from_iter(body.edges.iter().map(|edge| self.edge(edge)));

        // A colour has no opacity here, so it goes into the material.
        let colours =
            body.meshes.iter().map(|set| set.colour).chain(body.primitives.iter().map(|e| e.colour));
        let opacities = Vec::from_iter(colours.map(|colour| colour.unwrap_or(plain).0[3]));
        let opacity = opacities.iter().copied().max().unwrap_or(255);
        self.unevenly_clear += usize::from(opacities.iter().any(|&other| other != opacity));
        self.hidden += usize::from(body.hidden);
        let mut m = body.material.clone().unwrap_or_default();
        if opacity < 255 {
            m.transparency = 1.0 - (1.0 - m.transparency) * f32::from(opacity) / 255.0;
        }
        let factors =
            [m.roughness, m.brightness, m.transparency, m.emissive, m.ambient, m.specular, m.diffuse];
        let factors = separated(factors.map(|factor| Real(widened(factor))));
        let material =
            self.out.add(format_args!("MATERIAL({},{factors},{})", Text(&m.texture), Text(&m.name)));
        Ok(self.out.add(format_args!("BODY_ENTITY({name},{shape},{},{material})", list(&edges))))
    }

    fn colour(&mut self, Paint([red, green, blue, _]): Paint) -> Id {
        self.out.share(format_args!("COLOR({red},{green},{blue})"))
    }

    fn point(&mut self, point: Point) -> Id {
        let placed =
            || self.placement.transform_point3(point.into()).to_array().map(|x| (x * 1e7).round() / 1e7);
        let point = if self.placement == DAffine3::IDENTITY { point } else { placed() };
        self.out.share(format_args!("POINT({})", separated(point.map(Real))))
    }

    fn points(&mut self, points: &[Point]) -> impl Display + Clone + use<> {
        list(Vec::from_iter(points.iter().map(|&point| self.point(point)))).to_string()
    }

    fn direction(&mut self, ratios: [f64; 3]) -> Id {
        self.out.share(format_args!("DIRECTION({})", list(ratios.map(Real))))
    }

    fn is_mirrored(&self) -> bool {
        self.placement.matrix3.determinant() < 0.0
    }

    fn element(&mut self, element: &Element, plain: Paint) -> Id {
        let (name, colour) = (Text(&element.name), self.colour(element.colour.unwrap_or(plain)));
        let mut frame: Frame = element.place.frame();
        let (entity, sizes) = match element.shape {
            Solid::Box { size: [x, y, z] } => {
                // In a mirror the frame's y points out of the box, so the box starts from its other side.
                frame.origin += frame.y * if self.is_mirrored() { y } else { 0.0 };
                ("BOX", if x == y { vec![z, x] } else { vec![z, x, y] })
            }
            Solid::Cylinder { radius, height } => ("CYLINDER", vec![height, radius]),
            Solid::Cone { radius, height } => ("CONE", vec![height, radius]),
            Solid::Sphere { radius } => ("SPHERE", vec![radius]),
            Solid::Surface { .. } => {
                let turned = element.shape.surface(&frame).ok().filter(|_| self.is_mirrored());
                let turned = turned.map(|nurbs| super::describe::surface(&nurbs, false));
                return self.surface(format!("{name},{colour}"), turned.as_ref().unwrap_or(&element.shape));
            }
        };
        let (matrix, centre) = (self.placement.matrix3, self.point(frame.origin.to_array()));
        let [axis, x] =
            [frame.z, frame.x].map(|unit| self.direction((matrix * unit).normalize().to_array().map(tidy)));
        let place = self.out.add(format_args!("AXIS2_PLACEMENT({centre},{axis},{x})"));
        let sizes = separated(sizes.iter().map(|size| Real(tidy(size * matrix.x_axis.length()))));
        self.out.add(format_args!("{entity}({name},{colour},{place},{sizes})"))
    }

    fn surface(&mut self, start: String, surface: &Solid) -> Id {
        let Solid::Surface { degrees: [u, v], u_knots, v_knots, points, weights } = surface else {
            return Id::default();
        };
        let weight = |row: usize, column: usize| Real(weights.get(row).map_or(1.0, |row| row[column]));
        let row = |row: usize| list((0..points[row].len()).map(move |column| weight(row, column)));
        let weights = list((0..points.len()).map(row));
        let rows = Vec::from_iter(points.iter().map(|row| self.points(row)));
        let [u_knots, v_knots] = [u_knots, v_knots].map(|values| knots(values));
        self.out.add(format_args!("SURFACE({start},{},{weights},{u},{v},{u_knots},{v_knots})", list(&rows)))
    }

    fn triangle_set(&mut self, set: &TriangleSet, plain: Paint) -> Id {
        let triangles =
            set.triangles.iter().map(|&[a, b, c]| if self.is_mirrored() { [a, c, b] } else { [a, b, c] });
        let (triangles, mut vertices) = (Vec::from_iter(triangles), vec![Id::default(); set.points.len()]);
        // Vertices are read in the order of their first use, so a file is written again as it was.
        for index in triangles.iter().flatten().map(|&corner| corner as usize) {
            if vertices[index] != Id::default() {
                continue;
            }
            let normal = Vec3::from(set.normals[index % set.normals.len()]);
            let turned = || (self.placement.matrix3 * normal.as_dvec3()).normalize_or(DVec3::Z);
            let normal = match self.placement == DAffine3::IDENTITY {
                true => normal.to_array().map(widened),
                false => (turned() * 1e4).round().to_array().map(|x| x / 1e4),
            };
            let point = self.point(set.points[index]);
            let normal = self.direction(normal);
            let uv = set.uvs.get(index).unwrap_or(&[0.0; 2]);
            vertices[index] =
                self.out.add(format_args!("TRIANGLE_VERTEX('',{point},{},{normal})", list(uv.map(Real))));
        }
        let triangles = Vec::from_iter(triangles.into_iter().map(|corners| {
            self.out
                .add(format_args!("TRIANGLE('',{})", list(corners.map(|corner| vertices[corner as usize]))))
        }));
        let colour = self.colour(set.colour.unwrap_or(plain));
        self.out.add(format_args!("TRIANGLE_SET({},{colour},{})", Text(&set.name), list(&triangles)))
    }

    fn edge(&mut self, edge: &form::Edge) -> Id {
        let start =
            format!("{},{}", Text(&edge.name), self.colour(edge.colour.unwrap_or(Paint([0, 0, 0, 255]))));
        if let Course::Segments(pairs) = &edge.path {
            let pairs = Vec::from_iter(pairs.iter().map(|pair| self.points(pair)));
            return self.out.add(format_args!("EDGE_POINT({start},{})", list(&pairs)));
        }
        let points = self.points(edge.path.points());
        match CURVE_TYPES.iter().find(|known| Some(known.0) == edge.path.form()) {
            Some((_, word)) => self.out.add(format_args!("EDGE_FLAG({start},{points},.{word}.)")),
            None => self.out.add(format_args!("EDGE_STRIDE({start},{points})")),
        }
    }
}
