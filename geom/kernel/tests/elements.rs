//! Segments, triangles, polygons, boxes and searches, against closed forms.

use std::f64::consts::{FRAC_PI_2, SQRT_2};

use glam::{DVec2, DVec3, dvec2, dvec3};
use planish_kernel::*;

#[test]
fn the_nearest_point_of_a_triangle_is_inside_on_a_side_or_at_a_corner() {
    let corners = [DVec3::ZERO, dvec3(4.0, 0.0, 0.0), dvec3(0.0, 4.0, 0.0)];
    assert_eq!(triangle::area(corners), 8.0);
    for (point, weights, distance) in [
        (dvec3(1.0, 2.0, 7.0), dvec3(0.25, 0.25, 0.5), 7.0),
        (dvec3(1.0, -3.0, 4.0), dvec3(0.75, 0.25, 0.0), 5.0),
        (dvec3(7.0, -4.0, 0.0), DVec3::Y, 5.0),
    ] {
        assert_eq!(triangle::nearest_weights(corners, point), weights);
        assert_eq!(triangle::distance(corners, point), distance);
        assert_eq!(triangle::at(corners, triangle::plane_weights(corners, point)), point.with_z(0.0));
    }
    assert_eq!(triangle::distance([DVec3::X; 3], DVec3::ZERO), 1.0);
    assert_eq!(segment::distance([DVec3::X; 2], DVec3::ZERO), 1.0);
}

#[test]
fn squares_far_from_the_origin_keep_their_area_and_share_no_point() {
    let far = DVec2::splat(1e12);
    let square =
        |x: f64, y: f64| [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y].map(|at| far + dvec2(x, y) + at);
    assert_eq!(polygon::area(square(0.0, 0.0)), 1.0);
    assert_eq!(polygon::area(square(0.0, 0.0).into_iter().rev()), -1.0);
    assert_eq!(polygon::bounds(square(0.0, 0.0)), [far, far + 1.0]);
    let around = [square(0.0, 0.0), square(-1.0, 0.0), square(0.0, -1.0), square(-1.0, -1.0)];
    for point in square(0.0, 0.0).map(|corner| corner.midpoint(far)) {
        assert_eq!(around.map(|square| polygon::winding(polygon::sides(&square), point)), [1, 0, 0, 0]);
    }
}

#[test]
fn searches_narrow_as_they_promise() {
    for rounds in [5, 15, 25] {
        let root = search::last_true(1.0, 2.0, rounds, |x| x * x < 2.0);
        assert!((0.0..0.5f64.powi(rounds as i32)).contains(&(SQRT_2 - root)));
        let top = search::golden_section(0.0, 2.0, rounds, |x| -x.sin());
        assert!((top - FRAC_PI_2).abs() < 2.0 * 0.618f64.powi(rounds as i32));
    }
    let root = search::false_position([(1.0, 1.0), (2.0, 4.0)], 2.0, 1e-9, 20, |x| x * x);
    assert!((root - SQRT_2).abs() < 1e-9);
    let table = segment::running_lengths(&[DVec3::ZERO, DVec3::X, dvec3(1.0, 0.0, 4.0)]);
    assert_eq!(
        [-1.0, 2.0, 9.0].map(|length| search::locate(&table, length)),
        [(0, 0.0), (1, 0.25), (1, 1.0)]
    );
}

#[test]
fn vectors_are_resolved_along_tangents_and_at_a_pole() {
    let (du, dv) = (dvec3(2.0, 0.0, 0.0), dvec3(1.0, 1.0, 0.0));
    let vector = du * 3.0 - dv * 5.0 + DVec3::Z;
    assert_eq!(
        [tangent_coordinates, tangent_step].map(|resolve| resolve(vector, du, dv)),
        [dvec2(3.0, -5.0); 2]
    );
    assert_eq!(tangent_step(vector, DVec3::ZERO, dv), dvec2(0.0, -2.0));
    assert_eq!(angle_between(DVec3::X, dvec3(1.0, 1e-12, 0.0)), 1e-12);
}

#[test]
fn a_point_goes_down_to_a_patch_of_a_cylinder_or_to_its_border() {
    let cylinder = Surface::Cylinder { frame: Frame::WORLD, radius: 5.0 };
    for (height, distance) in [(0.5, 3.0), (5.0, 5.0)] {
        let point = (DVec2::from_angle(0.8) * 8.0).extend(height);
        let foot = project_on_square(|uv| cylinder.tangents(uv), point, DVec2::ZERO);
        assert!((foot.distance / distance - 1.0).abs() < 1e-6, "{foot:?}");
    }
}

#[test]
fn boxes_in_a_row_overlap_their_neighbours() {
    let unit = |k: usize| Bounds::of([DVec3::X * k as f64]).padded(0.5);
    let tree = BoxTree::new((0..30).map(unit).chain([Bounds::EMPTY]));
    assert_eq!(tree.pairs(), Vec::from_iter((0..29).map(|k| [k, k + 1])));
    let point = dvec3(17.0, 2.0, 0.0);
    assert_eq!(tree.nearest(point, |k| unit(k).centre().distance(point)), Some((2.0, 17)));

    // Once the reach is 1.1, the boxes 1 below the lone one are still in it, and those √2 away are not.
    let mut visited = Vec::new();
    let lone = BoxTree::new([Bounds::of([point]).padded(0.5)]);
    let visit = |[k, _]: [usize; 2]| {
        visited.push(k);
        Ok::<_, ()>(1.1)
    };
    tree.near_pairs(&lone, visit).unwrap();
    assert!(visited.len() <= 4 && (16..=18).all(|k| visited.contains(&k)), "{visited:?}");
}

#[test]
fn ties_go_to_the_first_of_the_least_and_the_last_of_the_greatest() {
    let size = |item: i32| f64::from(item.abs());
    assert_eq!(search::least_by([3, -1, 1, -3], size), Some(-1));
    assert_eq!(search::greatest_by([3, -1, 1, -3], size), Some(-3));
    assert_eq!([search::greatest([]), search::greatest([2.0, 7.0, 4.0])], [0.0, 7.0]);
}

#[test]
fn lengths_round_down_to_one_two_or_five() {
    let rounded = [1.9, 20.0, 499.0, 0.0, f64::INFINITY].map(search::rounded_down);
    assert_eq!(rounded, [Some(1.0), Some(20.0), Some(200.0), None, None]);
}
