//! Cuts and fillings, against areas that are known.

use glam::{DAffine3, DVec3, dvec3};
use planish_kernel::{Bounds, triangle};
use planish_mesh::{Outline, clip, fill_polygon};

#[test]
fn a_placed_tetrahedron_is_cut_in_a_similar_triangle_and_a_lost_face_is_bridged() {
    let corners = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z];
    let bounds = Bounds::of(corners);
    let faces = [[[0, 2, 1]], [[0, 1, 3]], [[0, 3, 2]], [[1, 2, 3]]];
    let mesh = faces.iter().map(|face| (&corners[..], &face[..], &bounds));
    let outline = Outline::new(mesh, &bounds, &DAffine3::from_scale(DVec3::splat(4.0)), DVec3::Z, DVec3::Z);
    assert_eq!(outline.faces, [1, 2, 3]);
    for (faces_kept, gap_mm) in [(4, 0.0), (3, 18f64.sqrt())] {
        let filling = outline.fill(|face| face < faces_kept).unwrap();
        let triangles = filling.regions.iter().flat_map(|region| &region.triangles);
        let area = triangles.map(|places| triangle::area_normal(places.map(|place| outline.point(place))).z);
        assert!((area.sum::<f64>() / 2.0 - 4.5).abs() < 1e-5);
        assert!((filling.widest_gap_mm - gap_mm).abs() < 1e-5);
    }
}

#[test]
fn a_comb_is_filled_without_overlap_whatever_its_number_of_teeth() {
    for teeth in [3, 40] {
        let saw = (0..=2 * teeth).rev().map(|step| dvec3(f64::from(step), f64::from(1 + step % 2), 0.0));
        let corners = Vec::from_iter([DVec3::ZERO, DVec3::X * f64::from(2 * teeth)].into_iter().chain(saw));
        let filled = fill_polygon(&corners);
        let areas = filled.triangles.iter().map(|indices| triangle::area(indices.map(|at| corners[at])));
        assert_eq!((areas.sum::<f64>(), filled.crossed), (3.0 * f64::from(teeth), false));
    }
    assert!(fill_polygon(&[DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::X + DVec3::Y]).crossed);
}

#[test]
fn a_clipped_segment_ends_in_the_plane() {
    assert_eq!(clip(&[DVec3::ZERO, DVec3::X * 4.0], |point| point.x - 1.0), [DVec3::ZERO, DVec3::X]);
}
