//! The distance from each point of one part to the other.
//!
//! A point is put on its exact surface, and the other part's triangles lead to the exact surface there. Beyond the
//! rim of a face, the distance may be short by as much as those triangles are from their face.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use planish_kernel::{Foot, Projector, Surface, TriangleTree, triangle};
use planish_model::{FaceMesh, Field, Progress, Shape, ShapeMesh};
use planish_tessellate::{Error, Options, tessellate_shape};
use rayon::prelude::*;

use super::parts::Side;
use crate::body::{LEAST_SIZE_MM, area, parameters_near};

/// A part's triangles are within this share of its diagonal, or within the threshold if that is more.
const MESH_SHARE: f64 = 1.0 / 3000.0;
/// Points are about this share of the diagonal apart, as far as [`MOST_STEPS`] along a triangle's side go.
const SPACING: f64 = 1.0 / 50.0;
const MOST_STEPS: usize = 12;
/// A distance for which no nearer place is sought.
const NOTHING_MM: f64 = 1e-4;

struct Sheet<'a> {
    shape: &'a Shape,
    mesh: Arc<ShapeMesh>,
    placement: DAffine3,
    inverse: DAffine3,
    scale: f64,
}

/// The faces of one part.
pub(super) struct Skin<'a> {
    bodies: Vec<Sheet<'a>>,
    /// Each with its body, face and index, and its corners in the model's coordinates.
    triangles: Vec<([usize; 3], [DVec3; 3])>,
    tree: TriangleTree,
    size: f64,
    error: f64,
}

/// How far one face is from the other part.
pub(super) struct FaceDeviation {
    /// An index among the part's bodies.
    pub(super) body: usize,
    pub(super) face: usize,
    pub(super) area: f64,
    pub(super) mean: f64,
    pub(super) most: f64,
    pub(super) at: DVec3,
}

pub(super) struct Measured {
    pub(super) fields: Vec<Arc<Field>>,
    pub(super) faces: Vec<FaceDeviation>,
}

impl Sheet<'_> {
    /// The point of a face's exact surface that is nearest to one near a triangle; the search starts at the
    /// triangle's point by `near`. All are in the model's coordinates.
    fn exact(&self, face: usize, triangle: usize, point: DVec3, near: DVec3) -> Option<DVec3> {
        let (Shape::Brep(brep), mesh) = (self.shape, &self.mesh.faces[face]) else { return None };
        let (surface, point) = (&*brep.faces[face].surface, self.inverse.transform_point3(point));
        let foot = match surface {
            _ if mesh.parameters.is_empty() => return None,
            Surface::Plane { frame } => point - frame.z * frame.local(point).z,
            Surface::Sphere { frame, radius } => {
                frame.origin + (point - frame.origin).try_normalize()? * *radius
            }
            _ => {
                let uv = parameters_near(mesh, triangle, self.inverse.transform_point3(near));
                let (start, around) = (surface.point(uv), [point]);
                let start = Foot { uv, point: start, distance: start.distance(point) };
                Projector::new(surface, &around, NOTHING_MM / 100.0).project(point, Some(&start)).point
            }
        };
        Some(self.placement.transform_point3(foot))
    }
}

impl<'a> Skin<'a> {
    pub(super) fn new(
        side: &Side<'a>,
        part: usize,
        threshold_mm: f64,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let (part, mut bodies, mut triangles) = (&side.parts[part], Vec::new(), Vec::new());
        let tolerance = (part.size * MESH_SHARE).max(threshold_mm.min(part.size / 500.0)).max(LEAST_SIZE_MM);
        for (index, placed) in part.bodies.iter().map(|&body| &side.bodies[body]).enumerate() {
            progress.check()?;
            let (shape, placement, scale) =
                (&*placed.body.shape, placed.placement, placed.placement.matrix3.determinant().abs().cbrt());
            let mesh = tessellate_shape(shape, &Options::new(tolerance / scale, 0.5), &Progress::default())?;
            for (face, facets) in mesh.faces.iter().enumerate() {
                triangles.extend((0..facets.triangles.len()).map(|at| {
                    ([index, face, at], facets.corners(at).map(|corner| placement.transform_point3(corner)))
                }));
            }
            bodies.push(Sheet { shape, mesh, placement, inverse: placement.inverse(), scale });
        }
        let errors =
            bodies.iter().flat_map(|body| body.mesh.faces.iter().map(|face| face.error_mm * body.scale));
        let error = errors.fold(0.0, f64::max);
        let tree = TriangleTree::new(&Vec::from_iter(triangles.iter().map(|triangle| triangle.1)));
        Ok(Self { tree, bodies, triangles, size: part.size, error })
    }

    /// How far a point is from the part. `on_mesh` is the point of its own triangles that it came from: where a file
    /// has its edges off their surfaces, the triangles keep to the edges.
    fn distance(&self, point: DVec3, on_mesh: DVec3) -> f64 {
        let from_mesh = |index: usize| triangle::distance(self.triangles[index].1, on_mesh);
        let Some((nearest, first)) = self.tree.nearest(on_mesh, &from_mesh) else { return f64::NAN };
        let through = |index: usize| {
            let ([body, face, triangle], corners) = self.triangles[index];
            let direct = triangle::distance(corners, point);
            let to_mesh = direct.min(from_mesh(index));
            let from =
                |near| self.bodies[body].exact(face, triangle, point, near).map(|foot| foot.distance(point));
            // Where a surface folds tightly, as at a wing's nose, one start may lead to the wrong side.
            let exact = from(on_mesh)
                .map(|gap| if gap > NOTHING_MM { from(point).unwrap_or(gap).min(gap) } else { gap });
            exact.map_or(direct, |exact| exact.max(to_mesh - 1.5 * self.error))
        };
        let mut best = through(first);
        // Another face, whose triangles are a little further, may itself be nearer.
        if best > NOTHING_MM && nearest < 20.0 * self.error {
            let reach = nearest + 2.0 * self.error;
            self.tree.find_near([on_mesh; 3], reach, &mut |index| {
                if from_mesh(index) <= reach {
                    best = best.min(through(index));
                }
                best <= NOTHING_MM
            });
        }
        best
    }

    pub(super) fn against(&self, other: &Self, progress: &Progress) -> Result<Measured, Error> {
        let (mut fields, mut faces) = (Vec::new(), Vec::new());
        for (index, body) in self.bodies.iter().enumerate() {
            let measure = |face: usize| progress.check().map(|()| self.face_against(index, face, other));
            let measured =
                (0..body.mesh.faces.len()).into_par_iter().map(measure).collect::<Result<Vec<_>, _>>()?;
            let (meshes, values, deviations): (Vec<_>, Vec<_>, Vec<_>) = measured.into_iter().collect();
            let mesh = ShapeMesh { faces: meshes, edges: body.mesh.edges.clone(), problems: Vec::new() };
            fields.push(Arc::new(Field { mesh: mesh.into(), values }));
            faces.extend(deviations);
        }
        Ok(Measured { fields, faces })
    }

    /// Each triangle is cut into a grid of smaller ones, so that a wide face is measured within too.
    fn face_against(
        &self,
        index: usize,
        face: usize,
        other: &Self,
    ) -> (Arc<FaceMesh>, Vec<f32>, FaceDeviation) {
        let (body, mut fine, mut values) = (&self.bodies[index], FaceMesh::default(), Vec::new());
        let (mesh, mut known) = (&body.mesh.faces[face], vec![None; body.mesh.faces[face].positions.len()]);
        let area = area(mesh) * body.scale.powi(2);
        let mut deviation = FaceDeviation { body: index, face, area, mean: 0.0, most: 0.0, at: DVec3::ZERO };
        for (triangle, vertices) in mesh.triangles.iter().enumerate() {
            let [a, b, c] = mesh.corners(triangle);
            let breadth = (b - a).cross(c - a).length().sqrt() * body.scale;
            let least = if mesh.triangles.len() < 50 { 3 } else { 1 };
            let steps = ((breadth / (SPACING * self.size)).ceil() as usize).clamp(least, MOST_STEPS);
            let mut grid = Vec::new();
            for (i, j) in (0..=steps).flat_map(|i| (0..=steps - i).map(move |j| (i, j))) {
                let weights = [steps - i - j, j, i].map(|count| count as f64 / steps as f64);
                let corner =
                    weights.iter().position(|&weight| weight == 1.0).map(|corner| vertices[corner] as usize);
                grid.push(corner.and_then(|corner| known[corner]).unwrap_or_else(|| {
                    let position = a * weights[0] + b * weights[1] + c * weights[2];
                    let on_mesh = body.placement.transform_point3(position);
                    let point = body.exact(face, triangle, on_mesh, on_mesh).unwrap_or(on_mesh);
                    let distance = other.distance(point, on_mesh);
                    // Of equal distances, one within the face says more than one on its rim.
                    if distance > deviation.most * if weights.contains(&0.0) { 1.000_001 } else { 0.999_999 }
                    {
                        (deviation.most, deviation.at) = (distance, point);
                    }
                    let normal: glam::Vec3 =
                        (0..3).map(|k| mesh.normals[vertices[k] as usize] * weights[k] as f32).sum();
                    fine.positions.push(position);
                    fine.normals.push(normal.normalize_or(glam::Vec3::Z));
                    values.push(distance as f32);
                    corner.into_iter().for_each(|corner| known[corner] = Some(values.len() as u32 - 1));
                    values.len() as u32 - 1
                }));
            }
            let sum: f64 = grid.iter().map(|&at| f64::from(values[at as usize])).sum();
            deviation.mean += sum / grid.len() as f64 * breadth * breadth / 2.0;
            let at = |i: usize, j: usize| grid[i * (2 * steps + 3 - i) / 2 + j];
            for (i, j) in (0..steps).flat_map(|i| (0..steps - i).map(move |j| (i, j))) {
                fine.triangles.push([at(i, j), at(i, j + 1), at(i + 1, j)]);
                fine.triangles
                    .extend((i + j + 1 < steps).then(|| [at(i, j + 1), at(i + 1, j + 1), at(i + 1, j)]));
            }
        }
        deviation.mean /= deviation.area.max(f64::MIN_POSITIVE);
        (Arc::new(fine), values, deviation)
    }
}

impl Measured {
    /// The face that strays furthest.
    pub(super) fn worst(&self) -> Option<&FaceDeviation> {
        self.faces.iter().max_by(|a, b| a.most.total_cmp(&b.most))
    }
}
