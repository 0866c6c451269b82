//! Repairs: the model is sound afterwards, and as large as it should be.

use std::f64::consts::PI;

use planish_check::RepairKind::{Duplicates, Holes, Orient, Sew, TinyEdges, Vertices};
use planish_check::{HealOptions, Healed, RepairKind, heal};
use planish_inspect::measure_model;
use planish_kernel::Frame;
use planish_model::Primitive;

use crate::*;

fn healed(brep: Brep, sew_mm: f64) -> Healed {
    let mut options = HealOptions::default();
    options.sew_mm = sew_mm;
    heal(&model(brep), &options, &Profile::default(), &Progress::default()).unwrap()
}

/// Returns how far the geometry moved.
#[track_caller]
fn mends(kind: RepairKind, brep: Brep, volume: f64) -> f64 {
    let Healed { model, repairs, .. } = healed(brep, 0.01);
    assert!(!repairs.is_empty() && repairs.iter().all(|repair| repair.kind == kind), "{repairs:#?}");
    assert_eq!(findings(&model), []);
    assert!(
        (measure_model(&model, &Progress::default()).unwrap().volume_mm3 - volume).abs() <= 1e-3 * volume
    );
    repairs.iter().map(|repair| repair.moved_mm).fold(0.0, f64::max)
}

fn cylinder() -> Brep {
    let mut brep = Brep::default();
    Primitive::Cylinder { radius: 2.0, height: 5.0 }.add_to(&mut brep, &Frame::WORLD);
    brep
}

#[test]
fn a_sound_body_is_left_alone() {
    let (before, progress) = (model(cylinder()), Progress::default());
    let after = heal(&before, &HealOptions::default(), &Profile::default(), &progress).unwrap();
    assert!(
        after.repairs.is_empty() && std::sync::Arc::ptr_eq(&after.model.roots[0].node, &before.roots[0].node)
    );
}

#[test]
fn every_wrong_flag_is_put_back_as_it_was() {
    let sound = part("", cylinder()).bodies.remove(0).shape;
    let damages: [fn(&mut Brep); 6] = [
        |brep| brep.faces[0].same_sense ^= true,
        |brep| brep.faces[1].flip(),
        |brep| brep.faces.iter_mut().for_each(planish_model::Face::flip),
        |brep| brep.faces[2].loops[0].reversed ^= true,
        |brep| brep.faces[0].loops[0].coedges[1].forward ^= true,
        |brep| brep.faces[0].loops[0].coedges[2].forward ^= true,
    ];
    for (index, damage) in damages.into_iter().enumerate() {
        let mut brep = cylinder();
        damage(&mut brep);
        assert_eq!(mends(Orient, brep.clone(), 20.0 * PI), 0.0);
        assert_eq!(
            format!("{:?}", healed(brep, 0.01).model.shapes()[0]),
            format!("{sound:?}"),
            "damage {index}"
        );
    }
}

#[test]
fn a_vertex_goes_back_by_as_much_as_it_was_moved() {
    let moved = mends(Vertices, cube(|brep| brep.vertices[5].point += dvec3(0.06, 0.0, -0.08)), 1000.0);
    assert!((moved - 0.1).abs() < 1e-9);
}

#[test]
fn loose_faces_are_sewn_into_a_solid_only_within_the_tolerance() {
    let loose = |gap: f64| {
        let apart = |(index, side): (usize, Vec<DVec3>)| {
            Vec::from_iter(side.into_iter().map(|point| point + gap * index as f64 / 9.0))
        };
        facets(ShellKind::Sheet, &Vec::from_iter(sides(DVec3::ZERO).into_iter().enumerate().map(apart)))
    };
    assert!((0.003..0.005).contains(&mends(Sew, loose(0.004), 1000.0)));
    assert_eq!(healed(loose(0.9), 0.01).repairs, []);
    assert!(healed(loose(0.09), 0.2).model.shapes()[0].is_solid());
}

#[test]
fn a_duplicate_face_and_a_tiny_edge_go() {
    mends(
        Duplicates,
        facets(ShellKind::Outer, &[sides(DVec3::ZERO), sides(DVec3::ZERO)[2..3].to_vec()].concat()),
        1000.0,
    );
    let mut polygons = sides(DVec3::ZERO);
    for side in &mut polygons {
        let along = (0..4).find(|&i| side[i] + side[(i + 1) % 4] == DVec3::X * 10.0);
        along.into_iter().for_each(|i| side.insert(i + 1, DVec3::X * 0.004));
    }
    assert_eq!(mends(TinyEdges, facets(ShellKind::Outer, &polygons), 1000.0), 0.002);
}

#[test]
fn a_flat_hole_is_closed_but_not_the_rim_of_a_lost_wall() {
    mends(Holes, facets(ShellKind::Outer, &sides(DVec3::ZERO)[1..]), 1000.0);
    let without = |face: usize| {
        let mut shape = planish_edit::Reshaped::new(&Shape::Brep(cylinder()).into());
        shape.remove_faces(&[face]);
        let Shape::Brep(brep) = shape.shape().clone() else { unreachable!() };
        brep
    };
    mends(Holes, without(2), 20.0 * PI);
    assert_eq!(healed(without(0), 0.01).repairs, []);
}

#[test]
fn needless_knots_go_and_needed_ones_stay() {
    assert!(mends(RepairKind::Knots, wire(Curve::Nurbs(parabola(0.002))), 0.0) < 1e-9);
    assert!(mends(RepairKind::Knots, wall(&parabola(0.002)), 0.0) < 1e-9);
    let step =
        spline(1, &[0.0, 0.0, 1.0, 2.0, 3.0, 3.0], &[[0.0, 0.0], [5.0, 0.0], [5.0, 0.004], [10.0, 0.004]]);
    assert_eq!(healed(wire(Curve::Nurbs(step)), 0.01).repairs, []);
}
