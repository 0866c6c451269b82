//! Curvature of triangles that have no surface behind them.
//!
//! After Rusinkiewicz (2004): each triangle's second fundamental form is fitted to the change of the normal
//! along its sides, and a vertex takes the mean of those round it. Here the mean is weighted by whole
//! areas, not Voronoi areas, and forms are projected into the vertex's plane, not turned into it.

use glam::{DMat3, DVec3, dvec3};
use planish_kernel::{Bounds, Curvature, PointKey, point_key};
use planish_model::FaceMesh;
use rustc_hash::FxHashMap;

/// Where a mesh brings only flat normals, triangles that meet at a sharper angle than this cosine's, 35°,
/// are taken to meet at an edge.
const CREASE_COSINE: f64 = 0.82;

/// The estimate at each vertex that a triangle with some area uses.
pub(super) fn at_vertices(face: &FaceMesh) -> Vec<Option<Curvature>> {
    let normals = smooth_normals(face);
    let key = |vertex: usize| (point_key(face.positions[vertex]), point_key((normals[vertex] * 1e4).round()));
    let mut sums: FxHashMap<_, (DMat3, f64)> = FxHashMap::default();
    for triangle in &face.triangles {
        let corners = triangle.map(|corner| corner as usize);
        if let Some((form, area)) = fit(corners.map(|k| face.positions[k]), corners.map(|k| normals[k])) {
            for corner in corners {
                let sum = sums.entry(key(corner)).or_insert((DMat3::ZERO, 0.0));
                *sum = (sum.0 + form * area, sum.1 + area);
            }
        }
    }
    let at = |vertex: usize| {
        let ((sum, area), normal) = (sums.get(&key(vertex))?, normals[vertex].try_normalize()?);
        let x = normal.any_orthonormal_vector();
        let y = normal.cross(x);
        Some(Curvature::from_form(normal, x, [(x, x), (x, y), (y, y)].map(|(a, b)| a.dot(*sum * b) / area)))
    };
    (0..face.positions.len()).map(at).collect()
}

/// The estimate at one corner of a triangle, from the triangles nearby alone.
pub(super) fn at_vertex(face: &FaceMesh, triangle: [u32; 3], vertex: usize) -> Option<Curvature> {
    let reach = 4.0 * Bounds::of(triangle.map(|corner| face.positions[corner as usize])).diagonal();
    let is_near = |corner: &u32| face.positions[*corner as usize].distance(face.positions[vertex]) <= reach;
    let (mut patch, mut numbers) = (FaceMesh::default(), FxHashMap::default());
    for triangle in face.triangles.iter().filter(|triangle| triangle.iter().any(is_near)) {
        let renumbered = triangle.map(|corner| {
            *numbers.entry(corner as usize).or_insert_with(|| {
                patch.positions.push(face.positions[corner as usize]);
                patch.normals.extend(face.normals.get(corner as usize));
                patch.positions.len() as u32 - 1
            })
        });
        patch.triangles.push(renumbered);
    }
    at_vertices(&patch)[*numbers.get(&vertex)? as usize]
}

/// The mesh's own normals if they vary across any triangle. Otherwise those of Max (1999), which are
/// exact on a sphere, from the triangles that meet without a crease.
fn smooth_normals(face: &FaceMesh) -> Vec<DVec3> {
    let varies = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|corner| face.normals[corner as usize]);
        a != b || b != c
    };
    if face.normals.len() == face.positions.len() && face.triangles.iter().any(varies) {
        return face.normals.iter().map(|normal| normal.as_dvec3()).collect();
    }
    let mut sums = vec![DVec3::ZERO; face.positions.len()];
    let mut around: FxHashMap<PointKey, Vec<DVec3>> = FxHashMap::default();
    for (triangle, k) in face.triangles.iter().flat_map(|triangle| [0, 1, 2].map(|k| (triangle, k))) {
        let [at, next, last] = [0, 1, 2].map(|step| face.positions[triangle[(k + step) % 3] as usize]);
        let weighted = (next - at).cross(last - at) / (next.distance_squared(at) * last.distance_squared(at));
        if weighted.is_finite() {
            sums[triangle[k] as usize] += weighted;
            around.entry(point_key(at)).or_default().push(weighted);
        }
    }
    let smooth = |(position, normal): (&DVec3, DVec3)| {
        let joins = |other: &&DVec3| other.dot(normal) > CREASE_COSINE * other.length() * normal.length();
        let meeting = around.get(&point_key(*position)).into_iter().flatten();
        meeting.filter(joins).sum::<DVec3>().normalize_or_zero()
    };
    face.positions.iter().zip(sums).map(smooth).collect()
}

/// A triangle's second fundamental form as a matrix in space, by least squares, and its area.
fn fit(points: [DVec3; 3], normals: [DVec3; 3]) -> Option<(DMat3, f64)> {
    let cross = (points[1] - points[0]).cross(points[2] - points[0]);
    let x = (points[1] - points[0]).try_normalize()?;
    let y = cross.try_normalize()?.cross(x);
    let outer = |a: DVec3, b: DVec3| DMat3::from_cols(a * b.x, a * b.y, a * b.z);
    let (mut matrix, mut right) = (DMat3::ZERO, DVec3::ZERO);
    for (from, to) in [(0, 1), (1, 2), (2, 0)] {
        let (side, turn) = (points[to] - points[from], normals[to] - normals[from]);
        let (along, across) = (side.dot(x), side.dot(y));
        let rows = [(dvec3(along, across, 0.0), turn.dot(x)), (dvec3(0.0, along, across), turn.dot(y))];
        for (row, change) in rows {
            matrix += outer(row, row);
            right += row * change;
        }
    }
    let form = matrix.inverse() * right;
    let in_space = outer(x, x) * form.x + (outer(x, y) + outer(y, x)) * form.y + outer(y, y) * form.z;
    form.is_finite().then_some((in_space, cross.length() / 2.0))
}
