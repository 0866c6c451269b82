//! A model's body from what a lightweight model says of one. Its pieces have passed their checks.

use std::sync::Arc;

use glam::{DVec2, DVec3, Vec3};
use planish_kernel::{Curve, Surface, point_key};
use planish_model::{
    Body, Brep, BrepBuilder, Colour, CurveForm, EdgeLabel, EdgeMesh, FaceMesh, Labels, Material, Shape,
    ShellKind, SourceId, Style,
};
use rustc_hash::FxHashSet;

use super::curves;
use super::form::{self, Course, Element, Paint, Solid};
use crate::mesh;

/// A normal this near to unit length stays as it was written, so that saving it again changes nothing.
const ROUNDED_NORMAL: f32 = 1e-3;
/// Neighbours within this squared distance are one point, written twice: they give a curve no direction.
const REPEATED_MM_SQ: f64 = 1e-24;

/// One edge of the body, with the index of what described it.
struct Strand {
    edge: usize,
    form: CurveForm,
    points: Vec<DVec3>,
}

fn strands(edges: &[form::Edge]) -> Vec<Strand> {
    let mut strands = Vec::new();
    for (edge, form::Edge { path, .. }) in edges.iter().enumerate() {
        let points = Vec::from_iter(path.points().iter().copied().map(DVec3::from));
        let runs = match path {
            Course::Segments(_) => points.chunks(2).map(Vec::from).collect(),
            Course::Loop(_) => vec![[&points[..], &points[..1]].concat()],
            _ => vec![points],
        };
        for mut points in runs {
            points.dedup_by(|a, b| a.distance_squared(*b) < REPEATED_MM_SQ);
            let form = path.form().unwrap_or(CurveForm::Polyline);
            strands.extend((points.len() > 1).then_some(Strand { edge, form, points }));
        }
    }
    strands
}

impl form::Body {
    /// The body with every length multiplied.
    pub(super) fn scaled(mut self, factor: f64) -> Self {
        let mut lengths: Vec<&mut [f64]> = Vec::new();
        for Element { place, shape, .. } in &mut self.primitives {
            lengths.push(&mut place.at);
            match shape {
                Solid::Box { size } => lengths.push(size),
                Solid::Cylinder { radius, height } | Solid::Cone { radius, height } => {
                    lengths.extend([radius, height].map(std::slice::from_mut));
                }
                Solid::Sphere { radius } => lengths.push(std::slice::from_mut(radius)),
                Solid::Surface { points, .. } => {
                    lengths.extend(points.iter_mut().map(|row| row.as_flattened_mut()));
                }
            }
        }
        lengths.extend(self.meshes.iter_mut().map(|set| set.points.as_flattened_mut()));
        lengths.extend(self.edges.iter_mut().map(|edge| match &mut edge.path {
            Course::Segments(pairs) => pairs.as_flattened_mut().as_flattened_mut(),
            Course::Loop(points)
            | Course::Polyline(points)
            | Course::CircularArc(points)
            | Course::EllipticArc(points)
            | Course::ParabolicArc(points)
            | Course::HyperbolicArc(points)
            | Course::Smooth(points) => points.as_flattened_mut(),
        }));
        lengths.into_iter().flatten().for_each(|length| *length *= factor);
        self
    }
}

impl Strand {
    fn ends(&self) -> [DVec3; 2] {
        [self.points[0], self.points[self.points.len() - 1]]
    }

    fn curve(&self) -> Curve {
        let chord = Curve::Line { origin: self.points[0], direction: self.points[1] - self.points[0] };
        curves::through(self.form, &self.points).unwrap_or(chord)
    }
}

/// Nothing if the body has neither faces nor edges. If it has triangles, its primitives are left out.
pub(super) fn body(form: form::Body, id: SourceId) -> Option<Body> {
    let (strands, mut faces) = (strands(&form.edges), Vec::<(&str, Option<Paint>)>::new());
    let (shape, first_wire) = if form.meshes.is_empty() {
        let mut brep = Brep::default();
        for element in &form.primitives {
            add_element(&mut brep, element);
            faces.resize(brep.faces.len(), (&element.name, element.colour));
        }
        let (first_wire, mut builder) = (brep.edges.len(), BrepBuilder::from(brep));
        for strand in &strands {
            builder.edge(strand.curve(), strand.ends()[0], strand.ends()[1]);
        }
        let mut brep = builder.finish(ShellKind::Sheet);
        for (edge, strand) in brep.edges[first_wire..].iter_mut().zip(&strands) {
            edge.id = SourceId(form.edges[strand.edge].id);
        }
        (Shape::Brep(brep), first_wire)
    } else {
        faces.extend(form.meshes.iter().map(|set| (set.name.as_str(), set.colour)));
        let (meshes, ids) =
            form.meshes.iter().map(|set| (face(set), SourceId(set.id))).unzip::<_, _, Vec<_>, _>();
        let edges = edge_meshes(&form.edges, &strands, &meshes);
        (Shape::Faceted(mesh::shape(meshes, ids, edges)), 0)
    };
    if faces.is_empty() && strands.is_empty() {
        return None;
    }

    let shared =
        faces.first().and_then(|face| face.1).filter(|&paint| faces.iter().all(|face| face.1 == Some(paint)));
    let before = || std::iter::repeat_n(None, first_wire);
    let edges = || before().chain(strands.iter().map(|strand| Some((&form.edges[strand.edge], strand))));
    let material = form.material.clone().map(Material::from);
    let style = Style {
        colour: shared.or(form.colour).map(Colour::from),
        faces: faces.iter().filter(|_| shared.is_none()).map(|face| face.1.map(Colour::from)).collect(),
        edges: edges().map(|edge| edge?.0.colour.map(Colour::from)).collect(),
        material: material.filter(|material| *material != Material::default()).map(Arc::new),
    };
    let label = |(edge, strand): (&form::Edge, &Strand)| EdgeLabel {
        name: edge.name.clone(),
        through: edge.path.form().map(|form| (form, strand.points.clone())),
    };
    let labels = Labels {
        faces: faces.iter().map(|face| face.0.into()).collect(),
        edges: edges().map(|edge| edge.map(label).unwrap_or_default()).collect(),
    };
    let tells = |edge: &form::Edge| {
        !edge.name.is_empty() || edge.path.form().is_some_and(|f| f != CurveForm::Polyline)
    };
    let telling = labels.faces.iter().any(|name| !name.is_empty()) || form.edges.iter().any(tells);
    let (style, labels) = (Arc::new(style), telling.then(|| Arc::new(labels)));
    Some(Body { id, style, hidden: form.hidden, labels, ..Body::new(form.name.clone(), shape) })
}

fn add_element(brep: &mut Brep, element: &Element) {
    let (frame, first) = (element.place.frame(), brep.faces.len());
    if let Some(primitive) = element.shape.primitive() {
        primitive.add_to(brep, &frame);
    } else if let Ok(surface) = element.shape.surface(&frame) {
        let mut builder = BrepBuilder::from(std::mem::take(brep));
        builder.face(Surface::Nurbs(surface), true, Vec::new());
        *brep = builder.finish(ShellKind::Sheet);
    }
    brep.faces[first..].iter_mut().for_each(|face| face.id = SourceId(element.id));
}

fn face(set: &form::TriangleSet) -> FaceMesh {
    let unit = |normal: &[f32; 3]| match Vec3::from(*normal) {
        normal if (normal.length() - 1.0).abs() < ROUNDED_NORMAL => normal,
        normal => normal.normalize_or_zero(),
    };
    mesh::with_normals(FaceMesh {
        positions: set.points.iter().copied().map(DVec3::from).collect(),
        normals: set.normals.iter().cycle().take(set.points.len()).map(unit).collect(),
        parameters: set.uvs.iter().copied().map(DVec2::from).collect(),
        triangles: set.triangles.clone(),
        ..FaceMesh::default()
    })
}

/// A black polyline along the triangles' own vertices is an edge of the faces, and any other a wire.
fn edge_meshes(edges: &[form::Edge], strands: &[Strand], faces: &[FaceMesh]) -> Vec<EdgeMesh> {
    let positions = faces.iter().flat_map(|face| &face.positions).filter(|_| !strands.is_empty());
    let vertices: FxHashSet<_> = positions.copied().map(point_key).collect();
    let mesh = |strand: &Strand| {
        let points = match strand.form {
            CurveForm::Polyline => strand.points.clone(),
            _ => curves::polyline(&strand.curve(), strand.ends()[0], strand.ends()[1]),
        };
        let plain = edges[strand.edge].colour.is_none_or(|paint| paint.0[..3] == [0; 3]);
        let wire = !plain || !points.iter().all(|&point| vertices.contains(&point_key(point)));
        EdgeMesh { points, wire, ..EdgeMesh::default() }
    };
    strands.iter().map(mesh).collect()
}
