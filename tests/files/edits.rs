//! What each edit does.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::{DAffine3, dvec3};
use planish_edit::*;
use planish_kernel::Frame;
use planish_model::Primitive;

use crate::*;

fn lamp() -> Model {
    open("lamp.ron", LAMP).model().clone()
}

fn is_red(model: &Model) -> Vec<bool> {
    sights(model).iter().map(|sight| sight.2 == [RED.to_bytes()]).collect()
}

#[test]
fn a_shared_part_changes_everywhere_until_it_is_set_apart() {
    let (model, bulb) = (lamp(), Place::node([0, 1]));
    assert_eq!((bulb.copies(&model), Place::node([0, 0]).copies(&model)), (2, 1));
    assert_eq!(outline(&rename(&model, &bulb, "Globe").unwrap().model).matches("Globe").count(), 2);
    let apart = make_independent(&model, &bulb).unwrap().model;
    assert_eq!(outline(&rename(&apart, &bulb, "Globe").unwrap().model).matches("Globe").count(), 1);
}

#[test]
fn a_colour_reaches_one_copy_or_all_and_is_never_hidden_by_an_older_one() {
    let (model, green) = (lamp(), Some(Colour::opaque(0.0, 1.0, 0.0)));
    let paint = |model: &Model, path: &[usize], colour, reach| {
        set_colour(model, &[Place::node(path)], colour, reach).unwrap().model
    };
    assert_eq!(is_red(&paint(&model, &[0, 1], Some(RED), Reach::ThisCopy)), [false, true, true, false]);
    assert_eq!(is_red(&paint(&model, &[0, 2], green, Reach::EveryCopy)), [false; 4]);
    let all = paint(&model, &[0], Some(RED), Reach::EveryCopy);
    assert_eq!(is_red(&all), [true; 4]);
    assert_eq!(is_red(&paint(&all, &[0, 3], green, Reach::EveryCopy)), [true, true, true, false]);
}

#[test]
fn a_motion_is_in_the_models_coordinates_for_occurrences_and_bodies_alike() {
    let motion = DAffine3::from_translation(dvec3(1.0, 2.0, 3.0)) * DAffine3::from_rotation_z(FRAC_PI_2);
    for place in
        [Place::node([0]), Place::node([0, 3]), Place { path: vec![0, 3], body: Some(0), face: None }]
    {
        let moved = move_by(&lamp(), &[place], motion).unwrap().model;
        assert!(sights(&moved)[3].1.distance(dvec3(45.0, -4.0, 3.0)) < 1e-9);
        assert_eq!(moved.roots[0].placement, DAffine3::IDENTITY);
    }
    assert!(move_by(&lamp(), &[Place::node([0])], DAffine3::from_scale(dvec3(1.0, 2.0, 1.0))).is_err());
}

#[test]
fn grouping_and_reparenting_move_and_recolour_nothing() {
    let model = lamp();
    let Edited { model: grouped, places, .. } =
        group(&model, &[Place::node([0, 2]), Place::node([0, 3])], "Spares").unwrap();
    assert_eq!(
        (&places[..], places[0].occurrence(&grouped).unwrap().label()),
        (&[Place::node([0, 2])][..], "Spares")
    );
    let nested = reparent(&grouped, &[Place::node([0, 2, 0])], &[0, 2, 1]).unwrap().model;
    let [.., tag, bulb] = &sights(&nested)[..] else { panic!("bodies are lost") };
    assert!(bulb.1.distance(dvec3(60.0, 0.0, 5.0)) < 1e-6 && tag.1.distance(dvec3(-6.0, -44.0, 0.0)) < 1e-9);
    assert_eq!(bulb.2, [RED.to_bytes()]);
    assert_close(bulb.0, 100.0 * PI, 1e-7);
    assert_eq!(reparent(&grouped, &[Place::node([0, 2])], &[0, 2, 1]).unwrap_err(), Error::Cycle);
}

#[test]
fn deleting_a_face_opens_the_solid_and_leaves_the_other_colours_where_they_were() {
    let face = |face| Place { path: vec![0, 0], body: Some(0), face: Some(face) };
    let model = set_colour(keeping::rig().model(), &[face(4)], Some(RED), Reach::ThisCopy).unwrap().model;
    let open = delete(&model, &[face(0)]).unwrap().model;
    let placed = &open.placed_bodies()[0];
    assert_eq!((placed.body.shape.face_count(), placed.body.shape.is_solid()), (5, false));
    assert_eq!(
        [1, 3].map(|face| placed.style.face_colour(face)),
        [Some(Colour::opaque(0.0, 0.0, 1.0)), Some(RED)]
    );
    assert_eq!(delete(&model, &[Place::node([0])]).unwrap_err(), Error::NothingLeft);
    assert_eq!(delete(&model, &[face(6)]).unwrap_err(), Error::NoSuchPlace);
}

#[test]
fn primitives_have_their_volumes_and_are_recognised_again() {
    let frame = Frame::new(dvec3(1.0, 2.0, 3.0), Some(dvec3(1.0, 1.0, 1.0)), None);
    for (primitive, volume) in [
        (Primitive::Box(dvec3(2.0, 3.0, 4.0)), 24.0),
        (Primitive::Cylinder { radius: 2.0, height: 3.0 }, 12.0 * PI),
        (Primitive::Cone { radius: 2.0, height: 3.0 }, 4.0 * PI),
        (Primitive::Sphere { radius: 3.0 }, 36.0 * PI),
    ] {
        let added = add_primitive(&lamp(), primitive, &frame, &[0]).unwrap().model;
        assert_close(measures(&added).volume_mm3 - measures(&lamp()).volume_mm3, volume, 1e-6);
        let mut brep = planish_model::Brep::default();
        primitive.add_to(&mut brep, &frame);
        let (found, at) = Primitive::of_shell(&brep, &brep.shells[0]).unwrap();
        assert!(found.sizes().iter().zip(primitive.sizes()).all(|(a, b)| (a - b).abs() < 1e-12));
        assert!(at.to_affine().abs_diff_eq(frame.to_affine(), 1e-12));
    }
}
