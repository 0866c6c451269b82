//! FilledPolygon a polygon of any size with triangles on its own corners. It need not be convex.

use glam::{DVec2, DVec3};
use planish_kernel::{point_key, polygon};
use rustc_hash::FxHashMap;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation, mitigate_underflow};

/// Cutting ears takes cubic time, and is the quicker way only up to so many corners.
const MOST_EARS: usize = 32;

/// Areas that differ by less than this share of the polygon's box are equal.
const AREA_NOISE: f64 = 1e-9;

/// A polygon is flat if its corners are within this share of its size from a plane: files round to six digits.
const WARPED: f64 = 1e-4;

/// Triangles as indices of a polygon's corners, which run the way that it does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FilledPolygon {
    /// The triangles.
    pub triangles: Vec<[usize; 3]>,
    /// Whether the polygon crosses itself, so that the triangles overlap.
    pub crossed: bool,
}

/// Fills a polygon in space, which may be somewhat warped.
pub fn fill_polygon(corners: &[DVec3]) -> FilledPolygon {
    if corners.len() < 4 {
        return FilledPolygon { triangles: fan(&Vec::from_iter(0..corners.len())).collect(), crossed: false };
    }
    let flat = flattened(corners);
    let area = |&[a, b, c]: &[usize; 3]| (flat[b] - flat[a]).perp_dot(flat[c] - flat[a]);
    let all = Vec::from_iter(0..corners.len());
    let enclosed: f64 = fan(&all).map(|triangle| area(&triangle)).sum();
    let noise = AREA_NOISE * flat.iter().map(|point| point.length_squared()).fold(0.0, f64::max);
    // Triangles that neither overlap nor leave the polygon add up to its area by the shoelace formula.
    let covers = |triangles: &Vec<[usize; 3]>| {
        (triangles.iter().map(|triangle| area(triangle).abs()).sum::<f64>() - enclosed).abs() <= noise
    };
    let by_ears = (corners.len() <= MOST_EARS).then(|| ears(&flat)).filter(covers);
    match by_ears.or_else(|| delaunay(&flat).filter(covers)) {
        Some(triangles) => FilledPolygon { triangles, crossed: false },
        None => {
            let triangles = fan(&all).collect();
            FilledPolygon { crossed: !covers(&triangles), triangles }
        }
    }
}

fn fan(corners: &[usize]) -> impl Iterator<Item = [usize; 3]> {
    (2..corners.len()).map(|i| [corners[0], corners[i - 1], corners[i]])
}

/// The corners as seen along the axis nearest to the polygon's normal, counter-clockwise about the first.
/// Dropping a coordinate keeps points on a line exactly there.
fn flattened(corners: &[DVec3]) -> Vec<DVec2> {
    let spans = || corners.windows(2).map(|pair| (pair[0] - corners[0]).cross(pair[1] - corners[0]));
    let (sum, spread) = (spans().sum::<DVec3>(), spans().map(DVec3::abs).sum::<DVec3>());
    // The two halves of a figure of eight cancel.
    let normal = if sum.length() > AREA_NOISE * spread.length() { sum } else { spread };
    let seen = |axis: usize| {
        let place =
            |point: DVec3| DVec2::new(point[(axis + 1) % 3], point[(axis + 2) % 3] * normal[axis].signum());
        corners.iter().map(|&corner| place(corner - corners[0])).collect()
    };
    let axis = normal.abs().max_position();
    let Some(unit) = normal.try_normalize() else { return seen(axis) };
    let height = |corner: &DVec3| (*corner - corners[0]).dot(unit).abs();
    // A warped polygon may cross itself when seen askew.
    if corners.iter().map(height).fold(0.0, f64::max) < WARPED * normal.length().sqrt() {
        return seen(axis);
    }
    let x = unit.any_orthonormal_vector();
    let place = |point: DVec3| DVec2::new(point.dot(x), point.dot(unit.cross(x)));
    corners.iter().map(|&corner| place(corner - corners[0])).collect()
}

fn ears(flat: &[DVec2]) -> Vec<[usize; 3]> {
    let turn = |a: usize, b: usize, c: usize| (flat[b] - flat[a]).perp_dot(flat[c] - flat[a]);
    let (mut left, mut triangles) = (Vec::from_iter(0..flat.len()), Vec::new());
    while left.len() > 3 {
        let ear = |i: usize| [0, 1, 2].map(|step| left[(i + step) % left.len()]);
        let is_clear = |[a, b, c]: [usize; 3]| {
            let inside = |&other: &usize| {
                [a, b, c].iter().all(|&corner| flat[corner] != flat[other])
                    && turn(a, b, other).min(turn(b, c, other)).min(turn(c, a, other)) >= 0.0
            };
            turn(a, b, c) > 0.0 && !left.iter().any(inside)
        };
        let Some(index) = (0..left.len()).find(|&i| is_clear(ear(i))) else { break };
        triangles.push(ear(index));
        left.remove((index + 1) % left.len());
    }
    triangles.extend(fan(&left));
    triangles
}

/// The triangles of a constrained Delaunay triangulation that lie behind an odd number of sides. A side that
/// is run both ways, as the bridge to a hole is, is no side.
fn delaunay(flat: &[DVec2]) -> Option<Vec<[usize; 3]>> {
    let (mut numbers, mut corners, mut points) = (FxHashMap::default(), Vec::new(), Vec::new());
    let ring = Vec::from_iter(flat.iter().enumerate().map(|(corner, point)| {
        let point = mitigate_underflow(Point2::new(point.x, point.y));
        *numbers.entry(point_key(DVec3::new(point.x, point.y, 0.0))).or_insert_with(|| {
            corners.push(corner);
            points.push(point);
            points.len() - 1
        })
    }));
    let sides = polygon::sides(&ring).filter(|(a, b)| a != b).map(|(a, b)| [a.min(b), a.max(b)]);
    let sides = odd_ones(sides.collect());
    let mut crosses = false;
    let mesh = ConstrainedDelaunayTriangulation::<_>::try_bulk_load_cdt(points, sides, |_| crosses = true);
    let mesh = mesh.ok().filter(|_| !crosses)?;

    let mut pending = Vec::from_iter(mesh.convex_hull().map(|edge| (edge, false)));
    let (mut seen, mut triangles) = (vec![false; mesh.num_all_faces()], Vec::new());
    while let Some((edge, from_inside)) = pending.pop() {
        let Some(face) = edge.rev().face().as_inner() else { continue };
        if !std::mem::replace(&mut seen[face.index()], true) {
            let inside = from_inside != edge.is_constraint_edge();
            triangles.extend(inside.then(|| face.vertices().map(|vertex| corners[vertex.index()])));
            pending.extend(face.adjacent_edges().map(|edge| (edge, inside)));
        }
    }
    Some(triangles).filter(|triangles| !triangles.is_empty())
}

/// The items that come an odd number of times, once each.
pub(crate) fn odd_ones<T: Ord + Copy>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1).map(|same| same[0]).collect()
}
