//! A model against its source.

use std::sync::Arc;

use glam::DAffine3;
use planish_check::{Comparison, compare};
use planish_exchange::{Inputs, ModelFormat, ReadOptions, encode, read_bytes};
use planish_kernel::Frame;
use planish_model::{Colour, Primitive, Style};

use crate::*;

/// A red plate, and two pins that are one part.
fn rig(plate_height: f64, pin_radius: f64) -> Model {
    let (mut plate, mut pin) = (part("Plate", Brep::block(dvec3(40.0, 30.0, plate_height))), Brep::default());
    plate.bodies[0].style = Style::of(Colour::opaque(1.0, 0.0, 0.0)).into();
    Primitive::Cylinder { radius: pin_radius, height: 12.0 }.add_to(&mut pin, &Frame::WORLD);
    let pin = Arc::new(part("Pin", pin));
    let pins =
        [10.0, 30.0].map(|x| Occurrence::at(pin.clone(), DAffine3::from_translation(dvec3(x, 15.0, 8.0))));
    let top = Node {
        name: "Rig".into(),
        children: [&[Occurrence::of(plate)], &pins[..]].concat(),
        ..Node::default()
    };
    Model { roots: vec![Occurrence::of(top)], ..Model::default() }
}

fn against_rig(model: &Model) -> Comparison {
    compare(model, &rig(5.0, 2.0), &Profile::default(), &Progress::default()).unwrap()
}

fn changed(change: impl FnOnce(&mut Vec<Occurrence>)) -> Vec<Finding> {
    let mut model = rig(5.0, 2.0);
    change(&mut Arc::make_mut(&mut model.roots[0].node).children);
    against_rig(&model).findings
}

fn read(text: &str) -> Model {
    read_bytes(text.as_bytes(), "in", &ReadOptions::default(), &Progress::default()).unwrap()
}

#[test]
fn a_rebuilt_copy_has_no_finding_nor_has_a_reordered_one() {
    for text in [
        include_str!("../../../../assets/samples/assembly.step"),
        include_str!("../../../../assets/samples/freeform.step"),
    ] {
        let (source, progress) = (read(text), Progress::default());
        let copy = read(
            encode(&source, ModelFormat::Ap242, &Inputs::new("out".as_ref()), &progress).unwrap().text(),
        );
        let comparison = compare(&copy, &source, &Profile::default(), &progress).unwrap();
        assert!(
            comparison.findings.is_empty() && comparison.deviations[0].worst_mm < 1e-4,
            "{:#?}",
            comparison.findings
        );
    }
    assert_eq!(changed(|children| children.reverse()), []);
}

#[test]
fn a_face_moved_by_a_tenth_is_reported_as_that_on_that_face() {
    for height in [5.1, 4.9] {
        let comparison = against_rig(&rig(height, 2.0));
        assert!(comparison.deviations.iter().all(|deviation| (deviation.worst_mm - 0.1).abs() < 1e-9));
        let found = only(Code::Shape, comparison.findings);
        assert_measures(&found, 0.1);
        assert_eq!((&found.entities[..], found.at.unwrap().z), (&[SourceId(105)][..], height));
        assert_measures(
            found.consequences.iter().find(|finding| finding.message.contains("volume")).unwrap(),
            2.0,
        );
    }
    let found = only(Code::Shape, against_rig(&rig(5.0, 2.1)).findings);
    assert_measures(&found, 0.1);
    assert_eq!((found.part.as_str(), found.entities[0]), ("Pin", SourceId(100)));
}

#[test]
fn mass_is_compared_even_where_the_shape_is_within_its_threshold() {
    let found = against_rig(&rig(5.0, 2.008)).findings;
    assert_measures(&only(Code::Mass, found), 0.8016);
    assert_eq!(against_rig(&rig(5.0, 2.002)).findings, []);
}

#[test]
fn parts_that_are_lost_added_renamed_or_moved() {
    let says = |findings: Vec<Finding>, words: &str| {
        let found = only(Code::Tree, findings);
        assert!(found.message.contains(words), "{}", found.message);
        found
    };
    assert_eq!(
        says(changed(|children| _ = children.remove(1)), "“Pin” of the source is lost").at,
        Some(dvec3(10.0, 15.0, 14.0))
    );
    says(
        changed(|children| children.push(Occurrence::of(part("Cube", cube(|_| ()))))),
        "“Cube” is not in the source",
    );
    says(
        changed(|children| Arc::make_mut(&mut children[0].node).name = "Base".into()),
        "“Base” is called “Plate”",
    );
    assert_measures(&says(changed(|children| children[2].placement.translation.y += 7.0), "has moved"), 7.0);
    assert_measures(
        &says(changed(|children| children[2].placement.translation.z += 0.05), "has moved"),
        0.05,
    );
}

#[test]
fn a_lost_colour_and_a_wrong_unit() {
    let found = only(
        Code::Colour,
        changed(|children| Arc::make_mut(&mut children[0].node).bodies[0].style = Arc::default()),
    );
    assert!(found.message.contains("#ff0000 on 100%"), "{}", found.message);
    let mut large = rig(5.0, 2.0);
    large.roots[0].placement = DAffine3::from_scale(DVec3::splat(25.4));
    assert!(
        only(Code::Scale, against_rig(&large).findings)
            .message
            .contains("25.4 times the size of its source: inches")
    );
}

#[test]
fn a_mesh_file_is_compared_as_a_whole_and_deviates_by_its_sag() {
    let mut ball = Brep::default();
    Primitive::Sphere { radius: 1.0 }.add_to(&mut ball, &Frame::WORLD);
    let faces = [1, 2].map(|x| {
        [3, 4]
            .map(|y| {
                [5, 6]
                    .map(|z| {
                        if (x + y + z) % 2 == 1 {
                            format!("f {x} {y} {z}\n")
                        } else {
                            format!("f {y} {x} {z}\n")
                        }
                    })
                    .concat()
            })
            .concat()
    });
    let octahedron =
        read(&format!("v 1 0 0\nv -1 0 0\nv 0 1 0\nv 0 -1 0\nv 0 0 1\nv 0 0 -1\n{}", faces.concat()));
    let comparison = compare(&octahedron, &model(ball), &Profile::default(), &Progress::default()).unwrap();
    assert!(
        comparison
            .deviations
            .iter()
            .all(|deviation| (deviation.worst_mm - (1.0 - 3f64.sqrt().recip())).abs() < 2e-3),
        "{:?}",
        comparison.findings
    );
    assert!(comparison.findings.iter().all(|finding| finding.code == Code::Shape));
}

#[test]
fn a_huge_tightly_folded_sheet_is_like_itself() {
    let nose = [[9000.0, 0.0], [3000.0, 400.0], [0.0, 60.0], [0.0, -40.0], [2500.0, -90.0], [9000.0, -0.02]];
    let wing = model(wall(&spline(3, &[0.0, 0.0, 0.0, 0.0, 0.49, 0.51, 1.0, 1.0, 1.0, 1.0], &nose)));
    let comparison = compare(&wing, &wing, &Profile::default(), &Progress::default()).unwrap();
    assert!(comparison.deviations[0].worst_mm < 1e-3, "{:#?}", comparison.findings);
}
