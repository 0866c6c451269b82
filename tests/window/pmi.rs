use egui::{Key, PointerButton};

use crate::measuring::{Front, blue, named, with_records};
use crate::step::{self, GREEN, RED};

/// The red block has a toleranced width, drawn as a line above it; a flatness with no picture; and a
/// remark. One saved view shows the width from the back, upside down.
fn annotated() -> String {
    let rig = step::assembly(&[RED, GREEN], 1);
    let (faces, part) = (named(&rig, "FACE_SURFACE"), &named(&rig, "PRODUCT_DEFINITION_SHAPE")[1]);
    let (left, right, front) = (&faces[0], &faces[1], &faces[2]);
    let records = format!(
        "#9000=SHAPE_ASPECT('','',{part},.T.);#9001=DIMENSIONAL_SIZE(#9000,'width');
         #9002=ITEM_IDENTIFIED_REPRESENTATION_USAGE('','',#9000,$,SET_REPRESENTATION_ITEM(({left},{right})));
         #9003=DIMENSIONAL_CHARACTERISTIC_REPRESENTATION(#9001,#9004);#9004=SHAPE_DIMENSION_REPRESENTATION('',(#9005),#6);
         #9005=MEASURE_REPRESENTATION_ITEM('nominal value',LENGTH_MEASURE(10.),#4);
         #9006=PLUS_MINUS_TOLERANCE(#9007,#9001);#9007=TOLERANCE_VALUE(#9008,#9009);
         #9008=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(-0.1),#4);#9009=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.2),#4);
         #9010=FLATNESS_TOLERANCE('','',#9009,#9011);#9011=SHAPE_ASPECT('','',{part},.T.);
         #9012=GEOMETRIC_ITEM_SPECIFIC_USAGE('','',#9011,$,{front});
         #9020=COORDINATES_LIST('',4,((0.,0.,14.),(10.,0.,14.),(0.,0.,18.),(10.,0.,18.)));
         #9021=TESSELLATED_CURVE_SET('',#9020,((1,2)));#9022=TESSELLATED_ANNOTATION_OCCURRENCE('Width',(),#9021);
         #9023=TESSELLATED_CURVE_SET('',#9020,((3,4)));#9024=TESSELLATED_ANNOTATION_OCCURRENCE('Deburr',(),#9023);
         #9025=DRAUGHTING_MODEL('',(#9022,#9024),#6);#9026=DRAUGHTING_MODEL_ITEM_ASSOCIATION('','',#9001,#9025,#9022);
         #9030=DRAUGHTING_MODEL('Overturned',(#9022,#9031),#6);#9031=CAMERA_MODEL_D3('',#9032,#9035);
         #9032=AXIS2_PLACEMENT_3D('',#7,#9033,#9034);#9033=DIRECTION('',(0.,-1.,0.));#9034=DIRECTION('',(-1.,0.,0.));
         #9035=VIEW_VOLUME(.PARALLEL.,#7,50.,0.,.F.,0.,.F.,.F.,#9036);#9036=PLANAR_BOX('',9.,9.,#8);
         #9037=MECHANICAL_DESIGN_AND_DRAUGHTING_RELATIONSHIP('','',#9030,#9025);"
    );
    with_records(&rig, &records)
}

fn ink([red, green, blue, _]: [u8; 4]) -> bool {
    let is_pale_yellow = red > 160 && red > blue.saturating_add(15) && green > 150;
    is_pale_yellow || (red < 150 && green < 155 && blue > red.saturating_add(25) && red < 70 + green / 2)
}

#[test]
fn notes_are_listed_and_each_highlights_its_faces_and_its_picture() {
    let mut front = Front::of(&annotated());
    front.driver.click("View");
    front.driver.click("Theme");
    front.driver.click("Light");
    assert_eq!(front.count(5.0, 14.0, ink), 0);
    front.driver.click("PMI");
    assert!(["10 +0.2/-0.1 mm", "0.2 mm", "Deburr"].iter().all(|label| front.driver.shows(label)));
    assert!(front.count(5.0, 14.0, ink) >= 10 && front.count(5.0, 18.0, ink) >= 10);

    front.driver.click("0.2 mm");
    assert!(front.driver.patches()[0].pixels < 200 && front.driver.patches()[2].pixels > 2000);
    let lit = |[red, _, blue_part, _]: [u8; 4]| blue_part > 230 && red < 150;
    assert_eq!(front.count(5.0, 14.0, lit), 0);
    front.driver.click_at(front.at(5.0, 14.0), PointerButton::Primary);
    assert!(front.driver.shows("Selected: 2 items") && front.count(5.0, 14.0, lit) >= 10);
    assert_eq!(front.count(5.0, 5.0, blue), 0);

    front.driver.key(Key::N);
    assert_eq!(front.count(5.0, 14.0, lit) + front.count(5.0, 18.0, ink), 0);
}

#[test]
fn a_saved_view_sets_the_camera_and_narrows_the_list() {
    let mut front = Front::of(&annotated());
    front.driver.click("PMI");
    front.driver.click("Overturned");
    assert!(
        front.driver.shows("10 +0.2/-0.1 mm")
            && front.driver.shows("0.2 mm")
            && !front.driver.shows("Deburr")
    );
    // From the back and upside down, X still runs to the right, and the line above the block is below it.
    let ([red, green, _], view) = (front.driver.patches(), front.driver.view());
    assert!(green.pixels == 0 || green.bounds.left() > red.bounds.right());
    assert!(
        red.bounds.height() > 0.4 * view.height() && red.bounds.center().y < view.center().y - 30.0,
        "{red:?}"
    );
    front.driver.click("All");
    assert!(front.driver.shows("Deburr"));
}
