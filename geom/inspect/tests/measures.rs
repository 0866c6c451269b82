//! Measures against closed forms.

use std::f64::consts::PI;
use std::sync::Arc;

use glam::{DAffine3, DQuat, DVec3, dvec3};
use planish_inspect::{Measures, measure_model};
use planish_kernel::{Frame, Surface};
use planish_model::{Body, Brep, BrepBuilder, Model, Node, Occurrence, Progress, Shape, ShellKind};

fn measure(brep: Brep, placements: &[DAffine3]) -> Measures {
    let part = Arc::new(Node { bodies: vec![Body::new("", Shape::Brep(brep))], ..Node::default() });
    let roots = placements.iter().map(|placement| Occurrence::at(part.clone(), *placement)).collect();
    measure_model(&Model { roots, ..Model::default() }, &Progress::default()).unwrap()
}

fn half_ball(kind: ShellKind) -> Brep {
    let mut builder = BrepBuilder::default();
    let rim = builder.arc(DVec3::ZERO, DVec3::Z, dvec3(4.8, 6.4, 0.0), dvec3(4.8, 6.4, 0.0));
    builder.face(Surface::Sphere { frame: Frame::WORLD, radius: 8.0 }, true, vec![vec![rim]]);
    if kind == ShellKind::Outer {
        builder.flat_face(DVec3::ZERO, DVec3::NEG_Z, vec![vec![rim.reversed()]]);
    }
    builder.finish(kind)
}

#[test]
fn a_half_ball_has_its_centre_at_three_eighths() {
    let found = measure(half_ball(ShellKind::Outer), &[DAffine3::IDENTITY]);
    assert!((found.area_mm2 / (192.0 * PI) - 1.0).abs() < 1e-8, "{found:?}");
    assert!((found.volume_mm3 / (1024.0 * PI / 3.0) - 1.0).abs() < 1e-8);
    assert!(found.centre.distance(DVec3::Z * 3.0) < 1e-7);
    assert!(
        found.bounds.min.distance(dvec3(-8.0, -8.0, 0.0)) < 1e-9
            && found.bounds.max.distance(DVec3::splat(8.0)) < 1e-9
    );
}

#[test]
fn a_sheet_has_no_volume_and_the_centre_of_its_area() {
    let found = measure(half_ball(ShellKind::Sheet), &[DAffine3::IDENTITY]);
    assert_eq!(found.volume_mm3, 0.0);
    assert!(found.centre.distance(DVec3::Z * 4.0) < 1e-7);
}

#[test]
fn a_tilted_torus_has_its_exact_box() {
    let mut builder = BrepBuilder::default();
    builder.face(Surface::Torus { frame: Frame::WORLD, major: 10.0, minor: 2.0 }, true, vec![]);
    let turn = DQuat::from_axis_angle(dvec3(0.6, 0.8, 0.0), 0.7);
    let found = measure(builder.finish(ShellKind::Outer), &[DAffine3::from_quat(turn)]);
    let axis = turn * DVec3::Z;
    let wanted = (1.0 - axis * axis).map(f64::sqrt) * 10.0 + 2.0;
    assert!(
        found.bounds.max.distance(wanted) < 1e-9 && found.bounds.min.distance(-wanted) < 1e-9,
        "{found:?}"
    );
    assert!((found.volume_mm3 / (80.0 * PI * PI) - 1.0).abs() < 1e-8);
}

#[test]
fn copies_count_as_placed_even_mirrored_and_scaled() {
    let placements = [DAffine3::from_translation(DVec3::X * 1e7), DAffine3::from_scale(DVec3::splat(-2.0))];
    let found = measure(Brep::block(dvec3(1.0, 2.0, 3.0)), &placements);
    assert!((found.area_mm2 - 110.0).abs() < 1e-9 && (found.volume_mm3 - 54.0).abs() < 1e-9);
    assert!(found.centre.distance((dvec3(1e7 + 0.5, 1.0, 1.5) - dvec3(8.0, 16.0, 24.0)) / 9.0) < 1e-8);
    assert_eq!((found.bounds.min, found.bounds.max), (dvec3(-2.0, -4.0, -6.0), dvec3(1e7 + 1.0, 2.0, 3.0)));
}

#[test]
fn figures_that_are_only_estimates_say_so() {
    let block = Brep::block(dvec3(1.0, 2.0, 3.0));
    let says =
        |found: Measures, words: &str| found.problems.iter().any(|problem| problem.message.contains(words));
    assert!(says(measure(block.clone(), &[DAffine3::from_scale(dvec3(1.0, 1.0, 2.0))]), "unequal scales"));

    // Without two opposite faces the normals still add up to nothing.
    let mut tube = block.clone();
    tube.faces.retain(|face| face.surface.point_and_normal(Default::default()).1.z.abs() < 0.5);
    tube.shells[0].faces = 0..4;
    assert!(says(measure(tube, &[DAffine3::IDENTITY]), "not closed"));

    // A face with edges of its own leaves nothing open.
    let mut unshared = block;
    for coedge in &mut unshared.faces[0].loops[0].coedges {
        unshared.edges.push(unshared.edges[coedge.edge as usize].clone());
        coedge.edge = unshared.edges.len() as u32 - 1;
    }
    assert_eq!(measure(unshared, &[DAffine3::from_rotation_x(0.3)]).problems, []);
}
