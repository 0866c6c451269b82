//! The least distance between two targets.
//!
//! It lies between a face's inside, an edge or a point of one and the same of the other. The meshes find
//! every such pair that could be the nearest; each is then solved on the exact geometry, and dropped if
//! the solution lies beyond a face's loops, where one of the face's edges is nearer.

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::{DVec2, DVec3};
use planish_kernel::{segment, triangle};
use planish_model::{MeshingError, Progress, Shape, ShapeMesh};

use super::descent::{Patch, Start, descend};
use super::edge::Path;
use super::search::{Cell, Feature, Hierarchy, seeds};
use super::target::{Piece, Target};
use super::{cell, trim};
use crate::ShapeCache;

/// The most seeds that are solved. Only faces that run side by side give more, and those are all alike.
const MOST_SEEDS: usize = 3000;

/// Where two things come nearest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Gap {
    /// A point of the first and one of the second.
    pub(super) points: [DVec3; 2],
    /// False if a face's triangles had to stand in for it.
    pub(super) exact: bool,
}

/// A target, with the mesh that seeds it.
struct Side<'a> {
    target: &'a Target,
    mesh: Arc<ShapeMesh>,
    /// How far the mesh may be from the exact shape, in the shape's coordinates.
    tolerance: f64,
}

/// The nearest points of two targets, unless one has no points at all. Bodies count as their faces, so a
/// body inside another is as far from it as from its skin.
pub(super) fn least_distance(
    first: &Target,
    second: &Target,
    cache: &ShapeCache,
    progress: &Progress,
) -> Result<Option<Gap>, MeshingError> {
    let sides = [Side::new(first, cache, progress)?, Side::new(second, cache, progress)?];
    let (one, other) = rayon::join(|| Hierarchy::new(sides[0].cells()), || Hierarchy::new(sides[1].cells()));
    let error = sides[0].error_mm() + sides[1].error_mm();
    let seeds = seeds([&one, &other], 2.0 * error, progress)?;
    let Some(rough) = seeds.first() else { return Ok(None) };

    let mut best: Option<(f64, Gap)> = None;
    for seed in seeds.iter().take(if error > 0.0 { MOST_SEEDS } else { 0 }) {
        progress.check()?;
        if best.is_some_and(|best| best.0 < seed.distance - error || best.0 < 1e-10) {
            break;
        }
        let reach = |k: usize| seed.cells[k].corners().iter().map(move |c| c.distance(seed.points[k]));
        let stride = reach(0).chain(reach(1)).fold(error, f64::max);
        let [firsts, seconds] = [0, 1].map(|k| sides[k].starts(seed.cells[k], seed.points[k]));
        for (a, b) in firsts.iter().flat_map(|a| seconds.iter().map(move |b| (a, b))) {
            let points = descend([a, b], stride);
            let distance = points[0].distance(points[1]);
            if best.map_or(distance.is_finite(), |best| distance < best.0 * (1.0 - 1e-12))
                && sides[0].holds(seed.cells[0], a, points[0])
                && sides[1].holds(seed.cells[1], b, points[1])
            {
                let exact = (0..2).all(|k| sides[k].is_exact(seed.cells[k]));
                best = Some((distance, Gap { points, exact }));
            }
        }
    }
    let solved = best.filter(|best| best.0 <= rough.distance + 2.0 * error).map(|best| best.1);
    Ok(Some(solved.unwrap_or(Gap { points: rough.points, exact: error == 0.0 })))
}

fn flat(origin: DVec3, du: DVec3, dv: DVec3, uv: DVec2) -> Start<'static> {
    Start { patch: Patch::Flat([origin, du, dv]), uv, min: DVec2::ZERO, max: DVec2::ONE }
}

fn fixed(point: DVec3) -> Start<'static> {
    flat(point, DVec3::ZERO, DVec3::ZERO, DVec2::ZERO)
}

impl<'a> Side<'a> {
    fn new(target: &'a Target, cache: &ShapeCache, progress: &Progress) -> Result<Self, MeshingError> {
        Ok(match &*target.shape {
            _ if target.point().is_some() => Self { target, mesh: Arc::default(), tolerance: 0.0 },
            Shape::Faceted(faceted) => Self { target, mesh: faceted.mesh.clone(), tolerance: 0.0 },
            Shape::Brep(_) => {
                let measures = cache.get(&target.shape, progress)?;
                let integrals = measures.integrals();
                Self { target, mesh: integrals.mesh.clone(), tolerance: integrals.tolerance_mm }
            }
        })
    }

    fn error_mm(&self) -> f64 {
        let matrix = self.target.placement.matrix3;
        self.tolerance * (0..3).map(|axis| matrix.col(axis).length()).fold(0.0, f64::max)
    }

    fn is_exact(&self, cell: &Cell) -> bool {
        self.tolerance == 0.0 || !matches!(cell.feature, Feature::Facet(_))
    }

    fn cells(&self) -> Vec<Cell> {
        let (target, mesh) = (self.target, &self.mesh);
        if let Some(point) = target.point() {
            return vec![Cell::new(&[point], Feature::Facet(0), 0)];
        }
        let brep = target.shape.brep();
        let (faces, edges): (Vec<usize>, BTreeSet<usize>) = match target.piece {
            Piece::Face(face) if face < mesh.faces.len() => {
                (vec![face], brep.iter().flat_map(|brep| brep.edges_of(face)).collect())
            }
            Piece::Edge(edge) => (Vec::new(), [edge].into()),
            Piece::Body => ((0..mesh.faces.len()).collect(), (0..mesh.edges.len()).collect()),
            _ => Default::default(),
        };
        let (mut cells, place) = (Vec::new(), |point| target.placement.transform_point3(point));
        for index in faces {
            let face = &mesh.faces[index];
            let exact = brep.is_some() && face.parameters.len() == face.positions.len();
            for (triangle, corners) in face.triangles.iter().enumerate() {
                let feature = if exact { Feature::Face(index) } else { Feature::Facet(cells.len()) };
                cells.push(Cell::new(&corners.map(|k| place(face.positions[k as usize])), feature, triangle));
            }
        }
        for index in edges {
            let points = match mesh.edges.get(index) {
                Some(line) => line.points.clone(),
                None => Path::of(&target.shape, index).map(|path| path.samples()).unwrap_or_default(),
            };
            for pair in points.windows(2) {
                let feature = if brep.is_some() { Feature::Edge(index) } else { Feature::Facet(cells.len()) };
                cells.push(Cell::new(&[place(pair[0]), place(pair[1])], feature, 0));
            }
        }
        cells
    }

    /// The exact things that a cell stands for, each started at a point of the cell.
    fn starts(&self, cell: &Cell, point: DVec3) -> Vec<Start<'a>> {
        let placement = &self.target.placement;
        let local = placement.inverse().transform_point3(point);
        match (&*self.target.shape, cell.feature, cell.corners()) {
            (Shape::Brep(brep), Feature::Edge(edge), _) => {
                let (edge, span) = (&brep.edges[edge], brep.edge_span(&brep.edges[edge]));
                let endless = edge.vertices[0] == edge.vertices[1] && edge.curve.range().periodic;
                let room = if endless { f64::INFINITY } else { 0.0 };
                vec![Start {
                    patch: Patch::Curve(&edge.curve, placement),
                    uv: DVec2::X * edge.curve.project_within(local, span),
                    min: DVec2::new(span.start.min(span.end) - room, 0.0),
                    max: DVec2::new(span.start.max(span.end) + room, 0.0),
                }]
            }
            (Shape::Brep(brep), Feature::Face(face), &[a, b, c]) => {
                let (surface, mesh) = (&*brep.faces[face].surface, &self.mesh.faces[face]);
                let uv = mesh.triangles[cell.triangle].map(|k| mesh.parameters[k as usize]);
                // A little way in from a corner, which may be a pole, where no step can be taken.
                let weights = triangle::plane_weights([a, b, c], point).max(DVec3::splat(1e-3));
                let inside = triangle::at(uv, weights) / weights.element_sum();
                let corner = DVec3::from([a, b, c].map(|corner| corner.distance(point))).min_position();
                let off = |uv: DVec2| surface.point(uv).distance(local);
                let sound = inside.is_finite() && off(inside) <= off(uv[corner]).max(4.0 * self.tolerance);
                let [u, v] =
                    surface.ranges().map(|r| if r.periodic { [f64::MIN, f64::MAX] } else { [r.min, r.max] });
                let on_surface = Start {
                    patch: Patch::Surface(surface, placement),
                    uv: if sound { inside } else { uv[corner] },
                    min: DVec2::new(u[0], v[0]),
                    max: DVec2::new(u[1], v[1]),
                };
                // The corner itself may be the tip of a cone, which is on no edge.
                vec![on_surface, fixed([a, b, c][corner])]
            }
            (.., corners) => {
                let along = |ends @ [from, to]: [DVec3; 2]| {
                    flat(from, to - from, DVec3::ZERO, DVec2::X * segment::nearest_share(ends, point))
                };
                let mut starts: Vec<Start<'a>> = cell::sides(corners).map(along).collect();
                if let &[a, b, c] = corners {
                    let weights = triangle::plane_weights([a, b, c], point);
                    let uv = DVec2::new(weights.y, weights.z);
                    starts.extend(weights.is_finite().then(|| flat(a, b - a, c - a, uv)));
                }
                starts
            }
        }
    }

    /// Whether a point that was reached from a start belongs to the target.
    fn holds(&self, cell: &Cell, start: &Start, point: DVec3) -> bool {
        match (&*self.target.shape, cell.feature, start.patch) {
            (Shape::Brep(brep), Feature::Face(face), Patch::Surface(_, placement)) => {
                let local = placement.inverse().transform_point3(point);
                trim::is_within(brep, &self.mesh, face, local, self.tolerance)
            }
            (.., Patch::Flat([a, du, dv])) if dv != DVec3::ZERO => {
                triangle::plane_weights([a, a + du, a + dv], point).min_element() >= 0.0
            }
            _ => true,
        }
    }
}
