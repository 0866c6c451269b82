//! The entity inspector.

use egui::{Key, Modifiers};

use crate::driver::Driver;
use crate::step::{self, GREEN, RED};

fn with_records(text: &str, more: &str) -> String {
    let end = text.rfind("ENDSEC").unwrap();
    format!("{}{more}\n{}", &text[..end], &text[end..])
}

/// The id of the `nth` record of an entity.
fn find(text: &str, entity: &str, nth: usize) -> String {
    let record = text.split(';').filter(|record| record.contains(&format!("={entity}("))).nth(nth).unwrap();
    record.trim().split('=').next().unwrap().into()
}

#[test]
fn a_part_leads_to_its_record_and_links_lead_on() {
    let text = step::assembly(&[RED, GREEN], 1);
    let mut driver = Driver::with_rig();
    driver.key(Key::F8);
    driver.wait_for("FACE_SURFACE");
    driver.click_row(RED.name, Modifiers::NONE);
    driver.wait_for("formation");
    driver.click("Go to #id");
    let shell = find(&text, "CLOSED_SHELL", 0);
    driver.type_text(&shell);
    driver.key(Key::Enter);
    driver.wait_for("Uses (6)");
    assert!(driver.shows("cfs_faces") && driver.shows("Used by (1)"));
    driver.click("Previous record");
    assert!(driver.shows("formation"));
    driver.click("Header");
    assert!(driver.shows("schema_identifiers") && !driver.shows("Related data"));
}

#[test]
fn related_data_select_their_face_and_switch_between_packages() {
    let text = step::assembly(&[RED, GREEN], 1);
    let [red, green] = [1, 2].map(|nth| find(&text, "PRODUCT_DEFINITION", nth));
    let face = find(&text, "FACE_SURFACE", 0);
    let package = text.split(';').find(|record| record.trim().starts_with(&format!("{green}="))).unwrap();
    let formation = package.split(',').nth(2).unwrap();
    let text = text.replace(
        package,
        &format!("{green}=(PACKAGE()PRODUCT_DEFINITION('','altered package',{formation},$))"),
    );
    let more = format!(
        "#9001=ANALYSIS_ITEM_WITHIN_REPRESENTATION('','',{face},$);#9002=NODE('5',(),$,$);#9003=NDTPRL(#9001,#9002);
         #9004=PRODUCT_DEFINITION_RELATIONSHIP('','package alteration',$,{red},{green});"
    );
    let mut driver = Driver::start(&[("rig.step", &with_records(&text, &more))]);
    driver.wait_for("24 triangles");
    driver.key(Key::F8);
    driver.wait_for("Rules (2 failed)");
    driver.click("Related data");
    driver.click(&format!("Node 5 is linked to face surface {face}"));
    driver.wait_for("FOR THE SELECTION");
    assert!(driver.labels().iter().any(|label| label.contains(&format!("Face {face} of"))));
    driver.click(&format!("Altered from {}", RED.name));
    let [red, green, _] = driver.patches();
    assert!(red.pixels > 0 && green.pixels == 0);
}

#[test]
fn a_file_with_no_shapes_opens_in_the_inspector() {
    let text = "ISO-10303-21;HEADER;ENDSEC;DATA;#1=PRODUCT('9','Idea','',());ENDSEC;END-ISO-10303-21;";
    let mut driver = Driver::start(&[("idea.step", text)]);
    driver.wait_for("idea.step has no shapes. These are its records.");
    driver.click("Versions and approvals");
    assert!(driver.shows("Idea · 9"));
    driver.click("Close the records");
    assert!(driver.shows("Assembly"));
}
