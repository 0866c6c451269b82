//! Bodies of triangles, sound and flawed.

use std::f64::consts::{PI, TAU};

use glam::{DVec3, dvec3};
use planish_flatten::papers::grids::triangulate;
use planish_flatten::{Diagonals, Error};

use crate::shapes::{grid, mesh, on_circle};
use crate::{attempt, flat, near, says};

fn square() -> (Vec<DVec3>, Vec<[u32; 3]>) {
    (grid(5, |u, v| dvec3(u, v, 0.0) * 40.0), triangulate(5, Diagonals::Regular))
}

#[test]
fn a_closed_prism_becomes_a_net_without_strain() {
    let points = (0..48)
        .map(|k| on_circle(k, 24, 10.0, if k < 24 { 0.0 } else { 30.0 }).as_vec3().as_dvec3())
        .collect();
    let walls = (0..24).flat_map(|a| [[a, (a + 1) % 24, a + 24], [(a + 1) % 24, (a + 1) % 24 + 24, a + 24]]);
    let result = flat(
        &mesh(points, walls.chain((1..23).flat_map(|k| [[0, k + 1, k], [24, 24 + k, 25 + k]])).collect()),
        |_| (),
    );
    assert!(result.pattern.pieces.len() == 1 && result.strain.max() < 1e-5 && result.notes.is_empty());
    near(result.pattern.flat_area(), 24.0 * (600.0 * (PI / 24.0).sin() + 100.0 * (TAU / 24.0).sin()), 0.01);
}

#[test]
fn wrong_winding_and_repeats_are_repaired_and_placed() {
    let (points, mut triangles) = square();
    triangles[0].swap(0, 1);
    triangles.extend([triangles[9], [3, 3, 4]]);
    let result = flat(&mesh(points, triangles), |_| ());
    assert!(
        says(&result, "wound against its neighbours at (6.67, 3.33, 0)") && says(&result, "repeated at"),
        "{:?}",
        result.notes
    );
    assert_eq!(result.pattern.pieces.len(), 1);
    near(result.pattern.flat_area(), 1600.0, 1e-9);
}

#[test]
fn a_fin_is_cut_off_and_its_edge_named() {
    let (mut points, mut triangles) = square();
    points.push(dvec3(20.0, 25.0, 10.0));
    triangles.push([12, 13, 25]);
    let result = flat(&mesh(points, triangles), |_| ());
    assert!(
        says(&result, "more than two triangles share an edge at (20, 25, 0)")
            && result.pattern.pieces.len() == 2
    );
    near(result.pattern.flat_area(), 1650.0, 1e-9);
}

#[test]
fn a_one_sided_band_is_cut_across() {
    let point = |k: u32| {
        let (angle, across) = (TAU * f64::from(k / 2) / 40.0, if k.is_multiple_of(2) { -4.0 } else { 4.0 });
        on_circle(k / 2, 40, 30.0 + across * (angle / 2.0).cos(), across * (angle / 2.0).sin())
    };
    let wrap = |k: u32| if k < 80 { k } else { 81 - k };
    let triangles = (0..40)
        .flat_map(|i| [[2 * i, 2 * i + 2, 2 * i + 1], [2 * i + 1, 2 * i + 2, 2 * i + 3]])
        .map(|corners| corners.map(wrap));
    let result = flat(&mesh((0..80).map(point).collect(), triangles.collect()), |_| ());
    assert!(says(&result, "only one side") && result.strain.max() < 1e-9);
}

#[test]
fn rough_meshes_with_holes_and_flaws_always_lie_flat() {
    let mut random = fastrand::Rng::with_seed(11);
    for round in 0..40 {
        let (height, noise) = (random.f64() * 60.0, [0.0, 0.3, 6.0][round % 3]);
        let mut points =
            grid(9, |u, v| dvec3(50.0 * u, 50.0 * v, height * (5.0 * u).sin() * (4.0 * v).cos()));
        points.iter_mut().for_each(|point| *point += dvec3(random.f64(), random.f64(), random.f64()) * noise);
        let mut triangles = triangulate(9, Diagonals::Diamond);
        triangles.retain(|_| random.f64() > 0.05);
        triangles.extend((0..round % 4).map(|_| [(); 3].map(|()| random.u32(0..81))));
        // A triangle with no area, and a vertex on top of another.
        points[20] = points[19].midpoint(points[29]);
        points[50] = points[51];
        let limit = (round % 2 == 0).then_some(0.05);
        let result = flat(&mesh(points, triangles), |options| options.max_strain = limit);
        assert!(
            result.strain.max().is_finite()
                && limit.is_none_or(|limit| result.strain.max() <= limit || says(&result, "over the limit"))
        );
    }
}

#[test]
fn a_mesh_with_no_area_is_refused() {
    assert_eq!(
        attempt(&mesh(vec![DVec3::ZERO, DVec3::X], vec![[0, 1, 1]]), |_| ()).unwrap_err(),
        Error::NoFaces
    );
}
