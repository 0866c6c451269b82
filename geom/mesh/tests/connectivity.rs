//! Meshes whose connections are known.

use glam::{DVec3, dvec3};
use planish_kernel::triangle::sides;
use planish_mesh::*;

const TETRAHEDRON: [[u32; 3]; 4] = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]];

/// A band of five squares round an axis: vertices 0 to 4 below, and 5 to 9 above.
fn tube() -> Vec<[u32; 3]> {
    (0..5).flat_map(|k| [[k, (k + 1) % 5, k + 5], [(k + 1) % 5, (k + 1) % 5 + 5, k + 5]]).collect()
}

#[test]
fn only_equal_points_are_welded() {
    let points = [DVec3::X, dvec3(1.0, -0.0, 0.0), dvec3(1f64.next_up(), 0.0, 0.0), DVec3::X];
    let mut welder = Welder::default();
    assert_eq!(points.map(|point| welder.number(point)), [0, 0, 1, 0]);
    assert_eq!([points[2], DVec3::Y].map(|point| welder.get(point)), [Some(1), None]);
    assert_eq!(welder.points(), [points[0], points[2]]);
    assert_eq!(first_equals(points), [0, 0, 2, 0]);
    assert!(is_collapsed(&[0, 1, 0]) && !is_collapsed(&[0, 1, 2]));
}

#[test]
fn a_tetrahedron_is_closed_until_a_face_is_lost_or_turned() {
    assert!(is_closed(TETRAHEDRON) && !is_closed([]));
    assert_eq!(Vec::from_iter(Edges::new(&TETRAHEDRON).iter().map(<[Side]>::len)), [2; 6]);
    assert_eq!(border(TETRAHEDRON[1..].iter().copied().flat_map(sides)), [[0, 1], [1, 2], [2, 0]]);

    let mut turned = TETRAHEDRON;
    turned[0].swap(1, 2);
    assert!(!is_closed(turned));
    assert_eq!(border(turned.into_iter().flat_map(sides)), [[0, 1], [0, 1], [1, 2], [1, 2], [2, 0], [2, 0]]);
    let edges = Edges::new(&turned);
    assert_eq!(edges.iter().filter(|sides| sides[0].ends() == sides[1].ends()).count(), 3);
}

#[test]
fn a_tube_has_two_rims_by_every_route() {
    let tube = tube();
    let twins = twins(10, &tube);
    let ends = |side: usize| [side, next(side)].map(|corner| tube.as_flattened()[corner]);
    for sides in Edges::new(&tube).iter() {
        assert_eq!(sides[0].ends(), ends(sides[0].number()));
        assert_eq!(twins[sides[0].number()], sides.get(1).map_or(NONE, |twin| twin.number() as u32));
    }
    let rims = Vec::from_iter(rims(&twins).into_iter().map(|rim| Vec::from_iter(rim.into_iter().map(ends))));
    assert_eq!(rims, [[[0, 1], [1, 2], [2, 3], [3, 4], [4, 0]], [[6, 5], [5, 9], [9, 8], [8, 7], [7, 6]]]);
    // The ten triangles are a ring, so a tree over them goes round both ways.
    let reached = spanning_sides(&twins, 0).into_iter().map(|side| twins[side] / 3);
    assert_eq!(Vec::from_iter(reached), [1, 9, 2, 8, 3, 7, 4, 6, 5]);
    let mut all = rims.concat();
    all.sort_unstable();
    assert_eq!(border(tube.iter().copied().flat_map(sides)), all);
}

#[test]
fn steps_of_three_part_numbers_by_their_remainders() {
    let parts = components(9, [4, 1, 0], |item| [(item + 3) % 9]);
    assert_eq!(parts, [[4, 7, 1], [0, 3, 6]]);
    let mut sets = Sets::new(9);
    assert_eq!((0..9).filter(|&item| sets.join(item, (item + 3) % 9)).count(), 6);
    assert!((0..9).all(|item| sets.find(item) == item % 3));
}

#[test]
fn ways_round_a_ring_take_the_cheaper_direction() {
    let mut distances = vec![f64::INFINITY; 7];
    distances[0] = 0.0;
    let ways = Ways::spread(distances, |vertex| [((vertex + 1) % 7, 1.0), ((vertex + 6) % 7, 2.0)]);
    assert_eq!(ways.distances, [0.0, 1.0, 2.0, 3.0, 4.0, 4.0, 2.0]);
    assert_eq!(ways.path(5), [5, 6, 0]);
    assert_eq!((ways.nearest([3, 6]), ways.distances[ways.furthest()]), (Some(6), 4.0));
}
