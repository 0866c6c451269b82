//! A trimmed face as the methods see it: a chart, its loops in the chart, and triangles to measure on.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3, Vec2Swizzles, dvec2};
use planish_kernel::search::greatest;
use planish_kernel::{Bounds, Surface, polygon};
use planish_model::{
    Brep, FaceMesh, FaceRef, Model, PlacedBody, Problem, Progress, Shape, ShapeMesh, Shell, ShellKind,
    SourceId,
};
use planish_tessellate::{Options, tessellate_shape};
use rustc_hash::FxHashMap;

use crate::Error;
use crate::chart::Chart;
use crate::error::Fault;
use crate::loops::{area, borders, charted, clipped, square_off_poles, with_straight_seam};
use crate::numeric::crossings;

/// A side of a surface that is shorter than this share of the face is a pole. Files round poles open by 1e-6.
const POLE_SHARE: f64 = 2e-5;

/// The most triangles for one face.
const MAX_TRIANGLES: usize = 3_000_000;

/// One face where it stands.
#[derive(Clone)]
pub(crate) struct Subject {
    pub(crate) at: FaceRef,
    pub(crate) id: SourceId,
    pub(crate) shape: Arc<Shape>,
    pub(crate) placement: DAffine3,
}

#[derive(Clone)]
pub(crate) struct Region {
    pub(crate) chart: Chart,
    /// The face is where these wind round.
    pub(crate) loops: Vec<Vec<DVec2>>,
    /// Whether ∂s × ∂t points out of the body.
    pub(crate) outward: bool,
    /// In the body's coordinates; it has one face.
    pub(crate) mesh: Arc<ShapeMesh>,
    /// The mesh's vertices in the model's coordinates.
    pub(crate) points: Vec<DVec3>,
    /// The diagonal of the box round them.
    pub(crate) size: f64,
    /// In u and in v, whether the loops have their seam elsewhere than the mesh.
    recut: [bool; 2],
}

impl Subject {
    /// The faces in order, each once.
    pub(crate) fn list(model: &Model, faces: &[FaceRef]) -> Result<Vec<Self>, Error> {
        let (placed, mut faces) = (model.placed_bodies(), faces.to_vec());
        faces.sort_unstable();
        faces.dedup();
        let subject = |&at: &FaceRef| {
            let PlacedBody { body, placement, .. } = placed.get(at.body)?;
            let id = (at.face < body.shape.face_count()).then(|| body.shape.face_id(at.face))?;
            Some(Self { at, id, shape: body.shape.clone(), placement: *placement })
        };
        let subjects: Option<Vec<Self>> = faces.iter().map(subject).collect();
        subjects.filter(|_| !faces.is_empty()).ok_or(Error::NoSuchPlace)
    }

    /// The face as a sheet body of its own, if it is exact.
    pub(crate) fn alone(&self) -> Option<Brep> {
        let brep = self.shape.brep()?;
        let (mut part, mut face) = (Brep::default(), brep.faces[self.at.face].clone());
        if brep.shells.iter().any(|shell| shell.reversed && shell.faces.contains(&self.at.face)) {
            face.flip();
        }
        let (mut edges, mut vertices) = (FxHashMap::default(), FxHashMap::default());
        let mut vertex = |old: u32| {
            *vertices.entry(old).or_insert_with(|| {
                part.vertices.push(brep.vertices[old as usize]);
                part.vertices.len() as u32 - 1
            })
        };
        for bound in &mut face.loops {
            bound.vertex = bound.vertex.map(&mut vertex);
            for coedge in &mut bound.coedges {
                coedge.edge = *edges.entry(coedge.edge).or_insert_with(|| {
                    let mut edge = brep.edges[coedge.edge as usize].clone();
                    edge.vertices = edge.vertices.map(&mut vertex);
                    part.edges.push(edge);
                    part.edges.len() as u32 - 1
                });
            }
        }
        part.faces.push(face);
        let id = SourceId::default();
        part.shells.push(Shell { id, kind: ShellKind::Sheet, faces: 0..1, reversed: false });
        Some(part)
    }

    /// A rough size in the model's millimetres, which costs no meshing.
    pub(crate) fn rough_size(&self) -> f64 {
        let Shape::Brep(brep) = &*self.shape else { return 1.0 };
        let mut points = Vec::new();
        for edge in brep.edges_of(self.at.face).map(|edge| &brep.edges[edge]) {
            let span = brep.edge_span(edge);
            points.extend((0..=4).map(|i| edge.curve.point(span.at(f64::from(i) / 4.0))));
        }
        let surface = &brep.faces[self.at.face].surface;
        if points.is_empty() {
            let [u, v] = surface.ranges();
            let whole = Chart::new(surface.clone(), dvec2(u.min, v.min), dvec2(u.max, v.max));
            points.extend((0..25).map(|k| whole.at(f64::from(k / 5) / 4.0, f64::from(k % 5) / 4.0)));
        }
        let size =
            Bounds::of(points.into_iter().filter(|p| p.is_finite())).transformed(&self.placement).diagonal();
        if size.is_normal() { size } else { 1.0 }
    }
}

fn unsuited(reason: impl Into<String>) -> Fault {
    Fault::Unsuited(reason.into(), None)
}

impl Region {
    /// Meshes a face within a tolerance in the model's millimetres, and reads its loops off the mesh.
    pub(crate) fn new(
        subject: &Subject,
        tolerance_mm: f64,
        angle_rad: f64,
        progress: &Progress,
    ) -> Result<Self, Fault> {
        progress.check()?;
        let mut part =
            subject.alone().ok_or_else(|| unsuited("is made of triangles, with no surface behind them"))?;
        // A sphere is meshed in a chart of its own. As a torus it has the same parameters, and is meshed in those.
        if let Surface::Sphere { frame, radius } = *part.faces[0].surface {
            part.faces[0].surface = Arc::new(Surface::Torus { frame, major: 0.0, minor: radius });
        }
        let (surface, placement) = (part.faces[0].surface.clone(), subject.placement);
        let scale = greatest((0..3).map(|k| placement.matrix3.col(k).length()));
        let mut options = Options::new(tolerance_mm / scale, angle_rad);
        options.max_triangles = MAX_TRIANGLES;
        let mesh = tessellate_shape(&Shape::Brep(part), &options, &Progress::default())
            .map_err(|error| unsuited(format!("cannot be meshed: {error}")))?;
        let face = &mesh.faces[0];
        if face.triangles.is_empty() || face.parameters.len() != face.positions.len() {
            let cause = mesh.problems.first().map_or("it has no area", |problem| &problem.message);
            return Err(unsuited(format!("cannot be traced on its surface: {cause}")));
        }
        let points: Vec<DVec3> =
            face.positions.iter().map(|&point| placement.transform_point3(point)).collect();
        let size = Bounds::of(points.iter().copied()).diagonal();
        let [min, max] = polygon::bounds(face.parameters.iter().copied());
        let mut loops = borders(face);
        let least = POLE_SHARE * size / scale;
        loops.iter_mut().for_each(|ring| square_off_poles(ring, &surface, [min, max], least));
        loops.retain(|ring| ring.len() > 2);
        let mut recut = [false; 2];
        for (axis, turn) in surface.ranges().into_iter().enumerate() {
            if let Some(straight) = with_straight_seam(&loops, axis, turn) {
                (loops, recut[axis]) = (straight, true);
            }
        }
        let [min, max] = polygon::bounds(loops.iter().flatten().copied());
        let determinant = placement.matrix3.determinant();
        if !((max - min).min_element() > 0.0 && size.is_normal() && determinant.is_normal()) {
            return Err(unsuited("has no area"));
        }
        let chart = Chart { placement, ..Chart::new(surface, min, max) };
        let loops: Vec<_> = loops.iter().map(|ring| charted(ring, &chart, tolerance_mm)).collect();
        let outward = (area(&loops) > 0.0) == (determinant > 0.0);
        Ok(Self { chart, loops, outward, mesh, points, size, recut })
    }

    pub(crate) fn face(&self) -> &FaceMesh {
        &self.mesh.faces[0]
    }

    /// The face's own problems in meshing.
    pub(crate) fn problems(&self) -> Vec<Problem> {
        self.mesh.problems.clone()
    }

    /// The corners of a triangle of the mesh in the chart.
    pub(crate) fn places(&self, triangle: [u32; 3]) -> [DVec2; 3] {
        let Chart { min, max, .. } = self.chart;
        let corners = triangle.map(|vertex| self.face().parameters[vertex as usize]);
        let turns = ((corners.iter().sum::<DVec2>() / 3.0 - min) / (max - min)).floor()
            * DVec2::from(self.recut.map(f64::from));
        corners.map(|uv| self.chart.st(uv - turns * (max - min)))
    }

    /// With s and t exchanged.
    pub(crate) fn transposed(&self) -> Self {
        let mut other = self.clone();
        other.loops.iter_mut().flatten().for_each(|st| *st = st.yx());
        (other.chart.swapped, other.outward) = (!self.chart.swapped, !self.outward);
        other
    }

    /// The stretches of t in which the line at `s` runs through the face.
    pub(crate) fn stretches(&self, s: f64) -> Vec<[f64; 2]> {
        let mut found: Vec<_> = crossings(&self.loops, s.clamp(1e-7, 1.0 - 1e-7)).collect();
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut turns = 0;
        let inside = |pair: &[(f64, i32)]| {
            turns += pair[0].1;
            (turns != 0).then_some([pair[0].0, pair[1].0])
        };
        found.windows(2).filter_map(inside).collect()
    }

    /// The loops of the part of the face that lies within a polygon of the chart.
    pub(crate) fn within(&self, polygon: &[DVec2]) -> Vec<Vec<DVec2>> {
        let mut loops = clipped(&self.loops, polygon);
        loops.iter_mut().flatten().for_each(|st| *st = st.clamp(DVec2::ZERO, DVec2::ONE));
        loops
    }

    /// The loops of the part of the face between two values of s.
    pub(crate) fn between(&self, [from, to]: [f64; 2]) -> Vec<Vec<DVec2>> {
        match (from, to) {
            (0.0, 1.0) => self.loops.clone(),
            _ => self.within(&[dvec2(from, 0.0), dvec2(to, 0.0), dvec2(to, 1.0), dvec2(from, 1.0)]),
        }
    }
}
