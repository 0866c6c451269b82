//! Measurements on meshes that share no code with the mesher.

use std::collections::HashMap;
use std::sync::Arc;

use glam::DVec3;
use planish_model::{Brep, Progress, Shape, ShapeMesh};
use planish_tessellate::{Options, integrate, tessellate_shape};

pub(crate) fn mesh(brep: &Brep, tolerance: f64) -> Arc<ShapeMesh> {
    tessellate_shape(&Shape::Brep(brep.clone()), &Options::new(tolerance, 0.5), &Progress::default()).unwrap()
}

pub(crate) fn triangles(mesh: &ShapeMesh) -> Vec<[DVec3; 3]> {
    mesh.faces
        .iter()
        .flat_map(|face| face.triangles.iter().map(|t| t.map(|k| face.positions[k as usize])))
        .collect()
}

pub(crate) fn area(mesh: &ShapeMesh) -> f64 {
    triangles(mesh).iter().map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum()
}

pub(crate) fn volume(mesh: &ShapeMesh) -> f64 {
    let centre = mesh.bounds().centre();
    triangles(mesh).iter().map(|[a, b, c]| (a - centre).dot((b - centre).cross(c - centre)) / 6.0).sum()
}

/// The sides that are not walked as often one way as the other.
pub(crate) fn open_sides(mesh: &ShapeMesh) -> Vec<[DVec3; 2]> {
    let bits = |p: DVec3| (p + 0.0).to_array().map(f64::to_bits);
    let mut balance: HashMap<_, (i32, [DVec3; 2])> = HashMap::new();
    for [from, to] in triangles(mesh).into_iter().flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]) {
        let (a, b) = (bits(from), bits(to));
        balance.entry((a.min(b), a.max(b))).or_insert((0, [from, to])).0 += a.cmp(&b) as i32;
    }
    balance.into_values().filter(|(count, _)| *count != 0).map(|(_, side)| side).collect()
}

pub(crate) fn distance(triangles: &[[DVec3; 3]], point: DVec3) -> f64 {
    let to_triangle = |&[a, b, c]: &[DVec3; 3]| {
        let (normal, sides) = ((b - a).cross(c - a), [(a, b), (b, c), (c, a)]);
        if normal != DVec3::ZERO
            && sides.iter().all(|(from, to)| (to - from).cross(point - from).dot(normal) >= 0.0)
        {
            return (point - a).dot(normal.normalize()).abs();
        }
        let to_side = |(from, to): (DVec3, DVec3)| {
            point.distance(
                from.lerp(to, ((point - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0)),
            )
        };
        sides.map(to_side).into_iter().fold(f64::MAX, f64::min)
    };
    triangles.iter().map(to_triangle).fold(f64::MAX, f64::min)
}

/// Every point of a 23 by 23 grid over the unit square, mapped to the true face, is within the tolerance.
#[track_caller]
pub(crate) fn assert_within(mesh: &ShapeMesh, tolerance: f64, face: impl Fn(f64, f64) -> DVec3) {
    let triangles = triangles(mesh);
    let boxes: Vec<_> = triangles
        .iter()
        .map(|[a, b, c]| (a.min(*b).min(*c) - tolerance, a.max(*b).max(*c) + tolerance))
        .collect();
    for (s, t) in (0..23 * 23).map(|k| (f64::from(k / 23) / 22.0, f64::from(k % 23) / 22.0)) {
        let point = face(s, t);
        let mut near = triangles
            .iter()
            .zip(&boxes)
            .filter(|(_, (min, max))| point.cmpge(*min).all() && point.cmple(*max).all());
        let is_close = near.any(|(triangle, _)| distance(&[*triangle], point) <= tolerance);
        assert!(
            is_close,
            "({s:.3}, {t:.3}) is {:.3} tolerances from the mesh",
            distance(&triangles, point) / tolerance
        );
    }
}

#[track_caller]
pub(crate) fn assert_near(found: f64, wanted: f64, share: f64) {
    assert!((found / wanted - 1.0).abs() <= share, "{found}, not {wanted}");
}

/// The mesh has no problem and about the right area, its normals agree with its triangles, it ends
/// exactly at the edges, and the exact area is right to five digits.
#[track_caller]
pub(crate) fn assert_sheet(brep: &Brep, tolerance: f64, wanted_area: f64) -> Arc<ShapeMesh> {
    let mesh = mesh(brep, tolerance);
    assert_eq!(mesh.problems, []);
    assert_near(area(&mesh), wanted_area, 0.02);
    let mut against = 0.0;
    for (face, triangle) in mesh.faces.iter().flat_map(|face| face.triangles.iter().map(move |t| (face, t))) {
        let [a, b, c] = triangle.map(|k| face.positions[k as usize]);
        let (flat, normals) = ((b - a).cross(c - a), triangle.map(|k| face.normals[k as usize].as_dvec3()));
        assert!(normals.iter().all(|normal| (normal.length() - 1.0).abs() < 1e-5));
        against += if normals.iter().any(|normal| normal.dot(flat) < 0.0) { flat.length() } else { 0.0 };
    }
    assert!(against < 1e-3 * wanted_area, "{against} mm² of triangles look against their normals");
    if brep.faces.iter().all(|face| face.window.is_none() && !face.loops.is_empty()) {
        let is_segment = |[a, b]: [DVec3; 2]| {
            mesh.edges.iter().any(|e| e.points.windows(2).any(|s| s == [a, b] || s == [b, a]))
        };
        assert!(open_sides(&mesh).into_iter().all(is_segment), "the mesh is open away from the edges");
    }
    let integrals = integrate(&Shape::Brep(brep.clone()), &Progress::default()).unwrap();
    assert_near(integrals.faces.iter().map(|face| face.area).sum(), wanted_area, 2e-5);
    mesh
}

/// As [`assert_sheet`], and the mesh is closed round the right volume.
#[track_caller]
pub(crate) fn assert_solid(
    brep: &Brep,
    tolerance: f64,
    wanted_area: f64,
    wanted_volume: f64,
) -> Arc<ShapeMesh> {
    let mesh = assert_sheet(brep, tolerance, wanted_area);
    assert_eq!(open_sides(&mesh).len(), 0);
    assert!(
        (volume(&mesh) - wanted_volume).abs() < wanted_area * tolerance,
        "{}, not {wanted_volume}",
        volume(&mesh)
    );
    let integrals = integrate(&Shape::Brep(brep.clone()), &Progress::default()).unwrap();
    assert_near(integrals.faces.iter().map(|face| face.volume).sum(), wanted_volume, 2e-5);
    mesh
}
