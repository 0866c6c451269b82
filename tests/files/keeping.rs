//! Saving a STEP file with the records that the model does not hold.

use glam::{DAffine3, dvec3};
use planish_edit::{Place, delete, flip_faces, move_by, rename};
use planish_exchange::ModelFormat::{Ap214, Ap242};

use crate::step::Step;
use crate::*;

/// A frame in inches with a bolt and a nut. Each product has an approval, and two faces of the bolt a remark.
pub(crate) fn rig() -> Source {
    let mut step = Step::default();
    let (block, nut) = (step.block([1.0, 2.0, 3.0]), step.block_part("Nut", [4.0, 4.0, 2.0]).0);
    let (bolt, frame) = (step.product("Bolt", "inch", &[&block.solid]), step.product("Frame", "inch", &[]));
    step.paint(&block.faces[2], "0.,0.,1.");
    step.place(&frame, &bolt, [1.0, 0.0, 0.0]);
    step.place(&frame, &bolt, [5.0, 0.0, 0.0]);
    step.place(&frame, &nut, [0.0, 9.0, 0.0]);
    for (name, product) in [("bolt", &bolt), ("nut", &nut)] {
        step.add(format!("REMARK('about the {name}',{})", product.definition));
    }
    step.add(format!("APPLIED_APPROVAL_ASSIGNMENT('both',({},{}))", bolt.definition, nut.definition));
    step.add(format!("REMARK('first face',{});!OWN_REMARK('on that remark',(1.5,.T.,$),^)", block.faces[0]));
    step.add(format!("REMARK('second face',{})", block.faces[1]));
    open("rig.step", step.text())
}

/// Which of the remarks are left. The file must be whole, and the edited model.
#[track_caller]
fn remarks(source: &Source, model: &Model) -> Vec<&'static str> {
    let encoded = save(model, Ap242, Some(source));
    assert_eq!(encoded.losses(), [""; 0]);
    assert_alike(open("out", encoded.text()).model(), model, 1e-9, "");
    for id in encoded
        .text()
        .split('#')
        .skip(1)
        .map(|rest| rest.split(|c: char| !c.is_ascii_digit()).next().unwrap())
    {
        assert_eq!(encoded.text().matches(&format!("\n#{id}=")).count(), 1, "#{id}");
    }
    ALL.into_iter().filter(|remark| encoded.text().contains(remark)).collect()
}

const ALL: [&str; 6] =
    ["about the bolt", "about the nut", "'both'", "first face", "on that remark", "second face"];

#[test]
fn records_outlive_edits_of_what_they_refer_to() {
    let source = rig();
    let face = Place { path: vec![0, 0], body: Some(0), face: Some(0) };
    let shift = DAffine3::from_translation(dvec3(7.0, 8.0, 9.0));
    let mut model = source.model().clone();
    assert_eq!(remarks(&source, &model), ALL);
    model = rename(&model, &Place::node([0, 1]), "Stud").unwrap().model;
    model = move_by(&model, &[Place::node([0, 2]), face.clone()], shift).unwrap().model;
    model = flip_faces(&model, &[face]).unwrap().model;
    assert_eq!(remarks(&source, &model), ALL);
}

#[test]
fn records_go_with_what_they_refer_to_and_lists_are_shortened() {
    let source = rig();
    let without = |place: Place| remarks(&source, &delete(source.model(), &[place]).unwrap().model);
    assert_eq!(without(Place::node([0, 0])), ALL);
    assert_eq!(without(Place::node([0, 2])), [&ALL[..1], &ALL[2..]].concat());
    assert_eq!(
        without(Place { path: vec![0, 0], body: Some(0), face: Some(0) }),
        [&ALL[..3], &ALL[5..]].concat()
    );
    let no_bolts = delete(source.model(), &[Place::node([0, 0]), Place::node([0, 1])]).unwrap().model;
    assert_eq!(remarks(&source, &no_bolts), ALL[1..3]);
    assert_eq!(save(&no_bolts, Ap242, Some(&source)).text().matches("=VERTEX_POINT").count(), 8);
}

#[test]
fn a_protocol_that_cannot_take_the_records_says_so() {
    let source = open("rig.step", save(rig().model(), Ap242, Some(&rig())).text());
    let encoded = save(source.model(), Ap214, Some(&source));
    assert!(!encoded.text().contains("REMARK") && encoded.losses()[0].contains("another protocol"));
}
