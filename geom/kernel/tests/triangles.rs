//! The tree of triangles, against trying them all.

use std::cell::Cell;

use glam::{DQuat, DVec3, dvec3};
use planish_kernel::TriangleTree;

/// A turned square of side 1 in the plane z = 0 of `turn`, cut into strips that cross it, two triangles to each.
fn strips(count: usize, turn: DQuat) -> Vec<[DVec3; 3]> {
    let at = |strip: usize, y: f64| turn * dvec3(strip as f64 / count as f64, y, 0.0);
    let halves =
        |k: usize| [[at(k, 0.0), at(k + 1, 0.0), at(k + 1, 1.0)], [at(k, 0.0), at(k + 1, 1.0), at(k, 1.0)]];
    (0..count).flat_map(halves).collect()
}

#[test]
fn the_nearest_of_scattered_triangles_is_found() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut point = || dvec3(random.f64(), random.f64(), random.f64());
    for count in [0, 1, 5, 300] {
        let triangles = Vec::from_iter((0..count).map(|_| [point(), point(), point()]));
        let tree = TriangleTree::new(&triangles);
        for _ in 0..50 {
            // The distance to a triangle's nearest corner is no less than that to its boxes.
            let from = point() * 2.0;
            let distance = |index: usize| {
                triangles[index].map(|corner| corner.distance(from)).into_iter().fold(9.0, f64::min)
            };
            assert_eq!(
                tree.nearest(from, &distance).map(|found| found.0),
                (0..count).map(distance).reduce(f64::min)
            );

            let mut offered = vec![false; count];
            tree.find_near([point(), from, point()], 0.3, &mut |index| {
                offered[index] = true;
                false
            });
            assert!((0..count).all(|index| offered[index] || distance(index) > 0.3));
        }
    }
}

#[test]
fn among_thousands_of_slanting_slivers_few_are_tried() {
    let (count, turn) = (4000, DQuat::from_scaled_axis(dvec3(0.3, 0.5, 0.8)));
    let tree = TriangleTree::new(&strips(count, turn));
    for strip in (0..count).step_by(97) {
        let x = (strip as f64 + 0.5) / count as f64;
        let (point, mut offered) = (turn * dvec3(x, 0.2, 0.0), Vec::new());
        tree.find_near([point; 3], 0.0, &mut |index| {
            offered.push(index / 2);
            false
        });
        assert!(offered.contains(&strip) && offered.len() < 60, "{offered:?}");

        let tried = Cell::new(0);
        let distance = |index: usize| {
            tried.set(tried.get() + 1);
            (((index / 2).abs_diff(strip) as f64 - 0.5).max(0.0) / count as f64).hypot(1e-3)
        };
        let found = tree.nearest(point + turn * DVec3::Z * 1e-3, &distance);
        assert!(
            found.is_some_and(|(_, index)| index / 2 == strip) && tried.get() < 60,
            "{found:?}, {tried:?}"
        );
    }
}
